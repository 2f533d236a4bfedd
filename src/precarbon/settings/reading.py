"""Reads a TOML file as people type it, and names the key when something is wrong."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from precarbon.errors import InputError
from precarbon.settings.base import LARGEST
from precarbon.tables.numbers import readings
from precarbon.tables.text import read_text

MAX_CHARACTERS = 2_000_000
MAX_NESTING = 16
Model = TypeVar("Model", bound=BaseModel)

_STRING_OR_COMMENT = r'''"""(?s:.*?)"""|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*'''
# After "=", a number with a decimal comma or a capital True is never anything else.
_LOOSE_VALUE = re.compile(
    _STRING_OR_COMMENT
    + r"|(?<==)[ \t]*(?:(?P<number>-?\d[\d.]*,\d+)|(?P<flag>(?i:true|false)))"
    + r"(?=[ \t]*(?:$|;|#|\}|,[ \t]*[A-Za-z]))"
    + r"|(?P<space>[\u00a0\u3000\u202f]|;+(?=[ \t]*$))",
    re.MULTILINE,
)
_LIKE_A_KEY = re.compile(
    r"\w+_|\w+\]|(?:library|mapping|geometry|method|boundary|indicators|scenarios|floor|study)\b",
    re.IGNORECASE,
)
_HINTS = (
    (r"[“”„‘’]", "Use straight quotation marks, not curly ones."),
    (r'"[^"]*\\', "Put a Windows path in single quotes, or write it with /."),
    (r"^[^=\[]*$", "Write key = value, or start a title or a note with #."),
    (r";", "Take out the semicolon: one key a line, and commas in a list."),
    (r"=\s*[^\s\"'\[{\d+-]", "Put text in quotation marks."),
    (r"=\s*[\d.]+\s*[^\d\s.#]", "Write the number alone, with no unit and no thousands mark."),
)


def read_toml(path: Path) -> dict[str, Any]:
    """The file's tables, with every key in lower case."""
    text = re.sub(r"\r\n?", "\n", read_text(path))
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"{path} is over the limit of {MAX_CHARACTERS:,} characters. Shorten it.")
    text = _LOOSE_VALUE.sub(lambda found: _standard_value(found, path), text)
    text = _without_title(text)
    try:
        content: dict[str, Any] = _lower_keys(tomllib.loads(text), path, 0)
    except RecursionError:
        raise _too_deep(path) from None
    except ValueError as error:
        number = re.search(r"at line (\d+)", str(error))
        line = text.rstrip().split("\n")[int(number[1]) - 1 if number else -1].strip()
        hints = (hint for pattern, hint in _HINTS if re.search(pattern, line))
        mend = next(hints, "Compare it with the file that `precarbon init` writes.")
        raise InputError(f"{path} is not valid TOML: {error}, in {line[:80]!r}. {mend}") from None
    return content


def validated(
    model: type[Model], content: Mapping[str, Any], place: str, other_keys: Iterable[str] = ()
) -> Model:
    """`other_keys` may also stand at the top of the file, and are read by another model."""
    try:
        return model.model_validate(content)
    except ValidationError as failure:
        # A misspelt key also shows as a missing one, and is the more useful of the two.
        error = min(failure.errors(), key=lambda each: each["type"] != "extra_forbidden")
    location = error["loc"]
    key = "".join(f"[{k + 1}]" if isinstance(k, int) else f".{k}" for k in location).lstrip(".")
    if error["type"] == "extra_forbidden":
        known = _keys_at(model, location[:-1])
        if len(location) == 1:
            known += [other for other in other_keys if other not in known]
        near = get_close_matches(str(location[-1]), known, 1)
        mend = f"Did you mean {near[0]}?" if near else f"The keys here are {', '.join(known)}."
        raise InputError(f"{place}: {key} is not a setting. {mend}")
    if error["type"] == "missing":
        raise InputError(f"{place}: {key} is missing. Add it.")
    cause = re.sub(r"^(Value error,|Input|Tuple|String) ", "", error["msg"])
    # The floor under a positive number only keeps divisions finite, and means nothing to a user.
    if 0 < error.get("ctx", {}).get("ge", 0) <= 1 / LARGEST:
        cause = "should be clearly above 0"
    if not isinstance(error["input"], dict | list):
        shown = error["input"].name if isinstance(error["input"], Path) else error["input"]
        cause = f"is {repr(shown)[:80]}, but {cause}"
    raise InputError(f"{place}: {key} {cause}." if key else f"{place}: {cause}.")


def _without_title(text: str) -> str:
    """A first line of plain words above the settings is a title, unless it starts like a key."""
    found = re.match(r"\s*([^\s=#\[][^\n=]*)\n(?=[^=]*=)", text)
    if not found or _LIKE_A_KEY.match(found[1]):
        return text
    return f"{text[: found.start(1)]}#{text[found.start(1) :]}"


def _standard_value(found: re.Match[str], path: Path) -> str:
    if found["number"]:
        values = set(readings(found["number"]).values())
        if len(values) > 1:
            line = found.string.count("\n", 0, found.start()) + 1
            raise InputError(
                f"{path}, line {line}: {found['number']} could be {min(values):g} or "
                f"{max(values):g}. Write it with a decimal point and no thousands mark."
            )
        return f" {values.pop()!r}" if values else found[0]
    return " " if found["space"] else found[0].lower() if found["flag"] else found[0]


def _lower_keys(value: Any, path: Path, depth: int) -> Any:
    if depth > MAX_NESTING:
        raise _too_deep(path)
    if isinstance(value, list):
        return [_lower_keys(each, path, depth + 1) for each in value]
    if not isinstance(value, dict):
        return value.strip() if isinstance(value, str) else value
    lowered: dict[str, Any] = {}
    for key, each in value.items():
        if key.lower() in lowered:
            raise InputError(f"{path}: {key} is written in two letter cases. Use one throughout.")
        lowered[key.lower()] = _lower_keys(each, path, depth + 1)
    return lowered


def _too_deep(path: Path) -> InputError:
    return InputError(f"{path} is nested more than {MAX_NESTING} deep. Check its brackets.")


def _keys_at(model: type[BaseModel], location: tuple[int | str, ...]) -> list[str]:
    for key in location:
        if key in model.model_fields:
            model = model_in(model.model_fields[str(key)].annotation) or model
    return list(model.model_fields)


def model_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(model_in, get_args(annotation))), None)
