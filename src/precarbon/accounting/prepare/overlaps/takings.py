"""What each element loses to others, and which of its materials that comes out of."""

from collections import defaultdict
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from precarbon.accounting.prepare.overlaps.order import Claimant
from precarbon.model.building import Element
from precarbon.model.factors import Family
from precarbon.model.notices import Concern

_BEARING = (Family.CONCRETE, Family.AERATED_CONCRETE, Family.MASONRY, Family.TIMBER)
_ALL = 0.999
_SLIVER = 0.03  # of a thing that another model has in more detail: the joints between its pieces
_NEAR_COPY = 0.8


class Reason(StrEnum):
    OVERLAP = "overlap"
    COPY = "copy"
    LESS_DETAILED = "less detailed"


class Taking(NamedTuple):
    taker: Element
    volume_m3: float
    reason: Reason


@dataclass(frozen=True, slots=True)
class Overlap:
    takings: list[Taking]
    kept: dict[Family | None, float]  # the share of each of its materials that it still counts
    kept_share: float
    is_set_aside: bool  # it is mostly another element over again, and no piece of its own

    @property
    def volume_m3(self) -> float:
        return sum(taking.volume_m3 for taking in self.takings)


class Takings:
    def __init__(self, deducts: bool) -> None:
        self._deducts = deducts
        self._shares: dict[Claimant, list[tuple[Claimant, float, Reason]]] = defaultdict(list)
        self._lost: dict[Claimant, float] = defaultdict(float)

    def add(self, loser: Claimant, taker: Claimant, share: float, reason: Reason) -> None:
        """`share` is of the whole of `loser`."""
        is_own_model = loser.element.model == taker.element.model
        volumes_m3 = sorted(each.element.volume_m3 or 0.0 for each in (loser, taker))
        is_alike = share >= _NEAR_COPY and volumes_m3[0] >= _NEAR_COPY * volumes_m3[1]
        if is_own_model and (reason is Reason.COPY or (is_alike and loser.role is taker.role)):
            fate = "It was counted once." if self._deducts else "Both were counted."
            message = f"It coincides with {taker.element.label}. {fate}"
            loser.element.warn(Concern.DUPLICATE_ELEMENT, message)
            reason = Reason.COPY
        if self._deducts or not is_own_model:
            share = min(share, 1 - self._lost[loser])
            self._shares[loser].append((taker, share, reason))
            self._lost[loser] += share

    def round_off(self, loser: Claimant) -> None:
        """The rest of a plain element goes too, where only slivers of it are left."""
        lost = self._lost.get(loser, 0.0)
        if 1 - _SLIVER < lost < 1 and len(loser.shares) == 1:
            self._shares[loser] = [(t, share / lost, why) for t, share, why in self._shares[loser]]
            self._lost[loser] = 1.0

    def is_gone(self, claimant: Claimant) -> bool:
        return self._lost.get(claimant, 0.0) >= _ALL

    def overlaps(self) -> dict[int, Overlap]:
        return {loser.element.key: self._overlap(loser) for loser in self._shares}

    def _overlap(self, loser: Claimant) -> Overlap:
        taken, left = self._shares[loser], dict(loser.shares)
        for taker, share, _ in taken:
            _take_layers(loser, taker, share, left)
        is_gone, lost = self.is_gone(loser), self._lost[loser]
        volume_m3 = (loser.element.volume_m3 or 0.0) / (lost if is_gone else 1.0)
        return Overlap(
            takings=[Taking(t.element, share * volume_m3, why) for t, share, why in taken],
            kept={
                family: 0.0 if is_gone or not whole else max(left[family] / whole, 0.0)
                for family, whole in loser.shares.items()
            },
            kept_share=0.0 if is_gone else 1 - lost,
            is_set_aside=sum(share for _, share, why in taken if why is not Reason.OVERLAP) > 0.5,
        )


def _take_layers(
    loser: Claimant, taker: Claimant, share: float, left: dict[Family | None, float]
) -> None:
    """A column goes through every layer of a floor, but a plank lies in its layer of concrete."""
    if len(left) > 1 and share < _ALL:
        like: list[Family | None] = [f for f in left if f == taker.family and f is not None]
        if not like and taker.family in _BEARING:
            like = [f for f in left if f in _BEARING] or [f for f in left if f is None]
        like_share = sum(loser.shares[family] for family in like)
        from_like = share * min(like_share / _depth_share(loser, taker), 1.0)
        share -= _spread(from_like, like, left)
        share -= _spread(share, [family for family in left if family not in like], left)
    _spread(share, list(left), left)


def _spread(share: float, families: list[Family | None], left: dict[Family | None, float]) -> float:
    """Takes it from these in proportion, and returns how much they had to give."""
    whole = sum(left[family] for family in families)
    taken = min(share, whole)
    for family in families if whole > 0 else ():
        left[family] *= 1 - taken / whole
    return taken


def _depth_share(loser: Claimant, taker: Claimant) -> float:
    """How far through the thickness of `loser` the other one reaches."""
    own, other = (each.shape.mesh.vertices @ loser.shape.box_axes[2] for each in (loser, taker))
    shared_m = min(own.max(), other.max()) - max(own.min(), other.min())
    return float(np.clip(shared_m / max(np.ptp(own), 1e-9), 1e-6, 1.0))
