"""Reads property sets and quantity sets into plain values, each set once."""

import math
import re
from dataclasses import dataclass, field
from functools import cache

from ifcopenshell import entity_instance

from precarbon.ifc.attributes import attribute
from precarbon.ifc.units import Units, unit_size
from precarbon.model.annotations import OWN_SETS
from precarbon.model.building import PropertySet, PropertyValue

# Names as exporters write them, in lower case and without spaces or hyphens.
_NET_VOLUME = re.compile(r"net(to)?volume?n?|volumenet(to)?|volumenneto")
_PLAIN_VOLUME = re.compile(r"volume?n?|volym|tilavuus|inhoud|объ[её]м|体积|体積|容積")
_GROSS_VOLUME = re.compile(r"(g[ro]{2}ss|brutt?o)volume?n?")
_COUNTS = ("count", "quantity", "number", "anzahl")
_WEIGHTS = ("weight", "netweight", "grossweight", "totalweight", "total weight", "gewicht")
_MAX_NESTING = 8
_MEMBERS = {"IfcPropertySet": "HasProperties", "IfcElementQuantity": "Quantities"}


@dataclass(frozen=True, slots=True)
class StatedVolume:
    """A volume as the exporter wrote it. Its unit is a claim, not a fact."""

    name: str
    value: float
    unit_m3: float
    is_gross: bool
    rank: int  # the lower, the more it is meant as the element's net volume


@dataclass(slots=True, eq=False)
class Definition:
    """What one property set or quantity set says."""

    properties: PropertySet
    volumes: list[StatedVolume] = field(default_factory=list)
    lengths_m: dict[str, float] = field(default_factory=dict)
    areas_m2: dict[str, float] = field(default_factory=dict)
    layer_widths_m: dict[str, list[float]] = field(default_factory=dict)  # names may repeat
    count: float | None = None
    weight_kg: float | None = None


class SetReader:
    """Sets of one name and the same members get one Definition."""

    def __init__(self, units: Units) -> None:
        self._units = units
        self._seen: dict[tuple[object, ...], Definition] = {}

    def read(self, source: entity_instance) -> Definition:
        name = str(attribute(source, "Name") or "")
        if name in OWN_SETS:  # a result must never feed the next one
            return Definition(PropertySet(name, {}))
        ifc_class = source.is_a()
        members = attribute(source, _MEMBERS[ifc_class]) or () if ifc_class in _MEMBERS else ()
        key = (ifc_class, name, *[member.id() for member in members])
        if key not in self._seen:
            values: dict[str, PropertyValue] = {}
            definition = Definition(PropertySet(name, values))
            if ifc_class == "IfcPropertySet":
                _read_properties(members, values, definition, self._units, 0)
            else:
                for quantity in members:
                    _read_quantity(quantity, definition, self._units)
            self._seen[key] = definition
        return self._seen[key]


def text_properties(properties: tuple[entity_instance, ...], units: Units) -> dict[str, str]:
    values: dict[str, PropertyValue] = {}
    _read_properties(properties, values, Definition(PropertySet("", values)), units, 0)
    return {name: value for name, value in values.items() if isinstance(value, str)}


def _read_properties(
    properties: tuple[entity_instance, ...] | None,
    values: dict[str, PropertyValue],
    definition: Definition,
    units: Units,
    depth: int,
) -> None:
    for entry in properties or ():
        ifc_class = entry.is_a()
        if ifc_class == "IfcComplexProperty" and depth < _MAX_NESTING:
            _read_properties(entry.HasProperties, values, definition, units, depth + 1)
            continue
        if ifc_class == "IfcPropertySingleValue":
            wrapped = attribute(entry, 2)
        elif ifc_class == "IfcPropertyEnumeratedValue" and attribute(entry, 2):
            wrapped = attribute(entry, 2)[0]
        else:
            continue
        value = attribute(wrapped, 0) if isinstance(wrapped, entity_instance) else wrapped
        if not isinstance(value, str | int | float) or value == "":
            continue
        name = attribute(entry, 0) or ""
        values[_lower(name)] = value
        if isinstance(value, float) and volume_role(name):
            _add_volume(definition, name, value, unit_size(entry.Unit) or units.volume_m3, 2)


def _read_quantity(quantity: entity_instance, definition: Definition, units: Units) -> None:
    ifc_class, name = quantity.is_a(), attribute(quantity, 0) or ""
    if ifc_class == "IfcPhysicalComplexQuantity":
        for inner in quantity.HasQuantities or ():
            if inner.is_a("IfcQuantityLength") and inner.Name == "Width" and inner.LengthValue:
                widths_m = definition.layer_widths_m.setdefault(name, [])
                widths_m.append(inner.LengthValue * units.length_m)
        return
    value = attribute(quantity, 3)
    if not isinstance(value, int | float) or not 0 < value < math.inf:
        return
    own_unit = unit_size(attribute(quantity, 2))
    if ifc_class == "IfcQuantityVolume":
        _add_volume(definition, name, value, own_unit or units.volume_m3, 0)
    elif ifc_class == "IfcQuantityLength":
        definition.lengths_m[_lower(name)] = value * (own_unit or units.length_m)
    elif ifc_class == "IfcQuantityArea":
        definition.areas_m2[_lower(name)] = value * (own_unit or units.area_m2)
    elif ifc_class == "IfcQuantityCount" and _lower(name) in _COUNTS:
        definition.count = value
    elif ifc_class == "IfcQuantityWeight" and _lower(name) in _WEIGHTS:
        definition.weight_kg = value * (own_unit or units.mass_kg)


def _add_volume(definition: Definition, name: str, value: float, unit_m3: float, rank: int) -> None:
    role = volume_role(name)
    if role and 0 < value < math.inf:
        stated = StatedVolume(name, value, unit_m3, role == "gross", rank + (role == "plain"))
        definition.volumes.append(stated)


@cache
def _lower(name: str) -> str:
    return name.strip().lower()


@cache
def volume_role(name: str) -> str | None:
    bare = re.sub(r"[\s_-]", "", name.lower())
    roles = {"net": _NET_VOLUME, "plain": _PLAIN_VOLUME, "gross": _GROSS_VOLUME}
    return next((role for role, pattern in roles.items() if pattern.fullmatch(bare)), None)
