"""The page and the workbook of the uncertainty, compare and scenarios jobs."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from precarbon.model.lifecycle import MODULES
from precarbon.report.pages import write_page
from precarbon.report.sheets import (
    ASSUMPTION_COLUMNS,
    GENERAL,
    PERCENT,
    TENTHS,
    WHOLE,
    Column,
    Sheets,
    workbook,
)  # fmt: skip

Result = dict[str, Any]
Fact = tuple[str, Any, str]
_NAME, _KG = Column("Name", "name", width=44), Column("GWP, kg CO2e", "gwp_kg", WHOLE)
_DIFFERENCE = [
    Column("A, kg CO2e", "a_kg", TENTHS),
    Column("B, kg CO2e", "b_kg", TENTHS),
    Column("B less A, kg CO2e", "difference_kg", TENTHS),
]


def write_uncertainty(folder: Path, result: Result) -> None:
    write_page(folder / "report.html", "uncertainty.html", r=result)
    with workbook(folder / "uncertainty.xlsx") as sheets:
        facts = [
            *_spread(result["modules_in_total"], result),
            ("Exact deviation, kg CO2e", result["exact_sd_kg"], WHOLE),
        ]
        if result["with_beyond"]:
            facts += _spread("With D", result["with_beyond"])
        sheets.facts("Summary", result["name"], [*facts, *_draws(result), *_basis(result)])
        inputs = [
            _NAME,
            Column("Error of the", "error"),
            Column("Share of the variance", "variance_share", PERCENT),
            _KG,
            Column("Coefficient of variation", "cv", PERCENT),
            Column("Scores (source, reliability, geography, technology, time)", "scores", width=24),
            Column("Why", "reason", width=44),
        ]
        sheets.table("Inputs", inputs, result["inputs"])
        key = [
            Column("Grouped by", "level"), _NAME, _KG,
            Column("Share of the total", "share", PERCENT),
            Column("Coefficient of variation", "cv", PERCENT),
            Column("Cut-off", "cut_off", PERCENT), Column("Key process", "is_key"),
        ]  # fmt: skip
        levels = result["key_processes"].items()
        rows = (row | each | {"level": level} for level, each in levels for row in each["rows"])
        sheets.table("Key processes", key, rows)
        _tornado(sheets, result)
        _sweeps(sheets, result)
        running = [
            Column("Runs", "runs", WHOLE),
            Column("Mean, kg CO2e", "mean_kg", WHOLE),
            Column("Deviation, kg CO2e", "sd_kg", WHOLE),
        ]
        sheets.table("Convergence", running, result["convergence"])
        _closing(sheets, result)


def write_comparison(folder: Path, result: Result) -> None:
    write_page(folder / "report.html", "comparison.html", r=result)
    facts: list[Fact] = [
        ("Verdict", result["statement"], GENERAL),
        ("Probability that A is lower", result["probability_a_lower"], PERCENT),
        *_spread(f"B less A, {result['modules_compared']}", result["difference"]),
        (
            "Delivery distance at which they are equal, km",
            result["break_even_km"] or "none found",
            WHOLE,
        ),
        *_draws(result),
    ]
    for side in "ab":
        own = result[side]
        facts += [
            (side.upper(), own["label"], GENERAL),
            (f"{side.upper()}, kg CO2e", own["gwp_kg"], WHOLE),
            *_basis(own),
        ]
    with workbook(folder / "comparison.xlsx") as sheets:
        sheets.facts("Summary", "Comparison", facts)
        sheets.table(
            "By module", [_NAME, *_DIFFERENCE, Column("Compared", "is_compared")], result["modules"]
        )
        for words in ("material", "prefabrication level", "storey"):
            sheets.table(f"By {words}", [_NAME, *_DIFFERENCE], result[f"{words.split()[-1]}s"])
        elements = [
            _NAME, Column("GlobalId", "global_id", width=25), Column("Storey", "storey"),
            Column("Change", "change"), Column("What changed", "what", width=24), *_DIFFERENCE,
            Column("Type in A", "a_type", width=30), Column("Type in B", "b_type", width=30),
        ]  # fmt: skip
        sheets.table("By element", elements, result["elements"])
        _tornado(sheets, result)
        _closing(sheets, result)


def write_scenarios(folder: Path, result: Result) -> None:
    write_page(folder / "report.html", "scenarios.html", r=result)
    with workbook(folder / "scenarios.xlsx") as sheets:
        facts = [(f"As given, {result['modules_in_total']}, kg CO2e", result["gwp_kg"], WHOLE)]
        sheets.facts("Summary", result["name"], [*facts, *_basis(result)])
        if precast := result["precast"]:
            columns = [
                Column(f"Frame alone, by the {precast['method']} method", "name", width=20), _KG,
                Column("GWP, kg CO2e/m²", "gwp_kg_per_m2", TENTHS),
                Column("Saving, kg CO2e", "saving_kg", WHOLE),
                Column("Saving", "saving_share", PERCENT),
                Column("Probability that it is lower", "probability_lower", PERCENT),
                Column("Break-even distance, km", "break_even_km", WHOLE),
                *_by_module(precast["variants"]),
                Column("Concrete, m³", "concrete_m3", TENTHS),
                Column("Of it precast, m³", "precast_m3", TENTHS),
                Column("Bars, kg", "rebar_kg", WHOLE),
                Column("Site formwork, m²", "site_formwork_m2", WHOLE),
                Column("Embedded parts", "embedded_parts", WHOLE),
                Column("Site days", "site_days", WHOLE),
            ]  # fmt: skip
            sheets.table("Precast", columns, precast["variants"])
        _sweeps(sheets, result)
        columns = [
            Column("Scenario", "name", width=20),
            Column("GWP without D, kg CO2e", "gwp_kg", WHOLE),
            *_by_module(result["circular"]),
            Column("Description", "description", width=70),
        ]
        sheets.table("Circular", columns, result["circular"])
        _closing(sheets, result)


def _spread(what: str, figures: Result) -> Iterator[Fact]:
    yield f"{what}: point value, kg CO2e", figures["point_kg"], WHOLE
    yield "Mean, kg CO2e", figures["mean_kg"], WHOLE
    yield "Standard deviation, kg CO2e", figures["sd_kg"], WHOLE
    yield "95 % interval from, kg CO2e", figures["interval_kg"][0], WHOLE
    yield "95 % interval to, kg CO2e", figures["interval_kg"][1], WHOLE


def _draws(result: Result) -> list[Fact]:
    return [("Runs", result["runs"], WHOLE), ("Seed", result["seed"], "0")]


def _basis(result: Result) -> Iterator[Fact]:
    yield "Input", result["input"]["name"], GENERAL
    yield "Coverage", result["coverage"]["statement"], GENERAL
    yield "Factor library", "{name}@{version}".format(**result["library"]), GENERAL


def _entry(key: str, name: str, row: Result) -> Any:
    return row[key].get(name)


def _by_module(rows: list[Result]) -> list[Column]:
    modules = (m for m in MODULES if any(m in row["modules"] for row in rows))
    return [Column(f"{m}, kg CO2e", partial(_entry, "modules", m), WHOLE) for m in modules]


def _tornado(sheets: Sheets, result: Result) -> None:
    steps = result["tornado"][0]["change_kg"] if result["tornado"] else ()
    changes = (
        Column(f"Change at {s}, kg CO2e", partial(_entry, "change_kg", s), WHOLE) for s in steps
    )
    sheets.table("Factor sensitivity", [_NAME, _KG, *changes], result["tornado"])


def _sweeps(sheets: Sheets, result: Result) -> None:
    rows = [
        {"setting": sweep["setting"], "value": value, "name": name, "gwp_kg": kg}
        for sweep in result["sweeps"]
        for name, totals_kg in sweep["gwp_kg"].items()
        for value, kg in zip(sweep["values"], totals_kg, strict=True)
    ]
    columns = [
        Column("Setting", "setting", width=30),
        Column("Value", "value"),
        Column("Of", "name"),
        _KG,
    ]
    if rows:
        sheets.table("Sweeps", columns, rows)


def _closing(sheets: Sheets, result: Result) -> None:
    if "assumptions" in result:
        sheets.table("Assumptions", ASSUMPTION_COLUMNS, result["assumptions"])
    columns = [
        Column("Warning", "title", width=50),
        Column("Detail", "detail", width=90),
        Column("What to do", "mend", width=70),
    ]
    rows = (group | {"detail": each} for group in result["warnings"] for each in group["examples"])
    sheets.table("Warnings", columns, rows)
