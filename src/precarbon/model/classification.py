"""The parts of a building, and the schemes that give them codes.

An element is given a part, such as "external-wall.bearing". Every scheme is read into parts, and
three are reported from them, so a rule or a correction holds whichever scheme is reported.
"""

import re
import tomllib
import unicodedata
from dataclasses import dataclass
from enum import StrEnum
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

REPORTED_SCHEMES = ("rics", "din276", "uniformat")
OTHER = "other"
_LONGEST_CODE = 200

Levels = tuple[str, ...]


class Origin(StrEnum):
    """Where an element's code came from."""

    USER = "your settings or bill"
    CLASSIFICATION = "the model's classification"
    INFERRED = "class, position and properties"
    WORDS = "words"
    ASSUMED = "an assumption"
    NONE = "nothing"


class Coding(NamedTuple):
    part: str
    is_load_bearing: bool
    origin: Origin
    reason: str


UNCODED = Coding(OTHER, False, Origin.NONE, "nothing says what it is")


@dataclass(frozen=True, slots=True)
class Part:
    codes: dict[str, str]  # by reported scheme
    bears: bool
    kinds: frozenset[str]
    side: str  # "external", "internal" or neither


@dataclass(frozen=True, slots=True, eq=False)
class Scheme:
    key: str
    title: str
    source: str
    is_recalled: bool
    called: re.Pattern[str]
    pattern: re.Pattern[str]
    names: dict[str, str]  # by code, in the order of the table
    entries: dict[Levels, tuple[str, ...]]

    def levels(self, code: str) -> Levels:
        """Empty where it is no code of this scheme. A name may follow the code."""
        match = self.pattern.match(code)
        levels = [each.lstrip("0") for each in match.groups("")] if match else []
        while levels and not levels[-1]:
            levels.pop()
        return tuple(levels)

    def parts(self, code: str) -> tuple[str, ...]:
        """Those of the code and of all codes under it, or else of the nearest code above it."""
        if not (levels := self.levels(code)):
            return ()
        under = [
            p for key, own in self.entries.items() if key[: len(levels)] == levels for p in own
        ]
        above = (self.entries.get(levels[:end]) for end in range(len(levels) - 1, 0, -1))
        return tuple(dict.fromkeys(under)) or next(filter(None, above), ())

    def reported_parts(self, code: str) -> tuple[str, ...]:
        """Those that the table shows under the code, if any, so that a correction comes out so."""
        found, levels = self.parts(code), self.levels(code)
        shown = ((p, self.levels(parts()[p].codes.get(self.key, ""))) for p in found)
        return tuple(p for p, own in shown if own[: len(levels)] == levels) or found


@cache
def _data(name: str) -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text(encoding="utf-8"))


@cache
def parts() -> dict[str, Part]:
    return {
        name: Part(
            codes={scheme: row[scheme] for scheme in REPORTED_SCHEMES},
            bears=row.get("bears", False),
            kinds=frozenset(row.get("kinds", "").split()),
            side=row.get("side", ""),
        )
        for name, row in _data("building_parts")["parts"].items()
    }


@cache
def scope_groups() -> dict[str, tuple[str, ...]]:
    """What a whole building has, in words, with the parts that each entry stands for."""
    return {name: _expanded(listed) for name, listed in _data("building_parts")["scope"].items()}


@cache
def schemes() -> dict[str, Scheme]:
    return {key: _scheme(key, table) for key, table in _data("element_schemes").items()}


def _scheme(key: str, table: dict[str, Any]) -> Scheme:
    scheme = Scheme(
        key=key,
        title=table["title"],
        source=table["source"],
        is_recalled=table["recalled"],
        called=re.compile(table["called"], re.IGNORECASE),
        pattern=re.compile(rf"(?:{table['code']})(?=$|[\s:_]|-\D)"),
        names=table.get("names", {}),
        entries={},
    )
    reported = [(p.codes[key], (name,)) for name, p in parts().items() if key in p.codes]
    read = [(code, _expanded(listed)) for code, listed in table["read"].items()]
    for code, names in (*reported, *read):
        if levels := scheme.levels(code):
            scheme.entries[levels] = scheme.entries.get(levels, ()) + names
    return scheme


def _expanded(starts: str) -> tuple[str, ...]:
    return tuple(p for start in starts.split() for p in parts() if f"{p}.".startswith(f"{start}."))


def code_of(part: str, scheme: str) -> str:
    return parts()[part].codes[scheme]


@cache
def scheme_called(name: str) -> Scheme | None:
    return next((each for each in schemes().values() if each.called.search(name)), None)


@lru_cache(maxsize=4096)
def read_code(system: str, code: str) -> tuple[Scheme, tuple[str, ...]] | None:
    """The scheme of a model's code, and the parts that it may mean.

    Revit calls every assembly code Uniformat, so such a code may also be one of NL/SfB or eBKP.
    """
    named, known = scheme_called(system), schemes()
    others = [known["nlsfb"], known["ebkp"], known["din276"]] if named is known["uniformat"] else []
    for scheme in (named, *others) if named else ():
        if found := scheme.parts(_tidied(code)):
            return scheme, found
    return None


@lru_cache(maxsize=4096)
def parts_named(text: str) -> tuple[str, ...]:
    """The parts that the user means by a part's name, a code, or the start of either.

    A code may follow its scheme's name, as in "din276:330". Empty where it means none.
    """
    if found := _expanded(re.sub(r"[\s_]+", "-", text.strip().lower())):
        return found
    system, colon, code = text.partition(":")
    if colon and (named := scheme_called(system)):
        return named.reported_parts(_tidied(code))
    code = _tidied(text)
    if not re.match(r"\S*\d|.$", code):  # "A wall" is no code of group A
        return ()
    fitting = (each for each in schemes().values() if each.key != "cci" and each.levels(code))
    return next((scheme.reported_parts(code) for scheme in fitting), ())


def _tidied(code: str) -> str:
    return unicodedata.normalize("NFKC", code[:_LONGEST_CODE]).strip().upper().replace(",", ".")
