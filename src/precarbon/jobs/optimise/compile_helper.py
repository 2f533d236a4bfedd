"""A process that compiles kernels into numba's cache, a batch at a time, until its input ends."""

import gc
import pickle
import sys
from importlib import import_module

DONE = b"compiled\n"  # after each kernel; numba may print lines of its own


def main() -> None:
    gc.disable()  # it would take a tenth of the time, and this process is soon over
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        for module, name, types in pickle.load(sys.stdin.buffer):
            getattr(import_module(module), name).compile(types)
            sys.stdout.flush()
            sys.stdout.buffer.write(DONE)
            sys.stdout.buffer.flush()


if __name__ == "__main__":
    main()
