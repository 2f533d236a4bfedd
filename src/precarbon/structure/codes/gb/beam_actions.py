"""Envelopes along each beam, in N and mm."""

import numpy as np

from precarbon.compiling import compiled
from precarbon.structure.analysis.frame_solver import Forces
from precarbon.structure.codes.gb.clauses import BENDING_RE
from precarbon.structure.codes.gb.rules import COMBINATIONS, SEISMIC_COMBINATIONS, Rules
from precarbon.structure.model.frame import DEAD, GRAVITY_CASES, LIVE, Frame, Records

ACTIONS = np.dtype([
    ("sagging", "f8"), ("hogging", "f8", 2),  # at the faces; seismic ones already times γRE
    ("lasting_sagging", "f8"), ("lasting_hogging", "f8", 2),
    ("middle_hogging", "f8"),  # where the support bars stop
    ("static_shear", "f8"), ("seismic_shear", "f8"), ("gravity_shear", "f8"),
    ("sway_moments", "f8"),  # Ml + Mr
    ("flexure", "f8"),  # the lasting deflection times the stiffness
])  # fmt: skip


@compiled
def _diagram(frame: Frame, forces: Forces, index: int, factors: Records, out: Records) -> None:
    """For each segment: where it starts, and its moment, shear and load there."""
    beam, start = frame.beams[index], 0.0
    for k in range(beam["segments"]):
        segment = beam["first_segment"] + k
        moment = shear = load = 0.0
        for case in range(len(factors)):
            moment += factors[case] * forces.start_moment[segment, case]
            shear += factors[case] * forces.start_shear[segment, case]
            if case < GRAVITY_CASES:
                load += factors[case] * frame.segment_loads[segment, case]
        out[k, 0], out[k, 1], out[k, 2], out[k, 3] = start, moment, shear, load
        start += frame.segments[segment]["length"]


@compiled
def _at(diagram: Records, x: float) -> tuple[float, float]:
    """The moment and the shear."""
    k = len(diagram) - 1
    while k and diagram[k, 0] > x:
        k -= 1
    start, moment, shear, load = diagram[k, 0], diagram[k, 1], diagram[k, 2], diagram[k, 3]
    return moment + (x - start) * (shear - load * (x - start) / 2), shear - load * (x - start)


@compiled
def _greatest(diagram: Records, low: float, high: float, left: float, slope: float) -> float:
    """The most sagging between two points, with the line left + slope·x added."""
    most = -np.inf
    for k in range(len(diagram)):
        end = diagram[k + 1, 0] if k + 1 < len(diagram) else high
        peak = diagram[k, 0] + (diagram[k, 2] + slope) / max(diagram[k, 3], 1e-9)
        x = min(max(min(max(peak, diagram[k, 0]), end), low), high)
        most = max(most, _at(diagram, x)[0] + left + slope * x)
    return most


@compiled
def _flexure(diagram: Records, length: float, is_cantilever: bool) -> float:
    """By virtual work, with a unit load at midspan or at the tip.

    A cantilever may deflect twice as far as a span. That half is left for its root to turn.
    """
    total, tip = 0.0, length if _at(diagram, 0.0)[0] < _at(diagram, length)[0] else 0.0
    for step in range(24):
        x = length * (step + 0.5) / 24
        unit = -abs(tip - x) if is_cantilever else min(x, length - x) / 2
        total += _at(diagram, x)[0] * unit * length / 24
    return total


@compiled
def beam_actions(frame: Frame, forces: Forces, rules: Rules) -> Records:
    found = np.zeros(len(frame.beams), ACTIONS)
    scratch, factors = np.empty((frame.beams["segments"].max(), 4)), np.zeros(5)
    for index in range(len(frame.beams)):
        beam, actions = frame.beams[index], found[index]
        if not beam["is_checked"]:
            continue
        length, diagram = beam["length"], scratch[: beam["segments"]]
        low, high = beam["start_cut"], length - beam["end_cut"]
        is_cantilever = beam["is_cantilever"]
        eased = 1 - rules.support_share if beam["is_main"] and not is_cantilever else 0.0
        for number in range(len(COMBINATIONS)):
            is_seismic = number < SEISMIC_COMBINATIONS
            factors[:] = COMBINATIONS[number]
            factors[GRAVITY_CASES:] = 0.0
            _diagram(frame, forces, index, factors, diagram)
            # Gravity's support moments are eased before the earthquake's are added (JGJ 3 5.2.3).
            at_start, at_end = _at(diagram, 0.0)[0], _at(diagram, length)[0]
            left = eased * max(-at_start, 0.0)
            slope = (eased * max(-at_end, 0.0) - left) / length
            tilt = (at_start - at_end) / length
            simple = _greatest(diagram, low, high, -at_start, tilt)
            if is_seismic:
                free = max(abs(_at(diagram, low)[1] + tilt), abs(_at(diagram, high)[1] + tilt))
                actions["gravity_shear"] = max(actions["gravity_shear"], 1e3 * free)
                for case in range(GRAVITY_CASES, 5):
                    factors[case] = COMBINATIONS[number, case] * (
                        rules.edge_factor if beam["is_edge"] else 1.0
                    )
                _diagram(frame, forces, index, factors, diagram)
            scale = 1e6 * (BENDING_RE if is_seismic else 1.0)
            sagging = max(
                _greatest(diagram, low, high, left, slope), 0.0 if is_cantilever else simple / 2
            )
            actions["sagging"] = max(actions["sagging"], scale * sagging)
            faces = (
                _at(diagram, low)[0] + left + slope * low,
                _at(diagram, high)[0] + left + slope * high,
            )
            for end in range(2):
                x = high if end else low
                actions["hogging"][end] = max(actions["hogging"][end], -scale * faces[end])
                inner = x + (high - low) * (-0.25 if end else 0.25)
                actions["middle_hogging"] = max(
                    actions["middle_hogging"], -scale * _at(diagram, inner)[0]
                )
                shear = 1e3 * max(abs(_at(diagram, x)[1]), abs(_at(diagram, x)[1] + slope))
                if is_seismic:
                    actions["seismic_shear"] = max(actions["seismic_shear"], shear)
                else:
                    actions["static_shear"] = max(actions["static_shear"], shear)
            if is_seismic:
                actions["sway_moments"] = max(
                    actions["sway_moments"], 1e6 * abs(faces[1] - faces[0])
                )
        factors[:] = 0.0
        factors[DEAD], factors[LIVE] = 1.0, rules.lasting_share
        _diagram(frame, forces, index, factors, diagram)
        actions["lasting_sagging"] = 1e6 * max(_greatest(diagram, low, high, 0.0, 0.0), 0.0)
        for end in range(2):
            actions["lasting_hogging"][end] = 1e6 * max(-_at(diagram, high if end else low)[0], 0.0)
        actions["flexure"] = 1e12 * _flexure(diagram, length, is_cantilever)
    return found
