"""The quota method: a concrete frame priced by work items, each with A1-A3, A4 and A5 in it."""

import tomllib
from collections import defaultdict
from functools import cache
from pathlib import Path

from precarbon.accounting.prepare.elements import PreparedBuilding
from precarbon.accounting.quantities.items import Item
from precarbon.errors import InputError
from precarbon.model.building import Kind
from precarbon.model.factors import Dataset, Family, Trait, ValueKey
from precarbon.model.lifecycle import GWP, UPFRONT, Activity, Assumption, Process
from precarbon.model.notices import Concern, Notice
from precarbon.model.zones import Construction

_SOURCE = "Huang and Wang 2023, Buildings 13, 1348"
PRECAST_CONCRETE, INCLUDED_KM = "quota-concrete-precast-", 50.0
DELIVERY = Dataset(
    "quota-delivery", "Quota: delivery of precast concrete", "m3·km", _SOURCE,
    {ValueKey(GWP, "A4"): 7.631 / INCLUDED_KM}, kind="work", region="CN", year=2023,
)  # fmt: skip
MEMBERS = {Kind.COLUMN: "column", Kind.BEAM: "beam", Kind.SLAB: "slab", Kind.ROOF: "slab"}
_USUAL_DIAMETER_MM = 18
# The paper's counts, over the 96 columns, 144 beams and 162 slabs that they imply.
_PARTS = {
    "column": {"sleeve-18": 8, "hanging-nail": 2, "anchor": 4},
    "beam": {"hook": 2},
    "slab": {"lifting-point": 4},
}
_PAPER_AREA_M2 = 1404.54
_HOISTING_DAYS = {"in-situ": 190.0, "precast decks": 130.5, "precast": 117.5}


@cache
def _table() -> dict[str, Dataset]:
    groups = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    found = {}
    for group, entries in groups.items():
        unit = entries.pop("unit")
        for name, figures in entries.items():
            values = {ValueKey(GWP, m): float(n) for m, n in zip(UPFRONT, figures, strict=True)}
            found[f"{group}-{name}"] = Dataset(
                f"quota-{group}-{name}", f"Quota: {group}, {name}", unit, _SOURCE, values,
                kind="work", region="CN", year=2023,
            )  # fmt: skip
    return found


def work_items() -> list[Dataset]:
    return list(_table().values())


def apply(
    items: list[Item],
    prepared: PreparedBuilding,
    area_m2: float | None,
    assumptions: list[Assumption],
) -> list[Activity]:
    """Gives the frame's items their work items. Returns what a model does not show."""
    frame = [(item, member) for item in items if (member := _member(item, prepared))]
    if not frame:
        raise InputError(
            f"{prepared.building.file_name} has no concrete columns, beams or slabs for the quota "
            "method. In a bill, fill in the kind column; otherwise use the process method."
        )
    precast = {m for item, m in frame if item.construction is Construction.PREFABRICATED}
    for item, member in frame:
        is_poured = "column" in precast if member == "column" else bool(precast - {"column"})
        is_precast = item.construction is Construction.PREFABRICATED
        way = "precast" if is_precast else "pour" if is_poured else "in-situ"
        if item.family is Family.REBAR:
            item.work = _bar_work(item, way, prepared)
            continue
        place = ("joint" if member == "column" else "deck") if way == "pour" else member
        item.work = _table()[f"concrete-{way}-{place}"]
        item.formwork_work = _table().get(f"formwork-{way}-{place}")
    if any(item.family is Family.REBAR and not item.element.diameter_m for item, _ in frame):
        value = f"up to {_USUAL_DIAMETER_MM} mm"
        assumptions.append(
            Assumption("Quota: bar size", value, "bars of no stated size", "Assumed")
        )
    if frame[0][0].element.bill:
        return []
    return _unmodelled(frame, precast, prepared, area_m2, assumptions)


def _member(item: Item, prepared: PreparedBuilding) -> str | None:
    has_quantity = item.solid_m3 if item.family is Family.CONCRETE else item.mass_kg
    if item.family not in (Family.CONCRETE, Family.REBAR) or not item.dataset or not has_quantity:
        return None
    step_id = item.element.key
    host = prepared.by_id[prepared.reinforcement.host_of.get(step_id, step_id)]
    return MEMBERS.get(host.kind) if item.is_priced and item.dataset.kind != "work" else None


def _bar_work(item: Item, way: str, prepared: PreparedBuilding) -> Dataset:
    element = item.element
    diameter_mm = round((element.diameter_m or 0.0) * 1000) or _USUAL_DIAMETER_MM
    traits = prepared.traits(element) | item.match.traits
    if Trait.STIRRUP in traits or element.predefined_type in ("LIGATURE", "SHEAR", "RING"):
        return _table()[f"stirrups-{way}-{10 if diameter_mm <= 10 else 'thick'}"]
    return _table()[f"bars-{way}-{next((mm for mm in (10, 18) if diameter_mm <= mm), 25)}"]


def _unmodelled(
    frame: list[tuple[Item, str]],
    precast: set[str],
    prepared: PreparedBuilding,
    area_m2: float | None,
    assumptions: list[Assumption],
) -> list[Activity]:
    found: dict[str, float] = defaultdict(float)
    for item, member in frame:
        for part, each in _PARTS[member].items() if item.lifts else ():
            found[f"part-{part}"] += each * item.lifts
    for member in sorted(precast):
        value = ", ".join(f"{count} × {part}" for part, count in _PARTS[member].items())
        source = f"Assumed, after the counts of {_SOURCE}"
        assumptions.append(
            Assumption("Quota: embedded parts", value, f"a precast {member}", source)
        )
    if area_m2:
        frame_type = "precast" if "column" in precast else "precast decks" if precast else "in-situ"
        days = _HOISTING_DAYS[frame_type]
        found["scaffold-precast" if precast else "scaffold-in-situ"] = area_m2
        found["hoisting-six-storeys"] = days * area_m2 / _PAPER_AREA_M2
        value = f"{days:g} days for each {_PAPER_AREA_M2:g} m²"
        assumptions.append(Assumption("Quota: hoisting", value, "the building", _SOURCE))
    else:
        message = "With no floor area, the quota's scaffold and hoisting are left out."
        prepared.building.notices.append(Notice(Concern.FLOOR_AREA, message))
    return [
        Activity("The quota method", work.name, process, amount, work.unit, work.id, "", False)
        for key, amount in found.items()
        for work in (_table()[key],)
        for process in (Process.MATERIALS, Process.SITE_PLANT)
        if work.per_unit(GWP, process.module)
    ]
