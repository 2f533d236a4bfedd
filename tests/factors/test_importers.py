"""Spot values are read from the publishers' files by eye."""

from dataclasses import replace
from functools import cache

import pytest

import precarbon
from precarbon.errors import InputError
from precarbon.factors.importers import Imported, read_factors
from precarbon.factors.matching import Matcher
from precarbon.factors.store import library_names, load_library
from precarbon.jobs.factor_files import export_factors, import_factors, save_piece
from precarbon.model.factors import MappingRow
from support import SAMPLES, codes, measured, named, result_of, write


@pytest.fixture(scope="module")
def imported(shared):
    @cache
    def of(name):
        done = import_factors([shared / "factors" / name], f"from-{name}")
        return done, load_library(done["library"])

    return of


@pytest.mark.parametrize(
    ("name", "form", "count"),
    [
        ("oekobaudat-2020.csv", "ÖKOBAUDAT", 984),
        ("oekobaudat-2024-excerpt.csv", "ÖKOBAUDAT", 1),
        ("ilcd", "ILCD+EPD", 8),
        ("br18-table7.csv", "BR18 table 7", 450),
        ("boverket-02.06.json", "Boverket", 228),
    ],
)
def test_the_format_is_detected_and_every_dataset_accounted_for(imported, name, form, count):
    done, _ = imported(name)
    assert (done["formats"], done["added"]) == ([form], count)
    assert len(done["skipped"]) == (993 - 984 if "2020" in name else 0)
    assert all(", row " in reason for reason in done["skipped"])


@pytest.mark.parametrize(
    ("name", "start", "unit", "key", "value"),
    [
        ("oekobaudat-2020.csv", "6b2b9708", "kg", ("GWP", "A1-A3"), 3.5),
        ("oekobaudat-2020.csv", "6b2b9708", "kg", ("AP", "C4"), 6.03e-6),
        ("oekobaudat-2024-excerpt.csv", "c93da4c3", "kg", ("GWP", "A1-A3"), 1.43),
        ("oekobaudat-2024-excerpt.csv", "c93da4c3", "kg", ("AP-A2", "A1-A3"), 0.00508),
        ("oekobaudat-2024-excerpt.csv", "c93da4c3", "kg", ("AP", "A1-A3"), None),
        ("oekobaudat-2024-excerpt.csv", "c93da4c3", "kg", ("GWP", "C3", "S3"), 0.00241),
        ("ilcd", "503dfca1", "kg", ("GWP", "A1-A3"), 0.17914),
        ("ilcd", "00c28f1f", "piece", ("GWP", "D"), -3.340628),
        ("ilcd", "f63ac879", "m3", ("GWP", "D"), -261.0971),
        ("ilcd", "ee8863aa", "m2", ("ADPE", "A1-A3"), 1.63e-4),
        ("br18-table7.csv", "#B1346", "m2", ("GWP", "A1-A3"), 49.8),
        ("br18-table7.csv", "#G0204", "kg", ("GWP", "A1-A3"), None),
        ("br18-table7.csv", "#G0754", "m2", ("GWP", "A1-A3"), 4.194 / 1.25077),
        ("boverket-02.06.json", "6000000000", "kg", ("GWP", "A1-A3"), 0.39),
        ("boverket-02.06.json", "6000000000", "kg", ("GWP", "A1-A3", "conservative"), 0.488),
        ("kbob-8.02.xlsx", "00.001", "m2", ("GWP", "A1-A3"), 801),
        ("kbob-8.02.xlsx", "00.001", "m2", ("GWP", "C4"), 60.5),
        ("kbob-8.02.xlsx", "00.001", "m2", ("PENRT", "A1-A3"), 1870 * 3.6),
        ("kbob-8.02.xlsx", "41.002", "kWh", ("GWP", "B6"), 0.23),
        ("kbob-8.02.xlsx", "61.001", "kWh", ("GWP", "B6"), 0.324),
    ],
)
def test_spot_values(imported, name, start, unit, key, value):
    (dataset,) = (d for k, d in imported(name)[1].datasets.items() if k.startswith(start))
    assert (dataset.unit, dataset.per_unit(*key)) == (
        unit,
        value and pytest.approx(value, rel=1e-4),
    )


def test_conversions_and_counts(imported):
    assert imported("br18-table7.csv")[1].datasets["#B1346"].kg_per_m2 == 344.6
    kbob = imported("kbob-8.02.xlsx")[1].datasets
    assert sum(dataset_id < "40" for dataset_id in kbob) == 342
    assert kbob["01.042"].factory_made


