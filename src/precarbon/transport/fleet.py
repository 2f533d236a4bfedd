"""The vehicles, stacking rules and route of one job: the defaults, overlaid with the user's."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from precarbon.errors import InputError
from precarbon.model.pieces import Piece
from precarbon.model.shape import Vector
from precarbon.settings.transport import Stacking, Stretch, TransportSettings, Vehicle
from precarbon.transport.axles import check_axles, usable_payload_t

SLACK = 1e-9  # of metres and tonnes, for sums that are exact on paper


@dataclass(frozen=True, slots=True)
class Handling:
    layers: int
    turn: str
    clearance_m: Vector


@cache
def _defaults() -> TransportSettings:
    text = Path(__file__).with_suffix(".toml").read_text(encoding="utf-8")
    return TransportSettings.model_validate(tomllib.loads(text))


class Fleet:
    def __init__(self, settings: TransportSettings) -> None:
        defaults = _defaults()
        self.vehicles = {v.name.casefold(): v for v in (*defaults.vehicles, *settings.vehicles)}
        self.is_chosen = bool(settings.fleet or settings.vehicles)
        names = settings.fleet or tuple(v.name for v in settings.vehicles) or defaults.fleet
        self.usual = [self._vehicle(name) for name in dict.fromkeys(map(str.casefold, names))]
        self.others = [vehicle for vehicle in self.vehicles.values() if vehicle not in self.usual]
        self.route: tuple[Stretch, ...] = settings.route or defaults.route
        self.handling: dict[str, Handling] = {}
        for rule in (*defaults.stacking, *settings.stacking):
            self._add(rule)
        for vehicle in settings.vehicles:
            if len(vehicle.deck_origins) not in (0, len(vehicle.decks)):
                raise InputError(f"The vehicle {vehicle.name!r} needs one origin for each deck.")
            check_axles(vehicle)

    def orientations(self, piece: Piece, vehicle: Vehicle) -> tuple[Vector, Vector]:
        length, width, height = piece.size_m
        if vehicle.upright:
            return (length, height, width), (width, height, length)
        turned = {"vertical": (width, length, height), "roll": (length, height, width)}
        return piece.size_m, turned.get(self.handling[piece.kind].turn, piece.size_m)

    def obstacle(self, piece: Piece, vehicle: Vehicle) -> str:
        """Why the vehicle cannot take the piece; empty if it can."""
        if vehicle.kinds and piece.kind not in map(str.casefold, vehicle.kinds):
            return f"takes no {piece.kind}"
        if piece.mass_t > (payload_t := usable_payload_t(vehicle)) + SLACK:
            by_axles = " within its axle limits" * (payload_t < vehicle.payload_t)
            return f"carries only {payload_t:g} t{by_axles}"
        for size in self.orientations(piece, vehicle):
            for deck in vehicle.decks:
                if all(side <= limit + SLACK for side, limit in zip(size, deck, strict=True)):
                    return ""
        return "has room for only {:g} × {:g} × {:g} m".format(*max(vehicle.decks))

    def _vehicle(self, name: str) -> Vehicle:
        if name not in self.vehicles:
            raise InputError(
                f"There is no vehicle {name!r}. Use {', '.join(self.vehicles)}, or add it under "
                "[[transport.vehicles]]."
            )
        return self.vehicles[name]

    def _add(self, rule: Stacking) -> None:
        kind = rule.kind.casefold()
        old = self.handling.get(kind) or self.handling.get("other") or Handling(1, "", (0, 0, 0))
        self.handling[kind] = Handling(
            rule.layers or old.layers, rule.turn or old.turn, rule.clearance_m or old.clearance_m
        )


def deck_origins(vehicle: Vehicle) -> list[Vector]:
    if vehicle.deck_origins:
        return list(vehicle.deck_origins)
    lengths_m = [deck[0] for deck in vehicle.decks]
    return [(sum(lengths_m[:k]), 0.0, 0.0) for k in range(len(lengths_m))]


def extent_m(vehicle: Vehicle, axis: int) -> tuple[float, float]:
    """From where to where the decks reach: 0 is along the vehicle, and 1 across."""
    decks = list(zip(deck_origins(vehicle), vehicle.decks, strict=True))
    return min(at[axis] for at, _ in decks), max(at[axis] + size[axis] for at, size in decks)
