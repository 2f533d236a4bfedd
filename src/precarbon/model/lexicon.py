"""Finds known terms in a name: as words, phrases, or parts of compounds, longest first."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

Meaning = TypeVar("Meaning")

_FREE_LENGTH = 5  # shorter terms turn up inside other words by chance
_LEAST_PREFIX = 3  # "kasteel" holds no steel
_LONGEST_TERM = 32
_LONGEST_PHRASE = 5

_IDEOGRAPHS = "\u3005\u3041-\u30fa\u30fc\u3400-\u9fff\uac00-\ud7a3"  # with kana and Hangul
_TOKEN = re.compile(
    rf"[{_IDEOGRAPHS}]+|[^\W\d_{_IDEOGRAPHS}]+|[,;:/\\|()\[\]+、・]|\s[-–—]\s?|[-–—]\s"
)
_CAMEL_JOINT = re.compile(r"(?<=[a-zß-ÿа-я])(?=[A-ZÀ-ÞА-Я])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_INITIALS = re.compile(r"\b([a-zа-я])[./]([a-zа-я])\b")  # "R.C.", "ж/б"
_ACCENTS = re.compile("[\u0300-\u036f]")
_PLAIN_LETTERS = str.maketrans({"ø": "o", "æ": "a", "œ": "oe", "ł": "l", "ı": "i"})
# Without their accents these are other words: çam is pine and cam is glass, IPE is a steel beam.
_ACCENTED_WORDS = re.compile(r"\b(çam|çalı|dąb|halı|ipê|lã|latě|meşe|rošt)\b")
_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe", "æ": "ae"})
_ENDINGS = ("", "s", "e", "n", "en", "er", "et", "es", "ar", "a")
_PHRASE_ENDING = re.compile(
    r"(?<=...)(?:ees|[aeo]s|e[enrj]|e[gh]o|ych|[aeiosy]"
    r"|[оы]го|[аяое][яеим]|[ыиое][еихм]|[аеиоыуьяю])$"
)


def fold(text: str) -> str:
    """Lower case, with no accents and no full-width forms."""
    if text.isascii():
        return text.lower()
    pieces = _ACCENTED_WORDS.split(unicodedata.normalize("NFKC", text).casefold())
    return "".join(piece if index % 2 else _plain(piece) for index, piece in enumerate(pieces))


def _plain(text: str) -> str:
    decomposed = unicodedata.normalize("NFKD", text).translate(_PLAIN_LETTERS)
    return unicodedata.normalize("NFC", _ACCENTS.sub("", decomposed))


class Word(NamedTuple):
    text: str
    segment: int  # counts up at each comma, slash, bracket or spaced dash


def split_words(name: str) -> list[Word]:
    spaced = _CAMEL_JOINT.sub(" ", unicodedata.normalize("NFKC", name))
    words, segment = [], 0
    for token in _TOKEN.findall(_INITIALS.sub(r"\1\2", fold(spaced))):
        if token[0].isalpha():
            words.append(Word(token, segment))
        else:
            segment += 1
    return words


@dataclass(frozen=True, slots=True)
class Found(Generic[Meaning]):
    term: str  # as the vocabulary spells it
    meaning: Meaning
    first_word: int
    last_word: int


class _Entry(NamedTuple):
    term: str
    joins_before: bool  # other letters may come before it in a word
    joins_after: bool
    inflects: bool


class Lexicon(Generic[Meaning]):
    """Terms and their meanings. The marks "=" and "*" are explained in materials.toml."""

    def __init__(self, terms: Iterable[tuple[str, Meaning]]) -> None:
        self._entries: dict[str, list[tuple[_Entry, Meaning]]] = {}
        self._phrases: dict[tuple[str, ...], str] = {}
        self._parts: dict[str, list[tuple[str, Meaning]]] = {}
        for marked, meaning in terms:
            term = marked.strip("=*")
            spellings = {term} if term.isascii() else {term, term.translate(_SPELLED_OUT)}
            for spelling in sorted(spellings):
                self._add(marked, fold(spelling).split(), meaning)

    def _add(self, marked: str, words: list[str], meaning: Meaning) -> None:
        key = "".join(words)
        exact = marked.startswith("=")
        free = not exact and (len(key) >= _FREE_LENGTH or _is_ideographic(key))
        before, after = free or marked.startswith("*"), free or marked.endswith("*")
        entry = _Entry(marked.strip("=*"), before, after, not exact and (len(key) > 3 or before))
        self._entries.setdefault(key, []).append((entry, meaning))
        if len(words) > 1:
            self._phrases[tuple(map(_stem, words))] = key

    def spellings(self) -> list[str]:
        return list(self._entries)

    def meanings(self, spelling: str) -> list[Meaning]:
        return [meaning for _, meaning in self._entries[spelling]]

    def find(self, words: list[Word]) -> list[Found[Meaning]]:
        """The terms in reading order. No letter belongs to two terms."""
        stems = [_stem(word.text) for word in words]
        found: list[Found[Meaning]] = []
        start = 0
        while start < len(words):
            end, terms = self._phrase_at(words, stems, start)
            terms = terms or self._in_word(words[start].text)
            found += [Found(term, meaning, start, end) for term, meaning in terms]
            start = end + 1
        return found

    def _phrase_at(
        self, words: list[Word], stems: list[str], start: int
    ) -> tuple[int, list[tuple[str, Meaning]]]:
        for end in range(min(start + _LONGEST_PHRASE, len(words)) - 1, start, -1):
            if words[end].segment == words[start].segment:
                joined = "".join(word.text for word in words[start : end + 1])
                key = self._phrases.get(tuple(stems[start : end + 1]), joined)
                if key in self._entries:
                    return end, [(entry.term, meaning) for entry, meaning in self._entries[key]]
        return start, []

    def _in_word(self, word: str) -> list[tuple[str, Meaning]]:
        if word not in self._parts:
            kept: list[tuple[int, int, str, Meaning]] = []
            longest_first = sorted(self._spans(word), key=lambda at: (at[0] - at[1], -at[0]))
            for start, end, term, meaning in longest_first:
                if all(end <= a or b <= start or (a, b) == (start, end) for a, b, _, _ in kept):
                    kept.append((start, end, term, meaning))
            self._parts[word] = [span[2:] for span in sorted(kept, key=lambda at: at[0])]
        return self._parts[word]

    def _spans(self, word: str) -> Iterator[tuple[int, int, str, Meaning]]:
        starts = range(len(word))
        for start in starts if _is_ideographic(word) else (0, *starts[_LEAST_PREFIX:]):
            for end in range(start + 1, min(start + _LONGEST_TERM, len(word)) + 1):
                for entry, meaning in self._entries.get(word[start:end], ()):
                    ends = end == len(word) or (entry.inflects and word[end:] in _ENDINGS)
                    if (start == 0 or entry.joins_before) and (ends or entry.joins_after):
                        yield start, end, entry.term, meaning


def split_terms(listed: str) -> list[str]:
    return [term for part in re.split("[,\n]", listed) if (term := part.strip())]


def _is_ideographic(word: str) -> bool:
    return word[0] >= "\u3005"


def _stem(word: str) -> str:
    return _PHRASE_ENDING.sub("", word)
