"""Which of two elements counts the space that they share: by material, and then by kind."""

from collections import defaultdict
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from precarbon.accounting.prepare.classify import kind_of_shape
from precarbon.accounting.prepare.lookalikes import Lookalikes
from precarbon.accounting.prepare.materials import METALS, MatchedMaterial
from precarbon.accounting.prepare.spatial import rows
from precarbon.model.building import Element, Kind
from precarbon.model.factors import Family, Trait
from precarbon.model.shape import Shape
from precarbon.settings.overlaps import OverlapSettings

BEARING = (Family.CONCRETE, Family.AERATED_CONCRETE, Family.MASONRY, Family.TIMBER)
_NO_SOLIDS = (Kind.REINFORCEMENT, Kind.FIXING, Kind.WINDOW, Kind.DOOR, Kind.CURTAIN_WALL)
_UNSTATED = (Kind.OTHER, Kind.MEMBER, Kind.PLATE, Kind.ASSEMBLY)
_ROLES = {Kind.ROOF: Kind.SLAB}
_NOWHERE = (-np.inf, -np.inf, -np.inf)
_LEAST_SHARE = 0.2  # of an element, for a material to speak for it
_WIDEST_STUD_M = 0.35
_THICKEST_PLATE_M = 0.04
_MOST_SECTION_TRIANGLES = 600
_LEAST_METAL_SHARE = 0.1  # of the larger box; thin plates that only cross share next to nothing


class Build(Enum):
    SOLID = auto()
    OPEN = auto()  # a layer of studs or the like, drawn solid: mostly air
    SECTION = auto()  # metal, drawn as thin as it is
    HOLLOW = auto()  # other metal


class Layer(NamedTuple):
    """Or any other of an element's materials."""

    name: str
    family: Family | None
    share: float
    thickness_m: float


@dataclass(slots=True, eq=False)
class Claimant:
    element: Element
    layers: list[Layer]
    shares: dict[Family | None, float]
    family: Family | None  # that of its structure, if it has one
    build: Build
    role: Kind  # what it would be called in another model
    is_solid: bool
    rank: int = 0  # the lowest counts first
    detail: int = 0  # the rank of its model among those with such elements

    def for_lookalike(self, element: Element, rank: int) -> "Claimant":
        return Claimant(
            element,
            self.layers,
            self.shares,
            self.family,
            self.build,
            self.role,
            self.is_solid,
            rank,
        )

    @property
    def shape(self) -> Shape:
        assert self.element.shape
        return self.element.shape

    @property
    def is_metal(self) -> bool:
        return self.build in (Build.SECTION, Build.HOLLOW)

    @property
    def is_stud(self) -> bool:
        is_framing = self.family is Family.TIMBER or self.is_metal
        return is_framing and self.shape.box_size_m[1] <= _WIDEST_STUD_M


def claimants(
    elements: list[Element],
    readings: dict[int, list[MatchedMaterial]],
    lookalikes: Lookalikes,
    settings: OverlapSettings,
) -> list[Claimant]:
    """The first to count comes first. The order rests on nothing that depends on a file's order."""
    families: dict[Family | None, int] = {f: k for k, f in enumerate(settings.family_order)}
    kinds = {kind: k for k, kind in enumerate(settings.kind_order)}
    finish, unknown = len(families), len(families) + 1
    elements = [e for e in elements if e.volume_m3 or e.area_m2 or e.shape]
    alike = lookalikes.map(
        lambda element: _claimant(element, readings[element.key], families),
        elements,
        (element.shape and len(element.shape.mesh.faces) for element in elements),
    )

    def precedence(each: Claimant) -> tuple[int, int, bool, float, str]:
        element = each.element
        tier = finish if element.kind is Kind.COVERING else families.get(each.family, finish)
        return (
            unknown if each.family is None else tier,
            kinds[element.kind],
            len(each.shares) > 1,  # parts before their layered original
            -float(f"{element.volume_m3 or 0.0:.4g}"),
            min((reading.match.factor or "" for reading in readings[element.key]), default=""),
        )

    precedences = {each: precedence(each) for each in set(alike)}
    places = {own: place for place, own in enumerate(sorted(set(precedences.values())))}
    place_of = {each: places[own] for each, own in precedences.items()}
    lows = (rows([e.shape.low if e.shape else _NOWHERE for e in elements]) + 1e-5).round(3)
    # The last of these decides first.
    order = np.lexsort(([e.key for e in elements], *lows.T[::-1], [place_of[c] for c in alike]))
    return [alike[k].for_lookalike(elements[k], rank) for rank, k in enumerate(order.tolist())]


def may_take(first: Claimant, second: Claimant, shared_box_m3: float) -> bool:
    """Whether `first`, which ranks before `second`, takes from it."""
    if first.build is Build.OPEN or are_woven(first, second):
        return False
    if first.is_metal and second.is_metal:
        larger_m3 = max(first.shape.box_volume_m3, second.shape.box_volume_m3)
        is_plain = first.build is second.build is Build.SECTION
        return is_plain and shared_box_m3 >= _LEAST_METAL_SHARE * larger_m3
    return first.build is not Build.HOLLOW and not second.is_metal


def are_woven(one: Claimant, other: Claimant) -> bool:
    """Insulation and the studs that it lies between."""
    return any(
        Family.INSULATION in filling.shares
        and Family.CONCRETE not in filling.shares
        and Family.INSULATION not in frame.shares
        and (frame.build is Build.OPEN or frame.is_stud)
        for filling, frame in ((one, other), (other, one))
    )


def _claimant(
    element: Element, readings: list[MatchedMaterial], families: dict[Family | None, int]
) -> Claimant:
    shape, role = element.shape, _ROLES.get(element.kind, element.kind)
    is_wide = shape is None or shape.box_size_m[1] > _WIDEST_STUD_M
    shares: dict[Family | None, float] = defaultdict(float)
    dense: dict[Family | None, float] = defaultdict(float)
    layers = []
    for reading in readings:
        match, share = reading.match, reading.part.share
        family = match.family if match.factor or match.family is Family.AIR else None
        shares[family] += share
        layers.append(Layer(match.name, family, share, reading.part.thickness_m or 0.0))
        is_framing = Trait.FRAMING in match.traits and is_wide and family is not Family.INSULATION
        is_open = is_framing or (match.solid_share or 1.0) < 0.5
        if not (is_open or match.excluded or family is Family.AIR):
            dense[family] += share
    own = [f for f in dense if f not in METALS] or list(dense) or list(shares) or [None]
    main = max(own, key=shares.__getitem__)
    if sum(dense.get(metal, 0.0) for metal in METALS) > 0.9:
        own = [main := max(METALS, key=lambda metal: dense.get(metal, 0.0))]
    bearing = [f for f in own if f in families and shares[f] >= _LEAST_SHARE]
    family = min(bearing, key=families.__getitem__, default=main)
    build = Build.SOLID if dense else Build.OPEN
    if family in METALS:
        build = Build.SECTION if dense and shape and _is_section(shape) else Build.HOLLOW
    if shape and element.kind in _UNSTATED:
        role = kind_of_shape(shape) or Kind.OTHER
    is_solid = bool(shape and element.volume_m3) and element.kind not in _NO_SOLIDS
    is_solid &= family is not Family.REBAR and build is not Build.HOLLOW
    return Claimant(element, layers, dict(shares), family, build, role, is_solid)


def _is_section(shape: Shape) -> bool:
    is_thin = 2 * shape.volume_m3 <= _THICKEST_PLATE_M * shape.surface_m2
    return is_thin and shape.is_closed and len(shape.mesh.faces) <= _MOST_SECTION_TRIANGLES
