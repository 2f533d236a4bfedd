"""What the model as a whole says of each element: its side, its level, and whom to believe."""

from bisect import bisect
from collections.abc import Mapping

from precarbon.accounting.prepare.building_elements.position import (
    HEADROOM_M,
    Decks,
    Side,
    Stacking,
    ground_level_m,
)
from precarbon.model.building import Building, Element, Kind, lineage
from precarbon.model.shape import Shape

_SHEETS = (Kind.WALL, Kind.DOOR, Kind.WINDOW, Kind.CURTAIN_WALL, Kind.COVERING, Kind.PLATE)
_BARRIERS = (Kind.WALL, Kind.WINDOW, Kind.CURTAIN_WALL, Kind.PLATE)
_DECKS = (Kind.SLAB, Kind.ROOF)
_LEAST_SHEET_M2 = 0.5
_LEAST_TO_DOUBT = 6  # so many walls with one value of IsExternal show that nobody set it
_WALLS_PER_COLUMN = 6  # with fewer columns than that, they are posts and no frame
_STOREY_SHARE = 0.25  # of the walls and columns below a level: with less, no storey stands on it
_UNKNOWN_STACKING = Stacking(True, True)


class Survey:
    def __init__(
        self,
        building: Building,
        standing: list[Element],
        kinds: Mapping[int, Kind],
        by_id: Mapping[int, Element],
    ) -> None:
        self._by_id = by_id
        self._shapes: dict[Kind, dict[int, Shape]] = {kind: {} for kind in Kind}
        of_kind: dict[Kind, list[Element]] = {kind: [] for kind in Kind}
        for element in standing:
            of_kind[kinds[element.key]].append(element)
            if element.shape:
                self._shapes[kinds[element.key]][element.key] = element.shape
        walls, columns = of_kind[Kind.WALL], of_kind[Kind.COLUMN]
        is_bill = any(column.bill for column in columns)
        self.has_columns = is_bill or len(columns) * _WALLS_PER_COLUMN > len(walls)
        has_floors = bool(of_kind[Kind.SLAB] or of_kind[Kind.ROOF])
        # Revit marks every architect's wall as non-bearing, though the floors rest on nothing else.
        # Tekla marks everything so, columns and beams too.
        frame = {self._flag(e, "loadbearing") for e in (*columns, *of_kind[Kind.BEAM])}
        is_unlikely = (has_floors and not self.has_columns) or frame - {None} == {False}
        self._doubts_bearing = is_unlikely and not any(self._flag(w, "loadbearing") for w in walls)
        self._unset_sides = {
            (model, kind)
            for kind in (Kind.WALL, Kind.DOOR)
            for model in self._models_with_one_side(of_kind[kind])
        }
        self._measure(building)

    def stated_bearing(self, wall: Element) -> bool | None:
        return None if self._doubts_bearing else self._flag(wall, "loadbearing")

    def is_external(self, element: Element, kind: Kind) -> tuple[bool | None, str]:
        """By IsExternal, unless that is absent, the same on all, or against what can be seen."""
        stated = self._flag(element, "isexternal")
        seen = self._sides.get(element.key, Side.UNKNOWN)
        by_property = stated, f"IsExternal is {str(stated).lower()}"
        if seen is Side.UNKNOWN:
            return by_property
        is_unset = (element.model, kind) in self._unset_sides
        if stated is None or is_unset or seen is (Side.DEEP_INSIDE if stated else Side.OPEN):
            return seen in (Side.OPEN, Side.EDGE), seen.value
        return by_property

    def side(self, element: Element) -> Side:
        return self._sides.get(element.key, Side.UNKNOWN)

    def is_at_the_edge(self, column: Element) -> bool:
        return bool(self._flag(column, "isexternal") or self._at_the_edge.get(column.key))

    def is_in_the_ground(self, element: Element) -> bool:
        """Mostly below ground level."""
        shape = element.shape
        return shape is not None and (
            shape.high[2] <= self.ground_m + 1.0
            and shape.low[2] + shape.high[2] < 2 * self.ground_m
        )

    def is_aloft(self, element: Element) -> bool:
        """Whether it starts a storey or more above the ground."""
        shape = element.shape
        return shape is not None and shape.low[2] > max(self.ground_m, self._base_m) + HEADROOM_M

    def has_deck_below(self, element: Element) -> bool:
        return self._stacking.get(element.key, _UNKNOWN_STACKING).has_deck_below

    def is_lowest(self, slab: Element) -> bool:
        return (
            slab.shape is not None
            and not self.has_deck_below(slab)
            and slab.shape.high[2] <= max(self.ground_m + HEADROOM_M, self._foot_m + 0.5)
        )

    def is_topmost(self, element: Element) -> bool:
        """Whether it lies a storey above the ground, with no floor over it and no storey on it."""
        shape = element.shape
        return (
            shape is not None
            and not self._stacking.get(element.key, _UNKNOWN_STACKING).has_deck_above
            and shape.high[2] > max(self.ground_m, self._foot_m) + HEADROOM_M
            and shape.high[2] > self._unroofed_m + 0.5
            and shape.high[2] > self._base_m + HEADROOM_M
        )

    def is_overhead(self, element: Element) -> bool:
        """Whether it hangs above head height over the floor below it."""
        if element.shape is None:
            return False
        low_m = element.shape.low[2]
        floors_m = self._floors_m[: bisect(self._floors_m, low_m + 0.02)]
        return low_m > (floors_m[-1] if floors_m else self.ground_m) + HEADROOM_M

    def _flag(self, element: Element, name: str) -> bool | None:
        """Its own, or else that of its whole."""
        for each in (element,) if element.parent_id is None else lineage(element, self._by_id):
            for property_set in each.property_sets:
                if isinstance(value := property_set.values.get(name), bool):
                    return value
        return None

    def _models_with_one_side(self, elements: list[Element]) -> list[str]:
        stated: dict[str, list[bool]] = {}
        for element in elements:
            if (flag := self._flag(element, "isexternal")) is not None:
                stated.setdefault(element.model, []).append(flag)
        return [k for k, v in stated.items() if len(v) >= _LEAST_TO_DOUBT and len(set(v)) == 1]

    def _of(self, *kinds: Kind) -> dict[int, Shape]:
        return {key: shape for kind in kinds for key, shape in self._shapes[kind].items()}

    def _measure(self, building: Building) -> None:
        shapes = self._of(*Kind).values()
        low_m = min((shape.low[2] for shape in shapes), default=0.0)
        self.ground_m = ground_level_m(building.storeys, low_m)
        slabs, uprights = self._of(*_DECKS), list(self._of(Kind.WALL, Kind.COLUMN).values())
        tall = [shape for shape in uprights if shape.high[2] - shape.low[2] > HEADROOM_M]
        self._foot_m = min((shape.low[2] for shape in tall), default=-float("inf"))
        self._base_m = min((shape.low[2] for shape in (*slabs.values(), *tall)), default=low_m)
        floors_m = [shape.high[2] for shape in self._shapes[Kind.SLAB].values()]
        self._floors_m = sorted(
            {round(m, 2) for m in set(floors_m or [s.height_m for s in building.storeys])}
        )
        self._unroofed_m = _unroofed_level_m(list(slabs.values()), tall)
        decks = Decks(list(slabs.values()), uprights)
        others = self._of(Kind.BEAM, Kind.MEMBER, Kind.COLUMN, Kind.COVERING)
        self._stacking = dict(zip(slabs, decks.stacking(), strict=True))
        self._stacking |= zip(others, decks.stacking_at_middles(list(others.values())), strict=True)
        sheets = self._of(*_SHEETS)
        barriers = [shape for shape in self._of(*_BARRIERS).values() if _is_sheet(shape)]
        self._sides = dict(zip(sheets, decks.sides(list(sheets.values()), barriers), strict=True))
        columns = self._shapes[Kind.COLUMN]
        at_the_edge = decks.are_at_the_edge(list(columns.values()))
        self._at_the_edge = dict(zip(columns, at_the_edge, strict=True))


def _is_sheet(shape: Shape) -> bool:
    return shape.box_size_m[0] * shape.box_size_m[1] >= _LEAST_SHEET_M2


def _unroofed_level_m(decks: list[Shape], tall: list[Shape]) -> float:
    """The height of a top floor that carries a storey whose roof is not in the model.

    With no deck at all, it is the foot of the highest walls and columns.
    """
    if not decks:
        return max((shape.low[2] + HEADROOM_M for shape in tall), default=float("inf"))
    top_m = max(shape.high[2] for shape in decks)

    def section_m2(height_m: float) -> float:
        return sum(shape.plan_m2 for shape in tall if shape.low[2] < height_m < shape.high[2])

    is_built_on = section_m2(top_m + HEADROOM_M) > _STOREY_SHARE * section_m2(top_m - HEADROOM_M)
    return top_m if is_built_on else -float("inf")
