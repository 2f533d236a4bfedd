"""Gives a table's columns their roles, with what their cells and their arithmetic show."""

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import permutations, product
from math import isclose

from precarbon.errors import InputError
from precarbon.model.tables import ColumnReading, TableChoice
from precarbon.tables.blocks import Block
from precarbon.tables.header_rows import Column
from precarbon.tables.numbers import is_currency, readings, split_figure
from precarbon.tables.sheets import Cell, as_text
from precarbon.tables.units import is_unit
from precarbon.tables.words import place_of

_SAMPLE_ROWS = 400
_ARITHMETIC_ROWS, _ARITHMETIC_COLUMNS = 40, 16
_MOST_ROWS = 0.8
_LISTED_ROLES = 20
_WORD = re.compile(r"[^\W\d]{4}|[\u3005-\ud7a3]{2}|[^\W\d]{3}\W+[^\W\d]{3}|^[^\W\d][a-z]{2}$")
_CODE = re.compile(r"\S*\d\S*")


class Cells:
    """What a sample of one column holds."""

    def __init__(self, cells: list[Cell]) -> None:
        self.values = [_values(cell) for cell in cells]  # each as it could be read
        texts = [as_text(cell) for cell in cells]
        self.texts = frozenset(filter(None, texts))
        filled = [text for text in texts if text.strip("-–—")]
        self.filled = len(filled)
        # Headings and sums put words into any column.
        plain = [text for text in filled if not place_of("sum", text)]
        figures = sum(map(bool, self.values))
        self.is_figures = 2 * figures >= len(plain) and figures > 0
        worded = sum(bool(_WORD.search(text)) and not _CODE.fullmatch(text) for text in plain)
        self.is_words = 2 * worded > len(plain) and not self.is_figures
        self.letters = sum(map(len, plain))
        self.unit_share = sum(map(is_unit, filled)) / max(len(filled), 1)
        suffixes = {split_figure(text)[1] for text in self.texts} - {""}
        self.has_currency = any(map(is_currency, suffixes))
        self.has_units = any(map(is_unit, suffixes))
        numbers = [min(each) for each in self.values if each]
        self.total = sum(numbers)
        self.is_running = len(numbers) > 2 and numbers == list(range(1, len(numbers) + 1))


def _values(cell: Cell) -> frozenset[float]:
    if isinstance(cell, float):
        return frozenset({cell})
    return frozenset(readings(split_figure(cell)[0]).values()) if cell else frozenset()


def either(block: Block, role: str, one: str, other: str) -> InputError:
    return InputError(
        f"{block.where}: the {role} could be {one} or {other}. Say which, with --column "
        f"{role}=LETTER or under [[tables]] in the settings."
    )


