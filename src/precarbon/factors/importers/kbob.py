"""KBOB's workbook of Swiss life-cycle data: materials, energy and transport.

It knows no modules. Manufacture is taken as A1-A3, and disposal, with its haulage, as C4.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from precarbon.errors import InputError
from precarbon.factors.importers.common import MASS_FIELDS, Imported, published
from precarbon.model.factors import Dataset, ValueKey
from precarbon.tables.numbers import readings
from precarbon.tables.sheets import Cell, grids
from precarbon.tables.units import read_unit

FORMAT = "KBOB"
HEADER = ("ID-Nummer", "UUID-Nummer")
_SHEETS = {"baumat": "", "energie": "B6", "transport": "A4"}  # and the module of their totals
_STAGES = {"herstellung": "A1-A3", "herstellung total": "A1-A3", "entsorgung": "C4"}
_MJ_PER_KWH = 3.6
# By the first part of the id: groundworks, window parts, pipes and kitchens.
_KINDS = {"00": "component", "05": "component", "13": "component", "21": "component", "12": "door"}
_ID = re.compile(r"\d\d\.\d{3}(\.\d+)?")

Columns = dict[int, tuple[ValueKey, float]]


def read(path: Path, into: Imported) -> None:
    for grid in grids(path):
        rows = list(grid.rows)
        top = next((k for k, (_, cells) in enumerate(rows) if cells[:1] == [HEADER[0]]), None)
        if top is None:
            continue
        title = str(rows[top][1][2] if not grid.sheet else grid.sheet).casefold()
        module = next((m for start, m in _SHEETS.items() if title.startswith(start)), None)
        if module is None:
            into.skipped.append(f"{path}, sheet {grid.sheet!r}: services and waste are not read.")
            continue
        header = [
            [str(cell).casefold().strip() for cell in cells] for _, cells in rows[top : top + 7]
        ]
        edition = re.search(r"\d{4}/\d+:\d{4}[^\n]*", " ".join(map(str, rows[0][1])))
        source = (
            f"KBOB {edition[0].split('  ')[0][:40] if edition else 'Ökobilanzdaten im Baubereich'}"
        )
        columns = dict(_columns(header, module))
        for number, cells in rows[top + 1 :]:
            place = f"{path}, sheet {grid.sheet!r}, row {number}"
            is_heading = not any(isinstance(cell, float) for cell in cells[1:])
            if (
                len(cells) > 2
                and str(cells[1]).strip()
                and not is_heading
                and number > rows[top][0] + 3
            ):
                with into.entry(place):
                    into.add(_dataset(cells, header[0], columns, module, source, place), place)


def _columns(header: list[list[str]], module: str) -> Iterator[tuple[int, tuple[ValueKey, float]]]:
    """A heading over several columns stands in the first of them alone."""
    group = part = ""
    for k, heading in enumerate(header[0]):
        group, part = heading or group, header[1][k] or ("" if heading else part)
        below = [row[k] for row in header[2:] if k < len(row)]
        stage = next((_STAGES[text] for text in below if text in _STAGES), "")
        if module and not {"betrieb", "fahrzeug", "infrastruktur"} & set(below):
            stage = module
        if group.startswith("biogener"):
            yield k, (ValueKey("Stored-carbon", "A1-A3"), 1.0)
        elif stage and group.startswith(("treibhausgas", "ubp")):
            yield k, (ValueKey("UBP" if group.startswith("ubp") else "GWP", stage), 1.0)
        elif stage and (part == "erneuerbar" or part.startswith("nicht erneuerbar")):
            yield k, (ValueKey("PERT" if part == "erneuerbar" else "PENRT", stage), _MJ_PER_KWH)


def _dataset(
    cells: list[Cell], headings: list[str], columns: Columns, module: str, source: str, place: str
) -> Dataset:
    dataset_id = f"{cells[0]:06.3f}" if isinstance(cells[0], float) else cells[0].strip()
    if not _ID.fullmatch(dataset_id):
        raise InputError(f"{dataset_id!r} is not a KBOB id.")
    at = next(k for k, heading in enumerate(headings) if heading.startswith("bezug"))
    unit = str(cells[at + bool(module)])
    our_unit = read_unit(unit, place)[0]
    if module and our_unit not in ("tkm", "kWh", "MJ"):
        raise InputError(f"it is per {unit}, which is no unit of energy or of freight.")
    # The sheet on transport also lists fuels, which are used as any other energy.
    values = {
        key._replace(module="B6") if our_unit in ("kWh", "MJ") else key: cell * size
        for k, (key, size) in columns.items()
        if isinstance(cell := cells[k], float)
    }
    fields: dict[str, Any] = {}
    if not module:
        ends = [readings(end).get(".") for end in str(cells[at - 1]).split("-")]
        if all(ends):
            fields[MASS_FIELDS.get(our_unit, "density_kg_m3")] = sum(filter(None, ends)) / len(ends)
        if all(ends) and len(ends) > 1:
            fields["conversion_source"] = f"Assumed: the middle of the stated {cells[at - 1]}"
        is_one_makers = dataset_id.count(".") == 2
        fields["kind"] = _KINDS.get(dataset_id[:2], "component" if is_one_makers else "")
        fields["note"] = "Stored carbon is not credited. C4 is all of disposal, haulage included."
    source = f"{source}, {dataset_id}"
    return published(
        dataset_id, (str(cells[2]),), 1.0, unit, place, values, source=source, region="CH", **fields
    )
