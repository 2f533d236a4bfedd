"""Decides an element's volume from two meshes and the exporter's quantities, none of them sure."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from precarbon.ifc.blind_spots import Misread
from precarbon.ifc.properties import StatedVolume
from precarbon.ifc.shells import Doubt, Solid
from precarbon.ifc.units import Units
from precarbon.model.building import Element, QuantitySource
from precarbon.model.notices import Concern
from precarbon.model.shape import Shape

TOLERANCE = 0.01
MAX_UNCHECKED_M3 = 2000.0
_NEARLY_CLOSED_LEAK = 0.2
_GROSS_OVER_BOX = 1.25  # a gross volume may reach past the body, to the joints that cut it back
_FOOT_M = 0.3048
# The units that exporters write under another unit's name, in m³.
_MISTAKEN_UNITS_M3 = (1.0, 1e-9, 1e-6, 1e-3, 1e3, _FOOT_M**3, _FOOT_M, 1 / _FOOT_M, 0.0254**3)


@dataclass(slots=True)
class Evidence:
    """All that is known of one element's size."""

    element: Element
    stated: list[StatedVolume]  # net before gross, and the best named first
    has_body: bool
    fast: Shape | None = None
    exact: Shape | None = None
    uncut: Shape | None = None  # only where the cut body does not show that its openings cut
    openings: list[Shape] = field(default_factory=list)
    has_openings: bool = False
    face_area_m2: float | None = None  # the exporter's
    misread: Misread = Misread.NEVER
    encloses: bool = False  # the first mesh had a shell inside another
    overlapping: list[Shape] = field(default_factory=list)  # meshes that could not be joined

    def take_fast(self, solid: Solid) -> None:
        self.fast = solid.shape
        if solid.doubt is Doubt.ENCLOSED:  # ifclite turns a void into a solid
            self.encloses = Misread.BY_FAST not in self.misread
            self.misread |= Misread.BY_FAST
        elif solid.doubt:
            self.overlapping.append(solid.shape)

    def take_exact(self, solid: Solid) -> None:
        self.exact = solid.shape
        if solid.doubt is Doubt.ENCLOSED:
            self.misread |= Misread.BY_EXACT
        elif solid.doubt:
            self.overlapping.append(solid.shape)


def _close(a_m3: float, b_m3: float) -> bool:
    return math.isclose(a_m3, b_m3, rel_tol=TOLERANCE)


def _agrees(stated: StatedVolume, volume_m3: float, unit_m3: float) -> bool:
    if _close(stated.value * unit_m3, volume_m3):
        return True
    # Properties are often rounded for display.
    in_unit = volume_m3 / unit_m3
    return stated.rank > 1 and any(round(in_unit, digits) == stated.value for digits in (1, 2, 3))


def _true_unit_m3(stated: StatedVolume, volume_m3: float) -> float | None:
    """The unit in which the stated value is this volume, if there is one."""
    if _agrees(stated, volume_m3, stated.unit_m3):
        return stated.unit_m3
    return next((u for u in _MISTAKEN_UNITS_M3 if _close(stated.value * u, volume_m3)), None)


def _confirms(stated: Sequence[StatedVolume], shape: Shape) -> bool:
    return any(_true_unit_m3(one, shape.volume_m3) for one in stated if not one.is_gross)


def _contradicts(stated: Sequence[StatedVolume], shape: Shape) -> bool:
    if not stated or _confirms(stated, shape):
        return False
    best = stated[0]
    if not best.is_gross:
        return True
    fits = shape.volume_m3 <= best.value * best.unit_m3 <= shape.box_volume_m3 * _GROSS_OVER_BOX
    return not fits and not _true_unit_m3(best, shape.volume_m3)


def _overlaps_itself(shape: Shape) -> bool:
    return shape.volume_m3 > shape.box_volume_m3 * (1 + 2 * TOLERANCE)


def is_doubtful(evidence: Evidence) -> bool:
    """Whether the first mesh needs a second opinion."""
    fast = evidence.fast
    if fast is None or Misread.BY_FAST in evidence.misread or evidence.overlapping:
        return evidence.has_body
    return not fast.is_closed or _overlaps_itself(fast) or _contradicts(evidence.stated, fast)


