"""From a model's stock to a frame that can be analysed."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np
from scipy.sparse import csr_array, lil_array, vstack

from precarbon.accounting.assessment import Quantities
from precarbon.accounting.quantities.items import Item
from precarbon.errors import InputError
from precarbon.model.building import Kind
from precarbon.model.factors import STEEL_KG_M3
from precarbon.model.shape import Floats, Indices
from precarbon.settings.frame import FrameSettings
from precarbon.structure.codes import DesignCode
from precarbon.structure.from_model.beam_lines import Span
from precarbon.structure.from_model.bodies import FRAME_KINDS, Axes, Body, of_kind, read_bodies
from precarbon.structure.from_model.bracing import find_braces, is_braced
from precarbon.structure.from_model.doubtful_supports import find_gaps
from precarbon.structure.from_model.floor_loads import FloorLoads
from precarbon.structure.from_model.floor_plates import PlateSlab
from precarbon.structure.from_model.floors import Floors
from precarbon.structure.from_model.load_paths import PARTS
from precarbon.structure.from_model.member_tables import MemberTables, concrete_of
from precarbon.structure.from_model.members import LooseWall
from precarbon.structure.from_model.missing_storeys import starters
from precarbon.structure.from_model.panels import Panel
from precarbon.structure.from_model.profile_choices import find_profile_choices
from precarbon.structure.from_model.reshaping import Reshaper
from precarbon.structure.from_model.roles import assign_roles
from precarbon.structure.from_model.section_groups import Part, bodies_of, form_units, slab_depth_m
from precarbon.structure.from_model.sized_frame import SizedFrame
from precarbon.structure.from_model.stated_loads import StatedLoads
from precarbon.structure.from_model.storeys import storey_table
from precarbon.structure.from_model.topology import Post, Skeleton
from precarbon.structure.from_model.wall_table import loose_walls, wall_table
from precarbon.structure.from_model.weights import Scales
from precarbon.structure.model.frame import NONE, Flags, Frame
from precarbon.structure.model.materials import KN_PER_KG, concrete_kn_m3
from precarbon.structure.model.member_kinds import MEMBER_KINDS, rows_by_kind
from precarbon.structure.model.sections import SectionShape
from precarbon.structure.outputs.drawing_lines import beam_axes, column_axes
from precarbon.structure.outputs.schedules import millimetres
from precarbon.structure.planks import read_span_table
from precarbon.structure.planks.span_table import SpanTable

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
        span_table: SpanTable | None = None,
    ) -> None:  # fmt: skip
        """`span_table` is that of the settings, if it has been read before."""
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
        path = settings.planks.span_table
        self.span_table = span_table or (read_span_table(path) if path else None)
        self.notes = assign_roles(self.bodies, quantities, settings, code, self.span_table)
        self.braces = find_braces(self.bodies)
        self.floors: Floors | None = None
        self.frame: ExtractedFrame | None = None
        self.obstacle = self._find_frame()  # why there is none

    def id_of(self, body: Body) -> str:
        element = body.element
        return element.global_id if self._repeats[element.global_id] == 1 else f"#{element.step_id}"

    def _find_frame(self) -> str:
        columns, walls = of_kind(self.bodies, Kind.COLUMN), [b for b in self.bodies if b.bears]
        if not columns and not walls:
            return "The model has no upright columns or bearing walls, so no structure was found."
        options, building = self.settings.optimise, self.quantities.prepared.building
        self.floors = Floors(self.bodies, building, options.joint_tolerance, options.ground_level)
        skeleton = Skeleton(self.bodies, self.floors, options.joint_tolerance)
        if not any(floor.slabs for floor in skeleton.framed) and (
            all(span.on_wall for span in skeleton.spans)
            or sum(b.weight_kn for b in walls) > sum(b.weight_kn for b in columns)
        ):
            return (
                "No floor was found on its columns and walls, so their loads are not known. Export "
                "the model with its slabs."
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
        self.bodies, self.skeleton = bodies, skeleton
        self.braces, self.is_braced = structure.braces, settings.optimise.braced
        if self.is_braced is None:
            self.is_braced = is_braced(self.braces, skeleton.floors)
        self.is_steel_rigid = not self.is_braced and all(p.top.column for p in skeleton.posts)
        if self.is_steel_rigid:
            skeleton.join_steel_rigidly()
        prepared, datum_m = structure.quantities.prepared, skeleton.floors.datum_m
        self.concrete_of = partial(concrete_of, settings=settings, code=code)
        self.loads = FloorLoads(
            skeleton, bodies, structure.axes, settings, code, structure.unplaced(),
            StatedLoads(settings, prepared, structure.axes, datum_m), self.concrete_of,
        )  # fmt: skip
        self.all_panels = [panel for panels in self.loads.panels.values() for panel in panels]
        slabs = [
            PlateSlab(slab, plate, [p for p in self.loads.panels[plate.floor] if slab in p.slabs])
            for plate in self.loads.plates
            for slab in plate.slabs
        ]
        self.span_table, self.starters = structure.span_table, starters(bodies, skeleton)
        self.gaps = list(find_gaps(skeleton, self.loads))
        loose = loose_walls(bodies, skeleton)
        self.units, self.numbers = form_units(skeleton, self.all_panels, slabs, loose)
        self.profiles = find_profile_choices(self.units)
        self.reshaper = Reshaper(
            bodies, self.units, self.numbers, skeleton.tolerance_m, self.profiles
        )
        panels = [p for p in self.all_panels if bodies_of(p) and p.spanning and p.floor.level]
        uprights: list[Post | LooseWall] = [
            *(p for p in skeleton.posts if not p.top.column),
            *loose,
        ]
        walls = [wall for wall in uprights if self.units[self.numbers[wall]].is_checked]
        tables = MemberTables(skeleton, self.units, self.numbers, settings, code, self.profiles)
        self._tables = tables
        segments, slabs_over = tables.segments(), self._slabs_over()
        on_segments, torques, on_nodes = self.loads.layout.split(self.loads.loads)
        torques[:, self._untwisted()] = 0.0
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
            walls=wall_table(walls, skeleton, self.loads, self.concrete_of),
            plates=tuple(self.loads.plates.values()),
            plate_slabs=tables.plate_slabs(slabs, self.loads.plates),
            profiles=self.profiles.profiles,
            span_table=structure.span_table,
            may_thin_walls=settings.optimise.thin_walls,
            is_braced=self.is_braced,
        )
        by_table: dict[str, Sequence[Part]] = {
            "columns": skeleton.posts, "beams": skeleton.spans, "panels": panels,
            "plate_slabs": slabs, "walls": walls,
        }  # fmt: skip
        # By kind of member, in the order of its rows.
        self.parts = {
            kind: [by_table[MEMBER_KINDS[kind].table][row] for row in rows]
            for kind, rows in rows_by_kind(frame).items()
        }
        self.sized = self._sized(frame, slabs_over, concrete_kn_m3(settings.materials))

    def places(self, kind: str) -> Floats:
        """The middle of each member of one kind, as [member, x y z]."""
        frame, sort = self.sized.frame, MEMBER_KINDS[kind]
        if sort.table in ("columns", "beams"):
            axes = (column_axes if sort.table == "columns" else beam_axes)(frame)
            return np.asarray(axes.mean(axis=1)[sort.rows(frame)])
        return np.array(list(map(_middle, self.parts.get(kind, ())))).reshape(-1, 3)

    def section_words(self, number: int, size: Floats) -> str:
        """Of a unit at this size: a profile's name, or millimetres."""
        if number in self.profiles.options:
            return self.profiles.profiles[self.profiles.nearest(number, size)].name
        if self.sized.is_round[number]:
            return f"Ø{millimetres(size[0])}"
        return millimetres(*size[: 1 if self.sized.is_sheet[number] else 2])

    def designed_parts(self, kind: str) -> Iterator[tuple[int, Part]]:
        """Those that have a utilisation as this kind, each with its row."""
        for row in np.flatnonzero(MEMBER_KINDS[kind].is_designed(self.sized.frame)).tolist():
            yield row, self.parts[kind][row]

    def _untwisted(self) -> Flags:
        """The segments of steel. A slab carries its own rim, as an open section is too soft to."""
        found = np.array(
            [bool(span.main.profile) for span in self.skeleton.spans for _ in span.nodes[1:]], bool
        )
        for paths in self.loads.paths.values():
            segments = paths.supports.segments[list(paths.twisted)]
            found[segments[segments != NONE]] = False
        return found

    def _slabs_beside(self) -> dict[Span, float]:
        """The depth of the thinnest slab that is cast with each beam."""
        found: dict[Span, float] = {}
        for floor, paths in self.loads.paths.items():
            for panel in (p for p in self.loads.panels[floor] if p.is_cast_on_site or not p.slabs):
                for owner in (paths.supports.owners[k] for k in paths.beside(panel)):
                    if isinstance(owner, Span):
                        plates_m = (slab.structural_m for slab in panel.slabs if slab.is_plate)
                        depth_m = min(plates_m, default=slab_depth_m(panel))
                        found[owner] = min(found.get(owner, np.inf), depth_m)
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
                per_m = depth_m / (1.0 if unit.kind is Kind.WALL else max(unit.size[1], 1e-3))
                for other, rates in self.reshaper.growth(body):
                    for side, rate in enumerate(rates * per_m):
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
            units={kind: self._units_of(parts) for kind, parts in self.parts.items()},
            on_columns=on_columns,
            on_beams=on_beams,
            is_sheet=np.array([unit.kind in (Kind.SLAB, Kind.WALL) for unit in self.units]),
            is_round=np.array([unit.main.shape is SectionShape.CIRCLE for unit in self.units]),
            profiles=self.profiles,
            slabs_over=np.array([slabs[0] if slabs else NONE for slabs in slabs_over]),
            is_cut_by_slab=np.array([bool(unit.main.hidden_m) for unit in self.units]),
            extents=np.array(extents),
            growths=csr_array(growths),
            spreads=csr_array(vstack(spreads).T),
            layout=self.loads.layout,
            weights_kn_m3=np.array([_weight_kn_m3(unit.main, weight_kn_m3) for unit in self.units]),
        )

    def _units_of(self, parts: Sequence[Part]) -> Indices:
        return np.array([self.numbers[part] for part in parts], np.int64)


