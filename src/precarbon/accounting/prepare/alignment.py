"""Lays the models of one building over each other, and finds those that do not line up."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import degrees, pi, radians
from typing import NamedTuple

import numpy as np

from precarbon.accounting.prepare.overlaps.detail import is_named
from precarbon.errors import InputError
from precarbon.model.building import Building, Placing
from precarbon.model.federation import join, placed, then, undone
from precarbon.model.notices import Concern, Notice
from precarbon.model.shape import Floats, Indices
from precarbon.settings.overlaps import CombineSettings

_CELL_M = 0.02
_SAME_HEIGHT_M = 0.03
_SAMPLE, _MOST_VOTES = 500, 1_500_000
_MOST_VERTICES = 200  # of an element whose corners are worth matching
_LEAST_VOTES, _LEAST_SHARE, _CLEAR_LEAD = 6, 0.04, 3.0
_PLAIN_SHARE = 0.4  # of its corners; by chance a column meets a slab with one in four
_TURN_GAIN = 0.2  # of its plan, that a turn must bring into the others'
_LEAST_OFFSET_M = 0.05
_APART_M = 5.0
_ANGLE_STEP = radians(0.05)
_SCATTER = (1_000_000_007, 73_856_093_000_011, 1)


class _Fit(NamedTuple):
    votes: float
    offset_m: Floats


class _Corners:
    """Those of one model, ready to be searched by height."""

    def __init__(self, points: Floats) -> None:
        self.points, self.sample = points, points[:: len(points) // _SAMPLE + 1]
        self.x_m, self.y_m, self.z_m = columns = points[
            points[:, 2].argsort(kind="stable")
        ].T.copy()
        self.box = np.array([columns.min(axis=1), columns.max(axis=1)])


def combine(models: Sequence[Building], settings: CombineSettings) -> Building:
    """The order of `models` does not matter."""
    models = sorted(models, key=lambda model: (model.file_name.casefold(), model.file_name))
    names = [model.file_name for model in models]
    for pattern in (*settings.prefer, *(place.file for place in settings.models)):
        if not any(is_named(name, pattern) for name in names):
            raise InputError(
                f"The settings under [combine] name {pattern!r}, which is none of the models: "
                f"{', '.join(names)}. Correct the name, or remove it."
            )
    stated = [_stated(name, settings) for name in names]
    corners = [_corners(model) for model in models]
    placings = [then(*pair) for pair in zip(_on_one_map(models, corners), stated, strict=True)]
    whole = join(models, placings)
    corners = [placed(each, placing) for each, placing in zip(corners, placings, strict=True)]
    levels_m = [
        {storey.name.casefold(): storey.height_m + placing.shift_m[2] for storey in model.storeys}
        for model, placing in zip(models, placings, strict=True)
    ]
    grids = [_grid_angle(m) + placing.angle for m, placing in zip(models, placings, strict=True)]
    for number, mend, is_sure in _misplaced(corners, levels_m, grids):
        likely = then(stated[number], mend)
        x, y, z = (np.round(likely.shift_m, 3) + 0.0).tolist()
        rotation_deg = round((degrees(likely.angle) + 180) % 360 - 180, 4) + 0.0
        whole.models[number] = replace(
            whole.models[number], likely_offset_m=(x, y, z), likely_rotation_deg=rotation_deg
        )
        how = "Its corners would meet theirs" if is_sure else "Its middle would lie on theirs"
        fault = f"lies {np.linalg.norm(mend.shift_m):,.2f} m from"
        message = (
            f"{names[number]} {'is turned against' if mend.angle else fault} the others, so what "
            f"they have in common is counted twice. {how} with offset_m = [{x}, {y}, {z}]"
            + (f" and rotation_deg = {rotation_deg}." if rotation_deg else ".")
        )
        whole.notices.append(Notice(Concern.MODELS_APART, message))
    return whole


def _stated(name: str, settings: CombineSettings) -> Placing:
    for place in (each for each in reversed(settings.models) if is_named(name, each.file)):
        x, y, z = (*place.offset_m, 0.0)[:3]
        return Placing((x, y, z), radians(place.rotation_deg))
    return Placing()


def _corners(model: Building) -> Floats:
    shapes = (e.shape for e in model.elements if e.shape and not e.exclusion)
    meshes = [shape.mesh.vertices for shape in shapes]
    plain = [each for each in meshes if len(each) <= _MOST_VERTICES] or meshes
    points = np.concatenate([*plain, np.zeros((0, 3))])
    cells = np.rint(points / 0.001).astype(np.int64)
    return points[np.unique(_codes(cells.T), return_index=True)[1]]


def _grid_angle(model: Building) -> float:
    """The direction in plan that most of its elements follow, within a quarter turn."""
    axes = np.array([e.shape.box_axes for e in model.elements if e.shape and not e.exclusion])
    level = axes.reshape(-1, 3)[np.abs(axes.reshape(-1, 3)[:, 2]) < 1e-3]
    angles = np.arctan2(level[:, 1], level[:, 0]) % (pi / 2)
    steps = np.rint(angles / _ANGLE_STEP).astype(int) % round(pi / 2 / _ANGLE_STEP)
    return float(angles[steps == np.bincount(steps).argmax()][0]) if len(steps) else 0.0


def _codes(cells: Indices) -> Indices:
    """One number for each column. Two that get the same do no harm."""
    return np.asarray(sum(row * k for row, k in zip(cells, _SCATTER, strict=False)))


def _on_one_map(models: Sequence[Building], corners: list[Floats]) -> list[Placing]:
    """In the coordinates of the first model that is on a map.

    One with no map conversion shares those coordinates, or is itself drawn in the map's.
    """
    first = next((k for k, m in enumerate(models) if m.on_map and len(corners[k])), None)
    if first is None:
        return [Placing()] * len(models)
    on_map, middle = models[first].on_map or Placing(), corners[first].mean(axis=0)

    def placing(model: Building, points: Floats) -> Placing:
        if model.on_map:
            return Placing() if model.on_map == on_map else then(model.on_map, undone(on_map))
        own = points.mean(axis=0) if len(points) else middle
        options = (Placing(), undone(on_map))
        return min(options, key=lambda each: float(np.linalg.norm(placed(own, each) - middle)))

    return [placing(*pair) for pair in zip(models, corners, strict=True)]


def _misplaced(
    corners: list[Floats], levels_m: list[dict[str, float]], grid_angles: list[float]
) -> Iterator[tuple[int, Placing, bool]]:
    """The clearest first. It is then taken as moved, so that the others are not blamed for it."""
    clouds = {k: _Corners(each) for k, each in enumerate(corners) if len(each)}
    open_, moved = list(clouds), dict[int, _Corners]()

    def others(number: int) -> list[_Corners]:
        return [each for k, each in clouds.items() if k != number]

    smallest_first = sorted(clouds, key=lambda k: (len(corners[k]), -k))
    for number in smallest_first[:-1]:
        turn = grid_angles[smallest_first[-1]] - grid_angles[number]
        if mend := _turned(clouds[number], others(number), _rises_m(number, levels_m), turn):
            clouds[number] = _Corners(placed(clouds[number].points, mend))
            open_.remove(number)
            yield number, mend, True
    while len(clouds) > 1 and open_:
        fits = {k: _best_fit(clouds[k], others(k), _rises_m(k, levels_m)) for k in open_}
        found = {k: fit for k, fit in fits.items() if fit}
        if not found:
            break
        most = max(fit.votes for fit in found.values())
        # Of two that would meet each other, the smaller is moved.
        near_best = (k for k, fit in found.items() if fit.votes >= 0.8 * most)
        number = min(near_best, key=lambda k: (len(corners[k]), -k))
        moved[number] = clouds[number]
        clouds[number] = _Corners(moved[number].points + found[number].offset_m)
        open_ = [k for k in found if k != number]
    for number, own in moved.items():  # it may only have fitted a model that was itself astray
        fit = _best_fit(own, others(number), _rises_m(number, levels_m))
        clouds[number] = _Corners(own.points + fit.offset_m) if fit else own
        if fit:
            yield number, Placing(tuple(fit.offset_m.tolist())), True
    for number in smallest_first[:-1]:
        at, boxes = clouds[number].box, [each.box for each in others(number)]
        if all(np.maximum(box[0] - at[1], at[0] - box[1]).max() > _APART_M for box in boxes):
            largest = max(others(number), key=lambda each: len(each.points)).box
            offset_m = np.append((largest - at).mean(axis=0)[:2], (largest - at)[0, 2])
            clouds[number] = _Corners(clouds[number].points + offset_m)
            yield number, Placing(tuple(offset_m.tolist())), False


def _turned(
    own: _Corners, others: list[_Corners], rises_m: list[float], grid_turn: float
) -> Placing | None:
    """Parts of a grid also meet when turned, so most corners must, and far more than unturned."""
    sample = own.sample

    def fit(angle: float) -> _Fit:
        points = placed(sample, Placing(angle=angle))
        moves = ((_moves_m(points + np.array([0, 0, m]), others), m) for m in rises_m)
        fits = (_peak(moves_m, rise_m) for moves_m, rise_m in moves if moves_m.size)
        return max(fits, key=lambda each: each.votes, default=_Fit(0, np.zeros(3)))

    least = max(2 * _LEAST_VOTES, _PLAIN_SHARE * len(sample), 2 * fit(0.0).votes)
    if least > len(sample):
        return None
    turns = ((grid_turn + k * pi / 2 + pi) % (2 * pi) - pi for k in range(4))
    fits = [(fit(angle), angle) for angle in turns if abs(angle) > _ANGLE_STEP]
    best, angle = max(fits, key=lambda f: (f[0].votes, -np.linalg.norm(f[0].offset_m)))
    if best.votes < least:
        return None
    mend, box = Placing(tuple(best.offset_m.tolist()), angle), _box_round(others)
    gain = _shared_plan(_box(placed(own.points, mend)), box) - _shared_plan(own.box, box)
    is_off_grid = abs((angle + pi / 4) % (pi / 2) - pi / 4) > _ANGLE_STEP
    return mend if gain > _TURN_GAIN or (is_off_grid and gain > -1e-3) else None


def _box(points: Floats) -> Floats:
    return np.array([points.min(axis=0), points.max(axis=0)])


def _box_round(clouds: list[_Corners]) -> Floats:
    return _box(np.concatenate([each.box for each in clouds]))


def _rises_m(number: int, levels_m: list[dict[str, float]]) -> list[float]:
    """None at all, or the one that brings storeys of one name to one height."""
    votes: dict[float, int] = defaultdict(int)
    for levels in (each for k, each in enumerate(levels_m) if k != number):
        for name in levels.keys() & levels_m[number].keys():
            votes[round(levels[name] - levels_m[number][name], 3)] += 1
    likely_m = max(sorted(votes), key=votes.__getitem__, default=0.0)
    return [0.0, likely_m] if abs(likely_m) > 0.3 else [0.0]


def _best_fit(own: _Corners, others: list[_Corners], rises_m: list[float]) -> _Fit | None:
    """Each corner votes for the moves that would lay it on another at its height."""
    sample, own_box, box = own.sample, own.box, _box_round(others)
    if own_box[0, 2] > box[1, 2] + _APART_M or own_box[1, 2] < box[0, 2] - _APART_M:
        rises_m = [*rises_m, float(box[0, 2] - own_box[0, 2])]
    best, as_placed = _Fit(0, np.zeros(3)), 0
    for rise_m in rises_m:
        moves_m = _moves_m(sample + np.array([0, 0, rise_m]), others)
        if not rise_m:
            as_placed = _near(moves_m, np.zeros(2)).shape[1]
        if moves_m.size and (fit := _peak(moves_m, rise_m)).votes > best.votes:
            best = fit
    is_clear = best.votes >= max(_LEAST_VOTES, _LEAST_SHARE * len(sample), _CLEAR_LEAD * as_placed)
    # A part of a regular grid also fits a bay further on, where it sticks out of the building.
    gain = _shared_plan(own_box + best.offset_m, box) - _shared_plan(own_box, box)
    is_apart = np.linalg.norm(best.offset_m) >= _LEAST_OFFSET_M
    is_better = gain > 1e-3 or (gain > -1e-3 and best.votes >= _PLAIN_SHARE * len(sample))
    if is_clear and is_apart and is_better:
        return best._replace(votes=best.votes * len(own.points) / len(sample))
    return None


def _moves_m(sample: Floats, others: list[_Corners]) -> Floats:
    """A row of moves along x, and one along y."""
    lows_m, highs_m = sample[:, 2] - _SAME_HEIGHT_M, sample[:, 2] + _SAME_HEIGHT_M
    starts, ends = (np.array([o.z_m.searchsorted(m) for o in others]) for m in (lows_m, highs_m))
    step = int((ends - starts).sum()) // _MOST_VOTES + 1
    starts, counts, sample = starts[:, ::step], (ends - starts)[:, ::step], sample[::step]
    moves_m, done = np.empty((2, counts.sum())), 0
    for other, first, count in zip(others, starts, counts, strict=True):
        met = np.repeat(first - (np.cumsum(count) - count), count) + np.arange(count.sum())
        for axis, along_m in enumerate((other.x_m, other.y_m)):
            moves_m[axis, done : done + len(met)] = along_m[met] - np.repeat(sample[:, axis], count)
        done += len(met)
    return moves_m


def _peak(moves_m: Floats, rise_m: float) -> _Fit:
    codes = _codes(np.rint(moves_m / _CELL_M + 0.123).astype(np.int64))
    values, counts = np.unique(codes, return_counts=True)
    alike_m = _near(moves_m, moves_m[:, codes == values[counts.argmax()]].mean(axis=1))
    return _Fit(alike_m.shape[1], np.append(np.median(alike_m, axis=1), rise_m))


def _near(moves_m: Floats, move_m: Floats) -> Floats:
    for axis in range(2):
        moves_m = moves_m[:, np.flatnonzero(np.abs(moves_m[axis] - move_m[axis]) <= _CELL_M)]
    return moves_m


def _shared_plan(one: Floats, other: Floats) -> float:
    """The part of the smaller of two boxes that lies in the other, in plan."""
    shared_m2 = (np.minimum(one[1], other[1]) - np.maximum(one[0], other[0]))[:2].clip(0).prod()
    return float(shared_m2 / max(min(np.ptp(box, axis=0)[:2].prod() for box in (one, other)), 1e-9))
