"""Where elements lie: in the ground, under the sky, or at the edge of the building.

All of it is read from the decks, which are the slabs and roofs. Typical storeys repeat, so decks
with one outline are searched as one, and so are points that lie over each other.
"""

from collections import defaultdict
from enum import Enum
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from precarbon.accounting.prepare.spatial import bounds, box_axes, filled, footprint, rows
from precarbon.model.building import Storey
from precarbon.model.shape import Floats, Indices, Shape

HEADROOM_M = 1.8
_BESIDE_M = 0.7  # clears the other leaf of a cavity wall
_BALCONY_M = 2.5
_DEEP_INSIDE_M = 5.0
_THICKEST_WALL_M = 1.2  # a wider box is that of a curved wall, whose middle is not on it
_LARGEST_SHAFT_M2 = 30.0
_SMALL_DECK_M2 = 20.0
_MOST_FACES = 1000  # a deck with more, such as a tiled roof, goes by its convex outline
_DEEPEST_BASEMENT_M = 40.0
_GRID = np.array([(x, y) for x in (0.13, 0.38, 0.62, 0.87) for y in (0.13, 0.38, 0.62, 0.87)])

Flags = NDArray[np.bool_]


class Side(Enum):
    """What lies beside an upright element."""

    OPEN = "one side is open to the sky"
    EDGE = "it stands at the edge of the building"
    INSIDE = "it has the building on both sides"
    DEEP_INSIDE = "it stands deep inside the building"
    UNKNOWN = "its position is not known"


class Stacking(NamedTuple):
    has_deck_above: bool
    has_deck_below: bool


def ground_level_m(storeys: list[Storey], low_m: float) -> float:
    """Level zero, unless the storeys are given in heights above the sea."""
    nearest = min(storeys, key=lambda storey: abs(storey.elevation_m), default=None)
    level_m = 0.0
    if nearest:
        is_survey = storeys[0].elevation_m > HEADROOM_M and len(storeys) > 1
        is_ground = abs(nearest.elevation_m) <= 1.0 or is_survey
        level_m = nearest.height_m - (0.0 if is_ground else nearest.elevation_m)
    is_apart = abs(level_m - low_m) > _DEEPEST_BASEMENT_M
    return low_m if is_apart else level_m


