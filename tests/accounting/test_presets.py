"""Presets, their allowances and their benchmarks, against figures worked out by hand."""

import csv
import json
import re
from dataclasses import replace

import ifcopenshell
import jinja2
import openpyxl
import pytest

import precarbon
from precarbon.accounting.presets.suggestion import preset_suggestion
from precarbon.bills import read_bill
from precarbon.model.building import Site
from precarbon.model.factors import Dataset, ValueKey
from precarbon.model.tables import TableChoice
from precarbon.model.wording import number
from precarbon.report.benchmark_sheet import write_benchmark_sheet
from precarbon.report.sheets import workbook
from precarbon.settings import Settings, load_settings
from precarbon.settings.presets import PRESETS, preset_named
from precarbon.settings.varying import with_value
from support import (
    SAMPLES,
    assert_element_table_holds,
    by_process,
    codes,
    library,
    measured,
    named,
    read_result,
    result_of,
    run,
    write,
)

approx = pytest.approx
CONCRETE = "name,quantity,unit\nConcrete C30,100,m3\n"
PARTS = (
    "substructure.foundation", "frame.beam", "roof.structure", "external-wall.bearing", "window",
    "internal-wall.bearing", "finish.floor",
)  # fmt: skip
WHOLE = "name,quantity,unit,factor,building_element,service_life_years,waste_share\n" + "".join(
    f"Part {k},100,t,block,{part},100,0\n" for k, part in enumerate(PARTS)
)
OFFICE = {"preset": "rics", "building_use": "office"}
HEATING = [{"use": "heating", "per_m2_year": 10, "carrier": "grid"}]
GRID = {"id": "grid", "unit": "kWh", "gwp": 0.1, "source": "A round figure"}


@pytest.fixture
def bill(tmp_path):
    return lambda text: read_bill(write(tmp_path / "bill.csv", text), TableChoice())


@pytest.fixture
def whole(bill):
    """700 t of a material that costs 400 kg a tonne to make and 10 to dispose of, on 1,000 m²."""
    values = {ValueKey("GWP", "A1-A3"): 400.0, ValueKey("GWP", "C4"): 10.0}
    block = Dataset("block", "Block", "t", "Round figures", values, density_kg_m3=2000)
    source = replace(library("eu"), datasets={**library("eu").datasets, "block": block})

    def assessed(text=WHOLE, **settings):
        unhauled = [{"haulage": [], "waste_haulage": []}]
        given = {"floor_area_m2": 1000, "rules": unhauled, "factors": [GRID]} | settings
        return result_of(bill(text), source, **given)

    return assessed


def allowed(result):
    rows = result["preset"]["allowances"]
    return {row["purpose"]: row["gwp_kg"] for row in rows if row["is_applied"]}


def test_br18_meets_lcabyg_on_a_real_building(shared, tmp_path, monkeypatch):
    monkeypatch.setenv("PRECARBON_DB", f"sqlite:///{tmp_path / 'factors.db'}")
    case = shared / "reference" / "engdraget"
    assert run("factors", "import", case / "factors.csv", "--library", "eng").returncode == 0
    options = ("--preset", "br18", "--library", "eng", "--floor-area", 13010)
    done = run("assess", case / "bill.csv", *options, "--out", tmp_path / "out")
    found = read_result(tmp_path / "out")["totals"]["GWP"]
    lcabyg = {"A1-A3": 94_215, "B4": 334_409, "C3": 2_264_658, "C4": 282_045}
    assert {module: found[module] for module in lcabyg} == approx(lcabyg, rel=0.005)
    assert not {"C1", "C2"} & found.keys()
    assert "BR18 limit: not compared" in done.stdout


@pytest.mark.parametrize(
    ("name", "years", "scheme"),
    [("rics", 60, "rics"), ("br18", 50, "din276"), ("levels", 50, "din276")],
)
def test_a_preset_fills_what_the_user_leaves_unset(name, years, scheme):
    settings = load_settings(None, preset=name.upper())
    assert (settings.study_period_years, settings.element_scheme) == (years, scheme)
    assert settings.library == "cn"
    assert with_value(settings, "preset", "gbt51366").boundary == ("A1-A3", "A4", "A5", "B6", "C1")


def test_an_unknown_preset_is_refused_with_the_known_ones():
    with pytest.raises(precarbon.InputError, match=r"preset is 'leed'.*'rics', 'br18'"):
        load_settings(None, preset="leed")


