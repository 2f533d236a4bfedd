"""Meshes as manifold3d's solids, which can be joined and cut exactly."""

from contextlib import suppress

import numpy as np
from manifold3d import Manifold, ManifoldError, Mesh64

from precarbon.model.shape import Floats, Mesh

_WELD_M = 1e-6


def solid_of(mesh: Mesh, origin: Floats) -> Manifold | None:
    """Measured from `origin`, for precision's sake. None if its faces do not meet edge to edge."""
    points = mesh.vertices - origin
    cells = np.ascontiguousarray(np.rint(points / _WELD_M).astype(np.int64)).view("V24").ravel()
    _, first, same = np.unique(cells, return_index=True, return_inverse=True)
    for vertices, faces in ((points, mesh.faces), (points[first], same[mesh.faces])):
        with suppress(ManifoldError):
            solid = Manifold(Mesh64(np.ascontiguousarray(vertices), faces.astype(np.uint64)))
            if not solid.is_empty():
                return solid
    return None
