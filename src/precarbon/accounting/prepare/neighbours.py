"""The materials that a model does name, by kind of element and by what they touch."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from precarbon.accounting.prepare.readings import STRUCTURAL, Readings, core_of
from precarbon.accounting.prepare.spatial import bounds, meeting_pairs
from precarbon.model.building import Element, Kind, MaterialPart
from precarbon.model.factors import Match

SHEETS = (Kind.WALL, Kind.SLAB, Kind.ROOF)
FRAME = (*SHEETS, Kind.FOUNDATION, Kind.COLUMN, Kind.BEAM, Kind.MEMBER, Kind.STAIR)
_THINNEST_CORE_M = 0.06  # a thinner wall or floor is a finish
_TOUCH_M = 0.02


class Neighbour(NamedTuple):
    """An element whose core is of a known structural material."""

    element: Element
    match: Match
    volume_m3: float
    is_bearing: bool | None


def is_bearing(element: Element) -> bool | None:
    return next((v for v in element.properties("loadbearing") if isinstance(v, bool)), None)


def layer_thickness_m(element: Element, part: MaterialPart) -> float:
    shape = element.shape
    if part.thickness_m is not None or shape is None or not shape.facing_m2:
        return part.thickness_m or 0.0
    return min((element.volume_m3 or 0.0) / shape.facing_m2, shape.box_size_m[2]) * part.share


def known_structure(elements: Iterable[Element], readings: Readings) -> list[Neighbour]:
    found = []
    for element in elements:
        core = core_of(readings[element.key]) if element.kind in FRAME else None
        if core is None or not core.match.factor or core.match.family not in STRUCTURAL:
            continue
        if element.kind not in SHEETS or layer_thickness_m(element, core.part) >= _THINNEST_CORE_M:
            volume_m3 = (element.volume_m3 or 0.0) * core.part.share
            found.append(Neighbour(element, core.match, volume_m3, is_bearing(element)))
    return found


def touching(
    groups: Mapping[str, list[Element]], known: list[Neighbour]
) -> dict[str, list[Neighbour]]:
    """For each group, the known elements whose boxes meet that of one of its own."""
    own = [(name, e.shape) for name, elements in groups.items() for e in elements if e.shape]
    others = [(each, each.element.shape) for each in known if each.element.shape]
    lows, highs = bounds([shape for _, shape in own])
    pairs = meeting_pairs(lows - _TOUCH_M, highs + _TOUCH_M, *bounds([s for _, s in others]))
    met: dict[str, set[int]] = {name: set() for name in groups}
    for one, other in zip(pairs[0].tolist(), pairs[1].tolist(), strict=True):
        met[own[one][0]].add(other)
    return {name: [others[k][0] for k in sorted(indices)] for name, indices in met.items()}


def usual(neighbours: Iterable[Neighbour]) -> Match | None:
    """The commonest match of the family that makes up more than half of their volume."""
    families: dict[str, dict[tuple[str, str], float]] = defaultdict(lambda: defaultdict(float))
    matches = {}
    for each in neighbours:
        key = (each.match.name, each.match.factor or "")  # an element may name its own factor
        families[each.match.family or ""][key] += each.volume_m3
        matches[key] = each.match
    total_m3 = sum(sum(names.values()) for names in families.values())
    for names in families.values():
        if 2 * sum(names.values()) > total_m3:
            return matches[max(sorted(names), key=names.__getitem__)]
    return None
