"""The walls of a drawing or a model, as a frame file states them."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from precarbon.model.shape import Floats

SNAP_M = 0.35
_REACH_M = 0.65  # from a wall's end to the axis of the column or wall that it meets
_GAP_M = 1.3  # a column or a door between two lengths of one wall


def grid_lines(positions_m: Sequence[float]) -> list[float]:
    """Positions that nearly agree are one line, at their median."""
    ordered = np.sort(positions_m)
    groups = np.split(ordered, np.flatnonzero(np.diff(ordered) > SNAP_M) + 1)
    return [float(np.median(group)) for group in groups if len(group)]


def grid_and_walls(
    lines: Sequence[Sequence[float]], walls: Sequence[Floats]
) -> tuple[dict[str, Any], int]:
    """`lines` are the grid's x and y, and `walls` the ends of centre lines.

    Returns the tables, and how many walls are askew or outside the grid.
    """
    origin = np.array([lines[0][0], lines[1][0]])
    grid = [[round(at - origin[k], 3) for at in lines[k]] for k in (0, 1)]
    runs: list[list[float]] = []  # axis, position, start and end
    left_out = 0
    for ends in (each - origin for each in walls):
        axis = int(abs(ends[1, 1] - ends[0, 1]) > abs(ends[1, 0] - ends[0, 0]))
        at = _snapped(ends[:, 1 - axis].mean(), grid[1 - axis], SNAP_M)
        low, high = np.sort(ends[:, axis]).clip(0, grid[axis][-1])
        if (
            np.ptp(ends[:, 1 - axis]) > 0.05
            or not 0 <= at <= grid[1 - axis][-1]
            or high - low < 0.1
        ):
            left_out += 1
        else:
            runs.append([axis, at, low, high])
    runs = _merged(runs)
    for run in runs:
        stops = grid[int(run[0])] + [
            other[1]
            for other in runs
            if other[0] != run[0] and other[2] - _REACH_M <= run[1] <= other[3] + _REACH_M
        ]
        run[2:] = [_snapped(end, stops, _REACH_M) for end in run[2:]]
    on_lines = all([k, at, 0, grid[k][-1]] in runs for k in (0, 1) for at in grid[1 - k])
    partitions = [
        [at, low, at, high] if axis else [low, at, high, at]
        for axis, at, low, high in runs
        if high > low and not (on_lines and at in grid[1 - int(axis)])
    ]
    spans_x, spans_y = ([round(b - a, 3) for a, b in pairwise(each)] for each in grid)
    tables = {
        "grid": {"spans_x": spans_x, "spans_y": spans_y},
        "walls": {"on_grid_lines": on_lines, "partitions": sorted(partitions)},
    }
    return tables, left_out


def _snapped(at: float, stops: Sequence[float], within_m: float) -> float:
    nearest = min(stops, key=lambda stop: abs(stop - at))
    return float(nearest if abs(nearest - at) <= within_m else round(at, 3))


def _merged(runs: list[list[float]]) -> list[list[float]]:
    merged: list[list[float]] = []
    for run in sorted(runs):
        if merged and merged[-1][:2] == run[:2] and run[2] - merged[-1][3] <= _GAP_M:
            merged[-1][3] = max(merged[-1][3], run[3])
        else:
            merged.append(run)
    return merged
