"""The same frame in PyNite, whose Y is up. Beams that are very stiff in plan make a floor rigid."""

from itertools import groupby
from math import degrees

import numpy as np
from Pynite import FEModel3D

from precarbon.structure.analysis.frame_solver import Forces
from precarbon.structure.model.load_cases import Action

_RIGID = 1e4
_TO_OURS = np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0]])


def _torsion(b, h):
    short, long = sorted((b, h))
    return long * short**3 * (1 / 3 - 0.21 * short / long * (1 - short**4 / long**4 / 12))


def _section(member, b, h):
    """The area, the inertias in its depth and in its width, and the torsion constant."""
    if not member["shape"]:
        return b * h, b * h**3 / 12, h * b**3 / 12, _torsion(b, h)
    assert member["fill"] > 0.999  # a solid bar, which is known only by its box
    inertias = (b * h**3 / 12, h * b**3 / 12)
    return b * h, *inertias, min(inertias)


class _Model(FEModel3D):
    def __init__(self, frame):
        super().__init__()
        self.frame, self.case_names = frame, [f"case {k}" for k in range(len(frame.cases))]
        self.add_material("rigid", 3e7, 1.2e7, 0.25, 0)
        self.add_section("rigid", _RIGID, _RIGID / 100, _RIGID / 100, _RIGID / 100)
        for k, node in enumerate(frame.nodes):
            self.add_node(f"n{k}", node["at"][0], node["z"], -node["at"][1])
            if not node["level"]:
                self.def_support(f"n{k}", *[True] * 6)
        for name in self.case_names:
            self.add_load_combo(name, {name: 1.0})

    def material(self, member):
        name = str(member["modulus_kpa"])
        if name not in self.materials:
            self.add_material(name, member["modulus_kpa"], 0.4 * member["modulus_kpa"], 0.25, 0)
        return name

    def on_arm(self, k, arm):
        """The node itself, or one that a rigid link joins to it."""
        if np.abs(arm).max() < 1e-3:
            return f"n{k}"
        name, node = f"n{k} {arm.round(4) + 0.0}", self.frame.nodes[k]
        if name not in self.nodes:
            # A hair higher, as PyNite joins a node to any member that it lies on.
            self.add_node(name, node["at"][0] + arm[0], node["z"] + 1e-5, -node["at"][1] - arm[1])
            self.add_member(f"to {name}", f"n{k}", name, "rigid", "rigid")
        return name

    def load(self, k, case, force=(0, 0, 0), moment=(0, 0, 0)):
        """In our axes."""
        values = (*(force @ _TO_OURS), *(moment @ _TO_OURS))
        for direction, value in zip(("FX", "FY", "FZ", "MX", "MY", "MZ"), values, strict=True):
            if value:
                self.add_node_load(f"n{k}", direction, value, self.case_names[case])


def pynite_model(frame, lateral, beam_stiffness=1.5):
    model = _Model(frame)
    dead = list(frame.cases["action"]).index(Action.DEAD)
    for k, column in enumerate(frame.columns):
        area, deep, wide, torsion = _section(column, *column["sides"][::-1])
        model.add_section(f"c{k}", area, wide, deep, torsion)
        ends = (model.on_arm(column["bottom"], column["foot_arm"]), f"n{column['top']}")
        model.add_member(f"c{k}", *ends, model.material(column), f"c{k}", degrees(column["angle"]))
        model.load(column["top"], dead, (0, 0, -frame.column_weights[k]))
    for k in range(len(frame.segments)):
        _add_segment(model, k, beam_stiffness)
    for case, k in np.argwhere(frame.node_loads.any(axis=2)):
        force, by_x, by_y = frame.node_loads[case, k]
        model.load(k, case, (0, 0, -force), (-by_y, by_x, 0))
    for case, k in np.argwhere(lateral.kn):
        force = lateral.kn[case, k] * np.eye(3)[frame.cases["axis"][case]]
        _add_storey_force(model, case, frame.storeys[k], force, lateral.at[case, k])
    return model


