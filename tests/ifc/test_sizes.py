"""Length units that cannot be right."""

import pytest

from ifc_samples.builder import ModelBuilder
from precarbon.errors import InputError
from precarbon.model.notices import Concern
from support import measured, named


def room(unit, scale, schema="IFC4"):
    model = ModelBuilder(schema, unit)
    sizes_m = {"IfcWall": (5, 0.2, 3), "IfcSlab": (6, 4, 0.2), "IfcColumn": (0.4, 0.4, 3)}
    for ifc_class, size_m in sizes_m.items():
        model.add_box(ifc_class, tuple(side * scale for side in size_m), name=ifc_class)
    return model


def size_warnings(element):
    return [notice.message for notice in element.notices if notice.concern is Concern.UNLIKELY_SIZE]


@pytest.mark.parametrize(
    ("unit", "scale", "declared", "drawn"),
    [
        ("m", 1000, "metres", "millimetres"),
        ("m", 100, "metres", "centimetres"),
        ("inch", 25.4 * 10, "inches", "millimetres"),
        ("foot", 304.8, "feet", "millimetres"),
        ("mm", 0.001, "millimetres", "metres"),
    ],
)
def test_a_model_of_impossible_sizes_is_refused(unit, scale, declared, drawn):
    with pytest.raises(InputError, match=f"lengths in {declared},.*drawn in {drawn}.*length unit"):
        measured(room(unit, scale))


@pytest.mark.parametrize(
    ("unit", "scale", "declared"),
    [
        ("m", 1 / 0.3048, "metres"),
        ("m", 1 / 0.0254, "metres"),
        ("inch", 0.0254, "inches"),
        ("mm", 0.1, "millimetres"),
    ],
)
def test_a_model_out_of_scale_is_warned_of(unit, scale, declared):
    for element in measured(room(unit, scale, "IFC2X3")).elements:
        assert f"lengths in {declared}" in size_warnings(element)[0]


def test_one_body_in_another_unit_never_swamps_the_rest():
    model = room("m", 1)
    model.add_box("IfcWall", (4000, 250, 3000), name="Bare")
    stated = model.add_box("IfcWall", (4000, 250, 2000), name="Stated")
    model.add_quantities(stated, {"NetVolume": 2.0})
    model.add_box("IfcSlab", (150, 90, 2), name="Raft")
    model.add_box("IfcPlate", (0.1, 0.1, 0.002), name="Shim")
    elements = measured(model).elements
    assert (named(elements, "Bare").volume_m3, named(elements, "Stated").volume_m3) == (None, 2.0)
    assert [element.name for element in elements if size_warnings(element)] == ["Bare", "Stated"]


def test_small_plates_that_are_classed_as_columns_are_in_scale():
    model = ModelBuilder("IFC2X3", "mm")
    model.add_box("IfcBeam", (5, 0.1, 0.2))
    model.add_box("IfcSlab", (2, 1, 0.01), (0, 0, 0.2))
    for x in range(4):
        model.add_box("IfcColumn", (0.01, 0.1, 0.2), (x, 1, 0))
    assert not any(map(size_warnings, measured(model).elements))


def two_projects(prefix):
    model = room("mm", 1)
    unit = model.create("IfcSIUnit", UnitType="LENGTHUNIT", Prefix=prefix, Name="METRE")
    rooted = model._document.rooted
    project = rooted("IfcProject", UnitsInContext=model.create("IfcUnitAssignment", [unit]))
    rooted("IfcRelAggregates", RelatingObject=project, RelatedObjects=[rooted("IfcBuilding")])
    return model


def test_projects_in_different_units_are_refused():
    with pytest.raises(InputError, match=r"units, millimetres and centimetres.*--combine"):
        measured(two_projects("CENTI"))


@pytest.mark.parametrize("exact", [False, True])
def test_projects_in_one_unit_are_read(exact):
    wall = named(measured(two_projects("MILLI"), exact=exact).elements, "IfcWall")
    assert (wall.volume_m3, wall.notices) == (pytest.approx(3.0), [])
