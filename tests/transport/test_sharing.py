"""Nearly empty loads, and what a plan says of the whole delivery."""

import json

import openpyxl
import pytest
from typer.testing import CliRunner

import precarbon
from ifc_samples.builder import ModelBuilder
from precarbon.cli import app
from precarbon.model.pieces import Piece
from support import write
from transport.checking import check_plan
from transport.planned import planned

EMPTY_KG, KG_PER_T = 33.266, 17.420 / 32.2  # trailer-17.5 (Xiang 2024, Table 5-5)
STOREYS = ("Ground", "First", "Second", "Roof")


def slab(name, storey, mass_t=4.0):
    return Piece(name, "slab", storey, (4, 2, 0.2), mass_t)


def lintel(name, storey):
    return Piece(name, "beam", storey, (2.5, 0.2, 0.3), 0.38)


def ids(result):
    return [sorted(piece["id"] for piece in truck["pieces"]) for truck in result["trucks"]]


def test_a_lintel_rides_with_the_slabs_of_its_storey():
    pieces = [*(slab(f"s{k}", "Ground") for k in range(6)), lintel("l", "Ground")]
    result = planned(pieces, STOREYS)
    check_plan(result, pieces)
    (truck,) = result["trucks"]
    assert (truck["storey"], truck["kind"], truck["kinds"]) == ("Ground", None, ["beam", "slab"])
    assert result["gwp_kg"] == pytest.approx(EMPTY_KG + 24.38 * KG_PER_T, abs=0.01)
    assert result["sharing"]["saved_kg"] == pytest.approx(EMPTY_KG, abs=0.01)
    assert "put together on 1 truck, which saves 1 truck" in result["statement"]
    assert (result["lower_bound_trucks"], result["verdict"][:18]) == (1, "The least possible")


def test_loads_kept_apart_are_not_called_the_least_possible():
    result = planned([slab("s", "Ground"), lintel("l", "Ground")], STOREYS, share_loads=False)
    assert (ids(result), result["lower_bound_trucks"]) == ([["s"], ["l"]], 2)
    assert result["whole_delivery"] == {
        "lower_bound_trucks": 1,
        "lower_bound_kg": pytest.approx(EMPTY_KG + 4.38 * KG_PER_T, abs=0.01),
        "gap": pytest.approx(EMPTY_KG / (EMPTY_KG + 4.38 * KG_PER_T), abs=0.001),
        "is_least_possible": False,
    }
    assert "would save 1 truck and 33.3 kg CO2e" in result["statement"]


def test_a_truck_serves_two_storeys_at_most_and_buries_nothing():
    result = planned([slab(name, name) for name in STOREYS], STOREYS)
    assert [truck["storeys"] for truck in result["trucks"]] == [list(STOREYS[:2]), [*STOREYS[2:]]]
    assert {piece["position"][2] for t in result["trucks"] for piece in t["pieces"]} == {0}


def test_a_storey_with_no_pieces_still_parts_its_neighbours():
    assert ids(planned([slab("a", "Ground"), slab("b", "Second")], STOREYS)) == [["a"], ["b"]]


def test_a_shared_truck_comes_when_its_first_piece_is_needed():
    pieces = [lintel("l", "Ground"), slab("full", "Ground", 33.5), slab("later", "First", 20)]
    assert ids(planned(pieces, STOREYS)) == [["l", "later"], ["full"]]


def test_a_storeys_own_truck_is_preferred_and_fuller_loads_stay_apart():
    pieces = [slab("a", "Ground", 20), lintel("l", "Ground"), slab("b", "First", 17)]
    assert ids(planned(pieces, STOREYS)) == [["a", "l"], ["b"]]
    halves = [slab("a", "Ground", 16.5), slab("b", "First", 16.5)]  # 33 t would fit trailer-13.75
    assert ids(planned(halves, STOREYS)) == [["a"], ["b"]]


@pytest.mark.parametrize(
    ("lower", "upper", "trucks"),
    [
        ("1", "2", 1),
        ("Level -1", "level 0", 1),
        ("L-9", "L-10", 1),
        ("1", "3", 2),
        ("-1", "2", 2),
        ("B1", "L2", 2),
        ("Ground", "First", 2),
    ],
)
def test_a_lists_storeys_follow_each_other_by_their_numbers(lower, upper, trucks):
    pieces = [slab("a", lower), slab("b", upper)]
    assert len(planned(pieces, share_loads=True)["trucks"]) == trucks


@pytest.mark.parametrize(
    ("storey", "flags", "trucks"),
    [("", [], 1), ("", ["--no-share-loads"], 2), ("1", [], 2), ("1", ["--share-loads"], 1)],
)
def test_a_list_that_names_storeys_keeps_its_batches_unless_told(tmp_path, storey, flags, trucks):
    rows = f"s,slab,4,2,0.2,{storey}\nl,beam,2.5,0.2,0.3,{storey}\n"
    path = write(tmp_path / "a.csv", "id,kind,length_m,width_m,height_m,storey\n" + rows)
    out = tmp_path / "out"
    done = CliRunner().invoke(app, ["transport", str(path), "--out", str(out), *flags])
    assert len(json.loads((out / "result.json").read_bytes())["trucks"]) == trucks
    summary = openpyxl.load_workbook(out / "loads.xlsx")["Summary"].values
    for text in (done.output, (out / "report.html").read_text("utf-8"), str(list(summary))):
        assert ("least possible" in text) == (trucks == 1)


@pytest.mark.parametrize("slabs", [0, 1])
def test_loose_parts_are_counted_in_the_headline(tmp_path, slabs):
    model = ModelBuilder()
    for k in range(3):
        model.add_box("IfcBeam", (0.1, 1, 0.1), (k, 0, 0), material="Precast concrete")
    for _ in range(slabs):
        model.add_box("IfcSlab", (5, 2, 0.2), (9, 0, 0), material="Precast concrete")
    result = precarbon.plan_transport(model.write(tmp_path / "a.ifc"), tmp_path / "out")
    assert result["statement"].startswith(f"{slabs} of {slabs + 3} pieces and loose parts are")
    assert "3 loose parts under 50 kg each" in result["statement"]
    assert result["loose_parts"]["mass_t"] == pytest.approx(3 * 0.01 * 2.5, rel=0.05)
    report = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert "3 loose parts not loaded" in report
    assert "least possible" not in report
