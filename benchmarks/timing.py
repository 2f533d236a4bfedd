"""Runs a command in a process of its own, as a user would. Peak memory needs Linux or macOS."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

_SECONDS_BETWEEN_LOOKS = 0.25
ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
os.environ["PRECARBON_CACHE"] = "off"  # each run measures its model, unless it is given a cache


class Run(NamedTuple):
    seconds: float
    peak_mb: float  # of the largest process
    status: int
    output: str
    processor_seconds: float = 0.0
    together_mb: float = 0.0  # the peak of all its processes together


def python(*arguments: object, **environment: str) -> Run:
    started = time.perf_counter()
    command = [sys.executable, *map(str, arguments)]
    with subprocess.Popen(
        command, cwd=ROOT, env=os.environ | environment, stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT, text=True,
    ) as child:  # fmt: skip
        assert child.stdout
        with ThreadPoolExecutor(1) as pool:
            reading, together_mb = pool.submit(child.stdout.read), 0.0
            while not wait([reading], _SECONDS_BETWEEN_LOOKS).done:
                together_mb = max(together_mb, _resident_mb(child.pid))
        output = reading.result()
        _, status, usage = os.wait4(child.pid, 0)
    per_mb = 1e6 if sys.platform == "darwin" else 1e6 / 1024
    seconds = time.perf_counter() - started
    code = os.waitstatus_to_exitcode(status)
    peak_mb, processor_seconds = usage.ru_maxrss / per_mb, usage.ru_utime + usage.ru_stime
    return Run(seconds, peak_mb, code, output, processor_seconds, max(together_mb, peak_mb))


def _resident_mb(pid: int) -> float:
    with suppress(psutil.Error):
        family = [first := psutil.Process(pid), *first.children(recursive=True)]
        return sum(each.memory_info().rss for each in family) / 1e6
    return 0.0


def precarbon(*arguments: object, may_refuse: bool = False, **environment: str) -> Run:
    run = python("-m", "precarbon", *arguments, **environment)
    if run.status and not (may_refuse and run.status == 2):
        sys.exit(run.output)
    return run


def write_tower(path: Path, elements: int, part: range | None = None) -> Path:
    call = f"write_tower(sys.argv[1], 40, {elements}, {part})"
    python("-c", f"import sys; from ifc_samples.tower import write_tower; {call}", path)
    return path
