"""The first generation of the Eurocodes, for a concrete frame.

A bare clause number in this package is of EN 1992-1-1:2004, unless its module names another part.
"""

import numpy as np

from precarbon.compiling import Batch
from precarbon.errors import InputError
from precarbon.model.shape import Floats, Indices
from precarbon.settings.eurocode import DURABLE_COVER_MM
from precarbon.settings.frame import Baseline, Basis
from precarbon.structure.analysis.elements import StiffnessFactors
from precarbon.structure.analysis.envelopes import Envelopes
from precarbon.structure.analysis.frame_solver import Forces, storey_weights
from precarbon.structure.analysis.wall_forces import WallEnvelope
from precarbon.structure.analysis.wall_strips import building_height_m
from precarbon.structure.codes import (
    Amplification,
    Earthquake,
    OutOfScopeError,
    bars_to_fill,
    checked_kinds,
    designed_kinds,
)
from precarbon.structure.codes.eurocode import (
    beams,
    columns,
    round_columns,
    seismic,
    slabs,
    sway,
    wind,
)
from precarbon.structure.codes.eurocode import walls as wall_checks
from precarbon.structure.codes.eurocode.beam_bars import choose_beam_bars
from precarbon.structure.codes.eurocode.column_bars import choose_column_bars
from precarbon.structure.codes.eurocode.combinations import (
    VARIABLE_FACTOR,
    WIND_SHARE,
    combinations,
    variable_shares,
)
from precarbon.structure.codes.eurocode.kernels import member_kernels
from precarbon.structure.codes.eurocode.materials import CONCRETES
from precarbon.structure.codes.eurocode.plates import EurocodePlates
from precarbon.structure.codes.eurocode.slab_bars import choose_slab_bars
from precarbon.structure.codes.eurocode.steel_beams import STEEL_ASSUMPTIONS, check_steel_beams
from precarbon.structure.codes.eurocode.steel_columns import check_steel_columns
from precarbon.structure.codes.plate_rules import PlateRules
from precarbon.structure.detailing.sizes import bar_sizes
from precarbon.structure.model.checks import BarArray, Bars, Designed
from precarbon.structure.model.frame import Frame, Row, WallArray

_MAX_HEIGHT_M = 40.0
_CRACKED_TORSION_SHARE = 0.15  # assumed
_CHECKS = {"column": columns.CHECKS, "beam": beams.CHECKS, "slab": slabs.CHECKS}
_NOT_CHECKED = (
    "hanger bars under secondary beams", "joints, and the room in them for anchorage and laps",
    "lifting and other stages of construction", "bars round openings", "deep beams",
    "lateral buckling of slender beams",
    "surface bars of beams over 1 m deep", "ties and accidental actions", "concentrated loads",
    "deflection after partitions are built", "vibration", "stress limits in service",
    "the concrete grade that durability needs", "wind uplift, friction, twist and resonance",
    "drifted snow", "earth pressure", "foundations",
)  # fmt: skip


