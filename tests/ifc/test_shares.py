"""How a body is shared among its materials, and bodies that stand for less than they fill."""

from functools import cache
from math import pi

import pytest

from ifc.sketching import Sketch
from ifc.solid_kinds import trimmed_quarter
from ifc_samples.boxes import Frame
from precarbon.accounting.quantities.facade_area import facade_area_m2
from support import measured, named, result_of

CONCRETE = "Concrete C30/37"


def add_layered(model, add):
    layers = model.materials.layer_set
    cavity = layers([("Brick", 0.1), ("Air", 0.05), ("EPS", 0.1), (CONCRETE, 0.2)])
    leaves = model.box((4, 0.1, 3)), model.box((4, 0.3, 3), (0, 0.15, 0))
    add("Open cavity", "IfcWall", cavity, *leaves)
    add("Filled cavity", "IfcWall", cavity, model.box((4, 0.45, 3)))
    rings = (trimmed_quarter(model, *radii) for radii in ((9.55, 9.85), (9.9, 10)))
    add("Curved cavity", "IfcWall", cavity, *(model.extrusion(ring, 2) for ring in rings))
    two = layers([("EPS", 0.1), (CONCRETE, 0.2)])
    add("Too thick", "IfcWall", two, model.box((4, 0.45, 3)))
    add("Corner", "IfcWall", two, model.box((4, 0.3, 3)), model.box((0.3, 2, 3), (0, 0.3, 0)))
    floor = layers([("Cement screed", 0.05), ("EPS", 0.1), (CONCRETE, 0.15)])
    for name, ifc_class, build_up, outline in (
        ("Falls", "IfcSlab", floor, [(0, 0), (5, 0), (5, 0.38), (0, 0.3)]),
        ("Ridge", "IfcRoof", two, [(0, 0), (8, 0), (8, 0.3), (4, 0.5), (0, 0.3)]),
        ("Battered", "IfcWall", two, [(0, 0), (0.6, 0), (0.3, 5), (0, 5)]),
    ):
        add(name, ifc_class, build_up, model._shapes.prism(outline, 4))


def add_listed(model, add):
    add(
        "Bars first",
        "IfcColumn",
        model.materials.listed(["Rebar", CONCRETE]),
        model.box((0.5, 0.5, 4)),
    )
    names = ["Gypsum board", CONCRETE, "Gypsum board", "Gypsum board"]
    constituents = model.materials.constituents([(name, None) for name in names])
    wall = add("Same names", "IfcWall", constituents, model.box((5, 0.2, 2)))
    widths = [
        model.create(
            "IfcPhysicalComplexQuantity",
            name,
            None,
            [model.create("IfcQuantityLength", "Width", None, None, width)],
            "Layer",
        )
        for name, width in zip(names, model.lengths(0.01, 0.14, 0.02, 0.03), strict=True)
    ]
    model._attach(model._document.rooted("IfcElementQuantity", Quantities=widths), wall)


def add_gratings(model, add):
    add("Gitterrost 40", "IfcSlab", "Steel S235", model.box((2, 1, 0.04)))
    add("Landing", "IfcPlate", "Steel grating", model.box((1, 0.3, 0.025)))
    bars = (model.box((2, 0.003, 0.03), (0, k / 30, 0)) for k in range(10))
    add("Grating, drawn", "IfcPlate", "Steel S235", *bars)
    add("Grating support", "IfcBeam", "Steel S235", model.box((2, 0.05, 0.05)))
    add("Integrated plate", "IfcPlate", "Steel S235", model.box((1, 1, 0.02)))


@cache
def result():
    model, places = Sketch("IFC4", "mm"), iter(range(0, 1000, 20))

    def add(name, ifc_class, material, *items):
        frame = Frame((next(places), 0, 0))
        return model.add_body(ifc_class, *items, name=name, material=material, frame=frame)

    for add_some in (add_layered, add_listed, add_gratings):
        add_some(model, add)
    return result_of(measured(model))