def test_a1_a2_and_a3_are_counted_once_and_scenarios_never_added(tmp_path):
    header = "UUID;Name (de);Bezugsgroesse;Bezugseinheit;Modul;Szenario;GWP;"
    rows = ["a;Beton;1000;kg;A1;;10", "a;Beton;1000;kg;A2;;20", "a;Beton;1000;kg;A3;;30"]
    rows += ["a;Beton;1000;kg;D;S1;-5", "a;Beton;1000;kg;D;S2;-9"]
    rows += [row.replace("a;", "b;") for row in rows[:3]] + ["b;Beton;1000;kg;A1-A3;;61"]
    found = Imported()
    read_factors(write(tmp_path / "a.csv", "\n".join([header, *rows])), found)
    assert [found.datasets[k].per_unit("GWP", "A1-A3") for k in "ab"] == [0.06, 0.061]
    assert found.datasets["a"].per_unit("GWP", "D") == -0.005


def test_a_repeated_import_changes_nothing(shared, imported):
    done, _ = imported("br18-table7.csv")
    again = import_factors([shared / "factors" / "br18-table7.csv"], done["library"])
    assert (again["version"], again["unchanged"]) == (done["version"], 450)


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("name", ["ilcd", "boverket-02.06.json", "eu"])
def test_export_round_trips(imported, tmp_path, name, suffix):
    original = load_library(name) if name == "eu" else imported(name)[1]
    export_factors(tmp_path / f"a.{suffix}", original.name)
    copy = load_library(import_factors([tmp_path / f"a.{suffix}"], f"{name}-{suffix}")["library"])
    assert (copy.defaults, copy.indicator_units) == (original.defaults, original.indicator_units)
    for dataset_id, dataset in original.datasets.items():
        assert replace(copy.datasets[dataset_id], values={}) == replace(dataset, values={})
        assert copy.datasets[dataset_id].values == pytest.approx(dataset.values, rel=1e-14)


@pytest.mark.parametrize(
    ("name", "material", "word"),
    [
        ("oekobaudat-2020.csv", "Concrete C30/37", "Transportbeton C30/37"),
        ("oekobaudat-2020.csv", "HRB400", "Bewehrungsstahl"),
        ("oekobaudat-2020.csv", "EPS", "EPS-Hartschaum"),
        ("br18-table7.csv", "rebar", "Armeringsnet"),
        ("boverket-02.06.json", "rebar", "Armeringsstål"),
        ("kbob-8.02.xlsx", "insulation", "Steinwolle"),
    ],
)
def test_imported_datasets_are_matched_by_name(imported, name, material, word):
    found = imported(name)[1]
    assert found.datasets[Matcher(found).match(material).factor].name.startswith(word)


def test_an_imported_library_borrows_what_it_lacks_and_says_so(imported):
    result = result_of(measured(SAMPLES / "small_frame_ifc4.ifc"), imported("br18-table7.csv")[1])
    slab = named(result["elements"], "Slab")
    assert slab["materials"][0]["factor"].startswith("#")
    assert slab["impacts"]["GWP"]["A4"] > 0
    assert "borrowed-factor" in codes(result)


def test_bad_rows_are_listed_and_never_become_zero(tmp_path):
    text = "id,name,unit,source,gwp,AP,AP-A2\nok,Brick,kg,EPD,0.2,,\nu,Brick,bags,EPD,0.2,,\n"
    text += "mixed,Brick,kg,EPD,0.2,1,1\nempty,Brick,kg,EPD,,,\n"
    done = import_factors([write(tmp_path / "a.csv", text)], "rows")
    assert list(load_library("rows").datasets) == ["ok"]
    expected = ["row 3: the unit 'bags'", "row 4: it mixes +A1 and +A2", "row 5: Dataset 'empty'"]
    assert all(words in reason for words, reason in zip(expected, done["skipped"], strict=True))
    assert "row 2: ok has no density" in done["notes"][0]


@pytest.mark.parametrize(
    "content",
    [b"", b"a,b\n1,2\n", b'{"Resources": [', b"[1]", b"<a/>", b"PK\x03\x04 cut",
     b'{"processInformation": 1}',
     b'<!DOCTYPE a [<!ENTITY b "c">]><processDataSet>&b;</processDataSet>'],
)  # fmt: skip
def test_a_file_of_no_use_changes_nothing(tmp_path, content):
    (tmp_path / "bad").write_bytes(content)
    with pytest.raises(InputError, match="bad"):
        import_factors([tmp_path / "bad"], "never")
    assert "never" not in library_names()


def test_a_saved_piece_gives_its_own_making_again(tmp_path):
    first = precarbon.assess(SAMPLES / "small_frame_ifc4.ifc", tmp_path)
    beam = named(first["elements"], "Beam 1")
    saved = save_piece(tmp_path / "result.json", beam["global_id"], "beam-b1", "pieces")
    mapping = {beam["materials"][0]["name"]: MappingRow(factor="beam-b1")}
    again = result_of(measured(SAMPLES / "small_frame_ifc4.ifc"), saved, mapping)
    for module in ("A1-A3", "A4", "C4", "D"):
        found = named(again["elements"], "Beam 1")["impacts"]["GWP"][module]
        assert found == pytest.approx(beam["impacts"]["GWP"][module])
