"""The assess job: a model or a bill in, a folder of results out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from precarbon.accounting.assessment import Assessment, Quantities
from precarbon.accounting.results.breakdowns import gathered
from precarbon.accounting.results.result import summarise
from precarbon.errors import InputError
from precarbon.factors.mapping import write_mapping
from precarbon.factors.matching import Matcher
from precarbon.factors.names import read_name
from precarbon.jobs import wanted_outputs as wanted
from precarbon.jobs.assess_outputs import Findings, ModelToWrite, Outputs
from precarbon.jobs.head_start import is_started
from precarbon.jobs.inputs import Factors, read_model
from precarbon.jobs.lower_options import lower_options
from precarbon.jobs.matches import match_rows
from precarbon.jobs.output_folder import Staging, files_named_in, staged
from precarbon.jobs.output_folder.earlier import is_unchanged_output
from precarbon.jobs.outputs import (
    is_same_file,
    is_table,
    new_result,
    refuse_to_overwrite,
    write_result,
)
from precarbon.model.building import Building, Progress
from precarbon.model.factors import MaterialUse
from precarbon.model.federation import MAX_MODELS
from precarbon.model.notices import Concern, Notice
from precarbon.report.pages import write_page
from precarbon.settings import Settings, default_rules
from precarbon.settings.tables import choice_for

if TYPE_CHECKING:
    from precarbon.ifc.write_target import WriteBackTarget
    from precarbon.jobs.transport import DeliveryPlanner
    from precarbon.revit.takeoff import RevitModel

    Target = WriteBackTarget | RevitModel

Result = dict[str, Any]
_LOWER_MAPPINGS = ("lower-carbon-mapping.csv", "lower-carbon-mapping-2.csv")
_OWN_NAMES = (
    "transport", "result.json", "report.html", "schedule.xlsx", "ledger.csv", "lcax.json",
    "ledger.parquet", "mapping.csv", "view.json", *_LOWER_MAPPINGS,
)  # fmt: skip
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
    """One building's assessment, as plain data that another machine can carry out."""

    path: Path
    folder: Path
    settings: Settings
    plan_loads: bool
    mapping_name: str
    notices: tuple[Notice, ...]
    with_view: bool = False
    more_paths: tuple[Path, ...] = ()  # the building's other models
    design_bars: bool = False
    outputs: frozenset[str] = wanted.ALL_OUTPUTS


Assessor = Callable[[Sequence[Order], Progress], list[Result]]


def run_assess(
    paths: Sequence[Path],
    out: Path,
    settings: Settings,
    plan_loads: bool = False,
    progress: Progress = lambda *_: None,
    elsewhere: Assessor | None = None,
    with_view: bool = False,
    combines: bool = False,
    design_bars: bool = False,
    code: str | None = None,
    outputs: frozenset[str] = wanted.ALL_OUTPUTS,
) -> list[Result]:
    """Several inputs get a folder each, and a page that lists them, unless they are combined."""
    if design_bars:
        settings = _for_design(paths, settings, code, combines)
    elif code:
        raise InputError("--code says how bars are designed. Add --design-bars, or leave it out.")
    if combines and len(paths) > 1:
        if elsewhere:
            raise InputError("--combine works on this machine alone. Leave out --scheduler.")
        manner = (with_view, design_bars, outputs)
        return [_assess_as_one(paths, out, settings, plan_loads, progress, *manner)]
    folders = _folder_names(paths) if len(paths) > 1 else [""]
    refuse_to_overwrite((out / folder / name for folder in folders for name in outputs), paths)
    factors = Factors(settings)
    with staged(out, [*paths, *files_named_in(settings)]) as staging:
        scratch, orders = staging.folder, []
        for path, folder in zip(paths, folders, strict=True):
            (scratch / folder).mkdir(exist_ok=True)
            mapping = _free_mapping_name(out / folder, settings.mapping, factors, staging)
            order = Order(path, scratch / folder, settings, plan_loads, *mapping, with_view)
            orders.append(replace(order, design_bars=design_bars, outputs=outputs))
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
            if wanted.REPORT in outputs:
                write_page(scratch / "report.html", "index.html", r=index)
        staging.publish(index if len(paths) > 1 else results[0])
    return results


def _for_design(
    paths: Sequence[Path], settings: Settings, code: str | None, combines: bool
) -> Settings:
    from precarbon.jobs.optimise.frame_file import with_code

    bills = [path for path in paths if is_table(path)]
    if bills and not (combines and len(bills) < len(paths)):
        raise InputError(
            f"{bills[0]} is a bill, which has no structure to design bars for. Leave out "
            "--design-bars, or give an IFC model or a Revit export."
        )
    return settings.model_copy(update={"frame": with_code(settings.frame, code, settings.preset)})


def _assess_as_one(
    paths: Sequence[Path], out: Path, settings: Settings, plan_loads: bool, progress: Progress,
    with_view: bool, design_bars: bool, outputs: frozenset[str],
) -> Result:  # fmt: skip
    if len(paths) > MAX_MODELS:
        raise InputError(f"{len(paths)} models are over the limit of {MAX_MODELS}. Merge some.")
    written = [out / name for name in outputs - {wanted.MODEL}]
    if wanted.MODEL in outputs:
        written += [out / folder / wanted.MODEL for folder in _folder_names(paths)]
    refuse_to_overwrite(written, paths)
    factors = Factors(settings)
    with staged(out, [*paths, *files_named_in(settings)]) as staging:
        scratch = staging.folder
        mapping = _free_mapping_name(out, settings.mapping, factors, staging)
        order = Order(paths[0], scratch, settings, plan_loads, *mapping, with_view, (*paths[1:],))
        order = replace(order, design_bars=design_bars, outputs=outputs)
        return staging.publish(carry_out(order, factors, progress))


