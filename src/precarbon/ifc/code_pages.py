"""Mends text that an exporter wrote in a local code page instead of IFC's Unicode escapes."""

import re

from precarbon.ifc import step

_STRING = re.compile(rb"%s|%s" % (step.COMMENT, step.STRING), re.DOTALL)
_EIGHT_BIT = re.compile(rb"[\x80-\xff]|\\X\\[89A-F]|\\S\\")
_ESCAPE = re.compile(rb"\\\\|''|\\X\\([0-9A-F]{2})|\\S\\(''|.)", re.DOTALL)
_UNICODE_ESCAPE = re.compile(rb"(\\X[24]\\[0-9A-F]*\\X0\\)")
_SAMPLE_STRINGS = 2000

# Each code page, and the characters that everyday text in it is made of.
_CODE_PAGES = {
    "cp932": re.compile("[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]"),
    "cp1251": re.compile("[А-яЁё№]"),
    "gb18030": re.compile("[\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e]"),
}


def mend_text(text: bytes) -> tuple[bytes, str | None]:
    """The file with its text in Unicode escapes, and the code page if one had to be guessed."""
    raw = not text.isascii()
    if not raw and b"\\X\\" not in text and b"\\S\\" not in text:
        return text, None
    if re.search(rb"\\P[B-I]\\", text):  # the file names its own code page, as the standard allows
        return text, None
    literals = [
        literal
        for literal in dict.fromkeys(_STRING.findall(text))
        if literal.startswith(b"'") and _EIGHT_BIT.search(literal)
    ]
    samples = [_unescape(literal[1:-1]) for literal in literals[:_SAMPLE_STRINGS]]
    code_page = _code_page(samples)
    if code_page == "cp1252" and not raw:
        return text, None
    mended = {literal: _in_unicode(literal, code_page) for literal in literals}
    text = _STRING.sub(lambda found: mended.get(found[0], found[0]), text)
    return text, None if code_page == "utf-8" else code_page


def _unescape(content: bytes) -> bytes:
    def byte(escape: re.Match[bytes]) -> bytes:
        if escape[1]:
            return bytes([int(escape[1], 16)])
        return bytes([escape[2][0] | 0x80]) if escape[2] else escape[0][:1]

    return _ESCAPE.sub(byte, content)


def _in_unicode(literal: bytes, code_page: str) -> bytes:
    pieces = _UNICODE_ESCAPE.split(literal[1:-1])
    for k in range(0, len(pieces), 2):
        content = _unescape(pieces[k])
        # One file may mix them: a path in UTF-8, or correctly escaped Latin-1 among raw strings.
        choices = ("utf-8", code_page, "latin-1") if len(content) > 8 else (code_page, "latin-1")
        decoded = content.decode(next(each for each in choices if _decodes(content, each)))
        pieces[k] = step.string(decoded)[1:-1].encode("ascii")
    return b"'" + b"".join(pieces) + b"'"


def _code_page(samples: list[bytes]) -> str:
    def readable_share(code_page: str) -> float:
        return sum(_decodes(sample, code_page) for sample in samples) / max(len(samples), 1)

    if readable_share("utf-8") > 0.5:
        return "utf-8"
    joined = b" ".join(s for s in samples if len(s) <= 8 or not _decodes(s, "utf-8"))
    high = len(re.findall(rb"[\x80-\xff]", joined))
    # Accents stand alone among plain letters; other scripts come in runs.
    alone = len(re.findall(rb"(?<![\x80-\xff])[\xa0-\xff]{1,2}(?![\x80-\xff])", joined))
    chinese_pairs = len(re.findall(rb"(?<![\x80-\xffa-z])[\xb0-\xf7][\xa1-\xfe](?![a-z])", joined))
    if alone - 2 * chinese_pairs >= high / 3:
        return "cp1252"
    scores = {
        code_page: _everyday_share(joined.decode(code_page, "replace"), code_page)
        for code_page in _CODE_PAGES
    }
    best = max(scores, key=lambda code_page: scores[code_page])
    return best if scores[best] >= 0.7 else "cp1252"


def _everyday_share(text: str, code_page: str) -> float:
    foreign = "".join(character for character in text if character > "\x7f")
    everyday = _CODE_PAGES[code_page].findall(foreign)
    if code_page == "gb18030":  # Russian read as Chinese gives characters beyond the common set
        everyday = [c for c in everyday if b"\xa1" <= c.encode("gb2312", "ignore")[:1] <= b"\xd7"]
    if code_page == "cp1251":  # Chinese read as Russian has capitals in the middle of words
        return (len(everyday) - 3 * len(re.findall("[а-я][А-Я]", text))) / max(len(foreign), 1)
    if code_page == "cp932":  # as above, by the first level of JIS X 0208
        everyday = [c for c in everyday if c.encode("cp932", "ignore")[:1] <= b"\x98"]
    return len(everyday) / max(len(foreign), 1)


def _decodes(sample: bytes, code_page: str) -> bool:
    try:
        sample.decode(code_page)
    except UnicodeDecodeError:
        return False
    return True
