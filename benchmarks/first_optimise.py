"""How much longer the first `optimise` takes than the second, for three inputs and both codes.

python benchmarks/first_optimise.py [WORD ...]    only the cases whose name has all these words
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import ROOT, SHARED, precarbon

MOST_LONGER_S = 30
EVALUATIONS = 120  # a longer search calls the same code, and only adds noise to the difference
INPUTS = (
    ROOT / "examples" / "frame.toml",
    ROOT / "ifc_samples" / "concrete_frame.ifc",
    SHARED / "models" / "co_station_frame.ifc",  # with flat slabs
)


def without_earthquake(frame_file: Path, folder: Path) -> Path:
    """The example's earthquake is stronger than the Eurocode checks cover."""
    copy = folder / frame_file.name
    copy.write_text(frame_file.read_text("utf-8").partition("[seismic]")[0], "utf-8")
    return copy


def longer_s(path: Path, code: str, folder: Path) -> float:
    name = f"{path.name}, {code}"
    if code == "eurocode" and path.suffix == ".toml":
        path = without_earthquake(path, folder)
    options = ("--code", code, "--seed", 1, "--evaluations", EVALUATIONS)
    first, second = (
        precarbon(
            "optimise", path, *options, "--out", folder / out, NUMBA_CACHE_DIR=str(folder / "numba")
        )
        for out in ("first", "second")
    )
    seconds = first.seconds - second.seconds
    print(
        f"{name:32} {first.seconds:7.1f} {second.seconds:8.1f} {seconds:8.1f} "
        f"{first.processor_seconds - second.processor_seconds:15.1f} {first.peak_mb:8.0f}",
        flush=True,
    )
    return seconds


def main(words: list[str]) -> None:
    print(f"{'':32} first s second s longer s processor s more  peak MB")
    found = []
    for path in INPUTS:
        for code in ("gb", "eurocode"):
            if all(word in f"{path.name} {code}" for word in words):
                with TemporaryDirectory() as folder:
                    found.append(longer_s(path, code, Path(folder)))
    print(f"The first run takes up to {max(found):.1f} s longer. The aim is {MOST_LONGER_S} s.")


if __name__ == "__main__":
    main(sys.argv[1:])
