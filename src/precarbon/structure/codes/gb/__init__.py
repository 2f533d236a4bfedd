"""The Chinese rules for a concrete frame: GB 50010-2010, GB 50011-2010 and JGJ 1.

Loads and their factors are those of GB 50009, GB 55001 and GB 55002. A bare clause number in this
package is of GB 50010.
"""

import numpy as np

from precarbon.compiling import Batch
from precarbon.model.shape import Floats, Indices
from precarbon.settings.frame import Baseline, Basis
from precarbon.structure.analysis.elements import StiffnessFactors
from precarbon.structure.analysis.envelopes import Envelopes
from precarbon.structure.analysis.frame_solver import Forces
from precarbon.structure.analysis.wall_forces import WallEnvelope
from precarbon.structure.analysis.wall_strips import building_height_m
from precarbon.structure.codes import (
    Amplification,
    Earthquake,
    bars_to_fill,
    checked_kinds,
    designed_kinds,
)
from precarbon.structure.codes.gb import (
    beams,
    columns,
    regularity,
    round_columns,
    seismic,
    slabs,
    wind,
)
from precarbon.structure.codes.gb import walls as wall_checks
from precarbon.structure.codes.gb.beam_actions import loaded_beams
from precarbon.structure.codes.gb.beam_bars import choose_beam_bars
from precarbon.structure.codes.gb.column_actions import loaded_columns
from precarbon.structure.codes.gb.column_bars import choose_column_bars
from precarbon.structure.codes.gb.combinations import SWAYING_SHARE, combinations, swaying_share
from precarbon.structure.codes.gb.kernels import member_kernels
from precarbon.structure.codes.gb.materials import CONCRETES, LEAST_IN_SITU, LEAST_PRECAST
from precarbon.structure.codes.gb.plates import ChinesePlates
from precarbon.structure.codes.gb.rules import rules_of
from precarbon.structure.codes.gb.slab_bars import choose_slab_bars
from precarbon.structure.codes.plate_rules import PlateRules
from precarbon.structure.detailing.sizes import bar_sizes
from precarbon.structure.model.checks import BarArray, Bars, Designed
from precarbon.structure.model.frame import Frame, Row, WallArray
from precarbon.structure.model.load_cases import GRAVITY, Action

_CRACKED_TORSION_SHARE = 0.15  # assumed
_CHECKS = {"column": columns.CHECKS, "beam": beams.CHECKS, "slab": slabs.CHECKS}


