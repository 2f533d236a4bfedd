"""The JSON of Boverket's climate database. Typical and conservative values are two scenarios."""

from pathlib import Path
from typing import Any

from precarbon.factors.importers.common import Imported, filling_kind, published
from precarbon.model.factors import Dataset, ValueKey

_KEYS = {
    "A1-A3 Typical": ValueKey("GWP", "A1-A3", "typical"),
    "A1-A3 Conservative": ValueKey("GWP", "A1-A3", "conservative"),
    "A4": ValueKey("GWP", "A4"),
    "A5.1": ValueKey("GWP", "A5"),
}


def read(path: Path, content: dict[str, Any], into: Imported) -> None:
    for number, resource in enumerate(content["Resources"], 1):
        place = f"{path}, resource {number}"
        with into.entry(place):
            into.add(_dataset(resource, place), place)


def _dataset(resource: dict[str, Any], place: str) -> Dataset:
    values = {
        _KEYS[entry["DataModuleCode"]]: float(entry["Value"])
        for item in resource["DataItems"]
        if item["PropertyCode"].startswith("GWP")
        for entry in item["DataValueItems"]
        if entry["DataModuleCode"] in _KEYS and entry.get("Value") is not None
    }
    if stored := resource.get("CalculatedBiogenicCarbon"):
        values[ValueKey("Stored-carbon", "A1-A3")] = float(stored)
    conversions = {each["Unit"]: float(each["Value"]) for each in resource.get("Conversions") or ()}
    names, waste = resource.get("Names") or {}, resource.get("WasteFactor")
    note = "GWP-GHG: stored carbon is not credited."
    return published(
        str(resource["ResourceId"]),
        (names.get("SV") or resource["Name"], names.get("EN", "")),
        1.0,
        resource["InventoryUnit"],
        place,
        values,
        source=f"Boverket climate database {resource['Version']}, {resource['ResourceId']}",
        kind=filling_kind(names.get("EN", "")),
        region="SE",
        year=int(resource.get("UpdatedTime", "0")[:4]),
        default_scenarios=["typical"],
        density_kg_m3=conversions.get("kg/m³"),
        kg_per_m2=conversions.get("kg/m²"),
        note=f"{note} Its A5 is for {(waste - 1) * 100:.3g} % site waste." if waste else note,
    )
