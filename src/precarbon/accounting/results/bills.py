"""What a result says of a bill: the fate of each row, and whether the total can be true."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from precarbon.accounting.assessment import Assessment, Status
from precarbon.accounting.quantities.items import Item
from precarbon.model.building import Element
from precarbon.model.factors import Family
from precarbon.model.notices import Concern, Notice
from precarbon.model.wording import counted, number

Row = dict[str, Any]
# Assumed bounds, set far outside real buildings. Those weigh 0.3 to 3 t a square metre, make 100
# to 1,000 kg CO2e in A1-A3, and hold 40 to 300 kg of bars in a cubic metre of concrete.
_MOST_KG_CO2E_M2, _MOST_KG_M2, _LEAST_KG_M2 = 2500.0, 6000.0, 20.0
_MOST_BARS_KG_M3, _LEAST_BARS_KG_M3 = 600.0, 1.0
_OUT_OF_PROPORTION = 100.0  # times the mass of all other rows together
_HEAVIEST_ROW_KG = 1e9
_LEFT_OUT = (Concern.NOT_ASSESSED, Concern.UNMATCHED)


def implausibilities(assessment: Assessment, made_kg: float | None) -> list[str]:
    """`made_kg` is the GWP of A1-A3."""
    items = [item for item in assessment.quantities.items if item.is_priced]
    if not items or not all(item.element.bill for item in items):
        return []
    masses_kg = sorted(item.mass_kg or 0.0 for item in items)
    found, heaviest = [], max(items, key=lambda item: item.mass_kg or 0.0)
    rest_kg, area_m2 = sum(masses_kg[:-1]), assessment.floor_area.area_m2
    if area_m2 and (made_kg or 0.0) > _MOST_KG_CO2E_M2 * area_m2:
        per_m2 = number((made_kg or 0.0) / area_m2)
        found.append(f"A1-A3 is {per_m2} kg CO2e/m², where few buildings pass 1,000")
    elif area_m2 and sum(masses_kg) and not _LEAST_KG_M2 < sum(masses_kg) / area_m2 < _MOST_KG_M2:
        per_m2 = number(sum(masses_kg) / area_m2)
        found.append(f"the rows weigh {per_m2} kg/m², where buildings weigh 300 to 3,000")
    if masses_kg[-1] > _HEAVIEST_ROW_KG:
        found.append(f"{_named(heaviest)} weighs {number(masses_kg[-1] / 1000)} t")
    elif sum(map(bool, masses_kg)) > 2 and _is_out_of_proportion(heaviest, items, rest_kg):
        times = number(masses_kg[-1] / rest_kg, 0)
        found.append(f"{_named(heaviest)} weighs {times} times as much as all other rows")
    return found + _bars_against_concrete(items)


def _is_out_of_proportion(heaviest: Item, items: list[Item], rest_kg: float) -> bool:
    """Concrete does outweigh its bars and finishes, so it is held against rows of its kind."""
    is_alone = sum(item.family is heaviest.family for item in items) == 1
    times = _OUT_OF_PROPORTION * (5 if is_alone and heaviest.family is Family.CONCRETE else 1)
    return (heaviest.mass_kg or 0.0) > times * rest_kg


def _named(item: Item) -> str:
    place = item.element.bill.place if item.element.bill else ""
    return f"{item.element.name[:40]!r} ({place})"


def _bars_against_concrete(items: list[Item]) -> list[str]:
    concrete_m3 = sum(item.solid_m3 or 0.0 for item in items if item.family is Family.CONCRETE)
    bars_kg = sum(item.mass_kg or 0.0 for item in items if item.family is Family.REBAR)
    if not (concrete_m3 and bars_kg):
        return []
    rate = bars_kg / concrete_m3
    if _LEAST_BARS_KG_M3 <= rate <= _MOST_BARS_KG_M3:
        return []
    return [f"there are {number(rate)} kg of bars to each m³ of concrete, where 40 to 300 is usual"]


def work_notices(assessment: Assessment) -> list[Notice]:
    rows: dict[str, list[Element]] = defaultdict(list)
    for element in assessment.building.elements:
        if element.bill and element.bill.work and element.exclusion == element.bill.work:
            rows[element.exclusion].append(element)
    return [
        Notice(Concern.WORK_ROW, f"{work.capitalize()}, {counted(len(each), 'row')}: {names}.")
        for work, each in rows.items()
        for names in [", ".join(repr(element.name[:60]) for element in each[:3])]
    ]


def price_share(assessment: Assessment) -> float | None:
    """Of the money in the rows that should count, the part in those that were assessed."""
    sums: dict[bool, float] = defaultdict(float)
    for element in assessment.building.elements:
        status = assessment.statuses[element.key]
        if element.bill and element.bill.money and status is not Status.EXCLUDED:
            sums[status is Status.ASSESSED] += abs(element.bill.money)
    return sums[True] / (sums[True] + sums[False]) if sums else None


def input_rows(assessment: Assessment, elements: list[Row]) -> Iterator[Row]:
    """Every row that is not empty, with what became of it. `elements` are those of the result."""
    results = {row["key"]: row for row in elements}
    for row in assessment.building.input_rows:
        fate, reason, found = str(row.fate), row.reason, None
        if row.element_key is not None:
            element, found = (
                assessment.quantities.prepared.by_id[row.element_key],
                results[row.element_key],
            )
            fate, reason = _fate_of(element, found)
        yield {
            **row._asdict(),
            "fate": fate,
            "reason": reason,
            "factor": found and next((each["factor"] for each in found["materials"]), None),
            "impacts": found["impacts"] if found else {},
        }


def _fate_of(element: Element, found: Row) -> tuple[str, str]:
    place = element.bill.place if element.bill else ""
    if found["status"] == Status.EXCLUDED:
        return "left out", element.exclusion
    is_assessed = found["status"] == Status.ASSESSED
    notices = (n for n in element.notices if is_assessed or n.concern in _LEFT_OUT)
    words = [n.message.removeprefix(place).lstrip(",: ") for n in notices]
    if is_assessed:
        basis = found["materials"][0]["basis"].removeprefix("bill of quantities").lstrip(", ")
        words = [basis, *words]
    return "assessed" if is_assessed else "not assessed", " ".join(filter(None, words))
