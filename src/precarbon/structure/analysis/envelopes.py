"""The worst forces in each beam and column, over a code's combinations. kN and m."""

from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from precarbon.compiling import compiled
from precarbon.model.shape import Floats, Indices
from precarbon.structure.analysis.frame_solver import Forces
from precarbon.structure.analysis.patterns import Range, combined
from precarbon.structure.model.frame import NONE, Frame, clear_length
from precarbon.structure.model.load_cases import CombinationArray, Situation

_STATIONS = np.linspace(0, 1, 13)  # from face to face
_FACES, _MIDDLE_HALF, _MIDDLE_THIRD = [0, -1], slice(3, 10), [4, 6, 8]
_SIMPSON = np.array([1, *[4, 2] * 5, 4, 1]) / 36
_INSIDE_M = 1e-7


class BeamEnvelope(NamedTuple):
    """Of one design situation, between the faces of the supports."""

    sagging: Floats  # [beam]
    hogging: Floats  # [beam, start or end]
    middle_hogging: Floats  # in the middle half, where the support bars stop
    shear: Floats
    torque: Floats
    free_sagging: Floats  # as if simply supported
    free_shear: Floats
    end_moments: Floats  # the two together, as sway bends it


class LastingEnvelope(NamedTuple):
    sagging: Floats
    hogging: Floats
    flexure: Floats  # the deflection times the bending stiffness


class ColumnEnvelope(NamedTuple):
    """For each of `combinations`, as a column's forces must be taken together."""

    combinations: CombinationArray
    axial: Range  # [combination, column]
    moments: Floats  # [combination, column, side swayed along, bottom or top]
    joint_moments: Floats  # [combination, column, side]: what the beams at its top bring
    drift_ratios: Floats  # [column], under any one lateral case


class Envelopes(NamedTuple):
    beams: dict[Situation, BeamEnvelope]
    lasting: LastingEnvelope
    columns: ColumnEnvelope


def find_envelopes(
    frame: Frame, forces: Forces, combinations: CombinationArray, eased_shares: Floats
) -> Envelopes:
    """`eased_shares` is the part of each beam's gravity support moments that moves to its span."""
    is_lasting = combinations["situation"] == Situation.LASTING
    diagrams, ultimate = _Diagrams(frame, forces), combinations[~is_lasting]
    return Envelopes(
        diagrams.ultimate(ultimate, eased_shares),
        diagrams.lasting(combinations[is_lasting]),
        _column_envelope(frame, forces, ultimate),
    )


@compiled
def _forces_along(
    at_start: Floats, loads: Floats, lengths: Floats, segments: Indices, places_m: Floats
) -> tuple[Floats, Floats]:
    """The force at places along segments under their loads, and its integral up to there."""
    cases, parts = len(loads), loads.shape[2]
    forces, integrals = np.empty((cases, len(segments))), np.empty((cases, len(segments)))
    for case in range(cases):
        for k in range(len(segments)):
            segment, left_m = segments[k], places_m[k]
            force, integral, part_m = at_start[case, segment], 0.0, lengths[segment] / parts
            for part in range(parts):
                step_m = min(left_m, part_m)
                if step_m <= 0:
                    break
                load = loads[case, segment, part] * step_m
                integral += (force - load / 2) * step_m
                force -= load
                left_m -= step_m
            forces[case, k], integrals[case, k] = force, integral
    return forces, integrals


