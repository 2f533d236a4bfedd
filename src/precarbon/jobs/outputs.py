"""A job's files: what kind an input is, and its result.json."""

import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from precarbon._version import __version__
from precarbon.errors import InputError

RESULT_SCHEMA = 1
CHECKPOINT = "checkpoint.json"
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")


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
    encode = json.JSONEncoder(allow_nan=False).encode
    with (folder / "result.json").open("w", encoding="ascii", newline="\n") as stream:
        for number, (key, value) in enumerate(result.items()):
            stream.write(f"{',' if number else '{'}\n {encode(key)}: ")
            if isinstance(value, list) and value and isinstance(value[0], dict):
                stream.writelines(
                    f"{',' if k else '['}\n  {encode(row)}" for k, row in enumerate(value)
                )
                stream.write("\n ]")
            else:
                stream.write(encode(value))
        stream.write("\n}\n")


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
