"""Shear and torsion by GB 50010-2010, up to C50, so that βc is 1. N, mm and MPa.

The clauses on torsion (6.4) are recalled.
"""

from math import sqrt

from precarbon.compiling import compiled

SHEAR_RE = 0.85  # γRE, 11.1.6
SEISMIC_CONCRETE_SHARE = 0.6  # 11.3.4
LONG_BAR_RATIO = 1.2  # ζ: the long bars' strength in torsion over the stirrups', 0.6 to 1.7


@compiled
def max_shear_force(b: float, h0: float, hw: float, fc: float) -> float:
    """Return the largest shear that the section may take. hw is the web's height (6.3.1)."""
    return min(max(0.25 - 0.025 * (hw / b - 4), 0.20), 0.25) * fc * b * h0


@compiled
def stirrups_per_mm(
    shear: float, share: float, b: float, h0: float, ft: float, fyv: float
) -> float:
    """Return Asv/s, where the concrete takes `share` (αcv) × ft·b·h0 (6.3.4)."""
    return (shear - share * ft * b * h0) / (fyv * h0)


@compiled
def point_load_share(shear_span: float, h0: float) -> float:
    """Return αcv of a beam that mostly carries point loads (6.3.4)."""
    return 1.75 / (min(max(shear_span / h0, 1.5), 3.0) + 1)


@compiled
def column_shear_capacity(
    axial: float, ratio: float, b: float, h: float, h0: float, fc: float, ft: float, hoops: float,
    seismic: bool,
) -> float:  # fmt: skip
    """Return Vu, where `hoops` is fyv·Asv/s and `ratio` is λ (11.4.7, 6.3.12)."""
    concrete = ft * b * h0 / (min(max(ratio, 1.0), 3.0) + 1)
    axial = min(axial, 0.3 * fc * b * h)
    if seismic:
        relief = (0.056 if axial > 0 else 0.2) * axial
        return (max(1.05 * concrete + relief, 0.0) + hoops * h0) / SHEAR_RE
    return max(1.75 * concrete + (0.07 if axial > 0 else 0.2) * axial, 0.0) + hoops * h0


@compiled
def torsion_modulus(b: float, h: float) -> float:
    """Return Wt of a rectangle (6.4.3)."""
    short, long = min(b, h), max(b, h)
    return short**2 * (3 * long - short) / 6


@compiled
def shear_of_torque(torque: float, b: float, h: float, h0: float) -> float:
    """Return the shear that uses as much of the section as this torque does (6.4.1)."""
    return torque / (0.8 * torsion_modulus(b, h)) * b * h0


@compiled
def negligible_torque(b: float, h: float, ft: float) -> float:
    """Return the torque below which no bars are needed for it (6.4.12)."""
    return 0.175 * ft * torsion_modulus(b, h)


@compiled
def torsion_share(shear: float, torque: float, b: float, h: float, h0: float) -> float:
    """Return βt: what the concrete keeps for torsion, and 1.5 − βt for shear (6.4.8)."""
    share = 1.5 / (1 + 0.5 * shear * torsion_modulus(b, h) / (torque * b * h0))
    return min(max(share, 0.5), 1.0)


@compiled
def torque_per_stirrup(b: float, h: float, inset: float, fyv: float) -> float:
    """Return the torque for each mm²/mm of Ast1/s, with the core `inset` from the faces (6.4.4)."""
    return 1.2 * sqrt(LONG_BAR_RATIO) * fyv * max(b - 2 * inset, 1.0) * max(h - 2 * inset, 1.0)


@compiled
def least_torsion_steel(
    shear: float, torque: float, b: float, h: float, ft: float, fy: float
) -> float:
    """Return the least area of long bars for torsion (9.2.5)."""
    return 0.6 * sqrt(min(torque / (max(shear, 1.0) * b), 2.0)) * ft / fy * b * h
