"""Units as people and publishers write them."""

import re
import unicodedata
from functools import lru_cache

from precarbon.errors import InputError

Unit = tuple[str, float]  # our unit, and how many of it one of the written unit is
_FOOT_M, _POUND_KG = 0.3048, 0.45359237
SHORT_TON: Unit = ("t", 2 * _POUND_KG)
# Each unit of ours, with the spellings of it and of its multiples.
_METRIC = {
    ("kg", 1.0): "kg kgs kilo kilos kilogram kilograms kilogramm 千克 公斤 кг",
    ("kg", 0.001): "g",
    ("kg", 100.0): "qli qle qtl quintal quintals quintale quintali",
    ("kg", 1000 / 9.80665): "kn",
    ("t", 1.0): "t tonne tonnes tonnen mt to te tm tonn tonnia tonelada toneladas tonnellata "
    "tonnellate metricton metrictons 吨 噸 公噸 т тн тонна тонн トン 톤",
    ("m3", 1.0): "m3 cbm cum mc kbm cubicmetre cubicmetres cubicmeter cubicmeters 立方米 立方 "
    "立米 м3 кубм mcub",
    ("m3", 1e-3): "dm3",
    ("m3", 1e-6): "cm3",
    ("m3", 1e-9): "mm3",
    ("l", 1.0): "l ltr litre litres liter liters л 升",
    ("m2", 1.0): "m2 qm sqm mq kvm squaremetre squaremetres squaremeter squaremeters 平方米 "
    "平米 平方 м2 квм",
    ("m2", 1e-4): "cm2",
    ("m2", 1e-6): "mm2",
    ("m", 1.0): "m lm lfm lfdm m1 ml mb bm jm rm linm metre metres meter meters 米 延米 延长米 "
    "м пм мп погм",
    ("m", 0.01): "cm 厘米 см",
    ("m", 0.001): "mm 毫米 мм",
}
_IMPERIAL = {
    ("kg", _POUND_KG): "lb lbs pound pounds",
    ("kg", 1000 * _POUND_KG): "kip kips",
    SHORT_TON: "shortton shorttons uston ustons",
    ("m3", _FOOT_M**3): "ft3 cuft cf cft cubicfeet",
    ("m3", 27 * _FOOT_M**3): "yd3 cy cuyd cuyds cyd cubicyard cubicyards",
    ("m2", _FOOT_M**2): "ft2 sqft sf sft sfca squarefeet",
    ("m2", 9 * _FOOT_M**2): "yd2 sy sqyd sqyds squareyards",
    ("m", _FOOT_M): "ft lf linft feet",
    ("m", _FOOT_M / 12): "in inch inches",
}
_OTHERS = {
    ("piece", 1.0): "piece pieces pc pcs pce pces pièce pièces stk stck st stück stuk stuks nr no "
    "nos each ea item items u ud uds un und unid pza pz pç cad kpl szt ks kus adet ad шт 个 件 樘 "
    "块 根 台 套 個 本 枚 箇所 개 개소",
    ("tkm", 1.0): "tkm",
    ("tkm", 0.001): "kgkm",
    ("kWh", 1.0): "kwh",
    ("kWh", 1000.0): "mwh",
    ("MJ", 1.0): "mj",
    ("MJ", 1000.0): "gj",
    ("day", 1.0): "day days",
}
_UNITS = {
    word: unit for unit, words in (_METRIC | _IMPERIAL | _OTHERS).items() for word in words.split()
}
_IMPERIAL_WORDS = frozenset(" ".join(_IMPERIAL.values()).split())
_TONS = ("ton", "tons", "tn")
_LUMP_SUMS = frozenset(
    """ls lsum sum lumpsum ps provsum lot allow allowance job psch pschl pausch pauschal pauschale
    pa pl gl glb glob global fft forf forfait ens ensemble acorpo corpo vb vg verba post sog rs
    rundsum erä kompl kplt soubor soub götürü компл комплект 项 項 式 宗 식""".split()  # noqa: SIM905
)
_MULTIPLE = re.compile(r"(10{1,3})(\D.*)")  # quota books measure in 10 m3 and 100 m2

_TWO_SCRIPTS = re.compile(r"([\u3005-\ud7a3]+)[a-z]+[23]?|[a-z]+[23]?([\u3005-\ud7a3]+)")


def _key(text: str) -> str:
    return re.sub(r"[\s.^·*×_()\[\]/-]", "", unicodedata.normalize("NFKC", text).casefold())


@lru_cache(maxsize=4096)
def known_unit(text: str) -> Unit | None:
    key = _key(text)
    if "/" in text and key not in ("ml", "m1", "lm"):  # a ratio, such as kg/km
        return None
    if (many := _MULTIPLE.fullmatch(key)) and (unit := _UNITS.get(many[2])):
        return unit[0], unit[1] * int(many[1])
    if key not in _UNITS and (both := _TWO_SCRIPTS.fullmatch(key)):  # a bilingual bill
        return _UNITS.get(both[1] or both[2])
    return _UNITS.get(key)


def is_imperial(text: str) -> bool:
    return _key(text) in _IMPERIAL_WORDS


def is_ton(text: str) -> bool:
    """A ton is 907, 1000 or 1016 kg, by the country."""
    return _key(text) in _TONS


def is_lump_sum(text: str) -> bool:
    return _key(text) in _LUMP_SUMS


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    return bool(known_unit(text)) or is_ton(text) or is_lump_sum(text)


def unit_fault(text: str) -> str:
    """Why a unit that is not known cannot be used, and the mend."""
    if is_ton(text):
        return f"a {text!r} may be 907, 1000 or 1016 kg. Write t or kg."
    cause = f"the unit {text!r} cannot be converted" if text else "the unit is empty"
    return f"{cause}. Use kg, t, m3, m2, m, piece, l, tkm, kWh or MJ."


def read_unit(text: str, place: str) -> Unit:
    # In a table of factors "ml" is as likely a millilitre as a French linear metre.
    if (unit := known_unit(text)) and _key(text) != "ml":
        return unit
    raise InputError(f"{place}: {unit_fault(text)}")
