"""Small inputs with known answers, each after a public bug report or a common habit."""

import csv
import runpy

import pytest

import precarbon
from precarbon.jobs.factor_files import import_factors
from support import ROOT, read_result, run

TABLE = ROOT.parent / "shared" / "cases" / "cases.csv"


def checks_by_file(group):
    found = {}
    for row in csv.DictReader(TABLE.read_text("utf-8").splitlines()) if TABLE.exists() else ():
        if row["group"] == group:
            found.setdefault(row["file"], []).append(row)
    return found or {"none": []}


def cases(group):
    found = checks_by_file(group)
    return pytest.mark.parametrize(("name", "checks"), found.items(), ids=found)


@pytest.fixture(scope="module")
def tool(shared):
    return runpy.run_path(str(shared / "tools" / "check_cases.py"))


def hold(tool, checks, job):
    try:
        result = job()
    except precarbon.InputError:
        assert all(check["may_refuse"] for check in checks)
        return
    for check in checks:
        expected = pytest.approx(float(check["expected"]), abs=float(check["tolerance"] or 0))
        assert tool["measure"](check["check"], result) == expected, check["check"]


@pytest.mark.parametrize("geometry", ["fast", "exact"])
@cases("takeoff")
def test_a_model_gets_its_answer(tool, tmp_path, name, checks, geometry):
    config = tmp_path / "settings.toml"
    config.write_text(f'geometry = "{geometry}"', "ascii")
    path = TABLE.parent / name
    hold(tool, checks, lambda: precarbon.assess(path, tmp_path / "out", config=config))


@cases("tables")
def test_a_table_gets_its_answer(tool, tmp_path, name, checks):
    job = {"assess": precarbon.assess, "transport": precarbon.plan_transport}[checks[0]["command"]]
    hold(tool, checks, lambda: job(TABLE.parent / name, tmp_path / "out"))


@pytest.fixture(scope="module")
def imported(shared, tool):
    for library, name in tool["IMPORTED"].items():
        import_factors([shared / "factors" / name], library)


LCA = [row for rows in checks_by_file("lca").values() for row in rows] or [{}]


@pytest.mark.parametrize("check", LCA, ids=lambda row: row.get("file"))
def test_a_life_cycle_case_gets_its_answer(tool, imported, tmp_path, check):
    done = run(*check["command"].split(), TABLE.parent / check["file"], "--out", tmp_path)
    assert done.returncode == 0, done.stderr
    hold(tool, [check], lambda: read_result(tmp_path))
