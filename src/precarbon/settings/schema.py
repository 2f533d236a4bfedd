"""The keys of precarbon.toml."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from precarbon.model.classification import REPORTED_SCHEMES
from precarbon.model.lifecycle import BEYOND, DEFAULT_MODULES, MODULES, UPFRONT
from precarbon.settings.activities import EnergyUse, ProjectFactor, StatedActivity
from precarbon.settings.base import AS_LIST, Patterns, Positive, Table, Years, one_of, word_key
from precarbon.settings.files import NamedFile
from precarbon.settings.frame import FrameSettings
from precarbon.settings.overlaps import CombineSettings, OverlapSettings
from precarbon.settings.presets import PRESETS, BuildingUse, Preset, preset_named
from precarbon.settings.project import ProjectDetails
from precarbon.settings.rules import Rule, ZoneRule
from precarbon.settings.studies import MAX_SWEEPS, Circular, ScoreRule, Sweep, Uncertainty, Variants
from precarbon.settings.tables import MAX_TABLES, TableSettings
from precarbon.settings.transport import TransportSettings

MAX_RULES = 2000
_BOUNDARIES = {
    **{module: (module,) for module in MODULES},
    "A1-A4": MODULES[:2],
    "A1-A5": UPFRONT,
    "C1-C4": ("C1", "C2", "C3", "C4"),
    "A1-C4": DEFAULT_MODULES,
    "A-C": DEFAULT_MODULES,
    "cradle-to-gate": MODULES[:1],
    "cradle-to-site": MODULES[:2],
    "upfront": UPFRONT,
    "cradle-to-grave": DEFAULT_MODULES,
    "whole-life": DEFAULT_MODULES,
}
PresetName = Annotated[
    Literal["rics", "br18", "levels", "gbt51366"],
    one_of(PRESETS, **{"level(s)": "levels", "gb/t51366": "gbt51366"}),
]
UseWord = Annotated[
    BuildingUse,
    one_of(BuildingUse, houses="house", apartments="flats", offices="office", schools="school"),
]


def _modules(value: Any) -> tuple[str, ...]:
    known = {word_key(name): modules for name, modules in _BOUNDARIES.items()}
    words = value.replace(";", ",").split(",") if isinstance(value, str) else value
    if not isinstance(words, list | tuple) or any(word_key(str(w)) not in known for w in words):
        raise ValueError(f"should be one or more of {', '.join(_BOUNDARIES)}")
    chosen = {module for word in words for module in known[word_key(word)]}
    if not chosen - {BEYOND}:
        raise ValueError("needs a module from A to C, since D is never part of a total")
    return tuple(module for module in MODULES if module in chosen)


class Settings(Table):
    preset: PresetName | None = None
    building_use: UseWord | None = None
    permit_year: Annotated[int, Field(ge=1900, le=2200)] | None = None
    allowances: bool = True  # the preset's, per m²
    library: str = "cn"
    mapping: NamedFile | None = None
    accept_proposals: bool = False
    geometry: Annotated[Literal["fast", "exact"], one_of(("fast", "exact"))] = "fast"
    method: Annotated[Literal["process", "quota"], one_of(("process", "quota"))] = "process"
    boundary: Annotated[tuple[str, ...], BeforeValidator(_modules)] = DEFAULT_MODULES
    study_period_years: Years = 50.0
    indicators: Patterns = ()
    scenarios: Patterns = ()  # the first that a dataset has replaces its default
    floor_area_m2: Positive | None = None
    floor_area_source: Annotated[
        Literal["auto", "spaces", "slabs", "user"], one_of(("auto", "spaces", "slabs", "user"))
    ] = "auto"
    existing: Annotated[Literal["count", "exclude"], one_of(("count", "exclude"))] = "count"
    external_works: Annotated[Literal["apart", "include"], one_of(("apart", "include"))] = "apart"
    element_scheme: Annotated[
        Literal["rics", "din276", "uniformat"],
        one_of(REPORTED_SCHEMES, din="din276", uniformatii="uniformat"),
    ] = "rics"
    project: ProjectDetails = Field(default_factory=ProjectDetails)
    overlaps: OverlapSettings = Field(default_factory=OverlapSettings)
    combine: CombineSettings = Field(default_factory=CombineSettings)
    tables: Annotated[tuple[TableSettings, ...], AS_LIST, Field(max_length=MAX_TABLES)] = ()
    roles: dict[str, str] = Field(default_factory=dict)
    factors: Annotated[tuple[ProjectFactor, ...], AS_LIST] = ()
    zones: Annotated[tuple[ZoneRule, ...], AS_LIST, Field(max_length=MAX_RULES)] = ()
    rules: Annotated[tuple[Rule, ...], AS_LIST, Field(max_length=MAX_RULES)] = ()
    activities: Annotated[tuple[StatedActivity, ...], AS_LIST] = ()
    operation: Annotated[tuple[EnergyUse, ...], AS_LIST] = ()
    scores: Annotated[tuple[ScoreRule, ...], AS_LIST, Field(max_length=MAX_RULES)] = ()
    uncertainty: Uncertainty = Field(default_factory=Uncertainty)
    sweeps: Annotated[tuple[Sweep, ...], AS_LIST, Field(max_length=MAX_SWEEPS)] = ()
    variants: Variants = Field(default_factory=Variants)
    circular: Circular = Field(default_factory=Circular)
    transport: TransportSettings = Field(default_factory=TransportSettings)
    frame: FrameSettings = Field(default_factory=FrameSettings)  # its tables are at the top level

    @property
    def chosen_preset(self) -> Preset | None:
        return preset_named(self.preset) if self.preset else None

    @model_validator(mode="after")
    def _follows_preset(self) -> Self:
        """Its values stay out of `model_fields_set`, which thus still tells the user's own."""
        filled = self.chosen_preset.settings if self.chosen_preset else {}
        vars(self).update({k: v for k, v in filled.items() if k not in self.model_fields_set})
        return self

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.floor_area_source == "user" and self.floor_area_m2 is None:
            raise ValueError('floor_area_source is "user", so floor_area_m2 is needed')
        ids = [word_key(factor.id) for factor in self.factors]
        if len(set(ids)) < len(ids):
            raise ValueError("two [[factors]] have the same id: change one")
        return self
