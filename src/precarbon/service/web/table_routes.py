"""/api/tables: how a table would be read."""

from collections.abc import Iterable
from functools import partial
from typing import Annotated, Literal

from fastapi import APIRouter, Form, UploadFile
from pydantic import Field

from precarbon.errors import InputError
from precarbon.jobs.isolated.task import PREVIEW, Task
from precarbon.service.corrections import checked, from_json
from precarbon.service.file_names import on_disk
from precarbon.service.model_sets import listed, named, namesake
from precarbon.service.orders import SETTINGS_NAME
from precarbon.service.projects import revisions_of
from precarbon.service.storage import blobs, schema
from precarbon.service.storage.revisions import Stored, models_of
from precarbon.service.storage.store import one
from precarbon.service.web.context import Service, Serving
from precarbon.service.web.documents import Name, Sent
from precarbon.service.web.table_documents import Preview
from precarbon.service.web.uploads import checked_name
from precarbon.service.web.views import as_text

router = APIRouter(prefix="/tables", tags=["tables"])
_CHUNK_BYTES = 1 << 20


class NewPreview(Sent):
    file: UploadFile | None = None
    revision: Name | None = Field(None, description="In place of a file: a table that it has.")
    model: Name | None = Field(None, description="Which, where the revision has several.")
    project: Name | None = Field(
        None, description="Lends its settings, and the corrections of its table of this name."
    )
    kind: Literal["bill", "pieces"] | None = Field(None, description="If unset, it is worked out.")
    corrections: str | None = Field(
        None, description='A [[tables]] entry as JSON, such as {"columns": {"quantity": "D"}}.'
    )


@router.post("/preview")
def preview(
    sent: Annotated[NewPreview, Form(media_type="multipart/form-data")], service: Serving
) -> Preview:
    """Nothing is stored. A table that a job would refuse has an `error`, and is still shown."""
    chunks: Iterable[bytes]
    if sent.file and not sent.revision:
        name, project_id = checked_name(service, sent.file), sent.project
        sent.file.file.seek(0)
        chunks = iter(partial(sent.file.file.read, _CHUNK_BYTES), b"")
        own = namesake(_newest_models(service, project_id), name)
    elif sent.revision and not sent.file:
        project_id, own, chunks = _kept_table(service, sent.revision, sent.model)
        name = own.name
    else:
        raise InputError("Send file or revision, and only one of the two.")
    # What a project keeps is for its bills.
    kept = own.corrections if own and sent.kind != "pieces" else None
    said = checked(from_json(sent.corrections), name) if sent.corrections else kept
    path, kind = on_disk(name), sent.kind or (kept and "bill")
    files = {SETTINGS_NAME: [_settings_text(service, project_id).encode()], path: chunks}
    task = Task(
        PREVIEW, [path], SETTINGS_NAME, corrections={path: said} if said else {},
        is_piece_list=kind == "pieces" if kind else None,
    )  # fmt: skip
    found = as_text(service.previews.read(task, files))
    return Preview(**found, file=as_text(name), is_corrected=bool(said))


def _newest_models(service: Service, project_id: str | None) -> list[Stored]:
    with service.store.plain() as connection:
        revisions = revisions_of(connection, project_id) if project_id else []
        return models_of(connection, revisions[-1].id) if revisions else []


def _kept_table(
    service: Service, revision_id: str, name: str | None
) -> tuple[str, Stored, Iterable[bytes]]:
    with service.store.plain() as connection:
        revision = one(connection, schema.model, revision_id, "revision")
        models = models_of(connection, revision.id)
        if len(models) > 1 and not name:
            raise InputError(
                f"The revision has several models: {listed(models)}. Name one as model."
            )
        own = named(models, name) if name else models[0]
        size_bytes = blobs.size_of(connection, own.blob_id)
    return revision.project_id, own, blobs.read(service.store, own.blob_id, size_bytes)


def _settings_text(service: Service, project_id: str | None) -> str:
    with service.store.plain() as connection:
        return one(connection, schema.project, project_id, "project").settings if project_id else ""
