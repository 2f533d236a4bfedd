"""Shows how a table would be read, before a job is run on it."""

from pathlib import Path
from typing import Any

from precarbon.bills.columns import ROLES as BILL_ROLES
from precarbon.bills.reading import read_bill
from precarbon.errors import InputError
from precarbon.model.tables import Fate, InputRow, TableChoice, TableReading
from precarbon.settings.transport import TransportSettings
from precarbon.tables.blocks import Block, as_it_stands
from precarbon.transport.fleet import Fleet
from precarbon.transport.piece_columns import ROLES as PIECE_ROLES
from precarbon.transport.piece_lists import read_pieces

_SHOWN_ROWS, _SHOWN_COLUMNS, _SHOWN_LETTERS = 12, 40, 120


def preview_table(path: Path, choice: TableChoice, is_piece_list: bool = False) -> dict[str, Any]:
    """Each sheet's first rows under their columns' roles, and the `error` if it would be refused.

    Raises InputError only where the file is no table at all.
    """
    tables: list[TableReading] = []
    rows: list[InputRow] = []
    error = None
    try:
        if is_piece_list:
            _, notices, tables = read_pieces(path, Fleet(TransportSettings()).handling, choice)
        else:
            bill = read_bill(path, choice)
            notices, tables, rows = bill.notices, bill.tables, bill.input_rows
    except InputError as fault:
        error, notices = str(fault).replace(str(path), path.name), []
    first = {table.sheet: table for table in reversed(tables)}
    header_rows = {sheet: table.header_row for sheet, table in first.items()}
    sheets = [
        _sheet(block, first.get(block.grid.sheet), rows, choice)
        for block in as_it_stands(path, header_rows, choice.header_row)
    ]
    if error and not sheets:
        raise InputError(error)
    return {
        "error": error,
        "roles": list(PIECE_ROLES if is_piece_list else BILL_ROLES),
        "notes": [notice.message for notice in notices],
        "quantities": sum(row.fate is Fate.QUANTITY for row in rows) if rows else None,
        "sheets": sheets,
    }


def _sheet(
    block: Block, reading: TableReading | None, rows: list[InputRow], choice: TableChoice
) -> dict[str, Any]:
    sheet, columns = block.grid.sheet, block.columns[:_SHOWN_COLUMNS]
    chosen = {c.letter: r for r, name in choice.columns.items() if (c := block.column_named(name))}
    read = {column.letter: column for column in reading.columns} if reading else {}
    lines = block.lines[:_SHOWN_ROWS]
    last = max((line.number for line in lines), default=0)
    fates = {row.number: row for row in rows if row.number <= last and row.sheet == sheet}
    return {
        "name": sheet or None,
        "is_read": reading is not None,
        "header_row": block.header_row,
        "columns": [
            {
                "letter": column.letter,
                "header": column.header,
                "role": own.role if own else chosen.get(column.letter, ""),
                "unit": own.unit if own else "",
            }
            for column in columns
            for own in [read.get(column.letter)]
        ],
        "rows": [
            {
                "number": line.number,
                "cells": [text[:_SHOWN_LETTERS] for text in line.texts[: len(columns)]],
                "fate": fate and fate.fate,
                "reason": fate and fate.reason,
            }
            for line in lines
            for fate in [fates.get(line.number)]
        ],
    }