class Eurocodes:
    concretes = CONCRETES
    steel_assumptions = STEEL_ASSUMPTIONS
    usual_concretes = (CONCRETES[1], CONCRETES[3])  # assumed: C25/30 and C30/37
    basement_lid_kn_m2 = 5.0  # assumed, for traffic during construction

    def __init__(self, basis: Basis, own_bars: Baseline | None = None) -> None:
        choices, uses = basis.eurocode, basis.loads.area_uses
        self._basis, self._sizes = basis, bar_sizes(basis, own_bars)
        self.plate_rules: PlateRules = EurocodePlates(basis, self._sizes)
        self._site = seismic.site_of(basis)
        self._has_earthquake = self._site.acceleration_g > 0
        self._wind_kn_m2 = basis.loads.wind_kn_m2 or 0.0
        self._lasting_shares = (1.0, *(lasting for _, lasting in variable_shares(choices, uses)))
        self._rules: dict[float, Row] = {}
        self._require_durable_covers()
        rest = (
            f"{', EN 1998-1' * self._has_earthquake} (the Eurocodes, with {choices.national.title})"
        )
        self.name, self.name_with_steel = (
            f"EN 1990, EN 1991, EN 1992{steel}{rest}" for steel in ("", ", EN 1993")
        )
        self.not_checked: tuple[str, ...] = (*_NOT_CHECKED, *self._left_out())
        self.combinations = combinations(choices, self._has_earthquake, uses)
        self.stiffness = StiffnessFactors(basis.code.beam_stiffness, _CRACKED_TORSION_SHARE)

    def describe_actions(self) -> str:
        choices, shaking = self._basis.eurocode, "no earthquake"
        if self._has_earthquake:
            shaking = (
                f"an earthquake of {self._site.acceleration_g:g} g on ground type "
                f"{choices.ground_type}, at low ductility (DCL)"
            )
        return (
            f"a basic wind pressure of {self._wind_kn_m2:g} kN/m² on terrain "
            f"{choices.terrain_category}, and {shaking}"
        )

    def mass_shares(self, frame: Frame) -> Floats:
        """EN 1998-1 4.2.4, with φ as 1."""
        return np.tile(self._lasting_shares, (len(frame.storeys), 1))

    def wind_kn(self, frame: Frame) -> Floats:
        """With the frame's lean, which is whole even where the wind only accompanies."""
        height_m = float(frame.storeys["exposed_height"].max())
        if height_m > _MAX_HEIGHT_M + 1e-6:
            raise OutOfScopeError(
                f"The frame is {height_m:g} m high, and its wind and period are covered up to "
                f"{_MAX_HEIGHT_M:g} m. Lower it, or have it analysed in another program."
            )
        design_kn = storey_weights(frame, np.tile(sway.DESIGN_SHARES, (len(frame.storeys), 1)))[0]
        leaning_kn = self._lean(frame) * design_kn / (VARIABLE_FACTOR * WIND_SHARE)
        terrain = self._basis.eurocode.terrain_category
        return wind.storey_forces(frame, self._wind_kn_m2, terrain) + leaning_kn

    def earthquake(self, frame: Frame, weights_kn: Floats, sways_m: Floats) -> Earthquake:
        storeys = frame.storeys
        forces_kn, periods_s = np.zeros((2, len(storeys))), [0.0, 0.0]
        for block in set(storeys["block"].tolist()):
            own = storeys["block"] == block
            heights_m = storeys["height"][own]
            for axis in (0, 1):
                period_s = seismic.period_s(heights_m.max(), np.abs(sways_m[axis, own]).max())
                periods_s[axis] = max(periods_s[axis], period_s)
                forces_kn[axis, own] = seismic.storey_forces(
                    weights_kn[own], heights_m, period_s, self._site
                )
        facts = {
            "period_x_s": periods_s[0],
            "period_y_s": periods_s[1],
            "base_shear_kn": float(forces_kn.sum(axis=1).max()),
        }
        return Earthquake(forces_kn + self._has_earthquake * self._lean(frame) * weights_kn, facts)

    def amplification(self, frame: Frame, forces: Forces) -> Amplification:
        return sway.amplification(frame, forces, self._lasting_shares, self._has_earthquake)

    def eased_shares(self, frame: Frame) -> Floats:
        """No moment is redistributed."""
        return np.zeros(len(frame.beams))

    def check(
        self, frame: Frame, envelopes: Envelopes, bars: Bars | None = None, target: float = 1.0
    ) -> dict[str, Designed]:
        rules, sizes, own = self._rules_for(target), self._sizes, bars_to_fill(frame, bars)
        kinds, used = checked_kinds(frame), {}
        if "beam" in kinds:
            rows = beams.loaded_beams(frame.beams, envelopes, rules)
            choose_beam_bars(rows, sizes.beams, sizes.hoops, rules, own["beam"])
            used["beam"] = beams.check_beams(rows, own["beam"], rules)
        if "column" in kinds:
            rows, demands = columns.loaded_columns(frame.columns, envelopes, rules)
            choose_column_bars(rows, demands, sizes.columns, sizes.hoops, rules, own["column"])
            used["column"] = columns.check_columns(rows, demands, own["column"], rules)
        if "slab" in kinds:
            rows = slabs.loaded_panels(frame, self.combinations, rules)
            choose_slab_bars(rows, sizes.slabs, sizes.slab_spacings, rules, own["slab"])
            used["slab"] = slabs.check_slabs(rows, own["slab"], rules)
        return designed_kinds(own, used, _CHECKS)

    def kernels(self) -> dict[str, Batch]:
        return member_kernels(self._rules_for(1.0))

    def check_steel_beams(
        self, frame: Frame, rows: Indices, forces: Forces, envelopes: Envelopes
    ) -> Designed:
        choices, uses = self._basis.eurocode, self._basis.loads.area_uses
        return check_steel_beams(frame, rows, forces, envelopes, choices, uses)

    def check_steel_columns(self, frame: Frame, rows: Indices, envelopes: Envelopes) -> Designed:
        return check_steel_columns(frame, rows, envelopes, self._basis.eurocode)

    def check_round_columns(
        self, frame: Frame, rows: Indices, envelopes: Envelopes, bars: BarArray, target: float
    ) -> Designed:
        """`bars` has a row for each of `rows`, and all of them are checked."""
        rules = self._rules_for(target)
        return round_columns.check_round_columns(
            frame.columns, rows, envelopes, bars, self._sizes, rules
        )

    def check_walls(
        self, walls: WallArray, envelope: WallEnvelope, bars: BarArray, target: float,
        height_m: float | None = None,
    ) -> Designed:  # fmt: skip
        """`height_m` is the building's, over the ground. Without it, the walls stand for that."""
        height_m = building_height_m(walls) if height_m is None else height_m
        terrain, site = self._basis.eurocode.terrain_category, self._site
        actions = (
            wind.peak_pressure(self._wind_kn_m2, height_m, terrain),
            site.acceleration_g * site.soil,
        )
        rules = self._rules_for(target)
        return wall_checks.check_walls(walls, envelope, bars, self._sizes, rules, *actions)

    def _lean(self, frame: Frame) -> float:
        counts = np.bincount(frame.columns["level"])
        return sway.lean(float(frame.storeys["height"].max()), int(counts[counts > 0].min()))

    def _left_out(self) -> list[str]:
        choices = self._basis.eurocode
        found = ["fire"]
        if choices.fire_minutes:
            found = ["whether the fire table holds for columns (braced, l0,fi ≤ 3 m, e ≤ 0.15 h)"]
        if self._has_earthquake:
            found += ["regularity", "infill walls in an earthquake", "analysis by modes"]
        else:
            found.append("earthquake")
        if choices.annex == "recommended":
            return [*found, "any national annex"]
        return [*found, "the annex's own rules for wind, snow, cracks, durability and detailing"]

    def _require_durable_covers(self) -> None:
        choices = self._basis.eurocode
        least_mm = DURABLE_COVER_MM[choices.exposure] + choices.national.cover_allowance_mm
        for key in ("cover", "slab_cover"):
            if (cover_m := getattr(self._basis.materials, key)) < least_mm / 1000 - 1e-9:
                raise InputError(
                    f"materials.{key} is {cover_m:g} m, and exposure {choices.exposure} needs "
                    f"{least_mm / 1000:g} m (EN 1992-1-1 4.4.1). Raise it, or leave it out."
                )

    def _rules_for(self, target: float) -> Row:
        """The figures that member design needs, as one row that compiled code can read."""
        if target not in self._rules:
            basis = self._basis
            figures = basis.eurocode.national.model_dump(exclude={"title", "recalled"}) | {
                "target": target,
                "cover": 1000 * basis.materials.cover,
                "slab_cover": 1000 * basis.materials.slab_cover,
                "crack_limit": basis.code.crack_width_mm,
                "fire_minutes": basis.eurocode.fire_minutes,
            }
            fields = [(name, "f8") for name in figures]
            self._rules[target] = np.array([tuple(figures.values())], fields)[0]
        return self._rules[target]
