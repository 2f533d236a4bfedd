"""The frame that a careful engineer would draw: the lightest uniform sections that pass.

It keeps the given grid, and has one column, one frame beam, one secondary beam and one slab.
"""

from collections.abc import Iterator
from itertools import product
from math import ceil, inf

import numpy as np

from precarbon.model.shape import Indices
from precarbon.structure.from_grid.baseline import grown_until_it_passes, proportioned
from precarbon.structure.from_grid.evaluation import Evaluation, Evaluator
from precarbon.structure.from_grid.variables import Variables

_SIZES = ("columns", "main_width", "main_depth", "secondary_width", "secondary_depth", "slabs")
_MOST_TRIALS = 600
Steps = tuple[int, ...]  # for each of the sizes


def lightest_uniform(variables: Variables, evaluate: Evaluator) -> tuple[Indices, Evaluation, bool]:
    """With whether it is uniform. Where no such frame passes, beams go by their span."""
    starts: list[_Descent] = []
    for direction in (None, 0, 1):
        search = _Descent(variables, evaluate, direction)
        if not any((search.start == other.start).all() for other in starts):
            starts.append(search)
    genes, found = min((search.run() for search in starts), key=lambda pair: _rank(pair[1]))
    if not found.overrun:
        return genes, found, True
    return *min(proportioned(variables, evaluate), key=lambda pair: _rank(pair[1])), False


def _rank(found: Evaluation) -> tuple[float, float]:
    return found.overrun, found.gwp_kg["total"]


class _Descent:
    """Moves one size, or two at once, by a step for as long as that makes the frame better."""

    def __init__(self, variables: Variables, evaluate: Evaluator, direction: int | None) -> None:
        self._variables, self._evaluate, spec = variables, evaluate, evaluate.spec
        limits, longest_m = spec.limits, max(spec.grid.spans_x + spec.grid.spans_y)
        is_free = spec.optimise.free
        # The same limits as the search has: no beam is shallower or narrower than they allow.
        self._least_depths = [
            0 if is_free else ceil(longest_m / ratios[1] / limits.step - 1e-6)
            for ratios in (limits.beam_span_to_depth, limits.secondary_span_to_depth)
        ]
        self._tallness = [
            inf if is_free else ratios[1]
            for ratios in (limits.beam_depth_to_width, limits.secondary_depth_to_width)
        ]
        depths_m = [max(steps * limits.step, longest_m / 14, 0.3) for steps in self._least_depths]
        beams_m = [(max(ceil(m / 3 / limits.step - 1e-6) * limits.step, 0.2), m) for m in depths_m]
        self.start = variables.standard(0.4, beams_m[0], beams_m[1])
        if direction is not None:
            variables.part(self.start, "directions")[:] = direction
        self._tried: dict[Steps, tuple[float, float]] = {}

    def run(self) -> tuple[Indices, Evaluation]:
        grown = grown_until_it_passes(self.start, self._variables, self._evaluate, lawful=False)[0]
        best = self._lawful([int(self._variables.part(grown, name).max()) for name in _SIZES])
        while len(self._tried) < _MOST_TRIALS:
            better = (
                each for each in self._neighbours(best) if self._rank(each) < self._rank(best)
            )
            if (found := next(better, None)) is None:
                break
            best = found
        return self._genes(best), self._evaluate(self._variables.design(self._genes(best)))

    def _neighbours(self, steps: Steps) -> Iterator[Steps]:
        moves = [m for m in product((0, -1, 1), repeat=len(_SIZES)) if 0 < np.count_nonzero(m) <= 2]
        for move in sorted(moves, key=lambda each: (np.count_nonzero(each), sum(each))):
            yield self._lawful(np.add(steps, move).tolist())

    def _lawful(self, steps: list[int]) -> Steps:
        for width, least, tallness in zip((1, 3), self._least_depths, self._tallness, strict=True):
            steps[width + 1] = max(steps[width + 1], least)
            steps[width] = max(steps[width], ceil(steps[width + 1] / tallness - 1e-6))
        starts = [self._variables.slices[name].start for name in _SIZES]
        return tuple(
            np.clip(steps, self._variables.low[starts], self._variables.high[starts]).tolist()
        )

    def _genes(self, steps: Steps) -> Indices:
        genes = self.start.copy()
        for name, size in zip(_SIZES, steps, strict=True):
            self._variables.part(genes, name)[:] = size
        return genes

    def _rank(self, steps: Steps) -> tuple[float, float]:
        if steps not in self._tried:
            self._tried[steps] = _rank(self._evaluate(self._variables.design(self._genes(steps))))
        return self._tried[steps]
