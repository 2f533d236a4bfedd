"""An element's part from its kind, material, position, properties and words."""

from functools import lru_cache

from precarbon.accounting.prepare.building_elements.bearing import (
    MASONRY,
    STRUCTURAL_FAMILIES,
    wall_bears,
)
from precarbon.accounting.prepare.building_elements.position import HEADROOM_M, Side
from precarbon.accounting.prepare.building_elements.survey import Survey
from precarbon.accounting.prepare.neighbours import layer_thickness_m
from precarbon.accounting.prepare.readings import MatchedMaterial, main_family
from precarbon.model.building import Element, Kind
from precarbon.model.classification import UNCODED, Coding, Origin, parts
from precarbon.model.factors import Family, Trait

_THINNEST_DECK_M = 0.04
_THINNEST_WALL_M = 0.05
_LARGEST_PAD_M2, _PAD_SIDES_IN_DEPTHS = 20.0, 12
_THINNEST_RAFT_M, _SHORTEST_PILE_M = 0.3, 3.0
_UPRIGHT = 0.7  # the cosine of 45°
_LEVEL_ENOUGH = 0.96  # the cosine of 16°
_FINISHES = (
    Family.GYPSUM, Family.MORTAR, Family.PAINT, Family.CERAMIC, Family.PLASTIC, Family.BITUMEN,
    Family.INSULATION,
)  # fmt: skip
_COVERINGS = {
    "CEILING": "finish.ceiling",
    "FLOORING": "finish.floor",
    "SKIRTINGBOARD": "finish.floor",
    "TOPPING": "finish.floor",
    "ROOFING": "roof.covering",
    "COPING": "roof.covering",
}
# The words that name a part outright. Of two in one name, the earlier in this list counts.
NAMED_PARTS = {
    "roof-light": "roof.light",
    "curtain-wall": "curtain-wall",
    "railing": "railing",
    "ceiling": "finish.ceiling",
    "flooring": "finish.floor",
    "roof-covering": "roof.covering",
    "cladding": "external-wall.cladding",
    "roof-beam": "frame.roof-beam",
    "external-works": "external-works",
    "services": "services",
}


