"""Reads an IFC file or a Revit export, and takes it off unless `folder` has that take-off."""

import hashlib
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from precarbon.ifc import write_target
from precarbon.ifc.write_target import WriteBackTarget
from precarbon.jobs.kept_take_offs import Place
from precarbon.jobs.kept_take_offs.encoding import decoded, encoded, records_in
from precarbon.model import building as building_module
from precarbon.model import classification, notices, shape
from precarbon.model.building import Building, Progress

if TYPE_CHECKING:
    from precarbon.revit.exchange import Export
    from precarbon.revit.takeoff import RevitModel

TakeOff = tuple[Building, "WriteBackTarget | RevitModel"]
_OF_A_BUILDING = records_in(building_module, classification, notices, shape)
_OF_AN_IFC_MODEL = _OF_A_BUILDING + records_in(write_target)


def read_ifc(
    path: Path, is_exact: bool, folder: Path | None, progress: Progress
) -> tuple[Building, WriteBackTarget]:
    from precarbon.ifc.source import read_source

    source = read_source(path)  # before the slow imports, so that a wrong file is refused at once
    basis = (source.sha256, path.name, f"exact: {is_exact}")
    place = Place(folder, basis, _OF_AN_IFC_MODEL)
    progress("Reading the model", 0.0)
    if kept := place.fetch():
        return kept[0], replace(kept[1], text=source.original)
    from precarbon.ifc.takeoff import take_off

    losses: list[str] = []
    building, target = take_off(source, exact=is_exact, progress=progress, on_loss=losses.append)
    if not losses:  # a kernel that ran out of time or memory may do better the next time
        place.keep((building, replace(target, text=b"")))
    return building, target


def read_revit_export(path: Path, folder: Path | None) -> "RevitModel":
    """The project's settings and choices travel in the export, but are no part of a take-off."""
    from precarbon.revit import exchange
    from precarbon.revit.takeoff import model_of

    export, sha256 = exchange.read_document(path, exchange.EXPORT, exchange.Export)
    content = _fingerprint(export) if folder else None
    place = Place(folder if content else None, (content or "", path.name), _OF_A_BUILDING)
    if kept := place.fetch():
        return _restored(kept, export, sha256)
    model = model_of(export, sha256, path)
    place.keep(_without_export(model))
    return model


def as_bytes(take_off: TakeOff) -> bytes:
    """For a store other than the user's cache. Raises TypeError if it cannot be kept."""
    target = take_off[1]
    kept = take_off if isinstance(target, WriteBackTarget) else _without_export(target)
    return encoded(kept, _OF_AN_IFC_MODEL)


def from_bytes(data: bytes, path: Path) -> TakeOff:
    """`path` is the model that was taken off."""
    building, target = kept = decoded(data, _OF_AN_IFC_MODEL)
    if isinstance(target, WriteBackTarget):
        return building, target
    from precarbon.revit import exchange

    model = _restored(kept, *exchange.read_document(path, exchange.EXPORT, exchange.Export))
    return model.building, model


def _without_export(model: "RevitModel") -> tuple[Building, dict[int, str]]:
    return model.building, {step_id: each.key for step_id, each in model.records.items()}


def _restored(kept: tuple[Building, dict[int, str]], export: "Export", sha256: str) -> "RevitModel":
    from precarbon.revit.takeoff import RevitModel

    building = replace(kept[0], file_sha256=sha256, choices=export.project.choices)
    by_key = {record.key: record for record in export.elements}
    records = {step_id: by_key[key] for step_id, key in kept[1].items()}
    types = {each.key: each for each in export.types}
    return RevitModel(building, types, export.materials, records)


def _fingerprint(export: "Export") -> str | None:
    try:
        return hashlib.sha256(export.model_dump_json(exclude={"project"}).encode()).hexdigest()
    except ValueError:  # a name with half a character
        return None
