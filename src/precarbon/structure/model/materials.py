"""The concretes that a design code knows, and the weight and stiffness of other materials."""

from typing import NamedTuple

from precarbon.model.factors import Family
from precarbon.settings.frame import Materials

KN_PER_KG = 9.81e-3
REINFORCED_CONCRETE_KN_M3 = 25.0  # GB 50009 Appendix A, and EN 1991-1-1 Table A.1
SHEAR_MODULUS_SHARE = 0.4
# Assumed, for members that only stiffen the frame.
_MODULI_KPA: dict[Family | None, float] = {
    Family.STEEL: 206e6,
    Family.ALUMINIUM: 70e6,
    Family.TIMBER: 10e6,
    Family.MASONRY: 2.5e6,
    Family.AERATED_CONCRETE: 2e6,
}
_OTHER_MODULUS_KPA = 30e6


class Concrete(NamedTuple):
    name: str
    cube_strength_mpa: int
    modulus_kpa: float


def concrete_kn_m3(materials: Materials) -> float:
    """The weight of reinforced concrete: from the user's density, if they gave one."""
    if "concrete_density_kg_m3" in materials.model_fields_set:
        return materials.concrete_density_kg_m3 * KN_PER_KG
    return REINFORCED_CONCRETE_KN_M3


def modulus_kpa(family: Family | None) -> float:
    return _MODULI_KPA.get(family, _OTHER_MODULUS_KPA)
