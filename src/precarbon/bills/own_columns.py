"""precarbon's own columns of a bill, where the bill does not mean something else by them."""

import re

from pydantic import ValidationError

from precarbon.model.building import Kind
from precarbon.model.classification import parts_named
from precarbon.model.lifecycle import Process
from precarbon.settings.base import Amount, Positive, Share, Table, word_key
from precarbon.settings.rules import ConstructionWord, FamilyWord, KindWord, LevelWord, Practice
from precarbon.tables.header_rows import Column
from precarbon.tables.headers import column_key
from precarbon.tables.reading import refuse_repeats
from precarbon.tables.roles import Roles

ACTIVITY = ("per_shift", "hours", "rate", "km", "load_factor")
_PARAMETERS = tuple(k for k, f in Practice.model_fields.items() if isinstance(f.default, float))
OVERRIDES = (*_PARAMETERS, "service_life_years")
FIGURES = ("count", "mass_t", "density_kg_m3", "diameter_mm", "flat_area_m2", "uses", "loss")
WORDS = ("kind", "family", "construction", "level")
_TEXTS = ("process", "factor", "source", "piece", "storey", "flat", "flat_type", "note")
NUMERIC = ("gwp", *ACTIVITY, *FIGURES, *OVERRIDES)
_CODING = ("building_element", "load_bearing")
OWN_COLUMNS = (*_TEXTS, *WORDS, *NUMERIC, *_CODING)
_BY_KEY = {column_key(column): column for column in OWN_COLUMNS} | {"density": "density_kg_m3"}
_MULTIPLIER = re.compile(r"\d(?:[.,]\d+)?")
_YES = "yes y true 1 x ✓ ja oui si sí sim wahr vrai waar kyllä tak ano evet да 是 はい 예 tragend"
_NO = "no n false 0 nein nee non não nej nei falsch faux ei nie ne hayır нет 否 いいえ 아니오"
_ANSWERS = dict.fromkeys((*_YES.split(), "loadbearing", "bearing", "structural"), True)
_ANSWERS |= dict.fromkeys((*_NO.split(), "nonloadbearing", "nonbearing", "nichttragend"), False)


class Stated(Table):
    kind: KindWord = Kind.OTHER
    family: FamilyWord | None = None
    construction: ConstructionWord | None = None
    level: LevelWord | None = None
    count: Positive | None = None
    mass_t: Amount | None = None
    density_kg_m3: Positive | None = None
    diameter_mm: Positive | None = None
    flat_area_m2: Positive | None = None
    uses: Positive | None = None
    loss: Share = 0.0


def is_own_format(columns: list[Column]) -> bool:
    return {"name", "quantity", "unit"} <= {column.key for column in columns}


def own_roles(roles: Roles) -> None:
    """Revit's "Level" is a storey, and an estimator's "Rate" and "Hours" are no activity."""
    columns = roles.free()
    keys = [_BY_KEY.get(column.key, "") for column in columns]
    own = {key: column for key, column in zip(keys, columns, strict=True) if key}
    is_plain = is_own_format(roles.block.columns)
    repeatable = ("rate", "note", "count", "hours", "density_kg_m3", *_CODING)
    places = [_BY_KEY.get(c.key, "") if c in columns else "" for c in roles.block.columns]
    refuse_repeats(roles.block, [key * (key not in repeatable) for key in places])
    processes = {word_key(word) for word in (*Process, "material")}
    has_process = "process" in roles.taken or (
        "process" in own
        and (is_plain or not processes.isdisjoint(map(word_key, roles.cells(own["process"]).texts)))
    )
    for role, column in own.items():
        texts = roles.cells(column).texts
        if role in (*ACTIVITY, "process"):
            is_own = has_process and not (role == "rate" and _is_price(roles, column))
        elif role in WORDS:
            valid = [_is_valid(role, text) for text in texts]
            is_own = all(valid) or (is_plain and (role != "level" or any(valid)))
        elif role == "factor":
            is_own = is_plain or not texts or not all(map(_MULTIPLIER.fullmatch, texts))
        elif role == "building_element":
            # Where it describes the rows instead, it may be all that names their materials.
            codes = [text for text in texts if parts_named(text)]
            is_named = any(
                each.meaning.means("name", "material") for each in columns if each != column
            )
            is_own = 2 * len(codes) >= len(texts) and (is_named or any(map(_has_digit, codes)))
        elif role == "load_bearing":
            is_own = not texts or any(isinstance(yes_or_no(text), bool) for text in texts)
        elif role == "mass_t":
            is_own = "unit" in {c.key for c in columns} or bool(roles.free("unit"))
        else:
            is_own = True
        if is_own:
            roles.give(role, column)


def yes_or_no(text: str) -> bool | str | None:
    """None for an empty cell, and the text itself where it is neither."""
    return _ANSWERS.get(word_key(text), text) if text else None


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _is_price(roles: Roles, rate: Column) -> bool:
    return any(b == rate and c.meaning.means("money", "amount") for _, b, c in roles.products())


def _is_valid(role: str, text: str) -> bool:
    try:
        Stated.model_validate({role: text})
    except ValidationError:
        return False
    return True
