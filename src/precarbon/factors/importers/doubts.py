"""What the user must know of datasets that were imported whole."""

from collections.abc import Sequence

from precarbon.model.factors import Dataset
from precarbon.model.uptake import credited_uptake_kg, unreleased_uptake_kg
from precarbon.model.validity import expired_ids
from precarbon.model.wording import number


def import_warnings(datasets: Sequence[Dataset]) -> list[str]:
    """One for all that have expired, and one for each whose carbon does not balance."""
    warnings = []
    if expired := expired_ids(datasets):
        count, years = sum(map(len, expired.values())), list(expired)
        span = " to ".join(dict.fromkeys((years[0], years[-1])))
        warnings.append(
            f"The validity of {count:,} of the {len(datasets):,} datasets has ended ({span}). "
            "They can be used, and a result lists those that it uses."
        )
    return warnings + [
        f"{each.id} ({each.name}) takes up {number(credited_uptake_kg(each))} kg CO2 per "
        f"{each.unit} in A1-A3, of which {number(left_kg)} is never released in A5, C3 or C4. "
        "Results give no credit for that part. Correct its end of life or choose another dataset."
        for each in datasets
        if (left_kg := unreleased_uptake_kg(each))
    ]
