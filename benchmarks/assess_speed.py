"""The whole assess job against IfcOpenShell's default tessellation alone, on two threads.

python benchmarks/assess_speed.py [models] [ifc] [tower] [FOLDER]

Ours includes start-up and every output. The peer's leaves out its start-up and its parsing.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import ROOT, SHARED, Run, precarbon, python, write_tower

PEER = """
import sys, time, ifcopenshell, ifcopenshell.geom
model = ifcopenshell.open(sys.argv[1])
started = time.perf_counter()
shapes = ifcopenshell.geom.iterator(ifcopenshell.geom.settings(), model, 2)
if shapes.initialize():
    while shapes.get() and shapes.next():
        pass
print(time.perf_counter() - started)
"""
TARGETS = {"models": 1.5, "ifc": 3, "tower": 4}
TOWER_TARGET_MB = 1200


def side_by_side(path: Path) -> tuple[Run, float] | None:
    with TemporaryDirectory() as out:
        ours = precarbon("assess", path, "--out", out, may_refuse=True)
    peer = python("-c", PEER, path)
    if ours.status or peer.status:
        print(f"{path.name:32} left out: exit {ours.status} and {peer.status}")
        return None
    seconds = float(peer.output.split()[-1])
    print(f"{path.name:32} {ours.seconds:12.1f} {seconds:8.1f}", flush=True)
    return ours, seconds


def compare(name: str, paths: list[Path]) -> None:
    print(f"{name:32} {'precarbon s':>12} {'peer s':>8}")
    pairs = [pair for path in paths if (pair := side_by_side(path))]
    ours_s, peer_s = sum(run.seconds for run, _ in pairs), sum(seconds for _, seconds in pairs)
    print(f"{'in all':32} {ours_s:12.1f} {peer_s:8.1f}")
    target = f" (target: {TARGETS[name]})" if name in TARGETS else ""
    print(
        f"precarbon is {peer_s / ours_s:.2f} times as fast{target}, and the faster on "
        f"{sum(run.seconds < seconds for run, seconds in pairs)} of {len(pairs)} files. Its "
        f"processes together took at most {max(run.together_mb for run, _ in pairs):,.0f} MB"
        + f" (target: {TOWER_TARGET_MB:,})" * (name == "tower")
        + ".\n"
    )


def main() -> None:
    python("-m", "compileall", "-q", "src")  # as pip does for an installed copy
    with TemporaryDirectory() as scratch:
        precarbon("assess", ROOT / "ifc_samples" / "small_frame_ifc4.ifc", "--out", scratch)
        for name in sys.argv[1:] or TARGETS:
            if name == "tower":
                compare(name, [write_tower(Path(scratch, "tower.ifc"), 50_000)])
            else:
                compare(
                    name, sorted((SHARED / name if name in TARGETS else Path(name)).glob("*.ifc"))
                )


if __name__ == "__main__":
    main()
