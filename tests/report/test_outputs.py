import csv
import json
import shutil

import lcax
import openpyxl
import polars as pl
import pytest
from playwright.sync_api import expect
from polars.testing import assert_frame_equal

import precarbon
from ifc_samples.builder import ModelBuilder
from precarbon.jobs.revit_requests import answer
from precarbon.report import ledger_files, scene
from support import ROOT, SAMPLES, named, write

MARKUP = "</script><img src=x onerror=alert(1)><a href='x'>{{7*7}}</a>"
FORMULA = "=HYPERLINK(1+1)"


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    out = tmp_path_factory.mktemp("office")
    return out, precarbon.assess(SAMPLES / "precast_office.ifc", out, library="eu")


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    out, model = tmp_path_factory.mktemp("awkward"), ModelBuilder(name=MARKUP)
    model.add_storey(MARKUP)
    model.add_box("IfcWall", (6, 6, 6), name=MARKUP, material="Brick")
    model.add_box("IfcWall", (1, 5, 5), (-1, 0, 0), name=FORMULA, material=FORMULA)
    model.add_box("IfcWall", (1, 0.2, 1), (-2, 0, 0), name=FORMULA, material="Brick")
    return out, precarbon.assess(model.write(out / "a.ifc"), out)


def table(book, name):
    header, *rows = book[name].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_every_sheet_adds_up_to_the_total(office):
    out, result = office
    book = openpyxl.load_workbook(out / "schedule.xlsx")
    for name in ("By type", "By element", "By material", "By storey"):
        assert book[name].auto_filter.ref
        gwp_kg = sum(row["GWP without D, kg CO2e"] or 0 for row in table(book, name))
        assert gwp_kg == pytest.approx(result["gwp_kg"])
    lines = [row for row in table(book, "Ledger") if row["GWP, kg CO2e"] and row["Module"] != "D"]
    assert sum(row["Quantity"] * row["GWP, kg CO2e per unit"] for row in lines) == pytest.approx(
        result["gwp_kg"]
    )
    sources = {row["Factor"]: row["Source"] for row in table(book, "Factors")}
    assert all(sources[row["Factor (sources: see Factors)"]] for row in lines)


def test_the_ledger_traces_every_figure(office):
    out, result = office
    with (out / "ledger.csv").open(encoding="utf-8-sig") as file:
        lines = list(csv.DictReader(file))
    assert all(line["source"] and line["quality"] for line in lines)
    for indicator in ("GWP", "AP"):
        found = sum(float(line[indicator] or 0) for line in lines if line["module"] == "A4")
        assert found == pytest.approx(result["totals"][indicator]["A4"])


def test_the_two_ledgers_agree_to_seven_digits(office):
    out, result = office
    exact = pl.read_parquet(out / "ledger.parquet")
    short = pl.read_csv(out / "ledger.csv", schema=exact.schema)
    assert_frame_equal(short, exact, rel_tol=5.1e-7, abs_tol=0)
    found_kg = exact.filter(pl.col("module") != "D")["GWP"].sum()
    assert found_kg == pytest.approx(result["gwp_kg"], rel=1e-12)
    assert max(len(repr(value).strip("-0.")) for value in short["GWP"].drop_nulls()) <= 12


def test_the_csv_ledger_can_be_made_from_the_other_in_parts(awkward, monkeypatch):
    monkeypatch.setattr(ledger_files, "_LINES_AT_ONCE", 4)
    parquet = awkward[0] / "ledger.parquet"
    parts = list(ledger_files.ledger_csv_from(parquet.read_bytes()))
    assert len(parts) > 1
    assert b"".join(parts) == (awkward[0] / "ledger.csv").read_bytes()
    assert FORMULA in pl.read_parquet(parquet)["element"]


def test_a_ledger_with_no_lines_still_has_its_columns(tmp_path):
    (bill := tmp_path / "bill.csv").write_text("name,quantity,unit\nXQ,1,m3\n", "utf-8")
    precarbon.assess(bill, tmp_path / "out", only="ledger")
    text = b"".join(ledger_files.ledger_csv_from((tmp_path / "out/ledger.parquet").read_bytes()))
    assert text == (tmp_path / "out/ledger.csv").read_bytes()
    (header,) = text.decode("utf-8-sig").splitlines()
    assert header.startswith("step_id,global_id,element,")


@pytest.mark.parametrize(
    ("only", "files"),
    [
        ("result", set()),
        ("Report, ledger.parquet", {"report.html", "ledger.parquet"}),
        (["model.ifc", "ledger"], {"model.ifc", "ledger.csv", "ledger.parquet"}),
    ],
)
def test_only_the_named_files_are_written(tmp_path, only, files):
    precarbon.assess(SAMPLES / "small_frame_ifc4.ifc", tmp_path, only=only)
    assert {path.name for path in tmp_path.iterdir()} == {"result.json", "mapping.csv", *files}


@pytest.mark.parametrize("only", ["report,pdf", "", []])
def test_a_wrong_choice_of_files_is_refused(tmp_path, only):
    with pytest.raises(precarbon.InputError, match="Choose from report"):
        precarbon.assess(SAMPLES / "small_frame_ifc4.ifc", tmp_path / "out", only=only)
    assert not (tmp_path / "out").exists()


def test_a_long_ledger_is_summed_in_the_workbook(tmp_path, monkeypatch):
    monkeypatch.setattr(ledger_files, "MAX_FULL_LEDGER_LINES", 10)
    result = precarbon.assess(SAMPLES / "small_frame_ifc4.ifc", tmp_path)
    lines = table(openpyxl.load_workbook(tmp_path / "schedule.xlsx"), "Ledger")
    found = sum(row["GWP, kg CO2e"] or 0 for row in lines if row["Module"] != "D")
    assert found == pytest.approx(result["gwp_kg"])


