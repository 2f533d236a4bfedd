"""The prefabricated pieces of a model, each laid as it travels."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field

import numpy as np
import shapely

from precarbon.accounting.assessment import Quantities
from precarbon.accounting.quantities.items import Item
from precarbon.model.building import Element, Kind
from precarbon.model.factors import Family
from precarbon.model.notices import Concern, Notice
from precarbon.model.pieces import SMALLEST_PIECE_T, LeftOut, Piece
from precarbon.model.shape import Floats, Shape
from precarbon.model.zones import Construction, Level
from precarbon.transport.fleet import Fleet
from precarbon.transport.piece_lists import DENSITY_T_M3

_MARKS = ("assembly/cast unit mark", "assembly mark", "piecemark", "piece mark", "mark")
_MACHINE_TAG = re.compile(r"\d{5,}|.{21,}")
_ROOMS = {Level.VOLUMETRIC: "pod", Level.MODULE: "module"}
_KINDS = {
    Kind.ROOF: "slab",
    **{k: k.value for k in (Kind.SLAB, Kind.WALL, Kind.COLUMN, Kind.BEAM, Kind.STAIR)},
}
_UP = np.array([0.0, 0.0, 1.0])


@dataclass(slots=True)
class Cargo:
    pieces: list[Piece] = field(default_factory=list)
    piece_ids: dict[str, int] = field(default_factory=dict)  # the zones' id of each
    left_out: LeftOut = field(default_factory=LeftOut)
    notices: list[Notice] = field(default_factory=list)


def cargo_of(quantities: Quantities, fleet: Fleet) -> Cargo:
    prepared, cargo = quantities.prepared, Cargo()
    contents: dict[int, list[Item]] = defaultdict(list)
    for item in quantities.drawn_items:
        if item.construction is Construction.PREFABRICATED and not prepared.is_set_aside(
            item.element
        ):
            contents[quantities.zones[item.element.key].piece_id].append(item)
    repeats = Counter(element.global_id for element in prepared.building.elements)
    left_out, guessed = cargo.left_out, 0
    for piece_id, items in contents.items():
        mass_t = round(sum(map(_mass_t, items)), 4)
        is_unweighed = mass_t < SMALLEST_PIECE_T and any(map(_is_unweighed, items))
        if mass_t < SMALLEST_PIECE_T and not is_unweighed:
            left_out.loose_parts_t.append(sum(map(_mass_t, items)))
            continue
        guessed += any(item.mass_kg is None and _mass_t(item) for item in items)
        main, whole = max(items, key=_mass_t).element, prepared.by_id.get(piece_id)
        zone = quantities.zones[main.key]
        name = whole.global_id if whole and repeats[whole.global_id] == 1 else f"#{piece_id}"
        mark = _mark(whole or main) or zone.piece_name or f"#{piece_id}"
        shapes = list({item.element.key: item.element.shape for item in items}.values())
        if is_unweighed:
            reason = "It has no volume to weigh it by. Export it as a solid."
            left_out.unmeasured.append({"id": name, "mark": mark, "mass_t": None, "reason": reason})
            continue
        if main.shape is None:
            reason = "It has no body to measure. Export its geometry."
            left_out.unmeasured.append(
                {"id": name, "mark": mark, "mass_t": mass_t, "reason": reason}
            )
            continue
        points = np.concatenate([shape.mesh.vertices for shape in shapes if shape])
        kind, size_m = _as_it_travels(main, main.shape, points, zone.level)
        length, width, height = (size_m + fleet.handling[kind].clearance_m).round(3).tolist()
        storey = prepared.storey_name(whole or main) or prepared.storey_name(main)
        cargo.pieces.append(Piece(name, kind, storey, (length, width, height), mass_t, mark))
        cargo.piece_ids[name] = piece_id
    for element in (each for each in prepared.counted if not prepared.is_set_aside(each)):
        zone = quantities.zones[element.key]
        if zone.is_prefabricated and zone.piece_id == element.key and zone.piece_id not in contents:
            if element.kind is Kind.ASSEMBLY:
                left_out.empty_assemblies += 1
                continue
            reason = "It has no body or volume. Export its geometry."
            left_out.unmeasured.append(
                {"id": element.global_id, "mark": element.name, "mass_t": None, "reason": reason}
            )
    order = {storey.name: number for number, storey in enumerate(prepared.building.storeys)}
    cargo.pieces.sort(key=lambda piece: (order.get(piece.storey, -1), piece.kind))
    messages = ["Clearances are assumed, and bars count only where they are modelled."]
    if small_t := left_out.loose_parts_t:
        messages.append(
            f"{len(small_t):,} loose parts under {SMALLEST_PIECE_T * 1000:g} kg each, "
            f"{sum(small_t):.3g} t in all, are not given a place of their own."
        )
    if empty := left_out.empty_assemblies:
        messages.append(f"{empty:,} assemblies have no parts in the file, so nothing to load.")
    if guessed:
        messages.append(
            f"{guessed:,} pieces hold unmatched material, taken at {DENSITY_T_M3} t/m³."
        )
    cargo.notices = [Notice(Concern.LOAD_PLAN, message) for message in messages]
    return cargo


def _mass_t(item: Item) -> float:
    if item.mass_kg is not None:
        return item.mass_kg / 1000
    return 0.0 if item.family is Family.AIR else (item.solid_m3 or 0.0) * DENSITY_T_M3


def _is_unweighed(item: Item) -> bool:
    return item.mass_kg is None and item.solid_m3 is None and item.family is not Family.AIR


def _mark(element: Element) -> str:
    stated = next((value for value in element.properties(*_MARKS) if isinstance(value, str)), "")
    return stated or ("" if _MACHINE_TAG.fullmatch(element.mark) else element.mark)


def _as_it_travels(main: Element, body: Shape, points: Floats, level: Level) -> tuple[str, Floats]:
    """The kind, and the length, width and height. Rooms and beams stay upright; panels lie down."""
    points = points - points[0]
    if level in _ROOMS:
        return _ROOMS[level], _lying_on(points, _UP)
    flat = _lying_on(points, body.box_axes[np.ptp(points @ body.box_axes.T, axis=0).argmin()])
    length_m, width_m, height_m = flat
    kind = _KINDS.get(main.kind, "other")
    is_plate = width_m >= max(0.9, 2.9 * height_m)
    if is_plate and kind in ("beam", "column", "other"):
        kind = "panel"
    elif kind == "other" and length_m >= 3 * width_m:
        kind = "beam"
    if kind == "beam":
        across = body.box_axes[1:]
        return kind, _lying_on(points, across[np.abs(across[:, 2]).argmax()])
    return kind, flat


def _lying_on(points: Floats, up: Floats) -> Floats:
    """The tightest box with `up` as its height."""
    along = np.cross(up, np.eye(3)[np.abs(up).argmin()])
    along /= np.linalg.norm(along)
    plan = points @ np.array([along, np.cross(up, along)]).T
    corners = shapely.get_coordinates(shapely.oriented_envelope(shapely.multipoints(plan)))
    sides = np.linalg.norm(np.diff(corners[:3], axis=0), axis=1)
    width_m, length_m = np.sort(np.append(sides, [0.0, 0.0]))[-2:]
    return np.array([length_m, width_m, np.ptp(points @ up)])
