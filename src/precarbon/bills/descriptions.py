"""What a row of a bill is: the material that its text names, or work that only mentions one."""

import re
from dataclasses import dataclass, field, replace
from functools import lru_cache

from precarbon.bills.words import (
    found_in,
    kinds_in,
    names_bars,
    plain_words,
    prepositions,
    says,
    work_in,
)
from precarbon.factors.grades import find_grades
from precarbon.factors.names import Reading, read_name
from precarbon.factors.traits import find_traits
from precarbon.model.factors import Family, Trait
from precarbon.model.lexicon import fold, split_words
from precarbon.tables.blocks import MAX_ROWS

_CLAUSE_END = re.compile(
    r"(?<!\d)[,，]|[,，](?!\d)|[;；:：\n\r()（）|。]|\s[-–—]\s|\s\d[.、](?!\d)"
)
_BY_MASS, _BY_VOLUME = ("kg", "t"), ("m3", "l")
_LAID_IN_MORTAR = (Family.MASONRY, Family.AERATED_CONCRETE, Family.CERAMIC, Family.STONE)
_UNITS_OF: dict[Family | None, tuple[str, ...]] = {
    Family.REBAR: _BY_MASS,
    Family.STEEL: _BY_MASS,
    Family.CONCRETE: ("m3", "m2"),
}
_LONGEST_TEXT = 2000


@dataclass(frozen=True, slots=True)
class Description:
    read_as: str  # the words to match; empty where none names the row's own material
    work: str = ""  # such as "excavation"
    borrowed: str = ""  # text of another column or row that was needed
    is_from_heading: bool = False
    doubt: str = ""  # why it cannot be counted as it stands

    family: Family | None = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "family", read_name(self.read_as).family)


def describe(
    name: str, material: str, others: tuple[str, ...], headings: tuple[str, ...], unit: str
) -> Description:
    """`others` are the row's further texts, and `headings` those above it, the nearest first."""
    own = _by_itself(name, material, others, unit)
    return own if own.work or own.borrowed else _under(headings, material or name, own, unit)


# Several passes ask about each row, so the cache holds a whole bill.
@lru_cache(maxsize=MAX_ROWS)
def _by_itself(name: str, material: str, others: tuple[str, ...], unit: str) -> Description:
    text = material or name
    own = Description(_own_words(text[:_LONGEST_TEXT], unit), _work(text, unit))
    if own.work:
        return own
    is_concrete, is_graded = own.family is Family.CONCRETE, bool(find_grades(text))
    # One column may hold the trade, "Concrete", and the next what is done in it.
    for other in (name,) * bool(material) + others[:1]:
        is_brief = len(_clauses(other)) == 1 or own.family is None
        if (own.family is None or (is_concrete and not is_graded)) and is_brief:
            if work := _work(other, unit):
                return Description(text, work, other)
            if unit in _BY_MASS and read_name(_own_words(other, unit)).family is Family.REBAR:
                return Description(_own_words(other, unit), borrowed=other)
    if own.family is None and (not material or Trait.PLACEHOLDER in find_traits(material)):
        for other in others:
            if words := _first_material(other[:_LONGEST_TEXT], unit, name):
                return Description(words, borrowed=other)
    elif is_concrete and not is_graded:
        for other in others:
            if grade := _concrete_grade(other):
                return Description(f"{own.read_as} {grade}", borrowed=grade)
    elif own.family and not is_concrete and not material:
        for other in others:
            words = _first_material(other[:_LONGEST_TEXT], unit, name)
            if _is_more_exact(read_name(words), read_name(own.read_as)):
                return Description(words, borrowed=other)
    return own


def _concrete_grade(text: str) -> str:
    return next((g.text for g in find_grades(text) if g.family is Family.CONCRETE), "")


def _is_more_exact(detail: Reading, name: Reading) -> bool:
    """As "XPS" is than "insulation", and "aerated concrete" than "block wall"."""
    is_aerated = (detail.family, name.family) == (Family.AERATED_CONCRETE, Family.MASONRY)
    return is_aerated or (
        detail.family is name.family and bool(detail.product) > bool(name.product)
    )


