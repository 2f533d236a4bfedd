"""One material of one element: the unit that the ledger multiplies out."""

from dataclasses import dataclass, fields
from operator import attrgetter

from precarbon.accounting.quantities.rule_lookup import Case
from precarbon.model.building import Element
from precarbon.model.factors import Dataset, Family, Match
from precarbon.model.zones import Construction


@dataclass(slots=True)
class Item:
    element: Element
    match: Match
    construction: Construction
    case: Case
    basis: str  # for people: how the quantity was found
    modelled_m3: float | None  # None for an allowance
    solid_m3: float | None = None
    dataset: Dataset | None = None
    amount: float | None = None  # in the dataset's unit
    mass_kg: float | None = None
    counted_share: float = 1.0  # other elements count the rest
    is_allowance: bool = False
    formed_m2: float = 0.0
    lifts: float = 0.0
    planned_kg: float | None = None  # its part of a load plan's emissions
    work: Dataset | None = None  # the quota method's work item
    formwork_work: Dataset | None = None

    def copy_for(self, element: Element) -> "Item":
        return Item(element, *_fields_after_element(self))

    @property
    def family(self) -> Family | None:
        return self.match.family

    @property
    def counted_m3(self) -> float:
        """Of `modelled_m3`, what no other element counts."""
        return (self.modelled_m3 or 0.0) * self.counted_share

    @property
    def is_priced(self) -> bool:
        return self.amount is not None

    @property
    def is_missing(self) -> bool:
        """It has weight and belongs in the total, but is not in it."""
        is_nothing = self.match.excluded or self.family is Family.AIR or self.modelled_m3 == 0
        return not self.is_priced and not is_nothing and self.counted_share > 0


_fields_after_element = attrgetter(*(each.name for each in fields(Item)[1:]))
