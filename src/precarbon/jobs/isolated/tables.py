"""A task's tables: the preview of one, and how they were read, for the page."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from precarbon.jobs.isolated.task import Task
from precarbon.jobs.outputs import is_table
from precarbon.settings.tables import choice_for

Result = dict[str, Any]


def preview(task: Task) -> Result:
    """`choice` is what it was read with: its corrections, or else what the settings say of it."""
    from precarbon.jobs.table_preview import preview_table

    path = Path(task.inputs[0])
    if not is_table(path):
        return {"kind": None}
    settings = task.settings(Path())
    choice = choice_for(path, settings.tables)
    said = {key: value for key, value in asdict(choice).items() if value not in (None, (), {})}
    return preview_table(path, choice, task.is_piece_list, settings.transport) | {"choice": said}


def add_to_view(path: Path, tables: list[Result]) -> None:
    view = json.loads(path.read_bytes()) | {"tables": tables}
    path.write_text(json.dumps(view, separators=(",", ":")), "ascii")
