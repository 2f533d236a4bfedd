"""Rows as the API gives them. The number of queries does not grow with the rows."""

import json
from collections import defaultdict
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, func, select

from precarbon.jobs.wanted_outputs import LEDGER_CSV, LEDGER_PARQUET
from precarbon.service.file_names import on_disk
from precarbon.service.storage.revisions import model_rows
from precarbon.service.storage.schema import blob, file, job, model, project
from precarbon.service.storage.store import AbsentError, one, storable
from precarbon.service.web.access import Caller
from precarbon.service.web.documents import Heading, Job, OutputFile, Project, Revision, SentModel

_SHOWN = [column for column in job.c if column.name not in ("task", "checkpoint")]
_JOBS_OF_A_PROJECT = 50


def jobs_where(
    connection: Connection, caller: Caller, *which: ColumnElement[bool], limit: int | None = None,
    offset: int = 0,
) -> list[Job]:  # fmt: skip
    newest = select(*_SHOWN).where(*which).order_by(job.c.created_at.desc())
    rows = connection.execute(newest.limit(limit).offset(offset)).all()
    outputs = select(file.c.job_id, file.c.name, blob.c.size_bytes).join(blob).order_by(file.c.name)
    done = [row.id for row in rows if row.status == "done"]
    files = defaultdict(list)
    for each in connection.execute(outputs.where(file.c.is_output, file.c.job_id.in_(done))):
        files[each.job_id].append(OutputFile(name=each.name, size_bytes=each.size_bytes))
        if each.name == LEDGER_PARQUET:
            on_request = OutputFile(name=LEDGER_CSV, size_bytes=0, is_made_on_request=True)
            files[each.job_id].insert(-1, on_request)
    return [
        Job(
            **row._asdict() | {"summary": as_text(row.summary)},
            files=files[row.id],
            link=caller.link_to(row.id),
        )
        for row in rows
    ]


def job_view(connection: Connection, caller: Caller, job_id: str) -> Job:
    for found in jobs_where(connection, caller, job.c.id == storable(job_id)):
        return found
    raise AbsentError("There is no such job. It may have been removed.")


def revision_views(
    connection: Connection, caller: Caller, which: ColumnElement[bool]
) -> dict[str, list[Revision]]:
    """By project."""

    def assessment(*conditions: ColumnElement[bool]) -> Any:
        own = select(job.c.id).where(job.c.model_id == model.c.id, *conditions).correlate(model)
        return own.order_by(job.c.created_at.desc()).limit(1)

    is_done = job.c.status == "done"
    picks = (assessment(), assessment(is_done), assessment(is_done).offset(1))
    budgets = (project.c.budget_kg, project.c.budget_kg_per_m2)
    query = select(model, *budgets, *(pick.scalar_subquery() for pick in picks)).select_from(model)
    rows = connection.execute(query.join(project).where(which).order_by(model.c.number)).all()
    wanted = job.c.id.in_({key for row in rows for key in row[-3:] if key})
    jobs = {each.id: each for each in jobs_where(connection, caller, wanted)}
    models = model_rows(connection, model.c.id.in_([row.id for row in rows]))
    found = defaultdict(list)
    for row in (each for each in rows if each.id in models):  # one may just have been removed
        newest, *done = map(jobs.get, row[-3:])
        earlier = next((each for each in done if each is not newest), None)
        own = {"assessment": newest, "earlier": earlier, "budget_share": _budget_share(row, newest)}
        sent = [
            SentModel(
                name=each.name,
                assessed_as=on_disk(each.name),
                size_bytes=size_bytes,
                corrections=each.corrections or {},
            )
            for each, size_bytes in models[row.id]
        ]
        named = {"models": sent, "name": " + ".join(each.name for each in sent)}
        found[row.project_id].append(Revision.model_validate(row._asdict() | own | named))
    return found


def project_view(connection: Connection, caller: Caller, project_id: str) -> Project:
    row = one(connection, project, project_id, "project")
    revisions = revision_views(connection, caller, model.c.project_id == row.id)[row.id]
    others = (job.c.project_id == row.id, job.c.model_id.is_(None))
    jobs = jobs_where(connection, caller, *others, limit=_JOBS_OF_A_PROJECT)
    own = {"fields": row.fields or {}, "revisions": revisions, "jobs": jobs}
    return Project.model_validate(row._asdict() | own)


def headings(connection: Connection, caller: Caller, limit: int, offset: int) -> list[Heading]:
    shown = (column for column in project.c if column.name not in ("settings", "mapping"))
    newest = select(*shown).order_by(project.c.created_at.desc()).limit(limit).offset(offset)
    rows, other = connection.execute(newest).all(), model.alias()
    last = select(func.max(other.c.number)).where(other.c.project_id == model.c.project_id)
    is_listed = model.c.project_id.in_([row.id for row in rows])
    found = revision_views(
        connection, caller, is_listed & (model.c.number == last.scalar_subquery())
    )
    return [Heading(**row._asdict(), revisions=found[row.id]) for row in rows]


def _budget_share(row: Row[Any], assessment: Job | None) -> float | None:
    """With two budgets, the one that is more used up."""
    summary = assessment and assessment.summary
    if not summary or summary["coverage"]["is_poor"] or summary.get("models_apart"):
        return None
    pairs = ((summary["gwp_kg"], row.budget_kg), (summary["gwp_kg_per_m2"], row.budget_kg_per_m2))
    stated = [(total, budget) for total, budget in pairs if budget]
    if any(total is None for total, _ in stated):
        return None
    return max((float(total / budget) for total, budget in stated), default=None)


def as_text(summary: Any) -> Any:
    """A model's names may hold halves of characters, which UTF-8 cannot carry."""
    return json.loads(storable(json.dumps(summary, ensure_ascii=False)))
