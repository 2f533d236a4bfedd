"""Five real structural models: how much is checked and saved, and the time beside `assess`."""

import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import SHARED, Run, precarbon

MODELS = (
    "cn_10storey_frame", "co_station_frame", "in_duplex_frame", "br_rebar_frame", "mad_scientist",
)  # fmt: skip
MOST_SECONDS, MOST_MB = 120, 2000


def run_on(name: str, command: str, folder: Path) -> tuple[Run, dict]:
    mapping, out = SHARED / "models" / f"{name}.mapping.csv", folder / f"{name}-{command}"
    options = ("--mapping", mapping) * mapping.exists()
    run = precarbon(command, next(SHARED.glob(f"*/{name}.ifc")), "--out", out, *options)
    return run, json.loads((out / "result.json").read_bytes())


def is_within_limits(name: str, folder: Path) -> bool:
    (assess, _), (check, checked), (optimise, lighter) = (
        run_on(name, command, folder) for command in ("assess", "check", "optimise")
    )
    count = len({each for r in checked["members"] if r["kind"] != "slab" for each in r["ids"]})
    left = sum(
        row["kind"] in ("column", "beam") and "on the ground" not in row["reason"]
        for row in checked["kept"]
    )
    peak_mb = max(check.peak_mb, optimise.peak_mb)
    print(
        f"{name}: {count} of {count + left} columns and beams checked in {check.seconds:.0f} s; "
        f"{lighter['saving_kg']:,.0f} kg ({lighter['saving_share']:.1%}) saved in "
        f"{optimise.seconds:.0f} s, {optimise.seconds / assess.seconds:.1f} times as long as "
        f"assess; {peak_mb:.0f} MB",
        flush=True,
    )
    return max(check.seconds, optimise.seconds) < MOST_SECONDS and peak_mb < MOST_MB


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        verdicts = [is_within_limits(name, Path(scratch)) for name in MODELS]
    sys.exit(not all(verdicts))
