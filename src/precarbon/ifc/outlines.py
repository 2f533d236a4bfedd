"""Plane curves and profiles as points, in the file's length unit."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from ifcopenshell import entity_instance
from numpy.typing import ArrayLike

from precarbon.ifc.units import Units
from precarbon.model.shape import Floats

_SAG_M = 0.001
_ARC_STEP_RAD = 0.2
_MAX_ARC_STEPS = 512
_ROUND_STEPS = 32  # the most that ifclite leaves as they are

Corner = tuple[float, float, float]  # x, y and the radius that rounds it


def curve_points(curve: entity_instance, units: Units) -> Floats:
    """Raises ValueError for a curve that is not made of lines and circular arcs."""
    match curve.is_a():
        case "IfcPolyline":
            return np.array([point.Coordinates[:2] for point in curve.Points], float)
        case "IfcIndexedPolyCurve":
            return _indexed(curve, units)
        case "IfcCompositeCurve":
            return _chained(
                [
                    curve_points(each.ParentCurve, units)[:: 1 if each.SameSense else -1]
                    for each in curve.Segments
                ]
            )
        case "IfcCircle":
            return _placed(_arc(curve.Radius, 0.0, math.tau, units), curve.Position)
        case "IfcTrimmedCurve" if curve.BasisCurve.is_a() in ("IfcCircle", "IfcLine"):
            return _trimmed(curve, units)
    raise ValueError(f"{curve.is_a()} is not read")


def profile_rings(profile: entity_instance, units: Units) -> list[Floats]:
    """The outline and then any holes, each ending where it starts."""
    match profile.is_a():
        case "IfcCenterLineProfileDef":
            return _about_centre_line(curve_points(profile.Curve, units), profile.Thickness)
        case "IfcEllipseProfileDef":
            points = unit_circle() * (profile.SemiAxis1, profile.SemiAxis2)
        case "IfcTrapeziumProfileDef":
            left, right = profile.TopXOffset, profile.TopXOffset + profile.TopXDim
            points = np.array(
                [(0, 0), (profile.BottomXDim, 0), (right, profile.YDim), (left, profile.YDim)]
            )
            points = points - (points.min(axis=0) + points.max(axis=0)) / 2
        case "IfcZShapeProfileDef":
            points = _rounded(_z_corners(profile), units)
        case "IfcCShapeProfileDef":
            points = _rounded(_c_corners(profile), units)
        case other:
            raise ValueError(f"{other} is not read")
    return [_placed(_chained([points, points[:1]]), profile.Position)]


def unit_circle() -> Floats:
    """A polygon with the circle's area."""
    step = math.tau / _ROUND_STEPS
    angles = np.arange(_ROUND_STEPS) * step
    return _polar(np.full(_ROUND_STEPS, math.sqrt(step / math.sin(step))), angles)


def is_smooth(ring: Floats) -> bool:
    """Whether ifclite would thin it out to about 16 sides, which loses up to 2.5 % of its area."""
    sides = np.linalg.norm(np.diff(ring, axis=0), axis=1)
    return len(sides) >= 24 and bool(sides.max() <= 0.1 * np.linalg.norm(np.ptp(ring, axis=0)))


def as_circle(ring: Floats) -> Floats | None:
    """A regular polygon of the same area, if the ring is round."""
    area = shapely.Polygon(ring)
    centre, radius = np.array(area.centroid.coords[0]), math.sqrt(area.area / math.pi)
    if np.abs(np.linalg.norm(ring - centre, axis=1) - radius).max() > 0.01 * radius:
        return None
    return np.asarray(unit_circle()[[*range(_ROUND_STEPS), 0]] * radius + centre)


def _arc(radius: float, start: float, sweep: float, units: Units) -> Floats:
    """About the origin. Its inner points stand a little outside, so that it keeps its area."""
    widest = min(_ARC_STEP_RAD, math.sqrt(8 * _SAG_M / (radius * units.length_m)))
    steps = min(max(math.ceil(abs(sweep) / widest), 2), _MAX_ARC_STEPS)
    # The fan of triangles has the sector's area if (steps - 2)·k² + 2·k = wanted.
    wanted = sweep / math.sin(sweep / steps)
    radii = np.full(steps + 1, radius * wanted / (1 + math.sqrt(1 + (steps - 2) * wanted)))
    radii[[0, -1]] = radius
    angles = start + np.linspace(0, sweep, steps + 1)
    return _polar(radii, angles)


def _polar(radii: Floats, angles: ArrayLike) -> Floats:
    return np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])


def _arc_through(points: Floats, units: Units) -> Floats:
    (bx, by), (cx, cy) = (points[1:] - points[0]).tolist()
    turn, b2, c2 = bx * cy - by * cx, bx * bx + by * by, cx * cx + cy * cy
    if abs(turn) <= 1e-9 * c2:
        return points
    x, y = (cy * b2 - by * c2) / (2 * turn), (bx * c2 - cx * b2) / (2 * turn)
    start, end = math.atan2(-y, -x), math.atan2(cy - y, cx - x)
    arc = _arc(math.hypot(x, y), start, _sweep(start, end, turn > 0), units) + points[0] + (x, y)
    arc[[0, -1]] = points[[0, -1]]
    return np.asarray(arc)


