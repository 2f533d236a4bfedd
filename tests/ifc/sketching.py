"""A short way to write any IFC solid, in metres, into a ModelBuilder of any schema and unit."""

import numpy as np

from ifc_samples.builder import ModelBuilder

BOX_FACES = ((0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7))


def corners(size, at=(0, 0, 0)):
    plan = ((0, 0), (1, 0), (1, 1), (0, 1))
    steps = [(x, y, z) for z in (0, 1) for x, y in plan]
    return [tuple(a + s * k for a, s, k in zip(at, size, step, strict=True)) for step in steps]


class Sketch(ModelBuilder):
    def lengths(self, *values_m):
        return [None if value is None else float(self.length(value)) for value in values_m]

    def point(self, *at):
        return self.create("IfcCartesianPoint", self.lengths(*at))

    def way(self, *ratios):
        return self.create("IfcDirection", [float(ratio) for ratio in ratios])

    def place(self, *at, z=None, x=None):
        axes = (z and self.way(*z), x and self.way(*x))
        return self.create("IfcAxis2Placement3D", self.point(*(at or (0, 0, 0))), *axes)

    def profile(self, name, *sizes, at=(0, 0), x=None):
        position = self.create("IfcAxis2Placement2D", self.point(*at), x and self.way(*x))
        return self.create(f"Ifc{name}ProfileDef", "AREA", None, position, *self.lengths(*sizes))

    def made_profile(self, name, *fields):
        return self.create(f"Ifc{name}ProfileDef", "AREA", None, *fields)

    def line(self, *points):
        made = {point: self.point(*point) for point in points}
        return self.create("IfcPolyline", [made[point] for point in points])

    def curve(self, points, *segments):
        """Segments of three points are arcs. Points are counted from 1."""
        table = self.create("IfcCartesianPointList2D", [self.lengths(*p) for p in points])
        kinds = {2: "IfcLineIndex", 3: "IfcArcIndex"}
        made = [self.create(kinds[len(each)], each) for each in segments]
        return self.create("IfcIndexedPolyCurve", table, made, False)

    def arc(self, radius, start, end, forward=True):
        """About the origin, between two points."""
        centre = self.create("IfcAxis2Placement2D", self.point(0, 0))
        circle = self.create("IfcCircle", centre, *self.lengths(radius))
        ends = [self.point(*start)], [self.point(*end)]
        return self.create("IfcTrimmedCurve", circle, *ends, forward, "CARTESIAN")

    def chain(self, *curves):
        segments = [self.create("IfcCompositeCurveSegment", "CONTINUOUS", True, c) for c in curves]
        return self.create("IfcCompositeCurve", segments, False)

    def extrusion(self, profile, depth, at=(0, 0, 0), end=None):
        fields = (profile, self.place(*at), self.way(0, 0, 1), *self.lengths(depth))
        if end:
            return self.create("IfcExtrudedAreaSolidTapered", *fields, end)
        return self.create("IfcExtrudedAreaSolid", *fields)

    def revolution(self, profile, angle):
        """About the profile's y axis."""
        axis = self.create("IfcAxis1Placement", self.point(0, 0, 0), self.way(0, 1, 0))
        return self.create("IfcRevolvedAreaSolid", profile, self.place(), axis, angle)

    def box(self, size, at=(0, 0, 0)):
        plan = self.profile("Rectangle", *size[:2], at=(size[0] / 2, size[1] / 2))
        return self.extrusion(plan, size[2], at)

    def primitive(self, name, *sizes, at=(0, 0, 0)):
        return self.create(f"Ifc{name}", self.place(*at), *self.lengths(*sizes))

    def boolean(self, operator, first, second):
        return self.create("IfcBooleanResult", operator, first, second)

    def csg(self, root):
        return self.create("IfcCsgSolid", root)

    def shell(self, size, at=(0, 0, 0), inward=False, advanced=False):
        places = corners(size, at)
        points = [self.point(*place) for place in places]
        rings = [ring[::-1] if inward else ring for ring in BOX_FACES]
        if advanced:
            return self.create("IfcClosedShell", self._advanced_faces(places, points, rings))
        loops = [self.create("IfcPolyLoop", [points[k] for k in ring]) for ring in rings]
        bounds = [self.create("IfcFaceOuterBound", loop, True) for loop in loops]
        return self.create("IfcClosedShell", [self.create("IfcFace", [each]) for each in bounds])

    def _advanced_faces(self, places, points, rings):
        vertices = [self.create("IfcVertexPoint", point) for point in points]
        edges, faces = {}, []
        for ring in rings:
            uses = []
            for a, b in zip(ring, ring[1:] + ring[:1], strict=True):
                if (b, a) not in edges:
                    line = self.create("IfcPolyline", [points[a], points[b]])
                    edges[a, b] = self.create("IfcEdgeCurve", vertices[a], vertices[b], line, True)
                edge, forward = edges.get((a, b)) or edges[b, a], (a, b) in edges
                uses.append(self.create("IfcOrientedEdge", EdgeElement=edge, Orientation=forward))
            a, b, c = (np.array(places[k]) for k in ring[:3])
            position = self.place(*a, z=tuple(np.cross(b - a, c - b)), x=tuple(b - a))
            bound = self.create("IfcFaceOuterBound", self.create("IfcEdgeLoop", uses), True)
            plane = self.create("IfcPlane", position)
            faces.append(self.create("IfcAdvancedFace", [bound], plane, True))
        return faces

    def triangles(self, *boxes, copies=(1,)):
        """One face set. Each of `copies` writes all faces once more: 1 as they are, -1 reversed."""
        points = [self.lengths(*corner) for box in boxes for corner in corners(*box)]
        faces = [
            [8 * n + 1 + k for k in (ring[0], ring[i], ring[i + 1])][::way]
            for way in copies
            for n in range(len(boxes))
            for ring in BOX_FACES
            for i in (1, 2)
        ]
        table = self.create("IfcCartesianPointList3D", points)
        return self.create("IfcTriangulatedFaceSet", Coordinates=table, CoordIndex=faces)

    def shape(self, *items, name="Body", kind="SolidModel"):
        context = self._document.file.by_type("IfcGeometricRepresentationContext")[-1]
        return self.create("IfcShapeRepresentation", context, name, kind, items)

    def mapped(self, item, x=(1, 0, 0), y=(0, 1, 0), at=(0, 0, 0), scale=1.0):
        source = self.create("IfcRepresentationMap", self.place(), self.shape(item))
        fields = (self.way(*x), self.way(*y), self.point(*at), scale, self.way(0, 0, 1))
        target = self.create("IfcCartesianTransformationOperator3D", *fields)
        return self.create("IfcMappedItem", source, target)

    def add_body(self, ifc_class, *items, shapes=None, **options):
        body = self.create("IfcProductDefinitionShape", None, None, shapes or [self.shape(*items)])
        return self.add_element(ifc_class, Representation=body, **options)
