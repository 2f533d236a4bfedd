"""Looks inside meshes with points and lines, which works even where faces meet untidily."""

import numpy as np

from precarbon.model.shape import Floats, Mesh


def points_on(mesh: Mesh, count: int) -> tuple[Floats, Floats]:
    """Points spread by area, and the unit normal at each."""
    corners = mesh.vertices.take(mesh.faces, axis=0)
    (ux, uy, uz), (vx, vy, vz) = ((corners[:, k] - corners[:, 0]).T for k in (1, 2))
    # Written out, since np.cross is slow to start and this is done for every bar.
    x, y, z = uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx
    normals, sizes = np.array([x, y, z]).T, np.sqrt(x * x + y * y + z * z)
    reach = np.cumsum(sizes)
    steps = (np.arange(count) + 0.5) / count
    faces = np.minimum(np.searchsorted(reach, steps * reach[-1]), len(reach) - 1)
    a, b, c = corners[faces].swapaxes(0, 1)
    far, side = np.sqrt(steps * 7 % 1)[:, None], (steps * 11 % 1)[:, None]
    points = a * (1 - far) + far * (b * (1 - side) + c * side)
    return points, normals[faces] / np.maximum(sizes[faces], 1e-300)[:, None]


def winding(mesh: Mesh, points: Floats) -> Floats:
    """How many solids hold each point. One whose faces look inward counts as minus one."""
    corners = mesh.vertices[mesh.faces].transpose(1, 0, 2)
    turns = []
    for point in points:
        rays = corners - point
        a, b, c = rays / np.maximum(np.linalg.norm(rays, axis=2, keepdims=True), 1e-300)
        spread = 1 + (a * b + b * c + c * a).sum(axis=1)
        turns.append(np.arctan2((a * np.cross(b, c)).sum(axis=1), spread).sum() / (2 * np.pi))
    return np.array(turns)


def crossings_m(mesh: Mesh, points: Floats, directions: Floats) -> list[Floats]:
    """For each line, the distances from its point at which it meets a face, in order."""
    origin = mesh.vertices[0]  # survey coordinates would swamp the products
    a, b, c = (mesh.vertices - origin)[mesh.faces].transpose(1, 0, 2)
    points = points - origin
    moments = np.cross(points, directions)
    # A line goes through a triangle if it passes all three edges on the same hand.
    hands = np.array(
        [directions @ np.cross(p, q).T + moments @ (q - p).T for p, q in ((a, b), (b, c), (c, a))]
    )
    normals = np.cross(b - a, c - a)
    slopes = directions @ normals.T
    meets = ((hands >= 0).all(axis=0) | (hands <= 0).all(axis=0)) & (np.abs(slopes) > 1e-12)
    heights = (a * normals).sum(axis=1) - points @ normals.T
    return [np.sort(heights[k, hit] / slopes[k, hit]) for k, hit in enumerate(meets)]
