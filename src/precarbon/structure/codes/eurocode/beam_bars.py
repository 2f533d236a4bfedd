"""Chooses the lightest bars for each beam. `beams` has the last word on them. N, mm and MPa."""

import numpy as np

from precarbon.compiling import compiled
from precarbon.model.shape import Floats
from precarbon.structure.codes.eurocode import beams as checks
from precarbon.structure.codes.eurocode import sections
from precarbon.structure.codes.eurocode.beams import BOTTOM, END, MIDDLE, START
from precarbon.structure.detailing.bars import (
    COUPLER_KG_PER_MM,
    bar_mm2,
    bars_kg,
    hoop_spacing,
    overrun_kg,
)
from precarbon.structure.model.checks import BarArray
from precarbon.structure.model.frame import BeamArray, Row

_STOCK_LENGTH, _SIDE_BAR = 12_000.0, 12.0
_POOR_BOND = 0.7  # of top bars (8.4.2)
_SHIFT_DEPTHS = 1.125  # al/d at cot θ = 2.5 (9.2.1.3)


@compiled
def _fewest_bars(beam: Row, place: int, diameter: float, rules: Row) -> tuple[int, float]:
    """The fewest that meet the target, or else the best that fit, and the price of any overrun."""
    needed = sections.tension_steel(beam["moments"][place], beam["b"], beam["h"], beam["fcd"])
    room = 2 * checks.per_layer(beam, diameter)
    first = max(min(int(needed / bar_mm2(diameter)), room), checks.fewest_legs(beam))
    best, best_kg = first, np.inf
    for count in range(first, max(room, first) + 1):
        bending, crack, sag, least, fit, cover, fire = checks.face_use(
            beam, place, count, diameter, rules
        )
        by_count = overrun_kg(max(bending, crack, sag), rules["target"]) + overrun_kg(least, 1.0)
        price_kg = by_count + overrun_kg(fit, 1.0) + overrun_kg(max(cover, fire), 1.0)
        if price_kg < best_kg:
            best, best_kg = count, price_kg
        if not by_count:
            break
    return best, best_kg


@compiled
def _choose_bottom(beam: Row, diameters: Floats, rules: Row, bars: Row) -> None:
    best_kg = np.inf
    for diameter in diameters:
        count, price_kg = _fewest_bars(beam, BOTTOM, diameter, rules)
        held = sections.anchorage_length(diameter, beam["fctm"])
        mass_kg = bars_kg(float(count), diameter, beam["clear"] + 2 * held)
        if price_kg + mass_kg < best_kg:
            best_kg, bars["main_kg"], bars["anchorage"] = price_kg + mass_kg, mass_kg, held
            bars["bottom"], bars["bottom_diameter"] = count, diameter


@compiled
def _lay_top(beams: BeamArray, diameter: float, rules: Row, bars: BarArray) -> float:
    """One size along a continuous beam. Returns its mass, with the price of any overrun."""
    total_kg, counts = 0.0, np.zeros((len(beams), 3), np.int64)
    for k in range(len(beams)):
        for place in range(3):
            counts[k, place], price_kg = _fewest_bars(beams[k], place, diameter, rules)
            total_kg += price_kg
        if beams[k]["is_cantilever"]:
            counts[k, MIDDLE] = max(counts[k, START], counts[k, END], counts[k, MIDDLE])
        for end in range(2):
            counts[k, end] = max(counts[k, end], counts[k, MIDDLE])
    for k in range(len(beams)):
        beam, own, through = beams[k], bars[k], counts[k, MIDDLE]
        own["top_start"], own["top_end"] = counts[k, START], counts[k, END]
        own["through"], own["top_diameter"] = through, diameter
        held = sections.anchorage_length(diameter, beam["fctm"]) / _POOR_BOND
        # The through bars are enough from a quarter of the span on.
        reach = min(beam["clear"] / 4 + _SHIFT_DEPTHS * beam["h"] + held, beam["clear"] / 2)
        run = through * beam["length"]
        run += (counts[k, START] - through) * (reach + beam["start_cut"])
        run += (counts[k, END] - through) * (reach + beam["end_cut"])
        # Bars that the next span does not take on are anchored past the support.
        run += held * max(counts[k, START] - (counts[k - 1, END] if k else 0), 0)
        run += held * max(counts[k, END] - (counts[k + 1, START] if k + 1 < len(beams) else 0), 0)
        own["site_kg"] = bars_kg(1.0, diameter, run)
        own["coupler_kg"] = through * beam["length"] / _STOCK_LENGTH * COUPLER_KG_PER_MM * diameter
        total_kg += own["site_kg"]
    return total_kg


@compiled
def _choose_web(beam: Row, diameters: Floats, rules: Row, bars: Row) -> None:
    d, cover, target = checks.web_depth(beam, bars), beam["cover"], rules["target"]
    fewest, best_kg = checks.fewest_legs(beam), np.inf
    for legs in range(fewest, max(min(bars["bottom"], bars["through"]), fewest) + 1):
        leg = max(
            checks.web_demand(beam, d, legs, 1 / target, rules)[1],
            sections.least_links(beam["b"], beam["fck"]) / legs,
        )
        for diameter in diameters:
            one = bar_mm2(diameter)
            spacing = hoop_spacing(min(checks.widest_links(beam, d), one / leg))
            while spacing > 50 and checks.interface_use(beam, d, legs * one / spacing) > target:
                spacing -= 25
            each = 2 * (beam["b"] - 2 * cover) + legs * (beam["h"] - 2 * cover + 12 * diameter)
            mass_kg = bars_kg(beam["clear"] / spacing + 1, diameter, each)
            joint = checks.interface_use(beam, d, legs * one / spacing)
            price_kg = mass_kg + overrun_kg(leg * spacing / one, 1.0) + overrun_kg(joint, target)
            if price_kg < best_kg:
                best_kg, bars["hoop_kg"] = price_kg, mass_kg
                bars["hoop"], bars["legs"] = diameter, legs
                bars["spacing"] = bars["zone_spacing"] = spacing
    bars["side"] = checks.side_bars(beam)
    bars["side_diameter"] = _SIDE_BAR if bars["side"] else 0.0
    side_kg = bars_kg(float(bars["side"]), _SIDE_BAR, beam["length"])
    bars["steel_kg"] = bars["main_kg"] + bars["hoop_kg"] + bars["site_kg"] + side_kg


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
            best_kg, best = np.inf, diameters[0]
            for diameter in diameters:
                price_kg = _lay_top(beams[start:end], diameter, rules, bars[start:end])
                if price_kg < best_kg:
                    best_kg, best = price_kg, diameter
            _lay_top(beams[start:end], best, rules, bars[start:end])
            for k in range(start, end):
                _choose_bottom(beams[k], diameters, rules, bars[k])
                _choose_web(beams[k], hoops, rules, bars[k])
        start = end
