"""Writes an assessment's large files, side by side."""

from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from precarbon.accounting.assessment import Assessment
from precarbon.jobs import wanted_outputs as wanted
from precarbon.jobs.annotations import Annotations
from precarbon.jobs.output_folder.fingerprints import fingerprint_of_new
from precarbon.jobs.outputs import write_result
from precarbon.jobs.write_back import write_back
from precarbon.model.annotations import Annotation
from precarbon.model.building import Progress, Source
from precarbon.model.notices import group_warnings
from precarbon.report.assessment_page import drawn_model, write_report, write_view
from precarbon.report.lcax import write_lcax
from precarbon.report.ledger_files import (
    named_lines,
    shortened,
    write_ledger_csv,
    write_ledger_parquet,
)
from precarbon.report.schedule import write_schedule

if TYPE_CHECKING:
    from precarbon.ifc.write_target import WriteBackTarget
    from precarbon.revit.takeoff import RevitModel

Result = dict[str, Any]
_LEDGERS = {wanted.LEDGER_CSV: write_ledger_csv, wanted.LEDGER_PARQUET: write_ledger_parquet}


class ModelToWrite(NamedTuple):
    target: "WriteBackTarget | RevitModel"
    folder: str
    source: Source | None


class Findings(NamedTuple):
    assessment: Assessment
    result: Result
    trucks: dict[int, Annotation] | None
    matches: list[Result] | None  # for the service's page, which alone needs view.json


def write_outputs(
    folder: Path, outputs: frozenset[str], findings: Findings, models: list[ModelToWrite],
    progress: Progress,
) -> None:  # fmt: skip
    """Empties `models`, so that each is let go once it is written."""
    assessment, result = findings.assessment, findings.result
    lines = cache(partial(named_lines, assessment, result))
    short_lines = cache(lambda: shortened(lines(), result["indicators"]))

    def write_ledger(name: str, named: Any) -> None:
        _LEDGERS[name](folder / name, named)
        fingerprint_of_new(folder / name)

    # polars writes the ledgers on other cores, while Python writes the rest.
    with ThreadPoolExecutor(1) as pool:
        writing = [pool.submit(write_ledger, name, lines()) for name in _LEDGERS if name in outputs]
        _write_models(folder, findings, models, progress)
        if wanted.SCHEDULE in outputs:
            progress("Writing the schedule", 0.4)
            write_schedule(folder / wanted.SCHEDULE, assessment, result, short_lines())
        progress("Writing the report", 0.8)
        if wanted.LCAX in outputs:
            write_lcax(folder / wanted.LCAX, assessment, result, short_lines())
        if wanted.REPORT in outputs:
            model = drawn_model(assessment, result)
            write_report(folder / wanted.REPORT, result, model)
            if findings.matches is not None:
                write_view(folder / "view.json", result, model, findings.matches)
        write_result(folder, result)
        for ledger in writing:
            ledger.result()


def _write_models(
    folder: Path, findings: Findings, models: list[ModelToWrite], progress: Progress
) -> None:
    result, annotations = findings.result, Annotations(findings.assessment, findings.result)
    notices, rows = [], {row["name"]: row for row in result["source_models"]}
    while models:
        progress("Writing the model", 0.2)
        target, name, source = models.pop(0)
        (folder / name).mkdir(exist_ok=True)
        notices += write_back(target, folder / name, annotations, findings.trucks, source)
        if source:
            rows[source.file_name]["folder"] = name
        del target
    result["warnings"] += group_warnings(notices)
