"""Elements that their names put outside the assessment: trees, desks, cookers and voids."""

from precarbon.accounting.prepare.readings import MatchedMaterial, Matcher, name_traits
from precarbon.model.building import Element, Kind
from precarbon.model.factors import EXCLUDING, Family, Trait

_EXCLUSIONS = {
    Trait.VOID: "not a physical element",
    Trait.SCENERY: "scenery",
    Trait.FURNITURE: "furniture",
    Trait.SERVICES: "services",
    Trait.APPLIANCE: "an appliance",
}
_CHOSEN = ("mapping", "model id", "proposal")
_NEVER_LOOSE = (Family.CONCRETE, Family.AERATED_CONCRETE, Family.MASONRY, Family.REBAR)


def exclusion_by_name(element: Element, readings: list[MatchedMaterial], matcher: Matcher) -> str:
    """Only a proxy can be a tree or a desk. Any other class must also lack a real material."""
    if element.bill or any(each.match.method in _CHOSEN for each in readings):
        return ""
    traits = name_traits(element, matcher)
    if traits & EXCLUDING and _only_serves(element, readings, matcher):
        traits -= EXCLUDING
    if readings:
        traits |= frozenset.intersection(*(each.match.traits for each in readings))
    if not traits & EXCLUDING:
        return ""
    if element.kind is not Kind.OTHER or element.parent_id is not None:
        is_named = any(each.match.family and each.part.name for each in readings)
        is_built = is_named or element.is_container or element.kind in (Kind.WINDOW, Kind.DOOR)
        traits &= frozenset() if is_built else {Trait.VOID}
    return next((f"{why}, by its name" for t, why in _EXCLUSIONS.items() if t in traits), "")


def _only_serves(element: Element, readings: list[MatchedMaterial], matcher: Matcher) -> bool:
    """A "boiler stand" of S355 is structure that is named after what it serves."""
    is_structural = bool(readings) and all(
        each.match.method == "name"
        and (each.match.family in _NEVER_LOOSE or Trait.GRADED in each.match.traits)
        for each in readings
    )
    texts = (element.name, element.type_name, element.object_type)
    return is_structural and all(
        Trait.SERVING in traits for traits in map(matcher.traits, texts) if traits & EXCLUDING
    )