class _Diagrams:
    """Each load case's forces at stations along the beams, and on both sides of their nodes."""

    def __init__(self, frame: Frame, forces: Forces) -> None:
        self._frame, self._forces = frame, forces
        beams, owner = frame.beams, frame.segments["beam"]
        self._lengths = np.ascontiguousarray(frame.segments["length"])
        self._starts = np.cumsum(self._lengths) - self._lengths
        self._origins = self._starts[beams["first_segment"]]
        self._clear = clear_length(beams)
        places = beams["start_cut"][:, None] + np.outer(self._clear, _STATIONS)
        places = np.column_stack([places, np.zeros(len(beams)), beams["length"]])
        every = np.repeat(np.arange(len(beams)), places.shape[1])
        moments = self._bending(*self._located(every, places.ravel()))[1]
        moments = moments.reshape(len(frame.cases), *places.shape)
        self._moments, self._end_moments = moments[..., :-2], moments[..., -2:]
        self._shares = places[:, :-2] / beams["length"][:, None]
        self._owners, self._first = np.repeat(owner, 2), 2 * beams["first_segment"]
        edges = (self._starts - self._origins[owner])[:, None] + np.outer(self._lengths, (0, 1))
        edges = np.clip(
            edges + np.array([1, -1]) * _INSIDE_M, places[owner, :1], places[owner, -3:-2]
        )
        at_edges = self._located(self._owners, edges.ravel())
        self._edge_shares = edges.ravel() / beams["length"][self._owners]
        self._edge_shears, self._edge_moments = self._bending(*at_edges)
        self._edge_torques = _forces_along(
            forces.start_torque, frame.segment_torques, self._lengths, *at_edges
        )[0]

    def ultimate(
        self, combinations: CombinationArray, eased_shares: Floats
    ) -> dict[Situation, BeamEnvelope]:
        frame, owners = self._frame, self._owners
        start, end = self._end_moments[..., 0], self._end_moments[..., 1]
        eased = np.outer(frame.cases["axis"] < 0, eased_shares)
        chords = start[..., None] + (end - start)[..., None] * self._shares
        moments = self._moments - eased[..., None] * chords
        edge_chords = start[:, owners] + (end - start)[:, owners] * self._edge_shares
        tilts = ((start - end) / frame.beams["length"])[:, owners]
        effects = {
            "moments": moments.reshape(len(moments), -1),
            "edge moments": self._edge_moments - eased[:, owners] * edge_chords,
            "shears": self._edge_shears,
            "eased shears": self._edge_shears + eased[:, owners] * tilts,
            "free shears": self._edge_shears + tilts,
            "torques": self._edge_torques,
            "free moments": (self._moments - chords)[..., _MIDDLE_THIRD].reshape(len(moments), -1),
            "end moments": moments[..., -1] - moments[..., 0],
        }
        situations, groups = np.unique(combinations["situation"], return_inverse=True)
        found = combined(np.hstack(list(effects.values())), frame.cases, combinations, groups)
        ends = accumulate((each.shape[1] for each in effects.values()), initial=0)
        parts = [slice(*pair) for pair in pairwise(ends)]
        envelopes = {}
        for situation, least, most in zip(situations, *found, strict=True):
            ranges = (Range(least[part], most[part]) for part in parts)
            envelopes[Situation(situation)] = self._worst(dict(zip(effects, ranges, strict=True)))
        return envelopes

    def lasting(self, combinations: CombinationArray) -> LastingEnvelope:
        """Deflection is by virtual work, with a unit load at midspan or at the tip.

        A cantilever may deflect twice as far as a span. That half is left for its root to turn.
        """
        beams, count = self._frame.beams, len(self._frame.beams)
        to_tip = np.where(beams["is_tip_at_start"][:, None], _STATIONS, 1 - _STATIONS)
        unit = np.where(
            beams["is_cantilever"][:, None], -to_tip, np.minimum(to_tip, 1 - to_tip) / 2
        )
        flexure = (self._moments * unit) @ _SIMPSON * beams["length"] ** 2
        effects = np.hstack([flexure, self._moments.reshape(len(flexure), -1)])
        as_one = np.zeros(len(combinations), np.int64)
        (least,), (most,) = combined(effects, self._frame.cases, combinations, as_one)
        return LastingEnvelope(
            sagging=_peak(most[count:].reshape(count, -1)).clip(0),
            hogging=(-least[count:].reshape(count, -1)[:, _FACES]).clip(0),
            flexure=most[:count].clip(0),
        )

    def _worst(self, ranges: dict[str, Range]) -> BeamEnvelope:
        count = len(self._frame.beams)
        least, most = (each.reshape(count, -1) for each in ranges["moments"])
        is_middle = np.abs(self._edge_shares - 0.5) <= 0.25
        shears = np.maximum(ranges["shears"].size(), ranges["eased shears"].size())
        at_nodes = self._by_beam(-ranges["edge moments"].least * is_middle)
        return BeamEnvelope(
            sagging=np.maximum(_peak(most), self._by_beam(ranges["edge moments"].most)).clip(0),
            hogging=(-np.column_stack([least[:, :4].min(axis=1), least[:, -4:].min(axis=1)])).clip(
                0
            ),
            middle_hogging=np.maximum(-least[:, _MIDDLE_HALF].min(axis=1), at_nodes).clip(0),
            shear=self._by_beam(shears),
            torque=self._by_beam(ranges["torques"].size()),
            free_sagging=ranges["free moments"].most.reshape(count, -1).max(axis=1),
            free_shear=self._by_beam(ranges["free shears"].size()),
            end_moments=ranges["end moments"].size(),
        )

    def _by_beam(self, at_edges: Floats) -> Floats:
        return np.maximum.reduceat(at_edges, self._first)

    def _located(self, owners: Indices, places_m: Floats) -> tuple[Indices, Floats]:
        """The segment of each place along a beam, and the place along that segment."""
        beams, along_all = self._frame.beams, self._origins[owners] + places_m
        first = beams["first_segment"][owners]
        segments = np.searchsorted(self._starts, along_all) - 1
        segments = np.clip(segments, first, first + beams["segments"][owners] - 1)
        return segments, along_all - self._starts[segments]

    def _bending(self, segments: Indices, places_m: Floats) -> tuple[Floats, Floats]:
        shears, integrals = _forces_along(
            self._forces.start_shear, self._frame.segment_loads, self._lengths, segments, places_m
        )
        return shears, integrals + self._forces.start_moment[:, segments]


