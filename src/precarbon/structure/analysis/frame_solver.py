"""Linear 3D stiffness analysis with rigid floors, factorised once for every load case.

A node rises and tilts two ways; a floor slides two ways and turns. Beams bend and twist, and
columns also shorten. Shear strain is left out.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from precarbon.errors import InputError
from precarbon.structure.analysis import skyline
from precarbon.structure.model.frame import GRAVITY_CASES, QUAKE_X, QUAKE_Y, Frame, Records

SHEAR_MODULUS_SHARE = 0.4
CRACKED_TORSION_SHARE = 0.15  # assumed: beams crack in torsion, and are not designed for it
_FIXED = -100
# By hinges: none, at the start, at the end, at both. For a unit length, stiffness and load.
_BENDING = np.array([
    [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]],
    [[3, 0, -3, 3], [0, 0, 0, 0], [-3, 0, 3, -3], [3, 0, -3, 3]],
    [[3, 3, -3, 0], [3, 3, -3, 0], [-3, -3, 3, 0], [0, 0, 0, 0]],
    [[0, 0, 0, 0]] * 4,
], float)  # fmt: skip
_HELD_ENDS = np.array([
    [1 / 2, 1 / 12, 1 / 2, -1 / 12], [3 / 8, 0, 5 / 8, -1 / 8], [5 / 8, 1 / 8, 3 / 8, 0],
    [1 / 2, 0, 1 / 2, 0],
])  # fmt: skip
_SPRING = np.array([[1, 0, -1, 0], [0, 0, 0, 0], [-1, 0, 1, 0], [0, 0, 0, 0]], float)


class MechanismError(InputError):
    pass


class Forces(NamedTuple):
    """The last axis is the load case. Sagging and compression are positive."""

    start_moment: Records  # [segment]
    start_shear: Records
    axial: Records  # [column]
    column_moments: Records  # [column, side swayed along, bottom or top], from the joints
    drifts: Records  # [column, x or y], m
    sways: Records  # [floor, x or y], m, at the centre of mass
    storey_forces: Records  # [x or y, floor]


# From the floors' weights and the roof's sway when they act sideways, to the floors' forces.
Earthquake = Callable[[Records, float], Records]


def torsion_constant(width: Records, depth: Records) -> Records:
    short, long = np.minimum(width, depth), np.maximum(width, depth)
    return long * short**3 * (1 / 3 - 0.21 * short / long * (1 - (short / long) ** 4 / 12))


def floor_weights(frame: Frame, shares: Records) -> tuple[Records, Records]:
    """Each floor's weight and centre of mass. `shares` is [floor, gravity case]."""
    segments, nodes, floors = frame.segments, frame.nodes, len(frame.elevations) - 1
    shares = shares[nodes["level"] - 1]
    halves = (frame.segment_loads * shares[segments["start"]]).sum(axis=1) * segments["length"] / 2
    at = np.concatenate(
        [segments["start"], segments["end"], frame.columns["top"], frame.columns["bottom"]]
    )
    weights = np.bincount(
        at, np.concatenate([halves, halves, *[frame.column_weights / 2] * 2]), len(nodes)
    )
    weights += (frame.node_loads * shares).sum(axis=1)
    sums = [
        np.bincount(nodes["level"], weights * each, floors + 1)[1:]
        for each in (1, nodes["x"], nodes["y"])
    ]
    return sums[0], np.stack(sums[1:], axis=1) / sums[0][:, None]


def analyse(
    frame: Frame,
    moduli_kpa: Records,
    beam_stiffness: float,
    shares: Records,
    earthquake: Earthquake,
) -> Forces:
    """`moduli_kpa` is by concrete grade, and `shares` says how much of each load has mass."""
    nodes, segments, columns = frame.nodes, frame.segments, frame.columns
    weights_kn, centres = floor_weights(frame, shares)
    level, grounded = nodes["level"], int((nodes["level"] == 0).sum())
    # Each floor's three unknowns follow those of its nodes, which keeps the skyline low.
    node_dof = np.where(level > 0, 3 * (np.arange(len(nodes)) - grounded + level - 1), _FIXED)
    floor_dof = np.append(_FIXED, 3 * (np.cumsum(np.bincount(level)[1:]) + np.arange(len(centres))))
    count, bent = int(floor_dof[-1]) + 3, len(segments)
    parts = (
        _beam_elements(frame, node_dof, moduli_kpa, beam_stiffness),
        _column_elements(frame, node_dof, floor_dof, centres, moduli_kpa),
    )
    dofs, weights, stiffness = (np.concatenate(pair) for pair in zip(*parts, strict=True))
    values, ends = skyline.assemble(count, dofs, weights, stiffness)
    if not skyline.factorise(values, ends):
        raise MechanismError("The frame is a mechanism: a member is not held. Check its supports.")
    lengths = segments["length"][:, None]
    held = _HELD_ENDS[_hinges(segments)] * lengths ** np.array([1, 2, 1, 2])
    per_m, is_free = frame.segment_loads, dofs[:bent] >= 0
    loads = np.zeros((GRAVITY_CASES + 2, count))
    for case in range(GRAVITY_CASES):
        at_ends = (held * per_m[:, [case]])[:, :, None] * weights[:bent]
        loads[case] = -np.bincount(dofs[:bent][is_free], at_ends[is_free], count)
    loads[:GRAVITY_CASES, node_dof[grounded:]] -= frame.node_loads[grounded:].T
    loads[0, node_dof[columns["top"]]] -= frame.column_weights
    sway_dofs = floor_dof[1:] + np.arange(2)[:, None]
    loads[[[QUAKE_X], [QUAKE_Y]], sway_dofs] = weights_kn
    movements = skyline.solve(values, ends, loads)
    roof_m = movements[[QUAKE_X, QUAKE_Y], sway_dofs[:, -1]]
    storey_forces = np.array([earthquake(weights_kn, float(sway)) for sway in roof_m])
    loads[[[QUAKE_X], [QUAKE_Y]], sway_dofs] = storey_forces
    movements[GRAVITY_CASES:] = skyline.solve(values, ends, loads[GRAVITY_CASES:])
    moved, forces = skyline.element_forces(dofs, weights, stiffness, movements)
    forces[:bent, :, :GRAVITY_CASES] += held[:, :, None] * per_m[:, None, :]
    in_columns, of_columns = (
        each[2 * bent :].reshape(4, len(columns), 4, -1) for each in (forces, moved)
    )
    along, across = of_columns[:2, :, 2] - of_columns[:2, :, 0]
    cos, sin = np.cos(columns["angle"])[:, None], np.sin(columns["angle"])[:, None]
    return Forces(
        -forces[:bent, 1],
        forces[:bent, 0].copy(),
        in_columns[2, :, 0].copy(),
        in_columns[:2, :, 1::2].swapaxes(0, 1).copy(),
        np.stack([cos * along - sin * across, sin * along + cos * across], axis=1),
        movements.T[sway_dofs.T],
        storey_forces,
    )


