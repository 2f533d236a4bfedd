"""From an IFC file to a Building: every element, its size, its materials, and their origin."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from precarbon.ifc.kernels import Kernels
from precarbon.ifc.source import IfcSource
from precarbon.ifc.write_target import WriteBackTarget
from precarbon.model.building import Building, Progress


def take_off(
    source: IfcSource,
    *,
    exact: bool = False,
    progress: Progress = lambda *_: None,
    on_loss: Callable[[str], None] = lambda _: None,
) -> tuple[Building, WriteBackTarget]:
    """With `exact`, IfcOpenShell meshes every element instead of only the doubtful ones.

    `on_loss` is told the name of each kernel that crashed, hung or did not start.
    """
    progress("Reading the model", 0.0)
    with (
        TemporaryDirectory(prefix="precarbon-", ignore_cleanup_errors=True) as scratch,
        Kernels(Path(scratch) / "geometry.ifc", is_fine=exact, on_loss=on_loss) as kernels,
    ):
        # Only now, so that this process and the child load IfcOpenShell side by side.
        from precarbon.ifc.reader import read

        return read(source, kernels, exact, progress)
