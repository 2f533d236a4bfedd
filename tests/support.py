"""What several test folders share."""

import json
import subprocess
import sys
from functools import cache
from math import isclose
from pathlib import Path
from tempfile import TemporaryDirectory

from precarbon.accounting.assessment import assess_building
from precarbon.accounting.results.result import summarise
from precarbon.factors.bundle import bundled_libraries, read_bundle
from precarbon.factors.matching import Matcher
from precarbon.ifc.source import read_source
from precarbon.ifc.takeoff import take_off
from precarbon.settings import Settings

ROOT = Path(__file__).resolve().parent.parent
SAMPLES = ROOT / "ifc_samples"


@cache
def library(name="cn"):
    return read_bundle(bundled_libraries()[name])


def measured(model, **options):
    """The Building of a path or of a ModelBuilder."""
    if isinstance(model, Path):
        return take_off(read_source(model), **options)[0]
    with TemporaryDirectory() as folder:
        return measured(model.write(Path(folder) / "model.ifc"), **options)


def assessment_of(building, source=None, mapping=None, **settings):
    source = source or library()
    return assess_building(
        building,
        source,
        Matcher(source, mapping),
        Settings.model_validate(settings),
        lambda: [library()],
    )


def result_of(building, source=None, mapping=None, **settings):
    return summarise(assessment_of(building, source, mapping, **settings))


def assert_element_table_holds(result):
    """It adds up to the totals, and at most 5 % of the carbon is "other"."""
    rows = [row["impacts"] for row in result["building_elements"]]
    for indicator, by_module in result["totals"].items():
        for module, value in by_module.items():
            added = sum(row.get(indicator, {}).get(module, 0.0) for row in rows)
            assert isclose(added, value, rel_tol=1e-9, abs_tol=1e-6), (result["input"], module)
    sizes_kg = {row["code"]: abs(row["gwp_kg"] or 0.0) for row in result["building_elements"]}
    assert sizes_kg.get("other", 0.0) <= 0.05 * sum(sizes_kg.values()), result["input"]


def named(rows, name):
    (row,) = (r for r in rows if (r["name"] if isinstance(r, dict) else r.name) == name)
    return row


def by_process(result):
    return {row["process"]: row["gwp_kg"] for row in result["processes"]}


def codes(result):
    return {group["code"] for group in result["warnings"]}


def run(*arguments, **options):
    command = [sys.executable, "-X", "utf8", "-m", "precarbon", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False, **options)


def read_result(folder):
    return json.loads((folder / "result.json").read_text("ascii"))


def write(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def validation_errors(model, express_rules=False):
    """Of a path, or of an open file."""
    import ifcopenshell.validate

    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(
        str(model) if isinstance(model, Path) else model, log, express_rules=express_rules
    )
    return [str(entry["message"]) for entry in log.statements]
