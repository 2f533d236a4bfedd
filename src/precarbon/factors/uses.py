"""Reads what a layer or an element is for: the core, a finish, a footing."""

from functools import cache, lru_cache

from precarbon.factors.vocabulary import read_vocabulary
from precarbon.model.factors import Use
from precarbon.model.lexicon import Lexicon, split_terms, split_words

_LONGEST_CODE = 2  # letters of a mark or a unit, which names no material


@cache
def _lexicon() -> Lexicon[Use]:
    lists = read_vocabulary("uses")
    return Lexicon((term, Use(use)) for use, terms in lists.items() for term in split_terms(terms))


@lru_cache(maxsize=65536)
def find_uses(text: str) -> frozenset[Use]:
    return frozenset(found.meaning for found in _lexicon().find(split_words(text)))


@lru_cache(maxsize=65536)
def names_only_a_use(text: str) -> bool:
    """True of "Load-bearing core". Any other word may be a material that is not known."""
    words = split_words(text)
    read = {k for hit in _lexicon().find(words) for k in range(hit.first_word, hit.last_word + 1)}
    return bool(read) and all(
        k in read or (word.text.isascii() and len(word.text) <= _LONGEST_CODE)
        for k, word in enumerate(words)
    )
