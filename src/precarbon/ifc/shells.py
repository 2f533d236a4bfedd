"""Makes one solid of a body's mesh: faces once, every shell the right way out, overlaps joined."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from itertools import pairwise

import numpy as np
from manifold3d import Manifold, OpType
from numpy.typing import NDArray

from precarbon.model.booleans import solid_of
from precarbon.model.probing import points_on, winding
from precarbon.model.shape import Floats, Indices, Mesh, Shape, measure

_Hashes = NDArray[np.uint64]
_BOX_FACES = 12
_WELD_M = 1e-6
_SKIN_M = 1e-4  # solids that reach no deeper into each other only touch
_LEAST_OVERLAP = 0.001  # of the volume; less is left as drawn
_MAX_SHELLS = 2000
_SAMPLES = 24


class Doubt(Enum):
    ENCLOSED = auto()  # a shell lies inside another, and may be a void or a second solid
    OVERLAPPING = auto()  # its solids overlap, and cannot be joined


@dataclass(frozen=True, slots=True)
class Solid:
    shape: Shape
    doubt: Doubt | None = None
    item_volumes_m3: dict[int, float] = field(default_factory=dict)  # by STEP id, before joining


@dataclass(slots=True, eq=False)
class _Shell:
    shape: Shape
    is_inward: bool
    item: int  # the STEP id of the solid that it came from; 0 where the kernel does not tell
    around: "_Shell | None" = None  # the least shell that encloses it
    is_void: bool = False

    @property
    def outward(self) -> Mesh:
        mesh = self.shape.mesh
        return _reversed(mesh) if self.is_inward else mesh


class Joiner:
    """Remembers what it found, as a model repeats a few bodies many times."""

    def __init__(self) -> None:
        self._seen: dict[tuple[object, ...], tuple[Shape, Solid]] = {}

    def solid(self, shape: Shape) -> Solid:
        if len(shape.mesh.faces) <= _BOX_FACES and shape.is_closed:
            return Solid(shape)
        spread_m2 = np.square(shape.mesh.vertices - shape.box_centre).sum()
        measures = (shape.volume_m3, shape.surface_m2, spread_m2)
        key = (len(shape.mesh.faces), *(f"{each:.4g}" for each in measures))
        if key in self._seen:
            first, solid = self._seen[key]
            if solid.shape is first:
                return Solid(shape, solid.doubt)
            if moved := moved_alike(solid.shape.mesh, first, shape):
                return Solid(moved, solid.doubt)
        self._seen[key] = shape, one_solid(shape)
        return self._seen[key][1]


def one_solid(shape: Shape, face_items: Sequence[int] = ()) -> Solid:
    """`face_items` has, for each face, the STEP id of the solid that it came from."""
    mesh = shape.mesh
    is_told = len(face_items) == len(mesh.faces)
    items = np.array(face_items) if is_told else np.zeros(len(mesh.faces), np.int64)
    corners = _vertex_hashes(mesh.vertices - shape.box_centre)[mesh.faces]
    if (once := _faces_once(corners)) is not None:
        (shape,) = measure([Mesh(mesh.vertices, mesh.faces[once])])
        corners, items = corners[once], items[once]
    shells = _shells(shape, corners, items)
    if len(shells) < 2:
        return Solid(shape, None, _item_volumes_m3(shape, items) if is_told else {})
    _find_voids(shells)
    if any(shell.is_inward != shell.is_void for shell in shells):
        meshes = [_reversed(s.outward) if s.is_void else s.outward for s in shells]
        (shape,) = measure([_merged(meshes)])
    volumes_m3: dict[int, float] = defaultdict(float)
    for shell in shells if is_told else ():
        volumes_m3[shell.item] += shell.shape.volume_m3 * (-1 if shell.is_void else 1)
    solid = _joined(shape, shells)
    if solid.doubt is None and any(shell.around and not shell.is_void for shell in shells):
        solid = replace(solid, doubt=Doubt.ENCLOSED)
    return replace(solid, item_volumes_m3=dict(volumes_m3))


def _vertex_hashes(points: Floats) -> _Hashes:
    cells = np.rint(points / _WELD_M + 0.137).astype(np.int64).view(np.uint64)  # no round ties
    return _mixed(_mixed(_mixed(cells[:, 0]) + cells[:, 1]) + cells[:, 2])


def _mixed(values: _Hashes) -> _Hashes:
    for factor in (0xBF58476D1CE4E5B9, 0x94D049BB133111EB):  # SplitMix64
        values = (values ^ (values >> np.uint64(29))) * np.uint64(factor) + np.uint64(1)
    return values


def _rims(corners: _Hashes) -> _Hashes:
    """A number for each face. Those of a closed shell add up to 0, as each edge runs both ways."""
    others = _mixed(corners)
    following = [1, 2, 0]
    edges = corners * others[:, following] - others * corners[:, following]
    return np.asarray(edges.sum(axis=1))


def _faces_once(corners: _Hashes) -> Indices | None:
    """The faces to keep, if some are repeated and the rest are closed without them."""
    rims, either_way = _rims(corners), corners.sum(axis=1)
    for keys in (either_way, rims):
        first = np.sort(np.unique(keys, return_index=True)[1])
        if len(first) == len(corners):
            break
        if len(first) >= 4 and not rims[first].sum():
            return first
    return None


def _shells(shape: Shape, corners: _Hashes, items: Indices) -> list[_Shell]:
    """Kernels write solid after solid, so a shell ends where the faces so far leave no rim.

    This tells apart solids that share edges or faces. Empty unless all the shells are closed.
    """
    mesh, rims = shape.mesh, _rims(corners)
    so_far = np.concatenate([np.zeros(1, np.uint64), np.cumsum(rims)])
    cuts = {0, len(rims), *(np.flatnonzero(np.diff(items)) + 1).tolist()}
    start, seen = 0, {0: 0}
    _, same, counts = np.unique(so_far, return_inverse=True, return_counts=True)
    for end in np.flatnonzero(counts[same] > 1).tolist():
        value = int(so_far[end])
        if start <= seen.get(value, -1) <= end - 4:
            cuts |= {seen[value], end}
            start = end
        if seen.get(value, -1) < start:
            seen[value] = end
    runs = list(pairwise(sorted(cuts)))
    if len(runs) > _MAX_SHELLS:
        return []
    origin = np.array(shape.box_centre)
    parts = [
        (piece, int(items[start]))
        for start, end in runs
        for piece in _pieces(_compact(mesh.vertices, mesh.faces[start:end]), origin)
    ]
    shapes = measure([piece for piece, _ in parts]) if len(parts) > 1 else []
    if not all(each.is_closed for each in shapes):
        return []
    return [
        _Shell(each, bool(_sixfold_m3(each).sum() < 0), item)
        for each, (_, item) in zip(shapes, parts, strict=False)
    ]


def _pieces(mesh: Mesh, origin: Floats) -> list[Mesh]:
    """Shells whose faces are shuffled together. By Euler, one shell has at most F/2 + 2 corners."""
    solid = solid_of(mesh, origin) if len(mesh.vertices) > len(mesh.faces) / 2 + 2 else None
    pieces = solid.decompose() if solid else []
    return [mesh_of(piece, origin) for piece in pieces] if len(pieces) > 1 else [mesh]


def _find_voids(shells: list[_Shell]) -> None:
    """A void lies within a shell of the same item, and its faces look the other way."""
    by_size = sorted(shells, key=lambda shell: -shell.shape.volume_m3)
    low, high = (np.array([getattr(s.shape, end) for s in by_size]) for end in ("low", "high"))
    for k, shell in enumerate(by_size):
        holds = ((low[:k] < low[k] - _SKIN_M) & (high[:k] > high[k] + _SKIN_M)).all(axis=1)
        for outer in (by_size[n] for n in np.flatnonzero(holds)[::-1]):
            if outer.item == shell.item and _encloses(outer.shape, shell.shape):
                shell.around = outer
                shell.is_void = not outer.is_void and outer.is_inward != shell.is_inward
                break


def _encloses(outer: Shape, inner: Shape) -> bool:
    points, normals = points_on(inner.mesh, _SAMPLES)
    beside = np.concatenate([points + normals * _SKIN_M, points - normals * _SKIN_M])
    return all(abs(winding(outer.mesh, point[None])[0]) > 0.5 for point in beside)


def _joined(shape: Shape, shells: list[_Shell]) -> Solid:
    if not _may_overlap([shell.shape for shell in shells if not shell.is_void]):
        return Solid(shape)
    origin = np.array(shape.box_centre)
    solids = {}
    for shell in shells:
        if (solid := solid_of(shell.outward, origin)) is None:
            return Solid(shape, Doubt.OVERLAPPING if _is_overlapping(shape) else None)
        solids[shell] = solid
    for shell in shells:
        if shell.is_void and shell.around:
            solids[shell.around] -= solids.pop(shell)
    union = Manifold.batch_boolean(list(solids.values()), OpType.Add)
    if not 0 < union.volume() < shape.volume_m3 * (1 - _LEAST_OVERLAP):
        return Solid(shape)
    return Solid(measure([mesh_of(union, origin)])[0])


def _may_overlap(shapes: list[Shape]) -> bool:
    axes = max(shapes, key=lambda shape: shape.volume_m3).box_axes
    along = [shape.mesh.vertices @ axes.T for shape in shapes]
    low, high = np.array([a.min(axis=0) for a in along]), np.array([a.max(axis=0) for a in along])
    return any(
        (np.minimum(high[:k], high[k]) - np.maximum(low[:k], low[k]) > _SKIN_M).all(axis=1).any()
        for k in range(1, len(shapes))
    )


def _is_overlapping(shape: Shape) -> bool:
    points, normals = points_on(shape.mesh, _SAMPLES)
    return bool((winding(shape.mesh, points - normals * 5 * _SKIN_M) > 1.5).any())


def moved_alike(mesh: Mesh, old: Shape, new: Shape) -> Shape | None:
    """The mesh, moved as `old` must be to become `new`, if there is such a movement."""
    if old.mesh.faces.shape != new.mesh.faces.shape:
        return None
    before, after = (s.mesh.vertices[s.mesh.faces.ravel()] - s.box_centre for s in (old, new))
    middle_before, middle_after = before.mean(axis=0), after.mean(axis=0)
    before, after = before - middle_before, after - middle_after
    left, _, right = np.linalg.svd(before.T @ after)
    turn = left @ right
    if np.abs(before @ turn - after).max() > _SKIN_M:
        return None
    points = (mesh.vertices - old.box_centre - middle_before) @ turn + middle_after + new.box_centre
    moved = Mesh(points, mesh.faces)
    return measure([moved if np.linalg.det(turn) > 0 else _reversed(moved)])[0]


def _item_volumes_m3(shape: Shape, items: Indices) -> dict[int, float]:
    ids, item_of_face = np.unique(items, return_inverse=True)
    volumes_m3 = np.abs(np.bincount(item_of_face, _sixfold_m3(shape))) / 6
    return dict(zip(ids.tolist(), volumes_m3.tolist(), strict=True))


def _sixfold_m3(shape: Shape) -> Floats:
    return np.asarray(np.linalg.det((shape.mesh.vertices - shape.box_centre)[shape.mesh.faces]))


def mesh_of(solid: Manifold, origin: Floats) -> Mesh:
    mesh = solid.to_mesh64()
    return Mesh(np.array(mesh.vert_properties[:, :3]) + origin, np.array(mesh.tri_verts, np.uint32))


def outward_solid(shape: Shape, origin: Floats) -> Manifold | None:
    return solid_of(shape.mesh if _sixfold_m3(shape).sum() > 0 else _reversed(shape.mesh), origin)


def _compact(vertices: Floats, faces: NDArray[np.uint32]) -> Mesh:
    used, renumbered = np.unique(faces, return_inverse=True)
    return Mesh(vertices[used], renumbered.reshape(-1, 3).astype(np.uint32))


def _reversed(mesh: Mesh) -> Mesh:
    return Mesh(mesh.vertices, np.ascontiguousarray(mesh.faces[:, ::-1]))


def _merged(meshes: list[Mesh]) -> Mesh:
    starts = np.cumsum([0, *(len(mesh.vertices) for mesh in meshes)])
    faces = np.concatenate([mesh.faces + k for mesh, k in zip(meshes, starts, strict=False)])
    return Mesh(np.concatenate([mesh.vertices for mesh in meshes]), faces.astype(np.uint32))
