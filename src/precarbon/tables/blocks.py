"""Finds the tables in a file: each header, on however many rows, with the rows under it."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from precarbon.errors import InputError
from precarbon.model.tables import Fate, TableChoice
from precarbon.tables.headers import (
    TEXTS,
    Meaning,
    column_key,
    is_unit_cell,
    joined_meaning,
    read_header,
)
from precarbon.tables.numbers import names_a_currency, split_figure
from precarbon.tables.sheets import Cell, Grid, as_text, grids
from precarbon.tables.units import is_unit

MAX_ROWS = 500_000
HEADER_SEARCH_ROWS = 200
_MOST_HEADER_ROWS = 4
_RULED = re.compile(r"[-=_:+\s]*")


class Line(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[Cell]

    def cell(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def texts(self) -> list[str]:
        return [as_text(cell) for cell in self.cells]

    @property
    def text(self) -> str:
        return " | ".join(filter(None, self.texts))


@dataclass(frozen=True, slots=True)
class Column:
    index: int
    header: str
    key: str  # of the header's own cell, without what stands above or under it
    meaning: Meaning

    @property
    def letter(self) -> str:
        first, last = divmod(self.index, 26)
        return (Column(first - 1, "", "", Meaning()).letter if first else "") + chr(65 + last)

    @property
    def label(self) -> str:
        return f"{self.header!r} (column {self.letter})" if self.header else f"column {self.letter}"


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


IsHeader = Callable[[Sequence[Column]], bool]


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
        first = _first_header(start, grid, is_header, choice)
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


class _Header(NamedTuple):
    at: int  # among the lines that are not empty
    height: int
    columns: list[Column]


class _Attempt(NamedTuple):
    fit: tuple[int, int]  # how many columns are known, and how many there are
    grid: Grid
    lines: Iterator[Line]
    header: _Header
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
        if first := _first_header(start, grid, is_header, choice):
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


def _first_header(
    lines: list[Line], grid: Grid, is_header: IsHeader, choice: TableChoice
) -> _Header | None:
    if choice.header_row is not None:
        at = next((k for k, line in enumerate(lines) if line.number >= choice.header_row), None)
        if at is None or max(len(line.cells) for line in lines) < 2:
            return None
        return _stacked(lines, at, grid) if choice.header_row else _headless(lines)
    for at, line in enumerate(lines):
        if header := _header_at(lines, at, grid, is_header):
            return header
        keys = {column_key(text) for text in line.texts}
        if len(choice.columns) > 1 and keys >= set(map(column_key, choice.columns.values())):
            return _stacked(lines, at, grid)
    return _likely_header(lines, grid) if len(choice.columns) > 1 else None


def _likely_header(lines: list[Line], grid: Grid) -> _Header | None:
    """Where no header is known by its words: the fullest row of text above the first figures."""
    first = next((k for k, ln in enumerate(lines) if _count(ln) > 1 and _has_figure(ln)), None)
    if first is None:
        return None
    at = max(range(first), key=lambda k: (_count(lines[k]), k), default=None)
    return _headless(lines) if at is None or _count(lines[at]) < 2 else _stacked(lines, at, grid)


def _headless(lines: list[Line]) -> _Header:
    width = max(len(line.cells) for line in lines)
    return _Header(0, 0, [Column(index, "", "", Meaning()) for index in range(width)])


def _count(line: Line) -> int:
    return sum(map(bool, line.texts))


def _has_figure(line: Line) -> bool:
    return any(
        isinstance(cell, float) or (any(map(str.isdigit, cell[:6])) and split_figure(cell)[0])
        for cell in line.cells
    )


def _header_at(lines: list[Line], at: int, grid: Grid, is_header: IsHeader) -> _Header | None:
    line = lines[at]
    if _count(line) == 0:
        return None
    alone = _Header(at, 1, _columns(line))
    if _has_figure(line):  # such as a year, over a column of prices
        is_plain = sum(column.meaning.is_exact for column in alone.columns) >= 3
        return alone if is_plain and is_header(alone.columns) else None
    is_label = any(text.endswith((":", "：")) for text in line.texts)
    is_known = any(column.meaning.is_exact for column in alone.columns)
    if is_header(alone.columns) or (is_known and _count(line) > 1 and not is_label):
        stacked = _stacked(lines, at, grid)
        return next((header for header in (stacked, alone) if is_header(header.columns)), None)
    return None


def _columns(line: Line) -> list[Column]:
    texts = (" ".join(text.split()) for text in line.texts)
    return [Column(k, text, column_key(text), read_header(text)) for k, text in enumerate(texts)]


def _stacked(lines: list[Line], at: int, grid: Grid) -> _Header:
    """The row at `at`, with the rows of sub-headers, units and column numbers under it."""
    columns, height = _columns(lines[at]), 1
    for line in lines[at + 1 : at + _MOST_HEADER_ROWS]:
        texts = [" ".join(text.split()) for text in line.texts]
        texts += [""] * (len(columns) - len(texts))
        for index in grid.joined_up.get(line.number, ()):
            texts[index] = ""
        columns += [Column(k, "", "", Meaning()) for k in range(len(columns), len(texts))]
        filled = [text for text in texts if text]
        if len(filled) > 2 and filled == [str(k + 1) for k in range(len(filled))]:
            pass
        elif _has_figure(line):
            break
        elif all(map(is_unit_cell, filled)) and not _heads_a_group(columns, texts):
            columns = [_with_unit(c, text) for c, text in zip(columns, texts, strict=True)]
        elif _is_lower_header(columns, texts):
            columns = _joined(columns, texts)
        else:
            break
        height += 1
    while columns and not columns[-1].header and len(columns) > len(lines[at].cells):
        columns.pop()
    return _Header(at, height, columns)


def _heads_a_group(columns: list[Column], texts: list[str]) -> bool:
    filled = [column for column, text in zip(columns, texts, strict=True) if text.strip("-")]
    return len(filled) == 1 and filled[0].meaning.means(*TEXTS)


def _with_unit(column: Column, text: str) -> Column:
    unit = text.strip("()[] ")
    if not unit.strip("-–—") or column.meaning.means("unit"):
        return column
    header = f"{column.header} ({unit})"
    if names_a_currency(unit) or is_unit(unit.partition("/")[0]):
        return replace(column, header=header, meaning=read_header(header))
    return replace(column, header=f"{column.header} [{unit}]")


def _is_lower_header(columns: list[Column], texts: list[str]) -> bool:
    if _heads_a_group(columns, texts) or not any(read_header(text).concepts for text in texts):
        return False
    spanned = {c.index - 1 for c in columns if not c.header and texts[c.index]}
    return all(
        read_header(text).is_exact
        or (bool(read_header(text).concepts) and not column.meaning.means(*TEXTS, "unit"))
        or is_unit_cell(text)
        or read_header(f"{column.header} {text}").is_exact
        or not column.header
        or column.index in spanned
        for column, text in zip(columns, texts, strict=True)
        if text
    )


def _joined(columns: list[Column], texts: list[str]) -> list[Column]:
    joined, upper = [], ""
    for column, text in zip(columns, texts, strict=True):
        upper = column.header or (upper if text else "")
        if not text or text == column.header:
            joined.append(column)
            upper = ""
        elif column.header and is_unit_cell(text) and not read_header(text).means("unit", "count"):
            joined.append(_with_unit(column, text))
        else:
            meaning = joined_meaning(upper, text) if upper else read_header(text)
            key = column_key(text) if meaning.concepts == read_header(text).concepts else ""
            joined.append(Column(column.index, f"{upper} {text}".strip(), key, meaning))
    return joined


def _blocks(
    lines: list[Line], first: _Header, grid: Grid, where: str, is_header: IsHeader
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
        if _has_figure(line):
            header = None
        elif line.texts == own:
            header = _stacked(lines, at, grid)
        else:
            header = _later_header(lines, at, grid, is_header)
        if header:
            if [c.header for c in header.columns] != [c.header for c in block.columns]:
                block = Block(grid, where, line.number, header.columns)
                blocks.append(block)
            block.passed += [(each, Fate.HEADER) for each in lines[at : at + header.height]]
        elif titles and _count(line) < 3 and _is_title(line, titles):
            block.passed.append((line, Fate.TITLE))
        else:
            _refuse_stray_cells(line, block)
            block.lines.append(line)
        at += header.height if header else 1
    return blocks


def _is_title(line: Line, titles: set[str]) -> bool:
    return not _has_figure(line) and _without_digits(line) in titles


def _without_digits(line: Line) -> str:
    return re.sub(r"\d+", "", line.text)


def _later_header(lines: list[Line], at: int, grid: Grid, is_header: IsHeader) -> _Header | None:
    """A row such as "Concrete, #REF!, m3" holds no figure either."""
    words = [text for text in lines[at].texts if not (is_unit(text) or text.endswith(("!", "?")))]
    headed = [text for text in lines[at].texts if read_header(text).is_exact]
    if len(headed) < 3 and sum(read_header(text).is_exact for text in words) < 2:
        return None
    return _header_at(lines, at, grid, is_header)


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
        header = _first_header(lines, grid, lambda _: False, choice) or _likely_header(lines, grid)
        if header:
            where = f"{path}, sheet {grid.sheet!r}" if grid.sheet else str(path)
            row = lines[header.at].number if header.height else 0
            found.append(
                Block(grid, where, row, header.columns, lines[header.at + header.height :])
            )
    if found and not found[0].grid.sheet:
        return [max(found, key=lambda block: sum(_count(line) for line in block.lines[:20]))]
    return found
