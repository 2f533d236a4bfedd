"""The SCORS rating: the structure alone, A1 to A5, for a square metre of floor."""

from math import ceil
from typing import Any

from precarbon.accounting.assessment import Assessment
from precarbon.accounting.prepare.building_elements.bearing import (
    STRUCTURAL_FAMILIES,
    is_load_bearing,
)
from precarbon.accounting.quantities.items import Item
from precarbon.accounting.results.building_elements import activity_parts
from precarbon.accounting.results.item_table import ItemTable
from precarbon.accounting.results.rollups import Impacts, Rollup, total
from precarbon.model import classification
from precarbon.model.lifecycle import UPFRONT

BANDS = ("A++", "A+", "A", "B", "C", "D", "E", "F", "G")
BAND_KG_M2 = 50


def band(kg_per_m2: float) -> str:
    return BANDS[min(max(ceil(kg_per_m2 / BAND_KG_M2) - 1, 0), len(BANDS) - 1)]


def scors(
    assessment: Assessment, table: ItemTable, rollup: Rollup, is_coverage_poor: bool
) -> dict[str, Any]:
    """`rollup` is of the ledger without its credit for stored carbon."""
    area_m2, bearing = assessment.floor_area.area_m2, table.by_element(is_load_bearing)
    bears = map(bearing.keys.__getitem__, bearing.of_items.tolist())
    structure = zip(table.items, map(_is_structure, table.items, bears), strict=True)
    parts = rollup.by([item.match.factor if counts else None for item, counts in structure])
    parts.pop(None, None)
    obstacles = {
        "the boundary leaves out part of A1-A5": set(UPFRONT) - set(assessment.settings.boundary),
        "no floor area is known": not area_m2,
        "the model has no structure": not parts,
        "too little of the model was assessed": is_coverage_poor,
    }
    if reason := next((words for words, applies in obstacles.items() if applies), ""):
        return {"rating": None, "gwp_kg_per_m2": None, "note": f"Not rated: {reason}."}
    wholes = [*parts.values(), _structural_work(assessment, rollup)]
    gwp_kg = sum(total(impacts, UPFRONT) or 0.0 for impacts in wholes)
    kg_per_m2 = gwp_kg / (area_m2 or 1.0)
    note = "Structure only, A1-A5, with no credit for stored carbon."
    if assessment.floor_area.source == "spaces":
        note += " SCORS uses the gross internal area; the net area of spaces rates a little worse."
    return {"rating": band(kg_per_m2), "gwp_kg_per_m2": kg_per_m2, "note": note}


def _is_structure(item: Item, bears: bool) -> bool:
    if item.dataset is not None and item.dataset.kind == "work":
        return True
    return bears and (item.match.family in STRUCTURAL_FAMILIES or bool(item.work))


def _structural_work(assessment: Assessment, rollup: Rollup) -> Impacts:
    """The lines with no element, less those that are stated to be of a part that bears no load."""
    known = classification.parts()
    others = {text for text, part in activity_parts(assessment).items() if not known[part].bears}
    return rollup.unallocated_by(lambda detail, _: detail not in others).get(True, {})
