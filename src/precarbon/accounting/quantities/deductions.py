"""Takes off each element's materials what another element counts."""

from dataclasses import replace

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

    return replace(
        item,
        counted_share=share,
        solid_m3=times(item.solid_m3),
        amount=times(item.amount),
        mass_kg=times(item.mass_kg),
        formed_m2=item.formed_m2 * share,
        lifts=0.0 if overlap.is_set_aside or not overlap.kept_share else item.lifts,
        basis=item.basis
        + (f"; less {1 - share:.1%} that other elements count" if share < 1 else ""),
    )
