"""Finds paving, fences and the like, which lie beside a building and are no part of it."""

import shapely

from precarbon.accounting.prepare.lookalikes import Lookalikes
from precarbon.accounting.prepare.materials import Matcher, name_traits
from precarbon.accounting.prepare.spatial import Outlines
from precarbon.model.building import Building, Element, Kind
from precarbon.model.factors import Trait
from precarbon.model.hints import Hint
from precarbon.model.shape import Shape

EXTERNAL_WORKS = "external works"
_CLASSES = ("IfcPavement", "IfcKerb", "IfcCourse")
_TYPES = ("PAVING", "SIDEWALK", "APPROACH_SLAB", "WEARING", "FENCE")
_ABOVE_GROUND_M = 1.0  # what is higher is a balcony or a canopy
_MOST_SHELTERED = 0.3
_STOREY_M = 1.8


def find_external_works(
    elements: list[Element], building: Building, lookalikes: Lookalikes, matcher: Matcher
) -> list[Element]:
    """By class; or by name, or as a slab marked external, if it lies in the open on the ground."""
    stated = [e for e in elements if e.ifc_class in _CLASSES or e.predefined_type in _TYPES]
    named = lookalikes.filter(
        lambda each: each.shape and Hint.EXTERNAL_WORKS in _hints(each, matcher), elements
    )
    marked = lookalikes.filter(lambda each: _is_marked_external(each, matcher), elements)
    if not (stated or named or marked):
        return []
    keys = {each.key for each in (*stated, *named)}
    rest = [(e, e.shape) for e in elements if e.key not in keys and e.shape]
    uprights = [s for e, s in rest if e.kind in (Kind.WALL, Kind.COLUMN)]
    decks = [(e.key, s) for e, s in rest if e.kind in (Kind.SLAB, Kind.ROOF)]
    if not uprights and not decks:
        return stated if len(stated) < len(elements) else []  # else the works are the project
    ground_m = _ground_m(building, uprights or [shape for _, shape in decks])
    found, outlines = {each.key: each for each in stated}, Outlines()
    for element in (*named, *marked):
        assert element.shape
        shape, is_named = element.shape, element.key in keys
        # A name says more than the mark, which tools also put on ground slabs.
        others = [
            s for key, s in decks
            if key != element.key and (is_named or s.high[2] > shape.high[2] + _STOREY_M)
        ]  # fmt: skip
        is_low = shape.low[2] <= ground_m + _ABOVE_GROUND_M
        if (
            is_low
            and (is_named or (others and uprights))
            and _is_in_the_open(shape, others, uprights, outlines)
        ):
            found[element.key] = element
    return list(found.values())


def _is_marked_external(element: Element, matcher: Matcher) -> bool:
    return (
        element.shape is not None
        and element.kind is Kind.SLAB
        and next(element.properties("isexternal"), None) is True
        and not _is_structural(element, matcher)
    )


def _is_structural(element: Element, matcher: Matcher) -> bool:
    traits = name_traits(element, matcher).union(
        *(matcher.traits(p.name) for p in element.materials)
    )
    is_plank = bool(traits & {Trait.HOLLOW_CORE, Trait.COMPOSITE})
    return is_plank or next(element.properties("loadbearing"), None) is True


def _hints(element: Element, matcher: Matcher) -> frozenset[Hint]:
    texts = [element.type_name or element.name, element.build_up]
    if element.kind is Kind.SLAB:
        texts += [part.name for part in element.materials[:1]]
    return frozenset().union(*map(matcher.hints, filter(None, texts)))


def _ground_m(building: Building, shapes: list[Shape]) -> float:
    at_zero = [storey.height_m for storey in building.storeys if abs(storey.elevation_m) < 1.5]
    return max(*at_zero, min(shape.low[2] for shape in shapes), float("-inf"))


def _is_in_the_open(
    shape: Shape, decks: list[Shape], uprights: list[Shape], outlines: Outlines
) -> bool:
    def is_near(other: Shape) -> bool:
        return all(other.low[k] < shape.high[k] and other.high[k] > shape.low[k] for k in (0, 1))

    plan = outlines.of([shape])
    near = sorted(filter(is_near, decks), key=lambda deck: -deck.plan_m2)
    for chosen in (near[:1], near):  # mostly, one floor above settles it
        if plan.intersection(outlines.of(chosen)).area > _MOST_SHELTERED * plan.area:
            return False
    standing = [
        each
        for each in filter(is_near, uprights)
        if abs(each.low[2] - shape.high[2]) < 0.5 and each.high[2] > shape.high[2] + _STOREY_M
    ]
    built_on = shapely.convex_hull(outlines.of(standing).intersection(plan))
    return bool(built_on.area <= 2 * _MOST_SHELTERED * plan.area)
