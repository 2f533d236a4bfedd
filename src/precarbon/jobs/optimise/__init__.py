"""The optimise job: a frame file, a drawing or a model in, a lighter frame out."""

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from precarbon.errors import InputError
from precarbon.jobs.optimise.change_list import read_change_list
from precarbon.jobs.optimise.frame_file import read_spec, states_a_grid, with_code, with_options
from precarbon.jobs.output_folder import files_named_in, staged
from precarbon.jobs.outputs import CHECKPOINT, refuse_to_overwrite
from precarbon.model.building import Progress
from precarbon.settings import Settings

if TYPE_CHECKING:
    from precarbon.jobs.optimise.search_runner import Scorers

_OUTPUTS = ("model.ifc", "frame.xlsx", "parameters.xlsx", "changes.xlsx", "changes.json")
_CHECKPOINT_START = re.compile(rb'\{"key": "[0-9a-f]{64}", "seconds": ')


def default_folder(path: Path, is_applied: bool = False) -> Path:
    return Path(f"{path.stem}-{'applied' if is_applied else 'optimised'}")


def run_optimise(
    path: Path,
    out: Path,
    settings: Settings,
    options: dict[str, Any],
    progress: Progress = lambda *_: None,
    apply: Path | None = None,
    scorers: "Scorers | None" = None,
    code: str | None = None,
) -> dict[str, Any]:
    """`options` override the keys of [optimise], and `apply` is a change list."""
    inputs = [path, *filter(None, [apply]), *files_named_in(settings)]
    refuse_to_overwrite((out / name for name in _OUTPUTS), inputs)
    frame = with_code(with_options(settings.frame, options), code, settings.preset)
    settings = settings.model_copy(update={"frame": frame})
    if apply and (states_a_grid(path) or settings.frame.optimise.relayout):
        raise InputError(
            "A change list applies to a model, with its layout kept. Leave out --apply."
        )
    wanted = read_change_list(apply) if apply else None
    stated = read_spec(path, settings.frame, options, code) if states_a_grid(path) else None
    from precarbon.jobs.optimise.grid_job import NewFrame
    from precarbon.jobs.optimise.run import optimise_model
    from precarbon.jobs.optimise.search_runner import Searcher
    from precarbon.jobs.optimise.workers import local_scorer

    searcher = Searcher(out, progress, scorers or local_scorer)
    with staged(out, inputs) as staging:
        folder = staging.folder
        if _is_someone_elses(out / CHECKPOINT):
            staging.keep(out / CHECKPOINT)
        if stated:
            result = NewFrame(stated[0], settings, searcher).run(folder, stated[1])
        else:
            result = optimise_model(path, folder, settings, searcher, wanted)
        staging.publish(result)
    searcher.finish(result)
    return result


def _is_someone_elses(checkpoint: Path) -> bool:
    """The search writes over its checkpoint, and deletes it at the end."""
    with suppress(OSError):
        if checkpoint.is_file() and not checkpoint.is_symlink():
            with checkpoint.open("rb") as stream:
                return not _CHECKPOINT_START.match(stream.read(100))
    return os.path.lexists(checkpoint)
