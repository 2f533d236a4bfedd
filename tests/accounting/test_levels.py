from collections import Counter, defaultdict
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ifc_samples.builder import ModelBuilder
from precarbon.accounting.results.result import summarise
from precarbon.accounting.results.scors import band
from support import SAMPLES, assessment_of, library, measured, named, result_of


@cache
def tower():
    return measured(SAMPLES / "modular_tower.ifc")


def test_the_tower_reports_every_level():
    result = result_of(tower())
    counts = Counter()
    for row in result["pieces"]:
        counts[row["level"]] += row["count"]
    assert (counts["module"], counts["volumetric assembly"]) == (27, 15)
    assert counts["non-volumetric assembly"] >= 30
    flats = {
        row["name"]: (row["count"], row["area_m2"] / row["count"]) for row in result["flat_types"]
    }
    assert flats == {
        "Studio": (6, pytest.approx(23.54, abs=0.005)),
        "One-bedroom": (6, pytest.approx(47.68, abs=0.005)),
        "Two-bedroom": (3, pytest.approx(71.82, abs=0.005)),
    }
    modules = Counter(e["flat"] for e in result["elements"] if e["name"] == "Volumetric module")
    assert sorted(modules.values()) == [1] * 6 + [2] * 6 + [3] * 3


def test_each_level_has_its_own_boundary_and_unit():
    result = result_of(tower())
    for row in result["pieces"]:
        gwp = row["impacts"]["GWP"]
        within = (
            sum(gwp.values()) - gwp.get("D", 0) if row["level"] == "component" else gwp["A1-A3"]
        )
        assert row["gwp_kg_per_piece"] == pytest.approx(within)
        assert row["gwp_kg_per_piece_year"] == pytest.approx(within / 50)
    studio = named(result["flat_types"], "Studio")
    upfront_kg = sum(studio["impacts"]["GWP"][module] for module in ("A1-A3", "A4", "A5"))
    assert studio["gwp_kg_per_m2"] == pytest.approx(upfront_kg / (6 * 23.54), rel=0.001)


def test_pieces_under_other_rules_are_not_averaged():
    model = ModelBuilder()
    for storey, walls in (("Low", 3), ("High", 1)):
        model.add_storey(storey, level_m := 3.0 * (storey == "High"))
        for k in range(walls):
            at_m = (0, k, level_m)
            model.add_box("IfcWall", (4, 0.2, 3), at_m, name="W", material="Precast concrete C30")
    rules = [{"delivery": [{"km": 30}]}, {"storey": "High", "delivery": [{"km": 600}]}]
    rows = result_of(measured(model), rules=rules)["pieces"]
    a4_kg = {row["count"]: row["impacts"]["GWP"]["A4"] for row in rows}
    piece_t = 4 * 0.2 * 3 * (2400 + 150) / 1000  # with its bars, on a lorry of 0.078 kg/tkm
    assert a4_kg[1] - a4_kg[3] == pytest.approx(piece_t * (600 - 30) * 0.078)


def test_identical_pieces_are_one_row():
    result = result_of(measured(SAMPLES / "small_frame_ifc4.ifc"))
    columns = [row for row in result["pieces"] if row["kind"] == "column"]
    assert sorted(row["count"] for row in columns) == [1, 3]  # one has modelled bars
    plain = max(columns, key=lambda row: row["count"])
    assert (plain["volume_m3"], plain["mass_kg"]) == pytest.approx((0.48, 0.48 * (2400 + 150)))
    precast_m3 = 4 * 0.48 + 2 * 1.04 + 2 * 0.64
    share = precast_m3 / (precast_m3 + 4.8 + 1.15)
    assert result["prefabrication"]["concrete_volume_share"] == pytest.approx(share)


shares = st.floats(0, 1)
rules = st.fixed_dictionaries(
    {"waste_share": shares},
    optional={
        "level": st.sampled_from(["module", "pod", "component"]),
        "storey": st.sampled_from(["Level 0", "Level 2"]),
        "flat_type": st.sampled_from(["Studio", "*bedroom"]),
        "connection": st.sampled_from(["wet", "dry"]),
        "precast_share": shares,
        "recycled_share": shares,
        "service_life_years": st.integers(5, 80),
    },
)