def _middle(part: Part) -> tuple[float, ...]:
    if isinstance(part, Panel):
        return (*part.plan.centroid.coords[0], part.floor.z)
    if isinstance(part, Post):
        return (*part.top.at, part.top.z)
    return (*part.main.prism.plan.centroid.coords[0], part.main.prism.top_m)


def _weight_kn_m3(body: Body, concrete_kn_m3: float) -> float:
    if body.is_plank:
        return float(body.weight_kn / (body.prism.plan.area * body.structural_m))
    return STEEL_KG_M3 * KN_PER_KG if body.profile else concrete_kn_m3


def _extent(kind: Kind, bodies: list[Body], size: tuple[float, float]) -> float:
    """The length of a column or a beam, or the area of a slab or a wall."""
    if kind is Kind.WALL:
        return float(sum(body.size[0] * body.height_m * body.fill for body in bodies))
    if bodies[0].profile:
        return float(sum(b.size[0] if kind is Kind.BEAM else b.height_m for b in bodies))
    if kind is Kind.SLAB:
        return sum(body.prism.plan.area * body.structural_m for body in bodies) / max(size[0], 1e-3)
    volume_m3 = sum(body.prism.plan.area * (body.height_m + body.hidden_m) for body in bodies)
    return float(volume_m3 / (size[0] * size[1]))
