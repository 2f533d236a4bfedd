"""Checks an uploaded file, and saves it."""

import zipfile
from typing import Annotated, Any

from fastapi import HTTPException, UploadFile
from pydantic import BeforeValidator

from precarbon.errors import InputError
from precarbon.service.file_names import shown
from precarbon.service.storage import blobs
from precarbon.service.storage.revisions import Stored
from precarbon.service.web.context import Service


def _is_blank(part: Any) -> bool:
    """A browser sends a part with no name for a field that was left empty."""
    return not part if isinstance(part, str) else not (part.filename or part.size)


def _filled(parts: list[Any]) -> list[Any]:
    return [part for part in parts if not _is_blank(part)]


Files = Annotated[list[UploadFile], BeforeValidator(_filled)]


def saved(service: Service, upload: UploadFile) -> Stored:
    return Stored(checked_name(service, upload), blobs.save(service.store, upload.file))


def checked_name(service: Service, upload: UploadFile) -> str:
    """Refuses a file that is empty, or that unpacks to too much."""
    name, most_mb = shown(upload.filename), service.options.max_unpacked_mb
    if not upload.size:
        raise InputError(f"{name} is empty. Copy or export it again.")
    if (unpacked_mb := _unpacked_bytes(upload) / 1e6) > most_mb:
        raise HTTPException(
            413,
            f"{name} unpacks to {unpacked_mb:,.0f} MB, and the limit is {most_mb:,} MB. Export it "
            "in parts, or raise --max-unpacked-mb.",
        )
    return name


def saved_if_sent(service: Service, upload: UploadFile | None) -> Stored | None:
    return saved(service, upload) if upload and not _is_blank(upload) else None


def _unpacked_bytes(upload: UploadFile) -> int:
    """By the archive's directory. The job's readers unpack no more than that states."""
    try:
        with zipfile.ZipFile(upload.file) as archive:
            return sum(entry.file_size for entry in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        return 0
