"""Meshes elements with ifclite (fast) or IfcOpenShell (exact), in child processes.

Both are native code that a broken body can crash or hang. What is lost that way is simply absent
from the answer, and the caller falls back on another measurement.
"""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from queue import SimpleQueue
from typing import Any

import numpy as np

from precarbon.ifc.children import Batch, Child, LostError
from precarbon.ifc.shells import Doubt, Solid, one_solid
from precarbon.model.shape import Mesh, Shape, measure

EXACT_SECONDS_PER_ELEMENT = 60.0
_WORKER = Path(__file__).with_name("kernel_worker.py")
_IFCLITE, _IFCOPENSHELL = "ifclite_geom", "ifcopenshell.geom"
_START_SECONDS = 300.0
_FAST_SECONDS_PER_ELEMENT = 0.05
# Every ifclite call indexes the whole file again, so the number of calls is fixed.
_FAST_BATCHES = 4
_FAST_BATCH_MIN_ELEMENTS = 3000
_MAX_EXACT_WORKERS = 4
_HELP_AFTER_SECONDS = 0.2  # about what a child takes to start, so short work gets no second one
MAX_COORDINATE_M = 1e9

Report = Callable[[float], None]
Meshing = Iterator[tuple[float, dict[int, Shape]]]  # the share that is done, and what it adds


class Kernels:
    """The geometry of one IFC file. Leaving the `with` block ends every child process."""

    def __init__(
        self, path: Path, is_fine: bool = False, on_loss: Callable[[str], None] = lambda _: None
    ) -> None:
        self.path, self._on_loss = path, on_loss
        self._exact = "exact-fine" if is_fine else "exact"
        self._children: list[Child] = []
        self._lock, self._closed = threading.Lock(), False
        # IfcOpenShell is slow to load, so one child starts at once, and each is used again.
        self._idle = [self._start(_IFCOPENSHELL)]

    def __enter__(self) -> "Kernels":
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._closed = True
        for child in self._children:
            child.end()

    def start_fast(self, ids: Sequence[int], is_fine: bool = False) -> Meshing:
        """The kernel works from now on, while the caller does something else."""
        batches = _few_batches(ids)
        seconds = _START_SECONDS + _FAST_SECONDS_PER_ELEMENT * len(ids)
        answers = self._ask_ifclite("fast-fine" if is_fine else "fast", batches, seconds)
        return ((done / len(batches), _measured(each)) for done, each in enumerate(answers, 1))

    def sweeps(self, ids: Sequence[int]) -> dict[int, Any]:
        """For each element, its swept disks as ifclite describes them, with their transforms."""
        answers = self._ask_ifclite("bars", _few_batches(ids), _START_SECONDS)
        return {step_id: found for answer in answers for step_id, found in answer.items()}

    def exact(self, ids: Sequence[int], report: Report) -> dict[int, Solid]:
        solids = self._solids(self._exact, ids, report)
        # Mending flipped faces also turns a void into a solid, so those bodies are read again.
        enclosing = [k for k, solid in solids.items() if solid.doubt is Doubt.ENCLOSED]
        for k, drawn in self._solids("exact-as-drawn", enclosing, lambda _: None).items():
            if drawn.shape.is_closed and drawn.doubt is not Doubt.OVERLAPPING:
                solids[k] = replace(drawn, doubt=None)
        return solids

    def uncut(self, ids: Sequence[int]) -> dict[int, Solid]:
        """Bodies as they are before their openings are cut."""
        return self._solids("exact-uncut", ids, lambda _: None)

    def _start(self, library: str) -> Child:
        with self._lock:
            if self._closed:
                raise LostError
            self._children.append(Child(_WORKER, library, self.path))
            return self._children[-1]

    def _ask_ifclite(
        self, kernel: str, batches: list[Batch], seconds: float
    ) -> Iterator[dict[int, Any]]:
        """One answer a batch. After a crash or a hang, a new child takes up the next batch."""
        if not batches:
            return iter(())
        child = self._start(_IFCLITE)
        child.ask(kernel, [[], *batches])
        return self._answers(child, kernel, batches, seconds)

    def _answers(
        self, child: Child, kernel: str, batches: list[Batch], seconds: float
    ) -> Iterator[dict[int, Any]]:
        done, is_open = 0, False
        try:
            child.answer(_START_SECONDS)
            is_open = True
            while done < len(batches):
                yield child.answer(seconds)
                done += 1
            child.end()
        except LostError:
            self._on_loss(kernel)
            if is_open:
                yield {}
                yield from self._ask_ifclite(kernel, batches[done + 1 :], seconds)

    def _solids(self, kernel: str, ids: Sequence[int], report: Report) -> dict[int, Solid]:
        """Children take one element at a time, as a few elements often take most of the time."""
        if not ids:
            return {}
        waiting, is_over = deque(ids), threading.Event()
        events = SimpleQueue[dict[int, Any] | Future[None]]()  # answers, and workers that stop

        def work(delay_s: float) -> None:
            if not is_over.wait(delay_s):
                self._work_through(kernel, waiting, events.put)

        working = min(len(ids), os.cpu_count() or 1, _MAX_EXACT_WORKERS)
        ready = max(len(self._idle), 1)
        pool, solids, done = ThreadPoolExecutor(working), dict[int, Solid](), 0
        try:
            for k in range(working):
                delay_s = max(k + 1 - ready, 0) * _HELP_AFTER_SECONDS
                pool.submit(work, delay_s).add_done_callback(events.put)
            while working and done < len(ids):
                found: dict[int, Any] = {}
                for event in [events.get() for _ in range(max(events.qsize(), 1))]:
                    if isinstance(event, Future):
                        event.result()
                        working -= 1
                    else:
                        found |= event
                        done += 1
                solids |= {k: one_solid(each, found[k][2]) for k, each in _measured(found).items()}
                report(done / len(ids))
        finally:
            is_over.set()
            pool.shutdown(wait=False)  # __exit__ ends a child that is still starting
        return {step_id: solids[step_id] for step_id in ids if step_id in solids}

    def _work_through(
        self, kernel: str, waiting: deque[int], give: Callable[[dict[int, Any]], None]
    ) -> None:
        """One answer an element. After a crash or a hang, a new child takes up the next."""
        while waiting and (child := self._opened(kernel, waiting)):
            try:
                step_id = _taken(waiting)
                if step_id is None:
                    self._idle.append(child)
                while step_id is not None:
                    child.ask(kernel, [[step_id]])
                    answer = child.answer(EXACT_SECONDS_PER_ELEMENT)
                    if (step_id := _taken(waiting)) is None:
                        self._idle.append(child)  # first, so that the next call finds it
                    give(answer)
            except LostError:
                self._on_loss(kernel)
                give({})

    def _opened(self, kernel: str, waiting: deque[int]) -> Child | None:
        try:
            with self._lock:
                child = self._idle.pop() if self._idle else None
            child = child or self._start(_IFCOPENSHELL)
            child.ask(kernel, [[]])
            child.answer(_START_SECONDS)
        except LostError:
            if waiting:  # otherwise the others have done its work
                self._on_loss(kernel)
            return None
        return child


