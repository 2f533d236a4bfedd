"""What a job may be handed instead of fetching it: factor libraries, and earlier take-offs."""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from precarbon._version import __version__
from precarbon.factors.bundle import bundled_libraries
from precarbon.factors.store import load_library
from precarbon.jobs.kept_take_offs.readers import TakeOff, as_bytes, from_bytes
from precarbon.model.factors import Library
from precarbon.settings import Settings


@dataclass(frozen=True, slots=True)
class Supplies:
    libraries: Mapping[str, Library] = field(default_factory=dict)
    take_offs: Path | None = None  # a folder that only precarbon writes to
    models: tuple[Path, ...] = ()  # those whose take-offs are kept there


_SUPPLIES: ContextVar[Supplies | None] = ContextVar("supplies", default=None)


@contextmanager
def supplied(supplies: Supplies) -> Iterator[None]:
    token = _SUPPLIES.set(supplies)
    try:
        yield
    finally:
        _SUPPLIES.reset(token)


def is_supplied() -> bool:
    return _SUPPLIES.get() is not None


def libraries_for(settings: Settings) -> dict[str, Library]:
    """All that a job may need, for a machine that cannot reach the database."""
    swept = (
        str(name)
        for sweep in settings.sweeps
        if sweep.setting.strip().lower() == "library"
        for name in sweep.values
    )
    return {name: load_library(name) for name in {settings.library, *swept, *bundled_libraries()}}


def library_named(name: str) -> Library:
    supplies = _SUPPLIES.get() or Supplies()
    return supplies.libraries.get(name) or load_library(name)


def taken_off(path: Path, geometry: str, take_off: Callable[[], TakeOff]) -> TakeOff:
    """A kept take-off's file name starts with the SHA-256 of its model."""
    supplies = _SUPPLIES.get()
    if not (supplies and supplies.take_offs and path in supplies.models):
        return take_off()
    with path.open("rb") as stream:
        content = hashlib.file_digest(stream, "sha256").hexdigest()
    manner = hashlib.sha256(f"{__version__} {path.name} {geometry}".encode()).hexdigest()[:12]
    kept = supplies.take_offs / f"{content}-{manner}.pickle"
    with suppress(Exception):  # if it is missing or damaged, measure again
        return from_bytes(kept.read_bytes(), path)
    reading = take_off()
    kept.parent.mkdir(exist_ok=True)
    with suppress(TypeError):  # a damaged model may hold a value that cannot be kept
        kept.with_suffix(".draft").write_bytes(as_bytes(reading))
        kept.with_suffix(".draft").replace(kept)
    return reading
