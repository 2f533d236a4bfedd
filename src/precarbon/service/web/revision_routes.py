"""/api/projects/ID/revisions: the sets of models that a project has had."""

from pathlib import PurePath
from typing import Annotated, Any

from fastapi import APIRouter, Form, Response
from pydantic import Field
from sqlalchemy import Connection, Row

from precarbon.errors import InputError
from precarbon.jobs.isolated.task import Task
from precarbon.service.corrections import corrected, from_json
from precarbon.service.model_sets import Adoption, Mode, Upload, listed, named
from precarbon.service.storage import blobs, schema
from precarbon.service.storage.revisions import models_of
from precarbon.service.storage.store import AbsentError, one, remove
from precarbon.service.web import views
from precarbon.service.web.access import Caller
from precarbon.service.web.context import Calling, Service, Serving
from precarbon.service.web.documents import (
    CorrectionsByName,
    Name,
    OnRefusal,
    Remark,
    Revision,
    Sent,
)
from precarbon.service.web.job_routes import output_of
from precarbon.service.web.project_routes import Editing
from precarbon.service.web.replies import download
from precarbon.service.web.uploads import Files, saved

router = APIRouter(prefix="/projects/{project_id}/revisions", tags=["projects"])


class NewRevision(Sent):
    file: Files = Field(
        [], description="IFC, ifcZIP, a Revit export or a bill. Several are one building."
    )
    job: Name | None = Field(None, description="In place of a file: this job's model.ifc.")
    mode: Mode | None = Field(
        None,
        description="add keeps the newest revision's other models, and replace keeps none. If "
        "unset, it is add where that revision has several models, and replace where it has one.",
    )
    remove: list[Name] = Field([], description="Models of the newest revision to leave out.")
    note: Remark = ""
    corrections: CorrectionsByName = ""
    if_refused: OnRefusal = "keep"


@router.post("")
def add_revision(
    project_id: str,
    sent: Annotated[NewRevision, Form(media_type="multipart/form-data")],
    projects: Editing,
    service: Serving,
    caller: Calling,
) -> Revision:
    """A file replaces the model of its name, in any letter case. It is assessed at once."""
    if (sent.file and sent.job) or not (sent.file or sent.job or sent.remove):
        raise InputError("Send file or job, and only one of the two.")
    files = corrected([saved(service, each) for each in sent.file], from_json(sent.corrections))
    change: Upload | Adoption
    if sent.job:
        with service.store.plain() as connection:
            blob_id, _ = output_of(connection, sent.job, "model.ifc")
            task = Task(**one(connection, schema.job, sent.job, "job").task)
        origin = PurePath(task.inputs[0]).name
        change = Adoption(origin, blob_id, task.is_of_one_part, sent.mode, sent.remove)
    else:
        change = Upload(files, sent.mode, sent.remove)
    key = projects.add_revision(project_id, change, sent.note, sent.if_refused)
    return _view(service, caller, project_id, key)


@router.patch("/{revision_id}/corrections")
def correct_tables(
    project_id: str, revision_id: str, sent: dict[Name, dict[str, Any]], projects: Editing,
    service: Serving, caller: Calling,
) -> Revision:  # fmt: skip
    """A [[tables]] entry by each table's name, or {} to take it back.

    Every revision that has the very same file is assessed again.
    """
    projects.correct(project_id, revision_id, sent)
    return _view(service, caller, project_id, revision_id)


def _view(service: Service, caller: Caller, project_id: str, key: str) -> Revision:
    with service.store.plain() as connection:
        _revision(connection, project_id, key)
        return views.revision_views(connection, caller, schema.model.c.id == key)[project_id][0]


@router.get("/{revision_id}/file", response_class=Response)
def get_revision_file(
    project_id: str, revision_id: str, service: Serving, model: Name | None = None
) -> Response:
    """As it was sent. `model` says which, where the revision has several."""
    with service.store.plain() as connection:
        models = models_of(connection, _revision(connection, project_id, revision_id).id)
        if len(models) > 1 and not model:
            raise InputError(f"The revision has several models: {listed(models)}. Add ?model=NAME.")
        name, blob_id, _ = named(models, model) if model else models[0]
        size_bytes = blobs.size_of(connection, blob_id)
    return download(service.store, blob_id, size_bytes, name, is_ours=False)


@router.delete("/{revision_id}", status_code=204)
def remove_revision(project_id: str, revision_id: str, service: Serving) -> None:
    with service.store.changing() as connection:
        _revision(connection, project_id, revision_id)
        remove(connection, schema.model, revision_id, "revision")


def _revision(connection: Connection, project_id: str, revision_id: str) -> Row[Any]:
    row = one(connection, schema.model, revision_id, "revision")
    if row.project_id != project_id:
        raise AbsentError("This project has no such revision.")
    return row