def _taken(waiting: deque[int]) -> int | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


def _few_batches(ids: Sequence[int]) -> list[Batch]:
    size = max(_FAST_BATCH_MIN_ELEMENTS, -(-len(ids) // _FAST_BATCHES))
    return [list(ids[start : start + size]) for start in range(0, len(ids), size)]


def _measured(answer: dict[int, Any]) -> dict[int, Shape]:
    """Those meshes that have faces, and lie within reach."""
    ids = [step_id for step_id, (vertices, faces, _) in answer.items() if vertices and faces]
    if not ids:
        return {}
    points, point_ends = _joined_rows([answer[k][0] for k in ids], "<f8")
    faces, face_ends = _joined_rows([answer[k][1] for k in ids], "u4")
    reach_m = np.maximum.reduceat(np.abs(points).ravel(), 3 * np.array(point_ends[:-1]))
    meshes = {
        ids[n]: Mesh(
            points[point_ends[n] : point_ends[n + 1]], faces[face_ends[n] : face_ends[n + 1]]
        )
        for n in np.flatnonzero(reach_m < MAX_COORDINATE_M).tolist()  # also false for NaN
    }
    return dict(zip(meshes, measure(list(meshes.values())), strict=True))


def _joined_rows(buffers: list[bytes], number_type: str) -> tuple[Any, list[int]]:
    """Rows of three numbers, and where each buffer's start and end."""
    rows = np.frombuffer(b"".join(buffers), number_type).reshape(-1, 3)
    return rows, (np.cumsum([0, *map(len, buffers)]) // (3 * rows.itemsize)).tolist()
