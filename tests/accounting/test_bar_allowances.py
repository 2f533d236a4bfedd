"""When concrete gets an allowance for bars, and when it does not."""

from dataclasses import replace

import pytest

from drawn import box, building
from support import codes, named, result_of

SLAB = box("Slab", "slab", (10, 5, 0.2))


def has_allowance(result, name):
    return any(each["family"] == "rebar" for each in named(result["elements"], name)["materials"])


@pytest.mark.parametrize(("bars_kg", "keeps_allowance"), [(150, True), (900, False)])
def test_bars_with_no_body_replace_an_allowance_only_if_they_are_enough(bars_kg, keeps_allowance):
    model = building(SLAB, box("Bars", "reinforcement", (1, 1, 1), material="Rebar"))
    model.elements[1] = replace(model.elements[1], shape=None, volume_m3=bars_kg / 7850)
    result = result_of(model)
    assert has_allowance(result, "Slab") == keeps_allowance and "loose-bars" in codes(result)


@pytest.mark.parametrize(
    ("material", "thickness_m", "expected"),
    [
        ("Concrete roof tile", 0.04, False),
        ("Dachówka betonowa", 0.04, False),
        ("Concrete pavers", 0.06, False),
        ("Concrete under roof tiles", 0.2, True),
    ],
)
def test_concrete_tiles_hold_no_bars(material, thickness_m, expected):
    roof = box("Top", "roof", (10, 5, thickness_m), (0, 0, 3), material)
    assert has_allowance(result_of(building(SLAB, roof)), "Top") == expected
