"""The thickness in a row's text, which turns its area into a volume."""

import re
import unicodedata
from typing import NamedTuple

from precarbon.bills.words import found_in, kinds_in, says
from precarbon.factors.names import Reading
from precarbon.factors.traits import find_traits
from precarbon.model.factors import Family, Trait

_UNITS_M = {
    "mm": 1e-3, "мм": 1e-3, "毫米": 1e-3, "cm": 1e-2, "см": 1e-2, "厘米": 1e-2, "m": 1.0, "м": 1.0,
    '"': 0.0254, "''": 0.0254, "”": 0.0254, "in": 0.0254, "inch": 0.0254, "inches": 0.0254,
}  # fmt: skip
_NUMBER = r"(?:\d+[ -])?\d+/(?:2|4|8|16)(?!\d)|\d+(?:[.,]\d+)?"
_UNIT = r"""mm|мм|毫米|cm|см|厘米|m|м|"|''|”|inches|inch|in(?=\.|\s*$|\s*[,;)]|\s+th)"""
_SIZE = re.compile(
    rf"(?<![\d/.,])(?P<figures>(?:{_NUMBER})(?:\s*(?:{_UNIT})?\s*(?:[x×*+~–-]|to|bis|à)\s*"
    rf"(?:{_NUMBER}))*)[\s-]*(?P<unit>{_UNIT})?(?![a-zа-я]|\d)|"
    rf"(?<![\d/.,])(?P<tight>{_NUMBER})(?=thk|thick)"
)
_WORD_BEFORE = re.compile(r"((?:[^\W\d]+[ .]*){1,2}?)(?:\s+(?:de|di|von|of))?[\s.=:]*$")
_WORD_AFTER = re.compile(r"\s*(?:(?:de|di|d')\s*)?([^\W\d]+)(?![^\W\d]*\.?\s*[=:])")
# Anything thicker of these is a profile, a build-up or a unit with air in it.
_THICKEST_M: dict[Family | None, float] = {
    Family.STEEL: 0.006,
    Family.ALUMINIUM: 0.003,
    Family.OTHER_METAL: 0.006,
    Family.GLASS: 0.019,
    Family.PLASTIC: 0.012,
    Family.BITUMEN: 0.012,
    Family.CERAMIC: 0.05,
    Family.GYPSUM: 0.05,
    Family.MORTAR: 0.2,
    Family.REBAR: 0.0,
    Family.PAINT: 0.0,
}
_THICKEST_OF_PRODUCT_M = {"plate": 0.1, "gypsum-block": 0.15, "asphalt": 0.4}
_THICKEST_OF_ALL_M = 3.0
_THINNEST_M: dict[Family | None, float] = {
    Family.CONCRETE: 0.025,
    Family.AERATED_CONCRETE: 0.025,
    Family.MASONRY: 0.01,
}
_CARRIERS = (Family.CONCRETE, Family.AERATED_CONCRETE, Family.MASONRY, Family.TIMBER)


class Thickness(NamedTuple):
    metres: float | None = None
    doubt: str = ""  # why the text's sizes give none


class _Size(NamedTuple):
    metres: float | None  # None for a range or a limit
    is_marked: bool  # a word calls it a thickness


def thickness_in(text: str, reading: Reading) -> Thickness:
    traits = find_traits(text)
    if traits & {Trait.WINDOW, Trait.DOOR}:
        return Thickness()
    text = unicodedata.normalize("NFKC", text.replace("½", " 1/2").replace("¾", " 3/4")).casefold()
    sizes = [size for found in _SIZE.finditer(text) if (size := _size(found, text, reading))]
    sizes = [size for size in sizes if size.is_marked] or sizes
    thickest_m = _THICKEST_OF_PRODUCT_M.get(reading.product) or _THICKEST_M.get(
        reading.family, _THICKEST_OF_ALL_M
    )
    stated = {size.metres for size in sizes}
    if None in stated:
        return Thickness(None, "its thickness is given as a range or a limit")
    thinnest_m = _THINNEST_M.get(reading.family, 0.0)
    likely = {metres for metres in stated if metres and thinnest_m <= metres <= thickest_m}
    if len(likely) > 1:
        return Thickness(None, "it gives several thicknesses")
    if not likely or Trait.FRAMING in traits:
        return Thickness()
    return Thickness(likely.pop() * _layers(text))


