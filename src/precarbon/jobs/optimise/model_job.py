"""Reads the frame of a user's model, and chooses its sections: by a search, or by their list."""

import pickle
from collections import Counter
from hashlib import sha256
from typing import Any

import numpy as np

from precarbon.accounting.assessment import Assessment
from precarbon.accounting.rollups import Rollup, total
from precarbon.errors import InputError
from precarbon.jobs.optimise.change_list import Wanted
from precarbon.jobs.optimise.search_runner import Searcher
from precarbon.model.building import Kind
from precarbon.model.factors import Family
from precarbon.model.shape import Floats
from precarbon.structure.analysis.frame_solver import MechanismError
from precarbon.structure.codes.gb import Gb50010
from precarbon.structure.from_model.bodies import FRAME_KINDS, Body, read_bodies
from precarbon.structure.from_model.changes import bars_kg
from precarbon.structure.from_model.extract import ExtractedFrame
from precarbon.structure.from_model.members import JOINT_M, of_kind
from precarbon.structure.from_model.problem import Checker, SectionSpace
from precarbon.structure.from_model.topology import Skeleton
from precarbon.structure.outputs.schedules import millimetres

MAX_MEMBERS = 20_000
_LEAST_OPEN, _MOST_LOOSE = 0.05, 0.25  # shares of the frame's concrete, and of its weight


