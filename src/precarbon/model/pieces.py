"""Prefabricated pieces as they travel, and where a plan puts them."""

from dataclasses import dataclass, field
from typing import Any

from precarbon.model.shape import Vector

SMALLEST_PIECE_T = 0.05


@dataclass(frozen=True, slots=True)
class Piece:
    id: str
    kind: str
    storey: str
    size_m: Vector  # the envelope as it lies: the body, protruding bars and clearance
    mass_t: float
    mark: str = ""


@dataclass(slots=True)
class LeftOut:
    """What a model marks as prefabricated, and the planner is not given."""

    unmeasured: list[dict[str, Any]] = field(default_factory=list)  # each with the reason
    loose_parts_t: list[float] = field(default_factory=list)  # each under SMALLEST_PIECE_T
    empty_assemblies: int = 0


@dataclass(frozen=True, slots=True)
class Placement:
    piece: int  # its index in the batch
    deck: int
    position_m: Vector
    size_m: Vector


@dataclass(frozen=True, slots=True)
class Load:
    vehicle: int  # its index in the batch's fleet
    placements: tuple[Placement, ...]
