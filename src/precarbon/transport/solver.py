"""Packs one set of pieces: at once by the heuristic, and then better for as long as it is let."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from precarbon.model.pieces import Load, Piece
from precarbon.model.shape import Floats
from precarbon.settings.transport import Vehicle
from precarbon.transport.batches import PROOF_KG
from precarbon.transport.bounds import lower_bound
from precarbon.transport.emissions import Trip
from precarbon.transport.fleet import Fleet
from precarbon.transport.genetic import generations
from precarbon.transport.packing import NONE, Packing, decode, empty_packing
from precarbon.transport.problem import build_problem, loads_of

# Packing takes time with the square of the pieces, so large batches are packed in parts.
MOST_FOR_HEURISTIC = 1000
_GENERATIONS = 25
_ROUNDS_PER_PIECE = 6000
_ROUNDS_PER_SLICE = 10_000
_MIX_SHARE = 0.3  # of the rounds, for cleaner vehicles once the number of trucks is settled
_NEAR_PROOF = 0.002  # within this of the bound, only the spread of the load is left to gain


class Solver:
    def __init__(
        self,
        pieces: Sequence[Piece],
        vehicles: Sequence[Vehicle],
        fleet: Fleet,
        trip: Trip,
        by_storey: bool = False,
    ) -> None:
        self._pieces, self._vehicles, self._fleet, self._trip = pieces, vehicles, fleet, trip
        self.problem = build_problem(pieces, vehicles, fleet, trip, by_storey)
        self.loads: list[Load] = []
        self.gwp_kg = np.inf
        self._best = empty_packing(self.problem, 0)
        for genes in self.seeds():
            self._try_genes(genes)

    def seeds(self) -> Floats:
        """The heuristic: largest or heaviest first, into the tightest space, for each vehicle."""
        pieces, kinds = self.problem.pieces, len(self._vehicles)
        count = len(pieces)
        orders = (
            np.argsort(np.argsort(-pieces[k], kind="stable")) / count for k in ("area", "mass")
        )
        return np.array(
            [
                np.concatenate([order, np.full(2 * count, 0.75), np.full(count, (k + 0.5) / kinds)])
                for order in orders
                for k in range(kinds)
            ]
        )

    def search(self, effort: float, rng: np.random.Generator) -> Iterator[None]:
        """Yields after every slice of work, so that the caller can stop it. `loads` is the best."""
        bound = lower_bound(self._pieces, self._vehicles, self._fleet, self._trip)

        def is_done() -> bool:
            return self.gwp_kg <= bound.gwp_kg * (1 + _NEAR_PROOF)

        if is_done():
            return
        for genes in islice(
            generations(self.problem, self.seeds(), rng), round(_GENERATIONS * effort)
        ):
            self._try_genes(genes)
            if is_done():
                return
            yield
        rounds = round(_ROUNDS_PER_PIECE * len(self._pieces) * effort)
        while len(self.loads) > bound.trucks and not is_done():
            before_kg = self.gwp_kg
            loads_t = np.where(self._best.trucks["pieces"], self._best.trucks["load"], np.inf)
            yield from self._refit(int(loads_t.argmin()), NONE, rounds, rng)
            if self.gwp_kg == before_kg:
                break
        while not is_done():
            before_kg, changes = self.gwp_kg, self._cleaner_vehicles()
            for truck, vehicle in changes:
                yield from self._refit(
                    truck, vehicle, round(rounds * _MIX_SHARE / len(changes)), rng
                )
                if self.gwp_kg < before_kg:
                    break
            else:
                return

    def _cleaner_vehicles(self) -> list[tuple[int, int]]:
        """The lightest truck of each vehicle, with each vehicle that would haul it for less."""
        trucks, table = self._best.trucks, self.problem.vehicles
        used = np.flatnonzero(trucks["pieces"])
        spare_t = table["payload"][trucks["vehicle"][used]].sum() - trucks["load"].sum()
        lightest = {
            int(trucks["vehicle"][k]): k for k in sorted(used, key=lambda k: -trucks["load"][k])
        }
        changes = []
        for old, truck in lightest.items():
            gwp_kg = table["empty_kg"] + table["kg_per_t"] * trucks["load"][truck]
            is_enough = table["payload"][old] - table["payload"] <= spare_t
            changes += [
                (gwp_kg[new] - gwp_kg[old], int(truck), int(new))
                for new in np.flatnonzero(is_enough)
            ]
        return [(truck, new) for change_kg, truck, new in sorted(changes) if change_kg < -PROOF_KG]

    def _refit(
        self, truck: int, vehicle: int, rounds: int, rng: np.random.Generator
    ) -> Iterator[None]:
        """Swaps a truck's vehicle, or takes it away, and looks for room for its pieces."""
        from precarbon.transport.repacking import repack, replace_truck

        packing, trial = _copy(self._best), _copy(self._best)
        for empty in np.flatnonzero(packing.trucks["pieces"] == 0):
            replace_truck(self.problem, packing, int(empty), NONE)
        replace_truck(self.problem, packing, truck, vehicle)
        areas = self.problem.pieces["area"]
        bulk = areas / areas.mean()
        for start in range(0, rounds, _ROUNDS_PER_SLICE):
            slice_ = min(_ROUNDS_PER_SLICE, rounds - start)
            if repack(self.problem, packing, trial, bulk, slice_, vehicle == NONE, rng):
                self._consider(packing)
                return
            yield

    def _try_genes(self, genes: Floats) -> None:
        packing = empty_packing(self.problem, len(self._pieces))
        decode(self.problem, packing, genes)
        packing = empty_packing(self.problem, int((packing.trucks["pieces"] > 0).sum()))
        decode(self.problem, packing, genes)
        self._consider(packing)

    def _consider(self, packing: Packing) -> None:
        used = packing.trucks[packing.trucks["pieces"] > 0]
        gwp_kg = sum(
            self._trip.gwp_kg(self._vehicles[t["vehicle"]], float(t["load"])) for t in used
        )
        if gwp_kg < self.gwp_kg - PROOF_KG:
            self.loads, self.gwp_kg, self._best = loads_of(self.problem, packing), gwp_kg, packing


def _copy(packing: Packing) -> Packing:
    return Packing(*(array.copy() for array in packing))
