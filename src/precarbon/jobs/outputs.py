"""A job's files: what kind an input is, and its result.json."""

import codecs
import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import orjson

from precarbon._version import __version__
from precarbon.errors import InputError

RESULT_SCHEMA = 1
CHECKPOINT = "checkpoint.json"
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
_ENCODER = json.JSONEncoder(allow_nan=False)
_ESCAPES = "precarbon.json"
_ROWS_AT_ONCE = 200


def is_table(path: Path) -> bool:
    if path.suffix.lower() not in TABLE_SUFFIXES:
        return False
    with suppress(OSError), path.open("rb") as stream:
        return b"ISO-10303-21" not in stream.read(64)
    return True


def new_result(job: str, content: dict[str, Any]) -> dict[str, Any]:
    return {"schema": RESULT_SCHEMA, "job": job, "version": __version__, **content}


def write_result(folder: Path, result: dict[str, Any]) -> None:
    """One line for each key, and for each row of a long list: readable, yet quick to write."""
    with (folder / "result.json").open("wb") as stream:
        for number, (key, value) in enumerate(result.items()):
            stream.write(b"%s\n %s: " % (b"," if number else b"{", _as_json(key)))
            if isinstance(value, list) and value and isinstance(value[0], dict):
                encode = _element_as_json if key == "elements" else _as_json
                for start in range(0, len(value), _ROWS_AT_ONCE):
                    rows = b",\n  ".join(map(encode, value[start : start + _ROWS_AT_ONCE]))
                    stream.write((b",\n  " if start else b"[\n  ") + _in_ascii(rows))
                stream.write(b"\n ]")
            else:
                stream.write(_as_json(value))
        stream.write(b"\n}\n")


def _as_json(value: object) -> bytes:
    return _ENCODER.encode(value).encode("ascii")


def _element_as_json(row: dict[str, Any]) -> bytes:
    """orjson is much quicker, but lets NaN pass. The sums over the elements refuse it before."""
    try:
        return orjson.dumps(row)
    except TypeError:  # such as a name with half a character
        return _as_json(row)


def _in_ascii(text: bytes) -> bytes:
    """So that a program reads it right in whatever encoding it opens it."""
    return text if text.isascii() else text.decode().encode("ascii", _ESCAPES)


def _escaped(error: UnicodeError) -> tuple[bytes, int]:
    assert isinstance(error, UnicodeEncodeError)
    return _as_json(error.object[error.start : error.end])[1:-1], error.end


codecs.register_error(_ESCAPES, _escaped)


def is_same_file(one: Path, other: Path) -> bool:
    with suppress(OSError):
        return one.samefile(other)
    return False


def refuse_to_overwrite(targets: Iterable[Path], inputs: Iterable[Path]) -> None:
    inputs = list(inputs)
    for target in targets:
        if any(is_same_file(target, path) for path in inputs):
            raise InputError(
                f"{target} is an input, and would be overwritten. Choose another --out."
            )
