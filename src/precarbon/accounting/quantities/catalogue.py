"""The datasets that one assessment may use, by id or by the role that they play."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from difflib import get_close_matches

from precarbon.errors import InputError
from precarbon.model.factors import Dataset, Library
from precarbon.model.notices import Concern, Notice
from precarbon.model.validity import expired_ids

Lenders = Callable[[], Iterable[Library]]
# Another library's end of life would not fit this one's own C3, C4 and D.
_NOT_BORROWED = ("landfill", "disposal:", "displaced:", "remelting:", "family:")


class Catalogue:
    def __init__(
        self,
        library: Library,
        own: Iterable[Dataset] = (),
        roles: Mapping[str, str] | None = None,
        lenders: Lenders = tuple,
    ) -> None:
        self.library = library
        self.datasets = {**library.datasets, **{dataset.id: dataset for dataset in own}}
        self._folded = {dataset_id.casefold(): dataset_id for dataset_id in self.datasets}
        self._lenders = lenders
        self._found: dict[str, Dataset | None] = {}
        self._borrowed: dict[str, str] = {}
        for role, choice in (roles or {}).items():
            self._found[role] = self.require(choice, f"The setting roles.{role}")

    def find(self, name: str) -> Dataset | None:
        """The dataset for a role, or the one with this id."""
        name = name.casefold() if name not in self.datasets else name
        if name not in self._found:
            self._found[name] = self.own(name) or self._borrow(name)
        return self._found[name]

    def own(self, name: str) -> Dataset | None:
        """As `find`, but nothing is borrowed."""
        if name in self._found and name not in self._borrowed:
            return self._found[name]
        by_id = self.datasets.get(name) or self.datasets.get(self._folded.get(name, ""))
        return by_id or self.datasets.get(self.library.defaults.get(name, ""))

    def require(self, name: str, place: str) -> Dataset:
        if dataset := self.find(name):
            return dataset
        near = get_close_matches(name, [*self.datasets, *self.library.defaults], 3)
        mend = f"Did you mean {' or '.join(near)}?" if near else "See `precarbon factors search`."
        raise InputError(f"{place}: the library {self.library.name!r} has no {name!r}. {mend}")

    def notices(self, used_ids: set[str]) -> list[Notice]:
        borrowed = [
            Notice(
                Concern.BORROWED_FACTOR, f"{self.library.name} has no {role}, so {used} is used."
            )
            for role, used in self._borrowed.items()
            if used in used_ids
        ]
        expired = expired_ids(self.datasets[used] for used in used_ids & self.datasets.keys())
        lists = (f"Valid until {year}: {', '.join(ids)}." for year, ids in expired.items())
        return borrowed + ([Notice(Concern.EXPIRED_FACTOR, " ".join(lists))] if expired else [])

    def _borrow(self, role: str) -> Dataset | None:
        for lender in () if role.startswith(_NOT_BORROWED) else self._lenders():
            if lent := lender.datasets.get(lender.defaults.get(role, "")):
                units = self.library.indicator_units
                values = {
                    key: value
                    for key, value in lent.values.items()
                    if units.get(key.indicator) == lender.indicator_units[key.indicator]
                }
                dataset = replace(lent, id=f"{lender.name}:{lent.id}", values=values, proxy=True)
                self.datasets[dataset.id], self._borrowed[role] = dataset, dataset.id
                return dataset
        return None