class ChineseCodes:
    name = "GB 50010-2010, GB 50011-2010 and JGJ 1"
    not_checked: tuple[str, ...] = (
        "hanger bars under secondary beams", "shear in precast joints",
        "stages of construction other than lifting", "bars round openings",
        "weak storeys", "analysis by modes", "vertical earthquake", "wind uplift", "drifted snow",
        "earth pressure", "fire", "foundations",
    )  # fmt: skip
    concretes = CONCRETES
    usual_concretes = (LEAST_IN_SITU, LEAST_PRECAST)
    basement_lid_kn_m2 = 5.0  # during construction (GB 55001 4.2.13)

    def __init__(self, basis: Basis, own_bars: Baseline | None = None) -> None:
        seismic.site_of(basis.seismic, 0.0)  # a wrong site is refused at once
        self._basis, self._sizes = basis, bar_sizes(basis, own_bars)
        self.plate_rules: PlateRules = ChinesePlates(basis, self._sizes)
        self._rules: dict[tuple[int, int, float], Row] = {}
        self.combinations = combinations(basis.loads.lasting_share, basis.loads.area_uses)
        self._live_share = swaying_share(basis.loads.area_uses)
        self.stiffness = StiffnessFactors(basis.code.beam_stiffness, _CRACKED_TORSION_SHARE)
        stated = basis.loads.wind_kn_m2
        self._wind_kn_m2 = wind.LEAST_PRESSURE_KN_M2 if stated is None else stated

    def describe_actions(self) -> str:
        loads, site, least = self._basis.loads, self._basis.seismic, wind.LEAST_PRESSURE_KN_M2
        remark = " (under the code's least)" if self._wind_kn_m2 < least else ""
        remark = " (the code's least)" if loads.wind_kn_m2 is None else remark
        return (
            f"wind {self._wind_kn_m2:g} kN/m²{remark} on terrain {loads.terrain}, and an "
            f"earthquake of {site.acceleration_g:g} g on site class {site.site_class}"
        )

    def mass_shares(self, frame: Frame) -> Floats:
        shares = np.full((len(frame.storeys), len(GRAVITY)), SWAYING_SHARE)
        shares[:, Action.DEAD], shares[:, Action.LIVE] = 1.0, self._live_share
        shares[frame.storeys["is_roof"], Action.LIVE] = 0.0
        return shares

    def wind_kn(self, frame: Frame) -> Floats:
        code = self._basis.code
        pressure_kn_m2 = code.gust_factor * code.wind_shape_factor * self._wind_kn_m2
        return wind.storey_forces(frame.storeys, pressure_kn_m2, self._basis.loads.terrain)

    def earthquake(self, frame: Frame, weights_kn: Floats, sways_m: Floats) -> Earthquake:
        storeys, site = frame.storeys, self._site(frame)
        forces_kn, periods_s = np.zeros((2, len(storeys))), [0.0, 0.0]
        rising = np.argsort(storeys["height"], kind="stable")
        for block in set(storeys["block"].tolist()):
            own = rising[storeys["block"][rising] == block]
            for axis in (0, 1):
                sway_m = float(np.abs(sways_m[axis, own]).max())
                period_s = seismic.period_s(sway_m, self._basis.code.infill_period_factor)
                periods_s[axis] = max(periods_s[axis], period_s)
                # Infill and walls stiffen a frame, so a very short period earns no relief.
                forces_kn[axis, own] = seismic.storey_forces(
                    weights_kn[own], storeys["height"][own], max(period_s, 0.1), site
                )
        facts = {
            "seismic_grade": site.seismic_grade,
            "period_x_s": periods_s[0],
            "period_y_s": periods_s[1],
            "base_shear_kn": float(forces_kn.sum(axis=1).max()),
        }
        return Earthquake(forces_kn, facts)

    def amplification(self, frame: Frame, forces: Forces) -> Amplification:
        return regularity.amplification(
            frame, forces, self._basis.code.edge_frame_factor, self._live_share
        )

    def eased_shares(self, frame: Frame) -> Floats:
        """JGJ 3 5.2.3."""
        is_eased = (
            frame.beams["is_main"] & ~frame.beams["is_cantilever"] & frame.beams["is_checked"]
        )
        return np.asarray(is_eased * (1 - self._basis.code.support_moment_share))

    def check(
        self, frame: Frame, envelopes: Envelopes, bars: Bars | None = None, target: float = 1.0
    ) -> dict[str, Designed]:
        rules, sizes = self._rules_for(frame, target), self._sizes
        own = bars_to_fill(frame, bars)
        kinds, used = checked_kinds(frame), {}
        if "beam" in kinds:
            rows = loaded_beams(frame.beams, envelopes, rules)
            choose_beam_bars(rows, sizes.beams, sizes.hoops, rules, own["beam"])
            used["beam"] = beams.check_beams(rows, own["beam"], rules)
        if "column" in kinds:
            rows, demands = loaded_columns(frame, envelopes.columns, own["beam"], rules)
            choose_column_bars(rows, demands, sizes.columns, sizes.hoops, rules, own["column"])
            used["column"] = columns.check_columns(rows, demands, own["column"], rules)
        if "slab" in kinds:
            rows = slabs.loaded_panels(frame, self.combinations, rules)
            choose_slab_bars(rows, sizes.slabs, sizes.slab_spacings, rules, own["slab"])
            used["slab"] = slabs.check_slabs(rows, own["slab"], rules)
        return designed_kinds(own, used, _CHECKS)

    def kernels(self) -> dict[str, Batch]:
        return member_kernels(rules_of(self._basis, seismic_grade=1, storeys=1, target=1.0))

    def check_round_columns(
        self, frame: Frame, rows: Indices, envelopes: Envelopes, bars: BarArray, target: float
    ) -> Designed:
        """`bars` has a row for each of `rows`, and all of them are checked."""
        rules = self._rules_for(frame, target)
        return round_columns.check_round_columns(frame, rows, envelopes, bars, self._sizes, rules)

    def check_walls(
        self, walls: WallArray, envelope: WallEnvelope, bars: BarArray, target: float,
        height_m: float | None = None,
    ) -> Designed:  # fmt: skip
        """`height_m` is the building's, over the ground. Without it, the walls stand for that."""
        height_m = building_height_m(walls) if height_m is None else height_m
        site = seismic.site_of(self._basis.seismic, height_m)
        wind_kn_m2 = wind.wall_pressure(self._wind_kn_m2, height_m, self._basis.loads.terrain)
        rules = rules_of(self._basis, site.seismic_grade, 1, target)
        return wall_checks.check_walls(
            walls, envelope, bars, self._sizes, rules, wind_kn_m2, site.peak, height_m
        )

    def _site(self, frame: Frame) -> seismic.Site:
        return seismic.site_of(self._basis.seismic, float(frame.storeys["exposed_height"].max()))

    def _rules_for(self, frame: Frame, target: float) -> Row:
        below, depths = frame.storeys["below"][: frame.levels].tolist(), [0]
        for level in below:
            depths.append(depths[level] + 1)
        key = (self._site(frame).seismic_grade, max(depths), target)
        if key not in self._rules:
            self._rules[key] = rules_of(self._basis, *key)
        return self._rules[key]
