"""Finds the flats of a building, and the pieces that belong to each."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import shapely

from precarbon.accounting.prepare.elements import PreparedBuilding
from precarbon.accounting.prepare.spatial import footprint, meeting_pairs
from precarbon.model.building import Element, Group, PropertySet, Space, lineage
from precarbon.model.factors import Trait
from precarbon.model.property_names import (
    FLAT_AREA_PROPERTIES,
    FLAT_PROPERTIES,
    FLAT_TYPE_PROPERTIES,
)
from precarbon.model.zones import Flat, Zone

_NO_TYPE = "(no type)"
_WALL_M = 0.6  # how far outside its rooms a flat's walls and façade may lie
_FLOOR_M = 0.5
_LEAST_INSIDE = 0.8


@dataclass(slots=True)
class _Draft:
    name: str
    type_name: str
    reason: str
    stated_area_m2: float | None = None
    spaces: list[Space] = field(default_factory=list)


def assign_flats(prepared: PreparedBuilding, zones: dict[int, Zone]) -> None:
    """A piece goes whole to one flat. What several flats share, such as a floor, goes to none."""
    drafts: dict[object, _Draft] = {}
    key_of: dict[int, object] = {}  # by the STEP id of a space or a piece
    spaces = {space.key: space for space in prepared.building.spaces}
    for space in spaces.values():
        if key := _flat_of_space(space, spaces, prepared, drafts):
            key_of[space.key] = key
            drafts[key].spaces.append(space)
    for element, stated in zip(prepared.counted, _stated_flats(prepared, drafts), strict=True):
        if key := stated or key_of.get(element.space_id or 0):
            key_of.setdefault(zones[element.key].piece_id, key)
    if not drafts:
        return
    members: dict[int, list[Element]] = defaultdict(list)
    for element in prepared.counted:
        if element.shape and zones[element.key].piece_id not in key_of:
            members[zones[element.key].piece_id].append(element)
    outlines = {
        key: shapely.union_all([footprint(space.shape) for space in draft.spaces if space.shape])
        for key, draft in drafts.items()
    }
    placed = _by_containment(members, drafts, outlines)
    flats = {
        key: Flat(draft.name, draft.type_name or _NO_TYPE, _area_m2(draft), draft.reason)
        for key, draft in drafts.items()
    }
    for zone in zones.values():
        zone.flat = flats.get(placed.get(zone.piece_id) or key_of.get(zone.piece_id))


def _text(sets: Iterable[PropertySet], names: tuple[str, ...]) -> str:
    values = (each.values[name] for each in sets for name in names if name in each.values)
    return next((str(value) for value in values if not isinstance(value, bool)), "")


def _by_property(sets: tuple[PropertySet, ...], drafts: dict[object, _Draft]) -> object:
    if name := _text(sets, FLAT_PROPERTIES):
        draft = drafts.setdefault(name, _Draft(name, "", "a property names the flat"))
        draft.type_name = draft.type_name or _text(sets, FLAT_TYPE_PROPERTIES)
        areas_m2 = (each.values.get(key) for each in sets for key in FLAT_AREA_PROPERTIES)
        stated = next((area for area in areas_m2 if isinstance(area, float) and area > 0), None)
        draft.stated_area_m2 = draft.stated_area_m2 or stated
    return name


def _by_name(
    holder: Group | Space, prepared: PreparedBuilding, drafts: dict[object, _Draft]
) -> object:
    traits = prepared.matcher.traits(holder.name) | prepared.matcher.traits(holder.object_type)
    stated_type = _text(holder.property_sets, FLAT_TYPE_PROPERTIES)
    if Trait.FLAT not in traits and not stated_type:
        return None
    reason = f"the {'space' if isinstance(holder, Space) else 'zone'} {holder.name!r}"
    drafts.setdefault(holder.key, _Draft(holder.name, stated_type or holder.object_type, reason))
    return holder.key


def _by_group(step_id: int, prepared: PreparedBuilding, drafts: dict[object, _Draft]) -> object:
    keys = (_by_name(group, prepared, drafts) for group in prepared.groups(step_id))
    return next(filter(None, keys), None)


def _flat_of_space(
    space: Space, spaces: dict[int, Space], prepared: PreparedBuilding, drafts: dict[object, _Draft]
) -> object:
    whole = spaces.get(space.parent_id or 0)
    return (
        _by_property(space.property_sets, drafts)
        or _by_group(space.key, prepared, drafts)
        or (whole and _by_name(whole, prepared, drafts))
        or _by_name(space, prepared, drafts)
    )


def _stated_flats(prepared: PreparedBuilding, drafts: dict[object, _Draft]) -> list[object]:
    elements, groups_of = prepared.counted, prepared.groups_of
    holders = ((e.parent_id, *map(id, groups_of.get(e.key, ()))) for e in elements)
    return prepared.lookalikes.map(lambda e: _stated_flat(e, prepared, drafts), elements, holders)


def _stated_flat(
    element: Element, prepared: PreparedBuilding, drafts: dict[object, _Draft]
) -> object:
    line = list(lineage(element, prepared.by_id))
    for number, rule in (pair for each in line for pair in prepared.rules_of[each.key]):
        if rule.flat:
            draft = _Draft(rule.flat, rule.flat_type or "", f"your zone rule {number}")
            draft.stated_area_m2 = rule.flat_area_m2
            drafts.setdefault(rule.flat, draft)
            return rule.flat
    for each in line:
        if key := _by_property(each.property_sets, drafts) or _by_group(each.key, prepared, drafts):
            return key
    return None


def _area_m2(draft: _Draft) -> float | None:
    own_ids = {space.key for space in draft.spaces}
    rooms = [s for s in draft.spaces if s.parent_id not in own_ids and not s.is_external]
    areas_m2 = (footprint(s.shape).area if s.shape else s.stated_area_m2 or 0.0 for s in rooms)
    return draft.stated_area_m2 or sum(areas_m2) or None


def _by_containment(
    members: dict[int, list[Element]],
    drafts: dict[object, _Draft],
    outlines: dict[object, shapely.Geometry],
) -> dict[int, object]:
    keys = [key for key, outline in outlines.items() if not outline.is_empty]
    if not keys or not members:
        return {}
    rooms = [[space.shape for space in drafts[key].spaces if space.shape] for key in keys]
    lows = np.array([np.min([room.low for room in each], axis=0) for each in rooms])
    highs = np.array([np.max([room.high for room in each], axis=0) for each in rooms])
    plans = np.array([outlines[key] for key in keys])
    reaches = shapely.buffer(plans, _WALL_M, join_style="mitre")
    points = [
        np.concatenate([e.shape.mesh.vertices for e in parts if e.shape])
        for parts in members.values()
    ]
    piece_lows = np.array([each.min(axis=0) for each in points])
    piece_highs = np.array([each.max(axis=0) for each in points])
    hulls = shapely.convex_hull([shapely.multipoints(each[:, :2]) for each in points])
    margin = np.array([_WALL_M, _WALL_M, _FLOOR_M])
    piece, flat = meeting_pairs(piece_lows, piece_highs, lows - margin, highs + margin)
    inside_m2 = shapely.area(shapely.intersection(hulls[piece], reaches[flat]))
    height_m = (piece_highs - piece_lows)[piece, 2]
    fits = inside_m2 >= _LEAST_INSIDE * shapely.area(hulls[piece])
    fits &= height_m <= (highs - lows)[flat, 2] + 4 * _FLOOR_M
    piece, flat = piece[fits], flat[fits]
    middle_m = (piece_lows + piece_highs)[piece, 2] / 2
    # A floor between two flats goes to the one that stands on it.
    apart_m = np.maximum(np.maximum(lows[flat, 2] - middle_m, 4 * (middle_m - highs[flat, 2])), 0)
    distance_m = apart_m + shapely.distance(shapely.centroid(hulls[piece]), plans[flat])
    piece_ids = list(members)
    order = np.argsort(-distance_m.round(4), kind="stable")
    return {piece_ids[piece[k]]: keys[flat[k]] for k in order}  # the nearest comes last
