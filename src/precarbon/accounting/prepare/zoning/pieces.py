"""Gathers elements into the pieces that are made as one, and gives each piece its level."""

from collections import defaultdict
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

import numpy as np
import shapely

from precarbon.accounting.prepare.elements import PreparedBuilding
from precarbon.accounting.prepare.materials import CONCRETES, METALS, main_family
from precarbon.accounting.prepare.patterns import fits
from precarbon.accounting.prepare.spatial import bounds, footprint, meeting_pairs
from precarbon.accounting.prepare.zoning.evidence import (
    Rank,
    Verdict,
    by_properties,
    construction_of,
    level_of,
    own_verdict,
)
from precarbon.model.building import Element, Group, Kind, lineage
from precarbon.model.factors import Family
from precarbon.model.notices import Concern
from precarbon.model.shape import Floats, oriented_box
from precarbon.model.zones import Construction, Level, Zone

_PREFABRICATED = Construction.PREFABRICATED
_DEFAULT = Verdict(Rank.ASSUMED, Construction.IN_SITU, "nothing says that it is prefabricated")
# Past these no lorry takes it, so the assembly is a collection of pieces and not one.
_MAX_LENGTH_M, _MAX_WIDTH_M = 45.0, 6.0
_LEAST_ROOM_M = 1.2
_LEAST_MODULE_M2 = 12.0
_SPACE_WALL_M = 0.25
_WHOLES = (Kind.ASSEMBLY, Kind.OTHER, Kind.WALL, Kind.BEAM, Kind.COLUMN, Kind.WINDOW, Kind.DOOR)
_PART_CLASS = "IfcBuildingElementPart"
_rank = attrgetter("verdict.rank")


class _Holder(NamedTuple):
    """An element, group or space that has a say in how the elements within it are built."""

    key: int
    name: str
    verdict: Verdict
    is_piece: bool


def form_pieces(prepared: PreparedBuilding) -> dict[int, Zone]:
    elements = [element for element in prepared.building.elements if not element.exclusion]
    holders = _element_holders(elements, prepared)
    group_holders = _group_holders(prepared)
    space_holders = _space_holders(prepared)
    zones: dict[int, Zone] = {}
    stated_levels: dict[int, Level] = {}
    for element in elements:
        line = [element] if element.parent_id is None else list(lineage(element, prepared.by_id))
        around = [holders[each.key] for each in line if each.key in holders]
        if group_holders:
            groups = (group for each in line for group in prepared.groups(each.key))
            around += [group_holders[g.key] for g in groups if g.key in group_holders]
        around += space_holders.get(element.key, ())
        verdict = min(around, key=_rank).verdict if around else _DEFAULT
        whole = line[1] if element.ifc_class == _PART_CLASS and line[1:] else element
        zone = Zone(verdict.construction, verdict.reason, whole.key, whole.name)
        if verdict.construction is _PREFABRICATED:
            pieces = [h for h in around if h.is_piece and h.verdict.construction is _PREFABRICATED]
            for piece in pieces[-1:]:  # the outermost
                zone.piece_id, zone.piece_name = piece.key, piece.name
                if piece.verdict.level:
                    stated_levels[piece.key] = piece.verdict.level
            if verdict.rank is Rank.ASSUMED and element.kind is Kind.ASSEMBLY:
                element.warn(Concern.ZONE_ASSUMED, f"The reason: {verdict.reason}.")
        zones[element.key] = zone
    _join_bars(prepared, zones, holders)
    members: dict[int, list[Element]] = defaultdict(list)
    for element in prepared.counted:
        if zones[element.key].is_prefabricated:
            members[zones[element.key].piece_id].append(element)
    levels = {k: stated_levels.get(k) or _level(parts, prepared) for k, parts in members.items()}
    for zone in zones.values():
        if zone.is_prefabricated:
            zone.level = levels.get(zone.piece_id, Level.COMPONENT)
    return zones


