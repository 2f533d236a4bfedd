"""Reads the grid, columns and walls of a DXF plan, by the names of its layers."""

import logging
import re
from collections.abc import Iterable, Iterator
from io import BytesIO
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
import shapely
from ezdxf import recover

from precarbon.accounting.prepare.patterns import fits
from precarbon.errors import InputError
from precarbon.model.shape import Floats
from precarbon.settings.frame import Optimise
from precarbon.structure.from_grid.infer_grid import grid_and_walls, grid_lines
from precarbon.structure.from_model.bodies import clusters, commonest
from precarbon.tables.text import read_bytes

MAX_LINES, MAX_BLOCK_DEPTH = 200_000, 16
# By $INSUNITS. From 21 on they are US survey feet, inches and yards.
_METRES = {
    1: 0.0254, 2: 0.3048, 4: 0.001, 5: 0.01, 6: 1.0, 7: 1000.0, 10: 0.9144, 14: 0.1, 15: 10.0,
    16: 100.0, 21: 1200 / 3937, 22: 100 / 3937, 23: 3600 / 3937,
}  # fmt: skip
_THICKEST_WALL_M, _WIDEST_COLUMN_M, _LEAST_GRID_LINE_M = 0.6, 2.0, 2.0
_HEIGHTS = re.compile(r"storey[ _]heights?\s*[=:]\s*\[?([\d.,; ]+)", re.IGNORECASE)


def read_plan(path: Path, options: Optimise) -> tuple[dict[str, Any], list[str]]:
    """The tables of a frame file, and notes on how they were read."""
    document, notes = _open(path), list[str]()
    layers = {
        "grid": options.grid_layers,
        "column": options.column_layers,
        "wall": options.wall_layers,
    }
    drawn: dict[str, list[Floats]] = {role: [] for role in layers}
    heights, names = [], set[str]()
    unseen = _Unseen(document)
    found_entities = _entities(document.modelspace(), "0", 0, path, unseen)
    for count, (layer, entity) in enumerate(found_entities):
        names.add(layer)
        if count > MAX_LINES:
            raise InputError(f"{path} has over {MAX_LINES:,} entities. Save the one plan alone.")
        if entity.dxftype() in ("TEXT", "MTEXT") and (
            found := _HEIGHTS.search(entity.plain_text())
        ):
            heights = re.split(r";\s*|,\s+|\s+|(?<=\.\d),|(?<=\.\d\d),", found[1].strip())
        if role := next((role for role, patterns in layers.items() if fits(patterns, layer)), None):
            drawn[role] += _edges(entity, role)
    if hidden := sorted(n for n in unseen.layers if any(fits(p, n) for p in layers.values())):
        notes.append(f"What is frozen, off or invisible on {', '.join(hidden)} is left out.")
    if not drawn["grid"] and not drawn["column"]:
        if hidden:
            raise InputError(
                f"{path} shows no grid or columns, since {', '.join(hidden)} is frozen, off or "
                "invisible. Show it, and save the drawing again."
            )
        raise InputError(
            f"{path} has no lines on a grid or column layer. Its layers are "
            f"{', '.join(sorted(names)[:30])}: "
            "name them as grid_layers, column_layers and wall_layers under [optimise]."
        )
    edges = _squared(drawn, _unit_m(document, drawn["grid"] or drawn["column"], path, notes))
    columns = _columns(edges["column"])
    lines = _grid(edges["grid"], columns, path, notes)
    walls, thicknesses_m = _centre_lines(edges["wall"])
    tables, left_out = grid_and_walls(lines, walls)
    if left_out:
        notes.append(f"{left_out} wall lines that are askew or outside the grid are left out.")
    if not walls:
        notes.append(f"No walls were found on the layers {', '.join(options.wall_layers)}.")
    if thicknesses_m:
        tables["walls"]["thickness"] = commonest(thicknesses_m)
    if len(columns):
        tables["baseline"] = {
            "column_side": commonest((columns[:, 2:].prod(axis=1) ** 0.5).round(3).tolist())
        }
    if heights:
        tables["grid"]["storey_heights"] = list(filter(None, heights))
    return tables, notes


