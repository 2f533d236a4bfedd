"""Elements that are alike share their work, and those that differ in one thing do not."""

from dataclasses import fields, replace

import numpy as np
import pytest

from drawn import box, building, mesh_of
from precarbon.accounting.prepare.lookalikes import Lookalikes
from precarbon.accounting.prepare.spatial import meeting_pairs
from precarbon.model.building import (
    BillRow,
    Classification,
    Element,
    Group,
    Kind,
    MaterialPart,
    PropertySet,
    QuantitySource,
)
from precarbon.model.notices import Concern
from precarbon.model.shape import Mesh, measure
from support import assessment_of

SIZE_M = (4, 0.5, 0.5)
BEAM = box("B", "beam", SIZE_M)  # 1 m³, with an allowance of 220 kg/m³ of bars


def shape_of(size_m, at_m=(0, 0, 0)):
    return measure([mesh_of(size_m, at_m)])[0]


def at(element, *shift_m, **changes):
    mesh = element.shape.mesh
    return replace(
        element, shape=measure([Mesh(mesh.vertices + shift_m, mesh.faces)])[0], **changes
    )


def are_alike(one, other):
    elements = building(one, other).elements
    return Lookalikes(elements).map(lambda element: element.key, elements) == [1, 1]


def masses_kg(assessment, family):
    found = dict.fromkeys(assessment.statuses, 0.0)
    for item in assessment.quantities.items:
        found[item.element.key] += item.mass_kg if item.family == family else 0.0
    return list(found.values())


OF_NO_ACCOUNT = {
    "key", "global_id", "mark", "building_id", "storey_id", "space_id", "model", "first_key",
    "exporter_volume_m3", "openings", "coding", "notices",
}  # fmt: skip
TEXTS = (
    "ifc_class", "name", "type_name", "predefined_type", "object_type", "assembly_place",
    "exclusion", "build_up", "factor_id",
)  # fmt: skip
DIFFERENCES = {
    **dict.fromkeys(TEXTS, "other"),
    **dict.fromkeys(("volume_m3", "area_m2", "length_m", "diameter_m"), 1.000001),
    "kind": Kind.COLUMN,
    "parent_id": 7,
    "is_container": True,
    "shape": shape_of((2, 1, 0.5)),
    "quantity_source": QuantitySource.EXPORTER,
    "materials": (MaterialPart("Concrete", 1.0, density_kg_m3=2000.0),),
    "property_sets": (PropertySet("", {"loadbearing": True}),),
    "classifications": (Classification("Uniformat", "B1010"),),
    "bill": BillRow("row 2"),
}


def test_a_difference_in_any_field_but_ids_and_place_tells_elements_apart():
    assert DIFFERENCES.keys() | OF_NO_ACCOUNT == {each.name for each in fields(Element)}
    assert are_alike(BEAM, at(BEAM, 8, 0, 3, global_id="another", mark="B2"))
    assert not [k for k, v in DIFFERENCES.items() if are_alike(BEAM, replace(BEAM, **{k: v}))]
    assert not are_alike(BEAM, replace(BEAM, shape=shape_of((0.5, 0.5, 4))))  # stood on end
    assert not are_alike(*[replace(BEAM, bill=BillRow("row 2"))] * 2)


def test_each_lookalike_gets_the_warnings_and_the_model_keeps_none():
    model = building(box("B", "beam", SIZE_M, material="Qqq"))
    first = model.elements[0]
    model.elements.append(at(first, 8, 0, 0, key=2, notices=[]))
    first.warn(Concern.OPEN_MESH, "Its own.")
    concerns = [[n.concern for n in e.notices] for e in assessment_of(model).building.elements]
    assert concerns == [[Concern.OPEN_MESH, Concern.UNMATCHED], [Concern.UNMATCHED]]
    assert [len(element.notices) for element in model.elements] == [1, 0]


def test_a_rule_for_one_storey_reaches_only_the_lookalike_on_it():
    model = building(BEAM, at(BEAM, 0, 0, 3), at(BEAM, 0, 0, 6), levels_m=(0, 3, 6))
    assessment = assessment_of(model, rules=[{"storey": "Level 1", "rebar_kg_m3": 100}])
    assert masses_kg(assessment, "rebar") == pytest.approx([220, 100, 220])


