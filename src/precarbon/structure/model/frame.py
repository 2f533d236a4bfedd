"""A frame of any plan: nodes, columns, beams and floor panels. Metres and kilonewtons.

Floors are rigid in their plane and numbered from 1; nodes of level 0 are fixed. Nodes come in order
of level. A beam is one span, made of consecutive segments between the nodes along it. A member
that is not checked, such as a steel beam or a wall, has a `rigidity` of its own.
"""

from typing import Any, NamedTuple

import numpy as np

Records = Any  # a numpy array of one of these types
NONE = -1
DEAD, LIVE, SNOW, QUAKE_X, QUAKE_Y = range(5)
GRAVITY_CASES = 3
PLANK_M = 0.06

NODE = np.dtype([("x", "f8"), ("y", "f8"), ("level", "i8")])
SEGMENT = np.dtype([
    ("start", "i8"), ("end", "i8"), ("beam", "i8"), ("length", "f8"),
    ("hinged_start", "?"), ("hinged_end", "?"),
], align=True)  # fmt: skip
BEAM = np.dtype([
    ("first_segment", "i8"), ("segments", "i8"), ("level", "i8"), ("grade", "i8"),
    ("line", "i8"),  # the spans of one continuous beam share it, and follow each other
    ("start_column", "i8"), ("end_column", "i8"),  # the columns under its ends, or NONE
    ("length", "f8"), ("width", "f8"), ("depth", "f8"), ("slab_depth", "f8"), ("pour_depth", "f8"),
    ("start_cut", "f8"), ("end_cut", "f8"),  # from the node to the face of the support
    ("column_side", "f8"),  # along the beam, of the smaller of its columns
    ("support_depth", "f8"), ("rigidity", "f8"), ("is_edge", "?"), ("is_main", "?"),
    ("is_cantilever", "?"), ("is_precast", "?"), ("is_checked", "?"),
], align=True)  # fmt: skip
COLUMN = np.dtype([
    ("bottom", "i8"), ("top", "i8"), ("above", "i8"), ("level", "i8"), ("grade", "i8"),
    ("height", "f8"), ("sides", "f8", 2), ("angle", "f8"),  # of its first side, from x
    ("joint_depth", "f8"), ("widest_beam", "f8"), ("narrowest_beam", "f8"),
    ("rigidity", "f8", 4),  # EI for sway along each side, EA and GJ
    ("is_edge", "?"), ("is_corner", "?"), ("is_base", "?"), ("is_precast", "?"),
    ("is_checked", "?"),
], align=True)  # fmt: skip
# How a panel carries a load q over its span l: shares of q·l², q·l⁴/EI and q·l.
SPANNING = np.dtype([
    ("moment", "f8"), ("cross_moment", "f8"), ("hogging", "f8"), ("sag", "f8"), ("shear", "f8"),
    ("slenderness", "f8"),  # the most that span ÷ depth may be
])  # fmt: skip
ONE_WAY = (1 / 8, 0.0, 1 / 10, 5 / 384, 0.6, 30.0)
PANEL = np.dtype([
    ("level", "i8"), ("grade", "i8"), ("span", "f8"), ("clear_span", "f8"), ("length", "f8"),
    ("area", "f8"), ("depth", "f8"), ("dead", "f8"), ("live", "f8"), ("snow", "f8"),
    ("spanning", SPANNING), ("is_precast", "?"),
], align=True)  # fmt: skip


class Frame(NamedTuple):
    nodes: Records
    segments: Records
    beams: Records
    columns: Records
    panels: Records
    segment_loads: Records  # [segment, gravity case], kN/m
    node_loads: Records  # [node, gravity case], kN
    column_weights: Records  # kN, at each column's top
    elevations: Records  # of every level, the ground first
    wall_m3: float


def clear_length(beams: Records) -> Records:
    return beams["length"] - beams["start_cut"] - beams["end_cut"]
