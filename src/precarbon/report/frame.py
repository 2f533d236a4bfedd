"""The files of a frame design: a report and a workbook."""

from collections.abc import Sequence
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple

from precarbon.model.shape import Floats, Shape
from precarbon.report.pages import write_page
from precarbon.report.scene import pack
from precarbon.report.sheets import (
    GENERAL,
    PERCENT,
    TENTHS,
    THOUSANDTHS,
    WHOLE,
    Column,
    Sheets,
    workbook,
)
from precarbon.settings.frame import FrameSpec
from precarbon.settings.frame_sheet import parameter_rows

_MOST_LINES = 40_000
_MARK, _KIND, _STOREY = Column("Mark", "mark"), Column("Kind", "kind"), Column("Storey", "storey")
_GWP, _USE = Column("GWP, kg CO2e", "gwp_kg", TENTHS), Column("Utilisation", "utilisation", "0.00")
_CHECK = [Column("Check", "check", width=28), Column("Clause", "clause", width=44)]


class Drawing(NamedTuple):
    # Each with the marks of its members, words about it, and whether it is picked out.
    solids: Sequence[tuple[Shape, list[str], str, bool]]
    axes: Floats
    bars: Floats


def write_frame_files(
    folder: Path, result: dict[str, Any], drawing: Drawing, template: str = "frame.html"
) -> None:
    write_page(folder / "report.html", template, r=result, view=_view(result, drawing))
    with workbook(folder / "frame.xlsx") as sheets:
        _summary(sheets, result)
        _members(sheets, result)
        if result["moulds"]:
            _making(sheets, result)
        texts = [
            Column(h, k, width=40)
            for h, k in (
                ("Topic", "topic"),
                ("Value", "value"),
                ("Applies to", "applies_to"),
                ("Source", "source"),
            )
        ]
        sheets.table("Assumptions", texts, result["assumptions"])


def write_parameters(path: Path, spec: FrameSpec) -> None:
    """A workbook that `optimise` reads as it would the frame file."""
    rows = list(parameter_rows(spec))
    width = max(map(len, rows))
    columns = [Column("Value", itemgetter(k)) for k in range(1, width)]
    with workbook(path) as sheets:
        padded = (row + [None] * (width - len(row)) for row in rows)
        sheets.table("Parameters", [Column("Parameter", itemgetter(0), width=36), *columns], padded)


def _view(result: dict[str, Any], drawing: Drawing) -> dict[str, Any] | None:
    if not drawing.solids:
        return None
    scene, shown = pack([solid[0] for solid in drawing.solids])
    keys = ("section", "section_m", "kind", "storey", "concrete", "utilisation", "check", "clause")
    return {
        **scene,
        "solids": [drawing.solids[k][1:] for k in shown],
        "members": {
            row["mark"]: {
                **{key: row[key] for key in keys},
                "bars": [(b["role"], b["bars"]) for b in row["bars"]],
            }
            for row in result["members"]
        },
        **{
            name: (lines[:_MOST_LINES] - scene["origin"]).round(3).ravel().tolist()
            for name, lines in (("axes", drawing.axes), ("bars", drawing.bars))
        },
    }


def _summary(sheets: Sheets, result: dict[str, Any]) -> None:
    facts = [
        ("Result", result["statement"], GENERAL),
        ("Saving, kg CO2e", result["saving_kg"], WHOLE),
        ("Saving", result["saving_share"], PERCENT),
        ("What is counted", result["boundary"], GENERAL),
        ("Rules", result["code"], GENERAL),
        ("Not checked", ", ".join(result["not_checked"]), GENERAL),
        ("Status", "Preliminary until an engineer checks it", GENERAL),
        *(("Warning", text, GENERAL) for group in result["warnings"] for text in group["examples"]),
    ]
    sheets.facts("Summary", result["name"], facts)
    before, after = result["baseline"], result["best"]
    rows = [
        (f"{key.replace('_', ' ')}, kg CO2e", kg, after["gwp_kg"][key])
        for key, kg in before["gwp_kg"].items()
    ]
    rows += [
        (words, before[key], after[key])
        for words, key in (("concrete, m³", "concrete_m3"), ("steel, kg", "rebar_kg"))
    ]
    columns = [
        Column("", lambda r: r[0], width=30),
        Column("Baseline", lambda r: r[1], TENTHS),
        Column("Best", lambda r: r[2], TENTHS),
    ]
    sheets.table("Comparison", columns, rows)


def _members(sheets: Sheets, result: dict[str, Any]) -> None:
    members = result["members"]
    sizes = [
        Column("Section, mm", "section"),
        Column("Length or span, m", "length_m", THOUSANDTHS),
        Column("Concrete", "concrete"),
        Column("Steel, kg", "rebar_kg", TENTHS),
    ]
    sheets.table("Members", [_MARK, _KIND, _STOREY, *sizes, _USE, *_CHECK], members)
    bars = [
        Column("Role", "role", width=22),
        Column("Bars, mm", "bars", width=52),
        Column("Diameter, mm", "diameter_mm"),
        Column("Length in all, m", "run_m", TENTHS),
        Column("Mass, kg", "mass_kg", TENTHS),
    ]
    sheets.table(
        "Bars", [_MARK, *bars], ({"mark": m["mark"], **each} for m in members for each in m["bars"])
    )
    clauses = {(row["kind"], row["check"]): row["clause"] for row in result["checks"]}
    checks = (
        {"mark": m["mark"], "check": name, "clause": clauses[m["kind"], name], "utilisation": used}
        for m in members
        for name, used in m["checks"].items()
        if used
    )
    sheets.table("Checks", [_MARK, *_CHECK, _USE], checks)


def _making(sheets: Sheets, result: dict[str, Any]) -> None:
    sizes = [
        Column(h, k, THOUSANDTHS)
        for h, k in (
            ("Length, m", "length_m"),
            ("Width, m", "width_m"),
            ("Openings, m²", "openings_m2"),
        )
    ]
    counts = [
        Column(h, k, WHOLE)
        for h, k in (("Uses", "uses"), ("In stock", "in_stock"), ("To make", "made"))
    ]
    sheets.table(
        "Moulds",
        [Column("Face", "face"), Column("Material", "material"), *sizes, *counts, _GWP],
        result["moulds"],
    )
    pieces = Column("Pieces", lambda truck: ", ".join(p["mark"] for p in truck["pieces"]), width=80)
    load = [Column("Load, t", "load_t", TENTHS), Column("Load rate", "load_rate", PERCENT)]
    sheets.table(
        "Trucks",
        [
            Column("Truck", "number"),
            Column("Vehicle", "vehicle"),
            _STOREY,
            _KIND,
            *load,
            _GWP,
            pieces,
        ],
        result["trucks"],
    )
