"""Table 7 of annex 2 to the Danish building regulations, BR18."""

from pathlib import Path
from typing import Any

from precarbon.errors import InputError
from precarbon.factors.importers.common import MASS_FIELDS, Imported, published
from precarbon.model.factors import ValueKey
from precarbon.tables.reading import Row, read_table
from precarbon.tables.units import read_unit

FORMAT = "BR18 table 7"
HEADER = ("Sorterings ID", "Deklareret enhed (FU)", "Global Opvarmning, modul A1-A3")
_MODULES = {module: f"Global Opvarmning, modul {module}" for module in ("A1-A3", "C3", "C4", "D")}
_QUANTITY, _UNIT, _MASS = "Deklareret faktor (FU)", "Deklareret enhed (FU)", "Masse faktor"


def read(path: Path, into: Imported) -> None:
    rows = list(read_table(path, HEADER, (*_MODULES.values(), _QUANTITY, _MASS)).rows)
    by_id = {row.text("Sorterings ID"): row for row in rows}
    for row in rows:
        with into.entry(row.place):
            stated = {module: _value(row, column, by_id) for module, column in _MODULES.items()}
            unit = row.text(_UNIT)
            mass_field = MASS_FIELDS.get(read_unit(unit, row.place)[0])
            mass: dict[str, Any] = {}
            if mass_field and row.text(_MASS) != "-":
                mass[mass_field] = row.value(_MASS)
            dataset = published(
                row.text("Sorterings ID"),
                (row.text("Navn DK"), row.text("Navn DE/ENG")),
                row.value(_QUANTITY) or 0.0,
                unit,
                row.place,
                {ValueKey("GWP", module): v for module, v in stated.items() if v is not None},
                source=f"BR18 table 7, {row.text('Sorterings ID')}, {row.text('Data type')}",
                region="DK",
                note=row.text("Kommentar"),
                **mass,
            )
            into.add(dataset, row.place)


def _value(row: Row, column: str, by_id: dict[str, Row]) -> float | None:
    """A cell may hold another row's id, and then takes that row's value for the same mass."""
    text = row.text(column)
    if not text.startswith("#"):
        return None if text == "-" else row.value(column)
    if (other := by_id.get(text)) is None:
        raise InputError(f"{row.place}: it refers to {text}, which the table lacks. Add that row.")
    value = None if other.text(column) == "-" else other.value(column)
    return None if value is None else value * _declared_kg(row) / _declared_kg(other)


def _declared_kg(row: Row) -> float:
    is_mass = read_unit(row.text(_UNIT), row.place) == ("kg", 1.0)
    kg_per_unit = 1.0 if is_mass else row.text(_MASS) != "-" and row.value(_MASS)
    if not kg_per_unit:
        raise InputError(f"{row.place}: a value taken from another row needs its {_MASS}.")
    return kg_per_unit * (row.value(_QUANTITY) or 0.0)
