"""Wind on the main structure, by EN 1991-1-4 on flat ground. kN and m."""

from math import log

import numpy as np

from precarbon.model.shape import Floats
from precarbon.structure.model.frame import Frame

# z0 and zmin (Table 4.1).
_TERRAINS = {"0": (0.003, 1), "I": (0.01, 1), "II": (0.05, 2), "III": (0.3, 5), "IV": (1.0, 10)}
# h/d, and the windward and leeward cpe together (Table 7.1).
_TALLNESS, _NET_PRESSURES = (0.25, 1.0, 5.0), (1.0, 1.3, 1.5)


def peak_pressure(basic_pressure: float, height_m: float, terrain: str) -> float:
    """Return qp from qb (4.8)."""
    roughness_m, lowest_m = _TERRAINS[terrain]
    profile = log(max(height_m, lowest_m) / roughness_m)
    mean = 0.19 * (roughness_m / 0.05) ** 0.07 * profile
    return float((1 + 7 / profile) * mean**2 * basic_pressure)


def storey_forces(frame: Frame, basic_kn_m2: float, terrain: str) -> Floats:
    """Return [x or y, storey]. The pressure at the top acts all the way down, and cscd is 1."""
    storeys = frame.storeys
    height_m = float(storeys["exposed_height"].max())
    pressure_kn_m2 = peak_pressure(basic_kn_m2, height_m, terrain)
    blocks = storeys["block"][frame.nodes["level"] - 1]
    forces_kn = np.zeros((2, len(storeys)))
    for block in set(storeys["block"].tolist()):
        places = frame.nodes["at"][(blocks == block) & (frame.nodes["level"] > 0)]
        depths_m = np.ptp(places, axis=0).clip(0.1) if len(places) else np.full(2, 0.1)
        net, own = (
            np.interp(height_m / depths_m, _TALLNESS, _NET_PRESSURES),
            storeys["block"] == block,
        )
        forces_kn[:, own] = pressure_kn_m2 * (net * storeys["exposed_m2"][own]).T
    return forces_kn
