"""Model-labelled names, in the words and word orders of several languages."""

import pytest

from precarbon.factors.matching import Matcher
from precarbon.factors.traits import find_traits
from precarbon.model.factors import Trait
from support import library

NAMES = {
    "concrete-c30": (
        "Betão armado", "Concreto usinado fck 30", "Żelbet", "Železobeton C30/37", "Betonarme",
        "철근 콘크리트", "THK200콘크리트",
    ),
    "aac-panel": (
        "Bloco de concreto celular", "Bloczki z betonu komórkowego", "Pórobetonové tvárnice",
        "Gazbeton duvar", "경량기포 콘크리트",
    ),
    "rebar-hot-rolled": (
        "Aço CA-50", "Stal zbrojeniowa", "Betonářská výztuž", "Nervürlü çelik", "이형철근", "SD400",
    ),
    "steel-section": (
        "Aço estrutural", "Stal konstrukcyjna", "Konstrukční ocel", "YAPISAL ÇELİK", "H형강",
        "IPE 200",
    ),
    "steel-galvanised": ("Telha de aço galvanizado", "Blacha ocynkowana", "Pozinkovaný plech"),
    "brick-solid": (
        "Ceramic brick", "Tijolo cerâmico maciço", "Cegła ceramiczna pełna", "Cihla plná pálená",
        "Harman tuğlası", "붉은 벽돌", "Ladrillo cerámico", "Кирпич керамический",
    ),
    "brick-hollow": (
        "Ceramic block", "Bloco cerâmico", "Pustaki ceramiczne", "Keramické tvárnice",
        "Delikli tuğla", "Bloque cerámico", "Bloc de terre cuite",
    ),
    "block-concrete": (
        "Concrete blocks", "Alvenaria de blocos de concreto", "Bloczek betonowy",
        "Betonové tvárnice", "Beton blok", "콘크리트 블록", "시멘트 벽돌",
    ),
    "mortar-render": (
        "Reboco", "Tynk cementowo-wapienny", "Vápenocementová omítka", "Dış cephe sıvası",
        "시멘트 모르타르", "Cement plaster", "Lime plaster", "Exterior plaster",
    ),
    "mortar-screed": ("Contrapiso", "Wylewka cementowa", "Cementový potěr", "Tesviye şapı"),
    "gypsum-plaster": (
        "Reboco de gesso", "Tynk gipsowy", "Sádrová omítka", "Alçı sıva", "Plaster",
        "Internal plaster to external walls", "Gypsum plaster, external wall",
    ),
    "gypsum-board": (
        "Gesso acartonado", "Płyta gipsowo-kartonowa", "Sádrokartonová deska", "Alçıpan",
        "석고보드",
    ),
    "timber-softwood": ("Madeira de pinho", "Drewno sosnowe", "Smrkové dřevo", "Çam", "구조목"),
    "glass-flat": ("Vidro", "Szkło", "Sklo", "Cam", "복층유리", "Tijolo de vidro"),
    "rock-wool": ("Lã de rocha", "Wełna mineralna", "Minerální vata", "Taşyünü", "미네랄울"),
    "glass-wool": ("Lã de vidro", "Wełna szklana", "Skelná vata", "Cam yünü", "글라스울"),
    "xps": ("Poliestireno extrudado", "Polistyren ekstrudowany", "압출법 보온판"),
    "ceramic-tile": ("Porcelanato", "Płytki ceramiczne", "Keramická dlažba", "Fayans", "타일"),
    "roof-tile": (
        "Roofing, Tile", "Tiles - Roof", "Telha cerâmica", "Dachówka ceramiczna", "Pálená taška",
        "Kiremit", "기와",
    ),
    "bitumen-membrane": ("Manta asfáltica", "Papa termozgrzewalna", "Asfaltový pás"),
    None: (
        "Hydroizolace", "Su yalıtımı", "Izolacja przeciwwodna", "Ściana hali", "Pedestal",
        "Acoustic ceiling tile", "Non-Monolithic Run", "Parede padrão", "기본 벽", "Telhado",
    ),
}  # fmt: skip


@pytest.mark.parametrize("factor", NAMES)
def test_a_name_finds_its_dataset_in_any_language(factor):
    matcher = Matcher(library())
    found = {name: matcher.match(name).factor for name in NAMES[factor]}
    assert found == dict.fromkeys(NAMES[factor], factor)


@pytest.mark.parametrize(
    ("trait", "names"),
    [
        (Trait.PLACEHOLDER, ("Piso padrão", "Domyślna ściana", "Výchozí stěna", "기본 벽")),
        (Trait.APPLIANCE, ("M_Range-Gas", "Fogão 4 bocas", "Lodówka", "Buzdolabı", "냉장고")),
        (Trait.SCENERY, ("Árvore", "Drzewo liściaste", "Listnatý strom", "Ağaç", "수목")),
        (Trait.UNREINFORCED, ("Concreto magro", "Chudy beton", "Grobeton", "무근콘크리트")),
        (Trait.PRECAST, ("Viga pré-moldada", "Strop prefabrykowany", "Prekast kiriş")),
    ],
)
def test_traits_in_any_language(trait, names):
    assert [name for name in names if trait not in find_traits(name)] == []
