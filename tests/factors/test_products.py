"""A name gets its own dataset, one of its own kind, or none."""

from dataclasses import replace

import pytest

from precarbon.factors.matching import Matcher
from precarbon.factors.products import family_of, product_of, stand_ins
from precarbon.factors.selection import Selector
from precarbon.factors.vocabulary import read_vocabulary
from precarbon.model.factors import WEAK_CONFIDENCE, Dataset, Family, Library, ValueKey
from support import library

OBD, BR18, BOVERKET = "oekobaudat-2020.csv", "br18-table7.csv", "boverket-02.06.json"
KBOB, CO2DATA = "kbob-8.02.xlsx", "more/co2data-fi.json"
LIBRARIES = ["cn", "eu", OBD, BR18, BOVERKET, KBOB, CO2DATA, "ilcd"]
KINDS = [heading.partition("/")[::2] for heading in read_vocabulary("materials")]


def library_of(*datasets):
    return Library("test", "", {each.id: each for each in datasets}, {"GWP": "kg CO2e"}, {})


def dataset(dataset_id, name, gwp=1.0, **fields):
    return Dataset(dataset_id, name, "kg", "A test", {ValueKey("GWP", "A1-A3"): gwp}, **fields)


@pytest.mark.parametrize("name", LIBRARIES)
def test_every_exact_name_picks_a_dataset_of_that_name(published, name):
    datasets, matcher = published(name).datasets, Matcher(published(name))
    for each in datasets.values():
        match = matcher.match(each.name)
        assert datasets[match.factor].name.casefold() == each.name.casefold()
        assert match.factor == each.id or "datasets have this name" in match.reason
        for part in each.name.split(" | "):
            assert part.casefold() in datasets[matcher.match(part).factor].name.casefold()


def test_a_shared_name_is_a_weak_match_unless_the_figures_agree():
    old, new = dataset("a", "Board X", 9, valid_until="2020"), dataset("b", "Board X", 2)
    match = Matcher(library_of(old, new)).match("board  x")
    assert (match.factor, match.confidence) == ("b", WEAK_CONFIDENCE)
    assert "2 datasets have this name (a, b)" in match.reason
    twins = Matcher(library_of(new, replace(new, id="c"))).match("Board X")
    assert (twins.confidence, "the same figures" in twins.reason) == (0.95, True)


@pytest.mark.parametrize("name", LIBRARIES)
def test_no_product_gets_a_dataset_of_another_kind(published, name):
    selector = Selector(published(name))
    for family, product in ((Family(f), p) for f, p in KINDS if p):
        if factor := selector.choose(family, product, "").factor:
            chosen = published(name).datasets[factor]
            assert family_of(chosen) is family
            assert product_of(chosen) in (product, *stand_ins(family, product))


def test_stand_ins_are_products_of_the_same_family():
    listed = read_vocabulary("products")
    known = {"/".join(filter(None, kind)) for kind in KINDS} | set(Family)
    for kind, others in listed["stand_ins"].items():
        assert {kind, *others} <= known
        assert {other.partition("/")[0] for other in others} == {kind.partition("/")[0]}
    assert listed["densities_kg_m3"].keys() <= known


@pytest.mark.parametrize(
    ("name", "material", "start"),
    [
        (OBD, "Sand bed", "Sand 0/2"),
        (OBD, "Copper", None),
        (OBD, "Terrazzo", None),
        (OBD, "Floor screed", "Zementestrich"),
        (OBD, "Hollow brick", "Mauerziegel"),
        (OBD, "Glazing", "Flachglas - Guardian - Flachglas unbeschichtet"),
        (OBD, "PIR", "PU-Dämmplatten aus Blockschaumstoff"),
        (OBD, "Fibre cement cladding", "Faserzementplatte"),
        (BR18, "Sand bed", "Sand 0-2 mm"),
        (BR18, "Ceramic tile", "Keramikfliser, glaseret"),
        (BR18, "Gypsum skim coat", "Puds, gips"),
        (BR18, "Dampspærre PE (tykkelse 0,0002 m)", "Dampspærre PE (tykkelse 0,0002 m)"),
        (BOVERKET, "Gravel", None),
        (BOVERKET, "Zinc", None),
        (BOVERKET, "Concrete block", None),
        (BOVERKET, "Ceramic tile", None),
        (KBOB, "Sand bed", "Sand 1"),
        (KBOB, "Zinc", "Titanzinkblech"),
        (CO2DATA, "Rebar", "Steel rebar for concrete reinforcement"),
        (CO2DATA, "Brick", "Brick, light"),
        ("cn", "Titanium", None),
        ("cn", "Sheep wool", None),
        ("eu", "Sand bed", "Sand"),
        ("eu", "OSB/3", "Oriented strand board"),
        ("eu", "Fly ash brick", None),
    ],
)
def test_model_labelled_choices(published, name, material, start):
    chosen = published(name).datasets.get(Matcher(published(name)).match(material).factor)
    assert (chosen and chosen.name.split(" | ")[0]) == start


def test_unknown_is_better_than_sand_as_marble():
    matcher = Matcher(library_of(dataset("m", "Marble slab", family=Family.STONE)))
    sand, limestone = matcher.match("Sand"), matcher.match("Limestone")
    assert (sand.family, sand.factor) == (Family.STONE, None)
    assert "the library has no sand dataset" in sand.reason
    assert (limestone.factor, limestone.confidence) == ("m", WEAK_CONFIDENCE)


@pytest.mark.parametrize(
    ("name", "lacking"),
    [("cn", {"fluoropolymer"}), ("eu", {"fly-ash"})],
)
def test_a_bundled_library_has_nearly_every_product_itself(name, lacking):
    held = {(family_of(d), product_of(d)) for d in library(name).datasets.values()}
    rare = {"titanium", "nickel", "bamboo", "wool", "solid-surface", "soil"}
    rare |= {"vacuum", "glass-block", "cement-bonded-board"}
    assert {p for f, p in KINDS if p and (f, p) not in held} == rare | lacking
