"""Shares the scoring of a population between processes. Who scores a design does not change it."""

import os
import signal
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import loky

from precarbon.structure.search.genetic import Problem, Scorer

_MOST_PROCESSES = 8  # a population of 60 keeps no more busy
_LEAST_EVALUATIONS = 1000  # fewer are done before another process has started
_space: Problem


def score_all(space: Problem, population: Sequence[Sequence[int]]) -> list[list[float]]:
    return [space.score(genes) for genes in population]


def _start(space: Problem) -> None:
    global _space
    _space = space
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on


def _score(population: Sequence[Sequence[int]]) -> list[list[float]]:
    return score_all(_space, population)


def usable_cores() -> int:
    return int(min(loky.cpu_count(), int(os.environ.get("PRECARBON_CORES") or _MOST_PROCESSES)))


@contextmanager
def local_scorer(space: Problem, evaluations: int) -> Iterator[Scorer]:
    helpers = usable_cores() - 1
    if helpers < 1 or evaluations < _LEAST_EVALUATIONS:
        yield lambda population: score_all(space, population)
        return
    pool = loky.ProcessPoolExecutor(helpers, timeout=30, initializer=_start, initargs=(space,))
    started = [pool.submit(_score, [space.repaired(space.low).tolist()]) for _ in range(helpers)]

    def score(population: Sequence[Sequence[int]]) -> list[list[float]]:
        if not all(each.done() for each in started):
            return score_all(space, population)
        size = max(-(-len(population) // (helpers + 1)), 1)
        theirs = [
            pool.submit(_score, population[k : k + size])
            for k in range(size, len(population), size)
        ]
        return score_all(space, population[:size]) + [s for each in theirs for s in each.result()]

    try:
        yield score
    finally:
        pool.shutdown(kill_workers=True)
