"""Makes the elements and activities of a Building from the rows of a bill."""

from dataclasses import replace
from typing import Any

from precarbon.accounting.lifecycle.processes import used_up_share
from precarbon.bills.descriptions import Description, describe
from precarbon.bills.entries import Entry
from precarbon.bills.own_columns import ACTIVITY, FIGURES, OVERRIDES, WORDS, Stated, yes_or_no
from precarbon.bills.thickness import Thickness, thickness_in
from precarbon.bills.wording import wording_of
from precarbon.errors import InputError
from precarbon.factors.names import read_name
from precarbon.model.building import (
    BillRow,
    Building,
    Element,
    Kind,
    MaterialPart,
    PropertySet,
    PropertyValue,
    QuantitySource,
    Storey,
)
from precarbon.model.classification import parts_named
from precarbon.model.factors import Dataset, ValueKey
from precarbon.model.lifecycle import GWP
from precarbon.model.notices import Concern
from precarbon.settings.activities import StatedActivity
from precarbon.settings.reading import validated
from precarbon.settings.rules import Practice
from precarbon.tables.headers import column_key
from precarbon.tables.reading import Row

_FIRST_PIECE_ID = 1_000_001  # rows take their own numbers
_LONGEST_BORROWED = 80
_NOTHING_STATED = Stated()


class ElementMaker:
    def __init__(self, building: Building) -> None:
        self._building = building
        self._pieces: dict[str, Element] = {}
        self._storeys: dict[str, int] = {}

    def add_activity(self, entry: Entry, key: int) -> None:
        row = entry.row
        if entry.fault or entry.unit is None or entry.quantity is None:
            raise InputError(f"{row.place}: {entry.fault}")
        factor = self._factor(entry, key)
        if not factor:
            raise InputError(
                f"{row.place}: an activity needs a factor, such as electricity, or a gwp."
            )
        unit, size = entry.unit
        fields = {"name": entry.text, "process": row.text("process"), "unit": unit}
        figures = {"quantity": entry.quantity * size, "factor": factor, **_numbers(row, ACTIVITY)}
        activity = validated(StatedActivity, fields | figures, row.place).activity(row.place)
        if parts_named(code := row.text("building_element")):
            activity = replace(activity, building_element=code)
        self._building.activities.append(activity)

    def add_material(self, entry: Entry, key: int) -> None:
        row, (unit, size) = entry.row, entry.unit or ("", 1.0)
        if stray := next(iter(_numbers(row, ACTIVITY)), None):
            raise InputError(f"{row.place}: {stray} belongs to an activity. Name its process.")
        fault = entry.fault
        if unit in ("kWh", "MJ", "tkm"):
            fault = f"{unit} is no unit for a material. Name its process."
            if entry.has_factor:
                raise InputError(f"{row.place}: {fault}")
        given = {column: row.text(column) for column in WORDS if row.text(column)}
        given |= {name: n for name, n in _numbers(row, FIGURES).items() if n or name != "count"}
        stated = validated(Stated, given, row.place) if given else _NOTHING_STATED
        overrides = _numbers(row, OVERRIDES)
        if overrides:
            validated(Practice, overrides, row.place)
        amounts = {} if fault else {**entry.measures, unit: (entry.quantity or 0.0) * size}
        found = _description(entry, stated, unit)
        thickness = _thickness(entry, found) if amounts.keys() & {"m2", "m3"} == {"m2"} else None
        mass_t = amounts.get("t", stated.mass_t)
        text = entry.material or entry.text
        bill = BillRow(
            place=row.place,
            mass_kg=amounts.get("kg", None if mass_t is None else mass_t * 1000),
            density_kg_m3=stated.density_kg_m3,
            count=amounts.get("piece", stated.count),
            days=amounts.get("day"),
            family=stated.family,
            formwork_share=used_up_share(max(stated.uses, 1), stated.loss) if stated.uses else None,
            overrides=tuple(overrides.items()),
            own_text=text,
            read_as=found.read_as,
            work=found.work,
            doubt=found.doubt,
            fault=fault,
            thickness_m=thickness and thickness.metres,
            thickness_doubt=thickness.doubt if thickness else "",
            money=entry.money,
            building_element=row.text("building_element"),
            load_bearing=yes_or_no(row.text("load_bearing")),
            wording=wording_of((entry.text, *entry.others, *entry.headings)),
        )
        if found.borrowed:
            text = f"{text} ({' '.join(found.borrowed.split())[:_LONGEST_BORROWED]})"
        factor = None if fault else self._factor(entry, key) or None
        element = Element(
            key=key,
            global_id="",
            ifc_class="",
            name=entry.text or entry.line_text,
            kind=stated.kind,
            type_name=text * found.is_from_heading,
            storey_id=self._storey_id(row.text("storey")),
            volume_m3=amounts["l"] / 1000 if "l" in amounts else amounts.get("m3"),
            quantity_source=QuantitySource.BILL,
            area_m2=amounts.get("m2"),
            length_m=amounts.get("m"),
            diameter_m=stated.diameter_mm and stated.diameter_mm / 1000,
            materials=(MaterialPart(text, 1.0, factor_id=factor),),
            property_sets=(_zoning_properties(row, stated),),
            bill=bill,
        )
        if found.is_from_heading and not found.work:
            message = f"{row.place}: {entry.text!r} was taken as {found.borrowed!r}."
            element.warn(Concern.MATERIAL_FROM_HEADING, message)
        if entry.doubt:
            element.warn(Concern.MAY_BE_SUM, f"{row.place}: {entry.doubt}")
        if row.text("piece"):
            self._join_piece(element, row, stated)
        self._building.elements.append(element)

    def _factor(self, entry: Entry, key: int) -> str:
        """The id of the row's own factor, where it has a figure under gwp."""
        row, gwp = entry.row, entry.row.value("gwp")
        if gwp is None or entry.unit is None:
            return row.text("factor")
        if row.text("factor"):
            raise InputError(f"{row.place}: it has both a factor and a gwp. Keep one of them.")
        unit, size = entry.unit
        source = row.text("source") or f"{self._building.file_name}, with no source given"
        values = {ValueKey(GWP, "A1-A3"): gwp / size}
        dataset = Dataset(f"bill-row-{key}", entry.text, unit, source, values, kind="project")
        self._building.datasets.append(dataset)
        return dataset.id

    def _join_piece(self, element: Element, row: Row, stated: Stated) -> None:
        """Rows with one piece name are its contents, for all `count` pieces together."""
        name = row.text("piece")
        if name.casefold() not in self._pieces:
            whole = Element(_FIRST_PIECE_ID + len(self._pieces), "", "", name, Kind.ASSEMBLY)
            whole.is_container, whole.quantity_source = True, QuantitySource.PARTS
            whole.assembly_place = "" if stated.construction == "in-situ" else "FACTORY"
            whole.bill = BillRow(row.place)
            self._pieces[name.casefold()] = whole
            self._building.elements.append(whole)
        whole = self._pieces[name.casefold()]
        assert whole.bill
        if stated.count and whole.bill.count not in (None, stated.count):
            raise InputError(f"{row.place}: an earlier row gives {name!r} another count. Keep one.")
        whole.bill = replace(whole.bill, count=stated.count or whole.bill.count)
        if stated.level:
            whole.property_sets = element.property_sets
        element.parent_id = whole.key

    def _storey_id(self, name: str) -> int | None:
        if name and name not in self._storeys:
            self._storeys[name] = len(self._storeys) + 1
            self._building.storeys.append(Storey(self._storeys[name], name, 0.0))
        return self._storeys.get(name)


