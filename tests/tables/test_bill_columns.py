"""Which column and which sheet of a bill is which."""

import pytest
import xlsxwriter

from precarbon.bills import read_bill
from precarbon.errors import InputError
from precarbon.factors.importers import Imported, read_factors
from precarbon.factors.mapping import read_mapping
from precarbon.model.tables import TableChoice
from support import library, read_result, run, write

HEADER = ["Description", "Qty", "Unit"]


def volumes(path, **choice):
    building = read_bill(path, TableChoice(**choice))
    return pytest.approx([element.volume_m3 for element in building.elements])


def workbook(path, sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name.removeprefix("-"))
            if name.startswith("-"):
                sheet.hide()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


@pytest.mark.parametrize(
    "text",
    [
        "name,amount,unit\nConcrete,12,m3",
        "Description,Amount,Qty,Unit\nConcrete,1740,12,m3",
        "Description,Amount,Unit,Rate,Total\nConcrete,12,m3,145,1740",
        "Description,Take-off,Unit,Rate,Amount\nConcrete,12,m3,145,1740",
        "Description,Unit,GF,L1,Total\nConcrete,m3,5,7,12",
        "Description,No,Quantity,Total quantity,Unit\nConcrete,3,4,12,m3",
        'Description,Quantity,Unit,Material,Labor,Hours\nConcrete,12,m3,"$1,800",$600,16',
        "Description,Quantity,,Price,\n,Unit,Total,Unit,Total\nConcrete,m3,12,145,1740",
        "Material,Volume\n,[m³]\nConcrete,12",
        "Наименование;Ед. изм.;Кол-во\n1;2;3\nБетон;м3;12",
        "Element,Concrete (m³)\nSlabs,12",
        "Material,Gross volume (m3),Net volume (m3)\nConcrete,13,12",
        "Family,Level,Structural Material,Count,Volume\nBeam,Level 1,Concrete,4,12 m³",
        "Mark,Material,Qty,Volume each (m3)\nB1,Concrete,4,3",
        "Mark,Material,Qty,Volume (m3),Weight (t)\nB1,Concrete,4,3,7.5\nTotal,,4,12,30",
        "Material: Name,Type,Material: Volume\nConcrete,Floor,12 m³\nConcrete,,12 m³",
        "Description,No.,Qty each,Unit\nConcrete pad,5,2.4,m3",
        "Código;Descripción;Cantidad\n01;m3 Hormigón;\n;;12",
        "Row Labels,Sum of Volume (m3)\nConcrete,12\nGrand Total,12",
        "Material: Name\tMaterial: Volume\nConcrete\t12.000 m³",
        "Description      Qty   Unit\n---------------------------\nConcrete C30      12   m3",
    ],
)
def test_the_quantity_is_found(tmp_path, text):
    assert volumes(write(tmp_path / "a.csv", text)) == [12]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Description,Qty A,Qty B,Unit\nConcrete,12,14,m3", "could be 'Qty A' .* or 'Qty B'"),
        ("Description,Unit,Rate,Amount\nConcrete,m3,145,1740", "the quantity or the money"),
        ("Description,Foo,Bar,Unit,Amount\nConcrete,12,145,m3,1740", "'Foo' .* or 'Bar'"),
        ("Description,Foo,Rate,Qty,Unit\nConcrete,12,145,1740,m3", "'Foo' .*by the arithmetic"),
        ("Description,Unit,Amount (£)\nConcrete,m3,1740", "lacks the column quantity"),
        ("Mark,Material,Qty,Weight (t)\nB1,Concrete,4,3", "of one piece or that of all"),
        ("Foo,Bar,Baz\nConcrete,12,m3", "Row 1 has A 'Foo', B 'Bar', C 'Baz'"),
    ],
)
def test_two_readings_are_refused_by_name(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_bill(write(tmp_path / "a.csv", text))


@pytest.mark.parametrize(
    ("text", "choice"),
    [
        ("Description,Qty A,Qty B,Unit\nConcrete,14,12,m3", {"columns": {"quantity": "qty b"}}),
        ("Description,Qty A,Qty B,Unit\nConcrete,14,12,m3", {"ignore": ("B",)}),
        ("Foo,Bar,Baz\nConcrete,12,m3", {"columns": {"name": "A", "quantity": "B"}}),
        ("Concrete,12", {"columns": {"name": "A", "quantity": "B"}, "units": {"quantity": "m3"}}),
        ("name;quantity;unit\nConcrete;12,000;m3", {"decimal_mark": ","}),
        ("Mark,Material,Qty,Volume (m3),Weight (t)\nB1,Concrete,4,3,7.5", {"per_piece": True}),
    ],
)
def test_the_settings_say_how_to_read_it(tmp_path, text, choice):
    assert volumes(write(tmp_path / "a.csv", text), **choice) == [12]


def test_every_run_says_how_it_read_the_columns(tmp_path):
    bill = write(tmp_path / "a.csv", "Item,Description,Old,New,Unit\nA,Concrete C30,9,10,m3\n")
    config = write(tmp_path / "a.toml", '[[tables]]\nfile = "A.csv"\ncolumns.Quantity = "Old"\n')
    for more, made_kg in (((), 9 * 295), (("--column", "quantity=D"), 10 * 295)):
        done = run("assess", bill, "--config", config, "--out", tmp_path / "out", *more)
        assert read_result(tmp_path / "out")["totals"]["GWP"]["A1-A3"] == pytest.approx(made_kg)
    said = "read 'Item' as item, 'Description' as name, 'New' as quantity, 'Unit' as unit."
    assert f"{said} Not read: 'Old'." in " ".join(done.stdout.split())


def test_each_material_may_have_a_column(tmp_path):
    text = (
        "Element,Grade,Concrete (m3),Rebar (kg)\nFootings,C25,40,3200\nSlabs,C30,9,\nTotal,,49,3200"
    )
    rows = read_bill(write(tmp_path / "a.csv", text)).elements
    assert [(row.volume_m3, row.bill.mass_kg) for row in rows] == [
        (40, None),
        (9, None),
        (None, 3200),
    ]


A, B = [HEADER, ["Concrete A", 12.35, "m3"]], [HEADER, ["Concrete B", 40.12, "m3"]]


@pytest.mark.parametrize(
    "more",
    [
        {"Summary": [HEADER, ["Concrete", 53, "m3"]]},
        {"Sheet3": [HEADER, ["Concrete", 52.47, "m3"]]},
        {"-Workings": A},
        {"Rates": [["Description", "Unit", "Rate"], ["Concrete", "m3", 145]]},
        {"Rooms": [["Name", "Area (m2)"], ["Kitchen", 12]]},
    ],
)
def test_a_sheet_that_is_no_part_of_the_bill_is_named_and_passed_over(tmp_path, more):
    path = workbook(tmp_path / "a.xlsx", {"Block A": A, "Block B": B, **more})
    assert volumes(path) == [12.35, 40.12]
    assert any(repr(next(iter(more)).strip("-")) in n.message for n in read_bill(path).notices)


def test_two_versions_of_a_bill_are_not_added(tmp_path):
    path = workbook(tmp_path / "a.xlsx", {"Rev A": A, "Rev B": B})
    with pytest.raises(InputError, match="could be two versions of one bill, or two parts"):
        read_bill(path)
    assert volumes(path, sheets=("rev b",)) == [40.12]


def test_a_quantity_that_is_merged_over_two_rows_counts_once(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        sheet.write_column(1, 0, ["Ground slab", "Concrete C30"])
        sheet.merge_range(1, 1, 2, 1, "")
        sheet.write_number(1, 1, 12)
        sheet.merge_range(1, 2, 2, 2, "m3")
    (row,) = read_bill(tmp_path / "a.xlsx").elements
    assert (row.volume_m3, row.bill.read_as) == (12, "Concrete C30")


@pytest.mark.parametrize(
    ("encoding", "header", "name"),
    [
        ("cp1250", "Název;Množství;MJ", "Beton stěn a příček"),
        ("cp1254", "Açıklama;Miktar;Birim", "Döşeme betonu"),
        ("cp949", "품명;수량;단위", "철근 콘크리트"),
    ],
)
def test_the_header_shows_the_code_page(tmp_path, encoding, header, name):
    (tmp_path / "a.csv").write_bytes(f"{header}\n{name};12;m3\n".encode(encoding))
    assert read_bill(tmp_path / "a.csv").elements[0].name == name


def test_factor_tables_and_mappings_are_found_in_the_same_way(tmp_path):
    header = [
        ["Bezeichnung", "Einheit", "Quelle", "GWP", "Dichte"],
        ["", "", "", "kg CO2e", "kg/m³"],
    ]
    sheets = {name: [*header, [name, "m3", "EPD", 250, 2400]] for name in ("Beton", "Estrich")}
    found = Imported()
    read_factors(workbook(tmp_path / "a.xlsx", sheets), found)
    datasets = [
        (d.name, d.per_unit("GWP", "A1-A3"), d.density_kg_m3) for d in found.datasets.values()
    ]
    assert datasets == [("Beton", 250, 2400), ("Estrich", 250, 2400)]
    mapping = read_mapping(write(tmp_path / "m.csv", "Matériau;Facteur\nXQ;exclude\n"), library())
    assert mapping["XQ"].excluded


@pytest.mark.parametrize(
    "text",
    [
        "Material,Weight (kN)\nSteel,9.80665",
        "Material,Length (m),Mass (kg/m)\nSteel,25,40",
        "Profile,Grade,Qty,Weight (kg) for one,Weight (kg) for all\nHEA200,S355,4,250,1000",
    ],
)
def test_a_tonne_of_steel(tmp_path, text):
    (row,) = read_bill(write(tmp_path / "a.csv", text)).elements
    assert row.bill.mass_kg == pytest.approx(1000)


def test_the_workings_of_a_priced_bill_do_not_count_again(tmp_path):
    bill = [[*HEADER, "Rate"], ["Concrete", 30, "m3", 150]]
    workings = [HEADER, ["Concrete F1", 10, "m3"], ["Concrete F2", 20, "m3"]]
    assert volumes(workbook(tmp_path / "a.xlsx", {"One": bill, "Two": workings})) == [30]
