"""Reads the names of spaces, floors and phases."""

from functools import cache, lru_cache

from precarbon.factors.vocabulary import read_vocabulary
from precarbon.model.hints import Hint
from precarbon.model.lexicon import Lexicon, split_terms, split_words


@cache
def _lexicon() -> Lexicon[str]:
    lists = read_vocabulary("hints")
    return Lexicon((term, label) for label, terms in lists.items() for term in split_terms(terms))


@lru_cache(maxsize=65536)
def find_hints(text: str) -> frozenset[Hint]:
    labels = {found.meaning for found in _lexicon().find(split_words(text))}
    return frozenset(hint for hint in Hint if hint.value in labels)
