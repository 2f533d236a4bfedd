"""The workbook's sheets on floor areas, on what was counted once, and on the joined models."""

from functools import partial
from typing import Any

from precarbon.report.sheets import TENTHS, THOUSANDTHS, WHOLE, Column, Sheets

Row = dict[str, Any]
_MEASURES = ("net", "gross_internal", "gross_external")


def write_scope_sheets(sheets: Sheets, result: Row, impacts: list[Column]) -> None:
    if result["floors"]:
        columns = [
            Column("Storey", "name", width=24),
            Column("Floor area, m²", "area_m2", TENTHS),
            Column("From", "source", width=28),
            *(
                Column(f"{name.replace('_', ' ').capitalize()}, m²", partial(_area, name), TENTHS)
                for name in _MEASURES
            ),
        ]
        sheets.table("Floor areas", columns, result["floors"])
    by_key = {row["key"]: row for row in result["elements"]}
    takings = [
        {"own": row, "other": by_key[taking["key"]], **taking}
        for row in result["elements"]
        for taking in row["counted_in"]
    ]
    if takings:
        columns = [
            *_naming("own", "Element"),
            Column("Taken off, m³", "volume_m3", THOUSANDTHS),
            Column("Reason", "reason"),
            *_naming("other", "Counted in"),
        ]
        sheets.table("Overlaps", columns, takings)
    if result["source_models"]:
        columns = [
            Column("Model", "name", width=32),
            Column("Elements", "elements", WHOLE),
            Column("Modelled, m³", "volume_m3", THOUSANDTHS),
            Column("Counted, m³", "counted_m3", THOUSANDTHS),
            *impacts,
            Column("SHA-256", "sha256", width=66),
        ]
        sheets.table("By model", columns, result["source_models"])


def _area(name: str, floor: Row) -> Any:
    return floor["areas_m2"][name]


def _naming(side: str, header: str) -> list[Column]:
    return [
        Column(header, lambda row: row[side]["name"], width=36),
        Column("Its STEP id", lambda row: row[side]["step_id"], "0", 11),
        Column("Its model", lambda row: row[side]["model"], width=22),
    ]
