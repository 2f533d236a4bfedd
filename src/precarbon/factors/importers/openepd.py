"""openEPD's JSON, and the variant that EC3 exports: one declaration, or a list of them."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from precarbon.errors import InputError
from precarbon.factors import indicators
from precarbon.factors.importers.common import MASS_FIELDS, Imported, published
from precarbon.model.factors import Dataset, ValueKey
from precarbon.model.validity import read_validity
from precarbon.tables.units import known_unit, read_unit

FORMAT = "openEPD"
# One EPD may repeat its impacts under several methods. The first of these that has a GWP is read.
_METHODS = ("EF 3.1", "EF 3", "IPCC", "CML", "TRACI")
_STANDARDS = {"EF 3": indicators.A2, "CML": indicators.A1}
_MODULE = re.compile(r"A1A2A3|A[1-5]|B[1-7]|C[1-4]|D")
_AMOUNT = re.compile(r"\s*([+-]?[\d.]+(?:e[+-]?\d+)?)\s*([^\d\s,].*)", re.IGNORECASE)
_INDICATORS = {
    "ep-fresh": "EP-freshwater", "ep-terr": "EP-terrestrial", "adp-mineral": "ADPE",
    "rpre": "PERE", "rprec": "PERE", "rprm": "PERM", "nrpre": "PENRE", "nrprm": "PENRM",
}  # fmt: skip
# The format's spellings of our units, and how many of ours one of them is.
_IMPACT_UNITS = {
    "tco2e": ("kgco2e", 1000.0), "gco2e": ("kgco2e", 0.001), "kwh": ("mj", 3.6),
    "m3aware": ("m3worldeq", 1.0), "annualpercapita": ("diseaseincidence", 1.0),
}  # fmt: skip
_LENGTHS_M = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "inch": 0.0254, "ft": 0.3048}
_MIX = "declared mix"

Values = dict[ValueKey, float]


def declarations(content: Any) -> list[Any]:
    """Those of a document, a list or a page of the API. Empty where the JSON is no openEPD."""
    content = content.get("payload", content) if isinstance(content, dict) else content
    listed = content if isinstance(content, list) else [content]
    return listed if any(map(_is_declaration, listed)) else []


def _is_declaration(content: Any) -> bool:
    if not isinstance(content, dict):
        return False
    if str(content.get("doctype")).casefold().startswith("open"):
        return True
    return "declared_unit" in content and ("impacts" in content or "gwp" in content)


def read(path: Path, listed: list[Any], into: Imported) -> None:
    for number, epd in enumerate(listed, 1):
        place = f"{path}, declaration {number}" if len(listed) > 1 else str(path)
        with into.entry(place):
            into.add(_dataset(epd, place, into), place)


def _dataset(epd: dict[str, Any], place: str, into: Imported) -> Dataset:
    name = _first(epd, "product_name", "name") or ""
    dataset_id = str(_first(epd, "open_xpd_uuid", "id", "product_sku") or name).strip()
    if not epd.get("declared_unit"):
        raise InputError("it has no declared_unit, so its figures mean nothing.")
    quantity, unit = _amount(epd["declared_unit"])
    method, values, left_out = _impacts(epd)
    if left_out:
        into.notes.append(
            f"{place}: {', '.join(left_out)} is left out, since its method or unit is not ours."
        )
    issued = _first(epd, "date_of_issue")
    return published(
        dataset_id, (name,), quantity, unit, place, values,
        category=_category(epd),
        source=", ".join(filter(None, (f"openEPD {dataset_id}", _maker(epd), method))),
        region=" ".join(map(str, epd.get("applicable_in") or epd.get("geography") or ())),
        year=issued and int(issued[:4]),
        valid_until=read_validity(_first(epd, "valid_until", "date_validity_ends") or ""),
        standard=_standard(method),
        default_scenarios=[_MIX],
        **_conversions(epd, quantity, unit, place),
    )  # fmt: skip


def _first(epd: dict[str, Any], *keys: str) -> Any:
    return next(filter(None, map(epd.get, keys)), None)


def _amount(stated: Any) -> tuple[float, str]:
    """From {"qty": 1, "unit": "m3"}, {"mean": 58, "unit": "kgCO2e"} or EC3's "58 kgCO2e"."""
    if isinstance(stated, dict):
        number, unit = stated["mean" if "mean" in stated else "qty"], stated.get("unit") or ""
    elif found := _AMOUNT.fullmatch(str(stated)):
        number, unit = found.groups()
    else:
        raise InputError(f"{stated!r} is no amount. Write a number and its unit, as in '1 m2'.")
    return float(number), unit.replace("**", "").strip()


def _maker(epd: dict[str, Any]) -> str:
    maker = epd.get("manufacturer")
    return str(_first(maker, "name", "web_domain") or "") if isinstance(maker, dict) else ""


