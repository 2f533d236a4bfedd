"""Clauses that have no published example at hand, each worked out by hand."""

import numpy as np
import pytest

from precarbon.structure.codes.gb import joints, lifting, regularity, shear, wind
from precarbon.structure.codes.gb.beam_actions import loaded_beams
from precarbon.structure.codes.gb.beam_faces import anchorage
from precarbon.structure.codes.gb.column_actions import loaded_columns
from precarbon.structure.codes.gb.combinations import combinations
from precarbon.structure.codes.gb.rules import rules_of
from precarbon.structure.model.load_cases import Action, Situation
from structure.frames import space_of, standard


@pytest.mark.parametrize(("hw", "share"), [(500, 0.25), (1250, 0.225), (1750, 0.20)])
def test_max_shear_force(hw, share):  # GB 50010 6.3.1
    found = shear.max_shear_force(b=250, h0=1800, hw=hw, fc=14.3)
    assert found == pytest.approx(share * 14.3 * 250 * 1800)


def test_torsion():  # GB 50010 6.4, for 400 × 700 in C35
    assert shear.torsion_modulus(b=400, h=700) == pytest.approx(45.33e6, rel=1e-3)
    assert shear.shear_of_torque(torque=126e6, b=400, h=700, h0=660) / (400 * 660) == pytest.approx(
        3.474, rel=1e-3
    )
    assert shear.negligible_torque(b=400, h=700, ft=1.57) == pytest.approx(12.46e6, rel=1e-3)
    assert shear.torque_per_stirrup(b=400, h=700, inset=30, fyv=360) == pytest.approx(
        102.98e6, rel=1e-3
    )


@pytest.mark.parametrize(("torque", "share"), [(126e6, 1.0), (20e6, 0.807), (2e6, 0.5)])
def test_torsion_share(torque, share):  # GB 50010 6.4.8
    found = shear.torsion_share(shear=200e3, torque=torque, b=400, h=700, h0=660)
    assert found == pytest.approx(share, abs=1e-3)


@pytest.mark.parametrize(
    ("beam_width", "offset", "width"), [(300, 0, 600), (200, 0, 450), (300, 150, 425)]
)
def test_joint_width(beam_width, offset, width):  # GB 50011 D.1.2
    found = joints.joint_width(
        column_width=600, column_depth=500, beam_width=beam_width, offset=offset
    )
    assert found == width


@pytest.mark.parametrize(("is_topmost", "kn"), [(True, 1000), (False, 1000 * (1 - 450 / 3350))])
def test_joint_shear(is_topmost, kn):  # GB 50011 D.1.1
    found = joints.joint_shear(
        moments=450e6, beam_depth=550, storey_height=3900, is_topmost=is_topmost
    )
    assert found == pytest.approx(1e3 * kn)


def test_a_joint_goes_by_the_mean_depth_of_its_beams():
    space = space_of()
    design = space.design(space.standard(0.6, (0.3, 0.7), (0.25, 0.55)))
    design.main[:, :, 0] = (0.25, 0.4)
    middle = space.evaluate(design).frame.columns[1]
    assert middle["mean_beam_depths"] == pytest.approx((0.55, 0.7)) and middle[
        "joint_depth"
    ] == pytest.approx(0.7)


