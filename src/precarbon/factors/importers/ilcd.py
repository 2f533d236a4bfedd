"""ILCD+EPD process datasets: soda4LCA's extended JSON, XML, or a zip of XML."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, timedelta
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from precarbon.errors import InputError
from precarbon.factors.importers.common import MASS_FIELDS, Imported, published
from precarbon.factors.importers.ilcd_ids import INDICATORS, OF_A2, UNITS
from precarbon.factors.indicators import A1, A2, indicator_name
from precarbon.model.factors import ValueKey
from precarbon.model.validity import read_validity
from precarbon.tables.text import read_bytes
from precarbon.tables.units import known_unit, read_unit

MAX_UNPACKED_BYTES = 500_000_000
_PROPERTIES = {
    "bulk density": "density_kg_m3", "gross density": "density_kg_m3", "grammage": "kg_per_m2",
    "layer thickness": "thickness_m", "linear density": "kg_per_m",
    "weight per piece": "kg_per_piece", "weight per unit": "kg_per_piece",
    "conversion factor to 1 kg": "factor_to_kg",
}  # fmt: skip
_MULTIPLES = {"mm": 0.001, "cm": 0.01, "g/m2": 0.001, "g/m": 0.001, "g/cm3": 1000.0}
_NUMBER = re.compile(r"[+-]?[\d.]+(e[+-]?\d+)?", re.IGNORECASE)
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")
_BRACKETED = re.compile(r"\(([^(),]+)(?:,[^()]*)?\)")
_EXPIRY = "expirationDateOfEPD"
_NO_FLOW = (
    "its reference flow is not with it, so its unit is unknown. Download the zip, or the JSON "
    "with view=extended."
)

Amount = tuple[str, str, str]  # module, scenario, value


class _Result(NamedTuple):
    uuid: str
    labels: list[str]
    amounts: list[Amount]


class _Scenario(NamedTuple):
    name: str
    group: str
    is_default: bool


@dataclass(slots=True)
class _Process:
    uuid: str
    names: list[str]
    year: Any
    region: str
    valid_until: str
    scenarios: list[_Scenario]
    results: list[_Result] = field(default_factory=list)
    quantity: float = 1.0
    unit: str = ""
    mass_kg: float | None = None  # of the declared quantity
    properties: dict[str, tuple[Any, Any]] = field(default_factory=dict)  # value and unit


def read_json(path: Path, content: dict[str, Any], into: Imported) -> None:
    with into.entry(str(path)):
        _add(_from_json(content), str(path), into)


def read_xml(path: Path, data: bytes, into: Imported) -> None:
    def flow(uuid: str) -> bytes | None:
        beside = (p for f in (path.parent, path.parent.parent / "flows") for p in f.glob("*.xml"))
        return next((read_bytes(p) for p in beside if p.name.startswith(uuid)), None)

    with into.entry(str(path)):
        _add(_from_xml(data, flow), str(path), into)


def read_zip(path: Path, data: bytes, into: Imported) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            entries = [e for e in archive.infolist() if e.filename.lower().endswith(".xml")]
            if sum(entry.file_size for entry in entries) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"{path} unpacks past the limit of {MAX_UNPACKED_BYTES // 10**6} MB. Split it."
                )
            by_folder = [(e.filename.replace("\\", "/").split("/")[-2:], e) for e in entries]
            flows = {parts[-1][:36]: e for parts, e in by_folder if parts[0] == "flows"}
            processes = [
                e for parts, e in by_folder if parts[0] == "processes" and parts[-1][0] != "."
            ]
            if not processes:
                raise InputError(
                    f"{path} is a zip with no ILCD processes folder. Unpack it, and give its table."
                )
            for entry in processes:
                place = f"{path}, {entry.filename}"
                with into.entry(place):
                    process = _from_xml(
                        archive.read(entry),
                        lambda k: archive.read(flows[k]) if k in flows else None,
                    )
                    _add(process, place, into)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(
            f"{path} is a damaged or locked zip ({error}). Download it again."
        ) from None


def _add(process: _Process, place: str, into: Imported) -> None:
    is_a2 = any(
        "GWP-fossil" in _labelled(result.labels, False) or OF_A2.get(result.uuid) == "GWP"
        for result in process.results
    )
    values: dict[ValueKey, float] = {}
    for result in process.results:
        name = result.amounts and _indicator(result, is_a2, place, into)
        for module, scenario, value in result.amounts if name else ():
            key = ValueKey(str(name), module, scenario)
            is_number = _NUMBER.fullmatch(value.strip())
            if is_number and values.setdefault(key, float(value)) != float(value):
                raise InputError(f"it gives {name} twice, as if it mixed +A1 and +A2 indicators.")
    fields = _sizes(process, place, into)
    mass_field = MASS_FIELDS.get(read_unit(process.unit, place)[0])
    if mass_field and process.mass_kg:
        fields.setdefault(mass_field, process.mass_kg / process.quantity)
    dataset = published(
        process.uuid, process.names, process.quantity, process.unit, place, values,
        source=f"ILCD+EPD dataset {process.uuid}", region=process.region,
        year=process.year and int(process.year), standard=A2 if is_a2 else A1,
        valid_until=read_validity(process.valid_until),
        default_scenarios=[each.name for each in process.scenarios if each.is_default],
        scenario_groups={each.name: each.group for each in process.scenarios}, **fields,
    )  # fmt: skip
    into.add(dataset, place)


def _labelled(labels: list[str], is_a2: bool) -> list[str]:
    """Our names for the abbreviations in brackets, as in "(GWP-IOBC/GHG, EF 3.1)"."""
    words = (word for label in labels for word in reversed(_BRACKETED.findall(label)))
    return [name for word in words if (name := indicator_name(word, is_a2))]


def _indicator(result: _Result, is_a2: bool, place: str, into: Imported) -> str | None:
    """The id decides, since publishers mislabel. An id that is not InData's goes by its label."""
    labelled = _labelled(result.labels, is_a2)
    name = indicator_name(INDICATORS.get(result.uuid, ""), is_a2) or next(iter(labelled), None)
    if name is None:
        label = next(iter(result.labels), result.uuid)
        into.notes.append(f"{place}: the indicator {label!r} is not known, and is left out.")
    elif labelled and name not in labelled:
        into.notes.append(
            f"{place}: what it labels {labelled[0]} is {name} by its id, and so kept."
        )
    return name


