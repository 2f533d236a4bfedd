"""Which of a library's datasets can take another's place, like with like."""

import re
from collections.abc import Collection, Iterable

from precarbon.factors.grades import concrete_strength_mpa, cube_strength_mpa, find_grades
from precarbon.factors.products import (
    family_of,
    head_of,
    is_unusual_form,
    name_words,
    product_of,
)
from precarbon.factors.traits import find_traits
from precarbon.model.factors import NAME_SEPARATOR, Dataset, Family, Library, Trait
from precarbon.model.lifecycle import BIOGENIC, GWP
from precarbon.model.uptake import credited_uptake_kg, unreleased_uptake_kg
from precarbon.model.validity import is_expired

COMPARED_KINDS = ("material", "component")
_END_OF_LIFE = ("C3", "C4")
# Strength, sound and heat go with density, so a lighter product must not win by being less.
_DENSITY_RATIOS = (0.95, 1.15)
_THICKNESS_RATIOS = (0.95, 1.05)
_UPTAKE_TOLERANCE = 0.01
_SHARE = re.compile(r"(\d+) ?%")
_CONCRETE_GRADE = re.compile(r"\b(?:L?C|B|M) ?\d\d+(?: ?/ ?\d+)?\b|\b\d[\d,]* ?(?:MPa|psi)\b")


def same_products(current: Dataset, library: Library, names: Collection[str] = ()) -> list[Dataset]:
    """Those for the same use, of no lower grade than its own or any that `names` state."""
    family = family_of(current)
    if current.kind not in COMPARED_KINDS or family is None:
        return []
    others = (
        each
        for each in library.datasets.values()
        if each.id != current.id and each.kind in COMPARED_KINDS and family_of(each) is family
    )
    return [
        each
        for each in others
        if each.per_unit(GWP, "A1-A3") is not None
        and _publication(each) != _publication(current)  # another edition is no other product
        and _form(each) == _form(current)
        and _is_as_heavy(each, current)
        and _is_as_strong(each, current, names)
        and _serves_alike(each, current, family)
    ]


def objection(other: Dataset, current: Dataset, library: Library, boundary: Collection[str]) -> str:
    """Why the figures of two datasets of one product cannot be compared. Empty if they can."""
    if other.standard != current.standard:
        unnamed = "no named standard"
        return f"follows {other.standard or unnamed}, against {current.standard or unnamed}"
    if _end_of_life(other, library, boundary) != _end_of_life(current, library, boundary):
        return "declares other modules at the end of life"
    if not (credited_uptake_kg(other) or credited_uptake_kg(current)):
        return ""
    if not set(_END_OF_LIFE) <= set(boundary):
        return "differs in stored carbon, whose release is outside the boundary"
    if unreleased_uptake_kg(other) or _kept_share(other) > _kept_share(current) + _UPTAKE_TOLERANCE:
        return "takes up carbon that it does not release"
    return ""


def is_from_elsewhere(other: Dataset, current: Dataset) -> bool:
    return bool(other.region and current.region and other.region != current.region)


def caveats(other: Dataset, current: Dataset) -> list[str]:
    """What to know before relying on the difference between the two."""
    found, family = [], family_of(current)
    if is_from_elsewhere(other, current):
        found.append(
            f"Its figure is for {other.region} and the present one for {current.region}, so part "
            "of the saving may not be had locally."
        )
    if is_expired(other):
        found.append(f"It was valid only until {other.valid_until}.")
    if family is Family.INSULATION:
        found.append("The saving is for the same thickness: check the conductivity.")
    elif family is Family.CONCRETE:
        found.append("Check the exposure class, and how fast it gains strength.")
    if credited_uptake_kg(other) and other.per_unit(BIOGENIC, "A1-A3") is None:
        found.append("It does not state its stored carbon apart.")
    return found + [other.note] * bool(other.note and other.note != current.note)


def _publication(dataset: Dataset) -> tuple[str, str]:
    return (dataset.name, dataset.source.partition(",")[0])


def _form(dataset: Dataset) -> tuple[object, ...]:
    flags = (dataset.includes_reinforcement, dataset.factory_made, is_unusual_form(dataset))
    return (product_of(dataset), find_traits(dataset.name) - {Trait.IN_SITU}, *flags)


