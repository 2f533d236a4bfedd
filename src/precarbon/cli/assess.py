"""`precarbon assess` and `precarbon init`."""

from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from precarbon.cli.lower_options import print_lower_options
from precarbon.cli.options import (
    Boundary,
    Code,
    Columns,
    Config,
    LibraryName,
    Mapping,
    Method,
    Out,
    PresetName,
    Scheduler,
    Seed,
    Use,
)
from precarbon.cli.presets import print_preset
from precarbon.errors import InputError

_HOTSPOTS = _TABLES = 5
_WELL_CODED = 0.95  # with less, what seems to be missing may only have no code


def assess(
    inputs: Annotated[
        list[Path],
        typer.Argument(metavar="INPUT...", help="IFC, ifcZIP, a Revit export, CSV or Excel."),
    ],
    out: Out = None,
    config: Config = None,
    preset: PresetName = None,
    building_use: Use = None,
    library: LibraryName = None,
    mapping: Mapping = None,
    accept_proposals: Annotated[
        bool, typer.Option("--accept-proposals", help="Count the matches that are only proposed.")
    ] = False,
    combine: Annotated[
        bool, typer.Option("--combine", help="The inputs are the models of one building.")
    ] = False,
    geometry: Annotated[
        str | None, typer.Option(help="fast (the default), or exact to mesh every element twice.")
    ] = None,
    method: Method = None,
    boundary: Boundary = None,
    floor_area: Annotated[
        str | None, typer.Option(metavar="M2", help="Use this floor area instead of the model's.")
    ] = None,
    element_scheme: Annotated[
        str | None, typer.Option(help="For the element table: rics (if unset), din276, uniformat.")
    ] = None,
    plan_loads: Annotated[
        bool, typer.Option("--plan-loads", help="Count deliveries from a truck load plan.")
    ] = False,
    design_bars: Annotated[
        bool, typer.Option("--design-bars", help="Design the bars, in place of allowances.")
    ] = False,
    code: Code = None,
    seed: Seed = None,
    scheduler: Scheduler = None,
    columns: Columns = None,
    only: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FILES",
            help="Write only these beside result.json: report, schedule, model, lcax, ledger.csv, "
            "ledger.parquet.",
        ),
    ] = None,
) -> None:
    """Assess a model or a bill of quantities."""
    from precarbon.cli.terminal import progress_bar, say
    from precarbon.jobs.assess import default_folder, run_assess
    from precarbon.jobs.wanted_outputs import REPORT, outputs_named
    from precarbon.settings import load_settings, with_columns

    settings = load_settings(
        config,
        preset=preset,
        building_use=building_use,
        library=library,
        mapping=mapping,
        accept_proposals=accept_proposals or None,
        geometry=geometry,
        method=method,
        boundary=boundary,
        element_scheme=element_scheme,
        floor_area_m2=floor_area,
        floor_area_source=None if floor_area is None else "user",
        transport={"seed": seed},
        uncertainty={"seed": seed},
    )
    settings = with_columns(settings, columns)
    out, outputs = out or default_folder(inputs), outputs_named(only or None)
    with ExitStack() as stack:
        elsewhere = None
        if scheduler:
            from precarbon.cluster.assessments import assess_on
            from precarbon.cluster.connection import connect

            elsewhere = partial(assess_on, stack.enter_context(closing(connect(scheduler))))
        progress = stack.enter_context(progress_bar())
        results = run_assess(
            inputs,
            out,
            settings,
            plan_loads,
            progress,
            elsewhere,
            combines=combine,
            design_bars=design_bars,
            code=code,
            outputs=outputs,
        )
    for result in results:
        _print_result(result)
    if len(results) > 1:
        say("Each input was assessed by itself. If they are one building, add --combine.")
    say(f"Open {out / REPORT}" if REPORT in outputs else f"The results are in {out}")


def _print_result(result: dict[str, Any]) -> None:
    from precarbon.cli.terminal import print_coverage, print_table, print_warnings, say
    from precarbon.model.wording import number, percent

    covered, gwp_kg = result["coverage"], result["gwp_kg"]
    say()
    say(f"{result['input']['name']}, with the factor library {result['library']['name']}")
    for table in result["tables"][:_TABLES]:
        say(table["statement"])
    if more := len(result["tables"][_TABLES:]):
        say(f"The workbook says how {more} more tables were read.")
    if gwp_kg is None:
        say("No total: nothing could be assessed.", "bold red")
    else:
        say(f"Total: {number(gwp_kg)} kg CO2e ({result['modules_in_total']})", "bold")
    if spread := result["uncertainty"]:
        say(
            "95 % interval, from data quality: {} to {}".format(*map(number, spread["interval_kg"]))
        )
    print_coverage(covered)
    if covered["allowance_share"]:
        share = percent(covered["allowance_share"])
        say(f"{share} of A1-A3 rests on allowances, such as for bars that are not modelled.")
    if bars := result.get("designed_bars"):
        say(bars["statement"])
        if bars["replaced_allowance"]["elements"]:
            say(bars["basis"])
    if statement := result["overlaps"]["statement"]:
        say(statement)
    if result["gwp_kg_per_m2"] is not None:
        area = f"{number(result['floor_area_m2'])} m², from {result['floor_area_source']}"
        say(f"{number(result['gwp_kg_per_m2'])} kg CO2e/m² over {area}")
    if result["upfront_kg"] is not None:
        say(f"Upfront carbon (A1-A5): {number(result['upfront_kg'])} kg CO2e")
    if statement := result["stored_carbon"]["statement"]:
        say(statement)
    if gwp_kg is not None:
        say()
        modules = result["totals"]["GWP"].items()
        rows = [("D (not in the total)" if m == "D" else m, number(kg)) for m, kg in modules]
        print_table(("Module", "kg CO2e"), rows, texts=1)
        say()
        hotspots = [
            (
                row["name"],
                number(row["gwp_kg"]),
                f"{row['gwp_kg'] / gwp_kg:.0%}" if gwp_kg > 0 else "",
            )
            for row in result["types"][:_HOTSPOTS]
            if row["gwp_kg"]
        ]
        print_table(("Hotspots", "kg CO2e", "Share"), hotspots, texts=1)
        scope = result["element_scope"]
        missing = scope["not_counted"] + scope["absent"]
        if missing and (scope["coded_share"] or 0) >= _WELL_CODED:
            say()
            say(f"Not in the total: {'; '.join(missing)}.")
    if models := result["source_models"]:
        say()
        sizes = ("volume_m3", "counted_m3", "gwp_kg")
        lines = [(row["name"], *(number(row[key]) for key in sizes)) for row in models]
        print_table(("Model", "m³ modelled", "m³ counted", "kg CO2e"), lines, texts=1)
    print_preset(result)
    print_lower_options(result)
    say()
    print_warnings(result["warnings"])


def init(path: Annotated[Path, typer.Argument()] = Path("precarbon.toml")) -> None:
    """Write a commented settings file."""
    from precarbon.settings import template

    try:
        with path.open("x", encoding="utf-8") as stream:
            stream.write(template())
    except FileExistsError:
        raise InputError(f"{path} exists already. Give another name, or remove it.") from None
    except OSError as error:
        raise InputError(
            f"{path} cannot be written: {error.strerror}. Give another path."
        ) from None
    typer.echo(f"Wrote {path}. Use it with --config.")