def _peak(values: Floats) -> Floats:
    """The top of the parabola through each row's highest station and its neighbours."""
    middle = values.argmax(axis=1).clip(1, values.shape[1] - 2)
    before, at, after = values[np.arange(len(values)), middle + np.array([[-1], [0], [1]])]
    rise = (before - after) ** 2 / (8 * (2 * at - before - after).clip(1e-9))
    is_inside = (at >= before) & (at >= after)
    return np.asarray(np.where(is_inside, at + rise, values.max(axis=1)))


def _column_envelope(
    frame: Frame, forces: Forces, combinations: CombinationArray
) -> ColumnEnvelope:
    columns, moments, cases = frame.columns, forces.column_moments, len(frame.cases)
    above, count = columns["above"], len(columns)
    turn = columns["angle"][above] - columns["angle"]
    cos, sin = (each * (above != NONE) for each in (np.cos(turn), np.sin(turn)))
    first, second = moments[:, above, 0, 0], moments[:, above, 1, 0]
    joints = moments[..., 1] + np.stack(
        [cos * first - sin * second, sin * first + cos * second], -1
    )
    effects = np.hstack([forces.axial, moments.reshape(cases, -1), joints.reshape(cases, -1)])
    found = combined(effects, frame.cases, combinations, np.arange(len(combinations)))
    extremes = Range(found.least[:, count:], found.most[:, count:]).extreme()
    lateral = np.flatnonzero(frame.cases["axis"] >= 0)
    drifts = np.abs(forces.drifts[lateral, :, frame.cases["axis"][lateral]]).max(axis=0)
    return ColumnEnvelope(
        combinations=combinations,
        axial=Range(found.least[:, :count], found.most[:, :count]),
        moments=extremes[:, : 4 * count].reshape(-1, count, 2, 2),
        joint_moments=extremes[:, 4 * count :].reshape(-1, count, 2),
        drift_ratios=drifts / columns["height"],
    )
