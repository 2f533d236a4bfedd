"""ÖKOBAUDAT's CSV export: a row for each dataset, module and scenario."""

from collections import defaultdict
from pathlib import Path
from typing import Any

from precarbon.errors import InputError
from precarbon.factors.importers.common import Imported, published
from precarbon.factors.indicators import A1, A2, indicator_name
from precarbon.factors.names import read_name
from precarbon.model.factors import Dataset, Family, ValueKey
from precarbon.model.validity import read_validity
from precarbon.tables.reading import Row, read_table

FORMAT = "ÖKOBAUDAT"
HEADER = ("UUID", "Bezugsgroesse", "Bezugseinheit", "Modul")
_CONVERSIONS = {
    "kg_per_m2": "Flaechengewicht (kg/m2)",
    "thickness_m": "Schichtdicke (m)",
    "kg_per_m": "Laengengewicht (kg/m)",
    "kg_per_piece": "Stueckgewicht (kg)",
}
_DENSITIES = ("Rohdichte (kg/m3)", "Schuettdichte (kg/m3)")
# The parts of its catalogue that hold no plain building material.
_NOT_MATERIALS = (
    "Gebäudetechnik",
    "Komponenten von Fenstern",
    "End of Life",
    "Sonstige",
    "Komposite",
)


def read(path: Path, into: Imported) -> None:
    table = read_table(path, HEADER, ("GWP", "GWPtotal (A2)", "PENRT", "Bezugsgroesse"))
    columns = {header: name for header in table.headers if (name := indicator_name(header))}
    datasets: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for row in table.rows:
        datasets[row.text("UUID"), row.text("Version")].append(row)
    for _, rows in sorted(datasets.items(), reverse=True):  # the newest version takes the id
        with into.entry(rows[0].place):
            into.add(_dataset(rows, columns), rows[0].place)


def _dataset(rows: list[Row], columns: dict[str, str]) -> Dataset:
    first, standards = rows[0], set()
    values: dict[ValueKey, float] = {}
    if not first.text("Bezugsgroesse")[:1].isdigit():
        raise InputError(
            f"{first.text('UUID')} states no reference quantity, so its figures mean nothing."
        )
    for row in rows:
        for header, name in columns.items():
            if (value := row.value(header)) is None:
                continue
            key = ValueKey(name, row.text("Modul").upper(), row.text("Szenario"))
            if name == "GWP":
                standards.add(A2 if "a2" in header.casefold() else A1)
            if len(standards) > 1:
                raise InputError(f"{row.place}: it mixes +A1 and +A2 indicators. Keep one set.")
            if values.setdefault(key, value) != value:
                raise InputError(f"{row.place}: {key.module} is given twice in one scenario.")
    category, year = first.text("Kategorie (original)").lstrip("'"), first.value("Referenzjahr")
    is_pane = read_name(first.text("Name (de)")).family is Family.GLASS and "Füllungen" in category
    is_material = is_pane or not category.startswith(_NOT_MATERIALS)
    sizes: dict[str, Any] = {name: first.value(column) for name, column in _CONVERSIONS.items()}
    return published(
        first.text("UUID"),
        (first.text("Name (de)"), first.text("Name (en)")),
        first.value("Bezugsgroesse") or 0.0,
        first.text("Bezugseinheit"),
        first.place,
        values,
        source=", ".join(("ÖKOBAUDAT", *map(first.text, ("UUID", "Version", "Typ")))),
        kind="material" if is_material else "component",
        valid_until=read_validity(first.text("Gueltig bis")),
        factor_to_kg=first.value("Umrechungsfaktor auf 1kg"),
        region=first.text("Laenderkennung"),
        year=year and int(year),
        standard=next(iter(standards), ""),
        density_kg_m3=next(filter(None, map(first.value, _DENSITIES)), None),
        **sizes,
    )
