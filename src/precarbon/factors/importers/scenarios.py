"""A dataset's modules and scenarios, arranged so that nothing is lost and nothing added twice."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping

from precarbon.model.factors import ValueKey

_MAKING = ("A1", "A2", "A3")


def with_a1_to_a3(values: Mapping[ValueKey, float]) -> dict[ValueKey, float]:
    """A1, A2 and A3 become their sum, unless that is given too. Nothing is counted twice."""
    joined = dict(values)
    for key in values:
        parts = [key._replace(module=module) for module in _MAKING]
        whole = key._replace(module="A1-A3")
        if key.module in _MAKING and (whole in values or all(part in values for part in parts)):
            joined.setdefault(whole, sum(values.get(part, 0.0) for part in parts))
            del joined[key]
    return joined


def with_whole_scenarios(
    values: Mapping[ValueKey, float], defaults: Collection[str], groups: Mapping[str, str]
) -> tuple[dict[ValueKey, float], str]:
    """The values, each scenario filled out with the other groups' defaults, and the default.

    A group is a set of alternatives, such as those for transport. Where the publisher states none,
    the scenarios for the end of life are one group and the rest another. A group with no default
    takes the scenario that declares most.
    """
    counts = Counter(key.scenario for key in values if key.scenario)
    ending = {key.scenario for key in values if key.module[:1] in ("C", "D")}
    members = defaultdict(list)
    for scenario in counts:
        members[groups.get(scenario) or scenario in ending].append(scenario)
    whole, chosen = dict(values), []
    for alternatives in members.values():
        default = max(alternatives, key=lambda name: (name in defaults, counts[name]))
        chosen.append(default)
        others = [name for name in counts if name not in alternatives]
        for key, value in values.items():
            for other in others if key.scenario == default else ():
                whole.setdefault(key._replace(scenario=other), value)
    return whole, max(chosen, key=ending.__contains__, default="")
