"""The Eurocode clauses against published examples, and against structuralcodes."""

from math import pi, sqrt

import numpy as np
import pytest
from structuralcodes.codes import ec2_2004 as peer
from structuralcodes.geometry import RectangularGeometry, add_reinforcement
from structuralcodes.materials.concrete import ConcreteEC2_2004
from structuralcodes.materials.reinforcement import ReinforcementEC2_2004
from structuralcodes.sections import BeamSection

from precarbon.structure.codes.eurocode import compression, materials, sections, seismic, sway, wind


def near(value, share=0.01):
    return pytest.approx(value, rel=share)


def test_bending_and_shear_of_the_jrc_and_concrete_centre_examples():
    assert sections.tension_steel(62.78e6, 1000.0, 170.0, 20 / 1.5) == near(933)
    assert sections.bending_resistance(933.0, 1000.0, 170.0, 20 / 1.5) == near(62.78e6)
    assert sections.concrete_shear(1848.0, 1000.0, 360.0, 35.0, 0.12) == near(198e3)
    assert sections.links_for_shear(164.5e3, 392.0, 2.5) == near(0.429)
    assert sections.least_links(300.0, 30.0) == near(0.263)


def test_deflection_and_cracks_of_the_jrc_mosley_and_ecp_examples():
    assert sections.span_to_depth(0.0044, 25.0, 1.3) == near(26.4)
    reach = 0.104 * 9500**2
    assert sections.deflection(
        reach * 200e6, reach, 200e6, 2450.0, 300.0, 700.0, 600.0, 2.6, 31e3, 2.8, 0.00047
    ) == near(37.8)
    strain = sections.crack_strain(234.0, 0.0562, 2.9, 15.0, 0.6)
    assert strain * sections.crack_spacing(40.0, 24.0, 0.0562) == near(0.184)


def test_columns_of_the_jrc_frameai_and_concrete_centre_examples():
    # A of 0.7 and B of 1.1 stand for φef = 2.143 and ω = 0.105.
    assert compression.slenderness_limit(4384e3 / (500**2 * 20), 0.105, 2.143) == near(11.5)
    load, steel = 1500e3 / 1.8e6, 1257 * 500 / 1.15 / 1.8e6
    bowing = compression.second_order_eccentricity(4000.0, 300.0, 270.0, load, steel, 2.143, 30.0)
    assert bowing == near(21.31 * pi**2 / 10)  # the example takes π² for c, and 5.8.8.2 takes 10
    assert compression.design_moment(
        20e6, 20e6, 1500e3, 4000.0, 300.0, 270.0, load, steel, 2.143, 30.0
    ) == near(20e6 + 1500e3 * (21.03 + 10))
    curve = compression.interaction_curve(1000.0, 200.0, 43.0, 1, 2, 200.0, 17.0)
    assert compression.moment_resistance(curve, 1149.4e3) == near(84.4e6)


@pytest.mark.parametrize(("load", "power"), [(0.0, 1), (0.1, 1), (0.4, 1.25), (0.7, 1.5), (1, 2)])
def test_biaxial_bending_takes_the_exponents_of_5_39(load, power):
    share = 0.5 ** (1 / power)
    assert compression.biaxial_use(share, share, float(load)) == near(1, 1e-9)


def test_wind_lean_and_earthquake():
    assert wind.peak_pressure(0.625 * 27**2, 10, "II") == near(1071.8, 1e-3)  # JRC, bridges
    assert sway.lean(16, 4) == near(2 / 3 * sqrt(0.625) / 200, 1e-9)
    site = seismic.Site(0.08, 1.15, 0.2, 0.6, 2.0)
    plateau = 0.08 * 1.15 * 2.5 / 1.5
    assert [seismic.spectrum(t, site) for t in (0.5, 1.2, 4.0)] == near(
        [plateau, plateau / 2, 0.016]
    )
    forces = seismic.storey_forces(np.full(3, 1000.0), np.array([3.0, 6, 9]), 0.5, site)
    assert forces == near(0.85 * plateau * 3000 * np.array([1, 2, 3]) / 6, 1e-9)


