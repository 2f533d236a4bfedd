"""Building elements on the real models: whether the table adds up, how much has a code, and how
often the fallback agrees with a classification that is hidden from it.

An element agrees exactly if its inferred part is one that its code may mean, at the code's own
depth. It agrees by group if the two share the first two levels of Uniformat, such as B20.
"""

import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from math import isclose

from timing import SHARED

from precarbon.accounting.assessment import assess_building
from precarbon.accounting.prepare.building_elements.stated import StatedCodes
from precarbon.accounting.results.result import summarise
from precarbon.accounting.results.rollups import total
from precarbon.errors import InputError
from precarbon.factors.bundle import bundled_libraries, read_bundle
from precarbon.factors.matching import Matcher
from precarbon.ifc.source import read_source
from precarbon.ifc.takeoff import take_off
from precarbon.model.building import Building, PropertySet
from precarbon.model.classification import code_of, scheme_called
from precarbon.settings import Settings

LEAST_CODED, AIMED_AGREEMENT = 0.95, 0.90
LIBRARY = read_bundle(bundled_libraries()["cn"])


def hidden(building: Building) -> Building:
    def stripped(own: PropertySet) -> PropertySet:
        return replace(own, values={k: v for k, v in own.values.items() if not scheme_called(k)})

    elements = [
        replace(e, classifications=(), property_sets=tuple(map(stripped, e.property_sets)))
        for e in building.elements
    ]
    return replace(building, elements=elements)


def adds_up(result: dict) -> bool:
    rows = [row["impacts"] for row in result["building_elements"]]
    return all(
        isclose(sum(r.get(name, {}).get(module, 0.0) for r in rows), value, abs_tol=1e-6)
        for name, by_module in result["totals"].items()
        for module, value in by_module.items()
    )


def agreement(building: Building) -> Counter:
    """Elements and kg CO2e: all that have a code, and those that agree."""
    codes = StatedCodes({element.key: element for element in building.elements})
    stated = {e.key: code.parts for e in building.elements if (code := codes.of(e)) and code.parts}
    tally = Counter()
    if not stated:
        return tally
    blind = assess_building(hidden(building), LIBRARY, Matcher(LIBRARY, None), Settings())
    for element, row in zip(blind.building.elements, summarise(blind)["elements"], strict=True):
        if element.key in stated and row["status"] not in ("excluded", "container"):
            part, meant = element.coding.part, stated[element.key]
            groups = {code_of(each, "uniformat")[:3] for each in meant}
            levels = {"all": True, "exact": part in meant}
            levels["group"] = code_of(part, "uniformat")[:3] in groups
            for level in filter(levels.get, levels):
                tally[level, "count"] += 1
                tally[level, "carbon"] += abs(total(row["impacts"]) or 0.0)
    return tally


def described(tally: Counter) -> str:
    shares = [
        f"{level} by {weight} {tally[level, weight] / tally['all', weight]:.1%}"
        for level in ("exact", "group")
        for weight in ("count", "carbon")
        if tally["all", weight]
    ]
    count, tonnes = tally["all", "count"], tally["all", "carbon"] / 1000
    return f"{count} classified, {tonnes:.1f} t: {', '.join(shares)}" if shares else ""


def real_buildings() -> Iterator[Building]:
    for path in sorted([*SHARED.glob("ifc/*.ifc"), *SHARED.glob("models/*.ifc")]):
        try:
            yield take_off(read_source(path))[0]
        except InputError as error:
            print(f"{path.name} is refused: {error}")


def measure(buildings: Iterable[Building]) -> bool:
    overall, holds = Counter(), True
    for building in buildings:
        result = summarise(assess_building(building, LIBRARY, Matcher(LIBRARY, None), Settings()))
        share, tally = result["element_scope"]["coded_share"], agreement(building)
        holds &= adds_up(result) and (share is None or share >= LEAST_CODED)
        overall += tally
        coded = "no carbon" if share is None else f"{share:.1%} coded"
        sums = "adds up" if adds_up(result) else "DOES NOT ADD UP"
        print(f"{building.file_name}: {sums}, {coded}. {described(tally)}", flush=True)
    print(f"In all, against an aim of {AIMED_AGREEMENT:.0%}: {described(overall)}")
    return holds


if __name__ == "__main__":
    sys.exit(not measure(real_buildings()))
