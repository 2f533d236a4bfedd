"""The checks of a beam with given bars. N, mm and MPa."""

from math import ceil

import numpy as np

from precarbon.compiling import compiled
from precarbon.model.shape import Floats
from precarbon.structure.codes.gb import beam_faces as faces
from precarbon.structure.codes.gb import beam_web as web
from precarbon.structure.codes.gb.lifting import beam_lifting_use
from precarbon.structure.codes.gb.shear import SHEAR_RE, max_shear_force, shear_of_torque
from precarbon.structure.detailing.bars import bar_mm2
from precarbon.structure.model.checks import BarArray, Check
from precarbon.structure.model.frame import BeamArray, Row

CHECKS = (
    Check("sagging", "GB 50010 6.2.10"),
    Check("hogging", "GB 50010 6.2.10, 6.2.14"),
    Check("compression depth", "GB 50010 6.2.7; GB 50011 6.3.3"),
    Check("steel ratio", "GB 50011 6.3.4", is_of_section=True),
    Check("bar fit", "GB 50010 9.2.1", is_least_size=True),
    Check("crack width", "GB 50010 7.1.2"),
    Check("deflection", "GB 50010 7.2.2, 3.4.3"),
    Check("shear section", "GB 50010 6.3.1, 11.3.3", is_of_section=True),
    Check("strong shear", "GB 50010 6.3.4, 11.3.4; GB 50011 6.2.4"),
    Check("interface shear", "GB 50010 H.0.4"),
    Check("stirrup size", "GB 50010 9.2.9, 11.3.6, 11.3.9", is_least_size=True),
    Check("anchorage", "GB 50010 11.6.7; GB 50011 6.3.4", "column", is_least_size=True),
    Check("proportions", "GB 50011 6.3.1", is_least_size=True),
    Check("seat on its support", "geometry", "support", is_least_size=True),
    Check("torsion section", "GB 50010 6.4.1", is_of_section=True),
    Check("torsion", "GB 50010 6.4.4, 6.4.8"),
    Check("least steel", "GB 50010 8.5.1, 9.2.5, 9.2.13, 11.3.6", is_least_size=True),
    Check("lifting", "JGJ 1 6.2.2; GB 50666 9.2.3", is_least_size=True),
)
COUNT = len(CHECKS)
(
    SAGGING, HOGGING, DEPTH, RATIO, FIT, CRACK, DEFLECTION, SECTION, SHEAR, INTERFACE, STIRRUPS,
    ANCHORAGE, PROPORTIONS, SEAT, TORSION_SECTION, TORSION, LEAST, LIFTING,
) = range(COUNT)  # fmt: skip


@compiled
def _check_face(
    beam: Row, moment: float, lasting: float, flexure: float, count: int, diameter: float,
    pressed: float, on_top: bool, rules: Row, used: Floats,
) -> None:  # fmt: skip
    strength, crack, sag = faces.face_use(
        beam, moment, lasting, flexure, count, diameter, pressed, on_top, rules
    )
    steel = count * bar_mm2(diameter)
    h0 = faces.effective_depth(beam, count, diameter, on_top)
    bending = HOGGING if on_top else SAGGING
    used[bending] = max(used[bending], strength)
    used[CRACK] = max(used[CRACK], crack)
    used[DEFLECTION] = max(used[DEFLECTION], sag)
    used[DEPTH] = max(
        used[DEPTH], (steel - pressed) / faces.most_net_steel(beam, h0, on_top, rules)
    )
    used[RATIO] = max(used[RATIO], steel / (beam["b"] * h0) / faces.MOST_STEEL)
    used[FIT] = max(used[FIT], count / (2 * faces.per_layer(beam, diameter, on_top)))
    used[ANCHORAGE] = max(used[ANCHORAGE], faces.anchorage(beam, diameter, rules)[1])


