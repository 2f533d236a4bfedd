"""What no plan can beat: the fewest trucks and the least carbon, by mass, deck area and volume."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement
from math import ceil, comb

import numpy as np

from precarbon.model.pieces import Piece
from precarbon.model.shape import Floats
from precarbon.settings.transport import Vehicle
from precarbon.transport.axles import usable_payload_t
from precarbon.transport.emissions import Trip
from precarbon.transport.fleet import SLACK, Fleet

_MAX_FLEET_WORK = 30_000  # past it, the bound gives every truck the best of all vehicles
_PROBE_T = 0.01


@dataclass(frozen=True, slots=True)
class Bound:
    trucks: int
    gwp_kg: float


def lower_bound(
    pieces: Sequence[Piece], vehicles: Sequence[Vehicle], fleet: Fleet, trip: Trip
) -> Bound:
    alike = {(piece.kind, piece.size_m, piece.mass_t): piece for piece in pieces}
    rows = {key: [_shares(piece, v, fleet) for v in vehicles] for key, piece in alike.items()}
    shares = np.array([rows[piece.kind, piece.size_m, piece.mass_t] for piece in pieces])
    # Each piece takes at least its least share of any truck, and no two over a half share one.
    least = shares.min(axis=1)
    trucks = max(ceil(least.sum(axis=0).max() - SLACK), int((least[:, 0] > 0.5 + SLACK).sum()), 1)
    mass_t = sum(piece.mass_t for piece in pieces)
    payloads_t = np.array([usable_payload_t(vehicle) for vehicle in vehicles])
    empty_kg = np.array([trip.gwp_kg(vehicle, 0.0) for vehicle in vehicles])
    # Emissions are convex in the load, so the slope at no load never overstates them.
    slopes = (np.array([trip.gwp_kg(v, _PROBE_T) for v in vehicles]) - empty_kg) / _PROBE_T

    def floor_kg(count: int) -> float:
        return float(count * empty_kg.min() + slopes.min() * mass_t)

    best_kg, count = np.inf, trucks
    while floor_kg(count) < best_kg:
        if comb(count + len(vehicles) - 1, count) * count > _MAX_FLEET_WORK:
            return Bound(trucks, min(best_kg, floor_kg(count)))
        for chosen in combinations_with_replacement(np.argsort(slopes).tolist(), count):
            ids = list(chosen)
            best_kg = min(
                best_kg, empty_kg[ids].sum() + _haul_kg(mass_t, payloads_t[ids], slopes[ids])
            )
        count += 1
    return Bound(trucks, float(best_kg))


def _haul_kg(mass_t: float, payloads_t: Floats, slopes: Floats) -> float:
    """With the cleanest trucks, which come first, filled first."""
    if payloads_t.sum() < mass_t - SLACK:
        return np.inf
    return float(np.clip(mass_t - (np.cumsum(payloads_t) - payloads_t), 0, payloads_t) @ slopes)


def _shares(piece: Piece, vehicle: Vehicle, fleet: Fleet) -> tuple[float, float, float]:
    if fleet.obstacle(piece, vehicle):
        return (np.inf, np.inf, np.inf)
    layers = 1 if vehicle.upright else fleet.handling[piece.kind].layers
    area_m2 = min(size[0] * size[1] for size in fleet.orientations(piece, vehicle))
    length_m, width_m, height_m = piece.size_m
    return (
        piece.mass_t / usable_payload_t(vehicle),
        area_m2 / layers / sum(deck[0] * deck[1] for deck in vehicle.decks),
        length_m * width_m * height_m / sum(deck[0] * deck[1] * deck[2] for deck in vehicle.decks),
    )
