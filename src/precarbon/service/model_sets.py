"""Which models a new revision has, and which of them a name means."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Literal

from precarbon.errors import InputError
from precarbon.model.federation import MAX_MODELS
from precarbon.service.file_names import on_disk
from precarbon.service.storage.revisions import Stored
from precarbon.service.storage.store import ConflictError

Mode = Literal["add", "replace"]


@dataclass(frozen=True, slots=True)
class Upload:
    """Files that were sent together, and the names of models to take out."""

    files: Sequence[Stored]
    mode: Mode | None = None
    remove: Sequence[str] = ()

    def applied_to(self, newest: Sequence[Stored]) -> list[Stored]:
        check_names(self.files)
        gone = {_key(named(newest, name).name) for name in self.remove}
        gone |= {_key(each.name) for each in self.files}
        # With one model and no word on it, a file under any name is that model's next version.
        keeps = self.mode == "add" if self.mode else len(newest) > 1
        sent = [_with_corrections(each, namesake(newest, each.name)) for each in self.files]
        models = [*sent, *(each for each in newest if keeps and _key(each.name) not in gone)]
        if not models:
            raise InputError("That would leave no model. Send a file too, or remove the revision.")
        check_names(models)
        return sorted(models, key=lambda each: each.name.casefold())


@dataclass(frozen=True, slots=True)
class Adoption:
    """The model that a job wrote for its input, which is named `origin`."""

    origin: str
    blob_id: str
    is_part: bool  # its input was one of several models
    mode: Mode | None = None
    remove: Sequence[str] = ()

    def applied_to(self, newest: Sequence[Stored]) -> list[Stored]:
        stem = PurePath(self.origin).stem
        own = namesake(newest, self.origin)
        is_of_a_set = self.is_part or len(newest) > 1
        if own and is_of_a_set and self.mode != "replace":
            # It keeps its name, by which the settings and the next upload know it.
            name = own.name if own.name.lower().endswith(".ifc") else f"{stem}.ifc"
            if name == own.name or all(_key(each.name) != _key(name) for each in newest):
                files = [Stored(name, self.blob_id)]
                return Upload(files, "add", [own.name, *self.remove]).applied_to(newest)
        if is_of_a_set and not (self.mode or self.remove):
            raise ConflictError(
                f"It is not clear which model the result for {self.origin} stands for: the newest "
                f"revision has {listed(newest)}. Send mode=add, mode=replace, or remove=NAME."
            )
        files = [Stored(f"{stem}-result.ifc", self.blob_id)]
        return Upload(files, self.mode, self.remove).applied_to(newest)


def named(models: Sequence[Stored], name: str) -> Stored:
    if own := namesake(models, name):
        return own
    raise InputError(f"No model is named {name}. Name one of these: {listed(models)}.")


def namesake(models: Sequence[Stored], name: str) -> Stored | None:
    return next((each for each in models if _key(each.name) == _key(name)), None)


def _with_corrections(sent: Stored, last: Stored | None) -> Stored:
    """A table's next version is read as the last one was, unless its sender says otherwise."""
    return (
        sent._replace(corrections=last.corrections) if last and sent.corrections is None else sent
    )


def check_names(models: Sequence[Stored]) -> None:
    if len(models) > MAX_MODELS:
        raise InputError(f"{len(models)} models are over the limit of {MAX_MODELS}. Merge some.")
    seen: dict[str, Stored] = {}
    for each in models:
        if twin := seen.get(_key(each.name)):
            raise InputError(f"{twin.name} and {each.name} count as one name. Rename one of them.")
        seen[_key(each.name)] = each


def listed(models: Sequence[Stored]) -> str:
    return ", ".join(each.name for each in models) or "none"


def _key(name: str) -> str:
    """Names that one disk or another would take for the same file are the same."""
    return on_disk(unicodedata.normalize("NFC", name)).casefold()
