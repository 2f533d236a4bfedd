"""Carries loads from points of a floor to the nearest beam or column.

A beam's part becomes the even load with the same midspan moment, and forces at its two nodes
that keep the total and the reactions true.
"""

from itertools import pairwise

import numpy as np
import shapely

from precarbon.model.shape import Floats, Indices
from precarbon.structure.from_model.topology import Skeleton

_POINT_M2, _MOST_POINTS, _GOLDEN = 0.03, 2500, (5**0.5 - 1) / 2


def spread(plan: shapely.Geometry) -> Floats:
    """Points that stand for equal parts of an area."""
    low, high = np.reshape(plan.bounds, (2, 2))
    steps = np.arange(count := int(np.clip((high - low).prod() / _POINT_M2, 8, _MOST_POINTS))) + 0.5
    # A golden lattice has no rows that could fall on a yield line.
    x, y = (low + (high - low) * np.column_stack([steps / count, steps * _GOLDEN % 1])).T
    inside = shapely.contains_xy(plan, x, y)
    return (
        np.column_stack([x[inside], y[inside]])
        if inside.any()
        else shapely.get_coordinates(plan.point_on_surface())
    )


class LoadPaths:
    def __init__(self, skeleton: Skeleton) -> None:
        index = {node: k for k, node in enumerate(skeleton.nodes)}
        pairs = [(index[a], index[b]) for span in skeleton.spans for a, b in pairwise(span.nodes)]
        self.segments, self.nodes = len(pairs), len(index)
        heads = {index[post.top] for post in skeleton.posts} - {k for pair in pairs for k in pair}
        self._ends = np.array(pairs + [(k, k) for k in sorted(heads)])
        self._lines = np.array([node.at for node in skeleton.nodes])[self._ends]
        self._levels = np.array([node.level for node in skeleton.nodes])[self._ends[:, 0]]
        self._lengths = np.linalg.norm(self._lines[:, 1] - self._lines[:, 0], axis=1).clip(1e-9)
        self._trees: dict[object, tuple[Indices, shapely.STRtree]] = {}

    def empty(self) -> Floats:
        """For each segment and loose column: the load, its midspan moment, and its end's share."""
        return np.zeros((3, len(self._ends)))

    def add(
        self,
        sums: Floats,
        level: int,
        points: Floats,
        total_kn: float,
        direction: Floats | None = None,
    ) -> None:
        """With a `direction`, only beams across it take the load."""
        numbers, tree = self._tree(level, direction)
        nearest = numbers[tree.nearest(shapely.points(points))]
        start, run = self._lines[nearest, 0], self._lines[nearest, 1] - self._lines[nearest, 0]
        share = (((points - start) * run).sum(axis=1) / self._lengths[nearest] ** 2).clip(0, 1)
        for row, weights in zip(sums, (1.0, 4 * np.minimum(share, 1 - share), share), strict=True):
            np.add.at(row, nearest, weights * total_kn / len(points))

    def loads(self, sums: Floats) -> tuple[Floats, Floats]:
        """kN/m on each segment, and kN on each node."""
        total, bending, at_end = sums
        even = np.maximum(total, bending) * (np.arange(len(total)) < self.segments)
        on_nodes = np.column_stack([total - at_end, at_end]) - even[:, None] / 2
        return (even / self._lengths)[: self.segments], np.bincount(
            self._ends.ravel(), on_nodes.ravel(), self.nodes
        ).astype(float)

    def distance_m(self, level: int, at: Floats) -> float:
        return float(
            self._tree(level, None)[1].query_nearest(shapely.Point(at), return_distance=True)[1][0]
        )

    def _tree(self, level: int, direction: Floats | None) -> tuple[Indices, shapely.STRtree]:
        key = (level, None if direction is None else tuple(direction.round(2)))
        if key not in self._trees:
            chosen = self._levels == level
            if direction is not None:
                chosen &= (
                    np.abs((self._lines[:, 1] - self._lines[:, 0]) @ direction)
                    < 0.7 * self._lengths
                )
            numbers = np.flatnonzero(chosen if chosen.any() else self._levels == level)
            self._trees[key] = (numbers, shapely.STRtree(shapely.linestrings(self._lines[numbers])))
        return self._trees[key]
