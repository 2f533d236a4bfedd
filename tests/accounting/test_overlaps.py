"""Shared space is counted once. Every figure is by hand, from boxes."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from drawn import box, building, counted, mesh_of
from ifc_samples.builder import ModelBuilder
from precarbon.model.booleans import solid_of
from precarbon.model.building import MaterialPart
from precarbon.model.shape import Mesh, measure
from support import codes, measured, named, result_of

SLAB = box("Slab", "slab", (6, 6, 0.2), (0, 0, 2.8))
BEAM = box("Beam", "beam", (6, 0.3, 0.5), (0, 1, 2.5))
COLUMN = box("Column", "column", (0.3, 0.3, 3), (0, 1, 0))


def test_columns_count_before_slabs_and_slabs_before_beams():
    model = ModelBuilder()
    for ifc_class, each in (("IfcBeam", BEAM), ("IfcSlab", SLAB), ("IfcColumn", COLUMN)):
        size = np.subtract(each.shape.high, each.shape.low)
        model.add_box(ifc_class, tuple(size), each.shape.low, name=each.name, material="Concrete")
    result = result_of(measured(model))
    expected = {"Column": 0.27, "Slab": 7.2 - 0.018, "Beam": 5.7 * 0.3 * 0.3}
    assert counted(result) == pytest.approx(expected, rel=1e-4)
    beam = named(result["elements"], "Beam")
    assert (beam["volume_m3"], beam["overlap_m3"]) == pytest.approx((0.9, 0.387), rel=1e-4)
    names = {row["key"]: row["name"] for row in result["elements"]}
    takers = {names[row["key"]]: row["volume_m3"] for row in beam["counted_in"]}
    assert takers == pytest.approx({"Column": 0.045, "Slab": 0.342}, rel=1e-4)
    assert beam["materials"][1]["mass_kg"] == pytest.approx(220 * 0.513, rel=1e-4)  # its bars
    assert result["overlaps"]["statement"].startswith("0.405 m³, or 4.8 %")


def test_the_settings_change_the_order_or_turn_it_off():
    whole = building(SLAB, BEAM)
    found = counted(result_of(whole, overlaps={"order": ["Beams"]}))
    assert found == pytest.approx({"Beam": 0.9, "Slab": 7.2 - 0.36})
    result = result_of(whole, overlaps={"deduct": False})
    assert counted(result) == pytest.approx({"Beam": 0.9, "Slab": 7.2})
    assert "counted in each" in result["overlaps"]["statement"]


def test_the_structure_counts_before_infill_and_finishes():
    wall = box("Infill", "wall", (6, 0.3, 3), (0, 1, 0), "Brick")
    casing = box("Casing", "column", (0.4, 0.4, 2), (-0.05, 0.95, 0), "Plasterboard")
    found = counted(result_of(building(casing, wall, BEAM, COLUMN)))
    assert found["Infill"] == pytest.approx(5.7 * 0.3 * 2.5)
    assert found["Casing"] == pytest.approx((0.16 - 0.35 * 0.3) * 2)
    first = counted(result_of(building(wall, BEAM), overlaps={"materials": ["masonry"]}))
    assert first == pytest.approx({"Infill": 5.4, "Beam": 0})


def test_what_has_no_factor_takes_nothing_from_what_has():
    unknown = box("Slab", "slab", (6, 6, 0.2), (0, 0, 2.8), "Xyz 17")
    result = result_of(building(unknown, BEAM))
    assert counted(result)["Beam"] == pytest.approx(0.9)
    assert result["coverage"]["unassessed_m3"] == pytest.approx(7.2 - 0.36)


def test_bars_hollow_steel_and_insulation_between_studs_lose_nothing():
    bar = box("Bar", "reinforcement", (5, 0.02, 0.02), (0.5, 1.1, 2.55), "Rebar")
    mullion = box("Mullion", "member", (0.1, 0.1, 3), (3, 3, 0), "Aluminium")
    batt = box("Batt", "covering", (4, 0.1, 2), (0, 10, 0), "Mineral wool")
    stud = box("Stud", "member", (0.05, 0.1, 2), (1, 10, 0), "Timber")
    layer = box("Studs", "wall", (4, 0.1, 2), (0, 10, 0), "Metal stud layer")
    result = result_of(building(BEAM, bar, box("S", "slab", (2, 2, 1), (2, 2, 0)), mullion))
    assert result["overlaps"]["volume_m3"] == 0
    for frame in (stud, layer):
        assert result_of(building(batt, frame))["overlaps"]["volume_m3"] == 0


@pytest.mark.parametrize(
    ("other", "concrete_m3", "screed_m3"),
    [
        (box("Column", "column", (1, 1, 3), (1, 1, -1)), 35 * 0.2, 35 * 0.1),
        (box("Plank", "slab", (6, 1, 0.2), (0, 0, 0)), 30 * 0.2, 36 * 0.1),
    ],
)
def test_a_layered_floor_loses_the_layers_that_are_met(other, concrete_m3, screed_m3):
    floor = box("Floor", "slab", (6, 6, 0.3), (0, 0, 0), {"Concrete": 2 / 3, "Screed": 1 / 3})
    row = named(result_of(building(floor, other))["elements"], "Floor")
    found = [each["solid_volume_m3"] for each in row["materials"][:2]]
    assert found == pytest.approx([concrete_m3, screed_m3])


def test_parts_beside_their_original_count_once():
    original = box("Wall", "wall", (5, 0.3, 3), (0, 0, 0), {"Concrete": 2 / 3, "EPS": 1 / 3})
    parts = [box("A", "other", (5, 0.2, 3)), box("B", "other", (5, 0.1, 3), (0, 0.2, 0), "EPS")]
    materials = result_of(building(original, *parts))["materials"]
    found = {row["name"]: row["solid_volume_m3"] for row in materials if row["family"] != "rebar"}
    assert found == pytest.approx({"Concrete": 3, "EPS": 1.5})


@pytest.mark.parametrize(
    ("kind", "size_m", "material"),
    [
        ("beam", (6, 0.3, 0.5), "Concrete"),
        ("beam", (6, 0.01, 0.3), "Steel"),
        ("reinforcement", (6, 0.02, 0.02), "Rebar"),
    ],
)
def test_a_near_copy_counts_once_and_is_named(kind, size_m, material):
    whole = box("Whole", kind, size_m, material=material)
    short = box("Short", kind, (5.96, *size_m[1:]), (0.02, 0, 0), material)
    beside = box("Beside", kind, size_m, (0, size_m[1], 0), material)
    result, alone = (result_of(building(*each, beside)) for each in ((short, whole), (whole,)))
    assert result["gwp_kg"] == pytest.approx(alone["gwp_kg"])
    assert "duplicate-element" in codes(result) - codes(alone)
    assert sum(row["count"] for row in result["pieces"]) == 2


def test_two_halves_of_one_box_are_no_copies():
    corners = np.array([(x, y, z) for z in (0, 0.01) for x, y in ((0, 0), (4, 0), (0, 3))], float)
    faces = [(0, 2, 1), (3, 4, 5)]
    faces += [
        f
        for k in range(3)
        for f in ((k, (k + 1) % 3, 3 + k), ((k + 1) % 3, 3 + (k + 1) % 3, 3 + k))
    ]
    halves = [box(name, "plate", (4, 3, 0.005), material="Steel") for name in "AB"]
    for half, points in zip(halves, (corners, corners * (-1, -1, 1) + (4, 3, 0)), strict=True):
        half.shape = measure([Mesh(points, np.array(faces, np.uint32))])[0]
    assert counted(result_of(building(*halves))) == pytest.approx({"A": 0.06, "B": 0.06})


def test_a_mesh_that_cannot_be_joined_is_a_warning():
    beam = box("Beam", "beam", (6, 0.3, 0.5), (0, 1, 2.5))
    beam.shape = measure([Mesh(beam.shape.mesh.vertices, beam.shape.mesh.faces[2:])])[0]
    result = result_of(building(SLAB, beam))
    assert "overlap-unknown" in codes(result) and result["overlaps"]["volume_m3"] == 0


def test_a_corner_on_anothers_edge_and_turned_faces_are_mended():
    mesh = mesh_of((1, 2, 3), (0, 0, 0))
    a, b, c = mesh.faces[0].tolist()
    points = np.vstack([mesh.vertices, mesh.vertices[[a, b]].mean(axis=0)])
    faces = np.vstack([mesh.faces[1:], [(a, 8, c), (8, b, c)]]).astype(np.uint32)
    for turned in (faces, faces[:, ::-1]):
        assert solid_of(Mesh(points, turned), np.zeros(3)).volume() == pytest.approx(6)


_CELLS = st.tuples(*[st.integers(0, 5)] * 3), st.tuples(*[st.integers(1, 4)] * 3)


@settings(max_examples=30, derandomize=True, deadline=None)
@given(
    st.lists(
        st.tuples(st.sampled_from(["foundation", "wall", "slab"]), *_CELLS), min_size=2, max_size=8
    )
)
def test_the_counted_volume_is_the_union(boxes):
    cells = np.zeros((9, 9, 9), bool)
    for _, (x, y, z), (dx, dy, dz) in boxes:
        cells[x : x + dx, y : y + dy, z : z + dz] = True
    elements = [box(f"E{k}", kind, size, at) for k, (kind, at, size) in enumerate(boxes)]
    assert sum(counted(result_of(building(*elements))).values()) == pytest.approx(cells.sum())


@pytest.mark.parametrize("way", [1, -1], ids=["outside first", "inside first"])
def test_a_cavity_wall_loses_only_from_the_leaf_that_is_met(way):
    widths_m = {"Brick": 0.1, "Mineral wool": 0.1, "Concrete block": 0.2}
    layers = tuple(MaterialPart(name, m / 0.4, thickness_m=m) for name, m in widths_m.items())
    wall = replace(box("Wall", "wall", (6, 0.4, 3)), materials=layers[::way])
    column = box("Column", "column", (0.4, 0.2, 3), (2, 0.2, 0))
    result = result_of(building(wall, column, box("Slab", "slab", (6, 4, 0.2), (0, 0.2, 2.8))))
    found = {
        m["name"]: m["solid_volume_m3"] for m in named(result["elements"], "Wall")["materials"]
    }
    block_m3 = 3.6 - 0.4 * 0.2 * 3 - 5.6 * 0.2 * 0.2
    assert found == pytest.approx({"Brick": 1.8, "Mineral wool": 1.8, "Concrete block": block_m3})
