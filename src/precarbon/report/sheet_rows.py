"""Puts a table's rows into a workbook that XlsxWriter has laid out.

XlsxWriter makes a dozen calls for each cell, which is too slow for the tables of a large model.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from html import escape
from itertools import count, repeat
from math import isfinite
from pathlib import Path
from typing import IO, Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from xlsxwriter.utility import xl_col_to_name

from precarbon.report.printing import row_points, wrapped_lines

_MAX_CELL_CHARACTERS = 32_767
_CUT_TEXT = "… (cut short)"
_ROWS_AT_ONCE, _MOST_REMEMBERED = 500, 20_000
_ROW = "\0"  # stands for the row's number: no text that is written can hold it
# What XML cannot hold, and an underscore that would be read as the escape for it (ST_Xstring).
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9a-fA-F]{4})")
_COLUMNS = re.compile(r'<col min="(\d+)" max="(\d+)"[^>]*? style="(\d+)"')
_DIMENSION = re.compile(r'<dimension ref="[^"]*"/>')
_END = "</sheetData>"


class Rows(NamedTuple):
    """What goes under a sheet's header."""

    records: Sequence[Any]
    getters: Sequence[Callable[[Any], Any]]  # each gives one column's value of a record
    widths: Sequence[int]


def cell_text(value: str | bool) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    # XlsxWriter would take it for its own rich-text markup.
    text = f" {value}" if value.startswith("<r>") else value
    if len(text) > _MAX_CELL_CHARACTERS:
        return text[: _MAX_CELL_CHARACTERS - len(_CUT_TEXT)] + _CUT_TEXT
    return text


def fill_in(laid_out: IO[bytes], rows: Mapping[int, Rows], path: Path) -> None:
    """`rows` goes by the sheet's number, from 1."""
    by_part = {f"xl/worksheets/sheet{number}.xml": own for number, own in rows.items()}
    with (
        ZipFile(laid_out) as empty,
        ZipFile(path, "w", ZIP_DEFLATED, compresslevel=3) as book,
        ThreadPoolExecutor(1) as packer,
    ):
        for name in empty.namelist():
            with book.open(name, "w") as part:
                if name in by_part:
                    texts = _sheet(empty.read(name).decode(), by_part[name])
                    _write_behind(part, (text.encode() for text in texts), packer)
                else:
                    part.write(empty.read(name))


def _write_behind(part: IO[bytes], blocks: Iterator[bytes], packer: ThreadPoolExecutor) -> None:
    """Each block is compressed on another core while the next is made."""
    writing = None
    try:
        for block in blocks:
            if writing:
                writing.result()
            writing = packer.submit(part.write, block)
    finally:
        if writing:
            writing.result()


def _sheet(layout: str, rows: Rows) -> Iterator[str]:
    head, tail = layout.rsplit(_END, 1)
    letters = [xl_col_to_name(k) for k in range(len(rows.widths))]
    yield _DIMENSION.sub(f'<dimension ref="A1:{letters[-1]}{len(rows.records) + 1}"/>', head, 1)
    styles = {
        k: style
        for first, last, style in _COLUMNS.findall(head)
        for k in range(int(first) - 1, int(last))
    }
    columns = [
        _Cells(f'<c r="{letter}{_ROW}" s="{styles[k]}"', width)
        for k, (letter, width) in enumerate(zip(letters, rows.widths, strict=True))
    ]
    for start in range(0, len(rows.records), _ROWS_AT_ONCE):
        records, texts, heights = rows.records[start : start + _ROWS_AT_ONCE], [], []
        for cells, getter in zip(columns, rows.getters, strict=True):
            own, lines = cells.of(list(map(getter, records)))
            texts.append(own)
            heights += [lines] if lines else []
        tallest = map(max, repeat(1), *heights) if heights else repeat(1)
        joined = map("".join, zip(*texts, strict=True))
        yield "".join(map(_row, map(str, count(start + 2)), joined, tallest))
    yield _END + tail


def _row(number: str, cells: str, lines: int) -> str:
    height = f' ht="{row_points(lines)}" customHeight="1"' if lines > 1 else ""
    return f'<row r="{number}"{height}>{cells.replace(_ROW, number)}</row>'


class _Cells(dict[Any, str]):
    """One column's cells by their values, of which most repeat."""

    def __init__(self, opening: str, width: int) -> None:
        self._opening, self._width = opening, width
        self._lines: dict[str, int] = {}  # of the texts that need several

    def of(self, values: list[Any]) -> tuple[list[str], list[int] | None]:
        """The cells, and the lines of each if some need several."""
        if len(self) > _MOST_REMEMBERED:
            self.clear()
            self._lines.clear()
        if bool in set(map(type, values)):  # as a key, True is 1
            values = [cell_text(each) if isinstance(each, bool) else each for each in values]
        cells = list(map(self.__getitem__, values))
        return cells, list(map(self._lines.get, values, repeat(1))) if self._lines else None

    def __missing__(self, value: Any) -> str:
        if value is None or value == "":
            return self.setdefault(value, "")
        content, lines = _content(self._width, value)
        if lines > 1:
            self._lines[value] = lines
        return self.setdefault(value, self._opening + content)


def _content(width: int, value: Any) -> tuple[str, int]:
    """The rest of a cell after its style, and the lines that it needs."""
    if not isinstance(value, str):
        if not isfinite(value):
            raise ValueError(f"A cell cannot hold {value}.")
        return f"><v>{value:.16G}</v></c>", 1
    text = cell_text(value)
    written = escape(_UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text), quote=False)
    space = ' xml:space="preserve"' if text != text.strip() else ""
    return f' t="inlineStr"><is><t{space}>{written}</t></is></c>', wrapped_lines(text, width)
