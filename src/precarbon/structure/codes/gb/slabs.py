"""The checks of a slab with given bars, for a strip of 1,000 mm. N, mm and MPa.

The bottom bars are those of a simply supported panel, and top bars lie over its beams. A composite
slab is propped while its topping sets.
"""

import numpy as np

from precarbon.compiling import compiled
from precarbon.model.shape import Floats
from precarbon.structure.analysis.panel_actions import PANEL_ACTIONS, fill_panel_actions
from precarbon.structure.codes.gb.bending import bending_capacity
from precarbon.structure.codes.gb.lifting import plank_lifting_use
from precarbon.structure.codes.gb.rules import CONCRETE_FIELDS, with_concrete
from precarbon.structure.codes.gb.serviceability import crack_width, deflection, deflection_limit
from precarbon.structure.detailing.bars import bar_mm2
from precarbon.structure.detailing.slab_steel import STRIP
from precarbon.structure.model.checks import BarArray, Check
from precarbon.structure.model.frame import PLANK_M, Frame, PanelArray, Row
from precarbon.structure.model.load_cases import CombinationArray

CHECKS = (
    Check("bending", "GB 50010 6.2.10"),
    Check("least steel", "GB 50010 8.5.1, 9.1.3", is_least_size=True),
    Check("crack width", "GB 50010 7.1.2"),
    Check("deflection", "GB 50010 7.2.2, 3.4.3"),
    Check("shear", "GB 50010 6.3.3", is_of_section=True),
    Check("interface shear", "GB 50010 H.0.4", is_of_section=True),
    Check("thickness and span", "GB 50010 9.1.2; JGJ 1 6.6.2", "", True, is_of_section=True),
    Check("hogging", "GB 50010 6.2.10"),
    Check("lifting", "JGJ 1 6.2.3, 6.6.2; GB 50666 9.2.3", is_least_size=True),
)
COUNT = len(CHECKS)
BENDING, LEAST, CRACK, DEFLECTION, SHEAR, INTERFACE, THICKNESS, HOGGING, LIFTING = range(COUNT)
TOP_BAR = 12.0  # assumed, for the depth and the cracks of top bars
LATTICE_LENGTH = 3000.5  # a plank with a longer side needs lattice girders (JGJ 1 6.6.2)
LOADED_PANEL = np.dtype([
    *CONCRETE_FIELDS, *PANEL_ACTIONS, ("least_depth", "f8"),
    ("is_precast", "?"), ("is_checked", "?"),
], align=True)  # fmt: skip


def loaded_panels(frame: Frame, combinations: CombinationArray, rules: Row) -> PanelArray:
    panels, shares = frame.panels, frame.panels["spanning"]
    rows = with_concrete(panels, LOADED_PANEL, rules["slab_cover"])
    fill_panel_actions(frame, combinations, rows)
    least = np.where(panels["is_precast"], 1e3 * PLANK_M + 60, 80)
    rows["least_depth"] = np.maximum(rows["span"] / shares["slenderness"].clip(1), least)
    return rows


@compiled
def least_steel(panel: Row, rules: Row) -> float:
    """Return the least main bars (8.5.1)."""
    ratio = max(rules["least_slab_steel"], 0.45 * panel["ft"] / rules["fy"])
    return float(ratio * STRIP * panel["h"])


@compiled
def widest_spacing(panel: Row) -> float:
    """Return the widest spacing of main bars (9.1.3)."""
    return 200.0 if panel["h"] <= 150 else float(min(1.5 * panel["h"], 250.0))


@compiled
def bending_use(panel: Row, moment: float, steel: float, inset: float, rules: Row) -> float:
    """`inset` lies between the cover and the centre of the bars."""
    h0 = max(panel["h"] - panel["cover"] - inset, 1.0)
    capacity = bending_capacity(steel, 0.0, STRIP, h0, 0.0, panel["fc"], rules["fy"])
    return moment / max(capacity, 1.0)


@compiled
def crack_use(panel: Row, moment: float, steel: float, diameter: float, rules: Row) -> float:
    h0 = max(panel["h"] - panel["cover"] - diameter / 2, 1.0)
    width = crack_width(
        moment, steel, diameter, panel["cover"], STRIP, panel["h"], h0, panel["ftk"]
    )
    return float(width / rules["crack_limit"])


@compiled
def main_use(panel: Row, diameter: float, spacing: float, rules: Row) -> tuple[float, float, float]:
    """Return the utilisations in bending, in cracking and in deflection."""
    steel = bar_mm2(diameter) * STRIP / spacing
    h, h0 = panel["h"], max(panel["h"] - panel["cover"] - diameter / 2, 1.0)
    sag = deflection(
        panel["flexure"], panel["lasting"], steel, STRIP, h, h0, panel["ftk"], panel["modulus"]
    )
    return (
        bending_use(panel, panel["moment"], steel, diameter / 2, rules),
        crack_use(panel, panel["lasting"], steel, diameter, rules),
        sag / deflection_limit(max(panel["span"], 1.0)),
    )


@compiled
def lifting_use(panel: Row, along: int, across: int, rules: Row) -> tuple[float, float]:
    """Return the utilisations along and across a plank, with so many lifting points each way."""
    length, width, depth = panel["piece"][0], panel["piece"][1], panel["piece"][2]
    weight, ftk = rules["unit_weight"], panel["ftk"]
    return (
        plank_lifting_use(length, along, width, across, depth, weight, ftk),
        plank_lifting_use(width, across, length, along, depth, weight, ftk),
    )


@compiled
def _check_panel(panel: Row, bars: Row, rules: Row, used: Floats) -> None:
    diameter, spacing, top = bars["diameter"], bars["spacing"], bars["top_mm2"]
    used[BENDING], used[CRACK], used[DEFLECTION] = main_use(panel, diameter, spacing, rules)
    # The second layer of a two-way panel has the shorter arm.
    across = bending_use(panel, panel["cross_moment"], bars["cross_mm2"], 1.5 * diameter, rules)
    used[BENDING] = max(used[BENDING], across)
    hogging = max(panel["hogging"], panel["root_moment"])
    used[HOGGING] = bending_use(panel, hogging, top, TOP_BAR / 2, rules)
    used[CRACK] = max(used[CRACK], crack_use(panel, panel["lasting_root"], top, TOP_BAR, rules))
    steel = bar_mm2(diameter) * STRIP / spacing
    used[LEAST] = max(least_steel(panel, rules) / min(steel, top), spacing / widest_spacing(panel))
    shear = panel["shear"] + panel["root_moment"] / max(panel["span"], 1.0)
    stress = shear / (STRIP * max(panel["h"] - panel["cover"] - diameter / 2, 1.0))
    used[SHEAR] = stress / (0.7 * panel["ft"])
    used[THICKNESS] = panel["least_depth"] / panel["h"]
    if panel["is_precast"]:
        used[INTERFACE] = stress / 0.4
        if panel["span"] > 6000:  # it would need prestress
            used[THICKNESS] = max(used[THICKNESS], panel["span"] / 6000)
        points = bars["lifting_points"]
        used[LIFTING] = max(lifting_use(panel, max(points[0], 1), max(points[1], 1), rules))
        if not bars["lattice_kg"]:
            used[LIFTING] = max(used[LIFTING], panel["piece"][0] / LATTICE_LENGTH)


@compiled
def check_slabs(panels: PanelArray, bars: BarArray, rules: Row) -> Floats:
    used = np.zeros((len(panels), COUNT))
    for k in range(len(panels)):
        if panels[k]["is_checked"]:
            _check_panel(panels[k], bars[k], rules, used[k])
    return used
