"""What an assessment writes back onto elements, storeys and the building."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from precarbon.accounting.assessment import Assessment, Status
from precarbon.accounting.results.rollups import Impacts, Rollup, per, total
from precarbon.model.annotations import IMPACTS_SET, ZONE_SET, Annotation, LifeCycleFigure
from precarbon.model.building import KEYS_PER_MODEL, PropertyValue, Source
from precarbon.model.lifecycle import GWP

Values = dict[str, PropertyValue]


def annotations(
    assessment: Assessment, result: dict[str, Any], source: Source | None = None
) -> Iterator[tuple[int, Annotation]]:
    """By STEP id. Of several models, `result` lists the elements of `source` alone."""
    library = "{name}@{version}".format(**result["library"])
    modules = result["modules_in_total"]
    phase = {"A1-A3": "PRODUCTION", "A1-A3, A4": "CRADLETOSITE"}.get(modules)
    phase = phase or ("WHOLELIFECYCLE" if "A1" in modules and "C" in modules else "USERDEFINED")
    items, zones = assessment.quantities.items, assessment.quantities.zones
    reference, years = f"{library}, {modules}", result["study_period_years"]
    incomplete = {item.element.key for item in items if item.amount is None and item.is_missing}
    for row in result["elements"]:
        sets, figure, zone = {}, None, zones.get(row["key"])
        if row["status"] is Status.ASSESSED:
            values = sets[IMPACTS_SET] = _figures(row["impacts"], with_modules=False)
            values["Mass_kg"] = sum([each["mass_kg"] or 0.0 for each in row["materials"]], 0.0)
            values["BuildingElement"] = row["building_element"]
            if row["key"] in incomplete:
                values["Coverage"] = "Incomplete: one of its materials has no factor."
            if row["overlap_m3"]:
                values["Overlap_m3"] = row["overlap_m3"]
            if isinstance(gwp_kg := values.get(f"{GWP}_Total"), float):
                figure = LifeCycleFigure(gwp_kg, years, phase, reference)
        if zone:
            sets[ZONE_SET] = {"Construction": zone.construction, "Level": zone.level}
            if zone.piece_id != row["key"]:
                sets[ZONE_SET]["Piece"] = zone.piece_name or f"#{zone.piece_id % KEYS_PER_MODEL}"
            if zone.flat:
                sets[ZONE_SET] |= {"Flat": zone.flat.name, "FlatType": zone.flat.type_name}
        yield row["step_id"], Annotation(sets, figure)
    scope = f"All {len(assessment.building.models)} models" if source else "The whole model"
    facts: Values = {"Modules": modules, "Library": library}
    facts["ElementScheme"] = result["element_scope"]["title"]
    facts["Coverage"] = f"{scope}: {result['coverage']['statement']}"
    for step_id, impacts in _places(assessment, result, source).items():
        values = _figures(impacts, with_modules=True) | facts
        if impacts is result["totals"] and result["floor_area_m2"]:
            values["FloorArea_m2"] = float(result["floor_area_m2"])
            if (per_m2 := per(total(impacts), result["floor_area_m2"])) is not None:
                values["GWP_Total_per_m2"] = per_m2
        yield step_id, Annotation({IMPACTS_SET: values})


def _places(
    assessment: Assessment, result: dict[str, Any], source: Source | None
) -> dict[int, Impacts]:
    rollup, items = Rollup(assessment.ledger), assessment.quantities.items
    building, found = assessment.building, rollup.by([i.element.storey_id for i in items])
    if source:
        storeys = {own: found[key] for own, key in source.storey_keys.items() if key in found}
        return storeys | dict.fromkeys(source.building_ids[:1], result["totals"])
    if len(building.building_ids) == 1:
        found[building.building_ids[0]] = result["totals"]
    else:
        found |= rollup.by([item.element.building_id for item in items])
    return {step_id: impacts for step_id, impacts in found.items() if step_id is not None}


@cache
def _names(indicator: str, *modules: str) -> list[str]:
    return [f"{indicator}_{module}" for module in modules]


def _figures(impacts: Impacts, with_modules: bool) -> Values:
    """GWP by module. On elements other indicators have only a total, to keep the file small."""
    values: Values = {}
    for indicator, by_module in impacts.items():
        if with_modules or indicator == GWP:
            values.update(zip(_names(indicator, *by_module), by_module.values(), strict=True))
        if (sum_ := total(impacts, indicator=indicator)) is not None:
            values[f"{indicator}_Total"] = sum_
    return values
