"""The stacking kind that a piece's name gives. The words, and their marks, are in kinds.toml."""

import re
import tomllib
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cache, lru_cache
from itertools import accumulate, takewhile
from pathlib import Path
from typing import NamedTuple

Words = tuple[str, ...]

_RANKS = {"vague": 0, "weak": 1, "words": 2}
_PLURALS = ("", "s", "es", "e", "n", "en", "er", "r", "ar")
_LONGEST_SHORT_TERM = 3  # with any ending but "s", these turn into other words
_LONGEST_TERM = 32
_LEAST_PREFIX = 2
_IDEOGRAPHS = "\u3005\u3041-\u30fa\u30fc\u3400-\u9fff\uac00-\ud7a3"  # with kana and Hangul
_WORD = re.compile(rf"[{_IDEOGRAPHS}]+|[^\W\d_{_IDEOGRAPHS}]+")
_CAMEL_JOINT = re.compile(r"(?<=[a-zß-ÿа-я])(?=[A-ZÀ-ÞА-Я])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_PLAIN_LETTERS = str.maketrans("øæłı", "oali", "".join(map(chr, range(0x300, 0x370))))
_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe", "æ": "ae"})


class _Term(NamedTuple):
    kind: str
    product: str
    rank: int
    is_phrase: bool
    joins_before: bool  # other letters may come before it in a word
    joins_after: bool
    endings: Words


class _Reading(NamedTuple):
    kinds: frozenset[str]  # more than one where the name is ambiguous
    products: frozenset[str]


def kind_named(text: str, kinds: Collection[str]) -> str | None:
    """The one of `kinds` that the text names. None where it names none, or several.

    A kind that is the whole text wins. Next comes a kind of the user's own, by its name inside
    the text or by another name of the same product, and then the kind that the words give.
    """
    whole = _squeezed(text)
    for same in (lambda kind: kind == text.strip().casefold(), lambda k: _squeezed(k) == whole):
        if exact := next(filter(same, kinds), None):
            return exact
    return _kind_of_words(_words(text), tuple(kinds))


@lru_cache(maxsize=4096)
def _kind_of_words(words: Words, kinds: Words) -> str | None:
    reading = _read(words)
    own = [kind for kind in kinds if kind not in _usual_kinds() and _words(kind)]
    # Under a rule for "hollow-core", a hollow-core wall is still a wall.
    named = [k for k in own if _holds(words, k) and _read(_words(k)).kinds <= reading.kinds]
    named = [k for k in named if not any(_outranks(other, k) for other in named)]
    if not named and len(reading.kinds) == 1:
        named = [k for k in own if _is_product(k) and _read(_words(k)).products <= reading.products]
    found = named or list(reading.kinds)
    return found[0] if len(found) == 1 and found[0] in kinds else None


def _holds(words: Words, kind: str) -> bool:
    if any(map(str.isdigit, kind)):  # "hc200" is not "hc400", and words leave out the digits
        return False
    name = " ?".join(_words(kind))
    pattern = name if _is_ideographic(name) else rf"\b{name}(e?s)?\b"
    return re.search(pattern, " ".join(words)) is not None


def _outranks(longer: str, kind: str) -> bool:
    return len(longer) > len(kind) and _holds(_words(longer), kind)


def _is_product(kind: str) -> bool:
    """Whether the name says a product and no more, as "hollow-core slab" but not "long landing"."""
    words = _words(kind)
    known = sum(end - start for start, end, _ in _longest_spans(words))
    is_plain = known == len("".join(words)) and not any(map(str.isdigit, kind))
    return is_plain and bool(_read(words).products)


@lru_cache(maxsize=4096)
def _read(words: Words) -> _Reading:
    head = tuple(takewhile(lambda word: word not in _joiners(), words))
    spans = _longest_spans(head) or _longest_spans(words)
    word_at = [number for number, word in enumerate(words) for _ in word]
    firmest = max((term.rank for _, _, term in spans), default=0)
    # In a compound the last part counts, so it replaces those before it.
    by_word = {word_at[end - 1]: term.kind for _, end, term in spans if term.rank == firmest}
    kinds = frozenset(by_word.values())
    return _Reading(
        kinds, frozenset(term.product for _, _, term in spans if term.kind in kinds) - {""}
    )


def _longest_spans(words: Words) -> list[tuple[int, int, _Term]]:
    """The terms in reading order, by their place among the letters. No letter is in two."""
    kept, taken = [], set[int]()
    for _, start, end, term in sorted(_spans(words), key=lambda span: (-span[0], -span[1])):
        if taken.isdisjoint(range(start, end)):
            taken.update(range(start, end))
            kept.append((start, end, term))
    return sorted(kept)


def _spans(words: Words) -> Iterator[tuple[int, int, int, _Term]]:
    """Every term's length, its start, and its end with any plural ending."""
    letters, terms = "".join(words), _terms()
    edges = [0, *accumulate(map(len, words))]
    word_at = [number for number, word in enumerate(words) for _ in word]
    for start in range(len(letters)):
        prefix = start - edges[word_at[start]]
        is_free = _is_ideographic(letters[start])
        for end in range(start + 1, min(start + _LONGEST_TERM, len(letters)) + 1):
            for term in terms.get(letters[start:end], ()):
                word_end = edges[word_at[end - 1] + 1]
                starts = not prefix or (term.joins_before and (is_free or prefix >= _LEAST_PREFIX))
                ends = letters[end : min(word_end, end + _LONGEST_TERM)] in term.endings
                is_unbroken = term.is_phrase or word_at[start] == word_at[end - 1]
                if starts and is_unbroken and (ends or term.joins_after):
                    yield end - start, start, word_end if ends else end, term


@cache
def _vocabulary() -> tuple[dict[str, dict[str, str]], str]:
    headings = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    joiners = headings.pop("joiners")
    return headings, joiners


@cache
def _joiners() -> frozenset[str]:
    joiners = _vocabulary()[1]
    return frozenset(_words(f"{joiners} {joiners.translate(_SPELLED_OUT)}"))


@cache
def _usual_kinds() -> frozenset[str]:
    return frozenset(heading.partition("/")[0] for heading in _vocabulary()[0])


@cache
def _terms() -> dict[str, list[_Term]]:
    terms = defaultdict(list)
    for heading, lists in _vocabulary()[0].items():
        kind, _, product = heading.partition("/")
        for key, listed in lists.items():
            for marked in filter(None, map(str.strip, re.split("[,\n]", listed))):
                for words in {_words(marked), _words(marked.translate(_SPELLED_OUT))}:
                    letters, is_exact = "".join(words), marked.startswith("=")
                    is_free = not is_exact and any(map(_is_ideographic, words))
                    endings = 1 if is_exact else 2 if len(letters) <= _LONGEST_SHORT_TERM else None
                    terms[letters].append(
                        _Term(
                            kind,
                            product,
                            _RANKS[key],
                            is_phrase=len(words) > 1,
                            joins_before=is_free or marked.startswith("*"),
                            joins_after=is_free or marked.endswith("*"),
                            endings=_PLURALS[:endings],
                        )
                    )
    return dict(terms)


def _words(text: str) -> Words:
    return tuple(_WORD.findall(_folded(_CAMEL_JOINT.sub(" ", unicodedata.normalize("NFKC", text)))))


@lru_cache(maxsize=4096)
def _squeezed(text: str) -> str:
    """One key for "Hollow-core 200" and "HOLLOWCORE200"."""
    return re.sub(r"[\W_]+", "", _folded(text)) or text


def _folded(text: str) -> str:
    decomposed = unicodedata.normalize("NFKD", text.casefold()).lower()
    return unicodedata.normalize("NFC", decomposed.translate(_PLAIN_LETTERS))


def _is_ideographic(word: str) -> bool:
    return word[0] >= "\u3005"
