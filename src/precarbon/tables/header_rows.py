"""Finds a header among a sheet's rows, and joins its rows of sub-headers and units."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from precarbon.model.tables import TableChoice
from precarbon.tables.headers import (
    TEXTS,
    Meaning,
    column_key,
    is_unit_cell,
    joined_meaning,
    read_header,
)
from precarbon.tables.numbers import names_a_currency, split_figure
from precarbon.tables.sheets import Cell, Grid, as_text
from precarbon.tables.units import is_unit

_MOST_HEADER_ROWS = 4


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


IsHeader = Callable[[Sequence[Column]], bool]


class Header(NamedTuple):
    at: int  # among the lines that are not empty
    height: int
    columns: list[Column]


def first_header(
    lines: list[Line], grid: Grid, is_header: IsHeader, choice: TableChoice
) -> Header | None:
    if choice.header_row is not None:
        at = next((k for k, line in enumerate(lines) if line.number >= choice.header_row), None)
        if at is None or max(len(line.cells) for line in lines) < 2:
            return None
        return stacked(lines, at, grid) if choice.header_row else _headless(lines)
    for at, line in enumerate(lines):
        if header := _header_at(lines, at, grid, is_header):
            return header
        keys = {column_key(text) for text in line.texts}
        if len(choice.columns) > 1 and keys >= set(map(column_key, choice.columns.values())):
            return stacked(lines, at, grid)
    return likely_header(lines, grid) if len(choice.columns) > 1 else None


def likely_header(lines: list[Line], grid: Grid) -> Header | None:
    """Where no header is known by its words: the fullest row of text above the first figures."""
    first = next((k for k, ln in enumerate(lines) if filled_count(ln) > 1 and has_figure(ln)), None)
    if first is None:
        return None
    at = max(range(first), key=lambda k: (filled_count(lines[k]), k), default=None)
    return (
        _headless(lines) if at is None or filled_count(lines[at]) < 2 else stacked(lines, at, grid)
    )


def _headless(lines: list[Line]) -> Header:
    width = max(len(line.cells) for line in lines)
    return Header(0, 0, [Column(index, "", "", Meaning()) for index in range(width)])


def filled_count(line: Line) -> int:
    return sum(map(bool, line.texts))


def has_figure(line: Line) -> bool:
    return any(
        isinstance(cell, float) or (any(map(str.isdigit, cell[:6])) and split_figure(cell)[0])
        for cell in line.cells
    )


def _header_at(lines: list[Line], at: int, grid: Grid, is_header: IsHeader) -> Header | None:
    line = lines[at]
    if filled_count(line) == 0:
        return None
    alone = Header(at, 1, _columns(line))
    if has_figure(line):  # such as a year, over a column of prices
        is_plain = sum(column.meaning.is_exact for column in alone.columns) >= 3
        return alone if is_plain and is_header(alone.columns) else None
    is_label = any(text.endswith((":", "：")) for text in line.texts)
    is_known = any(column.meaning.is_exact for column in alone.columns)
    if is_header(alone.columns) or (is_known and filled_count(line) > 1 and not is_label):
        whole = stacked(lines, at, grid)
        return next((header for header in (whole, alone) if is_header(header.columns)), None)
    return None


def _columns(line: Line) -> list[Column]:
    texts = (" ".join(text.split()) for text in line.texts)
    return [Column(k, text, column_key(text), read_header(text)) for k, text in enumerate(texts)]


def stacked(lines: list[Line], at: int, grid: Grid) -> Header:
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
        elif has_figure(line):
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
    return Header(at, height, columns)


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


def later_header(lines: list[Line], at: int, grid: Grid, is_header: IsHeader) -> Header | None:
    """A row such as "Concrete, #REF!, m3" holds no figure either."""
    words = [text for text in lines[at].texts if not (is_unit(text) or text.endswith(("!", "?")))]
    headed = [text for text in lines[at].texts if read_header(text).is_exact]
    if len(headed) < 3 and sum(read_header(text).is_exact for text in words) < 2:
        return None
    return _header_at(lines, at, grid, is_header)
