"""Suggests a preset for an input that is plainly not Chinese, since the defaults are."""

import re
from collections.abc import Iterator
from math import dist

from precarbon.model.building import Building, Site

_ANYWHERE = ""
# Where authoring tools put a site that nobody has placed: Boston, twice, and Budapest.
_TEMPLATE_SITES = ((42.36, -71.06), (42.41, -71.26), (42.21, -71.03), (47.55, 19.05), (0.0, 0.0))
_NEAR_DEGREES = 0.1
# South, north, west and east. The first box that holds the site names its preset.
_CHINA = (18.0, 54.0, 73.0, 135.0)
_BOXES = {
    "br18": (54.5, 57.8, 8.0, 12.7), "rics": (50.0, 61.0, -6.0, 1.8),
    "levels": (35.0, 71.0, -10.0, 32.0),
}  # fmt: skip


def _words(alternatives: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z0-9])(?:{alternatives})(?![a-z])", re.IGNORECASE)


_HAN, _KANA_OR_HANGUL = re.compile("[\u4e00-\u9fff]"), re.compile("[\u3041-\u30fa\uac00-\ud7a3]")
_CHINESE = _words(r"china|(?:hrb|hpb)[ -]?\d{3}e?|q(?:235|345|355)[a-e]?")
_COUNTRIES = {
    "br18": _words("denmark|danmark|dk"),
    "rics": _words("united kingdom|uk|england|scotland|wales"),
    "levels": _words(
        "germany|deutschland|netherlands|nederland|france|belgium|belgi[eë]|belgique|austria"
        "|österreich|italy|italia|spain|españa|portugal|poland|polska|sweden|sverige|finland|suomi"
        "|norway|norge|switzerland|schweiz|ireland|czechia|hungary|estonia"
    ),
    _ANYWHERE: _words("united states|usa|canada|australia|new zealand|japan|korea|brazil|india"),
}
_LANGUAGES = {
    "br18": _words(r"\w*(?:træ|væg|dæk|mineraluld|tagpap|søjle|bjælke)\w*"),
    "levels": _words(
        r"\w*(?:b[eé]ton|betong|stahl|staal|stål|holz|mauerwerk|dämmung|metselwerk|isolatie|vloer"
        r"|hormigón|calcestruzzo|acciaio|acier|teräs|vägg)\w*"
    ),
    _ANYWHERE: re.compile("[\u0400-\u04ff\u3041-\u30fa\uac00-\ud7a3]{3}"),
}
_GRADES = {
    "levels": _words(r"c\d\d ?/ ?\d\d|s(?:235|275|355|460)(?:j\w+)?|b500[abc]?|gl2[48][hc]"),
    _ANYWHERE: _words(r"\d{4} ?psi|astm|a992|a615"),
}
_NAMES = {"br18": "br18", "rics": "rics", "levels": "levels (EU), rics (UK) or br18 (Denmark)"}


def preset_suggestion(building: Building) -> str | None:
    """English names are no evidence, and any sign of China outweighs the rest."""
    names = {name for e in building.elements for name in (e.name, e.type_name)}
    names |= {part.name for element in building.elements for part in element.materials}
    text, site = "\n".join(sorted(names)), building.site
    both = f"{text}\n{site.address}"
    is_in_chinese = _HAN.search(both) and not _KANA_OR_HANGUL.search(both)
    if is_in_chinese or _CHINESE.search(both) or _lies_in(site, _CHINA):
        return None
    if (found := next(_evidence(site, text), None)) is None:
        return None
    preset, what = found
    return (
        f"By its {what}, this building seems not to be in China, whose distances and site work "
        f"are the defaults. Try --preset {_NAMES.get(preset, 'rics')}."
    )


def _evidence(site: Site, text: str) -> Iterator[tuple[str, str]]:
    yield from ((k, "address") for k, words in _COUNTRIES.items() if words.search(site.address))
    if (position := site.position) and all(
        dist(position, usual) > _NEAR_DEGREES for usual in _TEMPLATE_SITES
    ):
        yield next((k for k, box in _BOXES.items() if _lies_in(site, box)), _ANYWHERE), "site"
    for what, patterns in (("language", _LANGUAGES), ("grades", _GRADES)):
        yield from ((preset, what) for preset, words in patterns.items() if words.search(text))


def _lies_in(site: Site, box: tuple[float, float, float, float]) -> bool:
    (south, north, west, east), position = box, site.position
    return bool(position and south <= position[0] <= north and west <= position[1] <= east)
