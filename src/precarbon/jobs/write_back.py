"""Writes results back: into model.ifc, or into revit.json for the add-in."""

from pathlib import Path
from typing import TYPE_CHECKING

from precarbon.ifc.write_target import WriteBackTarget
from precarbon.jobs.annotations import Annotations
from precarbon.model.annotations import IMPACTS_SET, TRANSPORT_SET, ZONE_SET, Annotation
from precarbon.model.building import KEYS_PER_MODEL, Source
from precarbon.model.notices import Notice

if TYPE_CHECKING:
    from precarbon.revit.takeoff import RevitModel


def write_back(
    target: "WriteBackTarget | RevitModel",
    folder: Path,
    assessed: Annotations | None,
    trucks: dict[int, Annotation] | None = None,
    source: Source | None = None,
) -> list[Notice]:
    """What is None stays as the model has it. `source` says which of several models it is."""
    if source and trucks:
        by_id = ((key - source.first_key, load) for key, load in trucks.items())
        trucks = {step_id: load for step_id, load in by_id if 0 <= step_id < KEYS_PER_MODEL}
    if not isinstance(target, WriteBackTarget):
        from precarbon.revit.exchange import REPLY_FILE, write_reply
        from precarbon.revit.write_back import carbon_values, truck_values

        if assessed:
            reply = carbon_values(target, assessed.result | {"elements": assessed.rows_of(source)})
        else:
            reply = truck_values(target, trucks or {})
        write_reply(folder / REPLY_FILE, reply)
        return []
    from precarbon.ifc.write_back import write_model

    written = assessed.of(source) if assessed else {}
    for step_id, load in (trucks or {}).items():
        old = written.get(step_id, Annotation({}))
        written[step_id] = Annotation({**old.sets, **load.sets}, old.life_cycle)
    replaced = [IMPACTS_SET, ZONE_SET] * bool(assessed) + [TRANSPORT_SET] * (trucks is not None)
    return write_model(target, written, folder / "model.ifc", replaced)
