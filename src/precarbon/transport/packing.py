"""The compiled residual-space decoder.

A piece goes into the corner of a free space, and leaves three smaller ones: on top of it, beside
it and behind it. So every piece is fully supported and every load can be cut apart by flat cuts.
Spaces 3p to 3p + 2 are those left by piece p, and the decks of the trucks follow them.
"""

from typing import Any, NamedTuple

import numpy as np

from precarbon.compiling import compiled, inlined, specialised

SLACK = 1e-9
NONE = -1
ON_TOP, BESIDE, BEHIND = 0, 1, 2
ANY_WAY = ANY_CUT = 2

Records = Any  # a numpy array of one of these types
PIECE = np.dtype([
    ("mass", "f8"), ("area", "f8"), ("kind", "i4"), ("layers", "i4"),
])  # fmt: skip
WAY = np.dtype([("length", "f8"), ("width", "f8"), ("height", "f8")])
VEHICLE = np.dtype([
    ("payload", "f8"), ("empty_kg", "f8"), ("kg_per_t", "f8"), ("decks", "i4"), ("layers", "i4"),
])  # fmt: skip
SPACE = np.dtype([
    ("length", "f8"), ("width", "f8"), ("height", "f8"), ("truck", "i4"), ("piece", "i4"),
    ("layer", "i2"), ("kind", "i2"), ("slot", "i4"),
])  # fmt: skip
SPOT = np.dtype([("space", "i4"), ("way", "i2"), ("cut", "i2")])
TRUCK = np.dtype([("load", "f8"), ("vehicle", "i4"), ("pieces", "i4")])


class Problem(NamedTuple):
    pieces: Records
    ways: Records  # [piece, vehicle, way]; endless where the vehicle cannot take the piece
    vehicles: Records
    decks: Records  # [vehicle, deck], of type WAY
    least_side: float  # a narrower space takes no piece


class Packing(NamedTuple):
    spaces: Records
    spots: Records  # for each piece
    trucks: Records
    free: Records  # the number of free spaces, then those spaces


def empty_packing(problem: Problem, trucks: int) -> Packing:
    count = 3 * len(problem.pieces) + trucks * problem.decks.shape[1]
    packing = Packing(
        np.zeros(count, SPACE),
        np.zeros(len(problem.pieces), SPOT),
        np.zeros(trucks, TRUCK),
        np.zeros(count + 1, np.int32),
    )
    clear(packing)
    return packing


@compiled
def clear(packing: Packing) -> None:
    packing.free[0] = 0
    for space in packing.spaces:
        space["slot"], space["piece"] = NONE, NONE
    for spot in packing.spots:
        spot["space"] = NONE
    for truck in packing.trucks:
        truck["load"], truck["vehicle"], truck["pieces"] = 0.0, NONE, 0


@inlined
def offer(spaces: Records, free: Records, space: int) -> None:
    free[0] += 1
    free[free[0]] = space
    spaces[space]["slot"] = free[0]


@inlined
def withdraw(spaces: Records, free: Records, space: int) -> None:
    slot = spaces[space]["slot"]
    if slot != NONE:
        last = free[free[0]]
        free[slot], spaces[last]["slot"] = last, slot
        free[0] -= 1
        spaces[space]["slot"] = NONE


@inlined
def deck_space(problem: Problem, truck: int, deck: int) -> int:
    return int(3 * len(problem.pieces) + truck * problem.decks.shape[1] + deck)


@compiled
def set_vehicle(problem: Problem, packing: Packing, truck: int, vehicle: int) -> None:
    """Makes an empty truck that vehicle, or with NONE takes it off the road."""
    packing.trucks[truck]["vehicle"], packing.trucks[truck]["load"] = vehicle, 0.0
    for deck in range(problem.decks.shape[1]):
        index = deck_space(problem, truck, deck)
        withdraw(packing.spaces, packing.free, index)
        if vehicle != NONE and deck < problem.vehicles[vehicle]["decks"]:
            space, size = packing.spaces[index], problem.decks[vehicle, deck]
            space["length"], space["width"] = size["length"], size["width"]
            space["height"], space["truck"] = size["height"], truck
            space["layer"], space["kind"], space["piece"] = 0, NONE, NONE
            offer(packing.spaces, packing.free, index)


@inlined
def _worth(area: float) -> float:
    """One large space is worth more than two small ones."""
    return area * float(np.sqrt(area))


@inlined
def best_cut(space: Records, way: Records) -> int:
    """0 cuts across the space behind the piece, 1 along it. The larger remainder wins."""
    across = (space["length"] - way["length"]) * space["width"]
    along = (space["width"] - way["width"]) * space["length"]
    return 0 if across >= along else 1


