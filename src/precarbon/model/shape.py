"""Triangle meshes and what can be measured on them. Lengths are metres, in world coordinates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Vector = tuple[float, float, float]

CLOSED_LEAK = 0.001
_TRIANGLES_PER_BATCH = 20_000  # few enough to stay in the processor's cache


@dataclass(frozen=True, slots=True, eq=False)
class Mesh:
    vertices: Floats  # (n, 3)
    faces: NDArray[np.uint32]  # (m, 3), at least one


@dataclass(frozen=True, slots=True, eq=False)
class Shape:
    """A mesh, its measures, and a box turned to follow its largest faces."""

    mesh: Mesh
    volume_m3: float
    surface_m2: float
    leak: float  # how far the volume depends on the viewpoint, as a share of it: 0 when closed
    low: Vector
    high: Vector
    box_centre: Vector
    box_axes: Floats  # rows: the directions of length, width and thickness
    box_size_m: Vector  # largest first
    facing_m2: float  # area of the faces that look one way along the thickness
    plan_m2: float  # area of the faces that look up, seen from above

    @property
    def is_closed(self) -> bool:
        return self.leak <= CLOSED_LEAK

    @property
    def box_volume_m3(self) -> float:
        return self.box_size_m[0] * self.box_size_m[1] * self.box_size_m[2]

    @property
    def solidity(self) -> float:
        """1 for a plate of any outline that is solid through; far less with modelled cores."""
        # Layers modelled as separate solids have faces inside, which the box does not count.
        swept_m3 = min(self.facing_m2 * self.box_size_m[2], self.box_volume_m3)
        return self.volume_m3 / swept_m3 if swept_m3 else 0.0

    def box_holds(self, points: Floats, margin_m: float = 0.0) -> NDArray[np.bool_]:
        local = np.abs((points - self.box_centre) @ self.box_axes.T)
        return np.asarray((local <= np.array(self.box_size_m) / 2 + margin_m).all(axis=1))


def measure(meshes: Sequence[Mesh]) -> list[Shape]:
    """Measures many meshes at once, as numpy is slow on one small mesh at a time."""
    return [shape for batch in _batches(meshes) for shape in _measure_batch(batch)]


def _batches(meshes: Sequence[Mesh]) -> Iterator[Sequence[Mesh]]:
    start = triangles = 0
    for end, mesh in enumerate(meshes, 1):
        triangles += len(mesh.faces)
        if triangles >= _TRIANGLES_PER_BATCH or end == len(meshes):
            yield meshes[start:end]
            start, triangles = end, 0


class _Runs:
    """Rows of one array that belong to several meshes, one run after another."""

    def __init__(self, lengths: list[int]) -> None:
        self.lengths = np.array(lengths)
        self.starts = np.cumsum(self.lengths) - self.lengths

    def spread(self, per_mesh: Floats) -> Floats:
        return np.repeat(per_mesh, self.lengths, axis=0)

    def total(self, rows: Floats) -> Floats:
        return np.add.reduceat(rows, self.starts)

    def bounds(self, rows: Floats) -> tuple[Floats, Floats]:
        return np.minimum.reduceat(rows, self.starts), np.maximum.reduceat(rows, self.starts)

    def longest(self, rows: Floats, fallback: Floats) -> Floats:
        """Each run's longest vector at unit length, or `fallback` where all are nil."""
        squares = _dot(rows, rows)
        most = np.maximum.reduceat(squares, self.starts)
        candidates = np.flatnonzero(squares == self.spread(most))
        chosen = rows[candidates[np.searchsorted(candidates, self.starts)]]
        chosen = np.where((most > 1e-22)[:, None], chosen, fallback)
        return np.asarray(chosen / np.linalg.norm(chosen, axis=1, keepdims=True))


def _dot(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->i", a, b))


def _measure_batch(meshes: Sequence[Mesh]) -> Iterator[Shape]:
    by_vertex = _Runs([len(mesh.vertices) for mesh in meshes])
    by_face = _Runs([len(mesh.faces) for mesh in meshes])
    world = np.concatenate([mesh.vertices for mesh in meshes])
    low, high = by_vertex.bounds(world)
    middle = (low + high) / 2
    points = world - by_vertex.spread(middle)  # survey coordinates would swamp the volume
    faces = np.concatenate([mesh.faces for mesh in meshes]).astype(np.int64)
    faces += np.repeat(by_vertex.starts, by_face.lengths)[:, None]
    a, b, c = (points.take(faces[:, corner], axis=0) for corner in range(3))
    areas = np.cross(b - a, c - a) / 2
    volume, leak = _volume_and_leak(by_face, areas, (a + b + c) / 3, high - low)
    surface = by_face.total(np.sqrt(_dot(areas, areas)))

    axes = _box_axes(by_face, areas)
    along = np.stack([_dot(points, by_vertex.spread(axes[:, k])) for k in range(3)], axis=1)
    near, far = by_vertex.bounds(along)
    centre = middle + np.einsum("nk,nkj->nj", (near + far) / 2, axes)
    order = np.argsort(near - far, axis=1, kind="stable")
    size = np.take_along_axis(far - near, order, axis=1)
    axes = np.take_along_axis(axes, order[:, :, None], axis=1)
    facing = by_face.total(np.abs(_dot(areas, by_face.spread(axes[:, 2])))) / 2
    plan = by_face.total(np.abs(areas[:, 2])) / 2

    return map(
        Shape,
        meshes,
        volume.tolist(),
        surface.tolist(),
        leak.tolist(),
        vectors(low),
        vectors(high),
        vectors(centre),
        axes,
        vectors(size),
        facing.tolist(),
        plan.tolist(),
    )


def vectors(rows: Floats) -> Iterator[Vector]:
    return zip(*rows.T.tolist(), strict=True)


def _volume_and_leak(
    by_face: _Runs, areas: Floats, centroids: Floats, extent: Floats
) -> tuple[Floats, Floats]:
    """By the divergence theorem a closed surface has Σ area = 0 and Σ area ⊗ centroid = V·I.

    Unlike a count of shared edges, this accepts the T-junctions that cut solids are full of.
    """
    moments = np.stack([by_face.total(areas * centroids[:, [k]]) for k in range(3)], axis=1)
    signed = np.trace(moments, axis1=1, axis2=2) / 3
    skew = np.abs(moments - signed[:, None, None] * np.eye(3)).max(axis=(1, 2))
    gap = _dot(np.abs(by_face.total(areas)), extent) / 2
    volume = np.abs(signed)
    leak = np.where(volume > 1e-12, np.maximum(skew, gap) / np.maximum(volume, 1e-12), np.inf)
    return volume, leak


def _box_axes(by_face: _Runs, areas: Floats) -> Floats:
    first = by_face.longest(areas, np.array([0.0, 0.0, 1.0]))
    any_square = np.cross(first, np.eye(3)[np.abs(first).argmin(axis=1)])
    second = by_face.longest(np.cross(areas, by_face.spread(first)), any_square)
    second = second - first * _dot(first, second)[:, None]
    second /= np.linalg.norm(second, axis=1, keepdims=True)
    return np.stack([first, second, np.cross(first, second)], axis=1)


def oriented_box(shapes: Sequence[Shape]) -> tuple[Floats, Floats]:
    """The axes, as rows, and the size along each of a box round several shapes.

    It is turned as the largest shape is, which suits pieces: they are built square to themselves.
    """
    axes = max(shapes, key=lambda shape: shape.box_volume_m3).box_axes
    along = np.concatenate([shape.mesh.vertices for shape in shapes]) @ axes.T
    return axes, along.max(axis=0) - along.min(axis=0)