@pytest.mark.parametrize("name", PRESETS)
def test_a_presets_figures_have_sources_and_its_levels_fit_their_labels(name):
    preset = preset_named(name)
    assert all(each.source for each in (*preset.rules, *preset.allowances, *preset.benchmarks))
    assert Settings(boundary=preset.modules.value).boundary == preset.modules.value
    for benchmark in preset.benchmarks:
        for level in benchmark.levels:
            assert len(level.values) == (len(level.years) or len(benchmark.labels[1:]) or 1)


def test_without_a_preset_there_is_no_b2_b3_allowance_or_benchmark(bill):
    for boundary in ({}, {"boundary": "whole-life"}, {"boundary": "A-C"}):
        result = result_of(bill(CONCRETE), floor_area_m2=300, building_use="office", **boundary)
        assert result["boundary"] == ["A1-A3", "A4", "A5", "B4", "B6", "C1", "C2", "C3", "C4", "D"]
        assert (result["preset"], result["benchmarks"], result["unallocated"]) == (None, [], {})


def test_gbt_hauls_concrete_40_km_and_all_else_500(bill):
    text = "name,quantity,unit\nConcrete C30,100,t\nMortar,10,t\n"
    result = result_of(bill(text), preset="gbt51366")
    assert result["totals"]["GWP"]["A4"] == approx((100 * 40 + 10 * 500) * 0.078)
    sources = [row["source"] for row in result["assumptions"] if row["value"][:7] == "haulage"]
    assert len(sources) == 2
    assert all("[recalled" in source for source in sources)


def test_the_users_settings_win_and_are_named(bill):
    rules = [{"haulage": [{"km": 7}]}]
    own = {"study_period_years": 30, "boundary": "A1-A4", "rules": rules}
    result = result_of(bill("name,quantity,unit\nMortar,10,t\n"), preset="rics", **own)
    assert result["totals"]["GWP"]["A4"] == approx(10 * 7 * 0.078)
    said = " ".join(result["preset"]["departures"])
    assert all(words in said for words in ("are A1-A3, A4, not", "30 years, not 60", "haulage"))


def test_a_library_that_does_not_suit_is_named_and_kept(bill):
    result = result_of(bill(CONCRETE), preset="rics")
    assert (result["library"]["name"], "unsuited-library" in codes(result)) == ("cn", True)
    assert "--library eu" in result["preset"]["library_advice"]
    assert not result_of(bill(CONCRETE), library("eu"), preset="rics")["preset"]["library_advice"]


def test_br18_replaces_the_product_alone(whole):
    text = WHOLE.replace("window,100,0", "window,25,0.1")
    own = {"rules": [{"haulage": [{"km": 100}], "waste_haulage": []}], "study_period_years": 50}
    assert whole(text, preset="br18", **own)["totals"]["GWP"]["B4"] == approx(100 * 410)
    hauled_kg = 1.1 * 100 * (410 + 100 * 0.06444)
    assert whole(text, preset="levels", **own)["totals"]["GWP"]["B4"] == approx(hauled_kg)


def test_allowances_have_lines_of_their_own_and_replace_the_default_site_work(whole):
    result = whole(preset="rics", building_use="office")
    assert result["totals"]["GWP"] == approx(
        {
            "A1-A3": 280_000 + 66_000, "A5": 40_000, "B2": 10_000, "B3": 2_500,
            "B4": 74_000 * 60 / 50, "C1": 10_000, "C4": 7_000,
        }
    )  # fmt: skip
    assert result["unallocated"]["GWP"]["A1-A3"] == approx(66_000)
    assert named(result["building_elements"], "Services")["gwp_kg"] == approx(66_000 + 88_800)
    assert result["element_scope"]["allowed"] == ["services"]
    assert result["coverage"]["allowance_share"] == approx(66 / 346)
    assert "[recalled" in next(
        row["source"] for row in result["assumptions"] if row["topic"].endswith("maintenance")
    )
    assert_element_table_holds(result)


def test_maintenance_is_a_hundredth_of_upfront_carbon_where_that_is_more(whole):
    totals = whole(preset="rics", floor_area_m2=200)["totals"]["GWP"]
    assert (totals["B2"], totals["B3"]) == approx((2_880, 720))  # 280,000 + 40 × 200


def test_assessed_services_cancel_their_allowance(whole):
    result = whole(WHOLE + "Plant,1,t,block,services,100,0\n", preset="rics", building_use="office")
    assert result["totals"]["GWP"]["A1-A3"] == approx(280_400)
    assert allowed(result).keys() == {"site work", "demolition", "maintenance", "repair"}
    assert "too few" in result["benchmarks"][0]["statement"]


