"""Ledger lines that credit stored carbon only where the ledger releases it too.

A1-A3 gets a line that takes the dataset's credit out, and another that gives back as much of it as
C3 and C4 release. Upfront carbon is A1-A5 without the second line.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from precarbon.accounting.lifecycle.processes import Basis, Step
from precarbon.accounting.quantities.conversion import convert
from precarbon.accounting.quantities.items import Item
from precarbon.model.factors import Dataset, Family, ValueKey
from precarbon.model.lifecycle import BIOGENIC, GWP, Process
from precarbon.model.uptake import TOLERANCE, credited_uptake_kg, released_kg, unreleased_uptake_kg

TAKEN_OUT, CREDITED = "stored carbon, taken out", "stored carbon, credited"
SUFFIX = ":stored-carbon"
# EN 16449: half of dry wood is carbon. The moisture is taken as 12 %.
CO2_PER_KG_OF_WOOD = 0.5 * 44 / 12 / 1.12
_END = ("C3", "C4")
_NOTHING_KG = 1e-9


class Uptake(NamedTuple):
    """In kg CO2 for one unit of a dataset."""

    product_kg: float = 0.0
    packaging_kg: float = 0.0
    is_estimated: bool = False


def uptake_of(dataset: Dataset, item: Item | None = None) -> Uptake:
    """What the dataset's A1-A3 credits. Its item may know the family and density that it lacks."""
    family, density = (item.family, item.match.density_kg_m3) if item else (None, None)
    is_wood, credited_kg = (dataset.family or family) is Family.TIMBER, credited_uptake_kg(dataset)
    if (dataset.per_unit(BIOGENIC, "A1-A3") or 0.0) < 0:
        packaging_kg = min(_packaging_release_kg(dataset), credited_kg)
        return Uptake(credited_kg - packaging_kg, packaging_kg)
    if dataset.per_unit(BIOGENIC, "A1-A3") is not None:
        return Uptake()  # what is negative in it is bound in minerals, for good
    # Older data gives only the net figure. The uptake is no more than that of as much wood, and
    # no more than what burning it releases.
    by_mass_kg = (convert(1.0, dataset.unit, "kg", dataset, density) or 0.0) * CO2_PER_KG_OF_WOOD
    burnt_kg = sum(released_kg(dataset, module) for module in _END)
    if unreleased_uptake_kg(dataset):
        return Uptake(max(credited_kg, by_mass_kg * is_wood), 0.0, True)
    if credited_kg or (is_wood and by_mass_kg and burnt_kg > by_mass_kg / 2):
        return Uptake(max(credited_kg, min(by_mass_kg or burnt_kg, burnt_kg)), 0.0, True)
    return Uptake()


def _packaging_release_kg(dataset: Dataset) -> float:
    return max(dataset.per_unit(BIOGENIC, "A5") or 0.0, 0.0)


def stored_carbon_steps(
    item: Item | None, steps: Sequence[Step], boundary: Sequence[str]
) -> list[Step]:
    """Waste and replacements hold their own end of life, so each process is balanced by itself."""
    groups: dict[tuple[Process, str, Basis], list[Step]] = defaultdict(list)
    for step in steps:
        if step.dataset.kind not in ("transport", "energy"):
            is_end = step.process.module in _END and step.process.module in boundary
            groups[
                Process.MATERIALS if is_end else step.process, step.dataset.id, step.basis
            ].append(step)
    found: list[Step] = []
    for (process, _, _), alike in groups.items():
        dataset = alike[0].dataset
        if item is None and dataset.kind == "project":
            continue  # an activity's own negative factor, as for exported power, is no uptake
        uptake = uptake_of(dataset, item if item and dataset is item.dataset else None)
        if uptake.product_kg or uptake.packaging_kg:
            found += _balance(process, alike, uptake, boundary)
    return [step for step in found if abs(step.rate) > _NOTHING_KG]


def _balance(
    process: Process, steps: list[Step], uptake: Uptake, boundary: Sequence[str]
) -> Iterator[Step]:
    dataset = steps[0].dataset
    made = sum(step.rate for step in steps if step.value_module == "A1-A3")
    ends = [step for step in steps if step.value_module in _END]
    taken_kg = made * uptake.product_kg
    freed_kg = sum(step.rate * released_kg(dataset, step.value_module) for step in ends)
    whole_kg = sum(released_kg(dataset, module) for module in _END)
    if whole_kg and whole_kg >= (1 - TOLERANCE) * uptake.product_kg:
        freed_kg *= uptake.product_kg / whole_kg  # a sound dataset releases just what it took up
    credited_kg = max(min(taken_kg, freed_kg), 0.0)
    line = replace(steps[0], process=process, dataset=_twin(dataset, uptake), value_module="A1-A3")
    packaging_kg = made * _packaging_release_kg(dataset) * bool(uptake.packaging_kg)
    if process.module != "A1-A3":
        yield replace(
            line, detail="stored carbon that is not released", rate=taken_kg - credited_kg
        )
        yield replace(line, detail="packaging's stored carbon, released", rate=packaging_kg)
        return
    yield replace(line, detail=TAKEN_OUT, rate=taken_kg)
    yield replace(line, detail=CREDITED, rate=-credited_kg)
    yield replace(line, process=Process.PACKAGING, detail="stored carbon", rate=packaging_kg)
    if "A5" not in boundary:
        yield replace(line, detail=f"packaging's {TAKEN_OUT}", rate=made * uptake.packaging_kg)


def _twin(dataset: Dataset, uptake: Uptake) -> Dataset:
    """One kg of CO2, which adds nothing to the dataset's other indicators."""
    indicators = {key.indicator for key in dataset.values}
    values = {
        ValueKey(name, "A1-A3"): float(name in (GWP, BIOGENIC)) for name in sorted(indicators)
    }
    how = (
        "Estimated by EN 16449, and at most the release in C3 and C4"
        if uptake.is_estimated
        else "Its GWP-biogenic"
    )
    return Dataset(
        dataset.id + SUFFIX, f"Carbon stored in {dataset.name}", "kg CO2e",
        f"{how}: {dataset.source}", values, kind="process", quality=dataset.quality,
    )  # fmt: skip
