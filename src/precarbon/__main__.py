"""The `precarbon` program. It starts on a model before it loads the command line."""

import sys
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path


def _head_start(arguments: list[str]) -> AbstractContextManager[None]:
    """A wrong guess at the arguments is harmless, as the job takes only what it asked for."""
    models = [Path(each) for each in arguments if each.lower().endswith(".ifc")]
    is_elsewhere = any(each.startswith(("--scheduler", "--help")) for each in arguments)
    if arguments[:1] != ["assess"] or not models or is_elsewhere:
        return nullcontext()
    from precarbon.jobs.head_start import head_start

    return head_start(models[0], not {"exact", "--geometry=exact"}.isdisjoint(arguments))


def main() -> None:
    with _head_start(sys.argv[1:]):
        from precarbon import cli

        cli.main()


if __name__ == "__main__":
    main()
