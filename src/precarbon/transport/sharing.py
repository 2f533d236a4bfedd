"""Puts nearly empty loads together, or onto a fuller truck, where the order of building allows.

A shared truck serves one storey, or two that follow each other. It takes the place of its earliest
load, so nothing comes later than it would have, and no piece lies on one of another storey.
"""

import re
from bisect import insort
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from heapq import heapify, heappop, heappush

from precarbon.model.pieces import Load, Piece
from precarbon.settings.transport import Vehicle
from precarbon.transport.axles import usable_payload_t
from precarbon.transport.balancing import load_t
from precarbon.transport.batches import PROOF_KG, Batch, Packed, renumbered
from precarbon.transport.bounds import lower_bound
from precarbon.transport.reloading import Reloader

NEARLY_EMPTY = 0.5  # of the payload
_HOSTS_PER_BATCH, _MOST_HOSTS = 3, 12  # the lightest are tried
_NUMBERED = re.compile(r"(\D*?)((?<![^\W_])-)?(\d{1,9})(\D*)")  # "L-1" is 1, and "Level -1" is -1

Floor = tuple[object, int]  # a run of storeys, and the place in it


@dataclass(eq=False, slots=True)
class _Truck:
    pieces: list[Piece]  # which the load's placements point into
    vehicles: list[Vehicle]
    load: Load
    mass_t: float
    gwp_kg: float
    floors: frozenset[Floor]
    sources: tuple[tuple[int, int], ...]  # the batch and the number of each load in it
    is_gone: bool = False

    @property
    def vehicle(self) -> Vehicle:
        return self.vehicles[self.load.vehicle]

    @property
    def is_nearly_empty(self) -> bool:
        return self.mass_t < NEARLY_EMPTY * usable_payload_t(self.vehicle)

    @property
    def batches(self) -> frozenset[int]:
        return frozenset(batch for batch, _ in self.sources)


def with_shared_loads(
    batches: Sequence[Batch], storeys: Sequence[str], reloader: Reloader
) -> list[Batch]:
    """Each shared truck becomes a batch of its own. `storeys` are a model's, lowest first."""
    if len(batches) < 2:
        return list(batches)
    yard = _Yard(_trucks(batches, storeys, reloader), reloader)
    for reach in (0, 1):  # a storey's own trucks come first
        yard.share(reach)
    shared_at: dict[int, list[_Truck]] = defaultdict(list)
    gone: dict[int, set[int]] = defaultdict(set)
    for truck in sorted(yard.trucks(), key=lambda truck: truck.sources):
        if len(truck.sources) > 1:
            first = min(truck.batches, key=lambda k: (yard.floor_of[k][1], k))
            shared_at[first].append(truck)
            for number, load in truck.sources:
                gone[number].add(load)
    result = []
    for number, batch in enumerate(batches):
        if len(gone[number]) < len(batch.packed.loads):
            result.append(_without(batch, gone[number], reloader) if gone[number] else batch)
        result += [_batch_of(truck, batches, reloader) for truck in shared_at[number]]
    return result


def _floor(storey: str | None, places: dict[str, int]) -> Floor:
    """Without a model, only names that differ by their number alone tell an order."""
    if storey in places:
        return None, places[storey]
    if not places and (found := _NUMBERED.fullmatch(storey or "")):
        before, minus, digits, after = found.groups()
        return (before.casefold(), after.casefold()), -int(digits) if minus else int(digits)
    return (storey,), 0


def _trucks(batches: Sequence[Batch], storeys: Sequence[str], reloader: Reloader) -> list[_Truck]:
    places = {name: place for place, name in enumerate(dict.fromkeys(storeys))}
    trucks = []
    for number, batch in enumerate(batches):
        floors, vehicles = frozenset([_floor(batch.storey, places)]), batch.packed.vehicles
        for k, load in enumerate(batch.packed.loads):
            mass_t = load_t(load, batch.pieces)
            gwp_kg = reloader.trip.gwp_kg(vehicles[load.vehicle], mass_t)
            trucks.append(
                _Truck(batch.pieces, vehicles, load, mass_t, gwp_kg, floors, ((number, k),))
            )
    return trucks


