"""Adds property sets to the file's own text, so that every other byte stays as it was."""

import hashlib
from collections.abc import Collection, Iterator, Mapping
from functools import cache, cached_property, lru_cache, partial
from itertools import chain, count
from pathlib import Path

from precarbon._version import __version__
from precarbon.ifc import step
from precarbon.ifc.write_target import INDICATORS_SET, SIGNATURE, VALUES_SET, WriteBackTarget
from precarbon.model.annotations import IMPACTS_SET, Annotation, LifeCycleFigure
from precarbon.model.building import PropertyValue
from precarbon.model.notices import Concern, Notice

_MAX_LABEL = 255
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
        for step_id, annotation in annotations.items():
            records = writer.records(step_id, annotation)
            stream.write("".join(record + line_end for record in records).encode("ascii"))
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

    def records(self, step_id: int, annotation: Annotation) -> Iterator[str]:
        if self._history == "$" and self._target.schema == "IFC2X3":
            yield from self._new_history()
        for name, values in annotation.sets.items():
            if self._is_free(step_id, name) and values:
                properties = [_single_value(key, value) for key, value in values.items()]
                yield from self._set(step_id, name, properties)
        if (figure := annotation.life_cycle) and self._target.schema != "IFC2X3":
            if self._is_free(step_id, INDICATORS_SET):
                yield from self._set(step_id, INDICATORS_SET, self._indicators(figure))
            if self._is_free(step_id, VALUES_SET):
                yield from self._set(step_id, VALUES_SET, [self._yearly("ClimateChange", figure)])

    def _is_free(self, step_id: int, name: str) -> bool:
        """Whether the object may get a set of this name. Another author's is counted."""
        earlier = self._target.earlier[name]
        if step_id in earlier.kept_on:
            self.kept[name] = self.kept.get(name, 0) + 1
        return step_id not in earlier.kept_on and step_id not in earlier.extended

    def _set(self, step_id: int, name: str, properties: list[str]) -> Iterator[str]:
        *members, set_id, relation_id = (
            f"#{next(self._free_ids)}" for _ in range(len(properties) + 2)
        )
        for member, entry in zip(members, properties, strict=True):
            yield f"{member}={entry};"
        if earlier := self._target.earlier[name].global_ids.get(step_id):
            set_guid, relation_guid = (step.string(str(guid)) for guid in earlier)
        else:
            digest = hashlib.sha256(f"{self._target.identities[step_id]} {name}".encode()).digest()
            set_guid, relation_guid = _guid(digest[:16]), _guid(digest[16:])
        head = f"{set_guid},{self._history},'{name}','{SIGNATURE}'"
        yield f"{set_id}=IFCPROPERTYSET({head},({','.join(members)}));"
        fields = f"{relation_guid},{self._history},$,$,(#{step_id}),{set_id}"
        yield f"{relation_id}=IFCRELDEFINESBYPROPERTIES({fields});"

    def _indicators(self, figure: LifeCycleFigure) -> list[str]:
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
            self._yearly("ClimateChangePerUnit", figure),
        ]

    def _yearly(self, name: str, figure: LifeCycleFigure) -> str:
        """The standard gives these per year, in the project's unit of mass if it has one."""
        unit_kg = self._target.mass_unit_kg
        mass = step.real(figure.gwp_kg / figure.years / (unit_kg or 1.0))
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


def _single_value(name: str, value: PropertyValue) -> str:
    if isinstance(value, bool):
        return _typed(name, f"IFCBOOLEAN(.{'T' if value else 'F'}.)")
    if isinstance(value, int):
        return _typed(name, f"IFCINTEGER({value})")
    if isinstance(value, float):
        return _typed(name, f"IFCREAL({step.real(value)})")
    return _typed(name, f"{'IFCTEXT' if len(value) > _MAX_LABEL else 'IFCLABEL'}({_string(value)})")


def _typed(name: str, value: str, unit: str = "$") -> str:
    return f"{_property_head(name)}{value},{unit})"


@cache
def _property_head(name: str) -> str:
    return f"IFCPROPERTYSINGLEVALUE({step.string(name[:_MAX_LABEL])},$,"


def _guid(sixteen_bytes: bytes) -> str:
    number = int.from_bytes(sixteen_bytes)
    return "'" + "".join([_GUID_PAIRS[number >> bit & 4095] for bit in range(120, -1, -12)]) + "'"