def _description(entry: Entry, stated: Stated, unit: str) -> Description:
    name = entry.name or ("" if entry.material else entry.text)
    if entry.work and not (stated.family or stated.uses):
        return Description("", entry.work)
    if not (entry.has_factor or stated.family or stated.uses):
        return describe(name, entry.material, entry.others, entry.headings, unit)
    # The row says itself that it counts, so its words can only help to say as what.
    found = describe(name, entry.material, (), (), unit)
    return Description("" if found.work and found.family == "concrete" else found.read_as)


def _thickness(entry: Entry, found: Description) -> Thickness:
    if entry.thickness_m:
        return Thickness(entry.thickness_m)
    reading = read_name(found.read_as)
    # With a column of materials, a size in the name may be that of a wall of many layers.
    texts = [entry.material] if entry.material else [entry.name, *entry.others]
    for text in [*texts, *entry.headings[:2] * found.is_from_heading]:
        if any(map(str.isdigit, text)) and any(thickness := thickness_in(text, reading)):
            return thickness
    return Thickness()


def _numbers(row: Row, columns: tuple[str, ...]) -> dict[str, Any]:
    present = (column for column in columns if column_key(column) in row.cells)
    values = ((column, row.value(column, percent=True)) for column in present)
    return {column: value for column, value in values if value is not None}


def _zoning_properties(row: Row, stated: Stated) -> PropertySet:
    values: dict[str, PropertyValue | None] = {
        "construction method": stated.construction,
        "prefabrication level": stated.level,
        "flat": row.text("flat"),
        "flat type": row.text("flat_type"),
        "flat area": stated.flat_area_m2,
    }
    return PropertySet("the bill", {name: value for name, value in values.items() if value})
