"""Changes to a parsed model, written into the file's own text."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import ifcopenshell
from ifcopenshell import entity_instance

from precarbon.ifc import step
from precarbon.ifc.drafting import Draftsman


class Patch(Draftsman):
    def __init__(self, model: ifcopenshell.file, length_m: float, salt: str) -> None:
        super().__init__(model, length_m, salt)
        self._last_id = model.get_max_id()
        self._touched: set[int] = set()
        self._leaving: dict[entity_instance, set[entity_instance]] = defaultdict(set)

    def put(self, entity: entity_instance, **attributes: Any) -> None:
        for name, value in attributes.items():
            setattr(entity, name, value)
        self._touched.add(entity.id())

    def copy(self, entity: entity_instance, **attributes: Any) -> entity_instance:
        """Shallow, with a GlobalId of its own."""
        own = {k: v for k, v in entity.get_info(include_identifier=False).items() if v is not None}
        make = self.rooted if "GlobalId" in own else self.create
        return make(own.pop("type"), **own | attributes)

    def leave(self, relation: entity_instance, member: entity_instance) -> None:
        self._leaving[relation].add(member)

    def write(self, text: bytes, path: Path) -> None:
        emptied = set()
        for relation, gone in self._leaving.items():
            if left := [each for each in relation.RelatedObjects if each not in gone]:
                self.put(relation, RelatedObjects=left)
            else:
                emptied.add(relation)
        edits = {each.id(): step.replace_with("") for each in emptied | self._orphans(emptied)}
        edits |= {
            k: step.replace_with(self._record(k)) for k in self._touched if k <= self._last_id
        }
        end, line_end = step.end_of_data(text), step.line_end(text)
        with path.open("wb") as stream:
            stream.writelines(step.edited(text[:end], edits))
            new = range(self._last_id + 1, self.model.get_max_id() + 1)
            stream.writelines((self._record(k) + line_end).encode("ascii") for k in new)
            stream.write(text[end:])

    def _orphans(self, emptied: set[entity_instance]) -> set[entity_instance]:
        """The usages of materials that only these relations held. The schema allows none alone."""
        materials = {getattr(relation, "RelatingMaterial", None) for relation in emptied}
        return {
            each
            for each in materials
            if each and "Usage" in each.is_a() and set(self.model.get_inverse(each)) <= emptied
        }

    def _record(self, step_id: int) -> str:
        return str(self.model.by_id(step_id).to_string()) + ";"
