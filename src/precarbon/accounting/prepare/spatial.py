"""Plan outlines, and a search for boxes that meet."""

from collections.abc import Callable, Hashable
from functools import lru_cache
from itertools import chain
from math import ceil, sqrt
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
import shapely
from numpy.typing import NDArray

from precarbon.model.shape import Floats, Indices, Shape, Vector

Result = TypeVar("Result")
_THICKEST_WALL_M = 0.6
_BAND_M = 3.0
_MAX_BANDS = 400


@lru_cache(maxsize=1024)  # the codes and the floor area both ask for those of the slabs
def footprint(shape: Shape) -> shapely.Geometry:
    """The outline in plan, with its holes."""
    corners = shape.mesh.vertices[shape.mesh.faces][:, :, :2]
    first, second = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    twice_m2 = first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]
    hull = shapely.convex_hull(shapely.linestrings(shape.mesh.vertices[:, :2]))
    if abs(np.abs(twice_m2).sum() / 4 - hull.area) < 1e-4 * hull.area:
        return hull  # a convex prism, as most are
    seen = twice_m2 > 1e-9 if shape.is_closed else np.abs(twice_m2) > 1e-9
    return shapely.union_all(shapely.polygons(corners[seen]), grid_size=1e-4)


def shared_area(one: shapely.Geometry, other: shapely.Geometry) -> shapely.Geometry:
    """Without the lines and points at which they only touch, which upset later overlays."""
    parts = shapely.get_parts(shapely.get_parts(one.intersection(other)))
    return shapely.MultiPolygon(parts[shapely.area(parts) > 0].tolist())


def filled(plan: shapely.Geometry, most_m2: float = np.inf) -> shapely.Geometry:
    """Without its holes of up to this size."""
    parts = shapely.get_parts(plan)
    parts = parts[shapely.area(parts) > 0]
    holes = shapely.polygons([ring for part in parts for ring in part.interiors] or [None])
    small = holes[shapely.area(holes) <= most_m2]
    return shapely.union_all([*parts, *small]) if len(parts) else shapely.Polygon()


class Outlines:
    """Joins footprints. Typical storeys repeat, so each plan is worked out once."""

    def __init__(self) -> None:
        self._known: dict[Hashable, Any] = {}

    def of(self, shapes: list[Shape]) -> shapely.Geometry:
        if not shapes:
            return shapely.Polygon()
        sizes = np.array([(*s.low[:2], *s.high[:2], s.plan_m2, *s.box_centre[:2]) for s in shapes])
        axes = box_axes(shapes)
        facts = np.column_stack([sizes, np.abs(axes[:, 0, 0] + axes[:, 0, 1])]).round(4) + 0.0
        key = b"".join(sorted(set(facts.view(f"V{facts[0].nbytes}").ravel().tolist())))
        if key not in self._known:
            self._known[key] = shapely.union_all(_footprints(shapes, axes), grid_size=1e-4)
        return self._known[key]

    def once(self, work: Callable[..., Result], *plans: shapely.Geometry) -> Result:
        key = (work, *shapely.to_wkb(plans))
        if key not in self._known:
            self._known[key] = work(*plans)
        return cast(Result, self._known[key])


def _footprints(shapes: list[Shape], axes: Floats) -> list[shapely.Geometry]:
    """An upright box, or a straight wall, needs no look at its faces."""
    sizes_m = np.array([shape.box_size_m for shape in shapes])
    is_full = np.array([shape.volume_m3 for shape in shapes]) >= 0.9999 * sizes_m.prod(axis=1)
    is_wall = (np.abs(axes[:, 2, 2]) < 1e-4) & (sizes_m[:, 2] <= _THICKEST_WALL_M)
    is_plain = (np.abs(axes[:, :, 2]).max(axis=1) > 1 - 1e-8) & (is_full | is_wall)
    lying = np.argsort(np.abs(axes[:, :, 2]), axis=1)[:, :2, None]
    halves = np.take_along_axis(axes * sizes_m[:, :, None] / 2, lying, axis=1)[:, :, :2]
    centres = np.array([shape.box_centre[:2] for shape in shapes])
    corners = centres[:, None] + np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) @ halves
    boxes = shapely.polygons(corners[is_plain & (sizes_m[:, 2] > 1e-4)])
    others = [footprint(shapes[k]) for k in np.flatnonzero(~is_plain | (sizes_m[:, 2] <= 1e-4))]
    return [*boxes, *(plan for plan in others if plan.area)]


class _Bands(NamedTuple):
    """An entry for each band of height that each box reaches."""

    owners: Indices
    is_lowest: NDArray[np.bool_]
    diagonals: NDArray[np.object_]  # they have the boxes' bounds, and are quicker to make


def meeting_pairs(
    lows: Floats, highs: Floats, other_lows: Floats, other_highs: Floats
) -> tuple[Indices, Indices]:
    """The indices of every box and other box that meet, in order of the first.

    Storeys lie over each other in plan, so bands of height are laid side by side. A plain plan
    search would take time with the square of the number of storeys.
    """
    if not len(lows) or not len(other_lows):
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    origin = np.minimum(lows.min(axis=0), other_lows.min(axis=0))
    extent = np.maximum(highs.max(axis=0), other_highs.max(axis=0)) - origin
    band_m = max(_BAND_M, extent[2] / _MAX_BANDS)
    # The search is quickest where the bands fill a square.
    pitch_m = extent[:2] + 1
    in_a_column = ceil(sqrt((extent[2] // band_m + 1) * pitch_m[0] / pitch_m[1]))

    def laid_out(low: Floats, high: Floats) -> _Bands:
        low, high = low - origin, high - origin
        first = (low[:, 2] // band_m).astype(np.int64)
        counts = (high[:, 2] // band_m).astype(np.int64) - first + 1
        owner = np.repeat(np.arange(len(low)), counts)
        above = np.arange(len(owner)) - np.repeat(np.cumsum(counts) - counts, counts)
        ends = np.stack([low[:, :2], high[:, :2]], axis=1)[owner]
        ends += (np.column_stack(np.divmod(first[owner] + above, in_a_column)) * pitch_m)[:, None]
        return _Bands(owner, above == 0, shapely.linestrings(ends))

    own = laid_out(lows, highs)
    others = (
        own if other_lows is lows and other_highs is highs else laid_out(other_lows, other_highs)
    )
    found, other_found = shapely.STRtree(others.diagonals).query(own.diagonals)
    # A pair is found in every band that it shares. One of the two starts in the lowest of those.
    is_first = own.is_lowest[found] | others.is_lowest[other_found]
    one, other = own.owners[found[is_first]], others.owners[other_found[is_first]]
    meet = (lows[one, 2] <= other_highs[other, 2]) & (highs[one, 2] >= other_lows[other, 2])
    return np.divmod(np.sort(one[meet] * len(other_lows) + other[meet]), len(other_lows))


def bounds(shapes: list[Shape]) -> tuple[Floats, Floats]:
    return rows([shape.low for shape in shapes]), rows([shape.high for shape in shapes])


def rows(vectors: list[Vector]) -> Floats:
    """Several times as quick as `np.array`, which first looks at the length of each."""
    return np.fromiter(chain.from_iterable(vectors), float, 3 * len(vectors)).reshape(-1, 3)


def box_axes(shapes: list[Shape]) -> Floats:
    return np.array([shape.box_axes for shape in shapes]).reshape(-1, 3, 3)
