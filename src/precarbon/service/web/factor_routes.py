"""/api/factors: the team's libraries."""

from typing import Annotated

from fastapi import APIRouter, Form, Query, UploadFile
from pydantic import Field

from precarbon.factors.search import search
from precarbon.factors.store import library_names, load_library
from precarbon.jobs.factors import unit_impacts
from precarbon.jobs.isolated.task import IMPORT, Task
from precarbon.service.orders import Basis, Order, place
from precarbon.service.storage import queue
from precarbon.service.web.context import Calling, Serving
from precarbon.service.web.documents import Factor, Job, Limit, Name, Offset, Sent
from precarbon.service.web.uploads import saved
from precarbon.service.web.views import job_view

router = APIRouter(prefix="/factors", tags=["factors"])
Words = Annotated[str, Query(max_length=200)]


class NewImport(Sent):
    file: list[UploadFile] = Field(min_length=1, max_length=500)
    library: Name


@router.get("")
def search_factors(
    text: Words = "", library: Words = "cn", limit: Limit = 100, offset: Offset = 0
) -> list[Factor]:
    """The best first."""
    return [
        Factor(
            id=each.id, name=each.name, kind=each.kind, unit=each.unit, source=each.source,
            impacts=unit_impacts(each),
        )
        for each in search(load_library(library), text)[offset : offset + limit]
    ]  # fmt: skip


@router.get("/libraries")
def list_libraries() -> list[str]:
    return library_names()


@router.post("/import")
def import_factors(
    sent: Annotated[NewImport, Form(media_type="multipart/form-data")],
    service: Serving,
    caller: Calling,
) -> Job:
    """Queues an import. All the files go in as one change, or none does."""
    files = [saved(service, each) for each in sent.file]
    order = Order(Task(IMPORT, []), [files], Basis(sent.library))
    with service.store.changing() as connection:
        queue.check_room(connection, service.options.max_queue)
        job_id = place(connection, order, name=sent.library, author=caller.name)
        return job_view(connection, caller, job_id)
