"""What happens to a material over its life, as steps: so much of a dataset for each unit of it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from math import ceil
from typing import Literal

from precarbon.accounting.lifecycle.quota import DELIVERY, INCLUDED_KM, PRECAST_CONCRETE
from precarbon.accounting.prepare.materials import METALS
from precarbon.accounting.quantities.catalogue import Catalogue
from precarbon.accounting.quantities.conversion import convert
from precarbon.accounting.quantities.items import Item
from precarbon.accounting.quantities.rule_lookup import describe_leg
from precarbon.errors import InputError
from precarbon.model.factors import USE_MODULES, Dataset, Family, ValueKey
from precarbon.model.lifecycle import GWP, Process
from precarbon.model.zones import Construction

Basis = Literal["amount", "mass_t", "solid_m3", "formed_m2", "lifts", "planned_kg"]
DEMOLISHED = (Process.SITE_PLANT, Process.LIFTING, Process.FIXING)
LOAD_PLAN = Dataset(
    id="load-plan",
    name="Planned truck loads",
    unit="kg CO2e",
    source="The load plan, by the modal model of Xiang 2024, chapter 5",
    values={ValueKey(GWP, "A4"): 1.0},
    kind="transport",
)
# A row of transport or of energy that names no process is no material, and has no end of life.
_CONSUMED = {"A4": Process.HAULAGE_TO_SITE, "B6": Process.SITE_PLANT}
_OF_THE_PRODUCT = ("A1-A3", "C3", "C4")
_INERT = (
    Family.CONCRETE, Family.AERATED_CONCRETE, Family.MASONRY, Family.MORTAR, Family.GYPSUM,
    Family.GLASS, Family.CERAMIC, Family.STONE, Family.REBAR, *METALS,
)  # fmt: skip


@dataclass(frozen=True, slots=True)
class Step:
    process: Process
    detail: str
    basis: Basis
    rate: float  # units of the dataset for one of the basis
    dataset: Dataset
    value_module: str  # which of the dataset's modules gives the factor


def value_module(dataset: Dataset) -> str:
    """The module under which a dataset declares what using one unit of it costs."""
    usual = USE_MODULES.get(dataset.kind, "A1-A3")
    return "A1-A3" if dataset.per_unit(GWP, usual) is None else usual


def recipe_key(item: Item) -> tuple[object, ...]:
    """Items with one key have the same steps."""
    works = (item.work and item.work.id, item.formwork_work and item.formwork_work.id)
    flags = (item.formed_m2 > 0, item.lifts != 0, item.planned_kg is None, is_formwork(item))
    dataset_id = item.dataset and item.dataset.id
    material = (dataset_id, item.family, item.match.density_kg_m3)
    return (item.case, *material, item.construction, *works, *flags)


def is_formwork(item: Item) -> bool:
    return item.element.bill is not None and item.element.bill.formwork_share is not None


class Recipe:
    """The steps of one item, and so of all with its `recipe_key`."""

    def __init__(self, item: Item, catalogue: Catalogue, stated: frozenset[Process]) -> None:
        assert item.dataset
        self._item, self._dataset, self._case = item, item.dataset, item.case
        self._catalogue, self._stated = catalogue, stated | item.case.replaced
        self._is_prefabricated = item.construction is Construction.PREFABRICATED

    def steps(self, study_period_years: float) -> list[Step]:
        if self._dataset.kind == "work":
            return self._quota(self._dataset, "amount", 1.0)
        if is_formwork(self._item):
            return list(self._materials())
        module = value_module(self._dataset)
        if module in _CONSUMED:
            return [self._own(_CONSUMED[module], "", 1.0, module)]
        making, hauling, site = [*self._making()], [*self._hauling()], [*self._site()]
        end, built = [*self._end_of_life()], making + hauling
        # What is undeclared shows under C, and is not repeated in A5 and B4.
        supply = built + [s for s in end if s.dataset.per_unit(GWP, s.value_module) is not None]
        waste_share = self._case.cite("waste_share").waste_share
        steps = built + site + _merged(supply, Process.SITE_WASTE, waste_share, "waste")
        if self._item.work:
            steps = self._quota_steps(self._item.work)
        life_years = self._case.cite("service_life_years").service_life_years or study_period_years
        times = ceil(study_period_years / life_years - 1e-9) - 1
        renewed, amount = supply, times * (1 + waste_share)
        if self._case.cite("replacement").replacement == "product":
            renewed, amount = [s for s in supply if s.process.module in _OF_THE_PRODUCT], times
        steps += _merged(renewed, Process.REPLACEMENT, amount, f"{times} times")
        demolished = [step for step in site if step.process in DEMOLISHED]
        share = self._case.cite("demolition_share").demolition_share
        steps += _merged(demolished, Process.DEMOLITION, share, "plant")
        reused = self._reused_share()
        steps += [self._less_reuse(step, reused) for step in (*end, *self._recycling())]
        steps += self._reuse(built, reused)
        return [step for step in steps if step.rate and step.process not in self._stated]

    def _use(
        self, process: Process, detail: str, basis: Basis, rate: float, unit: str, name: str
    ) -> list[Step]:
        if not rate:
            return []
        dataset = self._catalogue.require(name, f"The factor for {process}")
        converted = convert(rate, unit, dataset.unit, dataset)
        if converted is None:
            raise InputError(
                f"{process} needs a factor per {unit}, and {dataset.id} is per {dataset.unit} "
                "with no way to convert. Choose another dataset, or give it a density."
            )
        return [Step(process, detail, basis, converted, dataset, value_module(dataset))]

    def _energy(self, process: Process, basis: Basis, parameter: str) -> list[Step]:
        if process in self._stated:
            return []
        rate = getattr(self._case.cite(parameter), parameter)
        unit, carrier = ("kWh", "electricity") if "kwh" in parameter else ("kg", "diesel")
        return self._use(process, carrier, basis, rate, unit, carrier)

    def _legs(self, process: Process, parameter: str, share: float = 1.0) -> Iterator[Step]:
        for leg in (
            () if process in self._stated else getattr(self._case.cite(parameter), parameter)
        ):
            rate = leg.km * leg.load_factor * share
            yield from self._use(process, describe_leg(leg), "mass_t", rate, "tkm", leg.by)

    def _own(self, process: Process, detail: str, rate: float, module: str) -> Step:
        return Step(process, detail, "amount", rate, self._dataset, module)

    def _materials(self) -> Iterator[Step]:
        practice = self._case.cite("recycled_content", "recycled_factor")
        recycled = practice.recycled_content
        if recycled and not practice.recycled_factor:
            raise InputError(
                f"A rule gives {self._item.match.name} a recycled_content, but no "
                "recycled_factor. Name the dataset of the recycled material."
            )
        yield self._own(Process.MATERIALS, "", 1 - recycled, "A1-A3")
        yield from self._use(
            Process.MATERIALS, "recycled content", "mass_t", recycled, "t", practice.recycled_factor
        )

    def _formwork(self, process: Process, detail: str) -> list[Step]:
        if not self._item.formed_m2 or process in self._stated:
            return []
        p = self._case.cite("formwork_kg_m2", "formwork_uses", "formwork_loss")
        rate = p.formwork_kg_m2 * used_up_share(p.formwork_uses, p.formwork_loss)
        return self._use(process, detail, "formed_m2", rate, "kg", p.formwork_factor)

    def _making(self) -> Iterator[Step]:
        yield from self._materials()
        if self._is_prefabricated and not self._dataset.factory_made:
            waste_share = self._case.cite("factory_waste_share").factory_waste_share
            yield self._own(Process.MATERIALS, "factory waste", waste_share, "A1-A3")
            yield from self._formwork(Process.MATERIALS, "moulds")
            yield from self._legs(Process.HAULAGE_TO_FACTORY, "haulage", 1 + waste_share)
            yield from self._energy(Process.FACTORY, "solid_m3", "factory_kwh_m3")
            yield from self._energy(Process.FACTORY, "solid_m3", "factory_diesel_kg_m3")

    def _hauling(self) -> Iterator[Step]:
        if not self._is_prefabricated:
            yield from self._legs(Process.HAULAGE_TO_SITE, "haulage")
            return
        yield from self._energy(Process.LOADING, "mass_t", "loading_diesel_kg_t")
        if self._item.planned_kg is None:
            yield from self._legs(Process.DELIVERY, "delivery")
        else:
            yield Step(Process.DELIVERY, "load plan", "planned_kg", 1.0, LOAD_PLAN, "A4")

    def _lifting(self, process: Process, share: float = 1.0) -> list[Step]:
        if not self._item.lifts or process in self._stated:
            return []
        practice = self._case.cite("lifting_hours", "crane_kw")
        rate = practice.lifting_hours * practice.crane_kw * share
        return self._use(process, "crane", "lifts", rate, "kWh", "electricity")

    def _site(self) -> Iterator[Step]:
        if not self._is_prefabricated:
            yield from self._formwork(Process.SITE_FORMWORK, "formwork")
        yield from self._energy(Process.SITE_PLANT, "mass_t", "site_plant_kwh_t")
        yield from self._energy(Process.SITE_PLANT, "mass_t", "site_plant_diesel_kg_t")
        yield from self._energy(Process.SITE_HUTS, "mass_t", "site_huts_kwh_t")
        yield from self._lifting(Process.LIFTING)
        if self._item.lifts:
            yield from self._energy(Process.FIXING, "lifts", "fixing_kwh")

    def _declares(self, module: str) -> bool:
        return self._dataset.per_unit(GWP, module) is not None

    def _is_landfilled(self) -> bool:
        """Only inert waste has a landfill factor: timber and plastics keep their dataset's end."""
        return self._item.family in _INERT and self._case.cite("disposal").disposal == "landfill"

    def _end_of_life(self) -> Iterator[Step]:
        is_landfilled = self._is_landfilled()
        landfilled = 1 if is_landfilled else 1 - self._case.cite("recycled_share").recycled_share
        yield from self._legs(Process.WASTE_HAULAGE, "waste_haulage", landfilled)
        if not is_landfilled and (self._declares("C3") or self._declares("C4")):
            for process in (Process.PROCESSING, Process.DISPOSAL):  # it may need only one
                if self._declares(process.module):
                    yield self._own(process, "", 1.0, process.module)
            return
        disposal = None if is_landfilled else self._catalogue.find(f"disposal:{self._dataset.id}")
        if disposal and (rate := convert(1.0, "t", disposal.unit, disposal)) is not None:
            yield _disposal("disposal", rate, disposal)
            return
        if not is_landfilled:
            yield self._own(Process.PROCESSING, "", 1.0, "C3")
        landfill = self._catalogue.find("landfill") if self._item.family in _INERT else None
        rate = convert(landfilled, "t", landfill.unit, landfill) if landfill else None
        if landfill and rate is not None:
            yield _disposal("landfill", rate, landfill)
        else:
            yield self._own(Process.DISPOSAL, "", 1.0, "C4")

    def _recycling(self) -> Iterator[Step]:
        practice, process = self._case.practice, Process.RECYCLING
        if self._is_landfilled():
            return
        share = practice.recycled_share
        roles = (f"displaced:{self._dataset.id}", f"displaced:{self._item.family}")
        name = practice.displaced_factor or next(filter(self._catalogue.find, roles), "")
        if self._declares("D") and not practice.displaced_factor:
            yield self._own(process, "", 1.0, "D")
        elif share and not name:
            yield self._own(process, "", 1.0, "D")  # undeclared
        elif share:
            self._case.cite("recycling_oil_kg_t", "recycling_coal_kg_t", "displaced_factor")
            fuels = {"crude-oil": practice.recycling_oil_kg_t, "coal": practice.recycling_coal_kg_t}
            for fuel, rate in fuels.items():
                yield from self._use(process, "processing", "mass_t", rate * share, "kg", fuel)
            yield from self._displacement(share, name)

    def _displacement(self, share: float, name: str) -> Iterator[Step]:
        practice, process = self._case.practice, Process.RECYCLING
        primary = self._catalogue.require(name, f"The factor for {process}")
        remelting = self._catalogue.find(f"remelting:{primary.id}")
        scrap, detail = practice.recycled_content, "product displaced"
        is_metal = self._item.family in (Family.REBAR, *METALS)
        is_unstated = is_metal and not (scrap or practice.displaced_factor)
        if is_unstated and (scrap := _implied_scrap_share(self._dataset, primary, remelting)):
            detail += f", net of the {scrap:.0%} scrap that its own factor implies"
        # What came in as scrap earns no credit on its way out (EN 15804, 6.4.3.3).
        net = max(share - scrap, 0.0)
        yield from self._use(process, detail, "mass_t", -net, "t", name)
        if remelting:
            yield from self._use(process, "remelting", "mass_t", net, "t", remelting.id)

    def _reused_share(self) -> float:
        if not self._is_prefabricated or self._case.cite("connection").connection != "dry":
            return 0.0
        return self._case.cite("reuse_share").reuse_share

    def _less_reuse(self, step: Step, reused: float) -> Step:
        """Timber's stored carbon leaves the system with a reused piece too, so its C3 stays."""
        stores_carbon = (self._dataset.per_unit(GWP, "A1-A3") or 0.0) < 0
        if not reused or (step.process is Process.PROCESSING and stores_carbon):
            return step
        return replace(step, rate=step.rate * (1 - reused))

    def _reuse(self, built: list[Step], reused: float) -> list[Step]:
        if not reused:
            return []
        saved = (Process.MATERIALS, Process.FACTORY, Process.DELIVERY)
        return [
            *self._lifting(Process.REUSE, reused),
            *self._legs(Process.REUSE, "reuse_haulage", reused),
            *_merged((s for s in built if s.process in saved), Process.REUSE, -reused, "saved"),
        ]

    def _quota(self, work: Dataset, basis: Basis, rate: float) -> list[Step]:
        hauling = Process.DELIVERY if self._is_prefabricated else Process.HAULAGE_TO_SITE
        steps = [
            Step(process, "quota", basis, rate, work, process.module)
            for process in (Process.MATERIALS, hauling, Process.SITE_PLANT)
        ]
        if work.id.startswith(PRECAST_CONCRETE):
            km = sum(leg.km for leg in self._case.cite("delivery").delivery)
            if km != INCLUDED_KM:
                detail = f"quota: {km:g} km in place of {INCLUDED_KM:g}"
                extra = rate * (km - INCLUDED_KM)
                steps.append(Step(Process.DELIVERY, detail, basis, extra, DELIVERY, "A4"))
        return steps

    def _quota_steps(self, work: Dataset) -> list[Step]:
        steps = self._quota(work, "solid_m3" if work.unit == "m3" else "mass_t", 1.0)
        if self._item.formwork_work and self._item.formed_m2:
            steps += self._quota(self._item.formwork_work, "formed_m2", 1.0)
        if self._item.planned_kg is not None:
            planned = [step for step in self._hauling() if step.dataset is LOAD_PLAN]
            steps = [step for step in steps if step.process is not Process.DELIVERY] + planned
        return steps


