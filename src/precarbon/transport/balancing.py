"""Moves a load's centre of gravity to the middle of its vehicle, or of what the axles allow.

Cuts right across a deck part its load into blocks. A block may change places with others, move to
another deck, be laid in reverse, and slide along. Each piece keeps what it rests on and the way it
is turned, so support, layers and straight cuts stay as the packer made them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

from precarbon.model.pieces import Load, Piece, Placement
from precarbon.model.shape import Vector
from precarbon.settings.transport import Vehicle
from precarbon.transport.axles import allowed_centres_m, excess_t, usable_payload_t
from precarbon.transport.fleet import deck_origins, extent_m

_TOUCHING_M = 1e-8
_MOST_BLOCKS = 8  # on one deck; more are moved in runs, as the search grows with their cube
_SIDEWAYS_WEIGHT = 3.0  # a vehicle is far narrower than it is long
_DIGITS = 6


def load_t(load: Load, pieces: Sequence[Piece]) -> float:
    return sum(pieces[placement.piece].mass_t for placement in load.placements)


def centre_of_gravity_m(load: Load, pieces: Sequence[Piece], vehicle: Vehicle) -> Vector:
    """In the coordinates of the decks' origins. A piece's mass is at the middle of its envelope."""
    origins, mass_t = deck_origins(vehicle), load_t(load, pieces)
    along, across, up = (
        sum(
            pieces[p.piece].mass_t * (origins[p.deck][k] + p.position_m[k] + p.size_m[k] / 2)
            for p in load.placements
        )
        / mass_t
        for k in range(3)
    )
    return along, across, up


def overload_t(load: Load, pieces: Sequence[Piece], vehicle: Vehicle) -> float:
    """By how much the axles are outside their limits, in all."""
    centre_m = centre_of_gravity_m(load, pieces, vehicle)[0]
    return sum(excess_t(vehicle, load_t(load, pieces), centre_m))


def best_centre_m(vehicle: Vehicle) -> float:
    """The middle of the decks or, with axles, of where a full load may lie. That suits any load."""
    front_m, rear_m = extent_m(vehicle, 0)
    first_m, last_m = allowed_centres_m(vehicle, usable_payload_t(vehicle))
    return (max(front_m, first_m) + min(rear_m, last_m)) / 2


def balanced(load: Load, pieces: Sequence[Piece], vehicle: Vehicle) -> Load:
    """The same pieces, in an order in which they can be loaded, each block centred across."""
    layout = tuple(
        tuple(
            _Laid(_block(run, pieces), False)
            for run in _few_runs([p for p in load.placements if p.deck == deck])
        )
        for deck in range(len(vehicle.decks))
    )
    scales = _Scales(vehicle, load_t(load, pieces))
    fault = scales.fault(layout)
    while any(fault):
        other = min(filter(scales.fits, _neighbours(layout)), key=scales.fault)
        if (less := scales.fault(other)) >= fault:
            break
        layout, fault = other, less
    placements = sorted(scales.placements(layout), key=lambda p: (p.deck, p.position_m[::-1]))
    return Load(load.vehicle, tuple(placements))


class _Member(NamedTuple):
    placement: Placement  # from the corner of its block
    reversed_m: float  # where it starts when its strip is laid in reverse
    play_m: float  # how far its strip can slide inside the block


@dataclass(frozen=True, slots=True)
class _Block:
    """Strips side by side, each starting at the block's front."""

    members: list[_Member]
    size_m: Vector
    mass_t: float
    moments_tm: tuple[float, float]  # about its front: as packed, and in reverse
    play_tm: float
    sideways_tm: float  # about its centre line


class _Laid(NamedTuple):
    block: _Block
    is_reversed: bool


_Layout = tuple[tuple[_Laid, ...], ...]  # for each deck, from the front


def _end_m(placement: Placement, axis: int) -> float:
    return placement.position_m[axis] + placement.size_m[axis]


def _runs(placements: Sequence[Placement], axis: int) -> list[list[Placement]]:
    """Parted by every straight cut at right angles to the axis."""
    runs: list[list[Placement]] = []
    reach_m = 0.0
    for placement in sorted(placements, key=lambda each: each.position_m[axis]):
        if not runs or placement.position_m[axis] >= reach_m - _TOUCHING_M:
            runs.append([])
        runs[-1].append(placement)
        reach_m = max(reach_m, _end_m(placement, axis))
    return runs


def _few_runs(placements: Sequence[Placement]) -> list[list[Placement]]:
    runs = _runs(placements, 0)
    step = len(runs) // (_MOST_BLOCKS + 1) + 1
    return [[p for run in runs[k : k + step] for p in run] for k in range(0, len(runs), step)]


