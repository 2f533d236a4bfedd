"""The loading rules, checked from a result alone and with none of the product's code."""

from collections import Counter

import numpy as np
import shapely

LAYERS = {"slab": 6, "wall": 6, "column": 3, "beam": 2}
TINY = 1e-6


def check_plan(result, pieces):
    by_id = {piece.id: piece for piece in pieces}
    vehicles = {vehicle["name"]: vehicle for vehicle in result["vehicles"]}
    placed = [piece for truck in result["trucks"] for piece in truck["pieces"]]
    assert Counter(piece["id"] for piece in placed + result["unshippable"]) == Counter(list(by_id))
    for truck in result["trucks"]:
        vehicle = vehicles[truck["vehicle"]]
        assert sum(by_id[p["id"]].mass_t for p in truck["pieces"]) <= vehicle["payload_t"] + TINY
        check_axles(truck, vehicle, by_id)
        for each in truck["pieces"]:
            a, b, c = by_id[each["id"]].size_m
            ways = [(a, b, c), (a, c, b) if each["kind"] == "column" else (b, a, c)]
            ways = [(a, c, b), (b, c, a)] if vehicle["upright"] else ways
            assert any(
                max(abs(x - y) for x, y in zip(w, each["size"], strict=True)) < TINY for w in ways
            )
        for deck, limits in enumerate(vehicle["decks"]):
            check_deck(
                [p for p in truck["pieces"] if p["deck"] == deck], limits, vehicle["upright"]
            )


def check_axles(truck, vehicle, by_id):
    """The axles' forces and moments balance those of the pieces."""
    axles = truck["axle_loads"]
    assert [axle["name"] for axle in axles] == [axle["name"] for axle in vehicle["axles"]]
    if not axles:
        return
    masses = [by_id[p["id"]].mass_t for p in truck["pieces"]]
    arms = [
        vehicle["deck_origins"][p["deck"]][0] + p["position"][0] + p["size"][0] / 2
        for p in truck["pieces"]
    ]
    added = [axle["load_t"] - axle["tare_t"] for axle in axles]
    assert abs(sum(added) - sum(masses)) < TINY
    assert abs(np.dot(added, [a["position_m"] for a in axles]) - np.dot(masses, arms)) < 1e-5
    for axle in axles:
        is_within = axle["least_t"] - 1e-5 <= axle["load_t"] <= axle["limit_t"] + 1e-5
        assert is_within or (len(masses) == 1 and not axle["is_within_limits"])


def end(piece, axis):
    return piece["position"][axis] + piece["size"][axis]


def plan_of(piece):
    return shapely.box(*piece["position"][:2], end(piece, 0), end(piece, 1))


def check_deck(pieces, limits, is_upright):
    """In loading order, so each piece must rest on what is there already."""
    layers = []
    for piece in pieces:
        assert all(
            piece["position"][k] > -TINY and end(piece, k) < limits[k] + TINY for k in range(3)
        )
        under = [
            (layer, other)
            for layer, other in zip(layers, pieces, strict=False)
            if abs(end(other, 2) - piece["position"][2]) < TINY
            and plan_of(other).intersection(plan_of(piece)).area > TINY
        ]
        assert all(other["kind"] == piece["kind"] for _, other in under)
        if piece["position"][2] > TINY:
            support = shapely.union_all([plan_of(other) for _, other in under])
            assert plan_of(piece).difference(support).area < 1e-5
        layers.append(1 + max((layer for layer, _ in under), default=0))
        assert layers[-1] <= (1 if is_upright else LAYERS[piece["kind"]])
    assert can_be_cut_apart(pieces)


def can_be_cut_apart(pieces):
    for axis in range(3):
        for cut in {end(piece, axis) for piece in pieces}:
            near = [piece for piece in pieces if end(piece, axis) < cut + TINY]
            far = [piece for piece in pieces if piece["position"][axis] > cut - TINY]
            if far and len(near) + len(far) == len(pieces):
                return can_be_cut_apart(near) and can_be_cut_apart(far)
    return len(pieces) <= 1
