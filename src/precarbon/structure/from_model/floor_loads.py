"""Takes every weight and imposed load of a model down to its frame, floor by floor from the top."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import csr_array

from precarbon.model.building import Kind
from precarbon.model.shape import Floats, Indices
from precarbon.settings.frame import FrameSettings
from precarbon.structure.codes import DesignCode
from precarbon.structure.from_model.bodies import Axes, Body, across
from precarbon.structure.from_model.floor_plates import FloorPlate, find_plates
from precarbon.structure.from_model.floors import Floor
from precarbon.structure.from_model.load_paths import PARTS, Layout, LoadPaths, steps_along
from precarbon.structure.from_model.load_patterns import number_strips
from precarbon.structure.from_model.loose_loads import CHANNELS, UNCLEAR, WALL_BORNE, LooseLoads
from precarbon.structure.from_model.panels import Panel, find_panels
from precarbon.structure.from_model.plate_bearers import Bearers
from precarbon.structure.from_model.plate_paths import PlatePaths
from precarbon.structure.from_model.stated_loads import StatedLoads
from precarbon.structure.from_model.supports import find_supports
from precarbon.structure.from_model.topology import Skeleton
from precarbon.structure.model.frame import CANTILEVER, NONE
from precarbon.structure.model.load_cases import GRAVITY, Action, case_of, usual_cases
from precarbon.structure.model.materials import concrete_kn_m3
from precarbon.structure.model.plate import Plate

_SLIGHT_KN = 2.0
_PLANK_SPREAD = 0.25  # recalled: of their span, the width of planks that shares a load


@dataclass(slots=True)
class _Grid:
    """A panel as points, and their way to the supports."""

    points: Floats
    cell_m2: float
    paths: csr_array
    strips: Indices


class FloorLoads:
    def __init__(
        self, skeleton: Skeleton, bodies: list[Body], axes: Axes, settings: FrameSettings,
        code: DesignCode, unplaced: list[tuple[float, float]], stated: StatedLoads,
        concrete_of: Callable[[Body], int],
    ) -> None:  # fmt: skip
        """`unplaced` has the elevation and the weight of each element that has no body."""
        self._skeleton, self._settings, self._code = skeleton, settings, code
        self.cases, self._stated, self._concrete_of = usual_cases(), stated, concrete_of
        self.plates: dict[FloorPlate, Plate] = {}
        # What each upright that the frame lacks carries, and its moment about its own middle.
        self.on_loose: dict[Body, tuple[Floats, Floats]] = {}
        self.layout = Layout(
            sum(len(span.nodes) - 1 for span in skeleton.spans), len(skeleton.nodes)
        )
        self.loads = np.zeros((len(self.cases), self.layout.size))
        # How much of each load on the frame is not understood, and how much comes through walls.
        self.marks = np.zeros((CHANNELS, self.layout.size))
        self.marked_panels: dict[int, set[Panel]] = {UNCLEAR: set(), WALL_BORNE: set()}
        self.spreads: dict[Body, csr_array] = {}  # of each slab's and beam's weight, for 1 kN
        self.own_kn: dict[Floor, Floats] = defaultdict(lambda: np.zeros(len(GRAVITY)))
        self.hosts: dict[Floor, Floor] = {}  # the floor that most of a borne floor stands on
        self.panels: dict[Floor, list[Panel]] = {}
        self.paths: dict[Floor, LoadPaths] = {}
        node_at = np.array([node.at for node in skeleton.nodes])
        for floor, supports in find_supports(skeleton).items():
            if supports.owners:
                self.panels[floor] = list(find_panels(floor, supports, axes))
                number_strips(self.panels[floor], supports, floor.level)
                self.paths[floor] = LoadPaths(supports, self.panels[floor], self.layout, node_at)
        self.loose = LooseLoads(skeleton, self.panels, settings)
        members = [member for span in skeleton.spans for member in span.members]
        members += [member for post in skeleton.posts for member in post.members]
        framed = {body for member in members for body in member.bodies}
        on_panels = {slab for panels in self.panels.values() for p in panels for slab in p.slabs}
        self.loose.add_bodies(
            [body for body in bodies if body not in framed and body not in on_panels]
        )
        self.loose.add_stated_walls(bodies)
        self.loose.add_unplaced(unplaced)
        # Added up from the model and the settings, apart from the ways that the loads take.
        self.applied_kn = self.loose.added_kn.copy()
        self.applied_kn[Action.DEAD] += sum(body.weight_kn for body in bodies)
        self.roofs: set[Floor] = set()
        for floor in sorted(self.paths, key=lambda each: -each.z):
            self._take_down(floor, framed)

    def notes(self) -> Iterator[str]:
        bare = [f.z for f, panels in self.panels.items() if panels and not f.slabs]
        if bare:
            depth_mm = 1000 * self._settings.limits.min_slab_depth
            heights = ", ".join(f"{z - self._skeleton.floors.datum_m:.2f}" for z in sorted(bare))
            yield (
                f"The beams at {heights} m have no slab, so their bays are loaded as by one of "
                f"{depth_mm:.0f} mm."
            )
        yield from self.loose.notes
        yield from self._stated.notes()

    def _take_down(self, floor: Floor, framed: set[Body]) -> None:
        paths, panels = self.paths[floor], self.panels[floor]
        plates = list(find_plates(floor, panels, paths.supports, self._skeleton, self._plate))
        for slab in (slab for plate in plates for slab in plate.bodies):
            slab.is_plate = True
        ways = self._ways = PlatePaths(paths, plates)
        self._floor_loads = np.zeros((len(self.cases), ways.size))
        self._floor_marks = np.zeros((CHANNELS, ways.size))
        self._floor_spreads: dict[Body, csr_array] = {}
        grids = {}
        for panel in panels:
            points, area_m2 = ways.cells(panel), panel.plan.buffer(0.005, join_style="mitre").area
            through, strips = ways.through(panel, points, True), ways.strips(panel, points)
            grids[panel] = _Grid(points, area_m2 / len(points), through, strips)
        self._add_floor_loads(floor, grids)
        self._add_slabs(floor, grids)
        self._add_beams(floor, [beam for beam in floor.beams if beam in framed])
        for is_spread in (True, False):
            points, loads, own_kn = self.loose.take(floor, is_spread)
            self.own_kn[floor] += own_kn
            if len(points):
                self._add_loose(floor, points, loads, is_spread)
        ways.load_plates(self._floor_loads)
        self.loads += ways.settled(self._floor_loads)[:, : self.layout.size]
        marks = ways.settled(self._floor_marks)
        self.marks += marks[:, : self.layout.size]
        for body, spread in self._floor_spreads.items():
            own = ways.settled(spread.toarray()) if body.kind is Kind.SLAB and plates else spread
            self.spreads[body] = csr_array(own[:, : self.layout.size])
        self._hand_down(floor, marks)
        for plate in plates:
            first_row = sum(len(each.slabs) for each in self.plates)
            weight_kn_m3 = concrete_kn_m3(self._settings.materials)
            self.plates[plate] = plate.finished(first_row, self.cases, weight_kn_m3)

    def _plate(self, slabs: list[Body], floor: Floor, bearers: Bearers) -> FloorPlate:
        return FloorPlate(slabs, floor, bearers, self._code, self._concrete_of, len(self.cases))

    def _add(self, ways: csr_array, loads: Floats, strips: Indices) -> None:
        """`loads` is [point, channel], and `strips` [point, pattern]."""
        arrivals = ways @ loads
        for action in (Action.DEAD, Action.SNOW):
            self._floor_loads[case_of(self.cases, action)] += arrivals[:, action]
        for pattern, own in enumerate(strips.T):
            for strip in np.unique(own).tolist():
                case = case_of(self.cases, Action.LIVE, pattern, strip)
                self._floor_loads[case] += ways @ (loads[:, Action.LIVE] * (own == strip))
        self._floor_marks += arrivals.T

    def _add_floor_loads(self, floor: Floor, grids: dict[Panel, _Grid]) -> None:
        """Finishes, the imposed load and snow, and the weight of a slab that the model lacks."""
        settings, loads = self._settings, self._settings.loads
        is_roof = self.loose.is_roof(floor) and not settings.optimise.storeys_missing
        live_kn_m2 = loads.roof_live_kn_m2 if is_roof else loads.live_kn_m2
        if self._skeleton.floors.is_buried(floor):
            live_kn_m2 = max(loads.live_kn_m2, self._code.basement_lid_kn_m2)
        self.roofs |= {floor} if is_roof else set()
        assumed_kn_m2 = settings.limits.min_slab_depth * concrete_kn_m3(settings.materials)
        for panel, grid in grids.items():
            on_cells = np.zeros((len(grid.points), CHANNELS))
            finishes, live = self._stated.at(floor.z, grid.points)
            on_cells[:, Action.DEAD] = np.nan_to_num(finishes, nan=loads.finishes_kn_m2)
            on_cells[:, Action.DEAD] += assumed_kn_m2 * (not panel.slabs)
            on_cells[:, Action.LIVE] = np.nan_to_num(live, nan=live_kn_m2)
            on_cells[:, Action.SNOW] = loads.snow_kn_m2 * self.loose.is_in_the_open(
                floor, grid.points
            )
            on_cells[:, UNCLEAR] = assumed_kn_m2 * (not panel.slabs)
            panel.loads_kn_m2 += on_cells[:, : len(GRAVITY)].max(axis=0)
            added_kn = on_cells[:, : len(GRAVITY)].sum(axis=0) * grid.cell_m2
            self.applied_kn += added_kn
            self.own_kn[floor] += added_kn
            self._add(grid.paths, on_cells * grid.cell_m2, grid.strips)

    def _add_slabs(self, floor: Floor, grids: dict[Panel, _Grid]) -> None:
        covered: dict[Body, list[tuple[_Grid, Floats]]] = defaultdict(list)
        for panel, grid in grids.items():
            on_cells_kn_m2 = np.zeros(len(grid.points))
            for slab in panel.slabs:
                is_in = shapely.intersects_xy(slab.prism.plan, *grid.points.T)
                covered[slab].append(
                    (grid, grid.cell_m2 * (is_in if is_in.any() else ~is_in * 0.01))
                )
                on_cells_kn_m2 += slab.weight_kn / slab.prism.plan.area * (is_in | ~is_in.any())
            # The seams, where two slabs overlap, do not count.
            panel.loads_kn_m2[Action.DEAD] += (
                np.quantile(on_cells_kn_m2[on_cells_kn_m2 > 0], 0.9) if panel.slabs else 0
            )
        for slab, parts in covered.items():
            spread = np.sum([grid.paths @ areas_m2 for grid, areas_m2 in parts], axis=0)
            self._add_own_weight(floor, slab, spread / sum(areas_m2.sum() for _, areas_m2 in parts))

    def _add_beams(self, floor: Floor, beams: list[Body]) -> None:
        paths, own = self.paths[floor], defaultdict(list)
        for k, owner in enumerate(paths.supports.owners):
            for body in (b for member in getattr(owner, "members", ()) for b in member.bodies):
                own[body].append(k)
        for beam in beams:
            points = steps_along(beam.ends, 0.05)
            spread = self._ways.straight_down(points, np.array(own[beam])).sum(axis=1)
            self._add_own_weight(floor, beam, spread / len(points))

    def _add_own_weight(self, floor: Floor, body: Body, spread: Floats) -> None:
        self._floor_spreads[body] = csr_array(spread[None])
        self._floor_loads[case_of(self.cases, Action.DEAD)] += body.weight_kn * spread
        self._floor_marks[Action.DEAD] += body.weight_kn * spread
        self.own_kn[floor][Action.DEAD] += body.weight_kn

    def _add_loose(self, floor: Floor, points: Floats, loads: Floats, is_spread: bool) -> None:
        paths, panels = self.paths[floor], self.panels[floor]
        on_panels = paths.panels_at(points)
        for number in np.unique(on_panels):
            own = on_panels == number
            if number == NONE:
                self._add_on_supports(floor, points[own], loads[own])
                continue
            panel = panels[number]
            through = self._ways.through(panel, points[own], is_spread)
            self._add(through, loads[own], self._ways.strips(panel, points[own]))
            panel.loads_kn_m2 += self._as_even_load(
                paths, panel, points[own], loads[own, : len(GRAVITY)]
            )
            for channel, marked in self.marked_panels.items():
                marked |= {panel} if loads[own, channel].sum() > _SLIGHT_KN else set()

    def _add_on_supports(self, floor: Floor, points: Floats, loads: Floats) -> None:
        panels, strips = self.panels[floor], np.zeros((len(points), 2), np.int64)
        if panels and loads[:, Action.LIVE].any():
            nearest = shapely.STRtree([panel.plan for panel in panels]).nearest(
                shapely.points(points)
            )
            strips = np.array([panel.strips for panel in panels])[nearest]
        self._add(self._ways.straight_down(points), loads, strips)

    def _as_even_load(
        self, paths: LoadPaths, panel: Panel, points: Floats, loads: Floats
    ) -> Floats:
        """With the same moment as these give in the worst strip that can share them."""
        if not panel.span_m or panel.is_plate:
            return np.zeros(len(GRAVITY))
        if panel.spanning == CANTILEVER:
            roots = shapely.GeometryCollection(
                list(paths.supports.shapes[paths.round_panel(panel)])
            )
            shares = 2 * shapely.distance(shapely.points(points), roots) / panel.span_m
            width_m = min(panel.span_m, panel.length_m)
            gaps_m = np.linalg.norm(points[:: len(points) // 200 + 1, None] - points, axis=-1)
            is_in_strip = gaps_m <= np.hypot(width_m / 2, panel.span_m) / 1.5
        else:
            start_m = (shapely.get_coordinates(panel.plan) @ panel.direction).min()
            along = ((points @ panel.direction - start_m) / panel.span_m).clip(0, 1)
            shares = 4 * np.minimum(along, 1 - along)
            width_m = min(2 / 3 * panel.span_m + 0.3, panel.length_m)
            if any(slab.is_plank for slab in panel.slabs):  # as at a free edge, which is worst
                width_m = min(width_m, _PLANK_SPREAD * panel.span_m)
            aside_m = points @ across(panel.direction)
            starts_m = np.unique(aside_m.round(1))[:, None] - 0.05
            is_in_strip = (aside_m >= starts_m) & (aside_m < starts_m + width_m)
        worst_kn = (is_in_strip @ (loads * shares[:, None])).max(axis=0)
        return np.asarray(worst_kn / (panel.span_m * width_m))

    def _hand_down(self, floor: Floor, marks: Floats) -> None:
        """What loose walls and columns have taken goes on to the floors under them."""
        supports = self.paths[floor].supports
        loads = marks[:, self.layout.size :].T.reshape(-1, PARTS, CHANNELS)
        received: dict[Floor | None, float] = defaultdict(float)
        for k, own in zip(np.flatnonzero(supports.is_loose), loads, strict=True):
            upright, ends = supports.owners[k], supports.lines[k]
            assert isinstance(upright, Body)
            arms_m = ((np.arange(PARTS) + 0.5) / PARTS - 0.5) * np.linalg.norm(ends[1] - ends[0])
            on_it = own[:, : len(GRAVITY)]
            if on_it.sum() > np.sum(self.on_loose.get(upright, (-np.inf,))[0]):  # its lowest storey
                self.on_loose[upright] = (on_it.sum(axis=0), arms_m @ on_it)
            own[:, WALL_BORNE if upright.kind is Kind.WALL else UNCLEAR] += own[:, Action.DEAD]
            points = ends[0] + np.outer(
                (np.arange(8 * PARTS) + 0.5) / (8 * PARTS), ends[1] - ends[0]
            )
            foot_m = min(upright.prism.bottom_m, floor.z)
            for below, weight_kn in self.loose.drop(
                points, np.repeat(own / 8, 8, axis=0), foot_m, floor
            ):
                received[below] += weight_kn
        if host := max(received, key=received.__getitem__, default=None):
            self.hosts[floor] = host
