"""Other people's buildings, against the matches that their README gives as right."""

from functools import cache

import pytest

from precarbon.factors.mapping import chosen
from precarbon.jobs.assess import material_uses
from precarbon.jobs.matches import match_rows
from support import assert_element_table_holds, assessment_of, library, measured, result_of


@pytest.fixture(scope="module")
def building(shared):
    return cache(lambda name: measured(shared / "models" / f"{name}.ifc"))


@pytest.fixture(scope="module")
def result(building):
    return cache(lambda name, accepts: result_of(building(name), accept_proposals=accepts))


def element(result, step_id):
    return next(each for each in result["elements"] if each["step_id"] == step_id)


def test_with_proposals_eleven_of_twelve_are_nearly_whole(shared, result):
    names = [path.stem for path in (shared / "models").glob("*.ifc")]
    shares = {name: result(name, True)["coverage"]["volume_share"] for name in names}
    assert sum(share >= 0.95 for share in shares.values()) >= 11, shares
    for name in names:
        assert_element_table_holds(result(name, True))


@pytest.mark.parametrize(
    ("name", "step_id", "families"),
    [
        ("br_casa", 370, ["paint", "mortar", "masonry", "mortar", "paint"]),
        ("br_casa", 237, ["mortar", "mortar", "concrete"]),
        ("br_casa", 21868, ["glass"]),
        ("fr_miao_house", 498, ["concrete", "mortar", "mortar"]),
        ("fr_miao_house", 1194, ["gypsum", "insulation"]),
        ("in_brick_bearing", 98, ["mortar", "masonry", "gypsum"]),
    ],
)
def test_what_names_say_is_counted_unasked(result, name, step_id, families):
    materials = element(result(name, False), step_id)["materials"]
    assert [each["family"] for each in materials if each["volume_m3"]] == families


def test_cookers_are_left_out_and_roof_tiles_are_not_wall_tiles(result):
    house = result("no_grethes_hus", True)
    assert [element(house, k)["status"] for k in (31105, 54943)] == ["excluded", "excluded"]
    assert element(house, 61137)["materials"][0]["factor"] == "roof-tile"
    assert element(result("br_casa", False), 3961)["materials"][0]["factor"] == "roof-tile"


@pytest.mark.parametrize(
    ("name", "step_id", "family"),
    [
        ("cn_10storey_frame", 39989, "concrete"),
        ("us_steel_frame", 146, "concrete"),
        ("ru_flatslab_podium", 12524, "concrete"),
        ("fr_miao_house", 594, "masonry"),
    ],
)
def test_the_option_and_the_mapping_accept_alike(building, result, name, step_id, family):
    assert element(result(name, False), step_id)["status"] == "unmatched"
    assert element(result(name, True), step_id)["materials"][0]["family"] == family
    rows = match_rows(material_uses(assessment_of(building(name)).quantities), library())
    mapping = {
        row["name"]: chosen(row["proposal"], None, None, library(), "the page")
        for row in rows
        if row["proposal"]
    }
    by_mapping = result_of(building(name), mapping=mapping)["totals"]["GWP"]
    assert by_mapping == pytest.approx(result(name, True)["totals"]["GWP"])
