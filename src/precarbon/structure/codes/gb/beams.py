"""The bars of every beam. N, mm and MPa."""

from math import ceil, floor

import numpy as np

from precarbon.compiling import compiled
from precarbon.structure.codes import BEAM_BARS, Check
from precarbon.structure.codes.gb import clauses as gb
from precarbon.structure.codes.gb.rules import COUPLER_KG_PER_MM, OVERSTRENGTH, Rules
from precarbon.structure.model.frame import Frame, Records

CHECKS = (
    Check("sagging", "GB 50010 6.2.10"),
    Check("hogging", "GB 50010 6.2.10, 6.2.14"),
    Check("compression depth", "GB 50010 6.2.7; GB 50011 6.3.3"),
    Check("steel ratio", "GB 50011 6.3.4"),
    Check("bar fit", "GB 50010 9.2.1", is_least_size=True),
    Check("crack width", "GB 50010 7.1.2"),
    Check("deflection", "GB 50010 7.2.2, 3.4.3"),
    Check("shear section", "GB 50010 6.3.1, 11.3.3"),
    Check("strong shear", "GB 50010 6.3.4, 11.3.4; GB 50011 6.2.4"),
    Check("interface shear", "GB 50010 H.0.4"),
    Check("stirrup size", "GB 50010 11.3.6", is_least_size=True),
    Check("anchorage", "GB 50010 11.6.7; GB 50011 6.3.4", "column"),
    Check("proportions", "GB 50011 6.3.1", is_least_size=True),
    Check("seat on its support", "geometry", "support", is_least_size=True),
)
(
    SAGGING, HOGGING, DEPTH, RATIO, FIT, CRACK, DEFLECTION, SECTION, SHEAR, INTERFACE, HOOP,
    ANCHORAGE, PROPORTIONS, SEAT,
) = range(14)  # fmt: skip
COUNT = 14
_HOOP_ROOM = 12.0  # for placing the main bars, before the stirrups are known
_STOCK_LENGTH = 12_000.0
_SKIN_BAR = 10.0
_FAILURE_KG = 1e6  # the price of an overrun, when choosing between bar sizes


@compiled
def _per_layer(b: float, diameter: float, on_top: bool, rules: Rules) -> int:
    gap = max(30.0, 1.5 * diameter) if on_top else max(25.0, diameter)
    return max(floor((b - 2 * (rules.cover + _HOOP_ROOM) + gap) / (diameter + gap)), 1)


@compiled
def _centroid(count: int, per_layer: int, diameter: float, rules: Rules) -> float:
    second = max(count - per_layer, 0) / count
    return rules.cover + _HOOP_ROOM + diameter / 2 + second * (diameter + max(25.0, diameter))


@compiled
def _legs(beam: Records, rules: Rules) -> int:
    apart = (200, 250, 250, 300)[rules.grade] if beam["is_main"] else 400
    return max(ceil((1000 * beam["width"] - 2 * rules.cover) / apart) + 1, 2)


@compiled
def _least_steel(beam: Records, at_support: bool, rules: Rules) -> float:
    """8.5.1 and 11.3.6."""
    step = (2, 1, 0, 0)[rules.grade] + at_support if beam["is_main"] else 0
    ratio = (0.45, 0.55, 0.65, 0.80)[step] * rules.concretes[beam["grade"]]["ft"] / rules.fy
    return float(
        max((0.002, 0.0025, 0.003, 0.004)[step], ratio) * beam["width"] * beam["depth"] * 1e6
    )


@compiled
def _anchorage(beam: Records, diameter: float, rules: Rules) -> tuple[float, float]:
    """The length, and how much of the column's room a hooked bar needs."""
    length = gb.anchorage(diameter, rules.concretes[beam["grade"]]["ft"], rules.fy)
    if not beam["is_main"]:
        return length, 0.0
    length *= (1.15, 1.15, 1.05, 1.0)[rules.grade]
    column = 1000 * beam["column_side"]
    through = 20 * diameter / column if rules.grade < 3 else 0.0
    return length, max(0.4 * length / (column - rules.cover - 30), through)