def _element_holders(elements: list[Element], prepared: PreparedBuilding) -> dict[int, _Holder]:
    found = prepared.lookalikes.map(
        lambda element: _element_verdict(element, prepared),
        elements,
        # A whole goes by its parts too.
        (element.key if element.key in prepared.parts_of else None for element in elements),
    )
    return {
        e.key: _Holder(e.key, e.name, *own) for e, own in zip(elements, found, strict=True) if own
    }


def _element_verdict(element: Element, prepared: PreparedBuilding) -> tuple[Verdict, bool] | None:
    """Its verdict, and whether it is a piece."""
    verdict, parts = own_verdict(element, prepared), prepared.parts_of.get(element.key)
    named_level = level_of(prepared.traits(element))
    if element.kind is Kind.ASSEMBLY and parts and verdict is None:
        verdict = _of_precast_parts(element, prepared)
    if named_level and element.kind in (Kind.ASSEMBLY, Kind.OTHER):
        is_free = verdict is None or (verdict.construction is _PREFABRICATED and not verdict.level)
        if is_free and _is_room(prepared.leaves(element)):
            by_name = Verdict(Rank.ASSEMBLY, _PREFABRICATED, f"the name {element.name!r}")
            verdict = replace(verdict or by_name, level=named_level)
    if verdict is None:
        return None
    is_piece = not parts or (verdict.rank is Rank.RULE and verdict.level is not None)
    if parts and not is_piece:
        is_layered = all(part.ifc_class == _PART_CLASS or prepared.is_bar(part) for part in parts)
        is_whole = is_layered or element.kind in _WHOLES or not element.is_container
        is_piece = is_whole and _can_travel(prepared.leaves(element))
    return verdict, is_piece


def _of_precast_parts(assembly: Element, prepared: PreparedBuilding) -> Verdict | None:
    """One precast body with its bars, fixings and windows is a piece, though none says so."""
    concrete = [part for part in prepared.leaves(assembly) if prepared.holds(part, *CONCRETES)]
    verdict = own_verdict(concrete[0], prepared) if len(concrete) == 1 else None
    if verdict is None or verdict.construction is not _PREFABRICATED:
        return None
    return Verdict(Rank.ASSUMED, _PREFABRICATED, "it is assembled with a precast part")


def _group_holders(prepared: PreparedBuilding) -> dict[int, _Holder]:
    members: dict[int, list[Element]] = defaultdict(list)
    for element in prepared.building.elements if prepared.groups_of else ():
        for group in prepared.groups(element.key):
            members[group.key] += prepared.leaves(element)
    found = {}
    for group in prepared.building.groups:
        leaves = members.get(group.key, [])
        if verdict := _group_verdict(group, leaves, prepared):
            is_piece = verdict.level not in (None, Level.COMPONENT) and _can_travel(leaves)
            found[group.key] = _Holder(group.key, group.name, verdict, is_piece)
    return found


def _group_verdict(
    group: Group, leaves: list[Element], prepared: PreparedBuilding
) -> Verdict | None:
    from_rule = (
        Verdict(Rank.RULE, _PREFABRICATED, f"your zone rule {number}", rule.level)
        for member_id in group.member_ids
        for number, rule in prepared.rules_of.get(member_id, ())
        if rule.group and rule.level and fits(rule.group, group.name)
    )
    if verdict := next(from_rule, None):
        return verdict
    traits = prepared.matcher.traits(group.name) | prepared.matcher.traits(group.object_type)
    level = level_of(traits) if level_of(traits) and _is_room(leaves) else None
    reason = f"the {'zone' if group.is_zone else 'group'} {group.name!r}"
    if stated := by_properties(group.property_sets, prepared):
        return Verdict(Rank.GROUP, stated.construction, reason, stated.level or level)
    construction = _PREFABRICATED if level else construction_of(traits)
    return Verdict(Rank.GROUP, construction, reason, level) if construction else None


