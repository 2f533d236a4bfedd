"""Takes off each element's materials what another element counts."""

from precarbon.accounting.prepare.overlaps import Overlap
from precarbon.accounting.prepare.reinforcement import stated_bars_kg
from precarbon.accounting.quantities.items import Item
from precarbon.model.factors import Family


def less_overlaps(items: list[Item], overlaps: dict[int, Overlap]) -> list[Item]:
    return [
        _reduced(item, overlaps[item.element.key]) if item.element.key in overlaps else item
        for item in items
    ]


def _reduced(item: Item, overlap: Overlap) -> Item:
    share = overlap.kept(item.match.name, item.family)
    if item.modelled_m3 is None and item.family is Family.REBAR:
        share = overlap.kept(item.match.name, Family.CONCRETE)
        if stated_bars_kg(item.element) is not None and not overlap.is_set_aside:
            return item  # they run on through the joint

    def times(value: float | None) -> float | None:
        return None if value is None else value * share

    new = item.copy_for(item.element)
    new.counted_share, new.formed_m2 = share, item.formed_m2 * share
    new.solid_m3, new.amount, new.mass_kg = map(times, (item.solid_m3, item.amount, item.mass_kg))
    if overlap.is_set_aside or not overlap.kept_share:
        new.lifts = 0.0
    if share < 1:
        new.basis += f"; less {1 - share:.1%} that other elements count"
    return new