@compiled
def _check_long_bars(beam: Row, bars: Row, rules: Row, used: Floats) -> None:
    top, ends = bars["top_diameter"], (bars["top_start"], bars["top_end"])
    bottom_mm2 = bars["bottom"] * bar_mm2(bars["bottom_diameter"])
    through_mm2 = bars["through"] * bar_mm2(top)
    flexure = 0.0 if beam["is_cantilever"] else beam["flexure"]
    _check_face(
        beam, beam["sagging"], beam["lasting_sagging"], flexure, bars["bottom"],
        bars["bottom_diameter"], through_mm2, faces.BOTTOM, rules, used,
    )  # fmt: skip
    for place in range(3):
        is_end = place < 2
        _check_face(
            beam,
            beam["hogging"][place] if is_end else beam["middle_hogging"],
            beam["lasting_hogging"][place] if is_end else 0.0,
            faces.root_flexure(beam, place) if is_end else 0.0,
            ends[place] if is_end else bars["through"],
            top, bottom_mm2, faces.TOP, rules, used,
        )  # fmt: skip
    least = faces.least_steel(beam, faces.BOTTOM, rules) / bottom_mm2
    if beam["is_main"]:
        at_supports = faces.least_steel(beam, faces.TOP, rules) / (min(ends) * bar_mm2(top))
        under_top = rules["bottom_share"] * max(ends) * bar_mm2(top) / bottom_mm2
        through = ceil(rules["through_share"] * max(ends)) / bars["through"]
        least = max(least, at_supports, under_top, through)
    used[LEAST] = least


@compiled
def _check_web(beam: Row, bars: Row, rules: Row, used: Floats) -> None:
    b, h, h0 = beam["b"], beam["h"], web.web_depth(beam, bars)
    static, seismic = web.web_demands(beam, h0, bars, 1.0, rules)
    static_limit = max_shear_force(b, h0, h0 - beam["slab_depth"], beam["fc"])
    seismic_limit = (0.20 if beam["clear"] > 2.5 * h else 0.15) * beam["fc"] * b * h0
    used[SECTION] = max(static.shear / static_limit, seismic.shear / seismic_limit)
    is_twisted = static.torque + seismic.torque > 0
    if is_twisted:
        used[TORSION_SECTION] = max(
            (static.shear + shear_of_torque(beam["static_torque"], b, h, h0)) / static_limit,
            (seismic.shear + shear_of_torque(SHEAR_RE * beam["seismic_torque"], b, h, h0))
            / seismic_limit,
        )
    leg = bar_mm2(bars["hoop"]) / bars["spacing"]
    side_mm2 = bars["side"] * bar_mm2(bars["side_diameter"])
    per_shear, per_torque = web.leg_strengths(beam, h0, bars["legs"], rules)
    long_bars = side_mm2 / web.side_steel_per_leg(beam, rules)
    for demand in (static, seismic):
        shear, torsion = web.web_use(demand, per_shear, per_torque, leg, long_bars)
        used[SHEAR], used[TORSION] = max(used[SHEAR], shear), max(used[TORSION], torsion)
        count, steel = web.least_side_bars(beam, h0, demand, rules)
        used[LEAST] = max(
            used[LEAST], count / max(bars["side"], 0.5), steel / max(side_mm2, steel / 2, 1)
        )
    if beam["is_precast"]:
        resistance = 1.2 * beam["ft"] * b * h0 + 0.85 * per_shear * leg
        used[INTERFACE] = max(static.shear, seismic.shear) / resistance
    limits = web.stirrup_limits(beam, h0, bars, static.shear, is_twisted, rules)
    used[STIRRUPS] = max(
        limits.least_per_mm / (bars["legs"] * leg),
        limits.thinnest / bars["hoop"],
        bars["spacing"] / limits.widest,
        bars["zone_spacing"] / limits.widest_in_zone,
    )


@compiled
def _check_size(beam: Row, rules: Row, used: Floats) -> None:
    b, h = beam["b"], beam["h"]
    stubbiness = 4 * h / beam["clear"] if beam["is_main"] and not beam["is_cantilever"] else 0.0
    used[PROPORTIONS] = max(200 / b, h / b / 4, stubbiness, (beam["pour_depth"] + 100) / h)
    used[SEAT] = h / beam["support_depth"]
    if beam["is_precast"]:
        depth = max(h - beam["pour_depth"], 50.0)
        length = beam["piece_length"] or beam["clear"]
        used[LIFTING] = beam_lifting_use(length, depth, rules["unit_weight"], beam["ftk"])


@compiled
def check_beams(beams: BeamArray, bars: BarArray, rules: Row) -> Floats:
    used = np.zeros((len(beams), COUNT))
    for k in range(len(beams)):
        if beams[k]["is_checked"]:
            _check_long_bars(beams[k], bars[k], rules, used[k])
            _check_web(beams[k], bars[k], rules, used[k])
            _check_size(beams[k], rules, used[k])
    return used