@pytest.mark.parametrize("seed", range(20))
def test_materials_shear_and_cracks_agree_with_structuralcodes(seed):
    random = np.random.default_rng(seed)
    fck = float(random.choice([20, 25, 30, 35, 40, 45, 50]))
    b, h, ratio = random.uniform((200, 250, 0.003), (600, 900, 0.025))
    d, fcd, fcm, size = h - 55, fck / 1.5, fck + 8, b * h / (b + h)
    steel, fctm, modulus = ratio * b * d, peer.fctm(fck), peer.Ecm(fcm)
    assert materials.mean_modulus(fck) == near(modulus, 1e-6)
    assert materials.mean_tensile_strength(fck) == near(fctm, 1e-6)
    drying = peer.phi_RH(size, fcm, 50, peer.alpha_1(fcm), peer.alpha_2(fcm))
    creep = peer.phi_0(drying, peer.beta_fcm(fcm), peer.beta_t0(28))
    assert materials.creep_factor(fck, size) == near(creep, 1e-6)
    basic = peer.eps_cd_0(peer.alpha_ds1("N"), peer.alpha_ds2("N"), fcm, peer.beta_RH(50))
    shrinkage = peer.k_h(size) * basic + peer.eps_ca_inf(fck)
    assert materials.shrinkage_strain(fck, size) == near(shrinkage, 1e-6)

    assert sections.concrete_shear(steel, b, d, fck, 0.12) == near(
        peer.VRdc(fck, d, steel, b, 0, b * h, fcd), 1e-6
    )
    angle = random.uniform(22, 44)
    shear = peer.VRdmax(b, 0.9 * d, fck, angle, 0, b * h, fcd)
    slope = sections.strut_slope(2 * shear / (b * 0.9 * d * sections.strut_strength(fck, fcd)), 2.5)
    assert slope == near(1 / np.tan(np.radians(angle)), 1e-6)
    links = sections.links_for_shear(shear, d, slope)
    assert peer.VRds(links * 100, 100, 0.9 * d, angle, 500) == near(shear, 1e-6)

    stress, lasting_ratio = random.uniform(100, 350), 2e5 * (1 + creep) / modulus
    x = max(np.roots([b / 2, lasting_ratio * steel, -lasting_ratio * steel * d]))
    effective = steel / (b * peer.hc_eff(h, d, x))
    strain = peer.eps_sm_eps_cm(stress, 2e5 / modulus, effective, 0.4, fctm, 2e5)
    width = peer.wk(peer.sr_max_close(45, 20, effective, 0.8, 0.5), strain)
    assert sections.crack_width(
        stress * steel * (d - x / 3), steel, 20.0, 80.0, 45.0, b, h, d, fctm, modulus, creep
    ) == near(width, 1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_a_column_under_two_moments_agrees_with_structuralcodes(seed):
    """It finds the true surface, which (5.39) must stay inside."""
    random = np.random.default_rng(seed)
    b, h, load = random.uniform((300, 300, 0.0), (600, 700, 0.7))
    across, layers = (int(count) for count in random.integers(2, 5, 2))
    bars = ReinforcementEC2_2004(500, 2e5, 500, 0.5, constitutive_law="elasticperfectlyplastic")
    shape = RectangularGeometry(b, h, ConcreteEC2_2004(30))
    for i, y in enumerate(np.linspace(50 - b / 2, b / 2 - 50, across)):
        for j, z in enumerate(np.linspace(50 - h / 2, h / 2 - 50, layers)):
            if i in (0, across - 1) or j in (0, layers - 1):
                shape = add_reinforcement(shape, (y, z), 20, bars)
    calculator, axial = BeamSection(shape).section_calculator, load * b * h * 20
    deep, wide = (
        compression.moment_resistance(compression.interaction_curve(*each, 100 * pi, 20.0), axial)
        for each in ((b, h, 50.0, across, layers), (h, b, 50.0, layers, across))
    )
    assert deep == near(abs(calculator.calculate_bending_strength(0, -axial).m_y))
    skew = calculator.calculate_bending_strength(pi / 4, -axial)
    squash = b * h * 20 + (2 * (across + layers) - 4) * 100 * pi * 500 / 1.15
    used = compression.biaxial_use(abs(skew.m_y) / deep, abs(skew.m_z) / wide, axial / squash)
    assert 0.99 < used < 2
