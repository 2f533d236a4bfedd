"""The options of an assessment, against hand figures and against assessing again."""

import csv
from dataclasses import replace
from functools import partial

import pytest
from pytest import approx

import precarbon
from ifc_samples.builder import ModelBuilder
from offers import library_with_offers
from precarbon.accounting.results.rollups import Rollup, total
from precarbon.bills import read_bill
from precarbon.errors import InputError
from precarbon.factors.mapping import read_mapping
from precarbon.jobs.lower_options import lower_options
from precarbon.model.factors import ValueKey
from precarbon.model.notices import Concern
from support import SAMPLES, assessment_of, library, measured, named, write

LOWER = "lower-carbon-mapping.csv"
BILL = """name,quantity,unit,mass_t,factor
Concrete C30,10,m3,,
Concrete C30,24,t,,
Concrete C40 slab 200 mm,50,m2,,
Concrete C50,3,m3,7,
Rebar,2,t,,
Mystery,1,m3,,
Gypsum board,1,t,,
Sections,1,t,,steel-section
"""


@pytest.fixture
def assess(offers):
    return partial(precarbon.assess, library=offers)


def material(result, factor):
    (row,) = (each for each in result["lower_options"]["materials"] if each["factor"] == factor)
    return row


def test_the_savings_of_a_bill_by_hand(assess, tmp_path):
    config = write(tmp_path / "a.toml", 'boundary = ["A1-A3"]')
    result = assess(write(tmp_path / "bill.csv", BILL), tmp_path / "out", config=config)
    savings_kg = {
        "concrete-c30": 20 * 295 - (10 * 2350 + 24_000) * 0.0867,
        "concrete-c40": 10 * (348.04 - 2350 * 0.105),
        "concrete-c50": 3 * 385 - 7000 * 0.122,
        "rebar-hot-rolled": 2 * (2340 - 596),
    }
    for factor, saving_kg in savings_kg.items():
        best = material(result, factor)["options"][0]
        assert (best["saving_kg"], best["is_in_mapping"]) == (approx(saving_kg), True)
        assert "for SE and the present one for CN" in best["caveats"][0]
    lower = result["lower_options"]
    assert lower["saving_kg"] == approx(sum(savings_kg.values()))
    assert "All of it rests on figures from another region" in lower["statement"]
    assert material(result, "gypsum-board")["note"].startswith("The library has no lower dataset")
    stated = material(result, "steel-section")
    assert [(o["saving_kg"], o["is_in_mapping"]) for o in stated["options"]] == [(1450, False)]
    assert "edit its factor column" in stated["note"]


def gwp_kg(assessment):
    return total(Rollup(assessment.ledger).totals())


def awkward_model():
    """Names that are read from others, and a proxy that is left out only while it is unmapped."""
    model = ModelBuilder()
    model.add_box("IfcSlab", (6, 5, 0.2), material="Concrete C30")
    model.add_box("IfcColumn", (0.4, 0.4, 3), (1, 1, 0), material="concrete c30")
    model.add_box("IfcBeam", (5, 0.3, 0.5), (0, 9, 3), name="Precast concrete beam")
    model.add_box("IfcFooting", (2, 2, 0.5), (20, 0, -1))
    model.add_box("IfcBeam", (5, 0.02, 0.3), (0, 12, 3), material="Steel")
    model.add_box("IfcBuildingElementProxy", (1, 1, 0.02), (9, 9, 0), name="Desk", material="Steel")
    return model


@pytest.mark.parametrize(
    ("source", "settings"),
    [
        ("awkward", {"accept_proposals": True}),
        (
            "bill",
            {
                "activities": [
                    {
                        "name": "Trucks",
                        "process": "haulage to site",
                        "quantity": 9,
                        "unit": "tkm",
                        "factor": "road",
                    }
                ]
            },
        ),
        ("precast_office.ifc", {"library": "eu"}),
        ("small_frame_ifc4.ifc", {"method": "quota"}),
        ("models/fr_miao_house.ifc", {}),
        ("models/us_steel_frame.ifc", {"accept_proposals": True}),
    ],
)
def test_every_saving_is_what_assessing_again_gives(source, settings, request, tmp_path):
    if source == "bill":
        building = read_bill(write(tmp_path / "bill.csv", BILL))
    elif source == "awkward":
        building = measured(awkward_model())
    else:
        building = measured(
            (request.getfixturevalue("shared") if "/" in source else SAMPLES) / source
        )
    factors = library("eu") if "library" in settings else library_with_offers()
    assessment = assessment_of(building, factors, **settings)
    total_kg = gwp_kg(assessment)
    lower = lower_options(assessment, total_kg, {}, tmp_path / LOWER)
    mapping = read_mapping(tmp_path / LOWER, factors)
    again = assessment_of(building, factors, mapping, **settings)
    assert total_kg - gwp_kg(again) == approx(lower["saving_kg"], rel=1e-3)
    assert lower["saving_kg"] > 0
    assert Concern.UNUSED_SETTING not in {each.concern for each in again.building.notices}
    pinned = {name: row for name, row in mapping.items() if not name.startswith("(instead of)")}
    for row in lower["materials"]:
        name = f"(instead of) {row['factor']}"
        for option in row["options"] if name in mapping else ():
            alone = pinned | {name: replace(mapping[name], factor=option["factor"])}
            found_kg = gwp_kg(assessment_of(building, factors, alone, **settings))
            assert total_kg - found_kg == approx(option["saving_kg"], rel=1e-3)


