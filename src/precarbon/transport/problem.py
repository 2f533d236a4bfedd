"""Turns a batch into the arrays that the compiled code works on, and a packing back into loads."""

from collections.abc import Sequence

import numpy as np

from precarbon.model.pieces import Load, Piece, Placement
from precarbon.settings.transport import Vehicle
from precarbon.transport.axles import usable_payload_t
from precarbon.transport.emissions import Trip
from precarbon.transport.fleet import Fleet
from precarbon.transport.packing import NONE, PIECE, VEHICLE, WAY, Packing, Problem

_MANY_LAYERS = 1000


def build_problem(
    pieces: Sequence[Piece], vehicles: Sequence[Vehicle], fleet: Fleet, trip: Trip, by_storey: bool
) -> Problem:
    """A piece lies only on its own kind and, with `by_storey`, on its own storey."""
    stacks = [(piece.kind, piece.storey if by_storey else "") for piece in pieces]
    numbers = {stack: number for number, stack in enumerate(sorted(set(stacks)))}
    rows = [
        (p.mass_t, p.size_m[0] * p.size_m[1], numbers[stack], fleet.handling[p.kind].layers)
        for p, stack in zip(pieces, stacks, strict=True)
    ]
    endless = [(np.inf,) * 3] * 2
    ways = np.array(
        [
            [endless if fleet.obstacle(p, v) else list(fleet.orientations(p, v)) for v in vehicles]
            for p in pieces
        ],
        WAY,
    )
    decks = np.zeros((len(vehicles), max(len(vehicle.decks) for vehicle in vehicles)), WAY)
    table = np.zeros(len(vehicles), VEHICLE)
    for k, vehicle in enumerate(vehicles):
        decks[k, : len(vehicle.decks)] = list(vehicle.decks)
        empty_kg, payload_t = trip.gwp_kg(vehicle, 0.0), usable_payload_t(vehicle)
        kg_per_t = (trip.gwp_kg(vehicle, payload_t) - empty_kg) / payload_t
        layers = 1 if vehicle.upright else _MANY_LAYERS
        table[k] = (payload_t, empty_kg, kg_per_t, len(vehicle.decks), layers)
    least_side = float(min(ways["length"].min(), ways["width"].min()))
    return Problem(np.array(rows, PIECE), ways, table, decks, least_side)


def loads_of(problem: Problem, packing: Packing) -> list[Load]:
    """Each truck's pieces, packed into the corners of its decks."""
    loads, deck_count = [], problem.decks.shape[1]
    for truck, vehicle in enumerate(packing.trucks["vehicle"].tolist()):
        placements: list[Placement] = []
        for deck in range(deck_count) if packing.trucks[truck]["pieces"] else ():
            root = 3 * len(problem.pieces) + truck * deck_count + deck
            on_deck = _walk(problem, packing, vehicle, root)
            placements += [Placement(piece, deck, at, size) for piece, at, size in on_deck]
        if placements:
            loads.append(Load(vehicle, tuple(placements)))
    return loads


_Triple = tuple[float, float, float]


def _walk(
    problem: Problem, packing: Packing, vehicle: int, root: int
) -> list[tuple[int, _Triple, _Triple]]:
    found, spaces = [], [(root, (0.0, 0.0, 0.0))]
    for space, (x, y, z) in spaces:  # grows as it goes
        piece = int(packing.spaces[space]["piece"])
        if piece != NONE:
            length, width, height = problem.ways[piece, vehicle, packing.spots[piece]["way"]].item()
            found.append((piece, (x, y, z), (length, width, height)))
            corners = ((x, y, z + height), (x, y + width, z), (x + length, y, z))
            spaces += enumerate(corners, 3 * piece)
    return found