def _sweep(start: float, end: float, is_anticlockwise: bool) -> float:
    sense = 1 if is_anticlockwise else -1
    return sense * ((sense * (end - start)) % math.tau or math.tau)


def _indexed(curve: entity_instance, units: Units) -> Floats:
    table = np.array(curve.Points.CoordList, float)[:, :2]
    runs = []
    for segment in curve.Segments or ():
        points = table[np.array(segment.wrappedValue) - 1]
        runs.append(_arc_through(points, units) if segment.is_a("IfcArcIndex") else points)
    return _chained(runs or [table])


def _trimmed(curve: entity_instance, units: Units) -> Floats:
    basis = curve.BasisCurve
    by_point = curve.MasterRepresentation != "PARAMETER"
    trims = [
        max(trim, key=lambda each: each.is_a("IfcCartesianPoint") == by_point)
        for trim in (curve.Trim1, curve.Trim2)
    ]
    if basis.is_a("IfcLine"):
        way = np.array(basis.Dir.Orientation.DirectionRatios[:2])
        way = way * basis.Dir.Magnitude / math.hypot(*way)
        start = np.array(basis.Pnt.Coordinates[:2])
        return np.array([t.Coordinates[:2] if t.id() else start + way * t[0] for t in trims])
    origin, axes = _frame(basis.Position)
    start_rad, end_rad = (
        math.atan2(*(axes @ (trim.Coordinates[:2] - origin))[::-1])
        if trim.id()
        else trim[0] * units.angle_rad
        for trim in trims
    )
    sweep = _sweep(start_rad, end_rad, curve.SenseAgreement)
    return _placed(_arc(basis.Radius, start_rad, sweep, units), basis.Position)


def _frame(position: entity_instance | None) -> tuple[Floats, Floats]:
    if position is None:
        return np.zeros(2), np.eye(2)
    x, y = position.RefDirection.DirectionRatios[:2] if position.RefDirection else (1.0, 0.0)
    axes = np.array([(x, y), (-y, x)]) * (1 / math.hypot(x, y))
    return np.array(position.Location.Coordinates[:2]), axes


def _placed(points: Floats, position: entity_instance | None) -> Floats:
    origin, axes = _frame(position)
    return np.asarray(points @ axes + origin)


def _chained(runs: Sequence[Floats]) -> Floats:
    """One after another, with the points at their joints once."""
    points = np.concatenate(runs)
    steps = np.abs(np.diff(points, axis=0)).max(axis=1)
    kept = points[np.concatenate([[True], steps > 1e-7 * steps.sum()])]
    kept[-1] = points[-1]
    return np.asarray(kept)


def _about_centre_line(points: Floats, thickness: float) -> list[Floats]:
    is_ring = math.dist(points[0], points[-1]) < thickness * 1e-3
    line = shapely.LinearRing(points[:-1]) if is_ring else shapely.LineString(points)
    area = shapely.buffer(line, thickness / 2, cap_style="flat", join_style="mitre")
    if area.is_empty or area.geom_type != "Polygon":
        raise ValueError("a centre line with no area about it")
    rings = shapely.get_rings(shapely.orient_polygons(area))
    return [shapely.get_coordinates(ring) for ring in rings]


def _z_corners(profile: entity_instance) -> list[Corner]:
    web, y = profile.WebThickness / 2, profile.Depth / 2
    x, inner = profile.FlangeWidth - web, y - profile.FlangeThickness
    root, edge = profile.FilletRadius or 0.0, profile.EdgeRadius or 0.0
    lower = [(-web, -y, 0.0), (x, -y, 0.0), (x, -inner, edge), (web, -inner, root)]
    return lower + [(-a, -b, radius) for a, b, radius in lower]


def _c_corners(profile: entity_instance) -> list[Corner]:
    x, y, wall = profile.Width / 2, profile.Depth / 2, profile.WallThickness
    inner, lip = profile.InternalFilletRadius or 0.0, profile.Girth - y
    outer = inner and inner + wall
    lower = [
        (-x, -y, outer), (x, -y, outer), (x, lip, 0.0), (x - wall, lip, 0.0),
        (x - wall, wall - y, inner), (wall - x, wall - y, inner),
    ]  # fmt: skip
    return lower + [(a, -b, radius) for a, b, radius in lower[::-1]]


def _rounded(corners: list[Corner], units: Units) -> Floats:
    """For right angles."""
    points = np.array(corners)[:, :2]
    runs = []
    for k, (*_, radius) in enumerate(corners):
        sides = points[[k - 1, (k + 1) % len(points)]] - points[k]
        lengths = np.linalg.norm(sides, axis=1)
        if radius > 0 and lengths.all():
            back, on = sides / lengths[:, None] * min(radius, *lengths)
            middle = (back + on) * (1 - math.sqrt(0.5))
            runs.append(_arc_through(points[k] + np.array([back, middle, on]), units))
        else:
            runs.append(points[[k]])
    return _chained(runs)
