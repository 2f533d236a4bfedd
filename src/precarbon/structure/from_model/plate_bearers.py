"""Finds the walls, beams and columns that carry a plate."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from precarbon.model.building import Kind
from precarbon.model.factors import Family
from precarbon.model.shape import Floats, Indices
from precarbon.structure.from_model.beam_lines import Span
from precarbon.structure.from_model.bodies import Body, across
from precarbon.structure.from_model.floors import REACH_M, Floor
from precarbon.structure.from_model.supports import Supports
from precarbon.structure.from_model.topology import Post, Skeleton
from precarbon.structure.from_model.wall_piers import bearing_runs
from precarbon.structure.model.frame import NONE
from precarbon.structure.model.materials import modulus_kpa
from precarbon.structure.model.plate_mesh import PlateMesh, stations
from precarbon.structure.model.sections import SectionShape

RIGID_KN_M2 = 1e6  # for each metre of a beam that is taken as rigid: about a concrete wall's
ON_NODE = 0.45  # of the mesh's size
LEAST_HEIGHT_M = 1.0
_CORNERS = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)]) / 2


class Run(NamedTuple):
    """A straight length of wall or beam."""

    ends: Floats
    width_m: float
    spring_kn_m2: float
    body: Body
    span: Span | None = None


class Pillar(NamedTuple):
    body: Body
    post: Post | None

    def corners(self) -> Floats:
        body = self.body
        size = body.size * (0.5**0.5 if body.shape is SectionShape.CIRCLE else 0.98)
        return np.asarray(body.centre + _CORNERS * size @ [body.along, across(body.along)])


class Bearers:
    """All that carries some slabs of one floor."""

    def __init__(
        self, slabs: list[Body], floor: Floor, table: Supports, skeleton: Skeleton
    ) -> None:
        self.skeleton, self._slabs = skeleton, slabs
        self._tree, tolerance_m = (
            shapely.STRtree([s.prism.plan for s in slabs]),
            skeleton.tolerance_m,
        )
        spans = dict.fromkeys(
            owner
            for owner, carries in zip(table.owners, table.carries_slab, strict=True)
            if isinstance(owner, Span) and carries and owner.main.kind is Kind.BEAM
        )
        self.spans = [span for span in spans if self._soffit_m(span.main) is not None]
        self._joints = {node for span in self.spans for node in span.nodes}
        uprights: list[tuple[Body, Post | None]] = [
            (post.main, post) for post in skeleton.posts if post.top.level == floor.level
        ]
        uprights += [(owner, None) for owner in table.owners if isinstance(owner, Body)]
        self.runs = [
            Run(np.array([a.at, b.at]), span.main.size[1], RIGID_KN_M2, span.main, span)
            for span in self.spans
            for a, b in pairwise(span.nodes)
        ]
        self.pillars: list[Pillar] = []
        for body, post in uprights:
            soffit_m = self._soffit_m(body)
            if body.kind is Kind.COLUMN and (
                soffit_m is not None or (post and post.top in self._joints)
            ):
                self.pillars.append(Pillar(body, post))
            elif body.kind is Kind.WALL and soffit_m is not None:
                low_m = max(body.prism.bottom_m, post.bottom.z if post else soffit_m - 3.0)
                spring = (
                    modulus_kpa(body.family) * body.size[1] / max(soffit_m - low_m, LEAST_HEIGHT_M)
                )
                runs = bearing_runs(body, low_m, soffit_m)
                self.runs += [Run(ends, body.size[1], spring, body) for ends in runs]
        self.wall_posts = {b: p for b, p in uprights if p and b.kind is Kind.WALL and is_cast(b)}
        self.above = {post.bottom: post for post in skeleton.posts}
        self.plan = self._outline(tolerance_m)

    def points(self) -> Floats:
        """Where the mesh needs nodes, the most needed first."""
        middles = [post.top.at if post else body.centre for body, post in self.pillars]
        joints = [node.at for span in self.spans for node in span.nodes]
        corners = [at for pillar in self.pillars for at in pillar.corners()]
        return np.array([*middles, *joints, *corners]).reshape(-1, 2)

    def depths_m(self, span: Span) -> tuple[float, float]:
        """Of a beam with its slab, and of that slab."""
        member = span.members[0]
        near = self._tree.query(span.main.prism.plan, "dwithin", self.skeleton.tolerance_m)
        slab = min((self._slabs[k].prism for k in near), key=lambda prism: prism.top_m)
        whole_m = max(slab.top_m, member.top_m) - min(member.bottom_m, slab.bottom_m)
        return whole_m, slab.top_m - slab.bottom_m

    def column_springs(self, post: Post) -> tuple[Floats, Floats]:
        """Of the column under a head, and of any on it."""
        upper = self.above.get(post.top)
        return _turning_springs(post), _turning_springs(upper) if upper else np.zeros(2)

    def slabs_near(self, plan: shapely.Geometry, within_m: float) -> list[Body]:
        return [self._slabs[k] for k in self._tree.query(plan, "dwithin", within_m)]

    def _soffit_m(self, body: Body) -> float | None:
        """The underside of the slab that it reaches, if any."""
        near = self._tree.query(body.prism.plan, "dwithin", self.skeleton.tolerance_m)
        reached = [
            slab.bottom_m
            for slab in (self._slabs[k].prism for k in near)
            if body.prism.top_m >= slab.bottom_m - REACH_M - 0.05
            and body.prism.bottom_m <= slab.top_m + 0.05
        ]
        return max(reached, default=None)

    @np.errstate(divide="ignore", invalid="ignore")  # GEOS flags mitres at straight corners
    def _outline(self, tolerance_m: float) -> shapely.Geometry:
        """The slabs, run on over the supports that they stop at."""
        slabs = shapely.union_all([slab.prism.plan for slab in self._slabs])
        parts, by_width = [slabs], defaultdict(list)
        for run in self.runs:
            by_width[np.ceil(run.width_m * 20) / 20].append(run.body.prism.plan)
        for width_m, plans in by_width.items():
            beside = slabs.buffer(width_m + tolerance_m, join_style="mitre")
            parts.append(shapely.union_all(plans).intersection(beside))
        parts += [body.prism.plan for body, _ in self.pillars]
        whole = shapely.union_all(parts).buffer(tolerance_m / 2, join_style="mitre")
        pieces = shapely.get_parts(whole.buffer(-tolerance_m / 2, join_style="mitre"))
        return shapely.union_all(pieces[shapely.intersects(pieces, slabs)]).simplify(1e-3)


def is_cast(body: Body) -> bool:
    return body.family is Family.CONCRETE and body.is_designable


def nodes_along(ends: Floats, mesh: PlateMesh) -> tuple[Indices, Floats]:
    """The node at each station along a line, or NONE, and the length that it stands for."""
    points = stations(ends, mesh.size_m)
    gaps_m, nodes = mesh.nearest_nodes(points)
    lengths_m = np.full(len(points), np.linalg.norm(points[1] - points[0]))
    lengths_m[[0, -1]] /= 2
    return np.where(gaps_m <= ON_NODE * mesh.size_m, nodes, NONE), lengths_m


def _turning_springs(post: Post) -> Floats:
    """4EI/l along x and along y, as in the sub-frame of one floor."""
    body = post.main
    inertias = body.size.prod() * body.size**2 / 12
    inertias *= 3 * np.pi / 16 if body.shape is SectionShape.CIRCLE else min(body.fill, 1.0)
    turned = inertias @ np.array([body.along, across(body.along)]) ** 2
    return np.asarray(4 * modulus_kpa(body.family) * turned / max(post.height_m, LEAST_HEIGHT_M))
