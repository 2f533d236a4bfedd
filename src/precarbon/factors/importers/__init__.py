"""One importer for each publisher's format. The content decides which, never the file's name."""

import io
import json
import zipfile
from pathlib import Path

from precarbon.errors import InputError
from precarbon.factors.importers import (
    boverket,
    br18,
    co2data,
    ilcd,
    kbob,
    oekobaudat,
    openepd,
    own,
)
from precarbon.factors.importers.common import Imported
from precarbon.tables.reading import has_header
from precarbon.tables.text import decode, read_bytes

__all__ = ["Imported", "UnknownFormatError", "files_in", "read_factors"]

_FORMATS = (
    "ÖKOBAUDAT CSV, ILCD+EPD, openEPD JSON, BR18 table 7, Boverket or CO2data JSON, KBOB, or a "
    "table with the columns id, name, unit, source and gwp"
)


# A folder's own files, and the datasets of ILCD archives that were unpacked into it.
_IN_FOLDER = ("*", "processes/*", "*/processes/*", "*/*/processes/*")


class UnknownFormatError(InputError):
    """The file holds no factors, as far as can be told."""


def files_in(folder: Path) -> list[Path]:
    found = (path for pattern in _IN_FOLDER for path in folder.glob(pattern))
    return sorted(path for path in found if path.is_file() and not path.name.startswith("."))


def read_factors(path: Path, into: Imported) -> str:
    """Adds a file's datasets to `into`, and returns the name of its format."""
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04") and not _is_workbook(data):
        ilcd.read_zip(path, data, into)
        return "ILCD+EPD"
    start = data[:256].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if start.startswith(b"<"):
        ilcd.read_xml(path, data, into)
        return "ILCD+EPD"
    if start.startswith((b"{", b"[")):
        return _read_json(path, decode(data, path), into)
    for importer in (oekobaudat, br18, kbob, own):
        if has_header(path, importer.HEADER):
            importer.read(path, into)
            return str(importer.FORMAT)
    raise UnknownFormatError(f"{path} is in no known format. Give {_FORMATS}.")


def _is_workbook(data: bytes) -> bool:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return any(name.startswith(("xl/", "mimetype")) for name in archive.namelist())
    except zipfile.BadZipFile:
        return False


def _read_json(path: Path, text: str, into: Imported) -> str:
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON ({error}). Download it again.") from None
    if isinstance(content, dict) and isinstance(content.get("Resources"), list):
        if co2data.is_co2data(content):
            co2data.read(path, content, into)
            return co2data.FORMAT
        boverket.read(path, content, into)
        return "Boverket"
    if isinstance(content, dict) and "processInformation" in content:
        ilcd.read_json(path, content, into)
        return "ILCD+EPD"
    if listed := openepd.declarations(content):
        openepd.read(path, listed, into)
        return openepd.FORMAT
    raise UnknownFormatError(f"{path} is JSON of no known format. Give {_FORMATS}.")
