"""Where a material says nothing: the element's name, its whole and the layer's place."""

import pytest

from ifc_samples.builder import ModelBuilder
from precarbon.model.factors import MappingRow
from support import codes, measured, named, result_of

RENDER, PLASTER, BRICK = "mortar-render", "gypsum-plaster", "brick-solid"


def factors(element):
    return [m["factor"] for m in element["materials"] if not m["is_allowance"]]


def wall_of(layers, name="Wall", is_external=False, **options):
    model = ModelBuilder()
    size_m, material = (4, sum(m for _, m in layers), 3), model.materials.layer_set(layers)
    wall = model.add_box("IfcWall", size_m, name=name, material=material)
    model.add_properties(wall, "Pset_WallCommon", {"IsExternal": is_external})
    return factors(result_of(measured(model), **options)["elements"][0])


def test_plaster_on_the_outside_is_render():
    both = [("Plaster", 0.012), ("Brick", 0.23), ("Plaster", 0.02)]
    assert wall_of(both, is_external=True) == [PLASTER, BRICK, RENDER]
    assert wall_of(both) == [PLASTER, BRICK, PLASTER]
    assert wall_of(both, "Interior 262", is_external=True) == [PLASTER, BRICK, PLASTER]
    assert wall_of(both[:2], is_external=True) == [PLASTER, BRICK]
    chosen = {"Plaster": MappingRow(PLASTER)}
    assert wall_of(both, is_external=True, mapping=chosen) == [PLASTER, BRICK, PLASTER]


def test_a_layer_that_is_named_by_its_use_takes_the_material_in_the_elements_name():
    layers = [("Load-bearing core", 0.2), ("EPS", 0.3), ("Finish", 0.01)]
    assert wall_of(layers, "Brick + insulation") == [BRICK, "eps", None]
    assert wall_of(layers, "Timber wall") == [None, "eps", None]  # studs, or solid?
    assert wall_of([("Xylomix core", 0.2)], "Brick wall") == [None]
    assert wall_of([("Finish", 0.02)], "Brick wall") == [None]
    chosen = {"Load-bearing core": MappingRow("aac-panel")}
    assert wall_of(layers, "Brick + insulation", mapping=chosen)[0] == "aac-panel"


@pytest.mark.parametrize(("flight", "landing"), [("Concrete", "concrete-c40"), ("Steel", None)])
def test_a_landing_is_of_its_stairs_material_unless_a_flight_is_not(flight, landing):
    model = ModelBuilder()
    stair = model.add_element("IfcStair", material="Concrete C40")
    model.add_box("IfcStairFlight", (3, 1, 0.2), material=flight, part_of=stair)
    options = {"name": "Landing", "part_of": stair, "PredefinedType": "LANDING"}
    model.add_box("IfcSlab", (1, 1, 0.2), (3, 0, 0), **options)
    model.add_box("IfcRailing", (3, 0.05, 1), (0, 0, 0.2), name="Rail", part_of=stair)
    result = result_of(measured(model))
    assert factors(named(result["elements"], "Landing")) == [landing]
    assert factors(named(result["elements"], "Rail")) == [None]
    assert ("material-from-name" in codes(result)) == bool(landing)


@pytest.mark.parametrize(
    ("name", "material", "status"),
    [
        ("Boiler stand", "Steel S355", "assessed"),
        ("Opening surround", "Concrete", "assessed"),
        ("Boiler", "Steel S235", "excluded"),
        ("Chair Breuer", "Steel", "excluded"),
        ("Opening element", "Concrete", "excluded"),
        ("Dummy cube", "Concrete", "excluded"),
        ("Cooker 600", "Stainless steel", "excluded"),
    ],
)
def test_structure_that_is_named_after_what_it_serves_is_counted(name, material, status):
    model = ModelBuilder()
    model.add_box("IfcBuildingElementProxy", (0.3, 0.3, 0.3), name=name, material=material)
    model.add_box("IfcSlab", (5, 2, 0.2), (0, 0, 3), material="Concrete")
    assert named(result_of(measured(model))["elements"], name)["status"] == status
