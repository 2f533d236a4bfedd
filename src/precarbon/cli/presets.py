"""An assessment's preset, allowances and benchmarks, in the terminal."""

from typing import Any


def print_preset(result: dict[str, Any]) -> None:
    from precarbon.cli.terminal import say

    if suggestion := result["preset_suggestion"]:
        say()
        say(suggestion)
    if not (preset := result["preset"]):
        return
    say()
    say(preset["statement"], "bold")
    for departure in preset["departures"]:
        say(f"Departure: {departure}", "yellow")
    for row in (*preset["allowances"], *result["benchmarks"]):
        say(row["statement"])
