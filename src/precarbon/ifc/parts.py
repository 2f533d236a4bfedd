"""Counts a whole or its parts, never both."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from precarbon.ifc.shells import outward_solid
from precarbon.model.building import Element, Kind, QuantitySource
from precarbon.model.notices import Concern
from precarbon.model.shape import Shape

_PARTS_REPLACE_WHOLE = 0.5  # the share of the whole's volume that its parts must reach
_WITHIN = 0.5  # the share of a part that must lie in the whole's body to be a piece of it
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

    held: dict[int, list[Element]] = {}  # the bodies that count for an element and its parts
    for whole in reversed(top_down):
        if not (parts := parts_of.get(whole.step_id)):
            held[whole.step_id] = [] if whole.is_container else [whole]
            continue
        bodies = [e for part in parts if part.kind not in _ADDITIONS for e in held[part.step_id]]
        attached = _attached(whole, bodies)
        if not whole.exclusion:
            within_m3 = sum(e.volume_m3 or 0.0 for e in bodies if e.step_id not in attached)
            _choose_whole_or_parts(whole, parts, within_m3)
        beside = [each for each in bodies if each.step_id in attached]
        held[whole.step_id] = bodies if whole.is_container else [whole, *beside]
    for whole in top_down:
        if parts := parts_of.get(whole.step_id):
            _hand_down(whole, parts)


def _attached(whole: Element, bodies: list[Element]) -> set[int]:
    """The parts that stand outside the whole's own body, as piles do under their cap."""
    shape = whole.shape
    if shape is None or not whole.volume_m3 or whole.kind in (Kind.WINDOW, Kind.DOOR):
        return set()
    shaped = [(e.step_id, e.shape) for e in bodies if e.shape and e.ifc_class != _LAYER_CLASS]
    origin = np.array(shape.box_centre)
    host = outward_solid(shape, origin) if shaped else None

    def is_outside(part: Shape) -> bool:
        solid = outward_solid(part, origin) if host else None
        if host is None or solid is None:
            return not shape.box_holds(np.array([part.box_centre]), margin_m=0.002).all()
        return bool((solid ^ host).volume() < _WITHIN * min(part.volume_m3, shape.volume_m3))

    return {step_id for step_id, part in shaped if is_outside(part)}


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