class Decks:
    def __init__(self, decks: list[Shape], uprights: list[Shape]) -> None:
        # To round is slow, and the decks of typical storeys agree to the last digit.
        plans = [(*shape.low[:2], *shape.high[:2], shape.plan_m2) for shape in decks]
        keys = {plan: tuple(round(each, 2) for each in plan) for plan in dict.fromkeys(plans)}
        numbers = {key: number for number, key in enumerate(dict.fromkeys(keys.values()))}
        self._decks, self._numbers = decks, [numbers[keys[plan]] for plan in plans]
        alike: dict[int, list[Shape]] = defaultdict(list)
        for number, shape in zip(self._numbers, decks, strict=True):
            alike[number].append(shape)
        self._plans = np.array([_plan(each[0]) for each in alike.values()], dtype=object)
        self._tops_m = np.array([max(s.high[2] for s in each) for each in alike.values()])
        self._lowest_m = np.array([min(s.high[2] for s in each) for each in alike.values()])
        self._uprights = uprights

    def stacking(self) -> list[Stacking]:
        """For each deck: whether most of it has another a storey above it, and below it."""
        if not self._decks:
            return []
        points, owners = self._samples()
        tops_m, lowest_m = self._heights_at(points)
        ends = np.searchsorted(owners, np.arange(len(self._plans) + 1))
        middles = [
            (_middle(tops_m[a:b], 0.65), _middle(lowest_m[a:b], 0.5)) for a, b in pairwise(ends)
        ]
        above_m, below_m = np.array(middles)[self._numbers].T
        own_m = np.array([shape.high[2] for shape in self._decks])
        return _stackings(above_m > own_m + HEADROOM_M, below_m < own_m - HEADROOM_M)

    def stacking_at_middles(self, shapes: list[Shape]) -> list[Stacking]:
        """For beams and the like: whether a deck lies a storey above each, and any below it."""
        lows, highs = bounds(shapes)
        tops_m, lowest_m = self._heights_at((lows + highs)[:, :2] / 2)
        above, below = tops_m > highs[:, 2] + HEADROOM_M, lowest_m < lows[:, 2] + 0.1
        return _stackings(above, below)

    def sides(self, sheets: list[Shape], barriers: list[Shape]) -> list[Side]:
        """For walls, doors and windows. `barriers` are all that closes a room off."""
        if not sheets:
            return []
        centres, normals, halves_m, is_flat = _faces(sheets)

        def beside(distance_m: float) -> Floats:
            reach = normals * (halves_m + distance_m)[:, None]
            return np.stack([centres[:, :2] + reach, centres[:, :2] - reach])

        near, far = beside(_BESIDE_M), beside(_BALCONY_M)
        points = np.stack([near, far, beside(_DEEP_INSIDE_M)])
        tops_m = self._heights_at(points.reshape(-1, 2))[0].reshape(points.shape[:3])
        roofed = tops_m > centres[:, 2]
        is_roofed = roofed[0].any(axis=0)
        # Where no deck lies above, the floor below stands for it, and else all that stands.
        floored = np.isfinite(tops_m)
        covered = np.where(is_roofed, roofed, floored)
        if (is_bare := ~floored[0].any(axis=0)).any():
            covered = np.where(is_bare, self._among_uprights(points), covered)
        is_open = ~covered[0].all(axis=0)
        ends_soon = covered[0] & ~covered[1] & ~is_open
        heights_m = np.broadcast_to(centres[:, 2], ends_soon.shape)[ends_soon]
        ends_soon[ends_soon] = ~_is_barred(near[ends_soon], far[ends_soon], heights_m, barriers)
        choices = {
            Side.UNKNOWN: ~is_flat,
            Side.OPEN: is_open & is_roofed,
            Side.EDGE: is_open | ends_soon.any(axis=0),
            Side.DEEP_INSIDE: roofed.all(axis=(0, 1)),
            Side.INSIDE: np.ones(len(sheets), bool),
        }
        sides = list(choices)
        return [sides[k] for k in np.argmax(list(choices.values()), axis=0).tolist()]

    def are_at_the_edge(self, columns: list[Shape]) -> list[bool]:
        if not columns:
            return []
        lows, highs = bounds(columns)
        centres, reach = (lows + highs) / 2, (highs - lows)[:, :2] / 2 + _BESIDE_M
        ways = np.array([(1, 0), (-1, 0), (0, 1), (0, -1)])
        points = centres[:, :2] + ways[:, None] * reach
        floored = np.isfinite(self._heights_at(points.reshape(-1, 2))[0]).reshape(4, -1)
        if (is_bare := ~floored.any(axis=0)).any():
            floored = np.where(is_bare, self._among_uprights(points), floored)
        return [not all(ways) for ways in floored.T.tolist()]

    def _among_uprights(self, points: Floats) -> Flags:
        centres = np.array([shape.box_centre[:2] for shape in self._uprights]).reshape(-1, 2)
        along = _half_runs(self._uprights)
        ends = np.concatenate([centres + along, centres - along])
        hull = shapely.convex_hull(shapely.linestrings(ends)) if len(ends) else shapely.Polygon()
        shapely.prepare(hull)
        return np.asarray(shapely.contains_xy(hull, points[..., 0], points[..., 1]))

    def _samples(self) -> tuple[Floats, Indices]:
        """Points on each outline, in the order of the outlines."""
        plans = self._plans
        points = shapely.get_coordinates(shapely.point_on_surface(plans))
        large = np.flatnonzero(shapely.area(plans) > _SMALL_DECK_M2)
        boxes = shapely.bounds(plans[large])
        grids = boxes[:, None, :2] + _GRID * (boxes[:, None, 2:] - boxes[:, None, :2])
        is_on = shapely.contains_xy(plans[large, None], grids[..., 0], grids[..., 1])
        owners = np.concatenate([np.arange(len(plans)), large[np.nonzero(is_on)[0]]])
        order = np.argsort(owners, kind="stable")
        return np.concatenate([points, grids[is_on]])[order], owners[order]

    def _heights_at(self, points: Floats) -> tuple[Floats, Floats]:
        """The top of the highest and of the lowest deck at each point; infinite where none is."""
        spots, back = np.unique(points.round(2) @ np.array([1, 1j]), return_inverse=True)
        tops_m, lowest_m = np.full(len(spots), -np.inf), np.full(len(spots), np.inf)
        if len(self._plans) and len(spots):
            tree = shapely.STRtree(shapely.points(spots.real, spots.imag))
            plan, spot = tree.query(self._plans, "intersects")
            np.maximum.at(tops_m, spot, self._tops_m[plan])
            np.minimum.at(lowest_m, spot, self._lowest_m[plan])
        return tops_m[back], lowest_m[back]


