"""Gives every element of a building its Coding."""

from collections import Counter
from collections.abc import Mapping, Sequence, Set
from functools import lru_cache

import numpy as np

from precarbon.accounting.prepare.building_elements.inference import Inference, nearest_part
from precarbon.accounting.prepare.building_elements.kinds import kind_in_model, read_row
from precarbon.accounting.prepare.building_elements.stated import StatedCodes
from precarbon.accounting.prepare.building_elements.survey import Survey
from precarbon.accounting.prepare.building_elements.words import Words
from precarbon.accounting.prepare.lookalikes import Lookalikes
from precarbon.accounting.prepare.readings import Matcher, Readings, main_family
from precarbon.accounting.prepare.spatial import bounds, meeting_pairs
from precarbon.model.building import Building, Element, Kind, lineage
from precarbon.model.classification import OTHER, UNCODED, Coding, Origin, parts, parts_named
from precarbon.settings.rules import ZoneRule

_OF_EXCLUSION = {
    "services": "services",
    "furniture": "furniture",
    "appliance": "furniture",
    "scenery": "external-works",
}
_FOLLOWERS = (Kind.REINFORCEMENT, Kind.FIXING)
_SMALL_PARTS = (*_FOLLOWERS, Kind.PLATE, Kind.MEMBER)
_MOST_PARTS = 10  # a code for more, such as "300", says too little to overrule the inference
_TOUCH_M = 0.05
_WALLS = ("external-wall", "internal-wall")

Rules = Mapping[int, Sequence[tuple[int, ZoneRule]]]


class Coder:
    """`unread` counts the codes that were stated and not understood.

    `disputed` holds the keys of the elements whose classification is not what they seem to be.
    """

    def __init__(
        self, building: Building, readings: Readings, lookalikes: Lookalikes, matcher: Matcher
    ) -> None:
        self._lookalikes = lookalikes
        self._building, self._readings, self._words = building, readings, Words(matcher)
        self._by_id = {element.key: element for element in building.elements}
        self._kinds: dict[int, Kind] = {}
        self.unread: Counter[str] = Counter()
        self.disputed: set[int] = set()

    def infer(self, host_of_bar: Mapping[int, int], external_works: Set[int]) -> None:
        """By class, position, properties and words alone."""
        elements, words = self._building.elements, self._read_kinds()
        standing = [
            element
            for element in elements
            if not (element.exclusion or element.is_container or element.key in external_works)
        ]
        survey = Survey(self._building, standing, self._kinds, self._by_id)
        for element in elements:
            key = element.key
            part = "external-works" if key in external_works else None
            if part := part or _OF_EXCLUSION.get(element.exclusion):
                element.coding = Coding(part, False, Origin.INFERRED, element.exclusion or part)
            else:
                kind, readings = self._kinds[key], self._readings[key]
                element.coding = Inference(element, kind, readings, words[key], survey).coding()
        self._share_within_wholes(standing)
        self._hosts = self._find_hosts(standing, host_of_bar)
        self._follow_hosts(set())

    def apply_statements(self, rules_of: Rules) -> None:
        """The model's classification, then a bill's columns, then the user's rules."""
        codes, stated = StatedCodes(self._by_id), set()
        has_rules = any(rules_of.values())
        elements = self._building.elements
        found = self._lookalikes.map(codes.of, elements, (each.parent_id for each in elements))
        for element, code in zip(elements, found, strict=True):
            before = element.coding
            if element.bill:
                self._apply_row(element)
            elif code:
                self._apply(element, code.parts, Origin.CLASSIFICATION, code.words)
                if element.coding.part != before.part != OTHER:
                    self.disputed.add(element.key)
            if has_rules:
                self._apply_rules(element, rules_of)
            if element.coding is not before:
                stated.add(element.key)
        if stated:
            self._follow_hosts(stated)

    def _read_kinds(self) -> dict[int, frozenset[str]]:
        elements, words = self._building.elements, {}
        wholes = (self._by_id.get(element.parent_id or 0) for element in elements)
        found = self._lookalikes.map(self._read_kind, elements, (w and w.kind for w in wholes))
        for element, own in zip(elements, found, strict=True):
            self._kinds[element.key], words[element.key] = own
        return words

    def _read_kind(self, element: Element) -> tuple[Kind, frozenset[str]]:
        family = main_family(self._readings[element.key])
        if element.bill:
            return read_row(element, element.bill, family, self._words)
        words = self._words.of(f"{element.name}, {element.type_name}")
        return kind_in_model(element, self._by_id.get(element.parent_id or 0), family, words), words

    def _share_within_wholes(self, standing: list[Element]) -> None:
        """A whole is what its largest part is, and layers and panes are what their whole is."""
        largest: dict[int, Element] = {}
        for element in standing:
            if element.parent_id is None or element.coding.part == OTHER:
                continue
            for holder in lineage(element, self._by_id):
                if holder.is_container:
                    best = largest.setdefault(holder.key, element)
                    if self._weight(element) > self._weight(best):
                        largest[holder.key] = element
        for key, main in largest.items():
            self._by_id[key].coding = main.coding
        for element in (each for each in standing if each.parent_id is not None):
            whole = self._by_id.get(element.parent_id or 0)
            is_layer = element.ifc_class == "IfcBuildingElementPart"
            is_pane = self._kinds[element.key] is Kind.CURTAIN_WALL
            if whole and whole.coding.part != OTHER and (is_layer or is_pane):
                element.coding = whole.coding

    def _weight(self, element: Element) -> tuple[bool, float]:
        return self._kinds[element.key] not in _SMALL_PARTS, element.volume_m3 or 0.0

    def _find_hosts(
        self, standing: list[Element], host_of_bar: Mapping[int, int]
    ) -> dict[int, int]:
        """What holds each bar, fixing or small part: its concrete, its whole, or a neighbour."""
        hosts, loose = {}, []
        for element in standing:
            is_small = self._kinds[element.key] in _SMALL_PARTS
            is_coded = element.coding.part != OTHER
            whole = self._by_id.get(element.parent_id or 0)
            if element.key in host_of_bar:
                hosts[element.key] = host_of_bar[element.key]
            elif whole and whole.coding.part != OTHER and (is_small or not is_coded):
                if element.coding.origin is not Origin.WORDS:
                    hosts[element.key] = whole.key
            elif not is_coded and element.shape and (is_small or element.coding.is_load_bearing):
                loose.append(element)
        return hosts | _touched(loose, [e for e in standing if e.coding.is_load_bearing])

    def _follow_hosts(self, stated: set[int]) -> None:
        for key, host_key in self._hosts.items():
            if key not in stated:
                self._by_id[key].coding = _following(self._by_id[host_key].coding)

    def _apply(
        self, element: Element, candidates: tuple[str, ...], origin: Origin, reason: str
    ) -> None:
        inferred = element.coding
        is_vague = len(candidates) > _MOST_PARTS and origin is Origin.CLASSIFICATION
        if not candidates:
            self.unread[reason] += not (element.exclusion or element.is_container)
        elif not is_vague:
            element.coding = _stated(candidates, inferred, self._kinds[element.key], origin, reason)

    def _apply_row(self, element: Element) -> None:
        assert element.bill
        code, bears = element.bill.building_element, element.bill.load_bearing
        if isinstance(bears, str):
            self.unread[bears[:40]] += 1
            bears = None
        if bears is not None:
            element.coding = _with_bearing(element.coding, bears, "the bill")
        if code:
            self._apply(element, parts_named(code), Origin.USER, code[:40])
            if bears is not None:
                element.coding = _keeping_code(element.coding, parts_named(code), bears)

    def _apply_rules(self, element: Element, rules_of: Rules) -> None:
        rules = [pair for each in lineage(element, self._by_id) for pair in rules_of[each.key]]
        bearing = next(((n, r.load_bearing) for n, r in rules if r.load_bearing is not None), None)
        if bearing:
            element.coding = _with_bearing(element.coding, bearing[1], f"zone rule {bearing[0]}")
        if code := next(((n, r.building_element) for n, r in rules if r.building_element), None):
            self._apply(element, parts_named(code[1]), Origin.USER, f"zone rule {code[0]}")
            if bearing:
                element.coding = _keeping_code(element.coding, parts_named(code[1]), bearing[1])


