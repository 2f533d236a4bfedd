"""What overlaps add to the time of assess, on the real models and on the 50,000-element tower.

The search for them is timed inside the same run as the whole job, so that both see one machine.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import SHARED, python, write_tower

MOST_ADDED = 0.20
TIMED = """
import sys, time
import precarbon
from precarbon.accounting.prepare import elements

find, spent = elements.find_overlaps, []
def timed(*arguments):
    started = time.perf_counter()
    found = find(*arguments)
    spent.append(time.perf_counter() - started)
    return found

elements.find_overlaps = timed
precarbon.assess(sys.argv[1], sys.argv[2])
print(sum(spent))
"""


def added_share(model: Path, folder: Path) -> float:
    run = python("-c", TIMED, model, folder / "out")
    if run.status:
        sys.exit(run.output)
    own_s = float(run.output.split()[-1])
    share = own_s / (run.seconds - own_s)
    print(f"{model.stem}: {own_s:.2f} s of {run.seconds:.1f} s, which adds {share:.0%}", flush=True)
    return share


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        models = sorted((SHARED / "models").glob("*.ifc"))
        models.append(write_tower(folder / "tower.ifc", 50_000))
        sys.exit(max(added_share(model, folder) for model in models) > MOST_ADDED)
