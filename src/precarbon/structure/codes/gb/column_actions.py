"""What each combination asks of a column and its joint, with capacity design. N and mm."""

import numpy as np

from precarbon.compiling import compiled
from precarbon.structure.analysis.frame_solver import Forces
from precarbon.structure.codes.gb import clauses as gb
from precarbon.structure.codes.gb.rules import COMBINATIONS, SEISMIC_COMBINATIONS, Rules
from precarbon.structure.model.frame import GRAVITY_CASES, NONE, Frame, Records

DEMAND = np.dtype([("axial", "f8"), ("moments", "f8", 2), ("shears", "f8", 2), ("joint", "f8", 2)])


@compiled
def _combined(by_case: Records, number: int, sway_factor: float) -> float:
    total = 0.0
    for case in range(len(by_case)):
        factor = sway_factor if case >= GRAVITY_CASES else 1.0
        total += COMBINATIONS[number, case] * by_case[case] * factor
    return total


@compiled
def column_actions(
    frame: Frame, forces: Forces, index: int, built: float, rules: Rules, out: Records
) -> None:
    """`built` is the moment capacity of the beams at the column's top."""
    column, grade, moments = frame.columns[index], rules.grade, forces.column_moments
    sides, fc = 1000 * column["sides"], rules.concretes[column["grade"]]["fc"]
    height, above = 1000 * column["height"], column["above"]
    clear = height - 1000 * column["joint_depth"]
    edge = rules.edge_factor if column["is_edge"] else 1.0
    for number in range(len(COMBINATIONS)):
        is_seismic, demand = number < SEISMIC_COMBINATIONS, out[number]
        axial = demand["axial"] = 1e3 * _combined(forces.axial[index], number, edge)
        is_light = axial < 0.15 * fc * sides[0] * sides[1]
        corner = 1.1 if is_seismic and column["is_corner"] else 1.0
        for way in range(2):
            bottom = 1e6 * _combined(moments[index, way, 0], number, edge)
            top = 1e6 * _combined(moments[index, way, 1], number, edge)
            over = 1e6 * _combined(moments[above, way, 0], number, edge) if above != NONE else 0.0
            beams = abs(top + over)  # the joint's balance gives ΣMb
            demand["joint"][way] = 0.0
            if is_seismic and (way == number // 2 or column["angle"] != 0):
                strong = at_base = (1.7, 1.5, 1.3, 1.2)[grade]
                demand["joint"][way] = (1.5, 1.35, 1.2, 0.0)[grade] * beams
                if grade == 0:
                    demand["joint"][way] = max(demand["joint"][way], 1.15 * built)
                    strong = max(strong, min(1.2 * built / max(beams, 1.0), 5.0))
                top *= 1.0 if is_light or above == NONE else strong
                bottom *= at_base if column["is_base"] else 1.0 if is_light else strong
            stronger = (1.5, 1.3, 1.2, 1.1)[grade] if is_seismic else 1.0
            demand["shears"][way] = corner * stronger * abs(top + bottom) / clear
            larger, smaller = (top, bottom) if abs(top) > abs(bottom) else (bottom, top)
            ratio, b, h = -smaller / larger if larger else 1.0, sides[1 - way], sides[way]
            demand["moments"][way] = gb.slender_moment(
                corner * abs(larger), ratio, axial, height, b, h, h - 45, fc
            )
