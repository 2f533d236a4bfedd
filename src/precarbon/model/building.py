"""A building as measured, before any factor is applied."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from enum import StrEnum
from operator import attrgetter

from precarbon.model.classification import UNCODED, Coding
from precarbon.model.factors import Dataset, Family
from precarbon.model.lifecycle import Activity
from precarbon.model.notices import Concern, Notice
from precarbon.model.shape import Shape, Vector
from precarbon.model.tables import InputRow, TableReading

Progress = Callable[[str, float], None]  # what is being done, and the share of it that is done
PropertyValue = str | bool | float
KEYS_PER_MODEL = 10**13  # more than any STEP id or Revit id
FORMER_TYPE = "FormerType"  # a property of Precarbon_Design


class Kind(StrEnum):
    FOUNDATION = "foundation"
    COLUMN = "column"
    BEAM = "beam"
    SLAB = "slab"
    WALL = "wall"
    ROOF = "roof"
    STAIR = "stair"
    WINDOW = "window"
    DOOR = "door"
    COVERING = "covering"
    CURTAIN_WALL = "curtain-wall"
    RAILING = "railing"
    MEMBER = "member"
    PLATE = "plate"
    REINFORCEMENT = "reinforcement"
    FIXING = "fixing"
    ASSEMBLY = "assembly"
    OTHER = "other"


class QuantitySource(StrEnum):
    FAST_MESH = "geometry (ifclite)"
    EXACT_MESH = "geometry (IfcOpenShell)"
    EXPORTER = "exporter's quantity"
    AREA_BY_THICKNESS = "area × thickness"
    BAR_LENGTH = "diameter × length"
    PARTS = "its parts"
    REVIT = "Revit's quantity"
    BILL = "bill of quantities"
    NONE = "none"


@dataclass(frozen=True, slots=True)
class MaterialPart:
    """One material's part of an element. The shares of an element add up to 1."""

    name: str  # empty where the model names none
    share: float
    basis: str = "whole element"
    thickness_m: float | None = None  # layers only
    factor_id: str | None = None
    hint: str = ""  # the layer's own name and the material's category
    is_cavity: bool = False
    share_assumed: bool = False
    density_kg_m3: float | None = None  # the model's, for a dataset that has none


@dataclass(frozen=True, slots=True)
class PropertySet:
    name: str
    values: Mapping[str, PropertyValue]


@dataclass(frozen=True, slots=True)
class Classification:
    """A code that the model gives an element, as written."""

    system: str  # empty where the model names none
    code: str


@dataclass(frozen=True, slots=True)
class BillRow:
    """What a bill of quantities states beyond a volume, an area and a length."""

    place: str  # the file and row, to start a message with
    mass_kg: float | None = None
    density_kg_m3: float | None = None
    count: float | None = None  # a quantity in pieces; on a container, how many there are of it
    days: float | None = None
    family: Family | None = None
    formwork_share: float | None = None  # reusable formwork: the part that this job uses up
    overrides: tuple[tuple[str, object], ...] = ()  # rule parameters for this row alone
    own_text: str = ""  # its material as the row words it, by which a mapping may know it too
    read_as: str | None = None  # the words to match, where the text only mentions some others
    work: str = ""  # such as "excavation", where the row is no material
    doubt: str = ""  # why it counts only if the mapping says as what
    fault: str = ""  # why it has no quantity that can be used
    thickness_m: float | None = None  # of a row that is measured by area
    thickness_doubt: str = ""
    money: float | None = None
    building_element: str = ""  # as written
    load_bearing: bool | str | None = None  # a text where it is neither yes nor no
    wording: tuple[tuple[str, Kind], ...] = ()  # its texts and headings, with the kind each names


