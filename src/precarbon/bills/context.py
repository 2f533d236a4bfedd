"""Gives each row of a bill what the rows above it say: headings, dittos and text that runs on."""

from precarbon.bills.descriptions import is_not_built
from precarbon.bills.entries import Entry
from precarbon.bills.words import found_in
from precarbon.errors import InputError
from precarbon.model.tables import Fate
from precarbon.settings.base import LARGEST

_MOST_HEADINGS = 8


def add_context(entries: list[Entry]) -> None:
    headings: tuple[str, ...] = ()
    pending: list[Entry] = []  # the rows of text since the last quantity
    last: Entry | None = None
    for entry in entries:
        if entry.fate is Fate.HEADING:
            pending.append(entry)
        if entry.fate is Fate.PART and last and "merged" in entry.reason:
            last.others += tuple(t for t in (entry.text,) if t and t != last.text)
        if entry.fate is not Fate.QUANTITY:
            continue
        if last and _completes(entry, last):
            entry.name, entry.material, entry.others = last.name, last.material, last.others
            if not entry.unit_text and last.unit and entry.quantity is not None:
                entry.unit_text, entry.unit, entry.fault = last.unit_text, last.unit, ""
            last.pass_over(Fate.PART, f"its quantity is in row {entry.row.number}")
            pending = []
        pending = _take_own_text(entry, pending)
        texts = [each.text or each.item or each.line_text for each in reversed(pending)]
        headings = (*texts, *headings)[:_MOST_HEADINGS]
        entry.headings, pending = headings, []
        if last and _starts_with(entry.name, "ditto"):
            repeated = last.headings[:1] if _starts_with(last.name, "ditto") else (last.text,)
            entry.headings = (*repeated, *headings)
        if not entry.has_factor and is_not_built(entry.line_text):
            entry.work = "alternative or omitted work"
        if entry.quantity and not entry.has_factor and _starts_with(entry.text, "deduct"):
            entry.quantity = -abs(entry.quantity)
        if not entry.text and not entry.fault:
            entry.fault = "the name is empty. Fill it in, or remove the row."
        last = entry
    _take_deductions([entry for entry in entries if entry.fate is Fate.QUANTITY])


def _starts_with(text: str, meaning: str) -> bool:
    return any(not found.first_word for found in found_in(text, meaning))


def _completes(entry: Entry, last: Entry) -> bool:
    """The text and the unit may stand on one row, and the quantity on a later one."""
    return last.quantity is None and bool(last.text) and not entry.text and not entry.item


def _take_own_text(entry: Entry, pending: list[Entry]) -> list[Entry]:
    """A description may run over several rows, with the quantity on the last or under them."""
    numbered = max((k for k, each in enumerate(pending) if each.item and each.text), default=None)
    runs_on = entry.name[:1].islower() and bool(pending) and not pending[-1].text.isupper()
    if entry.item or not pending or (entry.text and (numbered is None or not runs_on)):
        return pending
    start = len(pending) - 1 if numbered is None else numbered
    own = pending[start:]
    entry.name = " ".join(filter(None, [*(each.text for each in own), entry.name]))
    for each in own:
        each.pass_over(Fate.PART, f"it describes row {entry.row.number}")
    return pending[:start]


def _take_deductions(entries: list[Entry]) -> None:
    """A negative row, as for openings, is taken off the last row of its material and unit."""
    latest: dict[tuple[object, ...], Entry] = {}
    for entry in entries:
        unit, amount = entry.base
        if entry.quantity is None or entry.fault:
            continue
        found = entry.description
        family = found.work or found.family
        if 0 <= entry.quantity <= LARGEST:
            latest[unit, family] = latest[unit, None] = entry
            continue
        host = latest.get((unit, family))
        if entry.quantity > 0 or not (host and host.quantity) or host.base[1] + amount < 0:
            cause = "negative" if entry.quantity < 0 else "over the limit of 1e12"
            raise InputError(
                f"{entry.row.place}: the quantity {entry.quantity:g} is {cause}. Give the net "
                "amount."
            )
        host.quantity *= 1 + amount / host.base[1]
        entry.pass_over(Fate.DEDUCTION, f"it was taken off row {host.row.number}")
