"""The panels into which beams cut a floor, and how each one spans."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from precarbon.model.shape import Floats
from precarbon.structure.from_model.bodies import Body, across, envelope
from precarbon.structure.from_model.topology import Skeleton
from precarbon.structure.model.frame import ONE_WAY

CANTILEVER = (1 / 2, 0.0, 0.0, 1 / 8, 1.0, 12.0)
_CUT_M = 0.005
_PAST_ENDS_M = 0.7  # so that a beam also cuts the rim of slab beyond its column
_RIM_M, _LONGEST_CANTILEVER_M = 0.6, 3.0
_ON_BEAM_M = 0.45
_POISSON = 0.2


@dataclass(slots=True, eq=False)
class Panel:
    level: int
    plan: shapely.Geometry
    slabs: list[Body]
    span_m: float = 0.0
    length_m: float = 0.0
    spanning: tuple[float, ...] | None = None  # None where beams do not carry it
    direction: Floats | None = None  # of a one-way span
    wall_kn: float = 0.0


def two_way(ratio: float) -> tuple[float, ...]:
    """A simply supported plate, by Navier's series. `ratio` is its long side over its short."""
    m, n = np.meshgrid(np.arange(1, 40, 2), np.arange(1, 40, 2))
    terms = 16 * (-1.0) ** ((m + n) // 2 - 1) / (m * n * (m**2 + (n / ratio) ** 2) ** 2)
    short, long = (terms * m**2).sum() / np.pi**4, (terms * (n / ratio) ** 2).sum() / np.pi**4
    hogging = ratio**4 / (1 + ratio**4) / 10
    return (
        short + _POISSON * long,
        long + _POISSON * short,
        hogging,
        terms.sum() / np.pi**6,
        0.6,
        40.0 if ratio <= 2 else 30.0,
    )


def find_panels(skeleton: Skeleton, level: int) -> Iterator[Panel]:
    spans, slabs = [s for s in skeleton.spans if s.nodes[0].level == level], skeleton.slabs[level]
    edges = np.array([(a.at, b.at) for span in spans for a, b in pairwise(span.nodes)]).reshape(
        -1, 2, 2
    )
    beams = shapely.multilinestrings(edges) if spans else shapely.MultiLineString()
    floor = _outline(slabs, beams)
    longer = [
        shapely.LineString(
            [
                s.nodes[0].at - _PAST_ENDS_M * s.along,
                *(n.at for n in s.nodes),
                s.nodes[-1].at + _PAST_ENDS_M * s.along,
            ]
        )
        for s in spans
    ]
    cuts = shapely.union_all(shapely.buffer(longer, _CUT_M, cap_style="flat", join_style="mitre"))
    on_beams, tree = (
        {n for s in spans for n in s.nodes},
        shapely.STRtree([s.prism.plan for s in slabs]),
    )
    loose = shapely.MultiPoint(
        [p.top.at for p in skeleton.posts if p.top.level == level and p.top not in on_beams]
    )
    for face in shapely.get_parts(floor.difference(cuts)):
        covers = {
            slabs[k]: slabs[k].prism.plan.intersection(face).area for k in sorted(tree.query(face))
        }
        panel = Panel(
            level, face, [slab for slab, area_m2 in covers.items() if area_m2 > 0.02 * face.area]
        )
        if face.area > 1e-3 and (not slabs or sum(covers.values()) > 0.15 * face.area):
            if spans and not face.intersects(loose):
                _find_span(panel, beams)
            if panel.span_m or not panel.spanning:
                yield panel


def _outline(slabs: list[Body], beams: shapely.Geometry) -> shapely.Geometry:
    """Without its holes, and out to the axes of the beams that its slabs lie between."""
    bays = shapely.get_parts(shapely.polygonize([shapely.node(beams)]))
    if not slabs:
        return shapely.union_all(bays)
    whole = shapely.union_all(
        [s.prism.plan.buffer(_PAST_ENDS_M, join_style="mitre") for s in slabs]
    )
    filled = shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(whole)))
    floor = shapely.union_all(filled).buffer(-_PAST_ENDS_M, join_style="mitre")
    return shapely.union_all(
        [floor, *(bay for bay in bays if bay.intersection(floor).area > 0.6 * bay.area)]
    )


def _find_span(panel: Panel, beams: shapely.Geometry) -> None:
    centre, along, size = envelope(panel.plan)
    near = beams.intersection(panel.plan.buffer(_LONGEST_CANTILEVER_M))
    if near.is_empty:
        return
    rim = shapely.points(shapely.get_coordinates(panel.plan.segmentize(0.5)))
    reach_m = max(shapely.distance(rim, near).max(), near.distance(panel.plan.point_on_surface()))
    if reach_m <= _RIM_M:
        panel.spanning = ONE_WAY  # only the edge of the slab: there is nothing to design
        return
    ways, spans_m = (along, across(along)), size + 2 * _CUT_M
    steps = np.linspace(-0.4, 0.4, 9)[:, None]
    held = []
    for way in (0, 1):
        sides = [
            centre + sign * ways[way] * size[way] / 2 + steps * ways[1 - way] * size[1 - way]
            for sign in (-1, 1)
        ]
        held.append(
            all(
                (shapely.distance(shapely.points(side), near) < _ON_BEAM_M).mean() > 0.7
                for side in sides
            )
        )
    is_cell = shapely.distance(rim, near).max() < _PAST_ENDS_M + _CUT_M * 2
    if not is_cell and not any(held):
        if reach_m <= _LONGEST_CANTILEVER_M:
            panel.span_m, panel.length_m, panel.spanning = (
                reach_m,
                panel.plan.area / reach_m,
                CANTILEVER,
            )
        return
    planks = [slab for slab in panel.slabs if slab.is_precast]
    if not planks and (all(held) or not any(held)) and size[0] <= 3 * size[1]:
        panel.span_m, panel.length_m, panel.spanning = (
            spans_m[1],
            spans_m[0],
            two_way(spans_m[0] / spans_m[1]),
        )
        return
    way = int(held[1] or not held[0])
    if all(held) and len(planks) > 1:  # planks that lie side by side span their own length
        way = int(abs(planks[0].along @ along) < 0.7)
    panel.span_m, panel.length_m = spans_m[way], spans_m[1 - way]
    panel.spanning, panel.direction = ONE_WAY, ways[way]
