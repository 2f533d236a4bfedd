"""The rows of a bill with their text, quantity and money, before anything is made of them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import isclose, prod

from precarbon.bills.columns import Layout, split_unit
from precarbon.bills.descriptions import Description, describe
from precarbon.bills.own_columns import NUMERIC
from precarbon.bills.words import found_in, plain_words
from precarbon.errors import InputError
from precarbon.model.tables import Fate, TableChoice
from precarbon.tables.header_rows import Column
from precarbon.tables.headers import MEASURES, column_key
from precarbon.tables.reading import Row, rows_of
from precarbon.tables.sheets import as_text
from precarbon.tables.units import (
    SHORT_TON,
    Unit,
    is_imperial,
    is_lump_sum,
    is_ton,
    known_unit,
    unit_fault,
)
from precarbon.tables.words import place_of

_FIGURES = ("quantity", "price", "amount", "thickness", *MEASURES, *NUMERIC)
_USUAL_UNITS = {"volume": "m3", "area": "m2"}
_DITTO_MARKS = ('"', "''", "〃", "”", "„", "″", "同")
_MORE = ("more1", "more2", "more3", "more4")


@dataclass(slots=True)
class Entry:
    row: Row
    line_text: str
    item: str
    name: str
    material: str
    others: tuple[str, ...]
    quantity: float | None = None  # as written
    unit_text: str = ""
    unit: Unit | None = None
    measures: dict[str, float] = field(default_factory=dict)  # further ones, in our units
    thickness_m: float | None = None
    has_price: bool = False
    money: float | None = None
    fault: str = ""  # why its quantity cannot be used
    fate: Fate = Fate.QUANTITY
    reason: str = ""
    doubt: str = ""  # it counts, but may repeat other rows
    work: str = ""  # why it is no material, where only the other rows show that
    headings: tuple[str, ...] = ()  # the nearest first

    @property
    def text(self) -> str:
        return self.name or self.material or next(iter(self.others), "")

    @property
    def description(self) -> Description:
        """What its own cells say that it is, without its headings."""
        return describe(
            self.name, self.material, self.others, (), self.unit[0] if self.unit else ""
        )

    @property
    def has_factor(self) -> bool:
        return bool(self.row.text("gwp") or self.row.text("factor"))

    @property
    def is_activity(self) -> bool:
        process = self.row.text("process")
        return bool(process) and column_key(process) not in ("material", "materials")

    @property
    def base(self) -> tuple[str, float]:
        """Its quantity in a unit in which rows can be added."""
        unit, size = self.unit or (self.unit_text.casefold(), 1.0)
        unit, size = {"t": ("kg", size * 1000), "l": ("m3", size / 1000)}.get(unit, (unit, size))
        return unit, (self.quantity or 0.0) * size

    def pass_over(self, fate: Fate, reason: str = "") -> None:
        self.fate, self.reason = fate, reason


class EntryReader:
    def __init__(self, layout: Layout, choice: TableChoice) -> None:
        self._layout, self._choice = layout, choice
        self.assumptions: list[str] = []
        keys = [""] * len(layout.block.columns)
        for role, column in layout.roles.items():
            keys[column.index] = column_key(role)
        for role, column in zip(_MORE, layout.more_texts, strict=False):
            keys[column.index] = role
        for column in layout.by_material:
            keys[column.index] = f"of{column.index}"
        numeric = (*_FIGURES, *(f"of{column.index}" for column in layout.by_material))
        self._rows = rows_of(layout.block, keys, numeric, choice.decimal_mark)
        self._has_each: dict[str, bool] = {}

    def runs(self) -> Iterator[list[Entry]]:
        """The table's rows; or, where each material has a column, the rows of each column."""
        for column in self._layout.by_material:
            yield [self._of_material(entry, column) for entry in self._texts()]
        if self._layout.by_material:
            return
        entries = list(self._texts())
        joined_up = self._layout.block.grid.joined_up
        roles = self._layout.roles
        main = next(roles[role] for role in ("quantity", *MEASURES) if role in roles)
        for entry in entries:
            self._add_figures(entry)
            if main.index in joined_up.get(entry.row.number, ()):
                entry.pass_over(Fate.PART, "its quantity is merged with that of the row above")
        _repeat_units(entries)
        self._settle_tons(entries)
        for entry in entries:
            _settle_unit(entry)
        yield entries

    def _texts(self) -> Iterator[Entry]:
        for row, line in zip(self._rows, self._layout.block.lines, strict=True):
            others = tuple(filter(None, map(row.text, _MORE[: len(self._layout.more_texts)])))
            name, material = row.text("name"), row.text("material")
            yield Entry(row, line.text, row.text("item"), name, material, others)

    def _of_material(self, entry: Entry, column: Column) -> Entry:
        entry.quantity = entry.row.figure(f"of{column.index}")[0]
        if entry.quantity is not None:
            entry.others = tuple(filter(None, (entry.material, *entry.others)))
            entry.material, entry.unit_text = column.header, column.meaning.unit
            count = entry.row.figure("count")[0]
            if count not in (None, 1) and self._is_each(f"of{column.index}", column):
                entry.quantity *= count or 0.0
            _settle_unit(entry)
        return entry

    def _add_figures(self, entry: Entry) -> None:
        row, roles = entry.row, self._layout.roles
        entry.has_price = any(map(str.isdigit, row.text("price")))
        entry.money = _money(row)
        if "thickness" in roles:
            value, unit = self._measure(row, "thickness")
            size = known_unit(unit)
            entry.thickness_m = value * size[1] if value and size and size[0] == "m" else None
        count = 1.0
        if "quantity" in roles:
            entry.quantity, in_cell = row.figure("quantity")
            entry.unit_text = row.text("unit") or in_cell
            if entry.quantity and "each" in roles["quantity"].meaning.modifiers:
                entry.quantity *= row.figure("count")[0] or 1.0
            if not entry.unit_text and self._layout.has_units_in_names:
                entry.name, entry.unit_text = split_unit(entry.name)
            if entry.quantity is not None and not entry.unit_text:
                entry.unit_text = self._layout.units.get("quantity", "")
            if in_cell and known_unit(in_cell) != known_unit(entry.unit_text):
                entry.fault = f"its quantity is in {in_cell}, but its unit is {entry.unit_text}."
            if known_unit(entry.unit_text) != ("piece", 1.0) or not entry.quantity:
                return
            count = entry.quantity
        elif (stated := row.figure("count")[0]) is not None:
            count = stated
        for role in (role for role in MEASURES if role in roles):
            value, unit = self._measure(row, role)
            if value is None:
                continue
            if value and count != 1 and self._is_each(role, roles[role]):
                value *= count
            if "quantity" not in roles and not entry.quantity and (value or not entry.unit_text):
                entry.quantity, entry.unit_text = value, unit
            elif value and (size := known_unit(unit)):
                entry.measures[size[0]] = value * size[1]

    def _measure(self, row: Row, role: str) -> tuple[float | None, str]:
        value, unit = row.figure(role)
        unit = unit or self._layout.units.get(role, "")
        weight, per, measure = unit.partition("/")
        over = {"m": "length", "m2": "area"}.get((known_unit(measure) or ("",))[0])
        if value and per and role == "mass" and over in self._layout.roles:
            size, size_unit = self._measure(row, over)
            if size and (one := known_unit(size_unit)) and (other := known_unit(measure)):
                return value * size * one[1] / other[1], weight.strip()
        if value is not None and not unit and role in _USUAL_UNITS:
            unit, column = _USUAL_UNITS[role], self._layout.roles[role]
            self._assume(f"{column.label} states no unit, and was taken as {unit}.")
        return value, unit

    def _assume(self, message: str) -> None:
        if message not in self.assumptions:
            self.assumptions.append(message)

    def _is_each(self, role: str, column: Column) -> bool:
        if role not in self._has_each:
            self._has_each[role] = self._find_whether_each(role, column)
        return self._has_each[role]

    def _find_whether_each(self, role: str, column: Column) -> bool:
        """Beside a count, a figure may be that of one piece or that of the row."""
        if self._choice.per_piece is not None:
            return self._choice.per_piece
        if said := column.meaning.modifiers & {"each", "total"}:
            return "total" not in said
        roles = self._layout.roles
        counted = "quantity" if "quantity" in roles else "count"
        pairs, totals = [], []
        for row, line in zip(self._rows, self._layout.block.lines, strict=True):
            value, count = row.figure(role)[0], row.figure(counted)[0]
            if value and any(place_of("sum", as_text(cell)) for cell in line.cells[:3]):
                totals.append(value)
            elif value and count:
                pairs.append((value, count))
        for is_each in (True, False):
            whole = sum(prod(pair) if is_each else pair[0] for pair in pairs)
            if any(isclose(whole, total, rel_tol=0.002) for total in totals):
                return is_each
        if other := next((r for r in ("volume", "mass") if r in self._has_each), None):
            return self._has_each[other]
        is_scheduled = ":" in column.header or "net" in column.key or not column.meaning.unit
        if "mass" not in roles and counted == "count" and (is_scheduled or "item" not in roles):
            self._assume(
                f"{column.label} was taken as that of the whole row, and not of one piece."
            )
            return False
        raise InputError(
            f"{self._layout.block.where}: {column.label} could be that of one piece or that of "
            'all the pieces in its row. Add "each" or "total" to its header, or set per_piece '
            "under [[tables]] in the settings."
        )

    def _settle_tons(self, entries: list[Entry]) -> None:
        """The other units show which ton is meant."""
        written = {entry.unit_text for entry in entries}
        if not any(map(is_ton, written)):
            return
        sized = {t for t in written if (unit := known_unit(t)) and unit[0] in ("m3", "m2", "kg")}
        systems = set(map(is_imperial, sized))
        if len(systems) == 1:
            ton = SHORT_TON if systems.pop() else ("t", 1.0)
            self._assume(f"A ton was taken as {ton[1] * 1000:.0f} kg, to suit the other units.")
            for entry in entries:
                entry.unit = ton if is_ton(entry.unit_text) else None


