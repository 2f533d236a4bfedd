"""What the lower-carbon options cost on a tower of 50,000 elements, beside its accounting.

python benchmarks/lower_options.py
"""

import time
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import write_tower

from precarbon.jobs.inputs import Factors, read_model
from precarbon.jobs.lower_options import lower_options
from precarbon.settings import Settings


def main() -> None:
    settings = Settings(library="eu")
    with TemporaryDirectory() as folder:
        tower = write_tower(Path(folder, "tower.ifc"), 50_000)
        building, _ = read_model(tower, settings, lambda *_: None)
        factors, started = Factors(settings), time.perf_counter()
        assessment = factors.assess(building, settings)
        accounting_s, started = time.perf_counter() - started, time.perf_counter()
        found = lower_options(assessment, None, {}, Path(folder, "lower.csv"))
        options_s = time.perf_counter() - started
    print(found["statement"])
    print(
        f"{options_s:.1f} s, which is {options_s / accounting_s:.0%} of the {accounting_s:.1f} s "
        "that one more accounting would take (target: under 20 %)"
    )


if __name__ == "__main__":
    main()
