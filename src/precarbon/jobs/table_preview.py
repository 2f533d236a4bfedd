"""Shows how a table would be read, before a job is run on it."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from precarbon.bills.columns import ROLES as BILL_ROLES
from precarbon.bills.columns import is_bill_header
from precarbon.bills.reading import read_bill
from precarbon.errors import InputError
from precarbon.model.building import Building
from precarbon.model.notices import Concern, Notice
from precarbon.model.tables import InputRow, TableChoice, TableReading
from precarbon.settings.transport import TransportSettings
from precarbon.tables.blocks import Block, as_it_stands, find_blocks
from precarbon.tables.header_rows import Column, Line
from precarbon.transport.fleet import Fleet
from precarbon.transport.piece_columns import ROLES as PIECE_ROLES
from precarbon.transport.piece_columns import is_piece_header
from precarbon.transport.piece_lists import read_pieces

_SHOWN_ROWS, _SHOWN_ABOVE, _SHOWN_COLUMNS, _SHOWN_LETTERS, _SHOWN_NOTES = 20, 6, 60, 120, 30

Row = dict[str, Any]


@dataclass(frozen=True, slots=True)
class _Attempt:
    """The file read as a bill, or as a piece list."""

    is_piece_list: bool
    error: str | None = None
    tables: Sequence[TableReading] = ()
    notices: Sequence[Notice] = ()
    rows: Sequence[InputRow] = ()
    left_out: dict[int, str] = field(default_factory=dict)  # why, by the element's key
    pieces: int | None = None

    def reads(self, *roles: str) -> bool:
        return any(column.role in roles for table in self.tables for column in table.columns)


def preview_table(
    path: Path,
    choice: TableChoice,
    is_piece_list: bool | None = False,
    transport: TransportSettings | None = None,
) -> Row:
    """Each sheet's first rows under their columns' roles, and the `error` if it would be refused.

    Where `is_piece_list` is None, that is worked out. Raises InputError only where the file is no
    table at all.
    """
    found = _as_pieces(path, choice, transport) if is_piece_list else _as_bill(path, choice)
    blocks = _blocks(path, found, choice)
    if is_piece_list is None and _may_be_pieces(found, blocks):
        pieces = _as_pieces(path, choice, transport)
        has_units = any(c.meaning.means("unit") for block in blocks for c in block.columns)
        if pieces.reads("mass", "total_mass", "kind") or (found.error and not has_units):
            found, blocks = pieces, _blocks(path, pieces, choice)
    if not blocks:
        raise InputError(
            f"{path.name} holds no table: no row of it has two columns. Save the table as CSV or "
            "Excel, and check that each quotation mark is closed."
        )
    has_titles = any(block.header_row > 1 for block in blocks)
    tops = {b.grid.sheet: b.lines for b in as_it_stands(path, None, 0)} if has_titles else {}
    notes = [each.message for each in found.notices if each.concern is not Concern.UNUSED_SETTING]
    return {
        "kind": "pieces" if found.is_piece_list else "bill",
        "error": found.error and found.error.replace(str(path), path.name),
        "roles": list(PIECE_ROLES if found.is_piece_list else BILL_ROLES),
        "notes": notes[:_SHOWN_NOTES],
        "more_notes": len(notes[_SHOWN_NOTES:]),
        "fates": dict(Counter(_fate(row, found)[0] for row in found.rows)),
        "pieces": found.pieces,
        "sheets": [
            _sheet(block, tops.get(block.grid.sheet, []), found, choice) for block in blocks
        ],
    }


def _as_bill(path: Path, choice: TableChoice) -> _Attempt:
    try:
        bill = read_bill(path, choice)
    except InputError as fault:
        return _Attempt(False, str(fault))
    return _Attempt(False, None, bill.tables, bill.notices, bill.input_rows, _left_out(bill))


def _left_out(bill: Building) -> dict[int, str]:
    rows = ((each.key, each.bill) for each in bill.elements if each.bill)
    return {
        key: row.fault or f"it is {row.work}, which counts only if it is given a factor"
        for key, row in rows
        if row.fault or row.work
    }


def _as_pieces(path: Path, choice: TableChoice, transport: TransportSettings | None) -> _Attempt:
    try:
        listed = read_pieces(path, Fleet(transport or TransportSettings()).handling, choice)
    except InputError as fault:
        return _Attempt(True, str(fault))
    return _Attempt(True, None, listed.tables, listed.notices, pieces=len(listed.pieces))


def _may_be_pieces(as_bill: _Attempt, blocks: list[Block]) -> bool:
    """A bill may give sizes too, but then beside units, or the volumes that it measures."""
    if as_bill.reads("unit") or (as_bill.reads("volume", "area") and not as_bill.reads("mass")):
        return False
    return any(is_piece_header(block.columns) for block in blocks)


def _blocks(path: Path, found: _Attempt, choice: TableChoice) -> list[Block]:
    """A sheet in which no header is found is shown without one, so that it can be chosen."""
    header_rows = {table.sheet: table.header_row for table in reversed(found.tables)}
    if found.error:  # a correction must name its column by the header that the reader finds
        with suppress(InputError):
            is_header = is_piece_header if found.is_piece_list else is_bill_header
            blocks = find_blocks(path, is_header, choice).blocks
            header_rows = {block.grid.sheet: block.header_row for block in reversed(blocks)}
    return as_it_stands(path, header_rows, choice.header_row) or as_it_stands(path, None, 0)


def _sheet(block: Block, top: list[Line], found: _Attempt, choice: TableChoice) -> Row:
    sheet, columns = block.grid.sheet, block.columns[:_SHOWN_COLUMNS]
    reading = next((table for table in found.tables if table.sheet == sheet), None)
    lines = block.lines[:_SHOWN_ROWS]
    above = [line for line in top if line.number < block.header_row][-_SHOWN_ABOVE:]
    numbers = {line.number for line in (*above, *lines)}
    own = (row for row in reversed(found.rows) if row.number in numbers and row.sheet == sheet)
    fates = {row.number: row for row in own}

    def shown(line: Line) -> Row:
        cells = [text[:_SHOWN_LETTERS] for text in line.texts[: len(columns)]]
        row = fates.get(line.number)
        fate, reason = _fate(row, found) if row else (None, "")
        figure = {"quantity": row and row.quantity, "unit": row.unit if row else ""}
        return {"number": line.number, "cells": cells, "fate": fate, "reason": reason, **figure}

    return {
        "name": sheet or None,
        "is_read": reading is not None,
        "header_row": block.header_row,
        "columns": [_column(block, column, reading, choice) for column in columns],
        "more_columns": len(block.columns) - len(columns),
        "above": list(map(shown, above)),
        "rows": list(map(shown, lines)),
        "has_more_rows": len(block.lines) > len(lines),
    }


def _fate(row: InputRow, found: _Attempt) -> tuple[str, str]:
    reason = None if row.element_key is None else found.left_out.get(row.element_key)
    return ("left out", reason) if reason else (row.fate.value, row.reason)


def _column(block: Block, column: Column, reading: TableReading | None, choice: TableChoice) -> Row:
    """Its `role` is empty where it is not read, and None where a refusal left that open."""
    names = (*choice.columns.values(), *choice.ignore)
    chosen_as = [name for name in names if block.column_named(name) == column]
    role = next((role for role, name in choice.columns.items() if name in chosen_as), None)
    role, unit = role or ("" if chosen_as or reading else None), choice.units.get(role or "", "")
    for read in reading.columns if reading else ():
        if read.letter == column.letter:
            role, unit = read.role, read.unit
    # A header still finds its column after others have been put in before it.
    is_named = len(column.header) <= _SHOWN_LETTERS and block.column_named(column.header) == column
    return {
        "letter": column.letter,
        "header": column.header[:_SHOWN_LETTERS],
        "role": role,
        "unit": unit,
        "name": column.header if is_named else column.letter,
        "chosen_as": chosen_as,
    }
