"""Elements that differ only in their ids and in where they stand, so that work is done once."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import fields
from itertools import compress
from operator import attrgetter
from typing import TypeVar

from precarbon.model.building import Element
from precarbon.model.notices import Notice

Result = TypeVar("Result")

# Every other field is compared, and so is any that is added later.
_IDS_AND_PLACE = (
    "key", "global_id", "mark", "building_id", "storey_id", "space_id", "parent_id", "model",
    "first_key", "exporter_volume_m3", "openings", "coding", "notices",
)  # fmt: skip
_COMPARED_APART = ("shape", "materials", "property_sets", "bill")
_facts = attrgetter(
    *(each.name for each in fields(Element) if each.name not in _IDS_AND_PLACE + _COMPARED_APART)
)
_measures = attrgetter("volume_m3", "surface_m2", "is_closed", "box_size_m", "facing_m2", "plan_m2")


class Lookalikes:
    """They have the same names, materials and properties, and the same measures to the last digit.

    They may differ in their ids, their wholes, their place and their meshes. Each row of a bill
    stands alone.
    """

    def __init__(self, elements: Sequence[Element]) -> None:
        numbers: dict[Hashable, int] = {}
        build_ups: dict[Hashable, int] = {}
        # Materials are slow to compare, and the elements of a type mostly share one list of them.
        lists = {id(element.materials): element.materials for element in elements}
        build_up_of = {key: build_ups.setdefault(own, key) for key, own in lists.items()}
        self._numbers = {
            e.key: numbers.setdefault(
                (
                    _facts(e),
                    e.shape and (_measures(e.shape), e.shape.box_axes.tobytes()),
                    build_up_of[id(e.materials)],
                    e.bill and (e.key,),
                    e.parent_id is None,
                    *map(id, e.property_sets),
                ),
                e.key,
            )
            for e in elements
        }

    def tell_apart(self, facts: Iterable[Hashable]) -> None:
        """From now on, lookalikes also agree in these facts: one for each element, in order."""
        numbers: dict[Hashable, int] = {}
        self._numbers = {
            key: numbers.setdefault((number, fact), key)
            for (key, number), fact in zip(self._numbers.items(), facts, strict=True)
        }

    def map(
        self,
        work: Callable[[Element], Result],
        elements: Sequence[Element],
        circumstances: Iterable[Hashable] | None = None,
    ) -> list[Result]:
        """Does `work` for the first of some lookalikes. The rest share its result and warnings.

        So what it reads of an element's ids, whole, place or mesh must be in `circumstances`,
        which has an entry for each element.
        """
        keys: Iterable[Hashable] = [self._numbers[element.key] for element in elements]
        if circumstances is not None:
            keys = zip(keys, circumstances, strict=True)
        known: dict[Hashable, tuple[Result, list[Notice]]] = {}
        results = []
        for element, key in zip(elements, keys, strict=True):
            if (found := known.get(key)) is None:
                earlier = len(element.notices)
                found = known[key] = work(element), element.notices[earlier:]
            elif found[1]:
                element.notices += found[1]
            results.append(found[0])
        return results

    def filter(
        self, holds: Callable[[Element], object], elements: Sequence[Element]
    ) -> list[Element]:
        return list(compress(elements, self.map(holds, elements)))
