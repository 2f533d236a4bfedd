"""The Chinese rules for a precast frame: GB 50010-2010, GB 50011-2010 and JGJ 1."""

from collections.abc import Sequence

import numpy as np

from precarbon.settings.frame import Baseline, Basis
from precarbon.structure.analysis.frame_solver import Forces, analyse
from precarbon.structure.codes import Designed, Detailing
from precarbon.structure.codes.gb import beams, columns, seismic, slabs
from precarbon.structure.codes.gb.beam_actions import beam_actions
from precarbon.structure.codes.gb.clauses import BENDING_RE, CONCRETES
from precarbon.structure.codes.gb.rules import OVERSTRENGTH, rules_of
from precarbon.structure.model.frame import LIVE, NONE, QUAKE_X, Frame, Records

_SWAY_TO_IGNORE = 0.10  # P-Δ, as a share of the first-order moment (GB 50011 3.6.3)


class Gb50010:
    name = "GB 50010-2010, GB 50011-2010 and JGJ 1"
    not_checked: tuple[str, ...] = (
        "wind", "live load in patterns", "gravity as a favourable load", "torsion in beams",
        "hanger bars under secondary beams", "shear in precast joints",
        "stages of construction", "bars round openings", "fire", "foundations",
    )  # fmt: skip

    def __init__(
        self, basis: Basis, heights_m: Sequence[float], baseline: Baseline | None = None
    ) -> None:
        """With `baseline`, its own bar sizes are used."""
        self._choices = basis.code
        self._site = seismic.site_of(basis.seismic, sum(heights_m))
        self._rules = rules_of(basis, self._site.grade, len(heights_m), baseline)

    def design(self, frame: Frame) -> Detailing:
        shares = np.tile([1.0, 0.5, 0.5], (len(frame.elevations) - 1, 1))  # GB 50011 5.1.3
        shares[-1, LIVE] = 0.0
        periods_s: list[float] = []
        weights: list[Records] = []

        def earthquake(weights_kn: Records, roof_sway_m: float) -> Records:
            weights.append(weights_kn)
            periods_s.append(seismic.period_s(roof_sway_m, self._choices.infill_period_factor))
            return seismic.storey_forces(
                weights_kn, frame.elevations[1:], periods_s[-1], self._site
            )

        forces = analyse(
            frame, CONCRETES["modulus"] * 1e3, self._choices.beam_stiffness, shares, earthquake
        )
        acting, rules = _with_sway(frame, forces, weights[0]), self._rules
        beam_bars, beam_use = beams.design_beams(frame, beam_actions(frame, acting, rules), rules)
        built = self._built_moments(frame, beam_bars)
        return Detailing(
            Designed(beam_bars, beam_use, beams.CHECKS),
            Designed(*columns.design_columns(frame, acting, built, rules), columns.CHECKS),
            Designed(*slabs.design_slabs(frame.panels, rules), slabs.CHECKS),
            forces,
            {
                "seismic_grade": self._site.grade,
                "period_x_s": periods_s[0],
                "period_y_s": periods_s[1],
                "base_shear_kn": float(forces.storey_forces.sum(axis=1).max()),
            },
        )

    def _built_moments(self, frame: Frame, bars: Records) -> Records:
        """ΣMbua at each column's top, for grade 1: the strongest top steel, and bottom steel."""
        built = np.zeros((2, len(frame.columns)))
        for end in ("start", "end") if self._site.grade == 1 else ():
            on_column = frame.beams[f"{end}_column"] != NONE
            members, own = frame.beams[on_column], bars[on_column]
            per_mm2 = (
                OVERSTRENGTH
                * self._rules.fy
                * (1000 * members["depth"] - 90)
                / BENDING_RE
                * np.pi
                / 4
            )
            np.maximum.at(
                built[0],
                members[f"{end}_column"],
                per_mm2 * own[f"top_{end}"] * own["top_diameter"] ** 2,
            )
            np.maximum.at(
                built[1],
                members[f"{end}_column"],
                per_mm2 * own["bottom"] * own["bottom_diameter"] ** 2,
            )
        return built[0] + built[1] * ~frame.columns["is_corner"]


def _with_sway(frame: Frame, forces: Forces, weights_kn: Records) -> Forces:
    """The seismic forces, raised by 1/(1 − θ) of the worst storey where P-Δ counts."""
    factors = np.ones(QUAKE_X + 2)
    for way in (0, 1):
        drifts = np.diff(forces.sways[:, way, QUAKE_X + way], prepend=0.0) / np.diff(
            frame.elevations
        )
        ratio = (
            np.cumsum(weights_kn[::-1]) * drifts[::-1] / np.cumsum(forces.storey_forces[way, ::-1])
        ).max()
        factors[QUAKE_X + way] = 1 / (1 - min(ratio, 0.9)) if ratio > _SWAY_TO_IGNORE else 1.0
    return Forces._make([*(each * factors for each in forces[:5]), *forces[5:]])
