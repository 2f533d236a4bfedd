"""Tells legacy code pages apart by whether the decoded words are spelled like words.

Statistical detectors need prose. A table may hold one accented letter or three Chinese
characters, and a wrong guess there changes a name in silence.
"""

import re
from collections.abc import Callable
from contextlib import suppress

from precarbon.tables.words import header_languages

_SAMPLE_WORDS = 2000
_LEAST_SHARE = 0.75
_CLEAR_LEAD = 0.25
_HEADER_BYTES, _HEADER_LINES, _HEADER_CELLS = 20_000, 30, 30
_BY_LANGUAGE = {
    "Windows-1250": ("cp1250", {"pl", "cs"}),
    "Windows-1254": ("cp1254", {"tr"}),
    "Windows-1251": ("cp1251", {"ru"}),
    "Korean": ("cp949", {"ko"}),
    "GBK": ("gb18030", {"zh", "ja"}),
    "Shift-JIS": ("cp932", {"zh", "ja"}),
    "Big5": ("cp950", {"zh"}),
}

_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_SIGNS = "\xa0°²³µ×·–—‘’‚“”„«»€£§©®™±½¼¾…•ºª№"
_WESTERN = re.compile(r"[A-Za-zÀ-ÖØ-öø-ÿŒœŠšŽž]+")
# A few Chinese characters can pass for half-width kana or accents, but not these by chance.
_BUILDING_CHINESE = set(
    "板墙梁柱楼层预制叠合外内混凝土钢筋砖块砂浆水泥木材玻璃门窗保温防涂料石膏铝梯阳台屋面地基础桩"
    "构件名称数量单位工程项目清号栋表一二三四五六七八九十首顶标准下上现浇加气砌体装配式空调厂"
)
_HALF_WIDTH_KANA = re.compile(r"(?:[ｶ-ﾄﾊ-ﾎｳ]ﾞ|[ﾊ-ﾎ]ﾟ|[ｱ-ﾝ])[ｧ-ｮ]?ｯ?ｰ?")


def plausible_readings(data: bytes) -> dict[str, str]:
    """The text by code page, for each that fits about as well as the best."""
    if by_header := _in_language_of_header(data):
        return by_header
    scored = {}
    for name, (codec, is_word) in _CODE_PAGES.items():
        try:
            text = data.decode(codec)
        except UnicodeDecodeError:
            continue
        words = [word for word in _WORD.findall(text) if not word.isascii()][:_SAMPLE_WORDS]
        scored[name] = (sum(map(is_word, words)) / max(len(words), 1), text)
    best = max((share for share, _ in scored.values()), default=0.0)
    if best < _LEAST_SHARE:
        return {}
    fitting = {name: text for name, (share, text) in scored.items() if best - share < _CLEAR_LEAD}
    if "GBK" not in fitting:
        return fitting
    ideographs = set(re.findall("[\u4e00-\u9fff]", fitting["GBK"]))
    if ideographs and 2 * len(ideographs & _BUILDING_CHINESE) >= len(ideographs):
        return {"GBK": fitting["GBK"]}
    # Korean uses the same bytes as the first half of everyday Chinese.
    korean = data.decode("cp949", "replace")
    if len(ideographs) > 4 and re.fullmatch("[\x00-\x7f가-힣]*", korean):
        fitting["Korean"] = korean
    return fitting


def _in_language_of_header(data: bytes) -> dict[str, str]:
    """Polish, Czech and Turkish pass for Western text, and Korean for Chinese, but by headers."""
    lines = data[:_HEADER_BYTES].splitlines()[:_HEADER_LINES]
    for name, (codec, languages) in _BY_LANGUAGE.items():
        for line in lines:
            cells = re.split(r"[,;\t|]", line.decode(codec, "replace"))[:_HEADER_CELLS]
            spoken = (header_languages(re.sub(r"[(\[].*", "", cell)) for cell in cells)
            if sum(bool(each) and each <= languages for each in spoken) >= 2:
                with suppress(UnicodeDecodeError):
                    return {name: data.decode(codec)}
    return {}


def _is_western(word: str) -> bool:
    if re.search(r"[^\x00-\x7f]{4}|[à-ÿ][À-Þ]|[a-z][²³¼½¾£][a-z]", word):
        return False
    if word.isascii() or not re.search("[A-Za-z]", word):
        return len(word.strip("\xa0")) <= 1
    parts = re.split(f"[{_SIGNS}]", word)
    return all(_WESTERN.fullmatch(part) for part in parts if part)


def _is_russian(word: str) -> bool:
    word = word.strip(_SIGNS)
    short = ("в", "и", "с", "м", "т", "на", "из", "по", "мм", "кг")
    return word in short or bool(re.fullmatch("[А-ЯЁа-яё][а-яё]{2,}|[А-ЯЁ]{3,}", word))


def _is_chinese(word: str) -> bool:
    if re.search(r"[a-z][^\x00-\x7f][a-z]|[A-Za-z][^\x00-\x7f][a-z]|[a-z]{3}[^\x00-\x7f]$", word):
        return False
    leads = [char.encode("gb2312", "replace")[0] for char in word if not char.isascii()]
    # Rows A1-A3 are punctuation and B0-D7 the everyday characters. 砼 is the trade's "concrete".
    common = sum(0xA1 <= lead <= 0xA3 or 0xB0 <= lead <= 0xD7 for lead in leads)
    return common + word.count("砼") >= 0.6 * len(leads)


def _is_japanese(word: str) -> bool:
    if re.search(r"[A-Za-z][^\x00-\x7f][a-z]|[a-z]{2}[^\x00-\x7f]$", word):
        return False
    for run in re.findall("[｡-ﾟ]+", word):
        if len(run) < 3 or _HALF_WIDTH_KANA.sub("", run):
            return False
    wide = re.sub(r"[\x00-\x7f｡-ﾟ]", "", word)
    # Lead bytes up to 0x98 are kana, punctuation and the everyday kanji.
    common = sum(0x81 <= char.encode("cp932", "replace")[0] <= 0x98 for char in wide)
    return common >= 0.75 * len(wide)


_CODE_PAGES: dict[str, tuple[str, Callable[[str], bool]]] = {
    "Windows-1252": ("cp1252", _is_western),
    "GBK": ("gb18030", _is_chinese),
    "Shift-JIS": ("cp932", _is_japanese),
    "Windows-1251": ("cp1251", _is_russian),
}
