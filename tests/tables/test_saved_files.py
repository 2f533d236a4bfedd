"""Every kind of file that people save gives the same result however it was saved."""

import re

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from precarbon.bills import read_bill
from precarbon.errors import InputError
from precarbon.factors.importers import Imported, read_factors
from precarbon.factors.mapping import read_mapping
from precarbon.settings import load_settings, template
from precarbon.tables.numbers import readings
from precarbon.tables.writing import cell_text, text_cell
from precarbon.transport.piece_lists import read_pieces
from support import library, write


def bill(path):
    rows = read_bill(path).elements
    return [(e.name, e.volume_m3, e.bill.mass_kg, e.kind, e.property_sets) for e in rows]


def factors(path):
    found = Imported()
    read_factors(path, found)
    return found.datasets, found.skipped


TABLES = {
    "bill": (
        bill,
        "name,quantity,unit,kind,construction\n{},12.5,m3,slab,precast\nRebar,1.25,t,,\n",
    ),
    "mapping": (
        lambda p: read_mapping(p, library()),
        "name,factor,solid_share\n{},concrete-c30,0.55\nXQ,exclude,\n",
    ),
    "factors": (
        factors,
        "id,name,unit,source,gwp:a1-a3,density_kg_m3\nMine,{},m3,EPD,250.5,2400\n",
    ),
    "pieces": (
        lambda p: read_pieces(p, ["slab"])[:2],
        "id,kind,length_m,width_m,height_m\n{},slab,4.5,2.4,0.2\n",
    ),
}
WESTERN, CHINESE = "Béton armé für Stützen", "预制钢筋混凝土楼板"
KEYWORDS = r"\b(m3|t|slab|precast|exclude|concrete-c30)\b"


def shouted(text):
    header, rest = text.split("\n", 1)
    return header.upper() + "\n" + re.sub(KEYWORDS, lambda word: word[0].upper(), rest)


