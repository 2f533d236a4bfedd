"""The [transport] table: vehicles, stacking rules and the route. Defaults are in fleet.toml."""

from typing import Annotated, Literal

from pydantic import Field

from precarbon.settings.base import AS_LIST, Amount, Patterns, Positive, Signed, Table, one_of
from precarbon.settings.files import NamedFile

MAX_DECKS = 8
MAX_VEHICLES = 32
Size = tuple[Positive, Positive, Positive]  # length, width and height in metres
Clearance = tuple[Amount, Amount, Amount]
MergeWord = Annotated[
    Literal["storeys", "kinds"], one_of(("storeys", "kinds"), storey="storeys", kind="kinds")
]


class Axle(Table):
    """A group of axles that stand close together, taken as one support."""

    name: str = Field(min_length=1)
    position_m: Annotated[Signed, Field(ge=-100, le=100)]  # behind the front of the first deck
    tare_t: Amount  # what it bears when the vehicle is empty
    limit_t: Positive  # with its tare
    least_t: Amount = 0.0  # for steering or grip


class Vehicle(Table):
    name: str = Field(min_length=1)
    tare_t: Positive
    payload_t: Positive  # for all its decks together
    decks: tuple[Size, ...] = Field(min_length=1, max_length=MAX_DECKS)
    deck_origins: tuple[Clearance, ...] = ()  # end to end at one height, if unset
    divisor_t: Positive | None = None  # the tare, if unset
    upright: bool = False  # pieces stand on their long edge, and are not stacked
    kinds: Patterns = ()  # the kinds that it may carry; all, if unset
    axles: Annotated[tuple[Axle, ...], AS_LIST] = ()  # from the front; not checked, if unset
    kingpin_m: Annotated[Signed, Field(ge=-100, le=100)] | None = None  # of a semi-trailer
    source: str = ""


class Stacking(Table):
    kind: str
    layers: int | None = Field(default=None, ge=1, le=100)
    turn: (
        Annotated[Literal["vertical", "roll", "none"], one_of(("vertical", "roll", "none"))] | None
    ) = None
    clearance_m: Clearance | None = None  # added to pieces from a model


class Stretch(Table):
    km: Annotated[Positive, Field(le=20_000)]
    speed_kmh: Annotated[Positive, Field(ge=1, le=150)]
    grade_percent: Annotated[Signed, Field(ge=-30, le=30)] = 0.0


class TransportSettings(Table):
    method: Annotated[Literal["search", "greedy"], one_of(("search", "greedy"))] = "search"
    seed: int = Field(default=0, ge=0, lt=2**32)
    time_limit_s: Amount | None = None
    effort: Annotated[Positive, Field(le=1000)] = 1.0  # multiplies the length of the search
    fleet: Annotated[Patterns, Field(max_length=MAX_VEHICLES)] = ()
    merge: Annotated[tuple[MergeWord, ...], AS_LIST] = ()
    share_loads: bool | None = None  # if unset: yes, except for a piece list that names storeys
    empty_return: bool = False
    drive_cycle: NamedFile | None = None
    route: Annotated[tuple[Stretch, ...], AS_LIST] = ()
    vehicles: Annotated[tuple[Vehicle, ...], AS_LIST, Field(max_length=MAX_VEHICLES)] = ()
    stacking: Annotated[tuple[Stacking, ...], AS_LIST] = ()