def _size(found: re.Match[str], text: str, reading: Reading) -> _Size | None:
    lead = text[max(found.start() - 30, 0) : found.start()]
    before = ((word := _WORD_BEFORE.search(lead)) and word[1].split()[-1]) or ""
    after = ((word := _WORD_AFTER.match(text, found.end())) and word[1]) or ""
    before, after = (before[-2:] if before >= "\u3005" else before), _first_sign(after)
    is_marked = says(before, "thick") or (says(after, "thick") and not _is_letter(after))
    is_marked &= bool(found["unit"]) or not _is_letter(before) or lead.rstrip().endswith(("=", ":"))
    if not is_marked and (
        not found["unit"]
        or lead.rstrip().endswith(("@", "ø", "φ", "⌀", " at"))
        or (says(before, "not-thick") and not before.endswith(" "))
        or says(after, "not-thick")
        or (kinds_in(after) and reading.family not in _CARRIERS and _is_for(lead))
    ):
        return None
    figures = found["figures"] or found["tight"]
    numbers = [_value(each) for each in re.findall(_NUMBER, figures)]
    unit_m = _UNITS_M.get(found["unit"] or "")
    if unit_m is None:  # "150 thick", "200厚" and "d=0,20"
        if 2 <= max(numbers) < 60 and reading.family in _THINNEST_M:
            return None  # centimetres, inches or millimetres
        unit_m = 1.0 if max(numbers) < 1 and reading.family in _CARRIERS else 1e-3
    elif unit_m == 1 and not is_marked and max(numbers) > 0.6:
        return None
    limits = f"{' '.join(lead.split()[-2:])} {text[found.end() : found.end() + 3]}"
    if re.search(r"[~–à]|to|bis|-(?!\d+/)", figures) or says(limits, "at-most") or _is_bound(lead):
        return _Size(None, is_marked) if is_marked or reading.family in _THINNEST_M else None
    if "+" in figures:
        return _Size(None, is_marked)
    if len(numbers) == 2:  # layers, or else the face of a tile or a sheet
        is_layers = numbers[0] in (1, 2, 3, 4) and numbers[1] > 5 and unit_m == 1e-3
        return _Size(numbers[0] * numbers[1] * unit_m, is_marked) if is_layers else None
    if len(numbers) == 3 and reading.family in (Family.MASONRY, Family.AERATED_CONCRETE):
        return None  # a brick or a block can be laid on any face
    return _Size(min(numbers) * unit_m, is_marked)


def _first_sign(word: str) -> str:
    return word[:1] if word >= "\u3005" and word[0] in "厚高宽幅" else word


def _is_letter(word: str) -> bool:
    return len(word) == 1 and word.isascii()


def _is_bound(lead: str) -> bool:
    return lead.rstrip().endswith(("<", ">", "≤", "≥", "<=", ">="))


def _is_for(lead: str) -> bool:
    """In "plaster to 200 mm walls" the size is the wall's."""
    return lead.split()[-1:] in (["to"], ["on"], ["auf"], ["sur"], ["sobre"], ["under"], ["for"])


def _value(figure: str) -> float:
    if "/" not in figure:
        return float(figure.replace(",", "."))
    *whole, above, below = map(int, re.findall(r"\d+", figure))
    return sum(whole) + above / below


def _layers(text: str) -> int:
    if re.search(r"\d\s*[x×*]\s*\d|total|overall|gesamt", text):
        return 1
    counted = re.search(r"(?<![\d.,])([234])[\s-]*([^\W\d]+)", text)
    if counted and says(counted[2], "layers") and counted[2].isascii():
        return int(counted[1]) if re.search(r"board|platte|plaque|placa|gips|gyps", text) else 1
    return 2 if found_in(text, "two-layers") and re.search("board|platte|pla[cq]|板", text) else 1