def test_an_activity_of_one_element_leaves_the_others_as_they_are(whole):
    stated = {"name": "Services", "process": "materials", "quantity": 100, "unit": "t"}
    activities = [stated | {"factor": "block", "building_element": "din276:400"}]
    result = whole(preset="rics", building_use="office", activities=activities)
    assert result["totals"]["GWP"]["A1-A3"] == approx(280_000 + 40_000)
    assert named(result["building_elements"], "Services")["gwp_kg"] == approx(40_000)


def test_stated_site_work_cancels_its_allowance(whole):
    stated = {"name": "Meter", "process": "site plant", "quantity": 5000, "unit": "kWh"}
    result = whole(preset="rics", activities=[stated | {"factor": "grid"}])
    assert by_process(result)["site plant"] == approx(500)
    assert allowed(result).keys() == {"maintenance", "repair"}
    assert "site work" not in allowed(whole(preset="rics", rules=[{"site_plant_kwh_t": 2}]))


def test_a_stated_share_of_demolition_is_of_the_allowance(whole):
    result = whole(preset="rics", rules=[{"demolition_share": 0.5}])
    assert result["totals"]["GWP"]["C1"] == approx(20_000)


def test_with_no_floor_area_the_allowances_are_said_to_be_left_out(whole):
    result = whole(preset="rics", building_use="office", floor_area_m2=None)
    assert (allowed(result), "no-allowance" in codes(result)) == ({}, True)
    assert "B2" not in result["totals"]["GWP"]
    assert by_process(result)["site plant"] > 0
    assert all("area is not known" in row["statement"] for row in result["benchmarks"])


def test_maintenance_outside_the_boundary_is_not_dropped_in_silence(whole):
    stated = {"name": "Cleaning", "process": "maintenance", "quantity": 50, "unit": "kWh"}
    activities = [stated | {"factor": "grid"}]
    assert "Add B2 to the boundary" in json.dumps(whole(activities=activities)["warnings"])
    assert whole(activities=activities, boundary=["A-C", "B2"])["totals"]["GWP"]["B2"] == approx(5)


def test_a_whole_building_is_rated_by_leti_and_riba(whole):
    rules = [{"haulage": [{"km": 100}], "waste_haulage": [{"km": 100}], "recycled_share": 0}]
    leti, riba, clf = whole(preset="rics", building_use="flats", rules=rules)["benchmarks"]
    upfront = 280 + 42 + 40 + 0.7 * 100 * 0.06444
    assert (leti["value"], leti["verdict"]) == (approx(upfront), "is in band B")
    embodied = upfront + 10 + 2.5 + 12 + 10 + 0.7 * 100 * 0.06444 + 7
    assert (riba["value"], riba["is_met"]) == (approx(embodied), True)
    assert clf["reasons"] == ["the gross external area is not known"]


@pytest.mark.parametrize(("year", "is_met"), [(2026, True), (2027, False), (None, None)])
def test_br18s_limit_goes_by_use_and_year_with_a4_and_a5_apart(whole, year, is_met):
    rules = [{"haulage": [{"km": 100}]}]
    own = {"building_use": "flats", "permit_year": year, "rules": rules}
    heating = [HEATING[0] | {"per_m2_year": 5}]
    limit, site = whole(preset="br18", operation=heating, **own)["benchmarks"]
    assert limit["value"] == approx((280 + 42 + 10 + 7) / 50 + 0.5)  # 7.28, between 6.8 and 7.5
    assert limit["is_met"] is is_met
    assert site["value"] == (None if year == 2027 else approx((46 + 70 * 0.06444) / 50))


@pytest.mark.parametrize(
    ("text", "settings", "reason"),
    [
        (WHOLE, {"operation": []}, "nothing is counted in B6"),
        (WHOLE, {"building_use": None}, "use is not given"),
        (WHOLE, {"study_period_years": 60}, "50 years"),
        (WHOLE, {"boundary": "A1-A5"}, "leaves out B4"),
        (WHOLE, {"allowances": False}, "lacks services"),
        (WHOLE.replace("roof.structure", "frame.beam"), {}, "lacks roof"),
        (WHOLE + "Zzyzx,500,m3,,roof.structure,,\n", {}, "the total is incomplete"),
    ],
)
def test_an_unlike_or_incomplete_total_is_not_rated(whole, text, settings, reason):
    given = {"preset": "br18", "building_use": "flats", "operation": HEATING} | settings
    limit = whole(text, **given)["benchmarks"][0]
    assert (limit["value"], limit["verdict"], reason in limit["statement"]) == (None, None, True)


