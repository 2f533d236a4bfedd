"""The figures that member design needs for one frame, as one row that compiled code can read."""

import numpy as np

from precarbon.settings.frame import Basis
from precarbon.structure.codes.gb.materials import MOST_SHEAR_YIELD_MPA, STRENGTHS, YIELD_MPA
from precarbon.structure.model.frame import MemberArray, Row
from precarbon.structure.model.materials import concrete_kn_m3

# For seismic grades 1 to 4. Bare clauses are of GB 50010, and those marked S of GB 50011.
BY_SEISMIC_GRADE = {
    "seismic_grade": (1, 2, 3, 4),
    "leg_spacing": (200, 250, 250, 300),  # 11.3.8, 11.4.15
    "least_hoop": (10, 8, 8, 6),  # 11.3.6, 11.4.12
    "hoop_spacing_in_bars": (6, 8, 8, 8),
    "dense_spacing": (100, 100, 150, 150),
    "anchorage_factor": (1.15, 1.15, 1.05, 1.0),  # 11.1.7
    "through_bar_ratio": (25, 20, 20, 0),  # hc ÷ d, 11.6.7
    "least_span_steel": (0.003, 0.0025, 0.002, 0.002),  # 11.3.6
    "least_span_strength": (0.65, 0.55, 0.45, 0.45),
    "least_support_steel": (0.004, 0.003, 0.0025, 0.0025),
    "least_support_strength": (0.80, 0.65, 0.55, 0.55),
    "hinge_depth": (0.25, 0.35, 0.35, 0.35),  # S 6.3.3, and 5.4.3 for eased moments
    "bottom_share": (0.5, 0.3, 0.3, 0.0),  # S 6.3.3
    "through_share": (0.25, 0.25, 0.0, 0.0),  # S 6.3.4
    "hinge_zone_depths": (2.0, 1.5, 1.5, 1.5),  # 11.3.6
    "least_stirrups": (0.30, 0.28, 0.26, 0.26),  # 11.3.9
    "beam_shear_factor": (1.3, 1.2, 1.1, 0.0),  # S 6.2.4
    "strong_column_factor": (1.7, 1.5, 1.3, 1.2),  # S 6.2.2, S 6.2.3
    "column_shear_factor": (1.5, 1.3, 1.2, 1.1),  # S 6.2.5
    "most_axial_ratio": (0.65, 0.75, 0.85, 0.90),  # S 6.3.6
    "least_column_steel": (0.010, 0.008, 0.007, 0.006),  # 11.4.12
    "least_hoop_volume": (0.008, 0.006, 0.004, 0.004),  # 11.4.17
    "loose_spacing_in_bars": (10, 10, 15, 15),  # 11.4.18
    "joint_factor": (1.5, 1.35, 1.2, 0.0),  # S D.1.1
    "joint_confinement": (0.12, 0.10, 0.08, 0.0),  # S 6.3.10
    "least_joint_volume": (0.006, 0.005, 0.004, 0.0),
}
CONCRETE_FIELDS = [(name, "f8") for name in ("fc", "ft", "ftk", "modulus", "cover")]


def rules_of(basis: Basis, seismic_grade: int, storeys: int, target: float) -> Row:
    materials, code = basis.materials, basis.code
    figures = {name: row[seismic_grade - 1] for name, row in BY_SEISMIC_GRADE.items()} | {
        "target": target,
        "fy": YIELD_MPA[materials.rebar],
        "fyv": min(YIELD_MPA[materials.stirrups], MOST_SHEAR_YIELD_MPA),
        "cover": 1000 * materials.cover,
        "slab_cover": 1000 * materials.slab_cover,
        "unit_weight": 1e-6 * concrete_kn_m3(materials),
        "crack_limit": code.crack_width_mm,
        "least_slab_steel": code.min_slab_steel,
        "ground_length_factor": code.column_length_factors[0],
        "upper_length_factor": code.column_length_factors[1],
        "least_column_side": 400 if seismic_grade < 4 and storeys > 2 else 300,  # S 6.3.5
    }
    row: Row = np.array([tuple(figures.values())], [(name, "f8") for name in figures])[0]
    return row


def with_concrete(members: MemberArray, fields: np.dtype[np.void], cover: float) -> MemberArray:
    """A row of `fields` for each member, with its concrete and its flags filled in."""
    rows, concretes = np.zeros(len(members), fields), STRENGTHS[members["concrete_index"]]
    for name in ("fc", "ft", "ftk", "modulus"):
        rows[name] = concretes[name]
    rows["cover"] = cover + concretes["added_cover"]
    for name in fields.names or ():
        if name.startswith("is_") and name in (members.dtype.names or ()):
            rows[name] = members[name]
    return rows
