"""Fits the shares of an element's materials to what the materials are and to the body as drawn."""

import re
from dataclasses import replace

import numpy as np

from precarbon.accounting.prepare.materials import CONCRETES, MatchedMaterial
from precarbon.accounting.quantities.facade_area import silhouette
from precarbon.model.building import Element, Kind
from precarbon.model.factors import Family
from precarbon.model.notices import Concern
from precarbon.model.probing import crossings_m, points_on
from precarbon.model.shape import Floats, Shape

_LAYERED = (Kind.WALL, Kind.SLAB, Kind.ROOF, Kind.COVERING, Kind.FOUNDATION)
_SAMPLES = 48
_FITS = 0.02
_WORTH_A_WARNING = 0.1
_EDGE_ON = 4.0  # a line that runs this many times the thickness in the body entered at an edge
_ONE_PLANE = 0.98  # the cosine between faces that are two sides of one plate
_TO_FALLS = re.compile(
    r"taper|\bfalls?\b|slop|gefälle|afschot|\bpente|pendiente|pendenza|spadk|уклон|找坡|勾配",
    re.IGNORECASE,
)


def fit_shares(element: Element, readings: list[MatchedMaterial]) -> list[MatchedMaterial]:
    if len(readings) < 2:
        return readings
    if any(each.part.share_assumed for each in readings):
        return without_listed_bars(readings)
    if element.shape and needs_probing(element, readings):
        return _fit_layers(element, element.shape, readings)
    return readings


def needs_probing(element: Element, readings: list[MatchedMaterial]) -> bool:
    """Whether it has layers, and only its mesh can tell if they are as thick as stated."""
    shape = element.shape
    if len(readings) < 2 or element.kind not in _LAYERED or not (shape and shape.is_closed):
        return False
    if not all(each.part.basis.startswith("layer thickness") for each in readings):
        return False
    stated_m = sum(each.part.thickness_m or 0.0 for each in readings)
    air_m = sum(each.part.thickness_m or 0.0 for each in readings if _is_gap(each))
    fills_box = shape.solidity > 1 - _FITS and not air_m
    return stated_m > air_m and not (
        fills_box and any(_fits(s, stated_m) for s in shape.box_size_m)
    )


def without_listed_bars(readings: list[MatchedMaterial]) -> list[MatchedMaterial]:
    """Concrete and bars with no shares are reinforced concrete, and not half steel."""
    assumed = [each for each in readings if each.part.share_assumed]
    others = [each for each in assumed if each.match.family is not Family.REBAR]
    if len(others) == len(assumed) or not any(e.match.family in CONCRETES for e in others):
        return readings
    share, is_guess = sum(each.part.share for each in assumed) / len(others), len(others) > 1
    basis = "equal split, listed bars apart" if is_guess else "all but its listed bars"
    return [
        replace(each, part=replace(each.part, share=share, share_assumed=is_guess, basis=basis))
        if each.part.share_assumed
        else each
        for each in readings
        if each in others or not each.part.share_assumed
    ]


def _fit_layers(
    element: Element, shape: Shape, readings: list[MatchedMaterial]
) -> list[MatchedMaterial]:
    widths_m = np.array([each.part.thickness_m or 0.0 for each in readings])
    is_air = np.array([_is_gap(each) for each in readings])
    stated_m, air_m = widths_m.sum(), widths_m[is_air].sum()
    depths_m, normals = _depths_m(shape, stated_m)
    if not len(depths_m):
        return readings
    usual_m, mean_m = float(np.median(depths_m)), float(depths_m.mean())
    is_tapered = np.ptp(np.quantile(depths_m, (0.25, 0.75))) > _FITS * usual_m
    if (
        not is_tapered
        and air_m
        and abs(usual_m - stated_m + air_m) < min(air_m / 2, _FITS * stated_m)
    ):
        return _shared(readings, widths_m * ~is_air, "layer thickness; the cavity has no solid")
    upright_m = float(np.median(depths_m / np.maximum(np.abs(normals[:, 2]), 0.1)))
    if _fits(usual_m, stated_m) or (not is_tapered and _fits(upright_m, stated_m)):
        return readings
    told = f"Its layers are {stated_m * 1e3:.0f} mm thick, and its body"
    if is_tapered:
        mean_m = _mean_depth_m(shape, normals, mean_m)
        tapered = _tapered_layer(element, readings)
        widths_m[tapered] += mean_m - stated_m
        if widths_m[tapered] > 0:
            name = readings[tapered].match.name
            message = f"{told} {mean_m * 1e3:.0f} mm on average. {name} was taken as tapered."
            element.warn(Concern.LAYERS_DIFFER, message)
            return _shared(readings, widths_m, "layer thickness, with one layer tapered")
    if abs(mean_m - stated_m) > _WORTH_A_WARNING * stated_m:
        message = f"{told} {mean_m * 1e3:.0f} mm. All the layers were scaled alike."
        element.warn(Concern.LAYERS_DIFFER, message)
    return readings


