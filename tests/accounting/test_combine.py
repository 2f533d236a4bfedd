"""The models of one building give one total."""

import csv
from dataclasses import replace
from math import radians
from pathlib import Path

import ifcopenshell
import ifcopenshell.util.element
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import precarbon
from drawn import box, building, counted, room
from ifc_samples.builder import ModelBuilder
from precarbon.accounting.prepare.alignment import combine
from precarbon.model.building import Placing
from precarbon.model.federation import join
from precarbon.settings.overlaps import CombineSettings
from support import codes, measured, read_result, result_of, run, validation_errors, write

LAYERS = {"Concrete": 0.8, "Screed": 0.2}
ARCHITECT = building(
    box("Floor", "slab", (6, 4.8, 0.25), (0, 0, -0.2), LAYERS),
    room("Room", (6, 4.8, 2.5), (0, 0, 0.05)),
    name="architect.ifc",
    levels_m=(0.05,),
)
ENGINEER = building(box("Slab", "slab", (6, 4.8, 0.2), (0, 0, -0.2)), name="engineer.ifc")
SUPPLIER = building(
    *(box(f"P{k}", "slab", (6, 1.2, 0.2), (0, 1.2 * k, -0.2), "CLT") for k in range(3)),
    name="supplier.ifc",
)


def combined(*models, **options):
    return result_of(combine(models, CombineSettings(**options)), combine=options)


def frame(shift=(0, 0, 0)):
    """Two storeys on an uneven grid. Its members run into each other."""
    found = []
    for z in (0, 3):
        found += [("IfcSlab", (11.3, 6.3, 0.2), (0, 0, z + 2.8), "Concrete C30/37")]
        for x in (0, 4, 11):
            found += [("IfcBeam", (0.3, 6.3, 0.5), (x, 0, z + 2.5), "Concrete C35/45")]
            found += [("IfcColumn", (0.3, 0.3, 3), (x, y, z), "Concrete C40/50") for y in (0, 6)]
        found += [("IfcWall", (7.3, 0.2, 3), (0, 0, z), "Brick")]
        found += [("IfcWall", (0.2, 6.3, 3), (0, 0, z), "Aerated concrete")]
        found += [("IfcWindow", (1, 0.1, 1.5), (8, 0, z + 1), "Glass")]
    return [(c, size, tuple(np.add(at, shift).tolist()), m) for c, size, at, m in found]


def drawn(members, name):
    things = (box(c, c[3:].lower(), size, at, material) for c, size, at, material in members)
    things = [replace(each, area_m2=1.5) if each.kind == "window" else each for each in things]
    return building(*things, name=name, levels_m=(0, 3))


def written(members, path, unit="m", schema="IFC4"):
    model = ModelBuilder(schema, unit, path.stem)
    model.add_storey("Ground", 0)
    for ifc_class, size, at, material in members:
        model.add_box(ifc_class, size, at, name=ifc_class, material=material)
    model.add_bar([(0.1, 0.1, 0.1), (0.1, 0.1, 2.9)], 0.02)
    return model, path


def figures(result):
    return pytest.approx((result["gwp_kg"], result["floor_area_m2"]), rel=1e-5)


def test_the_most_detailed_model_counts_and_the_rest_is_listed():
    result = combined(ARCHITECT, ENGINEER, SUPPLIER)
    planks = {f"P{k}": 1.44 for k in range(3)}
    assert counted(result) == pytest.approx({"Floor": 1.44, "Slab": 1.44} | planks)
    screed = next(row for row in result["materials"] if row["name"] == "Screed")
    assert screed["solid_volume_m3"] == pytest.approx(1.44)
    rows = {
        (r["model"], r["counted_in_model"]): r["volume_m3"] for r in result["overlaps"]["set_aside"]
    }
    assert rows == pytest.approx(
        {
            ("engineer.ifc", "supplier.ifc"): 4.32,
            ("architect.ifc", "supplier.ifc"): 4.32,
            ("architect.ifc", "engineer.ifc"): 1.44,
        }
    )
    assert [row["name"] for row in result["storeys"]] == ["Level 0"]
    assert result["floor_area_m2"] == pytest.approx(28.8) and "models-apart" not in codes(result)