def _is_as_heavy(other: Dataset, current: Dataset) -> bool:
    """Both must be weighed in the same way, and one that goes by area must be as thick."""
    if bool(other.density_kg_m3) != bool(current.density_kg_m3):
        return False
    is_by_area = "m2" in (other.unit, current.unit)
    if is_by_area and not _is_within(other.thickness_m, current.thickness_m, _THICKNESS_RATIOS):
        return False
    if current.density_kg_m3:
        return _is_within(other.density_kg_m3, current.density_kg_m3, _DENSITY_RATIOS)
    is_in_one_unit = other.unit == current.unit
    return is_in_one_unit and _is_within(other.kg_per_m2, current.kg_per_m2, _DENSITY_RATIOS)


def _is_within(value: float | None, present: float | None, ratios: tuple[float, float]) -> bool:
    if not (value and present):
        return not (value or present)
    return ratios[0] <= value / present <= ratios[1]


def _is_as_strong(other: Dataset, current: Dataset, names: Collection[str]) -> bool:
    family = family_of(current)
    if family is not Family.CONCRETE:
        own, needed = _grades([other.name], family), _grades([current.name], family)
        if (
            own
        ):  # one that states no grade is taken to cover those of the model, as the present does
            needed += _grades(names, family)
        return max(own, default=0) >= max(needed, default=0)
    # A bare C30 is a cube's strength in China and a cylinder's in Europe, so both must hold.
    return all(
        (strength(other.name) or 0) >= (strength(name) or 0)
        for strength in (concrete_strength_mpa, cube_strength_mpa)
        for name in (current.name, *names)
    )


def _grades(names: Iterable[str], family: Family | None) -> list[int]:
    """The strengths in grades such as S355, HRB400 and GL24h."""
    texts = (grade.text for name in names for grade in find_grades(name) if grade.family is family)
    return [int(found[0]) for text in texts if (found := re.search(r"\d+", text))]


def _serves_alike(other: Dataset, current: Dataset, family: Family) -> bool:
    """A product has many uses, and only a dataset's name says which is its own."""
    if family is Family.REBAR and other.kind == current.kind == "material":
        return True
    names = (each.name.split(NAME_SEPARATOR) for each in (current, other))
    return all(_says_the_same(ours, theirs, family) for ours, theirs in zip(*names, strict=False))


def _says_the_same(ours: str, theirs: str, family: Family) -> bool:
    """`theirs` may go on to name a maker or a mix, but must not leave out a word of `ours`."""
    needed, own = _words(ours), _words(theirs)
    if needed & name_words("negation") != own & name_words("negation"):
        return False
    if family is not Family.CONCRETE:
        return bool(needed) and needed <= own and _words(head_of(ours)) == _words(head_of(theirs))
    if concrete_strength_mpa(ours) is None:  # another mix may then be any weaker
        return needed == own
    return _words(_CONCRETE_GRADE.sub(" ", ours)) - name_words("plain_concrete") <= own


def _words(name: str) -> set[str]:
    """Less those for how it is made, with their shares, as in "80 % primary"."""
    words = set(re.findall(r"\w+", name.casefold()))
    shares = set(_SHARE.findall(name)) if words & name_words("origin") else set()
    return words - name_words("origin") - shares


def _end_of_life(dataset: Dataset, library: Library, boundary: Collection[str]) -> set[str]:
    """Of the modules in the boundary, those that it declares or that its library does for it."""
    declared = {m for m in _END_OF_LIFE if dataset.per_unit(GWP, m) is not None}
    if not declared and f"disposal:{dataset.id}" in library.defaults:
        declared = {"C4"}
    return declared & set(boundary)


def _kept_share(dataset: Dataset) -> float:
    """Of the carbon that it takes up, the part that its end of life does not give back."""
    uptake_kg = credited_uptake_kg(dataset)
    indicator = GWP if dataset.per_unit(BIOGENIC, "A1-A3") is None else BIOGENIC
    net_kg = sum(dataset.per_unit(indicator, m) or 0.0 for m in ("A1-A3", *_END_OF_LIFE))
    return max(-net_kg, 0.0) / uptake_kg if uptake_kg else 0.0
