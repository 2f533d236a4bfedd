"""Optimises a model: in place, or laid out anew on its own grid."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from precarbon.accounting.assessment import Assessment
from precarbon.accounting.prepare.materials import label
from precarbon.accounting.results.result import summarise
from precarbon.errors import InputError
from precarbon.ifc.reshape import write_reshaped
from precarbon.ifc.source import read_source
from precarbon.jobs.annotations import Annotations
from precarbon.jobs.inputs import Factors, read_model
from precarbon.jobs.optimise.change_list import Wanted
from precarbon.jobs.optimise.frame_file import measured_spec
from precarbon.jobs.optimise.grid_job import NewFrame
from precarbon.jobs.optimise.in_place import InPlace
from precarbon.jobs.optimise.model_job import Choice, ModelJob
from precarbon.jobs.optimise.model_result import ModelResult
from precarbon.jobs.optimise.search_runner import NO_SEARCH, Searcher
from precarbon.jobs.outputs import write_result
from precarbon.jobs.write_back import write_back
from precarbon.model.building import Building
from precarbon.model.changes import Change
from precarbon.revit.exchange import REPLY_FILE, write_reply
from precarbon.revit.retyping import are_beams_cut_by_floors, available_profiles, type_changes
from precarbon.revit.takeoff import RevitModel
from precarbon.revit.write_back import carbon_values
from precarbon.settings import Settings
from precarbon.settings.varying import with_value
from precarbon.structure.codes import get_code
from precarbon.structure.from_model.changes import changed_building
from precarbon.structure.from_model.extract import ModelStructure
from precarbon.structure.from_model.relayout import parameters_of


def optimise_model(
    path: Path, folder: Path, settings: Settings, searcher: Searcher, wanted: list[Wanted] | None
) -> dict[str, Any]:
    options, factors = settings.frame.optimise, Factors(settings)
    if options.free and not options.relayout:
        raise InputError(
            "--free changes proportions and grades of a new frame. Add --relayout, or leave it out."
        )
    building, target = read_model(path, settings, searcher.progress)
    if options.relayout:
        return _lay_out_anew(path, folder, factors.assess(building, settings), searcher)
    is_unset = "beams_follow_slabs" not in options.model_fields_set
    if isinstance(target, RevitModel) and is_unset and are_beams_cut_by_floors(target):
        settings = with_value(settings, "optimise.beams_follow_slabs", True)
    written = target

    def assess(each: Building) -> Assessment:
        return factors.assess(each, settings)

    def write(changes: list[Change]) -> Building:
        nonlocal written
        if isinstance(target, RevitModel):  # Revit makes the change later, from the reply
            return changed_building(building, changes)
        searcher.progress("Verifying the written model", 0.0)
        write_reshaped(read_source(path), changes, folder / "model.ifc")
        changed, written = read_model(
            folder / "model.ifc", settings, lambda *_: None, is_kept=False
        )
        return changed

    before = assess(building)
    searcher.progress("Reading the frame", 0.0)
    if isinstance(target, RevitModel):
        profiles_for = partial(available_profiles, target)
        job = ModelJob(before, _matched_by_type(before), profiles_for, searcher.progress)
    else:
        job = ModelJob(before, progress=searcher.progress)
    if wanted is not None:
        choice = job.listed(wanted)
        lighter = InPlace(job, building, assess, write).apply(choice.sizes)
    elif job.obstacle:
        units = range(len(job.structure.frame.units) if job.structure.frame else 0)
        choice, lighter = (
            Choice(np.zeros((0, 2)), NO_SEARCH, dict.fromkeys(units, job.obstacle)),
            None,
        )
    else:
        choice = job.searched(searcher, job.summary(before)["gwp_kg"]["total"])
        choice, lighter = InPlace(job, building, assess, write).adopt(choice)
    searcher.progress("Writing the model", 0.0)
    after, notices = lighter.after if lighter else before, []
    if isinstance(target, RevitModel):
        types = type_changes(target, lighter.changes if lighter else [])
        write_reply(folder / REPLY_FILE, carbon_values(target, summarise(after)) | types)
    else:  # a changed model's load plan no longer holds
        assessed = (after, summarise(after))
        notices = write_back(
            written if lighter else target, folder, Annotations(*assessed), {} if lighter else None
        )
    result = ModelResult(job, choice, lighter).write(folder, notices)
    write_result(folder, result)
    return result


def _lay_out_anew(
    path: Path, folder: Path, assessment: Assessment, searcher: Searcher
) -> dict[str, Any]:
    settings = assessment.settings
    structure = ModelStructure(assessment.quantities, settings.frame, get_code(settings.frame))
    if structure.frame is None:
        raise InputError(f"{path} gives no grid. {structure.obstacle} Write a frame file instead.")
    if not any(
        node.column for s in structure.frame.skeleton.spans if not s.on_wall for node in s.nodes
    ):
        raise InputError(
            f"{path} gives no grid. No beam spans between columns: walls or flat slabs carry its "
            "floors. Write a frame file instead, or leave out --relayout."
        )
    tables, notes = parameters_of(structure.frame, structure.code)
    return NewFrame(measured_spec(path, tables, settings.frame), settings, searcher).run(
        folder, notes
    )


def _matched_by_type(assessment: Assessment) -> dict[int, str]:
    """Revit has no place for an element's former type, so a choice for that name would be lost."""
    reason = "Its factor is chosen by its type's name, which would change: give it a material."
    return {
        item.element.key: reason
        for item in assessment.quantities.items
        if item.match.method == "mapping" and item.match.name.endswith(f": {label(item.element)}")
    }
