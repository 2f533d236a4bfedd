"""Doors, windows and curtain walls by area, where their solids say nothing sound."""

from dataclasses import replace

from precarbon.accounting.prepare.materials import METALS, MatchedMaterial, Matcher, label
from precarbon.accounting.quantities.catalogue import Catalogue
from precarbon.accounting.quantities.facade_area import facade_area_m2
from precarbon.model.building import Element, Kind
from precarbon.model.factors import Family, Match

_FRAMES = (Family.ALUMINIUM, Family.STEEL, Family.PLASTIC, Family.TIMBER, Family.GLASS)
_BY_AREA = (Kind.WINDOW, Kind.DOOR, Kind.CURTAIN_WALL)


def area_to_count_m2(element: Element, readings: list[MatchedMaterial]) -> float | None:
    """None where the element goes by volume."""
    if element.kind not in _BY_AREA or element.bill:
        return None
    shape = element.shape
    families = {each.match.family for each in readings}
    is_sound = (
        shape is not None
        and shape.is_closed
        and all(each.part.name and each.match.factor for each in readings)
        and not any(each.part.share_assumed for each in readings)
        and families.isdisjoint(METALS)  # their frames are modelled solid
        and (element.kind is Kind.DOOR or (Family.GLASS in families and len(families) > 1))
        and not element.factor_id
    )
    if is_sound or element.area_m2 or shape is None:
        return None if is_sound else element.area_m2
    if element.kind is Kind.CURTAIN_WALL:
        return facade_area_m2(shape)
    return shape.box_size_m[0] * shape.box_size_m[1]


def match_by_area(
    element: Element, readings: list[MatchedMaterial], matcher: Matcher, catalogue: Catalogue
) -> Match:
    name = f"(by area) {element.ifc_class}: {label(element)}"
    mapped = matcher.mapped(name)
    if mapped and mapped.choice != mapped.family:
        return mapped
    if not mapped and element.factor_id:
        stated = matcher.match(name, element.factor_id)
        if stated.method == "model id":
            return stated
    named = matcher.match(label(element)).family
    # Handles and hinges are metal too, so the type's name and then the softer materials go first.
    seen = {each.match.family for each in readings}
    order = _FRAMES if element.kind is not Kind.DOOR else (Family.TIMBER, *_FRAMES)
    families = [mapped.family] if mapped else [named, *(f for f in order if f in seen)]
    for family in filter(None, families):
        if dataset := catalogue.own(f"{element.kind}:{family}"):
            reason = f"a {element.kind} of {family}"
            found = Match(name, dataset.family, dataset.id, 0.7, "area", reason)
            return replace(found, choice=mapped.choice) if mapped else found
    if dataset := catalogue.find(element.kind):
        reason = f"the model names no frame that the library has, so {dataset.name} is assumed"
        return Match(name, dataset.family, dataset.id, 0.5, "area", reason)
    return Match(name, None, None, 0.0, "unknown", f"the library has no {element.kind}")
