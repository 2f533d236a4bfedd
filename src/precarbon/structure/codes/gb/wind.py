"""Wind on the main structure, by GB 50009-2012 and GB 55001-2021. kN and m."""

import numpy as np

from precarbon.model.shape import Floats
from precarbon.structure.model.frame import StoreyArray

LEAST_PRESSURE_KN_M2 = 0.30  # GB 55001 4.6.2
# μz = factor × (z/10)^power, and no less than the third figure (GB 50009 8.2.1, recalled).
_PROFILES = {
    "A": (1.284, 0.24, 1.09),
    "B": (1.000, 0.30, 1.00),
    "C": (0.544, 0.44, 0.65),
    "D": (0.262, 0.60, 0.51),
}


def height_factor(height_m: Floats, terrain: str) -> Floats:
    """Return μz at these heights over the ground (GB 50009 8.2.1)."""
    factor, power, least = _PROFILES[terrain]
    return np.asarray(np.maximum(factor * (height_m.clip(0) / 10) ** power, least))


def storey_forces(storeys: StoreyArray, pressure_kn_m2: float, terrain: str) -> Floats:
    """Return βz·μs·μz·w0 on each storey's faces, as [x or y, storey] (GB 50009 8.1.1).

    `pressure_kn_m2` is βz·μs·w0.
    """
    pressures = pressure_kn_m2 * height_factor(storeys["exposed_height"], terrain)
    return np.asarray(pressures * storeys["exposed_m2"].T)