SAVINGS = {
    "byte-order mark": (WESTERN, lambda text: text.encode("utf-8-sig")),
    "UTF-16 with tabs": (CHINESE, lambda text: text.replace(",", "\t").encode("utf-16")),
    "GBK": (CHINESE, lambda text: text.encode("gbk")),
    "Windows-1252": (WESTERN, lambda text: text.replace("\n", "\r\n").encode("cp1252")),
    "decimal commas": (WESTERN, lambda text: text.replace(",", ";").replace(".", ",").encode()),
    "letter case": (WESTERN, lambda text: shouted(text).encode()),
    "empty rows": (WESTERN, lambda text: text.replace("\n", "\n\n,,\n").encode()),
    "a title": (WESTERN, lambda text: f"Block A, issue 3\n\n{text}".encode()),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("table", TABLES)
def test_a_table_reads_the_same(tmp_path, table, saving):
    (read, text), (name, save) = TABLES[table], SAVINGS[saving]
    (tmp_path / "saved.csv").write_bytes(save(text.format(name)))
    clean = read(write(tmp_path / "clean.csv", text.format(name)))
    assert name in repr(clean)
    assert read(tmp_path / "saved.csv") == clean


@pytest.mark.parametrize("table", TABLES)
def test_a_workbook_reads_as_its_csv(tmp_path, table):
    read, text = TABLES[table]
    book = openpyxl.Workbook()
    book.active.append(["A title"])
    for line in text.format(CHINESE).splitlines():
        book.active.append([float(c) if re.fullmatch(r"[\d.]+", c) else c for c in line.split(",")])
    book.save(tmp_path / "saved.xlsx")
    assert read(tmp_path / "saved.xlsx") == read(
        write(tmp_path / "clean.csv", text.format(CHINESE))
    )


@pytest.mark.parametrize("word", ["板1", "一层", "叠合板", "外墙-01", "柱", "钢筋", "楼梯"])
def test_a_single_chinese_word_in_gbk_is_recognised(tmp_path, word):
    read, text = TABLES["pieces"]
    (tmp_path / "a.csv").write_bytes(text.format(word).encode("gbk"))
    assert read(tmp_path / "a.csv")[0][0].id == word


def test_an_encoding_that_could_be_another_is_refused(tmp_path):
    read, text = TABLES["bill"]
    (tmp_path / "a.csv").write_bytes(text.format("철근 콘크리트").encode("cp949"))
    with pytest.raises(InputError, match="line 2: the text encoding could be"):
        read(tmp_path / "a.csv")


SETTINGS = 'floor_area_m2 = 1200.5\n[[rules]]\nname = "{}"\nkind = "slab"\nwaste_share = 0.25\n'


@pytest.mark.parametrize(
    ("name", "save"),
    [
        *(SAVINGS[key] for key in ("byte-order mark", "UTF-16 with tabs", "GBK", "Windows-1252")),
        (WESTERN, lambda text: text.replace(".", ",").encode()),
        (WESTERN, lambda text: re.sub(r"\w+ =|rules|slab", lambda w: w[0].upper(), text).encode()),
        (WESTERN, lambda text: text.replace("\n", "\n\n").encode()),
        (WESTERN, lambda text: f"Settings for block A\n\n{text}".encode()),
        (WESTERN, lambda text: text.replace("\n", ";\n").encode()),
    ],
)
def test_settings_read_the_same(tmp_path, name, save):
    (tmp_path / "saved.toml").write_bytes(save(SETTINGS.format(name)))
    settings = load_settings(tmp_path / "saved.toml")
    (rule,) = settings.rules
    assert (settings.floor_area_m2, rule.name, rule.kind, rule.waste_share) == (
        1200.5,
        (name,),
        ("slab",),
        0.25,
    )


def test_every_line_of_the_template_works(tmp_path):
    assert load_settings(write(tmp_path / "a.toml", template())) == load_settings(None)
    used = load_settings(write(tmp_path / "b.toml", re.sub(r"(?m)^# ", "", template())))
    assert (used.floor_area_m2, len(used.transport.route)) == (1200, 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("floor_area = 5", "floor_area is not a setting. Did you mean floor_area_m2"),
        ("floor_area_m2 = 1,234", "line 1: 1,234 could be 1.234 or 1234"),
        ("[load]\nlive_kn_m2 = 3", "load is not a setting. Did you mean loads"),
        ("floor_area_m2 = 0", "floor_area_m2 is 0, but should be clearly above 0"),
        ("[seismic]\nacceleration_g = -0.1", "acceleration_g is -0.1"),
        ("floor area 500\n", "is not valid TOML"),
        ("[[rules]]\nwaste_share = 5", r"rules\[1\].waste_share is 5"),
        ('boundary = "D"', "never part of a total"),
        ("a = " + "[" * 100 + "]" * 100, "nested more than 16 deep"),
    ],
)
def test_bad_settings_name_their_key(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        load_settings(write(tmp_path / "a.toml", text))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Concrete;-4;m3", "row 2: the quantity -4 is negative"),
        ("Concrete;4;buckets", "row 2: the unit 'buckets' cannot be converted"),
        ("Concrete;4;tons", "row 2: a 'tons' may be"),
        ("Concrete;;m3", "row 2: the quantity is empty"),
        ("Concrete;1,234;m3", "row 2: quantity is '1,234', which could be 1.234 or 1234"),
        ("Concrete;4;m3;5", "row 2: there are more cells than the header has columns"),
        ("", "has a header but no quantities"),
    ],
)
def test_a_bad_row_of_a_bill_is_named(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        read_bill(write(tmp_path / "a.csv", f"name;quantity;unit\n{rows}\n"))


@given(
    st.integers(-(10**11), 10**11),
    st.sampled_from([(".", ","), (",", "."), (",", " "), (".", "'")]),
)
def test_numbers_in_any_convention(cents, marks):
    text = f"{cents / 100:,.2f}".translate({ord("."): marks[0], ord(","): marks[1]})
    assert readings(text) == {marks[0]: cents / 100}


@given(st.text("=+-@'\t a1"))
def test_text_never_becomes_a_formula_and_comes_back(text):
    assert not text_cell(text).lstrip(" ").startswith(("=", "+", "-", "@", "\t"))
    assert cell_text(text_cell(text)) == text
