"""The plan of one floor of a grid: its beams, panels and walls (Xiang 2024, 4.2.1).

Walls scale with their bay and move onto the nearest secondary beam. A wall across the secondary
beams, or too far from any, gets a beam of its own.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from math import ceil, floor, inf
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from precarbon.model.shape import Floats
from precarbon.settings.frame import FrameSpec
from precarbon.structure.model.frame import NONE, SEGMENT, SegmentArray
from precarbon.structure.model.load_cases import STRIPS

_TINY = 1e-6
_NEAREST_BEAMS_M = 0.6  # a wall nearer than this to a beam goes onto it

PLAN_BEAM = np.dtype([
    ("axis", "i8"), ("at", "f8"), ("low", "f8"), ("high", "f8"), ("span", "i8"), ("line", "i8"),
    ("start_column", "i8"), ("end_column", "i8"), ("start_beam", "i8"), ("end_beam", "i8"),
    ("is_edge", "?"), ("floor_widths", "f8", (2, STRIPS)),  # by strip of bays along x, and along y
    ("wall_share", "f8"), ("wall_start", "f8"),
    ("first_segment", "i8"), ("segments", "i8"),
])  # fmt: skip
# Its sides and ends are beams. Corners are columns or NONE, by side and then by end.
PLAN_PANEL = np.dtype([("axis", "i8"), ("sides", "i8", 2), ("ends", "i8", 2), ("corners", "i8", 4)])


class Wall(NamedTuple):
    """A partition within one bay, in shares of that bay."""

    axis: int
    at: float
    low: float
    high: float


class Plan(NamedTuple):
    points: Floats  # [node, x or y]: the nodes on beams, and then those of the columns
    columns: int
    beams: NDArray[np.void]
    segments: SegmentArray
    panels: NDArray[np.void]
    wall_shift_m: float


@dataclass(slots=True, eq=False)
class _Beam:
    axis: int
    at: float
    low: float
    high: float
    span: int
    columns: tuple[int, int] = (NONE, NONE)
    supports: tuple["_Beam", "_Beam"] | None = None
    is_edge: bool = False
    floor_widths: list[list[float]] = field(
        default_factory=lambda: [[0.0] * STRIPS, [0.0] * STRIPS]
    )
    wall_share: float = 0.0
    wall_start: float = inf
    is_cross: bool = False
    stops: set[float] = field(default_factory=set)


def walls_by_bay(spec: FrameSpec) -> dict[tuple[int, int], list[Wall]]:
    lines = [[0.0, *accumulate(spans)] for spans in (spec.grid.spans_x, spec.grid.spans_y)]
    found: dict[tuple[int, int], list[Wall]] = defaultdict(list)
    for x0, y0, x1, y1 in spec.walls.partitions:
        axis = int(x0 == x1)
        at, (low, high) = (y0, x0)[axis], sorted(((x0, x1), (y0, y1))[axis])
        across = lines[1 - axis]
        row = min(sum(line <= at + _TINY for line in across), len(across) - 1) - 1
        share = (at - across[row]) / (across[row + 1] - across[row])
        for step, (start, end) in enumerate(pairwise(lines[axis])):
            if min(high, end) - max(low, start) > _TINY:
                shares = ((min(max(t, start), end) - start) / (end - start) for t in (low, high))
                found[(row, step) if axis else (step, row)].append(Wall(axis, share, *shares))
    return found


class _Layout:
    def __init__(self, spec: FrameSpec, spans: tuple[float, ...]) -> None:
        self.limits, self.count_x = spec.limits, len(spec.grid.spans_x)
        parts = (spans[: self.count_x], spans[self.count_x :])
        self.lines = [[round(at, 4) for at in (0.0, *accumulate(each))] for each in parts]
        self.main: dict[tuple[int, int, int], _Beam] = {}
        self.secondary: list[_Beam] = []
        self.panels: list[tuple[int, tuple[_Beam, _Beam], tuple[_Beam, _Beam]]] = []
        self.wall_shift_m = 0.0
        for axis in (0, 1):
            for row, at in enumerate(self.lines[1 - axis]):
                for step, (low, high) in enumerate(pairwise(self.lines[axis])):
                    ends = (self._column(axis, step, row), self._column(axis, step + 1, row))
                    beam = _Beam(axis, at, low, high, step + axis * self.count_x, ends)
                    beam.is_edge = row in (0, len(self.lines[1 - axis]) - 1)
                    beam.wall_share = float(spec.walls.on_grid_lines)
                    self.main[axis, row, step] = beam

    def _column(self, axis: int, step: int, row: int) -> int:
        i, j = (row, step) if axis else (step, row)
        return j * (self.count_x + 1) + i

    def add_bay(self, bay: tuple[int, int], axis: int, extra: int, walls: list[Wall]) -> None:
        if 2 * sum(wall.axis != axis for wall in walls) > len(walls):
            axis = 1 - axis
        step, row = bay[axis], bay[1 - axis]
        sides = (self.main[axis, row, step], self.main[axis, row + 1, step])
        ends = (self.main[1 - axis, step, row], self.main[1 - axis, step + 1, row])
        width_m = sides[1].at - sides[0].at
        wanted = [sides[0].at + wall.at * width_m for wall in walls if wall.axis == axis]
        inner = self._positions(sides[0].at, width_m, extra, wanted)
        lines = [
            sides[0],
            *(self._between(axis, at, ends, sides[0].span) for at in inner),
            sides[1],
        ]
        for wall, at in zip((w for w in walls if w.axis == axis), wanted, strict=True):
            start = ends[0].at + wall.low * (ends[1].at - ends[0].at)
            self._carry(lines, at, wall.high - wall.low, start)
        for pair in pairwise(lines):
            crossing = list(ends)
            for wall in (each for each in walls if each.axis != axis):
                low, high = (sides[0].at + share * width_m for share in (wall.low, wall.high))
                share = (min(high, pair[1].at) - max(low, pair[0].at)) / (pair[1].at - pair[0].at)
                at = round(ends[0].at + wall.at * (ends[1].at - ends[0].at), 4)
                if share > _TINY and min(abs(at - beam.at) for beam in crossing) > _NEAREST_BEAMS_M:
                    crossing.append(self._between(1 - axis, at, pair, ends[0].span))
                    crossing[-1].is_cross = True
                if share > _TINY:
                    if _nearest(crossing, at) in ends:
                        share *= (pair[1].at - pair[0].at) / width_m
                    self._carry(crossing, at, share, max(low, pair[0].at))
            for beam in pair:
                beam.floor_widths[0][bay[0] % STRIPS] += (pair[1].at - pair[0].at) / 2
                beam.floor_widths[1][bay[1] % STRIPS] += (pair[1].at - pair[0].at) / 2
            crossing.sort(key=attrgetter("at"))
            self.panels += [(axis, pair, two) for two in pairwise(crossing)]

    def _positions(
        self, start_m: float, width_m: float, extra: int, walls_m: list[float]
    ) -> list[float]:
        narrowest_m, widest_m = self.limits.slab_width
        fewest = ceil(width_m / widest_m - _TINY)
        counts = range(fewest, max(floor(width_m / narrowest_m + _TINY), fewest) + 1)

        def shifts_m(count: int) -> list[float]:
            pitch_m = width_m / count
            return [abs((at - start_m + pitch_m / 2) % pitch_m - pitch_m / 2) for at in walls_m]

        count = counts[min(extra, len(counts) - 1)]
        if max(shifts_m(count), default=0.0) > self.limits.wall_shift + _TINY:
            count = min(counts, key=lambda each: sum(shifts_m(each)))
        lines = [start_m + width_m * k / count for k in range(count + 1)]
        kept: set[int] = {0, count}  # those that a wall has settled on
        for at in walls_m:
            nearest = min((abs(line - at), k) for k, line in enumerate(lines))[1]
            shift_m = abs(lines[nearest] - at)
            if shift_m > max(self.limits.wall_shift + _TINY, _NEAREST_BEAMS_M):
                nearest = len(lines)
                lines.append(at)
            elif shift_m > self.limits.wall_shift + _TINY and nearest not in kept:
                lines[nearest] = at
            kept.add(nearest)
        return sorted(round(at, 4) for at in lines)[1:-1]

    def _between(self, axis: int, at: float, supports: tuple[_Beam, _Beam], span: int) -> _Beam:
        self.secondary.append(
            _Beam(axis, at, supports[0].at, supports[1].at, span, supports=supports)
        )
        for support in supports:
            support.stops.add(at)
        return self.secondary[-1]

    def _carry(self, beams: list[_Beam], at: float, share: float, start: float) -> None:
        nearest = _nearest(beams, at)
        nearest.wall_start = min(nearest.wall_start, start)
        nearest.wall_share = min(nearest.wall_share + share, 1.0)
        self.wall_shift_m = max(self.wall_shift_m, abs(nearest.at - at))


def lay_out(
    spec: FrameSpec,
    walls: dict[tuple[int, int], list[Wall]],
    spans: tuple[float, ...],
    directions: tuple[int, ...],
    extras: tuple[int, ...],
) -> Plan:
    layout = _Layout(spec, spans)
    for number, (axis, extra) in enumerate(zip(directions, extras, strict=True)):
        bay = (number % layout.count_x, number // layout.count_x)
        layout.add_bay(bay, axis, extra, walls.get(bay, []))
    beams = [*layout.main.values(), *sorted(layout.secondary, key=attrgetter("axis", "at", "low"))]
    index = {beam: k for k, beam in enumerate(beams)}
    chains = [
        [(b.at, t) if b.axis else (t, b.at) for t in (b.low, *sorted(b.stops), b.high)]
        for b in beams
    ]
    columns = [(x, y) for y in layout.lines[1] for x in layout.lines[0]]
    on_beams = sorted({point for chain in chains for point in chain} - set(columns))
    node = {point: k for k, point in enumerate(on_beams + columns)}
    joined = [False, *(_continues(one, other) for one, other in pairwise(beams)), False]
    rows, segments, line = [], list[tuple[object, ...]](), -1
    for k, (beam, chain) in enumerate(zip(beams, chains, strict=True)):
        line += not joined[k]
        supports = [index[each] for each in beam.supports] if beam.supports else [NONE, NONE]
        place = (beam.axis, beam.at, beam.low, beam.high, beam.span, line, *beam.columns, *supports)
        rows.append(
            (
                *place,
                beam.is_edge,
                beam.floor_widths,
                beam.wall_share,
                beam.wall_start,
                len(segments),
                len(chain) - 1,
            )
        )
        is_secondary, along = beam.supports is not None, (1 - beam.axis, beam.axis)
        for start, end in pairwise(chain):
            is_first = start is chain[0] and is_secondary and not joined[k]
            is_last = end is chain[-1] and is_secondary and not joined[k + 1]
            ends, length = (node[start], node[end]), end[beam.axis] - start[beam.axis]
            segments.append((*ends, k, length, along, 0.0, is_first, is_last))
    panels = [
        (
            axis,
            (index[sides[0]], index[sides[1]]),
            (index[ends[0]], index[ends[1]]),
            [
                side.columns[k] if ends[k].supports is None else NONE
                for side in sides
                for k in (0, 1)
            ],
        )
        for axis, sides, ends in layout.panels
    ]
    return Plan(
        np.array(list(node)), len(columns), np.array(rows, PLAN_BEAM), np.array(segments, SEGMENT),
        np.array(panels, PLAN_PANEL), layout.wall_shift_m,
    )  # fmt: skip


def _nearest(beams: list[_Beam], at: float) -> _Beam:
    return min(beams, key=lambda beam: abs(beam.at - at))


def _continues(one: _Beam, other: _Beam) -> bool:
    is_in_line = (one.axis, one.at, one.high) == (other.axis, other.at, other.low)
    return is_in_line and not (one.is_cross or other.is_cross)
