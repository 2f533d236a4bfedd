"""The stiffness of beams and columns, each as several elements of four movements.

A node rises and tilts two ways; a level slides two ways and turns. Each movement of an element is
a weighted sum of three of those unknowns, which also gives rigid arms at no cost.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from precarbon.model.shape import Floats, Indices
from precarbon.structure.model.frame import Frame, SegmentArray
from precarbon.structure.model.materials import SHEAR_MODULUS_SHARE
from precarbon.structure.model.sections import SectionShape, section_properties

FIXED = -100
_THREE = np.arange(3)
# By hinges: none, at the start, at the end, at both. For a unit length and stiffness.
_BENDING = np.array([
    [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]],
    [[3, 0, -3, 3], [0, 0, 0, 0], [-3, 0, 3, -3], [3, 0, -3, 3]],
    [[3, 3, -3, 0], [3, 3, -3, 0], [-3, -3, 3, 0], [0, 0, 0, 0]],
    [[0, 0, 0, 0]] * 4,
], float)  # fmt: skip
# The deflected shapes for those movements, as the factors of 1, ξ, ξ² and ξ³.
_SHAPES = np.array([
    [[1, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1]],
    [[1, -1.5, 0, 0.5], [0, 0, 0, 0], [0, 1.5, 0, -0.5], [0, -0.5, 0, 0.5]],
    [[1, 0, -1.5, 0.5], [0, 1, -1.5, 0.5], [0, 0, 1.5, -0.5], [0, 0, 0, 0]],
    [[1, -1, 0, 0], [0, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 0]],
], float)  # fmt: skip
_BOTH_HINGED = 3
_SPRING = np.array([[1, 0, -1, 0], [0, 0, 0, 0], [-1, 0, 1, 0], [0, 0, 0, 0]], float)


class StiffnessFactors(NamedTuple):
    """On the gross section of a rectangular concrete beam."""

    bending_with_slab: float
    torsion: float


class Elements(NamedTuple):
    dofs: Indices  # [element, movement, term]
    weights: Floats
    stiffness: Floats  # [element, movement, movement]


def beam_elements(frame: Frame, node_dofs: Indices, factors: StiffnessFactors) -> Elements:
    """Bending of every segment, and then its twisting."""
    segments, beams = frame.segments, frame.beams
    length, arms = segments["length"], segments["arms"]
    cos, sin = segments["along"].T[:, :, None]
    ends = node_dofs[np.stack([segments["start"], segments["end"]], axis=1)][:, :, None] + _THREE
    dofs, weights = np.full((2, len(length), 4, 3), FIXED), np.ones((2, len(length), 4, 3))
    bending, twisting = weights
    dofs[0, :, ::2] = ends
    dofs[0, :, 1::2, :2] = dofs[1, :, ::2, :2] = ends[..., 1:]
    bending[:, ::2, 1], bending[:, ::2, 2] = arms[..., 1], -arms[..., 0]
    bending[:, 1::2, 0], bending[:, 1::2, 1] = sin, -cos
    twisting[:, ::2, 0], twisting[:, ::2, 1] = cos, sin
    section = section_properties(beams["shape"], beams["width"], beams["depth"], beams["fill"])
    is_flanged = beams["has_slab"] & (beams["shape"] == SectionShape.RECTANGLE)
    rigidity = section.depth_inertia * np.where(is_flanged, factors.bending_with_slab, 1.0)
    torsion = SHEAR_MODULUS_SHARE * factors.torsion * section.torsion_constant
    rigidity, torsion = (beams["modulus_kpa"] * (rigidity, torsion))[:, segments["beam"]]
    stiffness = (
        _bending(rigidity, length, _hinges(segments)),
        (torsion / length)[:, None, None] * _SPRING,
    )
    return Elements(dofs.reshape(-1, 4, 3), weights.reshape(-1, 4, 3), np.concatenate(stiffness))


def column_elements(frame: Frame, node_dofs: Indices, level_dofs: Indices) -> Elements:
    """Sway of every column along each of its sides, then its shortening, then its twisting."""
    columns, nodes = frame.columns, frame.nodes
    ends = np.stack([columns["bottom"], columns["top"]], axis=1)
    levels = nodes["level"][ends]
    node, level = node_dofs[ends][..., None] + _THREE, level_dofs[levels][..., None] + _THREE
    arms = nodes["at"][columns["top"]][:, None] - frame.storeys["at"][levels - 1]
    dofs, weights = np.full((4, len(columns), 4, 3), FIXED), np.ones((4, len(columns), 4, 3))
    dofs[:2, :, ::2], dofs[:2, :, 1::2, :2] = level, node[..., 1:]
    cos, sin = np.cos(columns["angle"])[:, None], np.sin(columns["angle"])[:, None]
    for axis, (x, y) in enumerate(((cos, sin), (-sin, cos))):
        sliding, tilting = weights[axis, :, ::2], weights[axis, :, 1::2]
        sliding[..., 0], sliding[..., 1] = x, y
        sliding[..., 2] = y * arms[..., 0] - x * arms[..., 1]
        tilting[..., 0], tilting[..., 1] = -y, x
    dofs[2, :, 0], dofs[2, :, 2, 0], dofs[3, :, ::2, 0] = node[:, 0], node[:, 1, 0], level[..., 2]
    weights[2, :, 0, 1], weights[2, :, 0, 2] = columns["foot_arm"][:, 1], -columns["foot_arm"][:, 0]
    (first, second), height = columns["sides"].T, columns["height"]
    section = section_properties(columns["shape"], second, first, columns["fill"])
    sheared = 1 + 3 * (first / height) ** 2 * columns["is_wall"]  # a long wall mostly shears
    rigidity = columns["modulus_kpa"] * (
        section.depth_inertia / sheared,
        section.width_inertia,
        section.area,
        SHEAR_MODULUS_SHARE * section.torsion_constant,
    )
    bending = _bending(rigidity[:2].ravel(), np.tile(height, 2), np.zeros(2 * len(height), int))
    stiffness = np.concatenate([bending, (rigidity[2:] / height).reshape(-1, 1, 1) * _SPRING])
    return Elements(dofs.reshape(-1, 4, 3), weights.reshape(-1, 4, 3), stiffness)


def held_end_forces(frame: Frame) -> Floats:
    """What holds the ends of `beam_elements` still under their loads, as [case, element, 4]."""
    table, length = (
        _unit_end_forces(frame.segment_loads.shape[2]),
        frame.segments["length"][:, None],
    )
    units = table[_hinges(frame.segments)] * (length ** np.array([1, 2, 1, 2]))[:, None]
    bending = np.einsum("csp,spf->csf", frame.segment_loads, units)
    if not frame.segment_torques.any():
        return np.concatenate([bending, np.zeros_like(bending)], axis=1)
    return np.concatenate([bending, frame.segment_torques @ table[_BOTH_HINGED] * length], axis=1)


@cache
def _unit_end_forces(parts: int) -> Floats:
    """For a unit load on each of so many equal parts of a unit length: [hinges, part, 4]."""
    powers = np.arange(1, 5)
    integrals = np.diff(np.linspace(0, 1, parts + 1)[:, None] ** powers / powers, axis=0)
    return np.asarray(np.einsum("pk,hfk->hpf", integrals, _SHAPES))


def _hinges(segments: SegmentArray) -> Indices:
    return np.asarray(segments["hinged_start"] + 2 * segments["hinged_end"])


def _bending(rigidity: Floats, length: Floats, hinges: Indices) -> Floats:
    scale = np.ones((len(length), 4))
    scale[:, 1::2] = length[:, None]
    stiff = scale * (rigidity / length**3)[:, None]
    return np.asarray(_BENDING[hinges] * scale[:, :, None] * stiff[:, None, :])