def _open(path: Path) -> Any:
    data = read_bytes(path)
    logging.getLogger("ezdxf").setLevel(logging.ERROR)
    try:
        return (
            ezdxf.readfile(path)
            if data.startswith(b"AutoCAD Binary")
            else recover.read(BytesIO(data))[0]
        )
    except (ezdxf.DXFError, ValueError, OSError, IndexError, KeyError, StopIteration) as error:
        raise InputError(
            f"{path} is not a readable DXF file ({error}). Save it again as DXF, not DWG."
        ) from None


class _Unseen:
    """What a CAD program would not draw, and the layers on which such things were met."""

    def __init__(self, document: Any) -> None:
        self._frozen = {each.dxf.name.casefold() for each in document.layers if each.is_frozen()}
        self._off = {each.dxf.name.casefold() for each in document.layers if each.is_off()}
        self.layers: set[str] = set()

    def holds(self, entity: Any, layer: str) -> bool:
        """Freezing hides a whole block. Turning its layer off hides only its parts on layer 0."""
        is_off = layer.casefold() in self._off and entity.dxftype() != "INSERT"
        is_invisible = entity.dxf.is_supported("invisible") and entity.dxf.get("invisible", 0)
        if is_unseen := is_off or bool(is_invisible) or layer.casefold() in self._frozen:
            self.layers.add(layer)
        return is_unseen


def _entities(
    entities: Iterable[Any], outer: str, depth: int, path: Path, unseen: _Unseen
) -> Iterator[tuple[str, Any]]:
    """What is on layer 0 in a block takes the layer of its insert."""
    if depth > MAX_BLOCK_DEPTH:
        raise InputError(f"{path} has blocks more than {MAX_BLOCK_DEPTH} deep. Explode them.")
    for entity in entities:
        layer = entity.dxf.get("layer", "0") if entity.dxf.is_supported("layer") else "0"
        layer = outer if layer == "0" else layer
        if unseen.holds(entity, layer):
            continue
        yield layer, entity
        if entity.dxftype() == "INSERT" and entity.block() is not None:
            parts = entity.multi_insert() if entity.mcount > 1 else entity.virtual_entities()
            yield from _entities(parts, layer, depth + 1, path, unseen)
        elif entity.dxftype() in ("LWPOLYLINE", "POLYLINE", "MLINE"):
            yield from ((layer, part) for part in entity.virtual_entities())


def _edges(entity: Any, role: str) -> list[Floats]:
    if entity.dxftype() == "LINE":
        ends = np.array([entity.dxf.start.xyz[:2], entity.dxf.end.xyz[:2]])
    elif entity.dxftype() == "CIRCLE" and role == "column":
        centre = entity.ocs().to_wcs(entity.dxf.center).xyz[:2]
        return list(centre + entity.dxf.radius * np.array([[[-1, 0], [1, 0]], [[0, -1], [0, 1]]]))
    else:
        return []
    return [ends] if np.isfinite(ends).all() and np.ptp(ends, axis=0).any() else []


def _unit_m(document: Any, edges: list[Floats], path: Path, notes: list[str]) -> float:
    """The header's unit is often a template's, so it counts only where it gives a likely size."""
    extent = np.ptp(np.concatenate(edges), axis=0).max()
    stated = _METRES.get(document.header.get("$INSUNITS", 0))
    if stated and 3 <= extent * stated <= 400:
        return stated
    likely = [unit for unit in (1.0, 0.001) if 3 <= extent * unit <= 400]
    if not likely:
        raise InputError(
            f"{path} is {extent:g} units across, which is no building in metres or millimetres. "
            "Set its units."
        )
    notes.append(
        f"The drawing's unit was taken as {'metres' if likely[0] == 1 else 'millimetres'}, from "
        "its size."
    )
    return likely[0]


