"""The scenarios job: precast against in-situ, and four ends of life."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from precarbon.accounting.assessment import Assessment
from precarbon.accounting.results.comparison import paired_draws
from precarbon.accounting.results.result import basis_of
from precarbon.accounting.results.rollups import Rollup, per, total
from precarbon.accounting.uncertainty.result import within_total
from precarbon.accounting.uncertainty.terms import terms_of
from precarbon.accounting.variants import VARIANTS, frame_members
from precarbon.errors import InputError
from precarbon.jobs.output_folder import files_named_in, staged
from precarbon.jobs.outputs import new_result, refuse_to_overwrite, write_result
from precarbon.jobs.studies.circular import circular_scenarios
from precarbon.jobs.studies.subject import Subject, break_even_km
from precarbon.jobs.studies.sweeps import check_sweeps, distance_sweep, frame_sweeps, run_sweeps
from precarbon.model.building import Progress
from precarbon.model.factors import Family
from precarbon.model.lifecycle import GWP, UPFRONT, Assumption, Process, span
from precarbon.model.notices import Concern, Notice
from precarbon.model.zones import Construction
from precarbon.report.studies import write_scenarios
from precarbon.settings import Settings

Row = dict[str, Any]
_NOT_REDESIGNED = "The variants keep the model's sections. Give a frame file to have each designed."
_FILLED = (
    "In situ, hollow planks become solid slabs of the same depth, with the allowance for bars. "
    "That is much of the saving, and an in-situ design may be thinner."
)


def run_scenarios(
    path: Path, out: Path, settings: Settings, progress: Progress = lambda *_: None
) -> Row:
    refuse_to_overwrite([out / "scenarios.xlsx"], [path])
    subject = Subject(path, settings, progress)
    check_sweeps(subject)
    with staged(out, [path, *files_named_in(settings)]) as staging:
        base = subject.assess(subject.settings)
        rollup, notices = Rollup(base.ledger), list[Notice]()
        if not total(rollup.totals()):
            raise InputError(
                f"Nothing in {path} could be assessed. Run `precarbon assess` on it, and correct "
                "its mapping."
            )
        precast, sweeps = None, list[Row]()
        if members := frame_members(base.quantities):
            if not subject.is_frame:
                notices.append(Notice(Concern.STUDY, _NOT_REDESIGNED))
            if any(member.is_hollow for member in members):
                notices.append(Notice(Concern.STUDY, _FILLED))
            precast, sweeps = _variants(subject, base.assumptions, notices, progress)
        else:
            what = "is a bill, with no shapes" if subject.is_bill else "has no concrete frame"
            message = (
                f"{path.name} {what}, so no precast variants are built. Set two of your own side "
                "by side with `precarbon compare`."
            )
            sweeps, notices = run_sweeps(
                subject, subject.settings, settings.sweeps, [None], progress
            )
            notices.append(Notice(Concern.STUDY, message))
        circular = circular_scenarios(subject, base, notices, progress)
        content = {"precast": precast, "sweeps": sweeps, "circular": circular}
        result = new_result("scenarios", basis_of(base, rollup, notices) | content)
        result["assumptions"] = list(map(asdict, dict.fromkeys(base.assumptions)))
        write_scenarios(staging.folder, result)
        write_result(staging.folder, result)
        return staging.publish(result)


def _variants(
    subject: Subject, assumptions: list[Assumption], notices: list[Notice], progress: Progress
) -> tuple[Row, list[Row]]:
    settings = _for_variants(subject.settings, notices)
    rows, lines, in_situ = list[Row](), {}, None
    for name in VARIANTS:
        progress(f"Building the {name} frame", len(rows) / len(VARIANTS))
        assessment = subject.assess(settings, name)
        totals, terms = Rollup(assessment.ledger).totals(), within_total(terms_of(assessment)[0])
        in_situ = terms if in_situ is None else in_situ
        gwp_kg, lines[name] = total(totals) or 0.0, subject.by_distance(settings, name)
        first_kg = rows[0]["gwp_kg"] if rows else gwp_kg
        paired = paired_draws(terms, in_situ, settings.uncertainty)
        assumptions += assessment.assumptions
        rows.append(
            {
                "name": name,
                "gwp_kg": gwp_kg,
                "gwp_kg_per_m2": per(gwp_kg, assessment.floor_area.area_m2),
                "modules": totals.get(GWP, {}),
                "saving_kg": first_kg - gwp_kg,
                "saving_share": per(first_kg - gwp_kg, first_kg),
                "saving_interval_kg": paired["difference"]["interval_kg"],
                "probability_lower": paired["probability_a_lower"] if rows else None,
                "break_even_km": break_even_km(lines[name], lines["in-situ"]),
                "gwp_kg_per_km": lines[name][1],
                **_quantities(assessment),
            }
        )
    source = "Huang and Wang 2023"
    for key, value in settings.variants:
        is_default = key not in settings.variants.model_fields_set
        assumptions.append(
            Assumption(
                "Precast variants",
                f"{key} = {value:g}",
                "the frame",
                source if is_default else "Your settings",
                is_default,
            )
        )
    asked = settings.sweeps or frame_sweeps(subject)
    sweeps, more = run_sweeps(subject, settings, asked, list(VARIANTS), progress)
    notices += more
    modules = span(tuple(m for m in rows[0]["modules"] if m != "D"))
    precast = {"method": settings.method, "modules_in_total": modules, "variants": rows}
    return precast, [distance_sweep(lines), *sweeps]


def _for_variants(settings: Settings, notices: list[Notice]) -> Settings:
    """Only the quota method knows embedded parts and site days. Measured work fits one variant."""
    given = settings.model_fields_set
    changes: Row = {"activities": (), "operation": ()}
    changes |= {} if "boundary" in given else {"boundary": UPFRONT}
    changes |= {} if "method" in given else {"method": "quota"}
    messages = {
        "The variants leave out your [[activities]].": bool(settings.activities),
        "The process method counts neither embedded parts nor site days, which the "
        'quota method does. Leave out method = "process" to use that.': "method" in given
        and settings.method == "process",
        f"The variants are priced by Chinese work items, not by {settings.library}. Set method = "
        '"process" to use the library.': "method" not in given
        and not settings.library.startswith("cn"),
    }
    notices += [Notice(Concern.STUDY, message) for message, applies in messages.items() if applies]
    return settings.model_copy(update=changes)


def _quantities(assessment: Assessment) -> Row:
    items, lines = assessment.quantities.items, assessment.ledger.lines
    concrete = [item for item in items if item.family is Family.CONCRETE]
    precast = [item for item in concrete if item.construction is Construction.PREFABRICATED]
    whole = lines.filter(lines["item"].is_null()).select("process", "factor", "quantity").rows()
    is_quota = assessment.settings.method == "quota"

    def amount(prefix: str, process: Process) -> float | None:
        found = (n for own, factor, n in whole if own == process and factor.startswith(prefix))
        return sum(found, 0.0) if is_quota else None

    return {
        "concrete_m3": sum(item.solid_m3 or 0.0 for item in concrete),
        "precast_m3": sum((item.solid_m3 or 0.0 for item in precast), 0.0),
        "rebar_kg": sum(item.mass_kg or 0.0 for item in items if item.family is Family.REBAR),
        "site_formwork_m2": sum(
            i.formed_m2 for i in concrete if i.construction is Construction.IN_SITU
        ),
        "embedded_parts": amount("quota-part-", Process.MATERIALS),
        "site_days": amount("quota-hoisting-", Process.SITE_PLANT),
    }
