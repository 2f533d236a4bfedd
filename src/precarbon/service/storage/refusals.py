"""Takes back what an upload began, when its first job fails and its sender asked for that."""

from typing import Any

from sqlalchemy import Connection, Row, select

from precarbon.jobs.isolated.task import Task
from precarbon.service.storage.schema import file, job, model, project


def withdraw(connection: Connection, failed: Row[Any]) -> None:
    """The job stays, in no project and without its files, so that its error can be read."""
    wish = Task(**failed.task).if_refused
    if wish == "keep":
        return
    connection.execute(
        job.update().where(job.c.id == failed.id).values(project_id=None, model_id=None)
    )
    connection.execute(file.delete().where(file.c.job_id == failed.id))
    is_own = project.c.id == failed.project_id
    if number := connection.scalar(select(model.c.number).where(model.c.id == failed.model_id)):
        connection.execute(model.delete().where(model.c.id == failed.model_id))
        is_last = project.c.last_number == number
        connection.execute(project.update().where(is_own, is_last).values(last_number=number - 1))
    if wish == "remove-project":
        held = (select(t.c.id).where(t.c.project_id == failed.project_id) for t in (model, job))
        connection.execute(project.delete().where(is_own, *(~each.exists() for each in held)))
