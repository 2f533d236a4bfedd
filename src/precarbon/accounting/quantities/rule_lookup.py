"""Which rule sets each parameter for one material of one element, and which were relied on."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from precarbon.accounting.prepare.patterns import fits
from precarbon.model.building import Element
from precarbon.model.classification import parts_named
from precarbon.model.factors import Family
from precarbon.model.lifecycle import Assumption, Process
from precarbon.model.notices import Concern, Notice
from precarbon.model.zones import Construction, Level, Zone
from precarbon.settings import default_rules
from precarbon.settings.rules import Leg, Practice, Rule

_SELECTORS = (
    "construction", "family", "kind", "level", "name", "material", "storey", "piece", "flat_type",
    "building_element",
)  # fmt: skip


class _Subject(NamedTuple):
    construction: object
    family: object
    kind: object
    names: tuple[str, ...] = ()
    material: str = ""
    level: object = None
    storey: str = ""
    piece: str = ""
    flat_type: str = ""
    part: str = ""


@dataclass(slots=True, eq=False)
class Case:
    """The parameters for all materials that the same rules pick."""

    practice: Practice
    rule_of: dict[str, int]
    cited: set[str] = field(default_factory=set)
    overridden: frozenset[str] = frozenset()  # by a bill's row
    replaced: frozenset[Process] = frozenset()  # by an allowance for the whole building

    def cite(self, *parameters: str) -> Practice:
        """The parameters, with a note that these of them went into a figure."""
        self.cited.update(parameters)
        return self.practice


class Practices:
    def __init__(self, rules: tuple[Rule, ...], of_preset: tuple[Rule, ...] = ()) -> None:
        self._of_preset, self._defaults = of_preset, len(default_rules()) + len(of_preset)
        rules = (*of_preset, *rules)
        self._rules = (*default_rules(), *rules)
        # Names that no rule looks at are left out of the cache key.
        self._asks = {key for key in _SELECTORS if any(getattr(rule, key) for rule in rules)}
        self._by_subject: dict[tuple[_Subject, object], Case] = {}
        self._by_rules: dict[tuple[tuple[int, ...], object], Case] = {}

    def case(
        self,
        element: Element,
        zone: Zone,
        storey: str,
        material: str,
        family: Family | None,
        construction: Construction,
    ) -> Case:
        names = element.names if "name" in self._asks else ()
        material = material if "material" in self._asks else ""
        place = self.place(element, zone, storey)
        subject = _Subject(construction, family, element.kind, names, material, *place)
        return self._case(subject, element.bill.overrides if element.bill else ())

    def place(self, element: Element, zone: Zone, storey: str) -> tuple[Level, str, str, str, str]:
        """All that the rules ask about where an element is and what it is a part of."""
        asks = self._asks
        return (
            zone.level,
            storey if "storey" in asks else "",
            zone.piece_name if "piece" in asks else "",
            zone.flat.type_name if zone.flat and "flat_type" in asks else "",
            element.coding.part if "building_element" in asks else "",
        )

    def general(self) -> Case:
        """For what belongs to the whole building: only rules that pick everything."""
        return self._case(_Subject(None, None, None), ())

    def is_default(self, case: Case, parameter: str) -> bool:
        return case.rule_of.get(parameter, self._defaults) < self._defaults

    def is_users(self, case: Case, parameter: str) -> bool:
        return parameter in case.overridden or case.rule_of.get(parameter, -1) >= self._defaults

    def departures(self) -> list[str]:
        """The preset's parameters for which a figure of the user's was used."""
        fixed = dict.fromkeys(name for rule in self._of_preset for name in rule.parameters)
        cases = self._by_rules.values()
        return [n for n in fixed if any(n in c.cited and self.is_users(c, n) for c in cases)]

    def replace(self, processes: frozenset[Process]) -> None:
        """No material has steps of its own in these, since an allowance stands for them."""
        for case in self._by_rules.values():
            case.replaced = processes

    def assumptions(self) -> list[Assumption]:
        cited = {
            (case.rule_of[name], name)
            for case in self._by_rules.values()
            for name in case.cited
            if name in case.rule_of
        }
        order = list(Practice.model_fields)
        return [
            Assumption(
                topic=Practice.model_fields[name].description or name,
                value=f"{name} = {_shown(getattr(self._rules[index], name))}",
                applies_to=_described(self._rules[index]),
                source=self._rules[index].source or "Your settings",
                is_default=index < self._defaults,
            )
            for index, name in sorted(cited, key=lambda pair: (order.index(pair[1]), pair[0]))
        ]

    def notices(self) -> list[Notice]:
        used = {index for indices, _ in self._by_rules for index in indices}
        return [
            Notice(Concern.UNUSED_SETTING, f"Rule {number} ({_described(rule)}) matches nothing.")
            for number, rule in enumerate(self._rules[self._defaults :], 1)
            if self._defaults + number - 1 not in used
        ]

    def _case(self, subject: _Subject, overrides: tuple[tuple[str, object], ...]) -> Case:
        if (subject, overrides) not in self._by_subject:
            indices = tuple(k for k, rule in enumerate(self._rules) if _picks(rule, subject))
            if (indices, overrides) not in self._by_rules:
                rule_of = {name: k for k in indices for name in self._rules[k].parameters}
                values = {name: getattr(self._rules[k], name) for name, k in rule_of.items()}
                for name, value in overrides:
                    values[name] = value
                    rule_of.pop(name, None)
                case = Case(Practice(**values), rule_of, overridden=frozenset(dict(overrides)))
                self._by_rules[indices, overrides] = case
            self._by_subject[subject, overrides] = self._by_rules[indices, overrides]
        return self._by_subject[subject, overrides]


def _picks(rule: Rule, subject: _Subject) -> bool:
    return (
        rule.construction in (None, subject.construction)
        and (not rule.family or subject.family in rule.family)
        and (not rule.kind or subject.kind in rule.kind)
        and (not rule.level or subject.level in rule.level)
        and fits(rule.name, *subject.names)
        and fits(rule.material, subject.material)
        and fits(rule.storey, subject.storey)
        and fits(rule.piece, subject.piece)
        and fits(rule.flat_type, subject.flat_type)
        and (
            not rule.building_element
            or any(subject.part in parts_named(code) for code in rule.building_element)
        )
    )


def _described(rule: Rule) -> str:
    chosen = (getattr(rule, key) for key in _SELECTORS)
    words = [each if isinstance(each, str) else ", ".join(each) for each in chosen if each]
    return "; ".join(words) or "everything else"


def describe_leg(leg: Leg) -> str:
    load = f" × {leg.load_factor:g}" if leg.load_factor != 1 else ""
    return f"{leg.km:g} km by {leg.by}{load}"


def _shown(value: Any) -> str:
    if isinstance(value, tuple):
        return ", then ".join(map(describe_leg, value)) or "none"
    return f"{value:g}" if isinstance(value, float) else str(value)
