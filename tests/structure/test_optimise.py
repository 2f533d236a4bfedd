import json
import signal
import subprocess
import sys
from itertools import product

import numpy as np
import openpyxl
import polars as pl
import pytest

import precarbon
from precarbon.jobs.optimise import run_optimise
from precarbon.settings import Settings
from precarbon.structure.from_grid.uniform import lightest_uniform
from precarbon.structure.model.frame import millimetres
from structure.frames import SMALL_FILE, space_of, standard
from support import read_result, run, validation_errors, write


@pytest.fixture(scope="module")
def office(shared, tmp_path_factory):
    out = tmp_path_factory.mktemp("office")
    done = run("optimize", shared / "reference" / "office-frame.toml", "--out", out)
    assert done.returncode == 0, done.stderr
    return out, read_result(out)


def test_the_office_beats_the_published_saving(office):
    baseline, best = office[1]["baseline"], office[1]["best"]
    assert 1 - best["gwp_kg"]["total"] / baseline["gwp_kg"]["total"] >= 0.106
    assert best["max_utilisation"] <= 1 and baseline["max_utilisation"] <= 1
    assert office[1]["evaluations"] == 6000
    for gwp_kg in (baseline["gwp_kg"], best["gwp_kg"]):
        assert sum(gwp_kg.values()) == pytest.approx(2 * gwp_kg["total"])
    assert best["gwp_kg"]["transport"] == pytest.approx(
        sum(t["gwp_kg"] for t in office[1]["trucks"])
    )
    assert sorted(p["id"] for t in office[1]["trucks"] for p in t["pieces"]) == sorted(
        m["mark"] for m in office[1]["members"]
    )


def test_the_office_is_verified_and_beats_uniform_sections(office):
    result, uniform = office[1], office[1]["engineer_baseline"]
    assert result["is_verified"] and result["reactions_kn"] == pytest.approx(result["loads_kn"])
    assert result["loads_kn"]["live"] == pytest.approx((3 * 2.5 + 0.5) * 24.6 * 26.8, rel=0.002)
    assert uniform.keys() == result["baseline"].keys() and uniform["passes"]
    assert uniform["spans_x_m"] == [8.1, 8.4, 8.1]
    totals_kg = [
        result[key]["gwp_kg"]["total"] for key in ("best", "engineer_baseline", "baseline")
    ]
    assert totals_kg == sorted(totals_kg)
    assert result["engineer_saving_kg"] == pytest.approx(totals_kg[1] - totals_kg[0])


def test_no_uniform_frame_is_lighter_than_the_engineers():
    space = space_of()
    found = lightest_uniform(space, space.evaluate)[1]
    # Within the limits for a span of 7.2 m: frame beams from 600 deep, secondary ones from 550.
    every = product((0.4, 0.45, 0.5), (0.2, 0.25, 0.3), (0.6, 0.65, 0.7), (0.2, 0.25), (0.55, 0.6))
    others = [standard(space, c, (b, h), (w, d)) for c, b, h, w, d in every if h <= 3 * b + 1e-9]
    assert not found.overrun
    assert found.gwp_kg["total"] <= min(e.gwp_kg["total"] for e in others if not e.overrun) + 1e-6


def test_the_baseline_is_the_files_own_by_hand(office):
    columns = 16 * 0.36 * 20.4
    main_m = 4 * (24.6 + 26.8) - 24 * 0.6
    slabs = 0.13 * (24.6 - 1.2) * (26.8 - 1.2)
    # Two secondary beams a bay, and three short ones under the cross wall or one along it.
    secondary = 18 * (26.8 / 3 - 0.4) * 0.35 * (0.75 - 0.13)
    by_hand = columns + 4 * (main_m * 0.4 * 0.85 + slabs + secondary)
    assert office[1]["baseline"]["concrete_m3"] == pytest.approx(by_hand, rel=0.02)


def test_assess_gives_the_design_back(office, tmp_path):
    out, best = office[0], office[1]["best"]
    assert validation_errors(out / "model.ifc") == []
    result = precarbon.assess(out / "model.ifc", tmp_path)
    by_family = {}
    for material in (m for element in result["elements"] for m in element["materials"]):
        by_family.setdefault(material["family"], []).append(material)
    assert sum(m["volume_m3"] for m in by_family["concrete"]) == pytest.approx(
        best["concrete_m3"], rel=1e-4
    )
    assert sum(m["mass_kg"] for m in by_family["rebar"]) == pytest.approx(best["rebar_kg"])

    lines = pl.read_csv(tmp_path / "ledger.csv", infer_schema_length=None)
    materials = lines.filter(pl.col("process") == "materials", pl.col("detail") == "")
    expected = sum(best["gwp_kg"][key] for key in ("concrete", "reinforcement", "walls"))
    assert materials["GWP"].sum() == pytest.approx(expected, rel=1e-4)
    assert {e["construction"] for e in result["elements"] if "Precast" in e["type"]} == {
        "prefabricated"
    }
    assert {e["construction"] for e in result["elements"] if "In-situ" in e["type"]} == {"in-situ"}


