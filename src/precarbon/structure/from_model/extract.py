"""From a model's stock to a frame that can be analysed, with a reason for all that must stay."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely

from precarbon.model.building import Kind
from precarbon.model.factors import Family
from precarbon.model.shape import Floats
from precarbon.settings.frame import CONCRETE_GRADES, FrameSettings
from precarbon.structure.from_grid.build import KN_PER_KG
from precarbon.structure.from_model.bodies import UNKNOWN_KG_M3, Body, across
from precarbon.structure.from_model.floor_loads import FloorLoads
from precarbon.structure.from_model.members import Member
from precarbon.structure.from_model.panels import find_panels
from precarbon.structure.from_model.reshaping import Reshaper
from precarbon.structure.from_model.section_groups import form_units, slab_depth_m
from precarbon.structure.from_model.sized_frame import Meetings, SizedFrame
from precarbon.structure.from_model.topology import Node, Skeleton, Span
from precarbon.structure.model.frame import BEAM, COLUMN, NODE, NONE, PANEL, SEGMENT, Frame, Records

# kPa, assumed, for members that only stiffen the frame.
_MODULI: dict[Family | None, float] = {
    Family.STEEL: 206e6,
    Family.ALUMINIUM: 70e6,
    Family.TIMBER: 10e6,
    Family.MASONRY: 2.5e6,
}
_OTHER_MODULUS = 30e6
_EDGE_M = 2.0


class ExtractedFrame:
    def __init__(self, bodies: list[Body], skeleton: Skeleton, settings: FrameSettings) -> None:
        self.bodies, self.skeleton, self._settings = bodies, skeleton, settings
        found = [
            panel
            for level in range(1, len(skeleton.levels))
            for panel in find_panels(skeleton, level)
        ]
        self.units, self.numbers = form_units(skeleton, found)
        self.reshaper = Reshaper(bodies, self.units, self.numbers, skeleton.tolerance_m)
        self._keep_neighbours()
        self.loads = FloorLoads(skeleton, found, bodies, self.numbers, settings)
        self.panels = [p for p in found if p.slabs and self.units[self.numbers[p]].is_checked]
        self._index = {node: k for k, node in enumerate(skeleton.nodes)}
        self._post_under = {post.top: k for k, post in enumerate(skeleton.posts) if post.top.column}
        self._grade = CONCRETE_GRADES.index(settings.materials.concrete)
        self._rims = {
            level: shapely.MultiPoint(
                [n.at for n in skeleton.nodes if n.level == level]
            ).convex_hull
            for level in range(1, len(skeleton.levels))
        }
        self.sized = self._sized()

    def assumptions(self) -> Iterator[str]:
        yield (
            "Columns are fixed at their feet, concrete joints are rigid, and beams act with their "
            "slab."
        )
        yield from self.loads.notes
        if count := sum(b.grade is None for u in self.units if u.is_checked for b in u.bodies):
            yield (
                f"{count} members name no grade, and are taken as "
                f"{self._settings.materials.concrete}."
            )
        if any(item.is_missing for body in self.bodies for item in body.items):
            yield f"Unmatched materials load the frame at {UNKNOWN_KG_M3:g} kg/m³."
        if any(unit.kind is Kind.WALL for unit in self.units):
            yield (
                "Bearing walls take their share of the earthquake. They, and the least share that "
                "the frame must take beside them, are not checked."
            )
        offsets_m = [
            np.linalg.norm(p.members[0].main.centre - p.top.at)
            for p in self.skeleton.posts
            if p.members[0].main.kind is Kind.COLUMN
        ]
        if (
            off_m := max([*offsets_m, *self.sized.on_columns.offsets_m], default=0.0)
        ) > self.skeleton.tolerance_m:
            yield f"Members up to {1000 * off_m:.0f} mm off a column's axis are taken as on it."

    def _keep_neighbours(self) -> None:
        may_rise = self._settings.optimise.beams_follow_slabs
        for body in self.bodies:
            for leader in self.reshaper.leaders(body):
                unit = self.units[self.numbers[leader]]
                if body.frozen:
                    unit.keep("A member that stays as it is ends on it.")
                elif body.kind is Kind.BEAM and leader.kind is Kind.SLAB and not may_rise:
                    unit.keep(
                        "It lies on its beams, whose tops would have to move: allow that with "
                        "beams_follow_slabs."
                    )
        for (body, _), over in self.reshaper.under.items():
            for slab in (
                (s for beam in over for s in self.reshaper.under.get((beam, 1), ()))
                if body.frozen
                else ()
            ):
                self.units[self.numbers[slab]].keep(
                    "A member that stays as it is ends under its beams."
                )

    def _sized(self) -> SizedFrame:
        skeleton, numbers = self.skeleton, self.numbers
        nodes = np.array([(*node.at, node.level) for node in skeleton.nodes], NODE)
        (beams, segments, over), (columns, weights) = self._beams(), self._columns()
        segment_loads, node_loads = self.loads.by_case()
        for k, span in enumerate(skeleton.spans):
            main = span.members[0].main
            if beams["rigidity"][k] and main.kind is not Kind.WALL:
                segment_loads[segments["beam"] == k, 0] += (
                    sum(b.weight_kn for b in span.members[0].bodies) / main.size[0]
                )
        frame = Frame(
            nodes,
            segments,
            beams,
            columns,
            self._panels(),
            segment_loads,
            node_loads,
            weights,
            skeleton.levels - skeleton.levels[0],
            0.0,
        )
        on_columns, on_beams = self._meetings()
        parts: dict[str, Sequence[object]] = {
            "column": skeleton.posts,
            "beam": skeleton.spans,
            "slab": self.panels,
        }
        return SizedFrame(
            frame,
            self.reshaper.old_sizes,
            {
                kind: np.array([numbers[part] for part in each], np.int64)
                for kind, each in parts.items()
            },
            on_columns,
            on_beams,
            over,
            self.loads.by_slab(),
            self._settings.materials.concrete_density_kg_m3 * KN_PER_KG,
        )

    def _is_edge(self, node: Node) -> bool:
        return (
            bool(self._rims[node.level].boundary.distance(shapely.Point(node.at)) <= _EDGE_M)
            or not self._rims[node.level].area
        )

    def _grade_of(self, bodies: list[Body]) -> int:
        return min(self._grade if body.grade is None else max(body.grade, 0) for body in bodies)

    def _columns(self) -> tuple[Records, Floats]:
        posts = self.skeleton.posts
        columns, above = (
            np.zeros(len(posts), COLUMN),
            {post.bottom: k for k, post in enumerate(posts)},
        )
        ways = defaultdict(list)
        for span in (span for span in self.skeleton.spans if not span.is_cantilever):
            for node in (span.nodes[0], span.nodes[-1]):
                ways[node].append(span.along)
        for column, post in zip(columns, posts, strict=True):
            unit, main, met = self.units[self.numbers[post]], post.members[0].main, ways[post.top]
            column["bottom"], column["top"] = self._index[post.bottom], self._index[post.top]
            column["above"], column["level"] = above.get(post.top, NONE), post.top.level
            column["grade"], column["height"], column["sides"] = (
                self._grade_of(unit.bodies),
                post.height_m,
                unit.size,
            )
            angle = np.arctan2(main.along[1], main.along[0])
            column["angle"], column["narrowest_beam"] = angle * (abs(angle) > 0.01), np.inf
            column["is_corner"] = len(met) < 2 or (len(met) == 2 and abs(met[0] @ met[1]) < 0.7)
            column["is_edge"] = len(met) < 4 and (column["is_corner"] or self._is_edge(post.top))
            column["is_base"], column["is_precast"], column["is_checked"] = (
                post.bottom.under is None,
                main.is_precast,
                unit.is_checked,
            )
            if not main.is_designable:
                column["rigidity"] = _post_rigidity(main, post.height_m)
        return columns, np.array(
            [p.members[0].main.weight_kn * p.height_m / p.members[0].main.height_m for p in posts]
        )

    def _beams(self) -> tuple[Records, Records, Records]:
        spans, segments = self.skeleton.spans, list[tuple[object, ...]]()
        beams, over = np.zeros(len(spans), BEAM), np.full(len(spans), NONE)
        for k, (beam, span) in enumerate(zip(beams, spans, strict=True)):
            unit, member, pairs = (
                self.units[self.numbers[span]],
                span.members[0],
                list(pairwise(span.nodes)),
            )
            beam["first_segment"], beam["segments"] = len(segments), len(pairs)
            for step, (a, b) in enumerate(pairs):
                hinges = (span.hinges[0] and step == 0, span.hinges[1] and step == len(pairs) - 1)
                segments.append(
                    (
                        self._index[a],
                        self._index[b],
                        k,
                        max(np.linalg.norm(b.at - a.at), 1e-3),
                        *hinges,
                    )
                )
            beam["level"], beam["grade"], beam["length"] = (
                span.nodes[0].level,
                self._grade_of(unit.bodies),
                span.length_m,
            )
            is_joined = (
                k
                and spans[k - 1].line == span.line
                and unit.is_checked
                and beams[k - 1]["is_checked"]
            )
            beam["line"] = beams[k - 1]["line"] if is_joined else k
            beam["start_column"], beam["end_column"] = (
                self._post_under.get(span.nodes[end], NONE) for end in (0, -1)
            )
            beam["width"], beam["depth"] = unit.size
            if slabs := [s for b in member.bodies for s in self.reshaper.under.get((b, 1), ())]:
                over[k] = self.numbers[slabs[0]]
                if self.units[over[k]].is_checked:  # a plank that is only laid on it adds nothing
                    beam["slab_depth"] = self.units[over[k]].size[0]
                    beam["depth"] += beam["slab_depth"]
            beam["is_main"] = max(beam["start_column"], beam["end_column"]) != NONE
            beam["pour_depth"] = (
                member.main.is_precast
                * self._settings.code.beam_toppings[0 if beam["is_main"] else 1]
            )
            beam["column_side"] = beam["support_depth"] = np.inf
            beam["is_edge"] = self._is_edge(
                Node((span.nodes[0].at + span.nodes[-1].at) / 2, span.nodes[0].level)
            )
            beam["is_cantilever"], beam["is_precast"], beam["is_checked"] = (
                span.is_cantilever,
                member.main.is_precast,
                unit.is_checked,
            )
            if not member.is_designable:
                beam["rigidity"] = _span_rigidity(member)
        return beams, np.array(segments, SEGMENT), over

    def _panels(self) -> Records:
        panels = np.zeros(len(self.panels), PANEL)
        for row, panel in zip(panels, self.panels, strict=True):
            row["level"], row["grade"] = (
                panel.level,
                self._grade_of(self.units[self.numbers[panel]].bodies),
            )
            row["span"] = row["clear_span"] = panel.span_m
            row["length"], row["area"], row["depth"] = (
                panel.length_m,
                panel.plan.area,
                slab_depth_m(panel),
            )
            row["dead"], row["live"], row["snow"] = self.loads.on_panel(panel)
            row["spanning"], row["is_precast"] = (
                panel.spanning or (),
                any(s.is_precast for s in panel.slabs),
            )
        return panels

    def _meetings(self) -> Iterator[Meetings]:
        spans, through = self.skeleton.spans, defaultdict(list)
        for k, span in enumerate(spans):
            for node in span.nodes[1:-1] if not span.is_cantilever else span.nodes:
                through[node].append(k)
        on_columns, on_beams = [], []
        for k, span in enumerate(spans):
            for end, node in enumerate((span.nodes[0], span.nodes[-1])):
                if node.column and node in self._post_under:
                    on_columns.append(
                        (k, end, self._post_under[node], *self._bearing(span, node.column))
                    )
                elif not node.under:
                    on_beams += [
                        (k, end, other, 0.0, 0.0, 0.0)
                        for other in through[node]
                        if spans[other].line != span.line
                    ]
        for rows in (on_columns, on_beams):
            table = np.array(rows).reshape(-1, 6)
            beams, ends, supports = table[:, :3].astype(np.int64).T
            yield Meetings(beams, ends, supports, table[:, 3:5], table[:, 5])

    def _bearing(self, span: Span, column: Body) -> tuple[float, float, float]:
        off_m = abs((span.members[0].main.centre - column.centre) @ across(span.along))
        facing = np.abs([column.along @ span.along, across(column.along) @ span.along])
        return facing[0], facing[1], float(off_m * (off_m > 0.005))


def _modulus(body: Body) -> float:
    return _MODULI.get(body.family, _OTHER_MODULUS)


def _inertia_m4(body: Body, width_m: float, depth_m: float) -> float:
    """The radius of gyration is about 0.4 of a thin-walled section's depth, and 0.29 of a solid."""
    fill = min(max(body.fill, 0.01), 1.0)
    return fill * width_m * depth_m**3 * (0.16 if fill < 0.5 else fill / 12)


def _span_rigidity(member: Member) -> float:
    return _modulus(member.main) * _inertia_m4(
        member.main, member.main.size[1], member.top_m - member.bottom_m
    )


def _post_rigidity(body: Body, height_m: float) -> Floats:
    (a, b), modulus = body.size, _modulus(body)
    sheared = 1 + 3 * (a / height_m) ** 2 * (body.kind is Kind.WALL)  # a long wall mostly shears
    one, other = _inertia_m4(body, b, a) / sheared, _inertia_m4(body, a, b)
    sections = (one, other, max(body.fill, 0.01) * a * b, 0.1 * min(one, other))
    return np.array([modulus * each for each in sections])
