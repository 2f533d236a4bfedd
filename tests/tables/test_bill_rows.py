"""What each row of a bill is. Every expected figure is worked out by hand from its row."""

import openpyxl
import pytest

import precarbon
from precarbon.bills import read_bill
from precarbon.model.factors import MappingRow
from support import codes, library, result_of, write


@pytest.fixture
def assessed(tmp_path):
    def result(rows, header="Description;Qty;Unit", **options):
        return result_of(read_bill(write(tmp_path / "a.csv", f"{header}\n{rows}\n")), **options)

    return result


def amounts(result):
    """Of each family, its m³; of bars, their kg."""
    found = {}
    for element in result["elements"]:
        for each in element["materials"] if element["status"] == "assessed" else ():
            amount = each["mass_kg"] if each["family"] == "rebar" else each["solid_volume_m3"]
            found[each["family"]] = found.get(each["family"], 0) + (amount or 0)
    return pytest.approx(found)


@pytest.mark.parametrize(
    "row",
    [
        "Excavation for concrete footings;9;m3",
        "Break out existing concrete slab;9;m3",
        "Stahlbetonwand, d=20 cm, abbrechen und entsorgen;9;m2",
        "Formwork to 200 mm concrete walls;9;m2",
        "Concrete wall formwork;9;m2",
        "Concrete pumping;9;m3",
        "混凝土泵送;9;m3",
        "Zulage für WU-Beton;9;m3",
        "Power floating 200 mm concrete slab;9;m2",
        "Backfill to concrete foundations;9;m3",
        "Démolition de dalle en béton;9;m3",
        "Place and finish concrete;10;m3",
        "Structural concrete, placing, pumped, excludes material;9,8;m3",
        "Placing of concrete, slabs;4;m3\nPlacing of concrete, walls;6;m3",
        "混凝土浇筑人工费;7;m3",
        "Alternativposition: Beton C35/45;10;m3",
        "Concrete ramp (OMITTED);9;m3",
        "Fabricação de fôrma, em chapa de madeira, e = 17 mm;9;m2",
    ],
)
def test_work_is_not_the_concrete_that_it_mentions(assessed, row):
    result = assessed(f"Concrete C30;10;m3\n{row}")
    assert amounts(result) == {"concrete": 10}
    assert "work-row" in codes(result)
    assert not result["coverage"]["is_poor"]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("Concrete C30 including formwork;9;m3", {"concrete": 9}),
        ("Concrete C30, pumped, formwork measured separately;9;m3", {"concrete": 9}),
        ("Concrete in trench excavation;9;m3", {"concrete": 9}),
        ("泵送商品混凝土 C30;9;m3", {"concrete": 9}),
        ("Walls in concrete C30;9;m3", {"concrete": 9}),
        ("Placing of concrete in slabs;9;m3", {"concrete": 9}),
        ("Concrete C30;9;m3\nSupply and place concrete C40;9;m3", {"concrete": 18}),
        ("Concrete C30;9;m3\nConcrete transport corridor slab;4;m3", {"concrete": 13}),
        ("Concrete with alternative binder;9;m3", {"concrete": 9}),
        ("Excavate and fill with concrete C20/25;9;m3", {"concrete": 9}),
        ("Betonstahl liefern;2;t\nBetonstahl verlegen (nur Lohn);2;t", {"rebar": 2000}),
        ("Deformed high yield steel bars;2;t", {"rebar": 2000}),
        ("Nervürlü beton çelik çubuğu;20;q.li", {"rebar": 2000}),
        ("Rebar;1,02,500.00;kg", {"rebar": 102_500}),
        ("Reinforced concrete;24;t", {"concrete": 10}),
        ("Reinforcement to concrete slabs;2;t", {"rebar": 2000}),
        ("Concrete slab reinforcement;2;t", {"rebar": 2000}),
        ("Stahl für Betonwände;2;t", {"rebar": 2000}),
        ("Steel plates to concrete walls;7,85;t", {"steel": 1}),
        ("Brickwork in cement mortar;9;m3", {"masonry": 9}),
        ("Sand backfill;9;m3", {"stone": 9}),
        ("Timber formwork;9;m3", {"timber": 9}),
        ("Waterstop to concrete walls;9;m3", {}),
        ("Concrete slab, total depth 250 mm;100;m2", {"concrete": 25}),
        ("Concrete slab 150 thick, 20 mm aggregate;100;m2", {"concrete": 15}),
        ("Dalle béton ép. 0,20 m;100;m2", {"concrete": 20}),
        ('"6"" concrete slab";900;SF', {"concrete": 450 * 0.3048**3}),
        ("Hollow-core slab 200 mm;100;m2", {"concrete": 12}),
        ("2 x 12.5 mm plasterboard;100;m2", {"gypsum": 2.5}),
        ("Ceramic tiles 600 x 600 x 10 mm;100;m2", {"ceramic": 1}),
        ("XPS 120 mm under 250 mm concrete slab;100;m2", {"insulation": 12}),
        ("Muratura in mattoni, spessore 24 cm;100;m2", {"masonry": 24}),
        ("Metal stud partition 70 mm at 600 mm centres;100;m2", {}),
        ("Plaster to 200 mm concrete walls;100;m2", {}),
        ("Concrete;1,2;10m3", {"concrete": 12}),
    ],
)
def test_a_row_is_its_own_material(assessed, row, expected):
    assert amounts(assessed(row)) == expected