@dataclass(slots=True)
class Element:
    key: int  # unique in its Building, also where that joins several models
    global_id: str
    ifc_class: str
    name: str
    kind: Kind
    type_name: str = ""
    predefined_type: str = ""
    object_type: str = ""
    mark: str = ""  # the piece mark or tag
    assembly_place: str = ""  # "FACTORY" or "SITE" as stated, or "ASSUMED" to be a factory
    building_id: int | None = None
    storey_id: int | None = None
    space_id: int | None = None  # the space that the model says holds it
    parent_id: int | None = None
    is_container: bool = False
    exclusion: str = ""  # why it is outside the assessment
    shape: Shape | None = None
    volume_m3: float | None = None
    quantity_source: QuantitySource = QuantitySource.NONE
    exporter_volume_m3: float | None = None
    openings: tuple[Shape, ...] = ()  # already cut from its shape
    area_m2: float | None = None  # doors and windows
    length_m: float | None = None  # bars
    diameter_m: float | None = None  # bars
    materials: tuple[MaterialPart, ...] = ()
    build_up: str = ""  # the name of its layer or constituent set
    factor_id: str | None = None
    property_sets: tuple[PropertySet, ...] = ()  # its own, then its type's
    classifications: tuple[Classification, ...] = ()  # its own, then its type's
    coding: Coding = UNCODED  # set on the copies that a PreparedBuilding makes
    bill: BillRow | None = None
    notices: list[Notice] = field(default_factory=list)
    model: str = ""  # the name of its file, where the Building joins several
    first_key: int = 0  # what the keys of that file count from

    @property
    def step_id(self) -> int:
        """Its number in its own file."""
        return self.key - self.first_key

    @property
    def label(self) -> str:
        """How a message names it."""
        return f"{self.model} #{self.step_id} {self.name}".strip()

    @property
    def former_type(self) -> str:
        """The name that its type had before `optimise` put a new size into it."""
        return next((v for v in self.properties(FORMER_TYPE.lower()) if isinstance(v, str)), "")

    @property
    def names(self) -> tuple[str, ...]:
        """All that the user's rules may know it by."""
        former = self.former_type
        return (self.name, self.type_name, former) if former else (self.name, self.type_name)

    def copy(self) -> "Element":
        """With a list of notices of its own."""
        new = Element(*_element_fields(self))
        new.notices = self.notices.copy()
        return new

    def warn(self, concern: Concern, message: str) -> None:
        self.notices.append(Notice(concern, message))

    def properties(self, *names: str) -> Iterator[PropertyValue]:
        """The values of the properties with these lower-case names, the element's own first."""
        for property_set in self.property_sets:
            for name in names:
                if name in property_set.values:
                    yield property_set.values[name]


_element_fields = attrgetter(*(each.name for each in fields(Element)))


@dataclass(frozen=True, slots=True)
class Storey:
    key: int
    name: str
    elevation_m: float
    building_id: int | None = None
    placed_m: float | None = None  # the height of its placement, which includes the site's

    @property
    def height_m(self) -> float:
        """In the coordinates of the shapes."""
        return self.elevation_m if self.placed_m is None else self.placed_m


@dataclass(frozen=True, slots=True)
class Space:
    key: int
    name: str
    storey_id: int | None
    shape: Shape | None
    stated_area_m2: float | None = None
    is_external: bool = False
    object_type: str = ""
    parent_id: int | None = None  # the space that it is a part of
    property_sets: tuple[PropertySet, ...] = ()
    own_names: tuple[str, ...] = ()  # its number and its long name, which `name` joins


@dataclass(frozen=True, slots=True)
class Group:
    """A group or zone of elements, spaces and other groups."""

    key: int
    name: str
    object_type: str
    is_zone: bool
    member_ids: tuple[int, ...]
    property_sets: tuple[PropertySet, ...] = ()


@dataclass(frozen=True, slots=True)
class Placing:
    """Turns a model about the vertical through its origin, and then moves it."""

    shift_m: Vector = (0.0, 0.0, 0.0)
    angle: float = 0.0  # radians, anticlockwise


@dataclass(frozen=True, slots=True)
class Site:
    """Where a model says that it stands."""

    address: str = ""
    position: tuple[float, float] | None = None  # degrees north and east


@dataclass(frozen=True, slots=True)
class Source:
    """One of the files that a Building joins."""

    file_name: str
    file_sha256: str
    file_format: str
    first_key: int
    placing: Placing  # from its own coordinates to those of the whole
    building_ids: tuple[int, ...]  # as in its file
    storey_keys: dict[int, int] = field(default_factory=dict)  # from its own to the joined ones
    likely_offset_m: Vector | None = None  # where it does not line up
    likely_rotation_deg: float = 0.0  # before that offset


@dataclass(slots=True)
class Building:
    name: str
    file_name: str
    file_sha256: str
    file_format: str
    elements: list[Element]
    storeys: list[Storey] = field(default_factory=list)  # lowest first
    spaces: list[Space] = field(default_factory=list)
    groups: list[Group] = field(default_factory=list)
    building_ids: list[int] = field(default_factory=list)  # a file may hold several buildings
    activities: list[Activity] = field(default_factory=list)  # a bill's
    datasets: list[Dataset] = field(default_factory=list)  # factors that a bill states itself
    tables: list[TableReading] = field(default_factory=list)  # how a bill's columns were read
    input_rows: list[InputRow] = field(default_factory=list)  # what became of a bill's rows
    choices: Mapping[str, str] = field(default_factory=dict)  # a mapping that the model keeps
    notices: list[Notice] = field(default_factory=list)
    on_map: Placing | None = None  # from the model's coordinates to a map's
    models: list[Source] = field(default_factory=list)  # empty unless it joins several
    site: Site = Site()


def lineage(element: Element, by_id: Mapping[int, Element]) -> Iterator[Element]:
    """The element, its parent, and so on up. The take-off leaves no loops among parents."""
    current: Element | None = element
    while current is not None:
        yield current
        current = None if current.parent_id is None else by_id.get(current.parent_id)
