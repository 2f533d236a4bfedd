"""The inventory in columns, so that a breakdown is a few sums and not a walk over every item."""

from collections.abc import Callable, Hashable, Iterable
from itertools import pairwise
from operator import attrgetter
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from precarbon.accounting.quantities.items import Item
from precarbon.accounting.sums import Key, Numbers, first_places, numbered
from precarbon.model.building import Element

Floats = NDArray[np.float64]
Wider = TypeVar("Wider", bound=Hashable)


class Groups(NamedTuple, Generic[Key]):
    keys: list[Key]
    of_items: Numbers  # each item's place in `keys`

    @classmethod
    def of(cls, keys: Iterable[Key]) -> "Groups[Key]":
        return cls(*numbered(keys))

    def merged(self, key_of: Callable[[Key], Wider]) -> "Groups[Wider]":
        """The groups whose keys give the same new key become one."""
        keys, places = numbered(map(key_of, self.keys))
        return Groups(keys, places[self.of_items])

    def sums(self, values: NDArray[Any]) -> list[float]:
        found: list[float] = (
            np.bincount(self.of_items, values, len(self.keys)).astype(float).tolist()
        )
        return found

    def spans(self) -> list[tuple[int, int]]:
        """Where each group starts and ends, once the items are sorted by group."""
        return list(pairwise([0, *np.bincount(self.of_items).cumsum().tolist()]))

    def firsts(self) -> list[int]:
        """The index of each group's first item."""
        found: list[int] = first_places(self.of_items, len(self.keys)).tolist()
        return found


class ItemTable:
    """A quantity that an item lacks is 0 here."""

    def __init__(self, items: list[Item]) -> None:
        self.items = items
        self.of_elements = Groups.of(map(attrgetter("element.key"), items))
        self.elements = [items[k].element for k in self.of_elements.firsts()]
        self.modelled_m3 = self.column("modelled_m3")
        self.solid_m3 = self.column("solid_m3")
        self.mass_kg = self.column("mass_kg")
        self.counted_share = self.column("counted_share")
        self.counted_m3 = self.modelled_m3 * self.counted_share
        self.is_priced = self.where(item.amount is not None for item in items)
        self.is_missing = self.where(item.amount is None and item.is_missing for item in items)

    def where(self, flags: Iterable[object]) -> NDArray[np.bool_]:
        """`flags` has one for each item."""
        return np.fromiter(flags, bool, len(self.items))

    def by_element(self, key_of: Callable[[Element], Key]) -> Groups[Key]:
        keys, places = numbered(map(key_of, self.elements))
        return Groups(keys, places[self.of_elements.of_items])

    def element_counts(self, groups: Groups[Any]) -> list[int]:
        """How many elements have an item in each group."""
        size = max(len(self.elements), 1)
        pairs = np.sort(groups.of_items * size + self.of_elements.of_items)
        distinct = pairs[np.diff(pairs, prepend=-1) != 0]
        counts: list[int] = np.bincount(distinct // size, minlength=len(groups.keys)).tolist()
        return counts

    def sizes(self, groups: Groups[Any]) -> list[dict[str, Any]]:
        columns = (groups.sums(self.modelled_m3), groups.sums(self.mass_kg))
        return [
            {"elements": elements, "volume_m3": volume_m3, "mass_kg": mass_kg}
            for elements, volume_m3, mass_kg in zip(
                self.element_counts(groups), *columns, strict=True
            )
        ]

    def column(self, name: str) -> Floats:
        return np.array([value or 0.0 for value in map(attrgetter(name), self.items)], float)
