"""What an assessment writes back onto elements, storeys and the building."""

from collections.abc import Iterator
from functools import cache, cached_property
from itertools import chain
from typing import Any

from precarbon.accounting.assessment import Assessment, Status
from precarbon.accounting.results.rollups import Impacts, Rollup, per, total
from precarbon.model.annotations import IMPACTS_SET, ZONE_SET, Annotation, LifeCycleFigure
from precarbon.model.building import KEYS_PER_MODEL, PropertyValue, Source
from precarbon.model.lifecycle import GWP
from precarbon.model.zones import Zone

Row = dict[str, Any]
Values = dict[str, PropertyValue]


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
        modules, years = self.result["modules_in_total"], self.result["study_period_years"]
        phase = {"A1-A3": "PRODUCTION", "A1-A3, A4": "CRADLETOSITE"}.get(modules)
        phase = phase or ("WHOLELIFECYCLE" if "A1" in modules and "C" in modules else "USERDEFINED")
        reference, zones = f"{self._library}, {modules}", self._assessment.quantities.zones
        for row in self.rows_of(source):
            sets, figure, zone = {}, None, zones.get(row["key"])
            if row["status"] is Status.ASSESSED:
                values = sets[IMPACTS_SET] = _figures(row["impacts"], with_modules=False)
                values["Mass_kg"] = sum([each["mass_kg"] or 0.0 for each in row["materials"]], 0.0)
                values["BuildingElement"] = row["building_element"]
                if row["key"] in self._incomplete:
                    values["Coverage"] = "Incomplete: one of its materials has no factor."
                if row["overlap_m3"]:
                    values["Overlap_m3"] = row["overlap_m3"]
                if isinstance(gwp_kg := values.get(f"{GWP}_Total"), float):
                    figure = LifeCycleFigure(gwp_kg, years, phase, reference)
            if zone:
                sets[ZONE_SET] = _zone_values(zone, row["key"])
            yield row["step_id"], Annotation(sets, figure)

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
            values = _figures(impacts, with_modules=True) | facts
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


@cache
def _names(indicator: str, *modules: str) -> list[str]:
    return [f"{indicator}_{module}" for module in modules]


def _figures(impacts: Impacts, with_modules: bool) -> Values:
    """GWP by module. On elements other indicators have only a total, to keep the file small."""
    values: Values = {}
    for indicator, by_module in impacts.items():
        if with_modules or indicator == GWP:
            values.update(zip(_names(indicator, *by_module), by_module.values(), strict=True))
        if (sum_ := total(impacts, indicator=indicator)) is not None:
            values[f"{indicator}_Total"] = sum_
    return values
