"""`assess --design-bars`: the bars that `check` designs, in place of the allowances."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np

from precarbon.accounting.assessment import Assessment
from precarbon.accounting.prepare.reinforcement import stated_bars_kg
from precarbon.accounting.results.rollups import Rollup, total
from precarbon.jobs.optimise.model_job import ModelJob
from precarbon.jobs.optimise.result import frame_notices, rules_of
from precarbon.model.annotations import DESIGNED_BARS_KG
from precarbon.model.building import Building, Element, Kind, Progress
from precarbon.model.factors import STEEL_KG_M3, Family
from precarbon.model.lifecycle import Assumption
from precarbon.model.notices import Concern, Notice
from precarbon.model.wording import counted, listed, number
from precarbon.structure.from_model.assumptions import assumptions, doubts_of
from precarbon.structure.from_model.bodies import Body
from precarbon.structure.from_model.changes import bar_properties, changed_building, find_changes

Row = dict[str, Any]
_MOST_NAMED = 5


class Origin(StrEnum):
    DESIGNED = "designed"
    MODELLED = "modelled"
    STATED = "stated"  # by a rule of the user's, a property or a bill
    ASSUMED = "assumed"


@dataclass(slots=True)
class _Steel:
    """The reinforcement that is counted in one element."""

    element: Element
    origin: Origin
    mass_kg: float = 0.0
    gwp_kg: float = 0.0


class DesignedBars:
    """Designs the structure of an assessed building. `applied_to` then states its bars."""

    def __init__(self, plain: Assessment, progress: Progress = lambda *_: None) -> None:
        self._job, self._before = ModelJob(plain, progress=progress), _steel_in(plain)
        self._rules = rules_of(self._job.settings, self._job.structure.code)
        self._obstacle = self._job.review.obstacle or self._job.doubt
        self._bodies = {body.element.key: body for body in self._job.structure.bodies}
        self._designs = {} if self._obstacle else self._find_designs()
        self._designed = {body.element.key for body in self._designs}

    def applied_to(self, building: Building) -> Building:
        frame = self._job.structure.frame
        if not (frame and self._designs):
            return building
        changes = find_changes(frame, self._job.structure.axes, frame.sized.sizes, self._designs)
        return changed_building(building, changes)

    def explain_in(self, assessment: Assessment) -> Row:
        """Adds its basis and warnings to the new assessment, and gives the result's summary."""
        for item in assessment.quantities.items:
            if item.family is Family.REBAR and item.element.key in self._designed:
                words = f"designed to {self._rules['code']}"
                item.basis = item.basis.replace(f"the property {DESIGNED_BARS_KG}", words)
        assessment.building.notices += self._notices()
        if self._designed:
            assessment.assumptions.append(
                Assumption(
                    "Designed bars", self._rules["basis"], "checked members", "--design-bars"
                )
            )
        rows = [self._row(steel) for steel in _steel_in(assessment).values()]
        origins = [
            {"origin": origin, **_sums([row for row in rows if row["origin"] is origin])}
            for origin in Origin
        ]
        replaced = [self._before[key] for key in self._designed]
        allowance = _sums([{"mass_kg": s.mass_kg, "gwp_kg": s.gwp_kg} for s in replaced])
        assumed = [row for row in rows if row["origin"] is Origin.ASSUMED]
        reasons = [
            {"reason": reason, **_sums([row for row in assumed if row["reason"] == reason])}
            for reason in Counter(row["reason"] for row in assumed)
        ]
        return {
            "statement": self._statement(origins, allowance),
            **self._rules,
            "origins": origins,
            "replaced_allowance": allowance,
            "assumed_by_reason": sorted(reasons, key=lambda row: -row["mass_kg"]),
            "elements": rows,
        }

    def _find_designs(self) -> dict[Body, Any]:
        frame, review = self._job.structure.frame, self._job.review
        assert frame and review.baseline
        is_left = np.array(
            [not unit.is_checked or k in review.failures for k, unit in enumerate(frame.units)],
            bool,
        )
        places = {kind: frame.places(kind) for kind in frame.parts}
        designs = bar_properties(frame, review.baseline.bars, places, is_left)
        return {
            body: design
            for body, design in designs.items()
            if design.get(DESIGNED_BARS_KG) and self._is_assumed(body)
        }

    def _is_assumed(self, body: Body) -> bool:
        steel = self._before.get(body.element.key)
        is_open = stated_bars_kg(body.element) is None
        return is_open and steel is not None and steel.origin is Origin.ASSUMED

    def _failure(self, body: Body) -> str:
        frame = self._job.structure.frame
        if frame is None or body not in frame.numbers or self._job.review.why_unchecked(body):
            return ""
        return self._job.review.failures.get(frame.numbers[body], "")

    def _why_assumed(self, element: Element) -> str:
        body = self._bodies.get(element.key)
        if stated_bars_kg(element) is not None:
            return "A property of the model gives its allowance."
        if body is None or element.kind in (Kind.FOUNDATION, Kind.STAIR):
            return "Only columns, beams, slabs and walls with a body are designed."
        if reason := self._obstacle or self._job.review.why_unchecked(body):
            return reason
        if self._failure(body):
            return "It fails a check, so no bars were found for it."
        return "No bars are designed for it."

    def _row(self, steel: _Steel) -> Row:
        element, is_designed = steel.element, steel.element.key in self._designed
        return {
            "key": element.key,
            "global_id": element.global_id,
            "name": element.name,
            "kind": element.kind,
            "origin": Origin.DESIGNED if is_designed else steel.origin,
            "mass_kg": steel.mass_kg,
            "gwp_kg": steel.gwp_kg,
            "allowance_kg": self._before[element.key].mass_kg if is_designed else None,
            "reason": self._why_assumed(element) if steel.origin is Origin.ASSUMED else None,
        }

    def _statement(self, origins: list[Row], allowance: Row) -> str:
        words = {Origin.STATED: "stated by you", Origin.ASSUMED: "still assumed"}
        shares = [
            f"{_amount(row)} is {words.get(row['origin'], row['origin'])}"
            for row in origins
            if row["elements"] or row["origin"] is not Origin.STATED
        ]
        statement = f"Of the reinforcement, {listed(shares)}."
        if not self._designed:
            return f"No bars were designed. {self._why_none()} {statement}"
        return (
            f"{statement} The designed bars of {counted(len(self._designed), 'element')} replace "
            f"allowances of {_amount(allowance)}. "
            "They are preliminary until an engineer checks them."
        )

    def _why_none(self) -> str:
        return self._obstacle or "No member with an allowance is checked and passes."

    def _notices(self) -> Iterator[Notice]:
        job, unset = self._job, self._rules["default_loads"]
        if not self._designed:
            yield Notice(Concern.BARS_NOT_DESIGNED, f"No bars were designed. {self._why_none()}")
        if self._obstacle:
            return
        failing = [b for b in self._bodies.values() if self._is_assumed(b) and self._failure(b)]
        if failing:
            names = [f"{b.element.name} ({b.element.global_id})" for b in failing[:_MOST_NAMED]]
            names += [f"{len(failing) - _MOST_NAMED:,} more"] * (len(failing) > _MOST_NAMED)
            yield Notice(
                Concern.FAILS_CHECK,
                f"The allowance stays in {counted(len(failing), 'element')} for which no bars "
                f"pass every check: {listed(names)}. `precarbon check` gives the causes.",
            )
        if unset and self._designed:
            yield Notice(
                Concern.FRAME,
                f"The bars were designed for default loads, and to a utilisation of "
                f"{job.review.target:g}. State {listed(unset)} in the settings.",
            )
        assert job.structure.frame and job.review.baseline
        yield from (
            Notice(Concern.FRAME, note) for note in assumptions(job.structure, job.structure.frame)
        )
        doubts = doubts_of(job.structure, job.structure.frame)
        yield from (Notice(Concern.STRUCTURE_IN_DOUBT, doubt) for doubt in doubts)
        yield from frame_notices(job.settings, job.review.baseline)


