"""Bodies of every kind, each with its volume in m³ worked out by hand."""

from math import cos, pi, sin, tau
from random import Random


def ring(s, inner, outer):
    """Three quarters of a ring, from three-point arcs."""
    points = [(outer, 0), (-outer, 0), (0, -outer), (0, -inner), (-inner, 0), (inner, 0)]
    outline = s.curve(points, (1, 2, 3), (3, 4), (4, 5, 6), (6, 1))
    return s.made_profile("ArbitraryClosed", outline)


def shallow_arc(s):
    """Radii 41 and 40.918 m, between the rays to (40, ±9)."""
    rays = [(40, -9), (41, 0), (40, 9)]
    points = rays + [(x * 0.998, y * 0.998) for x, y in rays[::-1]]
    outline = s.curve(points, (1, 2, 3), (3, 4), (4, 5, 6), (6, 1))
    return s.made_profile("ArbitraryClosed", outline)


def trimmed_quarter(s, inner, outer):
    outline = s.chain(
        s.arc(outer, (outer, 0), (0, outer)),
        s.line((0, outer), (0, inner)),
        s.arc(inner, (0, inner), (inner, 0), forward=False),
        s.line((inner, 0), (outer, 0)),
    )
    return s.made_profile("ArbitraryClosed", outline)


def centre_line(s, curve, thickness):
    return s.made_profile("CenterLine", curve, *s.lengths(thickness))


def derived(s, parent, scale, scale_y=None, x=None, y=None):
    fields = (x and s.way(*x), y and s.way(*y), s.point(0, 0), scale)
    name = "IfcCartesianTransformationOperator2D"
    operator = (
        s.create(f"{name}nonUniform", *fields, scale_y) if scale_y else s.create(name, *fields)
    )
    return s.made_profile("Derived", parent, operator)


def square(s, side, at=(0, 0)):
    x, y = at
    return s.line((x, y), (x + side, y), (x + side, y + side), (x, y + side), (x, y))


def voided(s, name="IfcFacetedBrepWithVoids", **options):
    outer = s.shell((5, 2, 2), advanced=options.get("advanced", False))
    voids = [s.shell((1, 1, 1), (x, 0.5, 0.5), **options) for x in (0.5, 3)]
    return s.create(name, outer, voids)


def tapered_turn(s):
    axis = s.create("IfcAxis1Placement", s.point(0, 0, 0), s.way(0, 1, 0))
    start, end = (s.profile("Rectangle", 0.2, depth, at=(5, 0)) for depth in (0.3, 0.7))
    return s.create("IfcRevolvedAreaSolidTapered", start, s.place(), axis, pi / 2, end)


def polygon(s, sides, radius):
    points = [(radius * cos(k * tau / sides), radius * sin(k * tau / sides)) for k in range(sides)]
    return s.made_profile("ArbitraryClosed", s.line(*points, points[0]))


def disc(s, radius):
    """Of two trimmed arcs, as Revit writes a round column."""
    east, west = (radius, 0), (-radius, 0)
    return s.chain(s.arc(radius, east, west), s.arc(radius, west, east))


def void_in_one_shell(s):
    faces = s.shell((3, 3, 3)).CfsFaces + s.shell((2, 2, 2), (0.5, 0.5, 0.5), inward=True).CfsFaces
    return s.create("IfcFacetedBrep", s.create("IfcClosedShell", faces))


def round_a_corner(s):
    path, plane = s.line((0, 0, 0), (3, 0, 0), (3, 4, 0)), s.create("IfcPlane", s.place())
    section = s.profile("Rectangle", 0.2, 0.3)
    return s.create("IfcSurfaceCurveSweptAreaSolid", section, s.place(), path, None, None, plane)


def shuffled(face_set):
    face_set.CoordIndex = Random(1).sample(face_set.CoordIndex, len(face_set.CoordIndex))
    return face_set


def back_to_back(s):
    face_set = s.triangles(BOX)
    face_set.CoordIndex = [face[::way] for face in face_set.CoordIndex for way in (1, -1)]
    return face_set


MIRROR = {"x": (-1, 0, 0)}
BOX, CROSSING = ((4, 0.5, 1), (0, 0, 0)), ((0.5, 3, 1), (1, -1, 0))  # they share 0.25 m³

