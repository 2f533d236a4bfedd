"""Finds the concrete that each modelled bar lies in, so that no allowance comes on top of it."""

from collections import defaultdict
from dataclasses import dataclass, field

from precarbon.accounting.prepare.spatial import bounds, meeting_pairs
from precarbon.model.annotations import BARS_KG, COUNTED_BARS_KG
from precarbon.model.building import Element
from precarbon.model.factors import STEEL_KG_M3
from precarbon.model.notices import Concern
from precarbon.model.probing import points_on

FEW_BARS_KG_M3 = 30.0
_SAMPLES = 24
_LEAST_SHARE = 0.25  # of a bar, for it to reinforce a second element: a starter bar does not
_COVER_M = 0.005


@dataclass(slots=True)
class Reinforcement:
    host_of: dict[int, int] = field(default_factory=dict)  # bar to concrete, by STEP id
    bars_m3: dict[int, float] = field(default_factory=lambda: defaultdict(float))  # by concrete


def stated_bars_kg(element: Element) -> float | None:
    values = (v for name in (COUNTED_BARS_KG, BARS_KG) for v in element.properties(name.lower()))
    numbers = (v for v in values if not isinstance(v, str | bool) and 0 <= v < 1e9)
    return next(map(float, numbers), None)


def place_bars(bars: list[Element], concrete: list[Element]) -> Reinforcement:
    found = Reinforcement()
    # A bar with no volume counts for nothing, and concrete that lists its bars is not one of them.
    concrete_keys = {host.key for host in concrete}
    bars = [bar for bar in bars if bar.key not in concrete_keys and (bar.volume_m3 or bar.shape)]
    shaped_bars = [(bar, bar.shape) for bar in bars if bar.shape]
    hosts = [(host, host.shape) for host in concrete if host.shape] if shaped_bars else []
    candidates: dict[int, list[int]] = defaultdict(list)
    pairs = meeting_pairs(*bounds([s for _, s in shaped_bars]), *bounds([s for _, s in hosts]))
    for bar_index, host_index in zip(*(each.tolist() for each in pairs), strict=True):
        candidates[bar_index].append(host_index)
    for bar_index, host_indices in candidates.items():
        bar, shape = shaped_bars[bar_index]
        points, _ = points_on(shape.mesh, _SAMPLES)  # a bar has its vertices at its ends alone
        shares = {k: float(hosts[k][1].box_holds(points, _COVER_M).mean()) for k in host_indices}
        # A column's box lies within its slab's, and is the likelier host.
        best = max(shares, key=lambda k: (shares[k], -hosts[k][1].box_volume_m3))
        if shares[best]:
            found.host_of[bar.key] = hosts[best][0].key
            for k, share in shares.items():
                if k == best or (share >= _LEAST_SHARE and shares[best] + share <= 1.2):
                    found.bars_m3[hosts[k][0].key] += share * (bar.volume_m3 or 0.0)
    _place_by_relation([bar for bar in bars if bar.key not in found.host_of], concrete, found)
    return found


def _place_by_relation(bars: list[Element], concrete: list[Element], found: Reinforcement) -> None:
    """By the parent or the assembly. Failing those, bars with no body are their whole storey's,
    if they are enough to reinforce it."""
    largest: dict[int | None, Element] = {}
    for host in sorted(concrete, key=lambda each: each.volume_m3 or 0.0):
        largest[host.parent_id] = host
    largest |= {host.key: host for host in concrete}
    loose: dict[int | None, list[Element]] = defaultdict(list)
    for bar in bars:
        if bar.parent_id is not None and bar.parent_id in largest:
            host_id = found.host_of[bar.key] = largest[bar.parent_id].key
            found.bars_m3[host_id] += bar.volume_m3 or 0.0
        elif bar.shape is None and bar.volume_m3:
            loose[bar.storey_id].append(bar)
    for storey_id, own in loose.items():
        hosts = [host for host in concrete if storey_id in (None, host.storey_id)]
        total_m3 = sum(host.volume_m3 or 0.0 for host in hosts)
        if not total_m3:
            continue
        share = sum(bar.volume_m3 or 0.0 for bar in own) / total_m3
        is_enough = share * STEEL_KG_M3 >= FEW_BARS_KG_M3
        for host in hosts if is_enough else ():
            found.bars_m3[host.key] += share * (host.volume_m3 or 0.0)
        fate = "and replace its allowances" if is_enough else "too little to replace its allowances"
        message = f"Such bars give their storey's concrete {share * STEEL_KG_M3:.3g} kg/m³, {fate}."
        for bar in own:
            bar.warn(Concern.LOOSE_BARS, message)
