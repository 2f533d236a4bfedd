"""Optimises a model: in place, or laid out anew on its own grid."""

from pathlib import Path
from typing import Any

from precarbon.accounting.assessment import Assessment
from precarbon.accounting.result import summarise
from precarbon.errors import InputError
from precarbon.ifc.reshape import write_reshaped
from precarbon.ifc.source import read_source
from precarbon.jobs.inputs import Factors, read_model
from precarbon.jobs.optimise.change_list import Wanted
from precarbon.jobs.optimise.frame_file import measured_spec
from precarbon.jobs.optimise.grid_job import NewFrame
from precarbon.jobs.optimise.in_place import InPlace
from precarbon.jobs.optimise.model_job import OwnFrame
from precarbon.jobs.optimise.search_runner import Searcher
from precarbon.jobs.outputs import write_result
from precarbon.jobs.write_back import write_back
from precarbon.model.building import Building
from precarbon.model.notices import Concern, Notice
from precarbon.revit.exchange import REPLY_FILE, write_reply
from precarbon.revit.retyping import are_beams_cut_by_floors, type_changes
from precarbon.revit.takeoff import RevitModel
from precarbon.revit.write_back import carbon_values
from precarbon.settings import Settings
from precarbon.settings.varying import with_value
from precarbon.structure.from_model.relayout import parameters_of


def optimise_model(
    path: Path, folder: Path, settings: Settings, searcher: Searcher, wanted: list[Wanted] | None
) -> dict[str, Any]:
    options, factors = settings.frame.optimise, Factors(settings)
    if options.free and not options.relayout:
        raise InputError(
            "--free changes proportions and grades of a new frame. Add --relayout, or leave it out."
        )

    def assess(building: Building) -> Assessment:
        return factors.assess(building, settings)

    building, target = read_model(path, settings, searcher.progress)
    if options.relayout:
        own = OwnFrame(assess(building))
        if own.reading is None:
            raise InputError(f"{path} gives no grid. {own.obstacle} Write a frame file instead.")
        tables, notes = parameters_of(own.reading)
        return NewFrame(measured_spec(path, tables, settings.frame), settings, searcher).run(
            folder, notes
        )
    is_unset = "beams_follow_slabs" not in options.model_fields_set
    if isinstance(target, RevitModel) and is_unset and are_beams_cut_by_floors(target):
        settings = with_value(settings, "optimise.beams_follow_slabs", True)
    lighter, notices = InPlace(building, assess, searcher, wanted), list[Notice]()
    searcher.progress("Writing the model", 0.0)
    if isinstance(target, RevitModel):
        values = carbon_values(target, summarise(lighter.after))
        write_reply(folder / REPLY_FILE, values | type_changes(target, lighter.changes))
    else:
        if lighter.changes:  # the carbon is written as the changed file really gives it
            write_reshaped(read_source(path), lighter.changes, folder / "model.ifc")
            building, target = read_model(folder / "model.ifc", settings, lambda *_: None)
        assessment = assess(building)
        summary = summarise(assessment)
        notices += write_back(
            target, folder, (assessment, summary), {} if lighter.changes else None
        )
        if abs(gap_kg := (summary["gwp_kg"] or 0.0) - lighter.gwp_kg) > 1 + 2e-4 * lighter.gwp_kg:
            message = f"model.ifc, assessed again, is {gap_kg:+,.0f} kg CO2e off this result."
            notices.append(Notice(Concern.FRAME, message))
    result = lighter.write(folder, notices)
    write_result(folder, result)
    return result
