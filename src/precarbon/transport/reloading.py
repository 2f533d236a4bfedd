"""Loads single trucks anew: to take in more pieces, or to bring their axles within the limits."""

from bisect import insort
from collections.abc import Sequence
from dataclasses import replace

from precarbon.model.pieces import Load, Piece, Placement
from precarbon.settings.transport import Vehicle
from precarbon.transport.axles import usable_payload_t
from precarbon.transport.balancing import (
    balanced,
    best_centre_m,
    centre_of_gravity_m,
    load_t,
    overload_t,
)
from precarbon.transport.batches import Packed, likeness, renumbered
from precarbon.transport.emissions import Trip
from precarbon.transport.fleet import SLACK, Fleet, deck_origins
from precarbon.transport.solver import MOST_FOR_HEURISTIC, Solver

_MOST_HOSTS = 6  # of the lightest trucks, for a piece that was taken off another
_TOUCHING_M = 1e-6


class Reloader:
    def __init__(self, fleet: Fleet, trip: Trip) -> None:
        self.fleet, self.trip = fleet, trip
        self._known: dict[tuple[object, ...], Load | None] = {}

    def on_one_truck(
        self, pieces: Sequence[Piece], vehicles: Sequence[Vehicle], by_storey: bool = False
    ) -> Load | None:
        """On the cleanest vehicle that the heuristic fits them on, within its axle limits.

        With `by_storey`, a piece lies only on those of its own storey.
        """
        mass_t = sum(piece.mass_t for piece in pieces)
        able = [k for k, v in enumerate(vehicles) if mass_t <= usable_payload_t(v) + SLACK]
        for k in sorted(able, key=lambda k: self.trip.gwp_kg(vehicles[k], mass_t)):
            storeys: dict[str, int] = {}
            groups = [storeys.setdefault(p.storey, len(storeys)) * by_storey for p in pieces]
            key = (vehicles[k].name, *map(likeness, pieces), *groups)
            if key not in self._known:
                self._known[key] = self._on(vehicles[k], pieces, by_storey)
            if load := self._known[key]:
                return replace(load, vehicle=k)
        return None

    def within_axle_limits(self, packed: Packed, pieces: Sequence[Piece]) -> Packed:
        """Takes pieces off each truck that balancing cannot mend, and finds them other places.

        A piece that overloads every vehicle by itself stays on one, for the result to warn of.
        """
        vehicles, done = packed.vehicles, list[Load]()
        if not any(vehicle.axles for vehicle in vehicles):
            return packed
        waiting = packed.loads
        while waiting:
            taken_off: list[int] = []
            done += [self._lightened(load, pieces, vehicles, taken_off) for load in waiting]
            done.sort(key=lambda load: -load_t(load, pieces))
            taken_off.sort(key=lambda k: -pieces[k].mass_t)
            left = [k for k in taken_off if not self._joins(k, done, pieces, vehicles)]
            waiting = []
            for start in range(0, len(left), MOST_FOR_HEURISTIC):
                part = left[start : start + MOST_FOR_HEURISTIC]
                solver = Solver([pieces[k] for k in part], vehicles, self.fleet, self.trip)
                waiting += [renumbered(load, part) for load in solver.loads]
        gwp_kg = sum(self.trip.gwp_kg(vehicles[x.vehicle], load_t(x, pieces)) for x in done)
        return replace(packed, loads=done, gwp_kg=gwp_kg)

    def _on(self, vehicle: Vehicle, pieces: Sequence[Piece], by_storey: bool) -> Load | None:
        if len(pieces) > MOST_FOR_HEURISTIC or any(self.fleet.obstacle(p, vehicle) for p in pieces):
            return None
        load, *more = Solver(pieces, [vehicle], self.fleet, self.trip, by_storey).loads
        if more:
            return None
        if vehicle.axles:
            load = balanced(load, pieces, vehicle)
        return None if overload_t(load, pieces, vehicle) else load

    def _reloaded(
        self, indices: list[int], pieces: Sequence[Piece], vehicles: Sequence[Vehicle]
    ) -> Load | None:
        load = self.on_one_truck([pieces[k] for k in indices], vehicles)
        return load and renumbered(load, indices)

    def _lightened(
        self, load: Load, pieces: Sequence[Piece], vehicles: Sequence[Vehicle], taken_off: list[int]
    ) -> Load:
        vehicle = vehicles[load.vehicle]
        while overload_t(load := balanced(load, pieces, vehicle), pieces, vehicle):
            if other := self._reloaded(sorted(p.piece for p in load.placements), pieces, vehicles):
                return other
            if len(load.placements) == 1:
                break
            worst = _worst_placed(load, pieces, vehicle)
            taken_off.append(worst.piece)
            load = Load(load.vehicle, tuple(p for p in load.placements if p is not worst))
        return load

    def _joins(
        self, piece: int, loads: list[Load], pieces: Sequence[Piece], vehicles: Sequence[Vehicle]
    ) -> bool:
        """Whether one of the lightest loads took the piece in. `loads` stay heaviest first."""
        for k in reversed(range(len(loads))[-_MOST_HOSTS:]):
            indices = sorted([piece, *(p.piece for p in loads[k].placements)])
            if load := self._reloaded(indices, pieces, vehicles):
                del loads[k]
                insort(loads, load, key=lambda each: -load_t(each, pieces))
                return True
        return False


def _worst_placed(load: Load, pieces: Sequence[Piece], vehicle: Vehicle) -> Placement:
    """Of the pieces with nothing on top, the one that pulls the centre furthest astray."""
    best_m, origins = best_centre_m(vehicle), deck_origins(vehicle)
    astray_m = centre_of_gravity_m(load, pieces, vehicle)[0] - best_m

    def pull(p: Placement) -> float:
        arm_m = origins[p.deck][0] + p.position_m[0] + p.size_m[0] / 2 - best_m
        return pieces[p.piece].mass_t * arm_m * astray_m

    worst_first = sorted(load.placements, key=pull, reverse=True)
    return next(p for p in worst_first if not any(_is_above(q, p) for q in load.placements))


def _is_above(upper: Placement, lower: Placement) -> bool:
    return (
        upper.deck == lower.deck
        and upper.position_m[2] > lower.position_m[2]
        and all(
            upper.position_m[k] < lower.position_m[k] + lower.size_m[k] - _TOUCHING_M
            and lower.position_m[k] < upper.position_m[k] + upper.size_m[k] - _TOUCHING_M
            for k in range(2)
        )
    )
