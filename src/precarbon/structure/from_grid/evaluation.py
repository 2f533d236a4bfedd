"""One whole evaluation: generate, analyse, design, group the formwork, and add up the carbon."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from precarbon.model.shape import Floats
from precarbon.settings.frame import FrameSpec
from precarbon.structure.codes import DesignCode
from precarbon.structure.design import Detailing, design
from precarbon.structure.from_grid.build import build_frame
from precarbon.structure.from_grid.floor_plan import Plan, lay_out, walls_by_bay
from precarbon.structure.from_grid.formwork import (
    JOINT,
    FaceArray,
    MouldArray,
    group_moulds,
    moulded_faces,
)
from precarbon.structure.from_grid.variables import Design
from precarbon.structure.model.checks import Bars
from precarbon.structure.model.frame import PLANK_M, Flags, Frame, clear_length
from precarbon.structure.model.member_kinds import MEMBER_KINDS

_PLANS_KEPT = 256


class Rates(NamedTuple):
    """kg CO2e for one unit."""

    concrete_m3: tuple[float, ...]  # by grade
    rebar_kg: float
    coupler_kg: float
    wall_m3: float
    precast_formwork_kg: float
    insitu_formwork_kg: float
    delivered_t: float


@dataclass(frozen=True, slots=True, eq=False)
class Evaluation:
    design: Design
    plan: Plan
    frame: Frame
    detailing: Detailing
    moulds: MouldArray
    mould_kg: Floats  # kg CO2e of each row of `moulds`
    is_timber: Flags
    concrete_m3: float
    wall_m3: float
    rebar_kg: float  # with the couplers
    gwp_kg: dict[str, float]
    overrun: float  # 0 where every check passes

    @property
    def elevations_m(self) -> list[float]:
        """Of every floor, the ground first."""
        return [0.0, *self.frame.storeys["z"].tolist()]

    def piece_types(self) -> int:
        """Precast pieces that differ in size or in bars."""
        frame, bars = self.frame, self.detailing.bars
        beams, columns, panels = frame.beams, frame.columns, frame.panels
        tables = (
            (
                clear_length(beams),
                beams["width"],
                beams["depth"] - beams["pour_depth"],
                bars["beam"]["bottom"],
                bars["beam"]["bottom_diameter"],
            ),
            (
                columns["height"] - columns["joint_depth"],
                columns["sides"][:, 0],
                bars["column"]["per_face"][:, 0],
                bars["column"]["diameter"],
            ),
            (
                panels["clear_span"],
                panels["length"],
                bars["slab"]["diameter"],
                bars["slab"]["spacing"],
            ),
        )
        return sum(
            len(set(map(tuple, np.stack(table, axis=1).round(3).tolist()))) for table in tables
        )


class Evaluator:
    def __init__(
        self,
        spec: FrameSpec,
        code: DesignCode,
        rates: Rates,
        on_line: bool = False,
        in_situ: tuple[str, ...] = (),
    ) -> None:
        """Members of the `in_situ` kinds are designed as such; `gwp_kg` still takes them as
        precast."""
        self._in_situ = in_situ
        self.spec, self.code, self.rates, self._on_line = spec, code, rates, on_line
        self._walls = walls_by_bay(spec)
        self._plans: dict[object, Plan] = {}

    def __call__(self, choice: Design, bars: Bars | None = None, target: float = 1.0) -> Evaluation:
        """Members that `bars` leaves out get the lightest that keep them within `target`."""
        spec, rates = self.spec, self.rates
        plan = self._plan(choice)
        frame, wall_m3 = build_frame(spec, choice, plan, self.code)
        beams, columns, panels = frame.beams, frame.columns, frame.panels
        for kind in self._in_situ:
            MEMBER_KINDS[kind].members(frame)["is_precast"] = False
        detailing = design(frame, self.code, bars, target)
        beam_m2, column_m2 = clear_length(beams) * beams["width"], columns["sides"].prod(axis=1)
        volumes_m3 = (
            column_m2 @ columns["height"],
            beam_m2 @ beams["depth"],
            panels["area"] @ panels["depth"],
        )
        poured_m3 = (
            column_m2 @ columns["joint_depth"]
            + beam_m2 @ beams["pour_depth"]
            + panels["area"] @ (panels["depth"] - PLANK_M)
        )
        steel_kg, site_kg, coupler_kg = map(detailing.total_kg, ("steel", "site", "coupler"))
        precast_t = (
            (sum(volumes_m3) - poured_m3) * spec.materials.concrete_density_kg_m3
            + steel_kg
            - site_kg
        ) / 1000
        moulds, mould_kg, is_timber = self._moulds(moulded_faces(frame, detailing.bars))
        is_site = moulds["face"] >= JOINT
        gwp_kg = {
            "concrete": sum(
                m3 * rates.concrete_m3[k] for m3, k in zip(volumes_m3, choice.grades, strict=True)
            ),
            "reinforcement": steel_kg * rates.rebar_kg + coupler_kg * rates.coupler_kg,
            "walls": wall_m3 * rates.wall_m3,
            "precast_formwork": mould_kg[~is_site].sum(),
            "insitu_formwork": mould_kg[is_site].sum(),
            "transport": precast_t * rates.delivered_t,
        }
        gwp_kg = {source: float(value) for source, value in gwp_kg.items()}
        return Evaluation(
            design=choice,
            plan=plan,
            frame=frame,
            detailing=detailing,
            moulds=moulds,
            mould_kg=mould_kg,
            is_timber=is_timber,
            concrete_m3=float(sum(volumes_m3)),
            wall_m3=wall_m3,
            rebar_kg=steel_kg + coupler_kg,
            gwp_kg=gwp_kg | {"total": sum(gwp_kg.values())},
            overrun=detailing.overrun(),
        )

    def cost(self, found: Evaluation) -> float | None:
        if (prices := self.spec.prices) is None:
            return None
        moulds, frame = found.moulds, found.frame
        formwork_m2 = moulds["made"] @ (moulds["length"] * moulds["width"])
        pieces = len(frame.beams) + len(frame.columns) + len(frame.panels)
        cost = found.concrete_m3 * prices.concrete_per_m3 + found.rebar_kg * prices.rebar_per_kg
        return float(cost + formwork_m2 * prices.formwork_per_m2 + pieces * prices.per_piece)

    def _plan(self, choice: Design) -> Plan:
        choices = (choice.spans, choice.directions, choice.extra_secondaries)
        key = tuple(tuple(each.tolist()) for each in choices)
        if key not in self._plans:
            if len(self._plans) == _PLANS_KEPT:
                del self._plans[next(iter(self._plans))]
            self._plans[key] = lay_out(self.spec, self._walls, *key)
        return self._plans[key]

    def _moulds(self, faces: FaceArray) -> tuple[MouldArray, Floats, Flags]:
        rules, rates = self.spec.formwork, self.rates
        moulds = group_moulds(faces, rules, self._on_line)
        area_m2 = np.maximum(moulds["length"] * moulds["width"] - moulds["open_m2"], 0)
        site, precast = (
            rules.insitu_kg_m2 * rates.insitu_formwork_kg,
            rules.precast_kg_m2 * rates.precast_formwork_kg,
        )
        metal_kg = moulds["made"] * area_m2 * np.where(moulds["face"] >= JOINT, site, precast)
        boards = np.maximum(moulds["at_once"], np.ceil(moulds["uses"] / rules.timber_uses))
        timber_kg = boards * area_m2 * rules.timber_kg_m2 * self.spec.factors.timber_formwork_per_kg
        is_timber = (timber_kg < metal_kg) & rules.timber
        moulds["made"] = np.where(is_timber, boards, moulds["made"])
        return moulds, np.where(is_timber, timber_kg, metal_kg), is_timber
