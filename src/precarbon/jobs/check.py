"""The check job: a model in, the utilisation of each of its members out."""

from pathlib import Path
from typing import Any

from precarbon.errors import InputError
from precarbon.jobs.optimise.frame_file import states_a_grid, with_code
from precarbon.jobs.output_folder import files_named_in, staged
from precarbon.jobs.outputs import new_result, refuse_to_overwrite, write_result
from precarbon.model.building import Progress
from precarbon.settings import Settings


def default_folder(path: Path) -> Path:
    return Path(f"{path.stem}-checked")


def run_check(
    path: Path,
    out: Path,
    settings: Settings,
    progress: Progress = lambda *_: None,
    code: str | None = None,
) -> dict[str, Any]:
    if states_a_grid(path):
        raise InputError(
            f"{path} is not a model. Give an IFC model or a Revit export, or design a frame file "
            "with `precarbon optimise`."
        )
    refuse_to_overwrite([out / "frame.xlsx"], [path])
    settings = settings.model_copy(
        update={"frame": with_code(settings.frame, code, settings.preset)}
    )
    from precarbon.jobs.inputs import Factors, read_model
    from precarbon.jobs.optimise.model_job import ModelJob
    from precarbon.jobs.optimise.model_report import ModelReport
    from precarbon.report.frame import write_frame_files

    factors = Factors(settings)
    with staged(out, [path, *files_named_in(settings)]) as staging:
        building = read_model(path, settings, progress)[0]
        progress("Reading the frame", 0.0)
        report = ModelReport(ModelJob(factors.assess(building, settings), progress=progress))
        result = new_result("check", report.as_checked())
        write_frame_files(staging.folder, result, report.drawing(result), "check.html")
        write_result(staging.folder, result)
        return staging.publish(result)
