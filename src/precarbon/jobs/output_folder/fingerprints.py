"""Tells whether a file is still as it was written.

A fingerprint is a size and a CRC-32. That notices an edit, and is four times as quick as SHA-256.
"""

import re
import stat
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from math import inf
from pathlib import Path
from typing import IO
from zipfile import BadZipFile, ZipFile

_BLOCK_BYTES = 1 << 20
_ZIP_END, _ZIP_END_BYTES = b"PK\x05\x06", 22
_TIME = re.compile(rb"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ")


def fingerprint(path: Path, most_bytes: float = inf) -> str:
    """A workbook's leaves out when it was made, so that equal runs give equal records."""
    with path.open("rb") as stream:
        if path.suffix == ".xlsx":
            with suppress(BadZipFile, OSError, ValueError, RuntimeError, EOFError, zlib.error):
                return of_blocks(_workbook_blocks(stream), most_bytes)
            stream.seek(0)
        return of_blocks(blocks(stream), most_bytes)


def fingerprint_of_new(path: Path) -> str:
    """Of a file that is not yet published. It is remembered, so a job can take it early."""
    found = path.stat()
    return _remembered(path, found.st_size, found.st_mtime_ns)


@lru_cache(maxsize=256)
def _remembered(path: Path, *_state: int) -> str:
    return fingerprint(path)


def matches(path: Path, expected: str) -> bool:
    with suppress(OSError, ValueError):
        return is_plain(path) and fingerprint(path, int(expected.partition("-")[0])) == expected
    return False


def is_plain(path: Path) -> bool:
    """We write no link and no read-only file, so somebody made it so on purpose."""
    with suppress(OSError):
        mode = path.lstat().st_mode
        return stat.S_ISREG(mode) and bool(mode & stat.S_IWUSR)
    return False


def of_blocks(content: Iterable[bytes], most_bytes: float = inf) -> str:
    size = crc = 0
    for block in content:
        size, crc = size + len(block), zlib.crc32(block, crc)
        if size > most_bytes:
            break
    return f"{size}-{crc:08x}"


def blocks(stream: IO[bytes], size_bytes: float = inf) -> Iterator[bytes]:
    while block := stream.read(int(min(size_bytes, _BLOCK_BYTES))):
        size_bytes -= len(block)
        yield block


def _workbook_blocks(stream: IO[bytes]) -> Iterator[bytes]:
    stream.seek(-_ZIP_END_BYTES, 2)
    if stream.read(len(_ZIP_END)) != _ZIP_END:
        raise BadZipFile("Something follows the archive.")
    with ZipFile(stream) as book:
        for part in book.infolist():
            yield part.filename.encode()
            with book.open(part) as content:
                if part.filename == "docProps/core.xml":
                    yield _TIME.sub(b"", content.read(_BLOCK_BYTES))
                yield from blocks(content)
