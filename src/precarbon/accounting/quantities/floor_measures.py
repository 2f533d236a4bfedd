"""A storey's net, gross internal and gross external area, each only where the model shows it."""

from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from precarbon.accounting.prepare.spatial import Outlines, filled
from precarbon.accounting.quantities.floor_levels import Level
from precarbon.model.building import Kind

_JOINT_M = 0.05  # gaps of up to twice this are closed
_LARGEST_SHAFT_M2 = 25.0  # a stair well or a shaft is part of a gross area, and an atrium is not
_ENCLOSED = 0.7  # the share of the outline that walls must follow
_NEAR_EDGE_M = 0.3
_MITRE_LIMIT = 5.0  # how far a sharp corner may reach, in widths of the buffer
_MOST_CORNERS = 2000

Parts = NDArray[np.object_]


class Measures(NamedTuple):
    net: float | None
    gross_internal: float | None
    gross_external: float | None


def measures_of(
    level: Level, slabs: shapely.Geometry, are_spaces_enough: bool, outlines: Outlines
) -> Measures:
    has_rooms = are_spaces_enough and (level.rooms.area or level.stated_m2)
    rooms_m2 = level.rooms.area + level.stated_m2 if has_rooms else None
    stated_m2 = level.gross_spaces.area or None
    walls, columns = (
        outlines.of([each.shape for each in level.uprights if each.kind is kind and each.shape])
        for kind in (Kind.WALL, Kind.COLUMN)
    )
    floor = slabs.union(level.rooms)
    net_m2, internal_m2, external_m2 = outlines.once(
        _within_walls, floor, walls, columns, level.voids
    )
    if external_m2 is None and slabs.area:  # a bare frame: the cladding will hang outside its slabs
        internal_m2 = filled(floor, _LARGEST_SHAFT_M2).difference(level.voids).area
    return Measures(rooms_m2 or net_m2, internal_m2, external_m2 or stated_m2)


def _within_walls(
    floor: shapely.Geometry, walls: shapely.Geometry, columns: shapely.Geometry,
    voids: shapely.Geometry,
) -> Measures:  # fmt: skip
    if walls.is_empty or floor.is_empty:
        return Measures(None, None, None)
    walls = _closed(walls)
    ringed = shapely.get_parts(filled(walls))
    shapely.prepare(reach := floor.buffer(_JOINT_M))  # or each ring is tried on every slab
    ringed = shapely.union_all(ringed[shapely.intersects(reach, ringed)])
    # Where the walls close, what juts out of them is a balcony.
    is_ring = ringed.intersection(floor).area >= _ENCLOSED * floor.area
    outer = ringed if is_ring else filled(_closed(floor.union(ringed)))
    edge = outer.boundary
    if edge.intersection(walls.buffer(_NEAR_EDGE_M)).length < _ENCLOSED * edge.length:
        return Measures(None, None, None)
    gaps = shapely.get_parts(_opened(outer.difference(floor).difference(walls)))
    unfloored = shapely.union_all([voids, *gaps[shapely.area(gaps) > _LARGEST_SHAFT_M2]])
    clear = _opened(outer.difference(walls))
    inner = filled(_closed(clear, _NEAR_EDGE_M)).intersection(outer)
    net_m2 = clear.intersection(floor).difference(columns).area
    return Measures(net_m2, inner.difference(unfloored).area, outer.difference(unfloored).area)


def _closed(plan: shapely.Geometry, reach_m: float = _JOINT_M) -> shapely.Geometry:
    """A buffer takes time with the square of the parts, so wings that stand apart go singly."""
    is_intricate = shapely.get_num_coordinates(plan) > _MOST_CORNERS
    wings = _wings(plan, 2 * _MITRE_LIMIT * abs(reach_m)) if is_intricate else [plan]
    for way_m in (reach_m, -reach_m):
        wings = [w.buffer(way_m, join_style="mitre", mitre_limit=_MITRE_LIMIT) for w in wings]
    return wings[0] if len(wings) == 1 else shapely.MultiPolygon(shapely.get_parts(wings).tolist())


def _wings(plan: shapely.Geometry, gap_m: float) -> list[shapely.Geometry]:
    """Its parts, in groups that have more than this gap between them along x or y."""
    groups = [shapely.get_parts(plan)]
    for axis in (0, 1):
        groups = [wing for parts in groups for wing in _split_at_gaps(parts, axis, gap_m)]
    return [plan] if len(groups) == 1 else [shapely.GeometryCollection(list(g)) for g in groups]


def _split_at_gaps(parts: Parts, axis: int, gap_m: float) -> list[Parts]:
    starts_m, ends_m = shapely.bounds(parts).T[axis::2]
    order = np.argsort(starts_m, kind="stable")
    gaps_m = starts_m[order][1:] - np.maximum.accumulate(ends_m[order])[:-1]
    return np.split(parts[order], np.flatnonzero(gaps_m > gap_m) + 1)


def _opened(plan: shapely.Geometry) -> shapely.Geometry:
    return _closed(plan, -2 * _JOINT_M)
