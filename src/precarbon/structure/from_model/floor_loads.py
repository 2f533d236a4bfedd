"""The gravity loads of a model: its floors, and the weight of all that is not the frame."""

from collections import defaultdict

import numpy as np
import shapely

from precarbon.model.building import Kind
from precarbon.model.shape import Floats, Indices
from precarbon.settings.frame import FrameSettings
from precarbon.structure.from_grid.build import KN_PER_KG
from precarbon.structure.from_model.bodies import Body
from precarbon.structure.from_model.load_paths import LoadPaths, spread
from precarbon.structure.from_model.members import JOINT_M
from precarbon.structure.from_model.panels import Panel
from precarbon.structure.from_model.topology import Skeleton
from precarbon.structure.model.frame import DEAD

_REACH_M = 2.0  # what stands further than this outside the frame does not load it
_ON_BEAM_M = 0.3


class FloorLoads:
    def __init__(
        self,
        skeleton: Skeleton,
        panels: list[Panel],
        bodies: list[Body],
        numbers: dict[object, int],
        settings: FrameSettings,
    ) -> None:
        self._skeleton, self._settings, self._paths = skeleton, settings, LoadPaths(skeleton)
        self._cases = [self._paths.empty() for _ in range(3)]
        self._unit_loads: dict[int, Floats] = defaultdict(self._paths.empty)
        self._panels: dict[int, list[Panel]] = defaultdict(list)
        self.notes: list[str] = []
        for panel in panels:
            self._panels[panel.level].append(panel)
        self._trees = {
            k: shapely.STRtree([p.plan for p in each]) for k, each in self._panels.items()
        }
        for panel in panels:
            self._add_panel(panel, numbers.get(panel))
        for level in range(1, len(skeleton.levels)):
            self._add_rim(level)
        on_panels = {slab for panel in panels for slab in panel.slabs}
        for body in bodies:
            if body not in numbers and body not in on_panels and body.kind is not Kind.FOUNDATION:
                self._add_weight(body)
        if bare := sorted({panel.level for panel in panels if not panel.slabs}):
            depth = f"{1000 * settings.limits.min_slab_depth:.0f} mm"
            self.notes.append(
                f"Floor {', '.join(map(str, bare))} has no slab, so its bays are loaded as by one "
                f"of {depth}."
            )

    def on_panel(self, panel: Panel) -> tuple[float, float, float]:
        """Dead, live and snow, in kN/m². A wall counts double, as it may stand at midspan."""
        dead, live, snow = self._area_loads(panel)
        return dead + 2 * panel.wall_kn / panel.plan.area, live, snow

    def by_case(self) -> tuple[Floats, Floats]:
        on_segments, on_nodes = zip(*map(self._paths.loads, self._cases), strict=True)
        return np.column_stack(on_segments), np.column_stack(on_nodes)

    def by_slab(self) -> dict[int, tuple[Indices, Floats, Indices, Floats]]:
        loads = {unit: self._paths.loads(sums) for unit, sums in self._unit_loads.items()}
        return {
            k: (np.flatnonzero(a), a[a != 0], np.flatnonzero(b), b[b != 0])
            for k, (a, b) in loads.items()
        }

    def _area_loads(self, panel: Panel) -> tuple[float, float, float]:
        loads, settings = self._settings.loads, self._settings
        own = settings.limits.min_slab_depth * settings.materials.concrete_density_kg_m3 * KN_PER_KG
        if panel.slabs:  # the heaviest of each layer
            layers: dict[float, float] = defaultdict(float)
            for slab in panel.slabs:
                top_m = round(slab.prism.top_m, 2)
                layers[top_m] = max(layers[top_m], slab.weight_kn / slab.prism.plan.area)
            own = sum(layers.values())
        middle = panel.plan.point_on_surface()
        is_covered = any(
            len(tree.query(middle, "dwithin", 0.05))
            for k, tree in self._trees.items()
            if k > panel.level
        )
        is_roof = panel.level == len(self._skeleton.levels) - 1  # a lower roof may be a terrace
        live = loads.roof_live_kn_m2 if is_roof else loads.live_kn_m2
        return own + loads.finishes_kn_m2, live, 0.0 if is_covered else loads.snow_kn_m2

    def _add_panel(self, panel: Panel, unit: int | None) -> None:
        one = self._paths.empty()
        whole = panel.plan.buffer(0.005, join_style="mitre")  # with what the beams cut out
        self._paths.add(one, panel.level, spread(whole), whole.area, panel.direction)
        for sums, kn_m2 in zip(self._cases, self._area_loads(panel), strict=True):
            sums += kn_m2 * one
        if unit is not None:
            self._unit_loads[unit] += one

    def _add_rim(self, level: int) -> None:
        """The strips of slab that lie outside the edge beams."""
        panels = self._panels[level]
        slabs = shapely.union_all([slab.prism.plan for panel in panels for slab in panel.slabs])
        rim = slabs.difference(
            shapely.union_all([p.plan.buffer(0.006, join_style="mitre") for p in panels])
        )
        for part in shapely.get_parts(rim) if rim.area > 0.01 else ():
            nearest = panels[self._trees[level].nearest(part)]
            points = shapely.get_coordinates(part.segmentize(0.25))
            for sums, kn_m2 in zip(self._cases, self._area_loads(nearest), strict=True):
                self._paths.add(sums, level, points, kn_m2 * part.area)

    def _add_weight(self, body: Body) -> None:
        """Each floor carries what stands on it, up to the next."""
        levels, prism = self._skeleton.levels, body.prism
        if body.kind in (Kind.BEAM, Kind.SLAB):
            shares = np.arange(len(levels)) == np.searchsorted(levels[1:], prism.top_m + JOINT_M)
        else:
            shares = np.diff(np.append(levels, np.inf).clip(prism.bottom_m, prism.top_m + 1e-6)) / (
                body.height_m + 1e-6
            )
        is_line = body.kind is not Kind.SLAB
        steps = (np.arange(count := int(body.size[0] / 0.25) + 1) + 0.5) / count - 0.5
        points = (
            body.centre + np.outer(steps, body.along * body.size[0])
            if is_line
            else spread(prism.plan)
        )
        for level in (k for k in range(1, len(levels)) if shares[k] > 0.01):
            over = (
                self._trees[level].query(shapely.Point(body.centre), "within")
                if level in self._trees
                else []
            )
            distance_m, weight_kn = (
                self._paths.distance_m(level, body.centre),
                shares[level] * body.weight_kn,
            )
            if len(over) or distance_m <= _REACH_M:
                panel = (
                    self._panels[level][over[0]] if len(over) and distance_m > _ON_BEAM_M else None
                )
                self._paths.add(
                    self._cases[DEAD], level, points, weight_kn, panel.direction if panel else None
                )
                if panel:
                    panel.wall_kn += weight_kn
