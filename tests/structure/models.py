"""Models to check and optimise in the tests."""

import precarbon
from ifc_samples.irregular_frames import Sketch
from precarbon.jobs.optimise.model_job import ModelJob
from support import assessment_of, measured, write

STATED = {
    "loads": {"finishes_kn_m2": 1.5, "live_kn_m2": 2.5, "snow_kn_m2": 0.65, "wind_kn_m2": 0.3},
    "seismic": {"acceleration_g": 0.1},
}


XS, YS = (0, 6, 12), (0, 6)


def two_storeys(**options):
    sketch = Sketch()
    for z in ((0, 3.6), (3.6, 7.2)):
        sketch.storey(XS, YS, z, **options)
    return sketch


def read(model, **frame):
    """Of a path, a ModelBuilder or a Building."""
    building = model if hasattr(model, "elements") else measured(model)
    return ModelJob(assessment_of(building, frame=frame))


def frame_of(job):
    sized = job.structure.frame.sized
    return sized.at(sized.sizes)


def _run(job, model, folder, config, **options):
    folder.mkdir(exist_ok=True)
    path = model.write(folder / "in.ifc") if hasattr(model, "add_box") else model
    return job(path, folder / "out", config=write(folder / "settings.toml", config), **options)


def optimised(model, folder, config="", **options):
    return _run(precarbon.optimise, model, folder, config, **{"evaluations": 240} | options)


def checked(model, folder, config="", **options):
    return _run(precarbon.check, model, folder, config, **options)


def reasons(result):
    return {row["element"]: row["reason"] for row in result["kept"]}


def resized(result):
    return {row["element"]: row for row in result["changes"] if row["action"] == "resize"}


def member(result, name):
    """Its worst span, storey or panel."""
    rows = (row for row in result["members"] if row["element"] == name)
    return max(rows, key=lambda row: row["utilisation"])


def warnings(result):
    return " ".join(text for group in result["warnings"] for text in group["examples"])
