"""`precarbon check`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from precarbon.cli.options import Code, Config, LibraryName, Mapping, Out, PresetName

_MOST_REASONS = 5


def check(
    path: Annotated[Path, typer.Argument(metavar="MODEL", help="An IFC model or a Revit export.")],
    out: Out = None,
    config: Config = None,
    library: LibraryName = None,
    mapping: Mapping = None,
    code: Code = None,
    preset: PresetName = None,
) -> None:
    """Show the utilisation of each member of a model's structure. Nothing is changed."""
    from precarbon.cli.terminal import print_warnings, progress_bar, say
    from precarbon.jobs.check import default_folder, run_check
    from precarbon.settings import load_settings

    settings, out = (
        load_settings(config, preset=preset, library=library, mapping=mapping),
        out or default_folder(path),
    )
    with progress_bar() as progress:
        result = run_check(path, out, settings, progress, code)
    say()
    say(result["basis"], "bold")
    say()
    print_utilisations(result)
    say()
    say(result["statement"], "bold green" if result["is_feasible"] else "bold red")
    print_warnings(result["warnings"])
    say("The check is preliminary until an engineer confirms it.")
    say(f"Open {out / 'report.html'}")


def print_utilisations(result: dict[str, Any]) -> None:
    from precarbon.cli.terminal import print_table, say

    counts = {"members": "Checked", "failing": "Failing"}
    if result["job"] == "check":
        counts["could_be_smaller"] = "Could be smaller"
    rows = [
        (
            row["kind"],
            *(f"{row[key]:,}" for key in counts),
            f"{row['median']:.2f}",
            f"{row['highest']:.2f}",
        )
        for row in result["utilisation_by_kind"]
    ]
    if rows:
        print_table(("", *counts.values(), "Median utilisation", "Highest"), rows, texts=1)
    for row in result["kept_by_reason"][:_MOST_REASONS]:
        say(f"{row['count']:,} × {row['reason']}")
