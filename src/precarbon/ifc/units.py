"""The size of a file's units in metres, square metres, cubic metres and kilograms."""

import math
from dataclasses import dataclass

import ifcopenshell
from ifcopenshell import entity_instance

from precarbon.ifc.attributes import optional

_PREFIX_EXPONENTS = {
    "EXA": 18, "PETA": 15, "TERA": 12, "GIGA": 9, "MEGA": 6, "KILO": 3, "HECTO": 2, "DECA": 1,
    "DECI": -1, "CENTI": -2, "MILLI": -3, "MICRO": -6, "NANO": -9, "PICO": -12, "FEMTO": -15,
    "ATTO": -18, None: 0,
}  # fmt: skip
_POWERS = {"SQUARE_METRE": 2, "CUBIC_METRE": 3}
_MAX_CONVERSIONS = 8
_MEASURES = {"LENGTHUNIT": "length", "VOLUMEUNIT": "volume", "PLANEANGLEUNIT": "angle"}
LENGTH_UNITS_M = {
    "millimetres": 0.001, "centimetres": 0.01, "inches": 0.0254, "feet": 0.3048, "metres": 1.0
}  # fmt: skip


@dataclass(frozen=True, slots=True)
class Units:
    length_m: float
    area_m2: float
    volume_m3: float
    mass_kg: float
    length_declared: bool
    angle_rad: float = 1.0


def project_units(model: ifcopenshell.file) -> Units:
    projects = model.by_type("IfcProject")
    sizes = _sizes(projects[0]) if projects else {}
    length_m = sizes.get("LENGTHUNIT", 1.0)
    return Units(
        length_m=length_m,
        area_m2=sizes.get("AREAUNIT", length_m**2),
        volume_m3=sizes.get("VOLUMEUNIT", length_m**3),
        mass_kg=sizes.get("MASSUNIT", 1.0),
        length_declared="LENGTHUNIT" in sizes,
        angle_rad=sizes.get("PLANEANGLEUNIT", 1.0),
    )


def clash_of_units(model: ifcopenshell.file) -> str:
    """In words, how the projects of a merged file differ in their units. Empty if they agree."""
    projects = model.by_type("IfcProject")
    for other in (project for project in projects[1:] if project.IsDecomposedBy):
        first, second = _sizes(projects[0]), _sizes(other)
        for unit_type, measure in _MEASURES.items():
            is_length = measure == "length"
            if not is_length and not (unit_type in first and unit_type in second):
                continue
            sizes = first.get(unit_type, 1.0), second.get(unit_type, 1.0)
            if not math.isclose(*sizes, rel_tol=1e-4):
                names = f", {' and '.join(map(length_unit_name, sizes))}" if is_length else ""
                ids = f"#{projects[0].id()} and #{other.id()}"
                return f"projects with different {measure} units{names} ({ids})"
    return ""


def length_unit_name(size_m: float) -> str:
    names = (name for name, m in LENGTH_UNITS_M.items() if math.isclose(m, size_m, rel_tol=1e-4))
    return next(names, f"units of {size_m:g} m")


def _sizes(project: entity_instance) -> dict[str, float]:
    sizes: dict[str, float] = {}
    for unit in optional(project.UnitsInContext, "Units") or ():
        if unit.is_a("IfcNamedUnit") and (size := unit_size(unit)):
            sizes.setdefault(unit.UnitType, size)
    return sizes


def unit_size(unit: entity_instance | None) -> float | None:
    size = 1.0
    for _ in range(_MAX_CONVERSIONS):
        if unit is None:
            break
        if unit.is_a("IfcSIUnit"):
            exponent = _PREFIX_EXPONENTS[unit.Prefix] * _POWERS.get(unit.Name, 1)
            return float(size * 10.0 ** (exponent - (3 if unit.Name == "GRAM" else 0)))
        conversion = optional(unit, "ConversionFactor")
        if conversion is None or conversion.ValueComponent is None:
            break
        size *= conversion.ValueComponent.wrappedValue
        unit = conversion.UnitComponent
    return None
