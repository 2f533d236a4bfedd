"""Finds the words of words.toml in a header, a row's text or a sheet's name."""

import tomllib
from collections import defaultdict
from functools import cache, lru_cache
from pathlib import Path

from precarbon.model.lexicon import Lexicon, split_terms, split_words

_OF_ROWS = ("sum", "tax", "part", "page", "summary")
_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


@cache
def _terms() -> list[tuple[str, str, str]]:
    """Each term with its meaning and its language."""
    languages = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return [
        (term, meaning, language)
        for language, lists in languages.items()
        for meaning, listed in lists.items()
        for term in split_terms(listed)
    ]


@lru_cache(maxsize=16384)
def letters(text: str) -> str:
    """One key for "Ед. изм.", "ед изм" and "ЕД.ИЗМ"."""
    return "".join(word.text for word in split_words(text))


@cache
def _whole_headers() -> dict[str, set[tuple[str, str]]]:
    found = defaultdict(set)
    for term, meaning, language in _terms():
        if meaning not in _OF_ROWS:
            for spelling in {term, term.translate(_SPELLED_OUT)}:
                found[letters(spelling)].add((meaning, language))
    return dict(found)


def header_meanings(text: str) -> frozenset[str]:
    """What the text means as a whole."""
    return frozenset(meaning for meaning, _ in _whole_headers().get(letters(text), ()))


def header_languages(text: str) -> frozenset[str]:
    return frozenset(language for _, language in _whole_headers().get(letters(text), ()))


@cache
def _header_lexicon() -> Lexicon[str]:
    # A letter or two is a word of a longer header too often to mean anything there.
    kept = (
        (term, meaning)
        for term, meaning, _ in _terms()
        if meaning not in _OF_ROWS and (len(letters(term)) > 2 or not letters(term).isascii())
    )
    return Lexicon(kept)


def meanings_within(header: str) -> frozenset[str]:
    return frozenset(found.meaning for found in _header_lexicon().find(split_words(header)))


@cache
def _row_lexicon(meaning: str) -> Lexicon[str]:
    terms = [(term, meaning) for term, each, _ in _terms() if each == meaning]
    return Lexicon([*terms, *((term, "") for term in _NOT_SUMS if meaning == "sum")])


_NOT_SUMS = ("lump sum", "provisional sum", "pc sum", "prime cost sum", "pauschalsumme", "summer")


@lru_cache(maxsize=16384)
def place_of(meaning: str, text: str) -> str:
    """Whether such words are "all" of the text, its "start", its "end", "inside" it, or ""."""
    words = split_words(text.replace("∑", "Σ"))
    found = [each for each in _row_lexicon(meaning).find(words) if each.meaning]
    if not found:
        return ""
    said = "".join(letters(each.term) for each in found)
    whole = "".join(word.text for word in words)
    if len(said) >= len(whole):
        return "all"
    first, last = found[0], found[-1]
    if first.first_word == 0 and (whole[0] < "\u3005" or whole.startswith(letters(first.term))):
        return "start"
    return "end" if last.last_word == len(words) - 1 else "inside"
