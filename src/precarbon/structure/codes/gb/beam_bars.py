"""Chooses the lightest bars for each beam. `beams` has the last word on them. N, mm and MPa."""

from math import ceil

import numpy as np

from precarbon.compiling import compiled
from precarbon.model.shape import Floats
from precarbon.structure.codes.gb import beam_faces as faces
from precarbon.structure.codes.gb import beam_web as web
from precarbon.structure.codes.gb.beam_faces import BOTTOM, TOP
from precarbon.structure.detailing.bars import (
    COUPLER_KG_PER_MM,
    bar_mm2,
    bars_kg,
    hoop_spacing,
    overrun_kg,
)
from precarbon.structure.model.checks import BarArray
from precarbon.structure.model.frame import BeamArray, Row

_STOCK_LENGTH = 12_000.0
_ALIKE = 0.8  # the smaller section over the larger
_SIDE_BARS = (10.0, 12.0, 14.0, 16.0, 18.0, 20.0, 22.0, 25.0)


@compiled
def _fewest_bars(
    beam: Row, moment: float, lasting: float, flexure: float, least: float, diameter: float,
    pressed: float, on_top: bool, rules: Row,
) -> tuple[int, float]:  # fmt: skip
    """The fewest that meet the target, or the most that fit, and the price of any overrun."""
    target, one = rules["target"], bar_mm2(diameter)
    room = 2 * faces.per_layer(beam, diameter, on_top)
    at_least = min(moment / (target * rules["fy"] * beam["h"]), room * one)
    count = max(ceil(max(least, at_least) / one - 1e-9), faces.stirrup_legs(beam, rules))
    while True:
        if on_top:  # the bottom bars will be made enough to keep the compression shallow
            h0 = faces.effective_depth(beam, count, diameter, on_top)
            net = target * faces.most_net_steel(beam, h0, on_top, rules)
            pressed = max(pressed, count * one - net)
        used = max(
            faces.face_use(beam, moment, lasting, flexure, count, diameter, pressed, on_top, rules)
        )
        if used <= target or count >= room:
            return count, overrun_kg(used, target)
        count += 1


@compiled
def _crowding_kg(beam: Row, count: int, diameter: float, on_top: bool, rules: Row) -> float:
    """The price of bars that are too many or too thick for the beam or its columns."""
    h0 = faces.effective_depth(beam, count, diameter, on_top)
    ratio = count * bar_mm2(diameter) / (beam["b"] * h0) / faces.MOST_STEEL
    fit = count / (2 * faces.per_layer(beam, diameter, on_top))
    held = faces.anchorage(beam, diameter, rules)[1]
    return overrun_kg(ratio, rules["target"]) + overrun_kg(fit, 1.0) + overrun_kg(held, 1.0)


@compiled
def _choose_bottom(beam: Row, diameters: Floats, rules: Row, bars: Row) -> None:
    """Also enough for the top bars that it has so far (GB 50011 6.3.3)."""
    least = faces.least_steel(beam, BOTTOM, rules)
    if bars["through"]:
        count, top = max(bars["top_start"], bars["top_end"]), bars["top_diameter"]
        h0 = faces.effective_depth(beam, count, top, TOP)
        net = rules["target"] * faces.most_net_steel(beam, h0, TOP, rules)
        share = rules["bottom_share"] if beam["is_main"] else 0.0
        least = max(least, share * count * bar_mm2(top), count * bar_mm2(top) - net + 1e-6)
        least = max(least, bars["bottom"] * bar_mm2(bars["bottom_diameter"]))
    pressed = bars["through"] * bar_mm2(bars["top_diameter"])
    flexure = 0.0 if beam["is_cantilever"] else beam["flexure"]
    best_kg = np.inf
    for diameter in diameters:
        if bars_kg(faces.stirrup_legs(beam, rules), diameter, beam["clear"]) >= best_kg:
            break  # even the fewest bars of this size, or of a larger, are heavier
        # Before the top bars are known, the corner bars of the stirrups stand in for them.
        count, price_kg = _fewest_bars(
            beam, beam["sagging"], beam["lasting_sagging"], flexure, least, diameter,
            pressed or 2 * bar_mm2(diameters[0]), BOTTOM, rules,
        )  # fmt: skip
        # A secondary beam's bottom bars need only 12 d (9.2.2).
        held = faces.anchorage(beam, diameter, rules)[0] if beam["is_main"] else 12 * diameter
        mass_kg = bars_kg(count, diameter, beam["clear"] + 2 * held)
        price_kg += mass_kg + _crowding_kg(beam, count, diameter, BOTTOM, rules)
        if price_kg < best_kg:
            best_kg, bars["main_kg"], bars["anchorage"] = price_kg, mass_kg, held
            bars["bottom"], bars["bottom_diameter"] = count, diameter


