"""Our own table of factors, in and out. The bundled libraries are kept in it too.

A value column is headed "GWP:A1-A3", with ":SCENARIO" and " [unit]" where needed. A column headed
by the indicator alone takes its module and scenario from the row, and a dataset may then run over
several rows.
"""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path
from typing import Any

from precarbon.errors import InputError
from precarbon.factors import indicators
from precarbon.factors.importers.common import Imported
from precarbon.factors.importers.scenarios import with_a1_to_a3
from precarbon.model.factors import USE_MODULES, DataQuality, Dataset, Family, Library, ValueKey
from precarbon.model.validity import read_validity
from precarbon.tables.reading import Row, column_key, read_table
from precarbon.tables.units import read_unit
from precarbon.tables.writing import cell_text, text_cell

FORMAT = "precarbon table"
HEADER = ("name", "unit", "source")
_TEXTS = (
    "id",
    "name",
    "kind",
    "family",
    "unit",
    "source",
    "conversion_source",
    "region",
    "standard",
    "default_scenario",
    "note",
    "valid_until",
)
_SIZES = (
    "declared_quantity",
    "density_kg_m3",
    "kg_per_m2",
    "kg_per_m",
    "kg_per_piece",
    "thickness_m",
    "mj_per_kg",
)
_FLAGS = ("proxy", "includes_reinforcement", "factory_made")
_SCORES = tuple(f"quality_{score.name}" for score in fields(DataQuality))
_COLUMNS = (*_TEXTS, *_SIZES, "year", *_FLAGS, *_SCORES, "roles", "module", "scenario")
_VALUE_HEADER = re.compile(
    r"(?P<name>.+?)(?:[\s:_]+(?P<module>A1\W?A3|[ABC]\d|D)(?::(?P<scenario>.+?))?)?\s*(?:\[(?P<unit>[^][]+)\])?",
    re.IGNORECASE,
)
_ALIASES = {"density_kg_m3": ("density",), "declared_quantity": ("quantity", "per"), "note": ()}
_YES, _NO = ("yes", "true", "1", "y", "x"), ("", "no", "false", "0", "n")


def read(path: Path, into: Imported) -> None:
    table = read_table(path, HEADER, (), _ALIASES, joins_sheets=True)
    known = set(map(column_key, _COLUMNS))
    others = [h for h, key in zip(table.headers, table.keys, strict=True) if key not in known]
    columns = {h: key for h in others if (key := _value_column(h, path, into))}
    if not columns:
        raise InputError(f"{path} has no column of impacts. Add one headed GWP:A1-A3.")
    datasets: dict[str, list[Row]] = defaultdict(list)
    for row in read_table(path, HEADER, (*_SIZES, *columns), _ALIASES, joins_sheets=True).rows:
        datasets[_text(row, "id") or _text(row, "name")].append(row)
    for dataset_id, rows in datasets.items():
        with into.entry(rows[0].place):
            into.add(_dataset(dataset_id, rows, columns), rows[0].place)
            into.roles |= dict.fromkeys(rows[0].text("roles").casefold().split(), dataset_id)


def _value_column(header: str, path: Path, into: Imported) -> ValueKey | None:
    found = _VALUE_HEADER.fullmatch(cell_text(header))
    assert found
    name = indicators.indicator_name(found["name"])
    if name is None and not found["unit"]:
        if found["module"]:
            raise InputError(
                f"{path}: the indicator of {header!r} is not known. Add its unit in [ ]."
            )
        into.notes.append(f"{path}: the column {header!r} is not read.")
        return None
    usual = indicators.UNITS.get(name or "")
    unit = found["unit"] or usual or ""
    if usual and _bare(unit) != _bare(usual):
        raise InputError(
            f"{path}: {name} is kept in {usual}, but {header!r} is in another unit. "
            "Convert it, or rename it."
        )
    into.indicator_units[name or found["name"]] = usual or unit
    return ValueKey(name or found["name"], _module(found["module"] or ""), found["scenario"] or "")


