"""Allowances per m² for what an input leaves out. None is ever added to what the input gives."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from precarbon.accounting.quantities.items import Item
from precarbon.accounting.quantities.rule_lookup import Practices
from precarbon.model.factors import Dataset, ValueKey
from precarbon.model.lifecycle import GWP, Activity, Assumption, Process
from precarbon.model.wording import number
from precarbon.settings import Settings
from precarbon.settings.presets import AllowanceRate, Preset, Purpose

KIND = "allowance"  # of the datasets that stand for them
SITE_WORK = frozenset({Process.SITE_PLANT, Process.SITE_HUTS, Process.LIFTING, Process.FIXING})
_SITE_PARAMETERS = (
    "site_plant_kwh_t", "site_plant_diesel_kg_t", "site_huts_kwh_t", "lifting_hours", "crane_kw",
    "fixing_kwh",
)  # fmt: skip
_OF_SERVICES = (Purpose.SERVICES, Purpose.REPLACING_SERVICES)
# Assumed: a building's services weigh 5 to 30 kg/m², so less than this is a few sleeves.
_STRAY_SERVICES_KG_M2 = 0.5
_ON_SITE = (Purpose.SITE_WORK, Purpose.DEMOLITION)


@dataclass(frozen=True, slots=True)
class Allowance:
    purpose: Purpose
    rate: AllowanceRate | None = None  # None where it is not applied
    kg_m2: float = 0.0
    area_m2: float = 0.0
    reason: str = ""  # why it is not applied
    is_given: bool = False  # the input or the settings count it already

    @property
    def module(self) -> str:
        return self.purpose.process.module

    @property
    def factor(self) -> str:
        return f"{KIND}-{self.purpose.replace(' ', '-')}"

    @property
    def statement(self) -> str:
        what = f"{self.purpose} ({self.module})"
        if self.rate:
            return (
                f"An allowance of {number(self.kg_m2)} kg CO2e/m² over {number(self.area_m2)} m² "
                f"stands for {what}."
            )
        instead = " The default rates per tonne, from a Chinese site, count instead."
        is_defaulted = self.purpose in _ON_SITE and not self.is_given
        return f"The allowance for {what} is left out: {self.reason}." + instead * is_defaulted

    def activity(self) -> Activity:
        return Activity(
            "The preset", f"Allowance for {self.purpose}", self.purpose.process, self.area_m2, "m2",
            self.factor, f"{number(self.area_m2)} m²", is_stated=False,
            building_element="services" * (self.purpose in _OF_SERVICES), is_allowance=True,
        )  # fmt: skip

    def dataset(self) -> Dataset:
        assert self.rate
        values = {ValueKey(GWP, self.module): self.kg_m2}
        name = f"Allowance for {self.purpose}, per m² of floor"
        return Dataset(self.factor, name, "m2", self.rate.citation, values, kind=KIND, proxy=True)

    def assumption(self) -> Assumption:
        assert self.rate
        value = f"{self.kg_m2:.4g} kg CO2e/m² in {self.module}"
        topic = f"Allowance for {self.purpose}"
        return Assumption(topic, value, "the floor area", self.rate.citation)

    def for_upfront(self, upfront_kg: float) -> "Allowance":
        """Some are a share of A1-A5, where that is the greater."""
        share_kg_m2 = self.rate.upfront_share * upfront_kg / self.area_m2 if self.rate else 0.0
        return replace(self, kg_m2=max(self.kg_m2, share_kg_m2))


def allowances_for(
    preset: Preset,
    settings: Settings,
    area_m2: float | None,
    items: Sequence[Item],
    activities: Sequence[Activity],
    practices: Practices,
) -> list[Allowance]:
    """One for each purpose that the preset has a rate for, whether it is applied or not."""
    given, found = _given(settings, area_m2, items, activities, practices), []
    for purpose in Purpose:
        rates = [rate for rate in preset.allowances if rate.purpose is purpose]
        rate = next((r for r in rates if not r.uses or settings.building_use in r.uses), None)
        if not rates:
            continue
        if purpose in given:
            found.append(Allowance(purpose, reason=given[purpose], is_given=True))
        elif rate and area_m2 and settings.allowances:
            years = settings.study_period_years
            kg_m2 = rate.kg_m2 * years / (rate.over_years or years)
            found.append(Allowance(purpose, rate, kg_m2, area_m2))
        else:
            found.append(Allowance(purpose, reason=_lacking(settings, area_m2, rate is not None)))
    return found


def _lacking(settings: Settings, area_m2: float | None, has_rate: bool) -> str:
    if not settings.allowances:
        return "the settings turn allowances off"
    if settings.building_use and not has_rate:
        return f"the preset has no figure for the use {settings.building_use.value!r}"
    needs = {"--floor-area": not area_m2, "--building-use": not has_rate}
    return f"it needs {' and '.join(flag for flag, is_needed in needs.items() if is_needed)}"


def _given(
    settings: Settings,
    area_m2: float | None,
    items: Sequence[Item],
    activities: Sequence[Activity],
    practices: Practices,
) -> dict[Purpose, str]:
    """The purposes that are counted already, each with the reason."""
    priced = [item for item in items if item.is_priced]
    stated = [activity for activity in activities if activity.is_stated]
    processes = {activity.process for activity in stated}
    of_services = {activity.process for activity in stated if activity.part == "services"}
    cases = {item.case for item in priced}

    def sets(*parameters: str) -> bool:
        return any(practices.is_users(case, name) for case in cases for name in parameters)

    found: dict[Purpose, str] = {}
    masses_kg = [item.mass_kg for item in priced if item.element.coding.part == "services"]
    least_kg = _STRAY_SERVICES_KG_M2 * (area_m2 or 0.0)
    if (
        Process.MATERIALS in of_services
        or None in masses_kg
        or sum(filter(None, masses_kg)) > least_kg
    ):
        found |= dict.fromkeys(_OF_SERVICES, "services are assessed")
    if Process.REPLACEMENT in of_services | {a.process for a in stated if not a.building_element}:
        found[Purpose.REPLACING_SERVICES] = "replacements are stated"
    kinds = {item.dataset.kind for item in priced if item.dataset}
    if settings.method == "quota" or "work" in kinds:
        found |= dict.fromkeys(_ON_SITE, "the quota's work items hold the site work")
    if processes & SITE_WORK or "energy" in kinds or sets(*_SITE_PARAMETERS):
        found |= dict.fromkeys(_ON_SITE, "the bill or the settings state site work")
    if sets("demolition_share"):
        found[Purpose.DEMOLITION] = "the settings give it as a share of the site work"
    for purpose in (Purpose.DEMOLITION, Purpose.MAINTENANCE, Purpose.REPAIR):
        if purpose.process in processes:
            found[purpose] = "it is stated"
    return found
