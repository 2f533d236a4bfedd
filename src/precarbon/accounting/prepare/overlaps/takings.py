"""What each element loses to others."""

from collections import defaultdict
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from precarbon.accounting.prepare.overlaps.layers import kept_shares
from precarbon.accounting.prepare.overlaps.order import Claimant, Layer
from precarbon.model.building import Element
from precarbon.model.factors import Family
from precarbon.model.notices import Concern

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
    layers: list[tuple[Layer, float]]  # if it has several, each with the share that it still counts
    kept_share: float
    is_set_aside: bool  # it is mostly another element over again, and no piece of its own

    @property
    def volume_m3(self) -> float:
        return sum(taking.volume_m3 for taking in self.takings)

    def kept(self, name: str, family: Family | None) -> float:
        """The share that it still counts of the material so named, or else of its family."""
        own = [pair for pair in self.layers if pair[0].name == name]
        own = own or [pair for pair in self.layers if pair[0].family is family]
        whole = sum(layer.share for layer, _ in own)
        return sum(layer.share * kept for layer, kept in own) / whole if whole else self.kept_share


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
            share = min(float(share), 1 - self._lost[loser])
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

    def is_set_aside(self, claimant: Claimant) -> bool:
        taken = self._shares.get(claimant, ())
        return sum(share for _, share, why in taken if why is not Reason.OVERLAP) > 0.5

    def are_one(self, one: Claimant, other: Claimant) -> bool:
        return any(
            each is taker and why is not Reason.OVERLAP
            for loser, taker in ((one, other), (other, one))
            for each, _, why in self._shares.get(loser, ())
        )

    def overlaps(self) -> dict[int, Overlap]:
        return {loser.element.key: self._overlap(loser) for loser in self._shares}

    def _overlap(self, loser: Claimant) -> Overlap:
        taken, is_gone, lost = self._shares[loser], self.is_gone(loser), self._lost[loser]
        volume_m3 = (loser.element.volume_m3 or 0.0) / (lost if is_gone else 1.0)
        layers = []
        if len(loser.layers) > 1 and not is_gone:
            kept = kept_shares(loser, [each[:2] for each in taken]).tolist()
            layers = list(zip(loser.layers, kept, strict=True))
        return Overlap(
            takings=[Taking(t.element, share * volume_m3, why) for t, share, why in taken],
            layers=layers,
            kept_share=0.0 if is_gone else 1 - lost,
            is_set_aside=self.is_set_aside(loser),
        )
