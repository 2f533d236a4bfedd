"""The codes that a model gives its elements, as references or as properties."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from precarbon.model.building import Element, PropertySet, lineage
from precarbon.model.classification import read_code, scheme_called


class StatedCode(NamedTuple):
    words: str  # the scheme and the code, for people
    parts: tuple[str, ...]  # empty where its scheme is known and the code is not


class StatedCodes:
    def __init__(self, by_id: Mapping[int, Element]) -> None:
        self._by_id = by_id
        self._is_code: dict[str, bool] = {}  # by a property's name
        self._code_names: set[str] = set()

    def of(self, element: Element) -> StatedCode | None:
        """The most exact of its own and its type's, or else of its whole's."""
        unread = None
        for each in lineage(element, self._by_id):
            if found := list(self._own(each)):
                if read := [code for code in found if code.parts]:
                    return min(read, key=lambda code: len(code.parts))
                unread = unread or found[0]
        return unread

    def _own(self, element: Element) -> Iterator[StatedCode]:
        written = [(each.system, each.code) for each in element.classifications]
        for property_set in element.property_sets:
            written += self._in_set(property_set)
        for system, code in written:
            if found := read_code(system, code):
                yield StatedCode(f"{found[0].title} {code[:40]}", found[1])
            elif scheme_called(system):
                yield StatedCode(code[:40], ())

    def _in_set(self, property_set: PropertySet) -> list[tuple[str, str]]:
        values = property_set.values
        if not values.keys() <= self._is_code.keys():
            self._is_code |= {name: _names_a_code(name) for name in values}
            self._code_names.update(name for name in values if self._is_code[name])
        if self._code_names.isdisjoint(values):
            return []
        names = sorted(self._code_names.intersection(values))
        return [(name, _as_code(values[name])) for name in names]


def _names_a_code(name: str) -> bool:
    """True of "NL-SfB code", and not of "eBKP description" or of an office's "eBKP part object"."""
    scheme = scheme_called(name)
    if scheme is None:
        return False
    words = "".join(c if c.isalpha() else " " for c in scheme.called.sub(" ", name)).split()
    return all(len(word) <= 3 or word.startswith(_CODE_WORDS) for word in words)


def _as_code(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


_CODE_WORDS = (
    "cod", "kode", "class", "klass", "num", "element", "item", "ref", "kostengr", "type", "cijfer",
)  # fmt: skip
