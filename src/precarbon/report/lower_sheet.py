"""The workbook's sheet of lower-carbon options."""

from typing import Any

from precarbon.report.sheets import PERCENT, TENTHS, Column, Sheets

Row = dict[str, Any]


def write_lower_sheet(sheets: Sheets, result: Row) -> None:
    """A row for each option, and one for each material that has none."""
    rows = [
        {"material": material, "option": option}
        for material in result["lower_options"]["materials"]
        for option in material["options"] or [{}]
    ]

    def of(side: str, key: str) -> Any:
        return lambda row: row[side].get(key)

    columns = [
        Column("Dataset now", of("material", "factor_name"), width=26),
        Column("Materials", lambda row: "; ".join(row["material"]["names"]), width=26),
        Column("GWP now, kg CO2e", of("material", "gwp_kg"), TENTHS),
        Column("Option", of("option", "name"), width=28),
        Column("Its id", of("option", "factor"), width=20),
        Column("Saving, kg CO2e", of("option", "saving_kg"), TENTHS),
        Column("Saving, of the material", of("option", "saving_share"), PERCENT),
        Column("In the mapping file", of("option", "is_in_mapping"), width=10),
        Column("Notes", _notes, width=48),
        Column("Source", of("option", "source"), width=36),
    ]
    if rows:
        sheets.table("Lower options", columns, rows)


def _notes(row: Row) -> str:
    return " ".join(filter(None, (row["material"]["note"], *row["option"].get("caveats", ()))))
