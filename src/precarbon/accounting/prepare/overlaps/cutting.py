"""Cuts solids out of each other with manifold3d, to learn how much they share."""

from collections import defaultdict
from collections.abc import Hashable

import numpy as np
from manifold3d import CrossSection, Manifold, OpType

from precarbon.accounting.prepare.overlaps.boxes import Pair, Pairs
from precarbon.accounting.prepare.overlaps.order import Build, Claimant, are_woven
from precarbon.accounting.prepare.overlaps.takings import Reason, Takings
from precarbon.accounting.prepare.overlaps.tiles import Tile
from precarbon.model.booleans import solid_of
from precarbon.model.building import Kind
from precarbon.model.notices import Concern
from precarbon.model.shape import Floats

MOST_TRIANGLES = 50_000
_LEAST_SHARE = 1e-5  # less is rounding
_TRUSTED = 0.1  # how far a mesh's volume may be from the element's
_WORTH_A_WARNING = 0.02
_SAME_THING = 0.5  # of the smaller of the two
_CORED = 0.9
_THICKEST_PLATE_M = 0.8
_AT_ONE_PLACE_M = 1e-4


class Cutter:
    def __init__(self, claimants: list[Claimant], takings: Takings) -> None:
        self._takings = takings
        self._origin = np.array(claimants[0].shape.low if claimants else (0.0, 0.0, 0.0))
        self._solids: dict[Claimant, Tile | None] = {}
        self._forms: dict[Claimant, Hashable] = {}
        self._known: dict[Hashable, list[float | None]] = {}
        self._doubted: set[Claimant] = set()

    def set_aside_the_less_detailed(self, pairs: Pairs) -> None:
        finer: dict[Claimant, list[Claimant]] = defaultdict(list)
        for pair in pairs.where(_may_be_one_thing):
            fine, coarse = sorted(pair[:2], key=lambda each: each.detail)
            finer[coarse].append(fine)
        hulls = {each: self._outer_solid(each) for each in set().union(*finer.values())}
        for coarse in sorted(finer, key=_by_detail):
            whole, ranked = self._solid(coarse), sorted(finer[coarse], key=_by_detail)
            same = {
                fine: _with_its_openings(fine, hull, self._origin)
                for fine in ranked
                if whole and (hull := hulls[fine]) and not self._takings.is_gone(fine)
                and _is_same_thing(whole, hull)
            }  # fmt: skip
            if whole and same:
                for fine, m3 in zip(same, _taken_m3(whole, [*same.values()]), strict=True):
                    if (share := (m3 or 0.0) / coarse.shape.volume_m3) > _LEAST_SHARE:
                        self._takings.add(coarse, fine, share, Reason.LESS_DETAILED)
                self._takings.round_off(coarse)
                if not self._takings.is_gone(coarse):
                    solids = [each.solid for each in (whole, *same.values())]
                    left = Manifold.batch_boolean(solids, OpType.Subtract)
                    self._solids[coarse], self._forms[coarse] = Tile(left), coarse.element.key

    def share_out(self, pairs: Pairs) -> None:
        gone = {each for pair in pairs for each in pair[:2] if self._takings.is_gone(each)}
        by_loser: dict[Claimant, list[Pair]] = defaultdict(list)
        for pair in pairs:
            if gone.isdisjoint(pair[:2]):
                by_loser[pair.second].append(pair)
        for loser, own in by_loser.items():
            for pair, share in zip(own, self._shares(loser, [p.first for p in own]), strict=True):
                if share is None:
                    self._doubt(pair)
                elif share > _LEAST_SHARE:
                    self._takings.add(loser, pair.first, share, Reason.OVERLAP)

    def _shares(self, loser: Claimant, takers: list[Claimant]) -> list[float | None]:
        """Typical storeys repeat, so each arrangement is cut once."""
        apart_m = np.array([taker.shape.low for taker in takers]) - loser.shape.low
        forms = tuple(map(self._form, (loser, *takers)))
        key = (forms, np.rint(apart_m / _AT_ONE_PLACE_M).astype(np.int64).tobytes())
        if key not in self._known:
            if (whole := self._solid(loser)) is None:
                self._known[key] = [None] * len(takers)
            else:
                volumes_m3 = _taken_m3(whole, list(map(self._solid, takers)))
                self._known[key] = [m3 and m3 / loser.shape.volume_m3 for m3 in volumes_m3]
        return self._known[key]

    def _doubt(self, pair: Pair) -> None:
        smaller_m3 = min(each.element.volume_m3 or 0.0 for each in pair[:2])
        for each, other in (pair[:2], pair[1::-1]):
            is_new = each not in self._doubted and pair.box_m3 >= _WORTH_A_WARNING * smaller_m3
            if is_new and self._solid(each) is None:
                self._doubted.add(each)
                message = f"It may share space with {other.element.label}."
                each.element.warn(Concern.OVERLAP_UNKNOWN, message)

    def _form(self, claimant: Claimant) -> Hashable:
        if claimant not in self._forms:
            mesh = claimant.shape.mesh
            points = np.rint((mesh.vertices - claimant.shape.low) / _AT_ONE_PLACE_M)
            content = points.astype(np.int64).tobytes() + mesh.faces.tobytes()
            self._forms[claimant] = (hash(content), len(content), _is_trusted(claimant))
        return self._forms[claimant]

    def _solid(self, claimant: Claimant) -> Tile | None:
        if claimant not in self._solids:
            shape = claimant.shape
            solid = solid_of(shape.mesh, self._origin) if _is_trusted(claimant) else None
            is_whole = solid is not None and abs(solid.volume() / shape.volume_m3 - 1) <= _TRUSTED
            self._solids[claimant] = Tile(solid) if is_whole else None
        return self._solids[claimant]

    def _outer_solid(self, claimant: Claimant) -> Tile | None:
        """A plank stands for the slab that it replaces, cores and all."""
        tile = self._solid(claimant)
        if tile is None or claimant.role is not Kind.SLAB or claimant.shape.solidity >= _CORED:
            return tile
        hull = tile.solid.hull()
        is_convex = tile.solid.project().area() >= _CORED * hull.project().area()
        return Tile(hull) if is_convex else tile