class Roles:
    """The settings' choices come first, and each column has one role."""

    def __init__(self, block: Block, choice: TableChoice, known: Sequence[str]) -> None:
        if strange := next((r for r in (*choice.columns, *choice.units) if r not in known), None):
            raise InputError(
                f"{block.where}: a column cannot be read as {strange!r}. Use one of "
                f"{', '.join(known[:_LISTED_ROLES])}."
            )
        self.block = block
        self.taken: dict[str, Column] = {}
        self.units: dict[str, str] = dict(choice.units)
        self.chosen = frozenset(choice.columns)
        self._aside = {c.index for c in map(block.column_named, choice.ignore) if c}
        self._cells: dict[int, Cells] = {}
        for role, name in choice.columns.items():
            column = block.column_named(name)
            if column is None:
                raise InputError(
                    f"{block.where} has no column {name!r} to read as {role}. {self._listing()}"
                )
            if column.index in self._aside:
                raise InputError(f"{block.where}: {column.label} is given two roles. Keep one.")
            self.give(role, column)

    def give(self, role: str, column: Column | None) -> None:
        if column is not None and role not in self.taken:
            self.taken[role] = column
            self.set_aside(column)
            if column.meaning.unit:
                self.units.setdefault(role, column.meaning.unit)

    def set_aside(self, column: Column) -> None:
        self._aside.add(column.index)

    def free(self, *concepts: str) -> list[Column]:
        """The columns with no role yet, whose headers have one of these meanings."""
        columns = (column for column in self.block.columns if column.index not in self._aside)
        return [column for column in columns if not concepts or column.meaning.means(*concepts)]

    def figures(self, *concepts: str) -> list[Column]:
        return [column for column in self.free(*concepts) if self.cells(column).is_figures]

    def cells(self, column: Column) -> Cells:
        if column.index not in self._cells:
            lines = self.block.lines
            sample = lines[:: max(len(lines) // _SAMPLE_ROWS, 1) | 1]
            self._cells[column.index] = Cells([line.cell(column.index) for line in sample])
        return self._cells[column.index]

    def has_unit(self, column: Column) -> bool:
        return bool(column.meaning.unit) or self.cells(column).has_units

    def products(self) -> list[tuple[Column, Column, Column]]:
        """Each a, b and c for which a × b = c in nearly every row."""
        return self._products

    @cached_property
    def _products(self) -> list[tuple[Column, Column, Column]]:
        columns = [c for c in self.block.columns if self.cells(c).is_figures][:_ARITHMETIC_COLUMNS]
        found = [
            (a, b, c)
            for a, b, c in permutations(columns, 3)
            if a.index < b.index and self._is_product(a, b, c)
        ]
        return found + [(b, a, c) for a, b, c in found]

    def _is_product(self, *columns: Column) -> bool:
        rows = zip(*(self.cells(column).values for column in columns), strict=True)
        full = [row for row in rows if all(row) and 0 not in row[2]][:_ARITHMETIC_ROWS]
        # Rates are rounded to the cent, and quantities as they are shown.
        held = [
            row
            for row in full
            if any(isclose(a * b, c, rel_tol=0.005, abs_tol=0.01) for a, b, c in product(*row))
        ]
        is_telling = any(1 not in a and 1 not in b for a, b, _ in held)
        return is_telling and len(held) >= _MOST_ROWS * len(full)

    def is_made_of_others(self, total: Column) -> bool:
        """Whether it is a product, or the sum of the columns of figures just before it."""
        if any(c == total and not b.meaning.means("price") for _, b, c in self._products):
            return not any(c == total and b.meaning.means("price") for _, b, c in self._products)
        before = [c for c in self.block.columns[: total.index] if self.cells(c).is_figures]
        totals = self.cells(total).values
        for count in range(2, len(before) + 1):
            rows = zip(*(self.cells(column).values for column in before[-count:]), strict=True)
            sums = (sum(min(values, default=0.0) for values in row) for row in rows)
            pairs = [(s, min(t)) for s, t in zip(sums, totals, strict=True) if t]
            if sum(isclose(s, t, rel_tol=0.005) for s, t in pairs) >= _MOST_ROWS * len(pairs):
                return True
        return False

    def are_equal(self, one: Column, other: Column) -> bool:
        return self.cells(one).values == self.cells(other).values

    def lacking(self, role: str) -> str:
        return (
            f"{self.block.where}, row {self.block.header_row}: the header lacks the column {role}. "
            f"{self._listing()} Add it, or name it with --column {role}=LETTER."
        )

    def _listing(self) -> str:
        named = [f"{c.letter} {c.header!r}" for c in self.block.columns if c.header]
        return f"Its columns are {', '.join(named[:30]) or 'not named'}."

    def reading(self) -> tuple[ColumnReading, ...]:
        return column_readings(self.block, {c.index: r for r, c in self.taken.items()}, self.units)


def column_readings(
    block: Block, roles: dict[int, str], units: dict[str, str]
) -> tuple[ColumnReading, ...]:
    """`roles` are by the column's index, and `units` by the role."""
    return tuple(
        ColumnReading(column.letter, column.header, role, units.get(role, ""))
        for column in block.columns
        for role in [roles.get(column.index, "")]
        if column.header or role
    )
