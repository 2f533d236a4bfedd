"""Flat slabs, walls, steel and planks, from a model to its check and its lighter twin."""

import json
from collections import Counter

import openpyxl
import pytest

import precarbon
from ifc_samples.boxes import Box
from ifc_samples.irregular_frames import BRICK, STEEL, Sketch
from ifc_samples.varied_structures import flat_slab, steel_frame, walled
from structure.models import checked, member, optimised, read, reasons, resized, warnings
from support import measured, validation_errors, write

LOADS = """
[code]
name = "eurocode"
[loads]
finishes_kn_m2 = 1.5
live_kn_m2 = 3.0
snow_kn_m2 = 0.0
wind_kn_m2 = 0.4
[seismic]
acceleration_g = 0.0
"""
EUROCODE = {"name": "eurocode"}
SIX = (0, 6, 12)


def levels_of(path):
    return {e.name: (e.shape.low[2], e.shape.high[2]) for e in measured(path).elements if e.shape}


def stays(job, name):
    body = next(each for each in job.structure.bodies if each.element.name == name)
    return job.review.why_kept(body)


def test_a_flat_slab_on_round_columns_comes_back_lighter_and_still_stands(tmp_path):
    sketch = flat_slab(SIX, SIX, (0, 3.5), slab=0.36, side=0.5, is_round=True)
    result = optimised(sketch.model(), tmp_path, LOADS, evaluations=60)
    changes, written = resized(result), tmp_path / "out" / "model.ifc"
    depth_mm = int(changes["Slab 3.5"]["new_section_mm"])
    assert result["is_verified"] and 180 <= depth_mm < 300  # 180 mm is the least for R60
    assert changes["Column 6,6,3.5"]["old_section_mm"] == "Ø500"
    assert not validation_errors(written)
    levels = levels_of(written)
    assert levels["Column 6,6,3.5"][1] == pytest.approx(levels["Slab 3.5"][0], abs=1e-3)
    before, after = (
        sum(row[state]["dead"] for row in result["foundations"])
        for state in ("before_kn", "after_kn")
    )
    columns_kn = 9 * 25 * 0.19635 * 3.14
    assert before == pytest.approx(12.6**2 * (25 * 0.36 + 1.5) + columns_kn, rel=0.005)
    assert before - after > 12.6**2 * 25 * (0.36 - depth_mm / 1000)


def test_a_slab_on_three_walls_loads_the_middle_one_as_a_continuous_beam(tmp_path):
    sketch = Sketch()
    for x in (0, 5, 10):
        plan = ((x - 0.1, x + 0.1), (0, 20))
        sketch.add("IfcWall", f"Wall {x}", *plan, (0, 2.8), BRICK, LoadBearing=True)
    sketch.add("IfcSlab", "Slab", (0, 10), (0, 20), (2.8, 3.0))
    result = checked(sketch.model(), tmp_path, LOADS)
    live_kn = {row["element"]: row["before_kn"]["live"] for row in result["foundations"]}
    whole_kn = sum(live_kn.values())
    assert live_kn["Wall 5"] / whole_kn == pytest.approx(10 / 16, rel=0.02)
    assert result["checked_share"] == 1 and member(result, "Slab")["designed_as"] == "plate"
    assert "carries load, and stays" in reasons(result)["Wall 5"]


def test_a_thin_flat_slab_fails_in_punching_and_is_not_changed(tmp_path):
    grid = (0, 8, 16, 24)
    sketch = flat_slab(grid, grid[:3], (0, 3.5), slab=0.18, side=0.3)
    result = optimised(sketch.model(), tmp_path, LOADS, evaluations=60)
    # 64 m² at 8.9 kN/m² on a perimeter of 3.0 m, with d = 0.145 m, is 1.3 MPa; no links at 180 mm.
    assert member(result, "Slab 3.5")["checks"]["punching"] > 1.3 and not result["changes"]


def test_walls_are_thinned_only_if_that_is_allowed(tmp_path):
    model = walled((0, 5, 10), (0, 5), (0, 3), slab=0.24, thickness=0.3).model()
    kept = optimised(model, tmp_path / "kept", LOADS, evaluations=60)
    assert set(resized(kept)) == {"Slab 3"} and "thin_walls" in reasons(kept)["Wall x 0,0"]
    assert {row["old_section_mm"] for row in kept["wall_savings"]} == {"300"}
    sheet = openpyxl.load_workbook(tmp_path / "kept" / "out" / "frame.xlsx")["Thinner walls"]
    assert sheet["C2"].value == 300 and 150 <= sheet["D2"].value < 300
    levels = levels_of(tmp_path / "kept" / "out" / "model.ifc")
    assert levels["Wall x 0,0"][1] == pytest.approx(levels["Slab 3"][0], abs=1e-3)
    allowed = optimised(model, tmp_path / "allowed", f"{LOADS}[optimise]\nthin_walls = true")
    assert 150 <= int(resized(allowed)["Wall x 0,0"]["new_section_mm"]) < 300
    assert allowed["saving_kg"] > kept["saving_kg"] and not allowed["wall_savings"]


