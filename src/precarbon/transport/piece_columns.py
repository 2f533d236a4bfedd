"""Which column of a piece list is which, and the units of its sizes and masses."""

from collections.abc import Collection, Sequence
from statistics import median

from precarbon.errors import InputError
from precarbon.model.tables import TableChoice
from precarbon.tables.blocks import Block
from precarbon.tables.header_rows import Column
from precarbon.tables.headers import column_key
from precarbon.tables.reading import refuse_repeats
from precarbon.tables.roles import Roles, either
from precarbon.transport.kinds import kind_named

SIZES = ("length", "width", "height")
EXTRAS = tuple(f"extra_{size}" for size in SIZES)
ROLES = (
    "id", "kind", "name", "mark", "storey", "count", *SIZES, "thickness", "size", "mass",
    "total_mass", "volume", *EXTRAS,
)  # fmt: skip
_OWN = {column_key(f"{role}_m"): role for role in (*SIZES, *EXTRAS)} | {"masst": "mass"}
_LENGTH_UNITS = {"m": 1.0, "cm": 0.01, "mm": 0.001}
_LONGEST_SIDE_M = (1.0, 36.0)  # of the longest piece in a list
_MOST_WIDTH_M = 5.0


def is_piece_header(columns: Sequence[Column]) -> bool:
    sizes = sum(c.meaning.means(*SIZES, "thickness") or c.key in _OWN for c in columns)
    has_size = any(column.meaning.means("size") for column in columns)
    return sizes >= 2 or (has_size and sum(c.meaning.is_exact for c in columns) > 1)


def has_own_sizes(roles: Roles) -> bool:
    """Such a list gives each piece as it lies on the deck."""
    return all(size in roles.taken and roles.taken[size].key in _OWN for size in SIZES)


def piece_roles(block: Block, choice: TableChoice, kinds: Collection[str]) -> Roles:
    roles = Roles(block, choice, ROLES)
    free = roles.free()
    own = {**_OWN, "id": "id", "kind": "kind", "count": "count", "storey": "storey"}
    keys = [own.get(column.key, "") * (column in free) for column in block.columns]
    refuse_repeats(block, keys)
    for role, column in zip(keys, block.columns, strict=True):
        if role and role not in roles.taken:
            roles.give(role, column)
            roles.units.setdefault(role, {"mass": "t"}.get(role, "m" * (column.key in _OWN)))
    # In French, L is the length and l the width.
    by_letter = {column.header.split()[0]: column for column in roles.figures("length")}
    if {"L", "l"} <= by_letter.keys():
        roles.give("width", by_letter["l"])
    for size in (*SIZES, "thickness"):
        if not (size == "thickness" and has_own_sizes(roles)):
            _give_one(roles, size, [c for c in roles.figures(size) if _is_of_one(c)])
    if len(roles.taken.keys() & {*SIZES, "thickness"}) < 3:
        roles.give("size", next(iter(roles.free("size")), None))
    if "size" not in roles.taken and len(roles.taken.keys() & {*SIZES, "thickness"}) < 3:
        missing = next(size for size in SIZES if size not in roles.taken)
        raise InputError(
            roles.lacking(missing).replace(f"column {missing}.", f"column {missing}_m.")
        )
    _find_texts(roles, kinds)
    counts = roles.figures("quantity", "count", "amount", "unit")
    _give_one(roles, "count", [c for c in counts if not _is_numbering(roles, c)])
    masses = roles.figures("mass")
    totals = [c for c in masses if not _is_of_one(c) or _is_product_of_count(roles, c)]
    _give_one(roles, "mass", [column for column in masses if column not in totals])
    if "mass" not in roles.taken:
        _give_one(roles, "total_mass", totals)
    if not roles.taken.keys() & {"mass", "total_mass"}:
        volumes = (c for c in roles.figures("volume") if _is_of_one(c))
        roles.give("volume", next(volumes, None))
    roles.give("storey", next(iter(roles.free("storey")), None))
    roles.give("id", next(iter(roles.free("item")), None))
    return roles


def _is_of_one(column: Column) -> bool:
    return "total" not in column.meaning.modifiers


def _is_product_of_count(roles: Roles, column: Column) -> bool:
    count = roles.taken.get("count")
    return any(
        a == count and b.meaning.means("mass") and c == column for a, b, c in roles.products()
    )


def _is_numbering(roles: Roles, column: Column) -> bool:
    is_first = column.index == 0 or roles.cells(column).is_running
    return column.meaning.means("item") and is_first


def _give_one(roles: Roles, role: str, columns: list[Column]) -> None:
    if role in roles.taken or not columns:
        return
    exact = [c for c in columns if c.meaning.is_exact or "each" in c.meaning.modifiers] or columns
    if role != "mass" and (
        other := next((c for c in exact if not roles.are_equal(exact[0], c)), None)
    ):
        raise either(roles.block, role, exact[0].label, other.label)
    roles.give(role, max(exact, key=lambda column: "gross" in column.meaning.modifiers))


def _find_texts(roles: Roles, kinds: Collection[str]) -> None:
    def named(column: Column) -> int:
        return sum(kind_named(text, kinds) is not None for text in roles.cells(column).texts)

    if "id" in roles.taken:
        roles.give("mark", next((c for c in roles.free("mark") if c.key == "mark"), None))
    marks = sorted(roles.free("mark"), key=lambda c: -len(roles.cells(c).texts))
    roles.give("id", next(iter(marks), None))
    texts = [c for c in roles.free("type", "name", "detail") if not roles.cells(c).is_figures]
    vague = (c for c in roles.free() if c.meaning.concepts <= {"item"})
    texts += [
        column for column in vague if roles.cells(column).is_words and _is_filled(roles, column)
    ]
    texts.sort(key=lambda column: -named(column) / max(len(roles.cells(column).texts), 1))
    if texts and (named(texts[0]) or texts[0].meaning.means("type")):
        roles.give("kind", texts[0])
    roles.give("name", next((c for c in texts if c in roles.free()), None))


def _is_filled(roles: Roles, column: Column) -> bool:
    """Whether its words stand beside the pieces, and not only in the headings over them."""
    size = next(roles.taken[role] for role in (*SIZES, "size") if role in roles.taken)
    rows = (line for line in roles.block.lines if line.cell(size.index) != "")
    return any(len(str(line.cell(column.index))) > 3 for line in rows)


def length_unit(roles: Roles, longest: float, widths: list[float]) -> str:
    """For sizes of no stated unit: the one unit in which they are those of building parts."""
    least_m, most_m = _LONGEST_SIDE_M
    fitting = [
        unit
        for unit, size_m in _LENGTH_UNITS.items()
        if least_m <= longest * size_m <= most_m and median(widths) * size_m <= _MOST_WIDTH_M
    ]
    if len(fitting) != 1:
        units = " or ".join(fitting or _LENGTH_UNITS)
        raise InputError(
            f"{roles.block.where}: the sizes state no unit, and could be in {units}. Add the unit "
            "to their headers, as in Length (mm)."
        )
    return fitting[0]
