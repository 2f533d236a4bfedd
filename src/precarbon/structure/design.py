"""Designs a frame under a code: its actions, the analysis, the envelopes, and the checks."""

from typing import NamedTuple

import numpy as np

from precarbon.model.shape import Floats
from precarbon.structure.analysis.envelopes import Envelopes, find_envelopes
from precarbon.structure.analysis.frame_solver import (
    Forces,
    FrameSolver,
    StoreyForces,
    reactions_kn,
    storey_weights,
)
from precarbon.structure.codes import DesignCode
from precarbon.structure.model.checks import PASSES, Bars, Check, Designed
from precarbon.structure.model.frame import Frame
from precarbon.structure.model.load_cases import QUAKE, WIND, case_of


class Analysis(NamedTuple):
    lateral: StoreyForces
    forces: Forces  # as the solver gives them
    envelopes: Envelopes
    reactions_kn: Floats  # by action
    facts: dict[str, float]
    irregularities: list[str]


class Detailing(NamedTuple):
    kinds: dict[str, Designed]  # by kind of member
    analysis: Analysis

    @property
    def bars(self) -> Bars:
        return {kind: designed.bars for kind, designed in self.kinds.items()}

    def total_kg(self, part: str) -> float:
        return float(sum(kind.bars[f"{part}_kg"].sum() for kind in self.kinds.values()))

    def overrun(self) -> float:
        """0 where every check passes."""
        used = (kind.utilisation for kind in self.kinds.values())
        return float(sum(np.maximum(each - PASSES, 0).sum() for each in used))

    def governing(self) -> tuple[float, str, Check]:
        """The highest utilisation, with its kind of member and its check."""
        return max(
            (float(value), kind, check)
            for kind, members in self.kinds.items()
            for value, check in zip(
                members.counted().max(axis=0, initial=0), members.checks, strict=True
            )
        )


def analyse(frame: Frame, code: DesignCode) -> Analysis:
    solver = FrameSolver(frame, code.stiffness)
    weights_kn, centres = storey_weights(frame, code.mass_shares(frame))
    earthquake = code.earthquake(frame, weights_kn, solver.sways_m(weights_kn, centres))
    shape = (len(frame.cases), len(frame.storeys))
    lateral = StoreyForces(np.zeros(shape), np.zeros((*shape, 2)))
    for actions, forces_kn, at in (
        (WIND, code.wind_kn(frame), frame.storeys["at"]),
        (QUAKE, earthquake.forces_kn, centres),
    ):
        for action, along_kn in zip(actions, forces_kn, strict=True):
            case = case_of(frame.cases, action)
            lateral.kn[case], lateral.at[case] = along_kn, at
    forces = solver.solve(lateral)
    envelopes, irregularities = envelopes_of(frame, code, forces)
    return Analysis(
        lateral, forces, envelopes, reactions_kn(frame, forces), earthquake.facts, irregularities
    )


def envelopes_of(frame: Frame, code: DesignCode, forces: Forces) -> tuple[Envelopes, list[str]]:
    """With what the code finds irregular about the frame."""
    raised = code.amplification(frame, forces)
    on_segments = raised.beams[:, frame.segments["beam"]]
    acting = forces._replace(
        start_moment=forces.start_moment * on_segments,
        start_shear=forces.start_shear * on_segments,
        start_torque=forces.start_torque * on_segments,
        axial=forces.axial * raised.columns,
        column_moments=forces.column_moments * raised.columns[..., None, None],
        drifts=forces.drifts * raised.drifts[:, None, None],
    )
    envelopes = find_envelopes(frame, acting, code.combinations, code.eased_shares(frame))
    return envelopes._replace(stability=raised.stability), raised.irregularities


def design(
    frame: Frame, code: DesignCode, bars: Bars | None = None, target: float = 1.0
) -> Detailing:
    """Members that `bars` leaves out get the lightest bars that keep them within `target`."""
    analysis = analyse(frame, code)
    return Detailing(code.check(frame, analysis.envelopes, bars, target), analysis)
