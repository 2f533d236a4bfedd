"""The change list, as a sheet that the user strikes rows out of."""

from pathlib import Path
from typing import Any

from precarbon.report.sheets import TENTHS, THOUSANDTHS, Column, workbook

_WHICH = [
    Column("Id", "id", width=26),
    Column("Element", "element", width=36),
    Column("Kind", "kind"),
]
KEPT_COLUMNS = [
    *_WHICH,
    Column("Volume, m³", "volume_m3", THOUSANDTHS),
    Column("Reason", "reason", width=100),
]
_SAVED = Column("Saved, kg CO2e", "saved_kg", TENTHS)


def write_change_sheet(path: Path, result: dict[str, Any]) -> None:
    columns = [
        Column("Apply", "apply", width=8), *_WHICH, Column("Storey", "storey"),
        Column("Group", "group", width=8), Column("Old type", "old_type", width=32),
        Column("New type", "new_type", width=32), Column("Old section, mm", "old_section_mm"),
        Column("New section, mm", "new_section_mm"), _SAVED,
        Column("Utilisation", "utilisation", "0.00"), Column("Governing check", "check", width=56),
    ]  # fmt: skip
    changes = result["changes"]
    with workbook(path) as sheets:
        sheets.table("Changes", columns, (row for row in changes if row["action"] == "resize"))
        what = Column(
            "What changes", lambda row: "its ends" if row["action"] == "follow" else "its bars"
        )
        sheets.table(
            "Consequences",
            [*_WHICH, what, _SAVED],
            (row for row in changes if row["action"] != "resize"),
        )
        sheets.table("Kept", KEPT_COLUMNS, result["kept"])