def test_the_rows_thickness_wins_over_the_datasets(assessed):
    thin, thick = (assessed(f"Granite cladding {mm} mm;100;m2") for mm in (20, 40))
    assert thick["gwp_kg"] == pytest.approx(2 * thin["gwp_kg"])
    assert amounts(thick) == {"stone": 4}


@pytest.mark.parametrize(
    "rows",
    [
        "Concrete footings;40;m3\nConcrete slabs;60;m3\nTotal concrete;100;m3",
        "Concrete footings;40;m3\nConcrete slabs;60;m3\nConcrete works;100;m3",
        "Concrete works;100;m3\nConcrete footings;40;m3\nConcrete slabs;60;m3",
        "Concrete footings;40;m3\nConcrete slabs;60;m3\n;100;m3",
        "Concrete;40;m3\nConcrete;60;m3\nConcrete: 2;100;m3\nGrand total: 2;100;m3",
        "Concrete A;40;m3\nCarried forward;40;m3\nBrought forward;40;m3\nConcrete B;60;m3",
        "Beton A;40,25;m3\nBeton B;59,75;m3\nBeton gesamt;100;m3",
        "Concrete;100;m3\nof which concrete in slabs;60;m3",
        "Concrete walls;104;m3\nDeduct openings;-4;m3",
        "Concrete walls;104;m3\nDeduct openings in concrete walls;4;m3",
        "Concrete A;40,2;m3\nConcrete B;59,8;m3\nΣ Concrete;100,4;m3",
        "Concrete;100;m3\nLevel 1;40;m3\nLevel 2;60;m3",
        "Concrete;25;m3\nConcrete;25;m3\nConcrete;50;m3",
        "Concrete;50;m3\nConcrete columns;20;m3\nConcrete beams;30;m3",
        "Concrete A;40;m3\nConcrete B incl. VAT;60;m3\nVAT 20 %;;",
        "Total concrete;100;m3",
        "Concrete slabs;98;m3\nTotal station concrete plinth;2;m3",
        "Concrete footings;20;m3\nConcrete slabs;30;m3\nConcrete walls;50;m3",
    ],
)
def test_each_cubic_metre_counts_once(assessed, rows):
    result = assessed(rows)
    assert amounts(result) == {"concrete": 100}
    assert not result["coverage"]["is_poor"]


def test_a_sum_with_no_word_shows_by_its_last_digit(assessed):
    result = assessed("Concrete A;12,35;m3\nConcrete B;40,12;m3\nConcrete Iomlán;52,47;m3")
    assert amounts(result) == {"concrete": 52.47}


def test_what_may_be_a_sum_is_never_settled_in_silence(assessed):
    assert "may-be-sum" in codes(assessed("Concrete A;2;m3\nConcrete B;3;m3\nConcrete D;5;m3"))
    stale = assessed("Concrete A;40;m3\nConcrete B;60;m3\nTotal concrete;90;m3")
    assert amounts(stale) == {"concrete": 100}
    assert stale["coverage"]["is_poor"]


