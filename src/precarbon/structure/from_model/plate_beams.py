"""The stiffness that the beams cast with a plate add to its mesh."""

from collections.abc import Iterator
from itertools import groupby, pairwise

import numpy as np
from scipy.sparse import csr_array, lil_array

from precarbon.model.factors import Family
from precarbon.structure.from_model.beam_lines import Node, Span
from precarbon.structure.from_model.plate_bearers import (
    Bearers,
    is_cast,
    nodes_along,
)
from precarbon.structure.model.materials import modulus_kpa
from precarbon.structure.model.plate_mesh import PlateMesh


def beam_stiffness(
    bearers: Bearers, bending: list[Span], mesh: PlateMesh, stiffness: float
) -> csr_array:
    """By the change of slope at each node along a line of beams. Their torsion is left out."""
    rows, weights = lil_array((4 * len(mesh.points), len(mesh.points))), list[float]()
    holding = {
        int(mesh.nearest_nodes(post.top.at)[1]): sum(bearers.column_springs(post))
        for body, post in bearers.pillars
        if post and is_cast(body)
    }
    for _, spans in groupby(bending, lambda span: span.line):
        chains: list[list[tuple[int, float]]] = []
        for span in spans:
            rigidity = stiffness * _rigidity(bearers, span)
            for a, b in pairwise(span.nodes):
                nodes = nodes_along(np.array([a.at, b.at]), mesh)[0].tolist()
                if not chains or chains[-1][-1][0] != nodes[0]:
                    chains.append([(nodes[0], rigidity)])
                chains[-1] += [(n, rigidity) for m, n in pairwise(nodes) if n != m]
        for chain in chains:
            nodes = [node for node, _ in chain]
            steps_m = np.linalg.norm(np.diff(mesh.points[nodes], axis=0), axis=1)
            for k, (before_m, after_m) in enumerate(pairwise(steps_m)):
                turn = (1 / before_m, -1 / before_m - 1 / after_m, 1 / after_m)
                rows[len(weights), nodes[k : k + 3]] = turn
                softest = min(chain[k + 1][1], chain[k + 2][1])
                weights.append(2 * softest / (before_m + after_m))
            for end, inner in ((0, 1), (-1, -2)) if len(chain) > 1 else ():
                if nodes[end] in holding:  # a column holds its end against turning
                    along = (mesh.points[nodes[end]] - mesh.points[nodes[inner]]) / steps_m[end]
                    rows[len(weights), [nodes[end], nodes[inner]]] = (
                        np.array([1, -1]) / steps_m[end]
                    )
                    give = 1 / (holding[nodes[end]] @ along**2) + steps_m[end] / 2 / chain[end][1]
                    weights.append(1 / give)
    turns = csr_array(rows)[: len(weights)]
    return csr_array(turns.T @ (turns * np.array(weights)[:, None]))


def hanging_ends(bearers: Bearers, bending: list[Span]) -> Iterator[Node]:
    """Where a beam rests on one that is no part of the plate."""
    earliest: dict[Node, int] = {}
    for span in bearers.spans:
        for node in span.nodes:
            earliest[node] = min(earliest.get(node, span.order), span.order)
    for span in bending:
        ends = [span.nodes[0], span.nodes[-1]]
        held = ends[span.is_tip_at_start :][:1] if span.is_cantilever else ends
        yield from (n for n in held if not n.under and earliest[n] == span.order)


def _rigidity(bearers: Bearers, span: Span) -> float:
    whole_m, slab_m = bearers.depths_m(span)
    own_m3 = whole_m**3 - slab_m**3 / 1.5  # the plate has the rest
    return float(modulus_kpa(Family.CONCRETE) * span.main.size[1] * own_m3 / 12)
