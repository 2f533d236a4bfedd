"""Group-bys of the ledger."""

from collections.abc import Callable, Iterable, Sequence
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from precarbon.accounting.lifecycle.ledger import Ledger
from precarbon.accounting.results.item_table import Floats, Groups
from precarbon.accounting.sums import Key, Numbers, numbered
from precarbon.model.lifecycle import BEYOND, GWP, MODULES

Impacts = dict[str, dict[str, float]]  # by indicator, then module. Undeclared is absent.


def total(impacts: Impacts, modules: Iterable[str] = MODULES, indicator: str = GWP) -> float | None:
    """Over these modules, never with D. None where none of them is declared."""
    by_module = impacts.get(indicator, {})
    values = [by_module[module] for module in modules if module in by_module and module != BEYOND]
    return sum(values) if values else None


def per(value: float | None, divisor: float | None) -> float | None:
    return value / divisor if value is not None and divisor else None


class _Table(NamedTuple):
    """One indicator, with a row for each module and a column for each part of the ledger."""

    values: Floats
    is_declared: NDArray[np.bool_]


class Rollup:
    """The ledger's parts are its items, followed by each line that belongs to no item."""

    def __init__(self, ledger: Ledger) -> None:
        lines = ledger.lines
        loose = lines["item"].is_null()
        self._loose = lines.select("detail", "module").filter(loose).rows()
        parts = lines["item"].fill_null(-1).to_numpy().astype(np.intp)
        self._items = int(parts.max(initial=-1)) + 1
        width = self._items + len(self._loose)
        parts[loose.to_numpy()] = np.arange(self._items, width)
        modules = lines["module"].to_physical().to_numpy()
        is_used = np.zeros(len(MODULES), bool)
        is_used[modules] = True
        self._modules = list(compress(MODULES, is_used))
        cells, shape = ((is_used.cumsum() - 1) * width)[modules] + parts, (is_used.sum(), width)
        self._tables = {}
        for name in ledger.indicators:
            is_declared = np.zeros(shape, bool)
            is_declared.ravel()[cells[lines[name].is_not_null().to_numpy()]] = True
            values = np.bincount(cells, lines[name].fill_null(0.0).to_numpy(), is_declared.size)
            self._tables[name] = _Table(values.astype(float).reshape(shape), is_declared)

    def totals(self) -> Impacts:
        return self._grouped(np.zeros(self._items + len(self._loose), np.intp), 1)[0]

    def unallocated(self) -> Impacts:
        """The lines of the whole building, which belong to no element."""
        return self._grouped(np.zeros(len(self._loose), np.intp), 1, self._items)[0]

    def unallocated_by(self, key_of: Callable[[str, str], Key]) -> dict[Key, Impacts]:
        """The same lines, by a key that is made from each one's detail and module."""
        keys, groups = numbered(key_of(*row) for row in self._loose)
        return dict(zip(keys, self._grouped(groups, len(keys), self._items), strict=True))

    def of_each_item(self) -> Floats:
        """GWP without D, by the item's index, up to the last item that has a line."""
        counted = [k for k, module in enumerate(self._modules) if module != BEYOND]
        sums: Floats = self._tables[GWP].values[counted, : self._items].sum(axis=0)
        return sums

    def by(self, keys: Sequence[Key]) -> dict[Key, Impacts]:
        """`keys` has one key for each item of the inventory."""
        groups = Groups.of(keys)
        return dict(zip(groups.keys, self.of_groups(groups), strict=True))

    def of_groups(self, groups: Groups[Any]) -> list[Impacts]:
        return self._grouped(groups.of_items[: self._items], len(groups.keys))

    def _grouped(self, groups: Numbers, size: int, first: int = 0) -> list[Impacts]:
        """`groups` numbers the parts from `first` on. Their order makes equal runs sum alike."""
        found: list[Impacts] = [{} for _ in range(size)]
        parts = slice(first, first + len(groups))
        for name, table in self._tables.items() if len(groups) else ():
            sums, counts = (
                np.array([np.bincount(groups, row[parts], size) for row in rows]).T
                for rows in table
            )
            # The groups that declare the same modules are made together.
            patterns = (counts > 0) @ (1 << np.arange(len(self._modules)))
            for pattern in set(patterns.tolist()) - {0}:
                (alike,) = np.nonzero(patterns == pattern)
                is_declared = counts[alike[0]] > 0
                modules = list(compress(self._modules, is_declared))
                rows = sums[alike][:, is_declared].tolist()
                for group, values in zip(alike.tolist(), rows, strict=True):
                    found[group][name] = dict(zip(modules, values))  # noqa: B905
        return found
