"""What the API takes and gives."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, StringConstraints

from precarbon.factors.checks import DENSITY_RANGE_KG_M3
from precarbon.jobs.isolated.task import IfRefused
from precarbon.service.fields.schema import Fields
from precarbon.service.storage.store import storable
from precarbon.settings.reading import MAX_CHARACTERS


def _as_sent(text: str) -> str:
    if storable(text) != text:
        raise ValueError("it holds a character that is no text")
    return text


_TEXT = AfterValidator(_as_sent)
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200), _TEXT]
Remark = Annotated[str, StringConstraints(max_length=1000), _TEXT]
Toml = Annotated[str, StringConstraints(max_length=MAX_CHARACTERS), _TEXT]
Limit = Annotated[int, Field(ge=1, le=500)]
Offset = Annotated[int, Field(ge=0, le=10**9)]
Budget = Annotated[float, Field(gt=0, le=1e15)] | None
CorrectionsByName = Annotated[
    str,
    Field(
        description="JSON: a [[tables]] entry for each table that needs one, by its name, such as "
        '{"bill.csv": {"columns": {"quantity": "D"}}}.'
    ),
]
OnRefusal = Annotated[
    IfRefused,
    Field(
        description="If the job fails, remove takes it out of its project, with the revision that "
        "it is for. remove-project also removes the project, if that leaves it empty."
    ),
]


class Sent(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Refusal(BaseModel):
    detail: str


class About(BaseModel):
    version: str
    caller: str
    role: str
    max_upload_mb: int


class OutputFile(BaseModel):
    name: str
    size_bytes: int = Field(description="It is 0 for a file that is made on request.")
    is_made_on_request: bool = False


class Job(BaseModel):
    id: str
    kind: str
    name: str
    status: Literal["queued", "running", "done", "failed", "cancelled"]
    stage: str
    done: float = Field(description="The share of the stage that is done.")
    attempts: int
    error: str | None
    summary: dict[str, Any] | None = Field(description="The headline keys of result.json.")
    files: list[OutputFile]
    link: str = Field(description="With a file's name added, it needs no token for some hours.")
    project_id: str | None
    author: str
    created_at: datetime


class SentModel(BaseModel):
    name: str
    assessed_as: str = Field(description="Its name in results and settings: mostly the same.")
    size_bytes: int
    corrections: dict[str, Any] = Field(description="How it is read, if it is a table.")


class Revision(BaseModel):
    id: str
    number: int
    name: str = Field(description="The names of its models, joined by ' + '.")
    models: list[SentModel]
    note: str
    author: str
    created_at: datetime
    assessment: Job | None = Field(description="The newest one.")
    earlier: Job | None = Field(description="The last that was done before it.")
    budget_share: float | None = Field(
        description="Null without a budget, a complete total, and models that line up."
    )


class NewProject(Sent):
    name: Name
    library: Name = Field("cn", description="For a new project with a place, that place's.")
    fields: Fields = Field(Fields.model_construct(), description="Null empties a field.")
    settings: Toml = Field("", description="The text of a precarbon.toml.")
    budget_kg: Budget = None
    budget_kg_per_m2: Budget = None


class ProjectChange(NewProject):
    """What is left out stays as it is."""

    name: Name = "Project"


class Heading(BaseModel):
    id: str
    name: str
    created_at: datetime
    budget_kg: float | None
    budget_kg_per_m2: float | None
    revisions: list[Revision] = Field(description="In a list of projects, only the newest.")


class Project(Heading):
    library: str
    settings: str
    fields: dict[str, Any] = Field(description="Those that are filled in.")
    jobs: list[Job] = Field(description="The newest, apart from the revisions' assessments.")


class Place(BaseModel):
    name: str
    label: str
    preset: str
    library: str
    code: str
    annex: str | None
    note: str


class Ticks(Sent):
    ids: list[Remark] = Field(min_length=1, description="Of the rows of changes.json to apply.")


class Origin(Sent):
    job: Name = Field(description="An assessment that has a lower-carbon-mapping.csv.")


class Choice(Sent):
    factor: Remark = Field("", description="A dataset's id, a family, exclude, or empty.")
    density_kg_m3: float | None = Field(None, ge=DENSITY_RANGE_KG_M3[0], le=DENSITY_RANGE_KG_M3[1])
    solid_share: float | None = Field(None, gt=0, le=1)


class Factor(BaseModel):
    id: str
    name: str
    kind: str
    unit: str
    source: str
    impacts: dict[str, dict[str, float]] = Field(description="For one unit.")