def test_a_british_bill_names_its_materials_in_headings(assessed):
    rows = """;Reinforced in-situ concrete, C40;;
;Foundations;;
A;generally;40;m3
B;Ditto, sloping;15;m3
C;Waterstop to walls;80;m
;Formwork, plain finish;;
D;Soffits of concrete slabs 200 mm thick;300;m2
;Reinforcement, high yield;;
E;12 mm diameter bars;4,5;t
;Dense concrete blockwork, in cement mortar (1:4);;
F;Walls, 140 mm thick;250;m2
;Demolition;;
G;Concrete slab;50;m3"""
    result = assessed(rows, "Ref;Description;Qty;Unit")
    assert amounts(result) == {"concrete": 55, "rebar": 4500, "masonry": 35}
    assert result["elements"][0]["materials"][0]["factor"] == "concrete-c40"
    assert result["coverage"]["elements"]["unmatched"] == 2


@pytest.mark.parametrize(
    "rows",
    [
        "1.10;Ortbeton der Wände;;\n;C30/37,;;\n;Dicke 25 cm;;\n;;56;m2",
        "1;Calcestruzzo C30/37;;\n;plinti;8;\n;travi;6;\n;SOMMANO;14;mc",
        "1;Hormigón C30/37;;m3\n;;14;",
    ],
)
def test_an_item_may_run_over_several_rows(assessed, rows):
    result = assessed(rows, "Pos.;Text;Menge;Einheit")
    assert (amounts(result), result["coverage"]["is_poor"]) == ({"concrete": 14}, False)


def test_a_long_description_gives_the_grade_and_the_product(assessed):
    rows = "矩形柱;1.商品混凝土 2.强度等级:C40 3.含模板;10;m3\n保温墙面;50mm厚挤塑聚苯板;100;m2\n"
    rows += "砌块墙;1.蒸压加气混凝土砌块 2.M5砂浆;20;m3"
    result = assessed(rows, "项目名称;项目特征描述;工程量;计量单位")
    assert amounts(result) == {"concrete": 10, "insulation": 5, "aerated-concrete": 20}
    assert [e["materials"][0]["factor"] for e in result["elements"][:2]] == ["concrete-c40", "xps"]


@pytest.mark.parametrize("name", ["Air source heat pump", "Excavation", "Total heat recovery unit"])
@pytest.mark.parametrize("unit", ["piece", "LS"])
def test_a_row_with_its_own_factor_always_counts(assessed, name, unit):
    result = assessed(f"{name};2;{unit};1500;EPD", "name;quantity;unit;gwp;source")
    assert result["totals"]["GWP"]["A1-A3"] == pytest.approx(3000)


def test_a_heat_pump_is_not_air(assessed):
    result = assessed("Concrete;10;m3\nAir source heat pump;2;piece")
    assert [element["status"] for element in result["elements"]] == ["assessed", "unmatched"]


def test_the_mapping_wins_over_the_words(assessed):
    mapping = {"Excavation spoil": MappingRow("concrete-c30")}
    assert amounts(assessed("Excavation spoil;3;m3", mapping=mapping)) == {"concrete": 3}


@pytest.mark.parametrize(("other", "kg"), [("CY", 907.18474), ("m3", 1000)])
def test_the_other_units_say_which_ton_is_meant(assessed, other, kg):
    result = assessed(f"Concrete;10;{other}\nRebar;1;TON", source=library())
    assert result["elements"][1]["materials"][0]["mass_kg"] == pytest.approx(kg)
    assert "table-reading" in codes(result)


def test_the_workbook_accounts_for_every_row(tmp_path):
    text = "Block A\nItem;Description;Qty;Unit\n;Frame;;\n1;Concrete C30;10;m3\n2;=Formwork;80;m2\n"
    text += "3;Scaffold;1;LS\n4;XQ-17;5;t\n;Total;10;m3\n"
    precarbon.assess(write(tmp_path / "a.csv", text), tmp_path / "out")
    book = openpyxl.load_workbook(tmp_path / "out" / "schedule.xlsx")
    rows = list(book["Input rows"].iter_rows(min_row=2, values_only=True))
    assert [row[0] for row in rows] == list(range(1, 9))
    assert [row[2] for row in rows] == [
        "title", "header", "heading", "assessed", "left out", "left out", "not assessed", "sum",
    ]  # fmt: skip


def test_bills_that_are_combined_keep_their_own_factors(tmp_path):
    paths = [
        write(tmp_path / f"{gwp}.csv", f"name,quantity,unit,gwp\nPump,1,piece,{gwp}\n")
        for gwp in (100, 7)
    ]
    assert precarbon.assess(paths, tmp_path / "out")["totals"]["GWP"]["A1-A3"] == 107
