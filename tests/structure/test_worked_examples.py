"""Ten published answers, from Cheng's and Liu's textbooks and from question banks."""

import numpy as np
import pytest

from precarbon.settings.frame import Seismic
from precarbon.structure.codes.gb import clauses as gb
from precarbon.structure.codes.gb import seismic


def near(value):
    return pytest.approx(value, rel=0.01)


def test_bending():
    assert gb.tension_steel(150e6, 200, 460, 14.3, 300) == near(1271)
    assert gb.bending_capacity(1271, 0, 200, 460, 0, 14.3, 300) == near(150e6)


def test_doubly_reinforced_under_earthquake():
    assert gb.bending_capacity(1520, 628, 300, 465, 35, 11.9, 300) / gb.BENDING_RE == near(260e6)


def test_shear_under_point_loads():
    assert gb.section_shear_limit(250, 665, 665, 14.3) == near(594.3e3)
    share = gb.point_load_share(1500, 665)
    assert gb.stirrups_per_mm(187.5e3, share, 250, 665, 1.43, 270) == near(0.334)


def test_slender_column():
    moment = gb.slender_moment(218e6, 0.92, 396e3, 2400, 300, 400, 360, 14.3)
    assert moment / 396e3 + gb.added_eccentricity(400) == near(571)
    # Its Cm·ηns is under 1. With equal end moments, the published ηns shows.
    assert gb.slender_moment(218e6, 1.0, 396e3, 2400, 300, 400, 360, 14.3) / 218e6 == pytest.approx(
        1.017, abs=1e-3
    )
    # Its bars, at the balanced depth, resist N·e about the tension steel.
    balanced = 659 + gb.balanced_depth(360) * 14.3 * 300 * 360 / 360
    assert balanced - 396e3 / 360 == near(1782)
    assert gb.bending_capacity(balanced, 660, 300, 360, 40, 14.3, 360) == near(396e3 * (571 + 160))


def test_symmetric_column():
    assert gb.eccentric_capacity(206, 694, 300, 500, 35, 11.9, 300) == near(960e3)


def test_seismic_column_shear():
    hoops = 300 * 4 * gb.bar_mm2(10) / 200
    assert gb.column_shear_capacity(3500e3, 3, 600, 600, 550, 19.1, 1.71, hoops, True) == near(
        615e3
    )


def test_crack_width():
    assert gb.crack_width(64.29e6, 4 * gb.bar_mm2(16), 16, 33, 200, 500, 459, 2.01) == near(0.188)


def test_stiffness():
    assert gb.strain_factor(100e6, 942, 250, 500, 465, 2.01) == near(0.770)
    assert gb.short_term_stiffness(0.825, 942, 250, 465, 30e3) == near(27657e9)


def test_deflection():
    creep = gb.creep_factor(942, 509)
    assert creep == near(1.784)
    assert 5 / 48 * (50e6 * (creep - 1) + 90e6) * 6000**2 / 29732e9 == near(16.3)


def test_base_shear():
    site = seismic.Site(0.24, 0.45, 1)
    assert seismic.site_of(Seismic(acceleration_g=0.3, site_class="III"), 30) == site
    assert seismic.spectrum(0.885, site) == near(0.1306)
    forces_kn = seismic.storey_forces(np.full(10, 9840.0), 3.88 * np.arange(1, 11), 0.885, site)
    assert forces_kn.sum() == near(10923)
