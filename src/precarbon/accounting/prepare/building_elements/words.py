"""What a name says of the part of the building that an element is."""

import tomllib
from functools import cache, lru_cache
from pathlib import Path

from precarbon.accounting.prepare.readings import Matcher
from precarbon.model.factors import Use
from precarbon.model.lexicon import Lexicon, split_terms, split_words

_NO_DIGITS = str.maketrans("", "", "0123456789")  # marks and sizes make every name a new one
_LONGEST_TEXT = 300
_OF_USE = {
    Use.OUTSIDE: "external",
    Use.INSIDE: "internal",
    Use.FOOTING: "footing",
    Use.ROOF_COVERING: "roof-covering",
}


def without_digits(text: str) -> str:
    return text[:_LONGEST_TEXT].translate(_NO_DIGITS)


class Words:
    """The keys of words.toml that a text has a word of, and what the matcher says it is for."""

    def __init__(self, matcher: Matcher) -> None:
        self._matcher = matcher
        self._known: dict[str, frozenset[str]] = {}

    def of(self, text: str) -> frozenset[str]:
        text = without_digits(text)
        if text not in self._known:
            uses = (_OF_USE[use] for use in self._matcher.uses(text) if use in _OF_USE)
            self._known[text] = _meanings(text).union(uses)
        return self._known[text]


@cache
def _lexicon() -> Lexicon[str]:
    lists = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return Lexicon((term, key) for key, terms in lists.items() for term in split_terms(terms))


@lru_cache(maxsize=65536)
def _meanings(text: str) -> frozenset[str]:
    return frozenset(found.meaning for found in _lexicon().find(split_words(text)))
