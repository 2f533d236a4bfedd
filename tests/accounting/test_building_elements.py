"""Codes of building elements. The expected ones follow from what each element was drawn as."""

import csv
from dataclasses import replace

import ifcopenshell
import ifcopenshell.api.classification
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import precarbon
from drawn import box, building
from precarbon.errors import InputError
from precarbon.model.building import Classification
from precarbon.model.classification import (
    REPORTED_SCHEMES,
    code_of,
    parts,
    parts_named,
    read_code,
    schemes,
)
from precarbon.model.lifecycle import Activity, Process
from precarbon.settings import load_settings
from support import (
    SAMPLES,
    assert_element_table_holds,
    measured,
    named,
    read_result,
    result_of,
    run,
    write,
)

# By name: RICS, DIN 276 and Uniformat.
EXPECTED = {
    "a": ("1.1", "322", "A1010"),
    "b": ("1.2.1", "322", "A1030"),
    "c": ("1.2.3", "331", "A2020"),
    "d": ("2.2.1", "351", "B1010"),
    "e": ("2.2.1", "351", "B1010"),
    "f": ("2.3", "361", "B1020"),
    "g": ("2.5.1", "331", "B2010"),
    "h": ("2.5.1", "332", "B2010"),
    "i": ("2.7", "342", "C1010"),
    "j": ("2.1.1", "341", "B1010"),
    "k": ("2.1.1", "343", "B1010"),
    "l": ("2.1.1", "333", "B1010"),
    "m": ("2.1.2", "351", "B1010"),
    "n": ("2.1.2", "361", "B1020"),
    "o": ("2.6.3", "334", "B2030"),
    "p": ("2.8", "344", "C1020"),
    "q": ("3.3", "354", "C3030"),
    "r": ("3.2", "353", "C3020"),
}


def house(**changes):
    """A basement and two storeys of 12 × 12 m, with no properties and names that say nothing."""
    things = [
        box("a", "foundation", (2, 2, 0.5), (5, 5, -3.7)),
        box("b", "slab", (12, 12, 0.2), (0, 0, -3.2)),
        box("c", "wall", (12, 0.3, 2.8), (0, 0, -3)),
        box("d", "slab", (12, 12, 0.2), (0, 0, -0.2)),
        box("e", "slab", (12, 12, 0.2), (0, 0, 2.8)),
        box("f", "slab", (12, 12, 0.2), (0, 0, 5.8)),
        box("g", "wall", (12, 0.2, 2.8), (0, 0, 0)),
        box("h", "wall", (10, 0.2, 2.8), (0, 11.8, 0), "Brick"),
        box("i", "wall", (10, 0.1, 2.8), (0, 1.8, 0), "Plasterboard"),  # a corridor along g
        box("j", "wall", (1, 0.2, 2.8), (5.5, 6, 0)),
        box("k", "column", (0.4, 0.4, 2.8), (3, 8, 0)),
        box("l", "column", (0.4, 0.4, 2.8), (11.6, 8, 0)),
        box("m", "beam", (6, 0.3, 0.4), (4, 8, 2.4)),
        box("n", "beam", (6, 0.3, 0.4), (4, 8, 5.4)),
        box("o", "door", (1, 0.05, 2), (10.5, 11.9, 0), "Timber"),
        box("p", "door", (1, 0.05, 2), (7, 6, 0), "Timber"),
        box("q", "covering", (3, 3, 0.012), (1, 3, 2.5), "Plasterboard"),
        box("r", "slab", (3, 3, 0.01), (1, 3, 0), "Ceramic tile"),
    ]
    things = [replace(thing, **changes.get(thing.name, {})) for thing in things]
    return building(*things, levels_m=(-3, 0, 3))


def flags(**properties):
    return {"property_sets": box("", "wall", (1, 1, 1), **properties).property_sets}


def codes_of(result):
    return {row["name"]: row["building_element"] for row in result["elements"]}


@pytest.mark.parametrize("scheme", REPORTED_SCHEMES)
def test_position_alone_gives_the_codes(scheme):
    result, at = result_of(house(), element_scheme=scheme), REPORTED_SCHEMES.index(scheme)
    assert codes_of(result) == {name: codes[at] for name, codes in EXPECTED.items()}
    assert_element_table_holds(result)


def test_properties_count_unless_they_are_plainly_wrong():
    changes = {
        "h": flags(loadbearing=True, isexternal=False),  # but it is open to the sky
        "i": flags(isexternal=True),
        "j": flags(loadbearing=False, isexternal=True),  # but it stands in the very middle
    }
    found = codes_of(result_of(house(**changes), element_scheme="din276"))
    assert (found["h"], found["i"], found["j"]) == ("331", "332", "342")


