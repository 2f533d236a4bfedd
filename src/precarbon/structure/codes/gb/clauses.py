"""One function for each rule of GB 50010-2010, for concrete up to C50. N, mm and MPa."""

from math import pi, sqrt

import numpy as np

from precarbon.compiling import compiled

STEEL_MPA = 200_000.0
STEEL_KG_MM3 = 7.85e-6
BLOCK_DEPTH = 0.8  # β1
BENDING_RE, SHEAR_RE = 0.75, 0.85  # γRE, 11.1.6

CONCRETE = np.dtype([("fc", "f8"), ("ft", "f8"), ("ftk", "f8"), ("modulus", "f8")])
# C30 to C50 (4.1.3 to 4.1.5).
CONCRETES = np.array(
    [(14.3, 1.43, 2.01, 30e3), (16.7, 1.57, 2.20, 31.5e3), (19.1, 1.71, 2.39, 32.5e3),
     (21.1, 1.80, 2.51, 33.5e3), (23.1, 1.89, 2.64, 34.5e3)], CONCRETE,
)  # fmt: skip
YIELD_MPA = {"HPB300": 270.0, "HRB335": 300.0, "HRB400": 360.0, "HRB500": 435.0}  # 4.2.3


@compiled
def bar_mm2(diameter: float) -> float:
    return pi * diameter**2 / 4


@compiled
def balanced_depth(fy: float) -> float:
    """ξb (6.2.7)."""
    return BLOCK_DEPTH / (1 + fy / (STEEL_MPA * 0.0033))


@compiled
def tension_steel(moment: float, b: float, h0: float, fc: float, fy: float) -> float:
    """As of a singly reinforced section (6.2.10)."""
    return fc * b * h0 * (1 - sqrt(max(1 - 2 * moment / (fc * b * h0**2), 0.0))) / fy


@compiled
def bending_capacity(
    steel: float, pressed: float, b: float, h0: float, cover: float, fc: float, fy: float
) -> float:
    """Mu with `pressed` mm² of compression bars, `cover` from the face (6.2.10, 6.2.14)."""
    x = min(fy * (steel - pressed) / (fc * b), balanced_depth(fy) * h0)
    if pressed and x < 2 * cover:
        return fy * steel * (h0 - cover)
    return fc * b * x * (h0 - x / 2) + fy * pressed * (h0 - cover)


@compiled
def section_shear_limit(b: float, h0: float, web: float, fc: float) -> float:
    """6.3.1."""
    return min(max(0.25 - 0.025 * (web / b - 4), 0.20), 0.25) * fc * b * h0


@compiled
def stirrups_per_mm(
    shear: float, share: float, b: float, h0: float, ft: float, fyv: float
) -> float:
    """Asv/s, where the concrete takes `share` (αcv) × ft·b·h0 (6.3.4)."""
    return (shear - share * ft * b * h0) / (fyv * h0)


@compiled
def point_load_share(shear_span: float, h0: float) -> float:
    """αcv of a beam that mostly carries point loads (6.3.4)."""
    return 1.75 / (min(max(shear_span / h0, 1.5), 3.0) + 1)


@compiled
def column_shear_capacity(
    axial: float,
    ratio: float,
    b: float,
    h: float,
    h0: float,
    fc: float,
    ft: float,
    hoops: float,
    seismic: bool,
) -> float:
    """`hoops` is fyv·Asv/s, and `ratio` λ (11.4.7, 6.3.12)."""
    concrete = ft * b * h0 / (min(max(ratio, 1.0), 3.0) + 1)
    axial = min(axial, 0.3 * fc * b * h)
    if seismic:
        return (1.05 * concrete + hoops * h0 + (0.056 if axial > 0 else 0.2) * axial) / SHEAR_RE
    return 1.75 * concrete + hoops * h0 + (0.07 if axial > 0 else 0.2) * axial


@compiled
def added_eccentricity(h: float) -> float:
    """ea (6.2.5)."""
    return max(20.0, h / 30)


