"""Joins the models of one building into one Building."""

from collections.abc import Sequence
from dataclasses import replace
from hashlib import sha256
from math import cos, sin

import numpy as np

from precarbon.model.building import KEYS_PER_MODEL, Building, Element, Placing, Source, Storey
from precarbon.model.notices import Notice
from precarbon.model.shape import Floats, Mesh, Shape

MAX_MODELS = 200
_SAME_LEVEL_M = 0.3  # an engineer's levels lie under the architect's by the depth of the finishes


def turn_of(placing: Placing) -> Floats:
    c, s = cos(placing.angle), sin(placing.angle)
    return np.array([[c, -s, 0.0], [s, c, 0.0], [0.0, 0.0, 1.0]])


def placed(points: Floats, placing: Placing) -> Floats:
    return np.asarray(points @ turn_of(placing).T + placing.shift_m)


def then(first: Placing, second: Placing) -> Placing:
    x, y, z = placed(np.array(first.shift_m), second).tolist()
    return Placing((x, y, z), first.angle + second.angle)


def undone(placing: Placing) -> Placing:
    x, y, z = (-turn_of(placing).T @ placing.shift_m).tolist()
    return Placing((x, y, z), -placing.angle)


def join(models: Sequence[Building], placings: Sequence[Placing]) -> Building:
    """Each model's keys count from a multiple of KEYS_PER_MODEL. The models stay as they are."""
    named = max(models, key=lambda model: (bool(model.spaces), len(model.storeys)))
    whole = Building(
        name=named.name,
        file_name=" + ".join(model.file_name for model in models),
        file_sha256=sha256(" ".join(model.file_sha256 for model in models).encode()).hexdigest(),
        file_format=", ".join(dict.fromkeys(model.file_format for model in models)),
        elements=[],
    )
    sources = [
        Source(
            m.file_name,
            m.file_sha256,
            m.file_format,
            k * KEYS_PER_MODEL,
            placing,
            tuple(m.building_ids),
        )
        for k, (m, placing) in enumerate(zip(models, placings, strict=True))
    ]
    pairs = list(zip(models, sources, strict=True))
    for model, source in sorted(pairs, key=lambda pair: pair[0] is not named):
        _join_storeys(whole, model, source)
    for model, source in pairs:
        _add(whole, model, source)
    whole.storeys.sort(key=lambda storey: (storey.height_m, storey.key))
    whole.models = sources
    return whole


def _join_storeys(whole: Building, model: Building, source: Source) -> None:
    earlier, rise_m = list(whole.storeys), source.placing.shift_m[2]
    heights_m, names = np.array([e.height_m for e in earlier]), {each.name for each in earlier}
    for storey in model.storeys:
        height_m = storey.height_m + rise_m
        same = earlier[np.abs(heights_m - height_m).argmin()] if earlier else None
        if same is None or abs(same.height_m - height_m) > _SAME_LEVEL_M:
            name = f"{storey.name} ({model.file_name})" if storey.name in names else storey.name
            same = Storey(storey.key + source.first_key, name, storey.elevation_m, None, height_m)
            whole.storeys.append(same)
        source.storey_keys[storey.key] = same.key


def _add(whole: Building, model: Building, source: Source) -> None:
    first, placing = source.first_key, source.placing
    # Each bill numbers its own factors by their rows.
    renamed = {each.id: f"{each.id} of {model.file_name}" for each in model.datasets if first}
    moved_shapes = {} if placing == Placing() else _moved(_shapes_of(model), placing)

    def key(own: int | None) -> int | None:
        return None if own is None else own + first

    def moved(element: Element) -> Element:
        new = element.copy()
        new.key, new.model, new.first_key = element.key + first, model.file_name, first
        new.parent_id, new.space_id = key(element.parent_id), key(element.space_id)
        new.building_id = key(element.building_id)
        new.storey_id = source.storey_keys.get(element.storey_id or 0)
        new.shape = element.shape and moved_shapes.get(element.shape, element.shape)
        if renamed:
            new.materials = tuple(
                replace(part, factor_id=renamed.get(part.factor_id or "", part.factor_id))
                for part in element.materials
            )
        if moved_shapes:
            new.openings = tuple(moved_shapes[opening] for opening in element.openings)
        return new

    whole.elements += map(moved, model.elements)
    whole.spaces += [
        replace(
            space,
            key=space.key + first,
            storey_id=source.storey_keys.get(space.storey_id or 0),
            parent_id=key(space.parent_id),
            shape=space.shape and moved_shapes.get(space.shape, space.shape),
        )
        for space in model.spaces
    ]
    whole.groups += [
        replace(group, key=group.key + first, member_ids=tuple(k + first for k in group.member_ids))
        for group in model.groups
    ]
    whole.activities += [
        replace(a, factor=renamed.get(a.factor, a.factor)) for a in model.activities
    ]
    whole.datasets += [replace(d, id=renamed.get(d.id, d.id)) for d in model.datasets]
    whole.tables += [replace(table, file_name=model.file_name) for table in model.tables]
    whole.input_rows += [
        row._replace(file_name=model.file_name, element_key=key(row.element_key))
        for row in model.input_rows
    ]
    whole.choices = {**model.choices, **whole.choices}
    whole.notices += [Notice(n.concern, f"{model.file_name}: {n.message}") for n in model.notices]


def _shapes_of(model: Building) -> list[Shape]:
    openings = [opening for element in model.elements for opening in element.openings]
    own = [element.shape for element in model.elements] + [space.shape for space in model.spaces]
    return [*filter(None, own), *openings]


def _moved(shapes: list[Shape], placing: Placing) -> dict[Shape, Shape]:
    """All at once, as numpy is slow on one small mesh at a time."""
    if not shapes:
        return {}
    counts = [len(shape.mesh.vertices) for shape in shapes]
    starts = np.cumsum(counts) - counts
    vertices = placed(np.concatenate([shape.mesh.vertices for shape in shapes]), placing)
    lows, highs = (way.reduceat(vertices, starts) for way in (np.minimum, np.maximum))
    centres = placed(np.array([shape.box_centre for shape in shapes]), placing)
    axes = np.array([shape.box_axes for shape in shapes]) @ turn_of(placing).T
    points = (zip(*each.T.tolist(), strict=True) for each in (lows, highs, centres))
    return {
        shape: Shape(
            Mesh(vertices[start : start + count], shape.mesh.faces), shape.volume_m3,
            shape.surface_m2, shape.leak, low, high, centre, own_axes, shape.box_size_m,
            shape.facing_m2, shape.plan_m2,
        )
        for shape, start, count, own_axes, low, high, centre
        in zip(shapes, starts.tolist(), counts, axes, *points, strict=True)
    }  # fmt: skip