IN_EVERY_SCHEMA = {
    "block": (lambda s: s.csg(s.primitive("Block", 1, 2, 3)), 6),
    "pyramid": (lambda s: s.csg(s.primitive("RectangularPyramid", 1.5, 4, 2)), 4),
    "cylinder": (lambda s: s.csg(s.primitive("RightCircularCylinder", 3, 0.2)), pi * 0.04 * 3),
    "cone": (lambda s: s.csg(s.primitive("RightCircularCone", 3, 0.5)), pi * 0.25),
    "sphere": (lambda s: s.csg(s.primitive("Sphere", 0.6)), 4 / 3 * pi * 0.216),
    "bare cone": (lambda s: s.primitive("RightCircularCone", 1.5, 2), 2 * pi),
    "cone beside a box": (
        lambda s: [s.box((1, 1, 1), (3, 0, 0)), s.csg(s.primitive("RightCircularCone", 3, 1))],
        1 + pi,
    ),
    "nested CSG": (
        lambda s: s.csg(
            s.boolean(
                "DIFFERENCE",
                s.boolean(
                    "UNION",
                    s.primitive("Block", 2, 2, 1),
                    s.primitive("Block", 2, 2, 1, at=(1, 0, 0)),
                ),
                s.primitive("RightCircularCylinder", 3, 0.5, at=(1, 1, -1)),
            )
        ),
        6 - pi / 4,
    ),
    "block under a pyramid": (
        lambda s: s.csg(
            s.boolean(
                "UNION",
                s.primitive("Block", 2, 2, 1),
                s.primitive("RectangularPyramid", 2, 2, 3, at=(0, 0, 1)),
            )
        ),
        8,
    ),
    "cut cone": (
        lambda s: s.csg(
            s.boolean(
                "INTERSECTION",
                s.primitive("RightCircularCone", 2, 1),
                s.primitive("Block", 4, 4, 1, at=(-2, -2, 0)),
            )
        ),
        pi * 2 / 3 * 7 / 8,
    ),
    "cut pyramid": (
        lambda s: s.csg(
            s.boolean(
                "DIFFERENCE",
                s.primitive("RectangularPyramid", 3, 3, 2),
                s.primitive("Block", 2, 2, 2, at=(0.5, 0.5, 1)),
            )
        ),
        6 * 7 / 8,
    ),
    "bowl": (
        lambda s: s.boolean(
            "DIFFERENCE", s.box((2, 2, 1)), s.primitive("Sphere", 0.8, at=(1, 1, 1))
        ),
        4 - 2 / 3 * pi * 0.512,
    ),
    "enclosed cut": (
        lambda s: s.boolean("DIFFERENCE", s.box((3, 3, 3)), s.box((2, 2, 2), (0.5, 0.5, 0.5))),
        19,
    ),
    "void in one shell": (void_in_one_shell, 19),
    "swept round a corner": (round_a_corner, 0.06 * 7),
    "round column of trimmed arcs": (
        lambda s: s.extrusion(s.made_profile("ArbitraryClosed", disc(s, 0.25)), 4),
        pi / 4,
    ),
    "pipe of trimmed arcs": (
        lambda s: s.extrusion(
            s.create(
                "IfcArbitraryProfileDefWithVoids", "AREA", None, disc(s, 0.3), [disc(s, 0.29)]
            ),
            4,
        ),
        pi * (0.09 - 0.29**2) * 4,
    ),
    "64 sides": (lambda s: s.extrusion(polygon(s, 64, 0.3), 3), 32 * sin(tau / 64) * 0.09 * 3),
    "centre-line pipe": (
        lambda s: s.extrusion(centre_line(s, disc(s, 0.4), 0.004), 3),
        tau * 0.4 * 0.004 * 3,
    ),
    "two voids": (voided, 18),
    "voids that face inward": (lambda s: voided(s, inward=True), 18),
    "mirrored voids": (lambda s: s.mapped(voided(s), **MIRROR), 18),
    "voids beside a box": (lambda s: [voided(s), s.box((1, 1, 1), (5, 0, 0))], 19),
    "core in a void": (lambda s: [voided(s), s.box((0.8, 0.8, 0.8), (0.6, 0.6, 0.6))], 18.512),
    "centre-line angle": (
        lambda s: s.extrusion(centre_line(s, s.line((0, 0.1), (0, 0), (0.15, 0)), 0.004), 5),
        0.25 * 0.004 * 5,
    ),
    "centre-line sheet": (
        lambda s: s.extrusion(
            centre_line(s, s.line((0, 0), (0.1, 0), (0.13, 0.04), (0.23, 0.04), (0.26, 0)), 0.001),
            4,
        ),
        0.3 * 0.001 * 4,
    ),
    "centre-line arc": (
        lambda s: s.extrusion(centre_line(s, s.arc(0.5, (0.5, 0), (-0.5, 0)), 0.01), 2),
        pi * 0.5 * 0.01 * 2,
    ),
    "centre-line bend": (
        lambda s: s.extrusion(
            centre_line(
                s,
                s.chain(
                    s.line((0.02, -0.1), (0.02, 0)),
                    s.arc(0.02, (0.02, 0), (0, 0.02)),
                    s.line((0, 0.02), (-0.1, 0.02)),
                ),
                0.003,
            ),
            3,
        ),
        (0.2 + pi * 0.01) * 0.003 * 3,
    ),
    "revolved centre line": (
        lambda s: s.revolution(centre_line(s, s.line((2, 0), (2, 1)), 0.01), pi),
        0.01 * 2 * pi,
    ),
    "revolved tube": (
        lambda s: s.revolution(s.profile("CircleHollow", 0.1, 0.005, at=(6, 0)), pi / 2),
        pi * (0.1**2 - 0.095**2) * 3 * pi,
    ),
    "revolved I": (
        lambda s: s.revolution(s.profile("IShape", 0.2, 0.4, 0.01, 0.02, at=(12, 0)), 0.5),
        (2 * 0.2 * 0.02 + 0.36 * 0.01) * 6,
    ),
    "revolved voids": (
        lambda s: s.revolution(
            s.create(
                "IfcArbitraryProfileDefWithVoids",
                "AREA",
                None,
                square(s, 1, (3, 0)),
                [square(s, 0.5, (3.25, 0.25))],
            ),
            2 * pi,
        ),
        0.75 * 3.5 * 2 * pi,
    ),
    "revolved disc": (
        lambda s: s.revolution(s.profile("Rectangle", 0.3, 2, at=(0.15, 0)), 2 * pi),
        pi * 0.09 * 2,
    ),
    "trimmed arcs": (
        lambda s: s.extrusion(trimmed_quarter(s, 39.9, 40), 3),
        pi / 4 * (40**2 - 39.9**2) * 3,
    ),
    "ellipse": (lambda s: s.extrusion(s.profile("Ellipse", 0.4, 0.2), 3), pi * 0.08 * 3),
    "thin rod": (lambda s: s.extrusion(s.profile("Circle", 0.004), 3), pi * 0.004**2 * 3),
    "composite of three": (
        lambda s: s.extrusion(
            s.made_profile(
                "Composite", [s.profile("Rectangle", 0.02, 0.3, at=(x, 0)) for x in (0, 0.1, 0.2)]
            ),
            4,
        ),
        3 * 0.006 * 4,
    ),
    "composite with a tube": (
        lambda s: s.extrusion(
            s.made_profile(
                "Composite",
                [
                    s.profile("RectangleHollow", 0.1, 0.1, 0.01),
                    s.profile("Rectangle", 0.3, 0.02, at=(0, 0.06)),
                ],
            ),
            2,
        ),
        (0.0036 + 0.006) * 2,
    ),
    "scaled profile": (
        lambda s: s.extrusion(derived(s, s.profile("Rectangle", 0.1, 0.2), 3.0), 2),
        0.36,
    ),
    "stretched profile": (
        lambda s: s.extrusion(derived(s, s.profile("Rectangle", 0.1, 0.2), 2.0, 0.5), 2),
        0.04,
    ),
    "scaled tube": (
        lambda s: s.extrusion(derived(s, s.profile("CircleHollow", 0.1, 0.01), 0.5), 2),
        pi * (0.05**2 - 0.045**2) * 2,
    ),
    "mirrored profile": (
        lambda s: s.extrusion(
            derived(s, s.profile("LShape", 0.2, 0.1, 0.01), 1.0, x=(-1, 0), y=(0, 1)), 2
        ),
        0.0029 * 2,
    ),
    "Z": (
        lambda s: s.extrusion(s.profile("ZShape", 0.3, 0.09, 0.004, 0.01), 5),
        (0.0012 + 2 * 0.086 * 0.01) * 5,
    ),
    "Z with radii": (
        lambda s: s.extrusion(s.profile("ZShape", 0.3, 0.09, 0.004, 0.01, 0.012, 0.005), 5),
        (0.0012 + 2 * 0.086 * 0.01 + 2 * (1 - pi / 4) * (0.012**2 - 0.005**2)) * 5,
    ),
    "T": (
        lambda s: s.extrusion(s.profile("TShape", 0.2, 0.15, 0.008, 0.012), 5),
        (0.0018 + 0.188 * 0.008) * 5,
    ),
    "U": (
        lambda s: s.extrusion(s.profile("UShape", 0.2, 0.08, 0.006, 0.01), 5),
        (0.0016 + 0.18 * 0.006) * 5,
    ),
    "L with radii": (
        lambda s: s.extrusion(s.profile("LShape", 0.1, 0.1, 0.006, 0.012, 0.003), 5),
        (0.194 * 0.006 + (1 - pi / 4) * (0.012**2 - 2 * 0.003**2)) * 5,
    ),
    "C with radii": (
        lambda s: s.extrusion(s.profile("CShape", 0.1, 0.05, 0.003, 0.015, 0.006), 5),
        ((0.1 + 2 * 0.047 + 2 * 0.012) * 0.003 - (4 - pi) * (0.009**2 - 0.006**2)) * 5,
    ),
    "rounded rectangle": (
        lambda s: s.extrusion(s.profile("RoundedRectangle", 0.4, 0.3, 0.1), 3),
        (0.12 - (4 - pi) * 0.01) * 3,
    ),
    "trapezium": (lambda s: s.extrusion(s.profile("Trapezium", 0.6, 0.2, 0.5, 0.1), 3), 0.6),
    "mirrored item": (lambda s: s.mapped(s.box((2, 0.4, 1), (1, 0, 0)), **MIRROR), 0.8),
    "unequal mirrored items": (
        lambda s: [
            s.mapped(s.box((2, 0.5, 1), (1, 0, 0))),
            s.mapped(s.box((1, 0.5, 1), (1, 0, 0)), **MIRROR),
        ],
        1.5,
    ),
    "mirrored items that touch": (
        lambda s: [s.mapped(s.box((2, 0.5, 1))), s.mapped(s.box((2, 0.5, 1)), **MIRROR)],
        2,
    ),
    "mirrored twice": (
        lambda s: [
            s.box((1, 1, 1), (0, 3, 0)),
            s.mapped(s.mapped(s.box((1, 1, 2)), **MIRROR), y=(0, -1, 0), scale=2.0),
        ],
        17,
    ),
    "crossing solids": (lambda s: [s.box(*BOX), s.box(*CROSSING)], 3.25),
    "crossing mirrored solids": (
        lambda s: [s.box(*BOX), s.mapped(s.box((0.5, 3, 1), (-1.5, -1, 0)), **MIRROR)],
        3.25,
    ),
    "solids that share a corner": (lambda s: [s.box((4, 0.5, 1)), s.box((0.5, 3, 1))], 3.25),
    "a solid twice": (lambda s: [s.box(*BOX), s.box(*BOX)], 2),
    "a solid in a solid": (lambda s: [s.box((2, 2, 2)), s.box((1, 1, 1), (0.5, 0.5, 0.5))], 8),
    "a pile into its cap": (
        lambda s: [s.box((2, 2, 1)), s.extrusion(s.profile("Circle", 0.5), 2, (1, 1, -1.5))],
        4 + pi / 4 * 1.5,
    ),
    "solids that touch": (lambda s: [s.box((4, 0.1, 3)), s.box((4, 0.2, 3), (0, 0.1, 0))], 3.6),
}