class Inference:
    """For one element. `kind` may be more exact than its own, by its shape or its words."""

    __slots__ = ("_element", "_kind", "_readings", "_survey", "_words")

    def __init__(
        self,
        element: Element,
        kind: Kind,
        readings: list[MatchedMaterial],
        words: frozenset[str],
        survey: Survey,
    ) -> None:
        self._element, self._kind, self._readings = element, kind, readings
        self._words, self._survey = words, survey

    def coding(self) -> Coding:
        match self._kind:
            case Kind.FOUNDATION:
                return self._foundation("a foundation")
            case Kind.COLUMN:
                return self._column()
            case Kind.BEAM | Kind.MEMBER:
                return self._beam()
            case Kind.SLAB:
                return self._slab()
            case Kind.ROOF:
                return self._roof("a roof")
            case Kind.WALL:
                return self._wall()
            case Kind.COVERING:
                return self._covering()
            case Kind.DOOR:
                return self._door()
            case Kind.WINDOW | Kind.CURTAIN_WALL:
                return self._glazing()
            case Kind.STAIR | Kind.RAILING:
                return self._named("railing") or self._as(self._kind.value, f"a {self._kind}")
        return self._named(*NAMED_PARTS) or self._unknown()

    def _as(self, part: str, reason: str, is_assumed: bool = False) -> Coding:
        element = self._element
        by_words = element.bill is not None and element.kind is Kind.OTHER
        origin = Origin.ASSUMED if is_assumed else Origin.WORDS if by_words else Origin.INFERRED
        return _coding(part, origin, reason)

    def _named(self, *meanings: str) -> Coding | None:
        for meaning in meanings:
            if meaning in self._words:
                part = NAMED_PARTS[meaning]
                return Coding(part, parts()[part].bears, Origin.WORDS, f"it is named as {meaning}")
        return None

    def _unknown(self) -> Coding:
        """Concrete, steel, timber and masonry of no known place are taken as structure."""
        family = main_family(self._readings)
        bears = family in STRUCTURAL_FAMILIES and family is not Family.AERATED_CONCRETE
        return UNCODED._replace(is_load_bearing=True) if bears else UNCODED

    def _foundation(self, reason: str) -> Coding:
        element, shape = self._element, self._element.shape
        is_named = "pile" in self._words and "cap" not in self._words
        is_slender = shape is not None and (
            abs(shape.box_axes[0][2]) > _UPRIGHT
            and shape.box_size_m[0] > max(_SHORTEST_PILE_M, 6 * shape.box_size_m[1])
        )
        if element.ifc_class == "IfcPile" or is_named or is_slender:
            return self._as("substructure.pile", "a pile")
        if "lowest" in self._words:
            return self._as("substructure.lowest-slab", "a ground slab by its name")
        return self._as("substructure.foundation", reason)

    def _is_buried_concrete(self) -> bool:
        element, survey = self._element, self._survey
        return (
            survey.is_in_the_ground(element)
            and not survey.has_deck_below(element)
            and main_family(self._readings) not in (Family.STEEL, Family.TIMBER)
        )

    def _height_m(self) -> float:
        shape = self._element.shape
        return shape.high[2] - shape.low[2] if shape else float("inf")

    def _column(self) -> Coding:
        is_stub = self._height_m() < HEADROOM_M + 0.4 and self._is_buried_concrete()
        if is_stub or self._is_named_footing():
            return self._foundation("a column in the ground")
        is_external = "external" in self._words or self._survey.is_at_the_edge(self._element)
        side = "external" if is_external else "internal"
        return self._named("railing") or self._as(f"frame.column.{side}", "a column")

    def _beam(self) -> Coding:
        if self._is_named_footing() or self._is_buried_concrete():
            return self._foundation("a beam in the ground")
        if named := self._named("railing", "curtain-wall", "roof-beam"):
            return named
        if self._survey.is_topmost(self._element):
            return self._as("frame.roof-beam", "a beam with no floor above it")
        return self._as("frame.beam", "a beam")

    def _has_a_deck(self) -> bool:
        """Whether one of its layers can span. An unknown material goes by its thickness."""
        element = self._element
        for each in self._readings:
            family = each.match.family
            if family in (*STRUCTURAL_FAMILIES, None) and Trait.SMALL_UNIT not in each.match.traits:
                thickness_m = None if element.bill else layer_thickness_m(element, each.part)
                is_metal_deck = family is Family.STEEL and self._kind is Kind.SLAB
                if not thickness_m or thickness_m >= _THINNEST_DECK_M or is_metal_deck:
                    return True
        # A thick floor that is named after its finish holds a structure too.
        shape = element.shape
        is_thick = shape is not None and shape.box_size_m[2] >= 0.12 and len(self._readings) == 1
        return not self._readings or (is_thick and main_family(self._readings) != Family.INSULATION)

    def _is_named_footing(self) -> bool:
        """Modellers also draw upper floors with a foundation's type."""
        is_named = not self._words.isdisjoint(("footing", "pile"))
        return is_named and not self._survey.is_aloft(self._element)

    def _is_pad_or_raft(self) -> bool:
        element, shape = self._element, self._element.shape
        if shape is None:
            return self._is_named_footing()
        length_m, width_m, depth_m = shape.box_size_m
        is_squat = shape.plan_m2 <= _LARGEST_PAD_M2 and length_m <= _PAD_SIDES_IN_DEPTHS * depth_m
        if self._is_named_footing():
            return shape.plan_m2 <= _LARGEST_PAD_M2 or depth_m >= _THINNEST_RAFT_M
        is_block = depth_m >= _THINNEST_RAFT_M and length_m <= 2 * width_m  # and no plank
        is_buried = is_block and self._is_buried_concrete()
        return is_squat and (element.predefined_type == "BASESLAB" or is_buried)

    def _slab(self) -> Coding:
        element, survey, shape = self._element, self._survey, self._element.shape
        if self._is_pad_or_raft() and not survey.is_aloft(element):
            return self._foundation("a pad or a raft")
        is_said = "lowest" in self._words or element.predefined_type == "BASESLAB"
        is_lowest = survey.is_lowest(element) or (is_said and not survey.is_aloft(element))
        is_steep = shape is not None and abs(shape.box_axes[2][2]) < _LEVEL_ENOUGH
        if not is_lowest and survey.is_topmost(element):
            return self._roof("a slab with no floor above it")
        if not self._has_a_deck():
            return self._named("ceiling") or self._as("finish.floor", "a floor with no structure")
        if is_lowest:
            return self._as("substructure.lowest-slab", "a slab with no floor below it")
        if is_steep and shape and shape.box_size_m[1] > 4 * shape.box_size_m[2]:
            return self._as("stair", "a sloping slab indoors")
        return self._as("upper-floor", "a floor slab")

    def _roof(self, reason: str) -> Coding:
        if main_family(self._readings) is Family.GLASS:
            return self._as("roof.light", f"{reason}, of glass")
        is_covering = "roof-covering" in self._words and len(self._readings) < 2
        is_concrete = main_family(self._readings) is Family.CONCRETE
        if self._has_a_deck() and (is_concrete or not is_covering):
            return self._as("roof.structure", reason)
        return self._as("roof.covering", f"{reason}, with no structure")

    def _is_external(self) -> tuple[bool | None, str]:
        found, reason = self._survey.is_external(self._element, self._kind)
        if found is None and len(named := self._words & {"external", "internal"}) == 1:
            return "external" in named, f"{min(named)} by its name"
        return found, reason

    def _wall(self) -> Coding:
        element, survey, family = self._element, self._survey, main_family(self._readings)
        is_external, why = self._is_external()
        is_buried = survey.is_in_the_ground(element)
        if is_buried and self._height_m() < HEADROOM_M:
            return self._as("substructure.foundation", "a low wall in the ground")
        if (is_buried and is_external) or (
            "basement" in self._words and is_external is not False and not element.shape
        ):
            return self._as("substructure.basement-wall", "an external wall below ground")
        if family is Family.GLASS or "curtain-wall" in self._words:
            return self._glazing()
        shape = element.shape
        is_thin = shape is not None and (
            shape.box_size_m[2] < _THINNEST_WALL_M and abs(shape.box_axes[2][2]) < _UPRIGHT
        )
        is_skin = element.bill is not None and family in _FINISHES
        if is_thin or (is_skin and "partition" not in self._words) or self._is_cladding_row():
            return self._wall_finish(is_external)
        stated = survey.stated_bearing(element)
        bears, because = wall_bears(
            element, self._readings, stated, self._words, survey.has_columns
        )
        is_assumed = is_external is None
        if is_external is None:
            is_external = family in MASONRY if bears else family is not Family.GYPSUM
            is_external = is_external and "partition" not in self._words
            why = f"taken as {'external' if is_external else 'internal'}"
        part = f"{'ex' if is_external else 'in'}ternal-wall.{'' if bears else 'non-'}bearing"
        return self._as(part, f"a wall: {why}; {because}", is_assumed)

    def _is_cladding_row(self) -> bool:
        return self._element.bill is not None and "cladding" in self._words

    def _wall_finish(self, is_external: bool | None) -> Coding:
        if is_external or (is_external is None and "cladding" in self._words):
            return self._as("external-wall.cladding", "a skin on an external wall")
        return self._as("finish.wall", "a skin on a wall")

    def _covering(self) -> Coding:
        element, shape = self._element, self._element.shape
        if part := _COVERINGS.get(element.predefined_type):
            return self._as(part, f"a covering of the type {element.predefined_type}")
        if named := self._named("ceiling", "flooring", "roof-covering", "cladding"):
            return named
        if shape is None:
            return self._as("finish.wall", "a covering, taken as on a wall", is_assumed=True)
        if abs(shape.box_axes[2][2]) < 0.5:
            return self._wall_finish(self._is_external()[0])
        if self._survey.is_overhead(element) and abs(shape.box_axes[2][2]) > _LEVEL_ENOUGH:
            return self._as("finish.ceiling", "a covering overhead")
        if self._survey.is_topmost(element):
            return self._as("roof.covering", "a covering with no floor above it")
        return self._as("finish.floor", "a covering underfoot")

    def _door(self) -> Coding:
        is_external, why = self._is_external()
        if is_external is None:
            return self._as("door.internal", "a door, taken as internal", is_assumed=True)
        return self._as(f"door.{'external' if is_external else 'internal'}", f"a door: {why}")

    def _glazing(self) -> Coding:
        element, shape = self._element, self._element.shape
        is_lying = (
            shape is not None and abs(shape.box_axes[2][2]) > 0.5 and shape.box_size_m[1] > 0.4
        )
        is_skylight = element.predefined_type in ("SKYLIGHT", "LIGHTDOME")
        if is_skylight or "roof-light" in self._words or (is_lying and self._kind is Kind.WINDOW):
            return self._as("roof.light", "a window in a roof")
        is_inside = self._survey.side(element) is Side.DEEP_INSIDE or shape is None
        if is_inside and self._is_external()[0] is False:
            return self._as("internal-wall.glazed", "glazing inside the building")
        if self._kind is Kind.WINDOW:
            return self._as("window", "a window")
        return self._as("curtain-wall", "a glazed wall")


@lru_cache(maxsize=4096)
def _coding(part: str, origin: Origin, reason: str) -> Coding:
    return Coding(part, parts()[part].bears, origin, reason)


def nearest_part(candidates: tuple[str, ...], inferred: Coding, kind: Kind) -> str:
    """Of the parts that a stated code may mean, the one most like what was inferred."""
    if inferred.part in candidates:
        return inferred.part
    own = parts()[inferred.part]

    def likeness(name: str) -> tuple[bool, ...]:
        part = parts()[name]
        return (
            kind in part.kinds,
            bool(part.kinds & own.kinds),
            part.side == own.side,
            part.bears == own.bears,
        )

    return max(candidates, key=likeness)
