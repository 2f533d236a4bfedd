"""The workbook's sheet of the preset, its allowances, and its limits and benchmarks."""

from typing import Any

from precarbon.report.sheets import Column, Sheets

Row = dict[str, Any]


def write_benchmark_sheet(sheets: Sheets, result: Row) -> None:
    if not (preset := result.get("preset")):
        return
    remarks = {
        "Preset": [preset["statement"]],
        "Departure": preset["departures"],
        "Library": filter(None, [preset["library_advice"]]),
        "Limit of the preset": preset["notes"],
    }
    rows: list[tuple[Any, ...]] = [
        (topic, text, None, None, None, None) for topic, texts in remarks.items() for text in texts
    ]
    rows += [
        (
            f"Allowance for {row['purpose']}", row["statement"], row["module"], row["kg_per_m2"],
            "kg CO2e/m²" if row["is_applied"] else None, row["source"],
        )
        for row in preset["allowances"]
    ]  # fmt: skip
    keys = ("name", "statement", "modules", "value", "unit", "source")
    rows += [tuple(row[key] for key in keys) for row in result["benchmarks"]]
    columns = [
        Column("Topic", "name", width=32),
        Column("Statement", "statement", width=100),
        Column("Modules", "modules", width=24),
        Column("Figure", "value", "#,##0.00", 10),
        Column("Unit", "unit", width=18),
        Column("Source", "source", width=70),
    ]
    sheets.table("Preset and benchmarks", columns, [dict(zip(keys, r, strict=True)) for r in rows])
