"""Reads a material's family and product from its name. No library is involved."""

import re
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

from precarbon.factors.grades import find_grades
from precarbon.factors.traits import find_traits
from precarbon.factors.vocabulary import read_vocabulary
from precarbon.model.factors import Family, Trait, Use
from precarbon.model.lexicon import Lexicon, Word, split_terms, split_words

STUD_FAMILIES = (Family.STEEL, Family.TIMBER, Family.ALUMINIUM)

_CLEAR, _OUTRANKED, _INDIRECT, _DOUBTFUL = 0.95, 0.8, 0.7, 0.6
_LEAST_TYPO_LENGTH = 6
_EXPORTER_CATEGORY = re.compile(r"\s*(?:CONCRETE|STEEL|TIMBER|MISCELLANEOUS)/(.+)")
_FAMILIES = frozenset(Family)


class Weight(IntEnum):
    REFINES = 0  # picks a product once something else has named the family
    WEAK = 1
    GRADE = 2
    FIRM = 3


class Sense(NamedTuple):
    label: str  # a family, or a role from rules.toml
    product: str
    weight: Weight


@dataclass(frozen=True, slots=True)
class Clue:
    term: str
    label: str
    product: str
    weight: Weight
    first_word: int = -1  # a grade has no place among the words
    last_word: int = -1


@dataclass(frozen=True, slots=True)
class Reading:
    family: Family | None
    product: str = ""
    confidence: float = 0.0
    reason: str = ""


@cache
def _rules() -> dict[str, Any]:
    return read_vocabulary("rules")


@cache
def _lexicon() -> Lexicon[Sense]:
    weights = {"words": Weight.FIRM, "weak": Weight.WEAK, "refines": Weight.REFINES}
    terms = []
    for heading, lists in read_vocabulary("materials").items():
        family, _, product = heading.partition("/")
        for key, listed in lists.items():
            sense = Sense(Family(family).value, product, weights[key])
            terms += [(term, sense) for term in split_terms(listed)]
    sides = {side: read_vocabulary("uses")[side] for side in (Use.INSIDE.value, Use.OUTSIDE.value)}
    for role, listed in (_rules()["roles"] | sides).items():
        terms += [(term, Sense(role, "", Weight.REFINES)) for term in split_terms(listed)]
    return Lexicon(terms)


@lru_cache(maxsize=262144)
def read_name(name: str) -> Reading:
    category = _EXPORTER_CATEGORY.fullmatch(name)
    if not category:
        return _read(name, typos=True)
    # Tekla files neoprene under STEEL/ and insulation under CONCRETE/: the specific part wins.
    whole = _read(name.replace("/", " ", 1), typos=False)
    specific = _read(category[1], typos=False)
    if specific.family is None and whole.family is not None:
        doubt = f"{whole.reason}, the exporter's category; {category[1]!r} is not understood"
        return replace(whole, confidence=_DOUBTFUL, reason=doubt)
    # The exception is a grade that two families share: TIMBER/C30.
    shared_grade = whole.family is Family.TIMBER and specific.family is Family.CONCRETE
    return whole if shared_grade or specific.family is whole.family else specific


def _read(name: str, typos: bool) -> Reading:
    words = split_words(name)
    found = _lexicon().find(words)
    clues = [Clue(hit.term, *hit.meaning, hit.first_word, hit.last_word) for hit in found]
    clues += [Clue(text, family, kind, Weight.GRADE) for text, family, kind in find_grades(name)]
    misspelt = []
    unsure = not any(clue.weight >= Weight.GRADE for clue in clues)
    if typos and unsure and Trait.PLACEHOLDER not in find_traits(name):
        known = {index for hit in found for index in range(hit.first_word, hit.last_word + 1)}
        misspelt = _misspelt_clues(words, known)
    clues = _without_modifiers(clues + misspelt, words)
    if Trait.FRAMING in find_traits(name):
        reading = _read_framing(clues, words)
    else:
        reading = _decide(_combine(_main_clause(clues)), words)
    if misspelt and reading.family:
        return replace(reading, confidence=min(reading.confidence, _DOUBTFUL))
    return reading


