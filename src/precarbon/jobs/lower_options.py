"""What would lower an assessment: like datasets for its largest materials, and their savings."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from precarbon.accounting.assessment import Assessment
from precarbon.accounting.quantities.items import Item
from precarbon.accounting.substitution import gwp_of, merged_items, with_dataset
from precarbon.factors import alternatives
from precarbon.factors.mapping import write_choices
from precarbon.factors.matching import INSTEAD_OF, substitutions
from precarbon.model.factors import Dataset, Library, MappingRow
from precarbon.model.validity import is_expired
from precarbon.model.wording import counted, number, percent

Row = dict[str, Any]
_MATERIALS, _OPTIONS = 10, 3
_LEAST_SAVING = 0.01  # of the material's own carbon; less is within the rounding of a dataset
_IN_THE_BILL = "The bill names its dataset, which a mapping cannot change: edit its factor column."
_PLAN_STAYS = "Its mass differs, and the loads were not planned again."


class _Option(NamedTuple):
    dataset: Dataset
    saving_kg: float
    objection: str
    changes_the_loads: bool


@dataclass(slots=True, eq=False)
class _Material:
    """All that one dataset prices."""

    dataset: Dataset
    is_fixed: bool  # by a bill's own factor column
    items: list[Item]
    gwp_kg: float = 0.0
    options: list[_Option] = field(default_factory=list)  # the best first
    passed_over: list[_Option] = field(default_factory=list)

    @property
    def names(self) -> list[str]:
        """The model's names for it, the largest first."""
        amounts: dict[str, float] = defaultdict(float)
        for item in self.items:
            amounts[item.match.name] += item.amount or 0.0
        return sorted(amounts, key=lambda name: (-amounts[name], name))


def lower_options(
    assessment: Assessment, total_kg: float | None, choices: Mapping[str, MappingRow], path: Path
) -> Row:
    """Writes to `path` the user's `choices` with the best options added, if there are any."""
    materials, library = _largest(assessment), assessment.quantities.catalogue.library
    _find_options(materials, assessment, library)
    applied = [each for each in materials if each.options and not each.is_fixed]
    if applied:
        write_choices(path, _with_options(choices, applied, library))
    saving_kg = sum(each.options[0].saving_kg for each in applied)
    share = saving_kg / total_kg if total_kg and total_kg > 0 else None
    return {
        "statement": _statement(materials, applied, saving_kg, share, library),
        "saving_kg": float(saving_kg),
        "saving_share": share,
        "mapping_file": path.name if applied else None,
        "materials": [_row(each, library) for each in materials],
    }


def _largest(assessment: Assessment) -> list[_Material]:
    found: dict[tuple[str, bool], _Material] = {}
    for item in merged_items(assessment.quantities.items):
        assert item.dataset
        is_fixed = bool(item.element.bill and item.element.materials[0].factor_id)
        if item.dataset.kind not in ("work", "energy", "transport"):
            new = _Material(item.dataset, is_fixed, [])
            found.setdefault((item.dataset.id, is_fixed), new).items.append(item)
    for material, gwp_kg in gwp_of({m: m.items for m in found.values()}, assessment).items():
        material.gwp_kg = gwp_kg
    emitting = (each for each in found.values() if each.gwp_kg > 0)
    return sorted(emitting, key=lambda each: (-each.gwp_kg, each.dataset.id))[:_MATERIALS]


def _find_options(materials: list[_Material], assessment: Assessment, library: Library) -> None:
    trials = {
        (material, other.id): items
        for material in materials
        if _is_of(library, material.dataset)
        for other in alternatives.same_products(material.dataset, library, material.names)
        if (items := with_dataset(material.items, other))
    }
    for (material, other_id), gwp_kg in gwp_of(trials, assessment).items():
        other, saving_kg = library.datasets[other_id], material.gwp_kg - gwp_kg
        if saving_kg < _LEAST_SAVING * material.gwp_kg:
            continue
        why = alternatives.objection(other, material.dataset, library, assessment.settings.boundary)
        is_planned = any(item.planned_kg for item in material.items)
        is_other_mass = other.density_kg_m3 != material.dataset.density_kg_m3
        option = _Option(other, saving_kg, why, is_planned and is_other_mass)
        (material.passed_over if why else material.options).append(option)
    for material in materials:
        for options in (material.options, material.passed_over):
            options.sort(key=lambda o: (is_expired(o.dataset), -o.saving_kg, o.dataset.id))
            del options[_OPTIONS:]


