"""Strength grades and section names, which say what a material is without a word for it."""

import re
from typing import NamedTuple

from precarbon.model.factors import Family
from precarbon.model.lexicon import fold

_MPA_PER_PSI = 0.00689476
# Russian grades are typed in either alphabet.
_LOOKALIKES = str.maketrans("авсмр", "abcmp")
_EN_206 = {
    8: 10, 12: 15, 16: 20, 20: 25, 25: 30, 28: 35, 30: 37, 32: 40, 35: 45, 40: 50, 45: 55,
    50: 60, 53: 65, 55: 67, 60: 75, 70: 85, 80: 95, 90: 105,
}  # fmt: skip


class Grade(NamedTuple):
    text: str
    family: Family
    product: str = ""


def _pattern(alternatives: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-zа-я0-9])(?:{alternatives})(?![a-zа-я0-9])")


_PAIRS = "|".join(f"{cylinder} ?[/_-] ?{cube}" for cylinder, cube in _EN_206.items())
_GRADES = (
    (
        Family.REBAR,
        "",
        r"(?:hrbf?|hpb|rrb|crb|htrb)[ -]?\d{3}[eh]?|(?:b|bst|feb|fe e)[ -]?(?:4[025]0|5[05]0)"
        r" ?(?:[abckmst]|sd|nc|hwl|hk)?[-t]*|sd ?(?:295|345|[34]90|[3-6]00)[absw]?"
        r"|sr ?235|k500c?(?:-t)?|a ?(?:240|400|500[c]|500hw)|(?:astm )?a(?:615|706)m?|bp-?[i1]"
        r"|ca[ -]?[56]0[ab]?|a ?[45]00 ?[ne]r|a-?iiin|rb ?[45]00w?|b ?500 ?sp",
    ),
    (Family.REBAR, "strand", r"y ?(?:1770|1860)(?:s[37]|c)?|fep ?1860|st ?1570/1770"),
    (Family.STEEL, "stainless", r"1\.4[345]\d\d|(?:aisi|sus|ss) ?(?:304|316|430)l?|316l|v[24]a"),
    (Family.STEEL, "galvanised", r"s(?:220|250|280|320|350|390|550) ?gd|dx5[1-4]d"),
    (
        Family.STEEL,
        "",
        r"s[ -]?(?:235|275|355|420|450|460|690)(?:[jknmqw][a-z0-9]*)?|s\d{3}j[r02]h?"
        r"|q ?(?:195|215|235|275|345|355|390|420|460)(?:gj)?[a-e]?|st ?(?:37|44|52)"
        r"|fe ?(?:360|430|510)"
        r"|(?:ss|sn|sm|stkr?|ssc) ?(?:400|490|520)[abc]?|(?:ss|sm|shn|srt) ?(?:275|355)[abc]?"
        r"|bc[rp] ?(?:235|295|325)|a(?:36|572|992)"
        r"|astm a(?:53|500|653)|c(?:235|245|255|345|355)|09г2c|cт3[а-яc]*"
        r"|(?:he[abm]|ipe|ipn|upn|unp|upe|[rsc]hs|hss) ?\d+(?:[x.]\d+)*|he ?\d{3} ?[abm]",
    ),
    (Family.ALUMINIUM, "", r"(?:en ?)?aw[ -]?[1-7]\d{3}|60(?:6[013]|82)[ -]?t\d+|almgsi\d*"),
    (Family.TIMBER, "glulam", r"gl ?(?:2[02468]|3[02])[hc]?s?"),
    # EN 338 classes that no concrete shares. C20, C30, C35 and C40 need a word for timber.
    (Family.TIMBER, "softwood", r"c(?:18|22|24|27)(?![/_-]\d)"),
    (Family.MASONRY, "", r"mu ?(?:7\.5|10|15|20|25|30)"),
    (
        Family.CONCRETE,
        "",
        rf"c[ -]?(?:{_PAIRS})|c[1-8][05](?:p\d+)?|fc[ =]?(?:1[58]|2[147]|[3-6]\d)n?"
        r"|b(?:7[.,]5|15|2[05]|22[.,]5|3[05]|4[05]|55)|h[ap]-?[2-5][05]|rck ?[2-5]\d",
    ),
    (Family.CONCRETE, "lightweight", r"lc ?\d\d ?/ ?\d\d"),
)
_COMPILED = [(family, product, _pattern(text)) for family, product, text in _GRADES]
# In order of trust. Only strengths that exist are listed, since "B12" is a beam's mark.
_STRENGTHS = [
    _pattern(text)
    for text in (
        rf"(?:l?c|rc)?[ -]?(?P<mpa>{_PAIRS})",
        r"(?P<mpa>\d\d)(?:[.,]\d+)? ?(?:mpa|n/mm2)",
        r"(?P<psi>\d{1,2},?\d00) ?psi",
        r"(?:fck?|f'c)[ =-]?(?P<mpa>\d\d)n?",
        r"(?:l?c|rc|b|k|h[amp]|rck|grade)[ -]?(?P<mpa>[1-9][05]|100|(?:7|12|22)[.,]5)(?:[pfw]\d+)*",
        r"m-?(?P<mpa>[1-8][05])",  # IS 456
    )
]


def find_grades(name: str) -> list[Grade]:
    text = fold(name).translate(_LOOKALIKES)
    if not any(char.isdigit() for char in text):
        return []
    return [
        Grade(found[0].upper(), family, product)
        for family, product, pattern in _COMPILED
        if (found := pattern.search(text))
    ]


def concrete_strength_mpa(name: str) -> int | None:
    """The strength in the name of a concrete; of a pair such as C30/37, the first figure."""
    text = fold(name).translate(_LOOKALIKES)
    for pattern in _STRENGTHS:
        if found := pattern.search(text):
            if found.lastgroup == "psi":
                return round(int(found["psi"].replace(",", "")) * _MPA_PER_PSI)
            return int(re.split(r"\D", found["mpa"])[0])
    return None


def cube_strength_mpa(name: str) -> int | None:
    """Of a pair such as C30/37, the second figure. A strength in psi is a cylinder's."""
    strength, text = concrete_strength_mpa(name), fold(name)
    if strength and (_STRENGTHS[0].search(text) or "psi" in text):
        return _EN_206.get(strength, round(strength / 0.8))
    return strength
