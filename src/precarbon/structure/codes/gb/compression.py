"""Columns by GB 50010-2010, up to C50. N, mm and MPa."""

from math import sqrt

import numpy as np

from precarbon.compiling import compiled
from precarbon.model.shape import Floats
from precarbon.structure.codes.gb.bending import BLOCK_DEPTH, balanced_depth

# l0/b and φ (6.2.15). Past the table's end φ falls on in a line, which is on the safe side.
_SLENDERNESS = (8, 10, 12, 14, 16, 18, 20, 44)
_STABILITY = (1.0, 0.98, 0.95, 0.92, 0.87, 0.81, 0.75, 0.01)


def stability_factor(slenderness: Floats) -> Floats:
    """Return φ at l0/b (6.2.15)."""
    return np.asarray(np.interp(slenderness, _SLENDERNESS, _STABILITY))


@compiled
def added_eccentricity(h: float) -> float:
    """Return ea (6.2.5)."""
    return max(20.0, h / 30)


@compiled
def slender_moment(
    larger: float, end_ratio: float, axial: float, length: float, b: float, h: float, h0: float,
    fc: float,
) -> float:  # fmt: skip
    """Return M2 with the member's own deflection. `end_ratio` is M1/M2 (6.2.3, 6.2.4)."""
    is_stocky = length * sqrt(12) <= (34 - 12 * end_ratio) * h
    if axial <= 0 or (end_ratio <= 0.9 and axial <= 0.9 * fc * b * h and is_stocky):
        return larger
    curvature = min(1.0, 0.5 * fc * b * h / axial)
    eccentricity = larger / axial + added_eccentricity(h)
    growth = 1 + (length / h) ** 2 * curvature * h0 / (1300 * eccentricity)
    return max(1.0, max(0.7 + 0.3 * end_ratio, 0.7) * growth) * larger


@compiled
def eccentric_capacity(
    eccentricity: float, steel: float, b: float, h: float, cover: float, fc: float, fy: float
) -> float:
    """Return Nu at ei, with `steel` mm² on each of two faces (6.2.17)."""
    h0 = h - cover
    balanced = balanced_depth(fy)
    block = fc * b * h0
    arm = eccentricity + h / 2 - cover
    couple = fy * steel * (h0 - cover)
    depth = (h0 - arm + sqrt((arm - h0) ** 2 + 2 * h0 * couple / block)) / h0
    if depth * h0 < 2 * cover:
        return couple / max(eccentricity - h / 2 + cover, 1.0)
    if depth <= balanced:
        return block * depth
    # The far bars no longer yield: their stress falls in a line with the depth.
    slope = fy * steel / (BLOCK_DEPTH - balanced)
    linear = ((block + slope) * arm - block * h0) / (block * h0)
    constant = (slope * balanced * arm + couple) / (block * h0)
    depth = -linear + sqrt(linear**2 + 2 * constant)
    return block * min(depth, h / h0) + min(slope * (depth - balanced), 2 * fy * steel)
