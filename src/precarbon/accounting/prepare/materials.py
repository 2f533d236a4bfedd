"""What each element is made of, and whether it belongs in the assessment at all."""

import re
from dataclasses import dataclass, replace
from typing import Protocol

from precarbon.model.building import Building, Element, Kind, MaterialPart
from precarbon.model.factors import EXCLUDING, Family, Match, Trait
from precarbon.model.hints import Hint
from precarbon.model.notices import Concern

METALS = (Family.STEEL, Family.ALUMINIUM, Family.OTHER_METAL)
CONCRETES = (Family.CONCRETE, Family.AERATED_CONCRETE)
_NAME_CONFIDENCE = 0.5
_THICKEST_FINISH_M = 0.013
_THICKEST_PANE_M = 0.06
_UNNAMED = (MaterialPart("", 1.0),)
_INSTANCE_NUMBER = re.compile(r"(:\d+|\s*\[\d+\]|\s*#\d+)+$")
_EXCLUSIONS = {
    Trait.VOID: "not a physical element",
    Trait.SCENERY: "scenery",
    Trait.FURNITURE: "furniture",
    Trait.SERVICES: "services",
}
_NOT_LOAD_BEARING = {
    Family.GYPSUM, Family.INSULATION, Family.PAINT, Family.PLASTIC, Family.BITUMEN,
    Family.CERAMIC, Family.GLASS, Family.MORTAR,
}  # fmt: skip


class Matcher(Protocol):
    def match(self, name: str, factor_id: str | None = None) -> Match: ...
    def mapped(self, name: str) -> Match | None: ...
    def adjusted(self, match: Match) -> Match: ...
    def traits(self, text: str) -> frozenset[Trait]: ...
    def hints(self, text: str) -> frozenset[Hint]: ...
    def strength_mpa(self, name: str) -> int | None: ...
    def unused_names(self) -> list[str]: ...


@dataclass(frozen=True, slots=True)
class MatchedMaterial:
    part: MaterialPart
    match: Match


def label(element: Element) -> str:
    """What the elements of one type have in common."""
    return element.type_name or _INSTANCE_NUMBER.sub("", element.name) or element.ifc_class


def name_traits(element: Element, matcher: Matcher) -> frozenset[Trait]:
    texts = (element.name, element.type_name, element.object_type, element.build_up)
    return frozenset().union(*map(matcher.traits, filter(None, texts)))


def main_family(readings: list[MatchedMaterial]) -> Family | None:
    return max(readings, key=lambda each: each.part.share).match.family if readings else None


def match_materials(
    building: Building, matcher: Matcher, accepts_proposals: bool
) -> dict[int, list[MatchedMaterial]]:
    """By the element's key. Containers, and what is already left out, have none."""
    return {
        e.key: [] if e.is_container or e.exclusion else read_materials(e, matcher)
        for e in building.elements
    }


def read_materials(element: Element, matcher: Matcher) -> list[MatchedMaterial]:
    parts = element.materials or _UNNAMED
    if element.factor_id and len(parts) > 1:
        name = element.build_up or label(element)
        whole = matcher.match(name, element.factor_id)
        if whole.method == "model id":  # one declaration for the whole build-up
            return [MatchedMaterial(MaterialPart(name, 1.0), whole)]
    readings = [
        MatchedMaterial(part, _match(element, part, len(parts) == 1, matcher)) for part in parts
    ]
    readings = [_unless_finish(element, reading) for reading in readings]
    for reading in readings:
        given = reading.part.factor_id or element.factor_id
        if given and reading.match.method not in ("model id", "mapping") and not element.bill:
            element.warn(Concern.UNKNOWN_FACTOR_ID, f"The library has no material {given!r}.")
    return readings


def mean_thickness_m(element: Element, part: MaterialPart) -> float | None:
    if part.thickness_m is not None or not (
        element.shape and element.shape.surface_m2 and element.volume_m3
    ):
        return part.thickness_m
    return 2 * element.volume_m3 / element.shape.surface_m2 * part.share


def _unless_finish(element: Element, reading: MatchedMaterial) -> MatchedMaterial:
    """Models made for pictures name a whole wall after its paint."""
    match = reading.match
    if match.family is not Family.PAINT or match.method in ("mapping", "model id"):
        return reading
    if (mean_thickness_m(element, reading.part) or 0.0) <= _THICKEST_FINISH_M:
        return reading
    reason = "it names the paint on a thick body, and not what the body is made of"
    unknown = replace(match, family=None, factor=None, confidence=0.0, method="unknown")
    return MatchedMaterial(reading.part, replace(unknown, reason=reason))


