"""Floor areas, phases and external works of a house of 12 × 10 m, with walls of 0.3 m."""

from dataclasses import replace

import pytest
import shapely

from drawn import box, building, counted, room
from precarbon.accounting.quantities.floor_measures import _within_walls
from support import codes, named, result_of

GROSS_M2, INSIDE_M2 = 120, 11.4 * 9.4


def slab(z, name="Slab", size=(12, 10), at=(0, 0), **more):
    return box(name, "slab", (*size, 0.2), (*at, z - 0.2), **more)


def walls(z):
    sides = [
        ((12, 0.3), (0, 0)),
        ((12, 0.3), (0, 9.7)),
        ((0.3, 9.4), (0, 0.3)),
        ((0.3, 9.4), (11.7, 0.3)),
    ]
    return [box("Wall", "wall", (*size, 2.8), (*at, z)) for size, at in sides]


def house(*more, **settings):
    things = [slab(0), *walls(0), slab(3), *walls(3), slab(6), *more]
    return result_of(building(*things, levels_m=(0, 3, 6)), **settings)


def test_the_three_areas_come_from_the_walls():
    result = house(box("Partition", "wall", (0.1, 9.4, 2.8), (6, 0.3, 0)))
    expected = {"net": 2 * INSIDE_M2 - 0.94, "gross_internal": 2 * INSIDE_M2, "gross_external": 240}
    assert result["floor_areas_m2"] == pytest.approx(expected)
    assert [(row["name"], row["area_m2"]) for row in result["floors"]] == [
        ("Level 0", pytest.approx(120)),
        ("Level 1", pytest.approx(120)),
    ]
    assert {tuple(p) for p in result["floors"][0]["outline"][0]} == {
        (0, 0),
        (12, 0),
        (12, 10),
        (0, 10),
    }


@pytest.mark.parametrize(
    "extra",
    [
        [box("Post", "column", (0.2, 0.2, 3), (5, 5, 6))],
        [box("Pergola", "column", (0.1, 0.1, 2.4), (x, y, 6)) for x in (1, 10) for y in (1, 9)],
        [box("Screen", "wall", (12, 0.2, 2), (0, y, 6)) for y in (0, 9.8)],
        [slab(0, "Slab", (4, 10), (12, 0)), slab(6, "Eaves", (0.5, 10), (12, 0))],
        [box("Parapet", "wall", (12, 0.2, 1.1), (0, y, 6)) for y in (0, 9.8)],
        [slab(-2.5, "Pad", (2, 2), (x, 0)) for x in (0, 10)],
        [slab(0, "Slab", (20, 10), (13, 0), isexternal=True)],
        [slab(3, "Balcony", (4, 1.5), (0, -1.5)), slab(6, "Canopy", (4, 1.5), (0, -1.5))],
    ],
    ids=[
        "a post on the roof",
        "a pergola",
        "screens",
        "eaves",
        "parapets",
        "pads",
        "paving",
        "a balcony",
    ],
)
def test_what_is_no_floor(extra):
    assert house(*extra)["floor_area_m2"] == pytest.approx(240)


def test_a_terrace_in_front_of_a_setback_is_a_roof():
    things = [slab(0), *walls(0), slab(3), slab(6, size=(6, 10))]
    things += [box("Wall", "wall", (0.2, 10, 2.8), (x, 0, 3)) for x in (0, 5.8)]
    assert result_of(building(*things))["floor_area_m2"] == pytest.approx(180)


def test_each_storey_goes_by_its_own_evidence():
    result = house(
        room("Office", (11.4, 9.4, 2.4), (0.3, 0.3, 0)), room("WC", (2, 2, 2.4), (1, 1, 3))
    )
    assert result["floor_area_m2"] == pytest.approx(INSIDE_M2 + GROSS_M2)
    assert "slab outlines on 1 of 2" in result["floor_area_source"] and "floor-area" in codes(
        result
    )


@pytest.mark.parametrize(
    ("upper", "expected_m2"),
    [
        ([room("Dachzimmer", (10, 8, 2.4), (1, 1, 3))], 160),
        ([room("Roof studio", (10, 8, 2.4), (1, 1, 3))], 160),
        ([room("Bed", (10, 8, 2.4), (1, 1, 3)), room("Roof", (12, 10, 2), (0, 0, 6))], 160),
        ([room("Bed", (10, 8, 2), (1, 1, 3)), room("101", (12, 10, 0.6), (0, 0, 5.2))], 160),
        ([room("Gallery", (5, 8, 2.4), (1, 1, 3)), room("Luftraum", (5, 8, 2.4), (6, 1, 3))], 120),
    ],
    ids=["attic", "roofed over", "on the roof", "plenum", "void"],
)
def test_which_spaces_are_floors(upper, expected_m2):
    result = house(room("Hall", (10, 8, 2.4), (1, 1, 0)), *upper)
    assert result["floor_area_m2"] == result["floor_areas_m2"]["net"] == pytest.approx(expected_m2)