def choices_in(path):
    with path.open(encoding="utf-8-sig") as file:
        rows = csv.DictReader(file)
        return {r["name"]: (r["factor"], r["density_kg_m3"]) for r in rows if r["factor"]}


def test_the_file_keeps_other_choices_and_serves_in_its_own_folder(assess, tmp_path):
    bill, out = write(tmp_path / "bill.csv", BILL), tmp_path / "out"
    own = "Mystery,concrete-c40,2300\nGypsum board,exclude,\nOf another model,glass,\n"
    given = write(tmp_path / "own.csv", f"name,factor,density_kg_m3\n{own}")
    first = assess(bill, out, mapping=given)
    written = choices_in(out / LOWER)
    assert written["Mystery"] == ("concrete-c40", "2300.0")
    assert (written["Gypsum board"][0], written["Of another model"][0]) == ("exclude", "glass")
    second = assess(bill, out, mapping=out / LOWER)
    assert first["gwp_kg"] - second["gwp_kg"] == approx(first["lower_options"]["saving_kg"])
    assert named(second["materials"], "Mystery")["mass_kg"] == approx(2300)
    assert second["lower_options"]["mapping_file"] is None
    assert choices_in(out / LOWER) == written
    third = assess(bill, tmp_path / "third", mapping=out / second["mapping_file"])
    assert third["gwp_kg"] == approx(second["gwp_kg"])


def test_a_further_option_updates_the_row_of_the_earlier_one(assess, tmp_path):
    model, out = SAMPLES / "small_frame_ifc4.ifc", tmp_path / "out"
    out.mkdir()
    given = write(out / LOWER, "name,factor\n(Instead of) Concrete-C30,concrete-c40\n")
    first = assess(model, out, mapping=given)
    further = out / first["lower_options"]["mapping_file"]
    assert further.name == "lower-carbon-mapping-2.csv"
    assert choices_in(further)["(Instead of) Concrete-C30"][0] == "concrete-c40-improved"
    second = assess(model, tmp_path / "again", mapping=further)
    assert first["gwp_kg"] - second["gwp_kg"] == approx(first["lower_options"]["saving_kg"])


def test_a_stale_file_goes_and_the_result_says_that_there_is_nothing(assess, tmp_path):
    assess(write(tmp_path / "a.csv", BILL), tmp_path / "out")
    bill = write(tmp_path / "b.csv", "name,quantity,unit\nGlulam,2,m3\nRock wool,3,m3\n")
    lower = assess(bill, tmp_path / "out")["lower_options"]
    assert (lower["saving_kg"], lower["mapping_file"]) == (0, None)
    assert "has no lower dataset of the same product and grade" in lower["statement"]
    assert not (tmp_path / "out" / LOWER).exists()


def test_with_no_option_the_result_says_which_declaration_to_ask_for(tmp_path):
    bill = write(tmp_path / "a.csv", "name,quantity,unit\nConcrete C30,1,m3\nRebar,1,t\n")
    config = write(tmp_path / "a.toml", 'boundary = ["A1-A3"]')
    lower = precarbon.assess(bill, tmp_path / "out", config=config)["lower_options"]
    assert "each 10 % off its impact saves 234 kg CO2e" in lower["statement"]


def test_another_standard_is_not_offered_and_an_old_dataset_says_so(tmp_path):
    bill = write(tmp_path / "a.csv", "name,quantity,unit\nConcrete C30/37,1,m3\n")
    result = precarbon.assess(bill, tmp_path / "out", library="eu")
    (option,) = material(result, "concrete-c30")["options"]
    assert option["factor"] == "concrete-c30-average"
    assert "It was valid only until 2023." in option["caveats"]
    assert "1 dataset whose validity has ended" in result["lower_options"]["statement"]
    mapping = tmp_path / "out" / LOWER
    write(mapping, "name,factor\n(instead of) concrete-c30,exclude\n")
    with pytest.raises(InputError, match="takes a dataset's id"):
        precarbon.assess(bill, tmp_path / "again", library="eu", mapping=mapping)


def test_a_lower_dataset_that_cannot_be_compared_is_named_and_a_valid_one_comes_first(tmp_path):
    now = replace(library("eu").datasets["rebar-steel"], valid_until="")

    def lower(name, made_kg, **fields):
        return replace(
            now, id=name, source=name, values={ValueKey("GWP", "A1-A3"): made_kg}, **fields
        )

    def row_with(*others):
        datasets = {**library("eu").datasets, **{each.id: each for each in (now, *others)}}
        bill = read_bill(write(tmp_path / "a.csv", "name,quantity,unit\nRebar,1,t\n"))
        assessment = assessment_of(bill, replace(library("eu"), datasets=datasets))
        return lower_options(assessment, None, {}, tmp_path / LOWER)["materials"][0]

    other = lower("a2", 0.3, standard="EN 15804+A2")
    row = row_with(other)
    assert not row["options"]
    assert "a2 is lower, but follows EN 15804+A2, against EN 15804+A1." in row["note"]
    row = row_with(other, lower("old", 0.4, valid_until="2020"), lower("valid", 0.5))
    assert [option["factor"] for option in row["options"]] == ["valid", "old"]