@compiled
def slender_moment(
    larger: float,
    end_ratio: float,
    axial: float,
    length: float,
    b: float,
    h: float,
    h0: float,
    fc: float,
) -> float:
    """M2 with the member's own deflection. `end_ratio` is M1/M2 (6.2.3, 6.2.4)."""
    is_stocky = length / (h / sqrt(12)) <= 34 - 12 * end_ratio
    if axial <= 0 or (end_ratio <= 0.9 and axial <= 0.9 * fc * b * h and is_stocky):
        return larger
    curvature = min(1.0, 0.5 * fc * b * h / axial)
    growth = 1 + (length / h) ** 2 * curvature * h0 / (
        1300 * (larger / axial + added_eccentricity(h))
    )
    return max(1.0, max(0.7 + 0.3 * end_ratio, 0.7) * growth) * larger


@compiled
def eccentric_capacity(
    eccentricity: float, steel: float, b: float, h: float, cover: float, fc: float, fy: float
) -> float:
    """Nu at ei, with `steel` mm² on each of two faces (6.2.17)."""
    h0, balanced = h - cover, balanced_depth(fy)
    block, arm, couple = fc * b * h0, eccentricity + h / 2 - cover, fy * steel * (h0 - cover)
    depth = (h0 - arm + sqrt((arm - h0) ** 2 + 2 * h0 * couple / block)) / h0
    if depth * h0 < 2 * cover:
        return couple / (eccentricity - h / 2 + cover)
    if depth <= balanced:
        return block * depth
    # The far bars no longer yield: their stress falls in a line with the depth.
    slope = fy * steel / (BLOCK_DEPTH - balanced)
    linear = ((block + slope) * arm - block * h0) / (block * h0)
    constant = (slope * balanced * arm + couple) / (block * h0)
    depth = -linear + sqrt(linear**2 + 2 * constant)
    return block * min(depth, h / h0) + min(slope * (depth - balanced), 2 * fy * steel)


@compiled
def stability_factor(slenderness: float) -> float:
    """φ at l0/b (6.2.15). Past the table's end it falls on in a line, which is on the safe side."""
    table = np.array([1.0, 0.98, 0.95, 0.92, 0.87, 0.81, 0.75, 0.01])
    return float(np.interp(slenderness, np.array([8.0, 10, 12, 14, 16, 18, 20, 44]), table))


@compiled
def strain_factor(moment: float, steel: float, b: float, h: float, h0: float, ftk: float) -> float:
    """ψ (7.1.2)."""
    stress, ratio = max(moment, 1.0) / (0.87 * h0 * steel), max(0.01, steel / (0.5 * b * h))
    return min(max(1.1 - 0.65 * ftk / (ratio * stress), 0.2), 1.0)


@compiled
def crack_width(
    moment: float,
    steel: float,
    diameter: float,
    cover: float,
    b: float,
    h: float,
    h0: float,
    ftk: float,
) -> float:
    """Under the quasi-permanent moment (7.1.2, 7.1.4)."""
    strain = strain_factor(moment, steel, b, h, h0, ftk) * moment / (0.87 * h0 * steel * STEEL_MPA)
    ratio = max(0.01, steel / (0.5 * b * h))
    return 1.9 * strain * (1.9 * min(max(cover, 20.0), 65.0) + 0.08 * diameter / ratio)


@compiled
def short_term_stiffness(strain: float, steel: float, b: float, h0: float, modulus: float) -> float:
    """Bs, where `strain` is ψ (7.2.3)."""
    return (
        STEEL_MPA
        * steel
        * h0**2
        / (1.15 * strain + 0.2 + 6 * steel / (b * h0) * STEEL_MPA / modulus)
    )


@compiled
def creep_factor(steel: float, pressed: float) -> float:
    """θ (7.2.5)."""
    return max(2 - 0.4 * pressed / steel, 1.6)


@compiled
def deflection_limit(span: float) -> float:
    """3.4.3."""
    return span / (200 if span < 7000 else 250 if span <= 9000 else 300)


@compiled
def anchorage(diameter: float, ft: float, fy: float) -> float:
    """la (8.3.1, 8.3.2). Only HPB300 is plain."""
    basic = (0.16 if fy < 300 else 0.14) * diameter * fy / ft
    return max(basic * (1.1 if diameter > 25 else 1.0), 200.0)
