"""The load search beside its heuristic, the decoder beside itself interpreted, and scaling.

python benchmarks/transport_search.py [FOLDER]
"""

import json
import random
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from timing import SHARED, precarbon, python

DECODE = """
import sys, timeit, pathlib
from precarbon.settings.transport import TransportSettings
from precarbon.transport import emissions, fleet, packing, piece_lists, solver
rules = fleet.Fleet(TransportSettings())
pieces = piece_lists.read_pieces(pathlib.Path(sys.argv[1]), rules.handling).pieces
trip = emissions.Trip(emissions.journey_over(rules.route))
solved = solver.Solver(pieces, rules.usual, rules, trip)
scratch, genes = packing.empty_packing(solved.problem, len(pieces)), solved.seeds()
print(min(timeit.repeat(lambda: packing.decode_all(solved.problem, scratch, genes), number=3)))
"""
# The range of length and width, and the height, in metres.
KINDS = {
    "slab": (2.4, 5.9, 1.9, 2.8, 0.21),
    "wall": (2.4, 6.0, 2.0, 2.9, 0.3),
    "beam": (4.0, 9.0, 0.4, 0.5, 0.7),
    "column": (3.0, 4.5, 0.6, 0.7, 0.6),
}


def plan(path: Path, out: str, *options: str) -> tuple[dict[str, Any], float]:
    seconds = precarbon("transport", path, "--out", out, *options).seconds
    return json.loads(Path(out, "result.json").read_text("ascii")), seconds


def write_storeys(path: Path, storeys: int) -> None:
    """250 pieces a storey, and no two storeys alike, so that no batch is solved from another."""
    rng, lines = random.Random(0), ["id,kind,storey,length_m,width_m,height_m,mass_t"]
    for number in range(250 * storeys):
        kind = rng.choices(list(KINDS), (5, 2, 2, 1))[0]
        short, long, narrow, wide, height = KINDS[kind]
        length, width = rng.uniform(short, long), rng.uniform(narrow, wide)
        mass_t = length * width * height * (0.7 if kind == "slab" else 1.6)
        lines.append(
            f"{number},{kind},{number // 250},{length:.2f},{width:.2f},{height},{mass_t:.2f}"
        )
    path.write_text("\n".join(lines), "ascii")


def main() -> None:
    paths = sorted(Path(sys.argv[1] if sys.argv[1:] else SHARED / "pieces").glob("*.csv"))
    largest = max(paths, key=lambda path: path.stat().st_size)
    with TemporaryDirectory() as out:
        plan(largest, out)  # compiles
        print("list       bound | heuristic      kg     s |    search      kg     s")
        rows, off_m = [], []
        for path in paths:
            runs = [plan(path, out, "--method", method) for method in ("greedy", "search")]
            figures = [n for r, seconds in runs for n in (len(r["trucks"]), r["gwp_kg"], seconds)]
            rows.append([runs[1][0]["lower_bound_trucks"], *figures])
            trucks = runs[1][0]["trucks"]
            off_m += [abs(t["centre_of_gravity_m"][0] - t["best_centre_m"]) for t in trucks]
        rows.append([sum(column) for column in zip(*rows, strict=True)])
        for name, row in zip([*(path.stem for path in paths), "in all"], rows, strict=True):
            print("{:10} {:5} | {:9} {:7.1f} {:5.1f} | {:9} {:7.1f} {:5.1f}".format(name, *row))
        print(
            f"The centres of gravity are {sum(off_m) / len(off_m):.2f} m from the middle on "
            f"average, and {max(off_m):.2f} m at most"
        )
        fast_s, slow_s = (
            float(python("-c", DECODE, largest, NUMBA_DISABLE_JIT=off).output) for off in "01"
        )
        print(f"The compiled decoder is {slow_s / fast_s:.0f} times as fast (target: 50)")
        seconds = []
        for storeys in (4, 40):
            write_storeys(Path(out, "pieces.csv"), storeys)
            result, took_s = plan(Path(out, "pieces.csv"), out)
            seconds.append(took_s)
            print(
                f"{250 * storeys:,} pieces: {took_s:.1f} s, {len(result['trucks'])} trucks "
                f"(heuristic {result['heuristic_trucks']}, bound {result['lower_bound_trucks']})"
            )
        print(f"{seconds[1] / seconds[0]:.1f} times as long (target: 12)")


if __name__ == "__main__":
    main()
