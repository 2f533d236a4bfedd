"""The ledger by building element, under the scheme that the settings choose, and its scope."""

from collections import Counter, defaultdict
from itertools import compress

import numpy as np
import polars as pl

from precarbon.accounting.assessment import Assessment, Status
from precarbon.accounting.results.breakdowns import Row
from precarbon.accounting.results.item_table import ItemTable
from precarbon.accounting.results.rollups import Impacts, Rollup, total
from precarbon.accounting.sums import numbered
from precarbon.model.classification import OTHER, Origin, code_of, schemes, scope_groups
from precarbon.model.wording import counted, percent

OPERATION, GENERAL = "operation", "general"
_NAMES = {
    OTHER: "Other: not told apart",
    GENERAL: "Work on the whole building",
    OPERATION: "Energy in use",
}
_SHOWN_CODES = 5


def line_codes(assessment: Assessment) -> pl.Series:
    """The code of each line of the ledger."""
    scheme, lines = assessment.settings.element_scheme, assessment.ledger.lines
    order = pl.Enum([*schemes()[scheme].names, *_NAMES])
    known, places = numbered(item.element.coding.part for item in assessment.quantities.items)
    of_items = pl.Series("building_element", [code_of(part, scheme) for part in known], order)
    codes = of_items.gather(places).gather(lines["item"])
    loose = lines.select("detail", "module").with_row_index().filter(lines["item"].is_null())
    if loose.is_empty():
        return codes
    parts = activity_parts(assessment)
    own = [
        _loose_code(parts.get(detail), module, scheme)
        for detail, module in loose.select("detail", "module").iter_rows()
    ]
    return codes.scatter(loose["index"], pl.Series(own, dtype=order))


def activity_parts(assessment: Assessment) -> dict[str, str]:
    """The part of each activity that states one, by the `detail` of its lines."""
    return {a.detail: a.part for a in assessment.activities if a.building_element}


def _loose_code(part: str | None, module: str, scheme: str) -> str:
    return code_of(part, scheme) if part else OPERATION if module == "B6" else GENERAL


def building_elements(assessment: Assessment, table: ItemTable, rollup: Rollup) -> list[Row]:
    """A row for each code that has a material or a ledger line, in the scheme's order."""
    scheme, parts = assessment.settings.element_scheme, activity_parts(assessment)
    groups = table.by_element(lambda e: e.coding.part).merged(lambda part: code_of(part, scheme))
    impacts = dict(zip(groups.keys, rollup.of_groups(groups), strict=True))
    sizes = dict(zip(groups.keys, table.sizes(groups), strict=True))
    gaps = dict(zip(groups.keys, groups.sums(table.is_missing), strict=True))
    loose = rollup.unallocated_by(lambda text, module: _loose_code(parts.get(text), module, scheme))
    for code, own in loose.items():
        impacts[code] = _added(impacts.get(code, {}), own)
    return [
        {
            "code": code,
            "name": name,
            "elements": sizes[code]["elements"] if code in sizes else 0,
            "mass_kg": sizes[code]["mass_kg"] if code in sizes else 0,
            "is_complete": not gaps.get(code),
            "gwp_kg": total(impacts[code]),
            "impacts": impacts[code],
        }
        for code, name in (schemes()[scheme].names | _NAMES).items()
        if code in impacts
    ]


def _added(one: Impacts, other: Impacts) -> Impacts:
    found = {indicator: dict(by_module) for indicator, by_module in one.items()}
    for indicator, by_module in other.items():
        own = found.setdefault(indicator, {})
        for module, value in by_module.items():
            own[module] = own.get(module, 0.0) + value
    return found


def element_scope(assessment: Assessment, table: ItemTable, rollup: Rollup) -> Row:
    """What the table holds and lacks, and what its codes rest on."""
    scheme, prepared = schemes()[assessment.settings.element_scheme], assessment.quantities.prepared
    by_status = _groups_by_status(assessment, table)
    shares = _shares_by_origin(table, rollup)
    leads = {
        "counted": "Counted",
        "incomplete": "Counted in part, as some materials have no factor",
        "allowed": "Counted by an allowance per m²",
        "not_counted": "In the input, but not counted",
        "absent": "Not found in the input, and so not counted",
    }
    sentences = [f"{lead}: {'; '.join(by_status[k])}." for k, lead in leads.items() if by_status[k]]
    if "finishes" in by_status["absent"] and any(len(e.materials) > 1 for e in prepared.counted):
        sentences.append("A finish that is a layer of a wall or a floor counts with that element.")
    if other := shares.get(Origin.NONE):
        sentences.append(
            f"{percent(other)} of the carbon has no element code, so it may belong to any of these."
        )
    return {
        "scheme": scheme.key,
        "title": scheme.title,
        "source": scheme.source,
        "is_recalled": scheme.is_recalled,
        "statement": " ".join(sentences),
        **by_status,
        "coded_share": 1.0 - shares.get(Origin.NONE, 0.0) if shares else None,
        "shares_by_origin": shares,
        "basis": _basis(shares, prepared.coder.unread, len(prepared.coder.disputed)),
    }


def _groups_by_status(assessment: Assessment, table: ItemTable) -> dict[str, list[str]]:
    seen: dict[str, set[Status]] = defaultdict(set)
    for element in assessment.building.elements:
        seen[element.coding.part].add(assessment.statuses[element.key])
    for item in compress(table.items, table.is_missing.tolist()):
        seen[item.element.coding.part].add(Status.UNMATCHED)
    allowed = set()
    for activity in assessment.activities:
        if activity.building_element and activity.process.module in assessment.settings.boundary:
            if activity.is_allowance:
                allowed.add(activity.part)
            else:
                seen[activity.part].add(Status.ASSESSED)
    keys = ("counted", "incomplete", "allowed", "not_counted", "absent")
    found: dict[str, list[str]] = {key: [] for key in keys}
    for name, parts in scope_groups().items():
        statuses = set().union(*(seen[part] for part in parts))
        if allowed.intersection(parts):
            found["allowed"].append(name)
        elif Status.ASSESSED in statuses:
            has_gaps = bool(statuses & {Status.UNMATCHED, Status.UNMEASURED})
            found["incomplete" if has_gaps else "counted"].append(name)
        else:
            found["not_counted" if statuses else "absent"].append(name)
    return found


def _shares_by_origin(table: ItemTable, rollup: Rollup) -> dict[Origin, float]:
    """Of the elements' carbon. Each material counts by its size, so that timber cancels nothing."""
    groups = table.by_element(lambda e: Origin.NONE if e.coding.part == OTHER else e.coding.origin)
    of_items_kg = np.abs(rollup.of_each_item())
    of_items_kg = np.pad(of_items_kg, (0, len(table.items) - len(of_items_kg)))
    sizes_kg = dict(zip(groups.keys, groups.sums(of_items_kg), strict=True))
    all_kg = sum(sizes_kg.values())
    return {origin: sizes_kg[origin] / all_kg for origin in Origin if sizes_kg.get(origin)}


def _basis(shares: dict[Origin, float], unread: Counter[str], disputed: int) -> str:
    known = [f"{percent(v)} from {origin}" for origin, v in shares.items() if origin != Origin.NONE]
    sentences = [f"By carbon, the codes come {', '.join(known)}."] if known else []
    if disputed:
        sentences.append(
            f"The model's classification was followed for {counted(disputed, 'element')} whose "
            "class or position suggests another code."
        )
    if codes := [repr(code) for code, count in unread.most_common(_SHOWN_CODES) if count]:
        sentences.append(f"Not understood, and so not used: {', '.join(codes)}.")
    return " ".join(sentences)