@compiled
def _count_top(beam: Row, diameter: float, rules: Row, bars: Row) -> float:
    """The bars that this span alone needs. Returns the price of any overrun."""
    pressed = bars["bottom"] * bar_mm2(bars["bottom_diameter"])
    through, price_kg = _fewest_bars(
        beam, beam["middle_hogging"], 0.0, 0.0, 0.0, diameter, pressed, TOP, rules
    )
    least = faces.least_steel(beam, TOP, rules) if beam["is_main"] else pressed / 4
    for end in range(2):
        count, end_kg = _fewest_bars(
            beam, beam["hogging"][end], beam["lasting_hogging"][end], faces.root_flexure(beam, end),
            max(least, through * bar_mm2(diameter)), diameter, pressed, TOP, rules,
        )  # fmt: skip
        price_kg += end_kg
        if end:
            bars["top_end"] = count
        else:
            bars["top_start"] = count
    bars["through"], bars["top_diameter"] = through, diameter
    return price_kg


@compiled
def _are_alike(one: Row, other: Row) -> bool:
    first, second = one["b"] * one["h"], other["b"] * other["h"]
    return bool(min(first, second) >= _ALIKE * max(first, second))


@compiled
def _lay_top(beams: BeamArray, diameter: float, rules: Row, bars: BarArray) -> float:
    """One size along a continuous beam. Returns its mass, with the price of any overrun."""
    total_kg = 0.0
    for k in range(len(beams)):
        total_kg += _count_top(beams[k], diameter, rules, bars[k])
        # The same bars run over the support, unless the spans are too unlike to hold them.
        if k and _are_alike(beams[k], beams[k - 1]):
            shared = max(bars[k]["top_start"], bars[k - 1]["top_end"])
            bars[k]["top_start"] = bars[k - 1]["top_end"] = shared
    for k in range(len(beams)):
        beam, own = beams[k], bars[k]
        most = max(own["top_start"], own["top_end"])
        share = 1.0 if beam["is_cantilever"] else rules["through_share"] * beam["is_main"]
        through = own["through"] = max(own["through"], ceil(share * most))
        own["top_start"], own["top_end"] = (
            max(own["top_start"], through),
            max(own["top_end"], through),
        )
        run = through * beam["length"]
        run += (own["top_start"] - through) * (beam["length"] + 2 * beam["start_cut"]) / 3
        run += (own["top_end"] - through) * (beam["length"] + 2 * beam["end_cut"]) / 3
        anchored = max(own["top_start"] - (bars[k - 1]["top_end"] if k else 0), 0)
        anchored += max(own["top_end"] - (bars[k + 1]["top_start"] if k + 1 < len(beams) else 0), 0)
        run += anchored * faces.anchorage(beam, diameter, rules)[0]
        own["site_kg"] = bars_kg(1.0, diameter, run)
        own["coupler_kg"] = through * beam["length"] / _STOCK_LENGTH * COUPLER_KG_PER_MM * diameter
        total_kg += own["site_kg"] + _crowding_kg(beam, most, diameter, TOP, rules)
    return total_kg


@compiled
def _choose_stirrups(
    beam: Row, limits: web.StirrupLimits, leg: float, diameters: Floats, bars: Row
) -> None:
    """`leg` is the mm²/mm that one leg needs."""
    legs, cover, best_kg = bars["legs"], beam["cover"], np.inf
    leg = max(leg, limits.least_per_mm / legs)
    for diameter in diameters:
        widest = min(limits.widest, bar_mm2(diameter) / leg)
        zone_spacing = hoop_spacing(min(limits.widest_in_zone, widest))
        spacing = hoop_spacing(min(2 * zone_spacing, widest))
        each = 2 * (beam["b"] - 2 * cover) + legs * (beam["h"] - 2 * cover + 11.9 * diameter)
        count = 2 * limits.zone / zone_spacing + (beam["clear"] - 2 * limits.zone) / spacing + 1
        mass_kg = bars_kg(count, diameter, each)
        short = max(leg * spacing / bar_mm2(diameter), limits.thinnest / diameter)
        if mass_kg + overrun_kg(short, 1.0) < best_kg:
            best_kg, bars["hoop_kg"] = mass_kg + overrun_kg(short, 1.0), mass_kg
            bars["hoop"], bars["zone"] = diameter, limits.zone
            bars["zone_spacing"], bars["spacing"] = zone_spacing, spacing
        if short <= 1 and widest == limits.widest:
            break  # thicker ones could not be spaced more widely


