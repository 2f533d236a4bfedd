"""The axes and the long bars of a frame, as [line, end, x y z], for drawing."""

from collections.abc import Iterator

import numpy as np

from precarbon.model.shape import Floats
from precarbon.structure.codes import Detailing
from precarbon.structure.model.frame import Frame

_COVER_M = 0.045


def _points(frame: Frame) -> Floats:
    return np.column_stack(
        [frame.nodes["x"], frame.nodes["y"], frame.elevations[frame.nodes["level"]]]
    )


def _column_axes(frame: Frame) -> Floats:
    tops = _points(frame)[frame.columns["top"]]
    return np.stack([tops - np.outer(frame.columns["height"], (0, 0, 1)), tops], axis=1)


def beam_axes(frame: Frame) -> Floats:
    first, segments = frame.beams["first_segment"], frame.segments
    ends = np.column_stack(
        [segments["start"][first], segments["end"][first + frame.beams["segments"] - 1]]
    )
    return np.asarray(_points(frame)[ends])


def axis_lines(frame: Frame) -> Floats:
    return np.concatenate([_column_axes(frame), beam_axes(frame)])


def bar_lines(frame: Frame, detailing: Detailing) -> Floats:
    return np.array(list(_bars(frame, detailing))).reshape(-1, 2, 3)


def _bars(frame: Frame, detailing: Detailing) -> Iterator[Floats]:
    for column, bars, axis in zip(
        frame.columns, detailing.columns.bars, _column_axes(frame), strict=True
    ):
        cos, sin, reach = (
            np.cos(column["angle"]),
            np.sin(column["angle"]),
            column["sides"] / 2 - _COVER_M,
        )
        for u in np.linspace(-1, 1, bars["per_face"][0]):
            for v in np.linspace(-1, 1, bars["per_face"][1]):
                if max(abs(u), abs(v)) == 1:
                    yield axis + reach * (u, v) @ np.array([[cos, sin, 0], [-sin, cos, 0]])
    for beam, bars, (start, end) in zip(
        frame.beams, detailing.beams.bars, beam_axes(frame), strict=True
    ):
        side = np.cross((0, 0, 1), end - start) / beam["length"] * (beam["width"] / 2 - _COVER_M)
        for count, below_m, shares in (
            (bars["bottom"], beam["depth"] - _COVER_M, (0, 1)),
            (bars["through"], _COVER_M, (0, 1)),
            (bars["top_start"] - bars["through"], 2 * _COVER_M, (0, 1 / 3)),
            (bars["top_end"] - bars["through"], 2 * _COVER_M, (2 / 3, 1)),
        ):
            for across in np.linspace(-1, 1, max(count, 0)):
                yield start + np.outer(shares, end - start) + across * side - (0, 0, below_m)
