"""The workbook's sheets on how a bill was read."""

from typing import Any

from precarbon.accounting.assessment import Assessment
from precarbon.accounting.results.bills import input_rows
from precarbon.report.sheets import THOUSANDTHS, Column, Sheets

Row = dict[str, Any]


def write_bill_sheets(sheets: Sheets, assessment: Assessment, result: Row, gwp: Column) -> None:
    if not result["tables"]:
        return
    rows = assessment.building.input_rows
    places = [Column("File", "file_name", width=24)] * (len({r.file_name for r in rows}) > 1)
    places += [Column("Sheet", "sheet", width=18)] * any(row.sheet for row in rows)
    columns = [
        Column("Row", "number", "0", 7),
        *places,
        Column("As written", "text", width=70),
        Column("What became of it", "fate", width=18),
        Column("Why", "reason", width=60),
        Column("Quantity as read", "quantity", THOUSANDTHS),
        Column("Unit", "unit", width=8),
        Column("Factor", "factor", width=24),
        gwp,
    ]
    sheets.table("Input rows", columns, input_rows(assessment, result["elements"]))
    read = [{**table, **column} for table in result["tables"] for column in table["columns"]]
    columns = [
        Column("File", "file", width=24),
        Column("Sheet", "sheet", width=18),
        Column("Row of the header", "header_row", "0", 10),
        Column("Column", "letter", width=9),
        Column("Header", "header", width=40),
        Column("Read as", lambda column: column["role"] or "not read", width=18),
        Column("Unit", "unit", width=8),
    ]
    sheets.table("Input columns", columns, read)