def _steel_in(assessment: Assessment) -> dict[int, _Steel]:
    items, practices = assessment.quantities.items, assessment.quantities.practices
    impacts = Rollup(assessment.ledger).by([(item.element.key, item.family) for item in items])
    is_users: dict[int, bool] = defaultdict(bool)
    for item in (each for each in items if each.family is Family.CONCRETE):
        is_users[item.element.key] |= any(
            name in item.case.cited and practices.is_users(item.case, name)
            for name in ("rebar_kg_m3", "strand_kg_m3")
        )
    found: dict[int, _Steel] = {}
    for item in (each for each in items if each.family is Family.REBAR and not each.match.excluded):
        element, origin = item.element, Origin.STATED
        if item.modelled_m3 is not None and not element.bill:
            origin = Origin.MODELLED
        elif item.is_allowance and not is_users[element.key]:
            origin = Origin.ASSUMED
        gwp_kg = total(impacts[element.key, Family.REBAR]) or 0.0
        steel = found.setdefault(element.key, _Steel(element, origin, 0.0, gwp_kg))
        steel.mass_kg += item.mass_kg or STEEL_KG_M3 * (item.solid_m3 or 0.0)
    return found


def _sums(rows: list[Row]) -> Row:
    sums = {key: sum((row[key] for row in rows), 0.0) for key in ("mass_kg", "gwp_kg")}
    return {"elements": len(rows), **sums}


def _amount(row: Row) -> str:
    if not row["mass_kg"]:
        return "none"
    return f"{number(row['mass_kg'])} kg ({number(row['gwp_kg'])} kg CO2e)"
