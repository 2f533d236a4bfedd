"""schedule.xlsx."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import polars as pl

from precarbon.accounting.assessment import Assessment
from precarbon.accounting.results.rollups import total
from precarbon.accounting.sums import summed
from precarbon.model.lifecycle import GWP, MODULES
from precarbon.report import ledger_files
from precarbon.report.bars_sheet import write_bars_sheet
from precarbon.report.benchmark_sheet import write_benchmark_sheet
from precarbon.report.bill_sheets import write_bill_sheets
from precarbon.report.lower_sheet import write_lower_sheet
from precarbon.report.scope_sheets import write_scope_sheets
from precarbon.report.sheets import (
    ASSUMPTION_COLUMNS,
    GENERAL,
    PERCENT,
    TENTHS,
    THOUSANDTHS,
    WHOLE,
    Column,
    Sheets,
    workbook,
)
from precarbon.report.summary_sheet import write_summary_sheet

Result = dict[str, Any]
MAX_PRINTED_ROWS = 500
_VOLUME = Column("Volume, m³", "volume_m3", THOUSANDTHS)
_MASS = Column("Mass, kg", "mass_kg", WHOLE)
_ELEMENTS = Column("Elements", "elements", WHOLE, 10)


def write_schedule(path: Path, assessment: Assessment, result: Result, lines: pl.DataFrame) -> None:
    """`lines` is the ledger as `shortened` gives it."""
    modules = [m for m in MODULES if m in result["totals"][GWP]]
    impacts = [
        Column("GWP without D, kg CO2e", lambda row: total(row["impacts"]), TENTHS),
        *(Column(f"GWP {m}, kg CO2e", partial(_gwp_of, m), TENTHS, 12) for m in modules),
    ]
    impacts[-1] = impacts[-1]._replace(ends_print=True)
    total_first = [impacts[0]._replace(ends_print=True), *impacts[1:]]
    others = [
        Column(f"{name} without D, {unit}", partial(_total_of, name))
        for name, unit in result["indicators"].items()
        if name != GWP
    ]
    with workbook(path, MAX_PRINTED_ROWS) as sheets:
        write_summary_sheet(sheets, result)
        by_type = [
            Column("Type", "name", width=44),
            Column("Kind", "kind"),
            _ELEMENTS,
            _VOLUME,
            _MASS,
        ]
        sheets.table("By type", by_type + impacts + others, result["types"])
        in_models = [Column("Model", "model", width=24)] * bool(result["source_models"])
        sheets.table("By element", _element_columns(total_first) + in_models, result["elements"])
        sheets.table("By material", _MATERIAL_COLUMNS + total_first + others, result["materials"])
        _levels(sheets, result, impacts)
        _indicators(sheets, result, modules)
        _ledger(sheets, lines, result)
        write_benchmark_sheet(sheets, result)
        write_lower_sheet(sheets, result)
        write_bars_sheet(sheets, result)
        sheets.table("Factors", _factor_columns(result), result["factors"])
        sheets.table("Assumptions", ASSUMPTION_COLUMNS, result["assumptions"])
        sheets.table("Warnings", _WARNING_COLUMNS, _warnings(assessment, result))
        _building_elements(sheets, result, impacts + others)
        write_scope_sheets(sheets, result, impacts)
        write_bill_sheets(sheets, assessment, result, impacts[0])


def _gwp_of(module: str, row: Result) -> Any:
    return row["impacts"].get(GWP, {}).get(module)


def _total_of(indicator: str, row: Result) -> float | None:
    return total(row["impacts"], indicator=indicator)


def _module_of(totals: Result, module: str, indicator: str) -> Any:
    return totals.get(indicator, {}).get(module)


def _per_unit(module: str, row: Result) -> Any:
    return row["gwp_per_unit"].get(module)


def _element_columns(impacts: list[Column]) -> list[Column]:
    return [
        Column("Name", "name", width=40),
        Column("STEP id", "step_id", "0", 10),
        Column("GlobalId", "global_id", width=28),
        Column("IFC class", "ifc_class", width=22),
        Column("Storey", "storey"),
        Column(
            "Status",
            lambda r: f"{r['status']}: {r['exclusion']}" if r["exclusion"] else r["status"],
        ),
        Column("Materials", lambda r: "; ".join(m["name"] for m in r["materials"]), width=40),
        _VOLUME,
        Column("Volume from", "quantity_source", width=22),
        Column("Mass, kg", lambda r: sum(m["mass_kg"] or 0 for m in r["materials"]) or None, WHOLE),
        *impacts,
        Column("Construction", "construction"),
        Column("Prefabrication level", "level", width=16),
        Column("Flat", "flat"),
        Column("Zoned by", "zone_reason", width=50),
        Column("Counted in other elements, m³", "overlap_m3", THOUSANDTHS),
        Column("Building element", "building_element"),
        Column("Load-bearing", "load_bearing"),
        Column("Coded by", "building_element_reason", width=70),
    ]


def _building_elements(sheets: Sheets, result: Result, impacts: list[Column]) -> None:
    columns = [
        Column(f"Code ({result['element_scope']['title']})", "code"),
        Column("Building element", "name", width=36),
        _ELEMENTS,
        Column("All materials assessed", "is_complete"),
        _MASS,
        *impacts,
    ]
    sheets.table("By building element", columns, result["building_elements"])


_MATERIAL_COLUMNS = [
    Column("Material", "name", width=44),
    Column("Family", "family"),
    Column("Factor", lambda row: row["factor"] or "none", width=22),
    Column("Confidence", "confidence", PERCENT, 11),
    Column("Matched by", "reason", width=36),
    _ELEMENTS,
    _VOLUME,
    Column("Counted volume, m³", "solid_volume_m3", THOUSANDTHS),
    _MASS,
    Column("GWP, kg CO2e/kg", "gwp_kg_per_kg", THOUSANDTHS),
    Column("GWP, kg CO2e/m³", "gwp_kg_per_m3", TENTHS),
]
_WARNING_COLUMNS = [
    Column("Warning", lambda row: row[0], width=36),
    Column("STEP id", lambda row: row[1], "0", 10),
    Column("Element", lambda row: row[2], width=36),
    Column("Detail", lambda row: row[3], width=66),
    Column("What to do", lambda row: row[4], width=50),
]


def _levels(sheets: Sheets, result: Result, impacts: list[Column]) -> None:
    pieces = [
        Column("Piece", "name", width=44),
        Column("Marks", lambda row: ", ".join(row["marks"][:8]) + " …" * (len(row["marks"]) > 8)),
        Column("Prefabrication level", "level", width=22),
        Column("Construction", "construction"),
        Column("Kind", "kind"),
        Column("Count", "count", WHOLE, 8),
        Column("Volume per piece, m³", "volume_m3", THOUSANDTHS),
        Column("Mass per piece, kg", "mass_kg", WHOLE),
        Column("All materials assessed", "is_complete"),
        Column("Boundary", "boundary", width=18),
        Column("GWP, kg CO2e/piece", "gwp_kg_per_piece", TENTHS),
        Column("GWP, kg CO2e/piece·year", "gwp_kg_per_piece_year", THOUSANDTHS),
        Column("GWP of all, kg CO2e", "gwp_kg", TENTHS),
    ]
    sheets.table("Pieces", pieces, result["pieces"])
    flat = [
        Column("Area, m²", "area_m2", TENTHS),
        Column("GWP A1-A5, kg CO2e", "gwp_kg", TENTHS),
        Column("GWP A1-A5, kg CO2e/m²", "gwp_kg_per_m2", TENTHS),
        Column("GWP A1-A5, kg CO2e/m²·year", "gwp_kg_per_m2_year", THOUSANDTHS),
    ]
    if result["flats"]:
        named = [Column("Flat", "name", width=24), Column("Type", "type", width=24)]
        sheets.table("Flats", named + flat, result["flats"])
        named = [Column("Flat type", "name", width=24), Column("Flats", "count", WHOLE)]
        sheets.table("Flat types", named + flat, result["flat_types"])
    sheets.table(
        "By storey",
        [Column("Storey", "name", width=24), _VOLUME, _MASS, *impacts],
        result["storeys"],
    )
    processes = [
        Column("Process", "process", width=24),
        Column("Module", "module"),
        Column("On site", "on_site"),
        Column("GWP, kg CO2e", "gwp_kg", TENTHS),
    ]
    sheets.table("By process", processes, result["processes"])


def _indicators(sheets: Sheets, result: Result, modules: list[str]) -> None:
    shares, totals = result["coverage"]["indicators"], result["totals"]
    columns = [
        Column("Indicator", str, width=20),
        Column("Unit", result["indicators"].get, width=18),
        Column("Declared, share of mass", lambda name: shares[name]["share"], PERCENT),
        Column("Total without D", lambda name: total(totals, indicator=name)),
        *(Column(m, partial(_module_of, totals, m)) for m in modules),
    ]
    sheets.table("Indicators", columns, result["indicators"])


def _ledger(sheets: Sheets, lines: pl.DataFrame, result: Result) -> None:
    if "element" in lines.columns:
        first = [Column("Element", "element", width=36), Column("STEP id", "step_id", "0", 10)]
        first += [Column("Model", "model", width=24)] * bool(result["source_models"])
    else:
        most = ledger_files.MAX_FULL_LEDGER_LINES
        name = "type" if len(lines) <= most else "family"
        header = f"{name.capitalize()} (summed: the ledger file has every line)"
        first, figures = [Column(header, name, width=36)], ("quantity", *result["indicators"])
        # Some models give every element a type of its own, and a bill every row a name.
        if len(lines) > most:
            lines = summed(lines, ["family", "material", *ledger_files.STEP_COLUMNS], figures)
        if len(lines) > most:
            lines = summed(lines, ["family", *ledger_files.STEP_COLUMNS], figures)
            lines = lines.with_columns(material=pl.lit("all with this factor"))
    columns = [
        *first,
        Column("Material", "material", width=32),
        Column("Process", "process", width=18),
        Column("Module", "module", width=8),
        Column("Detail", "detail", width=28),
        Column("Quantity", "quantity", THOUSANDTHS),
        Column("Unit", "unit", width=7),
        Column("Factor (sources: see Factors)", "factor", width=24),
        Column("GWP, kg CO2e per unit", "GWP_per_unit"),
        *(
            Column(
                f"{name}, {unit}",
                name,
                GENERAL if name != GWP else THOUSANDTHS,
                ends_print=name == GWP,
            )
            for name, unit in result["indicators"].items()
        ),
    ]
    sheets.table("Ledger", columns, lines.iter_rows(named=True))


def _factor_columns(result: Result) -> list[Column]:
    modules = [m for m in MODULES if any(m in row["gwp_per_unit"] for row in result["factors"])]
    return [
        Column("Factor", "id", width=26),
        Column("Name", "name", width=40),
        Column("Unit", "unit", width=7),
        *(Column(f"GWP {m}, kg CO2e per unit", partial(_per_unit, m)) for m in modules),
        Column("Source", "source", width=50),
        Column("Proxy", "proxy", width=7),
        Column("Region", "region", width=8),
        Column("Year", "year", "0", 7, ends_print=True),
        Column("Scenario", "scenario"),
        Column(
            "Quality (source, reliability, geography, technology, time; 5 is best)",
            "quality",
            width=26,
        ),
        Column("Density, kg/m³", "density_kg_m3", WHOLE),
        Column("Source of the density", "conversion_source", width=50),
        Column("Note", "note", width=50),
    ]


def _warnings(assessment: Assessment, result: Result) -> Iterator[tuple[Any, ...]]:
    listed = set()
    for element in assessment.building.elements:
        for notice in () if element.exclusion else element.notices:
            concern = notice.concern
            listed.add(concern.code)
            name = f"{element.model}: " * bool(element.model) + element.name
            yield concern.title, element.step_id, name, notice.message, concern.mend
    own = {notice.message for notice in assessment.building.notices}
    for group in result["warnings"]:
        for example in group["examples"]:
            if group["code"] not in listed or example in own:
                yield group["title"], None, None, example, group["mend"]
