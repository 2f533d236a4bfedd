"""The tables [overlaps] and [combine]."""

from typing import Annotated

from pydantic import Field

from precarbon.model.building import Kind
from precarbon.model.factors import Family
from precarbon.settings.base import AS_LIST, Patterns, Signed, Table, one_of

_FAMILIES = (
    Family.STEEL, Family.ALUMINIUM, Family.OTHER_METAL, Family.CONCRETE, Family.TIMBER,
    Family.MASONRY, Family.AERATED_CONCRETE,
)  # fmt: skip
_KINDS = (Kind.FOUNDATION, Kind.COLUMN, Kind.WALL, Kind.SLAB, Kind.ROOF, Kind.BEAM, *Kind)
_KindName = Annotated[
    Kind, one_of(Kind, footing=Kind.FOUNDATION, floor=Kind.SLAB, **{f"{k}s": k for k in Kind})
]


class OverlapSettings(Table):
    """What the two lists leave out follows them, in its usual order."""

    deduct: bool = True
    order: Annotated[tuple[_KindName, ...], AS_LIST] = ()
    materials: Annotated[tuple[Annotated[Family, one_of(Family)], ...], AS_LIST] = ()

    @property
    def kind_order(self) -> tuple[Kind, ...]:
        return tuple(dict.fromkeys((*self.order, *_KINDS)))

    @property
    def family_order(self) -> tuple[Family, ...]:
        """Those of the structure. All other families are finishes, and follow."""
        return tuple(dict.fromkeys((*_FAMILIES[:3], *self.materials, *_FAMILIES)))


class ModelPlace(Table):
    """Turns a model about its own origin, anticlockwise, and then moves it."""

    file: str
    offset_m: Annotated[tuple[Signed, ...], Field(min_length=2, max_length=3)] = (0.0, 0.0, 0.0)
    rotation_deg: Signed = 0.0


class CombineSettings(Table):
    prefer: Patterns = ()
    models: Annotated[tuple[ModelPlace, ...], AS_LIST] = ()
