"""The record of what a run wrote. It is the last key of result.json, so it needs no file."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from precarbon.jobs.output_folder.fingerprints import (
    blocks,
    fingerprint,
    fingerprint_of_new,
    is_plain,
    of_blocks,
)

RESULT, KEY = "result.json", "written"
_TAIL_BYTES = 4_000_000  # enough for the files of some thousand models
_CLOSING = b"\n}\n"


class Record(NamedTuple):
    files: dict[str, str]  # fingerprints, by path within the folder
    is_result_unchanged: bool


def append_record(folder: Path, files: dict[str, str]) -> dict[str, Any]:
    """Adds it to the folder's result.json, and gives it."""
    with (folder / RESULT).open("r+b") as stream:
        stream.truncate(stream.seek(-len(_CLOSING), 2))
        stream.seek(0)
        record: dict[str, Any] = {"files": files, "result": of_blocks(blocks(stream))}
        record["check"] = _check(record)
        stream.write(_ending(record))
    return record


def read_record(folder: Path) -> Record | None:
    """None if there is none, or if it was damaged or edited."""
    path, opening = folder / RESULT, f'"{KEY}":'.encode()
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        if path.is_symlink() or not path.is_file():
            return None
        with path.open("rb") as stream:
            start = stream.seek(max(path.stat().st_size - _TAIL_BYTES, 0))
            tail = stream.read()
            text = tail[tail.rindex(opening) + len(opening) :].decode().lstrip()
            record = json.JSONDecoder().raw_decode(text)[0]
            if record["check"] != _check(record):
                return None
            ending = _ending(record)
            stream.seek(0)
            body = blocks(stream, start + len(tail) - len(ending))
            is_unchanged = tail.endswith(ending) and of_blocks(body) == record["result"]
        return Record(_files(record), is_unchanged and is_plain(path))
    return None


def record_subfolders(folder: Path) -> dict[str, str]:
    """Gives the fingerprints of all but result.json. Each result further in gets its own record."""
    files: dict[str, str] = {}
    for path in sorted(folder.iterdir(), key=lambda path: path.name):
        if path.is_dir():
            inner = record_subfolders(path)
            if (path / RESULT).exists():
                append_record(path, inner)
                inner[RESULT] = fingerprint(path / RESULT)
            files |= {f"{path.name}/{name}": mark for name, mark in inner.items()}
        elif path.name != RESULT:
            files[path.name] = fingerprint_of_new(path)
    return files


def _files(record: dict[str, Any]) -> dict[str, str]:
    return {name: str(mark) for name, mark in record["files"].items()}


def _check(record: dict[str, Any]) -> str:
    return of_blocks([json.dumps([record["files"], record["result"]], sort_keys=True).encode()])


def _ending(record: dict[str, Any]) -> bytes:
    return f',\n "{KEY}": {json.dumps(record)}'.encode() + _CLOSING
