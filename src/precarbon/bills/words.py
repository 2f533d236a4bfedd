"""Finds the words of words.toml in the text of a bill's row."""

import tomllib
from functools import cache, lru_cache
from pathlib import Path

from precarbon.model.lexicon import Found, Lexicon, fold, split_terms, split_words


@cache
def _tables() -> dict[str, dict[str, str]]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


@cache
def _lexicon(table: str, keys: tuple[str, ...]) -> Lexicon[str]:
    lists = _tables()[table]
    return Lexicon((term, key) for key in keys or lists for term in split_terms(lists[key]))


@lru_cache(maxsize=65536)
def _find(table: str, keys: tuple[str, ...], text: str) -> list[Found[str]]:
    return _lexicon(table, keys).find(split_words(text))


def work_in(text: str) -> list[Found[str]]:
    return [found for found in _find("work", (), text) if found.meaning]


def kinds_in(text: str) -> list[Found[str]]:
    return _find("kinds", (), text)


def found_in(text: str, *lists: str) -> list[Found[str]]:
    return _find("words", lists, text)


def says(text: str, meaning: str) -> bool:
    return bool(found_in(text, meaning))


def names_bars(text: str) -> bool:
    return any(found.meaning == "bars" for found in found_in(text, "bars", "not-bars"))


def plain_words(text: str, *known: list[Found[str]]) -> frozenset[str]:
    """The words of the text, less the general ones and those that are `known`."""
    found = (each for finds in (found_in(text, "general"), *known) for each in finds)
    taken: dict[int, list[str]] = {}
    for each in found:
        for at in range(each.first_word, each.last_word + 1):
            taken.setdefault(at, []).append(each.term)
    left = (_without(word.text, taken.get(at, [])) for at, word in enumerate(split_words(text)))
    return frozenset(filter(None, left))


def _without(word: str, terms: list[str]) -> str:
    """Chinese, Japanese and Korean run their words together, so only the terms go."""
    if word[0] < "\u3005":
        return "" if terms else word
    for term in terms:
        word = word.replace(term, "")
    return word


@cache
def prepositions(kind: str) -> frozenset[str]:
    return frozenset(map(fold, _tables()["prepositions"][kind].split()))