@compiled
def _choose_web(beam: Row, diameters: Floats, rules: Row, bars: Row) -> None:
    h0 = web.web_depth(beam, bars)
    bars["legs"] = faces.stirrup_legs(beam, rules)
    per_shear, per_torque = web.leg_strengths(beam, h0, bars["legs"], rules)
    leg, count, side_mm2, is_twisted = 0.0, 0, 0.0, False
    # The forces as they are count too: a torque that is just negligible leaves more to concrete.
    for factor in (1 / rules["target"], 1.0):
        for demand in web.web_demands(beam, h0, bars, factor, rules):
            twisting = max(demand.torque - demand.concrete_torque, 0.0) / per_torque
            leg = max(leg, max(demand.shear - demand.concrete_shear, 0.0) / per_shear + twisting)
            if beam["is_precast"]:  # H.0.4
                leg = max(
                    leg, (demand.shear - 1.2 * beam["ft"] * beam["b"] * h0) / (0.85 * per_shear)
                )
            fewest, least = web.least_side_bars(beam, h0, demand, rules)
            count = max(count, fewest)
            side_mm2 = max(side_mm2, least, twisting * web.side_steel_per_leg(beam, rules))
            is_twisted |= demand.torque > 0
    shear = beam["static_shear"] / rules["target"]
    limits = web.stirrup_limits(beam, h0, bars, shear, is_twisted, rules)
    _choose_stirrups(beam, limits, leg, diameters, bars)
    side_kg = 0.0
    if count:
        for diameter in _SIDE_BARS:
            bars["side_diameter"] = diameter
            if count * bar_mm2(diameter) >= side_mm2:
                break
        bars["side"] = max(count, 2 * ceil(side_mm2 / bar_mm2(bars["side_diameter"]) / 2))
        held = faces.anchorage(beam, bars["side_diameter"], rules)[0] * is_twisted
        side_kg = bars_kg(bars["side"], bars["side_diameter"], beam["clear"] + 2 * held)
    bars["steel_kg"] = bars["main_kg"] + bars["hoop_kg"] + bars["site_kg"] + side_kg


@compiled
def _choose_along_line(
    beams: BeamArray, diameters: Floats, hoops: Floats, rules: Row, bars: BarArray
) -> None:
    for k in range(len(beams)):
        _choose_bottom(beams[k], diameters, rules, bars[k])
    best_kg, best = np.inf, diameters[0]
    fewest_mm = 0.0
    for beam in beams:
        fewest_mm += faces.stirrup_legs(beam, rules) * beam["length"]
    for diameter in diameters:
        if bars_kg(1.0, diameter, fewest_mm) >= best_kg:
            break
        price_kg = _lay_top(beams, diameter, rules, bars)
        if price_kg < best_kg:
            best_kg, best = price_kg, diameter
    _lay_top(beams, best, rules, bars)
    for k in range(len(beams)):
        _choose_bottom(beams[k], diameters, rules, bars[k])
        _choose_web(beams[k], hoops, rules, bars[k])


@compiled
def choose_beam_bars(
    beams: BeamArray, diameters: Floats, hoops: Floats, rules: Row, bars: BarArray
) -> None:
    """Fills in the rows of `bars` that have none."""
    start = 0
    for end in range(1, len(beams) + 1):
        is_open = beams[start]["is_checked"] and not bars[start]["steel_kg"]
        is_next_open = end < len(beams) and beams[end]["is_checked"] and not bars[end]["steel_kg"]
        if is_open and is_next_open and beams[end]["line"] == beams[start]["line"]:
            continue
        if is_open:
            _choose_along_line(beams[start:end], diameters, hoops, rules, bars[start:end])
        start = end