def test_the_least_slab_depth_holds(tmp_path):
    model = walled((0, 4), (0, 4), (0, 3), slab=0.26).model()
    result = optimised(model, tmp_path, f"{LOADS}[limits]\nmin_slab_depth = 0.2", evaluations=60)
    assert resized(result)["Slab 3"]["new_section_mm"] == "200"


def test_walls_marked_as_not_bearing_bear_only_where_nothing_else_could():
    house = walled((0, 5, 10), (0, 5), (0, 3), material=BRICK)
    framed = flat_slab(SIX, SIX, (0, 3))
    framed.add("IfcWall", "Partition", (2.9, 3.1), (1, 11), (0, 2.68))
    for sketch, are_needed in ((house, True), (framed, False)):
        for _, _, _, _, properties in sketch.boxes:
            properties["LoadBearing"] = False
        structure = read(sketch.model()).structure
        assert any(body.bears for body in structure.bodies) == bool(structure.notes) == are_needed


def test_a_slab_that_nothing_holds_is_not_checked():
    sketch = flat_slab(SIX, (0,), (0, 3), side=0.3)
    sketch.remove("Slab")
    sketch.add("IfcSlab", "Slab", (-1, 13), (-1, 12), (2.68, 2.9))
    assert "No support was found" in stays(read(sketch.model()), "Slab")


def test_nothing_changes_under_starters_or_storeys_that_are_said_to_be_missing():
    plain, started = (flat_slab(SIX, SIX, (0, 3.5)) for _ in range(2))
    for x in SIX:
        for y in SIX:
            started.column("Starter", x, y, (3.5, 4.1), 0.5)
    assert not stays(read(plain.model()), "Column 6,6,3.5")
    for job in (read(started.model()), read(plain.model(), optimise={"storeys_missing": True})):
        assert job.review.protection.is_kept.all()
        assert "storeys that the model may lack" in stays(job, "Slab 3.5")


def test_a_gap_over_a_support_is_never_relied_on(tmp_path):
    house = walled((0, 7), (0, 12), (0, 3), slab=0.3)
    house.add("IfcWall", "Partition", (3.4, 3.6), (0.2, 11.8), (0, 2.66))
    assert "carries no floor" in stays(read(house.model()), "Partition")
    hall = flat_slab(SIX, SIX, (0, 3.5))
    hall.remove("Column 6,6")
    hall.column("Short", 6, 6, (0, 3.03), 0.5)
    result = checked(hall.model(), tmp_path, LOADS)
    assert "150 mm over Short" in member(result, "Slab 3.5")["stays"]
    assert "short of them, by up to 150 mm" in warnings(result)


def test_slabs_on_a_wall_that_stands_on_a_slab_stay():
    sketch = walled((0, 7), (0, 8), (0, 3, 6, 9), slab=0.25)
    for low in (3, 6):
        plan = ((3.4, 3.6), (0.125, 7.875))
        sketch.add("IfcWall", "Spine", *plan, (low, low + 2.75), LoadBearing=True)
    job = read(sketch.model())
    assert all("stands on another floor" in stays(job, f"Slab {z}") for z in (6, 9))


@pytest.mark.parametrize(
    ("name", "material", "words"),
    [
        ("PT slab", "Concrete C35", "prestressed"),
        ("Deck", "Post-tensioned concrete C35/45", "prestressed"),
        ("Cobiax slab", "Concrete C35", "voided"),
        ("Deck", "Concrete LC25/28", "lightweight"),
    ],
)
def test_concrete_that_is_named_as_special_is_not_taken_as_plain(name, material, words):
    sketch = walled((0, 5), (0, 5), (0, 3))
    sketch.remove("Slab")
    sketch.add("IfcSlab", name, (0, 5), (0, 5), (2.74, 3), material)
    assert words in stays(read(sketch.model()), name)


def test_an_ordinary_slab_may_pass_by_its_span_over_its_depth(tmp_path):
    sketch = Sketch()
    for x in (0, 7):
        sketch.add("IfcWall", "Wall", (x - 0.1, x + 0.1), (0, 10), (0, 2.7), LoadBearing=True)
    sketch.add("IfcSlab", "Slab", (-0.1, 7.1), (0, 10), (2.7, 3.0), "Concrete C30/37")
    config = LOADS.replace("finishes_kn_m2 = 1.5", "finishes_kn_m2 = 3.0")
    result = optimised(sketch.model(), tmp_path, config, evaluations=60)  # l/d is 27, under 36
    assert member(result, "Slab")["utilisation"] <= 1 and not result["changes"]


