"""The child processes that run the geometry kernels, and how they are asked and answer."""

import contextlib
import pickle
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

Batch = list[int]  # STEP ids. An empty one only has the child open the file


class LostError(Exception):
    """The child crashed, hung or was ended."""


class Child:
    def __init__(self, script: Path, library: str, model_path: Path) -> None:
        self._folder = model_path.parent
        self._process = subprocess.Popen(
            [sys.executable, "-P", str(script), library, str(model_path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )

    def ask(self, kernel: str, batches: list[Batch]) -> None:
        """It then works through the batches, without waiting for its answers to be taken."""
        assert self._process.stdin
        with contextlib.suppress(OSError, ValueError):  # `answer` finds that it is lost
            pickle.dump((kernel, batches), self._process.stdin)
            self._process.stdin.flush()

    def answer(self, seconds: float) -> Any:
        """That to the next batch. A child that takes longer is killed."""
        assert self._process.stdout
        watchdog = threading.Timer(seconds, self._process.kill)
        watchdog.daemon = True
        watchdog.start()
        try:
            answer = pickle.load(self._process.stdout)
            if isinstance(answer, str):  # the name of a file, as it was too long for the pipe
                path = self._folder / answer
                answer = pickle.loads(path.read_bytes())
                path.unlink()
        except (EOFError, OSError, ValueError, pickle.UnpicklingError) as error:
            self.end()
            raise LostError from error
        finally:
            watchdog.cancel()
        return answer

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with contextlib.suppress(OSError):
                pipe.close()
