"""How a user's table is to be read, how it was read, and what became of each row."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple


@dataclass(frozen=True, slots=True)
class TableChoice:
    """What the user says about a table. Whatever is left unsaid is worked out."""

    columns: Mapping[str, str] = field(default_factory=dict)  # role: a header or a column's letter
    ignore: tuple[str, ...] = ()  # headers or letters
    units: Mapping[str, str] = field(default_factory=dict)  # role: the unit of its figures
    sheets: tuple[str, ...] = ()
    header_row: int | None = None  # 0 where there is none
    decimal_mark: str | None = None
    per_piece: bool | None = None  # whether a mass or volume beside a count is that of one piece


class ColumnReading(NamedTuple):
    letter: str
    header: str
    role: str  # empty where it is not read
    unit: str = ""


@dataclass(frozen=True, slots=True)
class TableReading:
    file_name: str
    sheet: str
    header_row: int
    columns: tuple[ColumnReading, ...]

    @property
    def statement(self) -> str:
        def said(column: ColumnReading) -> str:
            named = repr(column.header) if column.header else f"column {column.letter}"
            return f"{named} as {column.role}" + f" in {column.unit}" * bool(column.unit)

        where = self.file_name + f", sheet {self.sheet!r}" * bool(self.sheet)
        unread = [repr(c.header) for c in self.columns if c.header and not c.role]
        return (
            f"{where}: read {', '.join(said(c) for c in self.columns if c.role)}."
            + f" Not read: {', '.join(unread)}." * bool(unread)
        )

    def as_row(self) -> dict[str, Any]:
        return {
            "file": self.file_name,
            "sheet": self.sheet or None,
            "header_row": self.header_row,
            "columns": [column._asdict() for column in self.columns],
            "statement": self.statement,
        }


class Fate(StrEnum):
    QUANTITY = "quantity"  # it became an element, whose status says the rest
    ACTIVITY = "activity"
    TITLE = "title"
    HEADER = "header"
    HEADING = "heading"
    SUM = "sum"
    PART = "part of another row"
    DEDUCTION = "deduction"
    NOT_READ = "not read"


class InputRow(NamedTuple):
    file_name: str
    sheet: str
    number: int
    text: str
    fate: Fate
    reason: str = ""
    quantity: float | None = None
    unit: str = ""
    element_key: int | None = None
