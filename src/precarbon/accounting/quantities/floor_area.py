"""The floor area: from spaces, else from slab outlines, else the user's figure."""

from dataclasses import dataclass

import shapely

from precarbon.accounting.prepare.elements import PreparedBuilding
from precarbon.accounting.prepare.spatial import footprint
from precarbon.errors import InputError
from precarbon.model.building import Kind
from precarbon.model.factors import Trait
from precarbon.model.notices import Concern, Notice
from precarbon.model.shape import Shape
from precarbon.settings import Settings

_HEADROOM_M = 1.8  # floors nearer than this are one level
_LEAST_SPACE_SHARE = 0.5
_LEAST_FLOOR_M2 = 1.0
_WORDS = {"spaces": "spaces (net)", "slabs": "slab outlines", "user": "your figure"}


@dataclass(frozen=True, slots=True)
class FloorArea:
    area_m2: float | None
    source: str  # "spaces", "slabs", "user" or "none"

    @property
    def words(self) -> str:
        return _WORDS.get(self.source, "not known")


def floor_area(prepared: PreparedBuilding, settings: Settings) -> FloorArea:
    wanted, notices = settings.floor_area_source, prepared.building.notices
    areas_m2 = {"user": settings.floor_area_m2 or 0.0}
    if wanted != "user":
        areas_m2 = {"spaces": _of_spaces(prepared), "slabs": _of_slabs(prepared), **areas_m2}
    if wanted != "auto":
        if not areas_m2[wanted]:
            raise InputError(
                f"{prepared.building.file_name} has no {wanted} to take the floor area from. "
                "Change floor_area_source, or give --floor-area."
            )
        return FloorArea(areas_m2[wanted], wanted)
    if 0 < areas_m2["spaces"] < _LEAST_SPACE_SHARE * areas_m2["slabs"]:
        message = f"Its spaces cover only {areas_m2.pop('spaces'):,.0f} m², so slabs were used."
        notices.append(Notice(Concern.FLOOR_AREA, message))
    source = next((name for name, area in areas_m2.items() if area >= _LEAST_FLOOR_M2), "none")
    if source == "none":
        notices.append(Notice(Concern.FLOOR_AREA, "No spaces or floor slabs: no figure per m²."))
    elif source != "user" and settings.floor_area_m2:
        message = f'The {source} were used. Set floor_area_source = "user" for your figure.'
        notices.append(Notice(Concern.FLOOR_AREA, message))
    return FloorArea(areas_m2.get(source), source)


def _of_spaces(prepared: PreparedBuilding) -> float:
    spaces = [
        space
        for space in prepared.building.spaces
        if not space.is_external and Trait.ROOF not in prepared.matcher.traits(space.name)
    ]
    shaped = [(space.shape.low[2], space.shape) for space in spaces if space.shape]
    ids = {space.key for space in spaces}
    unshaped = (s for s in spaces if s.shape is None and s.parent_id not in ids)
    return sum(map(_plan_m2, _levels(shaped))) + sum(s.stated_area_m2 or 0.0 for s in unshaped)


def _of_slabs(prepared: PreparedBuilding) -> float:
    slabs = [
        (element.shape.high[2], element.shape)
        for element in prepared.counted
        if element.kind is Kind.SLAB
        and element.shape
        and Trait.ROOF not in prepared.traits(element)
    ]
    levels = _levels(slabs)
    uprights = [e.shape for e in prepared.counted if e.shape and e.kind in (Kind.WALL, Kind.COLUMN)]
    if len(levels) > 1 and uprights:
        lowest_m, highest_m = levels[0][0].high[2], levels[-1][0].high[2]
        has_ground_floor = lowest_m < min(shape.low[2] for shape in uprights) + _HEADROOM_M
        if has_ground_floor and max(shape.high[2] for shape in uprights) < highest_m + _HEADROOM_M:
            levels.pop()  # nothing stands on it: a roof
    return sum(map(_plan_m2, levels))


def _levels(shapes: list[tuple[float, Shape]]) -> list[list[Shape]]:
    levels: list[list[Shape]] = []
    start_m = float("-inf")
    for height_m, shape in sorted(shapes, key=lambda pair: pair[0]):
        if height_m > start_m + _HEADROOM_M:
            levels.append([])
            start_m = height_m
        levels[-1].append(shape)
    return levels


def _plan_m2(shapes: list[Shape]) -> float:
    return float(shapely.union_all([footprint(shape) for shape in shapes]).area)
