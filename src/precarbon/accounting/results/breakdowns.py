"""The ledger by material, piece and flat, each with its own boundary and functional unit.

Every row keeps its `impacts` for all modules, so each level adds up to the same ledger.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import takewhile
from typing import Any, TypeVar

from precarbon.accounting.assessment import Assessment
from precarbon.accounting.prepare.materials import label
from precarbon.accounting.quantities.items import Item
from precarbon.accounting.results.rollups import Impacts, Rollup, per, total
from precarbon.model.factors import Family
from precarbon.model.lifecycle import MODULES, UPFRONT, span
from precarbon.model.zones import Construction, Level

Row = dict[str, Any]
Key = TypeVar("Key", bound=Hashable)
_OWN_NUMBER = re.compile(r"[\W\d_]+$")
_TO_GATE = MODULES[:1]
_OF_ELEMENTS = tuple(module for module in MODULES if module != "B6")


def gathered(keys: Iterable[Key], items: Iterable[Item]) -> dict[Key, list[Item]]:
    groups: dict[Key, list[Item]] = defaultdict(list)
    for key, item in zip(keys, items, strict=True):
        groups[key].append(item)
    return groups


def sizes(items: list[Item]) -> Row:
    return {
        "volume_m3": sum(item.modelled_m3 or 0.0 for item in items),
        "mass_kg": sum(item.mass_kg or 0.0 for item in items),
    }


def largest_first(rows: Iterable[Row]) -> list[Row]:
    return sorted(rows, key=lambda row: (row["gwp_kg"] is None, -abs(row["gwp_kg"] or 0.0)))


def materials(assessment: Assessment, rollup: Rollup) -> list[Row]:
    items = assessment.quantities.items
    keys = [(item.match.name, item.family, item.dataset and item.dataset.id) for item in items]
    impacts, rows = rollup.by(keys), []
    for key, alike in gathered(keys, items).items():
        size, gwp_kg, match = sizes(alike), total(impacts[key]), alike[0].match
        solid_m3 = sum(item.solid_m3 or item.counted_m3 for item in alike)
        rows.append(
            {
                "name": key[0],
                "family": key[1],
                "factor": key[2],
                "confidence": match.confidence,
                "reason": match.reason,
                "elements": len({item.element.key for item in alike}),
                **size,
                "solid_volume_m3": solid_m3,
                "gwp_kg": gwp_kg,
                "gwp_kg_per_kg": per(gwp_kg, size["mass_kg"]),
                "gwp_kg_per_m3": per(gwp_kg, solid_m3),
                "impacts": impacts[key],
            }
        )
    return largest_first(rows)


def pieces(assessment: Assessment, rollup: Rollup) -> list[Row]:
    """One row for all identical pieces. Its sizes and `impacts` are those of one piece."""
    quantities, settings = assessment.quantities, assessment.settings
    piece_ids = [quantities.zones[item.element.key].piece_id for item in quantities.items]
    contents = {
        piece_id: items
        for piece_id, items in gathered(piece_ids, quantities.items).items()
        if any(item.counted_share for item in items)
    }
    signatures = {k: _signature(k, items, assessment) for k, items in contents.items()}
    alike: dict[Hashable, list[int]] = defaultdict(list)
    for piece_id, signature in signatures.items():
        alike[signature].append(piece_id)
    number_of = {k: number for number, ids in enumerate(alike.values()) for k in ids}
    impacts, rows = rollup.by([number_of.get(piece_id) for piece_id in piece_ids]), []
    for number, ids in enumerate(alike.values()):
        items = contents[ids[0]]
        main = max(items, key=lambda item: item.mass_kg or 0.0)
        zone, wholes = (
            quantities.zones[main.element.key],
            list(map(quantities.prepared.by_id.get, ids)),
        )
        each = wholes[0].bill.count if wholes[0] and wholes[0].bill else None
        count = len(ids) * (each or 1)
        names = [quantities.zones[contents[k][0].element.key].piece_name for k in ids]
        modules = _OF_ELEMENTS if zone.level is Level.COMPONENT else _TO_GATE
        gwp_kg = total(impacts[number], modules)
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
                **{name: value / (each or 1) for name, value in sizes(items).items()},
                "boundary": span(
                    tuple(m for m in modules[:-1] or modules if m in settings.boundary)
                ),
                "gwp_kg": gwp_kg,
                "gwp_kg_per_piece": per(gwp_kg, count),
                "gwp_kg_per_piece_year": per(gwp_kg, count * settings.study_period_years),
                "impacts": _scaled(impacts[number], 1 / count),
            }
        )
    return largest_first(rows)


def flats(assessment: Assessment, rollup: Rollup) -> tuple[list[Row], list[Row], Impacts]:
    """Flats, flat types, and what lies in no flat."""
    quantities, years = assessment.quantities, assessment.settings.study_period_years
    keys = [quantities.zones[item.element.key].flat for item in quantities.items]
    by_flat, by_type = rollup.by(keys), rollup.by([flat and flat.type_name for flat in keys])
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


def prefabrication(items: list[Item]) -> Row:
    def share(weights: list[float]) -> float | None:
        pairs = zip(weights, items, strict=True)
        made = sum(w for w, item in pairs if item.construction is Construction.PREFABRICATED)
        return per(made, sum(weights))

    solid_m3 = [item.solid_m3 or 0.0 if item.is_priced else 0.0 for item in items]
    is_concrete = [item.family is Family.CONCRETE for item in items]
    return {
        "concrete_volume_share": share([v * c for v, c in zip(solid_m3, is_concrete, strict=True)]),
        "volume_share": share(solid_m3),
        "mass_share": share([item.mass_kg or 0.0 for item in items]),
    }


def _signature(piece_id: int, items: list[Item], assessment: Assessment) -> Hashable:
    """Equal for pieces of one type with the same materials, quantities and outer size."""
    first = items[0].element
    zone, whole = (
        assessment.quantities.zones[first.key],
        assessment.quantities.prepared.by_id.get(piece_id),
    )
    if first.bill:
        return piece_id
    contents = sorted(
        (
            item.match.name,
            item.match.factor or "",
            item.construction,
            item.element.kind,
            f"{item.amount or item.modelled_m3 or 0.0:.4g}",
            tuple(round(m + 1e-6, 3) for m in shape.box_size_m)
            if (shape := item.element.shape)
            else (),
        )
        for item in items
    )
    return (zone.level, zone.construction, whole and whole.type_name, *contents)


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
