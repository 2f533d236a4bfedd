"""A job as plain data, and the folder that it runs in."""

import glob
import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal, Self

from precarbon.jobs import outputs
from precarbon.settings import Settings, load_settings
from precarbon.settings.files import confined_to
from precarbon.settings.reading import read_toml
from precarbon.settings.tables import choice_for

INPUTS, OUT, TAKE_OFFS = "inputs", "out", "take-offs"
TASK, LIBRARIES, OUTCOME, PROGRESS = "task.json", "libraries.pickle", "outcome.json", "progress"
BEAT, CHECKPOINT = "beat", f"{OUT}/{outputs.CHECKPOINT}"
IMPORT, PREVIEW = "import-factors", "preview"
SILENCE_S = 15.0  # a job whose owner is silent for longer stops itself
IfRefused = Literal["keep", "remove", "remove-project"]


@dataclass(frozen=True, slots=True)
class Task:
    """Its files are named as they lie under INPUTS."""

    kind: str
    inputs: list[str]
    config: str | None = None
    changes: str | None = None
    options: dict[str, Any] = field(default_factory=dict)  # they override the settings
    lent: list[str] = field(default_factory=list)  # options that yield to the settings file
    search: dict[str, Any] = field(default_factory=dict)  # they override [optimise]
    plan_loads: bool = False
    is_of_revisions: bool = False
    buildings: list[list[str]] = field(default_factory=list)  # the inputs, if any are combined
    project_models: list[str] = field(default_factory=list)  # of all the project's revisions
    is_of_one_part: bool = False  # its input is one of a building's several models
    corrections: dict[str, dict[str, Any]] = field(default_factory=dict)  # [[tables]], by input
    is_piece_list: bool | None = None  # for a preview; None has it worked out
    if_refused: IfRefused = "keep"  # what becomes of its revision and its project if it fails

    @classmethod
    def load(cls, folder: Path) -> Self:
        return cls(**json.loads((folder / TASK).read_bytes()))

    def save(self, folder: Path) -> None:
        (folder / TASK).write_text(json.dumps(asdict(self)), "ascii")

    def overrides(self, inputs: Path) -> dict[str, Any]:
        stated = read_toml(inputs / self.config) if self.config and self.lent else {}
        options = {k: v for k, v in self.options.items() if not (k in self.lent and k in stated)}
        if options.get("mapping"):
            options["mapping"] = inputs / options["mapping"]
        if self.corrections:
            options["tables"] = self._tables(inputs)
        return options

    def _tables(self, inputs: Path) -> list[dict[str, Any]]:
        """An entry for each input. Its corrections replace what the settings say of it."""
        with confined_to(inputs.absolute()):
            stated = load_settings(inputs / self.config).tables if self.config else ()
        said = {
            path.name: self.corrections.get(name) or asdict(choice_for(path, stated))
            for name, path in zip(self.inputs, map(Path, self.inputs), strict=True)
        }
        return [own | {"file": glob.escape(name)} for name, own in said.items()]

    def settings(self, inputs: Path) -> Settings:
        options = self.overrides(inputs)
        with confined_to(inputs.absolute()):
            return load_settings(inputs / self.config if self.config else None, **options)


@dataclass(frozen=True, slots=True)
class JobLimits:
    minutes: float
    memory_mb: int
    cores: int = 1


@dataclass(frozen=True, slots=True)
class Note:
    stage: str = "Starting"
    done: float = 0.0
    checkpoint: str | None = None


@dataclass(frozen=True, slots=True)
class Outcome:
    """A job that was `lost` or `stopped` did nothing wrong, and may run again."""

    status: Literal["done", "failed", "lost", "stopped"]
    error: str | None = None
    summary: dict[str, Any] | None = None
    trace: str = ""


Watch = Callable[[Note], bool]  # is told how far the job is, and says whether it may go on


def read_text(path: Path) -> str | None:
    """None while it is absent, or being replaced."""
    with suppress(OSError):
        return path.read_text("utf-8", "replace")
    return None


def restore_checkpoint(folder: Path, checkpoint: str | None) -> None:
    if checkpoint:
        (folder / OUT).mkdir(exist_ok=True)
        (folder / CHECKPOINT).write_text(checkpoint, "utf-8")