def test_a_storey_has_its_own_loads():
    sketch = flat_slab(SIX, (0, 6), (0, 3, 6), rim=0.5)
    sketch.storeys = (("Ground", 0.0), ("Archive", 3.0), ("Roof", 6.0))
    job = read(sketch.model(), loads={"areas": [{"storey": "Archive", "live_kn_m2": 7.5}]})
    assert job.structure.frame.loads.applied_kn[1] == pytest.approx(13 * 7 * 8.0, rel=0.005)


def test_steel_takes_lighter_profiles_of_its_series_and_a_list_can_pick_them(tmp_path):
    path = steel_frame((0, 6), (0, 6), (0, 3.5), joists=1).model().write(tmp_path / "in.ifc")
    config = f"{LOADS}[optimise]\nbraced = true"
    result = optimised(path, tmp_path, config, evaluations=60)
    joist = resized(result)["Joist 0,3,3.5"]
    # 3 m of roof at 5.75 kN/m² and the beam sag 24 mm with I = 5,890 cm⁴. IPE270 has 5,790.
    assert (joist["old_section_mm"], joist["new_section_mm"]) == ("IPE400", "IPE300")
    assert result["best"]["steel_kg"] < 0.6 * result["baseline"]["steel_kg"]
    again = checked(tmp_path / "out" / "model.ifc", tmp_path / "again", config)
    assert member(again, "Joist 0,3,3.5")["section"] == "IPE300" and again["is_feasible"]
    assert "hold its top flange" in warnings(again)
    assert member(again, "Column 0,0,3.5")["checks"]["sway stability"] == 0

    def applied(profile):
        rows = [joist | {"new_section_mm": profile}]
        listed = write(tmp_path / "list.json", json.dumps({"changes": rows}))
        return optimised(path, tmp_path / profile, config, apply=listed)

    assert [row["new_section_mm"] for row in resized(applied("ipe 330")).values()] == ["IPE330"]
    for profile, words in (("IPE200", "frame fails"), ("HEB300", "no lighter profile")):
        with pytest.raises(precarbon.InputError, match=words):
            applied(profile)


def test_a_steel_beam_that_fails_bare_may_be_composite_and_stays():
    model = steel_frame((0, 10), (0, 6), (0, 3.5), joist="IPE300", joists=1).model()
    assert "may be composite" in stays(read(model, code=EUROCODE), "Joist 0,3,3.5")
    assert "only the Eurocodes" in stays(read(model), "Joist 0,3,3.5")


def test_the_members_of_a_braced_bay_stay():
    sketch = steel_frame((0, 6, 12), (0, 6), (0, 3.5))
    model = sketch.model()
    outline = [(0.2, 0.0), (0.3, 0.0), (5.8, 2.7), (5.7, 2.7)]
    model.add_prism("IfcMember", outline, 0.05, name="Brace", material=STEEL)
    job = read(model, code=EUROCODE)
    assert "braced bay" in stays(job, "Column 0,0,3.5") and not stays(job, "Column 12,0,3.5")
    assert not job.structure.frame.is_braced  # it has no brace along x


def test_planks_need_a_span_table(tmp_path):
    sketch = walled((0, 7), (0, 6), (0, 3), slab=0.32, thickness=0.2)
    sketch.remove("Slab")
    for k in range(5):
        plan = ((-0.1, 7.1), (1.2 * k, 1.2 * k + 1.2))
        sketch.add("IfcSlab", f"Plank {k}", *plan, (2.68, 3.0), "Hollow-core concrete C45")
    assert "span table" in reasons(checked(sketch.model(), tmp_path / "none", LOADS))["Plank 2"]
    rows = "Depth (mm),Self weight (kN/m²),6,7,8\n150,2.3,3,1.5,-\n200,2.7,9,6,4\n320,3.8,25,20,15"
    write(tmp_path / "planks.csv", rows)
    config = f'{LOADS}[planks]\nspan_table = "planks.csv"'
    assert member(checked(sketch.model(), tmp_path, config), "Plank 2")[
        "utilisation"
    ] == pytest.approx((1.5 + 0.5) / 20, rel=0.02)
    result = optimised(sketch.model(), tmp_path, config, evaluations=60)
    assert Counter(row["new_section_mm"] for row in resized(result).values()) == {"200": 5}
    dead_kn = [sum(r[k]["dead"] for r in result["foundations"]) for k in ("before_kn", "after_kn")]
    walls_kn = 25 * 0.2 * 0.12 * (2 * 7.2 + 2 * 5.8)  # they rise to meet the planks
    assert dead_kn[0] - dead_kn[1] == pytest.approx(7.2 * 6 * (3.8 - 2.7) - walls_kn, abs=5)
    sketch.openings["Plank 2"] = [Box((1.0, 1.0, 0.6), (3.0, 2.5, 2.5))]
    assert "hole or a notch" in reasons(checked(sketch.model(), tmp_path, config))["Plank 2"]
