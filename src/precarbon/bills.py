"""Reads a bill of quantities and activities, for an assessment without a model."""

import hashlib
from dataclasses import replace
from pathlib import Path
from typing import Any

from precarbon.accounting.lifecycle.processes import used_up_share
from precarbon.errors import InputError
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
from precarbon.model.factors import Dataset, ValueKey
from precarbon.model.lifecycle import GWP
from precarbon.model.notices import Concern, Notice
from precarbon.settings.activities import StatedActivity
from precarbon.settings.base import Amount, Positive, Share, Table
from precarbon.settings.reading import validated
from precarbon.settings.rules import ConstructionWord, FamilyWord, KindWord, LevelWord, Practice
from precarbon.tables.reading import Row, column_key, read_table
from precarbon.tables.units import read_unit

_ALIASES = {
    "name": ("item", "description", "名称", "项目名称", "Bezeichnung", "material", "材料"),
    "quantity": ("amount", "qty", "数量", "工程量", "Menge"),
    "unit": ("units", "uom", "单位", "Einheit"),
    "density_kg_m3": ("density",),
    "storey": ("story", "floor"),
}
_ACTIVITY = ("per_shift", "hours", "rate", "km", "load_factor")
_PARAMETERS = tuple(k for k, f in Practice.model_fields.items() if isinstance(f.default, float))
_OVERRIDES = (*_PARAMETERS, "service_life_years")
_FIGURES = ("count", "mass_t", "density_kg_m3", "diameter_mm", "flat_area_m2", "uses", "loss")
_WORDS = ("kind", "family", "construction", "level")
_TEXTS = ("material", "process", "factor", "source", "piece", "storey", "flat", "flat_type", "note")
_NUMERIC = ("quantity", "gwp", *_ACTIVITY, *_FIGURES, *_OVERRIDES)
_COLUMNS = {column_key(c) for c in ("name", "unit", *_NUMERIC, *_WORDS, *_TEXTS)}
_SUMS = {"total", "subtotal", "grandtotal", "sum", "summe", "合计", "小计", "总计"}
_FIRST_PIECE_ID = 1_000_001  # rows take their own numbers


class _Material(Table):
    kind: KindWord = Kind.OTHER
    family: FamilyWord | None = None
    construction: ConstructionWord | None = None
    level: LevelWord | None = None
    count: Positive | None = None
    mass_t: Amount | None = None
    density_kg_m3: Positive | None = None
    diameter_mm: Positive | None = None
    flat_area_m2: Positive | None = None
    uses: Positive | None = None
    loss: Share = 0.0


def read_bill(path: Path) -> Building:
    table = read_table(path, ("name", "quantity", "unit"), _NUMERIC, _ALIASES)
    with path.open("rb") as stream:
        sha256 = hashlib.file_digest(stream, "sha256").hexdigest()
    reader = _Reader(Building(path.stem, path.name, sha256, "bill of quantities", []))
    for row in table.rows:
        reader.add(replace(row, place=row.place.replace(str(path), path.name, 1)))
    building = reader.building
    if unread := [
        h for h, key in zip(table.headers, table.keys, strict=True) if key not in _COLUMNS
    ]:
        message = f"These columns of the bill are not read: {', '.join(unread)}."
        building.notices.append(Notice(Concern.UNUSED_SETTING, message))
    if not building.elements and not building.activities:
        raise InputError(f"{path} has a header but no quantities. Add rows under it.")
    return building


