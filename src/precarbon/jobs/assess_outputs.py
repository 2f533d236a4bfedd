"""Writes an assessment's large files, side by side."""

from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import polars as pl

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
    result: Result
    trucks: dict[int, Annotation] | None
    matches: list[Result] | None  # for the service's page, which alone needs view.json


class Outputs:
    """polars writes the ledgers on other cores from the start, while Python does the rest."""

    def __init__(self, folder: Path, names: frozenset[str], assessment: Assessment) -> None:
        self._folder, self._names, self._assessment = folder, names, assessment
        self._pool = ThreadPoolExecutor(1)
        self._writing = [
            self._pool.submit(_write_ledger, folder / name, self._lines)
            for name in _LEDGERS
            if name in names
        ]

    def __enter__(self) -> "Outputs":
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown(cancel_futures=True)

    def finish(self, findings: Findings, models: list[ModelToWrite], progress: Progress) -> None:
        """Empties `models`, so that each is let go once it is written."""
        folder, assessment, result = self._folder, self._assessment, findings.result
        _write_models(folder, Annotations(assessment, result), findings.trucks, models, progress)
        if wanted.SCHEDULE in self._names:
            progress("Writing the schedule", 0.4)
            write_schedule(folder / wanted.SCHEDULE, assessment, result, self._short_lines)
            self._writing.append(self._pool.submit(fingerprint_of_new, folder / wanted.SCHEDULE))
        progress("Writing the report", 0.8)
        if wanted.LCAX in self._names:
            write_lcax(folder / wanted.LCAX, assessment, result, self._short_lines)
        if wanted.REPORT in self._names:
            model = drawn_model(assessment, result)
            write_report(folder / wanted.REPORT, result, model)
            if findings.matches is not None:
                write_view(folder / "view.json", result, model, findings.matches)
        write_result(folder, result)
        for each in self._writing:
            each.result()

    @cached_property
    def _lines(self) -> pl.DataFrame:
        return named_lines(self._assessment)

    @cached_property
    def _short_lines(self) -> pl.DataFrame:
        return shortened(self._lines, self._assessment.ledger.indicators)


def _write_ledger(path: Path, lines: pl.DataFrame) -> str:
    """Its fingerprint is taken here too, so that publishing does not wait for it."""
    _LEDGERS[path.name](path, lines)
    return fingerprint_of_new(path)


def _write_models(
    folder: Path, annotations: Annotations, trucks: dict[int, Annotation] | None,
    models: list[ModelToWrite], progress: Progress,
) -> None:  # fmt: skip
    result = annotations.result
    notices, rows = [], {row["name"]: row for row in result["source_models"]}
    while models:
        progress("Writing the model", 0.2)
        target, name, source = models.pop(0)
        (folder / name).mkdir(exist_ok=True)
        notices += write_back(target, folder / name, annotations, trucks, source)
        if source:
            rows[source.file_name]["folder"] = name
        del target
    result["warnings"] += group_warnings(notices)
