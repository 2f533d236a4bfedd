"""Precast pieces as they leave the mould (JGJ 1 6.2.2 and 6.2.3, GB 50666 9.2.3; recalled).

N, mm and MPa. The concrete is assumed to have three quarters of its strength by then.
"""

from precarbon.compiling import compiled
from precarbon.structure.codes.gb.materials import OVERSTRENGTH

EARLY_STRENGTH_SHARE = 0.75
_DYNAMIC_FACTOR, _STRIPPING_FACTOR, _SUCTION_MPA = 1.5, 1.2, 1.5e-3
# Two points 0.207 of the length from the ends give equal sagging and hogging: this share of w·l².
_TWO_POINTS = 0.0214


@compiled
def stripping_pressure(depth: float, unit_weight: float) -> float:
    """Return the load on each mm² of a piece's underside. `unit_weight` is in N/mm³."""
    weight = depth * unit_weight
    return max(_DYNAMIC_FACTOR * weight, _STRIPPING_FACTOR * weight + _SUCTION_MPA)


@compiled
def beam_lifting_use(length: float, depth: float, unit_weight: float, ftk: float) -> float:
    """Return the tension over what cracks it. Its top bars come on site, so it must not crack."""
    moment = _TWO_POINTS * stripping_pressure(depth, unit_weight) * length**2
    return moment / (depth**2 / 6) / (EARLY_STRENGTH_SHARE * ftk)


@compiled
def column_lifting_use(
    length: float, area: float, h0: float, face_steel: float, unit_weight: float, fy: float
) -> float:
    """Return the bars' stress over 0.7 fyk, as it is tilted up by its head."""
    moment = _DYNAMIC_FACTOR * unit_weight * area * length**2 / 8
    return moment / (0.87 * h0 * face_steel) / (0.7 * OVERSTRENGTH * fy)


@compiled
def plank_lifting_use(
    side: float, points: int, other_side: float, other_points: int, depth: float,
    unit_weight: float, ftk: float,
) -> float:  # fmt: skip
    """Return the tension along `side` over what cracks it, on a grid of lifting points.

    The moment is that of the PCI Design Handbook's stripping, and gathers in at most 15 depths.
    The handbook is only recalled, so just half the width that a row of points serves is counted.
    """
    served = other_side / other_points
    moment = (
        _TWO_POINTS * stripping_pressure(depth, unit_weight) * (2 * side / points) ** 2 * served
    )
    width = min(15 * depth, served / 2)
    return moment / (width * depth**2 / 6) / (EARLY_STRENGTH_SHARE * ftk)
