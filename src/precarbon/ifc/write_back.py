"""Adds property sets to the file's own text, so that every other byte stays as it was.

Objects with equal values share one set, and sets share their equal properties.
"""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache, cached_property, lru_cache, partial
from itertools import chain, count
from pathlib import Path

from precarbon._version import __version__
from precarbon.ifc import step
from precarbon.ifc.write_target import INDICATORS_SET, SIGNATURE, VALUES_SET, WriteBackTarget
from precarbon.model.annotations import IMPACTS_SET, Annotation, LifeCycleFigure
from precarbon.model.building import PropertyValue
from precarbon.model.notices import Concern, Notice

Properties = tuple[str, ...]  # each as its STEP record
_MAX_LABEL = 255
_MEMBERS_PER_LINE = 100  # some readers and editors give up on very long lines
_SECONDS_PER_YEAR = 365.25 * 24 * 3600
_GUID_DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$"
_GUID_PAIRS = [first + second for first in _GUID_DIGITS for second in _GUID_DIGITS]


def write_model(
    target: WriteBackTarget,
    annotations: Mapping[int, Annotation],
    path: Path,
    replaces: Collection[str],
) -> list[Notice]:
    """Sets named in `replaces` that an earlier run wrote give way, on every object."""
    names = [*replaces, *((INDICATORS_SET, VALUES_SET) if IMPACTS_SET in replaces else ())]
    stale = sorted(step_id for name in names for step_id in target.earlier[name].step_ids)
    end, line_end = step.end_of_data(target.text), step.line_end(target.text)
    writer = _Writer(target, chain(stale, count(target.last_id + 1)))
    with path.open("wb") as stream:
        edits = dict.fromkeys(stale, step.replace_with(""))
        if INDICATORS_SET in names:
            edits |= writer.extensions(annotations, line_end)
        stream.writelines(step.edited(target.text[:end], edits))
        records = writer.records(annotations, line_end)
        stream.writelines((record + line_end).encode("ascii") for record in records)
        stream.writelines((record + line_end).encode("ascii") for record in writer.unit_records)
        stream.write(target.text[end:])
    return [
        Notice(Concern.WRITE_BACK, f"{objects} objects keep the {name} of another author.")
        for name, objects in writer.kept.items()
    ]