def likeness(evidence: Evidence) -> tuple[object, ...] | None:
    """Equal for copies of one body, wherever they stand."""
    fast = evidence.fast
    if fast is None or (Misread.BY_FAST in evidence.misread and not evidence.encloses):
        return None
    measures = (fast.surface_m2, *fast.box_size_m, fast.volume_m3 if fast.is_closed else 0.0)
    counts = (len(fast.mesh.faces), len(evidence.openings), evidence.encloses)
    stated = (f"{one.value:.5g}" for one in evidence.stated)
    return (evidence.element.ifc_class, *counts, *(f"{m:.5g}" for m in measures), *stated)


def settle_volumes(all_evidence: Sequence[Evidence], units: Units) -> None:
    """Sets each element's shape, volume, source and warnings."""
    units_seen: dict[str, Counter[float]] = defaultdict(Counter)
    without_solid = []
    for evidence in all_evidence:
        shape = _take_best_mesh(evidence)
        if shape is None or not shape.is_closed:
            without_solid.append(evidence)
        elif unit_m3 := _cross_check(evidence, shape):
            units_seen[evidence.element.ifc_class][unit_m3] += 1
    for evidence in without_solid:
        seen = units_seen[evidence.element.ifc_class].most_common(1)
        _fall_back(evidence, [unit_m3 for unit_m3, _ in seen], units)


def _take_best_mesh(evidence: Evidence) -> Shape | None:
    element, fast, exact = evidence.element, evidence.fast, evidence.exact
    if fast and fast.is_closed and not (exact or evidence.misread):  # as nearly all are
        element.shape, element.volume_m3 = fast, fast.volume_m3
        element.quantity_source = QuantitySource.FAST_MESH
        return fast
    meshes = {Misread.BY_EXACT: exact, Misread.BY_FAST: fast}
    shapes = [shape for shape in meshes.values() if shape]
    sound = [shape for by, shape in meshes.items() if shape and by not in evidence.misread]
    shapes = [s for s in sound if s not in evidence.overlapping and s.is_closed] or sound or shapes
    if not shapes:
        return None
    closed = [shape for shape in shapes if shape.is_closed]
    confirmed = [shape for shape in closed if _confirms(evidence.stated, shape)]
    best = (confirmed or closed or [min(shapes, key=lambda shape: shape.leak)])[0]
    element.shape = best
    if best.leak <= _NEARLY_CLOSED_LEAK:
        element.volume_m3 = best.volume_m3
        element.quantity_source = (
            QuantitySource.EXACT_MESH if best is exact else QuantitySource.FAST_MESH
        )
    if not sound and not confirmed and best.is_closed:
        message = f"It has a form that is not read reliably. {best.volume_m3:.4g} m³ was used."
        element.warn(Concern.UNSURE_FORM, message)
    elif len(closed) == 2 and not confirmed and not _close(*(shape.volume_m3 for shape in closed)):
        element.warn(
            Concern.KERNELS_DISAGREE,
            f"IfcOpenShell gives {closed[0].volume_m3:.4g} m³, which was used, "
            f"and ifclite {closed[1].volume_m3:.4g} m³.",
        )
    return best


def _cross_check(evidence: Evidence, shape: Shape) -> float | None:
    """Compares a closed mesh with the exporter's figures, and gives the unit they are really in."""
    element, stated = evidence.element, evidence.stated
    if stated:
        element.exporter_volume_m3 = stated[0].value * stated[0].unit_m3
    if _take_net_where_uncut(evidence, shape) or _take_net_where_overlapping(evidence, shape):
        return None
    if has_opening_outside(evidence, shape) and has_opening_outside(evidence, evidence.uncut):
        element.warn(Concern.UNCUT_OPENING, "An opening lies outside its body and cuts nothing.")
    if not stated:
        return None
    unit_m3 = _true_unit_m3(stated[0], shape.volume_m3)
    if unit_m3 == stated[0].unit_m3 and not stated[0].is_gross:
        return unit_m3
    claim = (
        f"{stated[0].name} is {element.exporter_volume_m3:.4g} m³, "
        f"but the geometry, which was used, is {shape.volume_m3:.4g} m³"
    )
    if unit_m3 and unit_m3 != stated[0].unit_m3:
        element.warn(Concern.QUANTITY_UNIT, f"{claim}: the value is in another unit.")
    elif not unit_m3 and _confirms(stated, shape):
        element.warn(Concern.QUANTITY_DISAGREES, f"{claim}, as another of its quantities says.")
    elif _contradicts(stated, shape):
        element.warn(Concern.QUANTITY_DISAGREES, f"{claim}.")
    return unit_m3