def test_the_schedules_add_up(office):
    book, best = openpyxl.load_workbook(office[0] / "frame.xlsx"), office[1]["best"]

    def column(sheet, header):
        return next(sum(c[1:]) for c in zip(*book[sheet].values, strict=True) if c[0] == header)

    assert column("Bars", "Mass, kg") == pytest.approx(best["rebar_kg"])
    assert column("Members", "Steel, kg") == pytest.approx(best["rebar_kg"])
    assert column("Moulds", "GWP, kg CO2e") == pytest.approx(
        best["gwp_kg"]["precast_formwork"] + best["gwp_kg"]["insitu_formwork"]
    )
    assert column("Trucks", "GWP, kg CO2e") == pytest.approx(best["gwp_kg"]["transport"])


def test_a_trade_off_with_samples_and_its_report(tmp_path, page):
    prices = "[prices]\nconcrete_per_m3 = 500\nrebar_per_kg = 4\nper_piece = 200\n"
    path = write(
        tmp_path / "f.toml", 'name = "<img src=x onerror=alert(1)>"\n' + SMALL_FILE + prices
    )
    options = {"evaluations": 900, "pareto": True, "samples": 70, "free": True}
    result = run_optimise(path, tmp_path / "out", Settings(), options)
    front = [tuple(each.values()) for each in result["pareto"]]
    assert len(front) > 1 and len(result["samples"]) == 70
    assert not any(
        a != b and all(x <= y for x, y in zip(a, b, strict=True)) for a in front for b in front
    )
    assert any("live_kn_m2 = 2.5" in each["value"] for each in result["assumptions"])
    page.goto((tmp_path / "out" / "report.html").as_uri())
    for chart in ("convergence", "pareto", "samples", "frame"):
        page.wait_for_selector(f"#{chart}[data-ready]")
    for show in ("bars", "picked", "axes"):
        page.select_option("#show", show)
        page.wait_for_selector(f"#frame[data-ready={show}]")
    assert page.inner_text("h1").startswith("<img")
    fewest = int(min(types for _, types, _ in front))
    capped = run_optimise(path, tmp_path / "out", Settings(), options | {"max_types": fewest + 1})
    assert capped["best"]["piece_types"] <= fewest + 1


def test_an_interrupted_run_resumes_to_the_same_design(tmp_path, monkeypatch):
    path, options = write(tmp_path / "f.toml", SMALL_FILE), {"evaluations": 3000, "seed": 5}
    whole = run_optimise(path, tmp_path / "whole", Settings(), options)
    monkeypatch.setenv("PRECARBON_CORES", "1")

    def interrupt(stage, done):
        if stage.startswith("Searching (") and done > 0.3:
            signal.raise_signal(signal.SIGINT)

    part = run_optimise(path, tmp_path / "out", Settings(), options, interrupt)
    assert part["stopped_early"] and part["best"]["passes"] and part["evaluations"] < 1100
    assert json.loads((tmp_path / "out" / "checkpoint.json").read_bytes())
    resumed = run_optimise(path, tmp_path / "out", Settings(), options)
    assert resumed["resumed_at"] == part["evaluations"]
    assert (resumed["members"], resumed["history"]) == (whole["members"], whole["history"])
    assert not (tmp_path / "out" / "checkpoint.json").exists()


def test_a_script_needs_no_main_guard(tmp_path):
    write(tmp_path / "f.toml", SMALL_FILE)
    script = (
        "import precarbon\nprint(precarbon.optimise('f.toml', evaluations=1200)['evaluations'])"
    )
    command = [sys.executable, write(tmp_path / "script.py", script)]
    assert subprocess.check_output(command, cwd=tmp_path, text=True) == "1200\n"


def test_a_failing_baseline_is_said_to_fail(tmp_path):
    weak = "[baseline]\ncolumn_side = 0.4\nbeam = [0.2, 0.35]\nsecondary_beam = [0.2, 0.3]\n"
    result = precarbon.optimise(
        write(tmp_path / "f.toml", SMALL_FILE + weak), tmp_path / "o", evaluations=100
    )
    assert result["baseline"]["max_utilisation"] > 1 and "which fails on" in result["statement"]
    assert result["warnings"][0]["code"] == "fails-check"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[loads]\nlive_kn_m2 = 2\n", "grid is missing"),
        (SMALL_FILE.replace("6.0, 7.2", "6000, 7200"), r"grid.spans_x\[1\] is 6000"),
        (SMALL_FILE + "[seismic]\nacceleration = 0.1\n", "Did you mean acceleration_g"),
        (
            SMALL_FILE + "[walls]\npartitions = [[0, 0, 3, 3]]\n",
            "partition 1 must run along x or y",
        ),
        (SMALL_FILE + '[materials]\nconcrete = "C25"\n', "precast pieces need C30"),
        (SMALL_FILE + "[materials]\nbar_diameters_mm = [8]\n", "governing check is the"),
    ],
)
def test_bad_input_leaves_nothing(tmp_path, text, words):
    with pytest.raises(precarbon.InputError, match=words):
        precarbon.optimise(write(tmp_path / "f.toml", text), tmp_path / "out", evaluations=100)
    assert not (tmp_path / "out").exists()


def test_a_short_search_never_delivers_more_than_the_engineers_frame(tmp_path):
    result = precarbon.optimise(
        write(tmp_path / "f.toml", SMALL_FILE), tmp_path / "o", evaluations=60
    )
    assert result["is_verified"] and result["engineer_saving_kg"] >= 0


def test_a_size_at_a_limit_is_not_over_it_by_rounding():
    assert 1e3 * (0.1 + 0.2) > 300 and millimetres(np.array([0.1 + 0.2])) == 300
