"""Finds datasets for a person who is looking for an id."""

from heapq import nlargest

from precarbon.factors.names import read_name
from precarbon.factors.products import family_of
from precarbon.model.factors import Dataset, Library
from precarbon.model.lexicon import fold


def search(library: Library, text: str) -> list[Dataset]:
    """Datasets with every word of `text` in their id, name, family or source, best first.

    Failing that, those of the family that `text` names in any language.
    """
    words = fold(text).split()

    def holds(*fields: str) -> bool:
        folded = fold(" ".join(fields))
        return all(word in folded for word in words)

    datasets = library.datasets.values()
    found = [item for item in datasets if holds(item.id, item.name, item.family or "", item.source)]
    if found:
        return sorted(found, key=lambda item: (item.id != text, not holds(item.name), item.id))
    reading = read_name(text)
    found = [item for item in datasets if reading.family and family_of(item) is reading.family]
    return sorted(found, key=lambda item: read_name(item.name).product != reading.product)


def nearest_ids(library: Library, text: str, count: int = 3) -> list[str]:
    from rapidfuzz import fuzz

    def likeness(dataset: Dataset) -> float:
        return max(fuzz.ratio(fold(text), fold(label)) for label in (dataset.id, dataset.name))

    return [item.id for item in nlargest(count, library.datasets.values(), key=likeness)]
