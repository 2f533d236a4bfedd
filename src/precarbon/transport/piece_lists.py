"""Reads a list of precast pieces, in our own columns or as a precaster writes it."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from math import prod
from pathlib import Path
from statistics import median
from typing import NamedTuple

from precarbon.errors import InputError
from precarbon.model.notices import Concern, Notice
from precarbon.model.pieces import Piece
from precarbon.model.tables import TableChoice, TableReading
from precarbon.tables.blocks import Block, find_blocks
from precarbon.tables.headers import column_key
from precarbon.tables.reading import Row, no_table, rows_of
from precarbon.tables.roles import Roles
from precarbon.tables.units import is_ton, known_unit
from precarbon.tables.words import header_meanings, meanings_within, place_of
from precarbon.transport.kinds import kind_named
from precarbon.transport.piece_columns import (
    EXTRAS,
    SIZES,
    has_own_sizes,
    is_piece_header,
    length_unit,
    piece_roles,
)

MAX_PIECES = 100_000
DENSITY_T_M3 = 2.5
_SIDES = (*SIZES, "thickness")
_NUMERIC = (*_SIDES, *EXTRAS, "mass", "total_mass", "volume", "count")
_LONGEST_M, _LONGEST_EXTRA_M = 100.0, 10.0
_DENSEST_T_M3 = 300.0  # a concrete piece weighed in kilograms gives 2,500
_SOLID_T_M3 = (0.02, 9.0)  # of a piece's envelope, from a timber pod to solid steel
_DENSEST_CONCRETE_T_M3 = 3.3
_FLAT_KINDS = ("slab", "wall", "panel")
_TIMES = re.compile(r"\s*[x×*X/]\s*")


class PieceList(NamedTuple):
    pieces: list[Piece]
    notices: list[Notice]
    tables: list[TableReading]


@dataclass(slots=True)
class _Tally:
    """What the tables of one file have given so far."""

    pieces: list[Piece] = field(default_factory=list)
    place_of_id: dict[str, str] = field(default_factory=dict)
    numbered: Counter[str] = field(default_factory=Counter)
    storeys: dict[str, str] = field(default_factory=dict)
    messages: dict[str, None] = field(default_factory=dict)
    unweighed: int = 0


def read_pieces(path: Path, kinds: Collection[str], choice: TableChoice | None = None) -> PieceList:
    choice = choice or TableChoice()
    found = find_blocks(path, is_piece_header, choice)
    if not found.blocks:
        raise no_table(path, "a length, a width and a height", found.is_misquoted)
    tally, tables = _Tally(), []
    unread = [f"Sheet {sheet!r} was not read: {why}." for sheet, why in found.unread]
    sheets = {block.grid.sheet for block in found.blocks}
    for block in found.blocks:
        if len(sheets) > 1 and not choice.sheets and place_of("summary", block.grid.sheet):
            unread.append(f"Sheet {block.grid.sheet!r} was not read: it is called a summary.")
            continue
        if not block.lines:
            continue
        roles = piece_roles(block, choice, kinds)
        _Reader(roles, choice, kinds, tally).read(block.grid.sheet * (len(sheets) > 1))
        tables.append(TableReading(path.name, block.grid.sheet, block.header_row, roles.reading()))
        if names := [column.header for column in tables[-1].columns if not column.role]:
            tally.messages[f"These columns are not read: {', '.join(names)}."] = None
    if not tally.pieces:
        raise InputError(f"{path} has a header but no pieces. Add a row for each piece.")
    if tally.unweighed:
        message = (
            f"{tally.unweighed:,} pieces have no mass_t, and were taken at {DENSITY_T_M3} t/m³."
        )
        tally.messages[message] = None
    notices = [Notice(Concern.LOAD_PLAN, message) for message in tally.messages]
    return PieceList(
        tally.pieces, notices + [Notice(Concern.TABLE_READING, m) for m in unread], tables
    )


class _Reader:
    def __init__(
        self, roles: Roles, choice: TableChoice, kinds: Collection[str], tally: _Tally
    ) -> None:
        self._roles, self._choice, self._kinds, self._tally = roles, choice, kinds, tally
        self._is_own = has_own_sizes(roles)
        keys = [""] * len(roles.block.columns)
        for role, column in roles.taken.items():
            keys[column.index] = column_key(role)
        self._rows = rows_of(roles.block, keys, _NUMERIC, choice.decimal_mark)
        self._is_of_row = "total_mass" in roles.taken or choice.per_piece is False
        self._mass = "total_mass" if "total_mass" in roles.taken else "mass"

    def read(self, sheet: str) -> None:
        rows = list(self._piece_rows(self._roles.block, sheet))
        if not rows:
            return
        self._settle_length_unit([row for row, _, _ in rows])
        bodies = [self._body_m(row) for row, _, _ in rows]
        self._settle_masses([row for row, _, _ in rows], bodies)
        for (row, heading, storey), body in zip(rows, bodies, strict=True):
            self._add(row, body, self._kind(row, heading), row.text("storey") or storey)

    def _say(self, message: str) -> None:
        self._tally.messages[message] = None

    def _piece_rows(self, block: Block, sheet: str) -> Iterator[tuple[Row, str, str]]:
        """Each with the kind and the storey that its headings or its sheet name."""
        heading, storey = sheet, sheet * _names_a_storey(sheet)
        for row, line in zip(self._rows, block.lines, strict=True):
            texts = [text for text in line.texts if text]
            has_sizes = any(row.text(side) for side in (*_SIDES, "size"))
            is_sum = any(place_of("sum", text) in ("all", "start", "end") for text in texts[:3])
            is_footer = not has_sizes and (re.search(r":\s*\d+$", texts[0]) or not row.text("id"))
            is_typed = self._is_own and row.text("kind") and place_of("sum", texts[0]) != "all"
            if not has_sizes and not row.text("count") and not row.text(self._mass):
                if self._is_own and row.text("id") and row.text("kind"):
                    yield row, heading, storey
                elif not is_sum and not place_of("page", line.text):
                    heading = texts[0] if kind_named(texts[0], self._kinds) else heading
                    storey = texts[0] if _names_a_storey(texts[0]) else storey
            elif (is_sum and not is_typed) or (is_footer and not row.text("kind")):
                self._say(f"Row {row.number}, {line.text[:60]!r}, was taken as a sum.")
            else:
                yield row, heading, storey

    def _sides(self, row: Row) -> list[tuple[str, float | None, str]]:
        """Each side's role, figure and unit."""
        if "size" in self._roles.taken:
            parts = _TIMES.split(row.text("size"))
            if len(parts) != 3:
                raise InputError(
                    f"{row.place}: the size is {row.text('size')!r}. Give three figures, as in "
                    "6200 x 300 x 600."
                )
            split = Row(
                row.number, row.place, dict(zip(SIZES, parts, strict=True)), row.decimal_mark
            )
            unit = split.figure("height")[1] or self._roles.units.get("size", "")
            return [(side, split.figure(side)[0], split.figure(side)[1] or unit) for side in SIZES]
        units = self._roles.units
        sides = [(s, *row.figure(s)) for s in _SIDES if s in self._roles.taken]
        if len(sides) > 3:  # walls fill in some of the four columns, and beams others
            filled = [each for each in sides if each[1]]
            sides = filled[:3] if len(filled) >= 3 else sides[:3]
        return [(side, value, unit or units.get(side, "")) for side, value, unit in sides]

    def _settle_length_unit(self, rows: list[Row]) -> None:
        sides = [self._sides(row) for row in rows]
        bare = {side for each in sides for side, value, unit in each if value and not unit}
        if not bare:
            return
        stated = {unit for each in sides for _, _, unit in each} - {""}
        ordered = [sorted(value or 0.0 for _, value, _ in each) for each in sides]
        unit = (
            stated.pop()
            if len(stated) == 1
            else length_unit(self._roles, max(o[2] for o in ordered), [o[1] for o in ordered])
        )
        self._roles.units |= dict.fromkeys(("size",) if "size" in self._roles.taken else bare, unit)
        self._say(f"The sizes state no unit, and were taken as {unit}.")

    def _body_m(self, row: Row) -> list[float]:
        return [self._metres(row, *side, _LONGEST_M) for side in self._sides(row)]

    def _metres(
        self, row: Row, role: str, value: float | None, unit: str, longest_m: float
    ) -> float:
        column = self._roles.taken.get(role) or self._roles.taken["size"]
        size, name = known_unit(unit), column.header or role
        if value is None or value <= 0 or size is None or size[0] != "m" or value * size[1] < 0.001:
            stated = f"{value:g} {unit}" if value and value > 0 else row.text(role) or "empty"
            raise InputError(
                f"{row.place}: {name} is {stated}. Give a size above 0, in m, cm or mm."
            )
        if value * size[1] >= longest_m:
            raise InputError(
                f"{row.place}: {name} is {value:g}, which looks like millimetres. Give it in "
                f"{unit}, or write mm in the header."
            )
        return value * size[1]

    def _settle_masses(self, rows: list[Row], bodies: list[list[float]]) -> None:
        """The density shows the unit of the masses, and whether each is that of one piece."""
        role, roles = self._mass, self._roles
        weighed = [
            (figure[0] / prod(body), figure[1], self._count(row))
            for row, body in zip(rows, bodies, strict=True)
            if (figure := row.figure(role))[0]
        ]
        if not weighed or "/" in roles.units.get(role, ""):
            return
        if not roles.units.get(role) and not weighed[0][1]:
            density = min(each / (count if self._is_of_row else 1) for each, _, count in weighed)
            roles.units[role] = "t" if density < _SOLID_T_M3[1] * 2 else "kg"
            self._say(f"The masses state no unit, and were taken as {roles.units[role]}.")
        size_t = _tonnes(weighed[0][1] or roles.units[role]) or 1.0
        several = [(each * size_t, count) for each, _, count in weighed if count > 1]
        is_stated = (
            "each" in roles.taken[role].meaning.modifiers or roles.taken[role].key == "masst"
        )
        if self._is_of_row or is_stated or self._choice.per_piece or not several:
            return
        if median(each for each, _ in several) > _DENSEST_CONCRETE_T_M3 and all(
            _SOLID_T_M3[0] < each / count <= _DENSEST_CONCRETE_T_M3 for each, count in several
        ):
            self._is_of_row = True
            self._say(
                "The masses are too large for one piece, and were taken as those of each row."
            )

    def _count(self, row: Row) -> int:
        count = row.figure("count")[0] if row.text("count") else 1.0
        if count is None or count < 1 or count != int(count):
            raise InputError(
                f"{row.place}: the count is {row.text('count')}. Give a whole number from 1."
            )
        return int(count)

    def _kind(self, row: Row, heading: str) -> str:
        if self._is_own and "kind" in self._roles.taken and not row.text("kind"):
            kinds = ", ".join(self._kinds)
            raise InputError(f"{row.place}: the kind is empty. Write one of {kinds}.")
        texts = [row.text("kind")] if self._is_own and row.text("kind") else []
        texts = texts or [row.text("kind"), row.text("name"), heading, row.text("id")]
        found = next(filter(None, (kind_named(t, self._kinds) for t in texts if t)), None)
        if found is None:
            word = row.text("kind") or row.text("name")
            cause = (
                f"The kind {word!r} has no stacking rule, and was"
                if word
                else "What has no kind was"
            )
            self._say(f"{cause} loaded as 'other'.")
        return found or "other"

    def _mass_t(self, row: Row, body: list[float], count: int) -> float:
        (value, unit), volume_m3 = row.figure(self._mass), prod(body)
        if value is None and not row.text(self._mass).strip("-"):
            self._tally.unweighed += count
            stated_m3 = row.figure("volume")[0]
            return (stated_m3 if stated_m3 and stated_m3 <= volume_m3 else volume_m3) * DENSITY_T_M3
        name = self._roles.taken[self._mass].header or "the mass"
        unit = unit or self._roles.units.get(self._mass, "")
        size_t = _tonnes(unit) or _tonnes_by_size(unit, body)
        if size_t is None:
            raise InputError(f"{row.place}: the unit of {name} is not known. Give t or kg.")
        if value is None or value <= 0:
            raise InputError(
                f"{row.place}: {name} is {row.text(self._mass)}. Give a mass above 0 in t or kg, "
                "or leave it empty."
            )
        mass_t = value * size_t / (count if self._is_of_row else 1)
        if mass_t > _DENSEST_T_M3 * volume_m3:
            raise InputError(
                f"{row.place}: {name} is {value:g}, which looks like kilograms. Give tonnes, or "
                "write kg in the header."
            )
        return mass_t

    def _add(self, row: Row, body: list[float], kind: str, storey: str) -> None:
        tally, count = self._tally, self._count(row)
        if len(tally.pieces) + count > MAX_PIECES:
            raise InputError(
                f"{row.place}: the list is over the limit of {MAX_PIECES:,} pieces. Split it."
            )
        extras = [self._extra_m(row, role) for role in EXTRAS]
        length, width, height = (round(a + b, 9) for a, b in zip(body, extras, strict=True))
        if not self._is_own:
            length, width, height = _as_it_lies([length, width, height], kind)
        mass_t = self._mass_t(row, body, count)
        storey = tally.storeys.setdefault(storey.casefold(), storey)
        has_own_ids = "id" in self._roles.taken and self._roles.taken["id"].key == "id"
        ids = self._own_ids(row, count) if has_own_ids and self._is_own else self._ids(row, count)
        mark = row.text("mark") or ("" if self._is_own else row.text("id"))
        tally.pieces += [Piece(i, kind, storey, (length, width, height), mass_t, mark) for i in ids]

    def _extra_m(self, row: Row, role: str) -> float:
        if not row.value(role):
            return 0.0
        unit = self._roles.units.get(role) or "m"
        return self._metres(row, role, row.value(role), unit, _LONGEST_EXTRA_M)

    def _own_ids(self, row: Row, count: int) -> list[str]:
        name = row.text("id")
        if not name:
            raise InputError(
                f"{row.place}: the id is empty. Give the piece one, or remove the row."
            )
        ids = [f"{name}/{k + 1}" for k in range(count)] if count > 1 else [name]
        for piece_id in ids:
            first = self._tally.place_of_id.setdefault(piece_id, row.place)
            if first != row.place:
                same_sheet = first.rpartition(", ")[0] == row.place.rpartition(", ")[0]
                raise InputError(
                    f"{row.place}: the id {piece_id!r} is repeated from "
                    f"{first.rpartition(', ')[2] if same_sheet else first}. Give each piece its "
                    "own id, or use one row with a count column."
                )
        return ids

    def _ids(self, row: Row, count: int) -> list[str]:
        """A precaster's mark names a type of piece, which may come again on another storey."""
        tally, ids = self._tally, list[str]()
        name = row.text("id") or row.text("name") or row.text("kind") or f"row {row.number}"
        while len(ids) < count:
            tally.numbered[name] += 1
            is_alone = count == tally.numbered[name] == 1
            piece_id = name if is_alone else f"{name}/{tally.numbered[name]}"
            if piece_id not in tally.place_of_id:
                tally.place_of_id[piece_id] = row.place
                ids.append(piece_id)
        return ids


