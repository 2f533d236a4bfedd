"""The same frame in PyNite, whose Y is up. Beams that are very stiff in plan make a floor rigid."""

from math import degrees

import numpy as np
from Pynite import FEModel3D

from precarbon.structure.codes.gb.clauses import CONCRETES

CASES = ("dead", "live", "snow", "quake x", "quake y")
_RIGID = 1e5


def _torsion(b, h):
    short, long = sorted((b, h))
    return long * short**3 * (1 / 3 - 0.21 * short / long * (1 - short**4 / long**4 / 12))


def pynite_model(frame, storey_forces, beam_stiffness=1.5):
    model = FEModel3D()
    for grade, modulus in enumerate(CONCRETES["modulus"] * 1e3):
        model.add_material(str(grade), modulus, 0.4 * modulus, 0.25, 0)
    for k, node in enumerate(frame.nodes):
        model.add_node(f"n{k}", node["x"], frame.elevations[node["level"]], -node["y"])
        if not node["level"]:
            model.def_support(f"n{k}", *[True] * 6)
    weights = np.zeros(len(frame.nodes))
    for k, column in enumerate(frame.columns):
        a, b = column["sides"]
        model.add_section(f"c{k}", a * b, a * b**3 / 12, b * a**3 / 12, _torsion(a, b))
        ends = (f"n{column['bottom']}", f"n{column['top']}")
        model.add_member(f"c{k}", *ends, str(column["grade"]), f"c{k}", degrees(column["angle"]))
        model.add_node_load(ends[1], "FY", -frame.column_weights[k], "dead")
        weights[[column["bottom"], column["top"]]] += frame.column_weights[k] / 2
    for k, segment in enumerate(frame.segments):
        beam, name = frame.beams[segment["beam"]], f"s{k}"
        b, h = beam["width"], beam["depth"]
        model.add_section(
            name, _RIGID, _RIGID, beam_stiffness * b * h**3 / 12, 0.15 * _torsion(b, h)
        )
        model.add_member(
            name, f"n{segment['start']}", f"n{segment['end']}", str(beam["grade"]), name
        )
        model.def_releases(name, Rzi=bool(segment["hinged_start"]), Rzj=bool(segment["hinged_end"]))
        for case, load in zip(CASES, frame.segment_loads[k], strict=False):
            model.add_member_dist_load(name, "FY", -load, -load, case=case)
        per_m = frame.segment_loads[k] @ _shares(frame, beam["level"])
        weights[[segment["start"], segment["end"]]] += per_m * segment["length"] / 2
    for k, node in enumerate(frame.nodes):
        for case, load in zip(CASES, frame.node_loads[k], strict=False):
            model.add_node_load(f"n{k}", "FY", -load, case)
        weights[k] += frame.node_loads[k] @ _shares(frame, node["level"])
    for k, level in enumerate(frame.nodes["level"]):
        if level:  # shared out by weight, a floor's force acts at its centre of mass
            along_x, along_y = (
                storey_forces[:, level - 1]
                * weights[k]
                / weights[frame.nodes["level"] == level].sum()
            )
            model.add_node_load(f"n{k}", "FX", along_x, "quake x")
            model.add_node_load(f"n{k}", "FZ", -along_y, "quake y")
    for case in CASES:
        model.add_load_combo(case, {case: 1.0})
    return model


def _shares(frame, level):
    return (1, 0.5 * (level < len(frame.elevations) - 1), 0.5)


def differences(frame, forces):
    """For each kind of result, the largest difference as a share of the case's largest value."""
    model = pynite_model(frame, forces.storey_forces)
    model.analyze_linear(check_stability=False)
    beams = np.array(
        [[model.members[f"s{k}"].f(c).ravel() for c in CASES] for k in range(len(frame.segments))]
    )
    columns = np.array(
        [[model.members[f"c{k}"].f(c).ravel() for c in CASES] for k in range(len(frame.columns))]
    )
    moved = np.array(
        [
            [(model.nodes[f"n{k}"].DX[c], -model.nodes[f"n{k}"].DZ[c]) for c in CASES]
            for k in range(len(frame.nodes))
        ]
    )
    drifts = (moved[frame.columns["top"]] - moved[frame.columns["bottom"]]).swapaxes(1, 2)
    moments = (
        np.abs(columns[:, :, [5, 11, 4, 10]]).swapaxes(1, 2).reshape(forces.column_moments.shape)
    )
    pairs = {
        "beam moment": (forces.start_moment, -beams[:, :, 5]),
        "beam shear": (forces.start_shear, beams[:, :, 1]),
        "axial force": (forces.axial, columns[:, :, 0]),
        "column moment": (np.abs(forces.column_moments), moments),
        "sway": (forces.drifts[..., 3:], drifts[..., 3:]),
    }
    found = {}
    for name, pair in pairs.items():
        ours, theirs = (each.reshape(-1, each.shape[-1]) for each in pair)
        found[name] = (
            np.abs(ours - theirs).max(axis=0) / np.abs(theirs).max(axis=0).clip(1e-9)
        ).max()
    return found
