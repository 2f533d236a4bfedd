import random
import signal
import subprocess
import sys

import ifcopenshell
import pytest
from hypothesis import given
from hypothesis import strategies as st
from ifcopenshell.util.element import get_psets

import precarbon
from ifc_samples.builder import ModelBuilder
from precarbon.errors import InputError
from precarbon.jobs.transport import run_transport
from precarbon.model.pieces import Piece
from precarbon.settings import load_settings
from support import SAMPLES, by_process, write
from transport.checking import check_plan
from transport.planned import planned

HEADER = "id,kind,length_m,width_m,height_m,mass_t\n"


def slabs(count, storey=""):
    rng = random.Random(1)
    sizes = [(rng.randint(240, 590) / 100, rng.randint(190, 290) / 100, 0.21) for _ in range(count)]
    return [
        Piece(f"{storey}s{k}", "slab", storey, s, s[0] * s[1] * 0.14) for k, s in enumerate(sizes)
    ]


def metres(least, most):
    return st.integers(int(least * 10), int(most * 10)).map(lambda tenths: tenths / 10)


piece_rows = st.tuples(
    st.sampled_from(["slab", "wall", "column", "beam"]),
    st.sampled_from("12"),
    st.tuples(metres(0.5, 8), metres(0.2, 3), metres(0.1, 1)),
    metres(0.1, 12),
    st.integers(1, 6),
)
vehicles = st.fixed_dictionaries(
    {
        "tare_t": metres(5, 20),
        "payload_t": metres(8, 40),
        "decks": st.lists(
            st.tuples(metres(3, 14), metres(1, 3.5), metres(1, 3.5)), min_size=1, max_size=3
        ),
        "upright": st.booleans(),
    }
)


@given(
    st.lists(piece_rows, min_size=1, max_size=12),
    st.lists(vehicles, max_size=3),
    st.lists(st.sampled_from(["storeys", "kinds"]), unique=True),
    st.booleans(),
)
def test_random_plans_keep_the_rules_and_lie_between_bound_and_heuristic(
    rows, fleet, merge, shares
):
    pieces = [Piece(f"{k}.{n}", *row[:4]) for k, row in enumerate(rows) for n in range(row[4])]
    options = {"vehicles": [{"name": f"v{k}", **v} for k, v in enumerate(fleet)], "merge": merge}
    options["share_loads"] = shares
    searched, greedy = (
        planned(pieces, effort=0.05, **options),
        planned(pieces, method="greedy", **options),
    )
    for result in (searched, greedy):
        check_plan(result, pieces)
    assert searched["lower_bound_kg"] - 1e-3 <= searched["gwp_kg"] <= greedy["gwp_kg"] + 1e-9
    assert searched["lower_bound_trucks"] <= len(searched["trucks"])
    assert searched["heuristic_kg"] == pytest.approx(greedy["gwp_kg"])
    assert sum(batch["trucks"] for batch in searched["batches"]) == len(searched["trucks"])
    merged = planned(pieces, method="greedy", **options | {"merge": ["storeys", "kinds"]})
    assert searched["whole_delivery"]["lower_bound_kg"] - 1e-3 <= merged["gwp_kg"]


def test_the_thirteen_lists(shared, tmp_path):
    results = []
    for path in sorted((shared / "pieces").glob("*.csv")):
        results.append(precarbon.plan_transport(path, tmp_path))
        checker = [
            sys.executable,
            shared / "tools" / "check_load_plan.py",
            path,
            tmp_path / "result.json",
        ]
        assert subprocess.run(checker, capture_output=True, text=True).stdout.startswith("valid")
    assert sum(result["lower_bound_trucks"] for result in results) == 54
    assert sum(len(result["trucks"]) for result in results) <= 57
    assert sum(result["gwp_kg"] for result in results) < 2800
    middles_m = {"trailer-13.75": 13.75 / 2, "trailer-17.5": 17.5 / 2}
    trucks = [truck for result in results for truck in result["trucks"]]
    off_m = [abs(t["centre_of_gravity_m"][0] - middles_m[t["vehicle"]]) for t in trucks]
    assert sum(off_m) / len(off_m) < 0.4


def test_a_seed_gives_one_plan_and_repeated_batches_the_same():
    one, two = (planned(slabs(60, "1") + slabs(60, "2"), seed=7, effort=0.1) for _ in range(2))
    assert one["trucks"] == two["trucks"]
    assert one["batches"][0] | {"storey": "2", "storeys": ["2"]} == one["batches"][1]


def test_a_large_batch_is_packed_in_parts():
    pieces = slabs(1100)
    result = planned(pieces, effort=0.02)
    check_plan(result, pieces)
    assert result["gwp_kg"] <= result["heuristic_kg"]


def test_a_proven_plan_merging_and_the_centre_of_gravity():
    pieces = [
        Piece("a", "slab", "1", (4, 2, 0.2), 4.0),
        Piece("b", "beam", "1", (8, 0.4, 0.5), 4.0),
    ]
    result = planned(pieces)
    assert result["is_proven"]
    assert result["gwp_kg"] == pytest.approx(2 * 33.266 + 8 * 17.420 / 32.2, abs=0.01)
    assert result["merging"][0]["saved_kg"] == pytest.approx(33.266, abs=0.01)
    assert result["flat_rates"][0]["gwp_kg"] == pytest.approx(8 * 50 * 0.047)
    assert result["trucks"][1]["centre_of_gravity_m"] == pytest.approx([17.5 / 2, 0, 0.25])


