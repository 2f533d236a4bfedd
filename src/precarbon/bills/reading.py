"""Reads a bill of quantities into a Building, with an account of every row."""

import hashlib
from collections.abc import Iterator
from pathlib import Path

from precarbon.bills.columns import NoQuantitiesError, is_bill_header, lay_out
from precarbon.bills.context import add_context
from precarbon.bills.elements import ElementMaker
from precarbon.bills.entries import Entry, EntryReader
from precarbon.bills.labour import find_labour
from precarbon.bills.sheets import Part, choose
from precarbon.bills.sums import find_sums
from precarbon.errors import InputError
from precarbon.model.building import Building
from precarbon.model.notices import Concern, Notice
from precarbon.model.tables import Fate, InputRow, TableChoice, TableReading
from precarbon.model.wording import capitalised
from precarbon.tables.blocks import Block, find_blocks
from precarbon.tables.reading import no_table

_KEYS_PER_RUN = 10_000_000  # the first sheet's rows keep their own numbers
_MOST_NAMED_ROWS = 20
_TOLD = (Fate.SUM, Fate.HEADING, Fate.PART, Fate.DEDUCTION)


def read_bill(path: Path, choice: TableChoice | None = None) -> Building:
    choice = choice or TableChoice()
    parts, unread, passed = _parts(path, choice)
    with path.open("rb") as stream:
        sha256 = hashlib.file_digest(stream, "sha256").hexdigest()
    building = Building(path.stem, path.name, sha256, "bill of quantities", [])
    maker, numbers = ElementMaker(building), dict[tuple[str, int], int]()
    for part in parts:
        block = part.layout.block
        if part.why_unread:
            unread.append(f"{capitalised(part.label)} was not read: {part.why_unread}.")
            passed.append((block, part.why_unread))
            continue
        reading = TableReading(path.name, part.sheet, block.header_row, part.layout.reading())
        building.tables.append(reading)
        _tell_how_it_was_read(building, part, reading)
        rows = [InputRow(path.name, part.sheet, ln.number, ln.text, f) for ln, f in block.passed]
        for column, run in enumerate(part.runs):
            first_key = numbers.setdefault((part.sheet, column), len(numbers)) * _KEYS_PER_RUN
            rows += (_take(entry, part, first_key, maker, path) for entry in run)
        building.input_rows += _once_each(rows)
    for block, reason in passed:
        lines = sorted(
            [*block.lines, *(line for line, _ in block.passed)], key=lambda ln: ln.number
        )
        building.input_rows += [
            InputRow(path.name, block.grid.sheet, line.number, line.text, Fate.NOT_READ, reason)
            for line in lines
        ]
    building.notices += [Notice(Concern.TABLE_READING, message) for message in unread]
    building.notices += _passed_over(building.input_rows)
    _refuse_if_empty(building, path)
    return building


def _parts(
    path: Path, choice: TableChoice
) -> tuple[list[Part], list[str], list[tuple[Block, str]]]:
    """The tables of the bill, what to say of other sheets, and the tables with no quantities."""
    found = find_blocks(path, is_bill_header, choice)
    if not found.blocks:
        raise no_table(path, "a description, a quantity and a unit", found.is_misquoted)
    parts, passed, faults = [], [], []
    unread = [f"Sheet {sheet!r} was not read: {why}." for sheet, why in found.unread]
    for block in found.blocks:
        block.where = block.where.replace(str(path), path.name, 1)
        try:
            layout = lay_out(block, choice)
        except NoQuantitiesError as fault:
            faults.append(fault)
            passed.append((block, "its table has no quantities with units"))
            unread += [f"A table was not read. {fault}"] * bool(block.lines)
            continue
        reader = EntryReader(layout, choice)
        runs = list(reader.runs())
        for entries in runs:
            find_sums(entries)
            add_context(entries)
        parts.append(Part(layout, runs, reader.assumptions))
    if not parts:
        raise faults[0]
    if not choice.sheets:
        choose(parts)
    find_labour(e for part in parts if not part.why_unread for run in part.runs for e in run)
    return parts, unread, passed


def _tell_how_it_was_read(building: Building, part: Part, reading: TableReading) -> None:
    where = part.layout.block.where
    building.notices += [Notice(Concern.TABLE_READING, f"{where}: {a}") for a in part.assumptions]
    if unread := [column.header for column in reading.columns if not column.role]:
        message = f"These columns of the bill are not read: {', '.join(unread)}."
        if (notice := Notice(Concern.UNUSED_SETTING, message)) not in building.notices:
            building.notices.append(notice)


def _take(entry: Entry, part: Part, first_key: int, maker: ElementMaker, path: Path) -> InputRow:
    key, fate = first_key + entry.row.number, entry.fate
    if fate is Fate.QUANTITY and entry.is_activity:
        maker.add_activity(entry, key)
        fate = Fate.ACTIVITY
    elif fate is Fate.QUANTITY:
        maker.add_material(entry, key)
    return InputRow(
        path.name, part.sheet, entry.row.number, entry.line_text, fate, entry.reason,
        entry.quantity, entry.unit_text, key if fate is Fate.QUANTITY else None,
    )  # fmt: skip


def _once_each(rows: list[InputRow]) -> Iterator[InputRow]:
    """A row with several columns of materials is listed for each that it has a quantity in."""
    listed = None
    for row in sorted(rows, key=lambda row: (row.number, row.quantity is None)):
        if row.number != listed or row.element_key is not None:
            yield row
        listed = row.number


def _passed_over(rows: list[InputRow]) -> list[Notice]:
    told = sorted((row for row in rows if row.fate in _TOLD), key=lambda r: r.fate is Fate.HEADING)
    messages = [
        f"{row.file_name}{f', sheet {row.sheet!r}' * bool(row.sheet)}, row {row.number}: "
        f"{row.text[:80]!r} was taken as a {row.fate}{f': {row.reason}' * bool(row.reason)}."
        for row in told[:_MOST_NAMED_ROWS]
    ]
    if more := len(told[_MOST_NAMED_ROWS:]):
        messages.append(f"The workbook's sheet Input rows lists {more:,} more.")
    return [Notice(Concern.SKIPPED_ROW, message) for message in messages]


def _refuse_if_empty(building: Building, path: Path) -> None:
    rows = [e.bill for e in building.elements if e.bill and not e.is_container]
    if building.activities or any(not row.fault for row in rows):
        return
    if rows:
        raise InputError(f"{rows[0].place}: {rows[0].fault}")
    raise InputError(f"{path} has a header but no quantities. Add rows under it.")
