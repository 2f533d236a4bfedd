"""One building under one set of factors and settings, from its elements to its ledger."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum

from precarbon.accounting.lifecycle import quota
from precarbon.accounting.lifecycle.ledger import Ledger, build_ledger
from precarbon.accounting.lifecycle.processes import DEMOLISHED
from precarbon.accounting.prepare.elements import PreparedBuilding
from precarbon.accounting.prepare.materials import Matcher
from precarbon.accounting.prepare.zoning import zone
from precarbon.accounting.quantities.catalogue import Catalogue, Lenders
from precarbon.accounting.quantities.deductions import less_overlaps
from precarbon.accounting.quantities.floor_area import FloorArea, floor_area
from precarbon.accounting.quantities.inventory import Inventory
from precarbon.accounting.quantities.items import Item
from precarbon.accounting.quantities.rule_lookup import Practices
from precarbon.errors import InputError
from precarbon.model.building import Building, Element
from precarbon.model.factors import Library
from precarbon.model.lifecycle import GWP, Activity, Assumption, Process
from precarbon.model.notices import Concern, Notice
from precarbon.model.zones import Construction, Zone
from precarbon.settings import Settings


class Status(StrEnum):
    ASSESSED = "assessed"
    UNMATCHED = "unmatched"
    UNMEASURED = "unmeasured"
    EXCLUDED = "excluded"
    CONTAINER = "container"


@dataclass(frozen=True, slots=True)
class Quantities:
    """What a building holds, before anything is multiplied out."""

    prepared: PreparedBuilding
    zones: dict[int, Zone]
    items: list[Item]
    catalogue: Catalogue
    practices: Practices
    drawn_items: list[Item]  # before overlaps are taken off: what a frame or a truck must carry


# Gives the kg CO2e of delivering each piece, by piece id.
LoadPlanner = Callable[[Quantities], Mapping[int, float]]


@dataclass(frozen=True, slots=True)
class Assessment:
    quantities: Quantities
    settings: Settings
    library: Library
    ledger: Ledger
    floor_area: FloorArea
    statuses: dict[int, Status]
    assumptions: list[Assumption]
    external_works: "Assessment | None" = None
    activities: tuple[Activity, ...] = ()  # what the ledger's lines with no element were made from

    @property
    def building(self) -> Building:
        return self.quantities.prepared.building


def take_quantities(
    building: Building,
    library: Library,
    matcher: Matcher,
    settings: Settings,
    lenders: Lenders = tuple,
) -> Quantities:
    own = [*quota.work_items(), *(f.dataset() for f in settings.factors), *building.datasets]
    library = _with_scenarios(library, settings.scenarios)
    catalogue = Catalogue(library, own, settings.roles, lenders)
    practices = Practices(settings.rules)
    prepared = PreparedBuilding(building, matcher, settings)
    zones = zone(prepared)
    items = Inventory(prepared, zones, catalogue, practices).items()
    counted = less_overlaps(items, prepared.overlaps)
    return Quantities(prepared, zones, counted, catalogue, practices, items)


def assess_building(
    building: Building,
    library: Library,
    matcher: Matcher,
    settings: Settings,
    lenders: Lenders = tuple,
    plan_loads: LoadPlanner | None = None,
    rebuild: Callable[[Quantities], Quantities] | None = None,
) -> Assessment:
    quantities = take_quantities(building, library, matcher, settings, lenders)
    quantities = rebuild(quantities) if rebuild else quantities
    prepared, catalogue, practices = quantities.prepared, quantities.catalogue, quantities.practices
    area = floor_area(prepared, settings)
    activities = _activities(building, settings, area, practices)
    assumptions = [_study_period(settings)]
    if settings.method == "quota":
        activities += quota.apply(quantities.items, prepared, area.area_m2, assumptions)
    activities = _told_apart(activities)
    if plan_loads:
        if any(a.process is Process.DELIVERY and a.is_stated for a in activities):
            raise InputError("The settings state the delivery. Leave that out, or --plan-loads.")
        _share_deliveries(quantities, plan_loads(quantities))
    indicators = _indicators(library, settings)
    ledger = build_ledger(
        quantities.items, activities, catalogue, indicators, settings.boundary,
        settings.study_period_years,
    )  # fmt: skip
    notices = prepared.building.notices
    notices += (
        catalogue.notices(set(ledger.datasets)) + practices.notices() + _unused(prepared, settings)
    )
    _warn_of_mixed_standards(quantities.items)
    assumptions += practices.assumptions()
    works = None
    if prepared.external_works and not rebuild:
        site, apart = _external_works_alone(building, prepared, settings)
        works = assess_building(site, library, matcher, apart, lenders)
    statuses = _statuses(quantities)
    return Assessment(
        quantities, settings, library, ledger, area, statuses, assumptions, works, tuple(activities)
    )


def _told_apart(activities: list[Activity]) -> list[Activity]:
    """A ledger line knows its activity by its detail, so those of two parts must differ in it."""
    codes: dict[str, set[str]] = defaultdict(set)
    for each in activities:
        codes[each.detail].add(each.building_element)
    return [
        replace(each, name=f"{each.name} ({each.building_element})")
        if each.building_element and len(codes[each.detail]) > 1
        else each
        for each in activities
    ]


def _external_works_alone(
    building: Building, prepared: PreparedBuilding, settings: Settings
) -> tuple[Building, Settings]:
    """Without the work and the energy that are stated for the building."""
    keys = {element.key for element in prepared.external_works}
    elements = [replace(e, parent_id=None) for e in building.elements if e.key in keys]
    site = replace(building, elements=elements, spaces=[], activities=[], notices=[], tables=[])
    alone = {"external_works": "include", "floor_area_source": "auto", "method": "process"}
    return site, settings.model_copy(update=alone | {"activities": (), "operation": ()})


def _with_scenarios(library: Library, wanted: tuple[str, ...]) -> Library:
    datasets, known = dict(library.datasets), set[str]()
    for dataset in library.datasets.values() if wanted else ():
        own = {key.scenario.casefold(): key.scenario for key in dataset.values}
        known |= own.keys()
        if chosen := next(filter(None, (own.get(name.casefold()) for name in wanted)), None):
            datasets[dataset.id] = replace(dataset, default_scenario=chosen)
    for name in wanted:
        if name.casefold() not in known:
            raise InputError(
                f"No dataset of {library.name!r} has the scenario {name!r}. "
                "See `precarbon factors show`."
            )
    return replace(library, datasets=datasets)


def _warn_of_mixed_standards(items: list[Item]) -> None:
    followed = [
        (item, item.dataset.standard) for item in items if item.dataset and item.dataset.standard
    ]
    usual = Counter(standard for _, standard in followed).most_common(1)
    for item, standard in followed:
        if standard != usual[0][0]:
            place = f"{item.element.bill.place}: " if item.element.bill else ""
            message = (
                f"{place}{item.match.factor} follows {standard}, and most others {usual[0][0]}."
            )
            item.element.warn(Concern.MIXED_STANDARDS, message)


def _study_period(settings: Settings) -> Assumption:
    is_default = "study_period_years" not in settings.model_fields_set
    source = "Li et al. 2024, and Ansah et al." if is_default else "Your settings"
    value = f"study_period_years = {settings.study_period_years:g}"
    return Assumption("Study period", value, "the building", source, is_default)


def _indicators(library: Library, settings: Settings) -> list[str]:
    known = {name.casefold(): name for name in (GWP, *library.indicator_units)}
    for name in settings.indicators:
        if name.casefold() not in known:
            raise InputError(
                f"The setting indicators names {name!r}, which the library {library.name!r} lacks. "
                f"It has {', '.join(known.values())}."
            )
    chosen = [known[name.casefold()] for name in settings.indicators] or list(known.values())
    return list(dict.fromkeys((GWP, *chosen)))


def _activities(
    building: Building, settings: Settings, area: FloorArea, practices: Practices
) -> list[Activity]:
    stated = enumerate(settings.activities, 1)
    found = [*building.activities, *(a.activity(f"The setting activities[{n}]") for n, a in stated)]
    if all(activity.process is not Process.DEMOLITION for activity in found):
        for activity in [each for each in found if each.process in DEMOLISHED]:
            share = practices.general().cite("demolition_share").demolition_share
            working = f"{share:g} × {activity.amount:.6g} {activity.unit}"
            amount, process = activity.amount * share, Process.DEMOLITION
            found.append(
                replace(activity, process=process, amount=amount, working=working, is_stated=False)
            )
    years = settings.study_period_years
    for number, use in enumerate(settings.operation, 1):
        place, yearly = f"The setting operation[{number}]", use.per_year
        if yearly is None:
            if area.area_m2 is None:
                raise InputError(f"{place} is per m², and no floor area is known. Give one.")
            yearly = (use.per_m2_year or 0.0) * area.area_m2
        working = f"{yearly:.6g} {use.unit} a year × {years:g}"
        found.append(
            Activity(
                place, use.use, Process.OPERATION, yearly * years, use.unit, use.carrier, working
            )
        )
    return found


def _share_deliveries(quantities: Quantities, piece_kg: Mapping[int, float]) -> None:
    pieces: dict[int, list[Item]] = defaultdict(list)
    for item in quantities.items:
        piece_id = quantities.zones[item.element.key].piece_id
        if (
            piece_id in piece_kg
            and item.construction is Construction.PREFABRICATED
            and item.mass_kg
        ):
            pieces[piece_id].append(item)
    for piece_id, items in pieces.items():
        mass_kg = sum(item.mass_kg or 0.0 for item in items)
        for item in items:
            item.planned_kg = piece_kg[piece_id] * (item.mass_kg or 0.0) / mass_kg


def _unused(prepared: PreparedBuilding, settings: Settings) -> list[Notice]:
    used = {number for rules in prepared.rules_of.values() for number, _ in rules}
    messages = [
        f"Zone rule {number} picks nothing."
        for number in range(1, len(settings.zones) + 1)
        if number not in used
    ]
    messages += [f"No material is called {name!r}." for name in prepared.matcher.unused_names()]
    return [Notice(Concern.UNUSED_SETTING, message) for message in messages]


def _statuses(quantities: Quantities) -> dict[int, Status]:
    priced = {item.element.key for item in quantities.items if item.is_priced}
    missing = {item.element.key for item in quantities.items if item.is_missing}
    measured = {item.element.key for item in quantities.items}
    taken = {key for key, each in quantities.prepared.overlaps.items() if not each.kept_share}

    def status(element: Element) -> Status:
        if element.key in priced:
            return Status.ASSESSED
        if element.key in missing:
            return Status.UNMATCHED
        if element.key in measured:
            is_taken = element.key in taken
            element.exclusion = "another element counts it" if is_taken else "your mapping"
        if element.exclusion:
            return Status.EXCLUDED
        return Status.CONTAINER if element.is_container else Status.UNMEASURED

    return {element.key: status(element) for element in quantities.prepared.building.elements}
