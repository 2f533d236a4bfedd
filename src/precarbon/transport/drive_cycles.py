"""Reads a drive cycle: a lorry's speed, second by second."""

from pathlib import Path

import numpy as np

from precarbon.errors import InputError
from precarbon.tables.reading import column_key, read_table
from precarbon.transport.emissions import Journey, journey_of_cycle

_MAX_SPEED_KMH, _MAX_ACCELERATION_M_S2, _MAX_GRADE_PERCENT = 150.0, 10.0, 30.0


def read_drive_cycle(path: Path) -> Journey:
    """speed_kmh, with time_s (a row a second if absent) and grade_percent (level if absent)."""
    columns = ("time_s", "speed_kmh", "grade_percent")
    table = read_table(path, ("speed_kmh",), columns, {"time_s": ("second", "seconds", "time")})
    for header, key in zip(table.headers, table.keys, strict=True):
        if key.startswith(("grade", "slope")) and key != column_key("grade_percent"):
            raise InputError(f"{path}: the unit of {header!r} is not clear. Name it grade_percent.")
    has_time = column_key("time_s") in table.keys
    readings: list[tuple[float, float, float]] = []
    for row in table.rows:
        time_s, speed_kmh = (
            row.value("time_s") if has_time else len(readings),
            row.value("speed_kmh"),
        )
        grade_percent = row.value("grade_percent") or 0.0
        if time_s is None or (readings and time_s <= readings[-1][0]):
            raise InputError(
                f"{row.place}: time_s must be later than in the row above. Sort the rows."
            )
        if speed_kmh is None or not 0 <= speed_kmh <= _MAX_SPEED_KMH:
            raise InputError(f"{row.place}: give speed_kmh from 0 to {_MAX_SPEED_KMH:g}.")
        if abs(grade_percent) > _MAX_GRADE_PERCENT:
            raise InputError(f"{row.place}: give grade_percent within ±{_MAX_GRADE_PERCENT:g}.")
        readings.append((time_s, speed_kmh / 3.6, grade_percent / 100))
        if len(readings) > 1:
            (before_s, before_m_s, _), (_, now_m_s, _) = readings[-2:]
            if abs(now_m_s - before_m_s) > _MAX_ACCELERATION_M_S2 * (time_s - before_s):
                raise InputError(f"{row.place}: no lorry changes speed so fast. Check the times.")
    if len(readings) < 2 or not any(speed for _, speed, _ in readings):
        raise InputError(f"{path} covers no distance. Give two rows or more, with a speed above 0.")
    return journey_of_cycle(*np.array(readings).T)