def _is_gap(reading: MatchedMaterial) -> bool:
    return reading.match.family is Family.AIR or not reading.part.name


def _fits(depth_m: float, stated_m: float) -> bool:
    return abs(depth_m - stated_m) <= _FITS * stated_m


def _depths_m(shape: Shape, stated_m: float) -> tuple[Floats, Floats]:
    """How much solid lies behind points of the broad faces, and the normals there."""
    points, normals = points_on(shape.mesh, _SAMPLES)
    depths_m = np.array(
        [_solid_m(each, stated_m) for each in crossings_m(shape.mesh, points, normals)]
    )
    found = depths_m > 0
    if not found.any():
        return depths_m[found], normals[found]
    # Lines from the broad faces are the shorter ones, and there are more of them.
    broad = found & (depths_m < _EDGE_ON * np.quantile(depths_m[found], 0.4))
    return depths_m[broad], normals[broad]


def _solid_m(crossings: Floats, reach_m: float) -> float:
    """The solid in the leaf that a line starts on, and in the leaves across a cavity from it."""
    if len(crossings) % 2 or not len(crossings):  # it grazed an edge
        return 0.0
    starts, ends = crossings[::2], crossings[1::2]
    wall = np.concatenate([[0], np.cumsum(starts[1:] - ends[:-1] > reach_m)])
    return float((ends - starts)[wall == wall[np.abs(crossings).argmin() // 2]].sum())


def _mean_depth_m(shape: Shape, normals: Floats, sampled_m: float) -> float:
    """The volume over the outline's area, unless the body bends so that it has no one outline."""
    cosines = np.abs(normals @ normals.T)
    usual = int(cosines.sum(axis=1).argmax())
    if np.quantile(cosines[usual], 0.2) < _ONE_PLANE:
        return sampled_m
    alike = normals[cosines[usual] >= _ONE_PLANE]
    way = alike[np.abs(np.abs(alike[:, 2]) - 0.5).argmax()]  # the level or plumb side, if any
    triangles = (shape.mesh.vertices - shape.box_centre)[shape.mesh.faces]
    mean_m = shape.volume_m3 / float(silhouette(triangles, way).area)
    return mean_m if abs(mean_m - sampled_m) < 0.15 * sampled_m else sampled_m


def _tapered_layer(element: Element, readings: list[MatchedMaterial]) -> int:
    """Roofs get their falls from insulation, floors from screed, and walls taper in their core."""
    order = {
        Kind.ROOF: (Family.INSULATION, Family.MORTAR),
        Kind.COVERING: (Family.INSULATION, Family.MORTAR),
        Kind.SLAB: (Family.MORTAR, Family.INSULATION),
    }.get(element.kind, (Family.CONCRETE, Family.MASONRY))

    def rank(k: int) -> tuple[bool, int, float]:
        part, family = readings[k].part, readings[k].match.family
        is_named = bool(_TO_FALLS.search(f"{part.name} {part.hint}"))
        return not is_named, order.index(family) if family in order else len(order), -part.share

    return min(range(len(readings)), key=rank)


def _shared(readings: list[MatchedMaterial], widths_m: Floats, basis: str) -> list[MatchedMaterial]:
    shares = (widths_m / widths_m.sum()).tolist()
    return [
        replace(each, part=replace(each.part, share=share, basis=basis))
        for each, share in zip(readings, shares, strict=True)
        if share or not each.part.share
    ]
