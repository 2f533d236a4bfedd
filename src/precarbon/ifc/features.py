"""Openings that leave nothing of their element, and projections that add to theirs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from precarbon.ifc.shells import mesh_of, outward_solid
from precarbon.model.building import Element
from precarbon.model.notices import Concern
from precarbon.model.shape import Shape, measure

WHOLLY_CUT = "wholly removed by its openings"
_NOTHING = 0.001  # of a volume
_MARGIN_M = 0.001


def is_wholly_cut(shape: Shape, openings: Sequence[Shape]) -> bool:
    """A kernel gives the uncut body where cutting leaves nothing."""
    if not shape.is_closed or sum(each.volume_m3 for each in openings) < shape.volume_m3 * 0.99:
        return False
    low, high = np.min([o.low for o in openings], 0), np.max([o.high for o in openings], 0)
    if (low - _MARGIN_M > shape.low).any() or (high + _MARGIN_M < shape.high).any():
        return False
    origin = np.array(shape.box_centre)
    left = outward_solid(shape, origin)
    if left is None:
        boxes = (each for each in openings if each.volume_m3 > each.box_volume_m3 * (1 - _NOTHING))
        return any(box.box_holds(shape.mesh.vertices, _MARGIN_M).all() for box in boxes)
    for opening in openings:
        if (cut := outward_solid(opening, origin)) is not None:
            left -= cut
    return bool(left.volume() < shape.volume_m3 * _NOTHING)


def attach_projections(by_id: Mapping[int, Element], host_of: Mapping[int, int]) -> None:
    """A pilaster or a corbel is a part of its host, and of its material unless it names its own."""
    for step_id, host_id in host_of.items():
        if step_id not in by_id or host_id not in by_id or host_id in host_of:
            continue
        projection, host = by_id[step_id], by_id[host_id]
        projection.kind, projection.exclusion = host.kind, projection.exclusion or host.exclusion
        if not projection.is_container:  # or its host might be its own part
            projection.parent_id = host_id
        if not projection.materials:
            projection.factor_id = projection.factor_id or host.factor_id
            projection.materials = tuple(
                replace(part, thickness_m=None, basis=f"{part.basis}, from its host")
                for part in host.materials
            )
            if len(host.materials) > 1:
                message = "It names no material, so it was shared among its host's layers."
                projection.warn(Concern.LAYERS_DIFFER, message)
        _trim(projection, host)


def _trim(projection: Element, host: Element) -> None:
    shape = projection.shape
    if shape is None or host.shape is None:
        return
    origin = np.array(shape.box_centre)
    own, taken = outward_solid(shape, origin), outward_solid(host.shape, origin)
    if own is None or taken is None:
        return
    left = own - taken
    if left.volume() < shape.volume_m3 * _NOTHING:
        projection.exclusion = projection.exclusion or "counted with its host"
    elif left.volume() < shape.volume_m3 * (1 - _NOTHING):
        (projection.shape,) = measure([mesh_of(left, origin)])
        projection.volume_m3 = projection.shape.volume_m3
