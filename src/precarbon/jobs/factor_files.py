"""Factors from and to files: publishers' downloads, our own table, and an assessed piece."""

import json
from collections.abc import Sequence
from operator import itemgetter
from pathlib import Path
from typing import Any

from precarbon.errors import InputError
from precarbon.factors.importers import Imported, UnknownFormatError, files_in, own, read_factors
from precarbon.factors.importers.doubts import import_warnings
from precarbon.factors.store import change_library, load_library, save_datasets
from precarbon.jobs.output_folder import staged
from precarbon.model.factors import Dataset, Family, Library, ValueKey
from precarbon.report.sheets import Column, workbook
from precarbon.tables.writing import text_cell

_PIECE_MODULES = ("A1-A3", "C3", "C4", "D")  # the rest depend on where it is built


def import_factors(paths: Sequence[Path], library: str) -> dict[str, Any]:
    """All the files go in as one change, or none does. A folder stands for its files."""
    found = Imported()
    formats = [form for path in paths for form in _read_path(path, found)]
    if not found.datasets:
        cause = found.skipped[0] if found.skipped else f"{paths[0]} holds no datasets."
        raise InputError(f"Nothing was imported. {cause}")
    counts = {"added": 0, "changed": 0, "unchanged": 0}

    def edit(current: Library) -> list[Dataset]:
        for dataset in found.datasets.values():
            old = current.datasets.get(dataset.id)
            counts["added" if old is None else "unchanged" if old == dataset else "changed"] += 1
        return [d for d in found.datasets.values() if current.datasets.get(d.id) != d]

    doubts = import_warnings(list(found.datasets.values()))
    saved = change_library(library, edit, found.indicator_units, roles=found.roles)
    return {
        "library": saved.name,
        "version": saved.version,
        "formats": list(dict.fromkeys(formats)),
        **counts,
        "skipped": found.skipped,
        "notes": doubts + found.notes,
        "doubts": doubts,  # the notes that bear on a result's total or its standing
    }


def _read_path(path: Path, found: Imported) -> list[str]:
    """The formats that were read. A folder may hold other files too, which are listed."""
    if not path.is_dir():
        return [read_factors(path, found)]
    formats = []
    for file in files_in(path):
        try:
            formats.append(read_factors(file, found))
        except UnknownFormatError:
            found.skipped.append(f"{file}: it is in no known format of factors.")
    return formats


def export_factors(path: Path, library: str) -> Library:
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"{path} would be in no known format. End its name in .csv or .xlsx.")
    loaded = load_library(library)
    with staged(path.parent, []) as staging:
        draft = staging.folder / path.name
        if path.suffix.lower() == ".csv":
            own.write_csv(draft, loaded)
        else:
            _write_workbook(draft, loaded)
        staging.publish_file(path.name)
    return loaded


def _write_workbook(path: Path, library: Library) -> None:
    # Marked as in the CSV, so that one reader serves both.
    header, *rows = (
        [text_cell(cell) if isinstance(cell, str) else cell for cell in row]
        for row in own.table_of(library)
    )
    columns = [Column(name, itemgetter(k)) for k, name in enumerate(header)]
    with workbook(path) as sheets:
        sheets.table("Factors", columns, rows)


def save_piece(result_path: Path, piece: str, dataset_id: str, library: str) -> Library:
    """Saves one piece of an assessment as a factor for each cubic metre of it as modelled."""
    try:
        result = json.loads(result_path.read_bytes())
        row = _piece_row(result, piece, result_path)
        used = "{name}@{version}".format(**result["library"])
        values = {
            ValueKey(indicator, module): float(value)
            for indicator, by_module in row["impacts"].items()
            for module, value in by_module.items()
            if module in _PIECE_MODULES
        }
        dataset = Dataset(
            id=dataset_id,
            name=row["name"] or dataset_id,
            unit="m3",
            source=f"precarbon: {row['name']} in {result['input']['name']}, with {used}",
            values=values,
            declared_quantity=row["volume_m3"],
            kind="component",
            family=Family(row["family"]) if row["family"] else None,
            density_kg_m3=row["mass_kg"] / row["volume_m3"],
            kg_per_piece=row["mass_kg"],
            conversion_source="The same piece",
            includes_reinforcement=True,
            factory_made=row["construction"] == "prefabricated",
        )
        units = result["indicators"]
    except (OSError, ValueError, LookupError, TypeError, ArithmeticError, RecursionError) as error:
        raise InputError(
            f"{result_path} is not an assessment with that piece's volume ({error}). Give the "
            "result.json of `precarbon assess`."
        ) from None
    return save_datasets(library, [dataset], units)


def _piece_row(result: dict[str, Any], piece: str, path: Path) -> dict[str, Any]:
    ids = {
        e["piece_id"] for e in result["elements"] if piece in (e["global_id"], f"#{e['step_id']}")
    }
    rows = [
        row
        for row in result["pieces"]
        if piece == row["name"] or piece in row["marks"] or ids.intersection(row["step_ids"])
    ]
    if len(rows) != 1:
        choices = ", ".join(f"#{row['step_ids'][0]}" for row in rows[:8]) or "the Pieces sheet"
        raise InputError(
            f"{path} has {len(rows)} kinds of piece called {piece!r}. Give a mark, a GlobalId or "
            f"a STEP id: see {choices}."
        )
    if not rows[0]["is_complete"]:
        raise InputError(f"{piece!r} holds a material with no factor. Map it, and assess again.")
    return dict(rows[0])
