"""Adds solids, types and properties to a parsed model, in its own schema and units."""

import hashlib
from collections.abc import Mapping, Sequence
from typing import Any

import ifcopenshell
import ifcopenshell.guid
import numpy as np
import shapely
from ifcopenshell import entity_instance

from precarbon.model.building import Kind, PropertyValue
from precarbon.model.shape import Floats, Mesh
from precarbon.model.solids import Prism

CLASSES = {
    Kind.COLUMN: "IfcColumn",
    Kind.BEAM: "IfcBeam",
    Kind.SLAB: "IfcSlab",
    Kind.WALL: "IfcWall",
}
PREDEFINED = {
    Kind.COLUMN: "COLUMN",
    Kind.BEAM: "BEAM",
    Kind.SLAB: "FLOOR",
    Kind.WALL: "PARTITIONING",
}
_VALUE_TYPES = {bool: "IfcBoolean", int: "IfcInteger", float: "IfcReal", str: "IfcText"}


class Draftsman:
    """`salt` makes the new GlobalIds, so the same job gives the same file."""

    def __init__(self, model: ifcopenshell.file, length_m: float, salt: str) -> None:
        self.model, self._length_m, self._salt = model, length_m, salt
        self.create = model.create_entity
        self._history = next(iter(model.by_type("IfcOwnerHistory")), None)
        self._shared: dict[tuple[object, ...], entity_instance] = {}
        self._count = 0

    def rooted(self, ifc_class: str, **attributes: Any) -> entity_instance:
        self._count += 1
        digest = hashlib.sha256(f"{self._salt} {self._count}".encode()).hexdigest()[:32]
        attributes |= {
            "GlobalId": ifcopenshell.guid.compress(digest),
            "OwnerHistory": self._history,
        }
        return self.create(ifc_class, **{k: v for k, v in attributes.items() if v is not None})

    def length(self, metres: float) -> float:
        return round(float(metres) / self._length_m, 8) + 0.0

    def point(self, metres: Sequence[float] | Floats) -> entity_instance:
        return self._once("IfcCartesianPoint", tuple(map(self.length, metres)))

    def direction(self, ratios: Sequence[float] | Floats) -> entity_instance:
        return self._once("IfcDirection", tuple(round(float(r), 12) + 0.0 for r in ratios))

    def axes(self, origin_m: Sequence[float] | Floats, *z_and_x: Floats) -> entity_instance:
        return self.create(
            "IfcAxis2Placement3D", self.point(origin_m), *map(self.direction, z_and_x)
        )

    def rectangle(self, x_m: float, y_m: float) -> entity_instance:
        centre = self._once("IfcAxis2Placement2D", self.point((0, 0)))
        name = f"{1000 * x_m:.0f}x{1000 * y_m:.0f}"
        return self._once(
            "IfcRectangleProfileDef", "AREA", name, centre, self.length(x_m), self.length(y_m)
        )

    def solids(self, kind: Kind, prism: Prism, placement_m: Floats) -> list[entity_instance]:
        """`placement_m` is the 4 × 4 matrix of the element's placement."""
        turn, origin = placement_m[:3, :3], placement_m[:3, 3]
        up, height_m = np.array([0.0, 0.0, 1.0]), prism.top_m - prism.bottom_m

        def extruded(
            profile: entity_instance, at: Floats, z: Floats, x: Floats, depth_m: float
        ) -> entity_instance:
            axes = self.axes((at - origin) @ turn, z @ turn, x @ turn)
            return self.create(
                "IfcExtrudedAreaSolid", profile, axes, self.direction(up), self.length(depth_m)
            )

        if kind is Kind.SLAB:
            first = shapely.get_coordinates(prism.plan)[0]
            at, x = np.append(first, prism.bottom_m), np.array([1.0, 0.0, 0.0])
            parts = shapely.get_parts(shapely.orient_polygons(prism.plan))
            return [extruded(self._outline(part, first), at, up, x, height_m) for part in parts]
        corners = np.column_stack([prism.corners(), np.full(4, prism.bottom_m)])
        along, across = corners[1] - corners[0], corners[3] - corners[0]
        length_m, width_m = float(np.linalg.norm(along)), float(np.linalg.norm(across))
        if kind is Kind.BEAM:
            at = corners[0] + across / 2 + up * height_m / 2
            return [
                extruded(
                    self.rectangle(width_m, height_m),
                    at,
                    along / length_m,
                    across / width_m,
                    length_m,
                )
            ]
        return [
            extruded(
                self.rectangle(length_m, width_m),
                corners.mean(axis=0),
                up,
                along / length_m,
                height_m,
            )
        ]

    def brep(self, mesh: Mesh, placement_m: Floats) -> entity_instance:
        points = [
            self.point(at) for at in (mesh.vertices - placement_m[:3, 3]) @ placement_m[:3, :3]
        ]
        triangles = ([points[k] for k in face] for face in mesh.faces)
        loops = (self.create("IfcPolyLoop", each) for each in triangles if len(set(each)) == 3)
        faces = [
            self.create("IfcFace", [self.create("IfcFaceOuterBound", loop, True)]) for loop in loops
        ]
        return self.create("IfcFacetedBrep", self.create("IfcClosedShell", faces))

    def property_set(self, name: str, values: Mapping[str, PropertyValue]) -> entity_instance:
        properties = [
            self.create(
                "IfcPropertySingleValue", key, None, self.create(_VALUE_TYPES[type(value)], value)
            )
            for key, value in values.items()
        ]
        return self.rooted("IfcPropertySet", Name=name, HasProperties=properties)

    def define(self, definition: entity_instance, *elements: entity_instance) -> None:
        self.rooted(
            "IfcRelDefinesByProperties",
            RelatedObjects=elements,
            RelatingPropertyDefinition=definition,
        )

    def associate(self, material: entity_instance, *holders: entity_instance) -> None:
        self.rooted("IfcRelAssociatesMaterial", RelatedObjects=holders, RelatingMaterial=material)

    def _outline(self, polygon: shapely.Geometry, origin: Floats) -> entity_instance:
        outer, *holes = (
            self.create(
                "IfcPolyline", [self.point(at) for at in shapely.get_coordinates(ring) - origin]
            )
            for ring in shapely.get_rings(polygon)
        )
        if holes:
            return self.create("IfcArbitraryProfileDefWithVoids", "AREA", None, outer, holes)
        return self.create("IfcArbitraryClosedProfileDef", "AREA", None, outer)

    def _once(self, ifc_class: str, *attributes: Any) -> entity_instance:
        key = (ifc_class, *(a.id() if isinstance(a, entity_instance) else a for a in attributes))
        if key not in self._shared:
            self._shared[key] = self.create(ifc_class, *attributes)
        return self._shared[key]
