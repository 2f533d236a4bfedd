"""Chooses the lightest bars for each slab. `slabs` has the last word on them. N, mm and MPa."""

from math import ceil

import numpy as np

from precarbon.compiling import compiled
from precarbon.model.shape import Floats
from precarbon.structure.codes.eurocode import sections, slabs
from precarbon.structure.codes.eurocode.slabs import TOP_BAR, depth_to
from precarbon.structure.detailing.bars import LATTICE_KG_M2, bar_mm2, overrun_kg
from precarbon.structure.detailing.slab_steel import STRIP, weigh_slab_bars
from precarbon.structure.model.checks import BarArray
from precarbon.structure.model.frame import PanelArray, Row

_NOMINAL_MM2 = 202.0  # assumed: Ø8 at 250
_LATTICE_LENGTH = 3000.5  # assumed: a longer plank has lattice girders, for its handling


@compiled
def _choose_main_bars(
    panel: Row, diameters: Floats, spacings: Floats, rules: Row, bars: Row
) -> None:
    best = np.inf
    for diameter in diameters:
        for spacing in spacings[::-1]:
            price = bar_mm2(diameter) * STRIP / spacing
            if price < best:
                bending, crack, sag, least, cover, fire = slabs.main_use(
                    panel, diameter, spacing, rules
                )
                price += overrun_kg(max(bending, crack, sag), rules["target"])
                price += overrun_kg(least, 1.0) + overrun_kg(cover, 1.0) + overrun_kg(fire, 1.0)
            if price < best:
                best, bars["diameter"], bars["spacing"] = price, diameter, spacing


@compiled
def _choose_other_bars(panel: Row, main: float, rules: Row, bars: Row) -> None:
    target, fcd, diameter = rules["target"], panel["fcd"], bars["diameter"]
    least = sections.least_steel(STRIP, panel["h"], depth_to(panel, diameter / 2), panel["fctm"])
    across = max(slabs.CROSS_SHARE * main, _NOMINAL_MM2)
    if panel["cross_moment"]:
        d = depth_to(panel, 1.5 * diameter)
        needed = sections.tension_steel(panel["cross_moment"] / target, STRIP, d, fcd)
        across = max(across, needed, least, main * panel["cross_moment"] / panel["moment"])
    hogging = max(panel["hogging"], panel["root_moment"]) / target
    top = sections.tension_steel(hogging, STRIP, depth_to(panel, TOP_BAR / 2), fcd)
    top = max(top, least, _NOMINAL_MM2)
    for _ in range(20):
        if slabs.top_use(panel, top, rules)[1] <= target:
            break
        top *= 1.05
    bars["cross_mm2"], bars["top_mm2"] = ceil(across), ceil(top)
    bars["is_top_throughout"] = panel["root_moment"] > panel["hogging"] > 0
    bars["is_main_on_top"] = panel["hogging"] == 0  # a cantilever's one moment is its root's


@compiled
def choose_slab_bars(
    panels: PanelArray, diameters: Floats, spacings: Floats, rules: Row, bars: BarArray
) -> None:
    """Fills in the rows of `bars` that have none."""
    for k in range(len(panels)):
        panel, own = panels[k], bars[k]
        if not panel["is_checked"] or own["steel_kg"]:
            continue
        _choose_main_bars(panel, diameters, spacings, rules, own)
        main = bar_mm2(own["diameter"]) * STRIP / own["spacing"]
        _choose_other_bars(panel, main, rules, own)
        if panel["is_precast"] and panel["piece"][0] > _LATTICE_LENGTH:
            own["lattice_kg"] = LATTICE_KG_M2 * panel["area_m2"]
        weigh_slab_bars(panel, main, _NOMINAL_MM2, own)