def _by_detail(claimant: Claimant) -> tuple[int, int]:
    return claimant.detail, claimant.rank


def _with_its_openings(fine: Claimant, tile: Tile, origin: Floats) -> Tile:
    """Where the detailed wall or slab has a hole, the other model's has no concrete either."""
    shape = fine.shape
    is_plate = fine.role in (Kind.WALL, Kind.SLAB) and shape.box_size_m[2] <= _THICKEST_PLATE_M
    if not is_plate or tile.volume_m3 >= 0.999 * shape.box_volume_m3:
        return tile
    axes = shape.box_axes * [[1], [1], [np.sign(np.linalg.det(shape.box_axes))]]
    flat = tile.solid.transform(np.column_stack([axes, np.zeros(3)]))
    low_m, high_m = flat.bounding_box()[2::3]
    # Reversed, the ring of a hole is an area and an outer ring is nothing.
    rings = [CrossSection([ring[::-1].copy()]) for ring in flat.project().to_polygons()]
    holes = [
        ring.extrude(high_m - low_m).translate((0, 0, low_m)).transform(
            np.column_stack([axes.T, np.zeros(3)])
        )
        for ring in rings
        if not ring.is_empty()
    ]  # fmt: skip
    holes += filter(None, (solid_of(opening.mesh, origin) for opening in fine.element.openings))
    if not holes:
        return tile
    return Tile(tile.solid + (Manifold.batch_boolean(holes, OpType.Add) ^ tile.solid.hull()))


def _is_same_thing(one: Tile, other: Tile) -> bool:
    smaller_m3 = min(one.volume_m3, other.volume_m3)
    return bool(one.shared_with(other).volume() >= _SAME_THING * smaller_m3)


def _taken_m3(whole: Tile, takers: list[Tile | None]) -> list[float | None]:
    """What each takes that none before it has. The small shared pieces are cut from each other,
    which is quicker than to cut the whole again and again."""
    found, pieces, boxes = list[float | None](), list[Manifold](), np.zeros((len(takers), 6))
    for taker in takers:
        piece = None if taker is None else whole.shared_with(taker)
        if piece is not None and piece.volume() > _LEAST_SHARE * whole.volume_m3:
            box, earlier = np.array(piece.bounding_box()), boxes[: len(pieces)]
            shared_m = np.minimum(earlier[:, 3:], box[3:]) - np.maximum(earlier[:, :3], box[:3])
            boxes[len(pieces)] = box
            pieces.append(piece)
            for k in np.flatnonzero(shared_m.min(axis=1) > _AT_ONE_PLACE_M):
                piece -= pieces[k]
        found.append(None if piece is None else piece.volume())
    return found


def _is_trusted(claimant: Claimant) -> bool:
    shape, volume_m3 = claimant.shape, claimant.element.volume_m3 or 0.0
    is_near = abs(shape.volume_m3 - volume_m3) <= _TRUSTED * volume_m3
    return is_near and shape.is_closed and len(shape.mesh.faces) <= MOST_TRIANGLES


def _may_be_one_thing(first: Claimant, second: Claimant, box_m3: float) -> bool:
    roles = {first.role, second.role}
    return (
        first.element.model != second.element.model
        and (len(roles - {Kind.OTHER}) <= 1 or roles == {Kind.SLAB, Kind.FOUNDATION})
        and first.build is second.build is Build.SOLID
        and not are_woven(first, second)
        and box_m3 >= _SAME_THING * min(first.shape.volume_m3, second.shape.volume_m3)
    )