def _is_of(library: Library, dataset: Dataset) -> bool:
    """False for one that is borrowed, or that the settings or a bill give."""
    return library.datasets.get(dataset.id) == dataset


def _with_options(
    choices: Mapping[str, MappingRow], applied: list[_Material], library: Library
) -> dict[str, MappingRow]:
    earlier, added = substitutions(choices, library), {}
    for material in applied:
        present, best = material.dataset.id, material.options[0].dataset.id
        # A dataset is replaced once and not in a chain, so an earlier replacement is updated.
        for name in earlier.values():
            if choices[name].factor == present:
                added[name] = MappingRow(best)
        if present not in earlier:
            added[f"{INSTEAD_OF}{present}"] = MappingRow(best)
        # An allowance takes its dataset from the library's roles, unless its own row names one.
        for name in (i.match.name for i in material.items if i.match.method == "allowance"):
            own = choices.get(name, MappingRow())
            added[name] = replace(own, factor=best if present in earlier else present)
    return added | {name: row for name, row in choices.items() if name not in added}


def _row(material: _Material, library: Library) -> Row:
    names = material.names
    return {
        "name": names[0],
        "names": names,
        "factor": material.dataset.id,
        "factor_name": material.dataset.name,
        "gwp_kg": material.gwp_kg,
        "note": _note(material, library),
        "options": [
            {
                "factor": option.dataset.id,
                "name": option.dataset.name,
                "source": option.dataset.source,
                "saving_kg": option.saving_kg,
                "saving_share": option.saving_kg / material.gwp_kg,
                "is_in_mapping": option is material.options[0] and not material.is_fixed,
                "caveats": alternatives.caveats(option.dataset, material.dataset)
                + [_PLAN_STAYS] * option.changes_the_loads,
            }
            for option in material.options
        ],
    }


def _note(material: _Material, library: Library) -> str:
    if material.dataset.kind in ("window", "door"):
        return "Windows and doors are not compared: their datasets do not say how they perform."
    if not _is_of(library, material.dataset):
        return f"Its dataset is not of {library.name}, and libraries are never mixed."
    if material.options:
        return _IN_THE_BILL * material.is_fixed
    passed = (
        f" {each.dataset.id} is lower, but {each.objection}." for each in material.passed_over
    )
    none = "The library has no lower dataset of this product and grade"
    return none + (" that can be compared." if material.passed_over else ".") + "".join(passed)


def _statement(
    materials: list[_Material],
    applied: list[_Material],
    saving_kg: float,
    share: float | None,
    library: Library,
) -> str:
    if not materials:
        return "No material has carbon that another dataset could lower."
    largest = f"the {len(materials)} largest materials" if materials[1:] else "the one material"
    if not any(each.options for each in materials):
        return (
            f"The library {library.name} has no lower dataset of the same product and grade for "
            f"{largest}. Ask suppliers for their declarations and import them, first for "
            f"{materials[0].dataset.name}: each 10 % off its impact saves "
            f"{number(materials[0].gwp_kg / 10)} kg CO2e."
        )
    if not applied:
        return f"The library {library.name} has lower datasets. {_IN_THE_BILL}"
    of_total = "" if share is None else f", or {percent(share)} of the total"
    text = (
        f"Lower datasets for {len(applied)} of {largest}" if materials[1:] else "A lower dataset"
    ) + f" would save {number(saving_kg)} kg CO2e{of_total}."
    afar = [m for m in applied if alternatives.is_from_elsewhere(m.options[0].dataset, m.dataset)]
    if afar:
        afar_kg = sum(each.options[0].saving_kg for each in afar)
        part = "All of it" if len(afar) == len(applied) else f"{percent(afar_kg / saving_kg)} of it"
        text += f" {part} rests on figures from another region, so take it as an indication."
    if expired := sum(is_expired(each.options[0].dataset) for each in applied):
        text += f" It uses {counted(expired, 'dataset')} whose validity has ended."
    return text
