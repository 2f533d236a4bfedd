import hashlib
import re
from datetime import date

import openpyxl
import pytest
from playwright.sync_api import expect

import precarbon
from ifc_samples.builder import ModelBuilder
from precarbon.report import schedule
from precarbon.report.sheets import Column, workbook
from precarbon.settings import load_settings
from support import write

DETAILS = """floor_area_m2 = 10
[Project]
name = 'Hall "B" </style> & yard'
number = 2041
address = ["Plot 12", "Example Road"]
author = "=The assessor"
client = " "
date = 2026-03-31
"""
NAME = 'Hall "B" </style> & yard'
PAPER_PX = 680  # 210 mm less two margins of 15, at 96 to the inch


@pytest.fixture(scope="module")
def hall(tmp_path_factory):
    """Sixty like walls, one of a hundred times their size, and a long unbroken name."""
    out, model = tmp_path_factory.mktemp("hall"), ModelBuilder()
    model.add_storey("Ground")
    for k in range(60):
        model.add_box("IfcWall", (1, 0.2, 1), (2 * k, 0, 0), name="Wall", material="Timber")
    model.add_box("IfcWall", (10, 0.2, 10), (0, 5, 0), name="Long_" * 40, material="Timber")
    config, path = write(out / "p.toml", DETAILS), model.write(out / "hall.ifc")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(schedule, "MAX_PRINTED_ROWS", 100)
        return out, precarbon.assess(path, out, library="eu", config=config)


def test_the_details_are_kept_as_given_and_none_is_made_up(hall):
    project = dict(hall[1]["project"])
    assert (date.today() - date.fromisoformat(project.pop("assessed_on"))).days in (0, 1)
    assert project == {
        "name": NAME, "number": "2041", "address": "Plot 12, Example Road", "client": None,
        "stage": None, "author": "=The assessor", "organisation": None, "checked_by": None,
        "date": "2026-03-31",
    }  # fmt: skip


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("number = 2024.10", "quotation marks"),
        ("autor = 'A'", "Did you mean author"),
        (f"name = '{'x' * 301}'", "300 characters"),
    ],
)
def test_a_bad_detail_is_refused(tmp_path, line, words):
    with pytest.raises(precarbon.InputError, match=words):
        load_settings(write(tmp_path / "p.toml", f"[project]\n{line}\n"))


def test_the_summary_has_the_details_the_basis_and_upfront_carbon(hall):
    out, result = hall
    facts = dict(openpyxl.load_workbook(out / "schedule.xlsx")["Summary"].values)
    assert (facts["Project"], facts["Author"]) == (NAME, "=The assessor")
    assert facts["Client"] == facts["Checked by"] == "not given"
    digest = hashlib.sha256((out / "hall.ifc").read_bytes()).hexdigest()
    assert facts["SHA-256 of the input"] == digest
    assert facts["Floor area"].endswith("not established as net or gross")
    assert facts["Upfront carbon A1-A5, kg CO2e/m²"] == pytest.approx(result["upfront_kg"] / 10)
    assert facts["Stored carbon, kg CO2"] == pytest.approx(result["stored_carbon_kg"] * 44 / 12)


def test_each_sheet_prints_one_page_wide_under_its_header(hall):
    book = openpyxl.load_workbook(hall[0] / "schedule.xlsx")
    for sheet in book:
        setup = sheet.page_setup
        assert sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.title
        assert (setup.paperSize, setup.fitToWidth or 1, setup.fitToHeight) == (9, 1, 0), sheet.title
        assert sheet.print_title_rows == (None if sheet.title == "Summary" else "$1:$1")
        assert "&P" in sheet.oddFooter.right.text
    ledger = book["Ledger"]
    assert book["Summary"].page_setup.orientation == "portrait"
    assert ledger.page_setup.orientation == "landscape" and ledger["A2"].alignment.wrap_text
    assert ledger.print_area.endswith("$A$1:$K$101") and ledger["K1"].value == "GWP, kg CO2e"
    assert f"first 100 of {ledger.max_row - 1} rows" in ledger.oddHeader.left.text
    summary = book["Summary"]
    scope = next(label for label, _ in summary.rows if label.value == "Scope")
    assert summary.row_dimensions[scope.row].height >= 15 * len(scope.offset(0, 1).value) / 72
    assert not book["Assumptions"].print_area


def test_a_very_wide_sheet_repeats_its_labels(tmp_path):
    with workbook(tmp_path / "a.xlsx") as sheets:
        sheets.table("Wide", [Column(f"C{k}", str, width=30) for k in range(12)], ["text"])
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx")["Wide"]
    assert (sheet.page_setup.fitToWidth, sheet.print_title_cols) == (2, "$A:$A")


def test_the_report_prints_whole_on_a4(hall, page):
    out, result = hall
    page.goto((out / "report.html").as_uri())
    page.wait_for_selector("#model[data-ready]")
    expect(page.locator("#issue")).to_have_text("2026-03-31 · =The assessor")
    expect(page.locator("#result-basis")).to_contain_text(result["input"]["sha256"])
    expect(page.locator("#upfront")).to_contain_text(f"{result['upfront_kg'] / 10:.0f} kg CO₂e/m²")
    expect(page.locator("#scale-cap")).to_contain_text("1 element lies above")
    page.select_option("#colour", "intensity")
    expect(page.locator("#scale-cap")).to_be_empty()

    pdf = page.pdf(prefer_css_page_size=True)
    sizes = set(re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf))
    assert [tuple(map(float, size)) for size in sizes] == [pytest.approx((595, 842), abs=1)]
    assert page.locator(".paper, .paper-chart, #assumptions[open]").count() == 0

    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    page.set_viewport_size({"width": PAPER_PX, "height": 1000})
    too_wide = """(most) => [...document.querySelectorAll("main :not(svg *)")]
        .filter((each) => each.getBoundingClientRect().right > most + 1)
        .map((each) => each.outerHTML.slice(0, 80))"""
    assert page.evaluate(too_wide, PAPER_PX) == []
    assert page.locator("details:not([open]), select:visible, aside:visible").count() == 0
    assert page.locator(".paper-chart:visible").count() == 4
    assert page.locator(".paper-chart .sankey-link").count() > 0
    painted = """(c) => c.getContext("2d").getImageData(0, 0, c.width, c.height).data
        .some((value, k) => k % 4 === 2 && value > 0 && value < 240)"""
    assert page.locator("canvas.paper").evaluate(painted)
    expect(page.locator("#signatures")).to_be_visible()
