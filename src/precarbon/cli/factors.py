"""`precarbon factors`. Each command imports what it needs, so that other commands start fast."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from precarbon.cli.terminal import print_table, say

if TYPE_CHECKING:
    from precarbon.model.factors import Dataset, Library

app = typer.Typer(help="Look at, match against and add to a factor library.", no_args_is_help=True)

LibraryName = Annotated[str, typer.Option("--library", help="NAME, or NAME@VERSION.")]
_NOTES_SHOWN = 10
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]


@app.command("list")
def list_datasets(library: LibraryName = "cn", as_json: AsJson = False) -> None:
    """List the datasets of a library."""
    from precarbon.factors.store import library_names, load_library

    loaded = load_library(library)
    _print_datasets(loaded, list(loaded.datasets.values()), as_json)
    if not as_json:
        typer.echo(f"Libraries: {', '.join(library_names())}")


@app.command()
def search(text: str, library: LibraryName = "cn", as_json: AsJson = False) -> None:
    """Find datasets by id, name, family or source, or by a material word in any language."""
    from precarbon.factors.search import search
    from precarbon.factors.store import load_library

    loaded = load_library(library)
    _print_datasets(loaded, search(loaded, text), as_json)


@app.command()
def show(
    dataset_id: Annotated[str, typer.Argument(metavar="ID")],
    library: LibraryName = "cn",
    as_json: AsJson = False,
) -> None:
    """Show everything about one dataset."""
    from precarbon.factors.store import load_library

    _print_dataset(load_library(library), dataset_id, as_json)


@app.command()
def match(
    names: Annotated[list[str], typer.Argument(metavar="NAME...")],
    library: LibraryName = "cn",
    as_json: AsJson = False,
) -> None:
    """Show what material names would be matched to, and why."""
    from precarbon.factors.matching import Matcher
    from precarbon.factors.store import load_library

    matcher = Matcher(load_library(library))
    keys = ("name", "family", "factor", "confidence")
    matches = [matcher.match(name) for name in names]
    if as_json:
        _print_json([{key: getattr(found, key) for key in keys} for found in matches])
        return
    rows = [
        (m.name, m.family or "unknown", m.factor or "", f"{m.confidence:.2f}", m.reason)
        for m in matches
    ]
    print_table((*keys, "reason"), rows)


@app.command()
def add(
    dataset_id: Annotated[str, typer.Argument(metavar="ID")],
    source: Annotated[str, typer.Option(help="Where the figures come from.")] = "",
    from_result: Annotated[Path | None, typer.Option(metavar="FILE", help="A result.json.")] = None,
    piece: Annotated[str, typer.Option(help="Its piece to save: a name, mark or GlobalId.")] = "",
    gwp: Annotated[
        float | None, typer.Option(help="kg CO2e: A1-A3, or A4 for transport and B6 for energy.")
    ] = None,
    unit: Annotated[str | None, typer.Option(help="kg, t, m3, m2, m, piece, tkm, kWh, MJ.")] = None,
    per: Annotated[float | None, typer.Option(help="How many units --gwp is for; 1 if unset.")] = (
        None
    ),
    name: Annotated[str | None, typer.Option(help="The id if unset.")] = None,
    kind: Annotated[
        str | None, typer.Option(help="material (if unset), window, door, transport or energy.")
    ] = None,
    family: Annotated[str | None, typer.Option(help="Read from the name if unset.")] = None,
    density: Annotated[float | None, typer.Option(help="kg/m3.")] = None,
    kg_per_m2: float | None = None,
    kg_per_m: float | None = None,
    kg_per_piece: float | None = None,
    thickness_m: float | None = None,
    includes_reinforcement: Annotated[
        bool | None, typer.Option(help="Whether --gwp covers the bars of a concrete product.")
    ] = None,
    region: str | None = None,
    year: int | None = None,
    note: str | None = None,
    valid_until: Annotated[
        str | None, typer.Option(help="The last valid year or day: 2027 or 2027-05-31.")
    ] = None,
    library: Annotated[str, typer.Option(help="It is started if it does not exist.")] = "cn",
    as_json: AsJson = False,
) -> None:
    """Add a dataset, or edit the one with this id."""
    from precarbon.errors import InputError
    from precarbon.jobs.factors import add_dataset
    from precarbon.model.factors import Family
    from precarbon.model.validity import read_validity

    if from_result or piece:
        from precarbon.jobs.factor_files import save_piece

        if not (from_result and piece) or gwp is not None:
            raise InputError("To save a piece, give both --from-result and --piece, and no --gwp.")
        _print_dataset(save_piece(from_result, piece, dataset_id, library), dataset_id, as_json)
        return
    if family is not None and family not in list(Family):
        raise InputError(f"--family {family!r} is unknown. Use one of {', '.join(Family)}.")
    fields = {
        "unit": unit,
        "declared_quantity": per,
        "name": name,
        "kind": kind,
        "family": Family(family) if family else None,
        "density_kg_m3": density,
        "kg_per_m2": kg_per_m2,
        "kg_per_m": kg_per_m,
        "kg_per_piece": kg_per_piece,
        "thickness_m": thickness_m,
        "includes_reinforcement": includes_reinforcement,
        "region": region,
        "year": year,
        "note": note,
        "valid_until": valid_until and read_validity(valid_until),
    }
    given = {key: value for key, value in fields.items() if value is not None}
    _print_dataset(add_dataset(library, dataset_id, source, gwp, given), dataset_id, as_json)


@app.command("import")
def import_files(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...")],
    library: Annotated[str, typer.Option(help="It is started if it does not exist.")],
    as_json: AsJson = False,
) -> None:
    """Import ÖKOBAUDAT, ILCD+EPD, openEPD, BR18, Boverket, CO2data, KBOB or your own table."""
    from precarbon.jobs.factor_files import import_factors

    done = import_factors(files, library)
    if as_json:
        _print_json(done)
        return
    for reason in done["skipped"]:
        say(f"Skipped {reason}", "yellow")
    notes = done["notes"][len(done["doubts"]) :]
    for note in notes[:_NOTES_SHOWN]:
        say(f"Note: {note}")
    if len(notes) > _NOTES_SHOWN:
        say(f"There are {len(done['notes']):,} notes in all; --json lists them.")
    for warning in done["doubts"]:
        say(f"Warning: {warning}", "yellow")
    counts = ", ".join(f"{done[key]:,} {key}" for key in ("added", "changed", "unchanged"))
    target = f"{done['library']}@{done['version']}"
    say(f"{', '.join(done['formats'])} into {target}: {counts}, {len(done['skipped']):,} skipped.")


@app.command()
def export(file: Path, library: LibraryName = "cn") -> None:
    """Write a library as a .csv or .xlsx table that `import` reads back."""
    from precarbon.jobs.factor_files import export_factors

    saved = export_factors(file, library)
    say(f"Wrote {len(saved.datasets):,} datasets of {saved.name}@{saved.version} to {file}.")


def _print_datasets(library: "Library", datasets: list["Dataset"], as_json: bool) -> None:
    from precarbon.jobs.factors import unit_impacts

    if as_json:
        _print_json(
            [
                {"id": item.id, "name": item.name, "unit": item.unit, "impacts": unit_impacts(item)}
                for item in datasets
            ]
        )
        return
    rows = []
    for item in datasets:
        gwp = [
            f"{value:g} ({module})" for module, value in unit_impacts(item).get("GWP", {}).items()
        ]
        name = f"{item.name} (proxy)" if item.proxy else item.name
        rows.append((item.id, name, ", ".join(gwp) or "not declared", item.unit))
    if rows:
        print_table(("id", "name", "kg CO2e", "per"), rows)
    typer.echo(f"{len(rows)} of {len(library.datasets)} in {library.name}@{library.version}")


def _print_dataset(library: "Library", dataset_id: str, as_json: bool) -> None:
    from precarbon.jobs.factors import describe, find_dataset

    dataset = find_dataset(library, dataset_id)
    described = {"library": f"{library.name}@{library.version}", **describe(dataset)}
    if as_json:
        _print_json(described)
        return
    del described["values"], described["impacts"]
    if described.pop("expired"):
        described["valid_until"] += " (expired)"
    scores = described["quality"].items()
    described["quality"] = ", ".join(f"{key} {n}" for key, n in scores if n is not None)
    rows = [(key, str(value)) for key, value in described.items() if value not in (None, "")]
    per = f"per {dataset.declared_quantity:g} {dataset.unit}"
    for key, value in dataset.values.items():
        unit = library.indicator_units[key.indicator]
        rows.append((" ".join(key).strip(), f"{value:g} {unit} {per}"))
    print_table(("field", "value"), rows)


def _print_json(content: Any) -> None:
    import json

    typer.echo(json.dumps(content, indent=2))  # ASCII, so any console or pipe can carry it
