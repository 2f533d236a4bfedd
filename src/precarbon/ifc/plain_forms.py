"""Restates the forms that a kernel misreads as polygons, extrusions and booleans."""

from collections.abc import Callable, Iterable, Sequence

import ifcopenshell
import numpy as np
from ifcopenshell import entity_instance
from ifcopenshell.util.placement import get_axis2placement

from precarbon.ifc import step
from precarbon.ifc.index import MALFORMED
from precarbon.ifc.outlines import as_circle, curve_points, is_smooth, profile_rings, unit_circle
from precarbon.ifc.units import Units
from precarbon.model.shape import Floats

_DIGITS = 15  # survey coordinates in millimetres need more than ten
_MANY_POINTS = 34
_WIDE_M = 6.0  # ifclite moves an outline by 10 mm at most, which one this wide can bear


def of_class(model: ifcopenshell.file, ifc_class: str) -> Sequence[entity_instance]:
    """Empty where the schema lacks the class."""
    try:
        return list(model.by_type(ifc_class))
    except RuntimeError:
        return ()


def references(entities: Iterable[entity_instance]) -> str:
    return ",".join(f"#{entity.id()}" for entity in entities)


class PlainForms:
    """Edits to a file's text. Each form keeps its STEP id, so all that uses it stays as it is."""

    def __init__(self, model: ifcopenshell.file, units: Units) -> None:
        self._model, self._units = model, units
        self._last_id = model.get_max_id()
        self._added: list[str] = []
        self.edits: dict[int, step.Edit] = {}
        self.unread: list[entity_instance] = []  # forms that could not be restated
        self.smooth: list[entity_instance] = []  # profiles that ifclite would still thin out

    def restate_all(self) -> None:
        forms: dict[str, Callable[[entity_instance], str | None]] = {
            "IfcCenterLineProfileDef": self._profile,
            "IfcZShapeProfileDef": self._profile,
            "IfcCShapeProfileDef": self._profile,
            "IfcEllipseProfileDef": self._profile,
            "IfcTrapeziumProfileDef": self._profile,
            "IfcArbitraryClosedProfileDef": self._round_profile,
            "IfcIndexedPolyCurve": self._arcs,
            "IfcRightCircularCylinder": self._cylinder,
            "IfcRightCircularCone": self._cone,
            "IfcRectangularPyramid": self._pyramid,
            "IfcFacetedBrepWithVoids": self._voided,
            "IfcAdvancedBrepWithVoids": self._voided,
            "IfcSweptDiskSolid": _whole_disk,
        }
        records = {}
        for ifc_class, restate in forms.items():
            for entity in of_class(self._model, ifc_class):
                try:
                    if record := restate(entity):
                        self.put(entity, record)
                        records[entity.id()] = record
                except MALFORMED:
                    self._added.clear()
                    self.unread.append(entity)
        for tree in self._model.by_type("IfcCsgSolid"):  # its root may only be a primitive
            if isinstance(root := tree[0], entity_instance) and root.id() in records:
                self.put(tree, records[root.id()])

    def add(self, record: str) -> str:
        """Gives a reference to it. It is written with the next record that is put."""
        self._last_id += 1
        self._added.append(f"#{self._last_id}={record};")
        return f"#{self._last_id}"

    def put(self, entity: entity_instance, record: str) -> None:
        records = [*self._added, f"#{entity.id()}={record};"]
        self.edits[entity.id()] = step.replace_with("\n".join(records))
        self._added.clear()

    def _points(self, points: Floats) -> list[str]:
        return [self.add(f"IFCCARTESIANPOINT({row})") for row in _rows(points)]

    def _polyline(self, ring: Floats) -> str:
        points = self._points(ring[:-1])
        return self.add(f"IFCPOLYLINE(({','.join([*points, points[0]])}))")

    def _profile(self, profile: entity_instance) -> str:
        rings = profile_rings(profile, self._units)
        if profile.is_a("IfcCenterLineProfileDef") and any(map(is_smooth, rings)):
            self.smooth.append(profile)
        return _outlined([self._polyline(ring) for ring in rings])

    def _round_profile(self, profile: entity_instance) -> str | None:
        curves = [profile[2], *(profile[3] or () if len(profile) > 3 else ())]
        rings = [self._smooth_ring(curve) for curve in curves]
        circles = [None if ring is None else as_circle(ring) for ring in rings]
        if rings[0] is not None and np.ptp(rings[0], axis=0).max() * self._units.length_m > _WIDE_M:
            return None
        if rings[0] is not None and circles[0] is None:
            self.smooth.append(profile)
        if all(circle is None for circle in circles):
            return None
        return _outlined(
            [
                f"#{curve.id()}" if circle is None else self._polyline(circle)
                for curve, circle in zip(curves, circles, strict=True)
            ]
        )

    def _smooth_ring(self, curve: entity_instance) -> Floats | None:
        try:
            if _has_straight_side(curve):
                return None
            ring = curve_points(curve, self._units)
        except MALFORMED:
            return None  # a spline, say, which is left to the kernels
        return ring if is_smooth(ring) else None

    def _arcs(self, curve: entity_instance) -> str | None:
        """ifclite gives an arc too few sides: a half-round wall comes out 1 to 2 % short."""
        if not curve[0].is_a("IfcCartesianPointList2D"):
            return None
        if not any(segment.is_a("IfcArcIndex") for segment in curve[1] or ()):
            return None
        points = curve_points(curve, self._units)
        if not np.array_equal(points[0], points[-1]):  # a path, or the edge of a surface
            return None
        tags = ",$" if len(curve[0]) > 1 else ""
        table = self.add(f"IFCCARTESIANPOINTLIST2D(({','.join(_rows(points[:-1]))}){tags})")
        order = ",".join(map(str, [*range(1, len(points)), 1]))
        return f"IFCINDEXEDPOLYCURVE({table},(IFCLINEINDEX(({order}))),.F.)"

    def _cylinder(self, solid: entity_instance) -> str:
        centre = self.add(f"IFCAXIS2PLACEMENT2D({self._points(np.zeros((1, 2)))[0]},$)")
        circle = self.add(f"IFCCIRCLEPROFILEDEF(.AREA.,$,{centre},{step.real(solid.Radius)})")
        up, height = self.add("IFCDIRECTION((0.,0.,1.))"), step.real(solid.Height)
        return f"IFCEXTRUDEDAREASOLID({circle},#{solid.Position.id()},{up},{height})"

    def _cone(self, solid: entity_instance) -> str:
        return self._pointed(solid, unit_circle() * solid.BottomRadius)

    def _pyramid(self, solid: entity_instance) -> str:
        square = np.array([(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)])
        return self._pointed(solid, square * (solid.XLength, solid.YLength))

    def _pointed(self, solid: entity_instance, base: Floats) -> str:
        local = np.vstack([np.pad(base, ((0, 0), (0, 1))), [*base.mean(axis=0), solid.Height]])
        placement = np.array(get_axis2placement(solid.Position), float)
        *ring, apex = self._points(local @ placement[:3, :3].T + placement[:3, 3])
        faces = []
        for loop in [ring[::-1], *([ring[k - 1], ring[k], apex] for k in range(len(ring)))]:
            bound = self.add(f"IFCPOLYLOOP(({','.join(loop)}))")
            faces.append(self.add(f"IFCFACE(({self.add(f'IFCFACEOUTERBOUND({bound},.T.)')}))"))
        shell = self.add(f"IFCCLOSEDSHELL(({','.join(faces)}))")
        return f"IFCFACETEDBREP({shell})"

    def _voided(self, solid: entity_instance) -> str:
        brep = solid.is_a().removesuffix("WithVoids").upper()
        record = f"{brep}(#{solid.Outer.id()})"
        for void in solid.Voids or ():
            operands = self.add(record), self.add(f"{brep}(#{void.id()})")
            record = f"IFCBOOLEANRESULT(.DIFFERENCE.,{','.join(operands)})"
        return record