class _Reader:
    def __init__(self, building: Building) -> None:
        self.building = building
        self._pieces: dict[str, Element] = {}
        self._storeys: dict[str, int] = {}

    def add(self, row: Row) -> None:
        name, quantity = row.text("name") or row.text("material"), row.value("quantity")
        is_heading = quantity is None and not row.text("unit")
        if is_heading or column_key(name) in _SUMS:
            message = f"{row.place}: {name!r} was taken as a {'heading' if is_heading else 'sum'}."
            self.building.notices.append(Notice(Concern.SKIPPED_ROW, message))
            return
        if not name or quantity is None:
            lacking = "quantity" if name else "name"
            raise InputError(f"{row.place}: the {lacking} is empty. Fill it in, or remove the row.")
        if not 0 <= quantity <= 1e12:
            cause = "negative" if quantity < 0 else "over the limit of 1e12"
            raise InputError(
                f"{row.place}: the quantity {quantity:g} is {cause}. Give the net amount."
            )
        unit, size = read_unit(row.text("unit"), row.place)
        if row.text("process") and column_key(row.text("process")) not in ("material", "materials"):
            self._add_activity(row, name, quantity, unit, size)
        else:
            self._add_material(row, name, quantity * size, unit, size)

    def _factor(self, row: Row, name: str, unit: str, size: float) -> str:
        """The id of the row's own factor, where it has a figure under gwp."""
        gwp = row.value("gwp")
        if gwp is None:
            return row.text("factor")
        if row.text("factor"):
            raise InputError(f"{row.place}: it has both a factor and a gwp. Keep one of them.")
        source = row.text("source") or f"{self.building.file_name}, with no source given"
        values = {ValueKey(GWP, "A1-A3"): gwp / size}
        dataset = Dataset(f"bill-row-{row.number}", name, unit, source, values, kind="project")
        self.building.datasets.append(dataset)
        return dataset.id

    def _add_activity(self, row: Row, name: str, quantity: float, unit: str, size: float) -> None:
        factor = self._factor(row, name, unit, size)
        if not factor:
            raise InputError(
                f"{row.place}: an activity needs a factor, such as electricity, or a gwp."
            )
        fields = {"name": name, "process": row.text("process"), "quantity": quantity * size}
        fields |= {"unit": unit, "factor": factor, **_numbers(row, _ACTIVITY)}
        activity = validated(StatedActivity, fields, row.place).activity(row.place)
        self.building.activities.append(activity)

    def _add_material(self, row: Row, name: str, quantity: float, unit: str, size: float) -> None:
        if stray := next(iter(_numbers(row, _ACTIVITY)), None):
            raise InputError(f"{row.place}: {stray} belongs to an activity. Name its process.")
        if unit in ("kWh", "MJ", "tkm"):
            raise InputError(f"{row.place}: {unit} is no unit for a material. Name its process.")
        words = {column: row.text(column) for column in _WORDS if row.text(column)}
        stated = validated(_Material, words | _numbers(row, _FIGURES), row.place)
        overrides = _numbers(row, _OVERRIDES)
        validated(Practice, overrides, row.place)
        amounts = {unit: quantity}
        mass_t = amounts.get("t", stated.mass_t)
        bill = BillRow(
            place=row.place,
            mass_kg=amounts.get("kg", None if mass_t is None else mass_t * 1000),
            density_kg_m3=stated.density_kg_m3,
            count=amounts.get("piece", stated.count),
            days=amounts.get("day"),
            family=stated.family,
            formwork_share=used_up_share(max(stated.uses, 1), stated.loss) if stated.uses else None,
            overrides=tuple(overrides.items()),
        )
        factor = self._factor(row, name, unit, size) or None
        part = MaterialPart(row.text("material") or name, 1.0, factor_id=factor)
        element = Element(
            key=row.number,
            global_id="",
            ifc_class="",
            name=name,
            kind=stated.kind,
            storey_id=self._storey_id(row.text("storey")),
            volume_m3=quantity / 1000 if unit == "l" else amounts.get("m3"),
            quantity_source=QuantitySource.BILL,
            area_m2=amounts.get("m2"),
            length_m=amounts.get("m"),
            diameter_m=stated.diameter_mm and stated.diameter_mm / 1000,
            materials=(part,),
            property_sets=(_zoning_properties(row, stated),),
            bill=bill,
        )
        if row.text("piece"):
            self._join_piece(element, row, stated)
        self.building.elements.append(element)

    def _join_piece(self, element: Element, row: Row, stated: _Material) -> None:
        """Rows with one piece name are its contents, for all `count` pieces together."""
        name = row.text("piece")
        if name.casefold() not in self._pieces:
            whole = Element(_FIRST_PIECE_ID + len(self._pieces), "", "", name, Kind.ASSEMBLY)
            whole.is_container, whole.quantity_source = True, QuantitySource.PARTS
            whole.assembly_place = "" if stated.construction == "in-situ" else "FACTORY"
            whole.bill = BillRow(row.place)
            self._pieces[name.casefold()] = whole
            self.building.elements.append(whole)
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
            self.building.storeys.append(Storey(self._storeys[name], name, 0.0))
        return self._storeys.get(name)


def _numbers(row: Row, columns: tuple[str, ...]) -> dict[str, Any]:
    values = ((column, row.value(column, percent=True)) for column in columns)
    return {column: value for column, value in values if value is not None}


def _zoning_properties(row: Row, stated: _Material) -> PropertySet:
    values: dict[str, PropertyValue | None] = {
        "construction method": stated.construction,
        "prefabrication level": stated.level,
        "flat": row.text("flat"),
        "flat type": row.text("flat_type"),
        "flat area": stated.flat_area_m2,
    }
    return PropertySet("the bill", {name: value for name, value in values.items() if value})