def _sizes(process: _Process, place: str, into: Imported) -> dict[str, Any]:
    """The material properties that are plain numbers, in our units."""
    stated = {" ".join(name.casefold().split()): each for name, each in process.properties.items()}
    sizes = {}
    for name in filter(stated.__contains__, _PROPERTIES):
        text, unit = (str(each or "").strip() for each in stated[name])
        # Before exactly three digits, a comma could as well part thousands.
        number = text if _THOUSANDS.fullmatch(text) else text.replace(",", ".")
        if _NUMBER.fullmatch(number):
            sizes[_PROPERTIES[name]] = float(number) * _MULTIPLES.get(unit.replace("^", ""), 1.0)
        elif text:
            into.notes.append(f"{place}: its {name}, {text!r}, is no plain number, so is not used.")
    return sizes


def _from_json(content: dict[str, Any]) -> _Process:
    def texts(entries: list[dict[str, str]]) -> list[str]:
        return [entry["value"] for entry in entries if entry.get("value")]

    def extras(holder: dict[str, Any]) -> list[dict[str, Any]]:
        return [each for each in holder.get("other", {}).get("anies", ()) if isinstance(each, dict)]

    about = content["processInformation"]
    information = about["dataSetInformation"]
    scenarios = [each for extra in extras(information) for each in extra.get("scenario", ())]
    time = about.get("time", {})
    expiry = next((each.get("value") for each in extras(time) if each.get("name") == _EXPIRY), None)
    if isinstance(expiry, int):  # milliseconds since 1970, at midnight in the server's zone
        expiry = date(1970, 1, 1) + timedelta(round(expiry / 86_400_000))
    process = _Process(
        information["UUID"],
        texts(information["name"]["baseName"])[:2],
        time.get("referenceYear"),
        about.get("geography", {})
        .get("locationOfOperationSupplyOrProduction", {})
        .get("location", ""),
        str(expiry or time.get("dataSetValidUntil") or ""),
        [
            _Scenario(s.get("name", ""), s.get("group", ""), bool(s.get("default")))
            for s in scenarios
        ],
    )
    exchanges = content["exchanges"]["exchange"]
    for entry in (*content.get("LCIAResults", {}).get("LCIAResult", ()), *exchanges):
        reference = entry.get("referenceToLCIAMethodDataSet") or entry["referenceToFlowDataSet"]
        amounts = [
            (a["module"], a.get("scenario", ""), str(a.get("value")))
            for a in extras(entry)
            if "module" in a
        ]
        uuid, labels = reference.get("refObjectId", ""), reference.get("shortDescription", [])
        process.results.append(_Result(uuid.lower(), texts(labels), amounts))
    wanted = about["quantitativeReference"]["referenceToReferenceFlow"]
    flow: dict[str, Any] = next(
        (each for each in exchanges if each["dataSetInternalID"] in wanted), {}
    )
    measures = flow.get("flowProperties", ())
    declared = next((each for each in measures if each.get("referenceFlowProperty")), None)
    if declared is None:
        raise InputError(_NO_FLOW)
    amount = float(flow.get("resultingAmount") or flow["meanAmount"])
    process.quantity = amount * float(declared["meanValue"])
    process.unit = declared.get("referenceUnit") or ""
    if not known_unit(process.unit):
        process.unit = UNITS.get(declared["uuid"].lower(), process.unit)
    masses = (each["meanValue"] for each in measures if UNITS.get(each["uuid"].lower()) == "kg")
    process.mass_kg = next((amount * float(mass) for mass in masses), None)
    process.properties = {
        each["name"]: (each.get("value"), each.get("unit"))
        for each in flow.get("materialProperties", ())
    }
    return process


