"""The sums in columns, against plain loops over the same lines."""

from unittest.mock import patch

import polars as pl
from hypothesis import given
from hypothesis import strategies as st

from precarbon.accounting import sums
from precarbon.accounting.lifecycle.ledger import Ledger
from precarbon.accounting.results.rollups import Rollup
from precarbon.model.lifecycle import MODULES

SCHEMA = {"item": pl.Int32, "module": pl.Enum(MODULES), "detail": pl.String, "GWP": pl.Float64}
# Quarters add up exactly, in any order.
LINES = st.lists(
    st.tuples(
        st.none() | st.integers(0, 5),
        st.sampled_from(["A1-A3", "A5", "C3", "D"]),
        st.sampled_from(["", "diesel", None]),
        st.none() | st.integers(-40, 40).map(lambda quarters: quarters / 4),
    ),
    max_size=30,
)


def impacts_of(lines):
    found = {}
    for _, module, _, kg in lines:
        if kg is not None:
            found[module] = found.get(module, 0.0) + kg
    return {"GWP": found} if found else {}


@given(LINES, st.sampled_from([1, 1 << 16]))
def test_a_group_with_no_declared_value_has_no_sum(lines, slots):
    expected = {}
    for *key, kg in lines:
        before = expected.get(tuple(key))
        expected[tuple(key)] = before if kg is None else (before or 0.0) + kg
    with patch.object(sums, "_LEAST_SLOTS", slots):
        found = sums.summed(pl.DataFrame(lines, SCHEMA, orient="row"), list(SCHEMA)[:3], ["GWP"])
    assert found.rows() == [(*key, kg) for key, kg in expected.items()]


@given(LINES, st.lists(st.sampled_from("abc"), min_size=6, max_size=6))
def test_a_rollup_keeps_what_is_undeclared_apart_from_zero(lines, keys):
    rollup = Rollup(Ledger(pl.DataFrame(lines, SCHEMA, orient="row"), ("GWP",), {}))
    assert rollup.totals() == impacts_of(lines)
    assert rollup.unallocated() == impacts_of(line for line in lines if line[0] is None)
    assert rollup.by(keys) == {
        key: impacts_of(line for line in lines if line[0] is not None and keys[line[0]] == key)
        for key in keys
    }
