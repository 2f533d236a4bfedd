"""A plan while it is made: batches of pieces, and their loads."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from precarbon.model.pieces import Load, Piece
from precarbon.settings.transport import Vehicle
from precarbon.transport.bounds import Bound

PROOF_KG = 1e-4


@dataclass(slots=True)
class Packed:
    """The loads of one set of pieces. Batches with the same pieces share one."""

    vehicles: list[Vehicle]
    loads: list[Load]
    gwp_kg: float
    heuristic_trucks: int
    bound: Bound

    @property
    def is_proven(self) -> bool:
        return self.gwp_kg <= self.bound.gwp_kg + PROOF_KG


@dataclass(frozen=True, slots=True)
class Batch:
    storey: str | None  # None where merged
    kind: str | None
    pieces: list[Piece]
    packed: Packed
    is_shared: bool = False  # one truck, with what were loads of several batches


@dataclass(slots=True)
class Plan:
    batches: list[Batch] = field(default_factory=list)
    unshippable: list[tuple[Piece, str]] = field(default_factory=list)
    heuristic: tuple[int, float] = (0, 0.0)  # the trucks and kg CO2e of the plan with no search
    shares_loads: bool = False
    sharing_saves: tuple[int, float] = (0, 0.0)  # trucks and kg CO2e, or what it would save
    stopped_early: bool = False
    search_seconds: float = 0.0

    @property
    def gwp_kg(self) -> float:
        return sum(batch.packed.gwp_kg for batch in self.batches)

    @property
    def trucks(self) -> int:
        return sum(len(batch.packed.loads) for batch in self.batches)


def likeness(piece: Piece) -> tuple[object, ...]:
    return (piece.kind, piece.size_m, piece.mass_t)


def renumbered(load: Load, indices: Sequence[int] | dict[int, int]) -> Load:
    return Load(load.vehicle, tuple(replace(p, piece=indices[p.piece]) for p in load.placements))
