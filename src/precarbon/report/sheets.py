"""Writes tables to a workbook: real numbers, units in the headers, filters, and text as text."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from itertools import islice
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple

import xlsxwriter

from precarbon.report.printing import LINE_POINTS, fit_row, fit_to_paper, print_part
from precarbon.report.sheet_rows import Rows, cell_text, fill_in

MAX_SHEET_ROWS = 1_048_575
WHOLE, TENTHS, THOUSANDTHS, PERCENT, GENERAL = "#,##0", "#,##0.0", "#,##0.000", "0.0%", "General"
# In place of a number format, among facts.
HEADING, TO_SIGN = "heading", "to sign"
_FACT_WIDTHS = (44, 72)


class Column(NamedTuple):
    header: str
    value: str | Callable[[Any], Any]  # a key of the row, or a function of it
    number_format: str = GENERAL
    width: int = 14
    ends_print: bool = False  # the columns after it are left off paper


ASSUMPTION_COLUMNS = [
    Column("Assumption", "topic", width=44),
    Column("Value", "value", width=40),
    Column("Applies to", "applies_to", width=36),
    Column("Default", "is_default", width=9),
    Column("Source", "source", width=70),
]


class Sheets:
    def __init__(self, book: Any, printed_rows: int) -> None:
        self._book = book
        self._printed_rows = printed_rows
        self.rows: dict[int, Rows] = {}  # by the number of the sheet
        self._formats: dict[str, Any] = {}
        self._cut_short: list[tuple[str, int, int]] = []
        self._header = book.add_format(
            {
                "bold": True,
                "font_color": "white",
                "bg_color": "#14453d",
                "text_wrap": True,
                "valign": "top",
            }
        )

    def table(self, name: str, columns: Sequence[Column], rows: Iterable[Any]) -> None:
        sheet = self._book.add_worksheet(name)
        widths = [column.width for column in columns]
        printed = next((k for k, each in enumerate(columns, 1) if each.ends_print), len(columns))
        # Bold type and the filter's button take room.
        fit_row(sheet, 0, [column.header for column in columns], [max(w - 2, 4) for w in widths])
        for k, column in enumerate(columns):
            sheet.set_column(k, k, column.width, self._format(column.number_format))
            sheet.write_string(0, k, column.header, self._header)
        remaining = iter(rows)
        getters = [itemgetter(c.value) if isinstance(c.value, str) else c.value for c in columns]
        written = list(islice(remaining, MAX_SHEET_ROWS))
        self.rows[len(self._book.worksheets())], at = Rows(written, getters, widths), len(written)
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, at, len(columns) - 1)
        fit_to_paper(sheet, widths[:printed])
        print_part(sheet, (at, len(columns)), (min(at, self._printed_rows), printed))
        sheet.repeat_rows(0)
        sheet.hide_gridlines(0)  # 0 prints them
        if left_out := sum(1 for _ in remaining):
            self._cut_short.append((name, at, left_out))

    def note_cuts(self) -> None:
        """On a sheet that opens first, so that nobody misses it."""
        if not self._cut_short:
            return
        columns = [
            Column(
                "Cut short at Excel's limit; the JSON and CSV files are whole",
                itemgetter(0),
                width=40,
            ),
            Column("Rows written", itemgetter(1), WHOLE),
            Column("Rows left out", itemgetter(2), WHOLE),
        ]
        self.table("Cut short", columns, tuple(self._cut_short))
        self._book.get_worksheet_by_name("Cut short").activate()

    def facts(self, name: str, title: str, rows: Iterable[tuple[str, Any, str]]) -> None:
        """Rows of what, value and number format."""
        sheet = self._book.add_worksheet(name)
        for k, width in enumerate(_FACT_WIDTHS):
            sheet.set_column(k, k, width)
        fit_to_paper(sheet, _FACT_WIDTHS)
        sheet.write_string(0, 0, title, self._book.add_format({"bold": True, "font_size": 14}))
        for at, (what, value, number_format) in enumerate(rows, 2):
            is_figure = number_format not in (HEADING, TO_SIGN)
            style = {"align": "left", "valign": "top", "text_wrap": True, "bottom": 1}
            style |= {
                "bottom_color": "#dde5e3",
                "num_format": number_format if is_figure else GENERAL,
            }
            cell = self._header if number_format == HEADING else self._book.add_format(style)
            fit_row(sheet, at, (what, value), _FACT_WIDTHS)
            if number_format == TO_SIGN:
                sheet.set_row(at, 2 * LINE_POINTS)
            sheet.write_string(at, 0, what, cell)
            sheet.write_blank(at, 1, None, cell)
            _write(sheet, at, 1, "not known" if value is None else value, cell)

    def _format(self, number_format: str) -> Any:
        if number_format not in self._formats:
            self._formats[number_format] = self._book.add_format(
                {"num_format": number_format, "text_wrap": True, "valign": "top"}
            )
        return self._formats[number_format]


def _write(sheet: Any, row: int, column: int, value: Any, style: Any) -> None:
    if not isinstance(value, str | bool):
        sheet.write_number(row, column, value, style)
    elif value != "":
        sheet.write_string(row, column, cell_text(value), style)


@contextmanager
def workbook(path: Path, printed_rows: int = MAX_SHEET_ROWS) -> Iterator[Sheets]:
    laid_out = BytesIO()
    book = xlsxwriter.Workbook(laid_out, {"in_memory": True})
    sheets = Sheets(book, printed_rows)
    yield sheets
    sheets.note_cuts()
    book.close()
    fill_in(laid_out, sheets.rows, path)
