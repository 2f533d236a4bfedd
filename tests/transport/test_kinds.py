import pytest
from hypothesis import given
from hypothesis import strategies as st

from precarbon.settings.transport import TransportSettings
from precarbon.transport.fleet import Fleet
from precarbon.transport.kinds import kind_named

USUAL = tuple(Fleet(TransportSettings()).handling)
NAMES = {
    "slab": """Slabs; plank; Floor; hollow-core; HOLLOW-CORE; HOLLOW_CORE; Hollowcore 200; HC plank
        HC265; Double Tee 2400; filigree slab; Lattice girder slab; Stair landing; Balcony
        Floor panel; Spannbeton-Hohlplatte; Treppenpodest; Balkonplatte; Elementdecken
        Kanaalplaatvloer; Dalle alvéolée; PREDALLES; Placas alveolares; Solaio alveolare
        Håldäck HD/F 120/27; Hulldekke; Huldaek; Ontelolaatta O32; Laje alveolar; Płyta kanałowa
        Stropní panel; BOŞLUKLU DÖŞEME; Плита перекрытия ПК 60.12; Лестничная площадка; 预制叠合板
        预制阳台板; 双T板; ハーフPC板; 중공슬래브; ＳＬＡＢ""",
    "wall": """Wall panel; Sandwich panel; twin wall; TwinWall; Hollow-core wall; Wall, 2nd floor
        Sandwichwand; Treppenhauswand; Innenwaende; Wandplatte; Gevelelement; Prémur; Muro doble
        Pannello di tamponamento; Skalvägg; Veggelement; Bagvæg; Väliseinä; Parede; Ściana
        Stěnový panel; Cephe paneli; Стеновая панель; 预制外墙板; 楼梯间墙; 耐震壁; PC벽체""",
    "column": """COLUMN; Precast column C40; IfcColumn; Col.; Column with footing; Driven piles
        Stahlbetonstütze; STUETZEN; Rammpfahl; Kolom; Poteaux; Pilar; Pilastro; Pelare; Søyle
        Soejle; Pilari; Estaca; Słup; Sloup; Kolon; Колонна К1; 预制柱; PC杭; 기둥""",
    "beam": """BEAM; girders; Lintel; Floor beam; Balcony beam; Beam with a recess for the slab
        Deckenbalken; Unterzug; Dachbinder; Latei; Poutre de plancher; Viga; Trave; Balkar; Bjelke
        Bjælke; Leukapalkki; Nadproże; Průvlak; KİRİŞ; Ригель; 叠合梁; 楼梯梁; 大梁; PC보""",
    "stair": """Stairs; flight; Stair flight; Treppenlauf; Trap; Volée d'escalier; Losa de escalera
        Trapplopp; Bieg schodowy; Merdiven; Лестничный марш; 预制楼梯; 階段; 계단""",
    "panel": "Panels; PANEL; Spandrel; Spandrel panel; Brüstung; Panneau",
    "pod": "pods; Bathroom pod; Fertigbad; Badrumsmodul; 整体卫浴; ユニットバス",
    "module": "Modules; Raumzelle",
    "other": "other; Pile cap; Köcherfundament",
    None: """; 12; C40/50; Precast concrete; Widget; beam/column; Wall or slab; 梁柱; Column shoe
        new and old; Tripod; Colour; Wallpaper; Pallet; Trapezoid; 보강재""",
}


@pytest.mark.parametrize("kind", NAMES)
def test_the_usual_words_give_the_kind(kind):
    names = [name.strip() for name in NAMES[kind].replace("\n", ";").split(";")]
    assert {name: kind_named(name, USUAL) for name in names} == dict.fromkeys(names, kind)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Plank", "plank"),
        ("HOLLOWCORE", "hollow-core"),
        ("Precast hollow core slab 200", "hollow-core"),
        ("Spannbeton-Hohlplatte", "hollow-core"),
        ("Hollow-core wall", "wall"),
        ("Solid slab", "slab"),
        ("Tunnel segments, ring 4", "tunnel segment"),
        ("Segment 4", "segment"),
        ("TT 600", "tt600"),
        ("TT 400", "slab"),
        ("Podest", "slab"),
    ],
)
def test_the_users_own_kinds_come_first(text, kind):
    own = ("plank", "hollow-core", "segment", "tunnel segment", "tt600", "long landing")
    assert kind_named(text, (*USUAL, *own)) == kind


@given(st.text(max_size=40), st.lists(st.text(max_size=8), max_size=3))
def test_any_text_gives_one_of_the_kinds_or_none(text, own):
    assert kind_named(text, ("slab", *own)) in (None, "slab", *own)
