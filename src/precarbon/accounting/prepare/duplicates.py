"""Finds elements that share an id."""

from collections import defaultdict

from precarbon.model.building import Element
from precarbon.model.notices import Concern


def flag_shared_ids(elements: list[Element]) -> None:
    if len({element.global_id for element in elements}) == len(elements):
        return
    same_id: dict[tuple[str, str], list[Element]] = defaultdict(list)
    for element in elements:
        same_id[element.model, element.global_id].append(element)
    for (_, global_id), alike in same_id.items():
        for element in alike if global_id and len(alike) > 1 else ():
            message = f"{len(alike)} elements have the GlobalId {global_id}."
            element.warn(Concern.DUPLICATE_GLOBAL_ID, message)
