"""A model's frame as arrays, which any choice of sizes turns into a Frame. It can be pickled."""

from dataclasses import dataclass

import numpy as np

from precarbon.model.shape import Floats, Indices
from precarbon.structure.model.frame import DEAD, Frame, Records


@dataclass(frozen=True, slots=True, eq=False)
class Meetings:
    """Beam ends on columns or on other beams."""

    beams: Indices
    ends: Indices  # 0 for the start
    supports: Indices
    facing: Floats  # how much of each of the support's sizes lies along the beam
    offsets_m: Floats  # from a column's axis to the beam's


@dataclass(frozen=True, slots=True, eq=False)
class SizedFrame:
    """Sizes are [unit, 2]. `units` gives the unit of each column, beam and panel."""

    frame: Frame  # with the loads that no size changes
    sizes: Floats
    units: dict[str, Indices]
    on_columns: Meetings
    on_beams: Meetings
    over_beams: Indices  # the unit of the slab that lies on each beam, or NONE
    slab_loads: dict[
        int, tuple[Indices, Floats, Indices, Floats]
    ]  # on segments and nodes, for 1 kN/m²
    concrete_kn_m3: float

    def at(self, sizes: Floats) -> Frame:
        frame, changes = self.frame, np.vstack([sizes - self.sizes, (0, 0)])
        columns, beams, panels = (
            _copy(each) for each in (frame.columns, frame.beams, frame.panels)
        )
        columns["sides"] += changes[self.units["column"]]
        wider_m, deeper_m = changes[self.units["beam"]].T
        beams["width"] += wider_m
        beams["depth"] += deeper_m + changes[self.over_beams, 0]
        thicker_m = changes[self.units["slab"], 0]
        panels["depth"] += thicker_m
        panels["dead"] += thicker_m * self.concrete_kn_m3
        self._meet(columns, beams)
        segment_loads, node_loads = frame.segment_loads.copy(), frame.node_loads.copy()
        own_m2 = beams["width"] * (
            beams["depth"] - beams["slab_depth"] - changes[self.over_beams, 0]
        )
        segment_loads[:, DEAD] += (self.concrete_kn_m3 * own_m2 * (beams["rigidity"] == 0))[
            frame.segments["beam"]
        ]
        for unit, (segments, per_m, nodes, forces) in self.slab_loads.items():
            if more_kn_m2 := changes[unit, 0] * self.concrete_kn_m3:
                segment_loads[segments, DEAD] += more_kn_m2 * per_m
                node_loads[nodes, DEAD] += more_kn_m2 * forces
        weights = self.concrete_kn_m3 * columns["sides"].prod(axis=1) * columns["height"]
        return frame._replace(
            columns=columns, beams=beams, panels=panels, segment_loads=segment_loads,
            node_loads=node_loads,
            column_weights=np.where(columns["rigidity"][:, 0], frame.column_weights, weights),
        )  # fmt: skip

    def overhang(self, frame: Frame) -> Floats:
        """How far each beam that is off its column's axis juts past the column's side."""
        met = self.on_columns
        room_m = (frame.columns["sides"][met.supports] * met.facing[:, ::-1]).sum(axis=1)
        return np.asarray(
            (met.offsets_m + (frame.beams["width"][met.beams] - room_m) / 2).clip(0)
            * (met.offsets_m > 0)
        )

    def _meet(self, columns: Records, beams: Records) -> None:
        cuts, met = np.zeros((2, len(beams))), self.on_beams
        np.maximum.at(cuts, (met.ends, met.beams), beams["width"][met.supports] / 2)
        carried = ~beams["is_cantilever"][met.beams]
        np.minimum.at(
            beams["support_depth"], met.beams[carried], beams["depth"][met.supports[carried]]
        )
        met = self.on_columns
        sides_m = (columns["sides"][met.supports] * met.facing).sum(axis=1)
        cuts[met.ends, met.beams] = sides_m / 2
        beams["start_cut"], beams["end_cut"] = np.minimum(cuts, 0.4 * beams["length"])
        np.minimum.at(beams["column_side"], met.beams, sides_m)
        is_cast = beams["rigidity"][met.beams] == 0
        at, cast = met.supports[is_cast], beams[met.beams[is_cast]]
        np.maximum.at(
            columns["joint_depth"], at, np.minimum(cast["depth"], columns["height"][at] / 2)
        )
        np.maximum.at(columns["widest_beam"], at, cast["width"])
        np.minimum.at(columns["narrowest_beam"], at, cast["width"])


def _copy(records: Records) -> Records:
    """As plain bytes, which is many times quicker than field by field."""
    return records.view(np.uint8).copy().view(records.dtype)
