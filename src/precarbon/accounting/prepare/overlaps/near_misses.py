"""Warns of things that two models may both hold, but that coincide too little to be sure."""

from itertools import compress

import numpy as np

from precarbon.accounting.prepare.overlaps.boxes import Boxes
from precarbon.accounting.prepare.overlaps.order import BEARING, Build, Claimant
from precarbon.accounting.prepare.overlaps.takings import Takings
from precarbon.accounting.prepare.spatial import bounds, meeting_pairs
from precarbon.model.building import Kind
from precarbon.model.notices import Concern
from precarbon.model.shape import Floats

_PLATES, _MEMBERS = (Kind.SLAB, Kind.WALL), (Kind.COLUMN, Kind.BEAM)
_NEAR_M = 0.3
_ALONGSIDE = 0.7  # the share of the smaller one's length, and of a plate's width, that both reach
_THINNEST_M = 0.1  # a topping or a lining is thinner
_SHORTEST_M = 1.0  # detailers class inserts and plates as beams too
_WITHIN = 0.1  # of the smaller one's section
_ALIKE = 0.6  # the thinner over the thicker


def warn_of_near_misses(solids: list[Claimant], takings: Takings) -> None:
    frame = [
        each
        for each in solids
        if each.role in _PLATES + _MEMBERS
        and (each.family in BEARING or each.build is Build.SECTION)
        and not takings.is_set_aside(each)
    ]
    frame.sort(key=lambda each: each.shape.box_volume_m3)
    frame = _near_another_model(frame)
    shapes = [each.shape for each in frame]
    lows, highs = bounds(shapes)
    small, large = meeting_pairs(lows - _NEAR_M, highs + _NEAR_M, lows, highs)
    models = np.array([each.element.first_key for each in frame])
    roles = np.array([each.role.value for each in frame])
    is_pair = (small < large) & (models[small] != models[large]) & (roles[small] == roles[large])
    small, large = small[is_pair], large[is_pair]
    warned: set[Claimant] = set()
    for one, other, shared_m in zip(
        small, large, Boxes(shapes).spans_m(small, large)[0], strict=True
    ):
        pair = frame[one], frame[other]
        fine, coarse = sorted(pair, key=lambda each: each.detail)
        if coarse not in warned and not takings.are_one(*pair) and (how := _how(*pair, shared_m)):
            warned.add(coarse)
            message = f"It {how} {fine.element.label}. Both were counted."
            coarse.element.warn(Concern.MAY_BE_TWICE, message)


def _near_another_model(frame: list[Claimant]) -> list[Claimant]:
    """Models of wings or of storeys meet only at their edges, if at all."""
    lows, highs = bounds([each.shape for each in frame])
    models = np.array([each.element.first_key for each in frame])
    is_near = np.zeros(len(frame), bool)
    for is_own in (models == model for model in set(models.tolist())):
        low, high = lows[is_own].min(axis=0) - 2 * _NEAR_M, highs[is_own].max(axis=0) + 2 * _NEAR_M
        is_near |= ~is_own & ((lows <= high) & (highs >= low)).all(axis=1)
    return list(compress(frame, is_near.tolist()))


def _how(small: Claimant, large: Claimant, shared_m: Floats) -> str | None:
    shares = shared_m / np.maximum(small.shape.box_size_m, 1e-9)
    if small.role in _MEMBERS:
        is_along = shares[0] >= _ALONGSIDE and shared_m[0] >= _SHORTEST_M
        is_within = shares[1:].min() > 0 and shares[1:].prod() >= _WITHIN
        return "shares much of its length with" if is_along and is_within else None
    thin_m, thick_m = sorted(each.shape.box_size_m[2] for each in (small, large))
    is_like = small.family is large.family and thin_m >= max(_THINNEST_M, _ALIKE * thick_m)
    if not is_like or shares[:2].min() < _ALONGSIDE or shared_m[2] < -_NEAR_M:
        return None
    is_parallel = abs(small.shape.box_axes[2] @ large.shape.box_axes[2]) > 0.99
    apart_m = np.subtract(small.shape.box_centre, large.shape.box_centre) @ small.shape.box_axes[2]
    return f"lies {abs(apart_m):.2f} m off the plane of" if is_parallel else None
