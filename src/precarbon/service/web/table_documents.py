"""What the API gives as the preview of a table."""

from typing import Any, Literal

from pydantic import BaseModel, Field


class PreviewColumn(BaseModel):
    letter: str
    header: str
    role: str | None = Field(description="Empty if it is not read, and null if that is still open.")
    unit: str
    name: str = Field(description="What to call it in corrections: its header, or else its letter.")
    chosen_as: list[str] = Field(description="What `choice` calls it.")


class PreviewRow(BaseModel):
    number: int
    cells: list[str]
    fate: str | None = Field(description="Null in a piece list, and where there is an error.")
    reason: str
    quantity: float | None
    unit: str


class PreviewSheet(BaseModel):
    name: str | None
    is_read: bool
    header_row: int = Field(description="0 where there is none.")
    columns: list[PreviewColumn]
    more_columns: int
    above: list[PreviewRow] = Field(description="The last rows above the header.")
    rows: list[PreviewRow] = Field(description="The first rows under it.")
    has_more_rows: bool


class Preview(BaseModel):
    file: str
    kind: Literal["bill", "pieces"] | None = Field(description="Null if the file is no table.")
    error: str | None = Field(None, description="Why a job would refuse it.")
    choice: dict[str, Any] = Field(
        {}, description="What it was read with: its corrections, or else the project's [[tables]]."
    )
    is_corrected: bool
    roles: list[str] = Field([], description="Those that a column can be given.")
    notes: list[str] = []
    more_notes: int = 0
    fates: dict[str, int] = Field({}, description="How many of all a bill's rows had each fate.")
    pieces: int | None = None
    sheets: list[PreviewSheet] = []
