"""The models of a revision. Its own row holds the first, and a further row each of the others.

A table's corrections are a small JSON file beside it: a further row, under a name with a slash,
which no model's name has. So they are backed up and removed with their revision.
"""

import json
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, select, union_all

from precarbon.service.storage import blobs
from precarbon.service.storage.schema import blob, further_model, model
from precarbon.service.storage.store import AbsentError

Corrections = dict[str, Any]
_CORRECTIONS = "corrections/"


class Stored(NamedTuple):
    name: str
    blob_id: str
    corrections: Corrections | None = None  # None where nothing was said, and {} to have none


class Held(NamedTuple):
    model: Stored
    size_bytes: int


def insert(connection: Connection, row: dict[str, Any], models: Sequence[Stored]) -> None:
    connection.execute(model.insert().values(**row, name=models[0].name, blob_id=models[0].blob_id))
    for each in models[1:]:
        _add_row(connection, row["id"], each.name, each.blob_id)
    for each in models:
        if each.corrections:
            keep_corrections(connection, row["id"], each)


def keep_corrections(connection: Connection, revision_id: str, own: Stored) -> None:
    name = _CORRECTIONS + own.name
    is_old = (further_model.c.model_id == revision_id) & (further_model.c.name == name)
    connection.execute(further_model.delete().where(is_old))
    if own.corrections:
        blob_id = blobs.save_small(connection, json.dumps(own.corrections).encode())
        _add_row(connection, revision_id, name, blob_id)


def _add_row(connection: Connection, revision_id: str, name: str, blob_id: str) -> None:
    row = {"model_id": revision_id, "name": name, "blob_id": blob_id}
    connection.execute(further_model.insert(), row)


def model_rows(connection: Connection, which: ColumnElement[bool]) -> dict[str, list[Held]]:
    """By revision, and in the order of their names."""
    size = blob.c.size_bytes
    first = select(model.c.id, model.c.name, model.c.blob_id, size).join_from(model, blob)
    further = (
        select(model.c.id, further_model.c.name, further_model.c.blob_id, size)
        .join_from(model, further_model)
        .join(blob, blob.c.id == further_model.c.blob_id)
    )
    rows = connection.execute(union_all(first.where(which), further.where(which))).all()
    beside = {(row.id, row.name): row.blob_id for row in rows if row.name.startswith(_CORRECTIONS)}
    texts = blobs.read_small(connection, set(beside.values()))
    found = defaultdict(list)
    for row in sorted(rows, key=lambda row: row.name.casefold()):
        if (row.id, row.name) not in beside:
            text = texts.get(beside.get((row.id, _CORRECTIONS + row.name), ""))
            own = Stored(row.name, row.blob_id, json.loads(text) if text else None)
            found[row.id].append(Held(own, row.size_bytes))
    return dict(found)


def models_of(connection: Connection, revision_id: str) -> list[Stored]:
    for models in _models_where(connection, model.c.id == revision_id).values():
        return models
    raise AbsentError("There is no such revision. It may have been removed.")


def models_by_revision(connection: Connection, project_id: str) -> dict[str, list[Stored]]:
    return _models_where(connection, model.c.project_id == project_id)


def _models_where(connection: Connection, which: ColumnElement[bool]) -> dict[str, list[Stored]]:
    return {key: [row.model for row in rows] for key, rows in model_rows(connection, which).items()}
