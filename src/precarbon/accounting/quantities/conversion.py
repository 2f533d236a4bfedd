"""Puts a quantity into a dataset's unit. What cannot be converted is None, never 0."""

from precarbon.model.factors import Dataset

_BASE_UNITS = {"t": ("kg", 1000.0), "l": ("m3", 0.001), "kWh": ("MJ", 3.6)}


def convert(
    amount: float, unit: str, to: str, dataset: Dataset, density_kg_m3: float | None = None
) -> float | None:
    """`density_kg_m3` is the user's, and stands in for the dataset's."""
    unit, size = _BASE_UNITS.get(unit) or (unit, 1.0)
    to, to_size = _BASE_UNITS.get(to) or (to, 1.0)
    amount *= size / to_size
    if unit == to:
        return amount
    if dataset.thickness_m and {unit, to} == {"m2", "m3"}:
        return amount * dataset.thickness_m if unit == "m2" else amount / dataset.thickness_m
    density = density_kg_m3 or dataset.density_kg_m3
    from_kg, to_kg = _kg_in_one(unit, dataset, density), _kg_in_one(to, dataset, density)
    return amount * from_kg / to_kg if from_kg and to_kg else None


def _kg_in_one(unit: str, dataset: Dataset, density_kg_m3: float | None) -> float | None:
    per_m2, thickness_m = dataset.kg_per_m2, dataset.thickness_m
    match unit:
        case "kg":
            return 1.0
        case "m3":
            return density_kg_m3 or (per_m2 and thickness_m and per_m2 / thickness_m)
        case "m2":
            return per_m2 or (density_kg_m3 and thickness_m and density_kg_m3 * thickness_m)
        case "m":
            return dataset.kg_per_m
        case "piece":
            return dataset.kg_per_piece
        case "MJ":
            return dataset.mj_per_kg and 1 / dataset.mj_per_kg
    return None
