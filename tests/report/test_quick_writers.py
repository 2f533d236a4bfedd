"""The writers that take shortcuts for large models, read back by other libraries."""

import json

import numpy as np
import openpyxl
import pytest

from precarbon.jobs.outputs import write_result
from precarbon.report import pages
from precarbon.report.sheets import Column, workbook


def test_result_json_is_ascii_whatever_the_names(tmp_path):
    names = ["kg/m³", "混凝土", "🏗", 'a "b" \\ \n\x00', "half \ud800", "plain"]
    rows = [{"name": name, "volume_m3": k / 7e9} for k, name in enumerate(names * 90)]
    result = {"name": names[1], "elements": [*rows, {"volume_m3": np.float64(0.1)}]}
    write_result(tmp_path, result)
    assert json.loads((tmp_path / "result.json").read_text("ascii")) == result


def test_a_total_that_is_no_number_is_not_written(tmp_path):
    with pytest.raises(ValueError, match="not JSON compliant"):
        write_result(tmp_path, {"types": [{"gwp_kg": float("nan")}]})


def test_cells_that_python_takes_for_equal_stay_apart(tmp_path):
    values = [1, True, 0.0, False, "1", None, "", "a\x00b", "long words " * 5] * 130
    with workbook(tmp_path / "book.xlsx") as sheets:
        sheets.table("Mixed", [Column("Row", "row"), Column("Value", "value")], (
            {"row": row, "value": value} for row, value in enumerate(values, 2)
        ))  # fmt: skip
    sheet = openpyxl.load_workbook(tmp_path / "book.xlsx")["Mixed"]
    read = [1, "yes", 0, "no", "1", None, None, "a_x0000_b", "long words " * 5] * 130
    assert list(sheet.values)[1:] == list(enumerate(read, 2))
    tall = [row for row, size in sheet.row_dimensions.items() if size.height and row > 1]
    assert tall == list(range(10, len(values) + 2, 9))


@pytest.mark.parametrize("harm", ["damaged", "unwritable"])
def test_a_page_needs_no_kept_bytecode(harm, tmp_path, monkeypatch):
    (templates := tmp_path / "templates").mkdir()
    (templates / "page.html").write_text("<p>{{ name }}</p>", "utf-8")
    monkeypatch.setattr(pages, "TEMPLATES", templates)
    monkeypatch.setattr(pages, "BYTECODE", tmp_path / "__pycache__")
    if harm == "damaged":
        pages.write_page(tmp_path / "page.html", "page.html", name="")
        (kept,) = (tmp_path / "__pycache__").iterdir()
        kept.write_bytes(kept.read_bytes()[:20])
    else:
        (tmp_path / "__pycache__").touch()
    pages.write_page(tmp_path / "page.html", "page.html", name="<b>")
    assert (tmp_path / "page.html").read_text("utf-8") == "<p>&lt;b&gt;</p>"
