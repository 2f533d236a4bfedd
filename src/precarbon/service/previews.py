"""Reads a table while its sender waits, in a process of its own as a job would."""

import logging
import threading
import time
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from precarbon.errors import InputError
from precarbon.jobs.isolated.supervision import run_isolated
from precarbon.jobs.isolated.task import INPUTS, JobLimits, Task
from precarbon.service.options import Options
from precarbon.service.storage.queue import FullError

_LOG = logging.getLogger("precarbon")
_AT_ONCE, _MOST_WAITING, _MOST_MINUTES = 2, 10, 5.0


class Previews:
    """They pass the queue, where a search may hold every worker for an hour."""

    def __init__(self, options: Options) -> None:
        self._limits = JobLimits(options.job_minutes, options.job_memory_mb)
        self._admitted = threading.Semaphore(_AT_ONCE + _MOST_WAITING)
        self._running = threading.Semaphore(_AT_ONCE)

    def read(self, task: Task, files: dict[str, Iterable[bytes]]) -> dict[str, Any]:
        if not self._admitted.acquire(blocking=False):
            raise FullError("Too many tables are being read just now. Try again in a moment.")
        try:
            with self._running, TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
                return self._read_in(Path(scratch), task, files)
        finally:
            self._admitted.release()

    def _read_in(
        self, folder: Path, task: Task, files: dict[str, Iterable[bytes]]
    ) -> dict[str, Any]:
        (folder / INPUTS).mkdir()
        for name, chunks in files.items():
            with (folder / INPUTS / name).open("wb") as stream:
                stream.writelines(chunks)
        task.save(folder)
        deadline = time.monotonic() + 60 * _MOST_MINUTES
        outcome = run_isolated(folder, self._limits, lambda _: time.monotonic() < deadline)
        if outcome.summary is not None:
            return outcome.summary
        if outcome.trace:
            _LOG.error("preview: %s %s", outcome.error, outcome.trace)
        if outcome.status == "failed":
            raise InputError(outcome.error)
        cause = outcome.error or f"It took over {_MOST_MINUTES:g} minutes."
        raise InputError(
            f"{task.inputs[0]} could not be read. {cause} Copy the table into a new file."
        )
