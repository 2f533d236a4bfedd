"""The bars of every column, and the joint on top of it. N, mm and MPa."""

from math import ceil, floor

import numpy as np

from precarbon.compiling import compiled
from precarbon.structure.analysis.frame_solver import Forces
from precarbon.structure.codes import COLUMN_BARS, Check
from precarbon.structure.codes.gb import clauses as gb
from precarbon.structure.codes.gb.beams import overrun_kg
from precarbon.structure.codes.gb.column_actions import DEMAND, column_actions
from precarbon.structure.codes.gb.rules import (
    COMBINATIONS,
    COUPLER_KG_PER_MM,
    OVERSTRENGTH,
    SEISMIC_COMBINATIONS,
    Rules,
)
from precarbon.structure.model.frame import NONE, QUAKE_X, Frame, Records

CHECKS = (
    Check("axial load and two moments", "GB 50010 6.2.15, 6.2.17, 6.2.21; GB 50011 6.2.2"),
    Check("steel ratio", "GB 50010 11.4.12"),
    Check("bar and sleeve fit", "GB 50010 9.3.1; JGJ 1 6.5.3, 7.3.5", is_least_size=True),
    Check("strong shear", "GB 50010 11.4.7; GB 50011 6.2.5"),
    Check("confinement", "GB 50010 11.4.12, 11.4.17"),
    Check("shear section", "GB 50010 11.4.6"),
    Check("axial ratio", "GB 50011 6.3.6"),
    Check("joint shear", "GB 50011 Appendix D"),
    Check("least side", "JGJ 1 7.3.5; GB 50011 6.3.5", is_least_size=True),
    Check("drift", "GB 50011 5.5.1"),
)
STRENGTH, RATIO, FIT, SHEAR, CONFINEMENT, SECTION, AXIAL, JOINT, SIDE, DRIFT = range(10)
COUNT = 10
_HOOP_ROOM = 12.0
# λv at axial ratios of 0.3 to 0.9 (11.4.17).
_CONFINING = np.array([
    [0.10, 0.11, 0.13, 0.15, 0.17, 0.20, 0.23], [0.08, 0.09, 0.11, 0.13, 0.15, 0.17, 0.19],
    [0.06, 0.07, 0.09, 0.11, 0.13, 0.15, 0.17], [0.06, 0.07, 0.09, 0.11, 0.13, 0.15, 0.17],
])  # fmt: skip


@compiled
def _strength(
    column: Records, demands: Records, per_face: Records, diameter: float, rules: Rules
) -> float:
    """`per_face` counts the bars along each side."""
    sides, fc, fy = 1000 * column["sides"], rules.concretes[column["grade"]]["fc"], rules.fy
    one, cover, area = gb.bar_mm2(diameter), rules.cover + _HOOP_ROOM + diameter, sides.prod()
    steel = (2 * per_face.sum() - 4) * one
    squash, worst = fc * area + min(fy, 400.0) * steel, 0.0
    length = (
        1000 * column["height"] * (rules.ground_length if column["is_base"] else rules.upper_length)
    )
    buckling = 0.9 * gb.stability_factor(length / sides.min()) * squash
    for number in range(len(demands)):
        axial, moments = demands[number]["axial"], demands[number]["moments"]
        used, inverse = 0.0, -1 / squash
        for way in range(2):
            b, h, face = sides[1 - way], sides[way], per_face[1 - way] * one
            if axial < 0.1 * fc * area:
                # The reciprocal rule is unsafe under a light load, so the two shares are added.
                arm = h - 2 * cover
                capacity = max(fy * face * arm + axial * min(arm, 0.9 * h) / 2, 1.0)
                used += (moments[way] + max(axial, 0.0) * gb.added_eccentricity(h) / 2) / capacity
            else:
                eccentricity = moments[way] / axial + gb.added_eccentricity(h)
                inverse += 1 / gb.eccentric_capacity(eccentricity, face, b, h, cover, fc, fy)
                used = axial * inverse
        used = max(used, axial / buckling, -axial / (fy * steel))
        if number < SEISMIC_COMBINATIONS:
            used *= 0.85 if axial < 0 else 0.75 if axial < 0.15 * fc * area else 0.80
        worst = max(worst, used)
    return worst