def _block(placements: list[Placement], pieces: Sequence[Piece]) -> _Block:
    side_m = min(p.position_m[1] for p in placements)
    strips = [
        (strip, min(p.position_m[0] for p in strip), max(_end_m(p, 0) for p in strip))
        for strip in _runs(placements, 1)
    ]
    length_m = max(rear_m - front_m for _, front_m, rear_m in strips)
    width_m = max(_end_m(p, 1) for p in placements) - side_m
    members = []
    for strip, front_m, rear_m in strips:
        for p in strip:
            x, y, z = p.position_m
            inside = replace(p, position_m=(x - front_m, y - side_m, z))
            members.append(_Member(inside, rear_m - _end_m(p, 0), length_m - (rear_m - front_m)))
    mass_t = packed_tm = reversed_tm = play_tm = sideways_tm = 0.0
    for p, reversed_m, play_m in members:
        piece_t = pieces[p.piece].mass_t
        mass_t += piece_t
        packed_tm += piece_t * (p.position_m[0] + p.size_m[0] / 2)
        reversed_tm += piece_t * (reversed_m + p.size_m[0] / 2)
        play_tm += piece_t * play_m
        sideways_tm += piece_t * (p.position_m[1] + (p.size_m[1] - width_m) / 2)
    size_m = (length_m, width_m, max(_end_m(p, 2) for p in placements))
    return _Block(members, size_m, mass_t, (packed_tm, reversed_tm), play_tm, sideways_tm)


def _neighbours(layout: _Layout) -> Iterator[_Layout]:
    """The layout itself, and each that is one move, reversal or exchange away."""
    yield layout
    places = [(deck, k) for deck, row in enumerate(layout) for k in range(len(row))]
    for deck, k in places:
        block, rest = layout[deck][k].block, list(layout)
        rest[deck] = layout[deck][:k] + layout[deck][k + 1 :]
        for target, row in enumerate(rest):
            for at in range(len(row) + 1):
                for is_reversed in (False, True):
                    longer = (*row[:at], _Laid(block, is_reversed), *row[at:])
                    yield (*rest[:target], longer, *rest[target + 1 :])
    for (deck, k), (other_deck, other_k) in combinations(places, 2):
        rows = list(map(list, layout))
        rows[deck][k], rows[other_deck][other_k] = rows[other_deck][other_k], rows[deck][k]
        yield tuple(map(tuple, rows))


class _Scales:
    """Weighs layouts of one load. In each, all slides back by one share of the room that it has."""

    def __init__(self, vehicle: Vehicle, mass_t: float) -> None:
        self._decks, self._origins, self._mass_t = vehicle.decks, deck_origins(vehicle), mass_t
        self._allowed_m = allowed_centres_m(vehicle, mass_t)
        self._best_m = best_centre_m(vehicle)
        self._centre_line_m = sum(extent_m(vehicle, 1)) / 2

    def fits(self, layout: _Layout) -> bool:
        for row, (length_m, width_m, height_m) in zip(layout, self._decks, strict=True):
            for block, _ in row:
                length_m -= block.size_m[0]
                over_m = max(-length_m, block.size_m[1] - width_m, block.size_m[2] - height_m)
                if over_m > _TOUCHING_M:
                    return False
        return True

    def fault(self, layout: _Layout) -> tuple[float, float]:
        """How far the centre is outside what the axles allow, and then from the best place."""
        _, along_m, across_m = self._settled(layout)
        outside_m = max(self._allowed_m[0] - along_m, along_m - self._allowed_m[1], 0.0)
        off_m = abs(along_m - self._best_m) + _SIDEWAYS_WEIGHT * abs(across_m)
        return round(outside_m, 2 * _DIGITS), round(off_m, _DIGITS)

    def placements(self, layout: _Layout) -> Iterator[Placement]:
        share = self._settled(layout)[0]
        for deck, (row, (length_m, width_m, _)) in enumerate(zip(layout, self._decks, strict=True)):
            front_m = share * max(length_m - sum(block.size_m[0] for block, _ in row), 0.0)
            for block, is_reversed in row:
                side_m = max(width_m - block.size_m[1], 0.0) / 2
                for p, reversed_m, play_m in block.members:
                    x, y, z = p.position_m
                    x = front_m + (reversed_m if is_reversed else x) + share * play_m
                    yield Placement(p.piece, deck, (x, side_m + y, z), p.size_m)
                front_m += block.size_m[0]

    def _settled(self, layout: _Layout) -> tuple[float, float, float]:
        """The best share to slide by, and the centre then: from the front, and off centre."""
        forward_tm = play_tm = sideways_tm = 0.0
        for row, size_m, origin_m in zip(layout, self._decks, self._origins, strict=True):
            front_m, on_deck_t = 0.0, 0.0
            for block, is_reversed in row:
                forward_tm += block.mass_t * (origin_m[0] + front_m) + block.moments_tm[is_reversed]
                play_tm += block.play_tm
                sideways_tm += block.sideways_tm
                on_deck_t += block.mass_t
                front_m += block.size_m[0]
            play_tm += on_deck_t * max(size_m[0] - front_m, 0.0)
            sideways_tm += on_deck_t * (origin_m[1] + size_m[1] / 2 - self._centre_line_m)
        wanted_tm = self._best_m * self._mass_t - forward_tm
        share = min(max(wanted_tm / play_tm, 0.0), 1.0) if play_tm > 0 else 0.0
        return share, (forward_tm + share * play_tm) / self._mass_t, sideways_tm / self._mass_t
