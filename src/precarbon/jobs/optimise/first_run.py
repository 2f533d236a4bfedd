"""Compiles the kernels that a job needs and the cache lacks, on every core."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from queue import Empty, SimpleQueue

from precarbon.compiling import Batch, cache_environment
from precarbon.jobs.optimise import compile_helper
from precarbon.jobs.optimise.workers import usable_cores
from precarbon.model.building import Progress

STAGE = "Compiling the designer, for this and all later runs"
_UNCACHED_STAGE = "Compiling the designer (set NUMBA_CACHE_DIR to a writable folder to keep it)"
_POLL_S = 0.2


def compile_ahead(batches: list[Batch], progress: Progress) -> None:
    """Batches are started in their order, so the slowest should come first."""
    missing = [left for batch in batches if (left := [each for each in batch if not each.load()])]
    signatures = [each for batch in missing for each in batch]
    is_cached = all(each.can_be_cached() for each in signatures)
    stage, helped = STAGE if is_cached else _UNCACHED_STAGE, 0
    if is_cached and (helpers := min(len(missing), usable_cores())) > 1:
        helped = _compile_in_helpers(
            missing, helpers, lambda count: progress(stage, count / len(signatures))
        )
    # This loads what the helpers made, and compiles whatever they did not.
    for count, each in enumerate(signatures):
        progress(stage, max(count, helped) / len(signatures))
        each.compile()


def _compile_in_helpers(batches: list[Batch], helpers: int, tell: Callable[[int], None]) -> int:
    """Gives the number of kernels that were compiled, and tells it as it grows."""
    waiting, done = SimpleQueue[Batch](), Batch()
    for batch in batches:
        waiting.put(batch)
    with ExitStack() as stack:
        feeders = []
        with suppress(OSError):  # no further process may be started
            for _ in range(helpers):
                feeders.append(stack.enter_context(_helper(waiting, done)))
        for feeder in feeders:
            while feeder.is_alive():
                tell(len(done))
                feeder.join(_POLL_S)
    return len(done)


@contextmanager
def _helper(waiting: SimpleQueue[Batch], done: Batch) -> Iterator[threading.Thread]:
    """A process, and the thread that feeds it until no batch is waiting."""
    # It must import the same files as this process, as numba's cache goes by their paths.
    environment = os.environ | cache_environment() | {"PYTHONPATH": os.pathsep.join(sys.path)}
    process = subprocess.Popen(
        [sys.executable, "-I" if sys.flags.isolated else "-P", "-m", compile_helper.__name__],
        env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )  # fmt: skip
    feeder = threading.Thread(target=_feed, args=(process, waiting, done), daemon=True)
    try:
        feeder.start()
        yield feeder
    finally:
        process.kill()
        process.wait()


def _feed(process: "subprocess.Popen[bytes]", waiting: SimpleQueue[Batch], done: Batch) -> None:
    assert process.stdin and process.stdout
    with suppress(Empty, OSError), process.stdin as orders, process.stdout as answers:
        while batch := waiting.get_nowait():
            pickle.dump([(k.__module__, k.__name__, types) for k, types in batch], orders)
            orders.flush()
            for each in batch:
                if compile_helper.DONE not in answers:  # reads up to that line, or to the end
                    return
                done.append(each)
