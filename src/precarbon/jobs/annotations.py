"""What an assessment writes back onto elements, storeys and the building."""

from collections.abc import Hashable, Iterator
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import orjson

from precarbon.accounting.assessment import Assessment, Status
from precarbon.accounting.results.rollups import Impacts, Rollup, per, total
from precarbon.model.annotations import IMPACTS_SET, ZONE_SET, Annotation, LifeCycleFigure
from precarbon.model.building import KEYS_PER_MODEL, PropertyValue, Source
from precarbon.model.lifecycle import GWP
from precarbon.model.zones import Zone

Row = dict[str, Any]
Values = dict[str, PropertyValue]


class _Figures(NamedTuple):
    """What is written of an assessed element, beside its impacts."""

    mass_kg: float
    building_element: str
    is_incomplete: bool
    overlap_m3: float


class Annotations:
    """What all of a building's models have in common is worked out once."""

    def __init__(self, assessment: Assessment, result: Row) -> None:
        self._assessment, self.result = assessment, result
        self._library = "{name}@{version}".format(**result["library"])

    def rows_of(self, source: Source | None) -> list[Row]:
        """The result's elements, or those of one of several models."""
        rows: list[Row] = self.result["elements"]
        return [row for row in rows if row["model"] == source.file_name] if source else rows

    def of(self, source: Source | None) -> dict[int, Annotation]:
        """By STEP id."""
        return dict(chain(self._of_elements(source), self._of_places(source)))

    def _of_elements(self, source: Source | None) -> Iterator[tuple[int, Annotation]]:
        """Equal elements share one annotation, which the writer then words only once."""
        zones, made = self._assessment.quantities.zones, dict[Hashable, Annotation]()
        for row in self.rows_of(source):
            key, figures = row["key"], None
            if row["status"] is Status.ASSESSED:
                mass_kg = sum([each["mass_kg"] or 0.0 for each in row["materials"]], 0.0)
                figures = _Figures(
                    mass_kg, row["building_element"], key in self._incomplete, row["overlap_m3"]
                )
            zoning = _zone_values(zones[key], key) if key in zones else {}
            facts = (figures, orjson.dumps(row["impacts"]), *zoning.items())
            if (annotation := made.get(facts)) is None:
                annotation = made[facts] = self._annotation(row["impacts"], figures, zoning)
            yield row["step_id"], annotation

    def _annotation(self, impacts: Impacts, figures: _Figures | None, zoning: Values) -> Annotation:
        of_zone = {ZONE_SET: zoning} if zoning else {}
        if figures is None:
            return Annotation(of_zone)
        values = _impact_values(impacts, with_modules=False)
        values |= {"Mass_kg": figures.mass_kg, "BuildingElement": figures.building_element}
        if figures.is_incomplete:
            values["Coverage"] = "Incomplete: one of its materials has no factor."
        if figures.overlap_m3:
            values["Overlap_m3"] = figures.overlap_m3
        return Annotation({IMPACTS_SET: values, **of_zone}, self._life_cycle(total(impacts)))

    def _life_cycle(self, gwp_kg: float | None) -> LifeCycleFigure | None:
        if gwp_kg is None:
            return None
        modules, years = self.result["modules_in_total"], self.result["study_period_years"]
        phase = {"A1-A3": "PRODUCTION", "A1-A3, A4": "CRADLETOSITE"}.get(modules)
        phase = phase or ("WHOLELIFECYCLE" if "A1" in modules and "C" in modules else "USERDEFINED")
        return LifeCycleFigure(gwp_kg, years, phase, f"{self._library}, {modules}")

    def _of_places(self, source: Source | None) -> Iterator[tuple[int, Annotation]]:
        result, building = self.result, self._assessment.building
        scope = f"All {len(building.models)} models" if source else "The whole model"
        facts: Values = {"Modules": result["modules_in_total"], "Library": self._library}
        facts["ElementScheme"] = result["element_scope"]["title"]
        facts["Coverage"] = f"{scope}: {result['coverage']['statement']}"
        found = self._by_place
        if source:
            found = {own: found[key] for own, key in source.storey_keys.items() if key in found}
            whole: Impacts = result["totals"]
            found |= dict.fromkeys(source.building_ids[:1], whole)
        for step_id, impacts in found.items():
            values = _impact_values(impacts, with_modules=True) | facts
            if impacts is result["totals"] and result["floor_area_m2"]:
                values["FloorArea_m2"] = float(result["floor_area_m2"])
                if (per_m2 := per(total(impacts), result["floor_area_m2"])) is not None:
                    values["GWP_Total_per_m2"] = per_m2
            yield step_id, Annotation({IMPACTS_SET: values})

    @cached_property
    def _incomplete(self) -> set[int]:
        items = self._assessment.quantities.items
        return {item.element.key for item in items if item.amount is None and item.is_missing}

    @cached_property
    def _by_place(self) -> dict[int, Impacts]:
        """By the key of each storey and, unless the building joins several models, building."""
        rollup, items = Rollup(self._assessment.ledger), self._assessment.quantities.items
        building, found = self._assessment.building, rollup.by([i.element.storey_id for i in items])
        if len(building.building_ids) == 1 and not building.models:
            found[building.building_ids[0]] = self.result["totals"]
        elif not building.models:
            found |= rollup.by([item.element.building_id for item in items])
        return {key: impacts for key, impacts in found.items() if key is not None}


def _zone_values(zone: Zone, key: int) -> Values:
    values: Values = {"Construction": zone.construction, "Level": zone.level}
    if zone.piece_id != key:
        values["Piece"] = zone.piece_name or f"#{zone.piece_id % KEYS_PER_MODEL}"
    if zone.flat:
        values |= {"Flat": zone.flat.name, "FlatType": zone.flat.type_name}
    return values


def _impact_values(impacts: Impacts, with_modules: bool) -> Values:
    """GWP by module. On elements other indicators have only a total, to keep the file small."""
    values: Values = {}
    for indicator, by_module in impacts.items():
        if with_modules or indicator == GWP:
            values |= {f"{indicator}_{module}": value for module, value in by_module.items()}
        if (sum_ := total(impacts, indicator=indicator)) is not None:
            values[f"{indicator}_Total"] = sum_
    return values
