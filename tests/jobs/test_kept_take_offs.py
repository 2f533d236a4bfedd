"""The cache saves the take-off, and never changes a result."""

import json
import os
import pickle
import shutil
import subprocess
import sys
import time
from dataclasses import fields, replace

import numpy as np
import pytest

import precarbon
from precarbon.ifc import kernels, takeoff
from precarbon.jobs import kept_take_offs
from precarbon.jobs.inputs import read_model
from precarbon.jobs.kept_take_offs import Place
from precarbon.jobs.kept_take_offs.encoding import decoded, encoded
from precarbon.jobs.supplies import Supplies, supplied
from precarbon.revit import takeoff as revit_takeoff
from precarbon.settings import Settings
from support import ROOT, SAMPLES, write

FRAME, EXPORT = (
    SAMPLES / "small_frame_ifc4.ifc",
    ROOT / "tests/released/data/0.1.0/revit/model.json",
)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("PRECARBON_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache" / "take-offs"


def forbid(monkeypatch, module, name):
    def measure(*_, **__):
        raise LookupError("measured again")

    monkeypatch.setattr(module, name, measure)


def read(path, **settings):
    return read_model(path, Settings(**settings), lambda *_: None)[0]


def test_only_an_equal_model_and_program_get_the_take_off(folder, tmp_path, monkeypatch):
    first = precarbon.assess(FRAME, tmp_path / "one", only="model")
    forbid(monkeypatch, takeoff, "take_off")
    moved = shutil.copy(FRAME, tmp_path / FRAME.name)
    assert precarbon.assess(moved, tmp_path / "two", only="model") == first
    edited = write(tmp_path / FRAME.name, FRAME.read_text("utf-8").replace("Column 1", "Column A"))
    renamed = shutil.copy(FRAME, tmp_path / "other.ifc")
    for path, settings in ((edited, {}), (renamed, {}), (FRAME, {"geometry": "exact"})):
        with pytest.raises(LookupError):
            read(path, **settings)
    with supplied(Supplies()), pytest.raises(LookupError):  # as in the service
        read(FRAME)
    with monkeypatch.context() as patch:
        patch.setenv("PRECARBON_CACHE", "Off")
        with pytest.raises(LookupError):
            read(FRAME)
    monkeypatch.setattr(kept_take_offs, "program_fingerprint", lambda: "another")
    with pytest.raises(LookupError):
        read(FRAME)


def test_a_choice_in_revit_needs_no_new_take_off(folder, tmp_path, monkeypatch):
    before = precarbon.assess(EXPORT, tmp_path / "one", only="result")
    export = json.loads(EXPORT.read_bytes())
    export["project"]["choices"] = {before["materials"][0]["name"]: "exclude"}
    chosen = write(tmp_path / "model.json", json.dumps(export))
    with monkeypatch.context() as patch:
        forbid(patch, revit_takeoff, "model_of")
        after = precarbon.assess(chosen, tmp_path / "two", only="model")
        export["elements"].pop()
        (tmp_path / "less").mkdir()
        with pytest.raises(LookupError):
            read(write(tmp_path / "less/model.json", json.dumps(export)))
    monkeypatch.setenv("PRECARBON_CACHE", "off")
    assert after == precarbon.assess(chosen, tmp_path / "three", only="model")
    assert after["gwp_kg"] != before["gwp_kg"]


def test_a_kept_take_off_needs_no_ifc_library(folder):
    read(FRAME)
    script = (
        "import sys, pathlib; from precarbon.jobs.kept_take_offs.readers import read_ifc;"
        "import precarbon.ifc.write_back; model, folder = map(pathlib.Path, sys.argv[1:]);"
        "read_ifc(model, False, folder, print); sys.exit('ifcopenshell' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script, FRAME, folder], check=True)


def test_shapes_come_back_as_they_were():
    first, *_, last = (element.shape for element in read(FRAME).elements if element.shape)
    shapes = [first, last, first, replace(first, volume_m3=2.5, leak=np.inf)]
    again = decoded(encoded(shapes, ()), ())
    for old, new in zip(shapes, again, strict=True):
        assert np.array_equal(old.mesh.vertices, new.mesh.vertices)
        assert np.array_equal(old.mesh.faces, new.mesh.faces)
        for name in {each.name for each in fields(old)} - {"mesh"}:
            assert np.array_equal(getattr(old, name), getattr(new, name))
    assert again[0] is again[2]
    assert again[0].mesh is again[3].mesh


def test_the_service_keeps_a_revit_take_off_too(tmp_path, monkeypatch):
    with supplied(Supplies(take_offs=tmp_path, models=(EXPORT,))):
        _, first = read_model(EXPORT, Settings(), lambda *_: None)
        forbid(monkeypatch, revit_takeoff, "model_of")
        building, second = read_model(EXPORT, Settings(), lambda *_: None)
    assert second.building is building
    for step_id, record in first.records.items():
        assert second.records[step_id].key == record.key
    volumes_m3 = [element.volume_m3 for element in first.building.elements]
    assert [element.volume_m3 for element in building.elements] == volumes_m3


def test_any_change_to_the_program_changes_its_fingerprint(tmp_path, monkeypatch):
    for name in ("package", "libraries"):
        (tmp_path / name).mkdir()
    monkeypatch.setattr(kept_take_offs, "_PACKAGE", tmp_path / "package")
    monkeypatch.syspath_prepend(tmp_path / "libraries")
    found = set()
    for name, text in (
        ("package/a.py", "1"),
        ("package/a.py", "2"),
        ("libraries/b-2.dist-info", ""),
    ):
        write(tmp_path / name, text)
        found.add(kept_take_offs.program_fingerprint.__wrapped__())
    assert len(found) == 3


def test_a_take_off_that_lost_a_kernel_is_not_kept(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(kernels, "_WORKER", write(tmp_path / "crash.py", "raise SystemExit(1)"))
    assert read(FRAME).elements
    assert not list(folder.glob("*"))


def test_a_damaged_or_misplaced_take_off_is_not_used(folder):
    place, other = Place(folder, ["a"], ()), Place(folder, ["b"], ())
    place.keep([1.5] * 20)
    (path,) = folder.iterdir()
    whole = path.read_bytes()
    assert place.fetch() == [1.5] * 20
    for k in range(len(whole)):
        for damaged in (whole[:k], whole[:k] + bytes([whole[k] ^ 1]) + whole[k + 1 :]):
            path.write_bytes(damaged)
            assert place.fetch() is None
    other.keep([2.5])
    (others,) = set(folder.iterdir()) - {path}
    others.replace(path)
    assert place.fetch() is None


def test_a_cache_that_cannot_be_written_stops_nothing(folder):
    write(folder.parent, "a file where the folder should be")
    assert read(EXPORT).elements


def test_reading_calls_nothing_but_the_listed_records(tmp_path):
    class Maker:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "made"),)

    with pytest.raises(pickle.UnpicklingError, match="no part of a take-off"):
        decoded(pickle.dumps(Maker()), ())
    assert not (tmp_path / "made").exists()


def test_the_longest_unused_go_at_the_limit(folder, monkeypatch):
    monkeypatch.setattr(kept_take_offs, "MOST_BYTES", 2500)
    a, b, c, large = (Place(folder, [name], ()) for name in "abcd")
    a.keep(bytes(1000))
    b.keep(bytes(1000))
    theirs = write(folder / "notes.txt", "x" * 5000)
    for path in folder.iterdir():
        os.utime(path, (time.time() - 60,) * 2)
    assert a.fetch()
    c.keep(bytes(1000))
    large.keep(bytes(3000))
    assert [bool(each.fetch()) for each in (a, b, c, large)] == [True, False, True, False]
    for path in folder.iterdir():
        os.utime(path, (time.time() - 31 * 24 * 3600,) * 2)
    b.keep(bytes(10))
    assert len(list(folder.glob("*.take-off"))) == 1
    assert theirs.exists()
