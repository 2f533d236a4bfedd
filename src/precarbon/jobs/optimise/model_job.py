"""Reads the frame of a user's model, and chooses its sections: by a search, or by their list."""

from collections.abc import Callable, Mapping, Set
from functools import cached_property
from hashlib import sha256
from typing import Any, NamedTuple

import numpy as np

from precarbon.accounting.assessment import Assessment
from precarbon.accounting.results.rollups import Rollup, total
from precarbon.errors import InputError
from precarbon.jobs.optimise.change_list import Wanted, section_m
from precarbon.jobs.optimise.first_run import compile_ahead
from precarbon.jobs.optimise.frame_carbon import frame_summary
from precarbon.jobs.optimise.result import Row
from precarbon.jobs.optimise.search_runner import NO_SEARCH, Searcher
from precarbon.model.building import Element, Kind, Progress
from precarbon.model.factors import Family
from precarbon.model.shape import Floats, Indices
from precarbon.structure.codes import checked_kinds, get_code
from precarbon.structure.design import design_kernels
from precarbon.structure.from_model.bodies import Body
from precarbon.structure.from_model.changes import bars_kg
from precarbon.structure.from_model.extract import (
    ExtractedFrame,
    ModelStructure,
    with_model_defaults,
)
from precarbon.structure.from_model.problem import SectionProblem
from precarbon.structure.from_model.protection import WALLS_STAY
from precarbon.structure.from_model.review import Review
from precarbon.structure.from_model.safeguards import Fault, Margins, Safeguards
from precarbon.structure.from_model.verifier import is_in_balance
from precarbon.structure.model.frame import Flags

_MOST_LOOSE = 0.25  # of the columns and beams, by weight


class Choice(NamedTuple):
    sizes: Floats
    story: dict[str, Any]
    why_unchanged: dict[int, str]  # by unit, for those that were open to change


