"""Chooses the lightest bars for each slab. `slabs` has the last word on them. N, mm and MPa."""

from math import ceil

import numpy as np

from precarbon.compiling import compiled
from precarbon.model.shape import Floats
from precarbon.structure.codes.gb import slabs
from precarbon.structure.codes.gb.bending import tension_steel
from precarbon.structure.codes.gb.slabs import TOP_BAR
from precarbon.structure.detailing.bars import LATTICE_KG_M2, bar_mm2, overrun_kg
from precarbon.structure.detailing.slab_steel import STRIP, weigh_slab_bars
from precarbon.structure.model.checks import BarArray
from precarbon.structure.model.frame import PanelArray, Row

_NOMINAL_TOP_MM2 = 252.0  # Ø8 at 200 (9.1.6)
_NOMINAL_CROSS_MM2 = 114.0  # Ø6 at 250 (9.1.7)
_MOST_LIFTING_POINTS = 12  # along one side, under a spreader frame


@compiled
def _choose_main_bars(
    panel: Row, diameters: Floats, spacings: Floats, rules: Row, bars: Row
) -> None:
    best, least = np.inf, slabs.least_steel(panel, rules)
    for diameter in diameters:
        for spacing in spacings[::-1]:
            steel = bar_mm2(diameter) * STRIP / spacing
            sparse = max(least / steel, spacing / slabs.widest_spacing(panel))
            price = steel + overrun_kg(sparse, 1.0)
            if price < best:
                used = max(slabs.main_use(panel, diameter, spacing, rules))
                price += overrun_kg(used, rules["target"])
            if price < best:
                best, bars["diameter"], bars["spacing"] = price, diameter, spacing


@compiled
def _steel_for(panel: Row, moment: float, inset: float, rules: Row) -> float:
    h0 = max(panel["h"] - panel["cover"] - inset, 1.0)
    return tension_steel(moment / rules["target"], STRIP, h0, panel["fc"], rules["fy"])


@compiled
def _choose_other_bars(panel: Row, main: float, rules: Row, bars: Row) -> None:
    least = slabs.least_steel(panel, rules)
    across = max(0.15 * main, 0.0015 * STRIP * panel["h"], _NOMINAL_CROSS_MM2)
    if panel["cross_moment"]:
        needed = _steel_for(panel, panel["cross_moment"], 1.5 * bars["diameter"], rules)
        across = max(needed, least, main * panel["cross_moment"] / panel["moment"])
    hogging = max(panel["hogging"], panel["root_moment"])
    top = max(_steel_for(panel, hogging, TOP_BAR / 2, rules), least, _NOMINAL_TOP_MM2)
    for _ in range(20):
        if slabs.crack_use(panel, panel["lasting_root"], top, TOP_BAR, rules) <= rules["target"]:
            break
        top *= 1.05
    bars["cross_mm2"], bars["top_mm2"] = ceil(across), ceil(top)
    bars["is_top_throughout"] = panel["root_moment"] > panel["hogging"] > 0
    bars["is_main_on_top"] = panel["hogging"] == 0  # a cantilever's one moment is its root's


@compiled
def _choose_lifting(panel: Row, rules: Row, bars: Row) -> None:
    along, across = 2, 2
    while max(along, across) < _MOST_LIFTING_POINTS:
        lengthways, sideways = slabs.lifting_use(panel, along, across, rules)
        if max(lengthways, sideways) <= 1:
            break
        along += 2 * (lengthways >= sideways)
        across += 2 * (lengthways < sideways)
    bars["lifting_points"][0], bars["lifting_points"][1] = along, across
    if panel["piece"][0] > slabs.LATTICE_LENGTH:
        bars["lattice_kg"] = LATTICE_KG_M2 * panel["area_m2"]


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
        if panel["is_precast"]:
            _choose_lifting(panel, rules, own)
        weigh_slab_bars(panel, main, _NOMINAL_TOP_MM2, own)
