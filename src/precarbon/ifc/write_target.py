"""What write-back must know of a file, so that the parsed model need not stay in memory."""

from collections.abc import Mapping
from dataclasses import dataclass, field

INDICATORS_SET = "Pset_EnvironmentalImpactIndicators"
VALUES_SET = "Pset_EnvironmentalImpactValues"
SIGNATURE = "Written by precarbon"  # tells our standard sets from another author's


@dataclass(frozen=True, slots=True)
class ForeignSet:
    step_id: int
    property_ids: tuple[int, ...]


@dataclass(slots=True)
class EarlierSets:
    """What an earlier run wrote under one set name."""

    step_ids: set[int] = field(default_factory=set)
    global_ids: dict[int, tuple[str, str]] = field(default_factory=dict)  # set's and relation's
    kept_on: set[int] = field(default_factory=set)  # objects whose set is not ours to replace
    # Revit exports the standard set with a Reference alone, and ours goes into that one.
    extended: dict[int, ForeignSet] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class WriteBackTarget:
    text: bytes
    schema: str
    mass_unit_kg: float | None  # None where the project declares none
    last_id: int
    owner_history_id: int | None
    identities: Mapping[int, str]  # for each object, a text that no other object has
    earlier: Mapping[str, EarlierSets]