def _tonnes(unit: str) -> float | None:
    known = ("t", 1.0) if is_ton(unit) else known_unit(unit)
    return known and {"t": known[1], "kg": known[1] / 1000}.get(known[0])


def _tonnes_by_size(unit: str, body_m: list[float]) -> float | None:
    """For a mass per metre, square metre or cubic metre."""
    mass, _, per = (part.strip() for part in unit.partition("/"))
    size_t, over = _tonnes(mass), known_unit(per)
    if size_t is None or over is None or over[0] not in ("m", "m2", "m3"):
        return None
    sides = sorted(body_m, reverse=True)[: ("m", "m2", "m3").index(over[0]) + 1]
    return size_t * prod(sides) / over[1]


def _names_a_storey(text: str) -> bool:
    is_short = len(text) <= 24 and not header_meanings(text)
    return is_short and "storey" in meanings_within(text) and not re.search(r"(?i)slab|plank", text)


def _as_it_lies(sides_m: list[float], kind: str) -> list[float]:
    """A precaster gives a wall's or a column's sizes as it stands in the building."""
    if kind in _FLAT_KINDS:
        return sorted(sides_m, reverse=True)
    if kind in ("column", "beam"):
        longest = sides_m.pop(sides_m.index(max(sides_m)))
        return [longest, *sides_m]
    return sides_m