def _under(headings: tuple[str, ...], text: str, own: Description, unit: str) -> Description:
    """Bills name the material once, in a heading, and list the parts that are made of it."""
    if not headings or (
        own.family not in (None, Family.CONCRETE, Family.STEEL) and not any(map(work_in, headings))
    ):
        return own
    is_bare = own.family is None and _names_only_a_part(text)
    is_plain_concrete = own.family is Family.CONCRETE and not find_grades(text)
    is_bulk = unit in (*_BY_VOLUME, *_BY_MASS)
    for heading in headings:
        words, first = _own_words(heading, unit), _clauses(heading)[0]
        family, work = read_name(words).family, _work(heading, "m2")
        is_only_work = not plain_words(first, work_in(first), kinds_in(first))
        if work == "demolition" and is_only_work and own.family and not find_grades(text):
            return replace(own, doubt=f"it stands under {heading!r}, so it may not be built")
        if work == "formwork" and is_bulk:
            break
        if work and (is_bare or (work == "formwork" and is_only_work and is_plain_concrete)):
            return Description(text, work, heading, True)
        if family and not work:
            is_bars = says(text, "bar-shapes") and own.family in (None, Family.STEEL)
            is_meant = is_bare or (family is Family.REBAR and (is_bars or is_plain_concrete))
            if is_meant and unit in _UNITS_OF.get(family, ("m3", "m2")):
                return Description(words, "", heading, True)
            if is_plain_concrete and (grade := _concrete_grade(words)):
                return Description(f"{own.read_as} {grade}", borrowed=grade)
        if work or family or not _names_only_a_part(heading):
            break
    return own


def is_not_built(line_text: str) -> bool:
    """Whether a row is marked as omitted, or as an alternative to another."""
    if not says(line_text, "not-built"):
        return False
    marks = ((clause, found_in(clause, "not-built")) for clause in _clauses(line_text))
    return any(found and not plain_words(clause, found) for clause, found in marks)


def _names_only_a_part(text: str) -> bool:
    """As "Slabs, 200 thick" and "12 mm bars" do, but not "Membrane under slabs"."""
    head = _before(_clauses(text)[0], "toward", "including", "within")
    sizes = found_in(head, "thick", "not-thick", "at-most", "bar-shapes", "ditto")
    rest = plain_words(head, kinds_in(head), sizes) - {"mm", "cm", "m", "x", "not"}
    words = split_words(head)
    last = max((found.last_word for found in kinds_in(head)), default=-1)
    # Where the part is the last word or the first, the others only describe it.
    return not rest or (last >= 0 and (last == len(words) - 1 or not head.isascii()))


@lru_cache(maxsize=16384)
def _clauses(text: str) -> list[str]:
    return [clause.strip() for clause in _CLAUSE_END.split(text) if clause.strip()] or [""]


def _cuts(clause: str, *kinds: str) -> list[tuple[str, str]]:
    """The clause before and after each of these prepositions."""
    known = frozenset().union(*map(prepositions, kinds))
    return [
        (clause[: word.start()].strip(), clause[word.end() :])
        for word in re.finditer(r"(?<![^\s.])[^\W\d]+\b(?![-/])", clause)
        if fold(word[0]) in known
        and (word.start() or "including" in kinds)
        and not re.search(
            r"\d\s*(?:[cm]?m)?\s*$|\bup\s*$", clause[: word.start()] * (word[0] == "to")
        )
        and not (word[0].isupper() and len(word[0]) < 3 and not clause.isupper())
    ]


def _before(clause: str, *kinds: str) -> str:
    if "including" in kinds:
        signs = "|".join(sorted(prepositions("including-signs"), key=len, reverse=True))
        clause = re.split(signs, clause)[0]
    cuts = [cut for kind in kinds for cut in _cuts(clause, kind)]
    return min((head for head, _ in cuts), key=len, default=clause)


def own_clauses(text: str) -> list[str]:
    """Without what the price includes or leaves out, and without the place that it is for."""
    kept = []
    for number, clause in enumerate(_clauses(text)):
        words = {word.text for word in split_words(clause)}
        apart = prepositions("apart")
        if number and any(w in words or (w >= "\u3005" and w in clause) for w in apart):
            continue
        if number and fold(clause.split()[0]) in prepositions("within") and _is_mortar(clause):
            continue  # what the bricks are laid in
        head = _before(clause, "including")
        kept.append(_before(head, "toward"))
        if head != clause and number:
            break  # a list of what is included runs on over its commas
    return kept


def _is_mortar(text: str) -> bool:
    return read_name(text).family is Family.MORTAR


def _head(clause: str) -> str:
    """In "steel bars in concrete columns" the concrete is the columns'."""
    cuts = _cuts(clause, "within")
    for (head, tail), (next_head, _) in zip(cuts, [*cuts[1:], (clause, "")], strict=False):
        phrase, family = next_head[len(head) :], read_name(head).family
        is_laid = family in _LAID_IN_MORTAR and _is_mortar(tail)
        if family not in (None, Family.OTHER) and (is_laid or kinds_in(phrase) or work_in(phrase)):
            return head
    return clause


