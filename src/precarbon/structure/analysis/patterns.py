"""Combines the effects of load cases, with the imposed load in its worst pattern."""

from typing import NamedTuple

import numpy as np

from precarbon.compiling import compiled
from precarbon.model.shape import Floats, Indices
from precarbon.structure.model.load_cases import (
    PATTERNS,
    Action,
    CombinationArray,
    LoadCaseArray,
)

_LEAST, _MOST, _WHOLE = range(3)
_ACTIONS, _BATCH = len(Action), 128


class Range(NamedTuple):
    least: Floats
    most: Floats

    def size(self) -> Floats:
        return np.maximum(self.most, -self.least)

    def extreme(self) -> Floats:
        """The larger of the two, with its sign."""
        return np.where(self.most >= -self.least, self.most, self.least)


def combined(
    effects: Floats, cases: LoadCaseArray, combinations: CombinationArray, groups: Indices
) -> Range:
    """From effects as [case, effect] to their ranges as [group, effect].

    `groups` gives each combination's group. A case that may be absent counts only where it does
    harm, in whichever pattern does the most.
    """
    found = np.empty((2, groups.max() + 1, effects.shape[1]))
    _combine(np.ascontiguousarray(effects), cases, combinations, groups, found)
    return Range(*found)


@compiled
def _by_action(effects: Floats, start: int, cases: LoadCaseArray, sums: Floats) -> None:
    """Fills `sums`, [pattern, action, least or most or whole, effect], for one batch."""
    sums.fill(0.0)
    for case in range(len(cases)):
        own, is_optional = (
            sums[cases[case]["pattern"], cases[case]["action"]],
            cases[case]["may_be_absent"],
        )
        least, most, whole = own[_LEAST], own[_MOST], own[_WHOLE]
        batch = effects[case, start : start + _BATCH]
        for k in range(len(batch)):
            least[k] += min(batch[k], 0.0) if is_optional else batch[k]
            most[k] += max(batch[k], 0.0) if is_optional else batch[k]
            whole[k] += batch[k]
    for case in range(len(cases)):
        if cases[case]["pattern"] and not cases[case]["strip"]:
            first, own = (
                sums[0, cases[case]["action"]],
                sums[cases[case]["pattern"], cases[case]["action"]],
            )
            for k in range(_BATCH):
                first[_LEAST, k] = min(first[_LEAST, k], own[_LEAST, k])
                first[_MOST, k] = max(first[_MOST, k], own[_MOST, k])


@compiled
def _combine(
    effects: Floats, cases: LoadCaseArray, combinations: CombinationArray, groups: Indices,
    found: Floats,
) -> None:  # fmt: skip
    """In batches that stay in the processor's cache."""
    found[_LEAST].fill(np.inf)
    found[_MOST].fill(-np.inf)
    sums, total = np.empty((PATTERNS, _ACTIONS, 3, _BATCH)), np.empty(_BATCH)
    for start in range(0, effects.shape[1], _BATCH):
        _by_action(effects, start, cases, sums)
        for number in range(len(combinations)):
            for side in (_LEAST, _MOST):
                total.fill(0.0)
                part = side if combinations[number]["is_patterned"] else _WHOLE
                for action in range(_ACTIONS):
                    factor = combinations[number]["factors"][action]
                    for k in range(_BATCH if factor else 0):
                        total[k] += factor * sums[0, action, part, k]
                worst = found[side, groups[number], start : start + _BATCH]
                for k in range(len(worst)):
                    worst[k] = max(worst[k], total[k]) if side == _MOST else min(worst[k], total[k])
