"""Finds the space that elements share, and gives each cubic metre of it to one of them.

Copies go first. Then, among several models, a thing gives way to the same thing in more detail.
What is left is shared out in the order of `order.py`.
"""

from precarbon.accounting.prepare.lookalikes import Lookalikes
from precarbon.accounting.prepare.materials import MatchedMaterial
from precarbon.accounting.prepare.overlaps.boxes import Pairs
from precarbon.accounting.prepare.overlaps.copies import find_copies
from precarbon.accounting.prepare.overlaps.cutting import Cutter
from precarbon.accounting.prepare.overlaps.detail import rank_by_detail
from precarbon.accounting.prepare.overlaps.near_misses import warn_of_near_misses
from precarbon.accounting.prepare.overlaps.order import claimants, may_take
from precarbon.accounting.prepare.overlaps.takings import Overlap, Takings
from precarbon.model.building import Building, Element
from precarbon.settings import Settings

__all__ = ["Overlap", "find_overlaps"]


def find_overlaps(
    building: Building,
    elements: list[Element],
    readings: dict[int, list[MatchedMaterial]],
    lookalikes: Lookalikes,
    settings: Settings,
) -> dict[int, Overlap]:
    """By the key of each element that another one takes from."""
    ordered = claimants(elements, readings, lookalikes, settings.overlaps)
    rank_by_detail(ordered, building, settings.combine.prefer)
    takings = Takings(settings.overlaps.deduct)
    find_copies(ordered, takings)
    solids = [each for each in ordered if each.is_solid and not takings.is_gone(each)]
    if settings.overlaps.deduct or building.models:
        pairs, cutter = Pairs.meeting(solids), Cutter(solids, takings)
        if building.models:
            cutter.set_aside_the_less_detailed(pairs)
            warn_of_near_misses(solids, takings)
        if settings.overlaps.deduct:
            cutter.share_out(pairs.where(may_take))
    return takings.overlaps()
