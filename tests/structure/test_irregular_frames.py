"""Seeded frames with cantilevers, transfers, setbacks, unequal spans and walls above."""

from itertools import pairwise

import numpy as np
import pytest

from ifc_samples.irregular_frames import CONCRETE, irregular
from precarbon.structure.design import analyse, envelopes_of
from precarbon.structure.from_model.bar_schedule import scheduled_bars
from precarbon.structure.from_model.verifier import reactions_kn
from precarbon.structure.model.load_cases import Situation
from structure.models import STATED, frame_of, optimised, read, resized
from structure.oracle import differences, pynite_forces
from support import measured, result_of


def under(building, live_kn_m2):
    return read(building, **STATED | {"loads": STATED["loads"] | {"live_kn_m2": live_kn_m2}})


@pytest.mark.parametrize("seed", range(200))
def test_every_load_arrives_and_more_load_is_never_better(seed):
    drawn = irregular(seed)
    building = measured(drawn.sketch.model())
    jobs = [under(building, live_kn_m2) for live_kn_m2 in (2.5, 6.0, 15.0)]
    frame = jobs[0].structure.frame
    arrived_kn = reactions_kn(frame, jobs[0].review.baseline)
    assert arrived_kn == pytest.approx(frame.loads.applied_kn, rel=0.005)

    materials = (m for element in result_of(building)["elements"] for m in element["materials"])
    others_kg = sum(m["mass_kg"] for m in materials if m["family"] not in ("concrete", "rebar"))
    dead_kn = 25 * drawn.sketch.volume_m3(CONCRETE) + 9.81e-3 * others_kg
    dead_kn += 1.5 * (drawn.floors_m2 + drawn.roof_m2)
    assert arrived_kn[0] == pytest.approx(dead_kn, rel=0.005)
    assert arrived_kn[1] == pytest.approx(2.5 * drawn.floors_m2 + 0.5 * drawn.roof_m2, rel=0.02)

    for lighter, heavier in pairwise(jobs):
        assert lighter.review.failures.keys() <= heavier.review.failures.keys()
        before, after = lighter.review.baseline, heavier.review.baseline
        assert before.total_kg("steel") <= after.total_kg("steel")
        for kind, designed in before.kinds.items():
            used = after.kinds[kind].section_utilisation()
            assert designed.section_utilisation().sum() <= used.sum()


def largest_forces(frame, code, forces):
    """By member: a beam's moments, shear and torque, and a column's load and moment."""
    envelopes = envelopes_of(frame, code, forces)[0]
    static, seismic = (envelopes.beams[each] for each in (Situation.PERSISTENT, Situation.SEISMIC))
    names = ("sagging", "hogging", "shear")
    beams = np.column_stack([np.maximum(getattr(static, n), getattr(seismic, n)) for n in names])
    moments = np.abs(envelopes.columns.moments).max(axis=(0, 2, 3))
    return {
        "beam": beams,
        "column": np.column_stack([envelopes.columns.axial.most.max(axis=0), moments]),
    }


@pytest.mark.parametrize("seed", range(20))
def test_pynite_finds_the_written_model_safe(seed, tmp_path):
    result = optimised(irregular(seed).sketch.model(), tmp_path)
    assert result["is_verified"] and result["saving_kg"] > 0, result["statement"]
    changed_ids = {row["step_id"] for row in resized(result).values()}
    designed_ids = {row["step_id"] for row in result["changes"] if row["action"] == "bars"}
    jobs = [read(tmp_path / name) for name in ("in.ifc", "out/model.ifc")]
    frames, code = list(map(frame_of, jobs)), jobs[0].structure.code
    forces = [pynite_forces(frame, analyse(frame, code).lateral) for frame in frames]
    checked = code.check(
        frames[1], envelopes_of(frames[1], code, forces[1])[0], scheduled_bars(jobs[1].structure)
    )
    old, new = (job.structure.frame for job in jobs)
    for kind, designed in checked.items():
        ids = [new.units[number].main.element.step_id for number in new.sized.units[kind]]
        used = designed.counted().max(axis=1)
        assert scheduled_bars(jobs[1].structure)[kind]["steel_kg"][
            np.isin(ids, list(changed_ids))
        ].all()
        assert (used[np.isin(ids, list(changed_ids))] <= 0.9 * 1.02).all()
        assert (used[np.isin(ids, list(designed_ids))] <= 1.02).all()
    before, after = (largest_forces(f, code, each) for f, each in zip(frames, forces, strict=True))
    for kind in ("beam", "column"):
        for k, number in enumerate(old.sized.units[kind]):
            unit = old.units[number]
            if not unit.is_checked or unit.main.element.name == "Transfer":
                twin = np.linalg.norm(
                    new.places(kind) - old.places(kind)[k] + _shift(jobs), axis=1
                ).argmin()
                assert (after[kind][twin] <= 1.02 * before[kind][k] + 0.1).all()


def _shift(jobs):
    return np.append(jobs[1].structure.axes.origin - jobs[0].structure.axes.origin, 0.0)


@pytest.mark.parametrize("seed", range(20, 26))
def test_the_analysis_agrees_with_pynite(seed):
    job = read(irregular(seed).sketch.model())
    assert max(differences(frame_of(job), job.review.baseline.analysis).values()) < 0.005


@pytest.mark.parametrize("seed", [26, 27, 33, 36, 44])
def test_much_more_load_leaves_more_concrete(seed, tmp_path):
    model = irregular(seed).sketch.model()
    light, heavy = (
        optimised(model, tmp_path / str(load), f"[loads]\nlive_kn_m2 = {load}")
        for load in (2.5, 10)
    )
    assert light["best"]["gwp_kg"]["total"] < heavy["best"]["gwp_kg"]["total"]
    assert light["best"]["concrete_m3"] < heavy["best"]["concrete_m3"]
