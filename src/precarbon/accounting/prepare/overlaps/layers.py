"""Which of an element's materials the space that it loses comes out of.

Layers have no shape of their own, and exporters do not agree on the face that they count from. So
they are laid the way round in which the other elements meet them best.
"""

from collections.abc import Sequence

import numpy as np

from precarbon.accounting.prepare.overlaps.order import BEARING, Claimant
from precarbon.model.shape import Floats

_AS_THICK = 0.1  # how far a body may be from the sum of its layers
_ON_A_JOINT_M = 0.003


def kept_shares(loser: Claimant, taken: Sequence[tuple[Claimant, float]]) -> Floats:
    """For each of its layers, the share that it still counts. `taken` are shares of the whole."""
    whole = np.array([layer.share for layer in loser.layers])
    if loser.element.shape is None or not all(taker.element.shape for taker, _ in taken):
        return np.full(len(whole), max(1 - sum(share for _, share in taken), 0.0))
    left, edges_m = whole.copy(), _edges_m(loser, taken)
    for taker, share in taken:
        is_like = np.array([layer.family is taker.family is not None for layer in loser.layers])
        is_its_core = is_like.any() and taker.role is loser.role  # even if drawn a little off
        if edges_m is not None and not is_its_core:
            share -= _spread(share, _reached_m(loser, taker, edges_m), left)
        else:
            share -= _from_its_like(loser, taker, share, is_like, left)
        share -= _spread(share, left * ~is_like, left)
        _spread(share, left, left)
    return np.asarray(np.divide(left, whole, out=np.ones_like(left), where=whole > 0))


def _from_its_like(
    loser: Claimant, taker: Claimant, share: float, is_like: Floats, left: Floats
) -> float:
    """A column goes through every layer of a floor, but a plank lies in its layer of concrete."""
    families = [layer.family for layer in loser.layers]
    if not is_like.any() and taker.family in BEARING:
        cores = BEARING if set(BEARING).intersection(families) else (None,)
        is_like = np.array([family in cores for family in families])
    like_share = np.array([layer.share for layer in loser.layers]) @ is_like
    start_m, end_m = _span_m(loser, taker)
    depth_share = max((end_m - start_m) / max(loser.shape.box_size_m[2], 1e-9), 1e-6)
    return _spread(share * min(like_share / depth_share, 1.0), left * is_like, left)


def _spread(share: float, weights: Floats, left: Floats) -> float:
    """Takes it from the layers by these weights, and returns how much they had to give."""
    if not (share > 0 and weights.sum() > 0):
        return 0.0
    taken = np.minimum(share * weights / weights.sum(), left)
    left -= taken
    return float(taken.sum())


def _span_m(loser: Claimant, taker: Claimant) -> Floats:
    """From where to where `taker` reaches through the thickness of `loser`."""
    shape = loser.shape
    along_m = (taker.shape.mesh.vertices - shape.box_centre) @ shape.box_axes[2]
    ends_m = np.array([along_m.min(), along_m.max()]) + shape.box_size_m[2] / 2
    return np.asarray(ends_m.clip(0, shape.box_size_m[2]))


def _reached_m(loser: Claimant, taker: Claimant, edges_m: Floats) -> Floats:
    return np.abs(np.diff(edges_m.clip(*_span_m(loser, taker))))


def _edges_m(loser: Claimant, taken: Sequence[tuple[Claimant, float]]) -> Floats | None:
    """Where each layer starts and ends. None for a body that is no flat plate of its layers."""
    depth_m = loser.shape.box_size_m[2]
    sums_m = np.cumsum([0.0, *(layer.thickness_m for layer in loser.layers)])
    if not abs(sums_m[-1] - depth_m) < _AS_THICK * depth_m:
        return None
    onwards_m = sums_m * depth_m / sums_m[-1]
    is_bearing = np.array([layer.family in BEARING for layer in loser.layers])

    def fit(edges_m: Floats) -> tuple[float, float]:
        on_joints = in_core = 0.0
        for taker, share in taken:
            apart_m = np.abs(edges_m[1:-1, None] - _span_m(loser, taker)).min(axis=0)
            on_joints += share * (apart_m <= _ON_A_JOINT_M).sum()
            is_like = np.array([layer.family is taker.family for layer in loser.layers])
            is_core = is_like if is_like.any() else is_bearing
            in_core += share * _reached_m(loser, taker, edges_m) @ is_core
        return round(on_joints, 6), round(in_core, 6)

    return np.asarray(max(onwards_m, depth_m - onwards_m, key=fit))
