"""The models of a revision. Its own row holds the first, and a further row each of the others."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, Row, select, union_all

from precarbon.service.storage.schema import blob, further_model, model
from precarbon.service.storage.store import AbsentError


class Stored(NamedTuple):
    name: str
    blob_id: str


def insert(connection: Connection, row: dict[str, Any], models: Sequence[Stored]) -> None:
    connection.execute(model.insert().values(**row, **models[0]._asdict()))
    for each in models[1:]:
        connection.execute(further_model.insert().values(model_id=row["id"], **each._asdict()))


def model_rows(connection: Connection, which: ColumnElement[bool]) -> dict[str, list[Row[Any]]]:
    """By revision and in the order of their names: each `name`, `blob_id` and `size_bytes`."""
    size = blob.c.size_bytes
    first = select(model.c.id, model.c.name, model.c.blob_id, size).join_from(model, blob)
    further = (
        select(model.c.id, further_model.c.name, further_model.c.blob_id, size)
        .join_from(model, further_model)
        .join(blob, blob.c.id == further_model.c.blob_id)
    )
    rows = connection.execute(union_all(first.where(which), further.where(which)))
    found = defaultdict(list)
    for row in sorted(rows, key=lambda row: row.name.casefold()):
        found[row.id].append(row)
    return dict(found)


def models_of(connection: Connection, revision_id: str) -> list[Stored]:
    for models in _models_where(connection, model.c.id == revision_id).values():
        return models
    raise AbsentError("There is no such revision. It may have been removed.")


def models_by_revision(connection: Connection, project_id: str) -> dict[str, list[Stored]]:
    return _models_where(connection, model.c.project_id == project_id)


def _models_where(connection: Connection, which: ColumnElement[bool]) -> dict[str, list[Stored]]:
    return {
        key: [Stored(row.name, row.blob_id) for row in rows]
        for key, rows in model_rows(connection, which).items()
    }
