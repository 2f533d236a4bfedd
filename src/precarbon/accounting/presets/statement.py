"""What a result says of its preset: what it fixed, and where the result departs from it."""

from collections import Counter
from typing import Any

from precarbon.accounting.assessment import Assessment
from precarbon.accounting.presets.allowances import Allowance
from precarbon.accounting.quantities.floor_area import KIND_WORDS
from precarbon.model.lifecycle import Assumption, span
from precarbon.model.notices import Concern, Notice
from precarbon.model.wording import listed, number
from precarbon.settings.presets import Preset


def preset_summary(assessment: Assessment) -> dict[str, Any] | None:
    settings, area = assessment.settings, assessment.floor_area
    if (preset := settings.chosen_preset) is None:
        return None
    departures = _departures(assessment, preset)
    per_area = f", per m² of {KIND_WORDS[preset.floor_area.value]}"
    statement = (
        f"Preset {preset.name}: {preset.title}. It asks for {span(preset.modules.value)} over "
        f"{preset.study_period_years.value:g} years{per_area}."
    )
    return {
        "name": preset.name,
        "title": preset.title,
        "statement": statement,
        "modules": list(preset.modules.value),
        "study_period_years": preset.study_period_years.value,
        "floor_area_kind": preset.floor_area.value,
        "is_area_of_its_kind": area.kind == preset.floor_area.value,
        "building_use": settings.building_use,
        "departures": departures,
        "library_advice": _library_advice(assessment, preset),
        "allowances": [
            {
                "purpose": each.purpose,
                "module": each.module,
                "is_applied": each.rate is not None,
                "kg_per_m2": each.kg_m2 if each.rate else None,
                "gwp_kg": each.kg_m2 * each.area_m2 if each.rate else None,
                "source": each.rate.citation if each.rate else None,
                "statement": each.statement,
            }
            for each in in_boundary(assessment)
        ],
        "notes": list(preset.notes),
    }


def in_boundary(assessment: Assessment) -> list[Allowance]:
    return [each for each in assessment.allowances if each.module in assessment.settings.boundary]


def preset_assumptions(assessment: Assessment) -> list[Assumption]:
    settings = assessment.settings
    if (preset := settings.chosen_preset) is None:
        return []
    found = []
    if settings.boundary == preset.modules.value:
        modules = span(settings.boundary)
        found.append(Assumption("Modules", modules, "the building", preset.modules.citation))
    if assessment.floor_area.kind:
        kind, source = KIND_WORDS[preset.floor_area.value], preset.floor_area.citation
        found.append(Assumption("Kind of floor area", kind, "figures per m²", source))
    return found + [each.assumption() for each in in_boundary(assessment) if each.rate]


def preset_notices(assessment: Assessment) -> list[Notice]:
    settings = assessment.settings
    if (preset := settings.chosen_preset) is None:
        return []
    lacking = [each for each in in_boundary(assessment) if not (each.rate or each.is_given)]
    notices = [Notice(Concern.NO_ALLOWANCE, e.statement) for e in lacking if settings.allowances]
    advice = _library_advice(assessment, preset)
    return notices + [Notice(Concern.UNSUITED_LIBRARY, advice)] * bool(advice)


def _library_advice(assessment: Assessment, preset: Preset) -> str:
    """A library goes by the region of most of its datasets, and one that names none passes."""
    library, wanted = assessment.library, preset.library
    regions = Counter(dataset.region for dataset in library.datasets.values())
    region = max(regions, key=regions.__getitem__, default="")
    suits = region in wanted.regions if wanted.regions else region not in wanted.unsuited_regions
    if suits or not region:
        return ""
    return (
        f"The library {library.name} holds mostly data for {region}, which does not suit "
        f"{preset.name}. {wanted.advice}"
    )


def _departures(assessment: Assessment, preset: Preset) -> list[str]:
    settings, area, found = assessment.settings, assessment.floor_area, []
    if settings.boundary != preset.modules.value:
        found.append(
            f"The modules are {span(settings.boundary)}, not {span(preset.modules.value)}."
        )
    years, usual = settings.study_period_years, preset.study_period_years.value
    if years != usual:
        found.append(f"The study period is {years:g} years, not {usual:g}.")
    if settings.element_scheme != preset.element_scheme:
        found.append(
            f"The element table is {settings.element_scheme}, not {preset.element_scheme}."
        )
    if area.area_m2 and not area.kind:
        found.append(
            f"The floor area of {number(area.area_m2)} m² is from {area.words}, and is not the "
            f"{KIND_WORDS[preset.floor_area.value]}."
        )
    if replaced := assessment.quantities.practices.departures():
        found.append(f"Your {listed(replaced)} took the place of the preset's, wholly or in part.")
    if not settings.allowances and preset.allowances:
        found.append("The allowances per m² are turned off.")
    if settings.method == "quota":
        found.append("The quota method prices the concrete frame, with distances of its own.")
    return found
