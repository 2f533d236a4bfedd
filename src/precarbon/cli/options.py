"""The options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Named after the input if unset.")]
Config = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Settings: see `precarbon init`.")
]
LibraryName = Annotated[str | None, typer.Option("--library", metavar="NAME", help="cn if unset.")]
PresetName = Annotated[
    str | None,
    typer.Option("--preset", metavar="NAME", help="A method: rics, br18, levels or gbt51366."),
]
Use = Annotated[
    str | None,
    typer.Option(
        "--building-use",
        metavar="USE",
        help="For a preset: house, flats, holiday-home, office, school, retail or other.",
    ),
]
Mapping = Annotated[Path | None, typer.Option(metavar="FILE", help="Your corrected mapping.csv.")]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column", metavar="ROLE=COLUMN", help="How to read a table's column, as in quantity=D."
    ),
]
Code = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="gb, or eurocode. A European preset picks eurocode."),
]
Seed = Annotated[int | None, typer.Option(help="The same seed gives the same result.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Work on this Dask cluster.")
]
Method = Annotated[str | None, typer.Option(help="process (if unset) or quota.")]
Boundary = Annotated[str | None, typer.Option(help="Such as A1-A3 or A1-A5; all if unset.")]
