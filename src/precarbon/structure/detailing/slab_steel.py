"""The mass of a slab's bars, which is the same under any design code."""

from precarbon.compiling import compiled
from precarbon.structure.detailing.bars import STEEL_KG_MM3
from precarbon.structure.model.frame import Row

STRIP = 1000.0  # mm: a slab's bar areas are for a strip this wide


@compiled
def weigh_slab_bars(panel: Row, main_mm2: float, nominal_top_mm2: float, bars: Row) -> None:
    """Fills in the masses of `bars`, whose areas and lattice girders are chosen."""
    # Top bars run a quarter of the span from each beam, and from each end.
    top = (bars["top_mm2"] + bars["cross_mm2"]) * (1.0 if bars["is_top_throughout"] else 0.5)
    top += nominal_top_mm2 * min(panel["aspect"], 1.0) / 2
    kg_per_mm2 = panel["laid_mm2"] / STRIP * STEEL_KG_MM3
    bars["main_kg"], bars["site_kg"] = main_mm2 * kg_per_mm2, top * kg_per_mm2
    bars["steel_kg"] = (main_mm2 + bars["cross_mm2"] + top) * kg_per_mm2 + bars["lattice_kg"]
