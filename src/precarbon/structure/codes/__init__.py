"""What a design code must supply. Each standard is a package beside this file.

A code gives actions, combinations and checks. `design` runs the analysis between them.
"""

from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from precarbon.compiling import Batch
from precarbon.errors import InputError
from precarbon.model.shape import Floats, Indices
from precarbon.settings.eurocode import GRADES, STEEL
from precarbon.settings.frame import Baseline, Basis
from precarbon.structure.analysis.elements import StiffnessFactors
from precarbon.structure.analysis.envelopes import Envelopes
from precarbon.structure.analysis.frame_solver import Forces
from precarbon.structure.analysis.wall_forces import WallEnvelope
from precarbon.structure.codes.plate_rules import PlateRules
from precarbon.structure.detailing.bar_types import BAR_TYPES
from precarbon.structure.model.checks import BarArray, Bars, Check, Designed
from precarbon.structure.model.frame import Frame, WallArray, copied
from precarbon.structure.model.load_cases import CombinationArray
from precarbon.structure.model.materials import Concrete
from precarbon.structure.model.member_kinds import BASIC_KINDS, MEMBER_KINDS


class OutOfScopeError(InputError):
    """The code's methods do not cover this building."""


class Earthquake(NamedTuple):
    forces_kn: Floats  # [x or y, storey]
    facts: dict[str, float]  # such as the periods and the seismic grade


class Amplification(NamedTuple):
    """Factors on the forces of each load case, for what a linear analysis leaves out."""

    beams: Floats  # [case, beam]
    columns: Floats  # [case, column]
    drifts: Floats  # [case]
    irregularities: list[str]
    stability: Floats | None = None  # [column]: its storey's P-Δ over what the code allows


class DesignCode(Protocol):
    name: str
    not_checked: tuple[str, ...]
    concretes: tuple[Concrete, ...]  # the weakest first
    usual_concretes: tuple[Concrete, Concrete]  # the least for new work: cast on site, and precast
    combinations: CombinationArray
    stiffness: StiffnessFactors
    basement_lid_kn_m2: float  # the least imposed load on the floor over a basement

    @property
    def plate_rules(self) -> PlateRules: ...

    def describe_actions(self) -> str:
        """The wind and the earthquake, in words."""
        ...

    def mass_shares(self, frame: Frame) -> Floats:
        """How much of each gravity action sways with each storey: [storey, action]."""
        ...

    def wind_kn(self, frame: Frame) -> Floats:
        """[x or y, storey]."""
        ...

    def earthquake(self, frame: Frame, weights_kn: Floats, sways_m: Floats) -> Earthquake:
        """`sways_m` is how far the storeys move, [x or y, storey], under their weights sideways."""
        ...

    def amplification(self, frame: Frame, forces: Forces) -> Amplification: ...

    def eased_shares(self, frame: Frame) -> Floats:
        """The part of each beam's gravity support moments that may move to its span."""
        ...

    def check(
        self, frame: Frame, envelopes: Envelopes, bars: Bars | None = None, target: float = 1.0
    ) -> dict[str, Designed]:
        """Checks the rectangular columns and beams, and the panels, with these bars.

        A member that is given no bars (`steel_kg` is 0) first gets the lightest that keep its
        utilisation within `target`.
        """
        ...

    def kernels(self) -> dict[str, Batch]:
        """What `check` calls for each kind of member, the slowest to compile first."""
        ...

    def check_round_columns(
        self, frame: Frame, rows: Indices, envelopes: Envelopes, bars: BarArray, target: float
    ) -> Designed:
        """Those rows of the frame's columns. Bars are given or chosen as in `check`."""
        ...

    def check_walls(
        self, walls: WallArray, envelope: WallEnvelope, bars: BarArray, target: float,
        height_m: float,
    ) -> Designed:  # fmt: skip
        """`height_m` is the building's."""
        ...


@runtime_checkable
class SteelCode(Protocol):
    """A code that covers steel members too."""

    name_with_steel: str
    steel_assumptions: tuple[str, ...]

    def check_steel_beams(
        self, frame: Frame, rows: Indices, forces: Forces, envelopes: Envelopes
    ) -> Designed: ...

    def check_steel_columns(
        self, frame: Frame, rows: Indices, envelopes: Envelopes
    ) -> Designed: ...


def get_code(basis: Basis, own_bars: Baseline | None = None) -> DesignCode:
    """The code that the settings name. With `own_bars`, it keeps to that baseline's bar sizes."""
    for key in ("concrete", "rebar", "stirrups"):
        grade = getattr(basis.materials, key)
        if (grade in (*GRADES, STEEL)) != basis.is_eurocode:
            own = ("C30/37", STEEL) if basis.is_eurocode else ("C35", "HRB400")
            raise InputError(
                f"materials.{key} is {grade}, which is no grade of the code {basis.code.name}. "
                f"Give one such as {own[key != 'concrete']}, or choose the other code with --code."
            )
    if basis.is_eurocode:
        from precarbon.structure.codes.eurocode import Eurocodes

        return Eurocodes(basis, own_bars)
    from precarbon.structure.codes.gb import ChineseCodes

    return ChineseCodes(basis, own_bars)


def bars_to_fill(frame: Frame, bars: Bars | None) -> Bars:
    """A copy of `bars`, or else an empty row for each member."""
    return {
        kind: copied(bars[kind])
        if bars
        else np.zeros(len(MEMBER_KINDS[kind].members(frame)), BAR_TYPES[kind])
        for kind in BASIC_KINDS
    }


def checked_kinds(frame: Frame) -> list[str]:
    """The basic kinds that a frame has members to check of. The others' kernels are not needed."""
    return [kind for kind in BASIC_KINDS if MEMBER_KINDS[kind].is_designed(frame).any()]


def designed_kinds(
    bars: Bars, utilisations: dict[str, Floats], checks: dict[str, tuple[Check, ...]]
) -> dict[str, Designed]:
    """A kind that `utilisations` leaves out has none."""
    return {
        kind: Designed(
            bars[kind], utilisations.get(kind, np.zeros((len(bars[kind]), len(own)))), own
        )
        for kind, own in checks.items()
    }


def concrete_index(code: DesignCode, cube_strength_mpa: int) -> int:
    """Of the strongest concrete of the code that is no stronger, or -1."""
    return sum(each.cube_strength_mpa <= cube_strength_mpa for each in code.concretes) - 1