@lru_cache(maxsize=4096)
def _stated(
    candidates: tuple[str, ...], inferred: Coding, kind: Kind, origin: Origin, reason: str
) -> Coding:
    part = nearest_part(candidates, inferred, kind)
    bears = inferred.is_load_bearing if part == OTHER else parts()[part].bears
    return Coding(part, bears, origin, reason)


def _with_bearing(coding: Coding, bears: bool, source: str) -> Coding:
    group, _, sort = coding.part.partition(".")
    part = coding.part
    if group in _WALLS and (bears or sort == "bearing"):
        part = f"{group}.{'bearing' if bears else 'non-bearing'}"
    reason = f"{coding.reason}; {source} says that it bears{'' if bears else ' no'} load"
    return Coding(part, bears, coding.origin, reason)


def _keeping_code(coding: Coding, candidates: tuple[str, ...], bears: bool) -> Coding:
    """A code for external walls leaves open whether they bear load, but DIN 276's 332 does not."""
    part = _with_bearing(coding, bears, "").part
    return coding._replace(part=part if part in candidates else coding.part, is_load_bearing=bears)


@lru_cache(maxsize=4096)
def _following(host: Coding) -> Coding:
    return host if host is UNCODED else host._replace(reason=f"as what holds it: {host.reason}")


def _touched(loose: list[Element], hosts: list[Element]) -> dict[int, int]:
    """For each loose element, the host whose box it shares most with."""
    shaped = (
        [(e.key, e.shape) for e in hosts if e.shape and e.coding.part != OTHER] if loose else []
    )
    if not shaped:
        return {}
    lows, highs = bounds([element.shape for element in loose if element.shape])
    lows, highs = lows - _TOUCH_M, highs + _TOUCH_M
    host_lows, host_highs = bounds([shape for _, shape in shaped])
    one, other = meeting_pairs(lows, highs, host_lows, host_highs)
    shared_m = np.minimum(highs[one], host_highs[other]) - np.maximum(lows[one], host_lows[other])
    order = np.argsort(shared_m.prod(axis=1), kind="stable")
    pairs = zip(one[order].tolist(), other[order].tolist(), strict=True)
    return {loose[a].key: shaped[b][0] for a, b in pairs}
