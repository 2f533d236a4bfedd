"""The stages of a building's life (EN 15978), and the processes that fall in them."""

from dataclasses import dataclass
from enum import StrEnum

from precarbon.model.classification import OTHER, parts_named

MODULES = ("A1-A3", "A4", "A5", "B2", "B3", "B4", "B6", "C1", "C2", "C3", "C4", "D")
# B2 and B3 count only where a preset or the boundary names them.
DEFAULT_MODULES = tuple(module for module in MODULES if module not in ("B2", "B3"))
BEYOND = "D"  # reported, but never part of a total
UPFRONT = MODULES[:3]
GWP = "GWP"
BIOGENIC = "GWP-biogenic"


class Process(StrEnum):
    MATERIALS = "materials"
    HAULAGE_TO_FACTORY = "haulage to factory"
    FACTORY = "factory"
    HAULAGE_TO_SITE = "haulage to site"
    LOADING = "loading"
    DELIVERY = "delivery"
    SITE_FORMWORK = "site formwork"
    SITE_PLANT = "site plant"
    SITE_HUTS = "site huts"
    LIFTING = "lifting"
    FIXING = "fixing"
    SITE_WASTE = "site waste"
    PACKAGING = "packaging"
    MAINTENANCE = "maintenance"
    REPAIR = "repair"
    REPLACEMENT = "replacement"
    OPERATION = "operation"
    DEMOLITION = "demolition"
    WASTE_HAULAGE = "waste haulage"
    PROCESSING = "processing"
    DISPOSAL = "disposal"
    RECYCLING = "recycling"
    REUSE = "reuse"

    @property
    def module(self) -> str:
        return _MODULE_OF[self]

    @property
    def is_on_site(self) -> bool:
        return self.module in ("A5", "B6", "C1")


_PROCESSES_OF = {
    "A1-A3": (Process.MATERIALS, Process.HAULAGE_TO_FACTORY, Process.FACTORY),
    "A4": (Process.HAULAGE_TO_SITE, Process.LOADING, Process.DELIVERY),
    "A5": (
        Process.SITE_FORMWORK, Process.SITE_PLANT, Process.SITE_HUTS, Process.LIFTING,
        Process.FIXING, Process.SITE_WASTE, Process.PACKAGING,
    ),
    "B2": (Process.MAINTENANCE,),
    "B3": (Process.REPAIR,),
    "B4": (Process.REPLACEMENT,),
    "B6": (Process.OPERATION,),
    "C1": (Process.DEMOLITION,),
    "C2": (Process.WASTE_HAULAGE,),
    "C3": (Process.PROCESSING,),
    "C4": (Process.DISPOSAL,),
    "D": (Process.RECYCLING, Process.REUSE),
}  # fmt: skip
_MODULE_OF = {process: module for module, each in _PROCESSES_OF.items() for process in each}


@dataclass(frozen=True, slots=True)
class Activity:
    """Work that the user states outright. It takes the place of the default for its process."""

    place: str  # the file and row, to start a message with
    name: str
    process: Process
    amount: float  # over the whole study period
    unit: str
    factor: str  # a dataset id, or a role such as "electricity"
    working: str = ""  # how the amount was worked out
    is_stated: bool = True  # false for what precarbon adds beside the defaults
    building_element: str = ""  # a part's name or a code; with none, it is the whole building's
    is_allowance: bool = False  # a preset's figure per m²

    @property
    def part(self) -> str:
        return next(iter(parts_named(self.building_element)), OTHER)

    @property
    def detail(self) -> str:
        """As its lines in the ledger have it."""
        return f"{self.name}: {self.working}" if self.working else self.name


@dataclass(frozen=True, slots=True)
class Assumption:
    topic: str
    value: str
    applies_to: str
    source: str
    is_default: bool = True  # false where the user's settings gave it


def span(modules: tuple[str, ...]) -> str:
    """A short name for a boundary, such as "A1-A5, B4, C1-C4"."""
    stages = [[module for module in MODULES if module[0] == stage] for stage in "ABCD"]
    names = []
    for stage in stages:
        chosen = [module for module in stage if module in modules]
        if chosen == stage and stage[0][0] in "AC":
            chosen = [f"{stage[0][:2]}-{stage[-1]}"]
        names += chosen
    return ", ".join(names)
