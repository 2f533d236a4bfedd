"""Presets: each is a data file that fixes what one method asks of an assessment."""

import tomllib
from enum import StrEnum
from functools import cache
from pathlib import Path
from typing import Any, Literal

from precarbon.model.lifecycle import Process
from precarbon.settings.base import Table
from precarbon.settings.rules import Rule

PRESETS = ("rics", "br18", "levels", "gbt51366")
AreaKind = Literal["net", "gross_internal", "gross_external"]
Standing = Literal["confirmed", "secondary", "recalled", "assumed"]
_FOLDER = Path(__file__).parent
_MARKS = {
    "confirmed": "",
    "secondary": " [from a secondary copy]",
    "recalled": " [recalled, not checked against the source]",
    "assumed": " [assumed]",
}


class BuildingUse(StrEnum):
    HOUSE = "house"
    FLATS = "flats"
    HOLIDAY_HOME = "holiday-home"
    OFFICE = "office"
    SCHOOL = "school"
    RETAIL = "retail"
    OTHER = "other"


class Purpose(StrEnum):
    """What an allowance stands for."""

    SERVICES = "services"
    REPLACING_SERVICES = "replacing services"
    SITE_WORK = "site work"
    DEMOLITION = "demolition"
    MAINTENANCE = "maintenance"
    REPAIR = "repair"

    @property
    def process(self) -> Process:
        return {
            Purpose.SERVICES: Process.MATERIALS,
            Purpose.REPLACING_SERVICES: Process.REPLACEMENT,
            Purpose.SITE_WORK: Process.SITE_PLANT,
        }.get(self) or Process(self.value)


def marked(source: str, standing: Standing) -> str:
    return source + _MARKS[standing]


class Sourced(Table):
    source: str
    standing: Standing

    @property
    def citation(self) -> str:
        return marked(self.source, self.standing)


class _Modules(Sourced):
    value: tuple[str, ...]


class _Period(Sourced):
    value: float


class _Area(Sourced):
    value: AreaKind


class LibraryAdvice(Table):
    regions: tuple[str, ...] = ()  # that alone suit, if any are given
    unsuited_regions: tuple[str, ...] = ()
    advice: str


class AllowanceRate(Sourced):
    purpose: Purpose
    uses: tuple[BuildingUse, ...] = ()  # all, if none is given
    kg_m2: float
    over_years: float | None = None  # where it grows with the study period
    upfront_share: float = 0.0  # of A1-A5, which counts where it is the greater


class Level(Table):
    """A benchmark's figures for some uses: the tops of its bands, or a limit for each year."""

    uses: tuple[BuildingUse, ...] = ()
    under_m2: float | None = None
    values: tuple[float, ...]
    years: tuple[int, ...] = ()  # from which each value holds
    until: int | None = None  # the last year for which a value is known
    source: str = ""
    standing: Standing | None = None


class Benchmark(Sourced):
    name: str
    kind: Literal["limit", "target", "bands"]
    modules: tuple[str, ...]
    floor_area: AreaKind
    study_period_years: float | None = None
    is_yearly: bool = False
    with_services: bool = True
    labels: tuple[str, ...] = ()  # one for each band, and one for all above them
    caveat: str = ""
    levels: tuple[Level, ...]  # the first that fits holds


class Preset(Table):
    name: str
    title: str
    modules: _Modules
    study_period_years: _Period
    floor_area: _Area
    element_scheme: str
    library: LibraryAdvice
    notes: tuple[str, ...] = ()
    rules: tuple[Rule, ...] = ()
    allowances: tuple[AllowanceRate, ...] = ()
    benchmarks: tuple[Benchmark, ...] = ()

    @property
    def settings(self) -> dict[str, Any]:
        """The keys of the settings that it fills, where the user has not."""
        return {
            "boundary": self.modules.value,
            "study_period_years": self.study_period_years.value,
            "element_scheme": self.element_scheme,
        }


@cache
def preset_named(name: str) -> Preset:
    content = _read(_FOLDER / f"{name}.toml")
    for other in reversed(content.pop("include", ())):
        for key, rows in _read(_FOLDER / "common" / f"{other}.toml").items():
            content[key] = rows + content.get(key, [])
    for rule in content["rules"]:
        rule["source"] = marked(rule["source"], rule.pop("standing"))
    return Preset(name=name, **content)


def _read(path: Path) -> dict[str, Any]:
    return tomllib.loads(path.read_text(encoding="utf-8"))
