"""Finds the rows that repeat other rows: by their words, and by their arithmetic."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from math import isclose

from precarbon.bills.entries import Entry
from precarbon.bills.words import kinds_in, plain_words, says
from precarbon.model.factors import Family
from precarbon.model.tables import Fate
from precarbon.tables.words import place_of

_GROUP_FOOTER = re.compile(r"(.*\S)\s*:\s*(\d+)")  # Revit's "Level 1: 12"
_ROUNDING, _ROUNDING_IF_WORDED = 0.0005, 0.01
_LONGEST_COMPARISON = 50


@dataclass(slots=True)
class _Run:
    """Rows that can be added, with their running total."""

    entries: list[Entry] = field(default_factory=list)
    totals: list[float] = field(default_factory=lambda: [0.0])
    starts: set[int] = field(default_factory=lambda: {0})  # where a group begins

    def add(self, entry: Entry, amount: float) -> None:
        self.entries.append(entry)
        self.totals.append(self.totals[-1] + amount)

    def start_of_sum(self, amount: float, rounding: float = _ROUNDING) -> int | None:
        """Where the last rows begin that add up to the amount."""
        wanted = self.totals[-1] - amount
        at = bisect_left(self.totals, wanted)
        near = (k for k in (at - 1, at) if 0 <= k < len(self.entries))
        best = min(near, key=lambda k: abs(self.totals[k] - wanted), default=None)
        if best is None or abs(self.totals[best] - wanted) > rounding * amount:
            return None
        return best


@dataclass(frozen=True, slots=True)
class _Parts:
    first: Entry
    last: Entry
    count: int
    sample: list[Entry]
    is_group: bool

    @property
    def words(self) -> str:
        low, high = sorted((self.first.row.number, self.last.row.number))
        return f"row {low}" if self.count == 1 else f"rows {low} to {high}"


def find_sums(entries: list[Entry]) -> None:
    """Marks the headings, the sums, and the parts of other rows."""
    for entry in entries:
        if entry.fate is Fate.QUANTITY:
            _sort_by_words(entry)
    _find_sums_of_money(entries)
    _find_sums_of_quantities(entries, is_upward=False)
    _find_sums_of_quantities(entries[::-1], is_upward=True)


def _sum_words(entry: Entry) -> str:
    """Where the row's text has a word for a sum."""
    texts = (entry.name, entry.material, entry.item, *entry.others[:1])
    places = {place_of("sum", text) for text in (texts if entry.text else _cells(entry)) if text}
    return next((place for place in ("all", "start", "end", "inside") if place in places), "")


def _cells(entry: Entry) -> list[str]:
    return entry.line_text.split(" | ")


def _sort_by_words(entry: Entry) -> None:
    place = _sum_words(entry)
    has_unit = bool(entry.unit_text) and entry.unit_text != entry.line_text
    if entry.quantity is None and not has_unit:
        is_lump = bool(entry.money or entry.has_price) or "lump sum" in entry.fault
        if place and place != "inside":
            entry.pass_over(Fate.SUM, "by its words")
        elif place_of("tax", entry.text) in ("all", "start"):
            entry.pass_over(Fate.SUM, "it is tax")
        elif not is_lump and not (entry.text and entry.row.text("quantity")):
            is_page = any(place_of("page", text) for text in _cells(entry))
            entry.pass_over(Fate.TITLE if is_page else Fate.HEADING)
        elif not entry.text and not entry.item:
            entry.pass_over(Fate.SUM, "it has only a sum of money")
    elif place in ("all", "start", "end") and not entry.has_price and not entry.has_factor:
        is_of_nothing = entry.quantity is None and place != "end"
        if is_of_nothing or (entry.quantity is not None and not has_unit):
            entry.pass_over(Fate.SUM, "by its words")
    if entry.fate is Fate.QUANTITY and place_of("part", entry.text) in ("all", "start"):
        entry.pass_over(Fate.PART, "it is a part of the row above")