def _take_net_where_uncut(evidence: Evidence, shape: Shape) -> bool:
    """A body with openings that still has its gross volume was not cut by them."""
    if not evidence.has_openings or _confirms(evidence.stated, shape):
        return False
    net = next((one for one in evidence.stated if not one.is_gross), None)
    gross = next((one for one in evidence.stated if one.is_gross), None)
    unit_m3 = _true_unit_m3(gross, shape.volume_m3) if gross else None
    if not (net and gross and unit_m3 and 0.1 * gross.value < net.value < gross.value):
        return False
    message = f"Its openings leave the body at the gross {shape.volume_m3:.4g} m³."
    _use_stated(evidence.element, net, unit_m3, Concern.UNCUT_OPENING, message)
    return True


def _take_net_where_overlapping(evidence: Evidence, shape: Shape) -> bool:
    if not _overlaps_itself(shape):
        if shape in evidence.overlapping and not _confirms(evidence.stated, shape):
            message = f"Its solids could not be joined, and add up to {shape.volume_m3:.4g} m³."
            evidence.element.warn(Concern.OVERLAPPING_SOLIDS, message)
        return False
    message = f"Its solids add up to {shape.volume_m3:.4g} m³, more than the box around them."
    for one in evidence.stated:
        if shape.box_volume_m3 / 10 < one.value * one.unit_m3 <= shape.box_volume_m3 * 1.01:
            _use_stated(evidence.element, one, one.unit_m3, Concern.QUANTITY_DISAGREES, message)
            return True
    evidence.element.warn(Concern.OVERLAPPING_SOLIDS, message)
    return False


def has_opening_outside(evidence: Evidence, body: Shape | None) -> bool:
    """Without a body, no opening is known to reach into it."""
    return any(not (body and _reaches_into(opening, body)) for opening in evidence.openings)


def _reaches_into(opening: Shape, host: Shape) -> bool:
    local = (opening.mesh.vertices - host.box_centre) @ host.box_axes.T
    reach = zip(local.min(axis=0), local.max(axis=0), host.box_size_m, strict=True)
    return all(low < size / 2 - 1e-4 and high > 1e-4 - size / 2 for low, high, size in reach)


def _fall_back(evidence: Evidence, units_seen_m3: list[float], units: Units) -> None:
    """For an element with no closed mesh: the exporter's figure, else what the mesh still tells."""
    element, shape = evidence.element, evidence.element.shape
    thickness_m = sum(part.thickness_m or 0.0 for part in element.materials)
    is_sheet = shape is not None and shape.box_size_m[2] < 1e-4
    most_m3 = shape.box_volume_m3 * 1.01 if shape and not is_sheet else MAX_UNCHECKED_M3
    if shape and element.volume_m3 and _confirms(evidence.stated, shape):
        _cross_check(evidence, shape)
        return
    for one in evidence.stated:
        for unit_m3 in (*units_seen_m3, one.unit_m3, units.length_m**3):
            if most_m3 * 1e-9 < one.value * unit_m3 <= most_m3:
                if shape:
                    _use_stated(element, one, unit_m3, Concern.OPEN_MESH, "Its body is open.")
                else:
                    message = "It has no body that can be meshed."
                    _use_stated(element, one, unit_m3, Concern.UNCHECKED_QUANTITY, message)
                return
    area_m2 = shape.surface_m2 if shape and is_sheet else evidence.face_area_m2
    if shape and element.volume_m3:
        message = f"Its body has gaps, so the volume may be about {shape.leak:.1%} off."
        element.warn(Concern.OPEN_MESH, message)
    elif area_m2 and 0 < area_m2 * thickness_m <= most_m3:
        element.volume_m3 = area_m2 * thickness_m
        element.quantity_source = QuantitySource.AREA_BY_THICKNESS
        message = f"It has no solid: {area_m2:.4g} m² × {thickness_m:.4g} m of layers was used."
        element.warn(Concern.UNCHECKED_QUANTITY, message)


def _use_stated(
    element: Element, stated: StatedVolume, unit_m3: float, concern: Concern, cause: str
) -> None:
    element.volume_m3 = stated.value * unit_m3
    element.exporter_volume_m3 = stated.value * stated.unit_m3
    element.quantity_source = QuantitySource.EXPORTER
    unit_note = "" if unit_m3 == stated.unit_m3 else " (read in another unit than the declared one)"
    element.warn(
        concern,
        f"{cause} The exporter's {stated.name}, {element.volume_m3:.4g} m³{unit_note}, was used.",
    )