class ModelJob:
    def __init__(
        self, assessment: Assessment, locked: Mapping[int, str] | None = None,
        profiles_for: Callable[[Element], Set[str]] | None = None,
        progress: Progress = lambda *_: None,
    ) -> None:  # fmt: skip
        """`profiles_for` names the steel profiles that an element can be given, if not all."""
        self.assessment, self.settings = assessment, with_model_defaults(assessment.settings.frame)
        self.structure = ModelStructure(
            assessment.quantities, self.settings, get_code(self.settings)
        )
        if profiles_for and self.structure.frame:
            locked = {**_keep_to(profiles_for, self.structure.frame), **(locked or {})}
        if frame := self.structure.frame:
            kinds = checked_kinds(frame.sized.frame)
            compile_ahead(design_kernels(self.structure.code, kinds), progress)
            progress("Checking the frame", 0.0)
        self.review = Review(self.structure, locked)
        self.doubt = self._doubt()  # why even what was checked is not to be relied on
        protection = self.review.protection
        self.safeguards = self.review.safeguards(protection) if protection else None
        self._held: dict[int, str] = {}  # by the verifier
        self.obstacle = self.review.obstacle or self.doubt  # why nothing can be changed
        if not self.obstacle and protection and protection.is_kept.all():
            self.obstacle = "Too little is left to design: every member must stay as it is."

    def summary(self, assessment: Assessment) -> Row:
        return frame_summary(assessment, self.walls_and_steel)

    @cached_property
    def walls_and_steel(self) -> frozenset[int]:
        """The keys of the bearing walls and the steel members that are checked."""
        units = self.structure.frame.units if self.structure.frame else ()
        bodies = (body for unit in units if unit.is_checked for body in unit.bodies)
        return frozenset(body.element.key for body in bodies if body.bears or body.profile)

    def reread(self, assessment: Assessment) -> ModelStructure:
        structure = self.structure
        return ModelStructure(
            assessment.quantities,
            self.settings,
            structure.code,
            structure.axes,
            span_table=structure.span_table,
        )

    def name_of(self, unit: int) -> str:
        assert self.structure.frame
        main = self.structure.frame.units[unit].main
        return " ".join(
            f"the {main.kind} {main.element.name} ({self.structure.id_of(main)})".split()
        )

    def in_words(self, fault: Fault) -> str:
        return f"{self.name_of(fault.unit)} {fault.words}"

    def searched(self, searcher: Searcher, baseline_kg: float) -> Choice:
        frame, safeguards = self.structure.frame, self.safeguards
        assert frame and safeguards
        rates = self._rates()
        problem = self._problem = SectionProblem(frame, safeguards, self.settings, rates)
        problem.offset_kg = baseline_kg - problem.score(problem.high.tolist())[1]
        genes, story = problem.high, NO_SEARCH
        if (problem.low < problem.high).any():
            problem.seeds()  # before it goes to other processes, with the plates that it has solved
            key = (
                f"{self.settings.model_dump_json()} {self.assessment.building.file_sha256} "
                f"{sha256(rates.round(6).tobytes()).hexdigest()}"
            )
            genes, story = searcher.run(problem, self.settings.optimise, key)
        if (types := problem.types(problem.sizes(genes))) > problem.cap:
            raise InputError(
                f"No passing design was found with {problem.cap} types. The nearest has {types}: "
                "raise --max-types."
            )
        return self._choice(problem.high if problem.score(genes.tolist())[0] else genes, story)

    def retreated(self, choice: Choice, margins: Margins, held: Flags, reason: str) -> Choice:
        """Steps down from the model's sections once more, further from every limit."""
        self._problem.safeguards.margins = margins
        self._problem.hold(held)
        self._held |= dict.fromkeys(np.flatnonzero(held).tolist(), reason)
        return self._choice(self._problem.descended(), choice.story)

    def _choice(self, genes: Indices, story: dict[str, Any]) -> Choice:
        names = [self.name_of(number) for number in range(len(self._problem.genes_of))]
        reasons = self._problem.why_not_smaller(genes, names) | self._held
        return Choice(self._problem.sizes(genes), story, reasons)

    def smaller_sizes(self) -> Floats | None:
        """Sections that would pass together, were the modelled bars drawn anew."""
        frame = self.structure.frame
        if frame is None or self.review.baseline is None or self.doubt:
            return None
        protection = self.review.protected(frees_modelled_bars=True)
        if protection.is_kept.all():
            return frame.sized.sizes
        problem = SectionProblem(
            frame, self.review.safeguards(protection), self.settings, self._rates()
        )
        return problem.sizes(problem.descended())

    def thinner_walls(self) -> dict[int, tuple[float, float]]:
        """By unit: the thickness that a wall could have if that were allowed, and the kg saved."""
        frame = self.structure.frame
        if not frame or not self.review.protection or self.doubt:
            return {}
        if WALLS_STAY not in self.review.protection.reasons:
            return {}
        protection, was = self.review.protected(frees_walls=True), self.review.protection.reasons
        protection.reasons = [
            new if old == WALLS_STAY else old or "Only walls are tried."
            for old, new in zip(was, protection.reasons, strict=True)
        ]
        if protection.is_kept.all():
            return {}
        safeguards, rates = self.review.safeguards(protection), self._rates()
        problem = SectionProblem(frame, safeguards, self.settings, rates, has_cap=False)
        sizes = problem.sizes(problem.sized_by_utilisation())
        added_kg = safeguards.steel_kg(safeguards.design(sizes)[1]) - safeguards.steel_kg(
            safeguards.baseline
        )
        saved_kg = -(np.column_stack([frame.sized.added_m3(sizes), added_kg]) * rates).sum(axis=1)
        thinner = np.flatnonzero(sizes[:, 0] != frame.sized.sizes[:, 0]).tolist()
        return {k: (float(sizes[k, 0]), float(saved_kg[k])) for k in thinner}

    def listed(self, wanted: list[Wanted]) -> Choice:
        """The sizes with these rows applied. They are still to be verified."""
        frame, structure = self.structure.frame, self.structure
        if frame is None or self.review.obstacle or self.doubt:
            raise InputError(f"The change list cannot be applied. {self.obstacle}")
        by_id, own = {structure.id_of(body): body for body in structure.bodies}, frame.sized.sizes
        sizes, chosen = own.copy(), set()
        for row in wanted:
            body = by_id.get(row.id)
            if body is None or self.review.why_kept(body):
                reason = self.review.why_kept(body) if body else "It is not in the model."
                raise InputError(
                    f"{row.place}: {row.id} cannot be changed. {reason} Strike the row out."
                )
            sizes[frame.numbers[body]] = _listed_size(row, body, frame)
            chosen.add(body)
        for body in (
            b for b in frame.reshaper.prisms(sizes) if b not in chosen and b in frame.numbers
        ):
            if (sizes != own)[frame.numbers[body]].any():
                raise InputError(
                    f"{structure.id_of(body)} acts as one with an element that is to change. Keep "
                    "or strike out the whole of its group."
                )
        assert self.safeguards
        if faults := _plain_faults(self.safeguards, sizes):
            raise self.refusal(self.in_words(faults[0]))
        unlisted = np.flatnonzero((sizes == own).all(axis=1)).tolist()
        return Choice(sizes, NO_SEARCH, dict.fromkeys(unlisted, "It is not in your change list."))

    @staticmethod
    def refusal(cause: str) -> InputError:
        return InputError(
            f"With these rows alone the frame fails: {cause}. Put rows near it back, or strike "
            "them out too."
        )

    def _doubt(self) -> str:
        frame, baseline = self.structure.frame, self.review.baseline
        if frame is None or baseline is None:
            return ""
        bearing = [
            body
            for body in self.structure.bodies
            if (body.kind in (Kind.COLUMN, Kind.BEAM) or (body.bears and body in frame.numbers))
            and not body.is_casing and not self.review.lies_on_ground(body)
        ]  # fmt: skip
        loose_kn = sum(body.weight_kn for body in bearing if body not in frame.numbers)
        if (loose := loose_kn / max(sum(body.weight_kn for body in bearing), 1e-9)) > _MOST_LOOSE:
            return (
                f"The frame was not understood: {loose:.0%} of its columns and beams, by weight, "
                "could not be joined to it."
            )
        return "" if is_in_balance(frame, baseline) else "Its reactions do not equal its loads."

    def _rates(self) -> Floats:
        """From the ledger, so that every module that the assessment counts is in them."""
        frame, items = self.structure.frame, self.assessment.quantities.items
        assert frame
        impacts = Rollup(self.assessment.ledger).by([(i.element.key, i.family) for i in items])

        def gwp_kg(body: Body, family: Family) -> float:
            return total(impacts.get((body.element.key, family), {})) or 0.0

        rates = np.zeros((len(frame.units), 2))
        for rate, unit in zip(rates, frame.units, strict=True):
            main = Family.STEEL if unit.main.profile else Family.CONCRETE
            cast = (i for b in unit.bodies for i in b.items if i.family is main)
            amounts = (sum(i.modelled_m3 or 0.0 for i in cast), sum(map(bars_kg, unit.bodies)))
            for k, family in enumerate((main, Family.REBAR)):
                rate[k] = (
                    sum(gwp_kg(body, family) for body in unit.bodies) / amounts[k]
                    if amounts[k]
                    else np.nan
                )
        # A member with no allowance of its own, as with modelled bars, pays as all bars do.
        bars = [item for item in items if item.family is Family.REBAR]
        all_kg = sum(total(each) or 0.0 for key, each in impacts.items() if key[1] is Family.REBAR)
        usual = (0.0, all_kg / max(sum(item.mass_kg or 0.0 for item in bars), 1e-9))
        return np.where(np.isnan(rates), usual, rates)


