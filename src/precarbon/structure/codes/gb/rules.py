"""The figures that member design needs, for one frame. Tuples of four go by seismic grade."""

from typing import NamedTuple

import numpy as np

from precarbon.settings.frame import Baseline, Basis
from precarbon.structure.codes.gb.clauses import CONCRETES, YIELD_MPA
from precarbon.structure.model.frame import Records

SEISMIC_COMBINATIONS = 4
# Dead, live, snow, and earthquake along x and y (Xiang 2024, Table 4-4). The last is static.
COMBINATIONS = np.array([
    [1.3, 0.65, 0.455, 1.4, 0], [1.3, 0.65, 0.455, -1.4, 0], [1.3, 0.65, 0.455, 0, 1.4],
    [1.3, 0.65, 0.455, 0, -1.4], [1.3, 1.5, 1.05, 0, 0],
])  # fmt: skip
COUPLER_KG_PER_MM = 0.035  # assumed, from 1.62 kg CO2e for a 20 mm sleeve in Huang and Wang 2023
OVERSTRENGTH = 1.11  # fyk ÷ fy


class Rules(NamedTuple):
    grade: int  # seismic, counted from 0
    fy: float
    fyv: float
    cover: float
    slab_cover: float
    crack_limit: float
    lasting_share: float
    support_share: float
    edge_factor: float
    min_slab_steel: float
    ground_length: float
    upper_length: float
    least_column: float  # cast on site (GB 50011 6.3.5)
    concretes: Records
    beam_diameters: Records
    column_diameters: Records
    hoop_diameters: Records
    slab_diameters: Records
    slab_spacings: Records


def rules_of(basis: Basis, grade: int, storeys: int, own: Baseline | None) -> Rules:
    materials, code = basis.materials, basis.code
    lists = (
        (own and own.beam_bar_diameters_mm) or materials.bar_diameters_mm,
        (own and own.column_bar_diameters_mm) or materials.bar_diameters_mm,
        materials.stirrup_diameters_mm,
        materials.slab_bar_diameters_mm,
        [spacing_m * 1000 for spacing_m in materials.slab_bar_spacings],
    )
    figures = (
        YIELD_MPA[materials.rebar], min(YIELD_MPA[materials.stirrups], 360), materials.cover * 1000,
        materials.slab_cover * 1000, code.crack_width_mm, basis.loads.lasting_share,
        code.support_moment_share, code.edge_frame_factor, code.min_slab_steel,
        *code.column_length_factors, 400 if grade < 4 and storeys > 2 else 300,
    )  # fmt: skip
    arrays = (np.unique(np.array(each, float)) for each in lists)
    return Rules._make((grade - 1, *map(float, figures), CONCRETES, *arrays))
