"""The checks of a slab with given bars, for a strip of 1,000 mm. N, mm and MPa.

The bottom bars are those of a simply supported panel, and top bars lie over its beams. A composite
slab is propped while its topping sets.
"""

import numpy as np

from precarbon.compiling import compiled
from precarbon.model.shape import Floats
from precarbon.structure.analysis.panel_actions import PANEL_ACTIONS, fill_panel_actions
from precarbon.structure.codes.eurocode import fire, sections
from precarbon.structure.codes.eurocode.materials import CONCRETE_FIELDS, with_concrete
from precarbon.structure.detailing.bars import bar_mm2
from precarbon.structure.detailing.slab_steel import STRIP
from precarbon.structure.model.checks import BarArray, Check
from precarbon.structure.model.frame import PLANK_M, Frame, PanelArray, Row, millimetres
from precarbon.structure.model.load_cases import CombinationArray

CHECKS = (
    Check("bending", "EN 1992-1-1 6.1"),
    Check("crack width", "EN 1992-1-1 7.3.4"),
    Check("deflection", "EN 1992-1-1 7.4.2, 7.4.3"),
    Check("least steel", "EN 1992-1-1 7.3.2, 9.3.1.1", is_least_size=True),
    Check("cover", "EN 1992-1-1 4.4.1", is_least_size=True),
    Check("fire", "EN 1992-1-2 5.7.2", is_least_size=True),
    Check("hogging", "EN 1992-1-1 6.1"),
    Check("shear", "EN 1992-1-1 6.2.2", is_of_section=True),
    Check("interface shear", "EN 1992-1-1 6.2.5", is_of_section=True),
    Check("thickness", "assumed", "", True, is_of_section=True),
)
COUNT = len(CHECKS)
BENDING, CRACK, DEFLECTION, LEAST, COVER, FIRE, HOGGING, SHEAR, INTERFACE, THICKNESS = range(COUNT)
TOP_BAR = 12.0  # assumed, for the depth and the cracks of top bars
CROSS_SHARE = 0.2  # of the main bars (9.3.1.1)
_LEAST_DEPTH, _LEAST_TOPPING = 80.0, 60.0  # assumed, for room for the bars
LOADED_PANEL = np.dtype([
    *CONCRETE_FIELDS, *PANEL_ACTIONS, ("fire_depth", "f8"), ("fire_axis", "f8"),
    ("is_precast", "?"), ("is_checked", "?"),
], align=True)  # fmt: skip


def loaded_panels(frame: Frame, combinations: CombinationArray, rules: Row) -> PanelArray:
    depths = millimetres(frame.panels["depth"])
    rows = with_concrete(frame.panels, LOADED_PANEL, depths, rules["slab_cover"], rules)
    fill_panel_actions(frame, combinations, rows)
    rows["fire_depth"], rows["fire_axis"] = fire.slab_limits(int(rules["fire_minutes"]))
    return rows


@compiled
def depth_to(panel: Row, inset: float) -> float:
    """Return d, where `inset` lies between the cover and the centre of the bars."""
    return float(max(panel["h"] - panel["cover"] - inset, 1.0))


@compiled
def _crack_use(panel: Row, moment: float, steel: float, diameter: float, rules: Row) -> float:
    width = sections.crack_width(
        moment, steel, diameter, bar_mm2(diameter) * STRIP / steel, panel["cover"], STRIP,
        panel["h"], depth_to(panel, diameter / 2), panel["fctm"], panel["modulus"], panel["creep"],
    )  # fmt: skip
    return float(width / rules["crack_limit"])


