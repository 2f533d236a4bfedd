"""Takes a model off in a second process, while the command is still loading its libraries.

Loading takes about as long as measuring an ordinary model. This only ever saves time: if the
second process fails, the model is measured as usual. Run as a module, this is that process.
"""

import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, TYPE_CHECKING, Any, NamedTuple

from precarbon.errors import InputError

if TYPE_CHECKING:
    from precarbon.jobs.kept_take_offs.readers import TakeOff
    from precarbon.model.building import Progress

# Handing a larger model over takes longer than the head start saves.
MOST_BYTES = 12_000_000
_SECONDS_BETWEEN_REPORTS, _SECONDS_TO_END = 0.1, 2.0


class _Started(NamedTuple):
    path: Path
    is_exact: bool
    child: "subprocess.Popen[bytes]"


_STARTED: ContextVar[_Started | None] = ContextVar("head start", default=None)


@contextmanager
def head_start(path: Path, is_exact: bool) -> Iterator[None]:
    """Within the block, `take_off_ahead` gives this model. Nothing outlives the block."""
    with ExitStack() as stack:
        with suppress(OSError, ValueError):
            if _is_worth_it(path):
                scratch = stack.enter_context(
                    TemporaryDirectory(prefix="precarbon-", ignore_cleanup_errors=True)
                )
                child = subprocess.Popen(
                    [sys.executable, "-P", "-m", __name__, str(path), "exact" * is_exact],
                    env={"OPENBLAS_NUM_THREADS": "1", **os.environ, "TMPDIR": scratch},
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                )
                stack.callback(_end, child)
                stack.callback(_STARTED.reset, _STARTED.set(_Started(path, is_exact, child)))
        yield


def is_started() -> bool:
    return _STARTED.get() is not None


def take_off_ahead(path: Path, is_exact: bool, progress: "Progress") -> "TakeOff | None":
    """Waits for the take-off. None if this one was not started, or if it failed."""
    if (started := _STARTED.get()) is None or started.path != path:
        return None
    _STARTED.set(None)
    try:
        while started.is_exact == is_exact and (message := _next_message(started.child.stdout)):
            match message:
                case ("progress", stage, done):
                    progress(stage, done)
                case ("refusal", text):
                    raise InputError(text)
                case ("take-off", data):
                    from precarbon.jobs.kept_take_offs.readers import from_bytes

                    return from_bytes(data, path)
    finally:
        _end(started.child)
    return None


def _is_worth_it(path: Path) -> bool:
    is_small_model = path.suffix.lower() == ".ifc" and 0 < path.stat().st_size <= MOST_BYTES
    return is_small_model and (os.cpu_count() or 1) > 1


def _next_message(stream: IO[bytes] | None) -> Any:
    assert stream
    with suppress(Exception):  # it crashed, or something that it loaded printed
        return pickle.load(stream)
    return None


def _end(child: "subprocess.Popen[bytes]") -> None:
    """It first gets the time to end its own kernels. On Windows its next report ends it."""
    assert child.stdout
    child.stdout.close()
    if os.name != "nt":
        child.send_signal(signal.SIGINT)
    with suppress(subprocess.TimeoutExpired):
        child.wait(_SECONDS_TO_END)
    child.kill()
    child.wait()


class _Reporter:
    def __init__(self, stream: IO[bytes]) -> None:
        self._stream, self._lock = stream, threading.Lock()
        self._stage, self._reported_s = "", 0.0

    def send(self, *message: object) -> None:
        with self._lock:
            pickle.dump(message, self._stream)
            self._stream.flush()

    def progress(self, stage: str, done: float) -> None:
        """Seldom, as nobody reads the pipe at first, and a full one would halt the work."""
        if stage != self._stage or time.monotonic() > self._reported_s + _SECONDS_BETWEEN_REPORTS:
            self._stage, self._reported_s = stage, time.monotonic()
            self.send("progress", stage, done)


def _stop_once(*_: object) -> None:
    """Ctrl-C comes from the terminal and from the parent, and must not break off the clean-up."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    raise KeyboardInterrupt


def _main(path: Path, is_exact: bool) -> None:
    signal.signal(signal.SIGINT, _stop_once)
    gc.disable()
    sys.modules["lark"] = None  # type: ignore[assignment]  # IfcOpenShell loads faster without it
    # The parser prints from native code, so the messages get a descriptor of their own.
    reporter = _Reporter(os.fdopen(os.dup(sys.stdout.fileno()), "wb"))
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    from precarbon.jobs.kept_take_offs import cache_folder
    from precarbon.jobs.kept_take_offs.readers import as_bytes, read_ifc

    try:
        model = read_ifc(path, is_exact, cache_folder(), reporter.progress)
    except InputError as error:
        reporter.send("refusal", str(error))
    else:
        reporter.send("take-off", as_bytes(model))
    os._exit(0)  # the parent waits, and freeing each object would only take time


if __name__ == "__main__":
    _main(Path(sys.argv[1]), bool(sys.argv[2]))
