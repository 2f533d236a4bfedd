"""Several bodies, openings, projections and attached parts."""

from functools import cache

import pytest

from ifc.sketching import Sketch
from support import codes, measured, named, result_of

CONCRETE = "Concrete C30/37"


def wall(model, name, **options):
    """3.6 m³."""
    return model.add_box("IfcWall", (4, 0.3, 3), name=name, material=CONCRETE, **options)


def add_bodies(model):
    def add(name, *shapes):
        model.add_body("IfcWall", shapes=shapes, name=name, material=CONCRETE)

    leg, other = model.box((4, 0.25, 2)), model.box((0.25, 3, 2))
    far = model.shape(model.mapped(model.box((1, 1, 1)), at=(9, 0, 0)), kind="MappedRepresentation")
    add("Three bodies", model.shape(leg), model.shape(other, kind="SweptSolid"), far)
    brep = model.create("IfcFacetedBrep", model.shell((4, 0.25, 2)))
    add("One body twice", model.shape(leg), model.shape(brep, kind="Brep"))
    add("Body and clearance", model.shape(other, name="Clearance"), model.shape(leg))


def add_openings(model):
    opening = model.add_opening(wall(model, "Reference"), (1, 1, 1), (1, -0.3, 1))
    opening.Representation.Representations[0].RepresentationIdentifier = "Reference"
    for name, openings in {
        "Engulfed": [((6, 1, 5), (-1, -0.3, -1))],
        "Cut flush": [((4, 0.3, 3), (0, 0, 0))],
        "Cut by two": [((3, 1, 5), (-1, -0.3, -1)), ((3, 1, 5), (2, -0.3, -1))],
        "Lintel": [((6, 1, 3.9), (-1, -0.3, -1))],
    }.items():
        host = wall(model, name)
        model.add_quantities(host, {"GrossVolume": 3.6})
        for size, at in openings:
            model.add_opening(host, size, at)


def add_projections(model):
    host = wall(model, "Host")
    for name, at, material in (("Pilaster", (1, 0.1, 0), None), ("Pier", (3, 0.3, 0), "Brick")):
        added = model.add_box(
            "IfcProjectionElement", (0.5, 0.6, 3), at, name=name, material=material
        )
        model._document.rooted(
            "IfcRelProjectsElement", RelatingElement=host, RelatedFeatureElement=added
        )


def add_parts(model):
    cap = model.add_box("IfcFooting", (2, 1, 1), name="Cap", material=CONCRETE)
    piles = model.add_assembly("Piles", part_of=cap)
    for x in (0.2, 1.3):
        model.add_box("IfcPile", (0.5, 0.5, 4), (x, 0.2, -3.9), name=f"Pile {x}", part_of=piles)
    legs = model.box((4, 0.2, 3)), model.box((0.2, 4, 3), (0, 0.2, 0))
    corner = model.add_body("IfcWall", *legs, name="Corner", material=CONCRETE)
    model.add_box("IfcSlab", (3.8, 4, 0.3), (0.2, 0.2, 1), name="Shelf", part_of=corner)
    split = wall(model, "Split")
    for x in (0, 2):
        model.add_box("IfcWall", (2, 0.3, 3), (x, 0, 0), name=f"Half {x}", part_of=split)


@cache
def building_of(schema, unit, exact):
    model = Sketch(schema, unit)
    for add in (add_bodies, add_openings, add_projections, add_parts):
        add(model)
    return measured(model, exact=exact)


@pytest.fixture(params=[("IFC2X3", "inch", False), ("IFC4X3", "mm", True)], ids=["fast", "exact"])
def building(request):
    return building_of(*request.param)


@pytest.mark.parametrize(
    ("name", "volume_m3"),
    [
        ("Three bodies", (4 + 2.75) * 0.25 * 2 + 1),
        ("One body twice", 2),
        ("Body and clearance", 2),
        ("Reference", 3.6),
        ("Lintel", 4 * 0.3 * 0.1),
        ("Host", 3.6),
        ("Pilaster", 0.5 * 0.4 * 3),
        ("Pier", 0.5 * 0.6 * 3),
        ("Cap", 2),
        ("Pile 0.2", 1),
        ("Corner", 4.8),
        ("Shelf", 4.56),
        ("Half 2", 1.8),
    ],
)
def test_what_is_built_counts(building, name, volume_m3):
    element = named(building.elements, name)
    assert (element.volume_m3, element.exclusion) == (pytest.approx(volume_m3, rel=1e-3), "")


def test_a_whole_that_its_parts_fill_does_not(building):
    assert named(building.elements, "Split").is_container


@pytest.mark.parametrize("name", ["Engulfed", "Cut flush", "Cut by two"])
def test_an_element_that_its_openings_remove_is_left_out_and_listed(building, name):
    element = named(building.elements, name)
    assert (element.volume_m3, element.exclusion) == (None, "wholly removed by its openings")
    assert named(result_of(building)["elements"], name)["status"] == "excluded"


def test_a_projection_is_of_its_hosts_kind_and_material(building):
    pilaster, pier = (named(building.elements, name) for name in ("Pilaster", "Pier"))
    assert (pilaster.kind, pilaster.materials[0].name) == ("wall", CONCRETE)
    assert (pier.kind, pier.materials[0].name) == ("wall", "Brick")
    assert "parts-differ" not in codes(result_of(building))
