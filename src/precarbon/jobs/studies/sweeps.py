"""The total at each value of a setting. A frame is designed again at each."""

from collections.abc import Sequence
from math import ceil
from typing import Any

from precarbon.errors import InputError, NoDesignError
from precarbon.jobs.studies.subject import Subject
from precarbon.model.building import Progress
from precarbon.model.notices import Concern, Notice
from precarbon.settings import Settings
from precarbon.settings.studies import Sweep
from precarbon.settings.varying import (
    ACCELERATION_G,
    DELIVERY_KM,
    SLAB_SPAN_M,
    is_of_frame,
    with_value,
)

Row = dict[str, Any]
DISTANCES_KM = (0.0, 50.0, 100.0, 200.0, 300.0, 400.0, 500.0)
_ACCELERATIONS_G = (0.05, 0.10, 0.15, 0.20, 0.30)


def check_sweeps(subject: Subject) -> None:
    """Before anything slow."""
    for sweep in subject.settings.sweeps:
        if is_of_frame(sweep.setting) and not subject.is_frame:
            raise InputError(
                f"A sweep of {sweep.setting} designs the frame again, so it needs a frame file or "
                f"a plan, and {subject.path.name} is neither. `precarbon optimise --relayout` "
                "writes a model's grid to parameters.xlsx."
            )
        for value in sweep.values:
            with_value(subject.settings, sweep.setting, value)


def frame_sweeps(subject: Subject) -> list[Sweep]:
    """The spans are those that one to four slabs in the widest bay have."""
    if not subject.is_frame:
        return []
    grid = subject.spec(subject.settings).grid
    spans_m = (ceil(max(grid.spans_x + grid.spans_y) / n * 20 - 1e-9) / 20 for n in (4, 3, 2, 1))
    return [
        Sweep(setting=SLAB_SPAN_M, values=tuple(m for m in spans_m if 1.5 <= m <= 6)),
        Sweep(setting=ACCELERATION_G, values=_ACCELERATIONS_G),
    ]


def distance_sweep(lines: dict[str, tuple[float, float]]) -> Row:
    series = {name: [kg + rate * km for km in DISTANCES_KM] for name, (kg, rate) in lines.items()}
    return {"setting": DELIVERY_KM, "values": list(DISTANCES_KM), "gwp_kg": series}


def run_sweeps(
    subject: Subject,
    settings: Settings,
    sweeps: Sequence[Sweep],
    variants: Sequence[str | None],
    progress: Progress,
) -> tuple[list[Row], list[Notice]]:
    rows, messages = [], []
    for sweep in sweeps:
        series: dict[str, list[float | None]] = {variant or "total": [] for variant in variants}
        for done, value in enumerate(sweep.values):
            progress(f"Sweeping {sweep.setting}", done / len(sweep.values))
            changed = with_value(settings, sweep.setting, value)
            for variant, totals_kg in zip(variants, series.values(), strict=True):
                try:
                    totals_kg.append(subject.total_kg(changed, variant))
                except NoDesignError as error:
                    totals_kg.append(None)
                    messages.append(f"{sweep.setting} = {value}, {variant or 'the frame'}: {error}")
        if len(sweep.values) > 1 and all(len(set(each)) == 1 for each in series.values()):
            messages.append(f"{sweep.setting} changes nothing in this total.")
        rows.append(
            {"setting": sweep.setting, "values": list(map(_shown, sweep.values)), "gwp_kg": series}
        )
    return rows, [Notice(Concern.STUDY, message) for message in messages]


def _shown(value: float | str) -> float | str:
    try:
        return float(value) if isinstance(value, str) and value[-1].isdigit() else value
    except (ValueError, IndexError):
        return value
