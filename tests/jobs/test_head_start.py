"""A model that a second process takes off gives what one process gives, and leaves nothing."""

import shutil
import subprocess
import sys
import tempfile

import psutil
import pytest

import precarbon
from precarbon import __main__ as program
from precarbon.jobs import head_start as module
from precarbon.jobs.head_start import head_start, take_off_ahead
from support import SAMPLES, read_result, run

FRAME = SAMPLES / "small_frame_ifc4.ifc"


@pytest.fixture(autouse=True)
def nothing_is_left(tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    monkeypatch.setattr("os.cpu_count", lambda: 2)
    before = set(psutil.Process().children(recursive=True))
    yield
    assert set(psutil.Process().children(recursive=True)) <= before
    assert not list(scratch.iterdir())


def test_the_command_writes_what_one_process_writes(tmp_path):
    assert run("assess", FRAME, "--out", tmp_path / "two").returncode == 0
    precarbon.assess(FRAME, tmp_path / "one")
    assert read_result(tmp_path / "two") == read_result(tmp_path / "one")


def test_the_take_off_comes_once_with_its_progress():
    stages = []
    with head_start(FRAME, is_exact=False):
        assert take_off_ahead(SAMPLES / "precast_office.ifc", False, print) is None
        building, target = take_off_ahead(FRAME, False, lambda stage, _: stages.append(stage))
        assert take_off_ahead(FRAME, False, print) is None
    assert building.file_name == FRAME.name
    assert target.text == FRAME.read_bytes()
    assert stages[0] == "Reading the model"


def test_settings_that_ask_for_other_geometry_do_not_get_it():
    with head_start(FRAME, is_exact=False):
        assert take_off_ahead(FRAME, True, print) is None


def test_a_refusal_comes_as_it_was_worded(tmp_path):
    (cut := tmp_path / "gekürzt.ifc").write_bytes(FRAME.read_bytes()[:2000])
    refusal = pytest.raises(precarbon.InputError, match=r"gekürzt\.ifc is cut short")
    with head_start(cut, is_exact=False), refusal:
        take_off_ahead(cut, False, print)


@pytest.mark.parametrize("other", ["false", "echo", "no-such-program"])
def test_without_a_second_process_the_model_is_left_to_the_first(other, monkeypatch):
    monkeypatch.setattr(sys, "executable", shutil.which(other) or other)
    with head_start(FRAME, is_exact=False):
        assert take_off_ahead(FRAME, False, print) is None


def test_a_large_model_is_not_started(monkeypatch):
    monkeypatch.setattr(module, "MOST_BYTES", 1000)
    with head_start(FRAME, is_exact=False):
        assert not module.is_started()


def test_an_interrupted_job_ends_the_process_and_its_kernels():
    family = []

    def interrupt(stage, _):
        if stage != "Reading the model":
            family.extend(psutil.Process().children(recursive=True))
            raise KeyboardInterrupt

    before = set(psutil.Process().children(recursive=True))
    with pytest.raises(KeyboardInterrupt), head_start(FRAME, is_exact=True):
        take_off_ahead(FRAME, True, interrupt)
    assert (started := set(family) - before)
    assert not any(each.is_running() for each in started)


@pytest.mark.parametrize(
    ("arguments", "is_exact"),
    [
        (["assess", "--out", "here", str(FRAME)], False),
        (["assess", str(FRAME), "--geometry", "exact"], True),
        (["assess", str(FRAME), "--scheduler=elsewhere"], None),
        (["assess", "bill.csv"], None),
        (["check", str(FRAME)], None),
    ],
)
def test_the_program_starts_on_the_model_that_assess_will_ask_for(arguments, is_exact):
    with program._head_start(arguments):
        assert module.is_started() == (is_exact is not None)
        assert is_exact is None or take_off_ahead(FRAME, is_exact, lambda *_: None)


def test_a_ctrl_c_that_comes_in_a_clean_up_still_stops_the_program():
    script = """
import signal, time
from precarbon import __main__, cli

class Freed:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)

def job():
    Freed()
    for _ in range(500):
        time.sleep(0.01)

cli.main = job
__main__.main()
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=False)
    assert (done.returncode, done.stderr) == (130, b"")
