"""Until when a dataset is valid: a year or a day, as its publisher gives it."""

import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from datetime import date

from precarbon.errors import InputError
from precarbon.model.factors import Dataset

_YEAR = re.compile(r"[0-9]{4}(?:\.0)?")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[T Z+].*)?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4})")


def read_validity(text: str) -> str:
    """A year or a date as people write it, as "2027" or "2027-05-31". Empty stays empty."""
    text = text.strip()
    if not text or _YEAR.fullmatch(text):
        return text[:4]
    orders = []
    if found := _YEAR_FIRST.fullmatch(text):
        orders = [found.group(1, 2, 3)]
    elif found := _YEAR_LAST.fullmatch(text):  # only with points is the day surely first
        orders = [found.group(4, 3, 1), *([] if found[2] == "." else [found.group(4, 1, 3)])]
    days = set()
    for order in orders:
        with suppress(ValueError):
            days.add(date(*map(int, order)).isoformat())
    if len(days) != 1:
        cause = "may have its day or its month first" if days else "is no year or date"
        raise InputError(f"The validity {text!r} {cause}. Write it as 2027 or 2027-05-31.")
    return days.pop()


def is_expired(dataset: Dataset, today: date | None = None) -> bool:
    """A dataset is valid to the end of its last year or day."""
    until = dataset.valid_until
    return until < (today or date.today()).isoformat()[: len(until)]


def expired_ids(datasets: Iterable[Dataset], today: date | None = None) -> dict[str, list[str]]:
    """By the year in which their validity ended, oldest first."""
    by_year = defaultdict(list)
    for dataset in datasets:
        if is_expired(dataset, today):
            by_year[dataset.valid_until[:4]].append(dataset.id)
    return {year: sorted(by_year[year]) for year in sorted(by_year)}
