"""The text form of IFC (ISO 10303-21), for edits that must leave every other byte alone."""

import re
from collections.abc import Callable, Iterator, Mapping

# After \S\ an apostrophe is a letter, doubled or not, unless the field ends there.
STRING = rb"'(?:[^'\\]++|\\S\\''?(?![,)])|\\\\?|'')*+'"
COMMENT = rb"/\*.*?\*/"
_RECORD = re.compile(
    rb"%s|%s|#(\d+)\s*+=(?:[^;'/]++|%s|%s|/)*+;" % (COMMENT, STRING, STRING, COMMENT), re.DOTALL
)
_END_OF_DATA = re.compile(rb"ENDSEC\s*;(?:\s|/\*.*?\*/)*+END-ISO-10303-21", re.DOTALL)
_TAIL_BYTES = 131_072
_NOT_PLAIN = re.compile(r"[^\x20-\x7e]+")

Edit = Callable[[bytes], bytes]


def edited(text: bytes, edits: Mapping[int, Edit]) -> Iterator[bytes]:
    """The text in pieces, with each listed record passed through its edit."""
    position = 0
    for record in _RECORD.finditer(text) if edits else ():
        if record[1] and (edit := edits.get(int(record[1]))):
            yield text[position : record.start()]
            replacement = edit(record[0])
            yield replacement
            position = record.end()
            # A deleted record takes its line with it, or reruns would pile up blank lines.
            while not replacement and text[position : position + 1] in (b"\r", b"\n"):
                position += 1
    yield text[position:]


def end_of_data(text: bytes) -> int:
    found = _END_OF_DATA.search(text, max(len(text) - _TAIL_BYTES, 0))
    return found.start() if found else text.rindex(b"END-ISO-10303-21")


def line_end(text: bytes) -> str:
    return "\r\n" if b"\r\n" in text[:4096] else "\n"


def replace_with(record: str) -> Edit:
    return lambda _: record.encode("ascii")


def escape(text: str) -> str:
    """Turns what is not printable ASCII into STEP escapes."""

    def escaped(run: re.Match[str]) -> str:
        wide = max(run[0]) > "\uffff"
        encoding, marker = ("utf-32-be", "X4") if wide else ("utf-16-be", "X2")
        return f"\\{marker}\\{run[0].encode(encoding, 'replace').hex().upper()}\\X0\\"

    return _NOT_PLAIN.sub(escaped, text)


def string(text: str) -> str:
    return "'" + escape(text.replace("\\", "\\\\").replace("'", "''")) + "'"


def real(value: float, digits: int = 10) -> str:
    mantissa, _, exponent = f"{value:.{digits}G}".partition("E")
    return mantissa + ("" if "." in mantissa else ".") + (f"E{exponent}" if exponent else "")