def exclusion_by_name(element: Element, readings: list[MatchedMaterial], matcher: Matcher) -> str:
    """Only a proxy can be a tree or a desk. Any other class must also lack a real material."""
    if element.bill or any(each.match.method in ("mapping", "model id") for each in readings):
        return ""
    traits = name_traits(element, matcher)
    if readings:
        traits |= frozenset.intersection(*(each.match.traits for each in readings))
    if not traits & EXCLUDING:
        return ""
    if element.kind is not Kind.OTHER or element.parent_id is not None:
        is_named = any(each.match.family and each.part.name for each in readings)
        is_built = is_named or element.is_container or element.kind in (Kind.WINDOW, Kind.DOOR)
        traits &= frozenset() if is_built else {Trait.VOID}
    return next((f"{why}, by its name" for t, why in _EXCLUSIONS.items() if t in traits), "")


def warn_of_doubts(element: Element, readings: list[MatchedMaterial]) -> None:
    if any(each.part.share_assumed for each in readings):
        names = ", ".join(dict.fromkeys(each.match.name for each in readings))
        element.warn(Concern.SHARES_ASSUMED, f"It was split equally between {names}.")
    for each in readings:
        if each.match.method == "element name":
            element.warn(Concern.MATERIAL_FROM_NAME, f"Taken as {each.match.family} by its name.")
        thickness_m = mean_thickness_m(element, each.part) or 0.0
        if each.match.family in (Family.PLASTIC, Family.GLASS) and thickness_m > _THICKEST_PANE_M:
            message = f"{each.match.name} is {thickness_m * 1e3:.0f} mm thick."
            element.warn(Concern.UNLIKELY_MATERIAL, message)
        if not each.part.share and each.match.family is not Family.AIR:
            element.warn(Concern.THIN_LAYER, f"{each.match.name} has no thickness.")
    families = {each.match.family for each in readings}
    if element.kind in (Kind.COLUMN, Kind.BEAM) and families <= _NOT_LOAD_BEARING:
        message = f"A {element.kind} of {readings[0].match.name} ({main_family(readings)})."
        element.warn(Concern.UNLIKELY_MATERIAL, message)


def _match(element: Element, part: MaterialPart, is_sole: bool, matcher: Matcher) -> Match:
    if part.is_cavity:
        return Match("(cavity)", Family.AIR, None, 1.0, "name", "a ventilated layer")
    match = matcher.match(part.name, part.factor_id or (element.factor_id if is_sole else None))
    if match.method in ("mapping", "model id"):
        return match if part.name else replace(match, name=label(element))
    is_blank = not part.name or Trait.PLACEHOLDER in match.traits
    name = part.name
    if is_blank:
        name = f"({part.name or 'no material'}) {element.ifc_class}: {label(element)}"
        if mapped := matcher.mapped(name):
            return mapped
        if former := element.former_type:
            name = f"({part.name or 'no material'}) {element.ifc_class}: {former}"
            if mapped := matcher.mapped(name):
                return mapped
    if element.kind is Kind.REINFORCEMENT and match.family in (None, Family.STEEL):
        bars = matcher.match("rebar")
        return matcher.adjusted(replace(bars, name=name, method="class", reason="it is a bar"))
    if match.family is not None or match.traits & EXCLUDING:
        return replace(match, name=name)
    if element.ifc_class == "IfcMechanicalFastener":
        reason = "bolts and screws are taken as steel"
        return matcher.adjusted(_weaker(matcher.match("steel"), name, "class", reason))
    if part.hint and (hinted := matcher.match(part.hint)).family:
        reason = f"its category, {part.hint}: {hinted.reason}"
        return matcher.adjusted(_weaker(hinted, name, "category", reason))
    if is_blank and is_sole:
        for text in (
            element.former_type or element.type_name,
            _INSTANCE_NUMBER.sub("", element.name),
        ):
            if (named := matcher.match(text)).family not in (None, Family.AIR):
                reason = f"the element's name: {named.reason}"
                return matcher.adjusted(_weaker(named, name, "element name", reason))
    return matcher.adjusted(replace(match, name=name))


def _weaker(match: Match, name: str, method: str, reason: str) -> Match:
    confidence = min(match.confidence, _NAME_CONFIDENCE)
    return replace(match, name=name, confidence=confidence, method=method, reason=reason, choice="")
