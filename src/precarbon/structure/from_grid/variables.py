"""What the search may vary, as whole numbers, and the repair that makes any of them lawful."""

from dataclasses import dataclass
from math import ceil, floor

import numpy as np

from precarbon.model.shape import Floats, Indices
from precarbon.settings.frame import FrameSpec

_LEAST_BEAM_M, _LEAST_COLUMN_M = 0.2, 0.4
_FREE_SPAN_TO_DEPTH, _FREE_DEPTH_TO_WIDTH = (6.0, 24.0), (1.0, 4.0)
_SLAB_STEP_M, _SLAB_STEPS = 0.01, 12
_TINY = 1e-6


@dataclass(frozen=True, slots=True, eq=False)
class Design:
    """One alternative. Spans are numbered along x first and then along y."""

    spans: Floats
    heights: Floats
    directions: Indices  # for each bay: 0 where its secondary beams run along x
    extra_secondaries: Indices  # over the fewest that the slab width allows
    main: Floats  # [roof, edge line, span, width or depth]
    secondary: Floats  # [roof, span, width or depth]
    columns: Floats  # [storey, on the edge]
    slabs: Floats  # [roof]
    grades: Indices  # of columns, beams and slabs


class Variables:
    def __init__(self, spec: FrameSpec, free: bool) -> None:
        self._spec, self._free, self._step = spec, free, spec.limits.step
        grid, limits, step = spec.grid, spec.limits, spec.limits.step
        self._spans = np.array(grid.spans_x + grid.spans_y)
        self._heights = np.array(grid.storey_heights)
        spans, storeys = len(self._spans), len(self._heights)
        bays, grade = (
            len(grid.spans_x) * len(grid.spans_y),
            spec.precast_grades.index(spec.materials.concrete),
        )
        shift, rise = (
            floor(limits.span_change / step + _TINY),
            floor(limits.height_change / step + _TINY),
        )
        thinnest, deepest = (
            ceil(_LEAST_BEAM_M / step - _TINY),
            ceil(self._spans.max() / 6 / step) + 4,
        )
        widest = floor(limits.max_column_side / step + _TINY)
        blocks = {
            "spans": ((spans,), -shift, shift),
            "heights": ((storeys,), -rise, rise),
            "directions": ((bays,), 0, 1),
            "extra": ((bays,), 0, 2),
            "main_width": ((2, 2, spans), thinnest, deepest),
            "main_depth": ((2, 2, spans), thinnest, deepest),
            "secondary_width": ((2, spans), thinnest, deepest),
            "secondary_depth": ((2, spans), thinnest, deepest),
            "columns": ((storeys, 2), min(ceil(_LEAST_COLUMN_M / step - _TINY), widest), widest),
            "slabs": ((2,), 0, _SLAB_STEPS),
            "grades": ((3,), *((0, len(spec.precast_grades) - 1) if free else (grade, grade))),
        }
        self._shapes = {name: shape for name, (shape, _, _) in blocks.items()}
        sizes = [int(np.prod(shape)) for shape in self._shapes.values()]
        ends = np.cumsum(sizes).tolist()
        self.slices = {n: slice(e - s, e) for n, s, e in zip(blocks, sizes, ends, strict=True)}
        self.low = np.repeat([low for _, low, _ in blocks.values()], sizes)
        self.high = np.repeat([high for _, _, high in blocks.values()], sizes)
        self._grade = grade

    def part(self, genes: Indices, name: str) -> Indices:
        """A view, so that writing to it changes the genes."""
        return genes[self.slices[name]].reshape(self._shapes[name])

    def repaired(self, genes: Indices | Floats) -> Indices:
        return self._repaired(np.clip(np.rint(genes), self.low, self.high).astype(np.int64))

    def _repaired(self, genes: Indices) -> Indices:
        along_x, limits = len(self._spec.grid.spans_x), self._spec.limits
        shifts = self.part(genes, "spans")
        for changes in (shifts[:along_x], shifts[along_x:], self.part(genes, "heights")):
            while excess := int(changes.sum()):  # the totals are fixed
                changes[changes.argmax() if excess > 0 else changes.argmin()] -= np.sign(excess)
        spans = self._spans / self._step + shifts
        for kind, slender, deep in (
            ("main", limits.beam_span_to_depth, limits.beam_depth_to_width),
            ("secondary", limits.secondary_span_to_depth, limits.secondary_depth_to_width),
        ):
            width, depth = self.part(genes, f"{kind}_width"), self.part(genes, f"{kind}_depth")
            _clamp(depth, spans, _FREE_SPAN_TO_DEPTH if self._free else slender, 0.3 / self._step)
            _clamp(
                width,
                depth,
                _FREE_DEPTH_TO_WIDTH if self._free else deep,
                _LEAST_BEAM_M / self._step,
            )
        columns = self.part(genes, "columns")
        columns[:] = np.maximum.accumulate(columns[::-1])[::-1]  # none stands on a thinner one
        return genes

    def design(self, genes: Indices) -> Design:
        def metres(name: str) -> Floats:
            return np.asarray(self.part(genes, name) * self._step, float)

        return Design(
            spans=(self._spans + metres("spans")).round(6),
            heights=(self._heights + metres("heights")).round(6),
            directions=self.part(genes, "directions"),
            extra_secondaries=self.part(genes, "extra"),
            main=np.stack([metres("main_width"), metres("main_depth")], axis=-1),
            secondary=np.stack([metres("secondary_width"), metres("secondary_depth")], axis=-1),
            columns=metres("columns"),
            slabs=self._spec.limits.min_slab_depth + _SLAB_STEP_M * self.part(genes, "slabs"),
            grades=self.part(genes, "grades"),
        )

    def standard(
        self,
        column_m: float,
        beam_m: tuple[float, float],
        secondary_m: tuple[float, float],
        slab_steps: int = 0,
    ) -> Indices:
        """One section for each kind of member, on the original grid, with the widest slabs."""
        genes, grid = np.zeros(len(self.low), np.int64), self._spec.grid
        sizes_m = {"columns": column_m, "main_width": beam_m[0], "main_depth": beam_m[1]}
        sizes_m |= {"secondary_width": secondary_m[0], "secondary_depth": secondary_m[1]}
        for name, size_m in sizes_m.items():
            self.part(genes, name)[:] = round(size_m / self._step)
        self.part(genes, "grades")[:], self.part(genes, "slabs")[:] = self._grade, slab_steps
        widest_m = self._spec.limits.slab_width[1]

        def beam_m_run(length_m: float, across_m: float) -> float:
            return (ceil(across_m / widest_m - _TINY) - 1) * length_m

        shorter = [beam_m_run(y, x) < beam_m_run(x, y) for y in grid.spans_y for x in grid.spans_x]
        self.part(genes, "directions")[:] = shorter
        return genes


def _clamp(sizes: Indices, of: Floats | Indices, ratios: tuple[float, float], least: float) -> None:
    """Keeps `of` ÷ size within the ratios; where no step does, the next larger is taken."""
    low = np.ceil(np.maximum(of / ratios[1], least) - _TINY)
    sizes[:] = np.maximum(np.minimum(sizes, np.floor(of / ratios[0] + _TINY)), low)
