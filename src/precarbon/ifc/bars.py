"""Reinforcement by diameter and length. Bars are slow to mesh, and often have no volume."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from precarbon.ifc.kernels import MAX_COORDINATE_M
from precarbon.ifc.volumes import MAX_UNCHECKED_M3
from precarbon.model.building import Element, QuantitySource
from precarbon.model.notices import Concern
from precarbon.model.shape import Floats, Mesh

_SIZE_PROPERTIES = ("size", "nominal diameter")
_NOMINAL_OVER_RIBBED = (0.7, 0.99)
_ARC_STEP_RAD = math.pi / 4


@dataclass(frozen=True, slots=True)
class _Path:
    """A bar's centre line in its own coordinates and the file's units."""

    length: float
    points: Floats


def measure_sweeps(element: Element, sweeps: Sequence[tuple[Any, Any]]) -> Mesh | None:
    """Sets length and volume from swept disks. Gives a ribbon along the bars, to place them by."""
    if not sweeps or any(
        source is None or matrix is None or source["status"]["type"] != "complete"
        for source, matrix in sweeps
    ):
        return None
    paths: dict[int, _Path] = {}
    volume_m3 = length_m = drawn_m = 0.0
    ribbons = []
    for source, matrix in sweeps:
        if id(source) not in paths:
            paths[id(source)] = _path(source["Directrix"])
        path = paths[id(source)]
        transform = np.array(matrix).reshape(4, 4)
        scale = math.hypot(*matrix[:3])
        drawn_m = 2 * source["Radius"] * scale
        bore_m = 2 * (source["InnerRadius"] or 0.0) * scale
        diameter_m = _nominal_diameter_m(element, drawn_m)
        length_m += path.length * scale
        volume_m3 += math.pi / 4 * (diameter_m**2 - bore_m**2) * path.length * scale
        ribbons.append(path.points @ transform[:3, :3] + transform[3, :3])
    if (
        not 0 < volume_m3 < MAX_UNCHECKED_M3
        or not np.abs(np.vstack(ribbons)).max() < MAX_COORDINATE_M
    ):
        return None
    if diameter_m != drawn_m:
        message = f"Drawn at {drawn_m * 1e3:.3g} mm, counted at its size, {diameter_m * 1e3:g} mm."
        element.warn(Concern.BAR_DIAMETER, message)
    record(element, length_m, volume_m3)
    return _ribbon_mesh(ribbons, drawn_m)


def record(element: Element, length_m: float, volume_m3: float) -> None:
    element.length_m, element.volume_m3 = length_m, volume_m3
    element.diameter_m = math.sqrt(4 * volume_m3 / length_m / math.pi)
    element.quantity_source = QuantitySource.BAR_LENGTH


def _nominal_diameter_m(element: Element, drawn_m: float) -> float:
    """Detailing tools draw a bar over its ribs, which adds up to half to its weight."""
    least, most = _NOMINAL_OVER_RIBBED
    for size in element.properties(*_SIZE_PROPERTIES):
        digits = re.fullmatch(r"[^\d#]{0,3}(\d+(?:\.\d+)?)(?: ?mm)?", str(size))
        if digits and least <= float(digits[1]) / 1e3 / drawn_m <= most:
            return float(digits[1]) / 1e3
    return drawn_m


def _path(segments: Sequence[Any]) -> _Path:
    length = 0.0
    points: list[Any] = []
    for segment in segments:
        if segment["type"] == "line":
            length += math.dist(segment["start"], segment["end"])
            points += [segment["start"], segment["end"]][bool(points) :]
            continue
        sweep = segment["sweep_angle"]
        length += segment["radius"] * abs(sweep)
        x_axis = np.array(segment["x_axis"]) * segment["radius"]
        y_axis = np.cross(segment["normal"], x_axis)
        steps = 1 + math.ceil(min(abs(sweep), math.tau) / _ARC_STEP_RAD)
        for angle in segment["start_angle"] + np.linspace(0, sweep, steps)[bool(points) :]:
            points.append(segment["center"] + x_axis * math.cos(angle) + y_axis * math.sin(angle))
    return _Path(length, np.array(points, dtype=float).reshape(-1, 3))


def _ribbon_mesh(lines: list[Floats], width_m: float) -> Mesh:
    points = np.concatenate(lines)
    starts = np.delete(np.arange(len(points)), np.cumsum([len(line) for line in lines]) - 1)
    far = starts + len(points)
    faces = np.stack([starts, starts + 1, far, starts + 1, far + 1, far], axis=1)
    offset = width_m / 2 / math.sqrt(3)
    vertices = np.concatenate([points - offset, points + offset])
    return Mesh(vertices, faces.reshape(-1, 3).astype(np.uint32))
