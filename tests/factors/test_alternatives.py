"""Which datasets are like with like."""

import pytest

from precarbon.factors.alternatives import caveats, objection, same_products
from precarbon.factors.matching import Matcher
from precarbon.model.factors import Dataset, Library, ValueKey
from precarbon.model.lifecycle import MODULES
from support import library


def dataset(name, density=2400.0, gwp=None, biogenic=None, **fields):
    values = {ValueKey("GWP", m): kg for m, kg in (gwp or {"A1-A3": 100.0}).items()}
    values |= {ValueKey("GWP-biogenic", m): kg for m, kg in (biogenic or {}).items()}
    return Dataset(name, name, "m3", "A test", values, density_kg_m3=density, **fields)


def library_of(*datasets, **roles):
    return Library("test", "", {each.id: each for each in datasets}, {}, roles)


@pytest.mark.parametrize(
    ("present", "other", "in_model", "is_alike"),
    [
        ("Concrete C30/37", "Concrete C30/37, Works A", "", True),
        ("Concrete C30/37", "Beton C35/45", "", True),
        ("Concrete C30/37", "Concrete C25/30", "", False),
        ("Concrete C30", "Concrete C25/30", "", False),
        ("Concrete C30/37", "Concrete C30", "", False),
        ("Concrete C30/37", "Concrete C35/45", "Concrete C40/50", False),
        ("Concrete C30/37", "Lean concrete", "", False),
        ("Concrete", "Concrete, with little cement", "", False),
        ("Concrete C30/37 XF4", "Concrete C30/37 XC1", "", False),
        ("Concrete C30/37, porous", "Concrete C30/37, non-porous", "", False),
        ("Concrete C30/37", "Precast concrete C30/37", "", False),
        ("Steel section, 80 % primary", "Steel section, 100 % scrap", "Steel S355", True),
        ("Steel section", "Steel section, S235", "Steel S355", False),
        ("Steel section", "Steel forging", "", False),
        ("Rebar B500B", "Bewehrungsstahl B550B", "", True),
        ("Rebar HRB500", "Rebar HRB400", "", False),
        ("Gypsum board, fire-rated", "Gypsum board, standard", "", False),
        ("Screed, 30 % cement", "Screed, 17 % cement", "", False),
        ("Rock wool, facade", "Rock wool, blown", "", False),
        ("Rock wool", "Glass wool", "", False),
    ],
)
def test_the_same_use_and_no_lower_grade(present, other, in_model, is_alike):
    present, other = dataset(present), dataset(other)
    assert same_products(present, library_of(present, other), [in_model]) == [other] * is_alike


def test_insulation_does_not_win_by_being_lighter_and_has_its_caveat():
    present, light = dataset("Rock wool", 100.0), dataset("Rock wool, Works A", 60.0)
    alike = dataset("Rock wool, Works B", 100.0)
    assert same_products(present, library_of(present, light, alike)) == [alike]
    assert "conductivity" in " ".join(caveats(alike, present))


WHOLE = {"A1-A3": -700.0, "C3": 800.0}


@pytest.mark.parametrize(
    ("other", "boundary", "words"),
    [
        ({"gwp": {"A1-A3": -750.0, "C3": 800.0}}, MODULES, ""),
        ({"gwp": WHOLE, "standard": "EN 15804+A2"}, MODULES, "follows EN 15804+A2"),
        ({"gwp": {"A1-A3": 50.0}}, MODULES, "other modules"),
        ({"gwp": {"A1-A3": -750.0, "C3": 800.0}}, ("A1-A3",), "outside the boundary"),
        ({"gwp": {"A1-A3": -750.0, "C3": 10.0}}, MODULES, "does not release"),
        (
            {"gwp": {"A1-A3": -700.0, "C3": 760.0}, "biogenic": {"A1-A3": -800.0, "C3": 750.0}},
            MODULES,
            "does not release",
        ),
    ],
)
def test_figures_that_cannot_be_compared(other, boundary, words):
    present, other = dataset("Glulam", gwp=WHOLE), dataset("Glulam, Works A", **other)
    found = objection(other, present, library_of(present, other), boundary)
    assert words in found and bool(found) == bool(words)


def test_a_disposal_that_the_library_adds_counts_as_declared():
    present, other = dataset("EPS"), dataset("EPS, Works A")
    found = library_of(present, other, **{"disposal:EPS": "burning"})
    assert "other modules" in objection(other, present, found, MODULES)
    assert objection(other, present, found, ("A1-A3", "A4", "A5")) == ""


def test_a_bundled_option_is_never_matched_to_words():
    datasets, matcher = library("eu").datasets, Matcher(library("eu"))
    options = [each for each in datasets.values() if each.kind == "component"]
    assert len(options) == 9
    for option in options:
        assert datasets[matcher.match(f"Some {option.name}").factor].kind == "material"


@pytest.mark.parametrize(
    ("file", "present", "expected"),
    [
        ("boverket-02.06.json", "6000000047", {"6000000048"}),  # C60/75, and climate-improved
        ("boverket-02.06.json", "6000000150", {"6000000151"}),  # structural steel, from scrap
        ("kbob-8.02.xlsx", "06.003", {"06.003.01"}),  # bars, and one maker's
        ("oekobaudat-2020.csv", "38051c22-fbd1-4b0e-944a-ae348b8c7695", set()),  # no rail, no screw
    ],
)
def test_in_a_publishers_library(published, file, present, expected):
    found = same_products(published(file).datasets[present], published(file))
    assert {each.id for each in found} == expected
