"""What an element's name, its whole and a layer's place say where the material does not."""

import re
from collections import defaultdict
from dataclasses import replace

from precarbon.accounting.prepare.readings import (
    MASSIVE,
    STRUCTURAL,
    MatchedMaterial,
    Matcher,
    Readings,
    core_of,
    is_blank,
    layer_uses,
    mapped_in_type,
    name_uses,
    own_names,
    row_name,
    weaker,
)
from precarbon.model.building import Building, Element, Kind
from precarbon.model.factors import EXCLUDING, Family, Match, Trait, Use

_CLAUSE_END = re.compile(r"[:+,;/]|\s[-–]\s")
_ONE_MATERIAL = (Kind.STAIR, Kind.SLAB, Kind.WALL, Kind.FOUNDATION, Kind.COLUMN, Kind.BEAM)
# These take their whole's kind whatever they are, as a socket cast into a slab does.
_ANY_PART = ("IfcBuildingElementProxy", "IfcBuildingElementPart")
_NO_BODY = (None, Family.AIR, Family.PAINT)


def read_in_context(
    element: Element, readings: list[MatchedMaterial], matcher: Matcher
) -> list[MatchedMaterial]:
    """The readings, with outside plaster and layers that are named by their use settled."""
    if element.bill or element.kind in (Kind.WINDOW, Kind.DOOR):
        return readings
    return [
        each if match is None else MatchedMaterial(each.part, match)
        for each in readings
        for match in [_in_context(element, each, readings, matcher)]
    ]


def _in_context(
    element: Element, reading: MatchedMaterial, all_: list[MatchedMaterial], matcher: Matcher
) -> Match | None:
    part, match = reading.part, reading.match
    if match.family is Family.GYPSUM and _is_outside_plaster(element, reading, all_, matcher):
        found = _as_outside(reading, matcher)
        method, reason = "place", "plaster on the outside of a wall is taken as render"
    elif match.method != "unknown" or is_blank(part, matcher):
        return None
    elif matcher.names_only_a_use(part.name) and (
        named := named_by_element(element, reading, all_, matcher)
    ):
        found, method, reason = named, "element name", f"the element's name: {named.reason}"
    else:
        return mapped_in_type(element, part, matcher)
    found = replace(found, density_kg_m3=match.density_kg_m3, solid_share=match.solid_share)
    found = weaker(found, row_name(element, part), method, reason)
    return mapped_in_type(element, part, matcher) or matcher.adjusted(found)


def named_by_element(
    element: Element, reading: MatchedMaterial, all_: list[MatchedMaterial], matcher: Matcher
) -> Match | None:
    """The one material in the element's name that no other layer has, if it suits this layer."""
    others = [each.match.family for each in all_ if each is not reading]
    is_core = reading is core_of(all_)
    if not is_core and None in others:
        return None
    uses = layer_uses(reading.part, matcher)
    for text in filter(None, own_names(element)):
        whole = matcher.match(text)
        clauses = [matcher.match(clause) for clause in _CLAUSE_END.split(text) if clause.strip()]
        left = [m for m in (whole, *clauses) if m.family not in (*_NO_BODY, *others)]
        if len({m.family for m in left}) == 1 and _suits(left[0], uses, is_core, others):
            return replace(left[0], traits=left[0].traits - EXCLUDING)
    return None


def _suits(match: Match, uses: frozenset[Use], is_core: bool, others: list[Family | None]) -> bool:
    is_skin = bool(uses & {Use.FINISH, Use.ROOF_COVERING})
    if (is_skin or Use.CORE in uses) and is_skin == (match.family in STRUCTURAL):
        return False
    if not others:
        return True
    # A timber or steel core may be studs or may be solid, which differ many times over.
    if match.family in (Family.TIMBER, Family.STEEL):
        return is_core and Trait.FRAMING in match.traits
    is_lining = set(others) <= {Family.INSULATION, Family.AIR} and match.family is Family.GYPSUM
    return is_lining or is_core == (match.family in MASSIVE)


def _as_outside(reading: MatchedMaterial, matcher: Matcher) -> Match:
    return matcher.match(f"external {reading.part.name}")


def _is_outside_plaster(
    element: Element, reading: MatchedMaterial, all_: list[MatchedMaterial], matcher: Matcher
) -> bool:
    def may_be_render(each: MatchedMaterial) -> bool:
        return each.match.method == "name" and _as_outside(each, matcher).family is Family.MORTAR

    if element.kind not in (Kind.WALL, Kind.COVERING) or not may_be_render(reading):
        return False
    sides = {Use.INSIDE, Use.OUTSIDE}
    if stated := matcher.uses(reading.part.hint) & sides:
        return stated == {Use.OUTSIDE}
    named = name_uses(element, matcher) & sides
    layers = [each for each in all_ if each.match.family is not Family.PAINT]
    if len(layers) == 1:
        return named == {Use.OUTSIDE}
    if Use.INSIDE in named or not (named or next(element.properties("isexternal"), None) is True):
        return False
    # Exporters differ in which face comes first, so only a wall with gypsum on both is certain.
    faces = (layers[0], layers[-1])
    if any(each.match.family is not Family.GYPSUM for each in faces):
        return False
    outer = max(filter(may_be_render, faces), key=lambda each: each.part.share, default=None)
    return reading is outer


def inherit_from_wholes(building: Building, readings: Readings, matcher: Matcher) -> None:
    """A landing with no material is of its stair's, unless a flight is of another."""
    parts_of: dict[int, list[Element]] = defaultdict(list)
    for element in building.elements:
        if element.parent_id is not None and element.ifc_class not in _ANY_PART:
            parts_of[element.parent_id].append(element)
    for whole in (each for each in building.elements if each.key in parts_of):
        if whole.kind not in _ONE_MATERIAL or len(whole.materials) != 1 or whole.bill:
            continue
        parts = [p for p in parts_of.get(whole.key, ()) if p.kind is whole.kind and readings[p.key]]
        if not parts:
            continue
        stated = whole.materials[0]
        match = matcher.match(stated.name, stated.factor_id or whole.factor_id)
        if not match.factor or {_core_family(readings[p.key]) for p in parts} - {
            None,
            match.family,
        }:
            continue
        for part in parts:
            first, *rest = readings[part.key]
            if not rest and first.match.method == "unknown" and is_blank(first.part, matcher):
                reason = f"the {whole.kind} that it is part of is of {stated.name}"
                found = matcher.adjusted(weaker(match, first.match.name, "whole", reason))
                readings[part.key] = [MatchedMaterial(first.part, found)]


def _core_family(readings: list[MatchedMaterial]) -> Family | None:
    core = core_of(readings)
    return core.match.family if core else None
