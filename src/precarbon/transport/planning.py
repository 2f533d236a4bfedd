"""Sorts pieces into batches, shares the search out between them, and finishes their loads."""

import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from math import ceil, inf

import numpy as np

from precarbon.model.building import Progress
from precarbon.model.pieces import Load, Piece
from precarbon.settings.transport import TransportSettings, Vehicle
from precarbon.transport.balancing import balanced, load_t
from precarbon.transport.batches import PROOF_KG, Batch, Packed, Plan, likeness, renumbered
from precarbon.transport.bounds import lower_bound
from precarbon.transport.emissions import Trip
from precarbon.transport.fleet import Fleet
from precarbon.transport.reloading import Reloader
from precarbon.transport.sharing import with_shared_loads
from precarbon.transport.solver import MOST_FOR_HEURISTIC, Solver

_MOST_FOR_SEARCH = 250
_FULL_EFFORT_PIECES = 1500  # past this many in doubt, each gets less of the search
_ROOM_SIZED = ("pod", "module")


class Planner:
    """Plans a piece list or, with `is_model`, the pieces of a building.

    A building's pieces that the usual fleet cannot take go on the first other vehicle that can.
    """

    def __init__(self, settings: TransportSettings, trip: Trip, is_model: bool) -> None:
        self.settings, self.trip, self.fleet = settings, trip, Fleet(settings)
        self._is_model, self._reloader = is_model, Reloader(self.fleet, trip)

    def plan(
        self,
        pieces: Sequence[Piece],
        progress: Progress = lambda *_: None,
        is_interrupted: Callable[[], bool] = lambda: False,
        storeys: Sequence[str] = (),
    ) -> Plan:
        """`storeys` are those of the model, lowest first."""
        started, limit_s = time.monotonic(), self.settings.time_limit_s
        progress("Packing (the first run compiles the packer)", 0.0)
        plan = self._packed_in_batches(pieces, self.settings.merge)
        best = first = self._finished(plan, storeys)
        packed_kg = plan.gwp_kg
        distinct = {id(b.packed): b for b in plan.batches if not b.packed.is_proven}
        in_doubt = waiting = sum(len(batch.pieces) for batch in distinct.values())
        effort = self.settings.effort * min(_FULL_EFFORT_PIECES / max(in_doubt, 1), 1)
        for batch in distinct.values() if self.settings.method == "search" else ():
            progress("Searching for better loads (Ctrl-C keeps the best)", 1 - waiting / in_doubt)
            now = time.monotonic()
            left_s = inf if limit_s is None else started + limit_s - now
            deadline = now + left_s * len(batch.pieces) / waiting

            def must_stop(deadline: float = deadline) -> bool:
                stops = is_interrupted() or time.monotonic() >= deadline
                plan.stopped_early |= stops
                return stops

            self._improve(batch, effort, must_stop)
            waiting -= len(batch.pieces)
        if plan.gwp_kg < packed_kg:
            # Fuller trucks may share less well, or overload an axle.
            best = min(self._finished(plan, storeys), first, key=lambda each: each.gwp_kg)
        return replace(
            _repacked(best, _balanced),
            heuristic=(first.trucks, first.gwp_kg),
            stopped_early=plan.stopped_early,
            search_seconds=time.monotonic() - started,
        )

    def heuristic_plan(self, pieces: Sequence[Piece], merge: Sequence[str]) -> Plan:
        return _repacked(self._packed_in_batches(pieces, merge), self._reloader.within_axle_limits)

    def _finished(self, plan: Plan, storeys: Sequence[str]) -> Plan:
        """A copy within the axle limits, and with nearly empty loads shared where that is on."""
        apart = _repacked(plan, self._reloader.within_axle_limits)
        shared = replace(apart, batches=with_shared_loads(apart.batches, storeys, self._reloader))
        is_on = self.settings.share_loads
        if is_on is None:  # a list that names storeys has stated its own batches
            is_on = self._is_model or not any(batch.storey for batch in plan.batches)
        saves = (apart.trucks - shared.trucks, apart.gwp_kg - shared.gwp_kg)
        return replace(shared if is_on else apart, shares_loads=is_on, sharing_saves=saves)

    def _packed_in_batches(self, pieces: Sequence[Piece], merge: Sequence[str]) -> Plan:
        plan = Plan()
        groups: dict[tuple[str | None, str | None], list[Piece]] = defaultdict(list)
        needed: dict[tuple[object, ...], Vehicle | None] = {}
        for piece in pieces:
            if likeness(piece) not in needed:
                needed[likeness(piece)] = self._first_to_take(piece)
            if needed[likeness(piece)] is None:
                plan.unshippable.append((piece, self._why_unshippable(piece)))
                continue
            storey = None if "storeys" in merge else piece.storey
            groups[storey, None if "kinds" in merge else piece.kind].append(piece)
        solved: dict[tuple[object, ...], Packed] = {}
        for (storey, kind), members in groups.items():
            members.sort(key=lambda piece: (likeness(piece), piece.id))
            key = tuple(map(likeness, members))
            if key not in solved:
                special = filter(None, (needed[each] for each in dict.fromkeys(key)))
                solved[key] = self._pack(
                    members, list(dict.fromkeys((*self.fleet.usual, *special)))
                )
            plan.batches.append(Batch(storey, kind, members, solved[key]))
        return plan

    def _first_to_take(self, piece: Piece) -> Vehicle | None:
        may_differ = (self._is_model or piece.kind in _ROOM_SIZED) and not self.fleet.is_chosen
        vehicles = [*self.fleet.usual, *(self.fleet.others if may_differ else ())]
        return next((v for v in vehicles if not self.fleet.obstacle(piece, v)), None)

    def _why_unshippable(self, piece: Piece) -> str:
        fleet = self.fleet
        causes = "; ".join(f"{v.name} {fleet.obstacle(piece, v)}" for v in fleet.usual)
        able = [v.name for v in fleet.others if not fleet.obstacle(piece, v)]
        mend = f"Add --vehicle {able[0]}." if able else "No other known vehicle takes it either."
        size = "{:.3g} × {:.3g} × {:.3g} m".format(*piece.size_m)
        return f"It is {size} and {piece.mass_t:.3g} t: {causes}. {mend}"

    def _pack(self, pieces: list[Piece], vehicles: list[Vehicle]) -> Packed:
        parts = ceil(len(pieces) / MOST_FOR_HEURISTIC)
        loads, gwp_kg = [], 0.0
        for part in range(parts):
            indices = range(part, len(pieces), parts)
            solver = Solver([pieces[k] for k in indices], vehicles, self.fleet, self.trip)
            loads += [renumbered(load, indices) for load in solver.loads]
            gwp_kg += solver.gwp_kg
        bound = lower_bound(pieces, vehicles, self.fleet, self.trip)
        return Packed(vehicles, loads, gwp_kg, len(loads), bound)

    def _improve(self, batch: Batch, effort: float, must_stop: Callable[[], bool]) -> None:
        """A part is made of whole trucks, and is replaced only by something better."""
        packed, rng = batch.packed, np.random.default_rng(self.settings.seed)
        count = min(ceil(len(batch.pieces) / _MOST_FOR_SEARCH), len(packed.loads))
        parts = [packed.loads[k::count] for k in range(count)]
        for number, loads in enumerate(parts):
            if must_stop():
                break
            indices = sorted(placement.piece for load in loads for placement in load.placements)
            solver = Solver(
                [batch.pieces[k] for k in indices], packed.vehicles, self.fleet, self.trip
            )
            for _ in solver.search(effort * min(_MOST_FOR_SEARCH / len(indices), 1) ** 2, rng):
                if must_stop():
                    break
            saved_kg = sum(self.load_kg(batch, load) for load in loads) - solver.gwp_kg
            if saved_kg > PROOF_KG:
                parts[number] = [renumbered(load, indices) for load in solver.loads]
                packed.gwp_kg -= saved_kg
        packed.loads = [load for loads in parts for load in loads]

    def load_kg(self, batch: Batch, load: Load) -> float:
        return self.trip.gwp_kg(batch.packed.vehicles[load.vehicle], load_t(load, batch.pieces))


def _repacked(plan: Plan, change: Callable[[Packed, Sequence[Piece]], Packed]) -> Plan:
    """A copy that later searching leaves alone. Equal batches are changed once."""
    distinct = {id(batch.packed): batch for batch in plan.batches}
    new = {key: change(replace(batch.packed), batch.pieces) for key, batch in distinct.items()}
    return replace(plan, batches=[replace(b, packed=new[id(b.packed)]) for b in plan.batches])


def _balanced(packed: Packed, pieces: Sequence[Piece]) -> Packed:
    loads = [balanced(load, pieces, packed.vehicles[load.vehicle]) for load in packed.loads]
    return replace(packed, loads=loads)
