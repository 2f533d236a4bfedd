"""Stored carbon earns credit only where released. ÖKOBAUDAT's CLT is -658 and +792.5 per m³."""

from dataclasses import replace

import pytest
from pytest import approx

from precarbon.bills import read_bill
from precarbon.model.factors import Dataset, Family, ValueKey
from support import by_process, codes, library, result_of, write

NO_WASTE = [{"waste_share": 0}]
WOOD = 0.5 * 44 / 12 / 1.12  # EN 16449, at 12 % moisture


@pytest.fixture
def assessed(tmp_path):
    def result(row, values=None, rules=NO_WASTE, **settings):
        eu = library("eu")
        if values:
            keyed = {ValueKey(*key.split(":")): value for key, value in values.items()}
            own = Dataset("own", "Own", "m3", "EPD", keyed, family=Family.TIMBER, density_kg_m3=600)
            units = {**eu.indicator_units, "GWP-biogenic": "kg CO2e"}
            eu = replace(eu, datasets={**eu.datasets, "own": own}, indicator_units=units)
        path = write(tmp_path / "a.csv", f"name,quantity,unit,factor,kind\n{row}\n")
        return result_of(read_bill(path), eu, rules=rules, **settings)

    return result


CLT = "CLT,10,m3,timber-clt,slab"


def test_without_its_release_there_is_no_credit(assessed):
    result = assessed(CLT, boundary="A1-A3")
    assert result["gwp_kg"] == approx(10 * 134.5)
    assert result["stored_carbon"]["co2_kg"] == approx(7925)
    assert result["stored_carbon_kg"] == approx(7925 * 12 / 44)
    assert (result["stored_carbon"]["is_credited"], result["upfront_kg"]) == (False, None)


def test_over_the_whole_life_the_modules_are_the_datasets(assessed):
    result = assessed(CLT, floor_area_m2=10)
    modules = result["totals"]["GWP"]
    assert (modules["A1-A3"], modules["C3"]) == (approx(-6580), approx(7925))
    assert result["upfront_kg"] == approx(1345 + modules["A4"] + modules["A5"])
    assert result["scors"]["gwp_kg_per_m2"] == approx(result["upfront_kg"] / 10)
    assert result["stored_carbon"]["credited_kg"] == approx(7925)


def test_upfront_carbon_is_the_same_under_any_boundary(assessed):
    whole, early = (assessed(CLT, rules=[], boundary=b) for b in ("whole-life", "A1-A5"))
    assert whole["upfront_kg"] == approx(early["upfront_kg"]) == approx(early["gwp_kg"])
    assert sum(row["gwp_kg"] for row in early["types"]) == approx(early["gwp_kg"])
    assert early["uncertainty"]["interval_kg"][0] > 0


def test_declared_uptake_is_used_as_it_stands(assessed):
    values = {"GWP:A1-A3": -500, "GWP-biogenic:A1-A3": -700, "GWP:C3": 720, "GWP-biogenic:C3": 700}
    result = assessed("Own,1,m3,own,", values, boundary="A1-A3")
    assert result["totals"]["GWP"] == approx({"A1-A3": 200})
    assert result["biogenic_kg"] == approx({"A1-A3": 0})
    assert not result["stored_carbon"]["is_estimated"]


def test_a_dataset_that_never_releases_earns_nothing_and_is_named(assessed):
    result = assessed("Own,1,m3,own,", {"GWP:A1-A3": -573, "GWP:C3": 1.8})
    assert by_process(result)["materials"] == approx(-573 + 600 * WOOD - 1.8)
    assert "unreleased-carbon" in codes(result)


@pytest.mark.parametrize(
    ("boundary", "made_kg", "packaging_kg"), [("A1-A5", 8, 2.13), ("A1-A3", 9.8, None)]
)
def test_packagings_uptake_is_released(assessed, boundary, made_kg, packaging_kg):
    values = {"GWP:A1-A3": 8, "GWP-biogenic:A1-A3": -1.8, "GWP:A5": 3, "GWP-biogenic:A5": 2.13}
    found = by_process(assessed("Own,1,m3,own,", values, boundary=boundary))
    assert (found["materials"], found.get("packaging")) == approx((made_kg, packaging_kg))


def test_timber_formwork_is_not_credited_either(tmp_path):
    text = "name,quantity,unit,factor,uses\nForms,10,m3,timber-clt,5\n"
    result = result_of(read_bill(write(tmp_path / "a.csv", text)), library("eu"))
    assert result["gwp_kg"] == approx(10 / 5 * 134.5)


def test_a_library_that_credits_nothing_still_says_what_is_stored(tmp_path):
    path = write(tmp_path / "a.csv", "name,quantity,unit\nCLT,1,t\n")
    result = result_of(read_bill(path), boundary="A1-A3")
    assert (result["gwp_kg"], result["stored_carbon"]["co2_kg"]) == approx((316, 1000 * WOOD))


@pytest.mark.parametrize(
    ("name", "made_kg"), [("Glulam", -650 + 500 * WOOD), ("Straw bale", 0), ("Panel X", 0)]
)
def test_a_bills_own_negative_factor_earns_no_credit(tmp_path, name, made_kg):
    text = f"name,quantity,unit,gwp,density_kg_m3\n{name},1,m3,-650,500\n"
    result = result_of(read_bill(write(tmp_path / "a.csv", text)), boundary="A1-A3")
    assert result["gwp_kg"] == approx(made_kg)
    assert "unreleased-carbon" in codes(result)


def test_an_activity_of_timber_earns_no_credit(assessed):
    work = {"name": "Props", "process": "site formwork", "quantity": 2, "unit": "m3"}
    result = assessed(CLT, activities=[work | {"factor": "timber-clt"}])
    assert by_process(result)["site formwork"] == approx(2 * 134.5)


PANELS = "CLT,10,m3,timber-clt,wall"
PRECAST = [{"name": "CLT", "construction": "precast"}]


def test_a_factorys_offcuts_earn_no_credit(assessed):
    found = by_process(assessed(PANELS, rules=[{"factory_waste_share": 0.1}], zones=PRECAST))
    assert found["materials"] + found["processing"] == approx(11 * 134.5)


def test_reuse_saves_the_making_and_not_the_uptake(assessed):
    def reuse_kg(factor):
        rule = {"factory_waste_share": 0, "connection": "dry", "reuse_share": 0.8}
        row = PANELS.replace("timber-clt", "own")
        return by_process(assessed(row, factor, rules=[rule], zones=PRECAST))["reuse"]

    assert reuse_kg({"GWP:A1-A3": -658, "GWP:C3": 792.5}) == approx(reuse_kg({"GWP:A1-A3": 134.5}))
