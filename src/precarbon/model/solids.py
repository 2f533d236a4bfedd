"""Upright prisms, and the parts of a new building that are made of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from precarbon.model.building import Kind, PropertyValue
from precarbon.model.shape import Floats, Mesh

_CLEARANCE_M = 1e-4  # so that faces which should coincide leave no film


@dataclass(frozen=True, slots=True)
class Prism:
    plan: shapely.Geometry  # a polygon, or several
    bottom_m: float
    top_m: float

    @property
    def volume_m3(self) -> float:
        return float(self.plan.area * (self.top_m - self.bottom_m))

    def shared_with(self, other: "Prism") -> "Prism | None":
        bottom_m, top_m = max(self.bottom_m, other.bottom_m), min(self.top_m, other.top_m)
        if top_m - bottom_m < 1e-3:
            return None
        plan = self.plan.intersection(other.plan)
        return Prism(plan, bottom_m, top_m) if plan.area > 1e-4 else None

    def corners(self) -> Floats:
        """Of a plan that `strip` made, so the first edge runs along it."""
        return np.asarray(shapely.get_coordinates(self.plan)[:4])

    def mesh(self) -> Mesh:
        plan = shapely.orient_polygons(self.plan)
        cover = shapely.get_parts(shapely.constrained_delaunay_triangles(plan))
        top = shapely.get_coordinates(shapely.orient_polygons(cover)).reshape(-1, 4, 2)[:, :3]
        rings = map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(plan)))
        edges = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
        flat = np.concatenate([top, top[:, ::-1], edges[:, [0, 1, 1]], edges[:, [0, 1, 0]]])
        ups = np.repeat(
            [[1, 1, 1], [0, 0, 0], [0, 0, 1], [0, 1, 1]],
            [*[len(top)] * 2, *[len(edges)] * 2],
            axis=0,
        )
        points = np.column_stack(
            [flat.reshape(-1, 2), np.where(ups, self.top_m, self.bottom_m).ravel()]
        )
        vertices, faces = np.unique(points, axis=0, return_inverse=True)
        return Mesh(vertices, faces.reshape(-1, 3).astype(np.uint32))


def cut_mesh(prism: Prism, cuts: Sequence[Prism]) -> Mesh:
    """What is left of a prism outside the others."""
    if not cuts:
        return prism.mesh()
    from manifold3d import CrossSection, Manifold

    # Survey coordinates would swamp the tolerances.
    origin = np.append(shapely.get_coordinates(prism.plan)[0], prism.bottom_m)

    def solid(each: Prism, margin_m: float) -> Manifold:
        plan = shapely.orient_polygons(each.plan.buffer(margin_m, join_style="mitre"))
        rings = map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(plan)))
        section = CrossSection([ring[:-1] - origin[:2] for ring in rings])
        extruded = section.extrude(each.top_m - each.bottom_m + 2 * margin_m)
        return extruded.translate((0.0, 0.0, each.bottom_m - margin_m - origin[2]))

    left = solid(prism, 0.0)
    for cut in cuts:
        left -= solid(cut, _CLEARANCE_M)
    mesh = left.to_mesh64()
    if not len(mesh.tri_verts):
        return prism.mesh()
    return Mesh(np.array(mesh.vert_properties[:, :3]) + origin, np.array(mesh.tri_verts, np.uint32))


def strip(start: Floats, end: Floats, width_m: float) -> shapely.Geometry:
    """The rectangle about a line."""
    along = (end - start) / np.linalg.norm(end - start)
    side = np.array([-along[1], along[0]]) * width_m / 2
    return shapely.Polygon([start - side, end - side, end + side, start + side])


@dataclass(frozen=True, slots=True)
class Part:
    kind: Kind
    mark: str  # of its member
    storey: int  # counted from 0
    prism: Prism
    material: str
    type_name: str
    is_precast: bool
    properties: Mapping[str, PropertyValue] = field(default_factory=dict)