def _space_holders(prepared: PreparedBuilding) -> dict[int, list[_Holder]]:
    """A space named as a pod or a module takes in all that lies within it and its walls."""
    spaces = []
    for space in prepared.building.spaces:
        names = [space.name, space.object_type, *(g.name for g in prepared.groups(space.key))]
        level = level_of(frozenset().union(*map(prepared.matcher.traits, names)))
        if level and space.shape:
            verdict = Verdict(Rank.SPACE, _PREFABRICATED, f"the space {space.name!r}", level)
            spaces.append((_Holder(space.key, space.name, verdict, True), space.shape))
    spaces.sort(key=lambda pair: pair[1].volume_m3)
    shaped = [(e, e.shape) for e in prepared.counted if e.shape] if spaces else []
    lows, highs = bounds([shape for _, shape in spaces])
    lows, highs = lows - _SPACE_WALL_M, highs + _SPACE_WALL_M
    outlines = [footprint(s).buffer(_SPACE_WALL_M, join_style="mitre") for _, s in spaces]
    found: dict[int, list[_Holder]] = defaultdict(list)
    pairs = meeting_pairs(*bounds([shape for _, shape in shaped]), lows, highs)
    for one, other in zip(*pairs, strict=True):
        element, shape = shaped[one]
        if lows[other, 2] <= shape.low[2] and shape.high[2] <= highs[other, 2]:
            plan = shape.mesh.vertices[:, :2]
            is_inside = shapely.intersects_xy(outlines[other], plan).all()
            if is_inside and not _is_in_factory_assembly(element, prepared):
                found[element.key].append(spaces[other][0])
    return found


def _is_in_factory_assembly(element: Element, prepared: PreparedBuilding) -> bool:
    above = list(lineage(element, prepared.by_id))[1:]
    return any(e.assembly_place == "FACTORY" or level_of(prepared.traits(e)) for e in above)


def _join_bars(
    prepared: PreparedBuilding, zones: dict[int, Zone], holders: dict[int, _Holder]
) -> None:
    for bar_id, host_id in prepared.reinforcement.host_of.items():
        own, host = holders.get(bar_id), zones[host_id]
        if own and own.verdict.rank is Rank.RULE and own.verdict.construction != host.construction:
            continue
        zones[bar_id] = replace(host, reason=f"it lies in #{host_id}: {host.reason}")


def _size_m(elements: list[Element]) -> Floats | None:
    """Longest first."""
    shapes = [element.shape for element in elements if element.shape]
    return np.sort(oriented_box(shapes)[1])[::-1] if shapes else None


def _can_travel(elements: list[Element]) -> bool:
    size_m = _size_m(elements) if len(elements) > 1 else None
    return size_m is None or bool(size_m[0] <= _MAX_LENGTH_M and size_m[1] <= _MAX_WIDTH_M)


def _is_room(elements: list[Element]) -> bool:
    size_m = _size_m(elements)
    return size_m is None or bool(size_m[2] >= _LEAST_ROOM_M)


def _level(parts: list[Element], prepared: PreparedBuilding) -> Level:
    if len(parts) < 2:
        return Level.COMPONENT
    bodies = [e for e in parts if not prepared.is_bar(e) and e.kind is not Kind.FIXING]
    if len(bodies) < 2 or all(body.ifc_class == _PART_CLASS for body in bodies):
        return Level.COMPONENT
    kinds = {body.kind for body in bodies}
    if Kind.WALL in kinds and kinds & {Kind.SLAB, Kind.ROOF} and len(bodies) > 2:
        size_m = _size_m(bodies)
        if size_m is not None and size_m[2] >= _LEAST_ROOM_M:
            return Level.MODULE if size_m[0] * size_m[1] >= _LEAST_MODULE_M2 else Level.VOLUMETRIC
    families = {main_family(prepared.readings[body.key]) for body in bodies}
    is_cast = Family.CONCRETE in families and families <= {None, *CONCRETES, *METALS}
    has_filling = kinds & {Kind.WINDOW, Kind.DOOR}
    return Level.COMPONENT if is_cast and not has_filling else Level.NON_VOLUMETRIC