@compiled
def _main_bars(
    column: Records, demands: Records, rules: Rules, bars: Records, used: Records
) -> None:
    sides, area = 1000 * column["sides"], 1e6 * column["sides"].prod()
    least = (0.010, 0.008, 0.007, 0.006)[rules.grade] + 0.001 * column["is_corner"]
    least += 0.001 if rules.fy < 360 else 0.0005 if rules.fy == 360 else 0.0
    is_precast, ft = column["is_precast"], rules.concretes[column["grade"]]["ft"]
    best_kg, trial, per_face, most = (
        np.inf,
        np.zeros(3),
        np.zeros(2, np.int64),
        np.zeros(2, np.int64),
    )
    for diameter in rules.column_diameters:
        one, thinnest = gb.bar_mm2(diameter), 20.0 if is_precast else 12.0
        pitch = max(diameter + 50, is_precast * (2 * diameter + 25))  # a sleeve is about 2 d wide
        for way in range(2):
            reach = sides[way] - 2 * (rules.cover + _HOOP_ROOM + diameter)
            most[way] = max(floor(reach / pitch) + 1, 1)
            per_face[way] = max(
                ceil(0.002 * area / one), ceil(reach / 200) + 1 if sides[way] > 400 else 2
            )
        while True:
            count = 2 * per_face.sum() - 4
            if count * one >= least * area:
                trial[STRENGTH] = _strength(column, demands, per_face, diameter, rules)
                if trial[STRENGTH] <= 1 or (per_face[0] >= most[0] and per_face[1] >= most[1]):
                    break
            fuller = per_face[0] * most[1] - per_face[1] * most[0]
            per_face[0] += fuller <= 0
            per_face[1] += fuller >= 0
        trial[RATIO] = count * one / area / 0.05
        trial[FIT] = max(
            per_face[0] / most[0],
            per_face[1] / most[1],
            thinnest / diameter if diameter < thinnest else 0.0,
        )
        length = 1000 * column["height"] + 12 * diameter * (column["above"] == NONE)
        length += 0.0 if is_precast else 1.4 * gb.anchorage(diameter, ft, rules.fy)  # a lap, 8.4.4
        mass_kg = count * one * length * gb.STEEL_KG_MM3
        coupler_kg = is_precast * count * COUPLER_KG_PER_MM * diameter
        if mass_kg + coupler_kg + overrun_kg(trial) < best_kg:
            best_kg, used[:3] = mass_kg + coupler_kg + overrun_kg(trial), trial
            bars["diameter"], bars["per_face"][:] = diameter, per_face
            bars["main_kg"], bars["coupler_kg"] = mass_kg, coupler_kg


@compiled
def _shear_use(column: Records, demands: Records, hoops: float, rules: Rules) -> float:
    concrete, worst = rules.concretes[column["grade"]], 0.0
    for way in range(2):
        b, h = 1000 * column["sides"][1 - way], 1000 * column["sides"][way]
        ratio = 500 * (column["height"] - column["joint_depth"]) / (h - 45)
        for number in range(len(demands)):
            capacity = gb.column_shear_capacity(
                demands[number]["axial"], ratio, b, h, h - 45, concrete["fc"], concrete["ft"],
                hoops, number < SEISMIC_COMBINATIONS,
            )  # fmt: skip
            worst = max(worst, demands[number]["shears"][way] / max(capacity, hoops * (h - 45)))
    return worst


@compiled
def _section(
    column: Records, demands: Records, rules: Rules, bars: Records, used: Records
) -> tuple[float, bool]:
    """Checks the concrete alone. Returns the axial ratio, and whether the column is short."""
    sides, fc = 1000 * column["sides"], rules.concretes[column["grade"]]["fc"]
    clear, axial = (
        1000 * (column["height"] - column["joint_depth"]),
        demands["axial"][:SEISMIC_COMBINATIONS].max(),
    )
    axial_ratio, is_short = axial / (fc * sides.prod()), clear <= 4 * (sides.max() - 45)
    used[AXIAL] = axial_ratio / ((0.65, 0.75, 0.85, 0.90)[rules.grade] - 0.05 * is_short)
    for way in range(2):
        b, h, face = (
            sides[1 - way],
            sides[way],
            bars["per_face"][1 - way] * gb.bar_mm2(bars["diameter"]),
        )
        built = OVERSTRENGTH * rules.fy * face * (h - 90) / 0.8
        built += 0.5 * axial * h * max(1 - 0.8 * axial_ratio / 1.4, 0.0)
        limit = (0.15 if is_short else 0.20) * fc * b * (h - 45) / gb.SHEAR_RE
        for number in range(len(demands)):
            shears = demands[number]["shears"]
            if rules.grade == 0 and number < SEISMIC_COMBINATIONS:  # GB 50011 6.2.5, as built
                shears[way] = max(shears[way], 1.2 * 2 * built / clear)
            used[SECTION] = max(used[SECTION], shears[way] / limit)
    return axial_ratio, is_short


