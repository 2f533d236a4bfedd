"""Expiry, and carbon that is taken up and never released."""

import json
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from precarbon.errors import InputError
from precarbon.jobs.factor_files import import_factors
from precarbon.model.factors import Dataset, ValueKey
from precarbon.model.uptake import unreleased_uptake_kg
from precarbon.model.validity import is_expired, read_validity
from support import run, write


@given(st.dates(date(2000, 1, 1), date(2099, 12, 31)))
def test_a_date_reads_the_same_in_each_form(day):
    forms = ("%Y-%m-%d", "%d.%m.%Y", "%Y/%m/%d", "%Y-%m-%dT00:00:00Z", "%Y-%m-%d 00:00:00")
    assert {read_validity(day.strftime(form)) for form in forms} == {day.isoformat()}


@pytest.mark.parametrize(
    ("text", "cause"),
    [("3/4/2027", "day or its month"), ("2027-02-30", "no year"), ("27", "no year")],
)
def test_a_date_in_doubt_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_validity(text)


@pytest.mark.parametrize(
    ("until", "expected"),
    [("", False), ("2024", True), ("2025", False), ("2025-06-14", True), ("2025-06-15", False)],
)
def test_a_dataset_is_valid_through_its_last_year_or_day(until, expected):
    dataset = Dataset("a", "A", "kg", "A test", {}, valid_until=until)
    assert is_expired(dataset, date(2025, 6, 15)) is expected


def test_add_and_show_keep_the_validity():
    options = ("--library", "dated", "--unit", "t", "--density", 1700, "--source", "EPD 1")
    added = run("factors", "add", "b", "--gwp", 200, "--valid-until", "31.05.2021", *options)
    assert "2021-05-31 (expired)" in added.stdout
    renewed = json.loads(run("factors", "add", "b", "--gwp", 190, "--json", *options).stdout)
    assert (renewed["valid_until"], renewed["expired"]) == ("", False)


@pytest.mark.parametrize(
    ("gwp", "biogenic", "left_kg"),
    [
        ({"A1-A3": -573, "C3": 1.8, "D": 900}, {}, 571.2),
        ({"A1-A3": -658, "C3": 792.5}, {}, 0),
        ({"A1-A3": -658}, {}, 658),
        ({"A1-A3": 134}, {}, 0),
        ({"A1-A3": 6, "C3": 14}, {"A1-A3": -12, "C3": 2}, 10),
        ({"A1-A3": 6, "C3": 12}, {"A1-A3": -12}, 0),
        ({"A1-A3": 3}, {"A1-A3": -1.8, "A5": 2.13}, 0),
        ({"A1-A3": 2000}, {"A1-A3": -3}, 0),
    ],
)
def test_uptake_that_is_never_released(gwp, biogenic, left_kg):
    values = {ValueKey("GWP", module): value for module, value in gwp.items()}
    values |= {ValueKey("GWP-biogenic", module): value for module, value in biogenic.items()}
    assert unreleased_uptake_kg(Dataset("a", "A", "m3", "A test", values)) == pytest.approx(left_kg)


def test_only_the_five_misconverted_rows_of_br18_are_warned_of(shared):
    done = import_factors([shared / "factors" / "br18-table7.csv"], "br18-doubts")
    assert [each[:6] for each in done["doubts"]] == [f"#G129{k}" for k in (2, 4, 5, 6, 7)]
    assert "takes up 573 kg CO2 per m3 in A1-A3, of which 571 is never" in done["doubts"][0]
    assert done["notes"][:5] == done["doubts"]


def test_an_import_warns_once_of_all_that_has_expired(tmp_path):
    text = "name,unit,source,gwp,Valid until\nA,kg,E,1,2019\nB,kg,E,1,1.3.2021\nC,kg,E,1,2199\n"
    shown = run("factors", "import", write(tmp_path / "a.csv", text), "--library", "old").stdout
    assert shown.count("Warning") == 1
    assert "The validity of 2 of the 3 datasets has ended (2019 to 2021)" in shown
