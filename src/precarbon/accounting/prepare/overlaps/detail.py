"""Which of several models shows a kind of element in the most detail."""

from collections import defaultdict
from math import log

from precarbon.accounting.prepare.overlaps.order import Claimant
from precarbon.accounting.prepare.patterns import fits
from precarbon.model.building import KEYS_PER_MODEL, Building, Kind

_FINER = 1.5  # pieces must be so much smaller to count as more detailed


def rank_by_detail(claimants: list[Claimant], building: Building, prefer: tuple[str, ...]) -> None:
    """The user's choice comes first. Then come matched materials, a model that is not an
    architect's, plain pieces before layered ones, smaller pieces, and a model with bars."""
    groups: dict[tuple[str, Kind], list[Claimant]] = defaultdict(list)
    for each in claimants if building.models else ():
        groups[each.element.model, each.role].append(each)
    numbers = {space.key // KEYS_PER_MODEL for space in building.spaces}
    with_spaces = {model.file_name for k, model in enumerate(building.models) if k in numbers}

    def key(group: tuple[str, Kind]) -> tuple[object, ...]:
        model, members = group[0], groups[group]
        volumes_m3 = [each.element.volume_m3 or 0.0 for each in members]
        whole_m3 = sum(volumes_m3) or 1e-9
        pairs = list(zip(members, volumes_m3, strict=True))
        has_fillings = any((model, kind) in groups for kind in (Kind.DOOR, Kind.WINDOW))
        return (
            next((k for k, name in enumerate(prefer) if is_named(model, name)), len(prefer)),
            sum(m3 for each, m3 in pairs if each.family is None) > whole_m3 / 2,
            model in with_spaces or (has_fillings and (model, Kind.WALL) in groups),
            sum(m3 for each, m3 in pairs if len(each.shares) > 1) > whole_m3 / 2,
            round(log(max(sum(m3**2 for m3 in volumes_m3) / whole_m3, 1e-9), _FINER)),
            (model, Kind.REINFORCEMENT) not in groups,
            model,
        )

    for rank, group in enumerate(sorted(groups, key=key)):
        for each in groups[group]:
            each.detail = rank


def is_named(file_name: str, pattern: str) -> bool:
    return fits((pattern,), file_name, file_name.rpartition(".")[0])
