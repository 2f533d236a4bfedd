"""Openings that take all or nothing of their element, and projections that add to theirs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from precarbon.ifc.index import ModelIndex
from precarbon.ifc.item import Item
from precarbon.ifc.kernels import Kernels
from precarbon.ifc.shells import mesh_of, outward_solid
from precarbon.ifc.volumes import has_opening_outside
from precarbon.model.building import Element, lineage
from precarbon.model.notices import Concern
from precarbon.model.shape import Shape, measure

WHOLLY_CUT = "wholly removed by its openings"
_NOTHING = 0.001  # of a volume
_MARGIN_M = 0.001
_FILM_M3 = 1e-7


def find_wholly_cut(
    kernels: Kernels, items: list[Item], index: ModelIndex, shapes: Mapping[int, Shape]
) -> set[int]:
    """Their STEP ids. `shapes` holds those of the openings."""
    hosts = {}
    for item in items:
        holders = [item.element.step_id]
        if item.element.ifc_class == "IfcBuildingElementPart":  # cut by its whole's openings too
            holders.append(index.parent_of.get(item.element.step_id, 0))
        ids = (k for holder in holders for k in index.openings_of.get(holder, ()))
        if item.bodies and (openings := [shapes[k] for k in ids if k in shapes]):
            meshes = (item.evidence.exact, item.evidence.fast)
            solid = next((each for each in meshes if each and each.volume_m3 > _FILM_M3), None)
            hosts[item.element.step_id] = item.element, solid, openings
    uncut = kernels.uncut([step_id for step_id, (_, solid, _) in hosts.items() if solid is None])
    found = set()
    for step_id, (element, solid, openings) in hosts.items():
        shape = uncut[step_id].shape if step_id in uncut else solid
        if shape and _lies_within(shape, openings):
            element.warn(
                Concern.WHOLLY_CUT, f"Its openings take all of its {shape.volume_m3:.4g} m³."
            )
            found.add(step_id)
    return found


def attach_uncut_bodies(kernels: Kernels, items: list[Item]) -> None:
    """An opening that trims a whole end lies outside what is left, like one that cuts nothing."""
    doubtful = {
        evidence.element.step_id: evidence
        for evidence in (item.evidence for item in items if item.evidence.openings)
        if any(has_opening_outside(evidence, m) for m in (evidence.exact, evidence.fast) if m)
    }
    for step_id, solid in kernels.uncut(list(doubtful)).items():
        doubtful[step_id].uncut = solid.shape


def _lies_within(shape: Shape, openings: Sequence[Shape]) -> bool:
    """Where cutting leaves nothing, a kernel gives no mesh or the uncut one."""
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
        if all(each is not projection for each in lineage(host, by_id)):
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
