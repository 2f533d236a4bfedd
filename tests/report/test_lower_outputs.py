"""The lower-carbon options in the terminal, the workbook and the report."""

import openpyxl
import pytest
from playwright.sync_api import expect

import precarbon
from precarbon.cli.lower_options import print_lower_options
from precarbon.report.lower_sheet import write_lower_sheet
from precarbon.report.pages import TEMPLATES, write_page
from precarbon.report.sheets import workbook
from support import write

MARKUP = "Rebar <img src=x>"


@pytest.fixture(scope="module")
def assessed(offers, tmp_path_factory):
    """2 t of bars at 2,340 against 596 kg CO2e/t, and glass that has no option."""
    out = tmp_path_factory.mktemp("lower")
    bill = write(out / "bill.csv", f"name,quantity,unit\n{MARKUP},2,t\nFlat glass,1,t\n")
    mapping = write(out / "own.csv", f"name,factor\n{MARKUP},rebar\n")
    config = write(out / "a.toml", 'boundary = ["A1-A3"]')
    return out, precarbon.assess(bill, out, config=config, mapping=mapping, library=offers)


def test_the_terminal_names_the_best_and_the_file(assessed, capsys):
    print_lower_options(assessed[1])
    printed = capsys.readouterr().out
    assert "would save 3,488 kg CO2e, or 60 % of the total" in printed
    assert "Reinforcing bar" in printed and "lower-carbon-mapping.csv" in printed


def test_the_sheet_has_a_row_for_a_material_with_no_option_too(assessed):
    out, result = assessed
    with workbook(out / "lower.xlsx") as sheets:
        write_lower_sheet(sheets, result)
    header, *rows = openpyxl.load_workbook(out / "lower.xlsx")["Lower options"].values
    bars, glass = (dict(zip(header, row, strict=True)) for row in rows)
    assert (bars["Saving, kg CO2e"], bars["In the mapping file"]) == (pytest.approx(3488), "yes")
    assert "A supplier" in bars["Source"] and "for SE" in bars["Notes"]
    assert glass["Option"] is None and "no lower dataset" in glass["Notes"]


def test_the_report_shows_the_caveats_and_keeps_names_as_text(assessed, page, monkeypatch):
    out, result = assessed
    write(
        out / "alone.html",
        '{% from "lower_options.html" import lower_options %}{{ lower_options(r) }}',
    )
    monkeypatch.setattr("precarbon.report.pages.TEMPLATES", [out, TEMPLATES])
    write_page(out / "section.html", "alone.html", r=result)
    page.goto((out / "section.html").as_uri())
    bars, glass = page.locator("#lower-options tbody tr").all()
    for words in (MARKUP, "for SE", "3.49"):
        expect(bars).to_contain_text(words)
    expect(glass).to_contain_text("no lower dataset")
    assert page.locator("#lower-options img").count() == 0
