"""One delivery, as precasters list it: six columns of 2.03 t and two walls of 9 t."""

from collections import Counter

import pytest

from precarbon.errors import InputError
from precarbon.transport.piece_lists import read_pieces
from support import write

KINDS = ("slab", "wall", "column", "beam", "other")
EXPECTED = {("column", (3.25, 0.5, 0.5), 2.03): 6, ("wall", (6, 3, 0.2), 9): 2}
LISTS = {
    "mm and kg": """Cast unit;Qty;Name;Length (mm);Width (mm);Height (mm);Weight (kg)
C/1;6;COLUMN;3250;500;500;2030
W/1;2;WALL;6000;200;3000;9000
Total;8;;;;;30180""",
    "cm, with units in a row": """Pos.;Bauteil;Anzahl;Länge;Breite;Höhe;Einzelgewicht;Gesamtgewicht
;;Stk;cm;cm;cm;t;t
S1;Stütze;6;50;50;325;2,03;12,18
W1;Wand;2;600;20;300;9,00;18,00
Summe;;8;;;;;30,18""",
    "no units": """Mark,Type,No.,L,W,H,Weight
C1,Precast column,6,3250,500,500,2030
W1,Wall panel,2,6000,3000,200,9000""",
    "masses of each row": """Mark,Type,Qty,Length (m),Width (m),Height (m),Weight (t)
C1,Column,6,3.25,0.5,0.5,12.18
W1,Wall,2,6,3,0.2,18""",
    "sizes in one cell": """构件编号,构件名称,尺寸(mm),数量,单重(t)
Z1,预制柱,500×500×3250,6,2.03
Q1,预制外墙,6000×3000×200,2,9""",
    "kinds in headings": """Repère;Nombre;Longueur;Hauteur;Épaisseur;Poids unitaire
Poteaux;;;;;
P1;4;3,25 m;50 cm;50 cm;2030 kg
P1;2;3,25 m;50 cm;50 cm;2030 kg
Murs;;;;;
M1;2;6 m;3 m;20 cm;9 t""",
    "lined up with spaces": """CAST UNIT LIST
Mark    Qty   Name      Length (mm)   Width (mm)   Height (mm)   Weight (kg)
----------------------------------------------------------------------------
C/1       6   COLUMN           3250          500           500          2030
W/1       2   WALL             6000          200          3000          9000
Total     8                                                            30180""",
}


@pytest.mark.parametrize("text", LISTS.values(), ids=LISTS)
def test_a_precasters_list_opens_as_it_is(tmp_path, text):
    pieces = read_pieces(write(tmp_path / "a.csv", text), KINDS).pieces
    assert Counter((p.kind, p.size_m, round(p.mass_t, 6)) for p in pieces) == EXPECTED
    assert len({piece.id for piece in pieces}) == 8


def test_sizes_that_fit_two_units_are_refused(tmp_path):
    path = write(tmp_path / "a.csv", "Mark,Type,Length,Width,Height\nB1,Beam,3000,300,300\n")
    with pytest.raises(InputError, match="could be in cm or mm"):
        read_pieces(path, KINDS)


@pytest.mark.parametrize(
    ("header", "mass", "mass_t"),
    [("Weight (kg/m2)", 300, 2.88), ("Weight (kN)", 29.42, 3), ("Weight (kips)", 8, 3.6287)],
)
def test_a_mass_in_another_unit(tmp_path, header, mass, mass_t):
    text = f"Mark,Type,L (m),l (m),Depth (mm),{header}\nH1,Hollowcore,8,1.2,200,{mass}\n"
    (piece,) = read_pieces(write(tmp_path / "a.csv", text), KINDS).pieces
    assert piece.mass_t == pytest.approx(mass_t, rel=1e-4)


def test_a_unit_that_is_not_known_is_not_replaced(tmp_path):
    text = "Mark,Type,Length (m),Width (m),Depth (m),Weight (cwt)\nH1,Slab,8,1.2,0.2,60\n"
    with pytest.raises(InputError, match=r"the unit of Weight \(cwt\) is not known"):
        read_pieces(write(tmp_path / "a.csv", text), KINDS)
