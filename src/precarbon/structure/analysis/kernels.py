"""The kernels that every analysis calls, for compiling ahead. The slowest batch comes first."""

from precarbon.compiling import Batch, example, signature
from precarbon.structure.analysis import (
    beam_diagrams,
    elements,
    envelopes,
    frame_solver,
    patterns,
    skyline,
    storey_sway,
)
from precarbon.structure.model.frame import BEAM, COLUMN, NODE, SEGMENT, STOREY, add_joints
from precarbon.structure.model.load_cases import COMBINATION, LOAD_CASE

_LINE, _TABLE, _BLOCK = (example(float, dimensions) for dimensions in (1, 2, 3))
_INDICES, _DOFS = example(int), example(int, 3)
_BEAMS, _COLUMNS, _NODES, _SEGMENTS, _STOREYS = map(example, (BEAM, COLUMN, NODE, SEGMENT, STOREY))


def analysis_kernels() -> list[Batch]:
    return [_diagrams(), _skyline(), _loads_and_sway(), _elements(), _combinations()]


def _diagrams() -> Batch:
    edges = beam_diagrams._Edges(_LINE, _TABLE, _TABLE, _TABLE)
    return [
        signature(beam_diagrams._places, _BEAMS, _LINE),
        signature(beam_diagrams._along, _BEAMS, _LINE, _INDICES, _LINE, _BLOCK, _TABLE, _TABLE),
        signature(beam_diagrams._beam_effects, _BLOCK, _TABLE, _TABLE, _BEAMS, _INDICES, edges),
        signature(beam_diagrams._worst, _LINE, _LINE, 0, _INDICES, _LINE),
        signature(beam_diagrams._lasting_effects, _BEAMS, _BLOCK),
        signature(beam_diagrams._peaks, _TABLE),
    ]


def _skyline() -> Batch:
    return [
        signature(skyline.assemble, 0, _DOFS, _BLOCK, _BLOCK),
        signature(skyline.factorise, _LINE, _INDICES),
        signature(skyline.solve, _LINE, _INDICES, _TABLE),
        signature(skyline.add_end_loads, _DOFS, _BLOCK, _BLOCK, _TABLE),
        signature(skyline.element_forces, _DOFS, _BLOCK, _BLOCK, _TABLE),
    ]


def _loads_and_sway() -> Batch:
    strided = _LINE.repeat(4)[::2]
    return [
        signature(
            frame_solver._sums_by_level, _NODES, _SEGMENTS, _COLUMNS, _TABLE, _TABLE, _LINE, _TABLE
        ),
        signature(frame_solver._push_floors, _STOREYS, _INDICES, 0, _LINE, _TABLE, _LINE),
        signature(storey_sway.sway_of_storeys, _COLUMNS, 0, _LINE, strided, strided),
        signature(storey_sway.soft_storeys, _STOREYS, _LINE, example(bool), 0.0),
    ]


def _elements() -> Batch:
    found = elements.Elements(_DOFS, _BLOCK, _BLOCK)
    return [
        signature(add_joints, _COLUMNS, _INDICES, _INDICES, _TABLE, _LINE),
        signature(elements._add_beams, _SEGMENTS, _TABLE, _INDICES, found),
        signature(
            elements._add_columns, _COLUMNS, _TABLE, _NODES, _TABLE, _INDICES, _INDICES, found
        ),
    ]


def _combinations() -> Batch:
    cases, combinations = example(LOAD_CASE), example(COMBINATION)
    return [
        signature(patterns._combine, _TABLE, cases, combinations, _INDICES, _BLOCK),
        signature(envelopes._column_effects, _COLUMNS, _TABLE, example(float, 4)),
    ]