def test_lcax_recalculates_the_same(office):
    out, result = office
    project = lcax.calculate_project(lcax.Project.loads((out / "lcax.json").read_text("utf-8")))
    found = project.results.dict()[lcax.ImpactCategoryKey.GWP].dict()
    for ours, theirs in (("A1-A3", "A1A3"), ("A4", "A4"), ("D", "D")):
        assert found[getattr(lcax.LifeCycleModule, theirs)] == pytest.approx(
            result["totals"]["GWP"][ours]
        )


def test_a_name_never_becomes_a_formula_and_poor_coverage_is_everywhere(awkward):
    out, result = awkward
    cells = [
        c for sheet in openpyxl.load_workbook(out / "schedule.xlsx") for row in sheet for c in row
    ]
    assert {cell.data_type for cell in cells if cell.value == FORMULA} == {"s"}
    for name in ("ledger.csv", "mapping.csv"):
        with (out / name).open(encoding="utf-8-sig") as file:
            assert not [cell for row in csv.reader(file) for cell in row if cell.startswith("=")]
    statement = result["coverage"]["statement"]
    assert statement.startswith("Incomplete")
    assert statement in [cell.value for cell in cells]
    for name in ("report.html", "model.ifc", "lcax.json"):
        assert statement in (out / name).read_text("utf-8")


def click_the_model(page):
    page.wait_for_selector("#model[data-ready]")

    def is_shown():
        page.locator("#model").click()
        page.wait_for_timeout(500)
        return page.locator("#element dl").count()

    assert any(is_shown() for _ in range(20))
    terms, values = (page.locator(f"#element {tag}").all_inner_texts() for tag in ("dt", "dd"))
    return dict(zip(terms, values, strict=True))


def test_the_report_draws_and_a_click_shows_the_element(office, page):
    out, result = office
    page.goto((out / "report.html").as_uri())
    expect(page.locator("#total")).to_contain_text(f"{result['gwp_kg'] / 1000:.0f}")
    expect(page.locator("#modules .point")).to_have_count(len(result["totals"]["GWP"]))
    expect(page.locator("#sankey .node-label").first).to_be_visible()
    expect(page.locator("#scors .chosen")).to_contain_text(result["scors"]["rating"])
    shown = click_the_model(page)
    element = next(e for e in result["elements"] if e["global_id"] == shown["GlobalId"])
    made_kg = float(shown["A1-A3"].split()[0].replace(",", ""))
    assert made_kg == pytest.approx(element["impacts"]["GWP"]["A1-A3"], rel=0.01)
    faces = "document.getElementById('model').data[0].i.length"
    whole = page.evaluate(faces)
    page.select_option("#storey", "0")
    assert 0 < page.evaluate(faces) < whole


def test_names_stay_text_in_the_report(awkward, page):
    out, result = awkward
    page.goto((out / "report.html").as_uri())
    expect(page.locator("h1")).to_have_text(MARKUP)
    expect(page.locator("#total")).to_contain_text("Incomplete total")
    assert click_the_model(page)["GlobalId"] == named(result["elements"], MARKUP)["global_id"]
    expect(page.locator("#element h3")).to_have_text(MARKUP)
    assert page.locator("main img, svg a").count() == 0


def test_a_large_model_is_drawn_in_part_and_says_so(tmp_path, page, monkeypatch):
    monkeypatch.setattr(scene, "MAX_TRIANGLES", 60)
    precarbon.assess(SAMPLES / "small_frame_ifc4.ifc", tmp_path)
    page.goto((tmp_path / "report.html").as_uri())
    page.wait_for_selector("#model[data-ready]")
    expect(page.locator(".controls")).to_contain_text("The 10 smallest are counted but not drawn")


def test_the_load_plan_shows_each_truck_and_prints(tmp_path, page):
    rows = f'id,kind,length_m,width_m,height_m\n"{MARKUP}",slab,4,2,0.2\n{FORMULA},beam,8,0.4,0.5\n'
    apart = write(tmp_path / "a.toml", "[transport]\nshare_loads = false\n")
    precarbon.plan_transport(write(tmp_path / "a.csv", rows), tmp_path, config=apart)
    page.goto((tmp_path / "report.html").as_uri())
    page.wait_for_selector("#load[data-ready='1']")
    expect(page.locator("#details li")).to_contain_text(MARKUP)
    page.select_option("#truck", "1")
    expect(page.locator("#load .annotation-text")).to_have_text(FORMULA)
    page.get_by_text("Open the loading sheets").click()
    expect(page.locator("section").last).to_contain_text("load rate 12.4 %")
    expect(page.locator("section").last).to_contain_text("8.75 m from the front")
    pieces = table(openpyxl.load_workbook(tmp_path / "loads.xlsx", data_only=True), "Pieces")
    assert [row["Id"] for row in pieces] == [MARKUP, FORMULA]


@pytest.mark.parametrize("settings", [{}, {"ledger_csv": "yes"}])
def test_the_add_in_gets_the_csv_ledger_when_it_asks(tmp_path, settings):
    shutil.copy(ROOT / "tests/released/data/0.1.0/revit/model.json", tmp_path)
    request = {"format": "precarbon-revit-request", "version": 1, "action": "assess"}
    (tmp_path / "request.json").write_text(json.dumps(request | {"settings": settings}), "ascii")
    assert answer(tmp_path / "request.json")
    assert (tmp_path / "assess/ledger.csv").exists() == bool(settings)
    assert (tmp_path / "assess/ledger.parquet").exists()
