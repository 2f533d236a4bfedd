"""The baselines: one section for each kind of member, as a file states it or by rule of thumb."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from precarbon.model.shape import Indices
from precarbon.settings.frame import Baseline
from precarbon.structure.design import Detailing
from precarbon.structure.from_grid.evaluation import Evaluation, Evaluator
from precarbon.structure.from_grid.variables import Variables
from precarbon.structure.model.checks import PASSES

_MOST_ROUNDS = 60


def baseline_of(variables: Variables, evaluate: Evaluator) -> Evaluation:
    """Exactly the file's sections, on or off the step. What it leaves out is standardised."""
    stated = evaluate.spec.baseline or Baseline()
    sizes = {"columns": stated.column_side, "main": stated.beam, "secondary": stated.secondary_beam}
    if all(sizes.values()):
        design = variables.design(variables.standard(0, (0, 0), (0, 0)))
    else:
        design = standardised(variables, evaluate).design
    given = {
        name: np.zeros_like(getattr(design, name)) + size for name, size in sizes.items() if size
    }
    return evaluate(replace(design, **given))


def grown_until_it_passes(
    genes: Indices, variables: Variables, evaluate: Evaluator, lawful: bool
) -> tuple[Indices, Evaluation]:
    """Each round enlarges all members of a kind that fails. `lawful` keeps the proportions."""
    genes = variables.repaired(genes) if lawful else np.minimum(genes, variables.high)
    found = evaluate(variables.design(genes))
    for _ in range(_MOST_ROUNDS):
        if not found.overrun:
            break
        grown = genes.copy()
        for name in _to_grow(found, variables, genes, lawful):
            variables.part(grown, name)[:] += 1
        grown = variables.repaired(grown) if lawful else np.minimum(grown, variables.high)
        if (grown == genes).all():
            break
        genes, found = grown, evaluate(variables.design(grown))
    return genes, found


def _to_grow(found: Evaluation, variables: Variables, genes: Indices, lawful: bool) -> set[str]:
    beams, names = found.detailing.kinds["beam"], set()
    if (found.detailing.kinds["column"].utilisation > PASSES).any():
        names.add("columns")
    if (found.detailing.kinds["slab"].utilisation > PASSES).any():
        names.add("slabs")
    is_main = found.frame.beams["is_main"]
    for kind, members in (("main", is_main), ("secondary", ~is_main)):
        fails = (beams.utilisation[members] > PASSES).any(axis=0)
        failed = {check.mended_by for check, does in zip(beams.checks, fails, strict=True) if does}
        names |= {"columns"} if "column" in failed else set()
        names |= {"main_depth"} if "support" in failed else set()
        if "" in failed:
            width, depth = (
                variables.part(genes, f"{kind}_{side}").max() for side in ("width", "depth")
            )
            names.add(f"{kind}_width" if lawful or depth >= 2.5 * width else f"{kind}_depth")
            names |= {f"{kind}_depth"} if lawful else set()
    return names


def standardised(variables: Variables, evaluate: Evaluator) -> Evaluation:
    """From the least depth that the proportion rules allow for the longest span."""
    spec = evaluate.spec
    limits, longest_m = spec.limits, max(spec.grid.spans_x + spec.grid.spans_y)

    def section(slenderness: float, tallness: float) -> tuple[float, float]:
        depth_m = max(np.ceil(longest_m / slenderness / limits.step - 1e-6) * limits.step, 0.3)
        return max(np.ceil(depth_m / tallness / limits.step - 1e-6) * limits.step, 0.2), depth_m

    beam = section(limits.beam_span_to_depth[1], limits.beam_depth_to_width[1])
    secondary = section(limits.secondary_span_to_depth[1], limits.secondary_depth_to_width[1])
    start = variables.standard(0.4, beam, secondary)
    found = grown_until_it_passes(start, variables, evaluate, lawful=False)[1]
    if found.overrun:  # one depth may suit no frame that has both long spans and a corridor
        others = (each for _, each in proportioned(variables, evaluate))
        found = min(others, key=lambda each: (each.overrun, each.gwp_kg["total"]))
    return found


def proportioned(variables: Variables, evaluate: Evaluator) -> Iterator[tuple[Indices, Evaluation]]:
    """Designs with each beam in proportion to its span, grown from small until they pass."""
    grid = evaluate.spec.grid
    for direction in (None, 0, 1):
        for slenderness in (10, 12, 14, 17):
            depth_m = max(grid.spans_x + grid.spans_y) / slenderness
            genes = variables.standard(0.4, (0.2, depth_m), (0.2, 0.85 * depth_m))
            if direction is not None:
                variables.part(genes, "directions")[:] = direction
            yield grown_until_it_passes(genes, variables, evaluate, lawful=True)


def no_design_message(nearest: Detailing) -> str:
    utilisation, kind, check = nearest.governing()
    return (
        f"No design within the limits passes. The governing check is the {kind}'s {check.name} "
        f"({check.clause}), at {utilisation:.2f} of what is allowed. Widen [limits], allow other "
        "bars or a higher grade, shorten the spans, or try --free."
    )
