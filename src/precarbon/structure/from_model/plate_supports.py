"""The walls, beams and columns under a plate, as springs on its mesh."""

from collections import defaultdict

import numpy as np
from scipy.sparse import csr_array, lil_array

from precarbon.model.factors import Family
from precarbon.model.shape import Floats, Indices
from precarbon.structure.from_model.beam_lines import Span
from precarbon.structure.from_model.bodies import across
from precarbon.structure.from_model.plate_beams import beam_stiffness, hanging_ends
from precarbon.structure.from_model.plate_bearers import (
    RIGID_KN_M2,
    Bearers,
    Run,
    is_cast,
    nodes_along,
)
from precarbon.structure.from_model.plate_heads import find_heads, joint_triangles
from precarbon.structure.from_model.plate_shears import shear_stations
from precarbon.structure.model.frame import NONE
from precarbon.structure.model.plate import PlateSupports
from precarbon.structure.model.plate_mesh import PlateMesh


def supports_on_mesh(
    bearers: Bearers, mesh: PlateMesh, beam_factor: float
) -> tuple[PlateSupports, Floats]:
    """With the part of each node's spring that can only push: that of masonry or timber."""
    placed = [nodes_along(run.ends, mesh) for run in bearers.runs]
    is_whole: dict[Span | None, bool] = defaultdict(lambda: True)
    for run, (nodes, _) in zip(bearers.runs, placed, strict=True):
        is_whole[run.span] &= bool((nodes != NONE).all())
    bending = [
        span for span in bearers.spans if is_cast(span.main) and is_whole[span] and not span.on_wall
    ]
    springs, loose, is_bending = *np.zeros((2, len(mesh.points))), set(bending)
    for run, (nodes, lengths_m) in zip(bearers.runs, placed, strict=True):
        if run.span not in is_bending:
            own = np.bincount(nodes[nodes != NONE], lengths_m[nodes != NONE], len(springs))
            springs += own * run.spring_kn_m2
            loose += (
                own * run.spring_kn_m2 * (not run.span and run.body.family is not Family.CONCRETE)
            )
    for node in hanging_ends(bearers, bending):
        springs[mesh.nearest_nodes(node.at)[1]] += RIGID_KN_M2
    on_lines = np.concatenate([np.zeros(0, np.int64), *(nodes for nodes, _ in placed)])
    line_nodes = np.unique(on_lines[on_lines != NONE])
    heads, couplings, round_heads = find_heads(bearers, mesh, line_nodes)
    numbers = {span: k for k, span in enumerate(bearers.skeleton.spans)}
    wall_rows, wall_moments = _wall_moments(bearers, placed, len(mesh.points))
    return PlateSupports(
        springs,
        beam_stiffness(bearers, bending, mesh, beam_factor),
        np.array([numbers[span] for span in bending], np.int64),
        heads,
        couplings,
        round_heads,
        line_nodes,
        _clamps(bearers, placed, len(mesh.points)),
        wall_rows,
        wall_moments,
        joint_triangles(bearers, mesh, heads),
        *shear_stations([run.ends for run in bearers.runs], placed, mesh),
    ), loose


def _wall_moments(
    bearers: Bearers, placed: list[tuple[Indices, Floats]], count: int
) -> tuple[Indices, csr_array]:
    """The concrete walls that are posts, and the moments with which they clamp the slab."""
    rows, found = (
        {body: k for k, body in enumerate(bearers.wall_posts)},
        lil_array((len(bearers.wall_posts), 2 * count)),
    )
    for run, (nodes, lengths_m) in zip(bearers.runs, placed, strict=True):
        if run.body in rows:
            for node, length_m in zip(nodes[nodes != NONE], lengths_m[nodes != NONE], strict=True):
                for axis, share in enumerate(across(run.body.along)):
                    found[rows[run.body], 2 * node + axis] += _clamping(run) * length_m * share
    numbers = {post: k for k, post in enumerate(bearers.skeleton.posts)}
    return np.array([numbers[p] for p in bearers.wall_posts.values()], np.int64), csr_array(found)


def _clamps(bearers: Bearers, placed: list[tuple[Indices, Floats]], count: int) -> Floats:
    """4EI/l of each concrete wall, and as much again for one that may stand on it."""
    found = np.zeros((count, 2))
    for run, (nodes, lengths_m) in zip(bearers.runs, placed, strict=True):
        if not run.span and run.body.family is Family.CONCRETE:
            springs = np.outer(_clamping(run) * lengths_m, across(run.body.along) ** 2)
            np.add.at(found, nodes[nodes != NONE], springs[nodes != NONE])
    return found


def _clamping(wall: Run) -> float:
    """For each metre."""
    return 2 * 4 * wall.spring_kn_m2 * wall.width_m**2 / 12
