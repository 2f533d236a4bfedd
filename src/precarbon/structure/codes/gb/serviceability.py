"""Cracks and deflection by GB 50010-2010, under the quasi-permanent moment. N, mm and MPa."""

from precarbon.compiling import compiled
from precarbon.structure.codes.gb.materials import STEEL_MODULUS_MPA


@compiled
def strain_factor(moment: float, steel: float, b: float, h: float, h0: float, ftk: float) -> float:
    """Return ψ (7.1.2)."""
    stress = max(moment, 1.0) / (0.87 * h0 * steel)
    ratio = max(0.01, steel / (0.5 * b * h))
    return min(max(1.1 - 0.65 * ftk / (ratio * stress), 0.2), 1.0)


@compiled
def crack_width(
    moment: float, steel: float, diameter: float, cover: float, b: float, h: float, h0: float,
    ftk: float,
) -> float:  # fmt: skip
    """Return the widest crack (7.1.2, 7.1.4)."""
    stress = moment / (0.87 * h0 * steel)
    strain = strain_factor(moment, steel, b, h, h0, ftk) * stress / STEEL_MODULUS_MPA
    ratio = max(0.01, steel / (0.5 * b * h))
    return 1.9 * strain * (1.9 * min(max(cover, 20.0), 65.0) + 0.08 * diameter / ratio)


@compiled
def short_term_stiffness(strain: float, steel: float, b: float, h0: float, modulus: float) -> float:
    """Return Bs, where `strain` is ψ (7.2.3)."""
    softness = 1.15 * strain + 0.2 + 6 * steel / (b * h0) * STEEL_MODULUS_MPA / modulus
    return STEEL_MODULUS_MPA * steel * h0**2 / softness


@compiled
def creep_factor(steel: float, pressed: float) -> float:
    """Return θ (7.2.5)."""
    return max(2 - 0.4 * pressed / steel, 1.6)


@compiled
def deflection(
    flexure: float, moment: float, steel: float, b: float, h: float, h0: float, ftk: float,
    modulus: float,
) -> float:  # fmt: skip
    """Return the lasting deflection. `flexure` is the elastic one times EI (7.2.1, 7.2.2)."""
    strain = strain_factor(moment, steel, b, h, h0, ftk)
    return flexure * creep_factor(steel, 0.0) / short_term_stiffness(strain, steel, b, h0, modulus)


@compiled
def deflection_limit(span: float) -> float:
    """Return the most that a span may deflect (3.4.3)."""
    return span / (200 if span < 7000 else 250 if span <= 9000 else 300)