class OwnFrame:
    def __init__(self, assessment: Assessment) -> None:
        self.assessment, self.settings = assessment, assessment.settings.frame
        elements = assessment.stock.survey.counted
        if (count := sum(element.kind in FRAME_KINDS for element in elements)) > MAX_MEMBERS:
            raise InputError(
                f"The model has {count:,} columns, beams and slabs, and the limit is "
                f"{MAX_MEMBERS:,}. Export one building."
            )
        self.bodies, self.axes = read_bodies(assessment.stock, self.settings)
        self._repeats = Counter(element.global_id for element in elements)
        self.reading: ExtractedFrame | None = None
        self.checker: Checker | None = None
        self.obstacle = self._read()  # why nothing can be changed

    def id_of(self, body: Body) -> str:
        element = body.element
        return element.global_id if self._repeats[element.global_id] == 1 else f"#{element.step_id}"

    def why_kept(self, body: Body) -> str:
        reading = self.reading
        if body.frozen or reading is None:
            return body.frozen or "It is in no frame of columns and beams."
        if body in reading.numbers:
            return reading.units[reading.numbers[body]].kept
        if body.prism.top_m < reading.skeleton.levels[0] + JOINT_M:
            return "It lies on the ground."
        if body.kind is Kind.COLUMN:
            return "It does not reach from a floor, or the ground, to the floor above."
        return (
            "No two supports were found for it."
            if body.kind is Kind.BEAM
            else "No beams were found round it."
        )

    def _read(self) -> str:
        if not of_kind(self.bodies, Kind.COLUMN):
            return "The model has no upright columns, so no frame."
        skeleton = Skeleton(self.bodies, self.settings.optimise.joint_tolerance)
        if not any(not span.on_wall for span in skeleton.spans):
            return (
                "No beam spans between columns, so there is no frame: walls or flat slabs carry "
                "the floors."
            )
        self.reading = ExtractedFrame(self.bodies, skeleton, self.settings)
        return ""

    def check(self) -> None:
        """Designs the model's own sections, unless too little is left for that to be of use."""
        if self.reading is None or self._find_obstacle(self.reading):
            return
        reading = self.reading
        code = Gb50010(self.settings, np.diff(reading.skeleton.levels).tolist())
        try:
            self.checker = Checker(
                reading.sized, code, [any(b.frozen for b in unit.bodies) for unit in reading.units]
            )
        except MechanismError:
            self.obstacle = (
                "The frame, as it was read, is not stable. Look at the analytical model in the "
                "report."
            )

    def _find_obstacle(self, reading: ExtractedFrame) -> str:
        above_m = reading.skeleton.levels[0] + JOINT_M
        framed = [b for b in self.bodies if b.kind in FRAME_KINDS and b.prism.top_m > above_m]
        concrete_m3 = sum(b.prism.volume_m3 for b in framed if b.family is Family.CONCRETE)
        open_m3 = sum(b.prism.volume_m3 for b in framed if not self.why_kept(b))
        bearing = [b for b in framed if b.kind is not Kind.SLAB]
        loose = sum(b.weight_kn for b in bearing if b not in reading.numbers) / max(
            sum(b.weight_kn for b in bearing), 1e-9
        )
        if open_m3 <= _LEAST_OPEN * concrete_m3:
            self.obstacle = (
                f"Too little is left to design: {open_m3:.3g} m³ of {concrete_m3:,.0f} m³ in its "
                "columns, beams and slabs."
            )
        elif loose > _MOST_LOOSE:
            self.obstacle = (
                f"The frame was not understood: {loose:.0%} of its columns and beams, by weight, "
                "could not be joined to it."
            )
        return self.obstacle

    def searched(self, searcher: Searcher, baseline_kg: float) -> tuple[Floats, dict[str, Any]]:
        reading, checker = self.reading, self.checker
        assert reading and checker
        rates, own = self._rates(reading), reading.sized.sizes
        while True:
            space = SectionSpace(reading, checker, self.settings, rates)
            beyond = (space.overruns(own) > 0) & ~space.is_kept
            for start in (space.original, space.low) if beyond.any() else ():
                beyond &= space.overruns(space.sizes(space.grown(start))) > 0
            for number in np.flatnonzero(beyond):
                reading.units[number].keep(
                    "It fails a check that no other section was found to mend."
                )
            if self._find_obstacle(reading):
                return own, {}
            if not beyond.any():
                break
        space.offset_kg = baseline_kg - space.score(space.original.tolist())[1]
        problem = (
            f"{self.settings.model_dump_json()} {self.assessment.building.file_sha256} "
            f"{sha256(pickle.dumps(rates.round(6))).hexdigest()}"
        )
        genes, story = searcher.run(space, self.settings.optimise, problem)
        sizes = space.sizes(genes)
        if space.overruns(sizes).any():
            self.obstacle = (
                f"No sections were found that pass: {self.failure(sizes, space.is_kept)}"
            )
        elif space.types(sizes) > space.cap:
            raise InputError(
                f"No passing design was found with {space.cap} types. The nearest has "
                f"{space.types(sizes)}: raise --max-types."
            )
        return own if self.obstacle else sizes, story

    def listed(self, wanted: list[Wanted]) -> Floats:
        """The sizes with these rows applied, once they are checked."""
        if self.reading is None or self.checker is None:
            raise InputError(f"The change list cannot be applied. {self.obstacle}")
        reading, by_id = self.reading, {self.id_of(body): body for body in self.bodies}
        own = reading.sized.sizes
        sizes, chosen = own.copy(), set()
        for row in wanted:
            body = by_id.get(row.id)
            if body is None or self.why_kept(body):
                raise InputError(
                    f"{row.place}: {row.id} cannot be changed. "
                    f"{self.why_kept(body) if body else 'It is not in the model.'} Strike the row "
                    "out."
                )
            number = reading.numbers[body]
            if np.abs(own[number] - row.old_m).max() > 0.0011:
                raise InputError(
                    f"{row.place}: {row.id} is now {millimetres(*own[number])} mm. The model has "
                    "changed: optimise it again."
                )
            sizes[number] = np.where(np.abs(own[number] - row.new_m) < 6e-4, own[number], row.new_m)
            chosen.add(body)
        for body in (
            b
            for b, prism in reading.reshaper.prisms(sizes).items()
            if b not in chosen and b in reading.numbers
        ):
            if (sizes != own)[reading.numbers[body]].any():
                raise InputError(
                    f"{self.id_of(body)} acts as one with an element that is to change. Keep or "
                    "strike out the whole of its group."
                )
        is_excused = (sizes == own).all(axis=1)
        if self.checker.overruns(*self.checker.design(sizes), is_excused).any():
            raise InputError(
                f"With these rows alone the frame fails: {self.failure(sizes, is_excused)} Put "
                "rows near it back, or strike them out too."
            )
        return sizes

    def failure(self, sizes: Floats, is_excused: Any) -> str:
        reading, checker = self.reading, self.checker
        assert reading and checker
        frame, detailing = checker.design(sizes)
        worst = {k: e for k, e in checker.excess(detailing, is_excused).items() if e.any()}
        if not worst:
            main = reading.units[checker.overruns(frame, detailing, is_excused).argmax()].main
            return f"{main.element.name} ({self.id_of(main)}) would need more bars, or miss a beam."
        kind = max(worst, key=lambda each: worst[each].max())
        member, number = np.unravel_index(worst[kind].argmax(), worst[kind].shape)
        main, designed = (
            reading.units[reading.sized.units[kind][member]].main,
            detailing.kinds[kind],
        )
        check = designed.checks[number]
        return (
            f"the {kind} {main.element.name} ({self.id_of(main)}) is at "
            f"{designed.utilisation[member, number]:.2f} in {check.name} ({check.clause})."
        )

    def _rates(self, reading: ExtractedFrame) -> Floats:
        """From the ledger, so that every module that the assessment counts is in them."""
        items = self.assessment.stock.items
        impacts = Rollup(self.assessment.ledger).by([(i.element.step_id, i.family) for i in items])
        rates = np.zeros((len(reading.units), 2))
        for rate, unit in zip(rates, reading.units, strict=True):
            concrete_kg, steel_kg = (
                sum(
                    total(impacts.get((body.element.step_id, family), {})) or 0.0
                    for body in unit.bodies
                )
                for family in (Family.CONCRETE, Family.REBAR)
            )
            if unit.is_checked:
                rate[0] = concrete_kg / (
                    unit.size[0] if unit.kind is Kind.SLAB else unit.size[0] * unit.size[1]
                )
                rate[1] = steel_kg / max(sum(map(bars_kg, unit.bodies)), 1e-9)
        return rates
