"""Emission datasets, the libraries that hold them, and what a material name was matched to."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple


class Family(StrEnum):
    CONCRETE = "concrete"
    AERATED_CONCRETE = "aerated-concrete"
    REBAR = "rebar"
    STEEL = "steel"
    ALUMINIUM = "aluminium"
    OTHER_METAL = "other-metal"
    MASONRY = "masonry"
    MORTAR = "mortar"
    GYPSUM = "gypsum"
    TIMBER = "timber"
    GLASS = "glass"
    INSULATION = "insulation"
    CERAMIC = "ceramic"
    STONE = "stone"
    PLASTIC = "plastic"
    BITUMEN = "bitumen"
    PAINT = "paint"
    AIR = "air"
    OTHER = "other"


class Trait(StrEnum):
    """What a name says beyond its family."""

    FRAMING = "framing"  # studs, joists, battens, furring: as a layer, mostly air
    INSULATED = "insulated"  # with FRAMING: insulation fills the space between the studs
    HOLLOW_CORE = "hollow-core"
    REINFORCED = "reinforced"
    UNREINFORCED = "unreinforced"  # plain, lean or blinding concrete, toppings said to be plain
    SMALL_UNIT = "small-unit"  # roof tiles and pavers, which hold no bars
    PRECAST = "precast"
    IN_SITU = "in-situ"
    PLACEHOLDER = "placeholder"  # "Default", "<Unnamed>", a hatch pattern: no material was chosen
    VOID = "void"  # dummy, clash, clearance and opening bodies: nothing is built
    SCENERY = "scenery"  # trees, people, cars, terrain, origin markers
    FURNITURE = "furniture"
    SERVICES = "services"  # pipes, ducts, luminaires, sanitary ware
    APPLIANCE = "appliance"
    SERVING = "serving"  # another word follows the excluded thing, as in "opening trimmer"
    GRADED = "graded"  # it states a structural grade or section
    COMPOSITE = "composite"  # a precast shell that is filled or topped on site
    TOPPING = "topping"
    STIRRUP = "stirrup"
    POD = "pod"
    MODULE = "module"
    FLAT = "flat"
    ROOF = "roof"
    WINDOW = "window"
    DOOR = "door"
    SPECIAL_FORM = "special-form"


class Use(StrEnum):
    """What a name says that a layer or an element is for."""

    CORE = "core"
    FINISH = "finish"
    ROOF_COVERING = "roof-covering"
    OUTSIDE = "outside"
    INSIDE = "inside"
    FOOTING = "footing"
    SLAB_EDGE = "slab-edge"


EXCLUDING = frozenset({Trait.VOID, Trait.SCENERY, Trait.FURNITURE, Trait.SERVICES, Trait.APPLIANCE})
UNITS = ("kg", "t", "m3", "m2", "m", "piece", "tkm", "kWh", "MJ")
# Only a material is matched to the words of a name. The others go by their id or their exact name.
# A process is formwork, disposal or a product that recycling displaces.
KINDS = ("material", "window", "door", "component", "transport", "energy", "process")
USE_MODULES = {"transport": "A4", "energy": "B6"}  # all else is declared under A1-A3
STEEL_KG_M3 = 7850.0
WEAK_CONFIDENCE = 0.5  # a match at or under it is to be checked
NAME_SEPARATOR = " | "  # between a dataset's names in two languages


class ValueKey(NamedTuple):
    indicator: str
    module: str
    scenario: str = ""


@dataclass(frozen=True, slots=True)
class DataQuality:
    """Pedigree scores from 5 (best) to 1; 0 is "does not apply" and None is "not scored"."""

    source: int | None = None
    reliability: int | None = None
    geography: int | None = None
    technology: int | None = None
    time: int | None = None


@dataclass(frozen=True, slots=True)
class Dataset:
    """One published set of impacts, for `declared_quantity` of `unit`."""

    id: str
    name: str
    unit: str  # kg, t, m3, m2, m, piece, tkm, kWh, MJ
    source: str
    values: Mapping[ValueKey, float]
    declared_quantity: float = 1.0
    kind: str = "material"
    family: Family | None = None
    region: str = ""
    year: int | None = None
    density_kg_m3: float | None = None
    kg_per_m2: float | None = None
    kg_per_m: float | None = None
    kg_per_piece: float | None = None
    thickness_m: float | None = None  # of the product, where it is declared per m2
    mj_per_kg: float | None = None  # a fuel's heating value
    conversion_source: str = ""  # where the density or mass came from, or that it is assumed
    includes_reinforcement: bool = False
    factory_made: bool = False  # a finished piece: its A1-A3 covers the mould and the factory
    standard: str = ""  # "EN 15804+A1" or "EN 15804+A2", where it follows one
    proxy: bool = False  # stands in for a figure that the library's own sources lack
    quality: DataQuality = field(default_factory=DataQuality)
    default_scenario: str = ""
    note: str = ""
    valid_until: str = ""  # "2027" or "2027-05-31"; empty where the publisher sets no end

    def per_unit(self, indicator: str, module: str, scenario: str | None = None) -> float | None:
        """The impact of one `unit`, or None where it is not declared. Scenarios are never added."""
        chosen = self.default_scenario if scenario is None else scenario
        for key in (ValueKey(indicator, module, chosen), ValueKey(indicator, module)):
            if key in self.values:
                return self.values[key] / self.declared_quantity
        return None


@dataclass(frozen=True, slots=True)
class Library:
    """One version of a named set of datasets."""

    name: str
    version: str
    datasets: Mapping[str, Dataset]
    indicator_units: Mapping[str, str]  # "GWP" -> "kg CO2e"
    # Dataset ids for what no material name decides: "rebar", "road", "window", "window:timber".
    defaults: Mapping[str, str]


@dataclass(frozen=True, slots=True)
class Proposal:
    """A likely dataset for a name that gives none. It counts only once the user accepts it."""

    factor: str
    reason: str


@dataclass(frozen=True, slots=True)
class Match:
    """What a name was taken to be. `factor` is None when the library has nothing sound for it."""

    name: str
    family: Family | None
    factor: str | None
    confidence: float
    method: str  # such as "mapping", "model id", "name", "proposal" or "unknown"
    reason: str = ""  # for people: the words that decided, or why nothing did
    traits: frozenset[Trait] = frozenset()
    excluded: bool = False  # the user's mapping leaves this material out
    density_kg_m3: float | None = None  # the user's, from the mapping
    solid_share: float | None = None  # the user's: the part of the volume that is material
    choice: str = ""  # the user's entry in the mapping: a dataset id, a family or "exclude"
    proposal: Proposal | None = None


@dataclass(frozen=True, slots=True)
class MappingRow:
    """What the user says about one name. At most one of factor, family and excluded is set."""

    factor: str | None = None
    family: Family | None = None
    excluded: bool = False
    density_kg_m3: float | None = None
    solid_share: float | None = None

    @property
    def choice(self) -> str:
        """The entry in the `factor` column; empty where the automatic match stands."""
        return "exclude" if self.excluded else self.factor or str(self.family or "")


@dataclass(frozen=True, slots=True)
class MaterialUse:
    """How much of a model carries one name."""

    match: Match
    volume_m3: float
    elements: int