def test_walls_that_alone_carry_the_floors_bear_whatever_they_are_marked():
    walls = [
        box(f"w{y}", "wall", (8, 0.24, 3), (0, y, 0), "Brick", loadbearing=False) for y in (0, 7.76)
    ]
    result = result_of(building(*walls, box("s", "slab", (8, 8, 0.2), (0, 0, 3))))
    assert [row["load_bearing"] for row in result["elements"]] == [True] * 3


@pytest.mark.parametrize(
    ("system", "code", "din"),
    [
        ("Uniformat", "B2010156", "331"),
        ("UniFormat 2010", "C1010.10", "342"),
        ("NL/SfB (4 cijfers)", "21.12", "332"),
        ("Uniformat", "2B(22.1)", "342"),  # Revit names every assembly code so
        ("DIN 276", "KG 335 Bekleidung", "335"),
        ("eBKP-H", "C02.01", "331"),
        ("CCI Construction", "[L]NCB", "345"),
        ("Uniformat", "B20", "331"),  # it leaves a choice, and concrete bears
        ("Uniformat", "_ASSEMBLY-CODE_", "341"),
        ("OmniClass", "21.12", "341"),
    ],
)
def test_a_classification_comes_before_the_position(system, code, din):
    model = house(j={"classifications": (Classification(system, code),)})
    result = result_of(model, element_scheme="din276")
    row = named(result["elements"], "j")
    assert row["building_element"] == din
    assert (row["building_element_origin"] == "the model's classification") == (din != "341")
    assert ("Not understood" in result["element_scope"]["basis"]) == code.startswith("_")


def test_a_code_may_be_a_property_and_reaches_the_parts_of_a_whole():
    model = house(
        j=flags(kostengruppe=332.0),
        i=flags(ebkp_teilobjekt="C3"),  # an office's own numbering
        p={"parent_id": 10, "kind": "wall"},
    )
    found = codes_of(result_of(model, element_scheme="din276"))
    assert (found["j"], found["p"], found["i"]) == ("332", "332", "342")


def test_references_are_read_from_an_ifc_file(tmp_path):
    model = ifcopenshell.open(min(SAMPLES.glob("*.ifc"), key=lambda path: path.stat().st_size))
    column = model.by_type("IfcColumn")[0]
    system = ifcopenshell.api.classification.add_classification(model, "NL-SfB")
    ifcopenshell.api.classification.add_reference(model, [column], None, "17.1", "Palen", system)
    model.write(tmp_path / "m.ifc")
    rows = result_of(measured(tmp_path / "m.ifc"), element_scheme="din276")["elements"]
    piles = [row for row in rows if row["building_element"] == "323"]
    assert piles[0]["step_id"] == column.id()
    assert {row["kind"] for row in piles[1:]} == {"reinforcement"}  # its bars go with it


def test_the_user_corrects_a_code_and_scors_follows():
    stated = {"classifications": (Classification("Uniformat", "B2010"),)}
    zones = [{"name": "j", "building_element": 342}, {"name": "h", "load_bearing": True}]
    plain = result_of(house(), element_scheme="din276")
    result = result_of(house(j=stated), element_scheme="din276", zones=zones)
    assert (codes_of(result)["j"], codes_of(result)["h"]) == ("342", "331")

    def upfront_kg(name):
        by_module = named(plain["elements"], name)["impacts"]["GWP"]
        return sum(by_module[module] for module in ("A1-A3", "A4", "A5"))

    change = result["scors"]["gwp_kg_per_m2"] - plain["scors"]["gwp_kg_per_m2"]
    assert change * plain["floor_area_m2"] == pytest.approx(upfront_kg("h") - upfront_kg("j"))


def test_an_unknown_code_in_the_settings_is_refused(tmp_path):
    path = write(tmp_path / "p.toml", '[[zones]]\nname = "a"\nbuilding_element = "2.9"')
    with pytest.raises(InputError, match=r"building_element.*is no building element"):
        load_settings(path)


@pytest.mark.parametrize("scheme", REPORTED_SCHEMES)
@pytest.mark.parametrize("selector", ["external-wall", "2.5", "uniformat:B2010", "nl-sfb:21"])
def test_a_rule_picks_by_code_whichever_scheme_is_reported(scheme, selector):
    rule = {"building_element": selector, "service_life_years": 25}
    rules = [{"service_life_years": 50}, rule]
    rows = result_of(house(), element_scheme=scheme, rules=rules)["elements"]
    replaced = {row["name"] for row in rows if row["impacts"].get("GWP", {}).get("B4")}
    assert replaced == ({"c", "g", "h"} if "sfb" in selector else {"g", "h"})


