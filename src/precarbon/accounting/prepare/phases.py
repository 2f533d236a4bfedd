"""Leaves out what the model marks as demolished or temporary, and names what it marks existing."""

from precarbon.accounting.prepare.lookalikes import Lookalikes
from precarbon.accounting.prepare.materials import Matcher
from precarbon.model.building import Element, lineage
from precarbon.model.hints import Hint
from precarbon.model.notices import Concern, Notice

EXISTING = "your setting for existing elements"
_STATUS_PROPERTIES = (
    "status", "renovation status", "renovationstatus", "umbau-status", "umbaustatus",
    "renovatiestatus", "état de rénovation", "estado de rehabilitación", "phase created", "phase",
    "phase erstellt", "phase de création", "fase de creación", "fase criada", "创建的阶段",
    "構築フェーズ", "стадия возведения",
)  # fmt: skip
_DEMOLITION_PROPERTIES = (
    "phase demolished", "phase abgebrochen", "phase de démolition", "fase de derribo",
    "fase demolida", "拆除的阶段", "解体フェーズ", "стадия сноса",
)  # fmt: skip
_NO_PHASE = {
    "", "-", "-1", "none", "n/a", "null", "keine", "keiner", "geen", "aucun", "aucune", "aucun(e)",
    "ninguno", "ninguna", "nenhum", "nenhuma", "nessuno", "ingen", "无", "なし", "нет",
}  # fmt: skip
_NAMES = frozenset((*_STATUS_PROPERTIES, *_DEMOLITION_PROPERTIES))
_LISTED = 5


def leave_out_the_unbuilt(
    by_id: dict[int, Element], lookalikes: Lookalikes, matcher: Matcher, counts_existing: bool
) -> list[Notice]:
    """An element with no status of its own has that of its whole."""
    phases = lookalikes.map(lambda each: _phase(each, matcher), list(by_id.values()))
    own = {key: phase for key, phase in zip(by_id, phases, strict=True) if phase}
    found: dict[Hint, list[Element]] = {}
    for element in (each for each in by_id.values() if own and not each.exclusion):
        phase = next((own[each.key] for each in lineage(element, by_id) if each.key in own), None)
        if phase and not element.is_container:
            found.setdefault(phase, []).append(element)
    notices = []
    for phase, elements in found.items():
        is_existing = phase is Hint.EXISTING
        for element in () if is_existing and counts_existing else elements:
            element.exclusion = EXISTING if is_existing else phase.value
        fate = "counted" if is_existing and counts_existing else "left out"
        names = ", ".join(each.label for each in elements[:_LISTED])
        message = (
            f"{len(elements):,} {phase} elements, of "
            f"{sum(each.volume_m3 or 0.0 for each in elements):,.1f} m³, were {fate}: {names}"
            + (" and others." if len(elements) > _LISTED else ".")
        )
        notices.append(Notice(Concern.EXISTING if is_existing else Concern.NOT_BUILT, message))
    return notices


def _phase(element: Element, matcher: Matcher) -> Hint | None:
    hints: set[Hint] = set()
    for values in (each.values for each in element.property_sets):
        for name in values.keys() & _NAMES:
            if isinstance(value := values[name], str) and name in _STATUS_PROPERTIES:
                hints |= matcher.hints(value)
            elif isinstance(value, str) and value.strip(" <>").casefold() not in _NO_PHASE:
                hints.add(Hint.DEMOLISHED)
        if hints:  # its own properties come before its type's
            break
    return next((h for h in (Hint.TEMPORARY, Hint.DEMOLISHED, Hint.EXISTING) if h in hints), None)