def _add_segment(model, k, beam_stiffness):
    frame, name = model.frame, f"s{k}"
    segment = frame.segments[k]
    beam, part_m = frame.beams[segment["beam"]], segment["length"] / frame.segment_loads.shape[2]
    _, inertia, _, torsion = _section(beam, beam["width"], beam["depth"])
    inertia *= beam_stiffness if beam["has_slab"] and not beam["shape"] else 1
    model.add_section(name, _RIGID, _RIGID, inertia, 0.15 * torsion)
    ends = map(model.on_arm, (segment["start"], segment["end"]), segment["arms"])
    model.add_member(name, *ends, model.material(beam), name)
    model.def_releases(name, Rzi=bool(segment["hinged_start"]), Rzj=bool(segment["hinged_end"]))
    for case, case_name in enumerate(model.case_names):
        start_m = 0.0
        for load, run in groupby(frame.segment_loads[case, k]):
            end_m = min(start_m + part_m * len(list(run)), model.members[name].L())
            if load:
                model.add_member_dist_load(name, "FY", -load, -load, start_m, end_m, case_name)
            start_m = end_m
        for part in np.flatnonzero(frame.segment_torques[case, k]):
            torque = frame.segment_torques[case, k, part] * part_m
            model.add_member_pt_load(name, "Mx", -torque, (part + 0.5) * part_m, case_name)


def _add_storey_force(model, case, storey, force, at):
    """Shared by the columns' heads, with the twist and the overturning that it brings to them."""
    frame = model.frame
    heads = frame.columns["top"][frame.columns["level"] == storey["level"]]
    arms = frame.nodes["at"][heads] - frame.nodes["at"][heads].mean(axis=0)
    off = at - frame.nodes["at"][heads].mean(axis=0)
    twist = (off[0] * force[1] - off[1] * force[0]) / (arms**2).sum()
    ahead = arms @ force[:2] / np.linalg.norm(force)
    pressing = np.linalg.norm(force) * (storey["z"] - frame.nodes["z"][heads[0]]) / (ahead @ ahead)
    for k, (x, y), along in zip(heads, arms, ahead, strict=True):
        model.load(k, case, force / len(heads) + (-twist * y, twist * x, -pressing * along))


def pynite_forces(frame, lateral):
    """PyNite's end forces, in our signs."""
    model = pynite_model(frame, lateral)
    model.analyze_linear(check_stability=False)

    def ends(prefix, count):
        """As [case, member, end, force or moment, x y z]."""
        members = [model.members[f"{prefix}{k}"] for k in range(count)]
        found = np.array(
            [[member.F(case).ravel() for member in members] for case in model.case_names]
        )
        return found.reshape(len(found), count, 2, 2, 3) @ _TO_OURS.T

    beams, columns = ends("s", len(frame.segments))[:, :, 0], ends("c", len(frame.columns))
    cos, sin = frame.segments["along"].T
    about_x, about_y = columns[..., 1, 0], columns[..., 1, 1]
    turn_cos, turn_sin = (f(frame.columns["angle"])[:, None] for f in (np.cos, np.sin))
    members = [model.members[f"c{k}"] for k in range(len(frame.columns))]
    drifts = [
        [(m.j_node.DX[c] - m.i_node.DX[c], m.i_node.DZ[c] - m.j_node.DZ[c]) for m in members]
        for c in model.case_names
    ]
    return Forces(
        start_moment=cos * beams[..., 1, 1] - sin * beams[..., 1, 0],
        start_shear=beams[..., 0, 2].copy(),
        start_torque=cos * beams[..., 1, 0] + sin * beams[..., 1, 1],
        axial=columns[:, :, 0, 0, 2].copy(),
        column_moments=np.stack(
            [turn_cos * about_y - turn_sin * about_x, -turn_cos * about_x - turn_sin * about_y], 2
        ),
        column_shears=columns[:, :, 1, 0, :2].copy(),
        drifts=np.array(drifts),
    )


def differences(frame, analysis):
    """For each kind of result, the largest difference as a share of the case's largest value."""
    found, ours, theirs = {}, analysis.forces, pynite_forces(frame, analysis.lateral)
    for name, *pair in zip(Forces._fields, ours, theirs, strict=True):
        own, other = (each.reshape(len(frame.cases), -1) for each in pair)
        # A torque is measured beside the moments, and a drift under gravity is next to nothing.
        scale = np.abs(theirs.start_moment if name == "start_torque" else other).max(axis=1)
        shares = np.abs(own - other).max(axis=1) / scale.clip(1e-6)
        found[name] = shares[frame.cases["axis"] >= 0].max() if name == "drifts" else shares.max()
    return found
