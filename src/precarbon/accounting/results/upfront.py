"""Upfront carbon, A1 to A5 with no credit for stored carbon, and the stored carbon beside it."""

from typing import Any

from precarbon.accounting.assessment import Assessment
from precarbon.accounting.lifecycle.processes import is_formwork
from precarbon.accounting.lifecycle.stored_carbon import CO2_PER_KG_OF_WOOD, uptake_of
from precarbon.accounting.quantities.items import Item
from precarbon.accounting.results.item_table import Groups, ItemTable
from precarbon.accounting.results.rollups import Rollup, per, total
from precarbon.model.factors import Family
from precarbon.model.lifecycle import GWP, UPFRONT
from precarbon.model.notices import Concern, Notice
from precarbon.model.uptake import unreleased_uptake_kg
from precarbon.model.wording import number

_CO2_PER_CARBON = 44 / 12


def without_credit(assessment: Assessment, rollup: Rollup) -> Rollup:
    ledger = assessment.ledger.without_credit()
    return rollup if ledger is assessment.ledger else Rollup(ledger)


def upfront(
    assessment: Assessment, table: ItemTable, rollup: Rollup, uncredited: Rollup
) -> dict[str, Any]:
    totals = uncredited.totals()
    is_whole = set(UPFRONT) <= set(assessment.settings.boundary)
    upfront_kg = total(totals, UPFRONT) if is_whole else None
    credit_kg = (total(totals) or 0.0) - (total(rollup.totals()) or 0.0)
    stored_kg, is_estimated = _stored_kg(table)
    statement = ""
    if stored_kg:
        statement = f"Its materials store {'about ' * is_estimated}{number(stored_kg)} kg CO2. " + (
            f"The total credits {number(credit_kg)} kg in A1-A3, and releases that in C3 and C4. "
            "Upfront carbon does not credit it."
            if uncredited is not rollup
            else "No figure here credits it."
        )
    return {
        "upfront_kg": upfront_kg,
        "upfront_kg_per_m2": per(upfront_kg, assessment.floor_area.area_m2),
        "stored_carbon_kg": stored_kg / _CO2_PER_CARBON or None,  # of carbon, not of CO2
        "stored_carbon": {
            "co2_kg": stored_kg or None,
            "credited_kg": credit_kg,
            "is_credited": uncredited is not rollup,
            "is_estimated": is_estimated,
            "statement": statement,
        },
    }


def _stored_kg(table: ItemTable) -> tuple[float, bool]:
    """The kg CO2, and whether that is an estimate. Formwork does not stay in the building."""
    groups = Groups.of(
        (id(item.dataset), item.match.family, item.match.density_kg_m3)
        if item.amount is not None and not is_formwork(item)
        else None
        for item in table.items
    )
    sizes = (groups.sums(table.column("amount")), groups.sums(table.mass_kg))
    stored = [
        _stored_in(table.items[first], amount, mass_kg)
        for key, first, amount, mass_kg in zip(groups.keys, groups.firsts(), *sizes, strict=True)
        if key
    ]
    return sum(kg for kg, _ in stored), any(is_estimated and kg for kg, is_estimated in stored)


def _stored_in(item: Item, amount: float, mass_kg: float) -> tuple[float, bool]:
    """In this much of the item's material. Some libraries state it and credit none."""
    assert item.dataset
    if (carbon_kg := item.dataset.per_unit("Stored-carbon", "A1-A3")) is not None:
        return amount * carbon_kg * _CO2_PER_CARBON, False
    uptake = uptake_of(item.dataset, item)
    if uptake.product_kg or uptake.packaging_kg:
        return amount * uptake.product_kg, uptake.is_estimated
    is_wood = item.family is Family.TIMBER and item.dataset.kind not in ("window", "door")
    return mass_kg * CO2_PER_KG_OF_WOOD * is_wood, True


def unreleased_notices(assessment: Assessment) -> list[Notice]:
    used = {item.dataset.id: item for item in assessment.quantities.items if item.dataset}
    messages = filter(None, map(_unreleased, used.values()))
    return [Notice(Concern.UNRELEASED_CARBON, message) for message in messages]


def _unreleased(item: Item) -> str:
    dataset = item.dataset
    assert dataset
    if not unreleased_uptake_kg(dataset) or not (uptake_kg := uptake_of(dataset, item).product_kg):
        return ""
    net_kg = dataset.per_unit(GWP, "A1-A3") or 0.0
    making = number(net_kg + uptake_kg) if net_kg + uptake_kg else "0, which is too low"
    return (
        f"{dataset.name} ({dataset.id}) has {number(net_kg)} kg CO2e per {dataset.unit} in A1-A3, "
        f"and its uptake is never released. It earns no credit, and its making counts as {making}."
    )
