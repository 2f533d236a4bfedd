"""What a user says of how one table is to be read: a [[tables]] entry without its `file`."""

import json
from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import Any

from precarbon.errors import InputError
from precarbon.jobs.outputs import TABLE_SUFFIXES
from precarbon.service.file_names import on_disk
from precarbon.service.model_sets import named
from precarbon.service.storage.revisions import Corrections, Stored
from precarbon.service.storage.store import storable
from precarbon.settings.reading import validated
from precarbon.settings.tables import TableSettings

MAX_CHARACTERS = 20_000


def from_json(text: str) -> dict[str, Any]:
    try:
        found = json.loads(text or "{}")
    except (ValueError, RecursionError):
        found = None
    if not isinstance(found, dict):
        raise InputError("corrections is no JSON object. See /openapi.json.")
    return found


def checked(said: Any, name: str) -> Corrections:
    place = f"The corrections of {name}"
    if PurePath(on_disk(name)).suffix.lower() not in TABLE_SUFFIXES:
        raise InputError(f"{name} is no table, so it takes no corrections. Leave them out.")
    if not isinstance(said, dict) or "file" in said:
        raise InputError(f"{place} are the keys of a [[tables]] entry, without file.")
    own = validated(TableSettings, said, place).model_dump(exclude_defaults=True)
    text = json.dumps(own, ensure_ascii=False)
    if len(text) > MAX_CHARACTERS or storable(text) != text:
        raise InputError(f"{place} must be plain text of at most {MAX_CHARACTERS:,} characters.")
    return dict(json.loads(text))


def corrected(models: Sequence[Stored], by_name: Mapping[str, Any]) -> list[Stored]:
    said = {named(models, name).name: each for name, each in by_name.items()}
    return [
        each._replace(corrections=checked(said[each.name], each.name))
        if each.name in said
        else each
        for each in models
    ]
