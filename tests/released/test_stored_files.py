"""The files that users stored with a release open whole. README.md describes them."""

import json
import tomllib
from collections import defaultdict

import ifcopenshell
import pytest
from pytest import approx

import precarbon
from databases import sqlite_url
from released.stored import loaded, printed, sections
from released.surface import own_sets
from support import by_process, named, write

SECTIONS_MM = {"column": "750 x 750", "beam": "450 x 750", "slab": "250"}


def bars_kg(element):
    return sum(row["mass_kg"] for row in element["materials"] if row["family"] == "rebar")


# Results and change lists


def test_a_result_is_compared_as_it_was_stored(released, tmp_path):
    stored = loaded(released / "result.json")
    result = precarbon.compare(released / "result.json", released / "assessed.ifc", tmp_path)
    assert result["a"]["library"] == stored["library"]
    modules = {row["name"]: row["a_kg"] for row in result["modules"] if row["a_kg"]}
    assert modules == approx({key: kg for key, kg in stored["totals"]["GWP"].items() if kg})
    counts = result["element_counts"]
    assert (counts["added"], counts["removed"]) == (0, 0)
    assert counts["changed"] + counts["unchanged"] == 16


def test_a_piece_of_a_result_becomes_a_factor(released, tmp_path):
    piece = named(loaded(released / "result.json")["pieces"], "Panel")
    options = ("--from-result", released / "result.json", "--piece", "Panel", "--json")
    url = sqlite_url(tmp_path / "factors.sqlite")
    saved = json.loads(printed(url, "factors", "add", "our-panel", *options))
    made_kg = piece["impacts"]["GWP"]["A1-A3"]
    assert saved["impacts"]["GWP"]["A1-A3"] == approx(made_kg / (3 * 0.2 * 2))
    assert saved["kg_per_piece"] == approx(piece["mass_kg"])


@pytest.mark.parametrize("name", ["changes.json", "changes.xlsx"])
def test_a_change_list_is_applied_with_its_sections(released, tmp_path, name):
    rows = loaded(released / "changes.json")["changes"]
    result = precarbon.optimise(released / "bay.ifc", tmp_path / "out", apply=released / name)
    assert sections(result) == {row["id"]: SECTIONS_MM[row["kind"]] for row in rows}
    elements = precarbon.assess(tmp_path / "out/model.ifc", tmp_path / "again")["elements"]
    # Beams end at the columns' faces, and the slab lies between the beams.
    beams = [0.45 * 0.75 * (span - 0.75) for span in (6, 6, 5.4, 5.4)]
    volumes = [*beams, *[0.75 * 0.75 * 4.2] * 4, 0.25 * (6 - 0.45) * (5.4 - 0.45)]
    assert sorted(row["volume_m3"] for row in elements) == approx(sorted(volumes), rel=1e-4)


# The property sets


@pytest.mark.parametrize(
    ("name", "key"),
    [("optimised.ifc", "CountedReinforcement_kg"), ("designed.ifc", "Reinforcement_kg")],
)
def test_a_model_is_assessed_with_the_bars_that_it_states(released, tmp_path, name, key):
    def designs(path):
        found = own_sets(path).items()
        return {guid: own["Precarbon_Design"] for guid, own in found if "Precarbon_Design" in own}

    stated = designs(released / name)
    elements = precarbon.assess(released / name, tmp_path)["elements"]
    counted = {row["global_id"]: bars_kg(row) for row in elements if row["global_id"] in stated}
    assert len(stated) >= 9
    assert counted == approx({guid: values[key] for guid, values in stated.items()})
    assert designs(tmp_path / "model.ifc") == stated


def set_ids(path):
    """Lists, so that a set written beside an old one shows."""
    model, found = ifcopenshell.open(str(path)), defaultdict(list)
    for relation in model.by_type("IfcRelDefinesByProperties"):
        own = relation.RelatingPropertyDefinition
        for product in relation.RelatedObjects if own.Name.startswith("Precarbon_") else ():
            found[product.GlobalId, own.Name].append(own.GlobalId)
    return found


def only(sets, name):
    return {guid: own[name] for guid, own in sets.items() if name in own}