FROM_IFC4 = {
    "ring of arcs": (lambda s: s.extrusion(ring(s, 7.85, 8), 2), 0.75 * pi * (64 - 7.85**2) * 2),
    "shallow arc": (
        lambda s: s.extrusion(shallow_arc(s), 3),
        0.2213144 * 41**2 * (1 - 0.998**2) * 3,
    ),
    "centre line of an arc": (
        lambda s: s.extrusion(
            centre_line(s, s.curve([(9, 0), (0, 9), (-9, 0)], (1, 2, 3)), 0.2), 3
        ),
        9 * pi * 0.6,
    ),
    "advanced voids": (lambda s: voided(s, "IfcAdvancedBrepWithVoids", advanced=True), 18),
    "advanced voids that face inward": (
        lambda s: voided(s, "IfcAdvancedBrepWithVoids", advanced=True, inward=True),
        18,
    ),
    "frustum": (
        lambda s: s.extrusion(s.profile("Rectangle", 2, 2), 1.5, end=s.profile("Rectangle", 1, 1)),
        3.5,
    ),
    "tapered pole": (
        lambda s: s.extrusion(s.profile("Circle", 0.3), 6, end=s.profile("Circle", 0.1)),
        2 * pi * 0.13,
    ),
    "tapered I": (
        lambda s: s.extrusion(
            s.profile("IShape", 0.2, 0.4, 0.01, 0.02),
            5,
            end=s.profile("IShape", 0.2, 0.8, 0.01, 0.02),
        ),
        (0.008 + 0.56 * 0.01) * 5,
    ),
    "tapered box section": (
        lambda s: s.extrusion(
            s.profile("RectangleHollow", 0.2, 0.4, 0.01),
            5,
            end=s.profile("RectangleHollow", 0.2, 0.2, 0.01),
        ),
        2 * 0.01 * 0.48 * 5,
    ),
    "tapered by a scale": (
        lambda s: s.extrusion(start := s.profile("Rectangle", 1, 1), 3, end=derived(s, start, 0.5)),
        1.75,
    ),
    "round column of arcs": (
        lambda s: s.extrusion(
            s.made_profile(
                "ArbitraryClosed",
                s.curve([(0.5, 0), (0, 0.5), (-0.5, 0), (0, -0.5)], (1, 2, 3), (3, 4, 1)),
            ),
            4,
        ),
        pi,
    ),
    "asymmetric I with radii": (
        lambda s: s.extrusion(
            s.profile("AsymmetricIShape", 0.2, 0.2, 0.006, 0.01, 0.018, 0.1, 0.01, 0.018), 3
        ),
        (0.003 + 0.18 * 0.006 + (4 - pi) * 0.018**2) * 3,
    ),
    "shuffled shells": (lambda s: shuffled(s.triangles(BOX, CROSSING)), 3.25),
    "shuffled faces twice": (lambda s: shuffled(s.triangles(BOX, copies=(1, 1))), 2),
    "faces back to back": (back_to_back, 2),
    "a shell in a shell": (
        lambda s: s.triangles(((3, 3, 3), (0, 0, 0)), ((1, 1, 1), (1, 1, 1))),
        27,
    ),
    "mirrored Z": (
        lambda s: s.extrusion(
            s.create(
                "IfcMirroredProfileDef",
                "AREA",
                ParentProfile=s.profile("ZShape", 0.3, 0.09, 0.004, 0.01),
            ),
            5,
        ),
        (0.0012 + 2 * 0.086 * 0.01) * 5,
    ),
    "faces three times": (lambda s: s.triangles(BOX, copies=(1, 1, 1)), 2),
    "two-sided faces": (lambda s: s.triangles(BOX, copies=(1, -1)), 2),
    "faces twice in an L": (
        lambda s: s.triangles(BOX, ((0.5, 3, 1), (0, 0.5, 0)), copies=(1, 1)),
        3.5,
    ),
    "a face set twice": (lambda s: [s.triangles(BOX), s.triangles(BOX)], 2),
    "crossing shells in a face set": (lambda s: s.triangles(BOX, CROSSING), 3.25),
}
