"""What the results of both ways of optimising have in common."""

from collections.abc import Sequence
from typing import Any

from precarbon.model.lifecycle import Assumption
from precarbon.model.notices import Concern, Notice
from precarbon.settings.frame import Basis
from precarbon.structure.codes import Detailing
from precarbon.structure.outputs.schedules import check_rows


def savings(baseline: dict[str, Any], best: dict[str, Any]) -> dict[str, Any]:
    before_kg = baseline["gwp_kg"]["total"]
    saved_kg = before_kg - best["gwp_kg"]["total"]
    share = saved_kg / before_kg if before_kg else 0.0
    return {"baseline": baseline, "best": best, "saving_kg": saved_kg, "saving_share": share}


def failure_notices(whose: str, detailing: Detailing) -> list[Notice]:
    return [
        Notice(
            Concern.FAILS_CHECK,
            f"{whose} fails {row['check']} ({row['clause']}) in {row['failing']} of its "
            f"{row['kind']}s, at up to {row['utilisation']:.2f}.",
        )
        for row in sorted(check_rows(detailing), key=lambda row: -row["utilisation"])
        if row["failing"]
    ]


def defaults_used(basis: Basis, tables: Sequence[str]) -> list[Assumption]:
    source = "Assumed: set it under [{}]"
    return [
        Assumption(name.capitalize(), f"{key} = {_shown(value)}", "the frame", source.format(name))
        for name in tables
        for key, value in getattr(basis, name)
        if key not in getattr(basis, name).model_fields_set and value != ()
    ]


def _shown(value: object) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(_shown, value))
    return f"{value:g}" if isinstance(value, float) else str(value).replace("False", "false")
