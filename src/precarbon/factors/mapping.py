"""The mapping file: each run lists its material names, and the user corrects them."""

import csv
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from precarbon.errors import InputError
from precarbon.factors.checks import DENSITY_RANGE_KG_M3
from precarbon.factors.matching import is_substitution, name_key
from precarbon.factors.search import nearest_ids
from precarbon.model.factors import Family, Library, MappingRow, MaterialUse
from precarbon.tables.writing import cell_text, text_cell

if TYPE_CHECKING:
    from precarbon.tables.reading import Row

# Only these are read back. The automatic match and the proposal have columns of their own, so
# that a guess which the user leaves alone stays a guess.
_USER_COLUMNS = ("name", "factor", "density_kg_m3", "solid_share")
_REPORT_COLUMNS = (
    "volume_m3", "elements", "matched_family", "matched_factor", "confidence", "method", "reason",
    "proposal", "proposal_reason",
)  # fmt: skip


def read_mapping(path: Path, library: Library) -> dict[str, MappingRow]:
    """The rows that the user filled in, by material name."""
    from precarbon.tables.reading import read_table

    numeric = ("density_kg_m3", "solid_share", "volume_m3", "confidence")
    table = read_table(path, ("name", "factor"), numeric, joins_sheets=True)
    _check_headers(path, table.headers)
    mapping: dict[str, MappingRow] = {}
    first_rows: dict[str, int] = {}
    untouched = []
    for row in table.rows:
        name, entry = _name(row.raw("name")), _entry(row, library)
        if entry == MappingRow():
            untouched.append(name)
        elif not row.text("name"):
            raise InputError(f"{row.place}: the name is empty. Fill it in, or remove the row.")
        elif is_substitution(name) and entry != MappingRow(entry.factor):
            raise InputError(
                f"{row.place}: {name!r} takes a dataset's id under factor, and nothing else. Give "
                "a family, exclude, a density or a share in the rows of the materials."
            )
        elif mapping.setdefault(name, entry) != entry:
            raise InputError(
                f"{row.place}: {name!r} is mapped differently in row {first_rows[name]}. Keep one "
                "of the two rows."
            )
        else:
            first_rows.setdefault(name, row.number)
    # An empty row for "beton" keeps the choice for "Beton" from spreading to it.
    keys = {name_key(name) for name in mapping}
    return {name: MappingRow() for name in untouched if name_key(name) in keys} | mapping


def write_mapping(path: Path, uses: Iterable[MaterialUse]) -> None:
    """Unmatched names first, then the rest, each by falling volume."""

    def order(use: MaterialUse) -> tuple[bool, float, str]:
        match = use.match
        settled = match.factor is not None or match.excluded or match.family is Family.AIR
        return settled, -use.volume_m3, match.name

    # The byte-order mark makes Excel read the file as UTF-8.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerow(_USER_COLUMNS + _REPORT_COLUMNS)
        # Quoted text keeps its outer spaces, and stays one cell under any list separator.
        writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
        writer.writerows(_cells(use) for use in sorted(uses, key=order))


def write_choices(path: Path, rows: Mapping[str, MappingRow]) -> None:
    """A mapping file of the user's columns alone."""
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerow(_USER_COLUMNS)
        csv.writer(file, quoting=csv.QUOTE_NONNUMERIC).writerows(
            [_name_cell(name), text_cell(row.choice), row.density_kg_m3, row.solid_share]
            for name, row in rows.items()
        )


def _name_cell(name: str) -> str:
    return f"'{name}" if _has_no_letter(name) else text_cell(name)


def _cells(use: MaterialUse) -> list[str | float | None]:
    match = use.match
    return [
        _name_cell(match.name),
        text_cell(match.choice),
        match.density_kg_m3,
        match.solid_share,
        round(use.volume_m3, 4),
        use.elements,
        match.family,
        text_cell(match.factor or ""),
        round(match.confidence, 2),
        match.method,
        text_cell(match.reason),
        text_cell(match.proposal.factor if match.proposal else ""),
        text_cell(match.proposal.reason if match.proposal else ""),
    ]


def _has_no_letter(name: str) -> bool:
    """A spreadsheet would rewrite such a name as a number or a date: "0120", "8.8"."""
    return not any(char.isalpha() for char in name)


def _name(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _has_no_letter(cell) else cell_text(cell)


def _check_headers(path: Path, headers: tuple[str, ...]) -> None:
    """Columns of the user's own are welcome, but a misspelt one must not be passed over."""
    from difflib import get_close_matches

    from precarbon.tables.reading import column_key

    optional = {column_key(column): column for column in _USER_COLUMNS[2:]}
    for header in headers:
        key = column_key(header)
        if key not in optional and (near := get_close_matches(key, optional, 1, cutoff=0.65)):
            raise InputError(
                f"{path}: the column {header!r} would not be read. Name it {optional[near[0]]}, "
                "or something unlike that if it is a note."
            )


def _entry(row: "Row", library: Library) -> MappingRow:
    density = row.value("density_kg_m3")
    least, most = DENSITY_RANGE_KG_M3
    if density is not None and not least <= density <= most:
        raise InputError(
            f"{row.place}: density_kg_m3 reads as {density:g}. Give kg/m3, from {least:g} to "
            f"{most:g}, without a thousands mark."
        )
    share = row.value("solid_share", percent=True)
    if share is not None and not 0 < share <= 1:
        raise InputError(
            f"{row.place}: solid_share reads as {share:g}. Give a share above 0 and up to 1, "
            "such as 0.15 or 15%. To leave the material out, write exclude under factor."
        )
    return chosen(cell_text(row.text("factor")), density, share, library, row.place)


def chosen(
    choice: str, density: float | None, share: float | None, library: Library, place: str
) -> MappingRow:
    """`choice` is a dataset's id, a family, exclude, or empty."""
    word = name_key(choice).replace(" ", "-").replace("_", "-")
    family = Family(word) if word in list(Family) else None
    is_id = choice and family is None and word != "exclude"
    factor = _dataset_id(choice, library, place) if is_id else None
    return MappingRow(factor, family, word == "exclude", density, share)


def _dataset_id(choice: str, library: Library, place: str) -> str:
    if choice in library.datasets:
        ids = [choice]
    else:
        ids = [known for known in library.datasets if name_key(known) == name_key(choice)]
    if len(ids) != 1:
        raise InputError(
            f"{place}: the library {library.name!r} has no dataset {choice!r}. The nearest ids "
            f"are {', '.join(nearest_ids(library, choice))}. Write an id, a family or exclude."
        )
    if (kind := library.datasets[ids[0]].kind) in ("transport", "energy"):
        raise InputError(f"{place}: {choice!r} is for {kind}. Choose a material, window or door.")
    return ids[0]
