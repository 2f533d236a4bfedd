"""Reads a table's cells as text or as numbers, by the names of its columns."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from precarbon.errors import InputError
from precarbon.model.tables import TableChoice
from precarbon.tables.blocks import HEADER_SEARCH_ROWS, Block, as_it_stands, find_blocks
from precarbon.tables.header_rows import Column
from precarbon.tables.headers import column_key
from precarbon.tables.numbers import readings, split_figure
from precarbon.tables.sheets import Cell
from precarbon.tables.units import is_imperial

__all__ = [
    "Row", "Table", "column_key", "has_header", "no_table", "read_table", "refuse_repeats",
    "rows_of",
]  # fmt: skip

Aliases = Mapping[str, Sequence[str]]
# Our columns that may be headed by any word of words.toml with one of these meanings.
_MEANINGS = {
    "name": ("name", "material"),
    "unit": ("unit",),
    "source": ("source",),
    "factor": ("factor",),
    "note": ("note",),
    "densitykgm3": ("density",),
}


@dataclass(frozen=True, slots=True)
class Row:
    number: int  # as a spreadsheet shows it
    place: str  # the file, sheet and row, to start a message with
    cells: Mapping[str, Cell]  # by column key
    decimal_mark: str | None  # what the rest of the table shows it to be

    def raw(self, column: str) -> str:
        """The cell with its outer spaces; empty if the table has no such column."""
        cell = self.cells.get(column_key(column), "")
        return cell if isinstance(cell, str) else f"{cell:.15g}"

    def text(self, column: str) -> str:
        return self.raw(column).strip().strip("\u200b\ufeff")

    def value(self, column: str, *, percent: bool = False) -> float | None:
        """The cell's number, or None if it is empty. With `percent`, "15 %" is 0.15."""
        cell = self.cells.get(column_key(column), "")
        if isinstance(cell, float):
            return cell
        text = cell and self.text(column)
        if not text:
            return None
        divisor = 100 if percent and text.endswith("%") else 1
        return self._number(column, text[:-1] if divisor == 100 else text) / divisor

    def figure(self, column: str) -> tuple[float | None, str]:
        """The cell's number and the unit written with it. None where it holds no number."""
        cell = self.cells.get(column_key(column), "")
        if isinstance(cell, float):
            return cell, ""
        figure, unit = split_figure(cell) if cell else ("", "")
        return (self._number(column, figure), unit) if figure else (None, "")

    def _number(self, column: str, text: str) -> float:
        values = readings(text)
        if not values:
            raise InputError(
                f"{self.place}: {column} is {self.text(column)!r}, which is not a number. Write "
                "digits only, without a unit, or leave the cell empty."
            )
        if len(set(values.values())) == 1:
            return next(iter(values.values()))
        if self.decimal_mark:
            return values[self.decimal_mark]
        small, large = sorted(values.values())
        raise InputError(
            f"{self.place}: {column} is {text!r}, which could be {small:g} or {large:g}. Write "
            f"{large:g} without a thousands mark, or {text}0 for the decimal."
        )


@dataclass(frozen=True, slots=True)
class Table:
    headers: tuple[str, ...]  # as written
    keys: tuple[str, ...]  # of the same headers, with aliases resolved
    rows: tuple[Row, ...]  # without the empty ones


def read_table(
    path: Path,
    required: Sequence[str],
    numeric: Collection[str] = (),
    aliases: Aliases | None = None,
    *,
    joins_sheets: bool = False,
) -> Table:
    """The rows under each header that names every `required` column.

    The `numeric` columns show which decimal mark the file uses, and so what "1,234" means.
    `aliases` are other headers for a column, taken in order where its own is absent.
    """
    others = {**dict.fromkeys(required, ()), **(aliases or {})}
    found = find_blocks(path, lambda row: not _missing(row, required, others), TableChoice())
    if not found.blocks:
        raise _no_header(path, required, others, found.is_misquoted)
    sheets = dict.fromkeys(block.grid.sheet for block in found.blocks)
    if len(sheets) > 1 and not joins_sheets:
        named = ", ".join(map(repr, sheets))
        raise InputError(f"{path}: the sheets {named} each hold such a table. Keep only one.")
    headers: dict[str, str] = {}
    rows: list[Row] = []
    for block in found.blocks:
        keys = _keys(block.columns, others)
        refuse_repeats(block, keys)
        headers = {k: c.header for k, c in zip(keys, block.columns, strict=True) if k} | headers
        rows += rows_of(block, keys, numeric)
    return Table(tuple(headers.values()), tuple(headers), tuple(rows))


