"""The kernels that build a new frame and its moulds, for compiling ahead."""

from precarbon.compiling import Batch, example, signature
from precarbon.structure.detailing.bars import BEAM_BARS, COLUMN_BARS, SLAB_BARS
from precarbon.structure.from_grid import build, formwork
from precarbon.structure.from_grid.floor_plan import PLAN_BEAM
from precarbon.structure.model.frame import BEAM, COLUMN, PANEL
from precarbon.structure.model.load_cases import LOAD_CASE


def grid_kernels() -> list[Batch]:
    line, table, block = (example(float, dimensions) for dimensions in (1, 2, 3))
    indices, columns, beams = example(int), example(COLUMN, 2), example(BEAM, 2)
    members = map(example, (BEAM, COLUMN, PANEL, BEAM_BARS, COLUMN_BARS, SLAB_BARS))
    faces, moulds = example(formwork.FACE), example(formwork.MOULD)
    moulding = [
        signature(formwork._faces, *members),
        signature(formwork._share_moulds, faces, indices, moulds, 0.0, 0.0, 0),
    ]
    building = [
        signature(build._fill_beams, example(PLAN_BEAM), block, columns, line, (0.0, 0.0), beams),
        signature(build._segment_loads, example(LOAD_CASE), block, indices, table, table),
    ]
    return [moulding, building]