def _money(row: Row) -> float | None:
    try:
        return row.figure("amount")[0]
    except InputError:  # an unclear sum of money is no reason to stop
        return None


def _repeat_units(entries: list[Entry]) -> None:
    last = ""
    for entry in entries:
        if entry.name in _DITTO_MARKS:
            entry.name = "Ditto"
        text = entry.unit_text
        if text in _DITTO_MARKS or (
            text and not plain_words(text, found_in(text, "ditto")) and found_in(text, "ditto")
        ):
            entry.unit_text = last
        last = entry.unit_text or last


def _settle_unit(entry: Entry) -> None:
    entry.unit = entry.unit or known_unit(entry.unit_text)
    written = entry.row.text("quantity")
    if entry.fault:
        return
    if entry.unit is None and entry.row.text("gwp") and entry.unit_text:
        entry.unit = ("piece", 1.0)  # its own factor is for one of them, whatever they are
    is_lump = is_lump_sum(entry.unit_text) or is_lump_sum(written)
    is_money_alone = entry.quantity is None and bool(entry.money) and not written
    if is_money_alone or (entry.unit is None and is_lump):
        entry.fault = "it is a lump sum. Give its quantities, or a factor of its own under gwp."
    elif entry.quantity is None:
        cause = f"is {written!r}, which is not a number" if written else "is empty"
        entry.fault = f"the quantity {cause}. Fill it in, or remove the row."
    elif entry.unit is None:
        entry.fault = unit_fault(entry.unit_text)
