"""Axle loads by statics, for a vehicle at rest on level ground.

A load rests on two supports, which share it by the lever rule: two axle groups, or a kingpin and
the trailer's group. The tractor's two groups share the kingpin's part in the same way.
"""

from functools import lru_cache
from itertools import pairwise
from math import floor, inf

from precarbon.errors import InputError
from precarbon.settings.transport import Vehicle

TOLERANCE_T = 1e-6
_TARE_TOLERANCE = 0.02  # weighbridge tickets are rounded
_BISECTIONS = 60


def axle_loads_t(vehicle: Vehicle, load_t: float, centre_m: float) -> list[float]:
    """What each group bears, with its tare, under a load centred `centre_m` from the front."""
    return [
        axle.tare_t + load_t * share
        for axle, share in zip(vehicle.axles, _shares(vehicle, centre_m), strict=True)
    ]


def excess_t(vehicle: Vehicle, load_t: float, centre_m: float) -> list[float]:
    """How far each group is above its limit or below its least load, and otherwise 0."""
    borne = zip(vehicle.axles, axle_loads_t(vehicle, load_t, centre_m), strict=True)
    beyond = (max(borne_t - axle.limit_t, axle.least_t - borne_t) for axle, borne_t in borne)
    return [each if each > TOLERANCE_T else 0.0 for each in beyond]


def allowed_centres_m(vehicle: Vehicle, load_t: float) -> tuple[float, float]:
    """From where to where the load's centre may lie. The first is the greater if it cannot."""
    first_m, last_m = -inf, inf
    at_front, a_metre_back = _shares(vehicle, 0.0), _shares(vehicle, 1.0)
    for axle, share, next_share in zip(vehicle.axles, at_front, a_metre_back, strict=True):
        if per_m := next_share - share:  # 0 for a steered axle with the kingpin over the other
            ends_m = [
                ((end_t - axle.tare_t) / load_t - share) / per_m
                for end_t in (axle.least_t, axle.limit_t)
            ]
            first_m, last_m = max(first_m, min(ends_m)), min(last_m, max(ends_m))
    return first_m, last_m


@lru_cache(maxsize=256)
def usable_payload_t(vehicle: Vehicle) -> float:
    """The payload, or what the axles bear of a load in the best place, if that is less."""

    def is_borne(load_t: float) -> bool:
        first_m, last_m = allowed_centres_m(vehicle, load_t)
        return first_m <= last_m

    if is_borne(vehicle.payload_t):
        return vehicle.payload_t
    borne_t, too_much_t = 0.0, vehicle.payload_t
    for _ in range(_BISECTIONS):
        middle_t = (borne_t + too_much_t) / 2
        borne_t, too_much_t = (middle_t, too_much_t) if is_borne(middle_t) else (borne_t, middle_t)
    return max(floor(too_much_t / TOLERANCE_T + 0.01) * TOLERANCE_T, TOLERANCE_T)


def check_axles(vehicle: Vehicle) -> None:
    if fault := _fault(vehicle):
        raise InputError(f"The vehicle {vehicle.name!r} {fault}")


def _fault(vehicle: Vehicle) -> str:
    axles, kingpin_m = vehicle.axles, vehicle.kingpin_m
    if not axles and kingpin_m is None:
        return ""
    if len(axles) not in (2, 3):
        return (
            f"needs two or three axle groups, not {len(axles)}. Give axles that stand close "
            "together as one group, at their middle."
        )
    if any(front.position_m >= rear.position_m for front, rear in pairwise(axles)):
        return "has its axles out of order. List them from the front, each at its own position_m."
    if len(axles) == 3 and (
        kingpin_m is None or not axles[0].position_m < kingpin_m < axles[2].position_m
    ):
        return "has three axle groups. Give kingpin_m, between the first group and the last."
    is_trailer_alone = len(axles) == 2 and kingpin_m is not None
    if is_trailer_alone and kingpin_m != axles[0].position_m:
        return (
            "has a kingpin and two axle groups. Give the tractor's two groups and the trailer's, "
            "or list the kingpin itself first, at kingpin_m."
        )
    for axle in axles:
        if not axle.least_t <= axle.tare_t < axle.limit_t:
            return (
                f"is outside the limits of {axle.name!r} when empty. Give a tare_t from least_t "
                "to below limit_t, which includes the tare."
            )
    tares_t = sum(axle.tare_t for axle in axles)
    surplus = tares_t / vehicle.tare_t - 1
    if surplus > _TARE_TOLERANCE or (surplus < -_TARE_TOLERANCE and not is_trailer_alone):
        return (
            f"weighs {vehicle.tare_t:g} t, but its axles' tare_t add up to {tares_t:g} t. Give "
            "what each group bears when the vehicle is empty."
        )
    return ""


def _shares(vehicle: Vehicle, centre_m: float) -> list[float]:
    places_m = [axle.position_m for axle in vehicle.axles]
    if not places_m:
        return []
    if vehicle.kingpin_m is None or len(places_m) == 2:
        return _lever(places_m[0], places_m[1], centre_m)
    on_kingpin, on_trailer = _lever(vehicle.kingpin_m, places_m[2], centre_m)
    on_tractor = _lever(places_m[0], places_m[1], vehicle.kingpin_m)
    return [on_kingpin * on_tractor[0], on_kingpin * on_tractor[1], on_trailer]


def _lever(front_m: float, rear_m: float, at_m: float) -> list[float]:
    on_rear = (at_m - front_m) / (rear_m - front_m)
    return [1 - on_rear, on_rear]
