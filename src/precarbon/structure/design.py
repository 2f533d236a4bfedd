"""Designs a frame under a code: its actions, the analysis, the envelopes, and the checks."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from precarbon.compiling import Batch
from precarbon.model.shape import Floats
from precarbon.structure.analysis.envelopes import Envelopes, find_envelopes
from precarbon.structure.analysis.frame_solver import (
    Forces,
    FrameSolver,
    StoreyForces,
    reactions_kn,
    storey_weights,
)
from precarbon.structure.analysis.kernels import analysis_kernels
from precarbon.structure.analysis.wall_forces import wall_envelope
from precarbon.structure.codes import DesignCode, SteelCode
from precarbon.structure.detailing.bar_types import BAR_TYPES
from precarbon.structure.model.checks import PASSES, Bars, Check, Designed
from precarbon.structure.model.frame import Frame, copied
from precarbon.structure.model.load_cases import QUAKE, WIND, case_of
from precarbon.structure.model.member_kinds import rows_by_kind
from precarbon.structure.plates.checks import check_plates
from precarbon.structure.plates.forces import PlateForces, plate_forces
from precarbon.structure.plates.framing import clamping_moments, sway_springs, with_plates


class Analysis(NamedTuple):
    lateral: StoreyForces
    forces: Forces  # as the solver gives them
    envelopes: Envelopes
    reactions_kn: Floats  # by action
    facts: dict[str, float]
    irregularities: list[str]
    plates: list[PlateForces]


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


def design_kernels(code: DesignCode, kinds: Collection[str]) -> list[Batch]:
    """What `design` calls for a frame that has these kinds of member to check."""
    return [batch for kind, batch in code.kernels().items() if kind in kinds] + analysis_kernels()


def analyse(frame: Frame, code: DesignCode) -> Analysis:
    plates = plate_forces(frame, code)
    solver = FrameSolver(frame, code.stiffness, sway_springs(frame, plates) if plates else None)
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
    forces = with_plates(frame, plates, forces) if plates else forces
    clamping = clamping_moments(frame, plates) if frame.may_thin_walls else None
    envelopes, irregularities = envelopes_of(frame, code, forces, lateral, clamping)
    arrived_kn = reactions_kn(frame, forces)
    return Analysis(
        lateral, forces, envelopes, arrived_kn, earthquake.facts, irregularities, plates
    )


def envelopes_of(
    frame: Frame, code: DesignCode, forces: Forces, lateral: StoreyForces | None = None,
    clamping: Floats | None = None,
) -> tuple[Envelopes, list[str]]:  # fmt: skip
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
    envelopes = envelopes._replace(stability=raised.stability, column_moments=acting.column_moments)
    if len(frame.walls) and lateral:
        on_storeys_kn = lateral.kn * raised.columns.max(axis=1, keepdims=True)
        if clamping is not None:
            acting = acting._replace(column_moments=acting.column_moments.copy())
            acting.column_moments[:, :, 1] += clamping
        walls = wall_envelope(frame, acting, on_storeys_kn, envelopes.columns.combinations)
        envelopes = envelopes._replace(walls=walls)
    return envelopes, raised.irregularities


def design(
    frame: Frame, code: DesignCode, bars: Bars | None = None, target: float = 1.0
) -> Detailing:
    """Members that `bars` leaves out get the lightest bars that keep them within `target`."""
    analysis = analyse(frame, code)
    return Detailing(check(frame, code, analysis, bars, target), analysis)


def check(
    frame: Frame, code: DesignCode, analysis: Analysis, bars: Bars | None, target: float
) -> dict[str, Designed]:
    envelopes = analysis.envelopes
    kinds = code.check(frame, envelopes, bars, target)
    for kind, rows in rows_by_kind(frame).items():
        if kind in kinds:
            continue
        own = copied(bars[kind]) if bars else np.zeros(len(rows), BAR_TYPES[kind])
        match kind:
            case "round column":
                kinds[kind] = code.check_round_columns(frame, rows, envelopes, own, target)
            case "wall" if envelopes.walls:
                height_m = float(frame.storeys["exposed_height"].max())
                kinds[kind] = code.check_walls(frame.walls, envelopes.walls, own, target, height_m)
            case "plate" if (moments := envelopes.column_moments) is not None:
                kinds[kind] = check_plates(frame, analysis.plates, moments, code, own, target)
            case "steel beam" if isinstance(code, SteelCode):
                kinds[kind] = code.check_steel_beams(frame, rows, analysis.forces, envelopes)
            case "steel column" if isinstance(code, SteelCode):
                kinds[kind] = code.check_steel_columns(frame, rows, envelopes)
            case "plank" if frame.span_table:
                planks = frame.panels[rows]
                kinds[kind] = frame.span_table.check(
                    planks["depth"], planks["span"], planks["on_planks"]
                )
    return kinds