@settings(max_examples=12)
@given(st.lists(rules, max_size=3), st.sampled_from(["cn", "eu"]), st.floats(0, 100))
def test_every_level_adds_up_to_the_ledger(rules, name, kwh_m2):
    operation = [{"use": "all", "per_m2_year": kwh_m2}]
    assessment = assessment_of(tower(), library(name), rules=rules, operation=operation)
    result, expected = summarise(assessment), defaultdict(float)
    for line in assessment.ledger.lines.select("module", *result["indicators"]).to_dicts():
        module = line.pop("module")
        for indicator, value in line.items():
            expected[indicator, module] += value or 0

    def summed(rows, *more):
        found = dict.fromkeys(expected, 0.0)
        for impacts, count in [*rows, *((each, 1) for each in more)]:
            for indicator, by_module in impacts.items():
                for module, value in by_module.items():
                    found[indicator, module] += count * value
        return found

    assert summed([], result["totals"]) == pytest.approx(expected)
    for level in ("elements", "materials", "types", "storeys", "pieces", "flats", "flat_types"):
        rows = [(row["impacts"], row["count"] if level == "pieces" else 1) for row in result[level]]
        rest = [result["outside_flats"]] if "flat" in level else []
        assert summed(rows, result["unallocated"], *rest) == pytest.approx(expected), level


def test_a_rule_comes_before_a_property_and_a_property_before_a_name():
    model = ModelBuilder()
    flagged = model.add_box("IfcWall", (4, 0.2, 3), name="Precast wall", material="Concrete")
    model.set_precast(flagged, False)
    model.add_box("IfcWall", (4, 0.2, 3), (0, 2, 0), name="Fertigteil", material="Concrete")
    model.add_box("IfcWall", (4, 0.2, 3), (0, 4, 0), name="Wall", material="Concrete")
    building = measured(model)
    zoned = result_of(building)["elements"]
    assert [e["construction"] for e in zoned] == ["in-situ", "prefabricated", "in-situ"]
    assert "Pset_ConcreteElementGeneral" in zoned[0]["zone_reason"]
    ruled = result_of(building, zones=[{"name": "precast*", "construction": "precast"}])["elements"]
    assert (ruled[0]["construction"], ruled[0]["zone_reason"]) == (
        "prefabricated",
        "your zone rule 1",
    )


def test_a_topping_named_after_its_planks_is_in_situ():
    model = ModelBuilder()
    model.add_box("IfcSlab", (5, 2, 0.06), name="Topping on hollow core", material="Concrete")
    (topping,) = result_of(measured(model))["elements"]
    assert topping["construction"] == "in-situ"
    assert topping["materials"][0]["mass_kg"] == pytest.approx(0.6 * 2400)


def room(model, x):
    walls = [
        model.add_box("IfcWall", (2, 0.1, 2.4), (x, y, 0.1), material="Concrete") for y in (0, 2.1)
    ]
    return [*walls, model.add_box("IfcSlab", (2, 2.2, 0.1), (x, 0, 0), material="Concrete")]


def test_groups_and_spaces_make_pieces():
    model = ModelBuilder()
    group = model.add_zone("Unit 7", room(model, 0))
    room(model, 5)
    space = model.add_space("Bathroom pod", (2, 2, 2.4), (5, 0.1, 0.1))
    model.add_box("IfcSlab", (9, 5, 0.2), (0, 0, -0.2), name="Floor", material="Concrete")
    elements = result_of(measured(model), zones=[{"group": "Unit *", "level": "module"}])[
        "elements"
    ]
    expected = [(group.id(), "module")] * 3 + [(space.id(), "volumetric assembly")] * 3
    assert [(e["piece_id"], e["level"]) for e in elements[:6]] == expected
    assert named(elements, "Floor")["construction"] == "in-situ"


@pytest.mark.parametrize(
    ("kg_m2", "rating"), [(50, "A++"), (50.1, "A+"), (150, "A"), (200, "B"), (400, "F"), (401, "G")]
)
def test_scors_bands(kg_m2, rating):
    assert band(kg_m2) == rating


def test_scors_rates_the_structure_alone():
    model = ModelBuilder()
    model.add_box("IfcSlab", (5, 2, 0.2), name="Slab", material="Concrete")
    model.add_box("IfcWindow", (1.5, 0.1, 2), (0, 0, 1))
    result = result_of(measured(model))
    slab = named(result["elements"], "Slab")["impacts"]["GWP"]
    upfront_kg = slab["A1-A3"] + slab["A4"] + slab["A5"]
    assert result["scors"]["gwp_kg_per_m2"] == pytest.approx(upfront_kg / 10)