def rows_of(
    block: Block, keys: Sequence[str], numeric: Collection[str], mark: str | None = None
) -> list[Row]:
    """`keys` has one for each column, which is empty for a column that is not read."""
    wanted = set(map(column_key, numeric))
    indices = [index for index, key in enumerate(keys) if key in wanted]
    cells = (line.cell(index) for index in indices for line in block.lines)
    mark = mark or decimal_mark(cells, block.grid.separator)
    if not mark and any(is_imperial(column.meaning.unit) for column in block.columns):
        mark = "."
    return [
        Row(
            at,
            f"{block.where}, row {at}",
            {k: c for k, c in zip(keys, row, strict=False) if k},
            mark,
        )
        for at, row in block.lines
    ]


def refuse_repeats(block: Block, keys: Sequence[str]) -> None:
    for key, column in zip(keys, block.columns, strict=True):
        if key and keys.count(key) > 1:
            raise InputError(
                f"{block.where}, row {block.header_row}: the column {column.header!r} appears "
                "twice. Remove one."
            )


def has_header(path: Path, columns: Sequence[str]) -> bool:
    aliases: Aliases = dict.fromkeys(columns, ())
    found = find_blocks(path, lambda row: not _missing(row, columns, aliases), TableChoice())
    return bool(found.blocks)


def _missing(columns: Sequence[Column], required: Sequence[str], aliases: Aliases) -> list[str]:
    keys = _keys(columns, aliases)
    return [column for column in required if column_key(column) not in keys]


def _no_header(
    path: Path, required: Sequence[str], aliases: Aliases, is_misquoted: bool
) -> InputError:
    for block in as_it_stands(path):
        missing = _missing(block.columns, required, aliases)
        if missing and len(required) - len(missing) >= 2:
            return InputError(
                f"{block.where}, row {block.header_row}: the header lacks the column "
                f"{' and '.join(missing)}. It needs {', '.join(required)}."
            )
    return InputError(
        f"{path}: none of the first {HEADER_SEARCH_ROWS} rows is a header with the columns "
        f"{', '.join(required)}. Add that row above the data"
        + (", and check that each quotation mark is closed." if is_misquoted else ".")
    )


def no_table(path: Path, wanted: str, is_misquoted: bool) -> InputError:
    """For a table whose columns go by their meaning, and can be named in the settings."""
    seen = next((block for block in as_it_stands(path) if block.header_row), None)
    named = seen and ", ".join(f"{c.letter} {c.header!r}" for c in seen.columns[:30] if c.header)
    return InputError(
        f"{path}: none of the first {HEADER_SEARCH_ROWS} rows is a header that names {wanted}. "
        + (f"Row {seen.header_row} has {named}. " if seen else "")
        + "Add such a row above the data, or name the columns, as in --column name=B"
        + (". Check too that each quotation mark is closed." if is_misquoted else ".")
    )


def _keys(columns: Sequence[Column], aliases: Aliases) -> list[str]:
    # An indicator keeps the unit under it, as in "GWP [kg CO2e]", so that it can be checked.
    keys = [column_key(c.header) if "co2" in column_key(c.header) else c.key for c in columns]
    for name, others in aliases.items():
        own = column_key(name)
        meant = (
            column.key
            for meaning in _MEANINGS.get(own, ())
            for column in columns
            if column.meaning.is_exact and column.meaning.means(meaning) and _is_metric(column)
        )
        free = (k for k in (*map(column_key, others), *meant) if k and k in keys)
        if own not in keys and (other := next(free, None)):
            keys[keys.index(other)] = own
    return keys


def _is_metric(column: Column) -> bool:
    """A density in t/m³ or pcf must not pass for one in kg/m³."""
    stated = column_key(column.header.replace("[", "(").partition("(")[2])
    return not column.meaning.means("density") or stated in ("", "kgm3", "кгм3")


def decimal_mark(cells: Iterable[Cell], separator: str) -> str | None:
    """The mark that these figures show, or None where they show both or neither."""
    shown: set[str] = set()
    with_units: set[str] = set()
    has_comma = False
    for text in {cell for cell in cells if isinstance(cell, str)}:
        figure, unit = split_figure(text)
        has_comma |= "," in figure
        if unit != "in" and len(values := readings(figure)) == 1:
            shown.update(values)
        if unit in ("m3", "m2"):
            with_units.add(figure[-4:-3])
    if not shown and separator == "," and not has_comma:
        return "."  # where the comma is the decimal mark, spreadsheets separate with semicolons
    if not shown and separator == "\t" and with_units == {"."}:
        return "."  # Revit writes each volume with its unit, and with as many decimals as the rest
    return shown.pop() if len(shown) == 1 else None
