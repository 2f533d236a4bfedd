"""Concretes and steels of GB 50010-2010, in MPa."""

import numpy as np

from precarbon.structure.model.materials import Concrete

STEEL_MODULUS_MPA = 200_000.0
YIELD_MPA = {"HPB300": 270.0, "HRB335": 300.0, "HRB400": 360.0, "HRB500": 435.0}  # 4.2.3
MOST_SHEAR_YIELD_MPA = 360.0  # 4.2.3
OVERSTRENGTH = 1.11  # fyk ÷ fy

# 4.1.3 to 4.1.5, and the cover that 8.2.1 adds up to C25. The row of C20 is recalled.
STRENGTHS = np.array([
    (20, 9.6, 1.10, 1.54, 25.5e3, 5), (25, 11.9, 1.27, 1.78, 28e3, 5),
    (30, 14.3, 1.43, 2.01, 30e3, 0), (35, 16.7, 1.57, 2.20, 31.5e3, 0),
    (40, 19.1, 1.71, 2.39, 32.5e3, 0), (45, 21.1, 1.80, 2.51, 33.5e3, 0),
    (50, 23.1, 1.89, 2.64, 34.5e3, 0),
], [(name, "f8") for name in ("cube", "fc", "ft", "ftk", "modulus", "added_cover")])  # fmt: skip
CONCRETES = tuple(
    Concrete(f"C{row['cube']:.0f}", int(row["cube"]), 1e3 * float(row["modulus"]))
    for row in STRENGTHS
)
LEAST_IN_SITU, LEAST_PRECAST = CONCRETES[1:3]  # 4.1.2 as amended in 2024, and JGJ 1 4.1.2
