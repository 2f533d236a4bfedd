"""A load plan as plain data: the content of result.json."""

from collections.abc import Sequence
from typing import Any

from precarbon.model.pieces import SMALLEST_PIECE_T, LeftOut, Load, Piece
from precarbon.settings.transport import Vehicle
from precarbon.transport.axles import axle_loads_t, excess_t
from precarbon.transport.balancing import best_centre_m, centre_of_gravity_m, load_t
from precarbon.transport.batches import PROOF_KG, Batch, Plan
from precarbon.transport.bounds import Bound, lower_bound
from precarbon.transport.emissions import FLAT_RATES_KG_TKM
from precarbon.transport.fleet import deck_origins, extent_m
from precarbon.transport.planning import Planner
from precarbon.transport.statement import statement, verdict

Row = dict[str, Any]
_DIGITS = 9


def summarise(plan: Plan, planner: Planner, left_out: LeftOut | None = None) -> Row:
    left_out = left_out or LeftOut()
    trucks: list[Row] = []
    for batch in plan.batches:
        for load in batch.packed.loads:
            trucks.append({"number": len(trucks) + 1, **_truck(batch, load, planner)})
    unshippable = [
        *(
            {"id": p.id, "mark": p.mark, "mass_t": p.mass_t, "reason": why}
            for p, why in plan.unshippable
        ),
        *left_out.unmeasured,
    ]
    gwp_kg, mass_t = sum(t["gwp_kg"] for t in trucks), sum(t["load_t"] for t in trucks)
    bound_kg = sum(batch.packed.bound.gwp_kg for batch in plan.batches)
    pieces = [piece for batch in plan.batches for piece in batch.pieces]
    km = planner.trip.journey.km
    used = {vehicle.name: vehicle for batch in plan.batches for vehicle in batch.packed.vehicles}
    overloaded = [
        t["number"] for t in trucks if not all(a["is_within_limits"] for a in t["axle_loads"])
    ]
    whole = Bound(0, 0.0)
    if pieces:
        whole = lower_bound(pieces, list(used.values()), planner.fleet, planner.trip)
    is_whole = not (
        unshippable or overloaded or left_out.loose_parts_t or left_out.empty_assemblies
    )
    result = {
        "gwp_kg": float(gwp_kg),
        "is_complete": not unshippable,
        "loaded_pieces": len(pieces),
        "loose_parts": {
            "count": len(left_out.loose_parts_t),
            "mass_t": float(sum(left_out.loose_parts_t)),
            "under_t": SMALLEST_PIECE_T,
        },
        "empty_assemblies": left_out.empty_assemblies,
        "overloaded_trucks": overloaded,
        "whole_delivery": {
            "lower_bound_trucks": whole.trucks,
            "lower_bound_kg": whole.gwp_kg,
            "gap": _gap(gwp_kg, whole.gwp_kg),
            "is_least_possible": is_whole and gwp_kg <= whole.gwp_kg + PROOF_KG,
        },
        "lower_bound_trucks": sum(batch.packed.bound.trucks for batch in plan.batches),
        "lower_bound_kg": float(bound_kg),
        "gap": _gap(gwp_kg, bound_kg),
        "is_proven": all(batch.packed.is_proven for batch in plan.batches),
        "heuristic_trucks": plan.heuristic[0],
        "heuristic_kg": float(plan.heuristic[1]),
        "method": planner.settings.method,
        "seed": planner.settings.seed,
        "stopped_early": plan.stopped_early,
        "search_seconds": plan.search_seconds,
        "distance_km": km,
        "empty_return": planner.trip.empty_return,
        "mass_t": float(mass_t),
        "flat_rates": [{"kg_per_tkm": r, "gwp_kg": r * mass_t * km} for r in FLAT_RATES_KG_TKM],
        "sharing": {
            "is_on": plan.shares_loads,
            "trucks": sum(batch.is_shared for batch in plan.batches),
            "saved_trucks": plan.sharing_saves[0],
            "saved_kg": float(plan.sharing_saves[1]),
        },
        "merging": _merging(plan, pieces, planner),
        "vehicles": [
            {
                **vehicle.model_dump(mode="json"),
                "deck_origins": list(map(list, deck_origins(vehicle))),
            }
            for vehicle in used.values()
        ],
        "batches": [_batch(batch) for batch in plan.batches],
        "unshippable": unshippable,
        "trucks": trucks,
    }
    return {"statement": statement(result), "verdict": verdict(result), **result}


