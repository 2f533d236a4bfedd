"""Clauses of EN 1992-1-1 for a rectangular column. N, mm and MPa."""

from math import sqrt

import numpy as np

from precarbon.compiling import compiled
from precarbon.model.shape import Floats
from precarbon.structure.codes.eurocode.materials import FYD, STEEL_MODULUS

_POINTS = 40
_CRUSHING_STRESS = 0.0035 * STEEL_MODULUS
_SQUASHED_STRESS = 0.002 * STEEL_MODULUS  # at εc2 (6.1)
_FULLNESS, _CENTROID = 17 / 21, 99 / 238  # of the parabola and rectangle, as shares of x


@compiled
def interaction_curve(
    b: float, h: float, inset: float, across: int, layers: int, bar: float, fcd: float
) -> Floats:
    """Return [NRd or MRd, point], from pure tension to pure compression (3.1.7, 6.1).

    The outer layers have `across` bars of `bar` mm², and those between them have two.
    """
    curve, steel = np.zeros((2, _POINTS + 2)), (2 * across + 2 * (layers - 2)) * bar
    curve[0, 0], curve[0, -1] = -steel * FYD, b * h * fcd + steel * _SQUASHED_STRESS
    for point in range(1, _POINTS + 1):
        x = h * point / _POINTS
        axial = _FULLNESS * x * b * fcd
        moment = axial * (h / 2 - _CENTROID * x)
        for layer in range(layers):
            depth = inset + (h - 2 * inset) * layer / (layers - 1)
            stress = min(max(_CRUSHING_STRESS * (1 - depth / x), -FYD), FYD)
            force = stress * bar * (across if layer == 0 or layer == layers - 1 else 2)
            axial, moment = axial + force, moment + force * (h / 2 - depth)
        curve[0, point], curve[1, point] = axial, moment
    return curve


@compiled
def moment_resistance(curve: Floats, axial: float) -> float:
    """Return MRd under this load, or 0 beyond the curve."""
    if axial <= curve[0, 0] or axial >= curve[0, -1]:
        return 0.0
    low, high = 0, curve.shape[1] - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if curve[0, middle] < axial else (low, middle)
    share = (axial - curve[0, low]) / (curve[0, high] - curve[0, low])
    return float(curve[1, low] + share * (curve[1, high] - curve[1, low]))


@compiled
def slenderness_limit(load: float, steel: float, creep: float) -> float:
    """Return λlim of an unbraced member, from n, ω and φef (5.13N)."""
    return 20 / (1 + 0.2 * creep) * sqrt(1 + 2 * steel) * 0.7 / sqrt(load)


@compiled
def second_order_eccentricity(
    length: float, h: float, d: float, load: float, steel: float, creep: float, fck: float
) -> float:
    """Return e2 by nominal curvature, from l0, n, ω and φef (5.8.8)."""
    by_load = min(max((1 + steel - load) / (0.6 + steel), 0.0), 1.0)
    by_creep = max(1 + (0.35 + fck / 200 - length * sqrt(12) / h / 150) * creep, 1.0)
    return by_load * by_creep * FYD / (STEEL_MODULUS * 0.45 * d) * length**2 / 10


@compiled
def design_moment(
    end: float, middle: float, axial: float, length: float, h: float, d: float, load: float,
    steel: float, creep: float, fck: float,
) -> float:  # fmt: skip
    """Return MEd from M02 and M0e, with the imperfection and any e2 (5.2, 5.8.8.2, 6.1)."""
    if axial <= 0:
        return end
    bowing = 0.0
    if length * sqrt(12) / h > slenderness_limit(load, steel, creep):
        bowing = axial * second_order_eccentricity(length, h, d, load, steel, creep, fck)
    return max(max(end, middle + bowing) + axial * length / 400, axial * max(h / 30, 20.0))


@compiled
def biaxial_use(one: float, other: float, load: float) -> float:
    """Return the a-th root of (5.39), from each MEd/MRd and NEd/NRd. It passes 1 as that does."""
    power = 1 + max(load - 0.1, 0.0) / 1.2 if load < 0.7 else min(1.5 + (load - 0.7) / 0.6, 2.0)
    return float((one**power + other**power) ** (1 / power))