def _folder_names(paths: Sequence[Path]) -> list[str]:
    names: dict[str, str] = {}
    for number, path in enumerate(paths):
        if any(is_same_file(path, earlier) for earlier in paths[:number]):
            raise InputError(f"{path} is given twice. Give each input once.")
        name = path.stem.strip(". ") or "model"
        while name.casefold() in names or name.casefold() in _OWN_NAMES:
            name += f"-{number + 1}"
        names[name.casefold()] = name
    return list(names.values())


def _read(path: Path, order: Order, progress: Progress) -> tuple[Building, "Target | None"]:
    if not is_table(path):
        return read_model(path, order.settings, progress)
    from precarbon.bills import read_bill

    if order.plan_loads:
        raise InputError(
            f"{path} is a bill, which gives no sizes of pieces. Leave out --plan-loads, "
            "and give `precarbon transport` a piece list."
        )
    return read_bill(path, choice_for(path, order.settings.tables)), None


def _read_all(order: Order, progress: Progress) -> tuple[Building, list[ModelToWrite]]:
    """The building, and each of its models that can be written back."""
    if not order.more_paths:
        building, target = _read(order.path, order, progress)
        return building, [ModelToWrite(target, "", None)] if target else []
    from precarbon.accounting.prepare.alignment import combine

    paths = sorted((order.path, *order.more_paths))
    models, targets = [], {}
    for path, folder in zip(paths, _folder_names(paths), strict=True):
        model, target = _read(path, order, partial(_of_file, progress, path.name))
        is_shared = sum(other.name == path.name for other in paths) > 1
        models.append(replace(model, file_name=folder + path.suffix if is_shared else path.name))
        targets[models[-1].file_name] = (target, folder)
    progress("Joining the models", 0.0)
    building = combine(models, order.settings.combine)
    building.site = next((m.site for m in models if m.site != building.site), building.site)
    found = ((*targets[source.file_name], source) for source in building.models)
    written = [ModelToWrite(target, folder, source) for target, folder, source in found if target]
    return building, written


def _of_file(progress: Progress, name: str, stage: str, done: float) -> None:
    progress(f"{name}: {stage}", done)


def carry_out(order: Order, factors: Factors, progress: Progress) -> Result:
    settings, planner = order.settings, None
    if is_started():  # the vocabulary and the rules are read meanwhile, and remembered
        read_name("concrete")
        default_rules()
    building, models = _read_all(order, progress)
    if wanted.MODEL not in order.outputs:
        models.clear()
    if order.plan_loads:
        from precarbon.jobs.transport import DeliveryPlanner

        planner = DeliveryPlanner(settings, progress)
    designer = None
    if order.design_bars:
        progress("Designing the bars", 0.0)
        from precarbon.jobs.designed_bars import DesignedBars

        designer = DesignedBars(factors.assess(building, settings), progress)
        building = designer.applied_to(building)
    progress("Accounting", 0.0)
    assessment = factors.assess(building, settings, planner)
    assessment.building.notices += order.notices
    bars = {"designed_bars": designer.explain_in(assessment)} if designer else {}
    with Outputs(order.folder, order.outputs, assessment) as outputs:
        findings = _findings(order, assessment, factors.matcher(building), planner, bars)
        outputs.finish(findings, models, progress)
    return findings.result


def _findings(
    order: Order, assessment: Assessment, matcher: Matcher, planner: "DeliveryPlanner | None",
    bars: Result,
) -> Findings:  # fmt: skip
    """Writes the mappings and the load plan on the way."""
    folder, settings = order.folder, order.settings
    result = new_result("assess", {"mapping_file": order.mapping_name, **summarise(assessment)})
    result |= bars
    result["project"] = settings.project.as_row()
    lower_path = folder / _lower_mapping_name(settings.mapping)
    result["lower_options"] = lower_options(
        assessment, result["gwp_kg"], matcher.choices, lower_path
    )
    trucks = None
    if planner and planner.result:
        planner.write(folder / "transport")
        result["transport"] = {key: planner.result[key] for key in _PLAN_KEYS}
        trucks = planner.annotations()
    uses = material_uses(assessment.quantities)
    if works := assessment.external_works:
        names = {use.match.name for use in uses}
        uses += [use for use in material_uses(works.quantities) if use.match.name not in names]
    uses += [MaterialUse(match, 0.0, 0) for match in matcher.substitution_matches()]
    write_mapping(folder / order.mapping_name, uses)
    matches = match_rows(uses, assessment.library) if order.with_view else None
    return Findings(result, trucks, matches)


def _lower_mapping_name(given: Path | None) -> str:
    """The given mapping may be the last run's, in this very folder."""
    usual, other = _LOWER_MAPPINGS
    return other if given and given.name.casefold() == usual else usual


def _free_mapping_name(
    folder: Path, given: Path | None, factors: Factors, staging: Staging
) -> tuple[str, tuple[Notice, ...]]:
    """A mapping file that the user has written in is never replaced."""
    path, number = folder / "mapping.csv", 1
    message = f"{path} holds choices that were not used. Pass it with --mapping."
    while (given and is_same_file(given, path)) or (
        # Our own numbered copy of the choices may go, or each run would add one.
        factors.holds_other_choices(path) and not (number > 1 and is_unchanged_output(path))
    ):
        staging.spare(path)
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