def test_a_frame_with_no_ground_slab_still_has_a_ground_floor():
    posts = [box("C", "column", (0.4, 0.4, 7), (x, y, 0)) for x in (0, 11.6) for y in (0, 9.6)]
    result = result_of(building(*posts, slab(3.5), slab(7), levels_m=(0, 3.5, 7)))
    expected = {"net": None, "gross_internal": pytest.approx(240), "gross_external": None}
    assert result["floor_areas_m2"] == expected and "slab above" in result["floors"][0]["source"]


@pytest.mark.parametrize(
    ("properties", "exclusion"),
    [
        ({"status": "DEMOLISH"}, "demolished"),
        ({"renovation_status": "To Be Demolished"}, "demolished"),
        ({"phase_created": "Existing", "phase_demolished": "New Construction"}, "demolished"),
        ({"status": "Temporary"}, "temporary"),
        ({"phase_created": "New Construction", "phase_demolished": "None"}, None),
    ],
)
def test_what_is_not_built_is_left_out_and_listed(properties, exclusion):
    result = house(box("Old", "wall", (0.1, 9.4, 2.8), (6, 0.3, 0), **properties))
    assert named(result["elements"], "Old")["exclusion"] == exclusion
    listed = [
        text for g in result["warnings"] if g["code"] == "not-built" for text in g["examples"]
    ]
    assert len(listed) == bool(exclusion) and all("Old" in text for text in listed)


def test_what_exists_counts_unless_the_settings_leave_it_out():
    old = box("Old", "wall", (0.1, 9.4, 2.8), (6, 0.3, 0), status="EXISTING")
    assert counted(house(old))["Old"] == pytest.approx(2.632) and "existing" in codes(house(old))
    assert house(old, existing="exclude")["gwp_kg"] == pytest.approx(house()["gwp_kg"])


def test_paving_stands_apart_with_a_total_of_its_own():
    paving, pavers = slab(0, "Driveway", (5, 10), (13, 0)), slab(6.2, "Roof paving", (2, 2))
    result, whole = house(paving, pavers), house(paving, pavers, external_works="include")
    assert result["gwp_kg"] == pytest.approx(house(pavers)["gwp_kg"])
    works = result["external_works"]
    assert works["volume_m3"] == pytest.approx(10) and "external-works" in codes(result)
    assert result["gwp_kg"] + works["gwp_kg"] == pytest.approx(whole["gwp_kg"])
    assert whole["floor_area_m2"] == pytest.approx(240)


@pytest.mark.parametrize(
    ("name", "area_m2", "words"), [("2", 360, "a floor"), ("Roof", 240, "a flat")]
)
def test_walls_with_nothing_over_them_go_by_their_storey_and_are_warned_of(name, area_m2, words):
    things = [each for z in (0, 3, 6) for each in (slab(z), *walls(z))]
    model = building(*things, levels_m=(0, 3, 6))
    model.storeys[2] = replace(model.storeys[2], name=name)
    result = result_of(model)
    assert result["floor_area_m2"] == pytest.approx(area_m2)
    assert f"It was taken as {words}" in str(result["warnings"])


def test_a_space_for_the_gross_area_gives_way_to_the_rooms():
    gross = [room("Gross floor area", (12, 10, 2.8), (0, 0, z)) for z in (0, 3)]
    result = house(room("Office", (11.4, 9.4, 2.4), (0.3, 0.3, 0)), *gross)
    assert [row["area_m2"] for row in result["floors"]] == pytest.approx([INSIDE_M2, GROSS_M2])
    assert "Level 1 has few rooms" in str(result["warnings"])


def test_many_wings_that_stand_apart_add_up():
    """Each is 4 m by 4 m, inside walls of 0.25 m."""
    corners = [(10 * x, 10 * y) for x in range(15) for y in range(15)]
    floor = shapely.MultiPolygon([shapely.box(x, y, x + 4, y + 4) for x, y in corners])
    walls = floor.buffer(0.25, join_style="mitre").difference(floor)
    found = _within_walls(floor, walls, shapely.Polygon(), shapely.Polygon())
    assert found == pytest.approx((225 * 4**2, 225 * 4**2, 225 * 4.5**2))
