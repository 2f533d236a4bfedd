"""A body that crashes or hangs a kernel costs only its own answer."""

import shutil

import ifcopenshell
import pytest

from precarbon.ifc import kernels
from precarbon.ifc.geometry_copy import write_geometry_copy
from precarbon.ifc.index import ModelIndex
from precarbon.ifc.units import project_units
from support import SAMPLES, write

FRAME = SAMPLES / "small_frame_ifc4.ifc"
FAILING_WORKER = """
import os, runpy, time
worker = runpy.run_path({worker!r})

def failing(opened):
    def kernel(path):
        mesh = opened(path)
        return lambda ids: {failure} if {step_id} in ids else mesh(ids)
    return kernel

worker["_KERNELS"].update({{name: failing(each) for name, each in worker["_KERNELS"].items()}})
worker["main"]()
"""


@pytest.fixture
def ids():
    return sorted(each.id() for each in ifcopenshell.open(FRAME).by_type("IfcColumn"))[:4]


def failing_kernels(tmp_path, monkeypatch, step_id, failure, losses):
    script = FAILING_WORKER.format(worker=str(kernels._WORKER), step_id=step_id, failure=failure)
    monkeypatch.setattr(kernels, "_WORKER", write(tmp_path / "failing.py", script))
    shutil.copy(FRAME, tmp_path / "model.ifc")
    return kernels.Kernels(tmp_path / "model.ifc", on_loss=losses.append)


@pytest.mark.parametrize("failure", ["os._exit(1)", "time.sleep(600)"])
def test_ifcopenshell_goes_on_with_the_next_element(tmp_path, monkeypatch, ids, failure):
    monkeypatch.setattr(kernels, "EXACT_SECONDS_PER_ELEMENT", 3.0)
    losses = []
    with failing_kernels(tmp_path, monkeypatch, ids[1], failure, losses) as geometry:
        assert list(geometry.exact(ids, lambda _: None)) == [ids[0], *ids[2:]]
        assert list(geometry.uncut(ids[2:])) == ids[2:]
    assert losses == ["exact"]


def test_ifclite_goes_on_with_the_next_batch(tmp_path, monkeypatch, ids):
    monkeypatch.setattr(kernels, "_FAST_BATCH_MIN_ELEMENTS", 1)
    losses = []
    with failing_kernels(tmp_path, monkeypatch, ids[1], "os._exit(1)", losses) as geometry:
        found = [(done, list(shapes)) for done, shapes in geometry.start_fast(ids)]
    assert found == [(0.25, ids[:1]), (0.5, []), (0.75, ids[2:3]), (1.0, ids[3:])]
    assert losses == ["fast"]


def test_the_kernels_are_spared_the_properties_and_nothing_else(tmp_path):
    model = ifcopenshell.open(FRAME)
    gone = b"\r\n#1=IFCQUANTITYAREA('a;''b',$,$,1.,$);\r\n#2= IFCPROPERTYSET('x',$,$,$,(#3));"
    kept = (
        b"\r\n#3=IFCPROPERTYSINGLEVALUE('a',$,$,$);#4=IFCDIRECTION((1.,0.));"
        b"\r\n/*\r\n#5=IFCPROPERTYSET( */ #6=IFCDIRECTION((0.,1.));\r\n"
    )
    index = ModelIndex(model, project_units(model))
    write_geometry_copy(b"DATA;" + gone + kept, index, (), (), tmp_path / "copy.ifc")
    assert (tmp_path / "copy.ifc").read_bytes() == b"DATA;" + kept
