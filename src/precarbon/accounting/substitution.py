"""What a material's ledger lines come to with another dataset, without assessing all again.

The ledger is linear in its quantities, so items with the same steps are added up first.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from math import isnan
from typing import Any, TypeVar

from precarbon.accounting.assessment import Assessment
from precarbon.accounting.lifecycle.ledger import build_ledger
from precarbon.accounting.lifecycle.processes import recipe_key
from precarbon.accounting.quantities.bill_rows import row_measures
from precarbon.accounting.quantities.conversion import convert
from precarbon.accounting.quantities.items import Item
from precarbon.accounting.results.rollups import Rollup, total
from precarbon.model.building import Element
from precarbon.model.factors import Dataset, Family
from precarbon.model.lifecycle import GWP

Key = TypeVar("Key", bound=Hashable)
_OF_ITEM = ("amount", "mass_kg", "solid_m3", "formed_m2", "lifts", "planned_kg")
_OF_ELEMENT = ("volume_m3", "area_m2", "length_m")
_OF_ROW = ("mass_kg", "count", "days")


def merged_items(items: Iterable[Item]) -> list[Item]:
    """One item for all that have the same name, dataset and steps, and are measured alike."""
    alike: dict[Hashable, list[Item]] = defaultdict(list)
    for item in items:
        if item.dataset and (item.amount or item.is_missing):
            match, row = item.match, item.element.bill and _row_shape(item.element)
            known = (item.amount is None, item.mass_kg is None, isnan(item.lifts))
            how = (match.method, match.density_kg_m3, match.traits, _goes_by_mass(item))
            alike[match.name, recipe_key(item), known, how, row].append(item)
    return [_merged(each) for each in alike.values()]


def with_dataset(items: Sequence[Item], dataset: Dataset) -> list[Item] | None:
    """None if this dataset would count or weigh other items than the present one does."""
    found = []
    for item in items:
        new = replace(item, dataset=dataset)
        measures, density = _measures(new), item.match.density_kg_m3
        new.amount, new.mass_kg = (
            _in_unit(measures, to, dataset, density) for to in (dataset.unit, "kg")
        )
        if row := item.element.bill:
            new.solid_m3 = _in_unit(measures, "m3", dataset, density)
            new.mass_kg = new.mass_kg if row.mass_kg is None else item.mass_kg
        if new.is_priced != item.is_priced:
            return None
        if item.is_priced and (new.mass_kg is None) != (item.mass_kg is None):
            return None
        found.append(new)
    return found


def gwp_of(groups: Mapping[Key, Sequence[Item]], assessment: Assessment) -> dict[Key, float]:
    """The kg CO2e of each group of items, under the assessment's boundary and rules."""
    settings = assessment.settings
    # Their own lines belong to no item, but they take the place of the items' default steps.
    stated = [*assessment.building.activities, *(a.activity("") for a in settings.activities)]
    ledger = build_ledger(
        [item for items in groups.values() for item in items], stated,
        assessment.quantities.catalogue, [GWP], settings.boundary, settings.study_period_years,
    )  # fmt: skip
    impacts = Rollup(ledger).by([key for key, items in groups.items() for _ in items])
    return {key: total(impacts.get(key, {})) or 0.0 for key in groups}


def _goes_by_mass(item: Item) -> bool:
    """Bars that are not modelled are given in kilograms."""
    return item.modelled_m3 is None and item.family is Family.REBAR


def _row_shape(element: Element) -> Hashable:
    """All that decides which of a bill's measures is used, and how."""
    row = element.bill
    assert row
    measures = [getattr(element, n) for n in _OF_ELEMENT] + [getattr(row, n) for n in _OF_ROW]
    given = tuple(None if value is None else bool(value) for value in measures)
    sizes = (row.thickness_m, row.formwork_share, element.diameter_m)
    return (given, sizes, element.kind, bool(element.materials[0].factor_id))


def _merged(items: list[Item]) -> Item:
    first = items[0]
    element = first.element
    if element.bill:
        row = replace(element.bill, **_sums([item.element.bill for item in items], _OF_ROW))
        element = replace(element, bill=row, **_sums([item.element for item in items], _OF_ELEMENT))
    return replace(first, element=element, **_sums(items, _OF_ITEM))


def _sums(holders: Sequence[object], names: Iterable[str]) -> dict[str, Any]:
    known = (name for name in names if getattr(holders[0], name) is not None)
    return {name: sum(getattr(each, name) or 0.0 for each in holders) for name in known}


def _measures(item: Item) -> list[tuple[float, str]]:
    """What stays the same whatever the dataset, in the order in which the take-off tries it."""
    if row := item.element.bill:
        share = 1.0 if row.formwork_share is None else row.formwork_share
        return [(amount * share, unit) for amount, unit in row_measures(item, row)]
    amount, unit = (item.mass_kg, "kg") if _goes_by_mass(item) else (item.solid_m3, "m3")
    return [] if amount is None else [(amount, unit)]


def _in_unit(
    measures: list[tuple[float, str]], to: str, dataset: Dataset, density_kg_m3: float | None
) -> float | None:
    amounts = (convert(amount, unit, to, dataset, density_kg_m3) for amount, unit in measures)
    return next((amount for amount in amounts if amount is not None), None)
