"""Name patterns in rules: * is any text, ? any one character, and case does not matter."""

import re
import unicodedata
from fnmatch import translate
from functools import cache, lru_cache


def fits(patterns: tuple[str, ...], *texts: str) -> bool:
    """True also where there is no pattern: a key that is left out picks everything."""
    return not patterns or any(_compiled(patterns).match(_plain(text)) for text in texts)


@cache
def _compiled(patterns: tuple[str, ...]) -> re.Pattern[str]:
    # Brackets are common in element names, so they stand for themselves.
    return re.compile("|".join(translate(_plain(p).replace("[", "[[]")) for p in patterns))


@lru_cache(maxsize=65536)
def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())