def test_disposal_may_stand_without_processing_but_no_end_of_life_may_not(whole):
    given = {"preset": "br18", "building_use": "flats", "operation": HEATING}
    own = WHOLE.replace("waste_share\n", "waste_share,gwp,family\n").replace(",0\n", ",0,,\n")
    rubble = whole(own + "Rubble,300,t,,frame.beam,100,0,5,concrete\n", **given)["benchmarks"][0]
    assert (rubble["is_compared"], "none for C3" in rubble["statement"]) == (True, True)
    foam = whole(own + "Foam,300,t,,frame.beam,100,0,5,plastic\n", **given)["benchmarks"][0]
    assert foam["reasons"] == ["too few of the datasets declare C4"]


@pytest.fixture(scope="module")
def model():
    return SAMPLES / "concrete_frame.ifc"


def test_the_floor_area_is_of_the_presets_kind_or_said_not_to_be(model):
    building = measured(model)
    result = result_of(building, preset="rics")
    assert result["floor_area_m2"] == approx(result["floor_areas_m2"]["gross_internal"])
    assert sum(floor["area_m2"] for floor in result["floors"]) == approx(result["floor_area_m2"])
    stated = result_of(building, preset="rics", floor_area_m2=77)
    assert stated["floor_area_m2"] == 77
    assert stated["floor_area_source"] == "your figure, taken as the gross internal area"
    other = result_of(building, preset="rics", floor_area_source="slabs")["preset"]
    assert "is not the gross internal area" in other["departures"][0]


def test_the_outputs_hold_the_allowances(tmp_path):
    config = write(tmp_path / "s.toml", "floor_area_m2 = 300\n")
    path = write(tmp_path / "bill.csv", CONCRETE)
    result = precarbon.assess(path, tmp_path, config=config, preset="rics", building_use="school")
    lines = list(csv.DictReader((tmp_path / "ledger.csv").read_text("utf-8-sig").splitlines()))
    marked = {line["module"] for line in lines if line["detail"].startswith("Allowance for")}
    assert marked == {"A1-A3", "A5", "B2", "B3", "B4", "C1"}
    assert json.loads((tmp_path / "lcax.json").read_bytes())["results"]["gwp"]["b2"] == 3000
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader("precarbon.report"), undefined=jinja2.StrictUndefined
    )
    pages.filters["number"] = number
    section = pages.get_template("benchmarks.html").module.benchmarks(result)
    assert all(words in section for words in ("18,300", "[recalled", "LETI, upfront: not compared"))
    with workbook(tmp_path / "own.xlsx") as sheets:
        write_benchmark_sheet(sheets, result)
    rows = openpyxl.load_workbook(tmp_path / "own.xlsx").active.iter_rows(values_only=True)
    assert {row[0]: row[3] for row in rows}["Allowance for services"] == 61


@pytest.mark.parametrize(
    ("material", "site", "expected"),
    [
        ("Concrete C30", Site(), None),
        ("Concrete C30", Site("", (42.4149, -71.2581)), None),  # Revit's template
        ("混凝土 C30/37", Site("", (51.5, -0.1)), None),
        ("Concrete C30/37", Site("", (31.2, 121.5)), None),
        ("Concrete", Site("Aarhus, Danmark"), "address.*br18"),
        ("Concrete", Site("", (51.5, -0.1)), "site.*rics"),
        ("Stahlbeton", Site(), "language.*levels"),
        ("Konstruktionstræ", Site(), "language.*br18"),
        ("Concrete C30/37", Site(), "grades.*levels"),
        ("鉄筋コンクリート", Site(), "language.*rics"),
    ],
)
def test_a_building_that_is_plainly_not_chinese_gets_a_suggestion(bill, material, site, expected):
    building = bill(f"name,quantity,unit\n{material},10,m3\n")
    building.site = site
    found = preset_suggestion(building)
    assert re.search(expected, found) if expected else found is None


def test_a_models_site_is_read(model, tmp_path):
    opened = ifcopenshell.open(model)
    (site,) = opened.by_type("IfcSite")
    site.RefLatitude, site.RefLongitude = (53, 30, 0), (-2, -15, 0)
    site.SiteAddress = opened.create_entity("IfcPostalAddress", Town="Salford", Country="UK")
    opened.write(tmp_path / "sited.ifc")
    assert measured(tmp_path / "sited.ifc").site == Site("Salford, UK", (53.5, -2.25))


def test_a_stray_sleeve_does_not_stand_for_the_services(whole):
    result = whole(WHOLE + "Sleeve,10,kg,block,services,100,0\n", **OFFICE)
    assert "services" in allowed(result)


def test_a_token_roof_is_not_rated(whole):
    result = whole(WHOLE.replace("100,t,block,roof", "0.1,t,block,roof"), **OFFICE)
    assert "too little of the roof" in result["benchmarks"][0]["statement"]
