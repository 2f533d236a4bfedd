"""/api/projects: projects, and their material mapping."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends
from sqlalchemy import Row

from precarbon.errors import InputError
from precarbon.service.projects import Projects
from precarbon.service.storage import schema
from precarbon.service.storage.store import one, remove
from precarbon.service.web import views
from precarbon.service.web.context import Calling, Serving
from precarbon.service.web.documents import (
    Choice,
    Heading,
    Limit,
    NewProject,
    Offset,
    Project,
    ProjectChange,
    Remark,
)

router = APIRouter(prefix="/projects", tags=["projects"])


async def _projects(service: Serving, caller: Calling) -> Projects:
    return Projects(service.store, service.options.max_queue, caller.name)


Editing = Annotated[Projects, Depends(_projects)]


@router.get("")
def list_projects(
    service: Serving, caller: Calling, limit: Limit = 100, offset: Offset = 0
) -> list[Heading]:
    """The newest first."""
    with service.store.plain() as connection:
        return views.headings(connection, caller, limit, offset)


@router.post("")
def create_project(
    sent: NewProject, projects: Editing, service: Serving, caller: Calling
) -> Project:
    return get_project(projects.create(sent.model_dump()), service, caller)


@router.get("/{project_id}")
def get_project(project_id: str, service: Serving, caller: Calling) -> Project:
    with service.store.plain() as connection:
        return views.project_view(connection, caller, project_id)


@router.patch("/{project_id}")
def change_project(
    project_id: str, sent: ProjectChange, projects: Editing, service: Serving, caller: Calling
) -> Project:
    """A new library or new settings have every revision assessed again."""
    projects.change(project_id, lambda _: sent.model_dump(exclude_unset=True))
    return get_project(project_id, service, caller)


@router.delete("/{project_id}", status_code=204)
def remove_project(project_id: str, service: Serving) -> None:
    """With its revisions and its jobs."""
    with service.store.changing() as connection:
        remove(connection, schema.project, project_id, "project")


@router.post("/{project_id}/assess")
def assess_again(project_id: str, projects: Editing, service: Serving, caller: Calling) -> Project:
    """Every revision, with the library as it is now."""
    projects.change(project_id, lambda _: {}, must_assess=True)
    return get_project(project_id, service, caller)


@router.get("/{project_id}/mapping")
def get_mapping(project_id: str, service: Serving) -> dict[str, Choice]:
    """The choices, by material name. An assessment's view.json lists all the matches."""
    with service.store.plain() as connection:
        mapping = one(connection, schema.project, project_id, "project").mapping
    return {name: Choice(**row) for name, row in mapping.items()}


@router.patch("/{project_id}/mapping")
def change_mapping(
    project_id: str, sent: dict[Remark, Choice | None], projects: Editing, service: Serving
) -> dict[str, Choice]:
    """Null takes a choice back. Every revision is assessed again, from its kept take-off."""
    if any(not name.strip() for name in sent):
        raise InputError("A material's name is empty. Give the name as the model has it.")

    def edit(old: Row[Any]) -> dict[str, Any]:
        kept = {name: row for name, row in old.mapping.items() if name not in sent}
        chosen = {name: row.model_dump() for name, row in sent.items() if row}
        return {"mapping": kept | {name: row for name, row in chosen.items() if any(row.values())}}

    projects.change(project_id, edit)
    return get_mapping(project_id, service)