def test_lines_with_no_element_have_rows_and_may_carry_a_code():
    model = house()
    allowance = Activity("here", "Allowance", Process.MATERIALS, 100, "kg", "own", is_stated=False)
    model.activities += [replace(allowance, building_element="services"), allowance]
    settings = {
        "factors": [{"id": "own", "unit": "kg", "gwp": 3, "source": "made up"}],
        "operation": [{"use": "heating", "carrier": "own", "unit": "kg", "per_year": 2}],
    }
    result, plain = result_of(model, **settings), result_of(house())
    rows = {row["code"]: row["gwp_kg"] for row in result["building_elements"]}
    assert (rows["5"], rows["general"], rows["operation"]) == pytest.approx((300, 300, 2 * 50 * 3))
    assert "services" in result["element_scope"]["counted"]
    assert {"services", "stairs"} <= set(plain["element_scope"]["absent"])
    change = result["scors"]["gwp_kg_per_m2"] - plain["scors"]["gwp_kg_per_m2"]
    assert change * plain["floor_area_m2"] == pytest.approx(300)  # services are no structure
    assert_element_table_holds(result)


def test_the_scope_names_what_is_left_out_or_has_no_factor():
    unknown = box("", "wall", (1, 1, 1), material="Xyzzy").materials
    scope = result_of(house(q={"exclusion": "services"}, i={"materials": unknown}))["element_scope"]
    assert "services" in scope["not_counted"] and "internal walls" in scope["incomplete"]
    assert "In the input, but not counted: " in scope["statement"]


BILL = """name,quantity,unit,kind,building_element,load_bearing
Concrete C30,10,m3,foundation,,
Concrete C30 in columns,10,m3,,,
Hollow core slab C40,10,m3,,,
Concrete C30 roof slab,10,m3,,,
Cross-laminated timber,10,m3,wall,,
Brick external walls,10,m3,,,
Brick,10,m3,wall,330,Yes
Timber,10,m3,wall,"2,7",
Plasterboard ceiling,1,m3,,,
Gipskartonplatte,1,m3,,,
Concrete C35,10,m3,stair,Z99,perhaps
"""


def test_a_bill_is_coded_by_its_columns_and_words(tmp_path):
    bill = write(tmp_path / "bill.csv", BILL)
    done = run("assess", bill, "--out", tmp_path / "out", "--element-scheme", "DIN 276")
    assert done.returncode == 0, done.stderr
    result = read_result(tmp_path / "out")
    found = [row["building_element"] for row in result["elements"]]
    assert " ".join(found) == "322 343 351 361 341 332 331 342 354 other 351"
    assert named(result["elements"], "Cross-laminated timber")["load_bearing"]
    assert "'perhaps', 'Z99'" in result["element_scope"]["basis"]
    with (tmp_path / "out" / "ledger.csv").open(encoding="utf-8-sig") as file:
        lines = list(csv.DictReader(file))
    assert list(lines[0])[-1] == "building_element"
    sheet = openpyxl.load_workbook(tmp_path / "out" / "schedule.xlsx")["By building element"]
    for code, _, _, _, _, gwp_kg, *_ in sheet.iter_rows(min_row=2, values_only=True):
        own = (k["GWP"] for k in lines if k["building_element"] == code and k["module"] != "D")
        assert gwp_kg == pytest.approx(sum(float(value or 0) for value in own))
    assert result["element_scope"]["statement"] in (tmp_path / "out/report.html").read_text("utf-8")


def test_a_column_that_describes_the_rows_is_not_taken_for_codes(tmp_path):
    text = "Building element,Quantity,Unit\nConcrete C30 walls,10,m3\nConcrete C30 beams,5,m3\n"
    precarbon.assess(write(tmp_path / "bill.csv", text), tmp_path / "out")
    rows = read_result(tmp_path / "out")["elements"]
    assert [(row["status"], row["building_element"]) for row in rows] == [
        ("assessed", "2.1.1"),
        ("assessed", "2.1.2"),
    ]


@pytest.mark.parametrize("scheme", REPORTED_SCHEMES)
def test_every_reported_code_has_a_name_and_reads_back_as_itself(scheme):
    names = schemes()[scheme].names
    assert {code_of(part, scheme) for part in parts()} == {*names, "other"}
    for code in names:
        assert {code_of(part, scheme) for part in parts_named(code)} == {code}


@given(st.sampled_from(list(schemes())), st.text("0123456789.ABCDL()[]- :,", max_size=12))
def test_any_text_is_read_as_known_parts_or_as_none(scheme, text):
    found = read_code(schemes()[scheme].title, text)
    assert {*parts_named(text), *(found[1] if found else ())} <= parts().keys()


def test_a_wall_that_is_said_to_bear_load_gets_the_code_of_one(tmp_path):
    text = "name,quantity,unit,building_element,load_bearing\n"
    text += "Brick,1,m3,2.5.1,yes\nConcrete,1,m3,2.5.1,no\n"
    config = write(tmp_path / "a.toml", 'element_scheme = "din276"')
    result = precarbon.assess(write(tmp_path / "bill.csv", text), tmp_path / "out", config=config)
    assert [row["building_element"] for row in result["elements"]] == ["331", "332"]
