"""Files in the database, once for each content, in chunks that keep memory and locks small."""

import hashlib
import zlib
from collections.abc import Collection, Iterator
from typing import IO, Any

from sqlalchemy import Connection, Table, exists, select
from sqlalchemy.dialects import postgresql, sqlite

from precarbon.service.storage.schema import blob, chunk, file, further_model, model
from precarbon.service.storage.store import AbsentError, Store, now

_CHUNK_BYTES = 1 << 20
_KEPT_UNUSED_S = 3600  # a file is saved before the row that uses it


def save(store: Store, stream: IO[bytes]) -> str:
    stream.seek(0)
    digest = hashlib.sha256()
    while data := stream.read(_CHUNK_BYTES):
        digest.update(data)
    blob_id, size_bytes = digest.hexdigest(), stream.tell()
    with store.plain() as connection:
        used = {"used_at": now(connection)}
        new = _insert(connection, blob).values(id=blob_id, size_bytes=size_bytes, is_whole=False)
        connection.execute(new.values(used).on_conflict_do_update(index_elements=["id"], set_=used))
        if connection.scalar(select(blob.c.is_whole).where(blob.c.id == blob_id)):
            return blob_id
    stream.seek(0)
    for number, data in enumerate(iter(lambda: stream.read(_CHUNK_BYTES), b"")):
        row = {"blob_id": blob_id, "number": number, "deflated": zlib.compress(data, 1)}
        with store.plain() as connection:
            connection.execute(_insert(connection, chunk).on_conflict_do_nothing(), row)
    with store.plain() as connection:
        connection.execute(blob.update().where(blob.c.id == blob_id).values(is_whole=True))
    return blob_id


def save_small(connection: Connection, data: bytes) -> str:
    """One chunk, within the caller's transaction."""
    blob_id, used = hashlib.sha256(data).hexdigest(), {"used_at": now(connection), "is_whole": True}
    new = _insert(connection, blob).values(id=blob_id, size_bytes=len(data), **used)
    connection.execute(new.on_conflict_do_update(index_elements=["id"], set_=used))
    row = {"blob_id": blob_id, "number": 0, "deflated": zlib.compress(data, 1)}
    connection.execute(_insert(connection, chunk).on_conflict_do_nothing(), row)
    return blob_id


def read_small(connection: Connection, blob_ids: Collection[str]) -> dict[str, bytes]:
    wanted = select(chunk.c.blob_id, chunk.c.deflated).where(chunk.c.blob_id.in_(blob_ids))
    rows = connection.execute(wanted) if blob_ids else ()
    return {blob_id: zlib.decompress(deflated) for blob_id, deflated in rows}


def size_of(connection: Connection, blob_id: str) -> int:
    return int(connection.scalar(select(blob.c.size_bytes).where(blob.c.id == blob_id)) or 0)


def read(store: Store, blob_id: str, size_bytes: int) -> Iterator[bytes]:
    """It holds no connection between chunks, however slowly they are taken."""
    for number in range(-(-size_bytes // _CHUNK_BYTES)):
        wanted = select(chunk.c.deflated).where(
            chunk.c.blob_id == blob_id, chunk.c.number == number
        )
        with store.plain() as connection:
            deflated = connection.scalar(wanted)
        if deflated is None:
            raise AbsentError("The file was removed while it was being read.")
        yield zlib.decompress(deflated)


def remove_unused(store: Store, older_than_s: float = _KEPT_UNUSED_S) -> None:
    with store.changing() as connection:
        users = (file, model, further_model)
        unused = (~exists().where(table.c.blob_id == blob.c.id) for table in users)
        is_old = blob.c.used_at <= now(connection) - older_than_s
        connection.execute(blob.delete().where(is_old, *unused))


def _insert(connection: Connection, table: Table) -> Any:
    return (sqlite.insert if connection.dialect.name == "sqlite" else postgresql.insert)(table)