@compiled
def _deflection_use(panel: Row, steel: float, d: float) -> float:
    """A slab may pass by its span over its depth, or by calculation (7.4.1)."""
    span, is_cantilever = max(panel["span"], 1.0), panel["hogging"] == 0
    sag = sections.deflection(
        panel["flexure"], span**2 / (2 if is_cantilever else 8),
        panel["moment"] / sections.MEAN_LOAD_FACTOR, steel, STRIP, panel["h"], d, panel["fctm"],
        panel["modulus"], panel["creep"], panel["shrinkage"],
    )  # fmt: skip
    needed = max(sections.tension_steel(panel["moment"], STRIP, d, panel["fcd"]), 1.0)
    system = 0.4 if is_cantilever else 1.0
    allowed = sections.span_to_depth(needed / (STRIP * d), panel["fck"], system)
    # The British caps on the rule hold everywhere.
    allowed = min(allowed * min(steel / needed, 1.5), 40 * system) * min(7000 / span, 1.0)
    return float(min(sag * sections.SPAN_OVER_SAG / span, span / d / allowed))


@compiled
def main_use(
    panel: Row, diameter: float, spacing: float, rules: Row
) -> tuple[float, float, float, float, float, float]:
    """Return the utilisations from BENDING to FIRE."""
    steel, d, h = bar_mm2(diameter) * STRIP / spacing, depth_to(panel, diameter / 2), panel["h"]
    return (
        panel["moment"] / sections.bending_resistance(steel, STRIP, d, panel["fcd"]),
        _crack_use(panel, panel["lasting"], steel, diameter, rules),
        _deflection_use(panel, steel, d),
        max(sections.least_steel(STRIP, h, d, panel["fctm"]) / steel, spacing / min(2 * h, 250.0)),
        (diameter + rules["cover_allowance_mm"]) / panel["cover"],
        max(panel["fire_axis"] / (panel["cover"] + diameter / 2), panel["fire_depth"] / h),
    )


@compiled
def top_use(panel: Row, steel: float, rules: Row) -> tuple[float, float]:
    """Return the utilisations of the top bars in bending and in cracking."""
    resistance = sections.bending_resistance(
        steel, STRIP, depth_to(panel, TOP_BAR / 2), panel["fcd"]
    )
    lasting = panel["lasting"] * panel["hogging"] / max(panel["moment"], 1.0)
    crack = _crack_use(panel, max(lasting, panel["lasting_root"]), steel, TOP_BAR, rules)
    return max(panel["hogging"], panel["root_moment"]) / resistance, crack


@compiled
def _check_panel(panel: Row, bars: Row, rules: Row, used: Floats) -> None:
    diameter, top, across = bars["diameter"], bars["top_mm2"], bars["cross_mm2"]
    found = main_use(panel, diameter, bars["spacing"], rules)
    for k in range(len(found)):
        used[k] = found[k]
    steel, d = bar_mm2(diameter) * STRIP / bars["spacing"], depth_to(panel, diameter / 2)
    second_layer = depth_to(panel, 1.5 * diameter)
    resistance = sections.bending_resistance(across, STRIP, second_layer, panel["fcd"])
    used[BENDING] = max(used[BENDING], panel["cross_moment"] / resistance)
    used[HOGGING], crack = top_use(panel, top, rules)
    used[CRACK] = max(used[CRACK], crack)
    least = sections.least_steel(STRIP, panel["h"], d, panel["fctm"])
    used[LEAST] = max(used[LEAST], least / top, CROSS_SHARE * steel / across)
    shear = panel["shear"] + panel["root_moment"] / max(panel["span"], 1.0)
    pulled = min(steel, top) if panel["hogging"] else steel
    used[SHEAR] = shear / sections.concrete_shear(
        pulled, STRIP, d, panel["fck"], rules["concrete_shear"]
    )
    used[THICKNESS] = _LEAST_DEPTH / panel["h"]
    if panel["is_precast"]:
        strength = sections.interface_strength(0.0, panel["fck"], panel["fcd"], panel["fctm"])
        used[INTERFACE] = shear / (STRIP * sections.LEVER_SHARE * d * strength)
        used[THICKNESS] = (1e3 * PLANK_M + _LEAST_TOPPING) / panel["h"]


@compiled
def check_slabs(panels: PanelArray, bars: BarArray, rules: Row) -> Floats:
    used = np.zeros((len(panels), COUNT))
    for k in range(len(panels)):
        if panels[k]["is_checked"]:
            _check_panel(panels[k], bars[k], rules, used[k])
    return used