def _gap(gwp_kg: float, bound_kg: float) -> float:
    return max(gwp_kg / bound_kg - 1, 0.0) if bound_kg else 0.0


def _contents(batch: Batch, pieces: Sequence[Piece]) -> Row:
    # A shared truck's pieces are listed from the lower storey.
    storeys = dict.fromkeys(piece.storey for piece in (batch.pieces if batch.is_shared else pieces))
    return {
        "storey": batch.storey,
        "kind": batch.kind,
        "storeys": list(storeys) if batch.is_shared else sorted(storeys),
        "kinds": sorted({piece.kind for piece in pieces}),
        "is_shared": batch.is_shared,
    }


def _batch(batch: Batch) -> Row:
    packed = batch.packed
    return {
        **_contents(batch, batch.pieces),
        "pieces": len(batch.pieces),
        "mass_t": sum(piece.mass_t for piece in batch.pieces),
        "trucks": len(packed.loads),
        "lower_bound_trucks": packed.bound.trucks,
        "heuristic_trucks": packed.heuristic_trucks,
        "gwp_kg": packed.gwp_kg,
        "gap": _gap(packed.gwp_kg, packed.bound.gwp_kg),
        "is_proven": packed.is_proven,
    }


def _truck(batch: Batch, load: Load, planner: Planner) -> Row:
    vehicle = batch.packed.vehicles[load.vehicle]
    pieces = [batch.pieces[placement.piece] for placement in load.placements]
    mass_t = float(load_t(load, batch.pieces))
    along, across, up = centre_of_gravity_m(load, batch.pieces, vehicle)
    middle_m = sum(extent_m(vehicle, 1)) / 2
    return {
        "vehicle": vehicle.name,
        **_contents(batch, pieces),
        "gwp_kg": planner.load_kg(batch, load),
        "load_t": mass_t,
        "load_rate": mass_t / vehicle.payload_t,
        "centre_of_gravity_m": [along, round(across - middle_m, 6) + 0.0, up],
        "best_centre_m": best_centre_m(vehicle),
        "axle_loads": _axle_loads(vehicle, mass_t, along),
        "pieces": [
            {
                "id": piece.id,
                "mark": piece.mark or piece.id,
                "kind": piece.kind,
                "storey": piece.storey,
                "order": order,
                "mass_t": piece.mass_t,
                "deck": placement.deck,
                "position": [round(value, _DIGITS) for value in placement.position_m],
                "size": [round(value, _DIGITS) for value in placement.size_m],
            }
            for order, (piece, placement) in enumerate(zip(pieces, load.placements, strict=True), 1)
        ],
    }


def _axle_loads(vehicle: Vehicle, mass_t: float, centre_m: float) -> list[Row]:
    borne, excess = axle_loads_t(vehicle, mass_t, centre_m), excess_t(vehicle, mass_t, centre_m)
    return [
        {**axle.model_dump(), "load_t": borne_t, "is_within_limits": not beyond_t}
        for axle, borne_t, beyond_t in zip(vehicle.axles, borne, excess, strict=True)
    ]


def _merging(plan: Plan, pieces: Sequence[Piece], planner: Planner) -> list[Row]:
    """By the heuristic alone, so a full search would save at least this much."""
    differ = {"storeys": {p.storey for p in pieces}, "kinds": {p.kind for p in pieces}}
    open_to = [
        name
        for name, values in differ.items()
        if len(values) > 1 and name not in planner.settings.merge
    ]
    rows = []
    for merge in [[name] for name in open_to] + [open_to] * (len(open_to) > 1):
        merged = planner.heuristic_plan(pieces, [*planner.settings.merge, *merge])
        best = min(merged, plan, key=lambda each: each.gwp_kg)
        saved_kg = plan.gwp_kg - best.gwp_kg
        rows.append(
            {"merge": merge, "trucks": best.trucks, "gwp_kg": best.gwp_kg, "saved_kg": saved_kg}
        )
    return rows
