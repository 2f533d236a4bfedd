"""The assess job: a model or a bill in, a folder of results out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from precarbon.accounting.assessment import Quantities
from precarbon.accounting.results.breakdowns import gathered
from precarbon.accounting.results.result import summarise
from precarbon.errors import InputError
from precarbon.factors.mapping import write_mapping
from precarbon.jobs.inputs import Factors, read_model
from precarbon.jobs.matches import match_rows
from precarbon.jobs.outputs import (
    is_same_file,
    is_table,
    new_result,
    refuse_to_overwrite,
    staged,
    write_result,
)
from precarbon.jobs.write_back import write_back
from precarbon.model.building import Progress
from precarbon.model.factors import MaterialUse
from precarbon.model.notices import Concern, Notice, group_warnings
from precarbon.report.assessment_page import drawn_model, write_report, write_view
from precarbon.report.lcax import write_lcax
from precarbon.report.pages import write_page
from precarbon.report.schedule import write_ledger_csv, write_schedule
from precarbon.settings import Settings

Result = dict[str, Any]
_PLAN_KEYS = ("gwp_kg", "statement", "lower_bound_trucks", "distance_km", "batches")
_INDEX_KEYS = (
    "input",
    "gwp_kg",
    "gwp_kg_per_m2",
    "modules_in_total",
    "floor_area_m2",
    "totals",
    "coverage",
)


def default_folder(paths: Sequence[Path]) -> Path:
    return Path(f"{paths[0].stem if len(paths) == 1 else 'models'}-carbon")


@dataclass(frozen=True, slots=True)
class Order:
    """One input's assessment, as plain data that another machine can carry out."""

    path: Path
    folder: Path
    settings: Settings
    plan_loads: bool
    mapping_name: str
    notices: tuple[Notice, ...]
    with_view: bool = False


Assessor = Callable[[Sequence[Order], Progress], list[Result]]


def run_assess(
    paths: Sequence[Path],
    out: Path,
    settings: Settings,
    plan_loads: bool = False,
    progress: Progress = lambda *_: None,
    elsewhere: Assessor | None = None,
    with_view: bool = False,
) -> list[Result]:
    """Several inputs get a folder each, and a page that lists them."""
    folders = _folder_names(paths) if len(paths) > 1 else [""]
    refuse_to_overwrite(
        (out / f / n for f in folders for n in ("model.ifc", "schedule.xlsx", "ledger.csv")), paths
    )
    factors = Factors(settings)
    with staged(out, [*paths, *filter(None, [settings.mapping])]) as scratch:
        orders = []
        for path, folder in zip(paths, folders, strict=True):
            (scratch / folder).mkdir(exist_ok=True)
            mapping = _free_mapping_name(out / folder, settings.mapping, factors)
            orders.append(Order(path, scratch / folder, settings, plan_loads, *mapping, with_view))
        if elsewhere:
            results = elsewhere(orders, progress)
        else:
            results = [carry_out(order, factors, progress) for order in orders]
        if len(paths) > 1:
            rows = [
                {"folder": folder, **{key: result[key] for key in _INDEX_KEYS}}
                for folder, result in zip(folders, results, strict=True)
            ]
            index = new_result("assess", {"models": rows})
            write_result(scratch, index)
            write_page(scratch / "report.html", "index.html", r=index)
    return results


def _folder_names(paths: Sequence[Path]) -> list[str]:
    names: dict[str, str] = {}
    for number, path in enumerate(paths):
        if any(is_same_file(path, earlier) for earlier in paths[:number]):
            raise InputError(f"{path} is given twice. Give each input once.")
        name = path.stem.strip(". ") or "model"
        while name.casefold() in names:
            name += f"-{number + 1}"
        names[name.casefold()] = name
    return list(names.values())


def carry_out(order: Order, factors: Factors, progress: Progress) -> Result:
    path, folder, settings = order.path, order.folder, order.settings
    target = planner = None
    if is_table(path):
        from precarbon.bills import read_bill

        if order.plan_loads:
            raise InputError(
                f"{path} is a bill, which gives no sizes of pieces. Leave out --plan-loads, "
                "and give `precarbon transport` a piece list."
            )
        building = read_bill(path)
    else:
        building, target = read_model(path, settings, progress)
    if order.plan_loads:
        from precarbon.jobs.transport import DeliveryPlanner

        planner = DeliveryPlanner(settings, progress)
    progress("Accounting", 0.0)
    assessment = factors.assess(building, settings, planner)
    assessment.building.notices += order.notices
    result = new_result("assess", {"mapping_file": order.mapping_name, **summarise(assessment)})
    trucks = None
    if planner and planner.result:
        planner.write(folder / "transport")
        result["transport"] = {key: planner.result[key] for key in _PLAN_KEYS}
        trucks = planner.annotations()
    if target:
        progress("Writing the model", 0.2)
        result["warnings"] += group_warnings(
            write_back(target, folder, (assessment, result), trucks)
        )
    del target
    progress("Writing the schedule", 0.4)
    uses = material_uses(assessment.quantities)
    write_mapping(folder / order.mapping_name, uses)
    write_ledger_csv(folder / "ledger.csv", assessment, result)
    write_schedule(folder / "schedule.xlsx", assessment, result)
    progress("Writing the report", 0.8)
    write_lcax(folder / "lcax.json", assessment, result)
    model = drawn_model(assessment, result)
    write_report(folder / "report.html", result, model)
    if order.with_view:
        write_view(folder / "view.json", result, model, match_rows(uses, factors.library))
    write_result(folder, result)
    return result


def _free_mapping_name(
    folder: Path, given: Path | None, factors: Factors
) -> tuple[str, tuple[Notice, ...]]:
    """A mapping file that the user has written in is never replaced."""
    path, number = folder / "mapping.csv", 1
    message = f"{path} holds choices that were not used. Pass it with --mapping."
    while (given and is_same_file(given, path)) or factors.holds_other_choices(path):
        number += 1
        path = folder / f"mapping-{number}.csv"
    return path.name, (Notice(Concern.UNUSED_SETTING, message),) * (number > 1 and not given)


def material_uses(quantities: Quantities) -> list[MaterialUse]:
    items = quantities.items
    uses = {
        name: MaterialUse(
            alike[0].match,
            sum(item.modelled_m3 or item.solid_m3 or 0.0 for item in alike),
            len({item.element.key for item in alike}),
        )
        for name, alike in gathered((item.match.name for item in items), items).items()
    }
    # What the mapping leaves out must stay in it, or the next run would count it again.
    for readings in quantities.prepared.readings.values():
        for match in (each.match for each in readings if each.match.choice):
            uses.setdefault(match.name, MaterialUse(match, 0.0, 0))
    return list(uses.values())
