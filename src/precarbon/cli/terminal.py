"""Progress and results in the terminal. Names are printed as text, never as markup or controls."""

import logging
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from precarbon.model.notices import Concern

if TYPE_CHECKING:
    from precarbon.model.building import Progress

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    return _CONTROLS.sub(" ", text)


def say(text: str = "", style: str = "") -> None:
    Console(highlight=False, soft_wrap=True).print(Text(printable(text), style))


def print_table(
    headers: Sequence[str], rows: Iterable[Sequence[str]], texts: int | None = None
) -> None:
    """The columns after the first `texts` hold numbers."""
    columns = [
        Column(
            h,
            overflow="fold",
            no_wrap=h == "id",
            justify="right" if texts and k >= texts else "left",
        )
        for k, h in enumerate(headers)
    ]
    table = Table(*columns, box=None, pad_edge=False)
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    Console(highlight=False).print(table)


def print_coverage(covered: dict[str, Any]) -> None:
    is_sound = not (covered["is_poor"] or covered["is_doubtful"])
    say(covered["statement"], "green" if is_sound else "bold red")


def print_warnings(groups: list[dict[str, Any]]) -> None:
    for group in about_the_result(groups):
        say(f"Warning: {group['title']} ({group['count']:,}). {group['examples'][0]}", "yellow")


def about_the_result(groups: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Kept files are left to `news_of_files`, which names every one."""
    return [group for group in groups if group["code"] != Concern.KEPT_FILE.code]


@contextmanager
def news_of_files() -> Iterator[None]:
    """What became of the files that were in the output folder comes last, where it is seen."""
    records: list[logging.LogRecord] = []

    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            records.append(record)

    log = logging.getLogger("precarbon.outputs")
    log.setLevel(logging.INFO)
    log.addHandler(collector := Collector())
    try:
        yield
    finally:
        log.removeHandler(collector)
        for record in records:
            is_warning = record.levelno >= logging.WARNING
            say("Warning: " * is_warning + record.getMessage(), "yellow" * is_warning)


@contextmanager
def progress_bar() -> Iterator["Progress"]:
    """A bar in a terminal. Piped, the stages go to standard output, so errors stand alone."""
    console = Console(highlight=False)
    if not console.is_terminal:
        stages: set[str] = set()

        def note(stage: str, _: float) -> None:
            if stage not in stages:
                stages.add(stage)
                say(f"{stage} ...")

        yield note
        return
    from rich.progress import BarColumn, TextColumn, TimeElapsedColumn
    from rich.progress import Progress as Bar

    columns = (TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn())
    with Bar(*columns, console=console, transient=True) as bar:
        task = bar.add_task("Starting", total=1.001)
        yield lambda stage, done: bar.update(task, description=stage, completed=done)
