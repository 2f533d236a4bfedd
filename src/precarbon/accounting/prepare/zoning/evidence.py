"""What one object says about how it is built."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum

from precarbon.accounting.prepare.elements import PreparedBuilding
from precarbon.accounting.prepare.materials import CONCRETES
from precarbon.model.building import Element, Kind, PropertySet
from precarbon.model.factors import Trait
from precarbon.model.property_names import (
    CONSTRUCTION_PROPERTIES,
    LEVEL_PROPERTIES,
    PRECAST_PROPERTIES,
)
from precarbon.model.zones import Construction, Level
from precarbon.settings.base import word_key

_FLAG_WORDS = dict.fromkeys(("true", "yes", "1", "ja", "是"), True) | dict.fromkeys(
    ("false", "no", "0", "nein", "nee", "否"), False
)
_LEVELS = {word_key(level): level for level in Level} | {"pod": Level.VOLUMETRIC}
_PLACES = {"FACTORY": Construction.PREFABRICATED}  # "SITE" says nothing of its parts
_THICKEST_TOPPING_M = 0.14
_PREFABRICATED_TRAITS = {Trait.PRECAST, Trait.HOLLOW_CORE, Trait.COMPOSITE}


class Rank(IntEnum):
    RULE = 0
    PROPERTY = 1
    ASSEMBLY = 2
    GROUP = 3
    SPACE = 4
    NAME = 5
    ASSUMED = 6


@dataclass(frozen=True, slots=True)
class Verdict:
    rank: Rank
    construction: Construction
    reason: str
    level: Level | None = None


def own_verdict(element: Element, prepared: PreparedBuilding) -> Verdict | None:
    """Without regard to the assemblies, groups and spaces that hold the element."""
    for number, rule in prepared.rules_of[element.key]:
        if rule.construction or rule.level:
            stated = rule.construction or Construction.PREFABRICATED
            return Verdict(Rank.RULE, stated, f"your zone rule {number}", rule.level)
    if verdict := by_properties(element.property_sets, prepared):
        return verdict
    if element.assembly_place in _PLACES:
        return Verdict(Rank.ASSEMBLY, Construction.PREFABRICATED, "assembled in the factory")
    traits = prepared.traits(element)
    is_assembly = element.kind is Kind.ASSEMBLY
    if _is_poured_on_precast(element, traits, prepared):
        return Verdict(Rank.NAME, Construction.IN_SITU, "named as the part poured on a precast one")
    if construction := construction_of(traits):
        rank = Rank.ASSEMBLY if is_assembly else Rank.NAME
        return Verdict(rank, construction, f"the name {element.name or element.type_name!r}")
    if element.predefined_type == "REINFORCEMENT_UNIT" and any(
        prepared.holds(part, *CONCRETES) for part in prepared.leaves(element)
    ):
        return Verdict(Rank.ASSUMED, Construction.PREFABRICATED, "a cast unit of no stated type")
    if element.assembly_place == "ASSUMED":
        return Verdict(Rank.ASSUMED, Construction.PREFABRICATED, "it is an assembly")
    return _by_materials(element, prepared)


def by_properties(sets: Iterable[PropertySet], prepared: PreparedBuilding) -> Verdict | None:
    implied = None
    for each in sets:
        values = each.values
        stated = next((str(values[name]) for name in LEVEL_PROPERTIES if name in values), "")
        level = _LEVELS.get(word_key(stated))
        for name in CONSTRUCTION_PROPERTIES:
            if name in values and (
                said := construction_of(prepared.matcher.traits(str(values[name])))
            ):
                return Verdict(Rank.PROPERTY, said, f"{each.name}: {name} = {values[name]}", level)
        for name in PRECAST_PROPERTIES:
            if name in values and (flag := _FLAG_WORDS.get(str(values[name]).lower())) is not None:
                said = Construction.PREFABRICATED if flag else Construction.IN_SITU
                return Verdict(Rank.PROPERTY, said, f"{each.name}: {name} = {values[name]}", level)
        if level or each.name.startswith("Pset_Precast"):
            reason = f"it has {each.name}"
            implied = implied or Verdict(Rank.PROPERTY, Construction.PREFABRICATED, reason, level)
    return implied


def construction_of(traits: frozenset[Trait]) -> Construction | None:
    """A name with both, such as "plank with in-situ topping", is a composite piece."""
    if traits & _PREFABRICATED_TRAITS:
        return Construction.PREFABRICATED
    return Construction.IN_SITU if Trait.IN_SITU in traits else None


def level_of(traits: frozenset[Trait]) -> Level | None:
    if Trait.POD in traits:
        return Level.VOLUMETRIC
    return Level.MODULE if Trait.MODULE in traits else None


def _is_poured_on_precast(
    element: Element, traits: frozenset[Trait], prepared: PreparedBuilding
) -> bool:
    """The pour is often named after the floor system, as in "topping on hollow core"."""
    readings = prepared.readings[element.key]
    if len(readings) != 1 or not traits & _PREFABRICATED_TRAITS:
        return False
    is_thin = element.shape is not None and element.shape.box_size_m[2] < _THICKEST_TOPPING_M
    is_poured = construction_of(readings[0].match.traits) is Construction.IN_SITU
    return (Trait.IN_SITU in traits and is_poured) or (Trait.TOPPING in traits and is_thin)


def _by_materials(element: Element, prepared: PreparedBuilding) -> Verdict | None:
    if element.kind in (Kind.WINDOW, Kind.DOOR):
        return None
    said = {
        construction_of(each.match.traits): each.match.name
        for each in prepared.readings[element.key]
    }
    for construction in (Construction.PREFABRICATED, Construction.IN_SITU):
        if construction in said:
            return Verdict(Rank.NAME, construction, f"the material {said[construction]!r}")
    return None
