"""Runs one geometry kernel in a process of its own, so that a crash loses only one batch.

Run as a script, with the kernel's name. It reads a pickled (path, batches) from standard input,
and answers with a pickled None once the file is open, then one pickled dict for each batch.
"""

import gc
import os
import pickle
import sys
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

Kernel = Callable[[Any], dict[int, Any]]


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


def main() -> None:
    # The kernels print from native code, so the answers get a descriptor of their own.
    with os.fdopen(os.dup(sys.stdout.fileno()), "wb") as answers:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        gc.disable()
        name = sys.argv[1]
        import_module("ifcopenshell.geom" if name.startswith("exact") else "ifclite_geom")
        gc.enable()
        path, batches = pickle.load(sys.stdin.buffer)
        kernel = _KERNELS[name](path)
        pickle.dump(None, answers)
        answers.flush()
        for batch in batches:
            pickle.dump(kernel(batch), answers)
            answers.flush()


if __name__ == "__main__":
    main()