def test_assessing_again_replaces_the_impacts_and_keeps_the_trucks(released, tmp_path):
    old, new = released / "assessed.ifc", tmp_path / "model.ifc"
    config = write(tmp_path / "bars.toml", '[[rules]]\nkind = "slab"\nrebar_kg_m3 = 100\n')
    result = precarbon.assess(old, tmp_path, config=config, mapping=released / "mapping.csv")
    assert set_ids(new).items() >= set_ids(old).items()
    before, after = own_sets(old), own_sets(new)
    assert len(trucks := only(before, "Precarbon_Transport")) >= 9
    assert only(after, "Precarbon_Transport") == trucks
    # The stored sets have a precast slab of C30, by rules that are not given this time.
    slab = named(result["elements"], "Slab")["global_id"]
    assert before[slab]["Precarbon_Zone"]["Construction"] == "prefabricated"
    assert after[slab]["Precarbon_Zone"]["Construction"] == "in-situ"
    # 4.8 m3 of C50, and its bars at 2.34 kg CO2e a kilogram.
    assert after[slab]["Precarbon_Impacts"]["GWP_A1-A3"] == approx(4.8 * (385 + 100 * 2.34))


def test_planning_again_replaces_the_trucks_and_keeps_the_rest(released, tmp_path):
    precarbon.plan_transport(released / "assessed.ifc", tmp_path, method="greedy")
    before, after = own_sets(released / "assessed.ifc"), own_sets(tmp_path / "model.ifc")
    for name in ("Precarbon_Impacts", "Precarbon_Zone"):
        assert len(only(before, name)) >= 16
        assert only(after, name) == only(before, name)
    old, new = (only(sets, "Precarbon_Transport") for sets in (before, after))
    assert {values["Vehicle"] for values in old.values()} == {"our-truck"}
    assert new.keys() >= old.keys()
    assert "our-truck" not in {values["Vehicle"] for values in new.values()}


# Settings, mappings and frame files


def test_the_template_works_with_its_lines_in_use(released, tmp_path):
    model, config = released / "assessed.ifc", released / "precarbon.toml"
    result = precarbon.assess(model, tmp_path / "a", config=config)
    assert result["totals"]["GWP"]["B6"] == approx(40 * 24 * 50 * 0.432)
    assert by_process(result)["site huts"] == approx(80 * 0.018 * 2776 * 0.432)
    assert named(result["materials"], "Clay brick")["factor"] == "brick-hollow"  # by its mapping
    plan = precarbon.plan_transport(model, tmp_path / "t", config=config)
    assert (plan["distance_km"], plan["empty_return"]) == (approx(42 + 8), True)
    spread = precarbon.uncertainty(model, tmp_path / "u", config=config)
    (sweep,) = spread["sweeps"]
    assert (spread["runs"], sweep["values"]) == (15_000, [25, 100, 400])


def test_the_other_settings_take_effect(released, tmp_path):
    model, config = released / "assessed.ifc", released / "rules.toml"
    result = precarbon.assess(model, tmp_path / "a", config=config)
    diesel_kg, per_kg = 100 / 20 * 8 * 2 * 1.25, (18_000 * 44 / 12 + 3 * 28 + 0.5 * 256) * 40e-6
    assert by_process(result)["site plant"] == approx(diesel_kg * per_kg)
    assert (result["floor_area_m2"], "B6" in result["boundary"]) == (30, False)
    assert (result["uncertainty"]["runs"], result["uncertainty"]["seed"]) == (500, 3)
    flat = named(result["flats"], "Flat 1")
    assert (flat["type"], flat["area_m2"]) == ("Studio", 24)
    slab = named(result["elements"], "Slab")
    assert (slab["construction"], bars_kg(slab)) == ("prefabricated", approx(4.8 * 50))
    plan = precarbon.plan_transport(model, tmp_path / "t", config=config)
    truck = named(plan["vehicles"], "our-truck")
    assert (truck["tare_t"], truck["payload_t"], truck["divisor_t"]) == (14, 30, 15)
    assert (plan["method"], plan["seed"]) == ("greedy", 5)
    assert plan["distance_km"] == approx((5 + 10 + 10 + 5) / 3600)  # cycle.csv, by the second


