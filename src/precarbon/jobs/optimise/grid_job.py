"""Designs a frame on a grid: the baselines, the search, the load plan and the files."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

from precarbon.errors import InputError
from precarbon.jobs.optimise.first_run import compile_ahead
from precarbon.jobs.optimise.grid_verifier import GridVerifier, Written
from precarbon.jobs.optimise.rates import RateBook
from precarbon.jobs.optimise.result import (
    Row,
    by_action,
    defaults_used,
    failure_notices,
    frame_notices,
    rules_of,
    savings,
)
from precarbon.jobs.optimise.search_runner import Searcher
from precarbon.jobs.outputs import new_result, write_result
from precarbon.jobs.transport import DeliveryPlanner
from precarbon.model.notices import Concern, Notice, group_warnings
from precarbon.model.shape import measure
from precarbon.report.frame import Drawing, Solid, write_frame_files, write_parameters
from precarbon.settings import Settings
from precarbon.settings.frame import FrameSpec
from precarbon.structure.codes import get_code
from precarbon.structure.design import design_kernels
from precarbon.structure.from_grid.baseline import baseline_of, no_design_message
from precarbon.structure.from_grid.evaluation import Evaluation, Evaluator
from precarbon.structure.from_grid.formwork import FACES, JOINT
from precarbon.structure.from_grid.kernels import grid_kernels
from precarbon.structure.from_grid.problem import GridProblem
from precarbon.structure.from_grid.solids import Parts
from precarbon.structure.from_grid.uniform import lightest_uniform
from precarbon.structure.from_model.verifier import reactions_kn
from precarbon.structure.model.member_kinds import BASIC_KINDS
from precarbon.structure.outputs.drawing_lines import axis_lines, bar_lines
from precarbon.structure.outputs.schedules import check_rows, member_rows, verdict
from precarbon.transport.emissions import FLAT_RATES_KG_TKM
from precarbon.transport.kernels import packer_kernels

_USUAL_LOAD_RATE = 0.8  # of a planned truck, for the estimate inside the search
_TABLES = ("walls", "loads", "seismic", "materials", "limits", "formwork", "code", "eurocode")
_RUNNERS_UP = (0, 1, 3, 8, 20)  # by rank: those that the verifier is offered in turn


class NewFrame:
    def __init__(self, spec: FrameSpec, settings: Settings, searcher: Searcher) -> None:
        self.spec, self._settings, self._searcher, self._code = (
            spec,
            settings,
            searcher,
            get_code(spec),
        )
        self._planner, self.book = (
            DeliveryPlanner(settings, searcher.progress),
            RateBook(spec, settings),
        )
        trip = self._planner.trip
        loads_t = {v: _USUAL_LOAD_RATE * v.payload_t for v in self._planner.fleet.usual}
        rates = self.book.rates(min(trip.gwp_kg(vehicle, t) / t for vehicle, t in loads_t.items()))
        self._flat_kg_t = FLAT_RATES_KG_TKM[0] * trip.journey.km
        self.problem = GridProblem(Evaluator(spec, self._code, rates))
        flat = rates._replace(delivered_t=self._flat_kg_t)
        self._usual = Evaluator(spec, get_code(spec, spec.baseline), flat, on_line=True)

    def run(self, folder: Path, notes: list[str]) -> Row:
        spec, progress = self.spec, self._searcher.progress
        designer = design_kernels(self._code, BASIC_KINDS)
        compile_ahead([packer_kernels(), *designer, *grid_kernels()], progress)
        progress("Designing the baselines", 0.0)
        baseline = baseline_of(self.problem, self._usual)
        genes, uniform, is_uniform = lightest_uniform(self.problem, self.problem.evaluate)
        self.problem.more_seeds = [genes]
        verifier = GridVerifier(self.problem.evaluate, self._settings, folder / "model.ifc")
        plain = verifier.write(uniform)  # it gets the same last word as the best design
        written, story = self._best(verifier)
        uniform = uniform if plain.fault else plain.found
        engineer = self._summary(uniform, self._planned(uniform)[1])
        parts, delivery_kg = self._planned(written.found)
        is_lawful = not plain.fault and uniform.piece_types() <= (spec.optimise.max_types or 10**9)
        best_kg = self._summary(written.found, delivery_kg)["gwp_kg"]["total"]
        if is_lawful and (written.fault or engineer["gwp_kg"]["total"] < best_kg):
            written, (parts, delivery_kg) = verifier.write(uniform), self._planned(uniform)
        best = written.found
        before, after = self._summary(baseline), self._summary(best, delivery_kg)
        members, against = (
            member_rows(best.frame, best.detailing, self._code),
            savings(engineer, after),
        )
        notices = [Notice(Concern.FRAME, note) for note in notes]
        notices += self._notices(baseline, written, is_uniform)
        defaults = self.book.assumptions + defaults_used(spec, _TABLES)
        content = {
            "name": spec.name,
            "mode": "new frame",
            "library": {"name": self.book.library.name, "version": self.book.library.version},
            "boundary": "materials, formwork and the delivery of precast pieces",
            **rules_of(spec, self._code),
            "parameters": spec.model_dump(
                mode="json", exclude=None if spec.is_eurocode else {"eurocode"}
            ),
            "statement": _statement(before, engineer, after, written.fault),
            "is_feasible": not written.fault,
            "is_verified": not written.fault,
            **savings(before, after),
            "engineer_baseline": engineer,
            "engineer_saving_kg": against["saving_kg"],
            "engineer_saving_share": against["saving_share"],
            **_balance(written),
            **story,
            "warnings": group_warnings(notices),
            "assumptions": list(map(asdict, defaults)),
            "checks": check_rows(best.detailing),
            "members": [row for rows in members.values() for row in rows],
            "moulds": _mould_rows(best),
            "trucks": self._planner.result["trucks"],
        }
        result = new_result("optimise", content)
        progress("Writing the design", 0.5)
        self._planner.write(folder / "transport")
        shapes = measure([part.prism.mesh() for part in parts.parts])
        solids = [
            Solid(s, [p.mark], p.type_name, p.is_precast)
            for s, p in zip(shapes, parts.parts, strict=True)
        ]
        lines = (axis_lines(best.frame), bar_lines(best.frame, best.detailing.bars))
        write_frame_files(folder, result, Drawing(solids, *lines))
        write_parameters(folder / "parameters.xlsx", spec)
        write_result(folder, result)
        return result

    def _best(self, verifier: GridVerifier) -> tuple[Written, Row]:
        """The lightest design of the search that the verifier passes. Its model is written.

        Stronger bars from the verifier make new piece types, for which a second search leaves room.
        """
        written, story = self._searched(verifier)
        cap, types = self.spec.optimise.max_types, written.found.piece_types()
        if cap and types > cap and not story["stopped_early"]:
            self.problem.most_types = max(2 * cap - types, 1)
            written, story = self._searched(verifier)
        self._require_few_types(written.found)
        return written, story

    def _searched(self, verifier: GridVerifier) -> tuple[Written, Row]:
        options, evaluate = self.spec.optimise, self.problem.evaluate
        key = f"{self.spec.model_dump_json()} {evaluate.rates} {self.problem.most_types}"
        genes, story = self._searcher.run(self.problem, options, key)
        best = evaluate(self.problem.design(genes))
        if best.overrun:
            raise InputError(no_design_message(best.detailing))
        self._require_few_types(best)
        self._searcher.progress("Verifying the written model", 0.0)
        ranked = self._searcher.passing
        others = [
            evaluate(self.problem.design(ranked[k])) for k in _RUNNERS_UP[1:] if k < len(ranked)
        ]
        for found in sorted([best, *others], key=lambda each: each.gwp_kg["total"]):
            written = verifier.write(found)
            if not written.fault and written.found.piece_types() <= (options.max_types or 10**9):
                return written, story
        return verifier.write(best), story

    def _require_few_types(self, found: Evaluation) -> None:
        cap = self.spec.optimise.max_types
        if cap and found.piece_types() > cap:
            raise InputError(
                f"No passing design was found with {cap} piece types. The nearest has "
                f"{found.piece_types()}: raise --max-types."
            )

    def _planned(self, found: Evaluation) -> tuple[Parts, float]:
        """Its pieces, and the kg CO2e of their load plan."""
        planner = self._planner
        parts = Parts(self.spec, found, member_rows(found.frame, found.detailing, self._code))
        clearances_m = {kind: rule.clearance_m for kind, rule in planner.fleet.handling.items()}
        planner.plan(self.spec.name, list(parts.pieces(clearances_m)), [], any_vehicle=True)
        return parts, planner.result["gwp_kg"] + self._unshipped_t() * self._flat_kg_t

    def _unshipped_t(self) -> float:
        return float(sum(piece["mass_t"] for piece in self._planner.result["unshippable"]))

    def _notices(
        self, baseline: Evaluation, written: Written, is_uniform: bool
    ) -> Iterator[Notice]:
        if written.fault:
            yield Notice(Concern.FAILS_CHECK, written.fault)
        if left_t := self._unshipped_t():
            yield Notice(Concern.UNSHIPPABLE, f"{left_t:.4g} t are counted at the flat rate.")
        yield from self.book.notices
        yield from failure_notices("The baseline", baseline.detailing)
        yield from frame_notices(self.spec, written.found.detailing)
        if not is_uniform:
            note = "No uniform sections pass, so the engineer's baseline sizes beams by span."
            yield Notice(Concern.FRAME, note)
        for name, found in (("baseline", baseline), ("best design", written.found)):
            if (shift_m := found.plan.wall_shift_m) > self.spec.limits.wall_shift + 1e-4:
                yield Notice(
                    Concern.FRAME, f"A wall of the {name} moves {shift_m:.2f} m, onto a beam."
                )

    def _summary(self, found: Evaluation, delivery_kg: float | None = None) -> Row:
        gwp_kg, design, along_x = dict(found.gwp_kg), found.design, len(self.spec.grid.spans_x)
        if delivery_kg is not None:
            gwp_kg["total"] += delivery_kg - gwp_kg["transport"]
            gwp_kg["transport"] = delivery_kg
        return {
            "concrete_m3": found.concrete_m3,
            "rebar_kg": found.rebar_kg,
            "wall_m3": found.wall_m3,
            "gwp_kg": gwp_kg,
            **verdict(found.detailing),
            "piece_types": found.piece_types(),
            "cost": self._usual.cost(found),
            "spans_x_m": design.spans[:along_x].tolist(),
            "spans_y_m": design.spans[along_x:].tolist(),
            "storey_heights_m": design.heights.tolist(),
            "grades": [self.spec.precast_grades[k] for k in design.grades],
        }


def _balance(written: Written) -> Row:
    """Of the written model."""
    if written.frame is None or written.detailing is None:
        return {"loads_kn": None, "reactions_kn": None}
    return {
        "loads_kn": by_action(written.frame.loads.applied_kn),
        "reactions_kn": by_action(reactions_kn(written.frame, written.detailing)),
    }


def _statement(baseline: Row, engineer: Row, best: Row, fault: str) -> str:
    def against(other: Row, name: str) -> str:
        share = savings(other, best)["saving_share"]
        fails = "" if other["passes"] else f", which fails on {other['governing']}"
        return f"{abs(share):.1%} {'below' if share >= 0 else 'above'} {name}{fails}"

    opening = (
        f"The best design was not verified. {fault} It"
        if fault
        else "The best design passes every check, and"
    )
    return (
        f"{opening} is {against(baseline, 'the baseline')}. It is "
        f"{against(engineer, 'the lightest uniform sections')}."
    )


def _mould_rows(found: Evaluation) -> list[Row]:
    return [
        {
            "face": FACES[mould["face"]],
            "material": "timber"
            if is_timber
            else "aluminium"
            if mould["face"] >= JOINT
            else "steel",
            "length_m": float(mould["length"]),
            "width_m": float(mould["width"]),
            "openings_m2": float(mould["open_m2"]),
            **{name: int(mould[name]) for name in ("uses", "in_stock", "made")},
            "gwp_kg": float(gwp_kg),
        }
        for mould, gwp_kg, is_timber in zip(
            found.moulds, found.mould_kg, found.is_timber, strict=True
        )
    ]
