"""Turns a file into grids of cells: one for each sheet, or one for each possible separator."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from precarbon.errors import InputError
from precarbon.tables.text import decode, read_bytes

MAX_UNPACKED_BYTES = 500_000_000
MAX_SHEET_CELLS = 20_000_000

Cell = str | float
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_CHUNK = re.compile(r"\S+(?: \S+)*")
_RULE = re.compile(r"[-=_ ]*")


@dataclass(frozen=True, slots=True)
class Grid:
    rows: Iterator[tuple[int, list[Cell]]]  # numbered as the user sees them
    sheet: str = ""
    separator: str = ""
    is_hidden: bool = False
    # By row: the columns that a merge joins to the cell above, and those to the cell on the left.
    joined_up: dict[int, set[int]] = field(default_factory=dict)
    joined_left: dict[int, set[int]] = field(default_factory=dict)


def grids(path: Path) -> list[Grid]:
    """The content decides the format: people rename files."""
    data = read_bytes(path)
    if data.startswith((_ZIP, _OLD_EXCEL)):
        return _workbook_grids(data, path)
    text = decode(data, path)
    declared = re.match(r'"?sep=(.)"?[,;\t ]*(?=[\r\n])', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() :]
    separators = declared[1] if declared else ",;\t|"
    found = [Grid(_text_rows(text, mark, path), separator=mark) for mark in separators]
    return found if declared else [*found, Grid(_aligned_rows(text), separator=" ")]


def _aligned_rows(text: str) -> Iterator[tuple[int, list[Cell]]]:
    """A report whose columns are lined up with spaces, under the first line with the most."""
    lines = text.splitlines()
    worded = (list(_CHUNK.finditer(line)) for line in lines[:50] if not _RULE.fullmatch(line))
    spans = [chunk.span() for chunk in max(worded, key=len, default=[])]
    for number, line in enumerate(lines if len(spans) > 1 else (), start=1):
        cells = [""] * len(spans)
        for chunk in _CHUNK.finditer(line):
            shared = [min(end, chunk.end()) - max(start, chunk.start()) for start, end in spans]
            at = shared.index(max(shared))
            cells[at] = f"{cells[at]}  {chunk[0]}".strip()
        yield number, list(cells)


def _text_rows(text: str, separator: str, path: Path) -> Iterator[tuple[int, list[Cell]]]:
    # Spaces after a separator are padding; a value keeps its own by being quoted.
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True
    )
    number = 0
    try:
        for number, cells in enumerate(reader, start=1):
            yield number, list(cells)
    except csv.Error as error:
        raise InputError(
            f"{path}, row {number + 1}: a cell cannot be read ({error}). Check that each "
            "quotation mark is closed just before a separator."
        ) from error


def _workbook_grids(data: bytes, path: Path) -> list[Grid]:
    import zipfile

    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    too_large = InputError(
        f"{path} is over the limit of {MAX_UNPACKED_BYTES // 1_000_000} MB unpacked or "
        f"{MAX_SHEET_CELLS:,} cells a sheet. Copy the table into a new workbook."
    )
    found = []
    try:
        if data.startswith(_ZIP):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                    raise too_large
                # The reader allocates a sheet's whole rectangle, so one stray far cell counts.
                for member in archive.namelist():
                    if member.startswith("xl/worksheets/"):
                        with archive.open(member) as part:
                            if _declared_cells(part.read(4096)) > MAX_SHEET_CELLS:
                                raise too_large
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
            for about in workbook.sheets_metadata:
                if about.typ != SheetTypeEnum.WorkSheet:
                    continue
                sheet = workbook.get_sheet_by_name(about.name)
                rows = [[_cell(v) for v in row] for row in sheet.to_python(skip_empty_area=False)]
                is_hidden = about.visible != SheetVisibleEnum.Visible
                grid = Grid(enumerate(rows, start=1), about.name, is_hidden=is_hidden)
                _note_merges(grid, rows, sheet.merged_cell_ranges or [])
                found.append(grid)
    except (CalamineError, zipfile.BadZipFile, OSError, RuntimeError) as error:
        raise InputError(
            f"{path} is not a readable workbook ({error}). Save it again as .xlsx, without a "
            "password."
        ) from error
    return found


def _note_merges(
    grid: Grid, rows: list[list[Cell]], ranges: list[tuple[tuple[int, int], tuple[int, int]]]
) -> None:
    """A cell that is merged down its column holds for each of those rows."""
    for (top, left), (bottom, right) in ranges:
        for at in range(top, min(bottom + 1, len(rows))):
            width = len(rows[at])
            if at > top and left < width:
                rows[at][left] = rows[top][left]
                grid.joined_up.setdefault(at + 1, set()).add(left)
            if right > left:
                columns = range(left + 1, min(right + 1, width))
                grid.joined_left.setdefault(at + 1, set()).update(columns)


def _declared_cells(sheet_start: bytes) -> int:
    corner = re.search(rb'<dimension ref="(?:\w+:)?([A-Z]+)(\d+)"', sheet_start)
    if not corner:
        return 0
    columns = sum((letter - 64) * 26**place for place, letter in enumerate(corner[1][::-1]))
    return int(columns) * int(corner[2])


def _cell(value: object) -> Cell:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return float(str(value)) if is_number else str(value)


def as_text(cell: Cell) -> str:
    return cell.strip().strip("\u200b\ufeff") if isinstance(cell, str) else f"{cell:.15g}"
