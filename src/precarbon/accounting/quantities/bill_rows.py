"""The measures of a bill's row, in the order in which they are tried against its dataset."""

from math import isclose, pi

from precarbon.accounting.quantities.items import Item
from precarbon.model.building import BillRow, Kind
from precarbon.model.factors import Family, Trait

_SAME_PRODUCT = 0.05  # 12.5 mm board is sold as 13 mm


def row_measures(item: Item, row: BillRow) -> list[tuple[float, str]]:
    """A volume comes before an area, so that the row's thickness wins over the dataset's."""
    element, dataset = item.element, item.dataset
    volume_m3 = element.volume_m3
    if volume_m3 is None and element.kind not in (Kind.WINDOW, Kind.DOOR):
        volume_m3 = _volume_of_area(item, row)
    if volume_m3 is None and item.family is Family.REBAR and element.diameter_m:
        is_by_length = dataset is not None and (dataset.unit == "m" or dataset.kg_per_m)
        if element.length_m and not is_by_length:
            volume_m3 = element.length_m * pi * element.diameter_m**2 / 4
    stated = {
        "m3": volume_m3, "m2": element.area_m2, "m": element.length_m, "piece": row.count,
        "day": row.days, "kg": row.mass_kg,
    }  # fmt: skip
    wanted = dataset and ("kg" if dataset.unit == "t" else dataset.unit)
    if wanted == "m2" and volume_m3 and dataset and dataset.thickness_m:
        wanted = "m3"
    known = [(amount, unit) for unit, amount in stated.items() if amount is not None]
    return sorted(known, key=lambda pair: pair[1] != wanted)


def _volume_of_area(item: Item, row: BillRow) -> float | None:
    area_m2, dataset = item.element.area_m2, item.dataset
    if not (area_m2 and row.thickness_m):
        return None
    is_by_area = dataset is not None and dataset.unit == "m2"
    if dataset and is_by_area and item.element.materials[0].factor_id:
        own_m = dataset.thickness_m or row.thickness_m
        if row.mass_kg is not None or isclose(own_m, row.thickness_m, rel_tol=_SAME_PRODUCT):
            return None
    item.basis += f", {area_m2:g} m² × {row.thickness_m * 1e3:.4g} mm"
    item.modelled_m3 = volume_m3 = area_m2 * row.thickness_m
    is_finished = dataset is not None and dataset.factory_made
    if Trait.HOLLOW_CORE in item.match.traits and not is_finished:
        share = item.case.cite("hollow_core_solid_share").hollow_core_solid_share
        item.basis += f"; allowance for cores: {share:.0%} solid"
        return volume_m3 * share
    return volume_m3