class _Writer:
    def __init__(self, target: WriteBackTarget, free_ids: Iterator[int]) -> None:
        self._target, self._free_ids = target, free_ids
        self._history = f"#{target.owner_history_id}" if target.owner_history_id else "$"
        self._properties: dict[str, str] = {}  # the reference of each that is written
        self._worded: dict[int, dict[str, Properties]] = {}
        self._bases: dict[tuple[float, str, str], list[str]] = {}
        self._handed_on: set[str] = set()
        self._earlier_guids = {
            guid for each in target.earlier.values() for guid, _ in each.global_ids.values()
        }
        self.kept: dict[str, int] = {}
        self.unit_records: list[str] = []  # of the units that a written property uses

    def extensions(
        self, annotations: Mapping[int, Annotation], line_end: str
    ) -> dict[int, step.Edit]:
        """Edits that add our figures to the exporter's own standard sets."""
        edits: dict[int, step.Edit] = {}
        for step_id, theirs in self._target.earlier[INDICATORS_SET].extended.items():
            figure = annotations[step_id].life_cycle if step_id in annotations else None
            ours = self._indicators(figure)[1:] if figure else []
            signed = {next(self._free_ids): p.replace(",$,", f",'{SIGNATURE}',", 1) for p in ours}
            members = ",".join(f"#{k}" for k in (*theirs.property_ids, *signed))
            tail = f"({members}));" + "".join(f"{line_end}#{k}={p};" for k, p in signed.items())
            edits[theirs.step_id] = partial(_with_members, tail.encode("ascii"))
        return edits

    def records(self, annotations: Mapping[int, Annotation], line_end: str) -> Iterator[str]:
        """Sets that an earlier run kept apart stay apart, so that each keeps its GlobalId."""
        sharing: dict[tuple[str, Properties, object], list[int]] = defaultdict(list)
        for step_id, annotation in annotations.items():
            for name, properties in self._sets_of(step_id, annotation):
                earlier = self._target.earlier[name].global_ids.get(step_id)
                sharing[name, properties, earlier].append(step_id)
        if sharing and self._history == "$" and self._target.schema == "IFC2X3":
            yield from self._new_history()
        for (name, shared, _), step_ids in sharing.items():
            yield from self._set(name, shared, step_ids, line_end)

    def _sets_of(self, step_id: int, annotation: Annotation) -> Iterator[tuple[str, Properties]]:
        """Equal elements come with one and the same annotation, which is worded once."""
        worded = self._worded.setdefault(id(annotation), {})
        has_figure = annotation.life_cycle and self._target.schema != "IFC2X3"
        for name in (*annotation.sets, *((INDICATORS_SET, VALUES_SET) if has_figure else ())):
            if self._is_free(step_id, name):
                if name not in worded:
                    worded[name] = tuple(self._properties_of(name, annotation))
                if worded[name]:
                    yield name, worded[name]

    def _properties_of(self, name: str, annotation: Annotation) -> list[str]:
        if name in annotation.sets:
            return [_single_value(key, value) for key, value in annotation.sets[name].items()]
        assert annotation.life_cycle
        if name == INDICATORS_SET:
            return self._indicators(annotation.life_cycle)
        return [self._yearly("ClimateChange", annotation.life_cycle)]

    def _is_free(self, step_id: int, name: str) -> bool:
        """Whether the object may get a set of this name. Another author's is counted."""
        earlier = self._target.earlier[name]
        if step_id in earlier.kept_on:
            self.kept[name] = self.kept.get(name, 0) + 1
        return step_id not in earlier.kept_on and step_id not in earlier.extended

    def _set(
        self, name: str, properties: Sequence[str], step_ids: list[int], line_end: str
    ) -> Iterator[str]:
        for entry in properties:
            if entry not in self._properties:
                self._properties[entry] = f"#{next(self._free_ids)}"
                yield f"{self._properties[entry]}={entry};"
        members = ",".join(map(self._properties.__getitem__, properties))
        set_id, relation_id = f"#{next(self._free_ids)}", f"#{next(self._free_ids)}"
        set_guid, relation_guid = map(step.string, self._guids(name, step_ids))
        head = f"{set_guid},{self._history},'{name}','{SIGNATURE}'"
        yield f"{set_id}=IFCPROPERTYSET({head},({members}));"
        objects = f",{line_end}".join(
            ",".join(f"#{k}" for k in step_ids[start : start + _MEMBERS_PER_LINE])
            for start in range(0, len(step_ids), _MEMBERS_PER_LINE)
        )
        fields = f"{relation_guid},{self._history},$,$,({objects}),{set_id}"
        yield f"{relation_id}=IFCRELDEFINESBYPROPERTIES({fields});"

    def _guids(self, name: str, step_ids: list[int]) -> tuple[str, str]:
        """Of a set and its relation. Where an earlier set splits, its first part keeps them."""
        earlier = self._target.earlier[name].global_ids.get(step_ids[0])
        if earlier and self._handed_on.isdisjoint(earlier):
            self._handed_on.update(earlier)
            return str(earlier[0]), str(earlier[1])
        digest = f"{self._target.identities[step_ids[0]]} {name}".encode()
        while True:  # the object may have left an earlier set, which was named after it
            digest = hashlib.sha256(digest).digest()
            if _guid(digest[:16]) not in self._earlier_guids:
                return _guid(digest[:16]), _guid(digest[16:])

    def _indicators(self, figure: LifeCycleFigure) -> list[str]:
        basis = (figure.years, figure.phase, figure.reference)
        if basis not in self._bases:
            self._bases[basis] = self._basis(figure)
        return [*self._bases[basis], self._yearly("ClimateChangePerUnit", figure)]

    def _basis(self, figure: LifeCycleFigure) -> list[str]:
        is_4x3 = self._target.schema.startswith("IFC4X3")
        # IFC4 lists the phases as "Wholelifecycle", and IFC4X3 in capitals (PSE001).
        in_ifc4 = figure.phase.capitalize().replace("Userdefined", "UserDefined")
        phase = figure.phase if is_4x3 else in_ifc4
        return [
            _typed("Reference", f"IFCIDENTIFIER({_string(figure.reference[:_MAX_LABEL])})"),
            _typed("FunctionalUnitReference", "IFCLABEL('This element, for one year')"),
            _typed("IndicatorsUnit" if is_4x3 else "Unit", "IFCTEXT('piece')"),
            f"IFCPROPERTYENUMERATEDVALUE('LifeCyclePhase',$,(IFCLABEL('{phase}')),$)",
            _typed("ExpectedServiceLife", f"IFCTIMEMEASURE({step.real(figure.years)})", self._year),
        ]

    def _yearly(self, name: str, figure: LifeCycleFigure) -> str:
        """The standard gives these per year, in the project's unit of mass if it has one."""
        unit_kg = self._target.mass_unit_kg
        mass = _figure(figure.gwp_kg / figure.years / (unit_kg or 1.0))
        return _typed(name, f"IFCMASSMEASURE({mass})", "$" if unit_kg else self._kilogram)

    @cached_property
    def _year(self) -> str:
        """A time with no unit of its own is in the project's, which is nearly always the second."""
        second = self._unit_record("IFCSIUNIT(*,.TIMEUNIT.,$,.SECOND.)")
        seconds = f"IFCTIMEMEASURE({step.real(_SECONDS_PER_YEAR)})"
        size = self._unit_record(f"IFCMEASUREWITHUNIT({seconds},{second})")
        time = self._unit_record("IFCDIMENSIONALEXPONENTS(0,0,1,0,0,0,0)")
        return self._unit_record(f"IFCCONVERSIONBASEDUNIT({time},.TIMEUNIT.,'year',{size})")

    @cached_property
    def _kilogram(self) -> str:
        return self._unit_record("IFCSIUNIT(*,.MASSUNIT.,.KILO.,.GRAM.)")

    def _unit_record(self, entity: str) -> str:
        reference = f"#{next(self._free_ids)}"
        self.unit_records.append(f"{reference}={entity};")
        return reference

    def _new_history(self) -> Iterator[str]:
        """IFC2X3 requires an owner history on every set."""
        person, maker, user, program, history = (f"#{next(self._free_ids)}" for _ in range(5))
        self._history = history
        yield f"{person}=IFCPERSON($,'Unknown',$,$,$,$,$,$);"
        yield f"{maker}=IFCORGANIZATION($,'precarbon',$,$,$);"
        yield f"{user}=IFCPERSONANDORGANIZATION({person},{maker},$);"
        yield f"{program}=IFCAPPLICATION({maker},'{__version__}','precarbon','precarbon');"
        yield f"{history}=IFCOWNERHISTORY({user},{program},$,.ADDED.,$,$,$,0);"