@compiled
def _hoops(column: Records, demands: Records, rules: Rules, bars: Records, used: Records) -> None:
    grade, fc, bar = rules.grade, rules.concretes[column["grade"]]["fc"], bars["diameter"]
    side, cores = 1000 * column["sides"].max(), 1000 * column["sides"] - 2 * rules.cover
    clear, is_base = 1000 * (column["height"] - column["joint_depth"]), column["is_base"]
    axial_ratio, is_short = _section(column, demands, rules, bars, used)
    confining = _CONFINING[grade, min(max(ceil(10 * axial_ratio - 1e-9) - 3, 0), 6)]
    least = max(
        confining * max(fc, 16.7) / rules.fyv,
        0.012 if is_short else (0.008, 0.006, 0.004, 0.004)[grade],
    )
    dense = min((6, 8, 8, 8)[grade] * bar, 100.0 if grade < 2 or is_base or is_short else 150.0)
    zone, sleeves = max(side, clear / 6, 500.0), column["is_precast"] * (16 * bar + 500)
    zones = min(zone + max(zone, sleeves, clear / 3 * is_base), clear)
    if clear <= 4 * side or (column["is_corner"] and grade < 2):
        zones = clear
    thinnest, most = (10.0, 8.0, 8.0, 8.0 if is_base else 6.0)[grade], bars["per_face"].max()
    fewest = max(ceil(cores.max() / (200, 250, 250, 300)[grade]) + 1, most // 2 + 1)
    best_kg, hoops_kg, trial = np.inf, 0.0, np.zeros(2)
    for diameter in rules.hoop_diameters:
        for legs in range(fewest, max(most, fewest) + 1):
            area = legs * gb.bar_mm2(diameter)
            volume = area * cores.sum() / cores.prod()  # ρv times the spacing
            zone_spacing = max(floor(min(dense, volume / least) / 25) * 25.0, 50.0)
            spacing = max(
                floor(min((10, 10, 15, 15)[grade] * bar, 2 * zone_spacing) / 25) * 25.0, 50.0
            )
            trial[0] = _shear_use(column, demands, rules.fyv * area / spacing, rules)
            while spacing > 50 and trial[0] > 1:
                spacing -= 25
                trial[0] = _shear_use(column, demands, rules.fyv * area / spacing, rules)
            zone_spacing = min(zone_spacing, spacing)
            trial[1] = max(
                least * zone_spacing / volume, thinnest / diameter if diameter < thinnest else 0.0
            )
            count = zones / zone_spacing + (clear - zones) / spacing + 1
            mass_kg = count * area * (cores.sum() + 24 * diameter) * gb.STEEL_KG_MM3
            if mass_kg + overrun_kg(trial) < best_kg:
                best_kg, hoops_kg = mass_kg + overrun_kg(trial), mass_kg
                used[SHEAR], used[CONFINEMENT] = trial[0], trial[1]
                bars["hoop"], bars["legs"], bars["zone"] = diameter, legs, zones
                bars["zone_spacing"], bars["spacing"] = zone_spacing, spacing
    bars["hoop_kg"] = hoops_kg


@compiled
def _joint(column: Records, demands: Records, rules: Rules, bars: Records, used: Records) -> None:
    """Checks the concrete, and adds the hoops that the joint needs (11.6.2 to 11.6.4, 11.6.8)."""
    concrete, depth = rules.concretes[column["grade"]], 1000 * column["joint_depth"]
    beam, arm = 1000 * column["narrowest_beam"], max(depth - 100, 100.0)
    cores = 1000 * column["sides"] - 2 * rules.cover
    relief = (
        1.0 if column["above"] == NONE else max(1 - arm / (1000 * column["height"] - depth), 0.0)
    )
    least = max(
        (0.12, 0.10, 0.08, 0.0)[rules.grade] * concrete["fc"] / rules.fyv,
        (0.006, 0.005, 0.004, 0.0)[rules.grade],
    )
    per_mm = max(
        least * cores.prod() / cores.sum(),
        bars["legs"] * gb.bar_mm2(bars["hoop"]) / bars["zone_spacing"],
    )
    for way in range(2):
        b, h = 1000 * column["sides"][1 - way], 1000 * column["sides"][way]
        width = b if beam >= b / 2 else min(b, beam + h / 2)
        shear = gb.SHEAR_RE * demands["joint"][:, way].max() / arm * relief
        used[JOINT] = max(used[JOINT], shear / (0.30 * concrete["fc"] * width * h))
        # The load from above helps a little, and is left out.
        per_mm = max(per_mm, (shear - 1.1 * concrete["ft"] * width * h) / (rules.fyv * arm))
    bars["site_kg"] = per_mm * depth * (cores.sum() + 24 * bars["hoop"]) * gb.STEEL_KG_MM3
    bars["steel_kg"] = bars["main_kg"] + bars["hoop_kg"] + bars["site_kg"]


@compiled
def design_columns(
    frame: Frame, forces: Forces, built: Records, rules: Rules
) -> tuple[Records, Records]:
    bars, used = np.zeros(len(frame.columns), COLUMN_BARS), np.zeros((len(frame.columns), COUNT))
    demands = np.zeros(len(COMBINATIONS), DEMAND)
    for k in np.flatnonzero(frame.columns["is_checked"]):
        column = frame.columns[k]
        column_actions(frame, forces, int(k), built[k], rules, demands)
        _main_bars(column, demands, rules, bars[k], used[k])
        _hoops(column, demands, rules, bars[k], used[k])
        _joint(column, demands, rules, bars[k], used[k])
        least_m = (
            max(0.4, 1.5 * column["widest_beam"])
            if column["is_precast"]
            else rules.least_column / 1000
        )
        used[k, SIDE] = max(least_m, column["sides"].max() / 3) / column["sides"].min()
        drift = max(abs(forces.drifts[k, 0, QUAKE_X]), abs(forces.drifts[k, 1, QUAKE_X + 1]))
        used[k, DRIFT] = 550 * drift / column["height"]
    return bars, used