def _misspelt_clues(words: list[Word], known: set[int]) -> list[Clue]:
    """Words one slip away from a material word, where all such words agree."""
    clues = []
    for index, word in enumerate(words):
        if index in known or len(word.text) < _LEAST_TYPO_LENGTH or word.text[0] > "я":
            continue
        from rapidfuzz import process
        from rapidfuzz.distance import OSA

        nearby = process.extract(
            word.text, _long_spellings(word.text[0]), scorer=OSA.distance, score_cutoff=1
        )
        senses = [
            (spelling, sense)
            for spelling, _, _ in nearby
            # Among short words a changed letter is often another word: cooper, copper.
            if len(word.text) > 8 or len(spelling) != len(word.text) or _swapped(spelling, word)
            for sense in _lexicon().meanings(spelling)
            if sense.weight is Weight.FIRM
        ]
        if len({sense.label for _, sense in senses}) == 1:
            spelling, sense = senses[0]
            clues.append(Clue(f"{word.text}, read as {spelling}", *sense, index, index))
    return clues


def _swapped(spelling: str, word: Word) -> bool:
    return sorted(spelling) == sorted(word.text)


@cache
def _long_spellings(initial: str) -> list[str]:
    spellings = _lexicon().spellings()
    return [term for term in spellings if term[0] == initial and len(term) >= _LEAST_TYPO_LENGTH]


def _without_modifiers(clues: list[Clue], words: list[Word]) -> list[Clue]:
    """Drops the material that is only a look or a facing: "oak effect", "foil-faced"."""

    def adjoins(before: Clue, after: Clue) -> bool:
        return (
            before.last_word >= 0
            and 0 <= after.first_word - before.last_word <= 1
            and words[before.last_word].segment == words[after.first_word].segment
        )

    dropped = set()
    for before, after in pairwise(clues):
        if adjoins(before, after):
            if after.label == "look-after":
                dropped.add((before.term, before.first_word))
            if before.label == "look-before":
                dropped.add((after.term, after.first_word))
            others = any(c.weight >= Weight.WEAK and c.term != before.term for c in clues)
            if after.label == "facing" and others:
                dropped.add((before.term, before.first_word))
    return [clue for clue in clues if (clue.term, clue.first_word) not in dropped]


def _main_clause(clues: list[Clue]) -> list[Clue]:
    """In "concrete on metal deck", what follows the preposition is another material."""
    for index, clue in enumerate(clues):
        if clue.label == "preposition" and any(c.weight is Weight.FIRM for c in clues[:index]):
            return clues[:index] + [grade for grade in clues if grade.weight is Weight.GRADE]
    return clues


def _combine(clues: list[Clue]) -> list[Clue]:
    """Two clues that together mean a third: concrete and block, metal and deck."""
    for first, second, result in _rules()["combinations"]:
        groups = [
            [clue for clue in clues if wanted in (clue.label, f"{clue.label}/{clue.product}")]
            for wanted in (first, second)
        ]
        groups = [
            [clue for clue in group if clue.weight or clue.label not in _FAMILIES]
            for group in groups
        ]
        if all(groups):
            family, _, product = result.partition("/")
            pair = sorted((group[0] for group in groups), key=lambda clue: clue.first_word)
            # A word is used up in all its senses: the plaster of "lime plaster" is no gypsum.
            roles = {(c.term, c.first_word) for g in groups for c in g if c.label not in _FAMILIES}
            senses = [c for c in clues if c.weight and (c.term, c.first_word) in roles]
            weight = max(Weight.WEAK, *(clue.weight for clue in pair + senses))
            merged = Clue(" + ".join(clue.term for clue in pair), family, product, weight)
            used = [clue for group in groups for clue in group if clue.label != family]
            merged = replace(merged, first_word=pair[1].first_word, last_word=pair[1].last_word)
            clues = [clue for clue in clues if clue not in used + senses] + [merged]
    return clues


