"""The one table that every figure comes from: a line for each element × material × process."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace
from typing import get_args

import numpy as np
import polars as pl

from precarbon.accounting.lifecycle.processes import Basis, Recipe, Step, recipe_key, value_module
from precarbon.accounting.lifecycle.stored_carbon import CREDITED, stored_carbon_steps
from precarbon.accounting.quantities.catalogue import Catalogue
from precarbon.accounting.quantities.conversion import convert
from precarbon.accounting.quantities.items import Item
from precarbon.errors import InputError
from precarbon.model.classification import parts, parts_named
from precarbon.model.factors import Dataset
from precarbon.model.lifecycle import GWP, MODULES, Activity, Process
from precarbon.model.shape import Floats

_BASES = get_args(Basis)


@dataclass(frozen=True, slots=True)
class Ledger:
    """`lines` has item, step_id, process, module, detail, quantity, unit, factor, source,
    quality and GWP_per_unit, and a column for each indicator. Null is "not declared".

    `item` indexes the inventory, and is null with `step_id` on lines of the whole building.
    """

    lines: pl.DataFrame
    indicators: tuple[str, ...]
    datasets: dict[str, Dataset]  # those that the lines use

    def without_credit(self) -> "Ledger":
        """Less the lines that credit stored carbon. It is this very ledger if there are none."""
        details = self.lines["detail"].dtype
        if not isinstance(details, pl.Enum) or CREDITED not in details.categories.to_list():
            return self
        return replace(self, lines=self.lines.filter(pl.col("detail") != CREDITED))


def build_ledger(
    items: Sequence[Item],
    activities: Sequence[Activity],
    catalogue: Catalogue,
    indicators: Sequence[str],
    boundary: Sequence[str],
    study_period_years: float,
) -> Ledger:
    stated_for = _stated_processes(activities)
    steps: list[tuple[int, Step]] = []
    recipes: dict[tuple[object, ...], int] = {}
    numbers = [index for index, item in enumerate(items) if item.is_priced]
    priced, recipe_of = [items[index] for index in numbers], []
    for item in priced:
        stated = stated_for[item.element.coding.part]
        if (recipe := recipes.get(key := (recipe_key(item), stated))) is None:
            recipe = recipes[key] = len(recipes)
            own = Recipe(item, catalogue, stated).steps(study_period_years)
            own += stored_carbon_steps(item, own, boundary)
            steps += [(recipe, step) for step in own]
        recipe_of.append(recipe)
    for number, activity in enumerate(activities, len(recipes)):
        own = [_activity_step(activity, catalogue)]
        steps += [(number, step) for step in (*own, *stored_carbon_steps(None, own, boundary))]
        recipe_of.append(number)
    steps = [(number, step) for number, step in steps if step.process.module in boundary]
    declared = {key.indicator for _, step in steps for key in step.dataset.values} | {GWP}
    indicators = [indicator for indicator in indicators if indicator in declared]
    nobody = [None] * len(activities)
    owners = pl.DataFrame(
        {"item": numbers + nobody, "step_id": [item.element.key for item in priced] + nobody},
        {"item": pl.Int32, "step_id": pl.Int64},
    )
    lines = _lines(owners, recipe_of, _bases(priced, len(activities)), steps, indicators)
    return Ledger(lines, tuple(indicators), {step.dataset.id: step.dataset for _, step in steps})


def _bases(items: list[Item], activities: int) -> Floats:
    """A row for each basis, and a column for each item and activity. NaN is "not known"."""
    known: dict[Basis, list[float | None]] = {
        "amount": [item.amount for item in items],
        "mass_t": [None if item.mass_kg is None else item.mass_kg / 1000 for item in items],
        "solid_m3": [item.solid_m3 for item in items],
        "formed_m2": [item.formed_m2 for item in items],
        "lifts": [item.lifts for item in items],
        "planned_kg": [item.planned_kg for item in items],
    }
    rows = [known[name] + [1.0 if name == "amount" else None] * activities for name in _BASES]
    return np.array([pl.Series(row, dtype=pl.Float64, strict=False).to_numpy() for row in rows])


def _lines(
    owners: pl.DataFrame,
    recipe_of: list[int],
    bases: Floats,
    steps: list[tuple[int, Step]],
    indicators: list[str],
) -> pl.DataFrame:
    """Each owner with each step of its recipe. A join would need three times the memory."""
    recipes = [number for number, _ in steps]  # in order
    starts, ends = (np.searchsorted(recipes, recipe_of, side) for side in ("left", "right"))
    counts = ends - starts
    owner = np.repeat(np.arange(len(counts), dtype=np.uint32), counts)
    step = np.repeat((ends - np.cumsum(counts)).astype(np.int32), counts)
    step += np.arange(len(step), dtype=np.int32)
    quantity = bases[
        np.array([_BASES.index(each.basis) for _, each in steps], np.int8)[step], owner
    ]
    quantity *= pl.Series([each.rate for _, each in steps], dtype=pl.Float64).to_numpy()[step]
    table, amounts = _step_table(steps, indicators), pl.Series(quantity, nan_to_null=True)
    at = pl.Series(step.view(np.uint32))
    return owners[pl.Series(owner)].with_columns(
        *(table[name].gather(at) for name in ("process", "module", "detail")),
        amounts.alias("quantity"),
        *(table[name].gather(at) for name in ("unit", "factor", "source", "quality")),
        table[f"factor {indicators.index(GWP)}"].gather(at).alias("GWP_per_unit"),
        *((amounts * table[f"factor {k}"].gather(at)).alias(n) for k, n in enumerate(indicators)),
    )


def _stated_processes(activities: Sequence[Activity]) -> dict[str, frozenset[Process]]:
    """By part. An activity of one building element replaces the default for that one alone."""
    stated = {(a.process, a.building_element) for a in activities if a.is_stated}
    reaches = [(process, parts_named(code) if code else parts()) for process, code in stated]
    return {part: frozenset(p for p, reach in reaches if part in reach) for part in parts()}


def _activity_step(activity: Activity, catalogue: Catalogue) -> Step:
    # `require` remembers its answers, and an allowance may be raised after a first ledger.
    allowed = catalogue.datasets[activity.factor] if activity.is_allowance else None
    dataset = allowed or catalogue.require(activity.factor, activity.place)
    amount = convert(activity.amount, activity.unit, dataset.unit, dataset)
    if amount is None:
        raise InputError(
            f"{activity.place}: {activity.unit} cannot be converted to the {dataset.unit} of "
            f"{dataset.id}. Give the quantity in {dataset.unit}, or choose another factor."
        )
    module = value_module(dataset)
    if allowed:  # it has one value, also where demolition is a share of it
        module = next(iter(allowed.values)).module
    elif dataset.kind == "work" or dataset.per_unit(GWP, module) is None:
        module = activity.process.module
    return Step(activity.process, activity.detail, "amount", amount, dataset, module)


def _step_table(steps: list[tuple[int, Step]], indicators: Sequence[str]) -> pl.DataFrame:
    texts = {
        "detail": [step.detail for _, step in steps],
        "unit": [step.dataset.unit for _, step in steps],
        "factor": [step.dataset.id for _, step in steps],
        "source": [step.dataset.source for _, step in steps],
        "quality": [quality_text(step.dataset) for _, step in steps],
    }
    # As enumerations, a million lines share a few hundred texts.
    columns = [pl.Series(k, v, pl.Enum(list(dict.fromkeys(v)))) for k, v in texts.items()]
    columns += [
        pl.Series("process", [s.process.value for _, s in steps], pl.Enum(Process)),
        pl.Series("module", [s.process.module for _, s in steps], pl.Enum(MODULES)),
    ]
    for k, indicator in enumerate(indicators):
        factors = [step.dataset.per_unit(indicator, step.value_module) for _, step in steps]
        columns.append(pl.Series(f"factor {k}", factors, pl.Float64))
    return pl.DataFrame(columns)


def quality_text(dataset: Dataset) -> str:
    """The five pedigree scores: source, reliability, geography, technology, time."""
    scores = astuple(dataset.quality)
    if all(score is None for score in scores):
        return "not scored"
    return "(" + " ".join("?" if score is None else str(score) for score in scores) + ")"