def test_zone_rules_and_groups_reach_only_their_lookalikes():
    model = building(*(at(BEAM, 8 * k, 0, 0, global_id=f"id{k}") for k in range(5)))
    model.groups = [Group(50, "Precast", "", False, (4,)), Group(51, "Flat 1", "", True, (5,))]
    zones = [{"global_id": "id1", "exclude": True}, {"global_id": "id2", "construction": "precast"}]
    rules = [{"construction": "prefabricated", "rebar_kg_m3": 100}]
    assessment = assessment_of(model, zones=zones, rules=rules)
    assert masses_kg(assessment, "rebar") == pytest.approx([220, 0, 100, 100, 220])
    assert [key for key, zone in assessment.quantities.zones.items() if zone.flat] == [5]


def test_bars_and_overlaps_belong_to_the_lookalike_that_has_them():
    bar = box("Bar", "reinforcement", (2, 0.1, 0.1), (9, 0.2, 0.2), "Rebar")
    column = box("C", "column", (1, 0.5, 4), (16, 0, 0))
    assessment = assessment_of(building(BEAM, at(BEAM, 8, 0, 0), at(BEAM, 16, 0, 0), bar, column))
    assert masses_kg(assessment, "rebar")[:4] == pytest.approx([220, 0, 0.75 * 220, 0.02 * 7850])
    assert masses_kg(assessment, "concrete")[:3] == pytest.approx([2400, 2400, 0.75 * 2400])


def test_lookalikes_follow_their_own_wholes():
    flight = replace(box("Flight", "stair", SIZE_M, material=""), ifc_class="IfcStairFlight")
    wholes = [
        replace(box("Stair", "stair", SIZE_M, material=name), is_container=True)
        for name in ("Concrete", "Timber")
    ]
    model = building(*wholes, at(flight, 0, 0, 0, parent_id=1), at(flight, 8, 0, 0, parent_id=2))
    assert masses_kg(assessment_of(model), "concrete")[2:] == pytest.approx([2400, 0])


def test_only_the_lookalike_in_a_curtain_wall_is_a_hollow_profile():
    post = box("Post", "member", (0.0625, 0.0625, 2), material="Steel")
    wholes = [
        replace(box("Whole", kind, SIZE_M), is_container=True)
        for kind in ("assembly", "curtain-wall")
    ]
    model = building(*wholes, at(post, 0, 0, 0, parent_id=1), at(post, 8, 0, 0, parent_id=2))
    solid_kg, hollow_kg = masses_kg(assessment_of(model), "steel")[2:]
    assert solid_kg == pytest.approx(0.0625**2 * 2 * 7850)
    assert hollow_kg < solid_kg / 2


def test_walls_with_equal_measures_are_each_probed_in_their_own_mesh():
    layers = [("Brick", 0.25), ("Air", 0.5), ("Concrete", 0.25)]
    parts = tuple(MaterialPart(name, m, "layer thickness", m) for name, m in layers)
    wall = replace(box("W", "wall", (4, 1, 3)), materials=parts)
    leaves = [mesh_of((4, 0.25, 3), (8, y_m, 0)) for y_m in (0, 0.75)]
    faces = np.concatenate([leaves[0].faces, leaves[1].faces + 8])
    mesh = Mesh(np.concatenate([leaf.vertices for leaf in leaves]), faces)
    with_cavity = replace(wall, shape=replace(at(wall, 8, 0, 0).shape, mesh=mesh))
    assert are_alike(wall, with_cavity)
    found_kg = masses_kg(assessment_of(building(wall, with_cavity)), "concrete")
    assert found_kg == pytest.approx([12 * 0.25 * 2400, 12 * 0.5 * 2400])


def test_boxes_that_meet_in_several_bands_of_height_are_paired_once():
    random = np.random.default_rng(1)
    lows = random.uniform(0, 20, (200, 3))
    highs = lows + random.uniform(0, 9, (200, 3)) * (random.random((200, 3)) > 0.1)
    for others in ((lows, highs), (lows[:70] + 1, highs[:70] + 1)):
        meet = ((lows[:, None] <= others[1]) & (highs[:, None] >= others[0])).all(axis=2)
        assert np.array_equal(meeting_pairs(lows, highs, *others), np.nonzero(meet))
