"""Loads a model, and the factors that it is to be assessed with."""

from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from precarbon.accounting.assessment import (
    Assessment,
    LoadPlanner,
    Quantities,
    assess_building,
    take_quantities,
)
from precarbon.errors import InputError
from precarbon.factors.bundle import bundled_libraries
from precarbon.factors.mapping import read_mapping
from precarbon.factors.matching import Matcher
from precarbon.jobs.head_start import take_off_ahead
from precarbon.jobs.kept_take_offs import cache_folder
from precarbon.jobs.kept_take_offs.readers import read_ifc, read_revit_export
from precarbon.jobs.supplies import is_supplied, library_named, taken_off
from precarbon.model.building import Building, Progress
from precarbon.model.factors import Library, MappingRow
from precarbon.model.notices import Concern, Notice
from precarbon.settings import Settings

if TYPE_CHECKING:
    from precarbon.ifc.write_target import WriteBackTarget
    from precarbon.revit.takeoff import RevitModel


def read_model(
    path: Path, settings: Settings, progress: Progress, *, is_kept: bool = True
) -> tuple[Building, "WriteBackTarget | RevitModel"]:
    """`is_kept` is false for a file that will not be seen again."""
    # A service or a cluster leaves nothing of other people's models in its account's cache.
    folder = cache_folder() if is_kept and not is_supplied() else None
    return taken_off(path, settings.geometry, lambda: _measure(path, settings, folder, progress))


def _measure(
    path: Path, settings: Settings, folder: Path | None, progress: Progress
) -> tuple[Building, "WriteBackTarget | RevitModel"]:
    if path.suffix.lower() != ".json":
        is_exact = settings.geometry == "exact"
        ahead = take_off_ahead(path, is_exact, progress)
        return ahead or read_ifc(path, is_exact, folder, progress)
    progress("Reading the export", 0.0)
    model = read_revit_export(path, folder)
    return model.building, model


class Factors:
    """The library that the settings name, the user's mapping, and libraries to borrow from."""

    def __init__(self, settings: Settings) -> None:
        self.library = library_named(settings.library)
        self._mapping = read_mapping(settings.mapping, self.library) if settings.mapping else {}
        self._load = cache(library_named)

    def matcher(self, building: Building | None = None) -> Matcher:
        """The mapping file wins over the choices that a model keeps."""
        kept = self._kept_choices(building) if building else {}
        return Matcher(self.library, kept | self._mapping)

    def _kept_choices(self, building: Building) -> dict[str, MappingRow]:
        kept = {}
        for name, choice in building.choices.items():
            if choice == "exclude":
                kept[name] = MappingRow(excluded=True)
            elif choice in self.library.datasets:
                kept[name] = MappingRow(choice)
            else:
                message = f"The choice {choice!r} for {name!r} is not in {self.library.name}."
                if (notice := Notice(Concern.UNUSED_SETTING, message)) not in building.notices:
                    building.notices.append(notice)
        return kept

    def quantities_of(self, building: Building, settings: Settings) -> Quantities:
        return take_quantities(
            building, self.library, self.matcher(building), settings, self.lenders
        )

    def assess(
        self,
        building: Building,
        settings: Settings,
        plan_loads: LoadPlanner | None = None,
        rebuild: Callable[[Quantities], Quantities] | None = None,
    ) -> Assessment:
        matcher = self.matcher(building)
        return assess_building(
            building, self.library, matcher, settings, self.lenders, plan_loads, rebuild
        )

    def lenders(self) -> Iterator[Library]:
        """The bundled libraries, the one for the same part of the world first."""
        datasets = self.library.datasets.values()
        is_chinese = 2 * sum(dataset.region == "CN" for dataset in datasets) > len(datasets)
        for name in sorted(bundled_libraries(), key=lambda name: (name == "cn") != is_chinese):
            if name != self.library.name:
                yield self._load(name)

    def holds_other_choices(self, mapping: Path) -> bool:
        """Whether this mapping file holds a choice that would be lost with it."""
        try:
            rows = read_mapping(mapping, self.library) if mapping.is_file() else {}
        except InputError:
            return True
        return any(self._mapping.get(name) != row for name, row in rows.items())
