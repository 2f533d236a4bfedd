"""The area of a facade that is one body, however it turns, folds or curves."""

import numpy as np
import shapely

from precarbon.model.shape import Floats, Shape

_DEPTH_M = 0.5  # all that lies this close to a pane's plane belongs to it: mullions, a second skin
_BROADSIDE = 0.8  # the cosine within which a face looks the way its plane does
_SAME_WAY = 0.5


def facade_area_m2(shape: Shape) -> float:
    points = shape.mesh.vertices - shape.box_centre
    if shape.box_size_m[2] <= _DEPTH_M:
        return float(shapely.multipoints(points @ shape.box_axes[:2].T).convex_hull.area)
    corners = points[shape.mesh.faces]
    areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
    sizes_m2 = np.linalg.norm(areas, axis=1)
    left, total_m2 = sizes_m2 > 1e-8, 0.0
    while left.any():
        seed = int(np.argmax(sizes_m2 * left))
        normal = areas[seed] / sizes_m2[seed]
        cosines = areas @ normal / np.maximum(sizes_m2, 1e-12)
        near = left & (np.abs((corners - corners[seed, 0]) @ normal).max(axis=1) <= _DEPTH_M)
        left &= ~near
        sides = [near & (way * cosines > _SAME_WAY) for way in (1, -1)]
        outlines = [silhouette(corners[side], normal) for side in sides]
        whole = shapely.union_all(outlines)
        if abs(normal[2]) > _BROADSIDE and whole.buffer(-_DEPTH_M / 2).is_empty:
            continue  # the top or the bottom edge
        # On a curve a pane's two sides may fall to different planes, so each counts for half.
        seen_m2 = sum(each.area for each in outlines) / 2 if shape.is_closed else whole.area
        broad = near & (np.abs(cosines) > _BROADSIDE)
        total_m2 += seen_m2 * sizes_m2[broad].sum() / np.abs(areas[broad] @ normal).sum()
    return float(total_m2)


def silhouette(triangles: Floats, normal: Floats) -> shapely.Geometry:
    """As seen along the unit normal."""
    across = np.linalg.svd(normal[None])[2][1:]
    polygons = shapely.polygons(triangles @ across.T)
    return shapely.union_all(polygons[shapely.area(polygons) > 1e-10], grid_size=1e-6)