def test_the_user_chooses_which_model_counts():
    found = counted(combined(ENGINEER, SUPPLIER, prefer=["Engineer"]))
    assert found == pytest.approx({"Slab": 5.76, "P0": 0, "P1": 0, "P2": 0})
    with pytest.raises(precarbon.InputError, match="'enginer', which is none of the models"):
        combined(ENGINEER, SUPPLIER, prefer=["enginer"])


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.integers(0, 3), min_size=26, max_size=26), st.permutations("abcd"))
def test_a_model_cut_into_files_totals_as_it_does_alone(files, names):
    shares = ([m for m, k in zip(frame(), files, strict=True) if k == n] for n in range(4))
    result = combined(*(drawn(own, name) for own, name in zip(shares, names, strict=True) if own))
    assert (result["gwp_kg"], result["floor_area_m2"]) == figures(result_of(drawn(frame(), "all")))
    assert "models-apart" not in codes(result)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.permutations(frame()), st.integers(1, 26), st.permutations("ab"))
def test_a_copy_of_any_part_adds_nothing(shuffled, count, names):
    result = combined(drawn(frame(), names[0]), drawn(shuffled[:count], names[1]))
    assert (result["gwp_kg"], result["floor_area_m2"]) == figures(result_of(drawn(frame(), "all")))


@settings(max_examples=8, derandomize=True, deadline=None)
@given(
    st.permutations(frame()),
    st.integers(1, 26),
    st.sampled_from(["mm", "foot", "inch"]),
    st.sampled_from(["IFC2X3", "IFC4", "IFC4X3"]),
    st.permutations("ab"),
)
def test_an_ifc_copy_of_any_part_in_any_unit_adds_nothing(shuffled, count, unit, schema, names):
    drafts = (
        written(frame(), Path(f"{names[0]}.ifc")),
        written(shuffled[:count], Path(f"{names[1]}.ifc"), unit, schema),
    )
    whole, copy = (replace(measured(model), file_name=path.name) for model, path in drafts)
    assert not {e.global_id for e in whole.elements} & {e.global_id for e in copy.elements}
    for result in (combined(whole, copy), combined(copy, whole)):
        assert (result["gwp_kg"], result["floor_area_m2"]) == figures(result_of(whole))


def test_a_copy_under_other_ids_and_units_adds_nothing_and_each_is_written_back(tmp_path):
    drafts = (
        written(frame(), tmp_path / "a.ifc"),
        written(frame()[::-1], tmp_path / "b.ifc", "mm", "IFC2X3"),
    )
    paths = [model.write(path) for model, path in drafts]
    done = run("assess", *paths[::-1], "--combine", "--out", tmp_path / "out")
    assert done.returncode == 0 and "was taken off" in done.stdout, done.stderr
    result = read_result(tmp_path / "out")
    assert (result["gwp_kg"], result["floor_area_m2"]) == figures(result_of(measured(paths[0])))
    assert len({row["key"] for row in result["elements"]}) == 54
    written_kg = 0
    for name in "ab":
        model = ifcopenshell.open(tmp_path / "out" / name / "model.ifc")
        assert not validation_errors(model)
        for row in (r for r in result["elements"] if r["model"] == f"{name}.ifc"):
            element = model.by_id(row["step_id"])
            assert element.GlobalId == row["global_id"]
            written_kg += ifcopenshell.util.element.get_psets(element)["Precarbon_Impacts"][
                "GWP_A1-A3"
            ]
    assert written_kg == pytest.approx(result["totals"]["GWP"]["A1-A3"], rel=1e-5)
    with (tmp_path / "out" / "ledger.csv").open(encoding="utf-8-sig") as stream:
        lines = {(line["model"], int(line["step_id"])) for line in csv.DictReader(stream)}
    assert lines == {(row["model"], row["step_id"]) for row in result["elements"]}


@pytest.mark.parametrize("shift", [(9.05, -3.2, 0), (0.4, 0, 0), (5000, 800, 0), (300, 20, 41.5)])
def test_a_model_that_lies_apart_is_found_and_can_be_moved(shift):
    models = drawn(frame(), "a"), drawn(frame(shift)[:20], "b")
    result = combined(*models)
    likely = [row["likely_offset_m"] for row in result["source_models"]]
    assert likely == [None, pytest.approx(np.negative(shift))] and "models-apart" in codes(result)
    assert result["coverage"]["is_doubtful"] and "line up" in result["coverage"]["statement"]
    moved = combined(*models, models=[{"file": "b", "offset_m": likely[1]}])
    assert moved["gwp_kg"] == pytest.approx(result_of(models[0])["gwp_kg"])
    assert "models-apart" not in codes(moved)


