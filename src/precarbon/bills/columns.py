"""Which column of a bill is which: by the settings, the header, the cells and the arithmetic."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from precarbon.bills.own_columns import OWN_COLUMNS, own_roles
from precarbon.bills.words import work_in
from precarbon.errors import InputError
from precarbon.factors.names import read_name
from precarbon.model.tables import ColumnReading, TableChoice
from precarbon.tables.blocks import Block
from precarbon.tables.header_rows import Column
from precarbon.tables.headers import FIGURES, MEASURES, TEXTS
from precarbon.tables.roles import Roles, column_readings, either
from precarbon.tables.units import is_unit, known_unit
from precarbon.tables.words import place_of

ROLES = (
    "name", "material", "description", "item", "quantity", "unit", "price", "amount", *MEASURES,
    "count", "thickness", "storey",
)  # fmt: skip
_RELEASED_NAMES = ("name", "item", "description", "名称", "项目名称", "bezeichnung")
_MOST_TEXTS = 3


class NoQuantitiesError(InputError):
    """A table such as a list of rates. Beside a bill it is passed over."""


@dataclass(slots=True)
class Layout:
    block: Block
    roles: dict[str, Column]
    units: dict[str, str]  # by role, as written in the header or the settings
    more_texts: list[Column] = field(default_factory=list)
    # Where each material has a column of its own, as in "Concrete (m³)" and "Rebar (kg)".
    by_material: list[Column] = field(default_factory=list)
    has_units_in_names: bool = False

    def reading(self) -> tuple[ColumnReading, ...]:
        roles = {column.index: role for role, column in self.roles.items()}
        roles |= {column.index: "description" for column in self.more_texts}
        roles |= {column.index: "quantity" for column in self.by_material}
        return column_readings(self.block, roles, self.units)


def is_bill_header(columns: Sequence[Column]) -> bool:
    meanings = [column.meaning for column in columns]
    texts = sum(meaning.means(*TEXTS) for meaning in meanings)
    figures = sum(meaning.means("quantity", "amount", "count", *MEASURES) for meaning in meanings)
    units = sum(meaning.means("unit") for meaning in meanings)
    prices = sum(meaning.means("price") for meaning in meanings)
    is_wide = sum(bool(m.unit) and m.means(*MEASURES) for m in meanings) > 1
    return (
        (is_wide or any(meaning.is_exact for meaning in meanings))
        and sum(bool(meaning.concepts) for meaning in meanings) > 1
        and (is_wide or bool(texts) + bool(figures) + bool(units or prices) > 1)
    )


def lay_out(block: Block, choice: TableChoice) -> Layout:
    roles = Roles(block, choice, (*ROLES, *OWN_COLUMNS))
    own_roles(roles)
    _find_unit(roles)
    layout = Layout(block, roles.taken, roles.units)
    _find_texts(roles, layout)
    if "unit" not in roles.taken and "quantity" not in roles.taken:
        layout.by_material = _material_columns(roles)
    if "unit" not in roles.taken and (name := roles.taken.get("name")):
        is_bare = not any(map(roles.has_unit, roles.figures("quantity", "volume", "mass")))
        has_some = any(split_unit(text)[1] for text in roles.cells(name).texts)
        layout.has_units_in_names = is_bare and has_some and bool(roles.figures("quantity"))
    if not layout.by_material:
        _find_quantity(roles, layout.has_units_in_names)
    roles.give("price", next(iter(roles.figures("price")), None))
    amounts = roles.figures("money", "amount", "total")
    largest = max(amounts, key=lambda column: roles.cells(column).total, default=None)
    roles.give("amount", _product(roles) or largest)
    _refuse_money_as_quantity(roles)
    roles.give(
        "thickness", next((c for c in roles.figures("thickness") if roles.has_unit(c)), None)
    )
    roles.give("storey", next((c for c in roles.free("storey") if c.meaning.is_exact), None))
    if not {"name", "material"} & roles.taken.keys() and not layout.by_material:
        raise NoQuantitiesError(roles.lacking("name"))
    return layout


def _find_unit(roles: Roles) -> None:
    def share(column: Column) -> float:
        return roles.cells(column).unit_share

    named = sorted(roles.free("unit"), key=lambda c: (-share(c), c.key != "unit"))
    unnamed = [c for c in roles.free() if share(c) >= 0.6 and not c.meaning.is_exact]
    if named and share(named[0]):
        roles.give("unit", named[0])
    elif len(unnamed) == 1:
        roles.give("unit", unnamed[0])
    elif named and not roles.cells(named[0]).is_figures and not roles.figures(*MEASURES):
        roles.give("unit", named[0] if roles.cells(named[0]).filled else None)


def _find_texts(roles: Roles, layout: Layout) -> None:
    def worded(*concepts: str) -> list[Column]:
        return [column for column in roles.free(*concepts) if roles.cells(column).is_words]

    materials = (c for c in roles.free("material") if not roles.cells(c).is_figures)
    roles.give("material", min(materials, key=lambda c: not c.meaning.is_exact, default=None))
    names = worded("name", "item") + [c for c in roles.free("name") if c.key == "name"]
    names.sort(
        key=lambda c: (
            _RELEASED_NAMES.index(c.key) if c.key in _RELEASED_NAMES else len(_RELEASED_NAMES),
            not c.meaning.means("name"),
            not c.meaning.is_exact,
        )
    )
    # A description that is only a grade, such as "C30/37", looks like an item's number.
    names += [c for c in roles.free("name") if roles.cells(c).filled and c not in names]
    names += worded("type") + worded("detail") + worded("mark")
    if not names and "material" not in roles.taken:
        unknown = [c for c in roles.free() if not c.meaning.concepts and roles.cells(c).is_words]
        names = sorted(unknown, key=lambda c: -roles.cells(c).letters)
        names += [c for c in roles.free("item", "mark", "type") if not roles.cells(c).is_figures]
    roles.give("name", next(iter(names), None))
    numbers = (c for c in roles.free("item", "mark") if not roles.cells(c).is_words)
    roles.give("item", next((c for c in numbers if not _is_count(roles, c)), None))
    others = [*roles.free("name"), *roles.free("detail"), *worded("type", "item")]
    for column in dict.fromkeys(others):
        if len(layout.more_texts) < _MOST_TEXTS and not roles.cells(column).is_figures:
            layout.more_texts.append(column)
            roles.set_aside(column)
    if chosen := roles.taken.pop("description", None):
        layout.more_texts.insert(0, chosen)


def _is_count(roles: Roles, column: Column) -> bool:
    """A "No." left of the description numbers the rows, and right of it counts the pieces."""
    name = roles.taken.get("name") or roles.taken.get("material")
    is_after = name is not None and column.index > name.index
    return column.meaning.means("count") and is_after and not roles.cells(column).is_running


def _material_columns(roles: Roles) -> list[Column]:
    named = [
        column
        for column in roles.figures(*MEASURES)
        if column.meaning.unit and (read_name(column.header).family or work_in(column.header))
    ]
    if "material" in roles.taken and len(named) < 2:
        return []
    if any(roles.has_unit(column) for column in roles.figures("quantity")):
        return []
    for column in named:
        roles.set_aside(column)
    return named


def split_unit(name: str) -> tuple[str, str]:
    """Some programs write the unit first, as in "m3 Hormigón", or last, as in "SOMMANO m3"."""
    first, _, rest = name.partition(" ")
    head, _, last = name.rpartition(" ")
    if rest and is_unit(first) and first.casefold() not in ("in", "to", "no", "a"):
        return rest, first
    return (head, last) if is_unit(last) and place_of("sum", head) == "all" else (name, "")


def _find_quantity(roles: Roles, has_units_in_names: bool) -> None:
    has_units = has_units_in_names or "unit" in roles.taken or "quantity" in roles.units
    stated = roles.figures("quantity") or [c for c in roles.free("quantity") if c.meaning.is_exact]
    if not has_units and roles.figures(*MEASURES):
        stated = [c for c in stated if roles.has_unit(c) and not _is_in_pieces(c)]
    if "quantity" in roles.taken or roles.taken.keys() & set(MEASURES):
        pass
    elif stated:
        roles.give("quantity", _one_of(roles, stated))
    elif has_units or not roles.figures(*MEASURES):
        roles.give("quantity", _unnamed_quantity(roles))
    for measure in MEASURES:
        columns = roles.figures(measure)
        if "quantity" in roles.taken:
            columns = [
                c
                for c in columns
                if (roles.has_unit(c) and c.meaning.is_exact) or c.meaning.modifiers
            ]
            columns = columns[:1] if measure in ("volume", "mass") else []
        if columns and measure not in roles.taken:
            is_needed = not roles.taken.keys() & {"quantity", *MEASURES}
            roles.give(
                measure, _one_of(roles, columns, measure) if is_needed else _best(columns)[0]
            )
    quantity = roles.taken.get("quantity")
    if quantity is None and not roles.taken.keys() & set(MEASURES):
        raise NoQuantitiesError(roles.lacking("quantity"))
    if quantity is not None and "each" in quantity.meaning.modifiers:
        roles.give("count", next(iter(roles.figures("count")), None))
        if "count" not in roles.taken and "quantity" not in roles.chosen:
            raise InputError(roles.lacking("count"))
    if quantity is None:
        counts = roles.figures("count") or roles.figures("quantity") or roles.figures("unit")
        roles.give("count", next(iter(counts), None))
    elif not has_units and not roles.has_unit(quantity) and roles.block.lines:
        raise NoQuantitiesError(roles.lacking("unit"))


def _is_in_pieces(column: Column) -> bool:
    return known_unit(column.meaning.unit) == ("piece", 1.0)


def _best(columns: list[Column]) -> list[Column]:
    def rank(column: Column) -> tuple[bool, ...]:
        said = column.meaning.modifiers
        return "gross" in said, "total" not in said, "each" in said, not column.meaning.is_exact

    best = min(map(rank, columns))
    return [column for column in columns if rank(column) == best]


def _one_of(roles: Roles, columns: list[Column], role: str = "quantity") -> Column:
    if len(columns) == 1:
        return columns[0]
    priced = [a for a, b, _ in roles.products() if a in columns and b.meaning.means("price")]
    totals = [c for c in columns if "total" in c.meaning.modifiers and roles.is_made_of_others(c)]
    exact = [column for column in columns if column.meaning.is_exact]
    is_plain = not any("total" in column.meaning.modifiers for column in columns)
    best = _best(columns) if role != "quantity" else exact if is_plain else []
    for found in (list(dict.fromkeys(priced)), totals, best):
        if len(found) == 1:
            return found[0]
    first, *rest = best or columns
    if other := next((column for column in rest if not roles.are_equal(first, column)), None):
        raise either(roles.block, role, first.label, other.label)
    return first


def _unnamed_quantity(roles: Roles) -> Column | None:
    """No header says "quantity": it may be an amount, a count, a volume or an unknown word."""
    unit, prices = roles.taken.get("unit"), roles.figures("price")
    vague = [c for c in roles.figures() if not c.meaning.concepts - {"total"}]
    factors = [
        (a, b)
        for a, b, c in roles.products()
        if c.meaning.means("money", "amount", "total") or (b in prices and c in vague)
        if not a.meaning.means("price", "money") and (b in prices or b in vague)
    ]
    for a, b in factors:
        if b in prices or a.meaning.means(*FIGURES):
            return a
    if factors:
        raise either(roles.block, "quantity", factors[0][0].label, factors[0][1].label)

    def is_beside_unit(column: Column) -> bool:
        return unit is not None and abs(column.index - unit.index) == 1

    amounts = [c for c in roles.free("amount") if not roles.cells(c).has_currency]
    others = [c for c in roles.figures("count", *MEASURES) if not c.meaning.unit]
    others += [c for c in vague if is_beside_unit(c) or roles.has_unit(c)]
    if amounts and prices and not others:
        raise InputError(
            f"{roles.block.where}: {amounts[0].label} could be the quantity or the money, since "
            f"{prices[0].label} is a price. If it is the quantity, say so with --column "
            f"quantity={amounts[0].letter}. If it is money, add a column of quantities."
        )
    if amounts and not (others and not is_beside_unit(amounts[0])):
        return amounts[0] if unit or roles.has_unit(amounts[0]) else None
    totals = [c for c in vague if c.meaning.means("total") and roles.is_made_of_others(c)]
    if totals and not prices and unit:
        return totals[0]
    found = list(dict.fromkeys(others + amounts * (not prices)))
    found += [c for c in roles.figures(*MEASURES) if not found and c.meaning.unit]
    if len(found) > 1:
        raise either(roles.block, "quantity", found[0].label, found[1].label)
    is_known = bool(found) and not found[0].meaning.means("total")
    return found[0] if found and (is_known or not prices) else None


def _product(roles: Roles) -> Column | None:
    pair = (roles.taken.get("quantity"), roles.taken.get("price"))
    free = roles.free()
    return next((c for a, b, c in roles.products() if (a, b) == pair and c in free), None)


def _refuse_money_as_quantity(roles: Roles) -> None:
    quantity, price = roles.taken.get("quantity"), roles.taken.get("price")
    if quantity is None or "quantity" in roles.chosen:
        return
    products = roles.products()
    if any((a, b) == (quantity, price) for a, b, _ in products):
        return
    for a, b, c in products:
        if (b, c) == (price, quantity):
            raise either(roles.block, "quantity", quantity.label, f"{a.label}, by the arithmetic")
    if roles.cells(quantity).has_currency:
        raise NoQuantitiesError(roles.lacking("quantity"))
