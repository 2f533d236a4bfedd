"""The ledger by material, piece and flat, each with its own boundary and functional unit.

Every row keeps its `impacts` for all modules, so each level adds up to the same ledger.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from functools import cache
from itertools import takewhile
from typing import Any

import numpy as np

from precarbon.accounting.assessment import Assessment
from precarbon.accounting.prepare.materials import label
from precarbon.accounting.quantities.items import Item
from precarbon.accounting.results.item_table import Floats, Groups, ItemTable
from precarbon.accounting.results.rollups import Impacts, Rollup, per, total
from precarbon.accounting.sums import Key, numbered
from precarbon.model.factors import Family
from precarbon.model.lifecycle import MODULES, UPFRONT, span
from precarbon.model.zones import Construction, Level

Row = dict[str, Any]
_OWN_NUMBER = re.compile(r"[\W\d_]+$")
_TO_GATE = MODULES[:1]
_OF_ELEMENTS = tuple(module for module in MODULES if module != "B6")


def gathered(keys: Iterable[Key], items: Iterable[Item]) -> dict[Key, list[Item]]:
    groups: dict[Key, list[Item]] = defaultdict(list)
    for key, item in zip(keys, items, strict=True):
        groups[key].append(item)
    return groups


def largest_first(rows: Iterable[Row]) -> list[Row]:
    return sorted(rows, key=lambda row: (row["gwp_kg"] is None, -abs(row["gwp_kg"] or 0.0)))


def materials(table: ItemTable, rollup: Rollup) -> list[Row]:
    items, rows = table.items, []
    groups = Groups.of((i.match.name, i.match.family, i.dataset and i.dataset.id) for i in items)
    solids_m3 = groups.sums(np.where(table.solid_m3 != 0, table.solid_m3, table.counted_m3))
    columns = (groups.firsts(), table.sizes(groups), solids_m3, rollup.of_groups(groups))
    for key, first, size, solid_m3, impacts in zip(groups.keys, *columns, strict=True):
        gwp_kg, match = total(impacts), items[first].match
        rows.append(
            {
                "name": key[0],
                "family": key[1],
                "factor": key[2],
                "confidence": match.confidence,
                "reason": match.reason,
                **size,
                "solid_volume_m3": solid_m3,
                "gwp_kg": gwp_kg,
                "gwp_kg_per_kg": per(gwp_kg, size["mass_kg"]),
                "gwp_kg_per_m3": per(gwp_kg, solid_m3),
                "impacts": impacts,
            }
        )
    return largest_first(rows)


def pieces(assessment: Assessment, table: ItemTable, rollup: Rollup) -> list[Row]:
    """One row for all identical pieces. Its sizes and `impacts` are those of one piece."""
    quantities, settings = assessment.quantities, assessment.settings
    by_piece = table.by_element(lambda element: quantities.zones[element.key].piece_id)
    kinds, kind_of = numbered(_signatures(assessment, table, by_piece))
    of_kinds = rollup.of_groups(Groups(kinds, kind_of[by_piece.of_items]))
    firsts, rows = by_piece.firsts(), []
    in_order = np.argsort(by_piece.of_items, kind="stable")
    spans = by_piece.spans()
    alike: list[list[int]] = [[] for _ in kinds]
    for piece, kind in enumerate(kind_of.tolist()):
        alike[kind].append(piece)
    for signature, own, impacts in zip(kinds, alike, of_kinds, strict=True):
        if signature is None:
            continue
        start, end = spans[own[0]]
        items = [table.items[k] for k in in_order[start:end].tolist()]
        ids = [by_piece.keys[piece] for piece in own]
        main = max(items, key=lambda item: item.mass_kg or 0.0)
        zone, wholes = (
            quantities.zones[main.element.key],
            list(map(quantities.prepared.by_id.get, ids)),
        )
        each = wholes[0].bill.count if wholes[0] and wholes[0].bill else None
        count = len(ids) * (each or 1)
        names = [quantities.zones[table.items[firsts[k]].element.key].piece_name for k in own]
        modules = _OF_ELEMENTS if zone.level is Level.COMPONENT else _TO_GATE
        gwp_kg = total(impacts, modules)
        rows.append(
            {
                "name": _common_name(names) or label(wholes[0] or main.element),
                "marks": sorted({whole.mark for whole in wholes if whole and whole.mark}),
                "kind": main.element.kind,
                "family": main.family,
                "level": zone.level,
                "construction": zone.construction,
                "is_composite": len({item.construction for item in items}) > 1,
                "is_complete": not any(item.is_missing for item in items),
                "count": count,
                "step_ids": ids,
                "volume_m3": sum(item.modelled_m3 or 0.0 for item in items) / (each or 1),
                "mass_kg": sum(item.mass_kg or 0.0 for item in items) / (each or 1),
                "boundary": span(
                    tuple(m for m in modules[:-1] or modules if m in settings.boundary)
                ),
                "gwp_kg": gwp_kg,
                "gwp_kg_per_piece": per(gwp_kg, count),
                "gwp_kg_per_piece_year": per(gwp_kg, count * settings.study_period_years),
                "impacts": _scaled(impacts, 1 / count),
            }
        )
    return largest_first(rows)


def flats(
    assessment: Assessment, table: ItemTable, rollup: Rollup
) -> tuple[list[Row], list[Row], Impacts]:
    """Flats, flat types, and what lies in no flat."""
    quantities, years = assessment.quantities, assessment.settings.study_period_years
    groups = table.by_element(lambda element: quantities.zones[element.key].flat)
    types = groups.merged(lambda flat: flat and flat.type_name)
    by_flat = dict(zip(groups.keys, rollup.of_groups(groups), strict=True))
    by_type = dict(zip(types.keys, rollup.of_groups(types), strict=True))
    found = [flat for flat in by_flat if flat]

    def figures(impacts: Impacts, area_m2: float | None) -> Row:
        gwp_kg = total(impacts, UPFRONT)
        return {
            "area_m2": area_m2,
            "gwp_kg": gwp_kg,
            "gwp_kg_per_m2": per(gwp_kg, area_m2),
            "gwp_kg_per_m2_year": per(per(gwp_kg, area_m2), years),
            "impacts": impacts,
        }

    flat_rows = [
        {"name": f.name, "type": f.type_name, "reason": f.reason, **figures(by_flat[f], f.area_m2)}
        for f in sorted(found, key=lambda flat: flat.name)
    ]
    type_rows = []
    for name in sorted({flat.type_name for flat in found}):
        areas_m2 = [flat.area_m2 or 0.0 for flat in found if flat.type_name == name]
        area_m2 = sum(areas_m2) if all(areas_m2) else None
        type_rows.append({"name": name, "count": len(areas_m2), **figures(by_type[name], area_m2)})
    return flat_rows, type_rows, by_flat.get(None, {})


def prefabrication(table: ItemTable) -> Row:
    is_made = table.where(i.construction is Construction.PREFABRICATED for i in table.items)
    is_concrete = table.where(i.match.family is Family.CONCRETE for i in table.items)

    def share(weights: Floats) -> float | None:
        return per(float((weights * is_made).sum()), float(weights.sum()))

    solid_m3 = table.solid_m3 * table.is_priced
    return {
        "concrete_volume_share": share(solid_m3 * is_concrete),
        "volume_share": share(solid_m3),
        "mass_share": share(table.mass_kg),
    }


def _signatures(
    assessment: Assessment, table: ItemTable, by_piece: Groups[int]
) -> Iterator[Hashable]:
    """Equal for pieces of one type with the same materials, quantities, outer size and rules.

    It is None for a piece that other elements count wholly.
    """
    zones, by_id = assessment.quantities.zones, assessment.quantities.prepared.by_id
    rounded = cache(lambda size_m: tuple(round(m + 1e-6, 3) for m in size_m))
    outsides = table.by_element(lambda e: (e.kind, e.shape and rounded(e.shape.box_size_m)))
    amounts = Groups.of(item.amount or item.modelled_m3 or 0.0 for item in table.items)
    made_of = Groups.of((i.match.name, i.match.factor, i.construction, i.case) for i in table.items)
    columns = (made_of, amounts.merged("{:.4g}".format), outsides)
    _, numbers = numbered(zip(*(each.of_items.tolist() for each in columns), strict=True))
    contents = numbers[np.lexsort((numbers, by_piece.of_items))].tolist()
    shares = by_piece.sums(table.counted_share != 0)
    places = zip(by_piece.keys, by_piece.firsts(), by_piece.spans(), shares, strict=True)
    for piece_id, first, (start, end), is_counted in places:
        element, whole = table.items[first].element, by_id.get(piece_id)
        if not is_counted:
            yield None
        elif element.bill:
            yield piece_id
        else:
            zone = zones[element.key]
            yield (zone.level, zone.construction, whole and whole.type_name, *contents[start:end])


def _common_name(names: list[str]) -> str:
    distinct = sorted(set(names))
    if len(distinct) == 1:
        return distinct[0]
    stems = sorted({_OWN_NUMBER.sub("", name) for name in distinct})
    columns = zip(*(stem.split() for stem in stems), strict=False)
    shared = takewhile(lambda words: len(set(words)) == 1, columns)
    return " ".join(words[0] for words in shared).rstrip(",:-")


def _scaled(impacts: Impacts, factor: float) -> Impacts:
    return {name: {m: v * factor for m, v in values.items()} for name, values in impacts.items()}
