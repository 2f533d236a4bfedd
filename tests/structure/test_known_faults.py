"""The small frames on which an earlier release was unsafe, each with its right answer."""

import re
from math import pi

import pytest

import precarbon
from precarbon.settings.reading import read_toml
from structure.frames import space_of, standard
from structure.models import checked, frame_of, member, optimised, read, reasons, resized, warnings


@pytest.fixture
def cases(shared):
    return shared / "cases" / "frames"


def test_a_canopy_twists_its_beam(cases, tmp_path):
    result = optimised(cases / "canopy.ifc", tmp_path)
    # (1.3 × 7.5 + 1.5 × 2.5) kN/m² × 2.4 m × 1.4 m × 2.7 m is 122 kN·m, or 0.9 of the limit with
    # its shear. Snow and the beam's own top add a little.
    assert 0.9 < member(result, "L1 bx 0,0")["checks"]["torsion section"] < 1.0
    assert "by torsion alone" in reasons(result)["L1 bx 0,0"]
    assert "against the twist" in reasons(result)["L1 col 6,0"]
    assert result["saving_kg"] > 0 and "L1 bx 0,0" not in resized(result)


def test_the_slab_behind_a_balcony_takes_its_moment(cases, tmp_path):
    result = optimised(cases / "balcony.ifc", tmp_path)
    assert "holds a cantilever down" in reasons(result)["L1 slab 0,0"]
    job = read(cases / "balcony.ifc")
    behind = frame_of(job).cantilever_roots[0, 1]
    top_mm2 = job.review.baseline.bars["slab"][behind]["top_mm2"]
    root_kn_m = (1.3 * (0.26 * 25 + 1.5) + 1.5 * 2.5) * 2.6**2 / 2  # 48 at the beam's face
    assert 360 * top_mm2 * (260 - 21) > 1e6 * root_kn_m


def test_a_transfer_beam_keeps_its_supports_and_gets_no_worse(cases, tmp_path):
    result = optimised(cases / "transfer.ifc", tmp_path)
    assert result["saving_kg"] > 0 and result["is_feasible"]
    assert not {"Transfer", "L1 col 0,0", "L1 col 12,0"} & resized(result).keys()
    jobs = [read(path) for path in (cases / "transfer.ifc", tmp_path / "out" / "model.ifc")]
    before, after = (job.review.baseline.analysis.envelopes.beams[0].sagging.max() for job in jobs)
    assert before > 1000 and after <= 1.02 * before
    assert not jobs[1].review.failures


def test_storeys_on_walls_load_the_podium(cases, tmp_path):
    result = optimised(cases / "podium.ifc", tmp_path)
    # The floors on walls reach to the walls' outer faces: 12.2 m, where the podium is 12 m.
    assert result["reactions_kn"]["live"] == pytest.approx(2.5 * 144 + 5.5 * 12.2**2, rel=0.002)
    assert not result["changes"]
    assert sum("carries bearing walls" in row["reason"] for row in result["kept"]) == 9 + 12


def test_a_basement_stays_and_its_lid_takes_the_site(cases, tmp_path):
    result = optimised(cases / "basement.ifc", tmp_path)
    assert result["loads_kn"]["live"] == pytest.approx((5.0 + 2.5 + 0.5) * 144, rel=0.002)
    assert "holds back earth" in reasons(result)["Basement slab 0,0"]
    assert not [name for name in resized(result) if name.startswith("Basement")]
    assert "earth pressure" in result["not_checked"] and "Earth pressure" in warnings(result)


def test_a_screed_and_stated_walls_are_loads(cases, tmp_path):
    bare, screed = (
        checked(cases / f"{n}.ifc", tmp_path / n)["reactions_kn"] for n in ("bare", "screed")
    )
    assert screed["dead"] - bare["dead"] == pytest.approx(3.53 * 144, rel=0.01)
    walls = "[walls]\non_grid_lines = true\nthickness = 0.2\ndensity_kg_m3 = 1800"
    walled = checked(cases / "bare.ifc", tmp_path / "walled", walls)["reactions_kn"]
    assert walled["dead"] - bare["dead"] == pytest.approx(72 * 2.9 * 0.2 * 17.66, rel=0.01)


def test_the_corridors_scheduled_bars_pass(cases, tmp_path):
    result = precarbon.optimise(cases / "corridor.toml", tmp_path, evaluations=300)
    assert result["is_feasible"] and result["is_verified"], result["statement"]
    for row in (each for each in result["members"] if each["kind"] == "beam"):
        sets = {
            each["role"]: list(map(int, re.findall(r"\d+", each["bars"]))) for each in row["bars"]
        }
        (b, h), (_, diameter, *ends) = (1000 * m for m in row["section_m"]), sets["top"]
        top, bottom = (
            max(ends) * pi * diameter**2 / 4,
            sets["bottom"][0] * pi * sets["bottom"][1] ** 2 / 4,
        )
        assert (
            top / (b * (h - 40)) <= 0.025 and 360 * (top - bottom) / (16.7 * b * (h - 40)) <= 0.52
        )
        assert row["checks"]["steel ratio"] >= top / (b * (h - 32)) / 0.025
        assert row["checks"]["compression depth"] <= 1
    assert max(row["checks"].get("joint shear", 0) for row in result["members"]) <= 1


def test_snow_leads(cases):
    found = standard(space_of(**read_toml(cases / "snow.toml")))
    bars, used = found.detailing.bars["slab"][0], found.detailing.kinds["slab"].utilisation[0, 0]
    force = 360 * pi * bars["diameter"] ** 2 / 4 * 1000 / bars["spacing"]
    capacity = force * (130 - 15 - bars["diameter"] / 2 - force / 16_700 / 2)
    assert used * capacity == pytest.approx((1.3 * 4.75 + 1.5 * 1.65) * 3000**2 / 8, rel=1e-3)
