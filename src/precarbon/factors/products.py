"""What kind of product a dataset is, and which kinds may stand in for which.

A kind is written as in the vocabulary: "stone/sand", or "stone" where no product is named.
"""

import re
from functools import cache
from typing import Any

from precarbon.factors.names import is_general_product, read_name
from precarbon.factors.vocabulary import read_vocabulary
from precarbon.model.factors import NAME_SEPARATOR, Dataset, Family
from precarbon.model.lexicon import Lexicon, split_terms, split_words

_HEAD_END = re.compile(r",\s|\s[-–(]|\s(?:with|mit|med|for|für)\s")
_DENSEST_HOLLOW_BRICK_KG_M3 = 1200


@cache
def _rules() -> dict[str, Any]:
    return read_vocabulary("products")


@cache
def _unusual_forms() -> Lexicon[str]:
    lists = _rules()["unusual_forms"]
    return Lexicon((term, family) for family in lists for term in split_terms(lists[family]))


def head_of(name: str) -> str:
    return _HEAD_END.split(name, maxsplit=1)[0]


def family_of(dataset: Dataset) -> Family | None:
    """As stated, or else as its name says: imported datasets may state none."""
    if dataset.family:
        return dataset.family
    named = read_name(dataset.name).family
    # Nobody declares air, but an "air-to-water heat pump" reads as it.
    return None if named is Family.AIR else named


def product_of(dataset: Dataset) -> str:
    """Its product within its family, from its name in any of its languages; empty for none."""
    family, names = family_of(dataset), dataset.name.split(NAME_SEPARATOR)
    readings = map(read_name, (*map(head_of, names), *names, dataset.name))
    named = [each.product for each in readings if each.family is family and each.product]
    product = min(named, key=is_general_product, default="")
    # Publishers call a light, perforated block a brick, as they do a solid one.
    is_light = 0 < (dataset.density_kg_m3 or 0) <= _DENSEST_HOLLOW_BRICK_KG_M3
    return "hollow" if family is Family.MASONRY and is_light and not product else product


def has_usual_density(dataset: Dataset, family: Family, product: str) -> bool:
    """False for a foam, an insulating board or the like that is named after a solid material."""
    ranges = _rules()["densities_kg_m3"]
    least, most = ranges.get(_kind(family, product)) or ranges.get(family, (0, float("inf")))
    per_m2, thickness_m = dataset.kg_per_m2, dataset.thickness_m
    density = dataset.density_kg_m3 or (per_m2 and thickness_m and per_m2 / thickness_m)
    return not density or bool(least <= density <= most)


def is_unusual_form(dataset: Dataset) -> bool:
    found = _unusual_forms().find(split_words(dataset.name))
    return any(each.meaning == family_of(dataset) for each in found)


def stand_ins(family: Family, product: str) -> list[str]:
    """The products that may take this one's place, nearest first."""
    return [
        kind.partition("/")[2] for kind in _rules()["stand_ins"].get(_kind(family, product), ())
    ]


@cache
def name_words(sort: str) -> frozenset[str]:
    return frozenset(_rules()["name_words"][sort].split())


def _kind(family: Family, product: str) -> str:
    return f"{family}/{product}" if product else family.value
