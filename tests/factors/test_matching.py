import csv
from dataclasses import replace
from pathlib import Path

import pytest

from precarbon.factors.grades import cube_strength_mpa
from precarbon.factors.mapping import read_mapping, write_mapping
from precarbon.factors.matching import Matcher
from precarbon.model.factors import Dataset, Family, MappingRow, MaterialUse, ValueKey
from support import library


@pytest.mark.parametrize("part", ["tune", "held_out"])
def test_model_labelled_names(part):
    with (Path(__file__).parent / "data" / f"material_names_{part}.csv").open(
        encoding="utf-8"
    ) as file:
        rows = list(csv.DictReader(file))
    matcher = Matcher(library())
    found = [(matcher.match(row["name"]).family or "", row["family"]) for row in rows]
    assert sum(got == wanted for got, wanted in found) >= 0.9 * len(rows)
    assert sum(got not in ("", wanted) for got, wanted in found) < 0.02 * len(rows)


@pytest.mark.parametrize(
    ("name", "factor"),
    [
        ("C30/37", "concrete-c30"), ("混凝土C35", "concrete-c35"), ("Beton C45/55", "concrete-c50"),
        ("S355J2", "steel-section"), ("HRB400", "rebar-hot-rolled"),
        ("Betonstahl", "rebar-hot-rolled"),
        ("Porenbetonstein", "aac-panel"), ("EPS-Hartschaum", "eps"), ("Steinwolle", "rock-wool"),
        ("Default", None), ("Solid 397409098", None),
    ],
)  # fmt: skip
def test_grades_and_products(name, factor):
    assert Matcher(library()).match(name).factor == factor


@pytest.mark.parametrize("name", ["cn", "eu"])
def test_a_bundled_library_covers_the_common_families_with_sources(name):
    datasets, matcher = library(name).datasets, Matcher(library(name))
    for family in set(Family) - {Family.AIR, Family.OTHER}:
        assert datasets[library(name).defaults[f"family:{family}"]].family is family
    assert (
        datasets[matcher.match("C30/37").factor].per_unit("GWP", "A1-A3")
        == {"cn": 295, "eu": 283.1}[name]
    )
    assert all(d.proxy for d in datasets.values() if name == "cn" and d.region != "CN")


def test_the_mapping_lists_the_largest_unmatched_first_and_reads_back(tmp_path):
    choices = {"=1+1": MappingRow(factor="eps", solid_share=0.5)}
    matcher = Matcher(library(), choices)
    volumes_m3 = {"Concrete": 90.0, "XQ small": 1.0, "XQ large": 5.0, "=1+1": 2.0}
    uses = [MaterialUse(matcher.match(name), volume, 1) for name, volume in volumes_m3.items()]
    write_mapping(tmp_path / "mapping.csv", uses)
    with (tmp_path / "mapping.csv").open(encoding="utf-8-sig") as file:
        assert [row["name"] for row in csv.DictReader(file)] == [
            "XQ large",
            "XQ small",
            "Concrete",
            "'=1+1",
        ]
    assert read_mapping(tmp_path / "mapping.csv", library()) == choices


@pytest.mark.parametrize(
    ("name", "cube_mpa"),
    [
        ("RCC M20", 20),
        ("Concrete M-15", 15),
        ("Бетон B25", 25),
        ("C30/37", 37),
        ("Бетон М300", None),
    ],
)
def test_the_strength_in_a_name(name, cube_mpa):
    assert cube_strength_mpa(name) == cube_mpa


@pytest.mark.parametrize(
    ("name", "factor"),
    [
        ("Crushed granite", "gravel"), ("Marble chippings", "gravel"),
        ("Limestone aggregate", "gravel"), ("Sand blinding", "sand"), ("Glass block", None),
        ("Vacuum insulation panel", None), ("Cement bonded particle board", None),
    ],
)  # fmt: skip
def test_a_product_is_not_priced_as_another_of_its_family(name, factor):
    assert Matcher(library("eu")).match(name).factor == factor


def test_a_dataset_with_air_in_its_name_is_no_air():
    pump = Dataset("pump", "Air to water pump", "piece", "EPD", {ValueKey("GWP", "A1-A3"): 900})
    match = Matcher(replace(library(), datasets={"pump": pump})).match(pump.name)
    assert (match.factor, match.family) == ("pump", Family.OTHER)
