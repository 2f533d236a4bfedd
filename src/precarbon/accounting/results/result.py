"""An assessment as plain data: the content of result.json, from which every output is made."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict
from functools import cache
from typing import Any

import polars as pl
import shapely

from precarbon.accounting.assessment import Assessment, Status
from precarbon.accounting.lifecycle.ledger import quality_text
from precarbon.accounting.prepare.materials import label
from precarbon.accounting.presets.benchmarks import benchmark_assumption, benchmarks
from precarbon.accounting.presets.statement import (
    preset_assumptions,
    preset_notices,
    preset_summary,
)
from precarbon.accounting.presets.suggestion import preset_suggestion
from precarbon.accounting.quantities.floor_area import Floor
from precarbon.accounting.quantities.items import Item
from precarbon.accounting.results import breakdowns
from precarbon.accounting.results.bills import implausibilities, work_notices
from precarbon.accounting.results.breakdowns import Row
from precarbon.accounting.results.building_elements import building_elements, element_scope
from precarbon.accounting.results.coverage import coverage
from precarbon.accounting.results.item_table import Groups, ItemTable
from precarbon.accounting.results.overlaps import model_rows, overlap_summary
from precarbon.accounting.results.rollups import Impacts, Rollup, per, total
from precarbon.accounting.results.scors import scors
from precarbon.accounting.results.upfront import unreleased_notices, upfront, without_credit
from precarbon.accounting.sums import summed
from precarbon.accounting.uncertainty.result import interval
from precarbon.accounting.uncertainty.terms import merged, terms_of
from precarbon.model.building import Element
from precarbon.model.classification import code_of
from precarbon.model.lifecycle import BEYOND, BIOGENIC, GWP, MODULES, Process, span
from precarbon.model.notices import Concern, Notice, group_warnings
from precarbon.model.wording import capitalised, counted, number, percent


def summarise(assessment: Assessment) -> Row:
    settings, building, quantities = assessment.settings, assessment.building, assessment.quantities
    rollup, (terms, unscored) = Rollup(assessment.ledger), terms_of(assessment)
    table = ItemTable(quantities.items)
    basis = basis_of(assessment, rollup, unscored, table)
    totals, gwp_kg, area_m2 = basis["totals"], basis["gwp_kg"], basis["floor_area_m2"]
    flats, flat_types, outside_flats = breakdowns.flats(assessment, table, rollup)
    processes, uncredited = _processes(assessment), without_credit(assessment, rollup)
    units = {GWP: "kg CO2e", **assessment.library.indicator_units}
    storey_order = {storey.name: k for k, storey in enumerate(building.storeys)}
    by_storey = table.by_element(lambda element: (quantities.prepared.storey_name(element),))
    storeys = _breakdown(table, rollup, ("name",), by_storey)
    by_type = table.by_element(lambda element: (label(element), element.kind))
    by_flow = Groups.of((item.match.family, item.element.kind) for item in table.items)
    result = {
        **basis,
        "indicators": {name: units[name] for name in assessment.ledger.indicators},
        "gwp_kg_per_m2": per(gwp_kg, area_m2),
        "gwp_kg_per_m2_year": per(per(gwp_kg, area_m2), settings.study_period_years),
        "uncertainty": interval(terms, settings.uncertainty),
        "beyond_kg": totals[GWP].get(BEYOND),
        "biogenic_kg": totals.get(BIOGENIC, {}),
        **upfront(assessment, table, rollup, uncredited),
        "processes": processes,
        "on_site_kg": _sum_of(processes, on_site=True),
        "off_site_kg": _sum_of(processes, on_site=False),
        "prefabrication": breakdowns.prefabrication(table),
        "scors": scors(assessment, table, uncredited, basis["coverage"]["is_poor"]),
        "factors": _factors(assessment),
        "building_elements": building_elements(assessment, table, rollup),
        "element_scope": element_scope(assessment, table, rollup),
        "types": _breakdown(table, rollup, ("name", "kind"), by_type),
        "storeys": sorted(storeys, key=lambda row: storey_order.get(row["name"], -1)),
        "flows": _breakdown(table, rollup, ("family", "kind"), by_flow),
        "materials": breakdowns.materials(table, rollup),
        "pieces": breakdowns.pieces(assessment, table, rollup),
        "flats": flats,
        "flat_types": flat_types,
        "outside_flats": outside_flats,
        "floor_areas_m2": assessment.floor_area.measures._asdict(),
        "floors": [_floor(floor) for floor in assessment.floor_area.floors],
        "overlaps": overlap_summary(assessment),
        "source_models": model_rows(assessment, table, rollup),
        "external_works": _external_works(assessment),
        "unallocated": rollup.unallocated(),
        "uncertainty_terms": merged(terms, "module", "factor_name").to_dicts(),
        "preset": preset_summary(assessment),
        "preset_suggestion": None if settings.preset else preset_suggestion(building),
    }
    result["benchmarks"] = benchmarks(assessment, result)
    result["assumptions"] += map(asdict, map(benchmark_assumption, result["benchmarks"]))
    return result | {"elements": _elements(assessment, table, rollup)}


def basis_of(
    assessment: Assessment, rollup: Rollup, notices: list[Notice], table: ItemTable | None = None
) -> Row:
    """What every result says of an assessment: its input, its total, and how far to trust it."""
    settings, building = assessment.settings, assessment.building
    totals = _totals(assessment, rollup)
    doubts = implausibilities(assessment, totals[GWP].get("A1-A3"))
    covered = coverage(assessment, table or ItemTable(assessment.quantities.items), doubts)
    notices = [*building.notices, *notices, *_undeclared(covered, settings.boundary, totals)]
    notices += [Notice(Concern.IMPLAUSIBLE, f"{capitalised(doubt)}.") for doubt in doubts]
    notices += work_notices(assessment) + unreleased_notices(assessment)
    notices += preset_notices(assessment)
    assumptions = [*preset_assumptions(assessment), *assessment.assumptions]
    if works := _external_works(assessment):
        notices.append(Notice(Concern.EXTERNAL_WORKS, works["statement"]))
    return {
        "name": building.name,
        "input": {
            "name": building.file_name,
            "format": building.file_format,
            "sha256": building.file_sha256,
        },
        "tables": [table.as_row() for table in building.tables],
        "library": {"name": assessment.library.name, "version": assessment.library.version},
        "method": settings.method,
        "boundary": list(settings.boundary),
        "modules_in_total": span(tuple(m for m in totals[GWP] if m != BEYOND)),
        "study_period_years": settings.study_period_years,
        "floor_area_m2": assessment.floor_area.area_m2,
        "floor_area_source": assessment.floor_area.words,
        "gwp_kg": total(totals),
        "coverage": covered,
        "totals": totals,
        "warnings": group_warnings(notices, _placed(building.elements)),
        "assumptions": [asdict(assumption) for assumption in assumptions],
    }


def _placed(elements: Iterable[Element]) -> Iterable[tuple[Notice, str]]:
    for element in elements:
        if element.notices and not element.exclusion:
            place = "" if element.bill else f"{element.label}: "
            yield from ((notice, place) for notice in element.notices)


def _floor(floor: Floor) -> Row:
    parts = shapely.get_parts(floor.outline.simplify(0.02))
    return {
        "name": floor.name,
        "height_m": floor.height_m,
        "area_m2": floor.area_m2,
        "source": floor.words,
        "areas_m2": floor.measures._asdict(),
        "outline": [shapely.get_coordinates(r).round(2).tolist() for r in shapely.get_rings(parts)],
    }


def _external_works(assessment: Assessment) -> Row | None:
    if (works := assessment.external_works) is None:
        return None
    totals, elements = Rollup(works.ledger).totals(), works.building.elements
    names = ", ".join(list(dict.fromkeys(map(label, elements)))[:5])
    figure = "no factor" if total(totals) is None else f"{number(total(totals))} kg CO2e"
    covered = coverage(works, ItemTable(works.quantities.items))
    verb = "is" if len(elements) == 1 else "are"
    things = counted(len(elements), "element")
    return {
        "statement": f"{things} with {figure} {verb} not in the total: {names}."
        + f" {covered['statement']}" * covered["is_poor"],
        "elements": len(elements),
        "volume_m3": sum(element.volume_m3 or 0.0 for element in elements),
        "gwp_kg": total(totals),
        "impacts": totals,
    }


def _totals(assessment: Assessment, rollup: Rollup) -> Impacts:
    totals = {GWP: {}, **rollup.totals()}
    is_replaced = (assessment.ledger.lines["module"] == "B4").any()
    for name, values in totals.items():
        if values and "B4" in assessment.settings.boundary and not is_replaced:
            values["B4"] = 0.0  # everything lasts the study period: a true zero
        totals[name] = {module: values[module] for module in MODULES if module in values}
    return totals


def _undeclared(covered: Row, boundary: tuple[str, ...], totals: Impacts) -> list[Notice]:
    shares = covered["indicators"][GWP]["modules"]
    messages = [
        f"Only {percent(share)} of the mass that needs a factor for {module} has one."
        if share
        else f"No dataset declares {module}."
        for module, share in shares.items()
        if share < 0.999
    ]
    if "B6" in boundary and "B6" not in totals[GWP] and totals[GWP]:
        messages.append("B6 is left out: the settings give no yearly energy under [[operation]].")
    return [Notice(Concern.UNDECLARED, message) for message in messages]


def _processes(assessment: Assessment) -> list[Row]:
    ledger = assessment.ledger
    sums = summed(ledger.lines, ["process"], ledger.indicators)
    rows = []
    for row in sums.sort("process").to_dicts():
        process = Process(row.pop("process"))
        rows.append(
            {
                "process": process,
                "module": process.module,
                "on_site": process.is_on_site,
                "gwp_kg": row[GWP],
                "impacts": {k: {process.module: v} for k, v in row.items() if v is not None},
            }
        )
    return rows


def _sum_of(processes: list[Row], on_site: bool) -> float:
    chosen = (p for p in processes if p["on_site"] == on_site and p["module"] != BEYOND)
    return float(sum(process["gwp_kg"] or 0.0 for process in chosen))


def _breakdown(
    table: ItemTable, rollup: Rollup, names: tuple[str, ...], groups: Groups[Any]
) -> list[Row]:
    """Each key of `groups` has a value for each of `names`."""
    rows = zip(groups.keys, table.sizes(groups), rollup.of_groups(groups), strict=True)
    return breakdowns.largest_first(
        {**dict(zip(names, key, strict=True)), **size, "gwp_kg": total(impacts), "impacts": impacts}
        for key, size, impacts in rows
    )


def _factors(assessment: Assessment) -> list[Row]:
    lines = assessment.ledger.lines.select("factor", pl.when(pl.col("module") != BEYOND).then(GWP))
    used_kg = dict(summed(lines, ["factor"], [GWP]).iter_rows())
    return breakdowns.largest_first(
        {
            "id": dataset.id,
            "name": dataset.name,
            "unit": dataset.unit,
            "gwp_per_unit": {
                module: value
                for module in MODULES
                if (value := dataset.per_unit(GWP, module)) is not None
            },
            "scenario": dataset.default_scenario,
            "density_kg_m3": dataset.density_kg_m3,
            "source": dataset.source,
            "conversion_source": dataset.conversion_source,
            "region": dataset.region,
            "year": dataset.year,
            "quality": quality_text(dataset),
            "proxy": dataset.proxy,
            "note": dataset.note,
            "gwp_kg": used_kg.get(dataset.id),
        }
        for dataset in assessment.ledger.datasets.values()
    )


def _elements(assessment: Assessment, table: ItemTable, rollup: Rollup) -> list[Row]:
    quantities, rows = assessment.quantities, []
    impacts = dict(zip(table.of_elements.keys, rollup.of_groups(table.of_elements), strict=True))
    materials: dict[int, list[Row]] = defaultdict(list)
    for item in table.items:
        materials[item.element.key].append(_material(item))
    code_of_part = cache(lambda part: code_of(part, assessment.settings.element_scheme))
    for element in assessment.building.elements:
        key, zone = element.key, quantities.zones.get(element.key)
        status, overlap = assessment.statuses[key], quantities.prepared.overlaps.get(key)
        notices = () if status is Status.EXCLUDED else element.notices
        rows.append(
            {
                "key": key,
                "model": element.model or assessment.building.file_name,
                "step_id": element.step_id,
                "global_id": element.global_id,
                "ifc_class": element.ifc_class,
                "name": element.name,
                "type": label(element),
                "kind": element.kind,
                "building_element": code_of_part(element.coding.part),
                "building_element_origin": element.coding.origin,
                "building_element_reason": element.coding.reason,
                "load_bearing": element.coding.is_load_bearing,
                "storey": quantities.prepared.storey_name(element) or None,
                "level": zone and zone.level,
                "construction": zone and zone.construction,
                "zone_reason": zone and zone.reason,
                "piece_id": zone and zone.piece_id,
                "flat": zone and zone.flat and zone.flat.name,
                "status": status,
                "exclusion": element.exclusion or None,
                "warnings": [f"{n.concern.code}: {n.message}" for n in notices] if notices else [],
                "volume_m3": element.volume_m3,
                "overlap_m3": overlap.volume_m3 if overlap else 0.0,
                "counted_in": [
                    {"key": taker.key, "volume_m3": volume_m3, "reason": reason}
                    for taker, volume_m3, reason in overlap.takings
                ]
                if overlap
                else [],
                "area_m2": element.area_m2,
                "quantity_source": element.quantity_source,
                "exporter_volume_m3": element.exporter_volume_m3,
                "materials": materials.get(key) or [],
                "impacts": impacts.get(key) or {},
            }
        )
    return rows


def _material(item: Item) -> dict[str, Any]:
    """`volume_m3` is as modelled, so 0 for added bars; `solid_volume_m3` is what is counted."""
    match = item.match
    return {
        "name": match.name,
        "family": match.family,
        "factor": item.dataset and item.dataset.id,
        "volume_m3": item.modelled_m3 if item.modelled_m3 is not None else 0.0,
        "solid_volume_m3": item.solid_m3,
        "mass_kg": 0.0 if match.family == "air" else item.mass_kg,
        "construction": item.construction,
        "basis": item.basis,
        "is_allowance": item.is_allowance,
    }
