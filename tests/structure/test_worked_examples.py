"""Ten published answers, from Cheng's and Liu's textbooks and from question banks."""

import numpy as np
import pytest

from precarbon.settings.frame import Seismic
from precarbon.structure.codes.gb import bending, compression, seismic, serviceability, shear
from precarbon.structure.detailing.bars import bar_mm2


def near(value):
    return pytest.approx(value, rel=0.01)


def test_bending():
    assert bending.tension_steel(150e6, 200, 460, 14.3, 300) == near(1271)
    assert bending.bending_capacity(1271, 0, 200, 460, 0, 14.3, 300) == near(150e6)


def test_doubly_reinforced_under_earthquake():
    assert bending.bending_capacity(
        1520, 628, 300, 465, 35, 11.9, 300
    ) / bending.BENDING_RE == near(260e6)


def test_shear_under_point_loads():
    assert shear.max_shear_force(250, 665, 665, 14.3) == near(594.3e3)
    share = shear.point_load_share(1500, 665)
    assert shear.stirrups_per_mm(187.5e3, share, 250, 665, 1.43, 270) == near(0.334)


def test_slender_column():
    moment = compression.slender_moment(218e6, 0.92, 396e3, 2400, 300, 400, 360, 14.3)
    assert moment / 396e3 + compression.added_eccentricity(400) == near(571)
    # Its Cm·ηns is under 1. With equal end moments, the published ηns shows.
    assert compression.slender_moment(
        218e6, 1.0, 396e3, 2400, 300, 400, 360, 14.3
    ) / 218e6 == pytest.approx(1.017, abs=1e-3)
    # Its published bars resist N·e about the tension steel. The axial load acts as more of them.
    capacity = bending.bending_capacity(1782 + 396e3 / 360, 660, 300, 360, 40, 14.3, 360)
    assert capacity == near(396e3 * (571 + 160))


def test_symmetric_column():
    assert compression.eccentric_capacity(206, 694, 300, 500, 35, 11.9, 300) == near(960e3)


def test_seismic_column_shear():
    hoops = 300 * 4 * bar_mm2(10) / 200
    assert shear.column_shear_capacity(3500e3, 3, 600, 600, 550, 19.1, 1.71, hoops, True) == near(
        615e3
    )


def test_crack_width():
    assert serviceability.crack_width(
        64.29e6, 4 * bar_mm2(16), 16, 33, 200, 500, 459, 2.01
    ) == near(0.188)


def test_stiffness():
    assert serviceability.strain_factor(100e6, 942, 250, 500, 465, 2.01) == near(0.770)
    assert serviceability.short_term_stiffness(0.825, 942, 250, 465, 30e3) == near(27657e9)


def test_deflection():
    """The published θ, and the published Bs of the beam above with θ = 2, as it has no top bars."""
    assert serviceability.creep_factor(steel=942, pressed=509) == near(1.784)
    moment = 120.1e6  # at which ψ is the published 0.825
    flexure = 5 / 48 * moment * 6000**2
    found = serviceability.deflection(flexure, moment, 942, 250, 500, 465, 2.01, 30e3)
    assert found == near(flexure * 2 / 27657e9)


def test_base_shear():
    site = seismic.Site(0.24, 0.45, 1)
    assert seismic.site_of(Seismic(acceleration_g=0.3, site_class="III"), 30) == site
    assert seismic.spectrum(0.885, site) == near(0.1306)
    forces_kn = seismic.storey_forces(np.full(10, 9840.0), 3.88 * np.arange(1, 11), 0.885, site)
    assert forces_kn.sum() == near(10923)
