"""What one header says: its meaning in any known language, and the unit of its figures."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from precarbon.tables.numbers import names_a_currency
from precarbon.tables.units import is_lump_sum, is_unit, known_unit
from precarbon.tables.words import header_meanings, meanings_within

MEASURES = ("volume", "mass", "area", "length")
SIZES = ("length", "width", "height", "thickness", "diameter")
FIGURES = frozenset({"quantity", "amount", "count", *MEASURES, *SIZES})
TEXTS = frozenset({"name", "detail", "material", "type", "item", "mark"})
_MODIFIERS = frozenset({"total", "each", "gross"})
_MONEY = frozenset({"price", "money"})
_LONGEST_HEADER = 80
_BRACKETS = re.compile(r"[(\[{【]([^()\[\]{}【】]*)[)\]}】]")
_LAST_WORD = re.compile(r"(.*?)(?:[\s,/_:]+(?:in|en|em|i|w|v|в))?[\s,/_:]+([^\s,/_:]+)")
_PER_PIECE = re.compile(r"(.+)/(.+)")
# Where a header holds words of several meanings, the first of these is what it is about.
_PRECEDENCE = (
    "other", "note", "size", "density", *MEASURES, "width", "height", "thickness", "diameter",
    "quantity", "count", "amount", "storey", "source", "factor", "detail", "name", "item", "mark",
    "type", "material", "unit",
)  # fmt: skip
_OF_UNIT = {"m3": "volume", "l": "volume", "m2": "area", "kg": "mass", "t": "mass"}


@lru_cache(maxsize=4096)
def column_key(header: str) -> str:
    """One key for "Density (kg/m³)", "DENSITY KG M3" and "density_kg_m3"."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", header).casefold())


@dataclass(frozen=True, slots=True)
class Meaning:
    concepts: frozenset[str] = frozenset()  # several where languages or trades differ
    is_exact: bool = False  # the whole header is a known word, and not only a part of it
    unit: str = ""  # as written
    modifiers: frozenset[str] = frozenset()

    def means(self, *concepts: str) -> bool:
        return not self.concepts.isdisjoint(concepts)


@lru_cache(maxsize=4096)
def read_header(header: str) -> Meaning:
    text = " ".join(unicodedata.normalize("NFKC", header).split())
    if not text or len(text) > _LONGEST_HEADER:
        return Meaning()
    if text == "#":
        return Meaning(frozenset({"item"}), True)
    if "%" in text:
        return Meaning(frozenset({"other"}))
    words, unit, modifiers = _without_unit(text)
    meaning = _of_words(words)
    meaning = replace(meaning, unit=unit, modifiers=meaning.modifiers | modifiers)
    if names_a_currency(text):
        is_price = meaning.means("price", "unit") or "/" in text or "each" in meaning.modifiers
        return Meaning(frozenset({"price" if is_price else "money"}), meaning.is_exact)
    if not unit and meaning.means(*MEASURES, *SIZES):
        # A unit that is not known must not pass for no unit at all.
        stated = (inner.strip() for inner in _BRACKETS.findall(text))
        return replace(meaning, unit=next(filter(_may_be_unit, stated), ""))
    if not meaning.concepts - {"total", "material"} and (known := known_unit(unit or text)):
        # A column may be headed by its unit alone, as in "m³" or "Concrete (m³)".
        concept = "count" if known[0] == "piece" else _OF_UNIT.get(known[0])
        if concept and (unit or len(text) > 1):
            return Meaning(frozenset({concept}), not words or not unit, unit or text, modifiers)
    return meaning


def _without_unit(text: str) -> tuple[str, str, frozenset[str]]:
    unit, modifiers = "", frozenset[str]()
    for inner in _BRACKETS.findall(text):
        stated = inner.strip()
        if (per := _PER_PIECE.fullmatch(stated)) and _is_a_piece(per[2]):
            stated, modifiers = per[1], frozenset({"each"})
        if _is_measure(stated):
            unit = stated
        else:
            modifiers |= meanings_within(inner) & _MODIFIERS
    words = _BRACKETS.sub(" ", text).strip()
    if not unit and (not header_meanings(words) or any(map(str.isdigit, words))):
        if (per := _PER_PIECE.fullmatch(words)) and _is_a_piece(per[2]):
            words, modifiers = per[1], frozenset({"each"})
        last = _LAST_WORD.fullmatch(words)
        if (
            last
            and last[2].casefold() != "each"
            and _is_measure(last[2])
            and not _is_measure(last[1].rpartition(" ")[2])
        ):
            return last[1], last[2], modifiers
    return words, unit, modifiers


def _may_be_unit(text: str) -> bool:
    is_word = bool(header_meanings(text)) or text.casefold() in ("net", "netto", "max", "min")
    return ("/" in text or len(text) <= 4) and not is_word and any(map(str.isalpha, text))


def _is_a_piece(text: str) -> bool:
    return known_unit(text.strip()) == ("piece", 1.0) or "each" in header_meanings(text)


def _is_measure(text: str) -> bool:
    return is_unit(text) and not is_lump_sum(text) and text.casefold() not in ("to", "item", "no")


def _of_words(words: str) -> Meaning:
    if whole := header_meanings(words):
        concepts = whole - _MODIFIERS or whole & {"total"}
        return Meaning(concepts, True, "", whole & _MODIFIERS)
    owner, colon, own = words.rpartition(":")  # Revit writes "Material: Volume"
    if colon and header_meanings(owner) and header_meanings(own):
        meaning = _of_words(own)
        is_material = "material" in header_meanings(owner)
        if is_material and meaning.concepts <= TEXTS:
            return Meaning(frozenset({"detail"}), True)
        return meaning
    found = meanings_within(words)
    modifiers = found & _MODIFIERS
    if found & _MONEY and not (found & _MONEY == {"money"} and found & {*MEASURES, "quantity"}):
        is_price = ("price" in found or "each" in found) and "total" not in found
        return Meaning(frozenset({"price" if is_price else "money"}), False, "", modifiers)
    if {"material", "name"} <= found and not found & FIGURES:
        return Meaning(frozenset({"material"}))
    concept = next((each for each in _PRECEDENCE if each in found), None)
    return Meaning(frozenset({concept} if concept else modifiers & {"total"}), False, "", modifiers)


def joined_meaning(upper: str, lower: str) -> Meaning:
    """Of a header on two rows. The upper one may span several columns."""
    above, own = read_header(upper), read_header(lower)
    if above.means(*_MONEY) and not own.means(*_MONEY):
        is_price = own.means("unit") or "each" in own.modifiers
        return Meaning(frozenset({"price" if is_price else "money"}), True)
    both = read_header(f"{upper} {lower}")
    if both.is_exact:
        return both
    is_vague = not own.concepts - {"total", "money"} or ("each" in own.modifiers and own.is_exact)
    if above.concepts & FIGURES and is_vague and not own.means("unit"):
        return replace(above, unit=own.unit or above.unit, modifiers=own.modifiers)
    if own.concepts:
        return replace(own, unit=own.unit or above.unit, modifiers=own.modifiers | above.modifiers)
    return both


def is_unit_cell(text: str) -> bool:
    """Whether it could stand in a row of units under a header."""
    bare = unicodedata.normalize("NFKC", text).strip("()[] ")
    parts = re.split(r"[/\s]+", re.sub(r"(?i)CO2\S*?(?=/|$|\s)|^in\s|^en\s", "", bare).strip())
    return all(not p.strip("-–—%") or is_unit(p) or names_a_currency(p) for p in parts)
