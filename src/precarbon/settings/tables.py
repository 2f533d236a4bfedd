"""The keys under [[tables]]: how to read a bill or a piece list, in place of working it out."""

from collections.abc import Iterable
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from precarbon.errors import InputError
from precarbon.model.tables import TableChoice
from precarbon.settings.base import Patterns, Table, one_of
from precarbon.tables.units import known_unit

MAX_TABLES = 200


def _by_role(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    return {str(role).strip().casefold(): each for role, each in value.items()}


def _known_units(units: dict[str, str]) -> dict[str, str]:
    for unit in units.values():
        if known_unit(unit) is None:
            raise ValueError(f"has the unit {unit!r}, which is not known: use one such as mm or kg")
    return units


ByRole = Annotated[dict[str, str], BeforeValidator(_by_role), Field(max_length=100)]


class TableSettings(Table):
    file: str = "*"
    columns: ByRole = Field(default_factory=dict)
    ignore: Patterns = ()
    units: Annotated[ByRole, AfterValidator(_known_units)] = Field(default_factory=dict)
    sheets: Patterns = ()
    header_row: Annotated[int, Field(ge=0)] | None = None
    decimal_mark: Annotated[Literal[".", ","], one_of((), point=".", comma=",")] | None = None
    per_piece: bool | None = None

    def is_for(self, path: Path) -> bool:
        name, pattern = path.name.casefold(), self.file.casefold()
        return name == pattern or fnmatchcase(name, pattern)


def choice_for(path: Path, tables: Iterable[TableSettings]) -> TableChoice:
    """Of the entries that are for this file, the later wins, key by key and role by role."""
    said: dict[str, Any] = {"columns": {}, "units": {}}
    for table in tables:
        if table.is_for(path):
            given = table.model_dump(exclude_defaults=True, exclude={"file"})
            said |= given | {key: said[key] | given.get(key, {}) for key in ("columns", "units")}
    return TableChoice(**said)


def from_options(columns: Iterable[str]) -> TableSettings:
    """Of `--column quantity=Menge` and its like."""
    pairs = [text.partition("=") for text in columns]
    for role, equals, name in pairs:
        if not (role.strip() and equals and name.strip()):
            raise InputError(
                f"--column {role}{equals}{name} needs a role and a column's header or letter, as "
                "in --column quantity=D."
            )
    return TableSettings(columns={role: name.strip() for role, _, name in pairs})
