"""The seeded genetic search, and NSGA-II for trade-offs. Each generation has its own random stream,
so a run that is resumed gives the same design as one that never stopped.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.config import Config
from pymoo.core.mutation import Mutation
from pymoo.core.population import Population
from pymoo.core.problem import Problem as PymooProblem
from pymoo.core.repair import Repair
from pymoo.operators.crossover.ux import UniformCrossover

from precarbon.model.shape import Floats, Indices

Config.warnings["not_compiled"] = False
POPULATION = 60
_CROSSOVER = 0.7
_MOVES = 2.0  # the mean number of changes in a mutation
_WHOLE_KIND = (
    0.2  # the chance that a change reaches all members of a kind, which keeps moulds shared
)
Scorer = Callable[[Sequence[Sequence[int]]], list[list[float]]]


class Problem(Protocol):
    """The designs to choose from, as whole numbers. It can be pickled, for other processes."""

    low: Indices
    high: Indices
    slices: dict[str, slice]  # the genes of each kind
    objectives: int
    patience: int | None  # generations without a better design after which the search ends

    def repaired(self, genes: Indices | Floats) -> Indices: ...
    def seeds(self) -> list[Indices]: ...
    def score(self, genes: Sequence[int]) -> list[float]:
        """How far it overruns its checks, then its carbon, then any other objectives."""
        ...


@dataclass(slots=True)
class State:
    """All that is needed to go on. It is plain lists, so that it can be saved as JSON."""

    generation: int = 0
    evaluations: int = 0
    genes: list[list[int]] = field(default_factory=list)
    scores: list[list[float]] = field(default_factory=list)  # the overrun, then the objectives
    history: list[tuple[int, float]] = field(default_factory=list)  # evaluations and best carbon

    def best(self) -> Indices:
        return np.array(min(zip(self.scores, self.genes, strict=True))[1])

    def has_settled(self, patience: int | None) -> bool:
        if patience is None or len(self.history) <= patience:
            return False
        return self.history[-1][1] >= self.history[-1 - patience][1]

    def front(self) -> list[list[float]]:
        """The objectives of the passing designs that no other beats on all of them."""
        passing = sorted({tuple(each[1:]) for each in self.scores if not each[0]})
        return [
            list(one)
            for k, one in enumerate(passing)
            if not any(np.less_equal(other, one).all() for other in passing[:k])
        ]


class _Lawful(Repair):  # type: ignore[misc]
    def __init__(self, problem: Problem) -> None:
        super().__init__()
        self._problem = problem

    def _do(self, posed: Any, genes: Floats, **_: Any) -> Indices:
        return np.array([self._problem.repaired(each) for each in genes])


class _Steps(Mutation):  # type: ignore[misc]
    """Moves a few genes by one step."""

    def __init__(self, problem: Problem) -> None:
        super().__init__()
        self._parts = list(problem.slices.values())
        self._movable = np.flatnonzero(problem.high > problem.low)

    def _do(self, posed: Any, genes: Floats, random_state: Any = None, **_: Any) -> Floats:
        genes = genes.copy()
        for each in genes:
            for gene in random_state.choice(self._movable, 1 + random_state.poisson(_MOVES - 1)):
                part = next(part for part in self._parts if gene < part.stop)
                step, chance = random_state.choice((-1, 1)), random_state.random()
                if chance < _WHOLE_KIND:
                    each[part][each[part] == each[gene]] += step
                elif chance < 2 * _WHOLE_KIND:  # as one step here and one back there keeps a total
                    each[gene] += step
                    each[random_state.integers(part.start, part.stop)] -= step
                else:
                    each[gene] += step
        return genes


def generations(
    problem: Problem, score: Scorer, seed: int, state: State, evaluations: int
) -> Iterator[State]:
    """Carries `state` on, and yields it after each generation."""
    posed = PymooProblem(
        n_var=len(problem.low),
        n_obj=problem.objectives,
        n_ieq_constr=1,
        xl=problem.low,
        xu=problem.high,
    )
    algorithm = (NSGA2 if problem.objectives > 1 else GA)(
        pop_size=POPULATION, crossover=UniformCrossover(prob=_CROSSOVER), mutation=_Steps(problem),
        repair=_Lawful(problem), eliminate_duplicates=False,
    )  # fmt: skip

    def fittest(genes: Any, scores: Any, rng: np.random.Generator) -> Any:
        scores = np.array(scores)
        crowd = Population.new(X=np.array(genes), G=scores[:, :1], F=scores[:, 1:], scores=scores)
        return algorithm.survival.do(posed, crowd, n_survive=POPULATION, random_state=rng)

    while state.evaluations < evaluations and not state.has_settled(problem.patience):
        rng = np.random.default_rng([seed, state.generation])
        if state.genes:
            parents = fittest(state.genes, state.scores, rng)
            bred = algorithm.mating.do(
                posed, parents, POPULATION, algorithm=algorithm, random_state=rng
            ).get("X")
        else:
            bred = _first_generation(problem, rng)
        known = set(map(tuple, state.genes))
        fresh = [g for g in dict.fromkeys(map(tuple, bred.astype(int).tolist())) if g not in known]
        fresh = fresh[: evaluations - state.evaluations]
        if not fresh:
            return  # there is nothing left to try
        survivors = fittest([*state.genes, *fresh], state.scores + score(fresh), rng)
        state.genes, state.scores = survivors.get("X").tolist(), survivors.get("scores").tolist()
        state.generation, state.evaluations = state.generation + 1, state.evaluations + len(fresh)
        if passing := [each[1] for each in state.scores if not each[0]]:
            state.history.append((state.evaluations, min(passing)))
        yield state


def random_designs(problem: Problem, seed: int, count: int) -> list[list[int]]:
    rng = np.random.default_rng([seed, 2**32])
    return [_random(problem, rng).tolist() for _ in range(count)]


def _random(problem: Problem, rng: np.random.Generator) -> Indices:
    return problem.repaired(rng.integers(problem.low, problem.high + 1))


def _first_generation(problem: Problem, rng: np.random.Generator) -> Indices:
    """The seeds, and mixes of them with chance."""
    seeds = problem.seeds()
    mixes = (
        problem.repaired(np.where(rng.random(len(seed)) < 0.08, _random(problem, rng), seed))
        for seed in (seeds[k % len(seeds)] for k in range(POPULATION - len(seeds)))
    )
    return np.array([*seeds, *mixes])
