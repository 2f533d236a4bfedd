"""The bundled figures against their publishers' files, and the end of life that they give."""

import re

import pytest

from precarbon.bills import read_bill
from precarbon.model.uptake import unreleased_uptake_kg
from support import by_process, library, result_of, write

SOURCES = {
    r"ÖKOBAUDAT 2020, ([0-9a-f-]{36})": "oekobaudat-2020.csv",
    r"KBOB 8\.02, ([\d.]+\d)": "kbob-8.02.xlsx",
    r"Boverket climate database 02\.06, resource (\d+)": "boverket-02.06.json",
}
FUEL_KG_T = 3.391 * 3.03 + 0.394 * 1.99


@pytest.fixture
def assessed(tmp_path):
    def of(rows, name="cn", header="name,quantity,unit", **settings):
        bill = read_bill(write(tmp_path / "bill.csv", f"{header}\n{rows}\n"))
        return result_of(bill, library(name), **settings)

    return of


@pytest.mark.parametrize(("name", "least"), [("cn", 90), ("eu", 130)])
def test_every_quoted_figure_is_its_publishers(published, name, least):
    quoted = [
        (dataset, published(file).datasets[found[1]])
        for dataset in library(name).datasets.values()
        for pattern, file in SOURCES.items()
        if (found := re.match(pattern, dataset.source))
    ]
    assert len(quoted) >= least
    for ours, theirs in quoted:
        times = {("m2", "kg"): ours.kg_per_m2, ("kWh", "MJ"): 3.6}.get((ours.unit, theirs.unit), 1)
        assert ours.valid_until == theirs.valid_until
        for (indicator, module, _), value in ours.values.items():
            expected = theirs.per_unit(indicator, module) * times
            assert value == pytest.approx(expected, rel=1e-3), (ours.id, indicator, module)
        for module in ("C3", "C4") if ours.kind != "process" else ():
            assert (ours.per_unit("GWP", module) is None) == (
                theirs.per_unit("GWP", module) is None
            )


@pytest.mark.parametrize("name", ["cn", "eu"])
def test_every_material_releases_what_it_takes_up_and_has_an_end_of_life(assessed, name):
    materials = [each for each in library(name).datasets.values() if each.kind == "material"]
    assert len(materials) >= 100
    assert [each.id for each in materials if unreleased_uptake_kg(each)] == []
    rows = "\n".join(f"Row {k},1,m3,{each.id}" for k, each in enumerate(materials))
    elements = assessed(rows, name, "name,quantity,unit,factor")["elements"]
    assert [
        row["name"] for row in elements if not row["impacts"]["GWP"].keys() & {"C3", "C4"}
    ] == []


@pytest.mark.parametrize(
    ("name", "row", "module", "gwp_kg"),
    [
        ("eu", "Sand,100,t", "A1-A3", 285.4),
        ("eu", "Stainless steel 304,1,t", "A1-A3", 3427),
        ("cn", "Bitumen felt,1,t", "C4", 2330),
        ("cn", "EPS,1,t", "C4", 3090),
        ("cn", "Aluminium,1,t", "D", 0.85 * (FUEL_KG_T - (20_300 - 730))),
        ("cn", "S355,1,t", "D", 0.6 * (FUEL_KG_T - 1900)),
        ("cn", "Cast iron,1,t", "D", 0.9 * (FUEL_KG_T - 1700)),
        # At 2,200 between 4,240 and 500, the sheet holds 2,040 / 3,740 of scrap already.
        ("cn", "Copper,1,t", "D", 0.9 * FUEL_KG_T - (0.9 * 3740 - 2040)),
        ("cn", "Lead,1,t", "D", None),
    ],
)
def test_a_tonne_by_hand(assessed, name, row, module, gwp_kg):
    found = assessed(row, name)["totals"]["GWP"].get(module)
    assert found == (gwp_kg and pytest.approx(gwp_kg))


def test_metal_from_scrap_earns_no_credit_for_primary_metal(assessed):
    own = [{"id": "ours", "unit": "t", "gwp": 1700, "source": "A supplier"}]
    result = assessed("Aluminium,1,t,ours", header="name,quantity,unit,factor", factors=own)
    assert by_process(result)["recycling"] == pytest.approx(0.85 * FUEL_KG_T)


def test_a_row_named_as_a_fuel_is_burnt_on_site_and_says_so(assessed):
    result = assessed("Diesel,100,kg")
    assert by_process(result) == {"site plant": pytest.approx(311)}
    assert any("counted as site plant" in "".join(w["examples"]) for w in result["warnings"])


def test_a_result_names_its_expired_datasets_in_one_warning(assessed):
    def expired(result):
        return [w["examples"] for w in result["warnings"] if w["code"] == "expired-factor"]

    result = assessed("Sand,1,t\nGravel,1,t\nOSB,1,m3\nGrout,1,t", "eu", boundary="A1-A3")
    assert expired(result) == [["Valid until 2022: gravel, sand. Valid until 2025: timber-osb."]]
    assert expired(assessed("Grout,1,t", "eu", boundary="A1-A3")) == []
