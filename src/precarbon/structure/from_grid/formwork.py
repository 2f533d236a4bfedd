"""The moulded faces of a grid's frame, and the moulds that they share (Xiang 2024, 4.2.4).

Pieces are cast on a bed, so only their sides and ends need a mould.
"""

from math import ceil

import numpy as np
from numpy.typing import NDArray

from precarbon.compiling import compiled, inlined
from precarbon.model.shape import Indices
from precarbon.settings.frame import Formwork
from precarbon.structure.model.checks import BarArray, Bars
from precarbon.structure.model.frame import NONE, PLANK_M, BeamArray, ColumnArray, Frame, PanelArray

FaceArray = NDArray[np.void]
MouldArray = NDArray[np.void]
FACES = (
    "column side",
    "column end",
    "beam side",
    "beam end",
    "plank side",
    "plank end",
    "joint",
    "floor edge",
)
COLUMN_SIDE, COLUMN_END, BEAM_SIDE, BEAM_END, PLANK_SIDE, PLANK_END, JOINT, FLOOR_EDGE = range(8)
# `openings` tells one pattern of bars or beams from another, and `count` is how many are needed
# at once. A site panel stays in place until its storey is poured.
_SHAPE = [("face", "i8"), ("openings", "i8"), ("length", "f8"), ("width", "f8"), ("open_m2", "f8")]
FACE = np.dtype([*_SHAPE, ("level", "i8"), ("count", "i8")])
MOULD = np.dtype([*_SHAPE, ("uses", "i8"), ("at_once", "i8"), ("in_stock", "i8"), ("made", "i8")])
_TINY = 1e-6


@inlined
def _put(
    faces: FaceArray,
    at: int,
    face: int,
    openings: int,
    length: float,
    width: float,
    open_m2: float,
    level: int,
    count: int,
) -> int:
    row = faces[at]
    row["face"], row["openings"], row["length"], row["width"] = face, openings, length, width
    row["open_m2"], row["level"], row["count"] = open_m2, level, count
    return at + (count > 0)


@compiled
def _faces(
    beams: BeamArray,
    columns: ColumnArray,
    panels: PanelArray,
    beam_bars: BarArray,
    column_bars: BarArray,
    slab_bars: BarArray,
) -> FaceArray:
    faces = np.zeros(3 * len(columns) + 5 * len(beams) + 2 * len(panels) + 1, FACE)
    bare, at = np.full(len(columns), 4), 0
    for k in range(len(beams)):
        beam, bars, level = beams[k], beam_bars[k], beams[k]["level"]
        clear, depth = (
            beam["length"] - beam["start_cut"] - beam["end_cut"],
            beam["depth"] - beam["pour_depth"],
        )
        holes_m2 = bars["bottom"] * np.pi * (bars["bottom_diameter"] / 2000) ** 2
        pattern = bars["bottom"] + 100 * round(1000 * beam["width"])
        at = _put(faces, at, BEAM_SIDE, 0, clear, depth, 0.0, level, 2)
        at = _put(faces, at, BEAM_END, pattern, depth, beam["width"], holes_m2, level, 2)
        at = _put(
            faces, at, FLOOR_EDGE, 0, clear, beam["pour_depth"], 0.0, level, int(beam["is_edge"])
        )
        for index in (beam["start_column"], beam["end_column"]):
            if index != NONE:
                column, bare[index] = columns[index], max(bare[index] - 1, 0)
                pattern = 10_000 * round(1000 * beam["width"]) + round(1000 * beam["depth"])
                at = _put(
                    faces,
                    at,
                    JOINT,
                    pattern,
                    column["joint_depth"],
                    column["sides"][0],
                    beam["width"] * beam["depth"],
                    level,
                    1,
                )
    for k in range(len(columns)):
        column, bars, level = columns[k], column_bars[k], columns[k]["level"]
        side, per_face = column["sides"][0], bars["per_face"][0]
        holes_m2 = (per_face - 1) * np.pi * (bars["diameter"] / 1000) ** 2
        pattern = per_face + 100 * round(1000 * side)
        at = _put(
            faces,
            at,
            COLUMN_SIDE,
            0,
            column["height"] - column["joint_depth"],
            column["sides"][0],
            0.0,
            level,
            2,
        )
        at = _put(faces, at, COLUMN_END, pattern, side, side, holes_m2, level, 2)
        at = _put(
            faces, at, JOINT, 0, column["joint_depth"], column["sides"][0], 0.0, level, bare[k]
        )
    for k in range(len(panels)):
        panel, bars = panels[k], slab_bars[k]
        holes_m2 = panel["length"] / bars["spacing"] * np.pi * bars["diameter"] ** 2 / 4000
        at = _put(
            faces,
            at,
            PLANK_SIDE,
            round(bars["spacing"]),
            panel["length"],
            PLANK_M,
            holes_m2,
            panel["level"],
            2,
        )
        at = _put(faces, at, PLANK_END, 0, panel["clear_span"], PLANK_M, 0.0, panel["level"], 2)
    return faces[:at]


def moulded_faces(frame: Frame, bars: Bars) -> FaceArray:
    members = (frame.beams, frame.columns, frame.panels)
    return _faces(*members, bars["beam"], bars["column"], bars["slab"])


@compiled
def _share_moulds(
    faces: FaceArray,
    order: Indices,
    stock: MouldArray,
    like_length: float,
    like_width: float,
    max_uses: int,
) -> MouldArray:
    """Each face takes the first mould that is as large, but not much larger, with its openings."""
    moulds, count = np.zeros(len(stock) + len(faces), MOULD), len(stock)
    in_use = np.zeros((len(moulds), faces["level"].max() + 1), np.int64)
    for k in range(count):
        moulds[k] = stock[k]
    for index in order:
        face, k = faces[index], 0
        while k < count and not (
            moulds[k]["face"] == face["face"]
            and moulds[k]["openings"] == face["openings"]
            and -_TINY <= moulds[k]["length"] - face["length"] <= like_length + _TINY
            and -_TINY <= moulds[k]["width"] - face["width"] <= like_width + _TINY
        ):
            k += 1
        mould = moulds[k]
        if k == count:
            mould["face"], mould["openings"] = face["face"], face["openings"]
            mould["length"], mould["width"] = face["length"], face["width"]
            count += 1
        in_use[k, face["level"]] += face["count"]
        mould["at_once"] = max(
            mould["at_once"], in_use[k, face["level"]] if face["face"] >= JOINT else face["count"]
        )
        mould["uses"] += face["count"]
        mould["open_m2"] = max(mould["open_m2"], face["open_m2"])
        mould["made"] = max(
            max(mould["at_once"], ceil(mould["uses"] / max_uses)) - mould["in_stock"], 0
        )
    return moulds[:count]


def group_moulds(faces: FaceArray, rules: Formwork, on_line: bool) -> MouldArray:
    """On-line takes the faces in casting order. Off-line starts with the largest of all."""
    keys = (faces["level"],) if on_line else (-faces["width"].round(6), -faces["length"].round(6))
    rows = [(FACES.index(m.face), 0, m.length, m.width, 0, 0, 0, m.count, 0) for m in rules.stock]
    return _share_moulds(
        faces,
        np.lexsort(keys),
        np.array(rows, MOULD),
        rules.like_length,
        rules.like_width,
        rules.max_uses,
    )
