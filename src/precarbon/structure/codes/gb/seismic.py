"""Earthquake action by the base-shear method of GB 50011-2010. kN, m and s."""

from typing import NamedTuple

import numpy as np

from precarbon.errors import InputError
from precarbon.model.shape import Floats
from precarbon.settings.frame import Seismic
from precarbon.structure.codes import OutOfScopeError

MAX_HEIGHT_M = 40.0
# By ground acceleration: αmax (5.1.4), and the grades up to and over 24 m (6.1.2).
_INTENSITIES = {
    0.05: (0.04, 4, 3),
    0.10: (0.08, 3, 2),
    0.15: (0.12, 3, 2),
    0.20: (0.16, 2, 1),
    0.30: (0.24, 2, 1),
}
_MAX_HEIGHT_AT_030_M = 30.0
_CORNER_PERIODS_S = {
    "I0": (0.20, 0.25, 0.30), "I1": (0.25, 0.30, 0.35), "II": (0.35, 0.40, 0.45),
    "III": (0.45, 0.55, 0.65), "IV": (0.65, 0.75, 0.90),
}  # fmt: skip


class Site(NamedTuple):
    peak: float  # αmax
    corner_period_s: float  # Tg
    seismic_grade: int


def site_of(seismic: Seismic, height_m: float) -> Site:
    acceleration = round(seismic.acceleration_g, 3)
    if acceleration not in _INTENSITIES:
        raise InputError(
            f"seismic.acceleration_g is {acceleration:g}. Precast frames are covered at "
            f"{', '.join(map(str, _INTENSITIES))} g (JGJ 1 6.1.1): give one of those."
        )
    rule, limit_m = "base-shear method (GB 50011 5.1.2)", MAX_HEIGHT_M
    if acceleration == 0.30:
        rule, limit_m = "height of a precast frame at 0.30 g (JGJ 1 6.1.1)", _MAX_HEIGHT_AT_030_M
    if height_m > limit_m + 1e-6:
        raise OutOfScopeError(
            f"The frame is {height_m:g} m high, and the limit for the {rule} is {limit_m:g} m. "
            "Lower it, or have it analysed by modes in another program."
        )
    peak, *grades = _INTENSITIES[acceleration]
    grade = int(grades[height_m > 24 + 1e-6])
    if acceleration in (0.15, 0.30) and seismic.site_class in ("III", "IV"):  # 3.3.3
        grade = max(grade - 1, 1)
    return Site(peak, _CORNER_PERIODS_S[seismic.site_class][seismic.group - 1], grade)


def spectrum(period_s: float, site: Site) -> float:
    """Return α at 5 % damping (5.1.5)."""
    corner_s = site.corner_period_s
    if period_s <= corner_s:
        return site.peak * min(0.45 + 5.5 * period_s, 1.0)
    if period_s <= 5 * corner_s:
        return float(site.peak * (corner_s / period_s) ** 0.9)
    return float(site.peak * (0.2**0.9 - 0.02 * (min(period_s, 6.0) - 5 * corner_s)))


def period_s(roof_sway_m: float, infill_factor: float) -> float:
    """Return T1, from the sway under the floors' weights applied sideways (JGJ 3 C.0.2)."""
    return float(1.7 * infill_factor * roof_sway_m**0.5)


def storey_forces(weights_kn: Floats, elevations_m: Floats, period: float, site: Site) -> Floats:
    """Return the forces of 5.2.1, raised to give each storey the least shear of 5.2.5.

    The lowest storey comes first.
    """
    base_kn = spectrum(period, site) * weights_kn.sum() * (0.85 if len(weights_kn) > 1 else 1)
    corner_s, at_roof = site.corner_period_s, 0.0
    if period > 1.4 * corner_s:
        at_roof = 0.08 * period + (
            0.07 if corner_s <= 0.35 else 0.01 if corner_s <= 0.55 else -0.02
        )
    forces_kn = base_kn * (1 - at_roof) * weights_kn * elevations_m / (weights_kn @ elevations_m)
    forces_kn[-1] += at_roof * base_kn
    least = 0.2 * site.peak * np.cumsum(weights_kn[::-1]) / np.cumsum(forces_kn[::-1])
    return np.asarray(forces_kn * max(least.max(), 1.0))
