"""Clauses of EN 1992-1-1 for a rectangle in bending and shear. N, mm and MPa.

b is the width, h the depth and d the effective depth. Bars in compression are not counted.
"""

from math import sqrt

from precarbon.compiling import compiled
from precarbon.structure.codes.eurocode.materials import CONCRETE_FACTOR, FYD, FYK, STEEL_MODULUS

DEEPEST_AXIS = 0.45  # x/d (5.5, 5.6.3)
LEVER_SHARE = 0.9  # z/d in shear
SPAN_OVER_SAG = 250.0  # 7.4.1
LASTING_LOAD = 0.4  # kt
# The load that first cracks a member is the characteristic one: about the design load over this.
MEAN_LOAD_FACTOR = 1.3


@compiled
def bending_resistance(steel: float, b: float, d: float, fcd: float) -> float:
    """Return MRd. Bars beyond those that take x to 0.45 d add nothing (3.1.7, 6.1)."""
    block = min(steel * FYD / (b * fcd), 0.8 * DEEPEST_AXIS * d)
    return block * b * fcd * (d - block / 2)


@compiled
def tension_steel(moment: float, b: float, d: float, fcd: float) -> float:
    """Return As for this moment (6.1)."""
    return fcd * b * d * (1 - sqrt(max(1 - 2 * moment / (fcd * b * d**2), 0.0))) / FYD


@compiled
def least_steel(b: float, h: float, d: float, fctm: float) -> float:
    """Return As,min (9.2.1.1, 7.3.2)."""
    return max(max(0.26 * fctm / FYK, 0.0013) * b * d, 0.2 * fctm * b * h / FYK)


@compiled
def anchorage_length(diameter: float, fctm: float) -> float:
    """Return lbd of a straight bar at yield, in good bond (8.4)."""
    bond = 2.25 * 0.7 * fctm / CONCRETE_FACTOR * min((132 - diameter) / 100, 1.0)
    return diameter * FYD / (4 * bond)


@compiled
def concrete_shear(steel: float, b: float, d: float, fck: float, factor: float) -> float:
    """Return VRd,c, where `factor` is CRd,c (6.2.2)."""
    size = min(1 + sqrt(200 / d), 2.0)
    by_steel = factor * size * (100 * min(steel / (b * d), 0.02) * fck) ** (1 / 3)
    least = 0.035 * factor / 0.12 * size**1.5 * sqrt(fck)
    return float(max(by_steel, least) * b * d)


@compiled
def strut_strength(fck: float, fcd: float) -> float:
    """Return ν·fcd (6.6N)."""
    return 0.6 * (1 - fck / 250) * fcd


@compiled
def strut_slope(crushing: float, flattest: float) -> float:
    """Return the largest cot θ, where `crushing` is the struts' utilisation at 45° (6.9)."""
    sine = min(max(crushing, 1e-6), 1.0)  # of 2θ
    return min((1 + sqrt(1 - sine**2)) / sine, flattest)


@compiled
def links_for_shear(shear: float, d: float, slope: float) -> float:
    """Return Asw/s (6.8)."""
    return shear / (LEVER_SHARE * d * FYD * slope)


@compiled
def least_links(b: float, fck: float) -> float:
    """Return the least Asw/s (9.5N)."""
    return 0.08 * sqrt(fck) / FYK * b


@compiled
def interface_strength(link_ratio: float, fck: float, fcd: float, fctm: float) -> float:
    """Return vRdi of a rough joint. fctd takes the same α as fcd (6.2.5)."""
    held = 0.4 * 0.7 * fctm * fcd / fck + 0.7 * link_ratio * FYD
    return min(held, 0.5 * strut_strength(fck, fcd))


@compiled
def cracked_axis(steel: float, b: float, d: float, modular_ratio: float) -> float:
    """Return x of the cracked, elastic section."""
    share = modular_ratio * steel / (b * d)
    return d * (sqrt(share * (share + 2)) - share)


@compiled
def crack_strain(
    stress: float, ratio: float, fctm: float, modular_ratio: float, duration: float
) -> float:
    """Return εsm − εcm, where `ratio` is ρp,eff and `duration` is kt (7.9)."""
    relief = duration * fctm * (1 + modular_ratio * ratio) / ratio
    return max(stress - relief, 0.6 * stress) / STEEL_MODULUS


@compiled
def crack_spacing(cover: float, diameter: float, ratio: float) -> float:
    """Return sr,max of close bars in bending (7.11)."""
    return 3.4 * cover + 0.17 * diameter / ratio


@compiled
def crack_width(
    moment: float, steel: float, diameter: float, pitch: float, cover: float, b: float, h: float,
    d: float, fctm: float, modulus: float, creep: float,
) -> float:  # fmt: skip
    """Return wk under a lasting moment, which is taken to crack the section (7.3.4)."""
    x = cracked_axis(steel, b, d, STEEL_MODULUS * (1 + creep) / modulus)
    ratio = steel / (b * min(2.5 * (h - d), (h - x) / 3, h / 2))
    spacing = crack_spacing(cover, diameter, ratio)
    if pitch > 5 * (cover + diameter / 2):
        spacing = max(spacing, 1.3 * (h - x))
    stress = moment / (steel * (d - x / 3))
    return spacing * crack_strain(stress, ratio, fctm, STEEL_MODULUS / modulus, LASTING_LOAD)


@compiled
def deflection(
    flexure: float, reach: float, moment: float, steel: float, b: float, h: float, d: float,
    fctm: float, modulus: float, creep: float, shrinkage: float,
) -> float:  # fmt: skip
    """Return the lasting deflection, once `moment` has cracked the member (7.4.3).

    `flexure` is the elastic deflection times EI, and `reach` that under an even curvature of 1.
    """
    lasting_modulus = modulus / (1 + creep)
    ratio, cracking = STEEL_MODULUS / lasting_modulus, fctm * b * h**2 / 6
    x = cracked_axis(steel, b, d, ratio)
    bent, shrunk = flexure / lasting_modulus, reach * shrinkage * ratio * steel
    whole = (bent + shrunk * (d - h / 2)) / (b * h**3 / 12)
    cracked = (bent + shrunk * (d - x)) / (b * x**3 / 3 + ratio * steel * (d - x) ** 2)
    share = 1 - 0.5 * (cracking / moment) ** 2 if moment > cracking else 0.0
    return share * cracked + (1 - share) * whole


@compiled
def span_to_depth(ratio: float, fck: float, system: float) -> float:
    """Return the basic l/d, where `ratio` is the ρ that is needed and `system` is K (7.16)."""
    root = sqrt(fck)
    light = 1e-3 * root / ratio
    return float(system * (11 + 1.5 * root * light + 3.2 * root * max(light - 1, 0.0) ** 1.5))
