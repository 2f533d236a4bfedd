"""What a name says beyond its material: precast, hollow-core, scenery and so on."""

import re
from functools import cache, lru_cache

from precarbon.factors.vocabulary import read_vocabulary
from precarbon.model.factors import EXCLUDING, Trait
from precarbon.model.lexicon import Found, Lexicon, Word, split_terms, split_words

_DIGITS = re.compile(r"\d+")


@cache
def _lexicon() -> Lexicon[str]:
    lists = read_vocabulary("traits")
    return Lexicon((term, label) for label, terms in lists.items() for term in split_terms(terms))


@lru_cache(maxsize=262144)
def find_traits(text: str) -> frozenset[Trait]:
    return _traits_of(_DIGITS.sub("0", text))  # most element names differ only in a number


@lru_cache(maxsize=262144)
def _traits_of(text: str) -> frozenset[Trait]:
    words = split_words(text)
    found = _lexicon().find(words)
    labels = {hit.meaning for hit in found}
    traits = {trait for trait in Trait if trait.value in labels}
    # A "tree column" or a "cable duct wall" is built, and to leave it out would lower the total.
    if "building-part" in labels:
        traits -= EXCLUDING
    if "always-void" in labels:
        traits.add(Trait.VOID)
    elif traits & EXCLUDING and not _heads_a_phrase(found, words):
        traits.add(Trait.SERVING)
    if Trait.UNREINFORCED in traits:
        traits.discard(Trait.REINFORCED)
    if Trait.TOPPING in traits and Trait.PRECAST not in traits:
        traits.add(Trait.IN_SITU)
    if Trait.FRAMING not in traits or "uninsulated" in labels:
        traits.discard(Trait.INSULATED)
    return frozenset(traits)


def _heads_a_phrase(found: list[Found[str]], words: list[Word]) -> bool:
    """Whether an excluded thing is the last word that counts in its part of the name."""
    fillers = {hit.last_word for hit in found if hit.meaning == "filler"}
    last = {word.segment: k for k, word in enumerate(words) if k not in fillers}
    ends = (hit.last_word for hit in found if hit.meaning in EXCLUDING)
    return any(end >= last.get(words[end].segment, end) for end in ends)