def _squared(drawn: dict[str, list[Floats]], unit_m: float) -> dict[str, Floats]:
    guide = max(
        drawn["grid"] or drawn["column"], key=lambda ends: float(np.linalg.norm(ends[1] - ends[0]))
    )
    angle = (np.arctan2(*(guide[1] - guide[0])[::-1]) + np.pi / 4) % (np.pi / 2) - np.pi / 4
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    return {
        role: (np.reshape(each, (-1, 2, 2)) - guide[0]) @ turn * unit_m
        for role, each in drawn.items()
    }


def _columns(edges: Floats) -> Floats:
    """Each one's centre and sides."""
    lines = shapely.linestrings(edges)
    pairs = shapely.STRtree(lines).query(lines, "dwithin", 0.005).T.tolist()
    points = [np.concatenate(each) for each in clusters(list(edges), pairs)]
    found = np.reshape(
        [(*(p.min(axis=0) + p.max(axis=0)) / 2, *np.ptp(p, axis=0)) for p in points], (-1, 4)
    )
    return np.asarray(
        found[(found[:, 2:].min(axis=1) > 0.1) & (found[:, 2:].max(axis=1) < _WIDEST_COLUMN_M)]
    )


def _grid(edges: Floats, columns: Floats, path: Path, notes: list[str]) -> list[list[float]]:
    """Where there are columns, a grid line with none on it is no line of the frame."""
    extents, lines = np.ptp(edges, axis=1), []
    for k in (0, 1):
        drawn = grid_lines(
            edges[(extents[:, k] < 0.05) & (extents[:, 1 - k] > _LEAST_GRID_LINE_M), :, k]
            .mean(axis=1)
            .tolist()
        )
        built = grid_lines(columns[:, k].tolist())
        lines.append([next((d for d in drawn if abs(d - at) < 0.35), at) for at in built] or drawn)
        if len(lines[k]) < 2:
            raise InputError(
                f"{path} has fewer than two grid lines across {'xy'[k]}. Check its grid layer."
            )
        if unused := len(set(drawn) - set(lines[k])):
            notes.append(f"{unused} grid lines across {'xy'[k]} have no column, and are left out.")
    if len(columns) not in (0, wanted := len(lines[0]) * len(lines[1])):
        notes.append(
            f"The plan has {len(columns)} columns, and the frame one at each of the grid's "
            f"{wanted} crossings."
        )
    return lines


def _centre_lines(edges: Floats) -> tuple[list[Floats], list[float]]:
    """Two near, parallel lines are the faces of a wall. A line alone is a wall's axis."""
    lengths_m = np.linalg.norm(edges[:, 1] - edges[:, 0], axis=1)
    edges = edges[lengths_m > _THICKEST_WALL_M]  # the rest close the ends
    axes, lines = np.ptp(edges, axis=1).argmax(axis=1), shapely.linestrings(edges)
    walls, thicknesses_m, paired = [], [], set()
    for a, b in shapely.STRtree(lines).query(lines, "dwithin", _THICKEST_WALL_M).T:
        along = axes[a]
        apart_m = edges[b, :, 1 - along].mean() - edges[a, :, 1 - along].mean()
        spans = np.sort(edges[[a, b], :, along], axis=1)
        low, high = spans[:, 0].max(), spans[:, 1].min()
        if (
            axes[b] == along
            and apart_m > 0.04
            and high - low > 0.3
            and np.ptp(edges[a, :, 1 - along]) < 0.05
        ):
            ends = np.full((2, 2), edges[a, :, 1 - along].mean() + apart_m / 2)
            ends[:, along] = low, high
            walls.append(ends)
            thicknesses_m.append(round(float(apart_m), 3))
            paired |= {a, b}
    return walls + [ends for k, ends in enumerate(edges) if k not in paired], thicknesses_m
