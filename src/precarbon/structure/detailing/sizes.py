"""The sizes of bar that a design may choose from."""

from typing import NamedTuple

import numpy as np

from precarbon.model.shape import Floats
from precarbon.settings.frame import Baseline, Basis


class BarSizes(NamedTuple):
    """In mm, the smallest first."""

    beams: Floats
    columns: Floats
    hoops: Floats
    slabs: Floats
    slab_spacings: Floats


def bar_sizes(basis: Basis, own: Baseline | None) -> BarSizes:
    materials = basis.materials
    lists = (
        (own and own.beam_bar_diameters_mm) or materials.bar_diameters_mm,
        (own and own.column_bar_diameters_mm) or materials.bar_diameters_mm,
        materials.stirrup_diameters_mm,
        materials.slab_bar_diameters_mm,
        [spacing_m * 1000 for spacing_m in materials.slab_bar_spacings],
    )
    return BarSizes(*(np.unique(np.array(each, float)) for each in lists))
