"""Bars and mats whose body does not show their steel, by their stated sizes and quantities."""

import math
from dataclasses import dataclass

import numpy as np
from ifcopenshell import entity_instance

from precarbon.ifc.attributes import optional
from precarbon.ifc.bars import record
from precarbon.ifc.index import ModelIndex
from precarbon.ifc.volumes import MAX_UNCHECKED_M3
from precarbon.model.building import Element, QuantitySource
from precarbon.model.factors import STEEL_KG_M3
from precarbon.model.notices import Concern
from precarbon.model.shape import Shape

_COUNT_PROPERTIES = (
    "count of bars/meshes", "total number", "quantity", "number of bars", "anzahl", "count"
)  # fmt: skip
_MAX_BAR_DIAMETER_M = 0.2
_WEIGHT_TOLERANCE = 0.1
_LONGEST_BAR_M = 18.0
_SHEET_FACE_M = 0.05  # no bar has a face this wide
_THICKEST_MAT_M = 0.1


@dataclass(frozen=True, slots=True)
class _Quantities:
    count: float | None
    weight_kg: float | None
    length_m: float | None


def measure_as_stated(element: Element, product: entity_instance, index: ModelIndex) -> None:
    """Not by CrossSectionArea, whose unit often errs."""
    shape = element.shape
    sheet_m2 = _sheet_area_m2(shape) if shape and product.is_a("IfcReinforcingMesh") else None
    if shape and shape.is_closed and not sheet_m2:
        warn_of_undrawn(element, index)
        return
    bar_type, stated = index.type_of.get(element.step_id), _quantities(element, index)

    def size_m(attribute: str) -> float:
        value = optional(product, attribute) or optional(bar_type, attribute)
        return float(value or 0.0) * index.units.length_m

    runs = [(size_m("NominalDiameter"), size_m("BarLength") or stated.length_m or 0.0)]
    mat_m2 = sheet_m2 or size_m("MeshLength") * size_m("MeshWidth")
    for way in ("Longitudinal", "Transverse"):
        if spacing_m := size_m(f"{way}BarSpacing"):
            runs.append((size_m(f"{way}BarNominalDiameter"), mat_m2 / spacing_m))
    runs = [run for run in runs if 0 < run[0] <= _MAX_BAR_DIAMETER_M and run[1] > 0]
    length_m = sum(length_m for _, length_m in runs)
    volume_m3 = sum(math.pi / 4 * diameter_m**2 * length_m for diameter_m, length_m in runs)
    count, doubt = 1.0, ""
    if volume_m3 and not sheet_m2:
        is_of_one = bool(size_m("BarLength") or mat_m2)
        count, doubt = _count(element, stated, volume_m3 * STEEL_KG_M3, is_of_one)

    if 0 < count * volume_m3 < MAX_UNCHECKED_M3:
        record(element, count * length_m, count * volume_m3)
    elif element.volume_m3 and not sheet_m2:
        return
    elif stated.weight_kg and stated.weight_kg < MAX_UNCHECKED_M3 * STEEL_KG_M3:
        element.volume_m3 = stated.weight_kg / STEEL_KG_M3
        element.quantity_source = QuantitySource.EXPORTER
        doubt = f"It states no bar size. The exporter's {stated.weight_kg:.4g} kg was used."
    elif sheet_m2:
        element.shape = element.volume_m3 = None
        element.quantity_source = QuantitySource.NONE
        doubt = "It is drawn as a sheet and states no bar sizes, so its body was not used."
    else:
        return
    element.notices = [notice for notice in element.notices if not notice.concern.doubtful]
    if doubt:
        element.warn(Concern.BAR_QUANTITY, doubt)


def warn_of_undrawn(element: Element, index: ModelIndex) -> None:
    """One bar may be drawn for a set, or each bar of a set may repeat the set's quantities."""
    stated, drawn_kg = _quantities(element, index), (element.volume_m3 or 0.0) * STEEL_KG_M3
    if stated.count and stated.count > 1 and _agrees(stated, stated.count * drawn_kg):
        message = f"It states {stated.count:g} bars, but one is drawn, and one was counted."
        element.warn(Concern.BAR_QUANTITY, message)


def _quantities(element: Element, index: ModelIndex) -> _Quantities:
    sets = index.definitions(element.step_id)
    return _Quantities(
        count=next((each.count for each in sets if each.count), None),
        weight_kg=next((each.weight_kg for each in sets if each.weight_kg), None),
        length_m=next((s.lengths_m["length"] for s in sets if "length" in s.lengths_m), None),
    )


def _agrees(stated: _Quantities, mass_kg: float) -> bool:
    return math.isclose(stated.weight_kg or math.nan, mass_kg, rel_tol=_WEIGHT_TOLERANCE)


def _count(
    element: Element, stated: _Quantities, run_kg: float, is_of_one: bool
) -> tuple[float, str]:
    """How many times the stated length is there, and any doubt of it.

    By the standard, the quantity Length is that of all the bars. Some exporters give one bar's.
    """
    listed = (n for n in element.properties(*_COUNT_PROPERTIES) if not isinstance(n, str) and n > 0)
    own_count = next(listed, None)
    count = float(own_count or stated.count or 1)
    if _agrees(stated, count * run_kg):
        return count, ""
    if not is_of_one and count > 1:
        if _agrees(stated, run_kg) or (stated.length_m or 0.0) > _LONGEST_BAR_M:
            return 1.0, ""
        if not own_count:
            return count, f"Its Length was taken as that of each of its {count:g} bars."
    if stated.weight_kg is None or _agrees(stated, run_kg):
        return count, ""
    implied = round(stated.weight_kg / run_kg)
    if not (own_count or stated.count) and 1 < implied < 900:  # 1,000 is grams for kilograms
        return implied, f"It states no count. Its weight makes it {implied} bars."
    sized = f"its sizes, which were used, give {count * run_kg:.4g} kg"
    return count, f"Its weight is stated as {stated.weight_kg:.4g} kg, but {sized}."


def _sheet_area_m2(shape: Shape) -> float | None:
    """None where the mat is drawn bar by bar."""
    corners = shape.mesh.vertices[shape.mesh.faces]
    sides = corners - corners[:, [1, 2, 0]]
    doubled_m2 = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1)
    if not (doubled_m2 > _SHEET_FACE_M * np.linalg.norm(sides, axis=2).max(axis=1)).any():
        return None
    if not shape.is_closed:
        is_surface = shape.box_size_m[2] < 1e-4
        return shape.surface_m2 if is_surface else shape.surface_m2 / 2
    is_flat = shape.box_size_m[2] <= _THICKEST_MAT_M or shape.solidity > 0.95
    return shape.facing_m2 if is_flat else shape.surface_m2 / 2
