"""Finds the tables in a file: each header, on however many rows, with the rows under it."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from precarbon.errors import InputError
from precarbon.model.tables import Fate, TableChoice
from precarbon.tables.header_rows import (
    Column,
    Header,
    IsHeader,
    Line,
    filled_count,
    first_header,
    has_figure,
    later_header,
    likely_header,
    stacked,
)
from precarbon.tables.headers import (
    column_key,
)
from precarbon.tables.sheets import Cell, Grid, as_text, grids

MAX_ROWS = 500_000
HEADER_SEARCH_ROWS = 200
_RULED = re.compile(r"[-=_:+\s]*")


@dataclass(slots=True)
class Block:
    grid: Grid
    where: str  # the file and the sheet, to start a message with
    header_row: int
    columns: list[Column]
    lines: list[Line] = field(default_factory=list)  # without the empty ones
    passed: list[tuple[Line, Fate]] = field(default_factory=list)  # titles and headers

    def column_named(self, name: str) -> Column | None:
        """By its letter in capitals, or else by its header."""
        key = column_key(name)
        named = (c for c in self.columns if key and key in (c.key, column_key(c.header)))
        lettered = (c for c in self.columns if c.letter == name.strip().upper())
        return next(chain(lettered, named) if name.isupper() else chain(named, lettered), None)


class Found(NamedTuple):
    blocks: list[Block]
    unread: list[tuple[str, str]]  # sheets with something on them, and why they were not read
    is_misquoted: bool = False


def find_blocks(path: Path, is_header: IsHeader, choice: TableChoice) -> Found:
    """Of a workbook, the tables of every sheet. Of a text file, those under its best separator."""
    candidates = grids(path)
    is_text = bool(candidates) and not candidates[0].sheet
    found = (_in_text if is_text else _in_workbook)(candidates, path, is_header, choice)
    if choice.header_row and not found.blocks:
        raise InputError(
            f"{path} has no table at row {choice.header_row}. Give the row of its header, among "
            f"the first {HEADER_SEARCH_ROWS}."
        )
    return found


def _in_workbook(
    candidates: list[Grid], path: Path, is_header: IsHeader, choice: TableChoice
) -> Found:
    names = {grid.sheet.strip().casefold(): grid.sheet for grid in candidates}
    for name in choice.sheets:
        if name.strip().casefold() not in names:
            sheets = ", ".join(map(repr, names.values()))
            raise InputError(f"{path} has no sheet {name!r}. Its sheets are {sheets}.")
    chosen = {names[name.strip().casefold()] for name in choice.sheets}
    blocks, unread = [], []
    for grid in candidates:
        lines = _filled(grid)
        start = list(islice(lines, HEADER_SEARCH_ROWS))
        first = first_header(start, grid, is_header, choice)
        if chosen and grid.sheet not in chosen:
            unread += [(grid.sheet, "the settings choose other sheets")] * bool(start)
        elif first is None:
            unread += [(grid.sheet, "it has no such table")] * bool(start)
        else:
            where = f"{path}, sheet {grid.sheet!r}"
            blocks += _blocks(_all(chain(start, lines)), first, grid, where, is_header)
    if not chosen and not all(block.grid.is_hidden for block in blocks):
        hidden = dict.fromkeys(block.grid.sheet for block in blocks if block.grid.is_hidden)
        unread += [(sheet, "it is hidden") for sheet in hidden]
        blocks = [block for block in blocks if not block.grid.is_hidden]
    return Found(blocks, unread)


class _Attempt(NamedTuple):
    fit: tuple[int, int]  # how many columns are known, and how many there are
    grid: Grid
    lines: Iterator[Line]
    header: Header
    fault: InputError | None


def _in_text(candidates: list[Grid], path: Path, is_header: IsHeader, choice: TableChoice) -> Found:
    found: list[_Attempt] = []
    is_misquoted = False
    for grid in candidates:
        if grid.separator == " " and found:
            break
        lines, start, fault = _filled(grid), list[Line](), None
        try:
            start.extend(islice(lines, HEADER_SEARCH_ROWS))
        except InputError as error:  # quotes look misplaced under the wrong separator
            fault, is_misquoted = error, True
        if first := first_header(start, grid, is_header, choice):
            known = sum(bool(column.meaning.concepts) for column in first.columns)
            fit = (known, len(first.columns))
            found.append(_Attempt(fit, grid, chain(start, lines), first, fault))
    if not found:
        return Found([], [], is_misquoted)
    _, grid, lines, first, fault = max(found, key=lambda each: each.fit)
    if fault:
        raise fault
    return Found(_blocks(_all(lines), first, grid, str(path), is_header), [])


def _all(lines: Iterator[Line]) -> list[Line]:
    """Or one more than the limit."""
    return list(islice(lines, MAX_ROWS + HEADER_SEARCH_ROWS + 1))


def _filled(grid: Grid) -> Iterator[Line]:
    for number, cells in grid.rows:
        if any(cell != "" and not _is_ruled(cell) for cell in cells):
            yield Line(number, cells)


def _is_ruled(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_RULED.fullmatch(cell)) and cell.strip() != "-"


def _blocks(
    lines: list[Line], first: Header, grid: Grid, where: str, is_header: IsHeader
) -> list[Block]:
    if len(lines) > MAX_ROWS + HEADER_SEARCH_ROWS:
        raise InputError(f"{where} is over the limit of {MAX_ROWS:,} rows. Split it.")
    block = Block(grid, where, lines[first.at].number if first.height else 0, first.columns)
    blocks, at = [block], first.at + first.height
    block.passed += [(line, Fate.TITLE) for line in lines[: first.at]]
    block.passed += [(line, Fate.HEADER) for line in lines[first.at : at]]
    # What stands above the first header comes again at the top of each page, with its number.
    titles = {_without_digits(line) for line in lines[: first.at]}
    own = lines[first.at].texts if first.height else None
    while at < len(lines):
        line = lines[at]
        if has_figure(line):
            header = None
        elif line.texts == own:
            header = stacked(lines, at, grid)
        else:
            header = later_header(lines, at, grid, is_header)
        if header:
            if [c.header for c in header.columns] != [c.header for c in block.columns]:
                block = Block(grid, where, line.number, header.columns)
                blocks.append(block)
            block.passed += [(each, Fate.HEADER) for each in lines[at : at + header.height]]
        elif titles and filled_count(line) < 3 and _is_title(line, titles):
            block.passed.append((line, Fate.TITLE))
        else:
            _refuse_stray_cells(line, block)
            block.lines.append(line)
        at += header.height if header else 1
    return blocks


def _is_title(line: Line, titles: set[str]) -> bool:
    return not has_figure(line) and _without_digits(line) in titles


def _without_digits(line: Line) -> str:
    return re.sub(r"\d+", "", line.text)


def _refuse_stray_cells(line: Line, block: Block) -> None:
    """In a workbook they are notes. In a text file, a separator has split a value."""
    if block.grid.separator and any(map(as_text, line.cells[len(block.columns) :])):
        raise InputError(
            f"{block.where}, row {line.number}: there are more cells than the header has columns. "
            f"Put quotation marks round any value that contains {block.grid.separator!r}."
        )


def as_it_stands(
    path: Path, header_rows: Mapping[str, int] | None = None, header_row: int | None = None
) -> list[Block]:
    """The first rows of each sheet, under its header where that is known, or its likely one."""
    found = []
    for grid in grids(path):
        lines: list[Line] = []
        with suppress(InputError):
            lines.extend(islice(_filled(grid), HEADER_SEARCH_ROWS))
        choice = TableChoice(header_row=(header_rows or {}).get(grid.sheet, header_row))
        header = first_header(lines, grid, lambda _: False, choice) or likely_header(lines, grid)
        if header:
            where = f"{path}, sheet {grid.sheet!r}" if grid.sheet else str(path)
            row = lines[header.at].number if header.height else 0
            found.append(
                Block(grid, where, row, header.columns, lines[header.at + header.height :])
            )
    if found and not found[0].grid.sheet:
        return [max(found, key=lambda block: sum(filled_count(line) for line in block.lines[:20]))]
    return found
