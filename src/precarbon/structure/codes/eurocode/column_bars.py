"""Chooses the lightest bars for each column. `columns` has the last word on them. N and mm."""

from math import ceil

import numpy as np

from precarbon.compiling import compiled
from precarbon.model.shape import Floats
from precarbon.structure.codes.eurocode import columns as checks
from precarbon.structure.codes.eurocode.columns import DemandArray
from precarbon.structure.codes.eurocode.sections import anchorage_length
from precarbon.structure.detailing.bars import (
    COUPLER_KG_PER_MM,
    bar_mm2,
    bars_kg,
    hoop_spacing,
    overrun_kg,
)
from precarbon.structure.model.checks import BarArray
from precarbon.structure.model.frame import ColumnArray, Row

_LAP_FACTOR = 1.5  # α6, with every bar lapped at one place (8.7.3)


@compiled
def _choose_main_bars(
    column: Row, demands: DemandArray, diameters: Floats, rules: Row, bars: Row
) -> None:
    target, best_kg = rules["target"], np.inf
    for diameter in diameters:
        first, most_first = checks.bars_along(column, 0, diameter)
        second, most_second = checks.bars_along(column, 1, diameter)
        length = column["height"] + 12 * diameter * column["is_topmost"]
        if not column["is_precast"]:
            length += _LAP_FACTOR * anchorage_length(diameter, column["fctm"])
        while True:
            count = 2.0 * (first + second) - 4
            main_kg = bars_kg(count, diameter, length)
            coupler_kg = count * COUPLER_KG_PER_MM * diameter * column["is_precast"]
            ratio, least, fit, cover, fire = checks.layout_use(
                column, first, second, diameter, rules
            )
            price_kg = main_kg + coupler_kg + overrun_kg(ratio, target)
            price_kg += overrun_kg(fit, 1.0) + overrun_kg(cover, 1.0)
            if price_kg >= best_kg:
                break
            is_last = (first >= most_first and second >= most_second) or ratio * (count + 4) > count
            price_kg += overrun_kg(least, 1.0) + overrun_kg(fire, 1.0)
            if price_kg < best_kg and (is_last or least <= 1):
                enough = np.inf if is_last else 1.0
                used = checks.strength_use(column, demands, first, second, diameter, enough)
                price_kg += overrun_kg(used, target)
                if used <= enough and price_kg < best_kg:
                    best_kg, bars["diameter"] = price_kg, diameter
                    bars["per_face"][0], bars["per_face"][1] = first, second
                    bars["main_kg"], bars["coupler_kg"] = main_kg, coupler_kg
            if is_last:
                break
            fuller = first * most_second - second * most_first
            first += fuller <= 0
            second += fuller >= 0


@compiled
def _choose_links(column: Row, diameters: Floats, rules: Row, bars: Row) -> None:
    """They lie closer at both ends, and go on through the joint (9.5.3)."""
    thinnest, widest, legs = checks.link_limits(column, bars, rules)
    needed = max(checks.shear_demand(column, bars["diameter"], 1 / rules["target"], rules)[1], 1e-9)
    one, other, best_kg = column["sides"][0], column["sides"][1], np.inf
    clear, side = column["height"] - column["joint_depth"], max(one, other)
    lap = _LAP_FACTOR * anchorage_length(bars["diameter"], column["fctm"])
    zones = min(side + (side if column["is_precast"] else max(side, lap)), clear)
    for diameter in diameters:
        area = legs * bar_mm2(diameter)
        spacing = hoop_spacing(min(widest, area / needed))
        dense = hoop_spacing(min(checks.END_ZONE_SHARE * widest, spacing))
        set_kg = bars_kg(float(legs), diameter, one + other - 4 * column["cover"] + 24 * diameter)
        mass_kg = (zones / dense + (clear - zones) / spacing + 1) * set_kg
        price_kg = mass_kg + overrun_kg(max(needed * spacing / area, thinnest / diameter), 1.0)
        if price_kg < best_kg:
            best_kg, bars["hoop_kg"] = price_kg, mass_kg
            bars["hoop"], bars["legs"], bars["zone"] = diameter, legs, zones
            bars["zone_spacing"], bars["spacing"] = dense, spacing
            bars["joint_hoops"] = ceil(column["joint_depth"] / dense)
            bars["site_kg"] = bars["joint_hoops"] * set_kg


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
            _choose_links(column, hoops, rules, own)
            own["steel_kg"] = own["main_kg"] + own["hoop_kg"] + own["site_kg"]
