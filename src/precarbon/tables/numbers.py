"""Figures written with a decimal point or a decimal comma, with or without thousands marks."""

import math
import re
import unicodedata
from functools import lru_cache

from precarbon.tables.units import is_unit

_SPELLINGS = {
    mark: re.compile(
        rf"[+-]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?P<group>[{group} '’])[0-9]{{3}}"
        rf"(?:(?P=group)[0-9]{{3}})*)(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][+-]?[0-9]+)?"
    )
    for mark, group in ((".", ","), (",", "."))
}
_IN_LAKHS = re.compile(r"[+-]?[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}(?:\.[0-9]+)?")
_CURRENCY = re.compile(
    r"R?\$|[€£¥₽₺₩₹元円원]|万元|(?<![^\W\d])(?:EUR|EURO|EUROS|USD|GBP|CHF|SEK|NOK|DKK|PLN|CZK|TRY|TL|"
    r"RUB|RMB|CNY|JPY|KRW|BRL|MXN|AUD|CAD|NZD|INR|AED|ZAR|SGD|HKD|Rs|kr|zł|Kč|руб)(?![^\W\d])",
    re.IGNORECASE,
)
_FIGURE = re.compile(r"([^\d.,+-]{0,5})([+-]?[.,]?\d(?:[\d.,'’ ]*\d)?(?:[eE][+-]?\d+)?)(.{0,20})")
_FEET_AND_INCHES = re.compile(
    r"""(?=.*\d)(?=.*['"]$)(?:(\d+)'[\s-]*)?(?:(\d+(?:\.\d+)?)?\s*(?:(\d+)/([1-9]\d*))?")?"""
)


def readings(text: str) -> dict[str, float]:
    """The value of `text` under each decimal mark that it can be read with."""
    text = unicodedata.normalize("NFKC", text).replace("−", "-").strip()
    values = {}
    if _IN_LAKHS.fullmatch(text):
        return {".": float(text.replace(",", ""))}
    for mark, spelling in _SPELLINGS.items():
        found = spelling.fullmatch(text)
        if found and not (found["group"] and "e" in text.lower()):
            digits = text.replace(found["group"], "") if found["group"] else text
            value = float(digits.replace(mark, "."))
            if math.isfinite(value):
                values[mark] = value
    return values


@lru_cache(maxsize=4096)
def is_currency(text: str) -> bool:
    return bool(_CURRENCY.fullmatch(text.strip(" .")))


def names_a_currency(text: str) -> bool:
    return bool(_CURRENCY.search(unicodedata.normalize("NFKC", text)))


def split_figure(text: str) -> tuple[str, str]:
    """The figure and the unit or currency written with it: "12,5 m³" is "12,5" and "m3".

    The figure is empty where the text is none.
    """
    text = unicodedata.normalize("NFKC", text).replace("−", "-").strip()
    if found := _FEET_AND_INCHES.fullmatch(text):
        fraction = int(found[3]) / int(found[4]) if found[3] else 0.0
        return f"{int(found[1] or 0) * 12 + float(found[2] or 0) + fraction:.6f}", "in"
    if text[:1] + text[-1:] == "()":  # accountants bracket what is negative
        figure, unit = split_figure(text[1:-1].strip("()"))
        return figure and f"-{figure}", unit
    found = _FIGURE.fullmatch(text)
    if not found:
        return "", ""
    before, figure, after = (part.strip() for part in found.groups())
    after = after.removeprefix(",-").removeprefix(".-").strip()
    if before and not (is_currency(before) and not after):
        return "", ""
    is_known = not after or is_unit(after) or is_currency(after)
    return (figure, before or after) if is_known and readings(figure) else ("", "")
