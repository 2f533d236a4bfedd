"""The axes and the long bars of a frame, as [line, end, x y z], for drawing."""

from collections.abc import Iterator

import numpy as np

from precarbon.model.shape import Floats
from precarbon.structure.model.checks import Bars
from precarbon.structure.model.frame import Frame

_COVER_M = 0.045


def _points(frame: Frame) -> Floats:
    return np.column_stack([frame.nodes["at"], frame.nodes["z"]])


def column_axes(frame: Frame) -> Floats:
    tops = _points(frame)[frame.columns["top"]]
    return np.stack([tops - np.outer(frame.columns["height"], (0, 0, 1)), tops], axis=1)


def beam_axes(frame: Frame) -> Floats:
    first = frame.segments[frame.beams["first_segment"]]
    last = frame.segments[frame.beams["first_segment"] + frame.beams["segments"] - 1]
    axes = _points(frame)[np.column_stack([first["start"], last["end"]])]
    axes[..., :2] += np.stack([first["arms"][:, 0], last["arms"][:, 1]], axis=1)
    return np.asarray(axes)


def axis_lines(frame: Frame) -> Floats:
    return np.concatenate([column_axes(frame), beam_axes(frame)])


def bar_lines(frame: Frame, bars: Bars) -> Floats:
    return np.array([*_column_bars(frame, bars), *_beam_bars(frame, bars)]).reshape(-1, 2, 3)


def _column_bars(frame: Frame, bars: Bars) -> Iterator[Floats]:
    for column, own, axis in zip(frame.columns, bars["column"], column_axes(frame), strict=True):
        cos, sin = np.cos(column["angle"]), np.sin(column["angle"])
        reach, turn = column["sides"] / 2 - _COVER_M, np.array([[cos, sin, 0], [-sin, cos, 0]])
        for u in np.linspace(-1, 1, own["per_face"][0]):
            for v in np.linspace(-1, 1, own["per_face"][1]):
                if max(abs(u), abs(v)) == 1:
                    yield axis + reach * (u, v) @ turn


def _beam_bars(frame: Frame, bars: Bars) -> Iterator[Floats]:
    for beam, own, (start, end) in zip(frame.beams, bars["beam"], beam_axes(frame), strict=True):
        side = np.cross((0, 0, 1), end - start) / beam["length"] * (beam["width"] / 2 - _COVER_M)
        for count, below_m, shares in (
            (own["bottom"], beam["depth"] - _COVER_M, (0, 1)),
            (own["through"], _COVER_M, (0, 1)),
            (own["top_start"] - own["through"], 2 * _COVER_M, (0, 1 / 3)),
            (own["top_end"] - own["through"], 2 * _COVER_M, (2 / 3, 1)),
        ):
            for across in np.linspace(-1, 1, max(count, 0)):
                yield start + np.outer(shares, end - start) + across * side - (0, 0, below_m)
