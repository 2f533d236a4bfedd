"""The files of a load plan: a report, printable loading sheets and a workbook."""

from pathlib import Path
from typing import Any

from precarbon.report.pages import write_page
from precarbon.report.sheets import GENERAL, PERCENT, TENTHS, THOUSANDTHS, WHOLE, Column, workbook

_BATCH = [
    Column("Storey", lambda row: ", ".join(filter(None, row["storeys"]))),
    Column("Kind", lambda row: ", ".join(row["kinds"])),
]
_SHARED = Column("Nearly empty loads put together", "is_shared")
_GWP = Column("GWP, kg CO2e", "gwp_kg", "#,##0.00")


def write_load_files(folder: Path, result: dict[str, Any]) -> None:
    vehicles = {vehicle["name"]: vehicle for vehicle in result["vehicles"]}
    write_page(folder / "report.html", "loads.html", r=result, vehicles=vehicles)
    write_page(folder / "loading-sheets.html", "loading_sheets.html", r=result, vehicles=vehicles)
    summary = [
        ("GWP, kg CO2e", result["gwp_kg"], TENTHS),
        ("Coverage", result["statement"], GENERAL),
        ("Trucks", len(result["trucks"]), WHOLE),
        ("Beside other plans", result["verdict"], GENERAL),
        ("Lower bound for these batches, trucks", result["lower_bound_trucks"], WHOLE),
        ("Gap to their lower bound on GWP", result["gap"], PERCENT),
        ("Load, t", result["mass_t"], TENTHS),
        ("Pieces loaded", result["loaded_pieces"], WHOLE),
        ("Loose parts, not loaded", result["loose_parts"]["count"], WHOLE),
        ("Loose parts, t", result["loose_parts"]["mass_t"], THOUSANDTHS),
        ("Distance, km", result["distance_km"], TENTHS),
        ("Empty return", result["empty_return"], GENERAL),
        *(
            (f"At {r['kg_per_tkm']} kg/(t·km), kg CO2e", r["gwp_kg"], TENTHS)
            for r in result["flat_rates"]
        ),
        *(
            ("Note", example, GENERAL)
            for group in result["warnings"]
            for example in group["examples"]
        ),
    ]
    trucks = [
        Column("Truck", "number", "0", 8),
        Column("Vehicle", "vehicle"),
        *_BATCH,
        Column("Pieces", lambda truck: len(truck["pieces"]), WHOLE),
        Column("Load, t", "load_t", THOUSANDTHS),
        Column("Load rate", "load_rate", PERCENT),
        *_triple(
            "centre_of_gravity_m",
            "Centre of gravity",
            ("from the front", "off the centre line", "above the deck"),
        ),
        _GWP,
        Column("Best place for the centre, from the front, m", "best_centre_m", THOUSANDTHS, 18),
        Column("Axle loads", _axle_check, width=18),
        _SHARED,
    ]
    axles = [
        Column("Truck", "truck", "0", 8),
        Column("Axle group", "name", width=24),
        Column("From the front of the deck, m", "position_m", THOUSANDTHS),
        Column("Empty, t", "tare_t", THOUSANDTHS),
        Column("Loaded, t", "load_t", THOUSANDTHS),
        Column("Limit, t", "limit_t", THOUSANDTHS),
        Column("Least load, t", "least_t", THOUSANDTHS),
        Column("Within the limits", "is_within_limits"),
    ]
    pieces = [
        Column("Truck", "truck", "0", 8),
        Column("Loading order", "order", "0", 9),
        Column("Mark", "mark", width=24),
        Column("Id", "id", width=26),
        Column("Kind", "kind"),
        Column("Mass, t", "mass_t", THOUSANDTHS),
        Column("Deck (0 is the first)", "deck", "0"),
        *_triple("position", "Corner", ("x", "y", "z")),
        *_triple("size", "Envelope", ("length", "width", "height")),
        Column("Storey", "storey"),
    ]
    batches = [
        *_BATCH,
        Column("Pieces", "pieces", WHOLE),
        Column("Mass, t", "mass_t", TENTHS),
        Column("Trucks", "trucks", WHOLE),
        Column("Lower bound, trucks", "lower_bound_trucks", WHOLE),
        _GWP,
        _SHARED,
    ]
    left = [
        Column("Id", "id", width=26),
        Column("Mark", "mark"),
        Column("Reason", "reason", width=120),
    ]
    with workbook(folder / "loads.xlsx") as sheets:
        sheets.facts("Summary", result["name"], summary)
        sheets.table("Trucks", trucks, result["trucks"])
        placed = (
            {"truck": t["number"], **piece} for t in result["trucks"] for piece in t["pieces"]
        )
        sheets.table("Pieces", pieces, placed)
        if borne := [
            {"truck": t["number"], **a} for t in result["trucks"] for a in t["axle_loads"]
        ]:
            sheets.table("Axles", axles, borne)
        sheets.table("Batches", batches, result["batches"])
        sheets.table("Unshippable", left, result["unshippable"])


def _axle_check(truck: dict[str, Any]) -> str:
    if not truck["axle_loads"]:
        return "not checked"
    is_within = all(axle["is_within_limits"] for axle in truck["axle_loads"])
    return "within the limits" if is_within else "outside the limits"


def _triple(key: str, what: str, names: tuple[str, str, str]) -> list[Column]:
    def column(axis: int) -> Column:
        return Column(f"{what}, {names[axis]}, m", lambda row: row[key][axis], THOUSANDTHS)

    return [column(axis) for axis in range(3)]
