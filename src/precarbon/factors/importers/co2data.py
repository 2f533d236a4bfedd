"""The JSON of Finland's CO2data: materials, energy, transport, and allowances for a square metre.

Its modules D1 to D5 are those of the Finnish carbon handprint, and not parts of EN 15804's D.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from precarbon.factors.importers.common import Imported, filling_kind, published
from precarbon.model.factors import Dataset, ValueKey

FORMAT = "CO2data"
_KEYS = {
    "A1-A3 Typical": [ValueKey("GWP", "A1-A3", "typical")],
    "A1-A3 Conservative": [ValueKey("GWP", "A1-A3", "conservative")],
    "A4, C2": [ValueKey("GWP", "A4"), ValueKey("GWP", "C2")],
    "B3-B4": [ValueKey("GWP", "B4")],
    "D1": [ValueKey("GWP", "D")],  # reuse and recycling
}
_STORAGE, _NOT_KEPT = "D4", ("D2", "D3", "D5")
_CARBON_IN_CO2 = 12 / 44
_CONVERSIONS = {"m3": "density_kg_m3", "m2": "kg_per_m2", "m": "kg_per_m", "unit": "kg_per_piece"}
_NOT_MATERIALS = ("HVAC", "Supplementary")


def is_co2data(content: dict[str, Any]) -> bool:
    """It has Boverket's shape, except that a resource has one DataItems and not a list."""
    resources = (each for each in content["Resources"] if isinstance(each, dict))
    return any(isinstance(each.get("DataItems"), dict) for each in resources)


def read(path: Path, content: dict[str, Any], into: Imported) -> None:
    for number, resource in enumerate(content["Resources"], 1):
        place = f"{path}, resource {number}"
        with into.entry(place):
            into.add(_dataset(resource, content, place), place)


def _dataset(resource: dict[str, Any], about: dict[str, Any], place: str) -> Dataset:
    entries = [e for e in resource["DataItems"]["DataValueItems"] if e.get("Value") is not None]
    values = dict(pair for entry in entries for pair in _values(entry))
    unit = resource["InventoryUnit"].partition(" of ")[0].replace("ton km", "tkm")
    conversions: dict[str, Any] = {
        _CONVERSIONS[each["Unit"]]: float(each["Value"])
        for each in resource.get("Conversions") or ()
        if each.get("Unit") in _CONVERSIONS
    }
    return published(
        str(resource["ResourceId"]),
        (resource["Name"], (resource.get("Names") or {}).get("FI") or ""),
        1.0,
        unit,
        place,
        values,
        source=f"CO2data {about.get('Version', '')}, {resource['ResourceId']}",
        kind=_kind(resource),
        region=about.get("Location", "FI"),
        year=int(resource.get("UpdatedTime", "0")[:4]),
        default_scenarios=["typical"],  # of energy's years, the first is the default
        note=" ".join(_notes(resource, [entry["DataModuleCode"] for entry in entries])),
        **conversions,
    )


def _values(entry: dict[str, Any]) -> Iterator[tuple[ValueKey, float]]:
    module, value = entry["DataModuleCode"], float(entry["Value"])
    if module == _STORAGE:
        yield ValueKey("Stored-carbon", "A1-A3"), abs(value) * _CARBON_IN_CO2
    elif module not in _NOT_KEPT:
        scenario = f"{entry.get('ScenarioName', '')} {entry.get('ScenarioValue', '')}".strip()
        for key in _KEYS.get(module, [ValueKey("GWP", module, scenario)]):
            yield key, value


def _kind(resource: dict[str, Any]) -> str:
    if resource["ResourceType"] != "Material":
        return "process"
    category = (resource.get("Categories") or [{}])[0].get("Title", "")
    is_fitting = category.startswith(_NOT_MATERIALS)
    return filling_kind(resource["Name"]) or ("component" if is_fitting else "material")


def _notes(resource: dict[str, Any], modules: list[str]) -> Iterator[str]:
    if _STORAGE in modules:
        yield "Stored carbon is not credited."
    if "B3-B4" in modules:
        yield "Its B4 holds B3 too."
    if left_out := [module for module in modules if module in _NOT_KEPT]:
        yield f"The handprint's {' and '.join(left_out)} is not kept."
    if waste := resource.get("WasteFactor"):
        yield f"Its publisher expects {(waste - 1) * 100:.3g} % site waste."