def _middle(heights_m: Floats, share: float) -> float:
    return float(sorted(heights_m.tolist())[int(share * len(heights_m))])


def _stackings(has_above: Flags, has_below: Flags) -> list[Stacking]:
    options = [Stacking(above, below) for above in (False, True) for below in (False, True)]
    return [options[k] for k in (2 * has_above + has_below).tolist()]


def _plan(shape: Shape) -> shapely.Geometry:
    """A little larger than drawn, which closes the joints between planks."""
    (x0, y0, _), (x1, y1, _) = shape.low, shape.high
    if shape.plan_m2 < 0.97 * (x1 - x0) * (y1 - y0):
        if len(shape.mesh.faces) > _MOST_FACES:
            plan = shapely.convex_hull(shapely.linestrings(shape.mesh.vertices[:, :2]))
        else:
            plan = filled(footprint(shape), _LARGEST_SHAFT_M2)
        if plan.area:
            return plan.buffer(0.05, join_style="mitre")
    return shapely.box(x0 - 0.05, y0 - 0.05, x1 + 0.05, y1 + 0.05)


def _half_runs(shapes: list[Shape]) -> Floats:
    """From the middle of each upright element to one of its ends, in plan."""
    sizes_m = rows([shape.box_size_m for shape in shapes])
    runs = box_axes(shapes)[:, :2, :2] * sizes_m[:, :2, None] / 2
    return np.asarray(runs[np.arange(len(runs)), np.abs(runs).sum(axis=2).argmax(axis=1)])


def _faces(sheets: list[Shape]) -> tuple[Floats, Floats, Floats, Flags]:
    """Middles, normals in plan, half thicknesses, and whether each is upright and straight."""
    centres, axes = rows([shape.box_centre for shape in sheets]), box_axes(sheets)
    sizes_m = rows([shape.box_size_m for shape in sheets])
    # A low wall may be thicker than it is high, so the normal is the thinnest axis that lies.
    thinnest, each = np.where(np.abs(axes[:, 2, 2]) < 0.5, 2, 1), np.arange(len(sheets))
    normals, thickness_m = axes[each, thinnest, :2], sizes_m[each, thinnest]
    is_flat = (thickness_m <= _THICKEST_WALL_M) & (np.linalg.norm(normals, axis=1) > 0.8)
    return centres, normals, thickness_m / 2, is_flat


def _is_barred(starts: Floats, ends: Floats, heights_m: Floats, barriers: list[Shape]) -> Flags:
    """Whether a wall crosses each level line."""
    barred = np.zeros(len(starts), bool)
    if not len(starts) or not barriers:
        return barred
    centres, normals, _, _ = _faces(barriers)
    lows, highs = bounds(barriers)
    runs = normals[:, ::-1] * (1, -1) * np.linalg.norm((highs - lows)[:, :2], axis=1)[:, None] / 2
    # Bands of height are laid side by side, so that storeys do not meet in the search.
    width_m = np.ptp(np.concatenate([lows[:, 0], highs[:, 0], ends[:, 0]])) + 4 * _BALCONY_M
    levels_m, band = np.unique(heights_m.round(), return_inverse=True)
    first, last = np.searchsorted(levels_m, lows[:, 2]), np.searchsorted(levels_m, highs[:, 2])
    counts = last - first
    owner = np.repeat(np.arange(len(barriers)), counts)
    own_band = first[owner] + np.arange(len(owner)) - np.repeat(np.cumsum(counts) - counts, counts)

    def lines(one: Floats, other: Floats, bands: Indices) -> NDArray[np.object_]:
        shifts = np.outer(bands * width_m, (1, 0))
        return np.asarray(shapely.linestrings(np.stack([one + shifts, other + shifts], axis=1)))

    middles = centres[owner, :2]
    tree = shapely.STRtree(lines(middles - runs[owner], middles + runs[owner], own_band))
    barred[tree.query(lines(starts, ends, band), "intersects")[0]] = True
    return barred
