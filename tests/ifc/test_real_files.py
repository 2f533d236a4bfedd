"""Other people's exports: agreed volumes, and a case of each trap that they hold."""

import csv
from collections import defaultdict
from functools import cache

import pytest

from precarbon.errors import InputError
from support import assert_element_table_holds, measured, named, result_of


@pytest.fixture(scope="module")
def result(shared):
    return cache(lambda name: result_of(measured(shared / "ifc" / f"{name}.ifc")))


@pytest.fixture(scope="module")
def element(result):
    return lambda name, guid: next(e for e in result(name)["elements"] if e["global_id"] == guid)


def test_agreed_volumes_are_met(shared, result):
    expected = defaultdict(list)
    with (shared / "ifc" / "volumes.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            expected[row["file"]].append((int(row["step_id"]), float(row["volume_m3"])))
    met = []
    for path in sorted((shared / "ifc").glob("*.ifc")):
        if b"IFC2X_FINAL" in path.read_bytes()[:2000]:
            with pytest.raises(InputError, match=r"IFC2X_FINAL.*Export the model again"):
                measured(path)
            continue
        found = {e["step_id"]: e["volume_m3"] or 0 for e in result(path.stem)["elements"]}
        here = [abs(found[k] / volume_m3 - 1) <= 0.01 for k, volume_m3 in expected[path.name]]
        assert sum(here) >= 0.9 * len(here), path.name
        met += here
        assert_element_table_holds(result(path.stem))
    assert sum(met) >= 0.99 * sum(map(len, expected.values()))


@pytest.mark.parametrize(
    ("name", "guid", "volume_m3"),
    [
        ("mad_scientist", "0WVj9KjC13RO1al0GqPogC", 18.92),
        ("whale_large", "2cXV28XOjE6f6irgi0CO8X", 13.66),
        ("duplex", "2O2Fr$t4X7Zf8NOew3FKau", 25.83),
        ("jp_archicad", "1Q13G$$UvEiO9w3Cxse6zM", 5.60),
    ],
)
def test_wrong_units_flipped_faces_and_uncut_openings(element, name, guid, volume_m3):
    assert element(name, guid)["volume_m3"] == pytest.approx(volume_m3, rel=0.005)


@pytest.mark.parametrize(
    ("name", "guid", "code"),
    [
        ("mad_scientist", "0WVj9KjC13RO1al0GqPogC", "quantity-unit"),
        ("bimcollab_str", "3FWp0I5lDkIgR00izeUIo3", "quantity-unit"),
        ("sch_structural", "2HEf$AeUbB2QLvW2lPZjoB", "quantity-disagrees"),
        ("jp_archicad", "1Q13G$$UvEiO9w3Cxse6zM", "uncut-opening"),
        ("jp_revit", "3gQT9idu507uoqjH4ZN4ig", "unlikely-material"),
        ("tekla_mini_project", "1BZFet0006ZZ4oDZSrCpCo", "misleading-class"),
        ("hhs_office_structure", "3XrBtx9eX7mQE6EqWHPk2a", "duplicate-global-id"),
    ],
)
def test_each_doubt_is_reported_on_its_element(element, name, guid, code):
    assert code in {warning.partition(":")[0] for warning in element(name, guid)["warnings"]}


@pytest.mark.parametrize("guid", ["1oLbMsrU1A9vAqG3VkU9Yg", "1dm7ufx317cQ6SH_Omok7g"])
def test_a_file_with_no_volume_unit_and_odd_bodies_is_measured(element, guid):
    assert 0 < element("renga_house", guid)["volume_m3"] < 100


def test_scenery_and_clearances_are_not_counted(result, element):
    assert element("bonsai_house", "0g4FVJlgj4VeaSCQeK8xV5")["status"] == "excluded"
    windows = [e for e in result("bonsai_house")["elements"] if e["ifc_class"] == "IfcWindow"]
    assert max(window["volume_m3"] for window in windows) < 0.2


def test_both_holders_of_one_global_id_count(result):
    twins = [
        (e["ifc_class"], e["status"])
        for e in result("hhs_office_structure")["elements"]
        if e["global_id"] == "3XrBtx9eX7mQE6EqWHPk2a"
    ]
    assert sorted(twins) == [("IfcColumn", "assessed"), ("IfcSlab", "assessed")]


def test_solid_planks_and_stud_layers_get_their_allowances(result, element):
    plank = element("sch_root_hollowcore", "152mZBEq1ABBFkricfATYn")["materials"][0]
    assert plank["mass_kg"] == pytest.approx(plank["volume_m3"] * 0.6 * 2400)
    studs = named(result("duplex")["materials"], "Metal - Stud Layer")
    assert studs["volume_m3"] == pytest.approx(47, rel=0.01)
    assert studs["mass_kg"] < 5000


def test_constituents_without_fractions_go_by_their_widths(element):
    wall = element("revit_wall_constituents", "3DqaUydM99ehywE4_2hm1u")
    layers = [material["volume_m3"] for material in wall["materials"] if material["volume_m3"]]
    assert len(layers) == 10
    assert sum(layers) == pytest.approx(wall["volume_m3"])
    assert max(layers) > 10 * min(layers)


def test_parts_carry_the_quantities_of_their_wholes(result):
    for name, whole_class in (("sch_xella_walls", "IfcWall"), ("sch_geelen_breedplaat", "IfcSlab")):
        wholes = [e for e in result(name)["elements"] if e["status"] == "container"]
        assert {e["ifc_class"].removesuffix("StandardCase") for e in wholes} == {whole_class}
        assert not any(e["impacts"] for e in wholes)
        assert result(name)["coverage"]["volume_share"] > 0.95


def test_bars_with_no_volume_go_by_diameter_and_length(element):
    bars = element("allplan_rebar", "0dFrXCqBr7eexbmXcDjYVD")
    assert bars["quantity_source"] == "diameter × length"
    assert bars["materials"][0]["mass_kg"] == pytest.approx(bars["volume_m3"] * 7850)


def test_shift_jis_gives_the_same_result(result):
    raw, escaped = result("jp_vectorworks_sjis"), result("jp_vectorworks")
    assert raw["totals"]["GWP"] == pytest.approx(escaped["totals"]["GWP"])
    assert [m["name"] for m in raw["materials"]] == [m["name"] for m in escaped["materials"]]


def test_a_wall_named_after_its_paint_is_not_solid_paint(result):
    assert not [
        m
        for m in result("revit_chinese")["materials"]
        if m["family"] == "paint" and m["mass_kg"] > 1000
    ]


def constructions(result, word):
    return {
        element["construction"]
        for element in result["elements"]
        for material in element["materials"]
        if material["family"] == "concrete" and word in material["name"]
    }


@pytest.mark.parametrize(
    ("name", "word", "construction"),
    [
        ("tekla_mini_project", "", "prefabricated"),
        ("sch_multicom_precast", "", "prefabricated"),
        ("sch_root_hollowcore", "prefab", "prefabricated"),
        ("sch_root_breedplaat", "prefab", "prefabricated"),
        ("sch_root_breedplaat", "ihw", "in-situ"),
        ("mad_scientist", "", "in-situ"),
    ],
)
def test_concrete_is_zoned_with_no_settings(result, name, word, construction):
    assert constructions(result(name), word) == {construction}
