"""The designs of a grid, as the search sees them."""

from collections.abc import Sequence

import numpy as np

from precarbon.model.shape import Indices
from precarbon.structure.from_grid.baseline import proportioned
from precarbon.structure.from_grid.evaluation import Evaluator
from precarbon.structure.from_grid.variables import Variables


class GridProblem(Variables):
    def __init__(self, evaluate: Evaluator) -> None:
        spec = evaluate.spec
        super().__init__(spec, spec.optimise.free)
        self.evaluate = evaluate
        self.patience: int | None = None
        self.more_seeds: list[Indices] = []
        self.most_types = spec.optimise.max_types
        self.objectives = 1 + spec.optimise.pareto * (1 + (spec.prices is not None))

    def score(self, genes: Sequence[int]) -> list[float]:
        found, cap = self.evaluate(self.design(np.array(genes))), self.most_types
        types = found.piece_types() if cap or self.objectives > 1 else 0
        overrun = found.overrun + (max(types / cap - 1, 0.0) if cap else 0.0)
        score = [overrun, found.gwp_kg["total"], types, self.evaluate.cost(found) or 0.0]
        return score[: 1 + self.objectives]

    def seeds(self) -> list[Indices]:
        own = [genes for genes, _ in proportioned(self, self.evaluate)]
        return [*map(self.repaired, self.more_seeds), *own]
