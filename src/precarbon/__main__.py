"""The `precarbon` program. It starts on a model before it loads the command line."""

import signal
import sys
import threading
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

_SECONDS_TO_CLEAR_UP = 0.02
_INTERRUPTED = 130


def _head_start(arguments: list[str]) -> AbstractContextManager[None]:
    """A wrong guess at the arguments is harmless, as the job takes only what it asked for."""
    models = [Path(each) for each in arguments if each.lower().endswith(".ifc")]
    is_elsewhere = any(each.startswith(("--scheduler", "--help")) for each in arguments)
    if arguments[:1] != ["assess"] or not models or is_elsewhere:
        return nullcontext()
    from precarbon.jobs.head_start import head_start

    return head_start(models[0], not {"exact", "--geometry=exact"}.isdisjoint(arguments))


def _interrupt_again(lost: Any) -> None:
    """Python drops a Ctrl-C that comes while a library is clearing up after a freed object."""
    if lost.exc_type is KeyboardInterrupt:
        again = threading.Timer(_SECONDS_TO_CLEAR_UP, signal.raise_signal, [signal.SIGINT])
        again.daemon = True
        again.start()
    else:
        sys.__unraisablehook__(lost)


def main() -> None:
    sys.unraisablehook = _interrupt_again
    try:
        with _head_start(sys.argv[1:]):
            from precarbon import cli

            cli.main()
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)


if __name__ == "__main__":
    main()
