"""Load cases and their combinations, as tables.

A case is one arrangement of one action. The imposed load is split into strips of bays, once along
x and once along y. Any pattern of full and empty strips is then a sum of cases, so an envelope
needs no further analysis.
"""

from collections.abc import Mapping
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from precarbon.model.shape import Floats

LoadCaseArray = NDArray[np.void]
CombinationArray = NDArray[np.void]


class Action(IntEnum):
    DEAD = 0
    LIVE = 1
    SNOW = 2
    WIND_X = 3
    WIND_Y = 4
    QUAKE_X = 5
    QUAKE_Y = 6


class Situation(IntEnum):
    PERSISTENT = 0
    SEISMIC = 1
    LASTING = 2  # quasi-permanent, for cracks and deflection


GRAVITY = (Action.DEAD, Action.LIVE, Action.SNOW)
WIND = (Action.WIND_X, Action.WIND_Y)
QUAKE = (Action.QUAKE_X, Action.QUAKE_Y)
# Every fourth strip shares a case. Strips that far apart hardly feel each other.
STRIPS = 4
PATTERNS = 2  # strips along x, and along y

LOAD_CASE = np.dtype([
    ("action", "i8"),
    ("pattern", "i8"),  # the cases of one pattern add up to the whole action
    ("strip", "i8"),
    ("axis", "i8"),  # along which it pushes, or -1 for gravity
    ("may_be_absent", "?"),
])  # fmt: skip
COMBINATION = np.dtype([("factors", "f8", len(Action)), ("situation", "i8"), ("is_patterned", "?")])


def usual_cases() -> LoadCaseArray:
    rows = [(Action.DEAD, 0, 0, -1, False), (Action.SNOW, 0, 0, -1, True)]
    rows += [(Action.LIVE, k, strip, -1, True) for k in range(PATTERNS) for strip in range(STRIPS)]
    rows += [(pair[axis], 0, 0, axis, False) for pair in (WIND, QUAKE) for axis in (0, 1)]
    return np.array(rows, LOAD_CASE)


def case_of(cases: LoadCaseArray, action: Action, pattern: int = 0, strip: int = 0) -> int:
    return [row[:3] for row in cases.tolist()].index((action, pattern, strip))


def whole_actions(cases: LoadCaseArray) -> Floats:
    """The matrix [case, action] that adds cases up to whole actions."""
    is_own = cases["action"][:, None] == np.arange(len(Action))
    return np.asarray(is_own & (cases["pattern"] == 0)[:, None], float)


def combination(
    situation: Situation, factors: Mapping[Action, float], is_patterned: bool = True
) -> CombinationArray:
    row = [factors.get(action, 0.0) for action in Action]
    return np.array([(row, situation, is_patterned)], COMBINATION)
