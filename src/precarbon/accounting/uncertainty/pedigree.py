"""Data-quality scores as the spread of a lognormal, and the scores that hold if none is given."""

from dataclasses import astuple
from functools import cache
from math import sqrt

from precarbon.accounting.quantities.items import Item
from precarbon.model.building import QuantitySource
from precarbon.model.factors import DataQuality

BASIC, BASIC_OF_TRANSPORT = 0.0006, 0.12
# The variance of the logarithm that each score adds, from 0 (does not apply) to 5 (best).
_VARIANCES = (
    (0, 0.008, 0.002, 0.0006, 0.0001, 0),  # source
    (0, 0.04, 0.008, 0.002, 0.0006, 0),  # reliability
    (0, 0.002, 0.0006, 0.0001, 0.000025, 0),  # geography
    (0, 0.12, 0.04, 0.008, 0.0006, 0),  # technology
    (0, 0.04, 0.008, 0.002, 0.0002, 0),  # time
)
Scored = tuple[DataQuality, str]  # with the reason, for people

MEASURED = DataQuality(5, 4, 0, 4, 5), "measured on the geometry"
# These three are the paper's own scores for a bill, a coefficient and a factor from the literature.
STATED = DataQuality(4, 3, 4, 4, 5), "stated"
DEFAULT_RATE = DataQuality(3, 2, 2, 2, 4), "a default rate"
UNSCORED = DataQuality(3, 2, 2, 2, 4)
ALLOWED = DataQuality(2, 2, 3, 2, 4), "an allowance"
DOUBTFUL = DataQuality(2, 1, 0, 2, 5), "doubtful: see the warnings"
_MESHED = (QuantitySource.FAST_MESH, QuantitySource.EXACT_MESH, QuantitySource.REVIT)
_SURE, _STAND_IN = 0.85, 0.5


def added_variance(scores: DataQuality) -> float:
    return sum(row[score or 0] for row, score in zip(_VARIANCES, astuple(scores), strict=True))


@cache
def log_sd(scores: DataQuality, basic: float = BASIC) -> float:
    return sqrt(basic + added_variance(scores))


@cache
def worse(one: DataQuality, other: DataQuality) -> DataQuality:
    pairs = zip(astuple(one), astuple(other), strict=True)
    return DataQuality(*(min(filter(None, pair), default=0) for pair in pairs))


def of_quantity(item: Item) -> Scored:
    notices = item.element.notices
    if notices and any(notice.concern.doubtful for notice in notices):
        return DOUBTFUL
    if item.is_allowance:
        return ALLOWED
    is_meshed = item.element.quantity_source in _MESHED
    return MEASURED if is_meshed and item.modelled_m3 is not None else STATED


def fit_of_match(item: Item) -> int:
    """The best technology score that a factor can have, matched as it was."""
    confidence = item.match.confidence
    return 5 if confidence >= _SURE else 3 if confidence > _STAND_IN else 2


@cache
def of_factor(own: DataQuality, fit: int) -> Scored:
    pairs = list(zip(astuple(own), astuple(UNSCORED), strict=True))
    scores = DataQuality(*(usual if score is None else score for score, usual in pairs))
    reason = "the dataset's" if scores == own else "not scored, so assumed"
    if fit < (scores.technology or 5):
        return worse(
            scores, DataQuality(technology=fit)
        ), f"{reason}, lowered for an uncertain match"
    return scores, reason