def _find_sums_of_money(entries: list[Entry]) -> None:
    """A row with money and no unit is a lump sum, unless it adds up the rows on one side of it."""
    for ordered in (entries, entries[::-1]):
        run = _Run()
        for entry in ordered:
            if entry.fate is not Fate.QUANTITY or not entry.money or entry.money < 0:
                continue
            is_bare = not entry.unit_text and entry.quantity in (None, 1)
            if is_bare and run.start_of_sum(entry.money) is not None:
                fate = Fate.SUM if ordered is entries else Fate.HEADING
                entry.pass_over(fate, "its money is that of other rows")
            else:
                run.add(entry, entry.money)


def _find_sums_of_quantities(entries: list[Entry], is_upward: bool) -> None:
    """Going down the table finds sums under their parts, and going up those over them."""
    runs: dict[tuple[object, ...], _Run] = defaultdict(_Run)
    headings: set[str] = set()
    open_runs: list[_Run] = []
    for entry in entries:
        if entry.fate is Fate.HEADING:
            headings.add(entry.text or entry.line_text)
        unit, amount = entry.base
        if entry.fate is Fate.QUANTITY and amount > 0 and not entry.is_activity:
            family = _family(entry)
            own = [runs[unit,], runs[unit, family], runs["",]][: 3 if unit else 1]
            found = list(_parts(own, entry))
            alike = own[1 if family and unit else 0].entries
            _judge(entry, found, headings, bool(alike) and alike[-1].base[1] < amount, is_upward)
            if entry.fate is Fate.QUANTITY:
                for run in own[:2]:
                    run.add(entry, amount)
                    open_runs.append(run)
                continue
        if entry.fate in (Fate.HEADING, Fate.SUM):
            for run in open_runs:
                run.starts.add(len(run.entries))
            open_runs.clear()


def _family(entry: Entry) -> Family | None:
    found = entry.description
    return None if found.work else found.family


def _parts(runs: list[_Run], entry: Entry) -> Iterator[_Parts]:
    """The third run is of rows with no unit, which go by the figure as it is written."""
    rounding = _ROUNDING_IF_WORDED if _sum_words(entry) in ("all", "start", "end") else _ROUNDING
    for number, run in enumerate(runs):
        start = run.start_of_sum(
            (entry.quantity or 0.0) if number == 2 else entry.base[1], rounding
        )
        if start is not None:
            sample = run.entries[start : start + _LONGEST_COMPARISON]
            count = len(run.entries) - start
            yield _Parts(sample[0], run.entries[-1], count, sample, start in run.starts)


def _judge(
    entry: Entry, found: list[_Parts], headings: set[str], could_be_sum: bool, is_upward: bool
) -> None:
    place = _sum_words(entry)
    for parts in found:
        if not parts.first.unit_text and entry.unit_text:
            _take_measurements(entry, parts)
            return
    if entry.has_factor and place != "all":
        if place and found:
            entry.doubt = f"it equals {found[0].words}, and counts since it has its own factor."
        return
    for parts in found:
        if sign := _sign_of_sum(entry, parts, place, headings, is_upward):
            is_heading = is_upward and not place
            entry.doubt = entry.fault = ""
            reason = f"it adds up {parts.words}, and {sign}"
            entry.pass_over(Fate.HEADING if is_heading else Fate.SUM, reason)
            return
    if is_upward:
        for parts in (each for each in found if not entry.has_price):
            _judge_opening_row(entry, parts)
        return
    if place == "all" and not entry.has_price:
        entry.pass_over(Fate.SUM, "by its words")
    elif place in ("start", "end") and could_be_sum and not entry.has_price:
        entry.fault = (
            "it is worded as a sum, but is not that of the rows above. If it is a quantity of its "
            "own, give it another name."
        )
        entry.quantity = None
    elif not entry.has_price and (groups := [p for p in found if p.count > 1 and p.is_group]):
        entry.doubt = f"it equals the sum of {groups[0].words}, and was counted as well."


