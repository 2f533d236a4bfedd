"""Sorts bodies into levels, stacks of columns, and members that share one section."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np
import shapely

from precarbon.model.building import Kind
from precarbon.model.factors import Family
from precarbon.model.shape import Floats
from precarbon.structure.from_model.bodies import Body

JOINT_M = 1.5  # a column that stops this far under a floor still carries it
LEVEL_M = 0.6  # floors nearer than this are one
_LEAST_WALL = (0.8, 0.14)  # length and thickness of a wall that bears
Thing = TypeVar("Thing")


@dataclass(slots=True, eq=False)
class Member:
    """Bodies that lie on each other and act as one, such as a beam and its topping."""

    bodies: list[Body]
    level: int = 0

    @property
    def main(self) -> Body:
        return max(self.bodies, key=lambda body: body.prism.volume_m3)

    @property
    def bottom_m(self) -> float:
        return min(body.prism.bottom_m for body in self.bodies)

    @property
    def top_m(self) -> float:
        return max(body.prism.top_m for body in self.bodies)

    @property
    def is_designable(self) -> bool:
        return all(body.is_designable for body in self.bodies)


@dataclass(slots=True, eq=False)
class Stack:
    """Columns, or bearing walls, that stand on each other."""

    storeys: dict[int, Member] = field(default_factory=dict)  # by the level on top

    @property
    def lowest(self) -> Member:
        return self.storeys[min(self.storeys)]

    @property
    def is_wall(self) -> bool:
        return self.lowest.main.kind is Kind.WALL


def clusters(things: Sequence[Thing], pairs: Iterable[tuple[int, int]]) -> list[list[Thing]]:
    """The groups that the pairs join, in order of their first."""
    parent = list(range(len(things)))

    def root(k: int) -> int:
        while parent[k] != k:
            parent[k] = parent[parent[k]]
            k = parent[k]
        return k

    for one, other in pairs:
        parent[root(one)] = root(other)
    found = defaultdict(list)
    for k, thing in enumerate(things):
        found[root(k)].append(thing)
    return list(found.values())


def touching(
    ones: Sequence[Body], others: Sequence[Body], within_m: float
) -> Iterator[tuple[int, int]]:
    """In plan."""
    if ones and others:
        tree = shapely.STRtree([body.prism.plan for body in others])
        found = tree.query([body.prism.plan for body in ones], "dwithin", within_m)
        yield from sorted(map(tuple, found.T.tolist()))


def of_kind(bodies: Iterable[Body], kind: Kind) -> list[Body]:
    return [body for body in bodies if body.kind is kind and not body.is_askew]


def find_levels(bodies: list[Body]) -> Floats:
    """The base, and then the top of each floor."""
    columns = of_kind(bodies, Kind.COLUMN)
    base_m = min(body.prism.bottom_m for body in columns)
    reach_m = max(body.prism.top_m for body in columns) + JOINT_M
    votes: dict[float, float] = defaultdict(float)
    for body in of_kind(bodies, Kind.SLAB):
        votes[round(body.prism.top_m, 3)] += 100 * body.prism.plan.area
    for body in of_kind(bodies, Kind.BEAM):
        votes[round(body.prism.top_m, 3)] += body.size[0]
    levels = [base_m]
    for top_m in sorted(votes, key=lambda z: (-round(votes[z], 1), -z)):
        is_free = all(abs(top_m - other) > JOINT_M for other in levels)
        if is_free and base_m < top_m <= reach_m:
            levels.append(top_m)
    stacked = [
        z
        for z in votes
        if any(
            0 < z - level < 0.2 and votes[z] > 0.5 * votes.get(level, np.inf) for level in levels
        )
    ]
    return np.array(
        sorted(max([level, *(z for z in stacked if 0 < z - level < 0.2)]) for level in levels)
    )


def level_of(body: Body, levels: Floats) -> int | None:
    """The floor that a beam or a slab belongs to."""
    level = int(np.abs(levels - body.prism.top_m).argmin())
    is_near = body.prism.bottom_m - LEVEL_M <= levels[level] <= body.prism.top_m + LEVEL_M
    return level if is_near or (level == 0 and body.prism.top_m < levels[0] + JOINT_M) else None


def beam_members(beams: list[Body], level: int, tolerance_m: float) -> list[Member]:
    def is_stacked(one: Body, other: Body) -> bool:
        is_alike = (
            np.abs(one.ends - other.ends).max() <= tolerance_m
            and abs(one.size[1] - other.size[1]) < 1e-3
        )
        return bool(is_alike and abs(one.prism.top_m - other.prism.bottom_m) <= tolerance_m)

    pairs = ((a, b) for a, b in touching(beams, beams, 0) if is_stacked(beams[a], beams[b]))
    return [Member(each, level) for each in clusters(beams, pairs)]


def bears(wall: Body) -> bool:
    """As the model says. Where it does not, only concrete that is cast on site."""
    stated = next(wall.element.properties("loadbearing"), None)
    is_large = wall.size[0] >= _LEAST_WALL[0] and wall.size[1] >= _LEAST_WALL[1] and wall.fill > 0.5
    if stated is None:
        return is_large and wall.family is Family.CONCRETE and not wall.is_precast
    return is_large and stated is True and wall.family in (Family.CONCRETE, Family.MASONRY)


def find_stacks(bodies: list[Body], levels: Floats) -> list[Stack]:
    stacks: list[Stack] = []
    for uprights in (of_kind(bodies, Kind.COLUMN), list(filter(bears, of_kind(bodies, Kind.WALL)))):
        pairs = (
            (a, b) for a, b in touching(uprights, uprights, 0) if _in_line(uprights[a], uprights[b])
        )
        for alike in clusters(uprights, pairs):
            stacks += _runs(alike, levels)
    return [stack for stack in stacks if not stack.is_wall or min(stack.storeys) == 1]


def _in_line(one: Body, other: Body) -> bool:
    is_parallel = one.kind is Kind.COLUMN or abs(one.along @ other.along) > 0.99
    return bool(is_parallel and shapely.contains_xy(one.prism.plan, *other.centre))


def _runs(alike: list[Body], levels: Floats) -> Iterator[Stack]:
    """A storey counts where the column fills most of it and reaches its floor."""
    stack = Stack()
    for level in range(1, len(levels)):
        low_m, high_m = levels[level - 1], levels[level]
        inside = {b: min(b.prism.top_m, high_m) - max(b.prism.bottom_m, low_m) for b in alike}
        own = [b for b, length_m in inside.items() if length_m > min(0.5 * b.height_m, JOINT_M)]
        if (
            own
            and max(b.prism.top_m for b in own) >= high_m - JOINT_M
            and sum(map(inside.__getitem__, own)) > 1
        ):
            stack.storeys[level] = Member(own, level)
        elif stack.storeys:
            yield stack
            stack = Stack()
    if stack.storeys:
        yield stack


def commonest(values: Iterable[Thing]) -> Thing:
    return Counter(values).most_common(1)[0][0]
