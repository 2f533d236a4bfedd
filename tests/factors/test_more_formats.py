"""openEPD, CO2data, and ILCD as programme operators give it. Spot values are from the raw files."""

import json
import shutil

import pytest

from precarbon.factors.importers import Imported, read_factors
from precarbon.jobs.factor_files import import_factors
from precarbon.model.factors import Family
from support import write

FI, IBU = "more/co2data-fi.json", "more/ibu_with_dependencies.zip"
ITALY, INDATA = "more/epditaly_without_a1a2a3.zip", "more/indata"
SAMPLE, FACADE = "more/openepd-sample.json", "more/ilcd-0e9fd868.json"
OBD = "oekobaudat-2020.csv"


def one(library, start):
    (dataset,) = (each for key, each in library.datasets.items() if key.startswith(start))
    return dataset


def read(path, content):
    found = Imported()
    read_factors(write(path, content if isinstance(content, str) else json.dumps(content)), found)
    return found


def test_the_whole_folder_imports_and_what_holds_no_factors_is_listed(shared):
    done = import_factors([shared / "factors" / "more"], "more")
    assert (done["formats"], done["added"]) == (["CO2data", "ILCD+EPD", "openEPD"], 269 + 4 + 1)
    assert ["no known format" in reason for reason in done["skipped"]] == [True] * 4
    notes = " ".join(done["notes"])
    assert "its gross density, '> 500', is no plain number" in notes
    assert "RPRe is left out" in notes


@pytest.mark.parametrize(
    ("name", "start", "unit", "key", "value"),
    [
        (FI, "7000000995", "kg", ("GWP", "A1-A3"), 0.36),
        (FI, "7000000995", "kg", ("GWP", "A1-A3", "conservative"), 0.43),
        (FI, "7000000378", "kg", ("GWP", "D"), None),
        (FI, "7000000378", "kg", ("Stored-carbon", "A1-A3"), 1.6 * 12 / 44),
        (FI, "7000000922", "m2", ("GWP", "A1-A3"), 42),
        (FI, "7000000922", "m2", ("GWP", "B4"), 10),
        (FI, "7000000644", "m2", ("GWP", "A5"), 78),
        (FI, "7000000714", "tkm", ("GWP", "A4"), 0.079),
        (FI, "7000000778", "kWh", ("GWP", "B6"), 0.153),
        (FI, "7000000778", "kWh", ("GWP", "B6", "energy allocation method 2030"), 0.077),
        (SAMPLE, "X111111", "m3", ("GWP", "A1-A3"), 123),
        (FACADE, "0e9fd868", "m2", ("GWP", "A1-A3"), 43.46),
        (FACADE, "0e9fd868", "m2", ("GWP-biogenic", "A5"), 2.13),
        (ITALY, "a6ef2d29", "kg", ("GWP", "A1-A3"), (539.5 + 40.4 + 106.7) / 1000),
        (ITALY, "a6ef2d29", "kg", ("POCP-A2", "A1-A3"), (1.592 + 0.518 + 0.072) / 1000),
        (ITALY, "a6ef2d29", "kg", ("GWP", "D"), -0.7165),
        (IBU, "2eb43850", "m2", ("GWP", "A1-A3"), 6.529),
        (IBU, "2eb43850", "m2", ("GWP", "C3"), 11.88),
        (INDATA, "57a4ae65", "kg", ("GWP", "A4"), 10.4035),
        (INDATA, "57a4ae65", "kg", ("GWP", "C3"), 12.5572),
        (INDATA, "57a4ae65", "kg", ("GWP", "C4"), 16.8613),
        (INDATA, "57a4ae65", "kg", ("GWP", "D"), 3.8905),
        (INDATA, "57a4ae65", "kg", ("GWP", "C3", "Transport to Berlin"), 12.5572),
        (INDATA, "57a4ae65", "kg", ("GWP", "C3", "100% incineration"), 29.84),
    ],
)
def test_spot_values(published, name, start, unit, key, value):
    dataset = one(published(name), start)
    assert (dataset.unit, dataset.per_unit(*key)) == (
        unit,
        value and pytest.approx(value, rel=1e-4),
    )


