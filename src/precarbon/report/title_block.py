"""The project's details and the basis of its result, for the report and the workbook alike."""

import re
from collections.abc import Iterator
from math import isclose
from typing import Any

from precarbon.model.lifecycle import BEYOND, span
from precarbon.model.wording import number

Result = dict[str, Any]
Fact = tuple[str, str]
NOT_GIVEN = "not given"
_DETAILS = {
    "name": "Project",
    "number": "Project number",
    "address": "Address",
    "client": "Client",
    "stage": "Stage",
    "author": "Author",
    "organisation": "Organisation",
    "checked_by": "Checked by",
    "date": "Date of issue",
    "assessed_on": "Assessed on",
}


def title(result: Result) -> str:
    return str(result["project"]["name"] or result["name"])


def project_facts(result: Result) -> list[Fact]:
    return [(label, result["project"][key] or NOT_GIVEN) for key, label in _DETAILS.items()]


def basis_facts(result: Result) -> Iterator[Fact]:
    for each in result["source_models"] or [result["input"]]:
        yield "Input", each["name"]
        yield "SHA-256 of the input", each["sha256"]
    yield "Factor library", "{name}@{version}".format(**result["library"])
    if preset := result["preset"]:
        yield "Preset", preset["statement"]
    yield "Boundary", _boundary(result)
    yield "Study period", f"{result['study_period_years']:g} years"
    yield "Method", result["method"]
    if result["floor_area_m2"]:
        yield "Floor area", f"{number(result['floor_area_m2'])} m², {_floor_area_kind(result)}"
    else:
        yield "Floor area", "not known"
    yield "Scope", result["element_scope"]["statement"]
    yield "Made with", f"precarbon {result['version']}"


def _floor_area_kind(result: Result) -> str:
    """A kind is named only where the area is that kind's, as measured."""
    kinds = [
        name.replace("_", " ")
        for name, area_m2 in result["floor_areas_m2"].items()
        if area_m2 and isclose(area_m2, result["floor_area_m2"], rel_tol=1e-6)
    ]
    source = f"from {result['floor_area_source']}"
    if re.search(r"(net floor|gross \w+) area", source):  # it names the kind itself
        return source
    return f"{kinds[0]}, {source}" if kinds else f"{source}; not established as net or gross"


def _boundary(result: Result) -> str:
    asked = span(tuple(module for module in result["boundary"] if module != BEYOND))
    counted = result["modules_in_total"] or "nothing"
    words = asked if counted == asked else f"{asked}, of which the total holds {counted}"
    return words + "; D is reported apart" * (BEYOND in result["boundary"])
