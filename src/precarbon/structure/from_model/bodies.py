"""Each element as a prism, with what it weighs and why it may have to stay as it is."""

from collections import Counter
from dataclasses import dataclass, field
from math import pi

import numpy as np
import shapely

from precarbon.accounting.assessment import Stock
from precarbon.accounting.items import Item
from precarbon.accounting.levels import gathered
from precarbon.accounting.spatial import footprint
from precarbon.model.building import Element, Kind
from precarbon.model.factors import Family, Trait
from precarbon.model.shape import Floats, Mesh, Shape, measure
from precarbon.model.solids import Prism, strip
from precarbon.settings.frame import CONCRETE_GRADES, FrameSettings
from precarbon.structure.from_grid.build import KN_PER_KG

FRAME_KINDS = (Kind.COLUMN, Kind.BEAM, Kind.SLAB)
UNKNOWN_KG_M3 = 1800.0  # assumed, for the weight of what no factor matched
_SOLID = 0.97  # of its box: chamfers are allowed
_LEAST_SECTION_M = 0.15
_LEVEL = 0.02  # the most slope that counts as level or upright


@dataclass(frozen=True, slots=True)
class Axes:
    """From the model's plan to the frame's, and back."""

    origin: Floats
    angle: float

    def _turn(self) -> Floats:
        cos, sin = np.cos(self.angle), np.sin(self.angle)
        return np.array([[cos, -sin], [sin, cos]])

    def local(self, points: Floats) -> Floats:
        return np.concatenate([(points[..., :2] - self.origin) @ self._turn(), points[..., 2:]], -1)

    def world(self, points: Floats) -> Floats:
        return np.concatenate([points[..., :2] @ self._turn().T + self.origin, points[..., 2:]], -1)


@dataclass(slots=True, eq=False)
class Body:
    element: Element
    kind: Kind
    prism: Prism
    centre: Floats
    along: Floats  # the unit vector of a beam's length, or of a column's first side
    size: Floats  # in plan: along it and across it
    family: Family | None
    material: str
    weight_kn: float
    fill: float  # the share of its prism that is solid
    is_precast: bool
    is_askew: bool = False
    grade: int | None = None
    structural_m: float = 0.0  # a slab's concrete layer
    frozen: str = ""  # why not even its length may change
    is_designable: bool = False  # a plain concrete rectangle, or a level slab
    items: list[Item] = field(default_factory=list)

    @property
    def ends(self) -> Floats:
        return self.centre + np.outer((-0.5, 0.5), self.along * self.size[0])

    @property
    def height_m(self) -> float:
        return self.prism.top_m - self.prism.bottom_m


def across(along: Floats) -> Floats:
    return np.array([-along[1], along[0]])


def envelope(plan: shapely.Geometry) -> tuple[Floats, Floats, Floats]:
    """The centre of the tightest rectangle, the direction of its long side, and its sides."""
    box = shapely.oriented_envelope(plan if plan.area else plan.buffer(1e-4))
    corners = shapely.get_coordinates(box)[:4]
    edges = corners[[1, 3]] - corners[0]
    sides = np.linalg.norm(edges, axis=1)
    along = edges[sides.argmax()] / sides.max()
    return (
        corners.mean(axis=0),
        along * np.sign(along @ (1.0, 0.618)),
        np.sort(sides)[::-1].round(4),
    )


def read_bodies(stock: Stock, settings: FrameSettings) -> tuple[list[Body], Axes]:
    survey = stock.survey
    items = gathered((item.element.step_id for item in stock.items), stock.items)
    shaped = [(e, e.shape) for e in survey.counted if e.shape and not survey.is_bar(e)]
    shaped = [(e, s) for e, s in shaped if e.kind not in (Kind.COVERING, Kind.FIXING)]
    axes = _axes(shaped)
    turned = measure(
        [Mesh(axes.local(shape.mesh.vertices), shape.mesh.faces) for _, shape in shaped]
    )
    bodies = []
    for (element, _), shape in zip(shaped, turned, strict=True):
        body = _body(element, shape, items.get(element.step_id, []), stock)
        if body.kind in FRAME_KINDS:
            body.frozen = _why_not_designable(body, stock)
            body.is_designable = not body.frozen
            body.frozen = body.frozen or _why_frozen(body, stock, settings)
        bodies.append(body)
    return bodies, axes


def _axes(shaped: list[tuple[Element, Shape]]) -> Axes:
    """Turned by at most 45°, to the direction that most of the beams' length has."""
    beams = [s for e, s in shaped if e.kind is Kind.BEAM] or [s for _, s in shaped]
    if not beams:
        return Axes(np.zeros(2), 0.0)
    origin, votes, exact = np.array(beams[0].low[:2]), Counter[int](), {}
    for shape in sorted(beams, key=lambda each: each.box_size_m[0]):
        _, along, size = envelope(
            shapely.multipoints(shape.mesh.vertices[:, :2] - origin).convex_hull
        )
        angle = (np.arctan2(along[1], along[0]) + pi / 4 - 1e-4) % (pi / 2) - pi / 4 + 1e-4
        votes[round(angle * 200)] += int(10 * size[0])
        exact[round(angle * 200)] = float(angle)
    return Axes(origin, exact[votes.most_common(1)[0][0]])