class _Yard:
    """The trucks by floor and by the batches that they serve, lightest first."""

    def __init__(self, trucks: Sequence[_Truck], reloader: Reloader) -> None:
        self._reloader = reloader
        self._rows: dict[Floor, dict[frozenset[int], list[_Truck]]] = defaultdict(dict)
        self.floor_of = {truck.sources[0][0]: next(iter(truck.floors)) for truck in trucks}
        for truck in trucks:
            self._park(truck)

    def trucks(self) -> set[_Truck]:
        return {truck for rows in self._rows.values() for row in rows.values() for truck in row}

    def share(self, reach: int) -> None:
        """With trucks up to `reach` storeys away."""
        guests = [(t.mass_t, t.sources, t) for t in self.trucks() if t.is_nearly_empty]
        heapify(guests)
        while guests:
            guest = heappop(guests)[-1]
            for host in () if guest.is_gone else self._hosts(guest, reach):
                if joined := self._joined(guest, host):
                    self._send_off(guest)
                    self._send_off(host)
                    self._park(joined)
                    if joined.is_nearly_empty:
                        heappush(guests, (joined.mass_t, joined.sources, joined))
                    break

    def _park(self, truck: _Truck) -> None:
        for floor in truck.floors:
            insort(self._rows[floor].setdefault(truck.batches, []), truck, key=_lightness)

    def _send_off(self, truck: _Truck) -> None:
        truck.is_gone = True
        for floor in truck.floors:
            self._rows[floor][truck.batches].remove(truck)

    def _hosts(self, guest: _Truck, reach: int) -> list[_Truck]:
        run, place = next(iter(guest.floors))
        hosts = {
            host
            for near in range(place - reach, place + reach + 1)
            for batches, row in self._rows.get((run, near), {}).items()
            if len(batches | guest.batches) > 1  # a batch's own loads are the search's concern
            for host in row[:_HOSTS_PER_BATCH]
            if host is not guest and _span(guest.floors | host.floors) <= reach
        }
        return sorted(hosts, key=_lightness)[:_MOST_HOSTS]

    def _joined(self, guest: _Truck, host: _Truck) -> _Truck | None:
        reloader, floors = self._reloader, guest.floors | host.floors
        lower_first = sorted((host, guest), key=lambda truck: min(at for _, at in truck.floors))
        pieces = [piece for truck in lower_first for piece in _pieces_on(truck)]
        # A vehicle that may need a permit is not brought in for the sake of sharing.
        vehicles = list(dict.fromkeys((*reloader.fleet.usual, host.vehicle, guest.vehicle)))
        load = reloader.on_one_truck(pieces, vehicles, by_storey=len(floors) > 1)
        if load is None:
            return None
        mass_t = guest.mass_t + host.mass_t
        gwp_kg = reloader.trip.gwp_kg(vehicles[load.vehicle], mass_t)
        if gwp_kg > guest.gwp_kg + host.gwp_kg - PROOF_KG:
            return None
        sources = tuple(sorted(guest.sources + host.sources))
        return _Truck(pieces, vehicles, load, mass_t, gwp_kg, floors, sources)


def _lightness(truck: _Truck) -> tuple[object, ...]:
    return truck.mass_t, truck.sources


def _span(floors: Iterable[Floor]) -> int:
    places = [place for _, place in floors]
    return max(places) - min(places)


def _pieces_on(truck: _Truck) -> Iterator[Piece]:
    return (truck.pieces[k] for k in sorted(p.piece for p in truck.load.placements))


def _without(batch: Batch, gone: set[int], reloader: Reloader) -> Batch:
    packed = batch.packed
    kept = [load for k, load in enumerate(packed.loads) if k not in gone]
    indices = sorted(placement.piece for load in kept for placement in load.placements)
    pieces, new_index = [batch.pieces[k] for k in indices], {k: n for n, k in enumerate(indices)}
    loads = [renumbered(load, new_index) for load in kept]
    gwp_kg = sum(reloader.trip.gwp_kg(packed.vehicles[x.vehicle], load_t(x, pieces)) for x in loads)
    bound = lower_bound(pieces, packed.vehicles, reloader.fleet, reloader.trip)
    rest = Packed(packed.vehicles, loads, gwp_kg, packed.heuristic_trucks - len(gone), bound)
    return Batch(batch.storey, batch.kind, pieces, rest)


def _batch_of(truck: _Truck, batches: Sequence[Batch], reloader: Reloader) -> Batch:
    storeys = {batches[k].storey for k in truck.batches}
    kinds = {batches[k].kind for k in truck.batches}
    bound = lower_bound(truck.pieces, truck.vehicles, reloader.fleet, reloader.trip)
    return Batch(
        storeys.pop() if len(storeys) == 1 else None,
        kinds.pop() if len(kinds) == 1 else None,
        truck.pieces,
        Packed(truck.vehicles, [truck.load], truck.gwp_kg, 1, bound),
        is_shared=True,
    )
