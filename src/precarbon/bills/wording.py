"""The kind of element that each text of a row names, by which the row gets its code."""

from functools import lru_cache

from precarbon.accounting.prepare.building_elements.words import without_digits
from precarbon.bills.words import kinds_in
from precarbon.model.building import Kind

# "Wall footings" are foundations, "floor beams" are beams, and a "roof slab" is a roof.
_STRONGEST_FIRST = (
    Kind.FOUNDATION, Kind.COLUMN, Kind.BEAM, Kind.WALL, Kind.STAIR, Kind.ROOF, Kind.SLAB,
)  # fmt: skip
_WEAK_TERMS = ("core", "cores", "base", "pad", "pads")  # as in "hollow core" and "base slab"


def wording_of(texts: tuple[str, ...]) -> tuple[tuple[str, Kind], ...]:
    return tuple(_read(without_digits(text)) for text in texts)


@lru_cache(maxsize=65536)
def _read(text: str) -> tuple[str, Kind]:
    found = [each for each in kinds_in(text) if each.meaning != Kind.OTHER]
    named = {each.meaning for each in found if each.term not in _WEAK_TERMS}
    named = named or {each.meaning for each in found}
    return text, next((kind for kind in _STRONGEST_FIRST if kind in named), Kind.OTHER)
