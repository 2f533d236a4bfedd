"""Machines, tanks and soil. No carbon total counts them, but they weigh on the floors."""

from collections.abc import Iterator, Mapping

import numpy as np

from precarbon.accounting.prepare.spatial import bounds, meeting_pairs
from precarbon.model.building import Element, Kind
from precarbon.model.shape import Shape

_LEAST_M3 = 1.5  # a smaller thing, such as a bath, is part of the imposed load
_PLANT_KN_M3, _SOIL_KN_M3 = 10.0, 20.0  # assumed: a box full of water, and wet soil
_BED_SOLIDITY = 0.8  # trees, people and cars have less
_PLINTH_M = 0.75
_LEAST_STOREY_M = 1.6


def plant_weights_kn(elements: list[Element], built: list[Element]) -> dict[int, float]:
    """By key, for what is left out as services or scenery and stands on a suspended slab."""
    found = [(e.key, e.shape, kn) for e in elements if e.shape and (kn := _weight_kn(e, e.shape))]
    shapes = [(e.kind, e.shape) for e in built if e.shape] if found else []
    feet_m = [shape.low[2] for kind, shape in shapes if kind is Kind.COLUMN]
    aloft_m = min(feet_m, default=np.inf) + _LEAST_STOREY_M
    slabs = [s for kind, s in shapes if kind in (Kind.SLAB, Kind.ROOF) and s.high[2] > aloft_m]
    lows, highs = bounds([shape for _, shape, _ in found])
    highs[:, 2] = lows[:, 2] + 0.05
    lows[:, 2] -= _PLINTH_M
    standing = meeting_pairs(lows, highs, *bounds(slabs))[0]
    return {found[k][0]: found[k][2] for k in standing.tolist()}


def plant_notes(elements: list[Element], weights_kn: Mapping[int, float]) -> Iterator[str]:
    if weights_kn:
        yield (
            f"{len(weights_kn):,} pieces of plant or soil are assumed to weigh "
            f"{sum(weights_kn.values()):,.0f} kN, so what carries them stays as it is."
        )
    others = sum(
        e.exclusion.startswith(("services", "furniture")) and e.key not in weights_kn
        for e in elements
    )
    if others:
        yield (
            f"{others:,} pieces of services or furniture are not weighed. The finishes and the "
            "imposed load must allow for them."
        )


def _weight_kn(element: Element, shape: Shape) -> float:
    if shape.box_volume_m3 < _LEAST_M3:
        return 0.0
    if element.exclusion.startswith("services"):
        return _PLANT_KN_M3 * shape.box_volume_m3
    is_bed = element.exclusion.startswith("scenery") and shape.solidity >= _BED_SOLIDITY
    return _SOIL_KN_M3 * shape.volume_m3 * is_bed
