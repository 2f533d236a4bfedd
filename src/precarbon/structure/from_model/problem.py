"""The sections of a model's own frame, in groups, as the search sees them."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from precarbon.model.building import Kind
from precarbon.model.shape import Floats, Indices
from precarbon.settings.frame import FrameSettings
from precarbon.structure.codes import PASSES, DesignCode, Detailing
from precarbon.structure.from_model.extract import ExtractedFrame
from precarbon.structure.from_model.members import clusters
from precarbon.structure.from_model.sized_frame import SizedFrame
from precarbon.structure.model.frame import NONE, Frame, Records

USUAL_TYPES = 12  # the cap, unless the model has more already
_SLAB_STEP_M, _LEAST_TOPPING_M = 0.01, 0.06
_LEAST_M = {Kind.COLUMN: (0.3, 0.3), Kind.BEAM: (0.2, 0.3)}
_GROWTH_STEPS = 10
_LOCKED_STEEL = 1.05  # a locked member keeps its bars, so it may need next to no more


class Checker:
    """Holds each member to its checks. One that failed before may stay so, but get no worse."""

    def __init__(self, sized: SizedFrame, code: DesignCode, is_frozen: Sequence[bool]) -> None:
        self.sized, self._code, self._is_frozen = sized, code, np.array(is_frozen)
        frame = sized.at(sized.sizes)
        self.baseline, self._overhang = code.design(frame), sized.overhang(frame)
        self._steel_kg = self.steel_kg(self.baseline)

    def design(self, sizes: Floats) -> tuple[Frame, Detailing]:
        frame = self.sized.at(sizes)
        return frame, self._code.design(frame)

    def by_unit(self, values: dict[str, Floats]) -> Floats:
        count = len(self.sized.sizes)
        sums = [np.bincount(self.sized.units[k], each, count) for k, each in values.items()]
        return np.asarray(np.sum(sums, axis=0), float)

    def steel_kg(self, detailing: Detailing) -> Floats:
        return self.by_unit(
            {k: d.bars["steel_kg"] + d.bars["coupler_kg"] for k, d in detailing.kinds.items()}
        )

    def excess(self, detailing: Detailing, is_excused: Records) -> dict[str, Floats]:
        """For each member and check."""
        return {
            kind: (
                designed.utilisation
                - PASSES
                * np.maximum(
                    self.baseline.kinds[kind].utilisation
                    * is_excused[self.sized.units[kind], None],
                    1,
                )
            ).clip(0)
            for kind, designed in detailing.kinds.items()
        }

    def overruns(self, frame: Frame, detailing: Detailing, is_excused: Records) -> Floats:
        """For each unit."""
        found = self.by_unit(
            {kind: each.sum(axis=1) for kind, each in self.excess(detailing, is_excused).items()}
        )
        found += (self.steel_kg(detailing) / self._steel_kg.clip(1) - _LOCKED_STEEL).clip(
            0
        ) * self._is_frozen
        jutting = (self.sized.overhang(frame) - self._overhang - 0.005).clip(0)
        np.add.at(found, self.sized.units["column"][self.sized.on_columns.supports], jutting)
        return found


class SectionSpace:
    """A gene is a size in steps. The step nearest to the model's own size stands for that size."""

    def __init__(
        self, reading: ExtractedFrame, checker: Checker, settings: FrameSettings, rates: Floats
    ) -> None:
        """`rates` is [unit, 2]: kg CO2e for a square metre of section, and for 1 kg of steel."""
        self.checker, self._rates, sized, units = checker, rates, checker.sized, reading.units
        self.objectives = 1 + settings.optimise.pareto
        self.offset_kg = 0.0  # the carbon that no size changes
        self.is_kept = np.array([bool(unit.kept) for unit in units])
        self._is_slab = np.array([unit.kind is Kind.SLAB for unit in units])
        self._steps = np.where(self._is_slab, _SLAB_STEP_M, settings.limits.step)[:, None]
        self._own = np.rint(sized.sizes / self._steps).astype(np.int64)
        self._genes, self.slices = self._group(reading)
        count = max(part.stop for part in self.slices.values())
        # One more, for the sizes that have no gene to write to.
        original, low, high = np.zeros((3, count + 1), np.int64)
        self.original, self.low, self.high = original[:-1], low[:-1], high[:-1]
        may_grow = self.overruns(sized.sizes).any()
        for k in np.flatnonzero(~self.is_kept):
            unit, genes = units[k], self._genes[k]
            planks_m = max(
                (
                    b.height_m
                    for b in unit.bodies
                    if b.prism.top_m < unit.main.prism.top_m - 0.03 or b.is_precast
                ),
                default=0.0,
            )
            least = (
                _LEAST_M.get(unit.kind)
                or (
                    max(
                        settings.limits.min_slab_depth,
                        (planks_m + _LEAST_TOPPING_M) * (planks_m < unit.size[0]),
                    ),
                )
                * 2
            )
            original[genes], high[genes] = (
                self._own[k],
                self._own[k] + _GROWTH_STEPS * may_grow,
            )
            low[genes] = np.minimum(np.ceil(least / self._steps[k] - 1e-6), self._own[k])
        names: dict[object, int] = {}
        self._families = np.array(
            [names.setdefault((unit.kind, unit.main.material), len(names)) for unit in units]
        )
        self.cap = settings.optimise.max_types or max(USUAL_TYPES, self.types(sized.sizes))
        posts, stacked = sized.units["column"], sized.frame.columns["above"] != NONE
        pairs = np.column_stack([posts[stacked], posts[sized.frame.columns["above"][stacked]]])
        self._stacked = pairs[(sized.sizes[pairs[:, 0]] >= sized.sizes[pairs[:, 1]]).all(axis=1)]

    def _group(self, reading: ExtractedFrame) -> tuple[Indices, dict[str, slice]]:
        sized, roles = self.checker.sized, defaultdict(list)
        columns, beams, panels = sized.frame.columns, sized.frame.beams, sized.frame.panels
        roof = len(sized.frame.elevations) - 1
        tables = {
            "column": (columns["level"], columns["is_edge"], columns["is_corner"]),
            "beam": (
                np.rint(beams["length"]),
                beams["is_main"],
                beams["is_cantilever"],
                beams["is_edge"],
                beams["level"] == roof,
            ),
            "slab": (np.rint(2 * panels["span"]), panels["level"] == roof),
        }
        for kind, table in tables.items():
            for number, role in zip(
                sized.units[kind], np.column_stack(table).tolist(), strict=True
            ):
                roles[number].append(role)
        genes, found, slices = np.full((len(reading.units), 2), NONE), dict[object, int](), {}
        for kind, way in (
            (Kind.COLUMN, (0, 1)),
            (Kind.BEAM, (0,)),
            (Kind.BEAM, (1,)),
            (Kind.SLAB, (0, 1)),
        ):
            start = len(found)
            for k, unit in enumerate(reading.units):
                for side in way if unit.kind is kind and not unit.kept else ():
                    is_tied = kind is not Kind.BEAM and unit.size[0] == unit.size[1]
                    key = (
                        kind,
                        unit.main.material,
                        unit.size,
                        *max(roles[k]),
                        0 if is_tied else side,
                    )
                    genes[k, side] = found.setdefault(key, len(found))
            if len(found) > start:
                slices[f"{kind} {way[0]}"] = slice(start, len(found))
        return self._with_level_soffits(genes, reading), slices

    def _with_level_soffits(self, genes: Indices, reading: ExtractedFrame) -> Indices:
        """Beams that sit on one column's top share a depth, so that it still meets them all."""
        pairs = [
            (genes[one, 1], genes[other, 1])
            for (body, _), over in reading.reshaper.under.items()
            for one, other in pairwise(
                reading.numbers[b]
                for b in over
                if b.kind is Kind.BEAM and b.prism.plan.distance(shapely.Point(body.centre)) < 0.01
            )
            if self._own[one, 1] == self._own[other, 1]
        ]
        numbers = [*range(genes.max() + 1), NONE]
        for tied in clusters(numbers, pairs):
            genes[np.isin(genes, tied)] = min(tied)
        return genes

    def sizes(self, genes: Indices) -> Floats:
        steps = np.where(self._genes == NONE, self._own, genes[self._genes])
        return np.where(
            steps == self._own, self.checker.sized.sizes, (steps * self._steps).round(6)
        )

    def repaired(self, genes: Indices | Floats) -> Indices:
        """No column comes to stand on a thinner one."""
        mended = np.clip(np.rint(genes), self.low, self.high).astype(np.int64)
        lower, upper = self._genes[self._stacked[:, 0]], self._genes[self._stacked[:, 1]]
        while True:
            wanted = np.where(upper == NONE, self._own[self._stacked[:, 1]], mended[upper])
            short = (lower != NONE) & (mended[lower] < wanted)
            if not short.any():
                return mended
            np.maximum.at(mended, lower[short], wanted[short])

    def types(self, sizes: Floats) -> int:
        return len(
            set(map(tuple, np.column_stack([self._families, sizes])[~self.is_kept].tolist()))
        )

    def overruns(self, sizes: Floats) -> Floats:
        return self.checker.overruns(*self.checker.design(sizes), self.is_kept)

    def score(self, genes: Sequence[int]) -> list[float]:
        """The carbon is an estimate: it leaves out the change in members' lengths."""
        sizes = self.sizes(np.array(genes))
        frame, detailing = self.checker.design(sizes)
        types = self.types(sizes)
        overrun = self.checker.overruns(frame, detailing, self.is_kept).sum() + max(
            types / self.cap - 1, 0.0
        )
        amounts = np.column_stack(
            [
                np.where(self._is_slab, sizes[:, 0], sizes.prod(axis=1)),
                self.checker.steel_kg(detailing),
            ]
        )
        return [float(overrun), self.offset_kg + float((amounts * self._rates).sum()), types][
            : 1 + self.objectives
        ]

    def grown(self, genes: Indices) -> Indices:
        """Enlarges the groups that fail, and any column or beam that they need larger."""
        genes, sized = self.repaired(genes), self.checker.sized
        for _ in range(3 * _GROWTH_STEPS):
            frame, detailing = self.checker.design(self.sizes(genes))
            excess, grow = (
                self.checker.excess(detailing, self.is_kept),
                np.zeros(sized.sizes.shape, bool),
            )
            grow[self.checker.overruns(frame, detailing, self.is_kept) > 0] = True
            fails: dict[str, Records] = {
                mend: excess["beam"][
                    :, [check.mended_by == mend for check in detailing.beams.checks]
                ].any(axis=1)
                for mend in ("", "column", "support")
            }
            units, is_slim = sized.units["beam"], frame.beams["depth"] > 2.4 * frame.beams["width"]
            is_stubby = frame.beams["length"] < 5 * frame.beams["depth"]
            grow[units] = False
            grow[units[fails[""] & (is_slim | is_stubby)], 0] = grow[
                units[fails[""] & ~is_slim & ~is_stubby], 1
            ] = True
            grow[
                sized.units["column"][
                    sized.on_columns.supports[fails["column"][sized.on_columns.beams]]
                ]
            ] = True
            grow[units[sized.on_beams.supports[fails["support"][sized.on_beams.beams]]], 1] = True
            larger = genes.copy()
            larger[self._genes[grow & (self._genes != NONE)]] += 1
            larger = self.repaired(larger)
            if (larger == genes).all():
                break
            genes = larger
        return genes

    def seeds(self) -> list[Indices]:
        """The model's own sections, smaller ones grown until they pass, and each with few types."""
        seeds = [
            self.grown(np.rint(self.low + share * (self.original - self.low)).astype(np.int64))
            for share in (1, 0.75, 0.5, 0.25, 0)
        ]
        for genes in list(seeds):
            alike, uniform = genes.copy(), genes.copy()
            for part in self.slices.values():
                uniform[part] = genes[part].max()
                for own in np.unique(self.original[part]):
                    alike[part][self.original[part] == own] = genes[part][
                        self.original[part] == own
                    ].max()
            seeds += [self.repaired(alike), self.repaired(uniform)]
        return [self.original, *seeds]