def _read_framing(clues: list[Clue], words: list[Word]) -> Reading:
    """A stud layer takes the family of its studs, whatever fills it."""
    filling = (Family.INSULATION, Family.AIR)
    if any(clue.label == "metal" for clue in clues):
        clues = [clue for clue in clues if clue.weight is not Weight.WEAK]
        if not any(clue.label in STUD_FAMILIES and clue.weight for clue in clues):
            clues.append(Clue("metal framing", Family.STEEL, "", Weight.FIRM))
    solid = [clue for clue in clues if clue.label not in filling]
    firm = {clue.label for clue in solid if clue.weight is Weight.FIRM}
    if firm - {*STUD_FAMILIES, Family.CONCRETE}:
        return Reading(None, reason="it names both framing and a facing, so it is a build-up")
    reading = _decide(solid, words)
    if reading.family is Family.STEEL and not reading.product:
        return replace(reading, product="galvanised")
    if reading.family is None:
        return Reading(None, reason="it names framing, but not whether steel or timber")
    return reading


def _decide(clues: list[Clue], words: list[Word]) -> Reading:
    weight = max((clue.weight for clue in clues), default=Weight.REFINES)
    if weight <= Weight.WEAK and any(clue.label == "metal" for clue in clues):
        metals = (Family.STEEL, Family.REBAR, Family.OTHER_METAL)
        clues = [clue for clue in clues if clue.label in metals]
        if not any(clue.weight for clue in clues):
            return Reading(None, reason="it does not say which metal")
    if weight is Weight.REFINES:
        return Reading(None, reason="no word in it names a material")
    rivals = _compound_heads([clue for clue in clues if clue.weight is weight])
    winners = [clue for clue in rivals if not any(_beats(rival, clue, words) for rival in rivals)]
    families = sorted({clue.label for clue in winners})
    if len(families) != 1:
        named = " and ".join(sorted({clue.label for clue in rivals}))
        return Reading(None, reason=f"it names {named}, and neither decides")
    own = [clue for clue in clues if clue.label == families[0]]
    terms = dict.fromkeys(repr(clue.term) for clue in own if clue.weight or clue.product)
    confidence = {Weight.FIRM: _CLEAR, Weight.GRADE: _OUTRANKED}.get(weight, _INDIRECT)
    if len(winners) < len(rivals):
        confidence = min(confidence, _OUTRANKED)
    return Reading(Family(families[0]), _product(own), confidence, "from " + ", ".join(terms))


def _compound_heads(clues: list[Clue]) -> list[Clue]:
    """The last part of a compound says what it is: Stahlbeton is concrete."""
    heads: dict[int, Clue] = {}
    for clue in clues:
        earlier = heads.get(clue.last_word)
        # "Porenbetonmauerwerk" and its like: the head only says how the material is laid.
        if not earlier or clue.label not in _rules()["heads_ignored"].get(earlier.label, ()):
            heads[clue.last_word] = clue
    return [clue for clue in clues if clue.last_word < 0 or heads[clue.last_word] is clue]


def _beats(one: Clue, other: Clue, words: list[Word]) -> bool:
    if one.label == other.label:
        return False
    if Family.PAINT in (one.label, other.label):
        # "Paint, steel" and "wood paint" are paints; "Steel, paint" is steel with a finish.
        paint, base = (one, other) if one.label == Family.PAINT else (other, one)
        is_paint = words[paint.first_word].segment <= words[base.first_word].segment
        return is_paint == (paint is one)
    return other.label in _rules()["outranks"].get(one.label, ())


def is_general_product(product: str) -> bool:
    return product in _rules()["general_products"]


def _product(clues: list[Clue]) -> str:
    """The most particular product named: "spruce plywood" is plywood."""
    named = [clue for clue in clues if clue.product]
    named.sort(key=lambda clue: (is_general_product(clue.product), -clue.weight))
    return named[0].product if named else ""
