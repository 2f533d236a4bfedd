"""Small models with known answers, each after a public bug report or a common habit."""

import csv
import runpy

import pytest

import precarbon
from support import ROOT

TABLE = ROOT.parent / "shared" / "cases" / "cases.csv"


def checks_by_file():
    found = {}
    for row in csv.DictReader(TABLE.read_text("utf-8").splitlines()) if TABLE.exists() else ():
        if row["group"] == "takeoff":
            found.setdefault(row["file"], []).append(row)
    return found or {"none": []}


@pytest.fixture(scope="module")
def measure(shared):
    return runpy.run_path(str(shared / "tools" / "check_cases.py"))["measure"]


@pytest.mark.parametrize("geometry", ["fast", "exact"])
@pytest.mark.parametrize(("name", "checks"), checks_by_file().items(), ids=checks_by_file())
def test_a_case_gets_its_answer(measure, tmp_path, name, checks, geometry):
    config = tmp_path / "settings.toml"
    config.write_text(f'geometry = "{geometry}"', "ascii")
    try:
        result = precarbon.assess(TABLE.parent / name, tmp_path / "out", config=config)
    except precarbon.InputError:
        assert all(check["may_refuse"] for check in checks)
        return
    for check in checks:
        expected = pytest.approx(float(check["expected"]), abs=float(check["tolerance"] or 0))
        assert measure(check["check"], result) == expected, check["check"]