def total(name, family, key="volume_m3"):
    materials = named(result()["elements"], name)["materials"]
    return sum(material[key] or 0 for material in materials if material["family"] == family)


def warns(name, code):
    return any(each.startswith(code) for each in named(result()["elements"], name)["warnings"])


@pytest.mark.parametrize(
    ("name", "concrete_m3", "insulation_m3", "is_unsure"),
    [
        ("Open cavity", 2.4, 1.2, False),
        ("Filled cavity", 2.4, 1.2, False),
        ("Curved cavity", pi * (9.7 * 0.3 + 0.995) / 2, pi * (9.7 * 0.3 + 0.995) / 4, False),
        ("Corner", 3.6, 1.8, False),
        ("Too thick", 3.6, 1.8, True),
        ("Falls", 20 * 0.15, 20 * 0.1, True),
        ("Ridge", 32 * 0.2, 32 * 0.2, True),
        ("Battered", 20 * 0.35, 20 * 0.1, True),
    ],
)
def test_layers_are_fitted_to_their_body(name, concrete_m3, insulation_m3, is_unsure):
    volumes_m3 = total(name, "concrete"), total(name, "insulation")
    assert volumes_m3 == pytest.approx((concrete_m3, insulation_m3), rel=0.003)
    assert warns(name, "layers-differ") == is_unsure


def test_concrete_that_lists_its_bars_is_reinforced_concrete():
    assert total("Bars first", "concrete") == pytest.approx(1.0)
    assert total("Bars first", "rebar", "mass_kg") == pytest.approx(220)
    assert not warns("Bars first", "shares-assumed")


def test_constituents_of_one_name_keep_their_own_widths():
    assert total("Same names", "gypsum") == pytest.approx(0.6)


@pytest.mark.parametrize(
    ("name", "steel_m3", "is_allowed_for"),
    [
        ("Gitterrost 40", 0.08 * 0.12, True),
        ("Landing", 0.0075 * 0.12, True),
        ("Grating, drawn", 0.0018, False),
        ("Grating support", 0.005, False),
        ("Integrated plate", 0.02, False),
    ],
)
def test_only_a_grating_drawn_as_a_plate_is_mostly_air(name, steel_m3, is_allowed_for):
    assert total(name, "steel", "mass_kg") == pytest.approx(steel_m3 * 7850, rel=1e-3)
    assert warns(name, "solid-metal") == is_allowed_for


def test_a_curtain_wall_has_its_area_however_it_turns():
    model = Sketch()
    box, outline = model.box, model.made_profile

    def plan(*points):
        return model.extrusion(outline("ArbitraryClosed", model.line(*points, points[0])), 3)

    mullions = [box((0.05, 0.2, 3), (x, 0.03, 0)) for x in (1.5, 3, 4.5)]
    bodies = [
        ([box((6, 0.03, 3)), *mullions, box((0.03, 4, 2), (6, 0, 0))], 18 + 8),
        ([box((9, 0.05, 3)), *(box((0.05, 5, 3), (x, 0.05, 0)) for x in (0, 8.95))], 57),
        ([plan((0, 0), (8, 0), (12, 3), (12, 3.05), (8, 0.05), (0, 0.05))], 39),
        ([model.extrusion(trimmed_quarter(model, 5.95, 6.05), 3)], 9 * pi),
        ([model._shapes.prism([(0, 0), (8, 0), (4, 3)], 0.05)], 12),
        ([box((6, 0.05, 3)), box((6, 2, 0.05), (0, 0.05, 2.95))], 30),
    ]
    for items, _ in bodies:
        model.add_body("IfcCurtainWall", *items)
    areas_m2 = [facade_area_m2(element.shape) for element in measured(model).elements]
    assert areas_m2 == pytest.approx([area_m2 for _, area_m2 in bodies], rel=0.02)
