"""The kernels that design each kind of member, for compiling ahead."""

from precarbon.compiling import Batch, example, signature
from precarbon.structure.codes.eurocode import beams, columns, slabs
from precarbon.structure.codes.eurocode.beam_bars import choose_beam_bars
from precarbon.structure.codes.eurocode.column_bars import choose_column_bars
from precarbon.structure.codes.eurocode.slab_bars import choose_slab_bars
from precarbon.structure.detailing.bars import BEAM_BARS, COLUMN_BARS, SLAB_BARS
from precarbon.structure.model.frame import Row


def member_kernels(rules: Row) -> dict[str, Batch]:
    beam_rows, beam_bars = example(beams.LOADED_BEAM), example(BEAM_BARS)
    column_rows, column_bars = example(columns.LOADED_COLUMN), example(COLUMN_BARS)
    panel_rows, slab_bars = example(slabs.LOADED_PANEL), example(SLAB_BARS)
    sizes, demands = example(float), example(columns.DEMAND, 2)
    return {
        "beam": [
            signature(choose_beam_bars, beam_rows, sizes, sizes, rules, beam_bars),
            signature(beams.check_beams, beam_rows, beam_bars, rules),
        ],
        "column": [
            signature(choose_column_bars, column_rows, demands, sizes, sizes, rules, column_bars),
            signature(columns.check_columns, column_rows, demands, column_bars, rules),
        ],
        "slab": [
            signature(choose_slab_bars, panel_rows, sizes, sizes, rules, slab_bars),
            signature(slabs.check_slabs, panel_rows, slab_bars, rules),
        ],
    }
