"""Every kind of body gets its volume, with either kernel first, in every schema and unit."""

from functools import cache
from math import pi

import pytest

from ifc.sketching import Sketch
from ifc.solid_kinds import (
    BOX,
    CROSSING,
    FROM_IFC4,
    IN_EVERY_SCHEMA,
    tapered_turn,
    void_in_one_shell,
)
from ifc_samples.boxes import Frame
from precarbon.model.notices import Concern
from precarbon.model.shape import measure
from support import measured

FILES = {"IFC2X3": "foot", "IFC4": "mm", "IFC4X3": "m"}
KINDS = IN_EVERY_SCHEMA | FROM_IFC4


def kinds_of(schema):
    return IN_EVERY_SCHEMA if schema == "IFC2X3" else KINDS


@cache
def elements(schema, exact):
    model = Sketch(schema, FILES[schema])
    for name, (make, _) in kinds_of(schema).items():
        items = make(model)
        model.add_body("IfcBeam", *(items if isinstance(items, list) else [items]), name=name)
    return {element.name: element for element in measured(model, exact=exact).elements}


@pytest.mark.parametrize("exact", [False, True], ids=["fast", "exact"])
@pytest.mark.parametrize("schema", FILES)
def test_every_kind_of_body_has_its_volume_and_no_warning(schema, exact):
    found = elements(schema, exact)
    expected = {name: volume_m3 for name, (_, volume_m3) in kinds_of(schema).items()}
    assert {name: e.volume_m3 for name, e in found.items()} == pytest.approx(expected, rel=0.006)
    assert {name: e.notices for name, e in found.items() if e.notices} == {}


@pytest.mark.parametrize("exact", [False, True], ids=["fast", "exact"])
def test_the_mesh_is_the_joined_solid_too(exact):
    found = elements("IFC4", exact)
    shapes = measure([element.shape.mesh for element in found.values()])
    assert [s.volume_m3 for s in shapes] == pytest.approx([KINDS[n][1] for n in found], rel=0.006)
    # A cross in plan, 4 m by 3 m and 1 m high.
    assert found["crossing solids"].shape.surface_m2 == pytest.approx(2 * 3.25 + 14)


def test_copies_of_a_body_are_joined_each_in_its_place():
    model = Sketch("IFC4", "mm")
    for x in (0, 10, 20):
        frame = Frame((x, 0, 0))
        model.add_body("IfcFooting", model.box(*BOX), model.box(*CROSSING), frame=frame)
        model.add_body("IfcWall", void_in_one_shell(model), frame=frame)
    shapes = measure([element.shape.mesh for element in measured(model).elements])
    assert [shape.volume_m3 for shape in shapes] == pytest.approx([3.25, 19] * 3)
    assert [shape.low[0] for shape in shapes] == pytest.approx([0, 0, 10, 10, 20, 20], abs=1e-5)


@pytest.mark.parametrize("exact", [False, True])
def test_overlapping_solids_with_an_opening(exact):
    model = Sketch()
    wall = model.add_body("IfcWall", model.box((6, 0.2, 3)), model.box((0.2, 4, 3)))
    model.add_opening(wall, (1, 1, 2), (2, -0.4, 0.5))
    (wall,) = measured(model, exact=exact).elements
    assert wall.volume_m3 == pytest.approx((6 + 3.8) * 0.2 * 3 - 0.4, rel=1e-3)


def test_a_form_that_neither_kernel_reads_is_never_counted_in_silence():
    model = Sketch()
    model.add_body("IfcBeam", tapered_turn(model))
    (beam,) = measured(model).elements
    assert [notice.concern for notice in beam.notices] == [Concern.UNSURE_FORM]


@pytest.mark.parametrize("exact", [False, True])
def test_a_tube_round_corners_and_a_mirrored_pair_of_angles(exact):
    model = Sketch()
    path = model.line((0, 0, 0), (0, 0, 1), (1, 0, 1), (1, 0, 0))
    model.add_body("IfcMember", model.create("IfcSweptDiskSolid", path, 0.03, 0.026))
    angle = model.profile("LShape", 0.1, 0.1, 0.01, at=(0.06, 0))
    mirrored = model.create("IfcMirroredProfileDef", ProfileType="AREA", ParentProfile=angle)
    pair = model.made_profile("Composite", [angle, mirrored])
    model.add_body("IfcMember", model.extrusion(pair, 4))
    volumes_m3 = [element.volume_m3 for element in measured(model, exact=exact).elements]
    assert volumes_m3 == pytest.approx([pi * (0.03**2 - 0.026**2) * 3, 2 * 0.0019 * 4], rel=0.01)