def _keep_to(profiles_for: Callable[[Element], Set[str]], frame: ExtractedFrame) -> dict[int, str]:
    """Narrows the choice of each steel unit, and gives the elements that it leaves with none."""
    choices, locked = frame.profiles, dict[int, str]()
    for number, own in choices.options.items():
        elements = [body.element for body in frame.units[number].bodies]
        offers = list(map(profiles_for, elements))
        is_offered = [all(choices.profiles[k].name in names for names in offers) for k in own[:-1]]
        choices.options[number] = own[np.array([*is_offered, True])]
        if is_offered and not any(is_offered):
            reason = "The project has no lighter type of its family: load some, and run again."
            locked |= {element.key: reason for element in elements}
    return locked


def _listed_size(row: Wanted, body: Body, frame: ExtractedFrame) -> Floats:
    """A list may give a beam's depth with or without the part that its slab hides."""
    number = frame.numbers[body]
    own_m, now = frame.sized.sizes[number], frame.section_words(number, frame.sized.sizes[number])
    if body.profile and _spelling(row.old) == _spelling(now):
        names = {
            _spelling(frame.profiles.profiles[k].name): k for k in frame.profiles.options[number]
        }
        if _spelling(row.new) not in names:
            raise InputError(
                f"{row.place}: {row.new!r} is no lighter profile of its series that fits within "
                f"{now}. Name one, or strike the row out."
            )
        return np.asarray(frame.profiles.sizes[names[_spelling(row.new)]])
    for hidden_m in np.array([(0.0, 0.0), (0.0, body.hidden_m)])[: 0 if body.profile else 2]:
        old_m, new_m = (section_m(text, row.place) + hidden_m for text in (row.old, row.new))
        if (frame.sized.is_round | frame.sized.is_sheet)[number] and new_m[0] != new_m[1]:
            raise InputError(f"{row.place}: {row.id} has one size, as in {now}. Give only that.")
        if np.abs(own_m - old_m).max() <= 0.0011:
            return np.asarray(np.where(np.abs(own_m - new_m) < 6e-4, own_m, new_m))
    raise InputError(
        f"{row.place}: {row.id} is now {now}{'' if body.profile else ' mm'}. The model has "
        "changed: optimise it again."
    )


def _spelling(name: str) -> str:
    return "".join(name.casefold().replace("×", "x").split())


def _plain_faults(safeguards: Safeguards, sizes: Floats) -> list[Fault]:
    return safeguards.faults(sizes, *safeguards.design(sizes))
