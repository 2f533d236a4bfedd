import re
from dataclasses import replace

import pytest

from precarbon.bills import read_bill
from precarbon.errors import InputError
from support import by_process, codes, library, named, result_of, write


@pytest.fixture
def bill(tmp_path):
    return lambda text: read_bill(write(tmp_path / "bill.csv", text))


def test_materials_are_matched_by_name_in_any_unit(bill):
    rows = "Concrete C30,10,m³\nConcrete C50,4800,kg\nHRB400,2,t\nAluminium window,5,m2\nTotal,9,t"
    result = result_of(bill(f"Material,Quantity,Unit\n{rows}\n"))
    made_kg = [element["impacts"]["GWP"]["A1-A3"] for element in result["elements"]]
    assert made_kg == pytest.approx([10 * 295, 2 * 385, 2 * 2340, 5 * 194])
    assert "skipped-row" in codes(result)


def test_reusable_formwork_counts_its_share(bill):
    result = result_of(bill("name,quantity,unit,uses,loss\nSteel moulds,10,t,50,2%\n"))
    assert by_process(result) == {"materials": pytest.approx(10 * (1 + 0.02 * 49) / 50 * 2670)}


def test_an_activity_replaces_the_default_for_its_process(bill):
    text = "name,quantity,unit,construction,process,per_shift,rate,factor\n"
    text += "Concrete,20,m3,precast,,,,\nCasting line,98,kWh,,factory,30,288,electricity\n"
    found = by_process(result_of(bill(text)))
    assert found["factory"] == pytest.approx(98 / 30 * 288 * 0.5306)
    assert found["lifting"] is None  # the bill does not count the pieces


def test_rows_of_one_piece_give_a_figure_a_piece(bill):
    text = "name,quantity,unit,piece,count,level,flat,flat_type,flat_area_m2\n"
    text += "Concrete,8,m3,Pod A,4,pod,F1,Studio,25\nRebar,0.4,t,Pod A,,,F1,,\n"
    result = result_of(bill(text))
    pod = named(result["pieces"], "Pod A")
    assert (pod["level"], pod["count"], pod["mass_kg"]) == ("volumetric assembly", 4, 4900)
    assert by_process(result)["lifting"] == pytest.approx(4 * 0.2 * 35 * 0.5306)
    assert named(result["flat_types"], "Studio")["area_m2"] == 25


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Concrete,5,m2,", "row 3, 'Concrete': m2 cannot be converted to the m3 .* thickness"),
        ("X,5,m3,displaced-steel", "row 3, 'X': m3 cannot be .* density"),
        ("Site set-up,1,LS,", "row 3, 'Site set-up': it is a lump sum"),
        ("Concrete,4,buckets,", "the unit 'buckets' cannot be converted"),
        ("Concrete,,m3,", "the quantity is empty"),
        ("Concrete,#REF!,m3,", "the quantity is '#REF!', which is not a number"),
        ("Concrete slab 150-450 mm thick,100,m2,", "its thickness is given as a range"),
    ],
)
def test_what_cannot_be_priced_is_named_and_lowers_the_coverage(bill, row, message):
    result = result_of(bill(f"name,quantity,unit,factor\nConcrete C30,10,m3,\n{row}\n"))
    (warning,) = (group for group in result["warnings"] if group["code"] == "not-assessed")
    assert re.search(message, warning["examples"][0])
    assert result["totals"]["GWP"]["A1-A3"] == pytest.approx(10 * 295)
    assert (result["coverage"]["is_poor"], result["coverage"]["row_share"]) == (True, 0.5)


def test_a_factor_that_the_library_lacks_stops_the_run(bill):
    with pytest.raises(InputError, match="row 2: the library 'cn' has no"):
        result_of(bill("name,quantity,unit,factor\nX,5,m3,concrete-c31\n"))


@pytest.mark.parametrize(
    ("rows", "area_m2", "doubt"),
    [
        ("Concrete,400,m3\nRebar,40,t", 1000, None),
        ("Concrete,17400,m3\nRebar,1740,t", 1000, "A1-A3 is 9,205 kg CO2e/m²"),
        ("Concrete,4,m3", 1000, "the rows weigh 9.60 kg/m²"),
        ("Concrete,400,m3\nRebar,40000,t", None, "100,000 kg of bars to each m³"),
        ("Brick,40,m3\nGlass,2,t\nTimber,90000,m3", None, "'Timber' .*row 4.* times as much"),
    ],
)
def test_an_implausible_total_says_so_beside_it(bill, rows, area_m2, doubt):
    result = result_of(bill(f"name,quantity,unit\n{rows}\n"), floor_area_m2=area_m2)
    assert ("implausible" in codes(result)) == result["coverage"]["is_doubtful"] == bool(doubt)
    assert re.search(doubt or "^100 % [^;]*$", result["coverage"]["statement"])


def test_an_unknown_row_makes_the_total_incomplete(bill):
    result = result_of(bill("name,quantity,unit\nConcrete,500,m3\nXQ-17,5,t\n"))
    assert result["coverage"]["is_poor"]
    assert "row 3" in result["warnings"][0]["examples"][0]


def test_mixed_standards_are_named_with_their_row(bill):
    eu = library("eu")
    newer = replace(eu.datasets["xps"], standard="EN 15804+A2")
    mixed = replace(eu, datasets={**eu.datasets, "xps": newer})
    result = result_of(bill("name,quantity,unit\nConcrete,5,m3\nEPS,5,m3\nXPS,5,m3\n"), mixed)
    (warning,) = (group for group in result["warnings"] if group["code"] == "mixed-standards")
    assert "row 4: xps follows EN 15804+A2" in warning["examples"][0]
