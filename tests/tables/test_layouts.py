"""One bill gives one result, however it is laid out."""

from collections import Counter

import pytest
from layouts import Layout, clean_bill

from precarbon.accounting.assessment import take_quantities
from precarbon.bills import read_bill
from precarbon.errors import InputError
from precarbon.factors.matching import Matcher
from precarbon.settings import Settings
from support import library, write

LAYOUTS = 500
# By hand: 1,250.5 + 312.4 + 1,480 × 0.2 m³; 85.25 t + 41,300 kg; 300 × 0.24 m³.
BY_HAND = {"concrete": 1858.9, "rebar": 126_550, "masonry": 72}


def outcome(path, matcher):
    """All that the total follows from, and the count of rows that are not in it."""
    building = read_bill(path)
    found = take_quantities(building, library(), matcher, Settings())
    families, factors = Counter(), Counter()
    for item in (item for item in found.items if item.is_priced):
        families[item.family] += (item.mass_kg if item.family == "rebar" else item.solid_m3) or 0
        factors[item.match.factor if item.family == "concrete" else item.family] += item.amount or 0
    rows = Counter(bool(e.exclusion) for e in found.prepared.building.elements)
    return pytest.approx(dict(families)), pytest.approx(dict(factors)), rows


def test_a_bill_in_500_layouts(tmp_path):
    matcher = Matcher(library())
    clean = outcome(write(tmp_path / "clean.csv", clean_bill()), matcher)
    assert (clean[0], clean[2]) == (BY_HAND, {False: 7, True: 2})
    refused, different = [], []
    for seed in range(LAYOUTS):
        layout = Layout(seed)
        try:
            found = outcome(layout.write(tmp_path), matcher)
        except InputError as refusal:
            refused.append((seed, str(refusal)))
            continue
        if (found[0].expected, found[1].expected, found[2]) != clean:
            different.append((seed, layout, found))
    assert not different
    assert len(refused) <= 0.02 * LAYOUTS, refused
    assert all("could be" in message for _, message in refused), refused
