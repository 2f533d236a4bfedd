"""One evaluation against PyNite's analysis, and the savings and times of new frames."""

import json
import os
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from timing import ROOT, SHARED, precarbon

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(ROOT / "tests"))
OFFICE = SHARED / "reference" / "office-frame.toml"
TALL = f"[grid]\nspans_x = {[7.8] * 6}\nspans_y = {[7.2] * 4}\nstorey_heights = {[3.9] * 10}\n"


def against_pynite() -> float:
    from structure.frames import office, standard
    from structure.oracle import pynite_model

    space, ours, theirs = office(SHARED), [], []
    found = standard(space, 0.6, (0.4, 0.85), (0.35, 0.75))
    for _ in range(5):
        model = pynite_model(found.frame, found.detailing.analysis.lateral)
        started = time.perf_counter()
        model.analyze_linear(check_stability=False)
        theirs.append(time.perf_counter() - started)
        for _ in range(40):
            fresh = office(SHARED)  # so that its plan is laid out anew
            started = time.perf_counter()
            fresh.evaluate(found.design)
            ours.append(time.perf_counter() - started)
    ratio = median(theirs) / median(ours)
    print(
        f"Evaluation {1e3 * median(ours):.1f} ms, PyNite {1e3 * median(theirs):.0f} ms: "
        f"{ratio:.0f}x"
    )
    return ratio


def optimised(path: Path, folder: Path, *options: object) -> tuple[float, float]:
    run = precarbon("optimise", path, "--out", folder / "out", *options)
    result = json.loads((folder / "out" / "result.json").read_bytes())
    print(
        f"{path.stem} {' '.join(map(str, options))}: {result['saving_share']:.2%} saved, "
        f"{result['engineer_saving_share']:.2%} against uniform sections, search "
        f"{result['search_seconds']:.0f} s, job {run.seconds:.0f} s, {run.peak_mb:.0f} MB",
        flush=True,
    )
    return result["saving_share"], run.peak_mb


if __name__ == "__main__":
    ratio = against_pynite()
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        least = min(optimised(OFFICE, folder, "--seed", seed)[0] for seed in range(5))
        optimised(OFFICE, folder, "--free")
        optimised(ROOT / "examples" / "frame.toml", folder)
        (folder / "ten-storeys.toml").write_text(TALL, "ascii")
        peak_mb = optimised(folder / "ten-storeys.toml", folder)[1]
    sys.exit(ratio < 150 or least < 0.106 or peak_mb > 2000)
