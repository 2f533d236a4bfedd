"""Time, memory and file sizes of assess on 40-storey towers of 5,000, 50,000 and 500,000 elements.

python benchmarks/tower_scaling.py
"""

import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import repeat
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright
from timing import Run, precarbon, write_tower


def seconds_to_open(report: Path) -> float:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"),
            args=["--no-sandbox", "--enable-unsafe-swiftshader"],
        )
        page, started = browser.new_page(), time.perf_counter()
        page.goto(report.as_uri(), timeout=300_000)
        page.wait_for_selector("#model[data-ready]", timeout=300_000)
        return time.perf_counter() - started


def print_sizes(model: Path, out: Path) -> None:
    sizes_mb = {path.name: path.stat().st_size / 1e6 for path in sorted(out.iterdir())}
    all_mb, input_mb = sum(sizes_mb.values()), model.stat().st_size / 1e6
    print("  " + ", ".join(f"{name} {mb:.1f} MB" for name, mb in sizes_mb.items()))
    print(
        f"  model.ifc is {sizes_mb['model.ifc'] / input_mb:.2f} times its input of "
        f"{input_mb:.1f} MB (target: 2); all outputs are {all_mb:.0f} MB (target: 400), or "
        f"{all_mb - sizes_mb['ledger.csv']:.0f} MB without ledger.csv"
    )


def described(run: Run) -> str:
    times = f"{run.seconds:.1f} s, {run.processor_seconds:.1f} s of processor"
    return f"{times}, {run.together_mb:,.0f} MB"


def print_time_with_a_new_mapping(model: Path) -> None:
    """Both runs have a cache, which is empty before the first."""
    with TemporaryDirectory() as folder:
        mapping, cache = Path(folder, "choices.csv"), {"PRECARBON_CACHE": folder}
        mapping.write_text("name,factor\nConcrete C30/37,concrete-c40\n", "utf-8")
        first = precarbon("assess", model, "--out", Path(folder, "first"), **cache)
        print(f"  a first run that keeps its take-off: {described(first)}")
        for name, only in (("all files", ()), ("the report alone", ("--only", "report"))):
            out = Path(folder, name)
            run = precarbon("assess", model, "--out", out, "--mapping", mapping, *only, **cache)
            share = run.seconds / first.seconds
            print(
                f"  a new mapping, {name}: {described(run)}; {share:.2f} of its time (target: 0.5)"
            )


def print_time_of_ten_models(tower: Run) -> None:
    """Each holds four storeys of a tower with ten times the floor area."""
    with TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        parts = [range(first, first + 4) for first in range(0, 40, 4)]
        paths = [Path(folder, f"storeys-from-{part.start:02}.ifc") for part in parts]
        models = list(pool.map(write_tower, paths, repeat(500_000), parts))
        run = precarbon("assess", *models, "--combine", "--out", Path(folder, "out"))
    print(
        f"500,000 elements in ten models: {described(run)}; {run.seconds / tower.seconds:.1f} "
        "times as long as 50,000 (target: 12, under 10,000 MB)"
    )


def main() -> None:
    runs = []
    with TemporaryDirectory() as folder:
        model, report = Path(folder, "tower.ifc"), Path(folder, "out", "report.html")
        for elements in (5_000, 50_000):
            write_tower(model, elements)
            runs.append(precarbon("assess", model, "--out", report.parent))
            print(
                f"{elements:,} elements: {described(runs[-1])}; "
                f"a report of {report.stat().st_size / 1e6:.0f} MB, drawn in "
                f"{seconds_to_open(report):.0f} s without a graphics card"
            )
            print_sizes(model, report.parent)
        print_time_with_a_new_mapping(model)
    print(f"{runs[1].seconds / runs[0].seconds:.1f} times as long (target: 12, under 2,000 MB)")
    print_time_of_ten_models(runs[1])


if __name__ == "__main__":
    main()