def _bare(unit: str) -> str:
    return re.sub(r"eq?v?$", "", column_key(unit))


def _module(text: str) -> str:
    return "A1-A3" if column_key(text) == "a1a3" else text.upper()


def _text(row: Row, column: str) -> str:
    return cell_text(row.text(column))


def _dataset(dataset_id: str, rows: list[Row], columns: dict[str, ValueKey]) -> Dataset:
    first = rows[0]
    given: dict[str, Any] = {column: _text(first, column) for column in _TEXTS}
    given |= {column: first.value(column) for column in _SIZES}
    given["unit"], size = read_unit(given["unit"], first.place)
    quantity, year = given["declared_quantity"], first.value("year")
    by_unit = {"tkm": "transport", "kWh": "energy", "MJ": "energy"}.get(given["unit"], "material")
    family = given["family"].casefold().replace(" ", "-")
    if family not in ("", *Family):
        raise InputError(f"the family {family!r} is unknown. Use one of {', '.join(Family)}.")
    given |= {
        "id": dataset_id,
        "kind": given["kind"].casefold() or by_unit,
        "family": Family(family) if family else None,
        "declared_quantity": size * (1.0 if quantity is None else quantity),
        "valid_until": read_validity(given["valid_until"]),
        "year": None if year is None else int(year),
        "standard": {"A1": indicators.A1, "A2": indicators.A2}.get(
            given["standard"][-2:].upper(), given["standard"]
        ),
    }
    for column in _FLAGS:
        if first.text(column).casefold() not in (*_YES, *_NO):
            raise InputError(f"{column} is {first.text(column)!r}. Write yes or no.")
        given[column] = first.text(column).casefold() in _YES
    values: dict[ValueKey, float] = {}
    for row in rows:
        for column in (*_TEXTS, *_SIZES):
            if row.text(column) not in ("", first.text(column)):
                raise InputError(
                    f"{row.place}: {dataset_id!r} has another {column} in row {first.number}."
                )
        module = _module(row.text("module")) or USE_MODULES.get(given["kind"], "A1-A3")
        for header, key in columns.items():
            if row.text(header) not in ("", "-") and (value := row.value(header)) is not None:
                key = key if key.module else ValueKey(key.indicator, module, _text(row, "scenario"))
                if values.setdefault(key, value) != value:
                    raise InputError(
                        f"{row.place}: {dataset_id!r} gives {' '.join(key).strip()} twice."
                    )
    scenarios = {key.scenario for key in values} - {""}
    if scenarios and not given["default_scenario"]:
        raise InputError(
            f"it has the scenarios {', '.join(sorted(scenarios))}. Name its default_scenario."
        )
    scores = (first.value(column) for column in _SCORES)
    quality = DataQuality(*(None if score is None else int(score) for score in scores))
    return Dataset(**given, values=with_a1_to_a3(values), quality=quality)


def table_of(library: Library) -> Iterator[list[Any]]:
    """The header, and a row for each dataset, module and scenario."""
    names = sorted(library.indicator_units, key=lambda name: (name != "GWP", name))
    yield [*_COLUMNS, *(f"{name} [{library.indicator_units[name]}]" for name in names)]
    for dataset in library.datasets.values():
        described = [getattr(dataset, column) for column in (*_TEXTS, *_SIZES, "year")]
        described += ["yes" if getattr(dataset, column) else "" for column in _FLAGS]
        described += [
            getattr(dataset.quality, column.removeprefix("quality_")) for column in _SCORES
        ]
        roles = " ".join(role for role, chosen in library.defaults.items() if chosen == dataset.id)
        for module, scenario in sorted({key[1:] for key in dataset.values}):
            values = (dataset.values.get(ValueKey(name, module, scenario)) for name in names)
            yield [*described, roles, module, scenario, *values]


def write_csv(path: Path, library: Library) -> None:
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        rows = (
            [text_cell(c) if isinstance(c, str) else c for c in row] for row in table_of(library)
        )
        csv.writer(file).writerows(rows)
