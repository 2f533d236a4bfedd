"""Chooses the lightest bars for each column. `columns` has the last word on them. N and mm."""

from math import ceil

import numpy as np

from precarbon.compiling import compiled
from precarbon.model.shape import Floats
from precarbon.structure.codes.gb import columns as checks
from precarbon.structure.codes.gb import joints
from precarbon.structure.codes.gb.bending import anchorage_length
from precarbon.structure.codes.gb.column_actions import DemandArray
from precarbon.structure.detailing.bars import (
    COUPLER_KG_PER_MM,
    bar_mm2,
    bars_kg,
    hoop_spacing,
    overrun_kg,
)
from precarbon.structure.model.checks import BarArray
from precarbon.structure.model.frame import ColumnArray, Row


@compiled
def _worst_demand(
    column: Row, demands: DemandArray, first: int, second: int, diameter: float, rules: Row
) -> tuple[float, int]:
    worst, governing = 0.0, 0
    for number in range(len(demands)):
        used = checks.strength_use(column, demands[number], first, second, diameter, rules)
        if used > worst:
            worst, governing = used, number
    return worst, governing


@compiled
def _masses_kg(column: Row, count: int, diameter: float, rules: Row) -> tuple[float, float]:
    """Of the bars, and of their sleeves."""
    length = column["height"] + 12 * diameter * column["is_topmost"]
    if column["is_precast"]:
        return bars_kg(count, diameter, length), count * COUPLER_KG_PER_MM * diameter
    lap = 1.4 * anchorage_length(diameter, column["ft"], rules["fy"])  # 8.4.4
    return bars_kg(count, diameter, length + lap), 0.0


@compiled
def _choose_main_bars(
    column: Row, demands: DemandArray, diameters: Floats, rules: Row, bars: Row
) -> None:
    """Each layout meets the demand that governed the last one first, as most fail on that."""
    target, least, best_kg = rules["target"], checks.least_steel(column, rules), np.inf
    area, governing = column["sides"][0] * column["sides"][1], 0
    for diameter in diameters:
        first, most_first = checks.bars_along(column, 0, diameter)
        second, most_second = checks.bars_along(column, 1, diameter)
        while True:
            count = 2 * (first + second) - 4
            main_kg, coupler_kg = _masses_kg(column, count, diameter, rules)
            fit = max(
                first / most_first, second / most_second, checks.thinnest_bar(column) / diameter
            )
            ratio = count * bar_mm2(diameter) / area / checks.MOST_STEEL
            price_kg = main_kg + coupler_kg + overrun_kg(fit, 1.0) + overrun_kg(ratio, target)
            if price_kg >= best_kg:
                break
            is_full = first >= most_first and second >= most_second
            is_last = is_full or (count + 4) * bar_mm2(diameter) > checks.MOST_STEEL * area
            lifting = checks.lifting_use(column, first, second, diameter, rules)
            used = checks.strength_use(column, demands[governing], first, second, diameter, rules)
            if count * bar_mm2(diameter) >= least and (is_last or max(used / target, lifting) <= 1):
                used, governing = _worst_demand(column, demands, first, second, diameter, rules)
                price_kg += overrun_kg(used, target) + overrun_kg(lifting, 1.0)
                if price_kg < best_kg:
                    best_kg, bars["diameter"] = price_kg, diameter
                    bars["per_face"][0], bars["per_face"][1] = first, second
                    bars["main_kg"], bars["coupler_kg"] = main_kg, coupler_kg
                if is_last or used <= target:
                    break
            fuller = first * most_second - second * most_first
            first += fuller <= 0
            second += fuller >= 0


@compiled
def _hoop_kg(column: Row, legs: int, diameter: float) -> float:
    """Of one set."""
    cores = column["sides"][0] + column["sides"][1] - 4 * column["cover"]
    return bars_kg(legs, diameter, cores + 24 * diameter)


@compiled
def _choose_hoops(
    column: Row, demands: DemandArray, diameters: Floats, rules: Row, bars: Row
) -> None:
    limits = checks.hoop_limits(column, bars["diameter"], rules)
    for_shear = max(checks.shear_use(column, demands, 0.0, bars, rules)[2] / rules["fyv"], 1e-9)
    core = max(column["sides"][0], column["sides"][1]) - 2 * column["cover"]
    most = max(bars["per_face"][0], bars["per_face"][1])
    fewest, best_kg = max(ceil(core / rules["leg_spacing"]) + 1, most // 2 + 1), np.inf
    for diameter in diameters:
        for legs in range(fewest, max(most, fewest) + 1):
            area = legs * bar_mm2(diameter)
            dense = hoop_spacing(min(limits.widest_in_zone, area / limits.least_per_mm))
            spacing = hoop_spacing(min(limits.widest, 2 * dense, area / for_shear))
            dense = min(dense, spacing)
            count = limits.zones / dense + (column["clear"] - limits.zones) / spacing + 1
            mass_kg = count * _hoop_kg(column, legs, diameter)
            short = max(for_shear * spacing, limits.least_per_mm * dense) / area
            price_kg = mass_kg + overrun_kg(max(short, limits.thinnest / diameter), 1.0)
            if price_kg < best_kg:
                best_kg, bars["hoop_kg"] = price_kg, mass_kg
                bars["hoop"], bars["legs"], bars["zone"] = diameter, legs, limits.zones
                bars["zone_spacing"], bars["spacing"] = dense, spacing


@compiled
def _choose_joint_hoops(column: Row, rules: Row, bars: Row) -> None:
    area = bars["legs"] * bar_mm2(bars["hoop"])
    per_mm = max(joints.least_joint_hoops(column, rules), area / bars["zone_spacing"])
    for axis in range(2):
        shear, core = joints.joint_demand(column, axis)
        arm = joints.lever_arm(column["mean_beam_depths"][axis])
        for_steel = shear / rules["target"] - 1.1 * column["ft"] * core
        per_mm = max(per_mm, for_steel / (rules["fyv"] * arm))
    bars["joint_hoops"] = ceil(per_mm * column["joint_depth"] / area - 1e-9)
    bars["site_kg"] = bars["joint_hoops"] * _hoop_kg(column, bars["legs"], bars["hoop"])


@compiled
def choose_column_bars(
    columns: ColumnArray, demands: DemandArray, diameters: Floats, hoops: Floats, rules: Row,
    bars: BarArray,
) -> None:  # fmt: skip
    """Fills in the rows of `bars` that have none."""
    for k in range(len(columns)):
        column, own = columns[k], bars[k]
        if column["is_checked"] and not own["steel_kg"]:
            _choose_main_bars(column, demands[k], diameters, rules, own)
            _choose_hoops(column, demands[k], hoops, rules, own)
            _choose_joint_hoops(column, rules, own)
            own["steel_kg"] = own["main_kg"] + own["hoop_kg"] + own["site_kg"]
