"""Which tables of a workbook make up the bill, and which only repeat or accompany it."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from math import isclose

from precarbon.bills.columns import Layout
from precarbon.bills.descriptions import describe
from precarbon.bills.entries import Entry
from precarbon.bills.own_columns import is_own_format
from precarbon.bills.words import says
from precarbon.errors import InputError
from precarbon.model.tables import Fate
from precarbon.tables.words import place_of

_MOST_COMPARED = 60
_MEND = "To choose, list the sheets under [[tables]] in the settings."


@dataclass(slots=True)
class Part:
    """One table of the bill."""

    layout: Layout
    runs: list[list[Entry]]
    assumptions: list[str]
    why_unread: str = ""

    @property
    def sheet(self) -> str:
        return self.layout.block.grid.sheet

    @property
    def label(self) -> str:
        block = self.layout.block
        return f"sheet {self.sheet!r}" if self.sheet else f"the table at row {block.header_row}"

    @property
    def quantities(self) -> list[Entry]:
        return [e for run in self.runs for e in run if e.fate is Fate.QUANTITY and e.quantity]

    def totals(self) -> dict[str, float]:
        found: dict[str, float] = defaultdict(float)
        for unit, amount in (entry.base for entry in self.quantities):
            found[unit] += amount
        return found


def choose(parts: list[Part]) -> None:
    """Gives each table that is not to be counted the reason."""
    if len(parts) < 2:
        return
    plain = [part for part in parts if is_own_format(part.layout.block.columns)]
    tests = (
        ("its name or title says that it is a summary", _is_called_summary),
        ("it names no materials", _is_no_bill),
        (
            "it has no units, beside a bill in precarbon's own columns",
            lambda part: len(plain) == 1 and "unit" not in part.layout.roles,
        ),
    )
    for reason, test in tests:
        read = [part for part in parts if not part.why_unread and part.quantities]
        found = [part for part in read if test(part)]
        for part in found if len(found) < len(read) else ():
            part.why_unread = reason
    read = [part for part in parts if not part.why_unread and part.quantities]
    if len(read) <= _MOST_COMPARED:
        _find_repeats(read)


def _is_called_summary(part: Part) -> bool:
    block = part.layout.block
    titles = [line.text for line, fate in block.passed[:3] if fate is Fate.TITLE]
    return any(place_of("summary", text) for text in (part.sheet, *titles[:1] * bool(part.sheet)))


def _is_no_bill(part: Part) -> bool:
    """Such as a list of rooms with their areas."""
    return "unit" not in part.layout.roles and not any(
        entry.has_factor
        or describe(entry.name, entry.material, entry.others, entry.headings, entry.base[0]).family
        for entry in part.quantities
    )


def _find_repeats(parts: list[Part]) -> None:
    totals = {id(part): part.totals() for part in parts}
    rows = {id(part): Counter((e.text, e.base) for e in part.quantities) for part in parts}
    for part in sorted(
        parts,
        key=lambda part: ("price" in part.layout.roles, rows[id(part)].total(), -parts.index(part)),
    ):
        others = [other for other in parts if other is not part and not other.why_unread]
        for other in others:
            _refuse_versions(part, other, rows[id(part)], rows[id(other)])
        own = totals[id(part)]
        for group in [others, *([other] for other in others if len(others) > 1)] if others else ():
            sums = {unit: sum(totals[id(each)].get(unit, 0.0) for each in group) for unit in own}
            if not all(isclose(own[unit], sums[unit], rel_tol=0.0005) for unit in own):
                continue
            named = " and ".join(each.label for each in group[:3]) + " and others" * (
                len(group) > 3
            )
            is_copy = len(group) == 1 and _amounts(rows[id(part)]) == _amounts(rows[id(group[0])])
            digits = max(len(f"{total:.6g}".replace(".", "").strip("0")) for total in own.values())
            texts = {text for each in group for text, _ in rows[id(each)]}
            is_named_alike = len(group) > 1 and all(text in texts for text, _ in rows[id(part)])
            is_workings = "price" not in part.layout.roles and all(
                "price" in each.layout.roles for each in group
            )
            if is_workings or (not is_copy and (len(own) > 1 or digits > 3 or is_named_alike)):
                part.why_unread = f"its quantities are the sums of {named}"
            else:
                part.assumptions.append(f"It holds as much as {named}. Both were counted. {_MEND}")
            break


Rows = Counter[tuple[str, tuple[str, float]]]


def _amounts(rows: Rows) -> list[tuple[str, float]]:
    return sorted(amount for _, amount in rows.elements())


def _refuse_versions(part: Part, other: Part, rows: Rows, other_rows: Rows) -> None:
    names, other_names = ({text for text, _ in each} for each in (rows, other_rows))
    is_copy = part.sheet == f"{other.sheet} (2)" and rows == other_rows
    is_alike = 2 * len(names & other_names) >= min(len(names), len(other_names))
    are_options = says(part.sheet, "version") and says(other.sheet, "version")
    if part.sheet != other.sheet and (
        is_copy or are_options or (is_alike and says(f"{part.sheet}, {other.sheet}", "version"))
    ):
        path = part.layout.block.where.rpartition(", sheet ")[0]
        raise InputError(
            f"{path}: the sheets {other.sheet!r} and {part.sheet!r} could be two versions of one "
            f"bill, or two parts of it. {_MEND}"
        )
