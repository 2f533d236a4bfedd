"""Narrows the search for shared space down by the elements' boxes."""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from precarbon.accounting.prepare.overlaps.order import Claimant
from precarbon.accounting.prepare.spatial import bounds, box_axes, meeting_pairs, rows
from precarbon.model.shape import Floats, Indices, Shape

_TOUCH_M = 0.001  # solids that enter each other by less only touch
_LEAST_M3, _LEAST_SHARE = 1e-4, 0.01  # what is under both is not worth a cut
_BATCH = 200_000


class Boxes:
    """Each is turned to follow its shape."""

    def __init__(self, shapes: list[Shape]) -> None:
        self.centres = rows([shape.box_centre for shape in shapes])
        self.axes = box_axes(shapes)
        self.halves = rows([shape.box_size_m for shape in shapes]) / 2

    def spans_m(self, one: Indices, other: Indices) -> tuple[Floats, Floats]:
        """Along each axis of `one`: the length that both boxes reach, and that either does."""
        shared, whole = np.empty((2, len(one), 3))
        for start in range(0, len(one), _BATCH):
            part = slice(start, start + _BATCH)
            a, b = one[part], other[part]
            turns = np.abs(self.axes[a] @ self.axes[b].swapaxes(1, 2))
            reach = np.einsum("nij,nj->ni", turns, self.halves[b])
            at = np.einsum("nij,nj->ni", self.axes[a], self.centres[b] - self.centres[a])
            own = self.halves[a]
            shared[part] = np.minimum(own, at + reach) - np.maximum(-own, at - reach)
            whole[part] = np.maximum(own, at + reach) - np.minimum(-own, at - reach)
        return shared, whole


class Pair(NamedTuple):
    first: Claimant
    second: Claimant  # it ranks after the first
    box_m3: float  # no more than this can be shared


class Pairs(list[Pair]):
    @classmethod
    def meeting(cls, solids: list[Claimant]) -> Self:
        """`solids` are in order of rank, and so are the firsts of each second."""
        lows, highs = bounds([each.shape for each in solids])
        inset = np.minimum(_TOUCH_M / 2, (highs - lows) / 4)
        inner = (lows + inset, highs - inset)
        pairs = np.array(meeting_pairs(*inner, *inner))
        # Most only touch, so only the others are looked at more closely.
        met, numbers = np.unique(pairs[:, pairs[0] < pairs[1]].ravel(), return_inverse=True)
        first, second = numbers.reshape(2, -1)
        solids = [solids[k] for k in met.tolist()]
        boxes = Boxes([each.shape for each in solids])
        spans_m = np.stack([boxes.spans_m(first, second)[0], boxes.spans_m(second, first)[0]])
        box_m3 = spans_m.clip(0).prod(axis=2).min(axis=0)
        volumes_m3 = np.array([each.element.volume_m3 for each in solids], float)
        least_m3 = np.minimum(_LEAST_M3, _LEAST_SHARE * volumes_m3[second])
        is_met = (spans_m.min(axis=(0, 2), initial=np.inf) > _TOUCH_M) & (box_m3 > least_m3)
        found = zip(*(each[is_met].tolist() for each in (first, second, box_m3)), strict=True)
        return cls(Pair(solids[one], solids[other], m3) for one, other, m3 in found)

    def where(self, holds: Callable[[Claimant, Claimant, float], bool]) -> Self:
        return type(self)(pair for pair in self if holds(*pair))
