"""Rules: which elements or materials they pick, and what they say about them."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from precarbon.model.building import Kind
from precarbon.model.classification import parts_named
from precarbon.model.factors import Family
from precarbon.model.zones import Construction, Level
from precarbon.settings.base import AS_LIST, Amount, Patterns, Positive, Share, Table, Years, one_of

KindWord = Annotated[Kind, one_of(Kind)]
FamilyWord = Annotated[Family, one_of(Family, aluminum=Family.ALUMINIUM)]
LevelWord = Annotated[Level, one_of(Level, pod=Level.VOLUMETRIC)]
ConstructionWord = Annotated[Construction, one_of(Construction, precast=Construction.PREFABRICATED)]
Connection = Annotated[Literal["wet", "dry"], one_of(("wet", "dry"))]
Disposal = Annotated[Literal["declared", "landfill"], one_of(("declared", "landfill"))]
Replacement = Annotated[Literal["whole", "product"], one_of(("whole", "product"))]


def _as_text(value: Any) -> Any:
    """A code such as 331 or 2.7 may be written without quotes."""
    return str(value) if isinstance(value, int | float) else value


def _known_code(text: str) -> str:
    if not parts_named(text):
        raise ValueError(
            'is no building element: give a part such as "external-wall", or a code such as '
            '"2.5.1", "331" or "B2010"'
        )
    return text


ElementCode = Annotated[str, BeforeValidator(_as_text), AfterValidator(_known_code)]


class Leg(Table):
    km: Amount
    by: str = Field("road", description="road, rail, sea or a dataset id")
    load_factor: Positive = Field(1.0, description="multiplies t·km: 1.67 for an empty return")


Legs = Annotated[tuple[Leg, ...], AS_LIST]


class Practice(Table):
    """How a material is made, moved, built and disposed of. A rule sets any of these."""

    rebar_kg_m3: Amount = Field(0.0, description="Reinforcement that is not modelled")
    strand_kg_m3: Amount = Field(0.0, description="Strand in hollow-core planks")
    hollow_core_solid_share: Share = Field(1.0, description="Concrete in a plank modelled solid")
    framing_solid_share: Share = Field(1.0, description="Material in a stud or joist layer")
    grating_solid_share: Share = Field(1.0, description="Metal in a grating modelled as a plate")
    sheet_thickness_m: Amount = Field(0.0, description="Metal in a thick layer of sheeting")
    profile_wall_m: Amount = Field(0.0, description="Wall of a metal profile modelled solid")
    paint_film_m: Amount = Field(0.0, description="Paint in a layer that is modelled thicker")
    precast_thickness_m: Amount = Field(0.0, description="Precast part of a composite slab")
    precast_share: Share = Field(1.0, description="Precast part of a piece's concrete")
    recycled_content: Share = Field(0.0, description="Mass that recycled_factor replaces")
    recycled_factor: str = Field("", description="Dataset of the recycled material")
    factory_waste_share: Share = Field(0.0, description="Waste in the factory")
    formwork_kg_m2: Amount = Field(0.0, description="Mass of formwork")
    formwork_uses: Annotated[Positive, Field(ge=1)] = Field(1.0, description="Uses of formwork")
    formwork_loss: Share = Field(0.0, description="Formwork lost at each use")
    formwork_factor: str = Field("", description="Dataset of the formwork")
    haulage: Legs = Field((), description="Haulage of materials, to the factory or the site")
    factory_kwh_m3: Amount = Field(0.0, description="Factory electricity")
    factory_diesel_kg_m3: Amount = Field(0.0, description="Diesel of yard machines")
    loading_diesel_kg_t: Amount = Field(0.0, description="Diesel to load and unload pieces")
    delivery: Legs = Field((), description="Delivery of pieces")
    site_plant_kwh_t: Amount = Field(0.0, description="Electricity of site plant")
    site_plant_diesel_kg_t: Amount = Field(0.0, description="Diesel of site plant")
    site_huts_kwh_t: Amount = Field(0.0, description="Electricity of site huts")
    lifting_hours: Amount = Field(0.0, description="Crane time for a piece")
    crane_kw: Amount = Field(0.0, description="Power of the crane")
    hand_lift_kg: Amount = Field(0.0, description="Heaviest piece that is placed by hand")
    fixing_kwh: Amount = Field(0.0, description="Electricity to fix a piece")
    waste_share: Share = Field(0.0, description="Site waste")
    service_life_years: Years | None = Field(None, description="Service life")
    replacement: Replacement = Field(
        "whole", description="Replacement, with haulage and waste or not"
    )
    demolition_share: Amount = Field(0.0, description="Demolition over plant, lifting and fixing")
    waste_haulage: Legs = Field((), description="Haulage of waste")
    recycled_share: Share = Field(0.0, description="Recycled at the end of life")
    disposal: Disposal = Field("declared", description="End of life of minerals and metals")
    recycling_oil_kg_t: Amount = Field(0.0, description="Crude oil to process recycled waste")
    recycling_coal_kg_t: Amount = Field(0.0, description="Coal to process recycled waste")
    displaced_factor: str = Field("", description="Dataset of what recycled waste displaces")
    connection: Connection = Field("wet", description="Joints of pieces")
    reuse_share: Share = Field(0.0, description="Dry-jointed pieces that are reused whole")
    reuse_haulage: Legs = Field((), description="Haulage of reused pieces")


class Selection(Table):
    """All the keys that are given must fit. In names, * is any text and ? any one character."""

    name: Patterns = ()  # of the element or its type
    material: Patterns = ()
    family: Annotated[tuple[FamilyWord, ...], AS_LIST] = ()
    kind: Annotated[tuple[KindWord, ...], AS_LIST] = ()
    storey: Patterns = ()


class Rule(Practice, Selection):
    """Of the rules that fit a material and set a parameter, the last wins."""

    construction: ConstructionWord | None = None
    level: Annotated[tuple[LevelWord, ...], AS_LIST] = ()
    piece: Patterns = ()
    flat_type: Patterns = ()
    building_element: Annotated[tuple[ElementCode, ...], AS_LIST] = ()  # with all under each
    source: str = ""

    @property
    def parameters(self) -> list[str]:
        return [name for name in Practice.model_fields if name in self.model_fields_set]

    @model_validator(mode="after")
    def _sets_something(self) -> Self:
        if not self.parameters:
            raise ValueError("sets nothing: add a parameter such as waste_share")
        return self


class ZoneSelection(Selection):
    ifc_class: Patterns = ()
    global_id: Patterns = ()
    group: Patterns = ()  # the name of a group or zone that holds the element
    has_property: Patterns = ()  # "name" or "name=value"


class ZoneRule(ZoneSelection):
    """Says how the elements that it picks are built. It reaches their parts too."""

    construction: ConstructionWord | None = None
    level: LevelWord | None = None
    flat: str | None = None
    flat_type: str | None = None
    flat_area_m2: Positive | None = None
    exclude: bool | None = None
    building_element: ElementCode | None = None
    load_bearing: bool | None = None

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        said = (self.construction, self.level, self.flat, self.exclude, self.building_element)
        if all(each is None for each in (*said, self.load_bearing)):
            raise ValueError(
                "says nothing: add construction, level, flat, exclude, building_element or "
                "load_bearing"
            )
        if self.flat is None and (self.flat_type or self.flat_area_m2):
            raise ValueError("gives a flat's type or area, but not its name: add flat")
        return self
