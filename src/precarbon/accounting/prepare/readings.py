"""A material as matched in one element, and the name under which the mapping knows it."""

import re
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Protocol

from precarbon.model.building import Element, MaterialPart
from precarbon.model.factors import WEAK_CONFIDENCE, Family, Match, Trait, Use
from precarbon.model.hints import Hint

METALS = (Family.STEEL, Family.ALUMINIUM, Family.OTHER_METAL)
CONCRETES = (Family.CONCRETE, Family.AERATED_CONCRETE)
MASSIVE = (*CONCRETES, Family.MASONRY, Family.STONE)
STRUCTURAL = (*MASSIVE, Family.TIMBER, Family.STEEL)
_NO_TRAITS = frozenset[Trait]()
_INSTANCE_NUMBER = re.compile(r"(:\d+|\s*\[\d+\]|\s*#\d+)+$")
_share = attrgetter("part.share")


class Matcher(Protocol):
    def match(self, name: str, factor_id: str | None = None) -> Match: ...
    def mapped(self, name: str) -> Match | None: ...
    def as_mapped(self, name: str, factor: str) -> Match: ...
    def adjusted(self, match: Match) -> Match: ...
    def names_a_dataset(self, name: str) -> bool: ...
    def traits(self, text: str) -> frozenset[Trait]: ...
    def hints(self, text: str) -> frozenset[Hint]: ...
    def uses(self, text: str) -> frozenset[Use]: ...
    def names_only_a_use(self, text: str) -> bool: ...
    def strength_mpa(self, name: str) -> int | None: ...
    def unused_names(self) -> list[str]: ...


@dataclass(frozen=True, slots=True)
class MatchedMaterial:
    part: MaterialPart
    match: Match


Readings = dict[int, list[MatchedMaterial]]  # by the element's key


def label(element: Element) -> str:
    """What the elements of one type have in common."""
    return element.type_name or _INSTANCE_NUMBER.sub("", element.name) or element.ifc_class


def own_names(element: Element) -> tuple[str, str]:
    """Its type's name, and its own without the number that exporters add."""
    return element.former_type or element.type_name, _INSTANCE_NUMBER.sub("", element.name)


def row_name(element: Element, part: MaterialPart, type_label: str = "") -> str:
    """The mapping's name for a material that means something else in each type."""
    type_label = type_label or element.former_type or label(element)
    return f"({part.name or 'no material'}) {element.ifc_class}: {type_label}"


def mapped_in_type(element: Element, part: MaterialPart, matcher: Matcher) -> Match | None:
    """The user's choice for this material in this type, under its present name or its former."""
    present = matcher.mapped(row_name(element, part, label(element)))
    return present or (matcher.mapped(row_name(element, part)) if element.former_type else None)


def is_blank(part: MaterialPart, matcher: Matcher) -> bool:
    """No material was chosen: there is none, or the authoring tool's default."""
    return not part.name or Trait.PLACEHOLDER in matcher.match(part.name).traits


def weaker(match: Match, name: str, method: str, reason: str) -> Match:
    confidence = min(match.confidence, WEAK_CONFIDENCE)
    return replace(match, name=name, confidence=confidence, method=method, reason=reason, choice="")


def name_traits(element: Element, matcher: Matcher) -> frozenset[Trait]:
    traits = _NO_TRAITS
    for text in (element.name, element.type_name, element.object_type, element.build_up):
        if text and (found := matcher.traits(text)):
            traits = traits | found if traits else found
    return traits


def name_uses(element: Element, matcher: Matcher) -> frozenset[Use]:
    return frozenset().union(*map(matcher.uses, own_names(element)))


def layer_uses(part: MaterialPart, matcher: Matcher) -> frozenset[Use]:
    """Empty for a name such as "White paint finish", whose words are about the paint."""
    return matcher.uses(part.name) if matcher.names_only_a_use(part.name) else frozenset()


def main_family(readings: list[MatchedMaterial]) -> Family | None:
    if len(readings) < 2:
        return readings[0].match.family if readings else None
    return max(readings, key=_share).match.family


def mean_thickness_m(element: Element, part: MaterialPart) -> float | None:
    if part.thickness_m is not None or not (
        element.shape and element.shape.surface_m2 and element.volume_m3
    ):
        return part.thickness_m
    return 2 * element.volume_m3 / element.shape.surface_m2 * part.share


def core_of(readings: list[MatchedMaterial]) -> MatchedMaterial | None:
    """The thickest layer that is neither insulation nor air."""
    solid = (each for each in readings if each.match.family not in (Family.INSULATION, Family.AIR))
    return max(solid, key=_share, default=None)
