"""Bending and anchorage by GB 50010-2010, up to C50. N, mm and MPa.

b is the width, h the depth and h0 the effective depth. fc, ft and fy are design strengths.
"""

from math import sqrt

from precarbon.compiling import compiled
from precarbon.structure.codes.gb.materials import STEEL_MODULUS_MPA

BLOCK_DEPTH = 0.8  # β1
BENDING_RE = 0.75  # γRE, 11.1.6
_CRUSHING_STRAIN = 0.0033


@compiled
def balanced_depth(fy: float) -> float:
    """Return ξb, the share of h0 in compression when steel and concrete fail together (6.2.7)."""
    return BLOCK_DEPTH / (1 + fy / (STEEL_MODULUS_MPA * _CRUSHING_STRAIN))


@compiled
def tension_steel(moment: float, b: float, h0: float, fc: float, fy: float) -> float:
    """Return As of a singly reinforced section (6.2.10)."""
    return fc * b * h0 * (1 - sqrt(max(1 - 2 * moment / (fc * b * h0**2), 0.0))) / fy


@compiled
def bending_capacity(
    steel: float, pressed: float, b: float, h0: float, cover: float, fc: float, fy: float
) -> float:
    """Return Mu, with `pressed` mm² of compression bars `cover` from the face (6.2.10, 6.2.14)."""
    deepest = balanced_depth(fy) * h0
    x = min(fy * (steel - pressed) / (fc * b), deepest)
    if pressed and x < 2 * cover:  # they do not yield, and the section may do better without them
        alone = min(fy * steel / (fc * b), deepest)
        return max(fy * steel * (h0 - cover), fc * b * alone * (h0 - alone / 2))
    return fc * b * x * (h0 - x / 2) + fy * pressed * (h0 - cover)


@compiled
def anchorage_length(diameter: float, ft: float, fy: float) -> float:
    """Return la (8.3.1, 8.3.2). Only HPB300 is plain."""
    basic = (0.16 if fy < 300 else 0.14) * diameter * fy / ft
    return max(basic * (1.1 if diameter > 25 else 1.0), 200.0)