@compiled
def _face(
    beam: Records, moment: float, lasting: float, flexure: float, least: float, pressed: float,
    diameter: float, on_top: bool, rules: Rules, used: Records,
) -> int:  # fmt: skip
    """The fewest bars that pass on one face, or the most that fit. Raises `used` to suit."""
    b, h, concrete = 1000 * beam["width"], 1000 * beam["depth"], rules.concretes[beam["grade"]]
    fc, ftk, fy, one = concrete["fc"], concrete["ftk"], rules.fy, gb.bar_mm2(diameter)
    per_layer, cover = _per_layer(b, diameter, on_top, rules), rules.cover + _HOOP_ROOM
    count = max(ceil(max(least, moment / (fy * h)) / one - 1e-9), _legs(beam, rules))
    while True:
        steel, h0 = count * one, max(h - _centroid(count, per_layer, diameter, rules), h / 2)
        strength = moment / gb.bending_capacity(steel, pressed, b, h0, cover + 12, fc, fy)
        crack = gb.crack_width(lasting, steel, diameter, cover, b, h, h0, ftk) / rules.crack_limit
        strain = gb.strain_factor(lasting, steel, b, h, h0, ftk)
        stiffness = gb.short_term_stiffness(strain, steel, b, h0, concrete["modulus"])
        sag = (
            flexure
            * gb.creep_factor(steel, 0.0)
            / stiffness
            / gb.deflection_limit(1000 * beam["length"])
        )
        if max(strength, crack, sag) <= 1 or count >= 2 * per_layer:
            break
        count += 1
    is_hinge = on_top and beam["is_main"]
    deepest = (0.25, 0.35, 0.35, 0.35)[rules.grade] if is_hinge else gb.balanced_depth(fy)
    for check, value in (
        (HOGGING if on_top else SAGGING, strength), (CRACK, crack), (DEFLECTION, sag),
        (DEPTH, fy * (steel - pressed) / (fc * b * h0) / deepest),
        (RATIO, steel / (b * h0) / 0.025), (FIT, count / (2 * per_layer)),
    ):  # fmt: skip
        used[check] = max(used[check], value)
    return count


@compiled
def overrun_kg(used: Records) -> float:
    total = 0.0
    for value in used:
        total += max(value - 1 - 1e-9, 0.0)
    return _FAILURE_KG * total


@compiled
def _bottom(beam: Records, actions: Records, rules: Rules, bars: Records, used: Records) -> None:
    """Also enough to be the share of the top steel that GB 50011 6.3.3 asks for."""
    share = (0.5, 0.3, 0.3, 0.0)[rules.grade] if beam["is_main"] else 0.0
    top = max(bars["top_start"], bars["top_end"]) * gb.bar_mm2(bars["top_diameter"])
    least, best_kg, trial = (
        max(_least_steel(beam, False, rules), share * top),
        np.inf,
        np.zeros(COUNT),
    )
    had = bars["bottom"] * gb.bar_mm2(bars["bottom_diameter"])
    for diameter in rules.beam_diameters:
        trial[:] = 0.0
        flexure = 0.0 if beam["is_cantilever"] else actions["flexure"]
        count = _face(
            beam,
            actions["sagging"],
            actions["lasting_sagging"],
            flexure,
            max(least, had),
            0.0,
            diameter,
            False,
            rules,
            trial,
        )
        length, trial[ANCHORAGE] = _anchorage(beam, diameter, rules)
        # A secondary beam's bottom bars need only 12 d (9.2.2).
        length = length if beam["is_main"] else 12 * diameter
        clear = 1000 * (beam["length"] - beam["start_cut"] - beam["end_cut"])
        mass_kg = count * gb.bar_mm2(diameter) * (clear + 2 * length) * gb.STEEL_KG_MM3
        if mass_kg + overrun_kg(trial) < best_kg:
            best_kg, bars["main_kg"], bars["anchorage"] = (
                mass_kg + overrun_kg(trial),
                mass_kg,
                length,
            )
            bars["bottom"], bars["bottom_diameter"] = count, diameter
            used[:] = trial


