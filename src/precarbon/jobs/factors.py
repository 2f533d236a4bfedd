"""Looking at and adding to a factor library."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from precarbon.errors import InputError
from precarbon.factors.names import read_name
from precarbon.factors.search import nearest_ids
from precarbon.factors.store import change_library
from precarbon.model.factors import USE_MODULES, DataQuality, Dataset, Library, ValueKey
from precarbon.model.validity import is_expired

_CONVERSIONS = ("density_kg_m3", "kg_per_m2", "kg_per_m", "kg_per_piece", "thickness_m")
_MASS_OF_UNIT = {"m2": "kg_per_m2", "m": "kg_per_m", "piece": "kg_per_piece"}


def find_dataset(library: Library, dataset_id: str) -> Dataset:
    if dataset_id not in library.datasets:
        raise InputError(
            f"The library {library.name!r} has no dataset {dataset_id!r}. The nearest ids are "
            f"{', '.join(nearest_ids(library, dataset_id))}."
        )
    return library.datasets[dataset_id]


def unit_impacts(dataset: Dataset) -> dict[str, dict[str, float]]:
    """{indicator: {module: value}} for one unit. What is undeclared is absent."""
    impacts: dict[str, dict[str, float]] = {}
    for indicator, module, _ in dataset.values:
        if (value := dataset.per_unit(indicator, module)) is not None:
            impacts.setdefault(indicator, {})[module] = value
    return impacts


def describe(dataset: Dataset) -> dict[str, Any]:
    """Every field as plain data. `values` are as published, `impacts` for one unit."""
    described = asdict(replace(dataset, values={}))
    described["values"] = [{**key._asdict(), "value": v} for key, v in dataset.values.items()]
    return described | {"impacts": unit_impacts(dataset), "expired": is_expired(dataset)}


def add_dataset(
    library: str, dataset_id: str, source: str, gwp: float | None, fields: Mapping[str, Any]
) -> Library:
    """Adds a dataset or edits the one with this id. `fields` holds the Dataset fields given."""
    if not source.strip():
        raise InputError("Give --source, to say where the figures come from.")

    def edit(current: Library) -> list[Dataset]:
        dataset = _edited(current.datasets.get(dataset_id), dataset_id, source, gwp, fields)
        _check_convertible(dataset)
        return [dataset]

    return change_library(library, edit)


def _edited(
    old: Dataset | None, dataset_id: str, source: str, gwp: float | None, fields: Mapping[str, Any]
) -> Dataset:
    if old is None:
        if gwp is None or "unit" not in fields:
            raise InputError(f"{dataset_id!r} is a new dataset. Give its --gwp and its --unit.")
        old = Dataset(dataset_id, dataset_id, fields["unit"], source, {})
        if fields.get("kind", "material") == "material":
            old = replace(old, family=read_name(fields.get("name", dataset_id)).family)
    if gwp is None:
        for name in ("unit", "kind", "declared_quantity"):
            if fields.get(name, getattr(old, name)) != getattr(old, name):
                raise InputError(f"A new {name} changes what the figures mean. Give --gwp too.")
    else:
        # New figures keep nothing that described the old ones, other modules included.
        module = USE_MODULES.get(fields.get("kind", old.kind), "A1-A3")
        if old.values and old.conversion_source.startswith("Same "):
            old = replace(old, conversion_source=old.source)
        old = replace(
            old,
            values={ValueKey("GWP", module): gwp},
            source=source,
            declared_quantity=1.0,
            region="",
            year=None,
            proxy=False,
            quality=DataQuality(),
            default_scenario="",
            note="",
            valid_until="",
        )
    given = [name for name in _CONVERSIONS if name in fields]
    if given:
        kept = any(getattr(old, name) for name in _CONVERSIONS if name not in given)
        mixed = f"{', '.join(given)}: {source}; otherwise: {old.conversion_source}"
        old = replace(old, conversion_source=mixed if kept else source)
    return replace(old, **fields)


def _check_convertible(dataset: Dataset) -> None:
    """A model gives volumes, so a material must say how much of its unit a cubic metre is."""
    if dataset.kind != "material":
        return
    if dataset.density_kg_m3 is None:
        raise InputError(f"The material {dataset.id!r} has no density. Give --density, in kg/m3.")
    mass = _MASS_OF_UNIT.get(dataset.unit)
    if mass and getattr(dataset, mass) is None:
        raise InputError(
            f"The material {dataset.id!r} is declared per {dataset.unit}. Give its "
            f"--{mass.replace('_', '-')}."
        )
    if not mass and dataset.unit not in ("kg", "t", "m3"):
        raise InputError(
            f"{dataset.unit!r} is no unit for a material. Use kg, t, m3, m2, m or piece, or give "
            "--kind."
        )