@lru_cache(maxsize=262144)
def _own_words(text: str, unit: str) -> str:
    """The text itself, unless a material that it only mentions would win."""
    whole = read_name(text).family
    if whole is Family.AIR:
        words = plain_words(text) - {"mm", "cm"}
        is_air = unit in ("m3", "m2", "") and all(read_name(w).family is Family.AIR for w in words)
        return text if is_air else ""
    if whole is Family.REBAR and unit in _BY_MASS:
        return text
    clauses = [_head(clause) for clause in own_clauses(text)]
    own = ", ".join(filter(None, clauses))
    family, first = read_name(own).family, read_name(clauses[0]).family
    if unit in _BY_MASS and whole in (None, Family.CONCRETE, Family.STEEL):
        is_plain_steel = family is Family.STEEL and len(plain_words(clauses[0])) == 1
        is_cast_in = own != text and _mentions(text, Family.CONCRETE)
        is_ribbed = family is Family.STEEL and says(clauses[0], "ribbed")
        # Nobody weighs concrete and names steel in one breath, but for its fibres.
        is_mixed = first is Family.CONCRETE and _mentions(clauses[0], Family.STEEL, Family.REBAR)
        if is_ribbed or (is_mixed and not says(own, "fibres") and not _is_reinforced(own)):
            return "rebar"
        if names_bars(own) or (
            family is Family.STEEL and is_cast_in and (is_plain_steel or says(own, "bar-shapes"))
        ):
            return own if family is Family.REBAR else "rebar"
    if first in _LAID_IN_MORTAR and family in (Family.MORTAR, None):
        return clauses[0]
    if family is whole:
        return text
    if family is None and (
        any(grade.family is whole for grade in find_grades(text))
        and (unit in _BY_VOLUME or (bool(kinds_in(own)) and _names_only_a_part(text)))
    ):
        return text  # "Supply for slabs C30/37"
    if family is None and whole and _is_made_with(text):
        return text
    return own if family else ""


def _is_made_with(text: str) -> bool:
    """Walls "with concrete blocks" are of blocks."""
    head = _before(_clauses(text)[0], "including")
    return _before(text, "toward") == text and _names_only_a_part(head)


def _mentions(text: str, *families: Family) -> bool:
    return any(read_name(word.text).family in families for word in split_words(text))


def _is_reinforced(text: str) -> bool:
    return bool(find_traits(text) & {Trait.REINFORCED, Trait.PRECAST})


def _first_material(text: str, unit: str, name: str) -> str:
    """Of a long text, the first clause that names a material, with any grade of that material."""
    for clause in own_clauses(text):
        words = _own_words(clause, unit)
        family = read_name(words).family
        if family is None or family is Family.AIR:
            continue
        if family is Family.CONCRETE and unit in _BY_MASS and names_bars(f"{name}, {text}"):
            continue
        if read_name(whole := _own_words(text, unit)).family is family:
            return whole
        return " ".join([words, *(g.text for g in find_grades(text) if g.family is family)])
    return ""


@lru_cache(maxsize=262144)
def _work(text: str, unit: str) -> str:
    if not work_in(text[:_LONGEST_TEXT]):
        return ""
    first, *rest = own_clauses(text[:_LONGEST_TEXT])
    head = _head(first)
    family, is_bulk = read_name(head).family, unit in (*_BY_MASS, *_BY_VOLUME)
    for found in work_in(head):
        kind = found.meaning
        if kind == "formwork" and is_bulk and (family or names_bars(head)):
            continue  # the timber or steel of the forms, or concrete with its forms in the price
        if kind == "cutting" and is_bulk:
            continue
        if (
            kind == "excavation"
            and found.term.isascii()
            and _concrete_grade(_before(_clauses(text)[0], "toward"))
        ):
            continue  # dug and filled, or bored and cast
        if kind == "finishing" and (is_bulk or found.first_word):
            continue
        if kind != "backfilling" or not read_name(_before(text, "toward")).family:
            return kind
    for clause in rest:
        for found in work_in(clause):
            is_alone = not plain_words(clause, work_in(clause), kinds_in(clause))
            if found.meaning == "demolition" or (family is None and not read_name(text).family):
                return found.meaning
            if found.meaning == "formwork" and is_alone and not is_bulk:
                return found.meaning
    return ""