@pytest.mark.parametrize(
    ("name", "start", "expected"),
    [
        (FI, "7000000995", {"density_kg_m3": 338, "kind": "material", "valid_until": ""}),
        (FI, "7000000518", {"kg_per_piece": 43, "kind": "window"}),
        (FI, "7000000922", {"kind": "process"}),
        (SAMPLE, "X", {"density_kg_m3": 12_500, "valid_until": "2024-02-11", "family": "concrete"}),
        (IBU, "2e", {"kg_per_m2": 7.7, "thickness_m": 0.0135, "density_kg_m3": None}),
        (IBU, "2e", {"valid_until": "2027"}),
        (FACADE, "0e", {"valid_until": "2027"}),
        (INDATA, "57", {"valid_until": "2024-05-08"}),
        (OBD, "6b2b9708", {"valid_until": "2020"}),
        # Its "conversion factor to 1 kg" is the inverse, the mass, and twice either.
        (OBD, "da69c8d7", {"kg_per_m2": 1 / 0.057}),
        (OBD, "dcdd5dac", {"kg_per_piece": 32.07}),
        (OBD, "d9a1408e", {"kg_per_m2": None}),
        (OBD, "2c5406bc", {"density_kg_m3": None}),
    ],
)
def test_what_describes_a_dataset(published, name, start, expected):
    dataset = one(published(name), start)
    assert {key: getattr(dataset, key) for key in expected} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("folder", "old", "new", "unit", "indicator"),
    [
        ("flows", "93a60a56-a3c8-11da-a746-0800200b9a66", "7E18D0AD-E78E-47A0-8E96-1C0A581902E2",
         "kg", "GWP"),
        ("flows", "93a60a56-a3c8-11da-a746-0800200b9a66", "838aaa20-0117-11db-92e3-0800200c9a66",
         "tkm", "GWP"),
        ("processes", "6a37f984-a4b3-458a-a20a-64418c145fa2",
         "e03c018f-8526-44bc-b5e4-bc03c3ab32f3", "kg", "GWP-GHG"),
        ("processes", "(GWP-total)", "", "kg", "GWP"),
    ],
)  # fmt: skip
def test_units_and_indicators_go_by_their_ids(shared, tmp_path, folder, old, new, unit, indicator):
    for part in ("flows", "processes"):
        (tmp_path / part).mkdir()
        (source,) = (shared / "factors" / INDATA / part).iterdir()
        copy = shutil.copyfile(source, tmp_path / part / source.name)
        if part == folder:
            write(copy, source.read_text("utf-8").replace(old, new))
    read_factors(copy, found := Imported())
    (dataset,) = found.datasets.values()
    assert (dataset.unit, dataset.per_unit(indicator, "A1-A3")) == (unit, pytest.approx(15.55948))


def test_a_br18_cell_takes_another_rows_value_for_its_own_mass(tmp_path):
    text = (
        'Sorterings ID,Navn DK,"Global Opvarmning, modul A1-A3","Global Opvarmning, modul C3",'
        "Deklareret faktor (FU),Deklareret enhed (FU),Masse faktor\n"
        "#G1,OSB,-572.7,#G2,1,M3,600\n#G2,Forbrænding,-,1.80183,1,KG,1\n#G3,MDF,-7,#G9,1,M3,700\n"
    )
    found = read(tmp_path / "a.csv", text)
    assert found.datasets["#G1"].per_unit("GWP", "C3") == pytest.approx(1081, abs=0.5)  # as LCAbyg
    assert "refers to #G9" in found.skipped[0]


def measured(mean, unit="kgCO2e"):
    return {"mean": mean, "unit": unit}


def epd(**impacts):
    declared = {"qty": 2, "unit": "t"}
    return {"id": "e", "product_name": "Brick", "declared_unit": declared, "impacts": impacts}


def test_openepd_reads_one_method_and_only_indicators_in_our_units(tmp_path):
    traci = {"gwp": {"A1A2A3": measured(500)}, "ap": {"A1A2A3": measured(3, "kgSO2e")}}
    ef = {
        "gwp": {"A1": measured(0.3, "tCO2e"), "A2": measured(40), "A3": measured(60), "C4": None},
        "ap": {"A1A2A3": measured(4, "molHe"), "B1_years": 50},
        "ep-fresh": {"A1A2A3": measured(1, "kgPO4e")},
    }
    both = read(tmp_path / "a.json", epd(**{"TRACI 2.1": traci, "EF 3.0": ef})).datasets["e"]
    assert {key[:2]: both.per_unit(*key) for key in both.values} == {
        ("GWP", "A1-A3"): 200,
        ("AP-A2", "A1-A3"): 2,
    }
    alone = read(tmp_path / "b.json", epd(**{"TRACI 2.1": traci}))
    assert list(alone.datasets["e"].values.values()) == [500]
    assert "ap is left out" in alone.notes[0]


def test_openepd_weighs_its_ends_of_life_and_never_adds_them(tmp_path):
    ends = [
        {"name": "Landfill", "likelihood": 0.25, "C4": measured(40)},
        {"name": "Recycling", "likelihood": 0.75, "C3": measured(8)},
    ]
    content = epd(**{"EF 3.1": {"gwp": {"A1A2A3": measured(400), "C_scenarios": ends}}})
    dataset = read(tmp_path / "a.json", content).datasets["e"]
    for scenario, expected in ((None, [200, 3, 5]), ("Landfill", [200, None, 20])):
        assert [dataset.per_unit("GWP", m, scenario) for m in ("A1-A3", "C3", "C4")] == expected


def test_a_list_from_ec3_with_a_bad_entry(tmp_path):
    panel = {
        "open_xpd_uuid": "ec3abc", "id": "078d", "name": "X-200", "declared_unit": "1.0 m^2",
        "gwp": "58 kgCO2e", "impacts": {}, "mass_per_declared_unit": "22 lb", "thickness": "0.5 in",
        "date_validity_ends": "2028-12-15", "category": {"name": "Gypsum"},
    }  # fmt: skip
    bad = [
        panel | {"declared_unit": "1 RSI"},
        panel | {"gwp": None},
        panel | {"gwp": "1,200 kg"},
        7,
    ]
    found = read(tmp_path / "a.json", [panel, *bad])
    dataset = found.datasets["ec3abc"]
    assert (dataset.unit, dataset.per_unit("GWP", "A1-A3")) == ("m2", 58)
    assert (dataset.kg_per_m2, dataset.thickness_m) == pytest.approx((9.979, 0.0127), rel=1e-4)
    assert (dataset.valid_until, dataset.family) == ("2028-12-15", Family.GYPSUM)
    causes = ["the unit 'RSI'", "declares no GWP", "is no amount", "malformed"]
    assert all(cause in reason for cause, reason in zip(causes, found.skipped, strict=True))
