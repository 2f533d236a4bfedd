"""The table [project]: whose building it is, and who answers for the result."""

import datetime
from typing import Annotated, Any

from pydantic import BeforeValidator

from precarbon.settings.base import Table

MAX_CHARACTERS = 300


def _text(value: Any) -> str | None:
    """A job number, a stage or a date may come without quotation marks."""
    if value is None:
        return None
    if isinstance(value, list | tuple) and all(isinstance(line, str) for line in value):
        value = ", ".join(value)
    # A float is refused, since job 2024.10 would come out as 2024.1.
    if isinstance(value, bool) or not isinstance(value, str | int | datetime.date):
        raise ValueError("should be text in quotation marks")
    text = ", ".join(filter(None, (line.strip(" \t,") for line in str(value).splitlines())))
    if len(text) > MAX_CHARACTERS:
        raise ValueError(f"should be {MAX_CHARACTERS} characters at most")
    return text or None


_Text = Annotated[str | None, BeforeValidator(_text)]


class ProjectDetails(Table):
    name: _Text = None
    number: _Text = None
    address: _Text = None
    client: _Text = None
    stage: _Text = None
    author: _Text = None
    organisation: _Text = None
    checked_by: _Text = None
    date: _Text = None  # of issue, kept as written

    def as_row(self) -> dict[str, str | None]:
        """With the day of the run, which dates a result that has no date of issue."""
        return {**self.model_dump(), "assessed_on": datetime.date.today().isoformat()}
