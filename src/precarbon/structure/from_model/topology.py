"""Where members meet, and what holds what: the nodes, spans and posts of a model's frame."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from precarbon.model.building import Kind
from precarbon.model.shape import Floats
from precarbon.structure.from_model.bodies import Body, across
from precarbon.structure.from_model.members import (
    Member,
    Stack,
    beam_members,
    clusters,
    find_levels,
    find_stacks,
    level_of,
    of_kind,
    touching,
)

_PARALLEL = 0.99
_SAME_NODE_M = 0.2
_LEAST_OVERHANG_M = 0.35  # past the face of its support; less is only a bearing


@dataclass(slots=True, eq=False)
class Node:
    at: Floats
    level: int
    under: Member | None = None  # the column or wall that holds it
    is_held: bool = False
    carries_column: bool = False

    @property
    def column(self) -> Body | None:
        return self.under.main if self.under and self.under.main.kind is Kind.COLUMN else None


@dataclass(slots=True, eq=False)
class Span:
    nodes: list[Node]
    members: list[Member]
    line: int
    is_cantilever: bool
    hinges: tuple[bool, bool] = (False, False)
    on_wall: bool = False

    @property
    def length_m(self) -> float:
        return float(sum(np.linalg.norm(b.at - a.at) for a, b in pairwise(self.nodes)))

    @property
    def along(self) -> Floats:
        return self.members[0].main.along


@dataclass(slots=True, eq=False)
class Post:
    """A column or a wall between two nodes."""

    bottom: Node
    top: Node
    members: list[Member]
    height_m: float


@dataclass(slots=True, eq=False)
class _Line:
    members: list[Member]
    nodes: list[Node] = field(default_factory=list)
    done: tuple[int, int] | None = None  # the nodes between which it has its spans
    spans: list[Span] = field(default_factory=list)


class Skeleton:
    def __init__(self, bodies: list[Body], tolerance_m: float) -> None:
        self.tolerance_m, self.levels = tolerance_m, find_levels(bodies)
        self.spans: list[Span] = []
        self.posts: list[Post] = []
        self.slabs: dict[int | None, list[Body]] = defaultdict(list)
        self._beams: dict[int | None, list[Body]] = defaultdict(list)
        for kind, by_level in ((Kind.SLAB, self.slabs), (Kind.BEAM, self._beams)):
            for body in of_kind(bodies, kind):
                by_level[level_of(body, self.levels)].append(body)
        self._footings = [b for b in bodies if b.kind is Kind.FOUNDATION]
        self._stacks = find_stacks(bodies, self.levels)
        self._feet = {
            s: Node(s.lowest.main.centre, 0) for s in self._stacks if self._is_grounded(s)
        }
        self._lines = 0
        for level in range(1, len(self.levels)):
            self._add_floor(level)
        self._drop_empty_levels()

    def _is_grounded(self, stack: Stack) -> bool:
        foot = stack.lowest
        under = (self._footings[k] for _, k in touching([foot.main], self._footings, 0))
        return min(stack.storeys) == 1 or any(
            abs(b.prism.top_m - foot.bottom_m) < 0.3 for b in under
        )

    def _add_floor(self, level: int) -> None:
        heads = {
            s: Node(s.lowest.main.centre, level, s.storeys[level], True)
            for s in self._feet
            if level in s.storeys
        }
        members = beam_members(self._beams[level], level, self.tolerance_m)
        # A wall is a post at its middle, with a stiff arm along its top.
        members += [stack.storeys[level] for stack in heads if stack.is_wall]
        landing = {
            s: Node(s.lowest.main.centre, level, carries_column=True)
            for s in self._stacks
            if s not in self._feet and min(s.storeys) == level + 1
        }
        lines = self._joined(members)
        standing = [(s.storeys[level].main, n) for s, n in heads.items()] + [
            (s.lowest.main, n) for s, n in landing.items()
        ]
        self._place_nodes(lines, standing)
        _resolve(lines)
        for line in lines:
            self._finish(line)
        used = {node for line in lines for span in line.spans for node in span.nodes}
        self._feet |= {stack: node for stack, node in landing.items() if node in used}
        tops = [stack.storeys[level].main for stack in heads]
        under_slab = {k for k, _ in touching(tops, self.slabs[level], self.tolerance_m)}
        for k, (stack, head) in enumerate(heads.items()):
            if head in used or k in under_slab:
                foot = self._feet[stack]
                low_m = self.levels[foot.level] if foot.level else stack.lowest.bottom_m
                own = [member for top, member in stack.storeys.items() if foot.level < top <= level]
                self.posts.append(Post(foot, head, own, float(self.levels[level] - low_m)))
                self._feet[stack] = head

    def _joined(self, members: list[Member]) -> list[_Line]:
        """Beams that lie end to end are one line, also across a column or a beam between them."""
        bodies = [member.main for member in members]

        def continues(one: Body, other: Body) -> bool:
            offset = abs((other.centre - one.centre) @ across(one.along))
            is_in_line = (
                one.along @ other.along > 0.9999 and offset <= max(one.size[1], other.size[1]) / 2
            )
            gap_m = (other.ends[0] - one.ends[1]) @ one.along
            if (
                not is_in_line
                or Kind.WALL in (one.kind, other.kind)
                or gap_m < -0.5 * min(one.size[0], other.size[0])
            ):
                return False
            middle = (one.ends[1] + other.ends[0]) / 2
            return gap_m <= self.tolerance_m or any(
                b not in (one, other)
                and (
                    np.abs((middle - b.centre) @ np.array([b.along, across(b.along)]).T)
                    <= b.size / 2
                ).all()
                for b in (fillers[k] for _, k in touching([one], fillers, self.tolerance_m))
            )

        level = members[0].level if members else 0
        fillers = bodies + [s.storeys[level].main for s in self._stacks if level in s.storeys]
        pairs = (
            (a, b) for a, b in touching(bodies, bodies, 1.6) if continues(bodies[a], bodies[b])
        )
        return [
            _Line(sorted(each, key=lambda m: float(m.main.centre @ m.main.along)))
            for each in clusters(members, pairs)
        ]

    def _place_nodes(self, lines: list[_Line], standing: list[tuple[Body, Node]]) -> None:
        owners = [line for line in lines for _ in line.members]
        bodies = [member.main for line in lines for member in line.members]
        for k, post in touching(bodies, [body for body, _ in standing], self.tolerance_m):
            body, node = standing[post]
            if (
                body.kind is not Kind.WALL
                or body is bodies[k]
                or _overlap_m(bodies[k], body) > body.size[0] / 2
            ):
                owners[k].nodes += [node] * (node not in owners[k].nodes)
        for a, b in touching(bodies, bodies, self.tolerance_m):
            one, other = owners[a], owners[b]
            if a < b and one is not other and not set(one.nodes) & set(other.nodes):
                _meet(one, other, _meeting_point(bodies[a], bodies[b]))
        for line in lines:
            first, last = line.members[0].main, line.members[-1].main
            line.nodes.sort(key=lambda node: float(node.at @ first.along))
            for end, tip, sign in ((0, first.ends[0], -1), (-1, last.ends[1], 1)):
                if line.nodes:
                    node = line.nodes[end]
                    face_m = node.column.size.max() / 2 if node.column else 0.15
                    if sign * (tip - node.at) @ first.along > face_m + _LEAST_OVERHANG_M:
                        line.nodes.insert(len(line.nodes) * -end, Node(tip, node.level))

    def _finish(self, line: _Line) -> None:
        spans = sorted(line.spans, key=lambda span: line.nodes.index(span.nodes[0]))
        self._lines += 1
        for k, span in enumerate(spans):
            low, high = (float(span.nodes[end].at @ span.along) for end in (0, -1))
            reach = {m: m.main.ends @ span.along for m in line.members}
            inside = {m: min(high, t[1]) - max(low, t[0]) for m, t in reach.items()}
            span.members = [m for m in line.members if inside[m] >= min(0.5, max(inside.values()))]
            is_pinned = span.members[0].main.family != "concrete"
            first, last = (
                not span.is_cantilever
                and (beside is None or (is_pinned and not beside.is_cantilever))
                and (node.column is None or is_pinned)
                for node, beside in (
                    (span.nodes[0], spans[k - 1] if k else None),
                    (span.nodes[-1], next(iter(spans[k + 1 :]), None)),
                )
            )
            span.line, span.hinges = self._lines, (first, last)
            span.on_wall = any(
                n.under and not n.column and abs(n.under.main.along @ span.along) > _PARALLEL
                for n in span.nodes
            )
        self.spans += spans

    def _drop_empty_levels(self) -> None:
        nodes = {n for span in self.spans for n in span.nodes} | {
            n for p in self.posts for n in (p.bottom, p.top)
        }
        kept = sorted({0} | {node.level for node in nodes})
        for node in nodes:
            node.level = kept.index(node.level)
        self.slabs = defaultdict(list, {k: self.slabs[old] for k, old in enumerate(kept)})
        self.levels = self.levels[kept]
        # Column heads come last on each floor, which keeps the skyline low.
        self.nodes = sorted(nodes, key=lambda n: (n.level, n.under is not None, *n.at.round(3)))


def _overlap_m(one: Body, other: Body) -> float:
    if abs(one.along @ other.along) < _PARALLEL:
        return 0.0
    ours, theirs = one.ends @ one.along, np.sort(other.ends @ one.along)
    return float(min(ours[1], theirs[1]) - max(ours[0], theirs[0]))


def _meeting_point(one: Body, other: Body) -> Floats:
    if abs(one.along @ other.along) < _PARALLEL:
        normal = across(other.along)
        return np.asarray(
            one.centre + one.along * ((other.centre - one.centre) @ normal) / (one.along @ normal)
        )
    ends = np.concatenate([one.ends, other.ends])
    return np.asarray(ends[np.argsort(ends @ one.along)[1:3]].mean(axis=0))


def _meet(one: _Line, other: _Line, at: Floats) -> None:
    def is_near(node: Node) -> bool:
        reach_m = node.column.size.max() / 2 if node.column else 0.0
        return bool(np.linalg.norm(node.at - at) <= max(reach_m, _SAME_NODE_M))

    node = next(filter(is_near, one.nodes + other.nodes), None) or Node(at, one.members[0].level)
    for line in (one, other):
        line.nodes += [node] * (node not in line.nodes)


def _resolve(lines: list[_Line]) -> None:
    """Spans between held nodes first. What then juts out is a cantilever, and holds in its turn."""
    while any(
        step(lines)
        for step in (_span_between, lambda ls: _jut(ls, True), lambda ls: _jut(ls, False))
    ):
        for node in (n for line in lines for span in line.spans for n in span.nodes):
            node.is_held = True


def _span_between(lines: list[_Line]) -> bool:
    grew = False
    for line in lines:
        held = [k for k, node in enumerate(line.nodes) if node.is_held]
        low, high = line.done or (0, 0)
        for a, b in pairwise(held) if line.members[0].main.kind is not Kind.WALL else ():
            if b <= low or a >= high:
                line.spans.append(Span(line.nodes[a : b + 1], line.members, 0, False))
                line.done, grew = (held[0], held[-1]), True
    return grew


def _jut(lines: list[_Line], from_posts: bool) -> bool:
    grew = False
    for line in lines:
        posts = [k for k, node in enumerate(line.nodes) if node.under]
        own = [k for k in posts if line.nodes[k].under is line.members[0]] or posts
        if not line.done and not own:
            continue
        low, high = line.done or (own[0], own[0])
        if low > 0 and (line.nodes[low].under or not from_posts):
            line.spans.append(Span(line.nodes[: low + 1], line.members, 0, True))
            low, grew = 0, True
        if high < len(line.nodes) - 1 and (line.nodes[high].under or not from_posts):
            line.spans.append(Span(line.nodes[high:], line.members, 0, True))
            high, grew = len(line.nodes) - 1, True
        line.done = (low, high) if line.spans else None
    return grew