def test_a_mapping_keeps_each_kind_of_choice(released, tmp_path):
    result = precarbon.assess(released / "assessed.ifc", tmp_path, mapping=released / "mapping.csv")
    materials = {row["name"]: row for row in result["materials"]}
    assert materials["Concrete C30/37"]["factor"] == "concrete-c50"
    assert materials["Clay brick"]["factor"] == "brick-hollow"
    assert materials["Clay brick"]["mass_kg"] == approx(1.15 * 0.5 * 1200)
    assert materials["Concrete C30"]["family"] == "mortar"
    assert not materials.get("Mineral wool insulation", {}).get("gwp_kg")  # excluded


def as_far_as(found, stated):
    """`found` without the keys that `stated` does not have."""
    if isinstance(stated, dict):
        return {key: as_far_as(found[key], value) for key, value in stated.items()}
    if isinstance(stated, list) and len(found) == len(stated):
        return list(map(as_far_as, found, stated))
    return found


@pytest.mark.parametrize("name", ["frame.toml", "parameters.xlsx"])
def test_every_key_of_a_frame_file_is_read(released, tmp_path, name):
    stated = tomllib.loads((released / "frame.toml").read_text("utf-8"))
    if name == "parameters.xlsx":
        del stated["optimise"]  # the workbook does not hold it
    result = precarbon.optimise(released / name, tmp_path, evaluations=60)
    assert as_far_as(result["parameters"], stated) == stated


# The Revit exchange


def test_an_export_is_assessed_with_its_choices(released, tmp_path):
    result = precarbon.assess(released / "revit/model.json", tmp_path)
    beams = [0.5 * 0.8 * (span - 0.8) for span in (6, 6, 5.4, 5.4)]
    volumes = [*beams, *[0.8 * 0.8 * 4.2] * 4, 0.3 * 5.5 * 4.9, 4 * 0.2 * 2.5]
    assert sorted(row["volume_m3"] for row in result["elements"]) == approx(sorted(volumes))
    precast = [row["kind"] for row in result["elements"] if row["construction"] == "prefabricated"]
    assert precast == ["column"] * 4
    assert named(result["materials"], "Mystery board")["factor"] == "brick-solid"


def test_an_export_combined_with_its_copy_counts_once(released, tmp_path):
    export, copy = released / "revit/model.json", tmp_path / "copy.json"
    copy.write_bytes(export.read_bytes())
    alone_kg = precarbon.assess(export, tmp_path / "one")["gwp_kg"]
    assert precarbon.assess([export, copy], tmp_path / "both")["gwp_kg"] == approx(alone_kg)
    assert (tmp_path / "both" / "copy" / "revit.json").exists()


def revit_keys(released, category):
    elements = loaded(released / "revit/model.json")["elements"]
    return [row["key"] for row in elements if category in row["category"]]


def test_a_request_is_assessed_with_its_settings(released, revit_reply):
    values = {row["key"]: row["values"] for row in revit_reply("assess")["elements"]}
    (wall,) = (values[key] for key in revit_keys(released, "Walls"))
    assert (len(values), wall["gwp_a1_a3"], wall["gwp_c"]) == (10, approx(2 * 292), None)
    result = loaded(released / "revit/assess/result.json")
    assert (result["study_period_years"], result["floor_area_m2"]) == (60, 32)
    assert named(revit_reply("materials")["matches"], "Mystery board")["choice"] == "brick-solid"


def test_a_request_loads_the_precast_columns(released, revit_reply):
    on_trucks = [r["key"] for r in revit_reply("transport")["elements"] if r["values"]["truck"]]
    assert sorted(on_trucks) == sorted(revit_keys(released, "StructuralColumns"))
    assert loaded(released / "revit/transport/result.json")["distance_km"] == approx(80)


def test_a_request_applies_its_ticked_rows(released, revit_reply):
    reply = revit_reply("apply")
    types = {
        row["key"]: reply["types"][row["type"]]
        for row in reply["changes"]
        if row["type"] is not None
    }
    columns, beams, floors = (
        [types[key] for key in revit_keys(released, category)]
        for category in ("StructuralColumns", "StructuralFraming", "Floors")
    )
    assert [each["sizes_m"] for each in columns] == [{"b": 0.75, "h": 0.75}] * 4
    assert [each["sizes_m"] for each in beams] == [{"b": 0.45, "h": 0.75}] * 4
    assert [each["layer"]["width_m"] for each in floors] == [0.25]
