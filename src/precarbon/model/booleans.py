"""Meshes as manifold3d's solids, which can be joined and cut exactly."""

from collections import defaultdict
from contextlib import suppress
from itertools import pairwise

import numpy as np
from manifold3d import Manifold, ManifoldError, Mesh64

from precarbon.model.shape import Floats, Indices, Mesh

_WELD_M = 1e-5


def solid_of(mesh: Mesh, origin: Floats) -> Manifold | None:
    """Measured from `origin`, for precision's sake. None if its faces enclose nothing.

    Holes in it are closed, so compare its volume with the mesh's where that may be open.
    """
    points, faces = mesh.vertices - origin, mesh.faces.astype(np.int64)
    if (solid := _solid(points, faces)) is None:
        cells = np.ascontiguousarray(np.rint(points / _WELD_M).astype(np.int64)).view("V24").ravel()
        _, first, same = np.unique(cells, return_index=True, return_inverse=True)
        points, faces = points[first], _proper(same[faces])
        solid = _solid(points, faces) or _solid(points, _sealed(faces, len(points)))
    return solid


def _solid(points: Floats, faces: Indices) -> Manifold | None:
    with suppress(ManifoldError):
        for turned in (faces, faces[:, ::-1]):
            corners = np.ascontiguousarray(turned, np.uint64)
            solid = Manifold(Mesh64(np.ascontiguousarray(points), corners))
            if solid.volume() > 0:
                return solid
    return None


def _proper(faces: Indices) -> Indices:
    return np.asarray(faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)])


def _sealed(faces: Indices, count: int) -> Indices:
    """Where a corner of one face lies on the edge of another, a slit of no area is left between
    them. Cut solids are full of those. Each gets a fan of faces."""
    starts, ends = faces.ravel(), np.roll(faces, -1, axis=1).ravel()
    edges, same = np.unique(
        np.minimum(starts, ends) * count + np.maximum(starts, ends), return_inverse=True
    )
    surplus = np.bincount(same, np.sign(ends - starts)).astype(np.int64)
    onward: dict[int, list[int]] = defaultdict(list)
    for edge, times in zip(
        edges[surplus != 0].tolist(), surplus[surplus != 0].tolist(), strict=True
    ):
        start, end = divmod(edge, count)[:: 1 if times > 0 else -1]
        onward[start] += [end] * abs(times)
    fans = []
    for first in list(onward):
        path = [first]
        while onward[path[-1]]:
            if (corner := onward[path[-1]].pop()) in path:
                loop, path = path[path.index(corner) :], path[: path.index(corner)]
                fans += [(loop[0], b, a) for a, b in pairwise(loop[1:])]
            path.append(corner)
    return np.concatenate([faces, np.array(fans, np.int64).reshape(-1, 3)])
