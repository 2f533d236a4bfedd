"""Sorts a building's slabs and spaces into levels, and finds what of each level is a floor."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
import shapely

from precarbon.accounting.prepare.elements import PreparedBuilding
from precarbon.accounting.prepare.spatial import Outlines, filled, shared_area
from precarbon.model.building import KEYS_PER_MODEL, Element, Kind, Space, Storey
from precarbon.model.factors import Trait
from precarbon.model.hints import Hint
from precarbon.model.shape import Shape

HEADROOM_M = 1.8  # floors nearer than this are one level
_STOREY_M = 2.2
_LEAST_FLOOR_M2 = 1.0
_LARGEST_PAD_M2 = 20.0
_PAD_SIDES_IN_DEPTHS = 12
_LEVEL_ENOUGH = 0.96  # the cosine of 16°: what is steeper is a roof or a ramp
_MOSTLY, _WHOLLY = 0.5, 0.85
_STOUT = 0.1  # the least section of a storey's walls and columns, over that of the storey below
_WIDEST_EAVES_M = 1.2
_NOTHING = shapely.Polygon()


@dataclass(slots=True, eq=False)
class Level:
    height_m: float
    slabs: list[Shape] = field(default_factory=list)
    spaces: list[Space] = field(default_factory=list)
    uprights: list[Element] = field(default_factory=list)  # the walls and columns of its storey
    floor: shapely.Geometry = _NOTHING  # of its slabs, what is built on or roofed over
    rooms: shapely.Geometry = _NOTHING
    gross_spaces: shapely.Geometry = _NOTHING
    voids: shapely.Geometry = _NOTHING
    stated_m2: float = 0.0  # of rooms with no shape
    is_inferred: bool = False  # it has no slab, and takes the outline of the one above
    doubt: str = ""  # how it was read, where nothing roofs it but something stands on it


class Levels:
    def __init__(self, prepared: PreparedBuilding, outlines: Outlines) -> None:
        self._prepared, self._outlines = prepared, outlines
        self._storeys = {storey.key: storey for storey in prepared.building.storeys}
        self._space_keys = {space.key for space in prepared.building.spaces}
        self._storeys_with_spaces = {  # that stand at their height
            storey.key
            for space in prepared.building.spaces
            if space.shape and (storey := self._storeys.get(space.storey_id or 0))
            and abs(space.shape.low[2] - storey.height_m) < 0.5
        }  # fmt: skip
        shaped = [(each, each.shape) for each in prepared.counted if each.shape]
        self._uprights = [e for e, _ in shaped if e.kind in (Kind.WALL, Kind.COLUMN)]
        self._feet_m, self._heads_m = (
            np.array(
                [(s.low[2], s.high[2]) for e, s in shaped if e.kind in (Kind.WALL, Kind.COLUMN)]
            )
            .reshape(-1, 2)
            .T
        )
        self._roofs: list[Shape] = []
        slabs = [shape for element, shape in shaped if self._is_floor_slab(element, shape)]
        self.levels = self._sorted_into_levels(slabs)
        self._find_floors()
        self._add_a_missing_ground_floor()

    def _is_floor_slab(self, element: Element, shape: Shape) -> bool:
        """Roofs are put aside, as they show what is roofed over."""
        if element.kind is Kind.ROOF or element.predefined_type == "ROOFING":
            self._roofs.append(shape)
        if element.kind is not Kind.SLAB:
            return False
        hints = self._prepared.matcher.hints(element.type_name or element.name)
        is_roof = Trait.ROOF in self._prepared.traits(element) and Hint.ATTIC not in hints
        is_steep = abs(shape.box_axes[2][2]) < _LEVEL_ENOUGH
        if is_roof or is_steep:
            self._roofs.append(shape)
            return False
        is_squat = shape.box_size_m[0] <= _PAD_SIDES_IN_DEPTHS * shape.box_size_m[2]
        is_pad = Hint.PAD in hints or (element.predefined_type == "BASESLAB" and is_squat)
        return not (shape.plan_m2 <= _LARGEST_PAD_M2 and (is_pad or Hint.OUTDOORS in hints))

    def _sorted_into_levels(self, slabs: list[Shape]) -> list[Level]:
        """The largest things set the levels, and the others join the nearest."""
        things: list[tuple[float, float, Shape | Space]] = [
            (shape.plan_m2, shape.high[2], shape) for shape in slabs
        ]
        things += [
            (space.shape.plan_m2 if space.shape else 0.0, self._floor_m(space), space)
            for space in self._prepared.building.spaces
            if not space.is_external and not self._is_too_low(space)
        ]
        levels: list[Level] = []
        nearest: dict[float, Level] = {}
        for _, height_m, thing in sorted(things, key=lambda t: (-round(t[0], 2), t[1])):
            if (at := round(height_m, 2)) not in nearest:
                level = min(levels, key=lambda each: abs(each.height_m - at), default=None)
                if level is None or abs(level.height_m - at) > HEADROOM_M:
                    levels.append(level := Level(height_m))
                nearest[at] = level
            if isinstance(thing, Space):
                nearest[at].spaces.append(thing)
            else:
                nearest[at].slabs.append(thing)
        return sorted(levels, key=lambda level: level.height_m)

    def _floor_m(self, space: Space) -> float:
        """Area plans are often exported at the wrong height, so their storey's counts."""
        storey = self._storeys.get(space.storey_id or 0)
        if space.shape is None:
            return storey.height_m if storey else 0.0
        low_m = space.shape.low[2]
        is_gross = Hint.GROSS_AREA in self._hints(space)
        if storey and (is_gross or low_m < storey.height_m - HEADROOM_M):
            return storey.height_m if storey.key in self._storeys_with_spaces else low_m
        return low_m

    def _is_too_low(self, space: Space) -> bool:
        """A plenum or a crawl space. A space that is drawn flat says nothing of its height."""
        storey = self._storeys.get(space.storey_id or 0)
        if space.shape is None or space.shape.high[2] - space.shape.low[2] >= HEADROOM_M:
            return False
        return storey is not None and abs(space.shape.low[2] - storey.height_m) > 0.9

    def _hints(self, space: Space) -> frozenset[Hint]:
        return self._prepared.matcher.hints(f"{space.name}, {space.object_type}")

    def _find_floors(self) -> None:
        outlines, roofs = self._outlines, self._roofs
        overhead = _NOTHING
        for level in reversed(self.levels):
            head_m = level.height_m + HEADROOM_M
            overhead = overhead.union(outlines.of([r for r in roofs if r.low[2] >= head_m]))
            roofs = [roof for roof in roofs if roof.low[2] < head_m]
            pitched = [roof for roof in roofs if roof.high[2] > head_m]
            # Where rooms are drawn, an attic would have one, so only its headroom is taken.
            ridges = [_part_above(roof, head_m) for roof in pitched]
            ridges = ridges if self._space_keys else [outlines.of(pitched)]
            roofed = filled(shapely.union_all([overhead, *ridges]))
            level.uprights = self._standing_on(level.height_m)
            slabs = outlines.of(level.slabs)
            level.floor = self._floor_of(level, slabs, roofed)
            self._sort_spaces(level, roofed)
            overhead = overhead.union(slabs)

    def _standing_on(self, height_m: float) -> list[Element]:
        is_there = (self._feet_m < height_m + 1.0) & (self._heads_m >= height_m + HEADROOM_M)
        return [self._uprights[k] for k in np.flatnonzero(is_there)]

    def _floor_of(
        self, level: Level, slabs: shapely.Geometry, roofed: shapely.Geometry
    ) -> shapely.Geometry:
        floor = shared_area(slabs, roofed)
        if floor.area < _WHOLLY * slabs.area and level.uprights:
            built_on = shared_area(slabs, _hull(level.uprights))
            if floor.area < _MOSTLY * built_on.area and self._lacks_its_roof(level):
                floor = slabs if built_on.area >= _MOSTLY * slabs.area else built_on
            else:
                floor = _without_eaves(floor, level.uprights)
        # With nothing that stands anywhere, or nothing but this level, a roof cannot be told.
        is_bare = not self._uprights and roofed.is_empty
        is_alone = len(self.levels) == 1 and roofed.is_empty and not self._is_aloft(level)
        if floor.area >= _WHOLLY * slabs.area or is_bare or is_alone:
            return slabs
        parts = shapely.get_parts(floor)
        return shapely.union_all(parts[shapely.area(parts) >= _LEAST_FLOOR_M2])

    def _lacks_its_roof(self, level: Level) -> bool:
        """Whether what stands on it is a storey, and not the posts or screens of a flat roof."""
        below = self._standing_on(level.height_m - _STOREY_M)
        if level is self.levels[0] and not self._is_aloft(level):
            return True
        names = (s.name for s in self._storeys.values() if abs(s.height_m - level.height_m) < 0.6)
        matcher = self._prepared.matcher
        is_named_roof = any(
            Trait.ROOF in matcher.traits(name) and Hint.ATTIC not in matcher.hints(name)
            for name in names
        )
        tall = [
            e for e in level.uprights if e.shape and e.shape.high[2] >= level.height_m + _STOREY_M
        ]
        is_storey = not is_named_roof and _sections_m2(tall) > _STOUT * _sections_m2(below)
        level.doubt = "a floor whose roof is not in the model" if is_storey else "a flat roof"
        return is_storey

    def _sort_spaces(self, level: Level, roofed: shapely.Geometry) -> None:
        shapes: dict[Hint | None, list[Shape]] = defaultdict(list)
        stated_m2: dict[int, float] = defaultdict(float)
        for space in level.spaces:
            hints, shape = self._hints(space), space.shape
            use = next((h for h in (Hint.VOID, Hint.OUTDOORS, Hint.GROSS_AREA) if h in hints), None)
            if Trait.ROOF in self._prepared.matcher.traits(space.name) and Hint.ATTIC not in hints:
                plan = self._outlines.of([shape]) if shape else _NOTHING
                if plan.intersection(roofed).area <= _MOSTLY * plan.area:
                    continue
            if shape:
                shapes[use].append(shape)
            elif use is None and space.parent_id not in self._space_keys:
                stated_m2[space.key // KEYS_PER_MODEL] += space.stated_area_m2 or 0.0
        level.rooms, level.gross_spaces, voids = (
            self._outlines.of(shapes[use]) for use in (None, Hint.GROSS_AREA, Hint.VOID)
        )
        level.voids = voids.difference(level.rooms)
        level.stated_m2 = max(stated_m2.values(), default=0.0)  # two models list the same rooms

    def _is_aloft(self, level: Level) -> bool:
        """Whether a whole storey of columns or walls holds it above the ground."""
        is_at_zero = any(
            abs(storey.elevation_m) < 0.6 and abs(storey.height_m - level.height_m) < 0.6
            for storey in self._storeys.values() or [Storey(0, "", 0.0)]
        )
        is_below = self._feet_m < level.height_m - _STOREY_M
        is_up_to_it = self._heads_m > level.height_m - 1.2
        return not is_at_zero and (is_below & is_up_to_it).sum() >= 3

    def _add_a_missing_ground_floor(self) -> None:
        lowest = self.levels[0] if self.levels else None
        if lowest and lowest.slabs and self._is_aloft(lowest):
            feet_m = float(np.median(self._feet_m[self._feet_m < lowest.height_m - _STOREY_M]))
            floor = self._outlines.of(lowest.slabs)
            ground = Level(feet_m, uprights=self._standing_on(feet_m), floor=floor)
            ground.is_inferred = True
            self.levels.insert(0, ground)


def _hull(uprights: list[Element]) -> shapely.Geometry:
    points = [each.shape.mesh.vertices[:, :2] for each in uprights if each.shape]
    return shapely.convex_hull(shapely.linestrings(np.concatenate(points))) if points else _NOTHING


def _sections_m2(uprights: list[Element]) -> float:
    return sum(each.shape.plan_m2 for each in uprights if each.shape)


def _without_eaves(floor: shapely.Geometry, uprights: list[Element]) -> shapely.Geometry:
    """A terrace is no floor where the roof juts a little over the walls."""
    walled = _hull([each for each in uprights if each.kind is Kind.WALL])
    inside = shared_area(floor, walled) if walled.area else _NOTHING
    if inside.area <= _WHOLLY * floor.area:
        return floor
    return inside if floor.difference(walled.buffer(_WIDEST_EAVES_M)).is_empty else floor


def _part_above(roof: Shape, height_m: float) -> shapely.Geometry:
    """Of a pitched roof, in plan."""
    vertices, faces = roof.mesh.vertices, roof.mesh.faces
    starts, ends = vertices[faces].reshape(-1, 3), vertices[np.roll(faces, 1, 1)].reshape(-1, 3)
    crosses = (starts[:, 2] < height_m) & (ends[:, 2] >= height_m)
    starts, runs = starts[crosses], (ends - starts)[crosses]
    cuts = starts + runs * ((height_m - starts[:, 2]) / runs[:, 2])[:, None]
    points = np.concatenate([cuts, vertices[vertices[:, 2] >= height_m]])[:, :2]
    return shapely.convex_hull(shapely.multipoints(points)).buffer(0)