def _disposal(detail: str, rate: float, dataset: Dataset) -> Step:
    module = "A1-A3" if dataset.kind == "project" else "C4"
    return Step(Process.DISPOSAL, detail, "mass_t", rate, dataset, module)


def _implied_scrap_share(metal: Dataset, primary: Dataset, remelting: Dataset | None) -> float:
    """A metal that costs less to make than primary metal is taken to hold that much scrap."""
    own_kg, primary_kg = _making_kg_t(metal), _making_kg_t(primary)
    remelting_kg = (remelting and _making_kg_t(remelting)) or 0.0
    if own_kg is None or primary_kg is None or primary_kg <= max(own_kg, remelting_kg):
        return 0.0
    return min((primary_kg - own_kg) / (primary_kg - remelting_kg), 1.0)


def _making_kg_t(dataset: Dataset) -> float | None:
    units, gwp_kg = convert(1.0, "t", dataset.unit, dataset), dataset.per_unit(GWP, "A1-A3")
    return None if units is None or gwp_kg is None else units * gwp_kg


def used_up_share(uses: float, loss: float) -> float:
    """The part of reusable formwork that one use bears (Li et al. 2024, Table 1)."""
    return (1 + loss * (uses - 1)) / uses


def _merged(steps: Iterable[Step], process: Process, times: float, words: str) -> list[Step]:
    """The same steps again under another process, as few lines as will show every factor."""
    merged: dict[tuple[str, str, str], Step] = {}
    for step in steps if times else ():
        key = (step.basis, step.dataset.id, step.value_module)
        rate = step.rate * times + (merged[key].rate if key in merged else 0.0)
        what = "haulage" if step.dataset.kind == "transport" else step.detail or step.process
        detail = merged[key].detail if key in merged else f"{words}: {what}"
        merged[key] = replace(step, process=process, detail=detail, rate=rate)
    return list(merged.values())
