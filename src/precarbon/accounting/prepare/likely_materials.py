"""What an unnamed layer or body is likely to be made of, by its kind, shape and neighbours.

The limits are assumptions from usual practice. Where two unlike materials are both likely, as
in a thin partition or a thick roof, nothing is proposed.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import shapely

from precarbon.accounting.prepare.context import named_by_element
from precarbon.accounting.prepare.neighbours import (
    Neighbour,
    is_bearing,
    layer_thickness_m,
    usual,
)
from precarbon.accounting.prepare.readings import (
    MASSIVE,
    MatchedMaterial,
    Matcher,
    core_of,
    label,
    layer_uses,
    mean_thickness_m,
    name_uses,
)
from precarbon.accounting.prepare.spatial import footprint
from precarbon.model.building import Element, Kind
from precarbon.model.factors import WEAK_CONFIDENCE, Family, Match, Proposal, Trait, Use
from precarbon.model.shape import Shape

_THICKEST_RENDER_M = 0.04
_THINNEST_LEAF_M = 0.05  # of a sandwich panel
_THICKEST_BOARDING_M = 0.05
_TILING_M = (0.015, 0.08)
_THINNEST_CAST_M = 0.08
_THICKEST_ROOF_SLAB_M = 0.35
_THINNEST_BEARING_WALL_M = 0.14
_THICKEST_BLOCK_WALL_M = 0.4
_LEAST_CAST_SIDE_M = 0.15
_THICKEST_STEEL_M = 0.03
_SAWN_WIDTH_M = (0.035, 0.1)
_WIDEST_TIMBER_M = 0.25
_OPEN_SECTION, _FULL_SECTION = 0.4, 0.6  # of its box
_FLAT, _PITCHED = 0.996, 0.966  # the cosines of 5° and 15°
_DEEPEST_EDGE_M, _SHORTEST_EDGE_M, _EDGE_GAP_M = 2.0, 2.0, 0.05


@dataclass(frozen=True, slots=True)
class Gap:
    """One material of one element that has no match."""

    element: Element
    reading: MatchedMaterial
    layers: list[MatchedMaterial]
    whole: Element | None

    @property
    def volume_m3(self) -> float:
        return (self.element.volume_m3 or 0.0) * self.reading.part.share

    @property
    def thickness_m(self) -> float:
        return layer_thickness_m(self.element, self.reading.part)

    @property
    def mean_m(self) -> float:
        return mean_thickness_m(self.element, self.reading.part) or 0.0


@dataclass(slots=True)
class Peers:
    """Some known elements. Many gaps ask the same of them, so the answers are kept."""

    known: list[Neighbour]
    _usual: dict[tuple[Kind, bool | None], Match | None] = field(default_factory=dict)

    def usual(self, kind: Kind, bearing: bool | None = None) -> Match | None:
        if (kind, bearing) not in self._usual:
            self._usual[kind, bearing] = usual(
                each
                for each in self.known
                if each.element.kind is kind and bearing in (None, bool(each.is_bearing))
            )
        return self._usual[kind, bearing]


class Adviser:
    def __init__(
        self, matcher: Matcher, known: list[Neighbour], is_timber: bool, glazed: set[int | None]
    ) -> None:
        """`is_timber` is said of the building, and `glazed` are the wholes that hold glass."""
        self._matcher, self._all = matcher, Peers(known)
        self._is_timber, self._glazed = is_timber, glazed
        self._types: dict[tuple[str, str], list[Neighbour]] = defaultdict(list)
        for each in known:
            if len(each.element.materials) == 1 and label(each.element) != each.element.ifc_class:
                self._types[each.element.ifc_class, label(each.element)].append(each)
        self._of_type = {key: usual(alike) for key, alike in self._types.items()}
        self._outlines: dict[int, shapely.Geometry] = {}

    def propose(self, gap: Gap, near: Peers) -> Proposal | None:
        element, layers = gap.element, gap.layers
        if named := named_by_element(element, gap.reading, layers, self._matcher):
            return _proposal(named, f"The element's name says {named.family}.")
        twin = self._of_type.get((element.ifc_class, label(element)))
        if twin and len(layers) == 1 and Trait.HOLLOW_CORE not in twin.traits:
            return _like(twin, "Others of its type are")
        if element.kind is Kind.ROOF and (layer := self._roof_layer(gap)):
            return layer
        if element.kind is Kind.WALL and (layer := self._wall_layer(gap)):
            return layer
        uses = layer_uses(gap.reading.part, self._matcher)
        if gap.reading is not core_of(layers) or uses & {Use.FINISH, Use.ROOF_COVERING}:
            return None
        is_footing = Use.FOOTING in name_uses(element, self._matcher)
        if element.kind is Kind.FOUNDATION or (
            is_footing and element.kind in (Kind.WALL, Kind.SLAB, Kind.BEAM, Kind.OTHER)
        ):
            return self._footing(gap, near)
        rules: dict[Kind, Callable[[Gap, Peers], Proposal | None]] = {
            Kind.SLAB: self._slab, Kind.ROOF: self._slab, Kind.WALL: self._wall,
            Kind.STAIR: self._stair, Kind.OTHER: self._slab_edge,
            Kind.BEAM: self._member, Kind.COLUMN: self._member, Kind.MEMBER: self._member,
        }  # fmt: skip
        return rules[element.kind](gap, near) if element.kind in rules else None

    def _assumed(self, material: str, reason: str) -> Proposal | None:
        """None where the library has only a stand-in, which the reason would misdescribe."""
        match = self._matcher.match(material)
        return _proposal(match, reason) if match.confidence > WEAK_CONFIDENCE else None

    def _peer(
        self, near: Peers, kind: Kind, bearing: bool | None = None
    ) -> tuple[Match, str] | None:
        if match := near.usual(kind, bearing):
            return match, f"Most {kind}s that it touches are"
        match = self._all.usual(kind, bearing)
        return (match, f"Most other {kind}s are") if match else None

    def _cast(self, near: Peers, what: str) -> Proposal | None:
        """Concrete, of the grade that is used nearby where there is one."""
        reason = f"{what} is assumed to be concrete"
        for peers in (near, self._all):
            for kind in (Kind.SLAB, Kind.BEAM, Kind.COLUMN, Kind.WALL, Kind.FOUNDATION):
                if (match := peers.usual(kind)) and match.family is Family.CONCRETE:
                    return _proposal(match, f"{reason}, as the {kind}s are {_of(match)}.")
        return self._assumed("concrete", f"{reason}, from its kind and size alone.")

    def _roof_layer(self, gap: Gap) -> Proposal | None:
        shape, others = gap.element.shape, [e for e in gap.layers if e is not gap.reading]
        if shape is None or _flatness(shape) > _PITCHED:
            return None
        if Use.ROOF_COVERING in layer_uses(gap.reading.part, self._matcher):
            is_tiling = _TILING_M[0] <= gap.thickness_m <= _TILING_M[1]
            reason = f"A pitched roof's covering {_thick(gap)} is assumed to be clay tile."
            return self._assumed("clay roof tile", reason) if is_tiling else None
        is_under_tiles = [each.match.family for each in others] == [Family.CERAMIC]
        if is_under_tiles and gap.thickness_m <= _THICKEST_BOARDING_M:
            reason = f"The only layer under roof tiles, {_thick(gap)}, is assumed to be boarding."
            return self._assumed("softwood", reason)
        return None

    def _wall_layer(self, gap: Gap) -> Proposal | None:
        layers = [each for each in gap.layers if each.match.family is not Family.PAINT]
        at, core = next(k for k, e in enumerate(layers) if e is gap.reading), core_of(layers)
        if at in (0, len(layers) - 1):
            is_on_core = len(layers) > 1 and layers[1 if at == 0 else -2] is core
            is_backed = is_on_core and core is not None and core.match.family in MASSIVE
            if is_backed and gap.thickness_m <= _THICKEST_RENDER_M:
                reason = f"A coat {_thick(gap)} on masonry or concrete is assumed to be render."
                return self._assumed("cement render", reason)
            return None
        sides = (layers[at - 1], layers[at + 1])
        if any(each.match.family is not Family.CONCRETE for each in sides):
            return None
        if all(layer_thickness_m(gap.element, each.part) >= _THINNEST_LEAF_M for each in sides):
            reason = "The layer between two concrete leaves is assumed to be insulation."
            return self._assumed("XPS", reason)
        return _like(sides[0].match, "Its faces, which are too thin to stand alone, are")

    def _footing(self, gap: Gap, near: Peers) -> Proposal | None:
        if gap.mean_m < _THINNEST_CAST_M:
            return None
        peer = self._peer(near, Kind.FOUNDATION)
        if peer and peer[0].family is Family.CONCRETE:
            return _like(*peer)
        return self._cast(near, "A foundation")

    def _slab(self, gap: Gap, near: Peers) -> Proposal | None:
        element = gap.element
        if gap.thickness_m < _THINNEST_CAST_M:
            return None
        if element.kind is Kind.ROOF and (
            gap.thickness_m > _THICKEST_ROOF_SLAB_M
            or element.shape is None
            or _flatness(element.shape) < _FLAT
        ):
            return None
        if peer := self._peer(near, element.kind) or self._peer(near, Kind.SLAB):
            return _like(*peer) if peer[0].family is Family.CONCRETE else None
        beams = near.usual(Kind.BEAM)
        if self._is_timber or (beams and beams.family is Family.TIMBER):
            return None
        if element.kind is Kind.ROOF and beams and beams.family is Family.STEEL:
            return None  # more likely a deck with insulation
        return self._cast(near, f"A slab {_thick(gap)}")

    def _wall(self, gap: Gap, near: Peers) -> Proposal | None:
        bearing = bool(is_bearing(gap.element))
        if gap.thickness_m < _THINNEST_CAST_M:
            return None
        peer = self._peer(near, Kind.WALL, bearing)
        if peer and peer[0].method != "proposal":
            return _like(*peer) if peer[0].family in MASSIVE else None
        if self._is_timber or gap.thickness_m < _THINNEST_BEARING_WALL_M:
            return None
        if bearing:
            return self._cast(near, f"A load-bearing wall {_thick(gap)}")
        reason = f"A wall {_thick(gap)} that is not marked as load-bearing is assumed to be block."
        is_block = gap.thickness_m <= _THICKEST_BLOCK_WALL_M
        return self._assumed("concrete block", reason) if is_block else None

    def _stair(self, gap: Gap, near: Peers) -> Proposal | None:
        peer = self._peer(near, Kind.STAIR) or self._peer(near, Kind.SLAB)
        is_cast = peer is not None and peer[0].family is Family.CONCRETE
        return _like(*peer) if peer and is_cast and gap.mean_m >= _THINNEST_CAST_M else None

    def _member(self, gap: Gap, near: Peers) -> Proposal | None:
        element, shape = gap.element, gap.element.shape
        if shape is None or not shape.is_closed or not shape.box_volume_m3:
            return None
        fill, side_m = shape.volume_m3 / shape.box_volume_m3, shape.box_size_m[2]
        peer = self._peer(near, element.kind)
        family = peer[0].family if peer else None
        is_sawn = fill >= _FULL_SECTION and _SAWN_WIDTH_M[0] <= side_m <= _SAWN_WIDTH_M[1]
        whole = gap.whole
        if is_sawn and whole and whole.kind is Kind.ROOF and whole.key not in self._glazed:
            size = f"{side_m * 1e3:.0f} × {shape.box_size_m[1] * 1e3:.0f} mm"
            return self._assumed("softwood", f"A solid {size} in a roof is assumed to be timber.")
        if element.kind is Kind.MEMBER and whole and whole.kind is not Kind.ASSEMBLY:
            return None  # a mullion or a stringer
        if fill <= _OPEN_SECTION and gap.mean_m <= _THICKEST_STEEL_M:
            if peer and family is Family.STEEL:
                return _like(*peer)
            reason = "A thin-walled section is assumed to be steel."
            is_frame = element.kind is not Kind.MEMBER and family is not Family.TIMBER
            return self._assumed("steel", reason) if is_frame else None
        if fill < _FULL_SECTION or side_m < _SAWN_WIDTH_M[0]:
            return None
        if peer and family is Family.TIMBER:
            return _like(*peer) if side_m <= _WIDEST_TIMBER_M else None
        # A column that bears nothing is often a casing or a flue.
        if side_m < _LEAST_CAST_SIDE_M or is_bearing(element) is False:
            return None
        if peer:
            return _like(*peer) if family is Family.CONCRETE else None
        what = f"A solid {element.kind} {side_m * 1e3:.0f} mm wide"
        return None if self._is_timber or element.kind is Kind.MEMBER else self._cast(near, what)

    def _slab_edge(self, gap: Gap, near: Peers) -> Proposal | None:
        shape = gap.element.shape
        slabs = [n for n in near.known if n.element.kind in (Kind.SLAB, Kind.ROOF)]
        if Use.SLAB_EDGE in name_uses(gap.element, self._matcher):
            slabs += [n for n in near.known if n.element.kind is Kind.FOUNDATION]
        elif shape and gap.mean_m >= _THINNEST_CAST_M:
            slabs = [n for n in slabs if self._runs_along(shape, n.element)]
        else:
            return None
        match = usual(slabs)
        is_cast = match is not None and match.family is Family.CONCRETE
        return _like(match, "The slab that it edges is") if match and is_cast else None

    def _runs_along(self, shape: Shape, slab: Element) -> bool:
        """It is long and low, its top lies in the slab's depth, and one side on its outline."""
        if slab.shape is None or shape.box_size_m[0] < _SHORTEST_EDGE_M:
            return False
        is_level = (
            slab.shape.low[2] - _EDGE_GAP_M <= shape.high[2] <= slab.shape.high[2] + _EDGE_GAP_M
        )
        if not is_level or shape.high[2] - shape.low[2] > _DEEPEST_EDGE_M:
            return False
        if slab.key not in self._outlines:
            self._outlines[slab.key] = shapely.boundary(footprint(slab.shape))
        corners = shapely.points(shape.mesh.vertices[:, :2])
        is_on_outline = shapely.distance(corners, self._outlines[slab.key]) <= _EDGE_GAP_M
        is_slender = shape.volume_m3 <= shape.box_size_m[0] ** 3 / 25
        return is_slender and float(np.mean(is_on_outline)) >= 1 / 3


def _flatness(shape: Shape) -> float:
    """The cosine of the slope of its largest face."""
    corners = shape.mesh.vertices[shape.mesh.faces]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = np.linalg.norm(normals, axis=1)
    largest = int(areas.argmax())
    return float(abs(normals[largest, 2]) / areas[largest]) if areas[largest] else 1.0


def _thick(gap: Gap) -> str:
    return f"{gap.thickness_m * 1e3:.0f} mm thick"


def _of(match: Match) -> str:
    if match.method == "proposal":
        return f"proposed as {match.factor}"
    return f"of {match.name if match.method == 'name' else match.factor}"


def _like(match: Match, subject: str) -> Proposal | None:
    if Trait.FRAMING in match.traits:  # the dataset alone would count studs as solid
        return None
    return _proposal(match, f"{subject} {_of(match)}.")


def _proposal(match: Match, reason: str) -> Proposal | None:
    return Proposal(match.factor, reason) if match.factor else None
