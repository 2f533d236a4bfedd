"""Other people's models, against the figures in the README that comes with them."""

import pytest

from precarbon.accounting.prepare.alignment import combine
from precarbon.settings.overlaps import CombineSettings
from support import measured, result_of

_JOINED = ("IfcWall", "IfcSlab", "IfcColumn", "IfcBeam", "IfcFooting")


@pytest.mark.parametrize(
    ("name", "union_m3"),
    [
        ("models/cn_10storey_frame", 1122.24),
        ("models/br_rebar_frame", 40.54),
        ("models/in_duplex_frame", 194.52),
        ("models/co_wall_tower", 183.57),
        ("models/in_brick_bearing", 3466.57),
        ("ifc/jp_revit", 113.70),
        ("ifc/revit_chinese", 411.26),
        ("ifc/hhs_office_structure", 2203.66),
    ],
)
def test_the_counted_volume_is_the_union(shared, name, union_m3):
    rows = result_of(measured(shared / f"{name}.ifc"))["elements"]
    joined = (row for row in rows if row["ifc_class"].startswith(_JOINED) and row["volume_m3"])
    counted_m3 = sum(row["volume_m3"] - row["overlap_m3"] for row in joined)
    assert counted_m3 == pytest.approx(union_m3, rel=0.01)


@pytest.mark.parametrize(
    ("name", "area_m2"), [("us_steel_frame", 652), ("cn_10storey_frame", 3700)]
)
def test_the_floor_area(shared, name, area_m2):
    result = result_of(measured(shared / "models" / f"{name}.ifc"))
    assert result["floor_area_m2"] == pytest.approx(area_m2, rel=0.01)


def test_asphalt_paving_is_external_works(shared):
    result = result_of(measured(shared / "models" / "br_casa.ifc"))
    assert [
        row["step_id"] for row in result["elements"] if row["exclusion"] == "external works"
    ] == [16511]
    assert result["floor_area_m2"] <= 717 - 226


def test_the_ten_models_of_one_building_combine(shared):
    models = [measured(path) for path in shared.glob("ifc/sch_*.ifc")]
    found = {m.file_name: m.likely_offset_m for m in combine(models, CombineSettings()).models}
    offset_m = found.pop("sch_structural.ifc")
    assert offset_m == pytest.approx((9, 10, 0), abs=0.6) and list(found.values()) == [None] * 9
    places = CombineSettings(models=[{"file": "sch_structural", "offset_m": offset_m}])
    result = result_of(combine(models, places))
    assert not any(row["likely_offset_m"] for row in result["source_models"])
    pairs = {(row["model"], row["counted_in_model"]) for row in result["overlaps"]["set_aside"]}
    assert ("sch_structural.ifc", "sch_root_hollowcore.ifc") in pairs