@specialised
def find_space(
    problem: Problem, packing: Packing, piece: int, only_way: int, skip: int
) -> tuple[int, int]:
    """The tightest free space for a piece, and the way to lay it. `skip` is passed over."""
    pieces, ways, vehicles = problem.pieces, problem.ways, problem.vehicles
    spaces, trucks, free = packing.spaces, packing.trucks, packing.free
    mass, kind = pieces[piece]["mass"], pieces[piece]["kind"]
    least, found, found_way = np.inf, NONE, 0
    for slot in range(1, free[0] + 1):
        space = spaces[free[slot]]
        truck = trucks[space["truck"]]
        for turn in range(2):
            way = ways[piece, truck["vehicle"], turn]
            spare_length = space["length"] - way["length"]
            spare_width = space["width"] - way["width"]
            if (
                spare_length < -SLACK
                or spare_width < -SLACK
                or way["height"] > space["height"] + SLACK
            ):
                continue
            if truck["load"] + mass > vehicles[truck["vehicle"]]["payload"] + SLACK:
                continue
            if (space["kind"] != NONE and space["kind"] != kind) or only_way == 1 - turn:
                continue
            largest_left = max(spare_length * space["width"], spare_width * space["length"], 0.0)
            loss = _worth(space["length"] * space["width"]) - _worth(largest_left)
            if loss < least and free[slot] != skip:
                least, found, found_way = loss, free[slot], turn
    return found, found_way


@compiled
def place(problem: Problem, packing: Packing, piece: int, index: int, turn: int, cut: int) -> None:
    spaces, free = packing.spaces, packing.free
    space = spaces[index]
    truck = packing.trucks[space["truck"]]
    way = problem.ways[piece, truck["vehicle"], turn]
    cut = best_cut(space, way) if cut == ANY_CUT else cut
    withdraw(spaces, free, index)
    space["piece"] = piece
    spot = packing.spots[piece]
    spot["space"], spot["way"], spot["cut"] = index, turn, cut
    truck["load"] += problem.pieces[piece]["mass"]
    truck["pieces"] += 1
    layers = min(problem.pieces[piece]["layers"], problem.vehicles[truck["vehicle"]]["layers"])
    for side in range(3):
        left = spaces[3 * piece + side]
        left["truck"], left["piece"], left["height"] = space["truck"], NONE, space["height"]
        left["layer"], left["kind"] = space["layer"], space["kind"]
        if side == ON_TOP:
            left["length"], left["width"] = way["length"], way["width"]
            left["height"] -= way["height"]
            left["layer"], left["kind"] = space["layer"] + 1, problem.pieces[piece]["kind"]
        elif side == BESIDE:
            left["length"] = way["length"] if cut == 0 else space["length"]
            left["width"] = space["width"] - way["width"]
        else:
            left["length"] = space["length"] - way["length"]
            left["width"] = space["width"] if cut == 0 else way["width"]
        is_roomy = min(left["length"], left["width"]) >= problem.least_side - SLACK
        if is_roomy and (side != ON_TOP or left["layer"] < layers):
            offer(spaces, free, 3 * piece + side)


@compiled
def carbon_kg(problem: Problem, packing: Packing) -> float:
    total = 0.0
    for truck in packing.trucks:
        if truck["pieces"]:
            vehicle = problem.vehicles[truck["vehicle"]]
            total += vehicle["empty_kg"] + vehicle["kg_per_t"] * truck["load"]
    return total


@compiled
def decode(problem: Problem, packing: Packing, genes: Records) -> float:
    """Packs by four genes a piece, each from 0 to 1: order, way, cut and vehicle.

    Returns the carbon, plus a little for the lightest truck, which leads a search to empty it.
    """
    count, kinds = len(problem.pieces), len(problem.vehicles)
    clear(packing)
    opened = 0
    for piece in np.argsort(genes[:count], kind="mergesort"):
        only_way = min(int(genes[count + piece] * 4), ANY_WAY)
        cut = min(int(genes[2 * count + piece] * 4), ANY_CUT)
        space, turn = find_space(problem, packing, piece, only_way, NONE)
        if space == NONE and only_way != ANY_WAY:
            space, turn = find_space(problem, packing, piece, ANY_WAY, NONE)
        if space == NONE:
            vehicle = min(int(genes[3 * count + piece] * kinds), kinds - 1)
            while problem.ways[piece, vehicle, 0]["length"] == np.inf:
                vehicle = (vehicle + 1) % kinds
            set_vehicle(problem, packing, opened, vehicle)
            opened += 1
            space, turn = find_space(problem, packing, piece, ANY_WAY, NONE)
        place(problem, packing, piece, space, turn, cut)
    lightest = np.inf
    for truck in packing.trucks[:opened]:
        lightest = min(lightest, truck["load"] / problem.vehicles[truck["vehicle"]]["payload"])
    return float(carbon_kg(problem, packing) + 0.01 * lightest)


@compiled
def decode_all(problem: Problem, packing: Packing, population: Records) -> Records:
    scores = np.empty(len(population))
    for member in range(len(population)):
        scores[member] = decode(problem, packing, population[member])
    return scores
