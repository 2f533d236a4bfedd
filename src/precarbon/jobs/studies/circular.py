"""Four circular scenarios, each a change of the settings."""

from typing import Any

from precarbon.accounting.assessment import Assessment
from precarbon.accounting.results.rollups import Rollup, total
from precarbon.accounting.uncertainty.sampling import sample, statistics
from precarbon.accounting.uncertainty.terms import terms_of
from precarbon.jobs.studies.subject import Subject
from precarbon.model.building import Progress
from precarbon.model.factors import Family
from precarbon.model.lifecycle import BEYOND, GWP, MODULES
from precarbon.model.notices import Concern, Notice
from precarbon.model.zones import Construction
from precarbon.settings import Settings
from precarbon.settings.varying import with_rules

_FROM_SCRAP = (Family.REBAR, Family.STEEL, Family.ALUMINIUM)
_WORDS = {
    "landfill": "Minerals and metals go to landfill.",
    "recycling": "They are recycled at the shares of the rules, or as their datasets declare.",
    "recycled content": "As recycling, and the building is partly made from scrap.",
    "reuse": "As recycling, but pieces are dry-jointed, and some are used again whole.",
}


def circular_scenarios(
    subject: Subject, base: Assessment, notices: list[Notice], progress: Progress
) -> list[dict[str, Any]]:
    whole_life = {"boundary": MODULES, "method": "process"}
    settings = subject.settings.model_copy(update=whole_life)
    source = {"source": "The circular scenario"}
    linear = with_rules(settings, {"recycled_content": 0, "connection": "wet", **source})
    scenarios = {
        "landfill": with_rules(linear, {"disposal": "landfill", **source}),
        "recycling": with_rules(linear, {"disposal": "declared", **source}),
        "recycled content": with_rules(
            _from_scrap(settings, base, notices), {"connection": "wet", **source}
        ),
        "reuse": with_rules(linear, {"connection": "dry", **source}),
    }
    if all(item.construction is Construction.IN_SITU for item in base.quantities.items):
        notices.append(Notice(Concern.STUDY, "Nothing is prefabricated, so nothing is reused."))
    rows: list[dict[str, Any]] = []
    for name, changed in scenarios.items():
        progress(f"Assessing the {name} scenario", len(rows) / len(scenarios))
        assessment = subject.assess(changed)
        totals, terms = Rollup(assessment.ledger).totals(), terms_of(assessment)[0]
        base.assumptions.extend(assessment.assumptions)
        notices += [
            notice
            for notice in assessment.building.notices
            if notice.concern is Concern.BORROWED_FACTOR
            and notice not in base.building.notices + notices
        ]
        draws_kg = sample(terms, settings.uncertainty.runs, settings.uncertainty.seed)
        rows.append(
            {
                "name": name,
                "description": _WORDS[name],
                "modules": totals.get(GWP, {}),
                "gwp_kg": total(totals),
                "beyond_kg": totals.get(GWP, {}).get(BEYOND),
                "with_beyond": statistics(terms, draws_kg),
            }
        )
    return rows


def _from_scrap(settings: Settings, base: Assessment, notices: list[Notice]) -> Settings:
    """The user's own rules, if they give any recycled content. Otherwise metals from scrap."""
    if any(rule.recycled_content for rule in settings.rules):
        return settings
    is_default = "recycled_content" not in settings.circular.model_fields_set
    source = "Assumed: set it under [circular]" if is_default else "Your settings"
    rules, catalogue = [], base.quantities.catalogue
    for family in _FROM_SCRAP:
        items = [i for i in base.quantities.items if i.family is family and i.dataset and i.mass_kg]
        scrap = catalogue.find(f"recycled:{family}") if items else None
        if scrap:
            rules.append(
                {
                    "family": family, "recycled_factor": f"recycled:{family}", "source": source,
                    "recycled_content": settings.circular.recycled_content,
                }
            )  # fmt: skip
    if not rules:
        message = "No material has a recycled factor. Give one with a rule's recycled_factor."
        notices.append(Notice(Concern.STUDY, message))
    return with_rules(settings, *rules)
