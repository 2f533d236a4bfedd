"""Finds elements that are drawn twice, by their boxes. That serves for bars and windows too."""

from collections import defaultdict
from operator import attrgetter

import numpy as np

from precarbon.accounting.prepare.overlaps.boxes import Boxes
from precarbon.accounting.prepare.overlaps.order import Claimant, are_woven
from precarbon.accounting.prepare.overlaps.takings import Reason, Takings
from precarbon.accounting.prepare.spatial import meeting_pairs
from precarbon.model.building import Kind
from precarbon.model.shape import Floats, Shape

_SLACK_M = 0.001
_BAR_SLACK_M = 0.003
# How much of their joint length two boxes share, along each axis.
_SAME, _NEAR, _REDRAWN = 0.99, 0.9, 0.7
_LIKE_VOLUME = 0.9
_FILLINGS = (Kind.WINDOW, Kind.DOOR)


def find_copies(claimants: list[Claimant], takings: Takings) -> None:
    ordered = sorted(claimants, key=attrgetter("detail", "rank"))
    shaped = [each for each in ordered if each.element.shape]
    boxes = Boxes([each.shape for each in shaped])
    is_bar = np.array([each.role is Kind.REINFORCEMENT for each in shaped], bool)
    reach_m = np.abs(boxes.axes * boxes.halves[:, :, None]).sum(axis=1)
    reach_m = np.where(is_bar[:, None], _BAR_SLACK_M, (1 - _REDRAWN) / 2 * reach_m + _SLACK_M)
    near = (boxes.centres - reach_m, boxes.centres + reach_m)
    first, second = meeting_pairs(*near, *near)
    first, second = first[first < second], second[first < second]
    fits = np.ones(len(first))
    for shared_m, whole_m in (boxes.spans_m(first, second), boxes.spans_m(second, first)):
        fits = np.minimum(fits, ((shared_m + _SLACK_M) / (whole_m + _SLACK_M)).min(axis=1))
    found: set[Claimant] = set()
    for k in np.flatnonzero(fits >= _REDRAWN).tolist():
        original, copy = shaped[first[k]], shaped[second[k]]
        if found.isdisjoint((original, copy)) and (reason := _why_one(original, copy, fits[k])):
            found.add(copy)
            takings.add(copy, original, 1.0, reason)
    _find_bodiless_copies([each for each in ordered if each not in found], takings)


def _why_one(original: Claimant, copy: Claimant, fit: float) -> Reason | None:
    is_own_model = original.element.model == copy.element.model
    is_unlike = original.family != copy.family and None not in (original.family, copy.family)
    roles = {original.role, copy.role}
    if len(roles - {Kind.OTHER}) > 1 or are_woven(original, copy):
        return None
    is_cut_exactly = all(each.is_solid and not each.is_metal for each in (original, copy))
    if fit >= (_SAME if is_cut_exactly else _NEAR) and _are_congruent(original, copy):
        return None if is_unlike and is_own_model else Reason.COPY
    is_redrawn = (original.is_metal and copy.is_metal) or roles.issubset(_FILLINGS)
    return Reason.LESS_DETAILED if is_redrawn and not is_own_model else None


def _are_congruent(one: Claimant, other: Claimant) -> bool:
    """The two halves of a mitre have one box and one volume, but not one centre."""
    least_m3, most_m3 = sorted(each.element.volume_m3 or 0.0 for each in (one, other))
    shape = one.shape
    if least_m3 < _LIKE_VOLUME * most_m3:
        return False
    if _is_one_mesh(shape, other.shape):
        return True
    slack_m = np.minimum(0.05 * np.array(shape.box_size_m), 4 * most_m3 / (shape.surface_m2 or 1))
    apart_m = np.abs(shape.box_axes @ (_centroid(shape) - _centroid(other.shape)))
    is_bar = one.role is Kind.REINFORCEMENT
    return bool((apart_m <= (_BAR_SLACK_M if is_bar else slack_m + _SLACK_M)).all())


def _is_one_mesh(one: Shape, other: Shape) -> bool:
    own, others = one.mesh.vertices, other.mesh.vertices
    return own.shape == others.shape and bool(np.abs(own - others).max() <= _SLACK_M / 10)


def _centroid(shape: Shape) -> Floats:
    """Of its surface."""
    corners = shape.mesh.vertices[shape.mesh.faces]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = np.linalg.norm(normals, axis=1) + 1e-30
    return np.asarray(areas @ corners.mean(axis=1) / areas.sum())


def _find_bodiless_copies(ordered: list[Claimant], takings: Takings) -> None:
    """With no body to compare, only its GlobalId shows that two models hold one element."""
    same_id: dict[str, list[Claimant]] = defaultdict(list)
    for each in ordered:
        if each.element.model and each.element.global_id and not each.element.bill:
            same_id[each.element.global_id].append(each)
    for alike in (alike for alike in same_id.values() if len(alike) > 1):
        original = min(alike, key=lambda each: each.element.shape is None)
        for copy in alike:
            if copy.element.shape is None and copy.element.model != original.element.model:
                takings.add(copy, original, 1.0, Reason.COPY)
