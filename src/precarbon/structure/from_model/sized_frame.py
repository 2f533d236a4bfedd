"""A model's frame as arrays, which any choice of sizes turns into a Frame. It can be pickled."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from precarbon.model.shape import Floats, Indices
from precarbon.structure.from_model.load_paths import PARTS, Layout
from precarbon.structure.model.frame import (
    NONE,
    BeamArray,
    ColumnArray,
    Flags,
    Frame,
    add_joints,
    copied,
)
from precarbon.structure.model.load_cases import Action, case_of
from precarbon.structure.model.sections import SectionShape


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

    frame: Frame  # as the model has it, without what depends on how members meet
    sizes: Floats
    units: dict[str, Indices]
    on_columns: Meetings
    on_beams: Meetings
    is_slab: Flags  # by unit
    slabs_over: Indices  # by unit: the slab that lies on a beam, or NONE
    is_cut_by_slab: Flags  # by unit: a beam that keeps its underside when that slab changes
    extents: Floats  # by unit: its length, or a slab's area
    growths: csr_array  # [unit, size of a unit]: how that extent follows its neighbours
    spreads: csr_array  # [place in the layout, unit]: where 1 kN of a beam's or slab's weight goes
    layout: Layout
    concrete_kn_m3: float

    def added_m3(self, sizes: Floats) -> Floats:
        """By unit. An estimate, which leaves out notches and the change in columns' heights."""
        over_m = (
            np.append(sizes[:, 0] - self.sizes[:, 0], 0.0)[self.slabs_over] * self.is_cut_by_slab
        )
        areas = np.where(self.is_slab, sizes[:, 0], sizes.prod(axis=1)) - sizes[:, 0] * over_m
        old = np.where(self.is_slab, self.sizes[:, 0], self.sizes.prod(axis=1))
        extents = self.extents + self.growths @ (sizes - self.sizes).ravel()
        return np.asarray(areas * extents - old * self.extents)

    def at(self, sizes: Floats) -> Frame:
        frame, changes = self.frame, np.vstack([sizes - self.sizes, (0, 0)])
        columns, beams, panels = map(copied, (frame.columns, frame.beams, frame.panels))
        old_m2 = columns["sides"].prod(axis=1)
        columns["sides"] += changes[self.units["column"]]
        added_kn = (
            (columns["sides"].prod(axis=1) - old_m2) * columns["height"] * self.concrete_kn_m3
        )
        own = self.units["beam"]
        thinner_m = changes[self.slabs_over[own], 0] * (beams["slab_depth"] > 0)
        beams["width"] += changes[own, 0]
        beams["depth"] += changes[own, 1] + thinner_m * ~self.is_cut_by_slab[own]
        beams["slab_depth"] += thinner_m
        panels["depth"] += changes[self.units["slab"], 0]
        panels["loads"][:, Action.DEAD] += changes[self.units["slab"], 0] * self.concrete_kn_m3
        self._meet(columns, beams)
        loads = [
            each.copy() for each in (frame.segment_loads, frame.segment_torques, frame.node_loads)
        ]
        added = self.layout.split(self.spreads @ (self.added_m3(sizes) * self.concrete_kn_m3))
        per_m = PARTS / frame.segments["length"][:, None]
        for whole, more, scale in zip(loads, added, (per_m, per_m, 1.0), strict=True):
            whole[case_of(frame.cases, Action.DEAD)] += more * scale
        return frame._replace(
            columns=columns,
            beams=beams,
            panels=panels,
            segment_loads=loads[0],
            segment_torques=loads[1],
            node_loads=loads[2],
            column_weights=frame.column_weights + added_kn,
        )

    def overhangs_m(self, frame: Frame) -> Floats:
        """For each column, how far the beams and the column on it jut past its sides."""
        columns, met = frame.columns, self.on_columns
        room_m = (columns["sides"][met.supports] * met.facing[:, ::-1]).sum(axis=1)
        jutting_m = (met.offsets_m + (frame.beams["width"][met.beams] - room_m) / 2).clip(0)
        found = np.bincount(met.supports, jutting_m, len(columns))
        upper = columns[columns["above"]]
        past_m = np.abs(upper["foot_arm"]) + (upper["sides"] - columns["sides"]) / 2
        return np.asarray(found + past_m.clip(0).sum(axis=1) * (columns["above"] != NONE))

    def _meet(self, columns: ColumnArray, beams: BeamArray) -> None:
        cuts, met = np.zeros((2, len(beams))), self.on_beams
        np.maximum.at(cuts, (met.ends, met.beams), beams["width"][met.supports] / 2)
        carried = ~beams["is_cantilever"][met.beams] & beams["is_checked"][met.supports]
        least_m = np.full((2, len(beams)), np.inf)
        np.minimum.at(least_m[0], met.beams[carried], beams["depth"][met.supports[carried]])
        met = self.on_columns
        sides_m = (columns["sides"][met.supports] * met.facing).sum(axis=1)
        cuts[met.ends, met.beams] = sides_m / 2
        np.minimum.at(least_m[1], met.beams, sides_m)
        beams["start_cut"], beams["end_cut"] = np.minimum(cuts, 0.4 * beams["length"])
        beams["support_depth"], beams["column_side"] = least_m
        is_cast = beams["shape"][met.beams] == SectionShape.RECTANGLE
        sections = np.column_stack([beams["width"], beams["depth"]])[met.beams[is_cast]]
        axes = met.facing.argmax(axis=1)
        add_joints(columns, met.supports[is_cast], axes[is_cast], sections, met.offsets_m[is_cast])
