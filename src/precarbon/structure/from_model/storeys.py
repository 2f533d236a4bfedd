"""The floors of a model as the table of storeys that wind and earthquake act on."""

from collections import defaultdict

import numpy as np
import shapely

from precarbon.structure.from_model.bodies import clusters, commonest
from precarbon.structure.from_model.floor_loads import FloorLoads
from precarbon.structure.from_model.floors import Floor
from precarbon.structure.from_model.topology import Skeleton
from precarbon.structure.model.frame import STOREY, StoreyArray


def storey_table(skeleton: Skeleton, loads: FloorLoads) -> StoreyArray:
    borne = {floor: _level_under(floor, loads) for floor in loads.paths if not floor.level}
    floors = [*skeleton.framed, *(floor for floor, level in borne.items() if level)]
    storeys, posts = np.zeros(len(floors), STOREY), defaultdict(list)
    for post in skeleton.posts:
        posts[post.top.level].append(post)
    joins = [(p.top.level - 1, p.bottom.level - 1) for p in skeleton.posts if p.bottom.level]
    blocks = clusters(range(1, len(skeleton.framed) + 1), joins)
    block_of = {level: number for number, own in enumerate(blocks) for level in own}
    feet_m = [min(post.bottom.z for level in own for post in posts[level]) for own in blocks]
    number_of = {floor: k for k, floor in enumerate(floors)}
    for row, floor in zip(storeys, floors, strict=True):
        level, outline = floor.level or borne[floor], loads.loose.outlines[floor]
        low, high = shapely.bounds(outline).reshape(2, 2)
        base_m = feet_m[block_of[level]]
        ground_m = max(base_m, skeleton.floors.ground_m or -np.inf)
        row["level"], row["block"], row["z"] = level, block_of[level], floor.z
        row["height"], row["exposed_height"] = floor.z - base_m, floor.z - ground_m
        row["at"], row["is_roof"] = (low + high) / 2, floor in loads.roofs
        row["area"], row["wall_kn"] = outline.convex_hull.area, loads.loose.wall_kn[floor]
        if floor.level:
            row["below"] = commonest(post.bottom.level for post in posts[level])
            under = skeleton.framed[row["below"] - 1] if row["below"] else None
        else:
            row["is_borne"], row["borne_kn"], under = True, loads.own_kn[floor], loads.hosts[floor]
        widths_m = (high - low)[::-1]
        half_m2 = widths_m * max(floor.z - max(under.z if under else base_m, ground_m), 0.0) / 2
        row["exposed_m2"] += half_m2 + widths_m * loads.loose.rises_m[floor] * _is_topmost(
            floor, floors, loads
        )
        if under in number_of:
            storeys["exposed_m2"][number_of[under]] += half_m2
    return storeys


def _level_under(floor: Floor, loads: FloorLoads) -> int:
    """The level of the frame that a floor stands on, or 0 where its walls reach the ground."""
    while not floor.level and floor in loads.hosts:
        floor = loads.hosts[floor]
    return floor.level


def _is_topmost(floor: Floor, floors: list[Floor], loads: FloorLoads) -> bool:
    """Then its parapets and its pitched roof catch wind too."""
    outline = loads.loose.outlines[floor]
    higher = (loads.loose.outlines[other] for other in floors if other.z > floor.z + 1.0)
    return not any(other.intersection(outline).area > 0.5 * outline.area for other in higher)
