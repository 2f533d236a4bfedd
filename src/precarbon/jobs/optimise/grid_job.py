"""Designs a frame on a grid: the baseline, the search, the load plan and the files."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from precarbon.errors import InputError
from precarbon.ifc.new_model import write_new_model
from precarbon.jobs.optimise.rates import RateBook
from precarbon.jobs.optimise.result import defaults_used, failure_notices, savings
from precarbon.jobs.optimise.search_runner import Searcher
from precarbon.jobs.outputs import new_result, write_result
from precarbon.jobs.transport import DeliveryPlanner
from precarbon.model.notices import Concern, Notice, group_warnings
from precarbon.model.shape import measure
from precarbon.report.frame import Drawing, write_frame_files, write_parameters
from precarbon.settings import Settings
from precarbon.settings.frame import CONCRETE_GRADES, FrameSpec
from precarbon.structure.codes.gb import Gb50010
from precarbon.structure.from_grid.baseline import baseline_of, no_design_message
from precarbon.structure.from_grid.evaluation import Evaluation, Evaluator
from precarbon.structure.from_grid.formwork import FACES, JOINT
from precarbon.structure.from_grid.problem import GridSpace
from precarbon.structure.from_grid.solids import Parts
from precarbon.structure.outputs.drawing_lines import axis_lines, bar_lines
from precarbon.structure.outputs.schedules import check_rows, member_rows, verdict
from precarbon.transport.emissions import FLAT_RATES_KG_TKM

Result = dict[str, Any]
_USUAL_LOAD_RATE = 0.8  # of a planned truck, for the estimate inside the search
_TABLES = ("walls", "loads", "seismic", "materials", "limits", "formwork", "code")


class NewFrame:
    def __init__(self, spec: FrameSpec, settings: Settings, searcher: Searcher) -> None:
        self.spec, self._searcher, heights_m = spec, searcher, spec.grid.storey_heights
        code = Gb50010(spec, heights_m)
        self._planner, self.book = (
            DeliveryPlanner(settings, searcher.progress),
            RateBook(spec, settings),
        )
        trip, loads_t = (
            self._planner.trip,
            {v: _USUAL_LOAD_RATE * v.payload_t for v in self._planner.fleet.usual},
        )
        rates = self.book.rates(min(trip.gwp_kg(vehicle, t) / t for vehicle, t in loads_t.items()))
        self._flat_kg_t = FLAT_RATES_KG_TKM[0] * trip.journey.km
        self.space = GridSpace(Evaluator(spec, code, rates))
        self._usual = Evaluator(
            spec,
            Gb50010(spec, heights_m, spec.baseline),
            rates._replace(delivered_t=self._flat_kg_t),
            on_line=True,
        )

    def baseline(self) -> Evaluation:
        self._searcher.progress("Designing the baseline (the first run compiles the designer)", 0.0)
        return baseline_of(self.space, self._usual)

    def best(self) -> tuple[Evaluation, Result]:
        options, evaluate = self.spec.optimise, self.space.evaluate
        problem = f"{self.spec.model_dump_json()} {evaluate.rates}"
        genes, story = self._searcher.run(self.space, options, problem)
        best = evaluate(self.space.design(genes))
        if best.overrun:
            raise InputError(no_design_message(best.detailing))
        if options.max_types and best.piece_types() > options.max_types:
            raise InputError(
                f"No passing design was found with {options.max_types} piece types. The nearest "
                "has "
                f"{best.piece_types()}: raise --max-types."
            )
        return best, story

    def run(self, folder: Path, notes: list[str]) -> Result:
        notices = [Notice(Concern.FRAME, note) for note in notes]
        spec, baseline = self.spec, self.baseline()
        best, story = self.best()
        members = member_rows(best.frame, best.detailing)
        parts, planner, code = Parts(spec, best, members), self._planner, self.space.evaluate.code
        clearances_m = {kind: rule.clearance_m for kind, rule in planner.fleet.handling.items()}
        planner.plan(spec.name, list(parts.pieces(clearances_m)), [], any_vehicle=True)
        left_t = sum(piece["mass_t"] for piece in planner.result["unshippable"])
        if left_t:
            notices.append(
                Notice(Concern.UNSHIPPABLE, f"{left_t:.4g} t are counted at the flat rate.")
            )
        notices += self.book.notices + failure_notices("The baseline", baseline.detailing)
        for name, found in (("baseline", baseline), ("best design", best)):
            if (shift_m := found.plan.wall_shift_m) > spec.limits.wall_shift + 1e-4:
                notices.append(
                    Notice(
                        Concern.FRAME, f"A wall of the {name} moves {shift_m:.2f} m, onto a beam."
                    )
                )
        before, after = (
            self._summary(baseline),
            self._summary(best, planner.result["gwp_kg"] + left_t * self._flat_kg_t),
        )
        content = {
            "name": spec.name,
            "mode": "new frame",
            "library": {"name": self.book.library.name, "version": self.book.library.version},
            "boundary": "materials, formwork and the delivery of precast pieces",
            "code": code.name,
            "not_checked": list(code.not_checked),
            "parameters": spec.model_dump(mode="json"),
            "statement": _statement(before, after),
            "is_feasible": True,
            **savings(before, after),
            **story,
            "warnings": group_warnings(notices),
            "assumptions": [
                asdict(each) for each in self.book.assumptions + defaults_used(spec, _TABLES)
            ],
            "checks": check_rows(best.detailing),
            "members": [row for rows in members.values() for row in rows],
            "moulds": _mould_rows(best),
            "trucks": planner.result["trucks"],
        }
        result = new_result("optimise", content)
        self._searcher.progress("Writing the design", 0.5)
        planner.write(folder / "transport")
        write_new_model(
            folder / "model.ifc", spec.name, best.frame.elevations.tolist(), parts.parts
        )
        shapes = measure([part.prism.mesh() for part in parts.parts])
        solids = [
            (s, [p.mark], p.type_name, p.is_precast)
            for s, p in zip(shapes, parts.parts, strict=True)
        ]
        write_frame_files(
            folder,
            result,
            Drawing(solids, axis_lines(best.frame), bar_lines(best.frame, best.detailing)),
        )
        write_parameters(folder / "parameters.xlsx", spec)
        write_result(folder, result)
        return result

    def _summary(self, found: Evaluation, delivery_kg: float | None = None) -> Result:
        gwp_kg, design, along_x = dict(found.gwp_kg), found.design, len(self.spec.grid.spans_x)
        if delivery_kg is not None:
            gwp_kg["total"] += delivery_kg - gwp_kg["transport"]
            gwp_kg["transport"] = delivery_kg
        return {
            "concrete_m3": found.concrete_m3,
            "rebar_kg": found.rebar_kg,
            "wall_m3": found.frame.wall_m3,
            "gwp_kg": gwp_kg,
            **verdict(found.detailing),
            "piece_types": found.piece_types(),
            "cost": self._usual.cost(found),
            "spans_x_m": design.spans[:along_x].tolist(),
            "spans_y_m": design.spans[along_x:].tolist(),
            "storey_heights_m": design.heights.tolist(),
            "grades": [CONCRETE_GRADES[k] for k in design.grades],
        }


def _statement(baseline: Result, best: Result) -> str:
    share = savings(baseline, best)["saving_share"]
    fails = "" if baseline["passes"] else f", which fails on {baseline['governing']}"
    side = "below" if share >= 0 else "above"
    return (
        f"The best design passes every check, and is {abs(share):.1%} {side} the baseline{fails}."
    )


def _mould_rows(found: Evaluation) -> list[Result]:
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