def _parsed(data: bytes) -> Element:
    """Without namespaces, which differ between versions of the format."""
    try:
        root = fromstring(data)
    except (ParseError, DefusedXmlException) as error:
        raise InputError(f"it is not plain, valid XML ({error}). Download it again.") from None
    for node in root.iter():
        node.tag = node.tag.rpartition("}")[2]
        node.attrib = {key.rpartition("}")[2]: value for key, value in node.attrib.items()}
    return root


def _attribute(node: Element, path: str, name: str) -> str:
    return next((found.get(name, "") for found in node.iterfind(path)), "")


def _from_xml(data: bytes, flow_data: Callable[[str], bytes | None]) -> _Process:
    root = _parsed(data)
    if root.tag != "processDataSet":
        raise InputError(
            "it is XML, but no ILCD process dataset. Give a file from the processes folder."
        )
    process = _Process(
        root.findtext(".//dataSetInformation/UUID", ""),
        [node.text or "" for node in root.iterfind(".//dataSetInformation/name/baseName")][:2],
        root.findtext(".//referenceYear"),
        _attribute(root, ".//locationOfOperationSupplyOrProduction", "location"),
        root.findtext(f".//{_EXPIRY}") or root.findtext(".//dataSetValidUntil", ""),
        [
            _Scenario(s.get("name", ""), s.get("group", ""), s.get("default") in ("true", "1"))
            for s in root.iter("scenario")
        ],
    )
    for entry in (*root.iter("LCIAResult"), *root.iter("exchange")):
        labels = [node.text or "" for node in entry.iterfind("*/shortDescription")]
        amounts = [
            (a.get("module", ""), a.get("scenario", ""), a.text or "") for a in entry.iter("amount")
        ]
        uuid = _attribute(entry, "*[@refObjectId]", "refObjectId")
        process.results.append(_Result(uuid.lower(), labels, amounts))
    wanted = root.findtext(".//referenceToReferenceFlow")
    exchange = next(
        (e for e in root.iter("exchange") if e.get("dataSetInternalID") == wanted), root
    )
    uuid = _attribute(exchange, "referenceToFlowDataSet", "refObjectId")
    if not uuid or (found := flow_data(uuid)) is None:
        raise InputError(_NO_FLOW)
    flow = _parsed(found)
    amount = float(exchange.findtext("resultingAmount") or exchange.findtext("meanAmount", ""))
    for measure in flow.iter("flowProperty"):
        kind = _attribute(measure, "referenceToFlowPropertyDataSet", "refObjectId").lower()
        quantity = amount * float(measure.findtext("meanValue", ""))
        process.mass_kg = quantity if UNITS.get(kind) == "kg" else process.mass_kg
        if measure.get("dataSetInternalID") == flow.findtext(".//referenceToReferenceFlowProperty"):
            process.quantity, process.unit = quantity, UNITS.get(kind, kind)
    data_of = {node.get("property"): node.findtext("Data") for node in flow.iter("PropertyData")}
    process.properties = {
        node.findtext("Name", ""): (data_of.get(node.get("id")), _attribute(node, "Units", "name"))
        for node in flow.iter("PropertyDetails")
    }
    return process
