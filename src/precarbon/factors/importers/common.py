"""What all importers share: the list of what was skipped, and making a sound Dataset."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from precarbon.errors import InputError
from precarbon.factors import indicators
from precarbon.factors.checks import DENSITY_RANGE_KG_M3, check_dataset
from precarbon.factors.importers.scenarios import with_a1_to_a3, with_whole_scenarios
from precarbon.factors.names import Reading, read_name
from precarbon.factors.products import head_of
from precarbon.factors.traits import find_traits
from precarbon.model.factors import NAME_SEPARATOR, Dataset, Family, Trait, ValueKey
from precarbon.model.lexicon import split_words
from precarbon.tables.units import read_unit

MASS_FIELDS = {"m3": "density_kg_m3", "m2": "kg_per_m2", "m": "kg_per_m", "piece": "kg_per_piece"}
_KIND_OF_UNIT = {
    "tkm": "transport",
    "kWh": "energy",
    "MJ": "energy",
    "m": "component",
    "piece": "component",
}
_SURE = 0.75
_THICKNESS = re.compile(r"(?:(?<=[ (=])(?<![x×-] ))(\d+(?:[.,]\d+)?) ?(mm|cm|m)\b(?! ?[x×/])")
_THICKEST_M = 0.5
_DENSEST_FOAM = 800
_NOT_PLAIN = {Trait.SERVICES, Trait.FURNITURE, Trait.SPECIAL_FORM}
_ENERGY_RANGE_MJ_KG = (0.02, 500.0)  # under gravel's, and over that of any metal or plastic
_PIECE_TRAITS = {Trait.PRECAST, Trait.HOLLOW_CORE, Trait.COMPOSITE}


@dataclass(slots=True)
class Imported:
    datasets: dict[str, Dataset] = field(default_factory=dict)
    indicator_units: dict[str, str] = field(default_factory=dict)
    roles: dict[str, str] = field(default_factory=dict)
    skipped: list[str] = field(default_factory=list)  # each with its place and reason
    notes: list[str] = field(default_factory=list)  # imported, but with something to know

    @contextmanager
    def entry(self, place: str) -> Iterator[None]:
        """A fault inside the block skips this one entry, and is listed."""
        try:
            yield
        except InputError as fault:
            has_place = str(fault).startswith(place.partition(", row")[0])
            self.skipped.append(str(fault) if has_place else f"{place}: {fault}")
        except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as fault:
            self.skipped.append(f"{place}: a part of it is missing or malformed ({fault!r}).")

    def add(self, dataset: Dataset, place: str) -> None:
        names = dict.fromkeys(key.indicator for key in dataset.values)
        by_standard = {
            indicators.standard_of(name): name for name in names if name != "GWP-biogenic"
        }
        by_standard.pop("", None)
        if len({*by_standard, dataset.standard} - {""}) > 1:
            found = " and ".join(f"{name} ({standard})" for standard, name in by_standard.items())
            raise InputError(f"it mixes +A1 and +A2 indicators: {found}. Make it two datasets.")
        dataset = replace(dataset, standard=dataset.standard or next(iter(by_standard), ""))
        units = {n: self.indicator_units.get(n) or indicators.UNITS.get(n, "") for n in names}
        check_dataset(dataset, {name: unit for name, unit in units.items() if unit})
        if self.datasets.setdefault(dataset.id, dataset) != dataset:
            raise InputError(f"the id {dataset.id!r} is already used for other figures. Change it.")
        self.indicator_units |= units
        if dataset.kind == "material" and not (dataset.density_kg_m3 or dataset.thickness_m):
            cannot = "be hauled" if dataset.unit == "m3" else "price a volume"
            self.notes.append(f"{place}: {dataset.id} has no density, so cannot {cannot} as it is.")


def published(
    dataset_id: str,
    names: Sequence[str],
    quantity: float,
    unit_text: str,
    place: str,
    values: Mapping[ValueKey, float],
    *,
    category: str = "",
    default_scenarios: Collection[str] = (),
    scenario_groups: Mapping[str, str] | None = None,
    factor_to_kg: float | None = None,
    **fields: Any,
) -> Dataset:
    """A publisher's dataset, with its kind, family and scenario worked out.

    `category` gives the family where the name does not, as a brand's seldom does.
    """
    unit, size = read_unit(unit_text, place)
    names = list(dict.fromkeys(" ".join(name.split()) for name in names if name.strip()))
    reading = max(map(_read_published, names), key=_sureness, default=Reading(None))
    family = reading.family or read_name(category).family
    traits = frozenset().union(*map(find_traits, names))
    fields = {key: value for key, value in fields.items() if value}
    if unit == "m2" and "thickness_m" not in fields and (thickness_m := _named_thickness_m(names)):
        fields |= {"thickness_m": thickness_m, "conversion_source": "Thickness read from its name"}
    if factor_to_kg and quantity:
        fields |= _mass_by_factor(factor_to_kg, quantity * size, unit, values, fields)
    least, most = DENSITY_RANGE_KG_M3
    if not least <= fields.get("density_kg_m3", least) <= most:
        fields["note"] = f"Its stated density, {fields.pop('density_kg_m3'):g} kg/m3, is not used."
    fields["kind"] = _KIND_OF_UNIT.get(unit) or fields.get("kind", "material")
    is_plastic = family is Family.INSULATION and fields.get("density_kg_m3", 0) > _DENSEST_FOAM
    is_plain = reading.confidence >= _SURE and not is_plastic and not traits & _NOT_PLAIN
    if fields["kind"] == "material" and not is_plain:
        fields["kind"] = "component"
    if family is Family.CONCRETE and traits & _PIECE_TRAITS:
        fields["factory_made"] = True
    is_reinforced = traits & {Trait.REINFORCED, *_PIECE_TRAITS} and Trait.UNREINFORCED not in traits
    values, default = with_whole_scenarios(values, default_scenarios, scenario_groups or {})
    fields.setdefault("conversion_source", "Same dataset")
    return Dataset(
        id=dataset_id,
        name=NAME_SEPARATOR.join(names),
        unit=unit,
        values=with_a1_to_a3(values),
        default_scenario=default,
        declared_quantity=quantity * size,
        family=None if fields["kind"] in ("transport", "energy") else family,
        includes_reinforcement=family is Family.CONCRETE and bool(is_reinforced),
        **fields,
    )


def _read_published(name: str) -> Reading:
    """A name starts with what the product is, and goes on with what is in it or on it."""
    head, whole = read_name(head_of(name)), read_name(name)
    if head.product and len(split_words(head_of(name))) == 1:
        # "Sand" may be a colour in a model, but a dataset that is called no more than that is sand.
        head = replace(head, confidence=max(head.confidence, _SURE))
    # The rest may still make it another thing, as in "Render, gypsum".
    return whole if head.confidence >= _SURE and whole.confidence >= head.confidence else head


def _sureness(reading: Reading) -> tuple[float, bool]:
    return reading.confidence, bool(reading.product)


def _mass_by_factor(
    factor: float,
    quantity: float,
    unit: str,
    values: Mapping[ValueKey, float],
    fields: Mapping[str, Any],
) -> dict[str, Any]:
    """The fields that a "conversion factor to 1 kg" adds to a dataset with no other mass."""
    mass_field = MASS_FIELDS.get(unit)
    is_derived = "thickness_m" in fields and {"density_kg_m3", "kg_per_m2"} & fields.keys()
    if mass_field is None or mass_field in fields or is_derived:
        return {}
    stated = f"conversion factor to 1 kg, {factor:g}"
    is_of_area = unit == "m3" and "kg_per_m2" in fields  # it may then be that mass again
    if is_of_area or (mass_kg := mass_from_factor_kg(factor, values)) is None:
        return {"note": f"Its {stated}, can be read in two ways, and is not used."}
    source = f"Same dataset; the mass is from its {stated}, checked against its primary energy"
    return {mass_field: mass_kg / quantity, "conversion_source": source}


def _named_thickness_m(names: list[str]) -> float | None:
    found = {
        float(number.replace(",", ".")) * {"mm": 0.001, "cm": 0.01, "m": 1.0}[unit]
        for number, unit in _THICKNESS.findall(" ".join(names[:1]))
    }
    return found.pop() if len(found) == 1 and max(found) <= _THICKEST_M else None


def mass_from_factor_kg(factor: float, values: Mapping[ValueKey, float]) -> float | None:
    """The mass of the declared quantity from its "conversion factor to 1 kg".

    Publishers give the mass there, or its inverse. It is used only where just one of the two
    gives a primary energy for a kilogram that some building product has.
    """
    energy_mj = with_a1_to_a3(values).get(ValueKey("PENRT", "A1-A3"))
    if not energy_mj:
        return None
    least, most = _ENERGY_RANGE_MJ_KG
    possible = [kg for kg in {factor, 1 / factor} if least <= energy_mj / kg <= most]
    return possible[0] if len(possible) == 1 else None


def filling_kind(name: str) -> str:
    """ "window" or "door" for a whole unit with an English name that starts so, else empty."""
    words = name.casefold().replace(",", " ").split()[:3]
    return next((kind for kind in ("door", "window") if kind in words), "")