def _body(element: Element, shape: Shape, items: list[Item], stock: Stock) -> Body:
    kind = Kind.SLAB if element.kind is Kind.ROOF else element.kind
    hull = shapely.multipoints(shape.mesh.vertices[:, :2]).convex_hull
    centre, along, size = envelope(hull)
    if kind is Kind.COLUMN and abs(along[1]) > abs(along[0]):
        along, size = -across(along) * np.sign(along[1]), size[::-1]
    half = along * size[0] / 2
    plan = (
        footprint(shape).simplify(1e-3)
        if kind is Kind.SLAB
        else strip(centre - half, centre + half, size[1])
    )
    prism = Prism(
        plan if plan.area else hull.buffer(1e-3), round(shape.low[2], 4), round(shape.high[2], 4)
    )
    solids = [item for item in items if item.modelled_m3 and item.family is not Family.REBAR]
    cast = [item for item in solids if item.family is Family.CONCRETE]
    main = max(
        cast if cast and kind is Kind.SLAB else solids,
        key=lambda item: item.modelled_m3 or 0.0,
        default=None,
    )
    guessed = (
        i.modelled_m3 or 0.0 for i in items if i.is_missing and kind not in (Kind.WINDOW, Kind.DOOR)
    )
    mass_kg = sum(
        item.mass_kg or 0.0 for item in items if item.family is not Family.REBAR
    ) + UNKNOWN_KG_M3 * sum(guessed)
    body = Body(
        element, kind, prism, centre, along, size, main.family if main else None,
        main.match.name if main else "", mass_kg * KN_PER_KG,
        (element.volume_m3 or 0.0) / max(prism.volume_m3, 1e-9),
        stock.zones[element.step_id].is_prefabricated, items=items,
    )  # fmt: skip
    tilt = np.abs(shape.box_axes[:, 2])
    body.is_askew = bool(
        tilt.max() < np.cos(_LEVEL)
        and body.fill < 0.7
        and (kind is not Kind.BEAM or tilt[0] > _LEVEL)
    )
    layers = [part for part in element.materials if part.name == body.material]
    body.structural_m = round(body.height_m * max((part.share for part in layers), default=1.0), 4)
    if strength_mpa := stock.survey.matcher.strength_mpa(body.material):
        body.grade = max(min((strength_mpa - 30) // 5, len(CONCRETE_GRADES) - 1), -1)
    return body


def _why_not_designable(body: Body, stock: Stock) -> str:
    element, is_slab = body.element, body.kind is Kind.SLAB
    if body.family is not Family.CONCRETE:
        return (
            f"It is {body.family}, not concrete."
            if body.family
            else "Its material is not known to be concrete: map it."
        )
    if body.is_askew:
        return "It slopes."
    if any(Trait.HOLLOW_CORE in item.match.traits for item in body.items):
        return "It is a hollow-core plank, which is prestressed."
    voids_m3 = 0.0 if is_slab else sum(opening.volume_m3 for opening in element.openings)
    if body.fill < 0.5 or body.fill + voids_m3 / body.prism.volume_m3 < _SOLID:
        shaped = "It is ribbed, stepped or hollow" if is_slab else "Its section is round or shaped"
        return f"{shaped}: it fills {body.fill:.0%} of its box."

    if not is_slab and body.size.min() < _LEAST_SECTION_M - 1e-4:
        return f"It is thinner than {1000 * _LEAST_SECTION_M:.0f} mm, too thin for a frame."
    if len(element.materials) > 1 and not (
        is_slab and all(p.thickness_m is not None for p in element.materials)
    ):
        return "It is made of several materials."
    if body.grade == -1:
        body.grade = None
        return "Its concrete is weaker than C30, the least that the rules cover."
    return ""


def _why_frozen(body: Body, stock: Stock, settings: FrameSettings) -> str:
    survey, element = stock.survey, body.element
    for number, rule in enumerate(settings.optimise.lock, 1):
        if survey.picks(rule, element):
            return f"You locked it, by rule {number}."
    if reason := next(element.properties("precarbon_lock"), ""):
        return "You locked it in the model." if reason is True or reason == 1 else str(reason)
    if element.step_id in survey.reinforcement.bars_m3:
        return "Its bars are modelled, and would not fit another section."
    if any(item.dataset and item.dataset.includes_reinforcement for item in body.items):
        return "Its factor includes a fixed amount of steel: map it to plain concrete."
    if any(item.is_missing for item in body.items if item.family is Family.CONCRETE):
        return "Its concrete has no factor: map it."
    return ""
