"""From a model's stock to a frame that can be analysed."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from scipy.sparse import csr_array, lil_array, vstack

from precarbon.accounting.assessment import Quantities
from precarbon.accounting.quantities.items import Item
from precarbon.errors import InputError
from precarbon.model.building import Kind
from precarbon.model.shape import Floats
from precarbon.settings.frame import FrameSettings
from precarbon.structure.codes import DesignCode, concrete_index
from precarbon.structure.from_model.beam_lines import Span
from precarbon.structure.from_model.bodies import FRAME_KINDS, Axes, Body, of_kind, read_bodies
from precarbon.structure.from_model.floor_loads import FloorLoads
from precarbon.structure.from_model.floors import Floors
from precarbon.structure.from_model.load_paths import PARTS
from precarbon.structure.from_model.member_tables import MemberTables
from precarbon.structure.from_model.reshaping import Reshaper
from precarbon.structure.from_model.roles import assign_roles
from precarbon.structure.from_model.section_groups import Part, form_units, slab_depth_m
from precarbon.structure.from_model.sized_frame import SizedFrame
from precarbon.structure.from_model.storeys import storey_table
from precarbon.structure.from_model.topology import Skeleton
from precarbon.structure.from_model.weights import Scales
from precarbon.structure.model.frame import NONE, Frame
from precarbon.structure.model.materials import concrete_kn_m3
from precarbon.structure.outputs.drawing_lines import beam_axes, column_axes

MAX_MEMBERS = 20_000
_MODEL_BARS_MM = (12, 14, 16, 18, 20, 22, 25, 28, 32)


def with_model_defaults(settings: FrameSettings) -> FrameSettings:
    """Small members that are cast on site take thinner bars than precast ones do."""
    if settings.is_eurocode or "bar_diameters_mm" in settings.materials.model_fields_set:
        return settings
    materials = settings.materials.model_copy(update={"bar_diameters_mm": _MODEL_BARS_MM})
    return settings.model_copy(update={"materials": materials})


class ModelStructure:
    """The bodies of a model, and their frame if they have one."""

    def __init__(
        self, quantities: Quantities, settings: FrameSettings, code: DesignCode,
        axes: Axes | None = None, densities_kg_m3: Mapping[str, float] | None = None,
    ) -> None:  # fmt: skip
        self.quantities, self.settings, self.code = quantities, settings, code
        elements = quantities.prepared.counted
        if (count := sum(element.kind in FRAME_KINDS for element in elements)) > MAX_MEMBERS:
            raise InputError(
                f"The model has {count:,} columns, beams and slabs, and the limit is "
                f"{MAX_MEMBERS:,}. Export one building."
            )
        self._repeats = Counter(
            element.global_id for element in quantities.prepared.building.elements
        )
        self.scales = Scales(quantities, concrete_kn_m3(settings.materials), densities_kg_m3 or {})
        self.bodies, self.axes = read_bodies(quantities, self.scales, axes)
        assign_roles(self.bodies, quantities, settings, code)
        self.floors: Floors | None = None
        self.frame: ExtractedFrame | None = None
        self.obstacle = self._find_frame()  # why there is none

    def id_of(self, body: Body) -> str:
        element = body.element
        return element.global_id if self._repeats[element.global_id] == 1 else f"#{element.step_id}"

    def _find_frame(self) -> str:
        if not of_kind(self.bodies, Kind.COLUMN):
            return "The model has no upright columns, so no frame."
        options, building = self.settings.optimise, self.quantities.prepared.building
        self.floors = Floors(self.bodies, building, options.joint_tolerance, options.ground_level)
        skeleton = Skeleton(self.bodies, self.floors, options.joint_tolerance)
        if all(span.on_wall for span in skeleton.spans):
            return (
                "No beam spans between columns, so there is no frame: walls or flat slabs carry "
                "the floors."
            )
        self.frame = ExtractedFrame(self, skeleton)
        return ""

    def unplaced(self) -> list[tuple[float, float]]:
        """The elevation and the weight of each element that has no body."""
        elevations_m = {s.key: s.elevation_m for s in self.quantities.prepared.building.storeys}
        bodiless = {e.key: e for e in self.scales.elements if e.shape is None}
        items: dict[int, list[Item]] = {k: [] for k in bodiless}
        for item in (each for each in self.quantities.drawn_items if each.element.key in bodiless):
            items[item.element.key].append(item)
        weighed = (
            (elevations_m.get(e.storey_id or 0, np.inf), self.scales.weight_kn(e, items[k]))
            for k, e in bodiless.items()
            if e.kind is not Kind.FOUNDATION and (e.volume_m3 or e.area_m2)
        )
        return [pair for pair in weighed if pair[1]]


class ExtractedFrame:
    def __init__(self, structure: ModelStructure, skeleton: Skeleton) -> None:
        bodies, settings, code = structure.bodies, structure.settings, structure.code
        self.bodies, self.skeleton, self._scales = bodies, skeleton, structure.scales
        self.loads = FloorLoads(
            skeleton, bodies, structure.axes, settings, code, structure.unplaced()
        )
        self.all_panels = [panel for panels in self.loads.panels.values() for panel in panels]
        self.units, self.numbers = form_units(skeleton, self.all_panels)
        self.reshaper = Reshaper(bodies, self.units, self.numbers, skeleton.tolerance_m)
        panels = self.panels = [
            p for p in self.all_panels if p.slabs and p.spanning and p.floor.level
        ]
        # In the order of the frame's arrays.
        self.parts: dict[str, Sequence[Part]] = {
            "column": skeleton.posts,
            "beam": skeleton.spans,
            "slab": panels,
        }
        self._tables = tables = MemberTables(skeleton, self.units, self.numbers, settings, code)
        segments, slabs_over = tables.segments(), self._slabs_over()
        on_segments, torques, on_nodes = self.loads.layout.split(self.loads.loads)
        per_m, rows = PARTS / segments["length"][:, None], {p: k for k, p in enumerate(panels)}
        roots = [
            (rows[cantilever], rows[behind])
            for paths in self.loads.paths.values()
            for cantilever, behind in paths.held_down
            if cantilever in rows and behind in rows
        ]
        frame = Frame(
            nodes=tables.nodes(),
            segments=segments,
            beams=tables.beams(slabs_over, self._slabs_beside()),
            columns=tables.columns(),
            panels=tables.panels(panels),
            storeys=storey_table(skeleton, self.loads),
            cases=self.loads.cases,
            segment_loads=on_segments * per_m,
            segment_torques=torques * per_m,
            node_loads=on_nodes.copy(),
            column_weights=tables.column_weights_kn(),
            cantilever_roots=np.array(roots, np.int64).reshape(-1, 2),
        )
        self.sized = self._sized(frame, slabs_over, concrete_kn_m3(settings.materials))

    def places(self, kind: str) -> Floats:
        """The middle of each member of one kind, as [member, x y z]."""
        frame = self.sized.frame
        if kind == "slab":
            middles = [(*p.plan.centroid.coords[0], p.floor.z) for p in self.panels]
            return np.array(middles).reshape(-1, 3)
        return np.asarray((column_axes if kind == "column" else beam_axes)(frame).mean(axis=1))

    def assumptions(self) -> Iterator[str]:
        yield (
            "Columns are fixed at their feet, concrete joints are rigid, floors are rigid in their "
            "plane, and beams act with their slab."
        )
        yield from self.loads.notes()
        yield from self._scales.notes()
        code = self._tables.code
        unnamed = Counter(
            self._tables.unnamed_concrete_mpa(body)
            for unit in self.units
            for body in unit.bodies
            if unit.is_checked and body.cube_strength_mpa is None
        )
        for strength_mpa, count in sorted(unnamed.items()):
            grade = code.concretes[concrete_index(code, strength_mpa)].name
            yield f"{count:,} members name no grade, and are taken as {grade}."
        if any(unit.kind is Kind.WALL for unit in self.units):
            yield (
                "Bearing walls take their share of wind and earthquake. They, and the least share "
                "that the frame must take beside them, are not checked."
            )
        if self.skeleton.infill:
            yield "Walls within the frame are infill: they load it, and do not stiffen it."
        if self.skeleton.floors.earth_walls or self.skeleton.floors.ground_m is not None:
            yield "Earth pressure is not applied, so whatever holds back earth stays as it is."

    def _slabs_beside(self) -> dict[Span, float]:
        """The depth of the thinnest slab that is cast with each beam."""
        found: dict[Span, float] = {}
        for floor, paths in self.loads.paths.items():
            for panel in (p for p in self.loads.panels[floor] if p.is_cast_on_site or not p.slabs):
                for owner in (paths.supports.owners[k] for k in paths.beside(panel)):
                    if isinstance(owner, Span):
                        found[owner] = min(found.get(owner, np.inf), slab_depth_m(panel))
        return found

    def _slabs_over(self) -> list[list[int]]:
        """By unit: the slabs that lie on a beam, the thinnest first."""
        over = []
        for unit in self.units:
            beams = unit.bodies if unit.kind is Kind.BEAM else []
            slabs = (s for body in beams for s in self.reshaper.under.get((body, 1), ()))
            over.append(sorted((self.numbers[s] for s in slabs), key=lambda n: self.units[n].size))
        return over

    def _sized(self, frame: Frame, slabs_over: list[list[int]], weight_kn_m3: float) -> SizedFrame:
        spreads, extents = [], []
        growths = lil_array((len(self.units), 2 * len(self.units)))
        for number, unit in enumerate(self.units):
            for body in unit.bodies:
                depth_m = (
                    body.structural_m if unit.kind is Kind.SLAB else body.height_m + body.hidden_m
                )
                for other, rates in self.reshaper.growth(body):
                    for side, rate in enumerate(rates * depth_m / max(unit.size[1], 1e-3)):
                        growths[number, 2 * other + side] += rate
            own = [body for body in unit.bodies if body in self.loads.spreads]
            volumes_m3 = [body.prism.volume_m3 for body in own]
            spread = csr_array((1, self.loads.layout.size))
            for body, volume_m3 in zip(own, volumes_m3, strict=True):
                spread += self.loads.spreads[body] * (volume_m3 / sum(volumes_m3))
            spreads.append(spread)
            extents.append(_extent(unit.kind, unit.bodies, unit.size))
        on_columns, on_beams = self._tables.meetings()
        return SizedFrame(
            frame=frame,
            sizes=self.reshaper.old_sizes,
            units={
                kind: np.array([self.numbers[part] for part in parts], np.int64)
                for kind, parts in self.parts.items()
            },
            on_columns=on_columns,
            on_beams=on_beams,
            is_slab=np.array([unit.kind is Kind.SLAB for unit in self.units]),
            slabs_over=np.array([slabs[0] if slabs else NONE for slabs in slabs_over]),
            is_cut_by_slab=np.array([bool(unit.main.hidden_m) for unit in self.units]),
            extents=np.array(extents),
            growths=csr_array(growths),
            spreads=csr_array(vstack(spreads).T),
            layout=self.loads.layout,
            concrete_kn_m3=weight_kn_m3,
        )


def _extent(kind: Kind, bodies: list[Body], size: tuple[float, float]) -> float:
    """The length of a column or a beam, or the area of a slab."""
    if kind is Kind.SLAB:
        return sum(body.prism.plan.area * body.structural_m for body in bodies) / max(size[0], 1e-3)
    volume_m3 = sum(body.prism.plan.area * (body.height_m + body.hidden_m) for body in bodies)
    return float(volume_m3 / (size[0] * size[1]))
