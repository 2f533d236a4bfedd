"""Many shapes as a few arrays, which are far quicker to write and read than each by itself."""

from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from operator import attrgetter
from typing import Any

import numpy as np

from precarbon.model.shape import Mesh, Shape, vectors

Table = dict[str, Any]
_NUMBERS = ("volume_m3", "surface_m2", "leak", "facing_m2", "plan_m2")
_VECTORS = ("low", "high", "box_centre", "box_size_m")


def as_table(shapes: Sequence[Shape]) -> Table:
    if not shapes:
        return {}
    meshes = {mesh: k for k, mesh in enumerate(dict.fromkeys(shape.mesh for shape in shapes))}
    table: Table = {
        "mesh": [meshes[shape.mesh] for shape in shapes],
        "vertices": _stacked([mesh.vertices for mesh in meshes]),
        "faces": _stacked([mesh.faces for mesh in meshes]),
        "box_axes": np.concatenate([shape.box_axes for shape in shapes]).reshape(-1, 3, 3),
    }
    for name in _NUMBERS:
        table[name] = np.fromiter(map(attrgetter(name), shapes), float)
    for name in _VECTORS:
        numbers = chain.from_iterable(map(attrgetter(name), shapes))
        table[name] = np.fromiter(numbers, float).reshape(-1, 3)
    return table


def shapes_in(table: Table) -> list[Shape]:
    if not table:
        return []
    meshes = list(map(Mesh, _unstacked(*table["vertices"]), _unstacked(*table["faces"])))
    columns = {
        "mesh": map(meshes.__getitem__, table["mesh"]),
        "box_axes": table["box_axes"],
        **{name: table[name].tolist() for name in _NUMBERS},
        **{name: vectors(table[name]) for name in _VECTORS},
    }
    return list(map(Shape, *(columns[name] for name in Shape.__match_args__)))


def _stacked(arrays: list[Any]) -> tuple[Any, Any]:
    return np.concatenate(arrays), np.cumsum([0, *map(len, arrays)])


def _unstacked(rows: Any, ends: Any) -> Iterator[Any]:
    return (rows[start:end] for start, end in pairwise(ends.tolist()))
