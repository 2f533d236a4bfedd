import csv

import pytest

from ifc_samples.builder import ModelBuilder
from precarbon.factors.mapping import read_mapping, write_mapping
from precarbon.jobs.assess import material_uses
from precarbon.jobs.matches import match_rows
from precarbon.model.factors import MappingRow
from support import assessment_of, codes, library, measured, named, result_of

PROXY = "IfcBuildingElementProxy"


def rows_of(building, **options):
    return match_rows(material_uses(assessment_of(building, **options).quantities), library())


def proposals(model):
    """By the name of the element's type."""
    rows = (row for row in rows_of(measured(model)) if row["proposal"])
    return {row["name"].rpartition(": ")[2]: row["proposal"] for row in rows}


@pytest.fixture(scope="module")
def edged():
    """A slab of 6 m³ with an edge of 0.9 m³ under one side."""
    model = ModelBuilder()
    model.add_box("IfcSlab", (6, 5, 0.2), (0, 0, 1), name="Raft", material="Concrete C40")
    model.add_box("IfcSlab", (9, 9, 0.2), (0, 0, 5), name="Upper", material="Concrete C25")
    model.add_box(PROXY, (6, 0.3, 0.5), (0, 0, 0.5), name="=Thing")
    return measured(model)


def test_a_proposal_is_not_counted_unasked(edged):
    result = result_of(edged)
    assert named(result["elements"], "=Thing")["status"] == "unmatched"
    assert result["coverage"]["unassessed_m3"] == pytest.approx(0.9)
    assert {"unmatched", "proposed"} <= codes(result)
    assert "proposal-accepted" not in codes(result)


def test_an_accepted_proposal_is_counted_and_marked_as_doubtful(edged):
    result = result_of(edged, accept_proposals=True)
    material = named(result["elements"], "=Thing")["materials"][0]
    assert (material["factor"], material["mass_kg"]) == ("concrete-c40", pytest.approx(0.9 * 2400))
    assert codes(result) & {"unmatched", "proposed", "proposal-accepted"} == {"proposal-accepted"}
    assert result["coverage"]["doubtful_share"] > 0


@pytest.mark.parametrize("accepts", [False, True])
def test_an_untouched_mapping_file_accepts_nothing(edged, tmp_path, accepts):
    path = tmp_path / "mapping.csv"
    write_mapping(path, material_uses(assessment_of(edged, accept_proposals=accepts).quantities))
    with path.open(encoding="utf-8-sig") as file:
        (row,) = (row for row in csv.DictReader(file) if row["proposal"])
    assert (row["factor"], row["proposal"]) == ("", "concrete-c40")
    assert row["proposal_reason"] == "The slab that it edges is of Concrete C40."
    assert read_mapping(path, library()) == {}


def test_the_mapping_wins_over_a_proposal(edged):
    (row,) = (row for row in rows_of(edged) if row["proposal"])
    assert row["proposal_label"] == "Concrete C40, 348.04 kg CO2e/m3"
    for choice, factors in ((MappingRow("xps"), ["xps"]), (MappingRow(excluded=True), [])):
        result = result_of(edged, mapping={row["name"]: choice}, accept_proposals=True)
        assert [m["factor"] for m in named(result["elements"], "=Thing")["materials"]] == factors


def test_proposals_follow_kind_and_size_where_nothing_is_named():
    model = ModelBuilder()
    bearing = model.add_box("IfcWall", (4, 0.25, 3), name="Bearing", material="Default Wall")
    model.add_properties(bearing, "Pset_WallCommon", {"LoadBearing": True})
    model.add_box("IfcWall", (4, 0.2, 3), (0, 2, 0), name="Infill")
    model.add_box("IfcWall", (4, 0.1, 3), (0, 4, 0), name="Partition")
    model.add_box("IfcSlab", (4, 5, 0.2), (0, 0, 3), name="Floor")
    model.add_box(PROXY, (4, 0.2, 0.3), (0, -0.2, 2.9), name="Slab edge")
    model.add_box("IfcSlab", (4, 5, 0.02), (0, 0, 3.2), name="Finish")
    model.add_box("IfcRoof", (4, 5, 0.4), (0, 0, 6), name="Thick roof")
    model.add_box("IfcFooting", (1, 1, 0.5), (9, 0, -1), name="Pad")
    model.add_box(PROXY, (1, 1, 1), (1, 1, 3.2), name="Crate")
    assert proposals(model) == {
        "Bearing": "concrete-c30", "Infill": "block-concrete", "Floor": "concrete-c30",
        "Slab edge": "concrete-c30", "Pad": "concrete-c30",
    }  # fmt: skip


@pytest.mark.parametrize("exception", [0, 3])
def test_a_proposal_follows_the_most_of_a_type_and_not_one_with_its_own_factor(exception):
    model = ModelBuilder()
    for k in range(4):
        wall = model.add_box("IfcWall", (4, 0.2, 3), (0, k, 0), name="W", material="Concrete C30")
        if k == exception:
            model.add_properties(wall, "Carbon", {"Precarbon_Factor": "concrete-c50"})
    model.add_box("IfcWall", (4, 0.2, 3), (0, 9, 0), name="W")
    assert proposals(model) == {"W": "concrete-c30"}


def test_nothing_is_proposed_in_a_timber_house_or_for_a_name_that_is_not_understood():
    model = ModelBuilder()
    model.add_box("IfcSlab", (8, 8, 0.25), name="Ground", material="Timber joist layer")
    model.add_box("IfcSlab", (8, 8, 0.25), (0, 0, 3), name="Upper")
    model.add_box("IfcWall", (8, 0.2, 2.75), (0, 0, 0.25), name="Gable")
    model.add_box("IfcColumn", (0.1, 0.1, 2), (2, 2, 0.25), name="Post", material="Pine")
    model.add_box("IfcColumn", (0.7, 0.7, 2), (4, 4, 0.25), name="Stack")
    model.add_box("IfcFooting", (1, 1, 0.5), (0, 0, -0.5), name="Pad", material="Xylomix core")
    assert proposals(model) == {}


@pytest.mark.parametrize(("leaf_m", "factor"), [(0.08, "xps"), (0.02, "concrete-c40")])
def test_the_layer_between_concrete_faces(leaf_m, factor):
    model = ModelBuilder()
    layers = model.materials.layer_set([("C40", leaf_m), ("Default", 0.15), ("C40", leaf_m)])
    model.add_box("IfcWall", (4, 0.15 + 2 * leaf_m, 3), name="Panel", material=layers)
    assert proposals(model) == {"Panel": factor}


def test_a_row_whose_elements_differ_gets_no_proposal():
    model = ModelBuilder()
    model.add_box("IfcSlab", (2, 2, 0.2), name="Floor")
    model.add_box("IfcSlab", (6, 6, 0.02), (0, 0, 3), name="Floor")
    assert proposals(model) == {}
