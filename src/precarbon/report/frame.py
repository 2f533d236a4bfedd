"""The files of a frame design: a report and a workbook."""

from collections.abc import Sequence
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple

from precarbon.model.shape import Floats, Shape
from precarbon.report.changes import KEPT_COLUMNS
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
_SHOWN = (
    "section", "kind", "concrete", "utilisation", "section_utilisation", "smaller_section", "check",
    "clause",
)  # fmt: skip
_MARK, _KIND, _STOREY = Column("Mark", "mark"), Column("Kind", "kind"), Column("Storey", "storey")
_GWP, _USE = Column("GWP, kg CO2e", "gwp_kg", TENTHS), Column("Utilisation", "utilisation", "0.00")
_CHECK = [Column("Check", "check", width=28), Column("Clause", "clause", width=44)]


class Solid(NamedTuple):
    shape: Shape
    marks: list[str]  # of its members
    words: str
    is_picked: bool


class Drawing(NamedTuple):
    solids: Sequence[Solid]
    axes: Floats
    bars: Floats


def write_frame_files(
    folder: Path, result: dict[str, Any], drawing: Drawing, template: str = "frame.html"
) -> None:
    write_page(folder / "report.html", template, r=result, view=_view(result, drawing))
    with workbook(folder / "frame.xlsx") as sheets:
        _summary(sheets, result)
        _members(sheets, result)
        if "kept" in result:
            sheets.table(
                "Not checked" if result["job"] == "check" else "Kept", KEPT_COLUMNS, result["kept"]
            )
        _walls_and_foundations(sheets, result)
        if result.get("moulds"):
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
    scene, shown = pack([solid.shape for solid in drawing.solids])
    return {
        **scene,
        # Then the slabs and walls are the structure, and are shown at once.
        "has_few_beams": sum(row["kind"] == "beam" for row in result["members"])
        < 0.2 * len(result["members"]),
        "solids": [drawing.solids[k][1:] for k in shown],
        "members": {
            row["mark"]: {
                **{key: row.get(key) for key in _SHOWN},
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
    facts = [("Basis", result["basis"], GENERAL), ("Result", result["statement"], GENERAL)]
    if "saving_kg" in result:
        facts += [
            ("Saving, kg CO2e", result["saving_kg"], WHOLE),
            ("Saving", result["saving_share"], PERCENT),
            ("What is counted", result["boundary"], GENERAL),
        ]
    if result.get("allowance_note"):
        facts.append(("Not a saving", result["allowance_note"], GENERAL))
    if "checked_share" in result:
        facts.append(("Checked, by mass", result["checked_share"], PERCENT))
    for action, applied_kn in (result["loads_kn"] or {}).items():
        facts.append((f"Applied: {action}, kN", applied_kn, TENTHS))
        facts.append((f"Reactions: {action}, kN", result["reactions_kn"][action], TENTHS))
    facts += [
        ("Rules", result["code"], GENERAL),
        ("Not checked", ", ".join(result["not_checked"]), GENERAL),
        ("Status", "Preliminary until an engineer checks it", GENERAL),
        *(("Warning", text, GENERAL) for group in result["warnings"] for text in group["examples"]),
    ]
    sheets.facts("Summary", result["name"], facts)
    if "saving_kg" in result:
        _comparison(sheets, result)


def _comparison(sheets: Sheets, result: dict[str, Any]) -> None:
    names = {"baseline": "Baseline", "best": "Best", "engineer_baseline": "Uniform sections"}
    designs = {name: result[key] for key, name in names.items() if key in result}
    rows = [
        (f"{key.replace('_', ' ')}, kg CO2e", *(each["gwp_kg"][key] for each in designs.values()))
        for key in result["baseline"]["gwp_kg"]
    ]
    rows += [
        (words, *(each[key] for each in designs.values()))
        for words, key in (("concrete, m³", "concrete_m3"), ("steel, kg", "rebar_kg"))
    ]
    columns = [Column(name, itemgetter(k), TENTHS) for k, name in enumerate(designs, 1)]
    sheets.table("Comparison", [Column("", itemgetter(0), width=30), *columns], rows)


def _members(sheets: Sheets, result: dict[str, Any]) -> None:
    members = result["members"]
    sizes = [
        Column("Section, mm", "section"),
        Column("Length or span, m", "length_m", THOUSANDTHS),
        Column("Concrete or steel", "concrete"),
        Column("Steel, kg", "rebar_kg", TENTHS),
    ]
    of_a_model = [
        Column("Smaller section that passes, mm", "smaller_section"),
        Column("Element", "element", width=36),
        Column("Floor", "floor"),
        Column("Where: x, y and z, m", lambda row: ", ".join(map(str, row["at_m"])), width=24),
        Column("GlobalIds", lambda row: " ".join(row["ids"]), width=26),
        Column("Modelled steel, kg", "modelled_rebar_kg", TENTHS),
        Column("Why it must stay", "stays", width=80),
    ]
    uses = [
        _USE,
        *_CHECK,
        Column("Utilisation of the section alone", "section_utilisation", "0.00"),
    ]
    columns = [_MARK, _KIND, _STOREY, *sizes, *uses, *of_a_model * ("kept" in result)]
    sheets.table("Members", columns, members)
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
    clauses = {(row["designed_as"], row["check"]): row["clause"] for row in result["checks"]}
    checks = (
        {
            "mark": m["mark"],
            "check": name,
            "clause": clauses[m["designed_as"], name],
            "utilisation": used,
        }
        for m in members
        for name, used in m["checks"].items()
        if used
    )
    sheets.table("Checks", [_MARK, *_CHECK, _USE], checks)


def _walls_and_foundations(sheets: Sheets, result: dict[str, Any]) -> None:
    element = Column("Element", "element", width=36)
    if walls := result.get("wall_savings"):
        columns = [
            element,
            Column("GlobalIds", lambda row: " ".join(row["ids"]), width=26),
            Column("Thickness, mm", lambda row: int(row["old_section_mm"])),
            Column("Strong enough, mm", lambda row: int(row["new_section_mm"])),
            Column("Would save, kg CO2e", "saving_kg", TENTHS),
        ]
        sheets.table("Thinner walls", columns, walls)
    if footings := result.get("foundations"):
        states = ("before", "after")[: 1 + ("saving_kg" in result)]
        loads = {
            f"{action.capitalize()}{f' {state}' * (len(states) > 1)}, kN": (f"{state}_kn", action)
            for state in states
            for action in result["loads_kn"]
        }
        rows = (
            row
            | dict(zip("xyz", row["at_m"], strict=True))
            | {h: row[k][a] for h, (k, a) in loads.items()}
            for row in footings
        )
        columns = [element, Column("Id", "id", width=26), _KIND]
        columns += [Column(f"{axis}, m", axis, THOUSANDTHS) for axis in "xyz"]
        sheets.table("Foundations", columns + [Column(h, h, TENTHS) for h in loads], rows)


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
            Column("Storey", lambda truck: ", ".join(truck["storeys"])),
            Column("Kind", lambda truck: ", ".join(truck["kinds"])),
            *load,
            _GWP,
            pieces,
        ],
        result["trucks"],
    )