def _with_members(members: bytes, record: bytes) -> bytes:
    return record[: record.rindex(b"(")] + members


_string = lru_cache(maxsize=4096)(step.string)


def _figure(value: float) -> str:
    """Seven digits are all that a mesh has. A building's total keeps its whole kilograms."""
    return step.real(value + 0.0, 7 if abs(value) < 1e6 else 10)


@lru_cache(maxsize=65_536, typed=True)
def _single_value(name: str, value: PropertyValue) -> str:
    if isinstance(value, bool):
        return _typed(name, f"IFCBOOLEAN(.{'T' if value else 'F'}.)")
    if isinstance(value, int):
        return _typed(name, f"IFCINTEGER({value})")
    if isinstance(value, float):
        return _typed(name, f"IFCREAL({_figure(value)})")
    return _typed(name, f"{'IFCTEXT' if len(value) > _MAX_LABEL else 'IFCLABEL'}({_string(value)})")


def _typed(name: str, value: str, unit: str = "$") -> str:
    return f"{_property_head(name)}{value},{unit})"


@cache
def _property_head(name: str) -> str:
    return f"IFCPROPERTYSINGLEVALUE({step.string(name[:_MAX_LABEL])},$,"


def _guid(sixteen_bytes: bytes) -> str:
    number = int.from_bytes(sixteen_bytes)
    return "".join([_GUID_PAIRS[number >> bit & 4095] for bit in range(120, -1, -12)])