@pytest.mark.parametrize(
    ("grade", "factor", "shear_factor"), [(2, 1.5, 1.3), (3, 1.3, 1.2), (4, 1.2, 1.1)]
)
def test_columns_are_stronger_than_their_beams(grade, factor, shear_factor):  # GB 50011 6.2
    space = space_of(loads={"finishes_kn_m2": 12})
    found = standard(space, 0.45)
    envelope, rules = (
        found.detailing.analysis.envelopes.columns,
        rules_of(space.evaluate.spec, grade, 2, 1.0),
    )
    rows, demands = loaded_columns(found.frame, envelope, found.detailing.bars["beam"], rules)
    number = int(envelope.combinations["factors"][:, Action.QUAKE_X].argmax())
    assert envelope.axial.most[number, 1] > 0.15 * 16.7 * 450**2 / 1e3 and not rows[1]["is_corner"]
    bottom, top = 1e6 * envelope.moments[number, 1, 0]
    assert demands[1, number]["moments"][0] == pytest.approx(factor * max(abs(bottom), abs(top)))
    assert demands[1, number]["shears"][0] == pytest.approx(
        shear_factor * factor * abs(bottom + top) / 3200
    )
    static = int(envelope.combinations["factors"][:, Action.WIND_X].argmax())
    assert demands[1, static]["shears"][0] == pytest.approx(
        1e6 * abs(envelope.moments[static, 1, 0].sum()) / 3200
    )


@pytest.mark.parametrize(("grade", "share"), [(1, 25 * 25 / 600), (2, 20 * 25 / 600)])
def test_bars_through_a_joint(grade, share):  # GB 50010 11.6.7
    space = space_of()
    found, rules = standard(space), rules_of(space.evaluate.spec, grade, 2, 1.0)
    beam = loaded_beams(found.frame.beams, found.detailing.analysis.envelopes, rules)[0]
    assert anchorage(beam, 25.0, rules)[1] == pytest.approx(share)


@pytest.mark.parametrize(("ratio", "factor"), [(0.08, 1.0), (0.2, 1.25)])
def test_second_order_factor(ratio, factor):  # GB 50011 3.6.3
    assert regularity.second_order_factor(stability_ratio=ratio) == pytest.approx(factor)


@pytest.mark.parametrize(
    ("terrain", "height_m", "factor"),
    [("A", 20, 1.52), ("B", 5, 1.0), ("B", 30, 1.39), ("C", 30, 0.88), ("D", 20, 0.51)],
)
def test_wind_by_height(terrain, height_m, factor):  # GB 50009 Table 8.2.1
    assert wind.height_factor(np.array([height_m]), terrain) == pytest.approx([factor], abs=0.006)


def test_each_action_leads_in_turn_and_gravity_may_help():  # GB 55001 3.1.13, GB 55002 4.3.2
    table = combinations(lasting_share=0.5)
    static, seismic = (
        table["factors"][table["situation"] == s] for s in (Situation.PERSISTENT, Situation.SEISMIC)
    )
    rows = set(map(tuple, np.abs(static[:, [0, 1, 2, 3]]).round(3).tolist()))
    assert {
        (1.3, 1.5, 1.05, 0.9),
        (1.3, 1.05, 1.5, 0.9),
        (1.3, 1.05, 1.05, 1.5),
        (1.0, 1.05, 1.05, 1.5),
    } <= rows
    assert set(map(tuple, seismic[:, :3].round(3).tolist())) == {(1.3, 0.65, 0.65), (1.0, 0.5, 0.5)}


def test_lifting():
    assert lifting.stripping_pressure(depth=60, unit_weight=25e-6) == pytest.approx(3.3e-3)
    assert lifting.stripping_pressure(depth=500, unit_weight=25e-6) == pytest.approx(18.75e-3)
    # 0.0214 × 18.75 × 8² = 25.7 kN·m/m on 0.5² ÷ 6 m³/m is 0.616 MPa, against 1.65.
    assert lifting.beam_lifting_use(
        length=8000, depth=500, unit_weight=25e-6, ftk=2.2
    ) == pytest.approx(0.3735, rel=1e-3)
    # The PCI Design Handbook's four points: 0.0107·w·a·b², here on half of a row's 600 mm.
    stress = 0.0107 * 3.3e-3 * 1200 * 3000**2 / (300 * 60**2 / 6)
    found = lifting.plank_lifting_use(
        side=3000, points=2, other_side=1200, other_points=2, depth=60, unit_weight=25e-6, ftk=2.2
    )
    assert found == pytest.approx(stress / 1.65)
