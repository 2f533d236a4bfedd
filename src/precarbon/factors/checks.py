"""What a dataset must satisfy before it is stored."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import astuple, fields

from precarbon.errors import InputError
from precarbon.model.factors import KINDS, UNITS, Dataset, Family
from precarbon.model.validity import read_validity

# Lighter than any foam, heavier than any metal: outside this, the unit or a mark was mistaken.
DENSITY_RANGE_KG_M3 = (5.0, 25_000.0)

_MODULE = re.compile(r"A1-A3|A[1-5]|B[1-7]|C[1-4]|D")
# PostgreSQL stores no NUL, and no database stores half of a surrogate pair.
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_UNITS_OF_KIND = {"transport": ("tkm",)}
_POSITIVE = (
    "declared_quantity",
    "kg_per_m2",
    "kg_per_m",
    "kg_per_piece",
    "thickness_m",
    "mj_per_kg",
)


def check_dataset(dataset: Dataset, indicator_units: Mapping[str, str]) -> None:
    texts = (getattr(dataset, field.name) for field in fields(dataset))
    for text in (*texts, *{key.scenario for key in dataset.values}):
        if isinstance(text, str):
            check_text(text)
    for fault in _faults(dataset, indicator_units):
        raise InputError(f"Dataset {dataset.id!r}: {fault}.")


def check_text(text: str) -> None:
    if _UNSTORABLE.search(text):
        raise InputError(f"The text {text[:80]!r} holds a NUL or a broken character. Remove it.")


def _faults(dataset: Dataset, indicator_units: Mapping[str, str]) -> Iterator[str]:
    for name in ("id", "name", "source"):
        if not getattr(dataset, name).strip():
            yield f"its {name} is empty. Give one"
    if dataset.id != dataset.id.strip() or not dataset.id.isprintable():
        yield "the id has outer spaces or control characters. Remove them"
    if dataset.id.casefold() in ("exclude", *Family):
        yield "in a mapping file that id would mean a family or an exclusion. Choose another"
    if dataset.kind not in KINDS:
        yield f"the kind {dataset.kind!r} is unknown. Use one of {', '.join(KINDS)}"
    units = _UNITS_OF_KIND.get(dataset.kind, UNITS)
    if dataset.unit not in units:
        yield f"{dataset.unit!r} is no unit for a {dataset.kind}. Use one of {', '.join(units)}"
    for name in _POSITIVE:
        amount = getattr(dataset, name)
        if amount is not None and not 0 < amount < math.inf:
            yield f"{name} is {amount}. Give a number above 0"
    least, most = DENSITY_RANGE_KG_M3
    if dataset.density_kg_m3 is not None and not least <= dataset.density_kg_m3 <= most:
        yield f"the density is {dataset.density_kg_m3:g}. Give it in kg/m3, {least:g} to {most:g}"
    if dataset.year is not None and not 1900 <= dataset.year <= 2200:
        yield f"the year is {dataset.year}. Write it with four digits"
    if read_validity(dataset.valid_until) != dataset.valid_until:
        yield f"valid_until is {dataset.valid_until!r}. Write it as 2027 or 2027-05-31"
    if any(score not in (None, *range(6)) for score in astuple(dataset.quality)):
        yield "a data-quality score is out of range. Use 0 to 5"
    if not dataset.values:
        yield "it declares no impact. Give at least one"
    for key, value in dataset.values.items():
        if not math.isfinite(value):
            yield f"{key.indicator} {key.module} is {value}. Give a number, or leave it undeclared"
        if not _MODULE.fullmatch(key.module):
            yield f"the module {key.module!r} is unknown. Use A1-A3, or one from A1 to D"
        if key.indicator not in indicator_units:
            yield f"the indicator {key.indicator!r} is new to this library. Give its unit"
