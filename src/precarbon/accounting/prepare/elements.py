"""A Building made ready for accounting: materials read, strangers left out, bars placed."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from precarbon.accounting.prepare.building_elements import Coder
from precarbon.accounting.prepare.classify import correct_kind, name_filling
from precarbon.accounting.prepare.duplicates import flag_shared_ids
from precarbon.accounting.prepare.external_works import EXTERNAL_WORKS, find_external_works
from precarbon.accounting.prepare.lookalikes import Lookalikes
from precarbon.accounting.prepare.materials import (
    CONCRETES,
    Matcher,
    exclusion_by_name,
    main_family,
    match_materials,
    name_traits,
)
from precarbon.accounting.prepare.overlaps import find_overlaps
from precarbon.accounting.prepare.patterns import fits
from precarbon.accounting.prepare.phases import leave_out_the_unbuilt
from precarbon.accounting.prepare.reinforcement import place_bars
from precarbon.model.building import Building, Element, Group, Kind, lineage
from precarbon.model.factors import Family, Trait
from precarbon.settings import Settings
from precarbon.settings.rules import ZoneRule, ZoneSelection


class PreparedBuilding:
    """Works on copies of the elements, so that one Building serves many assessments."""

    def __init__(self, building: Building, matcher: Matcher, settings: Settings) -> None:
        elements = [element.copy() for element in building.elements]
        self.building = replace(building, elements=elements, notices=list(building.notices))
        self.matcher = matcher
        self.by_id = {element.key: element for element in elements}
        self.storey_names = {storey.key: storey.name for storey in building.storeys}
        self.parts_of: dict[int | None, list[Element]] = defaultdict(list)
        self.groups_of: dict[int, list[Group]] = defaultdict(list)
        self.lookalikes = alike = Lookalikes(elements)
        self.readings = match_materials(self.building, alike, matcher, settings.accept_proposals)
        # A whole or a proposal may have given some of them another material.
        alike.tell_apart([id(self.readings[element.key]) for element in elements])
        for group in building.groups:
            for member_id in group.member_ids:
                self.groups_of[member_id].append(group)
        for element, kind in zip(elements, alike.map(self._corrected_kind, elements), strict=True):
            self.parts_of[element.parent_id].append(element)
            element.kind = kind
        # For each element, the user's rules that pick it, with their numbers; the last first.
        numbered = list(enumerate(settings.zones, 1))[::-1]
        self.rules_of: dict[int, Sequence[tuple[int, ZoneRule]]] = dict.fromkeys(self.by_id, ())
        if numbered:
            for element in elements:
                self.rules_of[element.key] = [p for p in numbered if self.picks(p[1], element)]
            alike.tell_apart([tuple(n for n, _ in self.rules_of[e.key]) for e in elements])
        self._exclude()
        flag_shared_ids([element for element in elements if not element.bill])
        self.building.notices += leave_out_the_unbuilt(
            self.by_id, alike, matcher, settings.existing == "count"
        )
        self.counted = [e for e in elements if not e.exclusion and not e.is_container]
        outside = self._find_external_works()
        self.external_works = outside if settings.external_works == "apart" else []
        for element in self.external_works:
            element.exclusion = EXTERNAL_WORKS
        self.counted = [element for element in self.counted if not element.exclusion]
        drawn = [element for element in self.counted if not element.bill]
        self.overlaps = find_overlaps(self.building, drawn, self.readings, alike, settings)
        set_aside = {key for key, overlap in self.overlaps.items() if overlap.is_set_aside}
        standing = [element for element in self.counted if element.key not in set_aside]
        bars = alike.filter(lambda each: self.is_bar(each) and not each.bill, standing)
        concrete = alike.filter(lambda each: self.holds(each, Family.CONCRETE), standing)
        self.reinforcement = place_bars(bars, concrete, self.by_id)
        self.coder = Coder(self.building, self.readings, alike, matcher)
        self.coder.infer(self.reinforcement.host_of, {element.key for element in outside})
        self.coder.apply_statements(self.rules_of)

    def is_set_aside(self, element: Element) -> bool:
        """Whether it is a copy, or a thing that another model has in more detail."""
        return element.key in self.overlaps and self.overlaps[element.key].is_set_aside

    def storey_name(self, element: Element) -> str:
        return self.storey_names.get(element.storey_id or 0, "")

    def traits(self, element: Element) -> frozenset[Trait]:
        return name_traits(element, self.matcher)

    def holds(self, element: Element, *families: Family) -> bool:
        if element.kind in (Kind.WINDOW, Kind.DOOR):  # their material lists name every hatch
            return False
        return any(each.match.family in families for each in self.readings[element.key])

    def is_bar(self, element: Element) -> bool:
        family = main_family(self.readings[element.key])
        return element.kind is Kind.REINFORCEMENT or family is Family.REBAR

    def leaves(self, element: Element) -> list[Element]:
        """The element and all its parts, less containers and what is excluded."""
        found = [element]
        for each in found:  # grows as it goes
            found += self.parts_of.get(each.key, ())
        return [each for each in found if not each.is_container and not each.exclusion]

    def groups(self, key: int) -> list[Group]:
        """The groups that hold an object, directly or through other groups; the nearest first."""
        if key not in self.groups_of:
            return []
        found = list(self.groups_of[key])
        seen = {group.key for group in found}
        for group in found:  # grows as it goes
            outer = [g for g in self.groups_of.get(group.key, ()) if g.key not in seen]
            seen.update(each.key for each in outer)
            found += outer
        return found

    def picks(self, rule: ZoneSelection, element: Element) -> bool:
        matches = [reading.match for reading in self.readings[element.key]]
        return (
            (not rule.kind or element.kind in rule.kind)
            and (not rule.global_id or element.global_id in rule.global_id)
            and (not rule.family or any(match.family in rule.family for match in matches))
            and fits(rule.name, *element.names)
            and fits(
                rule.ifc_class, element.ifc_class, element.ifc_class.removesuffix("StandardCase")
            )
            and fits(rule.storey, self.storey_name(element))
            and fits(rule.material, *(match.name for match in matches))
            and fits(rule.group, *(group.name for group in self.groups(element.key)))
            and (not rule.has_property or fits(rule.has_property, *_property_texts(element)))
        )

    def _corrected_kind(self, element: Element) -> Kind:
        if main_family(self.readings[element.key]) in CONCRETES:
            correct_kind(element)
        if element.bill and not any(
            part.factor_id or self.matcher.names_a_dataset(part.name) for part in element.materials
        ):
            name_filling(element, self.traits(element))
        return element.kind

    def _find_external_works(self) -> list[Element]:
        """A zone rule with `exclude = false` keeps an element in the building."""
        found = find_external_works(self.counted, self.building, self.lookalikes, self.matcher)
        return [
            element
            for element in found
            if all(rule.exclude is None for _, rule in self.rules_of[element.key])
        ]

    def _exclude(self) -> None:
        elements, alike = self.building.elements, self.lookalikes
        named = alike.map(
            lambda each: exclusion_by_name(each, self.readings[each.key], self.matcher), elements
        )
        by_name = dict(zip([each.key for each in elements], named, strict=True))
        reasons = alike.map(
            lambda each: self._exclusion(each, by_name), elements, (e.parent_id for e in elements)
        )
        for element, reason in zip(elements, reasons, strict=True):
            element.exclusion = reason

    def _exclusion(self, element: Element, by_name: dict[int, str]) -> str:
        if element.exclusion:
            return element.exclusion
        ids = [each.key for each in lineage(element, self.by_id)]
        for key in ids:
            for number, rule in self.rules_of[key]:
                if rule.exclude is not None:
                    return f"your zone rule {number}" if rule.exclude else ""
        matches = [reading.match for reading in self.readings[element.key]]
        if matches and all(match.excluded for match in matches):
            return "your mapping"
        if element.bill and element.materials and element.materials[0].factor_id:
            return ""
        if element.bill and element.bill.work and not (matches[0].choice or matches[0].factor):
            return element.bill.work
        if matches and all(match.family is Family.AIR for match in matches):
            return "air"
        return next(filter(None, map(by_name.get, ids)), "")


def _property_texts(element: Element) -> list[str]:
    pairs = [pair for each in element.property_sets for pair in each.values.items()]
    return [name for name, _ in pairs] + [f"{name}={value}" for name, value in pairs]
