"""The carbon that a dataset credits for growing its raw material, and whether it gives it back."""

from precarbon.model.factors import Dataset

_BIOGENIC = "GWP-biogenic"
_RELEASING = ("A5", "C3", "C4")  # packaging is burnt in A5, and the product in C3 or C4
TOLERANCE = 0.1  # sound datasets balance to within a few per cent


def credited_uptake_kg(dataset: Dataset) -> float:
    """The kg CO2 that A1-A3 credits for one unit, as far as the dataset's own figures show.

    Without GWP-biogenic only a negative total shows it, and the true uptake is greater.
    """
    declared = (dataset.per_unit(indicator, "A1-A3") for indicator in (_BIOGENIC, "GWP"))
    return max(0.0, *(-(value or 0.0) for value in declared))


def unreleased_uptake_kg(dataset: Dataset) -> float:
    """The kg CO2 of one unit that A1-A3 credits and no later module releases; 0 if it balances."""
    uptake_kg = credited_uptake_kg(dataset)
    left_kg = uptake_kg - sum(released_kg(dataset, module) for module in _RELEASING)
    scale_kg = max(uptake_kg, abs(dataset.per_unit("GWP", "A1-A3") or 0.0))
    return left_kg if left_kg > TOLERANCE * scale_kg else 0.0


def released_kg(dataset: Dataset, module: str) -> float:
    biogenic = dataset.per_unit(_BIOGENIC, module)
    return max(0.0, (dataset.per_unit("GWP", module) or 0.0) if biogenic is None else biogenic)
