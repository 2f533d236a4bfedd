"""How much of the building a total stands for."""

from collections import Counter
from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np
import polars as pl

from precarbon.accounting.assessment import Assessment, Status
from precarbon.accounting.results.bills import price_share
from precarbon.accounting.results.item_table import Floats, ItemTable
from precarbon.model.factors import Family
from precarbon.model.lifecycle import GWP, MODULES, Process
from precarbon.model.wording import listed, percent

GOOD_SHARE = 0.95
MOST_DOUBTFUL = 0.10


def coverage(
    assessment: Assessment, table: ItemTable, doubts: Sequence[str] = ()
) -> dict[str, Any]:
    """`doubts` are reasons why the total can hardly be true."""
    items, counts = assessment.quantities.items, Counter(assessment.statuses.values())
    assessed_m3 = float(table.counted_m3[table.is_priced].sum())
    missing_m3 = float(table.counted_m3[table.is_missing].sum())
    volume_share = assessed_m3 / (assessed_m3 + missing_m3) if assessed_m3 else 0.0
    in_scope = counts[Status.ASSESSED] + counts[Status.UNMATCHED] + counts[Status.UNMEASURED]
    # What has no volume would not show in the volume's share.
    missing = compress(items, table.is_missing.tolist())
    unsized = counts[Status.UNMEASURED] + sum(item.modelled_m3 is None for item in missing)
    doubtful_share, allowance_share = _shares_of_making(assessment, table)
    is_bill = bool(assessment.building.tables) and all(item.element.bill for item in items)
    things = "rows" if is_bill else "elements"
    is_poor = (
        not counts[Status.ASSESSED]
        or missing_m3 > (1 - GOOD_SHARE) * (assessed_m3 + missing_m3)
        or unsized > (0 if is_bill else (1 - GOOD_SHARE) * in_scope)
    )
    counted = f"{counts[Status.ASSESSED]:,} of {in_scope:,} {things}"
    words = [f"{counted} were assessed"]
    priced = price_share(assessment) if is_bill else None
    if is_bill and unsized:  # a share of the volume would hide them
        words[0] += f", with {percent(priced)} of the bill's price" if priced and priced < 1 else ""
    elif assessed_m3 + missing_m3:
        words = [f"{percent(volume_share)} of the volume was assessed ({counted})"]
    if unsized and not is_bill:
        words.append(f"{unsized:,} {things} with no volume are left out")
    elements = assessment.building.elements if is_bill else ()
    if works := sorted({e.exclusion for e in elements if e.bill and e.bill.work} - {""}):
        words.append(f"the rows of {listed(works)} are left out")
    words += [f"the total is implausible, since {doubt}" for doubt in doubts]
    if doubtful_share > MOST_DOUBTFUL:
        words.append(
            f"{percent(doubtful_share)} of A1-A3 rests on doubtful quantities or materials"
        )
    is_astray = any(model.likely_offset_m for model in assessment.building.models)
    if is_astray:
        words.append("the models do not line up, so the total is probably too high")
    return {
        "statement": ("Incomplete: " if is_poor else "") + "; ".join(words) + ".",
        "is_poor": is_poor,
        "is_doubtful": doubtful_share > MOST_DOUBTFUL or is_astray or bool(doubts),
        "volume_share": volume_share,
        "row_share": counts[Status.ASSESSED] / in_scope if is_bill and in_scope else None,
        "price_share": priced,
        "assessed_m3": assessed_m3,
        "unassessed_m3": missing_m3,
        "air_m3": sum(i.modelled_m3 or 0.0 for i in items if i.match.family is Family.AIR),
        "doubtful_share": doubtful_share,
        "allowance_share": allowance_share,
        "elements": {status.value: counts[status] for status in Status},
        "indicators": _declared_shares(assessment, table),
    }


def _shares_of_making(assessment: Assessment, table: ItemTable) -> tuple[float, float]:
    """Of A1-A3 without its signs: what rests on doubts, and what on allowances."""
    lines = assessment.ledger.lines
    making = lines.select("item", GWP).filter(lines["module"] == "A1-A3").drop_nulls()
    sizes_kg = np.bincount(
        making["item"].to_numpy(), making[GWP].abs().to_numpy(), len(table.items)
    )
    doubts = table.by_element(
        lambda e: bool(e.notices) and any(n.concern.doubtful for n in e.notices)
    )
    whole = float(sizes_kg.sum())
    doubtful = dict(zip(doubts.keys, doubts.sums(sizes_kg), strict=True)).get(True, 0.0)
    allowed = float((sizes_kg * table.where(item.is_allowance for item in table.items)).sum())
    per_m2 = sum(e.kg_m2 * e.area_m2 for e in assessment.allowances if e.module == "A1-A3")
    return (doubtful / whole, (allowed + per_m2) / (whole + per_m2)) if whole else (0.0, 0.0)


def _declared_shares(assessment: Assessment, table: ItemTable) -> dict[str, Any]:
    """For each indicator, the share of the assessed mass that declares it, and that by module."""
    lines = assessment.ledger.lines
    weights_kg = np.append(table.mass_kg, 0.0)[lines["item"].fill_null(-1).to_numpy()]
    weighed = np.count_nonzero(weights_kg)
    weights_kg[weights_kg == 0] = weights_kg.sum() / weighed if weighed else 1.0
    modules = lines["module"].to_physical().to_numpy().astype(np.intp)
    used = np.flatnonzero(np.bincount(modules)).tolist()
    is_making = (pl.col("process") == Process.MATERIALS) & (pl.col("detail") == "")
    of_materials = np.flatnonzero(lines.select(is_making).to_series().to_numpy())
    chosen = of_materials if len(of_materials) else slice(None)
    all_kg, found = np.bincount(modules, weights_kg).tolist(), {}
    for name in assessment.ledger.indicators:
        declared_kg = weights_kg * lines[name].is_not_null().to_numpy()
        by_module = np.bincount(modules, declared_kg).tolist()
        found[name] = {
            "share": _share(declared_kg[chosen], weights_kg[chosen]),
            "modules": {MODULES[k]: by_module[k] / all_kg[k] for k in used},
        }
    return found


def _share(parts: Floats, wholes: Floats) -> float:
    return float(parts.sum() / whole) if (whole := wholes.sum()) else 0.0