def _hinges(segments: Records) -> Records:
    return segments["hinged_start"] + 2 * segments["hinged_end"]


def _bending(rigidity: Records, length: Records, hinges: Records) -> Records:
    scale = np.ones((len(length), 4))
    scale[:, 1::2] = length[:, None]
    return (
        _BENDING[hinges] * scale[:, :, None] * (scale * (rigidity / length**3)[:, None])[:, None, :]
    )


def _beam_elements(
    frame: Frame, node_dof: Records, moduli_kpa: Records, stiffening: float
) -> tuple[Records, Records, Records]:
    """Bending of every segment, and then its twisting."""
    segments, nodes, beams = frame.segments, frame.nodes, frame.beams
    length, ends = segments["length"], np.stack([segments["start"], segments["end"]], axis=1)
    cos, sin = (np.diff(nodes[axis][ends]) / length[:, None] for axis in "xy")
    dofs, weights = np.full((2, len(length), 4, 3), _FIXED), np.ones((2, len(length), 4, 3))
    dofs[0, :, ::2, 0] = node_dof[ends]
    dofs[0, :, 1::2, :2] = dofs[1, :, ::2, :2] = node_dof[ends][:, :, None] + np.array([1, 2])
    weights[0, :, 1::2, 0], weights[0, :, 1::2, 1] = sin, -cos
    weights[1, :, ::2, 0], weights[1, :, ::2, 1] = cos, sin
    modulus = moduli_kpa[beams["grade"]]
    rigidity = modulus * stiffening * beams["width"] * beams["depth"] ** 3 / 12
    twisting = (
        modulus
        * SHEAR_MODULUS_SHARE
        * CRACKED_TORSION_SHARE
        * torsion_constant(beams["width"], beams["depth"])
    )
    rigidity = np.where(beams["rigidity"], beams["rigidity"], rigidity)
    stiffness = (
        _bending(rigidity[segments["beam"]], length, _hinges(segments)),
        (twisting[segments["beam"]] / length)[:, None, None] * _SPRING,
    )
    return dofs.reshape(-1, 4, 3), weights.reshape(-1, 4, 3), np.concatenate(stiffness)


def _column_elements(
    frame: Frame, node_dof: Records, floor_dof: Records, centres: Records, moduli_kpa: Records
) -> tuple[Records, Records, Records]:
    """Sway of every column along each of its sides, then its shortening, then its twisting."""
    columns, nodes = frame.columns, frame.nodes
    ends = np.stack([columns["bottom"], columns["top"]], axis=1)
    node, floor = node_dof[ends], floor_dof[nodes["level"][ends]]
    centre = centres[nodes["level"][ends] - 1]
    arm_x, arm_y = nodes["x"][ends] - centre[..., 0], nodes["y"][ends] - centre[..., 1]
    dofs, weights = np.full((4, len(columns), 4, 3), _FIXED), np.ones((4, len(columns), 4, 3))
    dofs[:2, :, ::2] = floor[..., None] + np.arange(3)
    dofs[:2, :, 1::2, :2] = node[..., None] + np.array([1, 2])
    cos, sin = np.cos(columns["angle"])[:, None], np.sin(columns["angle"])[:, None]
    for way, (x, y) in enumerate(((cos, sin), (-sin, cos))):
        sliding, tilting = weights[way, :, ::2], weights[way, :, 1::2]
        sliding[..., 0], sliding[..., 1], sliding[..., 2] = x, y, y * arm_x - x * arm_y
        tilting[..., 0], tilting[..., 1] = -y, x
    dofs[2, :, ::2, 0], dofs[3, :, ::2, 0] = node, floor + 2
    sides, height = columns["sides"].T, columns["height"]
    area, twisting = sides[0] * sides[1], SHEAR_MODULUS_SHARE * torsion_constant(*sides)
    rigidity = moduli_kpa[columns["grade"]] * np.vstack([area * sides**2 / 12, area, twisting])
    rigidity = np.where(columns["rigidity"].T, columns["rigidity"].T, rigidity)
    bending = _bending(rigidity[:2].ravel(), np.tile(height, 2), np.zeros(2 * len(height), int))
    stiffness = np.concatenate([bending, (rigidity[2:] / height).reshape(-1, 1, 1) * _SPRING])
    return dofs.reshape(-1, 4, 3), weights.reshape(-1, 4, 3), stiffness
