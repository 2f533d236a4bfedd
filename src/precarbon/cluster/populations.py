"""Scores the optimiser's populations on a cluster. The search itself stays here."""

import pickle
import threading
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from distributed import Client

from precarbon.cluster.connection import losses_explained, waiting
from precarbon.jobs.optimise.workers import score_all
from precarbon.structure.search.genetic import Problem, Scorer

_OWN = threading.local()  # a space keeps caches, so threads do not share one


def _score(population: Sequence[Sequence[int]], key: str, space: bytes) -> list[list[float]]:
    if getattr(_OWN, "key", None) != key:
        _OWN.space, _OWN.key = pickle.loads(space), key
    return score_all(_OWN.space, population)


@contextmanager
def cluster_scorer(client: Client, space: Problem, evaluations: int) -> Iterator[Scorer]:
    key = uuid.uuid4().hex
    sent = client.submit(bytes, pickle.dumps(space), key=f"space-{key}")

    def score(population: Sequence[Sequence[int]]) -> list[list[float]]:
        with losses_explained():
            # Left to itself, Dask would send every share to the worker that has the space.
            places = [name for name, count in client.nthreads().items() for _ in range(count)]
            size = max(-(-len(population) // max(len(places), 1)), 1)
            shares = [population[k : k + size] for k in range(0, len(population), size)]
            futures = [
                client.submit(
                    _score,
                    each,
                    key,
                    sent,
                    pure=False,
                    workers=place,
                    allow_other_workers=bool(place),
                )
                for each, place in zip(shares, places or [None], strict=False)
            ]
            for future in futures:
                list(waiting(client, [future]))
            return [scores for share in client.gather(futures) for scores in share]

    yield score