def _judge_opening_row(entry: Entry, parts: _Parts) -> None:
    """A pivot table lists each material's total, and under it the storeys that it is in."""
    rows = parts.sample
    if parts.count == len(rows) > 1 and _family(entry) and all(map(_is_only_a_place, rows)):
        for part in rows:
            part.pass_over(Fate.PART, f"it is a part of row {entry.row.number}")
    elif parts.count > 1 and _is_more_general(entry, rows):
        entry.doubt = f"it equals the sum of {parts.words}, and was counted as well."


def _is_only_a_place(entry: Entry) -> bool:
    return not (entry.has_price or entry.has_factor or _family(entry)) and bool(
        kinds_in(entry.text)
    )


def _take_measurements(entry: Entry, parts: _Parts) -> None:
    """Some bills list an item's measurements with no unit, and give the unit with their sum."""
    for part in parts.sample:
        part.pass_over(Fate.PART, f"it is a measurement of row {entry.row.number}")
    if _sum_words(entry):
        entry.name = ""  # its description stands above the measurements


def _sign_of_sum(
    entry: Entry, parts: _Parts, place: str, headings: set[str], is_upward: bool
) -> str:
    """Equal figures can be chance, so one more sign is needed."""
    rows, text = parts.sample, entry.text
    if place and not any(_sum_words(part) == place for part in rows):
        is_sure = place != "inside" or (parts.count > 1 and not entry.has_price)
        return "is worded as a sum" * is_sure
    footer = _GROUP_FOOTER.fullmatch(text or entry.item)
    if not is_upward and footer and (int(footer[2]) == parts.count or footer[1] in headings):
        return "is the footer of their group"
    if not is_upward and (text in headings or (not text and not entry.item and parts.is_group)):
        is_new = entry.has_price or (parts.count == 1 and entry.item)
        return "" if is_new else "repeats their heading" if text else "has no name"
    if entry.item and all(_is_under(part.item, entry.item) for part in rows):
        return "their numbers stand under its own"
    if parts.count == 1:
        is_footer = rows[0].name and not entry.name and entry.material == rows[0].material
        return "has no name" * bool(is_footer and not is_upward and not entry.has_price)
    if not entry.has_price and all(part.has_price for part in rows):
        return "has no price"
    if not entry.item and all(part.item for part in rows):
        return "has no number"
    if not entry.material and all(part.material for part in rows):
        return "has no material"
    if not (entry.name or is_upward) and all(part.name for part in rows):
        return "has no name"
    if entry.has_price or (entry.item and not is_upward):
        return ""
    is_uneven = len({part.quantity for part in rows}) > 1
    is_exact = parts.count == len(rows) and isclose(sum(p.base[1] for p in rows), entry.base[1])
    digits = len(f"{entry.quantity:.6g}".replace(".", "").strip("0"))
    is_telling = not is_upward or parts.count > 2 or digits > 2 or says(text, "general")
    if is_telling and _is_more_general(entry, rows):
        return "names what they have in common"
    if parts.is_group and is_uneven and is_exact and not is_upward:
        if digits >= 4:
            return "does so to the last digit"
        if _family(entry) is None and all(map(_family, rows)):
            return "names no material"
    return ""


def _is_under(number: str, above: str) -> bool:
    stem = above.rstrip(".")
    return number.startswith(stem) and number[len(stem) : len(stem) + 1] in (".", "-", " ", "/")


def _is_more_general(entry: Entry, rows: list[Entry]) -> bool:
    def words(each: Entry) -> frozenset[str]:
        text = f"{each.name} {each.material}"
        signs = (
            sign for word in plain_words(text) for sign in (word if word >= "\u3005" else [word])
        )
        return frozenset(signs) | frozenset(re.findall(r"\d+", text))

    own = words(entry)
    return all(own < words(part) for part in rows)
