"""Changes to a parsed model, written into the file's own text."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import ifcopenshell
from ifcopenshell import entity_instance

from precarbon.ifc import step
from precarbon.ifc.drafting import Draftsman
from precarbon.ifc.orphans import LAYER, entities_in, orphans


class Patch(Draftsman):
    def __init__(self, model: ifcopenshell.file, length_m: float, salt: str) -> None:
        super().__init__(model, length_m, salt)
        self._last_id = model.get_max_id()
        self._touched: set[int] = set()
        self._leaving: dict[entity_instance, set[entity_instance]] = defaultdict(set)
        self._let_go: list[entity_instance] = []
        self._layers_of: dict[int, list[int]] = defaultdict(list)
        self._joining: dict[int, list[entity_instance]] = defaultdict(list)
        for layer in model.by_type(LAYER):
            for item in entities_in(layer.AssignedItems):
                self._layers_of[item.id()].append(layer.id())

    def put(self, entity: entity_instance, **attributes: Any) -> None:
        for name, value in attributes.items():
            self._let_go += entities_in(getattr(entity, name))
            setattr(entity, name, value)
        self._touched.add(entity.id())

    def copy(self, entity: entity_instance, **attributes: Any) -> entity_instance:
        """Shallow, with a GlobalId of its own."""
        own = {k: v for k, v in entity.get_info(include_identifier=False).items() if v is not None}
        make = self.rooted if "GlobalId" in own else self.create
        return make(own.pop("type"), **own | attributes)

    def leave(self, relation: entity_instance, member: entity_instance) -> None:
        self._leaving[relation].add(member)

    def keep_layers(self, old: Iterable[entity_instance], new: Sequence[entity_instance]) -> None:
        """Puts new solids or representations on the presentation layer of those they replace."""
        for layer_id in [k for each in old for k in self._layers_of.get(each.id(), ())][:1]:
            self._joining[layer_id] += new
            self._layers_of.update({each.id(): [layer_id] for each in new})

    def write(self, text: bytes, path: Path) -> None:
        new = range(self._last_id + 1, self.model.get_max_id() + 1)
        gone = orphans(self.model, self._emptied(), [*self._let_go, *map(self.model.by_id, new)])
        gone |= orphans(self.model, self._emptied_layers(gone), ())
        edits = {k: step.replace_with("") for k in gone}
        edits |= {
            k: step.replace_with(self._record(k))
            for k in self._touched - gone
            if k <= self._last_id
        }
        end, line_end = step.end_of_data(text), step.line_end(text)
        with path.open("wb") as stream:
            stream.writelines(step.edited(text[:end], edits))
            stream.writelines(
                (self._record(k) + line_end).encode("ascii") for k in new if k not in gone
            )
            stream.write(text[end:])

    def _emptied(self) -> list[entity_instance]:
        """Takes the leavers out of their relations, and gives those that have no member left."""
        emptied = []
        for relation, gone in self._leaving.items():
            if left := [each for each in relation.RelatedObjects if each not in gone]:
                self.put(relation, RelatedObjects=left)
            else:
                emptied.append(relation)
        return emptied

    def _emptied_layers(self, gone: set[int]) -> list[entity_instance]:
        """Brings the layers up to date, and gives those that have no item left."""
        emptied = []
        for layer_id in {*self._joining, *(k for i in gone for k in self._layers_of.get(i, ()))}:
            layer = self.model.by_id(layer_id)
            items = (*layer.AssignedItems, *self._joining.get(layer_id, ()))
            if left := [each for each in items if each.id() not in gone]:
                self.put(layer, AssignedItems=left)
            else:
                emptied.append(layer)
        return emptied

    def _record(self, step_id: int) -> str:
        return str(self.model.by_id(step_id).to_string()) + ";"
