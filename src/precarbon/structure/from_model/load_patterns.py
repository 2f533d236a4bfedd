"""Numbers the bays of a floor in strips along x and along y, for the patterns of imposed load."""

import numpy as np
import shapely

from precarbon.structure.from_model.beam_lines import Span
from precarbon.structure.from_model.panels import Panel, bays_of
from precarbon.structure.from_model.supports import Supports
from precarbon.structure.model.load_cases import STRIPS


def number_strips(panels: list[Panel], supports: Supports, level: int) -> None:
    """A bay lies between beams on columns, and follows the one that it shares most edge with.

    The strips move on by one each level, which makes a chequer in elevation.
    """
    is_main = [
        isinstance(owner, Span) and any(node.under for node in owner.nodes)
        for owner in supports.owners
    ]
    bays = bays_of(supports.lines[np.array(is_main, bool)])
    enclosed, own = shapely.STRtree(bays), []
    for panel in panels:
        found = enclosed.query(panel.plan.point_on_surface(), "within")
        if not len(found) and not panel.is_rim:
            bays.append(panel.plan)
        own.append(int(found[0]) if len(found) else None if panel.is_rim else len(bays) - 1)
    if not bays:
        return
    tree, boxes = shapely.STRtree(bays), shapely.bounds(bays).reshape(-1, 2, 2)
    strips = np.zeros((len(bays), 2), np.int64)
    for axis in (0, 1):
        for k in np.argsort(boxes[:, 0, axis], kind="stable"):
            near = tree.query(bays[k], "dwithin", 0.1)
            before = near[boxes[near, :, axis].mean(axis=1) < boxes[k, 0, axis]]
            sides = boxes[before, :, 1 - axis].clip(*boxes[k, :, 1 - axis])
            if len(before):
                strips[k, axis] = strips[before[np.ptp(sides, axis=1).argmax()], axis] + 1
    for panel, bay in zip(panels, own, strict=True):
        along_x, along_y = (
            strips[tree.nearest(panel.plan) if bay is None else bay] + level
        ) % STRIPS
        panel.strips = (int(along_x), int(along_y))
