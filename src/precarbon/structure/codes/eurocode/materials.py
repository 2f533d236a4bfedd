"""Concretes up to C50/60 and B500 bars, by EN 1992-1-1 section 3 and Annex B. mm and MPa."""

import numpy as np

from precarbon.model.shape import Floats
from precarbon.settings.eurocode import GRADES
from precarbon.structure.model.frame import MemberArray, Row
from precarbon.structure.model.materials import Concrete

STEEL_MODULUS, FYK = 200_000.0, 500.0
FYD = FYK / 1.15
CONCRETE_FACTOR = 1.5  # γc
_HUMIDITY, _LOADED_AT_DAYS = 0.5, 28.0  # assumed: indoors, with cement of class N
_FCK = np.array([float(name[1:3]) for name in GRADES])
CONCRETE_FIELDS = [
    (name, "f8") for name in ("fck", "fcd", "fctm", "modulus", "creep", "shrinkage", "cover")
]


def mean_modulus(fck: Floats) -> Floats:
    """Return Ecm (Table 3.1)."""
    return np.asarray(22_000 * ((fck + 8) / 10) ** 0.3)


def mean_tensile_strength(fck: Floats) -> Floats:
    """Return fctm (Table 3.1)."""
    return np.asarray(0.3 * fck ** (2 / 3))


def creep_factor(fck: Floats, notional_size: Floats) -> Floats:
    """Return the final φ (B.1)."""
    strong = np.minimum(35 / (fck + 8), 1.0)
    drying = (1 + (1 - _HUMIDITY) / (0.1 * np.cbrt(notional_size)) * strong**0.7) * strong**0.2
    return np.asarray(drying * 16.8 / np.sqrt(fck + 8) / (0.1 + _LOADED_AT_DAYS**0.2))


def shrinkage_strain(fck: Floats, notional_size: Floats) -> Floats:
    """Return the final εcs (3.1.4, B.2)."""
    drying = 0.85 * 660e-6 * np.exp(-0.012 * (fck + 8)) * 1.55 * (1 - _HUMIDITY**3)
    by_size = np.interp(notional_size, (100, 200, 300, 500), (1.0, 0.85, 0.75, 0.70))
    return np.asarray(by_size * drying + 2.5e-6 * (fck - 10))


CONCRETES = tuple(
    Concrete(name, int(name[4:]), 1e3 * float(modulus))
    for name, modulus in zip(GRADES, mean_modulus(_FCK), strict=True)
)


def with_concrete(
    members: MemberArray, fields: np.dtype[np.void], notional_size: Floats, cover: float, rules: Row
) -> MemberArray:
    """A row of `fields` for each member, with its concrete and its flags filled in."""
    rows, fck = np.zeros(len(members), fields), _FCK[members["concrete_index"]]
    rows["fck"], rows["fcd"] = fck, rules["long_term_share"] * fck / CONCRETE_FACTOR
    rows["fctm"], rows["modulus"] = mean_tensile_strength(fck), mean_modulus(fck)
    size = notional_size.clip(20.0)
    rows["creep"], rows["shrinkage"] = creep_factor(fck, size), shrinkage_strain(fck, size)
    rows["cover"] = cover
    for name in fields.names or ():
        if name.startswith("is_") and name in (members.dtype.names or ()):
            rows[name] = members[name]
    return rows
