"""The one table that every figure comes from: a line for each element × material × process."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace
from typing import get_args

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
    rows: list[tuple[object, ...]] = []
    for index, item in enumerate(items):
        if not item.is_priced:
            continue
        stated = stated_for[item.element.coding.part]
        key = (*recipe_key(item), stated)
        if key not in recipes:
            recipes[key] = len(recipes)
            own = Recipe(item, catalogue, stated).steps(study_period_years)
            own += stored_carbon_steps(item, own, boundary)
            steps += [(recipes[key], step) for step in own]
        mass_t = None if item.mass_kg is None else item.mass_kg / 1000
        bases = (item.amount, mass_t, item.solid_m3, item.formed_m2, item.lifts, item.planned_kg)
        rows.append((recipes[key], index, item.element.key, *bases))
    for number, activity in enumerate(activities, len(recipes)):
        own = [_activity_step(activity, catalogue)]
        steps += [(number, step) for step in (*own, *stored_carbon_steps(None, own, boundary))]
        rows.append((number, None, None, 1.0, *[None] * (len(_BASES) - 1)))
    steps = [(number, step) for number, step in steps if step.process.module in boundary]
    declared = {key.indicator for _, step in steps for key in step.dataset.values} | {GWP}
    indicators = [indicator for indicator in indicators if indicator in declared]
    schema = {"recipe": pl.Int32, "item": pl.Int32, "step_id": pl.Int64}
    quantities = pl.DataFrame(rows, schema | dict.fromkeys(_BASES, pl.Float64), orient="row")
    basis = pl.coalesce(pl.when(pl.col("basis") == k).then(name) for k, name in enumerate(_BASES))
    lines = (
        quantities.lazy()
        .join(_step_table(steps, indicators).lazy(), on="recipe", maintain_order="left_right")
        .with_columns(quantity=(basis * pl.col("rate")).fill_nan(None))
        .select(
            "item", "step_id", "process", "module", "detail", "quantity", "unit", "factor",
            "source", "quality", pl.col(f"factor {indicators.index(GWP)}").alias("GWP_per_unit"),
            *(
                (pl.col("quantity") * pl.col(f"factor {k}")).alias(indicator)
                for k, indicator in enumerate(indicators)
            ),
        )
        .collect()
    )  # fmt: skip
    return Ledger(lines, tuple(indicators), {step.dataset.id: step.dataset for _, step in steps})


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
        pl.Series("recipe", [number for number, _ in steps], pl.Int32),
        pl.Series("process", [s.process.value for _, s in steps], pl.Enum(Process)),
        pl.Series("module", [s.process.module for _, s in steps], pl.Enum(MODULES)),
        pl.Series("basis", [_BASES.index(step.basis) for _, step in steps], pl.Int8),
        pl.Series("rate", [step.rate for _, step in steps], pl.Float64),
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