@compiled
def _top(
    beams: Records, actions: Records, diameter: float, rules: Rules, bars: Records, used: Records
) -> float:
    """One size along a continuous beam. Returns its mass, with the price of any overrun."""
    used[:], total_kg, one = 0.0, 0.0, gb.bar_mm2(diameter)
    for k in range(len(beams)):
        beam, pressed = beams[k], bars[k]["bottom"] * gb.bar_mm2(bars[k]["bottom_diameter"])
        hogging, lasting = actions[k]["hogging"], actions[k]["lasting_hogging"]
        least = _least_steel(beam, True, rules) if beam["is_main"] else pressed / 4
        flexure = actions[k]["flexure"] if beam["is_cantilever"] else 0.0
        bars[k]["top_start"], bars[k]["top_end"] = [
            _face(
                beam, hogging[end], lasting[end], flexure * (lasting[end] >= lasting[1 - end]),
                least, pressed, diameter, True, rules, used[k],
            )
            for end in range(2)
        ]  # fmt: skip
        if k:  # the same bars run over the support into both spans
            bars[k]["top_start"] = bars[k - 1]["top_end"] = max(
                bars[k]["top_start"], bars[k - 1]["top_end"]
            )
    for k in range(len(beams)):
        beam, own = beams[k], bars[k]
        most = max(own["top_start"], own["top_end"])
        middle = actions[k]["middle_hogging"] / (rules.fy * 800 * beam["depth"] * one)
        own["through"] = max(
            _legs(beam, rules), ceil(most / 4) if rules.grade < 2 else 0, min(ceil(middle), most)
        )
        if beam["is_cantilever"]:
            own["through"] = most
        own["top_diameter"], length = diameter, 1000 * beam["length"]
        held, used[k, ANCHORAGE] = _anchorage(beam, diameter, rules)
        used[k, FIT] = max(
            used[k, FIT], most / (2 * _per_layer(1000 * beam["width"], diameter, True, rules))
        )
        run = own["through"] * length
        run += max(own["top_start"] - own["through"], 0) * (length / 3 + 667 * beam["start_cut"])
        run += max(own["top_end"] - own["through"], 0) * (length / 3 + 667 * beam["end_cut"])
        run += held * (own["top_start"] * (k == 0) + own["top_end"] * (k == len(beams) - 1))
        own["site_kg"] = run * one * gb.STEEL_KG_MM3
        own["coupler_kg"] = own["through"] * length / _STOCK_LENGTH * COUPLER_KG_PER_MM * diameter
        total_kg += own["site_kg"] + overrun_kg(used[k])
    return total_kg


@compiled
def _seismic_shear(
    beam: Records, actions: Records, h0: float, clear: float, rules: Rules, bars: Records
) -> float:
    """GB 50011 6.2.4. Grade 1 goes by the bars as built."""
    if not beam["is_main"] or beam["is_cantilever"] or rules.grade == 3:
        return float(actions["seismic_shear"])
    moments = (1.3, 1.2, 1.1)[rules.grade] * actions["sway_moments"]
    if rules.grade == 0:
        steel = max(bars["top_start"], bars["top_end"]) * gb.bar_mm2(bars["top_diameter"])
        steel += bars["bottom"] * gb.bar_mm2(bars["bottom_diameter"])
        moments = max(moments, 1.1 * OVERSTRENGTH * rules.fy * steel * (h0 - 45) / gb.BENDING_RE)
    return float(max(moments / clear + actions["gravity_shear"], actions["seismic_shear"]))


