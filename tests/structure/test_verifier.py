"""Nothing that the written model does not bear out is delivered."""

import re

import pytest

import precarbon
from precarbon.jobs.optimise import run
from precarbon.jobs.outputs import CHECKPOINT
from precarbon.structure.from_model.safeguards import Safeguards
from structure.models import optimised, resized, two_storeys

ALL_STATED = (
    "[loads]\nfinishes_kn_m2 = 1.5\nlive_kn_m2 = 2.5\nsnow_kn_m2 = 0.65\nwind_kn_m2 = 0.3\n"
    "[seismic]\nacceleration_g = 0.1\n"
)


def spoil_the_written_model(monkeypatch, pattern, replacement):
    write = run.write_reshaped

    def spoilt(source, changes, path):
        write(source, changes, path)
        text, count = re.subn(pattern, replacement, path.read_text("ascii"))
        assert count
        path.write_text(text, "ascii")

    monkeypatch.setattr(run, "write_reshaped", spoilt)


@pytest.mark.parametrize(
    ("pattern", "replacement", "words"),
    [
        (r'"bottom_diameter":[\d.]+', '"bottom_diameter":6.0', "is at"),
        ("'Schedule'", "'Other'", "has no bars in the model"),
        (
            r"(IFCRECTANGLEPROFILEDEF\(.AREA.,'\d+x\d+',#\d+,)[\d.]+",
            r"\g<1>0.19",
            "not read as it was",
        ),
    ],
)
def test_a_written_model_that_fails_is_not_delivered(
    tmp_path, monkeypatch, pattern, replacement, words
):
    spoil_the_written_model(monkeypatch, pattern, replacement)
    result = optimised(two_storeys(slab=0.13).model(), tmp_path)
    assert not result["changes"] and not result["is_verified"] and result["saving_kg"] == 0
    assert any(
        "verifier rejected" in row["reason"] and words in row["reason"] for row in result["kept"]
    )
    assert "Precarbon_Design" not in (tmp_path / "out" / "model.ifc").read_text("ascii")


def test_a_search_that_ignores_every_check_gets_nothing_unsafe_through(tmp_path, monkeypatch):
    monkeypatch.setattr(Safeguards, "overruns", lambda self, sizes, *_: 0 * sizes[:, 0])
    result = optimised(two_storeys().model(), tmp_path, "[loads]\nlive_kn_m2 = 10")
    again = precarbon.check(
        tmp_path / "out" / "model.ifc", tmp_path / "again", config=tmp_path / "settings.toml"
    )
    assert again["is_feasible"] and any(
        "verifier rejected" in row["reason"] for row in result["kept"]
    )


def test_an_element_that_would_lose_its_factor_is_an_error(tmp_path, monkeypatch):
    spoil_the_written_model(monkeypatch, "Concrete C35", "Xyz 17")
    with pytest.raises(precarbon.InputError, match="coverage would fall"):
        optimised(two_storeys().model(), tmp_path)
    left = {path.name for path in tmp_path.glob("out/*")}
    assert left <= {CHECKPOINT}  # which a slow machine saves on the way


def test_the_reserve_holds_until_every_load_is_stated(tmp_path):
    default, stated = (
        optimised(two_storeys().model(), tmp_path / name, config)
        for name, config in (("default", "[loads]\nlive_kn_m2 = 2.5"), ("stated", ALL_STATED))
    )
    highest = [max(row["utilisation"] for row in resized(r).values()) for r in (default, stated)]
    assert highest[0] <= 0.9 < highest[1] <= 1
    assert "wind_kn_m2" in default["default_loads"] and not stated["default_loads"]
