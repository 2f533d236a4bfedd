import os
import subprocess
import sys

from numba.core import event

from precarbon.compiling import compiled
from support import write

PROGRAM = """
from precarbon.compiling import compiled, inlined, vectorised
@inlined
def twice(x): return 2 * x
@vectorised
def squared(x): return x * x
@compiled
def both(x): return twice(x) + squared(x)
print(both(3), len(both.signatures))
"""


def test_code_is_compiled_with_no_place_for_a_cache(tmp_path):
    """A file where each folder should be stops even a user who may write anywhere."""
    blocked = str(write(tmp_path / "__pycache__", ""))
    places = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), blocked)
    done = subprocess.run(
        [sys.executable, write(tmp_path / "program.py", PROGRAM)],
        env=os.environ | places | {"NUMBA_DISABLE_JIT": "0"},
        capture_output=True,
        text=True,
    )
    assert (done.stderr, done.stdout.split()) == ("", ["15", "1"])


def test_a_called_function_is_compiled_once_for_all_constants():
    @compiled
    def times(x, factor):
        return factor * x

    @compiled
    def five_times(x):
        return times(x, 2) + times(x, 3)

    for kernel in (times, five_times):
        kernel._cache.disable()
    with event.install_recorder("numba:compile") as recorder:
        assert five_times(1.0) == 5.0
    started = [each.data["dispatcher"].__name__ for _, each in recorder.buffer if each.is_start]
    assert started == ["five_times", "times"]
    assert times(1.0, 4) == 4.0
