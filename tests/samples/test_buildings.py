from collections import Counter

import ifcopenshell
import numpy as np
import pytest
from ifcopenshell.util.element import get_container, get_material, get_type

from ifc_samples import FOLDER
from ifc_samples.committed import MODELS
from ifc_samples.modular_tower import modular_tower
from ifc_samples.tower import write_tower
from samples.sample_checks import (
    bounds_m,
    named,
    physical_elements,
    quantities,
    triangles_m,
    volume_m3,
)
from support import validation_errors


@pytest.fixture(scope="module", params=["precast_office.ifc", "modular_tower.ifc", "tower"])
def meshed(request, tmp_path_factory):
    """Each element of a building, with its mesh."""
    path = FOLDER / request.param
    if request.param == "tower":
        path = tmp_path_factory.mktemp("tower") / "tower.ifc"
        write_tower(path, 2, 140)
    file = ifcopenshell.open(path)
    yield [(element, triangles_m(element)) for element in physical_elements(file)]


@pytest.mark.parametrize("file_name", MODELS)
def test_committed_model_is_current_valid_and_small(file_name):
    content = (FOLDER / file_name).read_bytes()
    is_current = content == MODELS[file_name]().to_bytes()
    assert is_current, "run `python -m ifc_samples`"
    assert validation_errors(ifcopenshell.open(FOLDER / file_name)) == []
    assert len(content) < 700_000


def test_net_volumes_equal_the_meshes(meshed):
    for element, triangles in meshed:
        if element.is_a() in (
            "IfcWall",
            "IfcSlab",
            "IfcBeam",
            "IfcColumn",
            "IfcFooting",
            "IfcStairFlight",
        ):
            assert quantities(element)["NetVolume"] == pytest.approx(volume_m3(triangles)), element


def test_every_element_has_a_storey_a_type_and_a_material(meshed):
    for element, _ in meshed:
        assert get_container(element).is_a("IfcBuildingStorey")
        assert get_material(get_type(element)) is not None


def test_layers_add_up_to_the_thickness(meshed):
    for element, _ in meshed:
        material = get_material(get_type(element))
        if material.is_a("IfcMaterialLayerSet"):
            total_mm = sum(layer.LayerThickness for layer in material.MaterialLayers)
            assert total_mm == pytest.approx(quantities(element)["Width"]), element


def test_no_solids_overlap(meshed):
    """Bounding boxes may meet only inside an opening of one of the two elements."""
    bounds = np.array([bounds_m(triangles) for _, triangles in meshed])
    low = np.maximum(bounds[:, None, 0], bounds[None, :, 0])
    high = np.minimum(bounds[:, None, 1], bounds[None, :, 1])
    for i, j in np.argwhere(np.triu((high - low > 1e-6).all(axis=2), k=1)):
        pair = meshed[i][0], meshed[j][0]
        openings = [rel.RelatedOpeningElement for e in pair for rel in e.HasOpenings]
        voids = (bounds_m(triangles_m(opening)) for opening in openings)
        assert any(
            (start - 1e-6 <= low[i, j]).all() and (high[i, j] <= end + 1e-6).all()
            for start, end in voids
        ), pair


@pytest.mark.parametrize(
    ("name", "expected_m3"),
    [
        ("Precast column 400x400", 0.4 * 0.4 * 3.525),
        ("Hollow-core plank 200", 1.2 * 6.6 * 0.2),
        ("In-situ topping 75", (28.8 * 14.4 - 3.2 * 6.2) * 0.075),
        ("Precast sandwich wall 350", (7.55 * 3.6 - 2 * 2.7 * 2.5) * 0.35),
        # Ten steps and the waist below them, less the toe that the floor cuts off.
        ("Precast stair flight", (10 * 0.28 * 0.18 / 2 + 2.8 * 0.2 - 0.2**2 * 2.8 / 1.8 / 2) * 1.5),
    ],
)
def test_office_volumes_equal_the_hand_calculation(name, expected_m3):
    file = ifcopenshell.open(FOLDER / "precast_office.ifc")
    first = min((e for e in physical_elements(file) if e.Name == name), key=lambda e: e.id())
    assert volume_m3(triangles_m(first)) == pytest.approx(expected_m3)


def test_flats_are_zones_of_spaces():
    file = modular_tower(2).file
    zones = {zone.Name: zone for zone in file.by_type("IfcZone")}
    types = Counter(zone.ObjectType for zone in zones.values())
    assert types == {"Studio": 4, "One-bedroom": 4, "Two-bedroom": 2}
    spaces = zones["Flat 1.01"].IsGroupedBy[0].RelatedObjects
    assert all(space.is_a("IfcSpace") for space in spaces)
    area_m2 = sum(quantities(space)["NetFloorArea"] for space in spaces)
    assert area_m2 == pytest.approx(3 * 3.4 * 7.1 - 2 * 2.4 + 1.86 * 2.26)
    assert named(file, "Bathroom pod").AssemblyPlace == "FACTORY"
    assemblies = Counter(assembly.Name for assembly in file.by_type("IfcElementAssembly"))
    assert assemblies == {"Volumetric module": 18, "Bathroom pod": 10, "Façade panel": 32}


@pytest.mark.parametrize(("storeys", "elements"), [(1, 27), (1, 43), (3, 500)])
def test_tower_has_the_elements_asked_for(storeys, elements, tmp_path):
    write_tower(tmp_path / "tower.ifc", storeys, elements)
    file = ifcopenshell.open(tmp_path / "tower.ifc")
    assert len(physical_elements(file)) == elements
    assert len(file.by_type("IfcBuildingStorey")) == storeys
    assert validation_errors(file) == []


def test_the_parts_of_a_tower_hold_each_element_once(tmp_path):
    global_ids = []
    for part in (range(1), range(1, 3)):
        write_tower(tmp_path / "part.ifc", 3, 100, part)
        file = ifcopenshell.open(tmp_path / "part.ifc")
        global_ids += [element.GlobalId for element in physical_elements(file)]
    assert len(global_ids) == len(set(global_ids)) == 100


def test_tower_with_too_few_elements_is_refused(tmp_path):
    with pytest.raises(ValueError, match="at least 261"):
        write_tower(tmp_path / "tower.ifc", 10, 100)