@compiled
def _stirrups(beam: Records, actions: Records, rules: Rules, bars: Records, used: Records) -> None:
    b, h, concrete = 1000 * beam["width"], 1000 * beam["depth"], rules.concretes[beam["grade"]]
    fc, ft, fyv, is_main = concrete["fc"], concrete["ft"], rules.fyv, beam["is_main"]
    most, top = max(bars["top_start"], bars["top_end"]), bars["top_diameter"]
    h0 = max(h - _centroid(most, _per_layer(b, top, True, rules), top, rules), h / 2)
    clear, web = (
        1000 * (beam["length"] - beam["start_cut"] - beam["end_cut"]),
        h0 - 1000 * beam["slab_depth"],
    )
    static, seismic = (
        actions["static_shear"],
        gb.SHEAR_RE * _seismic_shear(beam, actions, h0, clear, rules, bars),
    )
    limit = (0.20 if clear > 2.5 * h else 0.15) * fc * b * h0
    used[SECTION] = max(static / gb.section_shear_limit(b, h0, web, fc), seismic / limit)
    least = ((0.30, 0.28, 0.26, 0.26)[rules.grade] if is_main else 0.24) * ft * b / fyv
    needed = max(
        gb.stirrups_per_mm(static, 0.7, b, h0, ft, fyv),
        gb.stirrups_per_mm(seismic, 0.42, b, h0, ft, fyv),
        least,
    )
    band = (h > 300) + (h > 500) + (h > 800)
    widest = (
        (150.0, 200.0, 250.0, 300.0)[band]
        if static > 0.7 * ft * b * h0
        else (200.0, 300.0, 350.0, 400.0)[band]
    )
    zone, dense, thinnest = 0.0, widest, 8.0 if h > 800 else 6.0
    if is_main:  # 11.3.6
        zone = min(max((2.0, 1.5, 1.5, 1.5)[rules.grade] * h, 500.0), clear / 2)
        dense = min(
            h / 4,
            (6, 8, 8, 8)[rules.grade] * min(top, bars["bottom_diameter"]),
            (100.0, 100.0, 150.0, 150.0)[rules.grade],
        )
        is_crowded = most * gb.bar_mm2(top) > 0.02 * b * h0
        thinnest = max(thinnest, (10.0, 8.0, 8.0, 6.0)[rules.grade] + 2 * is_crowded)
    legs, best_kg, hoops_kg = _legs(beam, rules), np.inf, 0.0
    for diameter in rules.hoop_diameters:
        area = legs * gb.bar_mm2(diameter)
        zone_spacing = max(floor(min(dense, area / needed) / 25) * 25.0, 50.0)
        spacing = max(floor(min(widest, 2 * zone_spacing, area / needed) / 25) * 25.0, 50.0)
        steel = fyv * h0 * area / spacing
        shear = max(
            static / (0.7 * ft * b * h0 + steel),
            seismic / (0.42 * ft * b * h0 + steel),
            least * spacing / area if needed * spacing > area else 0.0,
        )
        each = 2 * (b - 2 * rules.cover) + legs * (h - 2 * rules.cover) + legs * 11.9 * diameter
        count = 2 * zone / zone_spacing + (clear - 2 * zone) / spacing + 1
        mass_kg = count * each * gb.bar_mm2(diameter) * gb.STEEL_KG_MM3
        price_kg = mass_kg + _FAILURE_KG * (max(shear - 1, 0.0) + max(thinnest / diameter - 1, 0.0))
        if price_kg < best_kg:
            best_kg, hoops_kg, used[SHEAR], used[HOOP] = (
                price_kg,
                mass_kg,
                shear,
                thinnest / diameter,
            )
            if beam["is_precast"]:
                used[INTERFACE] = max(static, seismic) / (1.2 * ft * b * h0 + 0.85 * steel)
            bars["hoop"], bars["legs"], bars["zone"] = diameter, legs, zone
            bars["zone_spacing"], bars["spacing"] = zone_spacing, spacing
    if web >= 450:  # 9.2.13
        bars["skin"] = 2 * max(ceil(web / 200) - 1, ceil(0.001 * b * web / gb.bar_mm2(_SKIN_BAR)))
    bars["hoop_kg"] = hoops_kg
    bars["steel_kg"] = (
        bars["main_kg"]
        + hoops_kg
        + bars["site_kg"]
        + bars["skin"] * gb.bar_mm2(_SKIN_BAR) * clear * gb.STEEL_KG_MM3
    )
    used[PROPORTIONS] = max(
        200 / b,
        h / b / 4,
        4 * h / clear if is_main and not beam["is_cantilever"] else 0.0,
        (beam["pour_depth"] + 0.1) / beam["depth"],
    )
    used[SEAT] = beam["depth"] / beam["support_depth"]


@compiled
def design_beams(frame: Frame, actions: Records, rules: Rules) -> tuple[Records, Records]:
    beams = frame.beams
    bars, used, on_top = (
        np.zeros(len(beams), BEAM_BARS),
        np.zeros((len(beams), COUNT)),
        np.zeros((len(beams), COUNT)),
    )
    for k in np.flatnonzero(beams["is_checked"]):
        _bottom(beams[k], actions[k], rules, bars[k], used[k])
    start = 0
    for end in range(1, len(beams) + 1):
        if end < len(beams) and beams[end]["line"] == beams[start]["line"]:
            continue
        line, best_kg, best = slice(start, end), np.inf, 0.0
        start = end
        if not beams[end - 1]["is_checked"]:
            continue
        for diameter in rules.beam_diameters:
            mass_kg = _top(beams[line], actions[line], diameter, rules, bars[line], on_top[line])
            if mass_kg < best_kg:
                best_kg, best = mass_kg, diameter
        _top(beams[line], actions[line], best, rules, bars[line], on_top[line])
    for k in np.flatnonzero(beams["is_checked"]):
        _bottom(beams[k], actions[k], rules, bars[k], used[k])
        for check in range(COUNT):
            used[k, check] = max(used[k, check], on_top[k, check])
        _stirrups(beams[k], actions[k], rules, bars[k], used[k])
    return bars, used
