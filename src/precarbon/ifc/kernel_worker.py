"""Runs one geometry kernel in a process of its own, so that a crash loses only one batch.

Run as a script, with the name of the kernel's library and the model's path. It reads pickled
requests (kernel, batches) from standard input, and answers each batch with one pickled dict.
"""

import gc
import os
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache, partial
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

Kernel = Callable[[Any], dict[int, Any]]
_PIPE_BYTES = 4000  # what a pipe holds, on Windows


def _fast(path: str, quality: Any = "medium") -> Kernel:
    import ifclite_geom

    text = Path(path).read_bytes()

    def mesh(ids: list[int]) -> dict[int, Any]:
        answer = ifclite_geom.geometry_data_buffers(text, quality=quality, ids=set(ids))
        elements = answer["elements"]
        return {k: (found["vertices"], found["faces"], None) for k, found in elements.items()}

    return mesh


def _bars(path: str) -> Kernel:
    import ifclite_geom

    text = Path(path).read_bytes()

    def sweeps(ids: list[int]) -> dict[int, Any]:
        found = ifclite_geom.swept_disk_definitions(text, ids=set(ids))
        if any("budget" in line or "truncat" in line for line in found["diagnostics"]):
            half = len(ids) // 2  # the kernel caps the size of one answer
            return sweeps(ids[:half]) | sweeps(ids[half:]) if half else {}
        sources = {source["key"]["solid_id"]: source for source in found["sources"]}
        return {
            k: [(sources.get(use["solid_id"]), use["world_from_source"]) for use in uses]
            for k, uses in found["instances"].items()
        }

    return sweeps


def _exact(path: str, changes: dict[str, Any]) -> Kernel:
    import ifcopenshell
    import ifcopenshell.geom

    model = ifcopenshell.open(path, lazy=True)
    settings = ifcopenshell.geom.settings()
    usual = dict.fromkeys(("use-world-coords", "reorient-shells", "no-normals"), True)
    for name, value in (usual | changes).items():
        settings.set(name, value)

    def mesh(ids: list[int]) -> dict[int, Any]:
        (step_id,) = ids
        element = model.by_id(step_id)
        try:
            body = element.Representation.Representations[0]
            shape = ifcopenshell.geom.create_shape(settings, element, body)
        except (RuntimeError, AttributeError, IndexError):
            return {}
        found = shape.geometry
        return {step_id: (found.verts_buffer, found.faces_buffer, found.item_ids)}

    return mesh


_KERNELS: dict[str, Callable[[str], Kernel]] = {
    "fast": _fast,
    "fast-fine": partial(_fast, quality="high"),
    "bars": _bars,
    "exact": partial(_exact, changes={}),
    # So that no circle is coarser than ifclite's.
    "exact-fine": partial(_exact, changes={"mesher-angular-deflection": 0.3}),
    "exact-uncut": partial(_exact, changes={"disable-opening-subtractions": True}),
    "exact-as-drawn": partial(_exact, changes={"reorient-shells": False}),
}


@lru_cache(maxsize=1)
def _opened(name: str, path: str) -> Kernel:
    return _KERNELS[name](path)


class _LeftOut(ModuleType):
    """Stands in for a module whose classes are imported, but never used."""

    def __getattr__(self, name: str) -> type:
        if name.startswith("__"):
            raise AttributeError(name)
        return type(name, (), {})


def _load(library: str) -> None:
    """IfcOpenShell's readers of streams and of SQL take half of its import, with lark and numpy."""
    left_out: dict[str, Any] = {"lark": None, "ifcopenshell.sql": _LeftOut("ifcopenshell.sql")}
    sys.modules.update(left_out)
    import_module(library)


def _requests() -> Iterator[tuple[str, list[list[int]]]]:
    with suppress(EOFError):
        while True:
            yield pickle.load(sys.stdin.buffer)


def main() -> None:
    library, path = sys.argv[1:]
    # The kernels print from native code, so the answers get a descriptor of their own.
    with os.fdopen(os.dup(sys.stdout.fileno()), "wb") as answers:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        gc.disable()
        _load(library)
        gc.freeze()
        gc.set_threshold(200_000)
        gc.enable()
        for name, batches in _requests():
            kernel = _opened(name, path)
            for batch in batches:
                answer = pickle.dumps(kernel(batch) if batch else {})
                if len(answer) > _PIPE_BYTES:  # a full pipe would make the kernel wait
                    file_name = f"{os.urandom(8).hex()}.answer"
                    Path(path).with_name(file_name).write_bytes(answer)
                    answer = pickle.dumps(file_name)
                answers.write(answer)
                answers.flush()


if __name__ == "__main__":
    main()