def test_map_conversions_bring_models_together(tmp_path):
    """The second is drawn a quarter turn round, and the third in the map's own coordinates."""
    turned = [(c, (b, a, h), (y, -x - a, z), m) for c, (a, b, h), (x, y, z), m in frame()]
    paths = []
    for name, members, angle in (
        ("a", frame(), 0),
        ("b", turned, 90),
        ("c", frame((5e5, 6e6, 12)), None),
    ):
        model = ModelBuilder(name=name)
        for ifc_class, size, at, material in members:
            model.add_box(ifc_class, size, at, material=material)
        if angle is not None:
            context = model.file.by_type("IfcGeometricRepresentationContext", False)[0]
            system = model.create("IfcProjectedCRS", "EPSG:25832")
            axis = (float(np.cos(radians(angle))), float(np.sin(radians(angle))))
            model.create("IfcMapConversion", context, system, 5e5, 6e6, 12.0, *axis)
        paths.append(model.write(tmp_path / f"{name}.ifc"))
    result = precarbon.assess(paths, tmp_path / "out")
    assert result["gwp_kg"] == pytest.approx(result_of(measured(paths[0]))["gwp_kg"], rel=1e-4)


def test_a_bill_adds_to_a_model(tmp_path):
    model, path = written(frame()[:1], tmp_path / "a.ifc")
    bill = write(tmp_path / "piles.csv", "name,material,quantity,unit\nPiles,Concrete,10,m3\n")
    parts_kg = [
        precarbon.assess(each, tmp_path / "one")["gwp_kg"] for each in (model.write(path), bill)
    ]
    assert precarbon.assess([bill, path], tmp_path / "out")["gwp_kg"] == pytest.approx(
        sum(parts_kg)
    )


@pytest.mark.parametrize(("angle_deg", "shift"), [(90, (0, 0, 0)), (-31.7, (4, 2, 0))])
def test_a_turned_model_is_found_and_can_be_turned_back(angle_deg, shift):
    turned = join([drawn(frame()[:20], "b")], [Placing(shift, radians(angle_deg))])
    models = drawn(frame(), "a"), replace(turned, models=[])
    row = combined(*models)["source_models"][1]
    assert row["likely_rotation_deg"] == pytest.approx(-angle_deg)
    mend = {"offset_m": row["likely_offset_m"], "rotation_deg": row["likely_rotation_deg"]}
    moved = combined(*models, models=[{"file": "b"} | mend])
    assert moved["gwp_kg"] == pytest.approx(result_of(models[0])["gwp_kg"], rel=1e-3)
    assert "models-apart" not in codes(moved)


def test_the_architects_wall_does_not_fill_the_engineers_openings():
    engineer = ModelBuilder()
    wall = engineer.add_box("IfcWall", (10, 0.2, 3), name="Wall", material="Concrete")
    engineer.add_opening(wall, (2, 0.4, 2), (1, -0.1, 0.5))
    engineer.add_opening(wall, (1, 0.4, 2), (5, -0.1, 0))
    architect = building(
        box("Sketch", "wall", (10, 0.2, 3)), room("Room", (10, 4, 3), (0, 0.2, 0)), name="a.ifc"
    )
    found = counted(combined(measured(engineer), architect))
    assert found == pytest.approx({"Wall": 6 - 0.8 - 0.4, "Sketch": 0}, abs=1e-4)


@pytest.mark.parametrize(
    ("other", "is_warned"),
    [
        (box("Higher", "slab", (6, 4.8, 0.2), (0, 0, -0.08)), True),
        (box("Clear of it", "slab", (6, 1.2, 0.25), (0, 0, 0.1)), True),
        (box("Topping", "slab", (6, 4.8, 0.06)), False),
        (box("Beside", "slab", (6, 4.8, 0.2), (6, 0, -0.2)), False),
        (box("Upstairs", "slab", (6, 4.8, 0.2), (0, 0, 2.8)), False),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_one_floor_at_two_levels_is_warned_of(other, is_warned):
    result = combined(ENGINEER, building(other, name="other.ifc"))
    assert ("may-be-twice" in codes(result)) == is_warned


def test_a_placeholder_round_another_models_post_is_warned_of():
    post = building(box("Post", "column", (0.03, 0.15, 3), (0.1, 0.1, 0), "Steel"), name="a")
    casing = building(box("Column", "column", (0.4, 0.4, 3)), name="b")
    assert "may-be-twice" in codes(combined(post, casing))
