"""A cut takes time with the size of its solids, so an intricate one is cut only where it is met."""

from functools import cached_property
from typing import Self

import numpy as np
from manifold3d import Manifold

from precarbon.model.shape import Floats

_PLAIN = 1000  # triangles
_HALF = 0.6  # the halves overlap, so that a small neighbour nearly always lies in one
_MOST_DEPTH = 10


class Tile:
    def __init__(self, solid: Manifold, depth: int = 0) -> None:
        self.solid, self.box = solid, np.array(solid.bounding_box()).reshape(2, 3)
        self._is_plain = depth >= _MOST_DEPTH or solid.num_tri() <= _PLAIN
        self._depth, self._visits = depth, 0
        self._halves: dict[tuple[int, int], Tile] = {}

    @cached_property
    def volume_m3(self) -> float:
        return float(self.solid.volume())

    def shared_with(self, other: Self) -> Manifold:
        return self._round(other.box) ^ other._round(self.box)

    def _round(self, box: Floats) -> Manifold:
        """A part of the solid that holds all of it within this box."""
        self._visits += 1
        if self._is_plain or self._visits < 3:  # halving it costs as much as a cut
            return self.solid
        sizes = self.box[1] - self.box[0]
        for axis in np.argsort(-sizes)[:2].tolist():
            for way, end in ((-1, 0), (1, 1)):
                edge = self.box[end, axis] - way * _HALF * sizes[axis]
                if way * (box[1 - end, axis] - edge) > 0:
                    if (axis, way) not in self._halves:
                        half = self.solid.trim_by_plane(way * np.eye(3)[axis], way * edge)
                        self._halves[axis, way] = Tile(half, self._depth + 1)
                    return self._halves[axis, way]._round(box)
        return self.solid
