"""Finds the rows that place, fix or haul a material which other rows supply."""

from collections import defaultdict
from collections.abc import Iterable
from math import isclose

from precarbon.bills.descriptions import own_clauses
from precarbon.bills.entries import Entry
from precarbon.bills.words import found_in, kinds_in, says
from precarbon.factors.names import read_name
from precarbon.model.factors import Family
from precarbon.model.tables import Fate

_WASTE = 0.06  # by which what is supplied may differ from what is placed
_CHEAPER = 0.8


def find_labour(entries: Iterable[Entry]) -> None:
    """Placing concrete is the concrete itself, unless the bill supplies as much besides."""
    groups: dict[tuple[Family, str], list[tuple[Entry, str]]] = defaultdict(list)
    for entry in entries:
        if entry.fate is not Fate.QUANTITY or entry.fault or entry.is_activity or not entry.unit:
            continue
        found = entry.description
        family = found.family or read_name(entry.text).family
        if family and not found.work and entry.base[0] in ("m3", "kg"):
            groups[family, entry.base[0]].append((entry, _handling(entry)))
    for rows in groups.values():
        if len({bool(handling) for _, handling in rows}) == 2:
            _settle(rows)


def _handling(entry: Entry) -> str:
    """It is "labour" where the row says that it is no more, and "handling" where it may be."""
    if entry.has_factor or not found_in(entry.text, "labour", "handling"):
        return ""
    own = ", ".join(own_clauses(entry.text))
    if says(own, "supply") or not found_in(own, "labour", "handling"):
        return ""
    # A "transport corridor slab" is a slab.
    return "labour" if says(own, "labour") and not (kinds_in(own) or entry.material) else "handling"


def _settle(rows: list[tuple[Entry, str]]) -> None:
    supplies = [entry for entry, handling in rows if not handling]
    plain = [e for e in supplies if says(e.text, "supply") or not kinds_in(e.text)]
    totals = [_total(supplies), _total(plain)] if plain else []
    left = []
    for at, (entry, handling) in enumerate(rows):
        if not handling:
            continue
        beside = [other for other, its in rows[max(at - 1, 0) : at + 2] if not its]
        near = [_total([other]) for other in beside if other.has_price or not kinds_in(other.text)]
        if handling == "labour" or any(_repeats(_total([entry]), t) for t in totals + near):
            entry.work = "labour"
        else:
            left.append(entry)
    is_labour = bool(left) and any(_repeats(_total(left), total) for total in totals)
    for entry in left:
        if is_labour:
            entry.work = "labour"
        elif plain:
            entry.doubt = (
                f"it may only place what row {plain[0].row.number} supplies, and was counted as "
                "well."
            )


def _total(entries: list[Entry]) -> tuple[float, float]:
    """The quantity and the money."""
    return sum(e.base[1] for e in entries), sum(e.money or 0.0 for e in entries)


def _repeats(handled: tuple[float, float], supplied: tuple[float, float]) -> bool:
    is_as_dear = bool(supplied[1]) and handled[1] > _CHEAPER * supplied[1]
    return isclose(handled[0], supplied[0], rel_tol=_WASTE) and not is_as_dear