def _category(epd: dict[str, Any]) -> str:
    """The last step of EC3's path, as in "Concrete >> ReadyMix"."""
    path = (epd.get("product_classes") or {}).get("io.cqd.ec3")
    if isinstance(category := epd.get("category"), dict):
        path = path or category.get("name")
    return str(path[-1] if path and isinstance(path, list) else path or "").rpartition(">>")[2]


def _standard(method: str) -> str:
    return next((each for start, each in _STANDARDS.items() if method.startswith(start)), "")


def _conversions(epd: dict[str, Any], quantity: float, unit: str, place: str) -> dict[str, Any]:
    fields = {}
    if stated := epd.get("density"):
        density, per = _amount(stated)
        mass, volume = (known_unit(each) for each in per.partition("/")[::2])
        if mass and volume and (mass[0], volume[0]) == ("kg", "m3"):
            fields["density_kg_m3"] = density * mass[1] / volume[1]
    our_unit, size = read_unit(unit, place)
    if our_unit == "m2" and (stated := epd.get("thickness")):
        thickness, length = _amount(stated)
        fields["thickness_m"] = thickness * _LENGTHS_M.get(length, 0.0)
    stated = _first(epd, "kg_per_declared_unit", "mass_per_declared_unit")
    if stated and quantity and our_unit in MASS_FIELDS:
        amount, mass_unit = _amount(stated)
        base, times = read_unit(mass_unit or "kg", place)
        mass_kg = amount * times * {"kg": 1.0, "t": 1000.0}[base]
        fields[MASS_FIELDS[our_unit]] = mass_kg / (quantity * size)
    return fields


def _impacts(epd: dict[str, Any]) -> tuple[str, Values, list[str]]:
    """The method that was read, its values, and the indicators that were left out."""
    by_method = {
        m: each for m, each in (epd.get("impacts") or {}).items() if each and each.get("gwp")
    }
    method = min(by_method, key=_preference, default="")
    impacts = dict(by_method.get(method, {}))
    gwp = impacts.get("gwp") or {}
    if epd.get("gwp") and not (gwp.get("A1A2A3") or gwp.get("A1")):  # EC3's own figure is A1-A3
        impacts["gwp"] = gwp | {"A1A2A3": epd["gwp"]}
    if "gwp" not in impacts:
        raise InputError("it declares no GWP, in impacts or in gwp.")
    standard, values, left_out = _standard(method), Values(), []
    flows = (epd.get("resource_uses") or {}) | (epd.get("output_flows") or {})
    for label, scopes in (impacts | flows).items():
        if not scopes or label == "ext":
            continue
        known = _INDICATORS.get(label.casefold(), label)
        name = indicators.indicator_name(known, standard == indicators.A2) or ""
        # TRACI's acidification has the unit of CML's, and is another figure.
        fits = indicators.standard_of(name) in ("", standard) or name == "GWP-biogenic"
        found = _scopes(name, scopes) if name and fits else None
        if found is None and name == "GWP":
            raise InputError("its GWP is not in kgCO2e. Correct its unit.")
        values |= found or {}
        left_out += [label] if found is None else []
    return method, values, left_out


def _preference(method: str) -> int:
    return next((k for k, start in enumerate(_METHODS) if method.startswith(start)), len(_METHODS))


def _scopes(name: str, scopes: dict[str, Any]) -> Values | None:
    """One indicator by module and scenario, or None where it is not in our unit."""
    scenarios = scopes.get("C_scenarios") or []
    values: Values = {}
    for scenario, holder in [("", scopes), *((each["name"], each) for each in scenarios)]:
        for module, stated in _measured(holder):
            amount, unit = _amount(stated)
            bare, size = _IMPACT_UNITS.get(_bare(unit), (_bare(unit), 1.0))
            if bare != _bare(indicators.UNITS[name]):
                return None
            is_mix = bool(scenarios) and not scenario and module[0] in "CD"
            values[ValueKey(name, module, _MIX if is_mix else scenario)] = amount * size
    weights = {each["name"]: each.get("likelihood") or 0.0 for each in scenarios}
    if math.isclose(sum(weights.values()), 1, abs_tol=0.011):
        # The format defines a module that it leaves out as the mean by likelihood.
        mix: Values = {}
        for key, value in values.items():
            if key.scenario in weights:
                whole = key._replace(scenario=_MIX)
                mix[whole] = mix.get(whole, 0.0) + weights[key.scenario] * value
        values = mix | values
    return values


def _measured(holder: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    for module, stated in holder.items():
        is_empty = not stated or (isinstance(stated, dict) and stated.get("mean") is None)
        if _MODULE.fullmatch(module) and not is_empty:
            yield module.replace("A1A2A3", "A1-A3"), stated


def _bare(unit: str) -> str:
    return re.sub(r"[\W_]+", "", unit.casefold())
