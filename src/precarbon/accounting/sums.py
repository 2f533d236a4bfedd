"""Sums of columns that come out alike to the last digit, on any number of threads.

polars adds a share of the rows on each thread and then adds the shares, so its own sums differ.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import count
from typing import TypeVar

import numpy as np
import polars as pl
from numpy.typing import NDArray

Key = TypeVar("Key", bound=Hashable)
Numbers = NDArray[np.intp]
_LEAST_SLOTS = 1 << 16


def group_sum(values: pl.Expr) -> pl.Expr:
    """For `agg`. Each group's values are gathered in the order of their rows, and then added."""
    return values.fill_null(0.0).implode().list.sum()


def column_sum(values: pl.Series) -> float:
    return float(values.drop_nulls().to_numpy().sum())


def numbered(keys: Iterable[Key]) -> tuple[list[Key], Numbers]:
    """The distinct keys in the order in which they first come, and each key's place in that."""
    numbers: dict[Key, int] = defaultdict(count().__next__)
    places = np.fromiter(map(numbers.__getitem__, keys), np.intp)
    return list(numbers), places


def first_places(groups: Numbers, size: int) -> Numbers:
    """Where each number below `size` first comes, or the length of `groups` if it never does."""
    firsts = np.full(size, len(groups), np.intp)
    np.minimum.at(firsts, groups, np.arange(len(groups)))
    return firsts


def summed(lines: pl.DataFrame, keys: Iterable[str], columns: Iterable[str]) -> pl.DataFrame:
    """A row for each distinct set of keys, in the order in which they first come.

    A sum is null, not 0, where no line declares a value. This is made for the millions of lines
    of a ledger, which `group_sum` would copy.
    """
    labels = lines.select(dict.fromkeys(keys).keys())
    groups, size = np.zeros(len(lines), np.intp), 1
    for column in labels:
        codes, kinds = _codes(column)
        groups *= kinds
        groups += codes
        size *= kinds
        if size > max(len(lines), _LEAST_SLOTS):
            groups, size = _ranks(pl.Series(groups))
    firsts = first_places(groups, size)
    order = np.argsort(firsts)[: np.count_nonzero(firsts < len(lines))]
    sums = []
    for name in columns:
        values = np.bincount(groups, lines[name].fill_null(0.0).to_numpy(), size)
        is_declared = np.zeros(size, bool)
        is_declared[groups[lines[name].is_not_null().to_numpy()]] = True
        column = pl.Series(name, values[order], pl.Float64)
        sums.append(column.scatter(np.flatnonzero(~is_declared[order]), None))
    return labels[firsts[order]].with_columns(sums)


def _codes(column: pl.Series) -> tuple[NDArray[np.integer], int]:
    """A small number for each value, null too, and a bound above them all."""
    if isinstance(column.dtype, pl.Enum):
        kinds = len(column.dtype.categories)
        return column.to_physical().cast(pl.Int32).fill_null(kinds).to_numpy(), kinds + 1
    return _ranks(column)


def _ranks(column: pl.Series) -> tuple[Numbers, int]:
    distinct = column.unique()
    ranks = column.replace_strict(distinct, range(len(distinct)), return_dtype=pl.Int32)
    return ranks.to_numpy().astype(np.intp), max(len(distinct), 1)
