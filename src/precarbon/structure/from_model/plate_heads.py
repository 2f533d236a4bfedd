"""The heads of the columns and the ends of the walls under a plate, where it may punch."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely
from scipy.sparse import csr_array, lil_array
from scipy.spatial import KDTree

from precarbon.model.shape import Floats, Indices
from precarbon.structure.from_model.beam_lines import Node, Span
from precarbon.structure.from_model.bodies import Body, across
from precarbon.structure.from_model.plate_bearers import (
    LEAST_HEIGHT_M,
    ON_NODE,
    Bearers,
    Run,
    is_cast,
)
from precarbon.structure.from_model.topology import Post
from precarbon.structure.model.frame import NONE
from precarbon.structure.model.materials import modulus_kpa
from precarbon.structure.model.plate import HEAD, HeadArray
from precarbon.structure.model.plate_mesh import PlateMesh
from precarbon.structure.model.sections import SectionShape

_WALL_END, _PAST_END_M = 1.5, 0.8  # the loaded end of a wall is so many thicknesses long
_DEEP_BEAM = 2.5  # assumed, in depths of the slab: two such beams bring a column all its shear
_SLIGHT_SHARE = 1e-3  # of a spring, so that a corner of slab on one column does not flap
_LARGEST_DROP_M = 6.0


def find_heads(
    bearers: Bearers, mesh: PlateMesh, line_nodes: Indices
) -> tuple[HeadArray, csr_array, csr_array]:
    posts = bearers.skeleton.posts
    numbers, own_spans = {p: k for k, p in enumerate(posts)}, set(bearers.spans)
    below = {p.top: p for p in posts}
    beams: dict[Node, list[Span]] = defaultdict(list)
    for span in bearers.skeleton.spans:
        for node in span.nodes:
            beams[node].append(span)
    middles = bearers.points()[: len(bearers.pillars)]
    gaps_m, nodes = mesh.nearest_nodes(middles)
    pillars = [k for k, gap_m in enumerate(gaps_m) if gap_m <= ON_NODE * mesh.size_m]
    wall_ends = list(_wall_ends(bearers, mesh, line_nodes))
    heads = np.zeros(len(pillars) + len(wall_ends), HEAD)
    couplings = lil_array((3 * len(heads), len(mesh.points)))
    round_heads, tree = (
        lil_array((len(heads), len(mesh.points))),
        KDTree(mesh.points[line_nodes]),
    )
    for row, (head, k) in enumerate(zip(heads, pillars, strict=False)):
        body, post = bearers.pillars[k]
        met = beams.get(post.top, []) if post else []
        head["node"], head["column"] = nodes[k], numbers[post] if post else NONE
        head["at"], head["sides"] = body.centre, body.size
        head["angle"] = np.arctan2(body.along[1], body.along[0])
        head["is_round"] = body.shape is SectionShape.CIRCLE
        is_joined = all(is_cast(span.main) and not span.on_wall for span in met)
        depths_m = (bearers.depths_m(span) for span in met if span in own_spans)
        deep_beams = sum(whole_m >= _DEEP_BEAM * slab_m for whole_m, slab_m in depths_m)
        head["is_punching"] = is_joined and deep_beams < 2
        head["drop"] = _drop_round(bearers, body)
        height_m = post.height_m if post else max(min(body.height_m, 3.0), LEAST_HEIGHT_M)
        area_m2 = body.size.prod() * min(body.fill, 1.0)
        head["springs"][0] = modulus_kpa(body.family) * area_m2 / max(height_m, LEAST_HEIGHT_M)
        head["shortening"] = _shortening(post, bearers.above, below)
        if post and is_cast(body) and is_joined:
            lower, upper = bearers.column_springs(post)
            head["is_bent"] = [all(abs(s.along[axis]) < 0.5 for s in met) for axis in (0, 1)]
            head["springs"][1:] = (lower + upper) * np.where(head["is_bent"], 1.0, _SLIGHT_SHARE)
            head["lower_shares"] = lower / (lower + upper)
        corners = bearers.pillars[k].corners()
        at_corners = mesh.interpolation(corners)
        used = np.unique(at_corners.indices)
        shares = at_corners[:, used].toarray()
        # By where the mesh has its corners, so that a plane is fitted exactly.
        places = np.vstack([shares @ mesh.points[used], mesh.points[nodes[k]]])
        fit = np.linalg.pinv(places - places.mean(axis=0), 0.02)
        couplings[3 * row + 1 : 3 * row + 3, used] = fit[:, :4] @ shares
        for axis in (0, 1):
            couplings[3 * row + 1 + axis, nodes[k]] += fit[axis, 4]
        if not met:  # beams bring their load to its middle
            couplings[3 * row, used] = shares.sum(axis=0) / 6
        couplings[3 * row, nodes[k]] += 1.0 if met else 1 / 3
        under = tree.query_ball_point(body.centre, body.size.max() / 2 + 0.6 * mesh.size_m)
        round_heads[row, line_nodes[under]] = float(bool(met))
    for row, (tip, outward, run) in enumerate(wall_ends, len(pillars)):
        head, length_m = heads[row], _end_length_m(run)
        head["node"], head["column"] = mesh.nearest_nodes(tip)[1], NONE
        head["at"], head["sides"] = tip - outward * length_m / 2, (length_m, run.width_m)
        head["angle"] = np.arctan2(outward[1], outward[0])
        head["is_wall"] = head["is_punching"] = True
        under = line_nodes[tree.query_ball_point(tip, length_m + mesh.size_m / 2)]
        away_m = np.linalg.norm(mesh.points[under] - tip, axis=1)
        shares = ((length_m - away_m) / mesh.size_m + 0.5).clip(0, 1)
        round_heads[row, under] = np.maximum(shares, away_m <= length_m)  # its force peaks here
    return heads, csr_array(couplings), csr_array(round_heads)


def joint_triangles(bearers: Bearers, mesh: PlateMesh, heads: HeadArray) -> Indices:
    bent = set(heads["column"][heads["is_bent"].any(axis=1)].tolist())
    posts = {bearers.skeleton.posts[k] for k in bent}
    plans = shapely.union_all([body.prism.plan for body, post in bearers.pillars if post in posts])
    return np.flatnonzero(shapely.contains_xy(plans, *mesh.centres.T))


def _drop_round(bearers: Bearers, column: Body) -> Floats:
    """The sides, along its own, of a drop panel on a column. They are 0 if it has none."""
    own = bearers.slabs_near(shapely.Point(column.centre), column.size.max())
    lowest = min(own, key=lambda slab: slab.prism.bottom_m, default=None)
    if lowest is None or len(own) < 2 or lowest.size[0] > _LARGEST_DROP_M:
        return np.zeros(2)
    corners = shapely.get_coordinates(lowest.prism.plan) - column.centre
    reach_m = corners @ np.array([column.along, across(column.along)]).T
    return np.asarray(
        np.maximum(2 * np.minimum(reach_m.max(axis=0), -reach_m.min(axis=0)), column.size)
    )


def _wall_ends(
    bearers: Bearers, mesh: PlateMesh, line_nodes: Indices
) -> Iterator[tuple[Floats, Floats, Run]]:
    """Those that the slab runs on past, with nothing else to carry it there."""
    tree = KDTree(np.vstack([mesh.points[line_nodes], bearers.points()]))
    for run in (each for each in bearers.runs if not each.span):
        for tip, root in (run.ends, run.ends[::-1]):
            outward = (tip - root) / np.linalg.norm(tip - root)
            past = tip + _PAST_END_M * outward
            if (
                shapely.contains_xy(bearers.plan, *past)
                and tree.query(past)[0] > 0.7 * _PAST_END_M
                and mesh.nearest_nodes(tip)[0] <= ON_NODE * mesh.size_m
            ):
                yield tip, outward, run


def _end_length_m(run: Run) -> float:
    length_m = float(np.linalg.norm(run.ends[1] - run.ends[0]))
    return min(length_m / 2, _WALL_END * run.width_m)


def _shortening(post: Post | None, above: dict[Node, Post], below: dict[Node, Post]) -> int:
    """Each storey up to this one shortens under every floor that it carries."""
    floors, found, upper = 0, 0, post
    while upper:
        floors, upper = floors + 1, above.get(upper.top)
    while post:
        found, floors, post = found + floors, floors + 1, below.get(post.bottom)
    return found
