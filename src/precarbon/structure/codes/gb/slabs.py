"""The bars of slabs, for a strip of 1,000 mm. Composite ones are propped while the topping sets."""

import numpy as np

from precarbon.compiling import compiled
from precarbon.structure.codes import SLAB_BARS, Check
from precarbon.structure.codes.gb import clauses as gb
from precarbon.structure.codes.gb.beams import overrun_kg
from precarbon.structure.codes.gb.rules import COMBINATIONS, Rules
from precarbon.structure.model.frame import PLANK_M, Records

CHECKS = (
    Check("bending", "GB 50010 6.2.10"),
    Check("least steel", "GB 50010 8.5.1, 9.1.3", is_least_size=True),
    Check("crack width", "GB 50010 7.1.2"),
    Check("deflection", "GB 50010 7.2.2, 3.4.3"),
    Check("shear", "GB 50010 6.3.3"),
    Check("interface shear", "GB 50010 H.0.4"),
    Check("thickness and span", "GB 50010 9.1.2; JGJ 1 6.6.2"),
)
BENDING, LEAST, CRACK, DEFLECTION, SHEAR, INTERFACE, THICKNESS = range(7)
COUNT = 7
_STRIP = 1000.0
LATTICE_SPAN_M = 3.0005  # longer planks need one
_LATTICE_KG_M2 = 2.5  # assumed: girders of 1.5 kg/m at 600 mm


@compiled
def design_slabs(panels: Records, rules: Rules) -> tuple[Records, Records]:
    """As simply supported for the bottom bars, with top bars over the beams."""
    bars, used, trial = (
        np.zeros(len(panels), SLAB_BARS),
        np.zeros((len(panels), COUNT)),
        np.zeros(COUNT),
    )
    for k in range(len(panels)):
        panel, concrete, static = panels[k], rules.concretes[panels[k]["grade"]], COMBINATIONS[-1]
        span, h, fc, ftk = (
            1000 * panel["span"],
            1000 * panel["depth"],
            concrete["fc"],
            concrete["ftk"],
        )
        load = static[0] * panel["dead"] + static[1] * panel["live"] + static[2] * panel["snow"]
        shares, is_precast = panel["spanning"], panel["is_precast"]
        lasting_load = panel["dead"] + rules.lasting_share * panel["live"]
        moment, lasting = (
            load * span**2 * shares["moment"],
            lasting_load * span**2 * shares["moment"],
        )
        least = max(rules.min_slab_steel, 0.45 * concrete["ft"] / rules.fy) * _STRIP * h
        widest, best, main = 200.0 if h <= 150 else min(1.5 * h, 250.0), np.inf, 0.0
        thickness = max(span / shares["slenderness"], 1000 * PLANK_M + 60 if is_precast else 80) / h
        if is_precast and span > 6000:  # it would need prestress
            thickness = max(thickness, span / 6000)
        for diameter in rules.slab_diameters:
            h0 = h - rules.slab_cover - diameter / 2
            for spacing in rules.slab_spacings:
                steel = gb.bar_mm2(diameter) * _STRIP / spacing
                if steel >= best:
                    continue
                trial[BENDING] = moment / gb.bending_capacity(
                    steel, 0.0, _STRIP, h0, 0.0, fc, rules.fy
                )
                trial[LEAST] = max(least / steel, spacing / widest if spacing > widest else 0.0)
                trial[CRACK] = (
                    gb.crack_width(lasting, steel, diameter, rules.slab_cover, _STRIP, h, h0, ftk)
                    / rules.crack_limit
                )
                strain = gb.strain_factor(lasting, steel, _STRIP, h, h0, ftk)
                stiffness = gb.short_term_stiffness(
                    strain, steel, _STRIP, h0, concrete["modulus"]
                ) / gb.creep_factor(steel, 0.0)
                trial[DEFLECTION] = (
                    shares["sag"] * lasting_load * span**4 / stiffness / gb.deflection_limit(span)
                )
                stress = shares["shear"] * load * span / (_STRIP * h0)
                trial[SHEAR], trial[INTERFACE] = (
                    stress / (0.7 * concrete["ft"]),
                    is_precast * stress / 0.4,
                )
                trial[THICKNESS] = thickness
                if steel + overrun_kg(trial) < best:
                    best, main, used[k] = steel + overrun_kg(trial), steel, trial
                    bars[k]["diameter"], bars[k]["spacing"] = diameter, spacing
        hogging = gb.tension_steel(
            load * span**2 * shares["hogging"], _STRIP, h - rules.slab_cover - 5, fc, rules.fy
        )
        nominal = gb.bar_mm2(8.0) * _STRIP / 200  # 9.1.6
        across = max(0.15 * main, 0.0015 * _STRIP * h, gb.bar_mm2(6.0) * _STRIP / 250)  # 9.1.7
        if shares["cross_moment"]:  # a two-way panel: the second layer has the shorter arm
            arm = h - rules.slab_cover - 1.5 * bars[k]["diameter"]
            needed = gb.tension_steel(
                load * span**2 * shares["cross_moment"], _STRIP, arm, fc, rules.fy
            )
            across = max(needed, least, main * shares["cross_moment"] / shares["moment"])
        bars[k]["cross_mm2"] = across
        kg_per_mm2 = panel["area"] * panel["span"] / panel["clear_span"] * _STRIP * gb.STEEL_KG_MM3
        # Top bars run a quarter of the span from each beam, and from each end.
        top = (max(hogging, least, nominal) + across) / 2 + nominal * panel["span"] / panel[
            "length"
        ] / 2
        bars[k]["main_kg"], bars[k]["site_kg"] = main * kg_per_mm2, top * kg_per_mm2
        bars[k]["steel_kg"] = (main + across + top) * kg_per_mm2 + _LATTICE_KG_M2 * panel[
            "area"
        ] * (is_precast and span > 1000 * LATTICE_SPAN_M)
    return bars, used
