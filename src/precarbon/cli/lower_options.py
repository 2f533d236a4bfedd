"""The best of an assessment's lower-carbon options, in the terminal."""

from typing import Any

_SHOWN = 3


def print_lower_options(result: dict[str, Any]) -> None:
    from precarbon.cli.terminal import print_table, say
    from precarbon.model.wording import number

    lower = result["lower_options"]
    if not lower["materials"]:
        return
    say()
    say(lower["statement"])
    best = [(row, row["options"][0]) for row in lower["materials"] if row["options"]]
    best.sort(key=lambda pair: -pair[1]["saving_kg"])
    if best:
        rows = [(row["factor_name"], o["name"], number(o["saving_kg"])) for row, o in best[:_SHOWN]]
        print_table(("Instead of", "Use", "kg CO2e saved"), rows, texts=2)
    if name := lower["mapping_file"]:
        say(f"To count them, read their caveats in the report, and pass {name} with --mapping.")
