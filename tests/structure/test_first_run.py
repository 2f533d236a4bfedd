"""Kernels are compiled before a job needs them, in several processes."""

import json
import os
import subprocess
import sys
from itertools import chain

import numpy as np
import pytest
from numba import typeof

import precarbon
from ifc_samples.irregular_frames import Sketch
from precarbon.compiling import Kernel, Signature
from precarbon.jobs.optimise import grid_job, model_job
from structure.frames import SMALL_FILE
from structure.models import XS, YS, read, two_storeys
from support import write

KERNELS = """
from precarbon.compiling import compiled
@compiled
def times(x, factor): return factor * x
@compiled
def five_times(x): return times(x, 2) + times(x, 3)
@compiled
def halved(x): return x / 2
"""
# A script as a user would write it, with no guard for __main__.
PROGRAM = """
import json, sys, loky, psutil, small_kernels as k
from numba.core import event
from precarbon.compiling import signature
from precarbon.jobs.optimise.first_run import compile_ahead

loky.cpu_count = lambda: 2
seen = {{"stages": [], "helpers": 0}}
def progress(stage, done):
    seen["stages"].append(stage)
    seen["helpers"] = max(seen["helpers"], len(psutil.Process().children()))
    {on_progress}
{before}
try:
    compile_ahead([[signature(k.five_times, 0.0)], [signature(k.halved, 0.0)]], progress)
    with event.install_recorder("numba:compile") as late:
        seen["values"] = [k.five_times(1.0), k.halved(1.0), len(late.buffer)]
except KeyboardInterrupt:
    seen["values"] = "interrupted"
seen["loaded"] = sum(len(each.stats.cache_hits) for each in (k.five_times, k.halved))
seen["left"] = len(psutil.Process().children())
print(json.dumps(seen))
"""


def start(folder, before="", on_progress="", **environment):
    if not (folder / "program.py").exists():
        write(folder / "small_kernels.py", KERNELS)
        write(folder / "program.py", PROGRAM.format(before=before, on_progress=on_progress))
    own = {"NUMBA_CACHE_DIR": str(folder / "cache"), "PRECARBON_CORES": "2"}
    return subprocess.Popen(
        [sys.executable, folder / "program.py"], env=os.environ | own | environment,
        stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True,
    )  # fmt: skip


def outcome(process):
    output, errors = process.communicate()
    assert errors == ""
    seen = json.loads(output)
    assert seen["left"] == 0
    return seen


def test_helpers_fill_the_cache_for_two_runs_at_once_and_a_later_run_needs_none(tmp_path):
    both = list(map(outcome, [start(tmp_path), start(tmp_path)]))
    assert [seen["values"] for seen in both] == [[5.0, 0.5, 0]] * 2
    first = max(both, key=lambda seen: seen["helpers"])
    assert (first["helpers"], first["loaded"]) == (2, 2)
    assert first["stages"][0].startswith("Compiling the designer")
    later = outcome(start(tmp_path))
    assert (later["stages"], later["loaded"], later["values"]) == ([], 2, [5.0, 0.5, 0])


def test_ctrl_c_leaves_no_helper(tmp_path):
    seen = outcome(start(tmp_path, on_progress="raise KeyboardInterrupt"))
    assert (seen["helpers"], seen["values"]) == (2, "interrupted")


@pytest.mark.parametrize("fault", ["sys.executable += '-absent'", "k.halved.__name__ = 'absent'"])
def test_a_run_compiles_what_its_helpers_could_not(tmp_path, fault):
    seen = outcome(start(tmp_path, before=fault))
    assert seen["values"] == [5.0, 0.5, 0] and seen["loaded"] < 2


def test_no_helper_starts_without_a_cache_to_fill(tmp_path):
    blocked = str(write(tmp_path / "__pycache__", ""))
    places = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), blocked)
    seen = outcome(start(tmp_path, **places))
    assert (seen["helpers"], seen["values"]) == (0, [5.0, 0.5, 0])
    assert "NUMBA_CACHE_DIR" in seen["stages"][0]


@pytest.fixture
def kernels(monkeypatch):
    """Those that a job compiles ahead, and those that it then calls with arrays."""
    ahead, called, call = set(), set(), Kernel.__call__
    compile_ahead = model_job.compile_ahead

    def note_ahead(batches, progress):
        ahead.update(chain(*batches))
        compile_ahead(batches, progress)

    def note_call(kernel, *arguments):
        if any(isinstance(each, np.ndarray | tuple) for each in arguments):
            called.add(Signature(kernel, tuple(map(typeof, arguments))))
        return call(kernel, *arguments)

    monkeypatch.setattr(Kernel, "__call__", note_call)
    for job in (grid_job, model_job):
        monkeypatch.setattr(job, "compile_ahead", note_ahead)
    return ahead, called


@pytest.mark.parametrize("code", ["gb", "eurocode"])
def test_a_model_compiles_ahead_just_what_it_calls(kernels, code):
    read(two_storeys().model(), code={"name": code})
    ahead, called = kernels
    assert called <= ahead
    assert {each.kernel.__name__ for each in ahead - called} <= {"soft_storeys"}


def test_a_flat_slab_compiles_nothing_for_beams_and_panels(kernels):
    sketch = Sketch()
    for x, y in ((x, y) for x in XS for y in YS):
        sketch.column(f"C{x}-{y}", x, y, (0, 3.3))
    sketch.add("IfcSlab", "Slab", (-0.3, 12.3), (-0.3, 6.3), (3.3, 3.6))
    assert read(sketch.model()).review.baseline.kinds["plate"].utilisation.any()
    ahead, called = kernels
    names = {each.kernel.__name__ for each in ahead}
    assert called <= ahead and "check_columns" in names
    assert not names & {"choose_beam_bars", "choose_slab_bars", "decode"}


def test_a_frame_file_compiles_ahead_all_that_it_calls(kernels, tmp_path):
    precarbon.optimise(write(tmp_path / "frame.toml", SMALL_FILE), tmp_path / "out", evaluations=60)
    ahead, called = kernels
    assert called <= ahead
    searching = {"decode_all", "replace_truck", "repack"}  # a small plan may be the best at once
    assert {each.kernel.__name__ for each in ahead - called} <= searching
