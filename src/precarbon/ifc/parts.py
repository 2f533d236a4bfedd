"""Counts a whole or its parts, never both."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from precarbon.model.building import Element, Kind, QuantitySource
from precarbon.model.notices import Concern

_PARTS_REPLACE_WHOLE = 0.5  # the share of the whole's volume that its parts must reach
_PARTS_TOLERANCE = 0.05
_ADDITIONS = (Kind.REINFORCEMENT, Kind.FIXING, Kind.WINDOW, Kind.DOOR)
_LAYER_CLASS = "IfcBuildingElementPart"


def settle_parts(by_id: Mapping[int, Element]) -> None:
    parts_of: dict[int, list[Element]] = defaultdict(list)
    for element in by_id.values():
        if element.parent_id is not None:
            parts_of[element.parent_id].append(element)
    top_down = [element for element in by_id.values() if element.parent_id is None]
    for element in top_down:  # grows as it goes
        top_down += parts_of.get(element.step_id, ())

    held_m3: dict[int, float] = {}
    for whole in reversed(top_down):
        parts = parts_of.get(whole.step_id, [])
        body_m3 = sum(held_m3[part.step_id] for part in parts if part.kind not in _ADDITIONS)
        if parts and not whole.exclusion:
            _choose_whole_or_parts(whole, parts, body_m3)
        held_m3[whole.step_id] = body_m3 if whole.is_container else whole.volume_m3 or 0.0
    for whole in top_down:
        _hand_down(whole, parts_of.get(whole.step_id, []))


def _choose_whole_or_parts(whole: Element, parts: list[Element], parts_m3: float) -> None:
    whole_m3 = whole.volume_m3 or 0.0
    if whole.kind in (Kind.WINDOW, Kind.DOOR) and whole.area_m2:
        named = all(part.materials and part.volume_m3 for part in parts)
        if not named:
            for part in parts:
                part.exclusion = f"counted with its {whole.kind}"
            return
    elif whole.shape and parts_m3 < whole_m3 * _PARTS_REPLACE_WHOLE:
        for part in parts:
            if part.ifc_class == _LAYER_CLASS and _lies_within(part, whole):
                part.exclusion = "counted with its whole"
        return
    elif whole_m3 and not parts_m3 and whole.kind is not Kind.ASSEMBLY:
        for part in parts:
            if part.kind not in _ADDITIONS:
                part.exclusion = "counted with its whole"
        return
    whole.notices = [n for n in whole.notices if n.concern is Concern.BROKEN_DATA]
    if whole.shape and whole_m3 and abs(parts_m3 - whole_m3) > whole_m3 * _PARTS_TOLERANCE:
        message = f"Its parts, which were counted, hold {parts_m3:.4g} m³ of its {whole_m3:.4g} m³."
        whole.warn(Concern.PARTS_DIFFER, message)
    whole.is_container, whole.quantity_source = True, QuantitySource.PARTS
    whole.shape = whole.volume_m3 = whole.area_m2 = None


def _lies_within(part: Element, whole: Element) -> bool:
    if part.shape is None or whole.shape is None:
        return True
    return bool(whole.shape.box_holds(part.shape.mesh.vertices, margin_m=0.002).all())


def _hand_down(whole: Element, parts: list[Element]) -> None:
    # Where some parts name their own material, the whole's is theirs and not the others'.
    body_parts = [part for part in parts if part.kind not in _ADDITIONS]
    none_named = not any(part.materials for part in body_parts)
    for part in parts:
        part.exclusion = part.exclusion or whole.exclusion
        if part.kind is Kind.OTHER and whole.kind is not Kind.ASSEMBLY:
            part.kind = whole.kind if whole.kind not in (Kind.WINDOW, Kind.DOOR) else Kind.OTHER
    for part in body_parts:
        inherits = none_named or (len(whole.materials) == 1 and part.ifc_class == _LAYER_CLASS)
        if whole.is_container and not part.materials and inherits:
            part.materials = tuple(
                replace(material, basis=f"{material.basis}, from its whole")
                for material in whole.materials
            )
            part.build_up = whole.build_up
