"""The lateral force method of EN 1998-1, for low ductility (DCL) alone. kN, m and s."""

from typing import NamedTuple

import numpy as np

from precarbon.errors import InputError
from precarbon.model.shape import Floats
from precarbon.settings.frame import Basis
from precarbon.structure.codes import OutOfScopeError

BEHAVIOUR_FACTOR = 1.5  # q (5.3.3)
CRACKED_SOFTENING = 2.0  # 4.3.1
# S, TB, TC and TD, by the type of spectrum and of ground (Tables 3.2 and 3.3).
_SPECTRA = {
    1: {
        "A": (1.0, 0.15, 0.4, 2.0), "B": (1.2, 0.15, 0.5, 2.0), "C": (1.15, 0.2, 0.6, 2.0),
        "D": (1.35, 0.2, 0.8, 2.0), "E": (1.4, 0.15, 0.5, 2.0),
    },
    2: {
        "A": (1.0, 0.05, 0.25, 1.2), "B": (1.35, 0.05, 0.25, 1.2), "C": (1.5, 0.1, 0.25, 1.2),
        "D": (1.8, 0.1, 0.3, 1.2), "E": (1.6, 0.05, 0.25, 1.2),
    },
}  # fmt: skip


class Site(NamedTuple):
    acceleration_g: float  # ag, with the importance factor in it
    soil: float  # S
    plateau_from_s: float
    plateau_to_s: float
    tail_from_s: float


def site_of(basis: Basis) -> Site:
    choices, acceleration = basis.eurocode, basis.seismic.acceleration_g
    site = Site(acceleration, *_SPECTRA[choices.spectrum_type][choices.ground_type])
    if acceleration > 0.08 + 1e-9 and acceleration * site.soil > 0.1 + 1e-9:
        raise InputError(
            f"seismic.acceleration_g is {acceleration:g}, on ground type {choices.ground_type}. "
            "Only low ductility (DCL) is covered, which EN 1998-1 keeps to ag ≤ 0.08 g or "
            "ag·S ≤ 0.1 g. Design this frame for DCM or DCH in another program, give 0 if the "
            "site has no earthquake, or use --code gb for a site in China."
        )
    return site


def spectrum(period_s: float, site: Site) -> float:
    """Return Sd, in g. A period short of the plateau earns no relief (3.2.2.5)."""
    plateau = site.acceleration_g * site.soil * 2.5 / BEHAVIOUR_FACTOR
    falling = min(site.plateau_to_s / period_s, 1.0) * min(site.tail_from_s / period_s, 1.0)
    return max(plateau * falling, 0.2 * site.acceleration_g)


def period_s(height_m: float, roof_sway_m: float) -> float:
    """Return T1: the shorter of (4.6) and (4.9), from the uncracked sway under the weights."""
    by_sway = 2 * (CRACKED_SOFTENING * roof_sway_m) ** 0.5
    return float(max(min(0.075 * height_m**0.75, by_sway), 0.01))


def storey_forces(weights_kn: Floats, heights_m: Floats, period: float, site: Site) -> Floats:
    """Return the forces of (4.5) and (4.11)."""
    longest_s = min(4 * site.plateau_to_s, 2.0)
    if site.acceleration_g and period > longest_s:
        raise OutOfScopeError(
            f"The frame's period is {period:.2f} s, and the lateral force method holds up to "
            f"{longest_s:g} s (EN 1998-1 4.3.3.2.1). Have it analysed by modes in another program."
        )
    # Floors less than 2 m apart are one storey.
    storeys = int((np.diff(np.sort(heights_m), prepend=0.0) >= 2.0).sum())
    share = 0.85 if storeys > 2 and period <= 2 * site.plateau_to_s else 1.0
    base_kn = share * spectrum(period, site) * weights_kn.sum()
    return np.asarray(base_kn * weights_kn * heights_m / (weights_kn @ heights_m))
