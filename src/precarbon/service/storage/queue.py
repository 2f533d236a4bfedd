"""The queue. A running job is held on a lease, and only its holder can renew or finish it."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, func, select

from precarbon.errors import InputError
from precarbon.jobs.isolated.task import SILENCE_S, Note, Outcome, Task
from precarbon.service.storage.refusals import withdraw
from precarbon.service.storage.schema import blob, file, job
from precarbon.service.storage.store import ConflictError, Store, new_id, now, one, storable

ACTIVE = ("queued", "running")
RENEWAL_S = 10.0  # a holder that cannot renew for so long gives the job up
LEASE_S = RENEWAL_S + SILENCE_S + 5  # by then its process has ended, even if its holder hangs
_MAX_ATTEMPTS = 5


class FullError(InputError):
    """The queue is at its limit."""


def check_room(connection: Connection, most: int) -> None:
    if (connection.scalar(select(func.count()).where(job.c.status == "queued")) or 0) >= most:
        raise FullError(f"The queue is full, with {most:,} jobs. Try again when some have run.")


def submit(connection: Connection, task: Task, inputs: Mapping[str, str], **columns: Any) -> str:
    """`inputs` are blobs by file name."""
    job_id, latest = new_id(), select(func.max(job.c.created_at)).where(job.c.status == "queued")
    # Later than all that wait, even on a coarse clock, so that the order holds.
    clock_s, latest_s = connection.execute(select(now(connection), latest.scalar_subquery())).one()
    row = {"id": job_id, "status": "queued", "kind": task.kind, "task": asdict(task), **columns}
    connection.execute(job.insert().values(**row, created_at=max(clock_s, (latest_s or 0) + 1e-5)))
    _attach(connection, job_id, inputs, is_output=False)
    return job_id


def files_of(connection: Connection, job_id: str, is_output: bool) -> list[Row[Any]]:
    found = select(file.c.name, file.c.blob_id, blob.c.size_bytes).join(blob).order_by(file.c.name)
    return list(
        connection.execute(found.filter(file.c.job_id == job_id, file.c.is_output == is_output))
    )


def cancel(connection: Connection, job_id: str) -> None:
    if (status := one(connection, job, job_id, "job").status) in ("done", "failed"):
        raise ConflictError(f"The job cannot be cancelled: its status is {status}.")
    cancel_all(connection, job.c.id == job_id)


def cancel_all(connection: Connection, which: ColumnElement[bool]) -> None:
    ended = {"status": "cancelled", "owner": None, "checkpoint": None}
    connection.execute(job.update().where(which, job.c.status.in_(ACTIVE)).values(ended))


def claim(store: Store) -> Row[Any] | None:
    """The job that has waited longest, or one whose lease has run out."""
    with store.plain() as connection:
        is_lapsed = (job.c.status == "running") & (job.c.heard_at < now(connection) - LEASE_S)
        first = select(job).where((job.c.status == "queued") | is_lapsed).order_by(job.c.created_at)
        if not connection.execute(first.with_only_columns(job.c.id).limit(1)).first():
            return None
    with store.changing() as connection:
        # The row is locked, since a renewal takes no other lock.
        row = connection.execute(first.limit(1).with_for_update()).first()
        if row is None:
            return None
        changed = job.update().where(job.c.id == row.id)
        if row.attempts >= _MAX_ATTEMPTS:
            error = (
                f"The job was started {row.attempts} times, and its process or its server ended "
                "each time. It may need more memory than the machine has."
            )
            connection.execute(changed.values(status="failed", owner=None, error=error))
            withdraw(connection, row)
            return None
        held = {"owner": new_id(), "heard_at": now(connection), "attempts": row.attempts + 1}
        connection.execute(changed.values(status="running", stage=Note().stage, **held))
        return one(connection, job, row.id, "job")


def renew(store: Store, held: Row[Any], note: Note) -> bool:
    """False once the job is cancelled, removed or another's."""
    values = {"stage": storable(note.stage), "done": note.done}
    values |= {"checkpoint": note.checkpoint} if note.checkpoint else {}
    with store.plain() as connection:
        renewed = job.update().where(_is_held(held)).values(heard_at=now(connection), **values)
        return bool(connection.execute(renewed).rowcount)


def finish(store: Store, held: Row[Any], outcome: Outcome, outputs: Mapping[str, str]) -> None:
    """The status and the outputs arrive together. A job that was interrupted waits again."""
    values: dict[str, Any] = {"owner": None, "stage": ""}
    if outcome.status in ("lost", "stopped"):
        values |= {"status": "queued", "attempts": held.attempts - (outcome.status == "stopped")}
    else:
        values |= {"status": outcome.status, "summary": outcome.summary, "checkpoint": None}
        values |= {"error": storable(outcome.error)} if outcome.error else {"done": 1.0}
    with store.changing() as connection:
        if connection.execute(job.update().where(_is_held(held)).values(values)).rowcount:
            _attach(connection, held.id, outputs, is_output=True)
            if outcome.status == "failed":
                withdraw(connection, held)


def _is_held(held: Row[Any]) -> ColumnElement[bool]:
    return (job.c.id == str(held.id)) & (job.c.owner == str(held.owner))


def _attach(connection: Connection, job_id: str, blobs: Mapping[str, str], is_output: bool) -> None:
    for name, blob_id in blobs.items():
        row = {"job_id": job_id, "is_output": is_output, "name": name, "blob_id": blob_id}
        connection.execute(file.insert(), row)