def test_a_time_limit_keeps_the_best_so_far():
    result = planned(slabs(150), time_limit_s=0)
    check_plan(result, slabs(150))
    assert result["stopped_early"]


def test_ctrl_c_keeps_the_best_so_far(tmp_path):
    rows = "".join(
        f"{p.id},slab,{p.size_m[0]},{p.size_m[1]},0.21,{p.mass_t:.2f}\n" for p in slabs(150)
    )

    before = signal.getsignal(signal.SIGINT)

    def press(stage, _):
        if stage.startswith("Searching"):
            signal.raise_signal(signal.SIGINT)

    result = run_transport(
        write(tmp_path / "a.csv", HEADER + rows), tmp_path, load_settings(None), press
    )
    assert result["stopped_early"]
    assert sum(len(truck["pieces"]) for truck in result["trucks"]) == 150
    assert signal.getsignal(signal.SIGINT) is before


def test_what_fits_no_vehicle_is_listed_and_the_rest_planned(tmp_path):
    rows = "ok,slab,4,2,0.2,\nlong,beam,22,0.5,1,27\nheavy,column,9,1.3,1.3,38\npod,pod,6,3.4,3,9\n"
    result = precarbon.plan_transport(write(tmp_path / "a.csv", HEADER + rows), tmp_path / "out")
    assert "least possible" not in (tmp_path / "out" / "report.html").read_text("utf-8")
    reasons = {piece["id"]: piece["reason"] for piece in result["unshippable"]}
    assert "has room for only 13.5 × 3 × 2.7 m" in reasons["long"]
    assert "carries only 33.7 t" in reasons["heavy"]
    assert "--vehicle low-loader" in reasons["heavy"]
    assert [(t["vehicle"], t["load_t"]) for t in result["trucks"]] == [("low-loader", 4 + 9)]
    assert result["statement"].startswith("Incomplete: 2 of 4")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            HEADER + "a,slab,4000,2400,200,4",
            "row 2: length_m is 4000, which looks like millimetres",
        ),
        (HEADER + "a,slab,4,2,0.2,4000", "row 2: mass_t is 4000, which looks like kilograms"),
        (HEADER + "a,slab,4,2,0.2,4\na,slab,4,2,0.2,4", "row 3: the id 'a' is repeated from row 2"),
        (HEADER + "a,slab,4,-2,0.2,4", "row 2: width_m is -2"),
        ("id,kind,length_m,height_m\na,slab,4,0.2", "lacks the column width_m"),
    ],
)
def test_bad_lists(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        precarbon.plan_transport(write(tmp_path / "a.csv", text), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_models_pieces_are_laid_as_they_travel_with_their_bars(tmp_path):
    model = ModelBuilder()
    column = model.add_box("IfcColumn", (0.4, 0.4, 3), material="Precast concrete")
    model.add_bar([(0.1, 0.1, 0.05), (0.1, 0.1, 3.5)], 0.02)
    model.add_box("IfcBeam", (0.2, 5, 2.5), (3, 0, 0), material="Precast concrete")
    model.add_box("IfcBeam", (0.3, 6, 0.6), (6, 0, 0), material="Precast concrete")
    model.add_box("IfcSlab", (5, 2, 0.2), (9, 0, 0), material="Concrete")
    result = precarbon.plan_transport(model.write(tmp_path / "a.ifc"), tmp_path / "out")
    placed = {p["kind"]: (t["number"], p["size"]) for t in result["trucks"] for p in t["pieces"]}
    sizes = {kind: [*sorted(size[:2], reverse=True), size[2]] for kind, (_, size) in placed.items()}
    assert sizes == {
        "column": pytest.approx([3.6, 0.5, 0.5], abs=0.01),
        "wall": pytest.approx([5.1, 2.55, 0.3]),
        "beam": pytest.approx([6.1, 0.4, 0.7]),
    }
    written = ifcopenshell.open(tmp_path / "out" / "model.ifc")
    number = placed["column"][0]
    assert get_psets(written.by_id(column.id()))["Precarbon_Transport"]["Truck"] == number


def test_a_plan_replaces_the_delivery_lines(tmp_path):
    flat = by_process(precarbon.assess(SAMPLES / "small_frame_ifc4.ifc", tmp_path))
    result = precarbon.assess(SAMPLES / "small_frame_ifc4.ifc", tmp_path, plan_loads=True)
    mass_t = flat["delivery"] / 50 / 0.078
    assert by_process(result)["delivery"] == pytest.approx(33.266 + mass_t * 17.42 / 32.2, abs=0.01)
    assert by_process(result)["materials"] == pytest.approx(flat["materials"])
    assert (tmp_path / "transport" / "loading-sheets.html").exists()


@pytest.mark.parametrize(
    ("name", "kind"), [("tekla_mini_project", "wall"), ("sch_root_hollowcore", "slab")]
)
def test_real_models_need_no_settings(shared, tmp_path, name, kind):
    result = precarbon.plan_transport(shared / "ifc" / f"{name}.ifc", tmp_path)
    assert result["is_complete"]
    assert max(result["batches"], key=lambda batch: batch["mass_t"])["kind"] == kind
    assert len(result["trucks"]) <= 1.1 * result["lower_bound_trucks"]
    assert result["mass_t"] / len(result["trucks"]) > 20