def _outlined(curves: list[str]) -> str:
    if len(curves) == 1:
        return f"IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{curves[0]})"
    return f"IFCARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,{curves[0]},({','.join(curves[1:])}))"


def _has_straight_side(curve: entity_instance) -> bool:
    """A quick look, which spares reading the points of nearly every outline."""
    match curve.is_a():
        case "IfcPolyline":
            return len(curve[0]) < _MANY_POINTS
        case "IfcCompositeCurve":
            return any(segment[2].is_a("IfcPolyline") for segment in curve[0])
        case "IfcIndexedPolyCurve":
            is_arcs = curve[1] and all(segment.is_a("IfcArcIndex") for segment in curve[1])
            return not is_arcs and len(curve[0][0]) < _MANY_POINTS
    return False


def _whole_disk(disk: entity_instance) -> str | None:
    """By the standard, 0 to 1 is a bent bar's first leg alone. Exporters mean all of it."""
    if not (
        disk.is_a() == "IfcSweptDiskSolid"
        and (disk.StartParam, disk.EndParam) == (0.0, 1.0)
        and disk.Directrix.is_a() in ("IfcPolyline", "IfcCompositeCurve", "IfcIndexedPolyCurve")
    ):
        return None
    inner = "$" if disk.InnerRadius is None else step.real(disk.InnerRadius)
    return f"IFCSWEPTDISKSOLID(#{disk.Directrix.id()},{step.real(disk.Radius)},{inner},$,$)"


def _rows(points: Floats) -> list[str]:
    if not np.isfinite(points).all():
        raise ValueError("a point that is nowhere")
    return [f"({','.join(step.real(x, _DIGITS) for x in row)})" for row in points.tolist()]
