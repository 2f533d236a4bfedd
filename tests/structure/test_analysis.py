from itertools import product

import numpy as np
import pytest

from precarbon.structure.analysis.envelopes import find_envelopes
from precarbon.structure.design import analyse
from precarbon.structure.model.load_cases import Action, Situation, combination
from precarbon.structure.search.genetic import random_designs
from structure.frames import office, space_of, standard
from structure.oracle import differences, pynite_model


def test_the_office_agrees_with_pynite(shared):
    found = standard(office(shared), 0.6, (0.4, 0.85), (0.35, 0.75))
    assert max(differences(found.frame, found.detailing.analysis).values()) < 0.005


@pytest.mark.parametrize("seed", range(6))
def test_random_frames_agree_with_pynite(seed):
    rng = np.random.default_rng(seed)
    sizes = {"spans_x": (5, 9), "spans_y": (5, 9), "storey_heights": (3, 5)}
    grid = {
        key: rng.uniform(*span, rng.integers(1, 4)).round(1).tolist() for key, span in sizes.items()
    }
    walls = {"on_grid_lines": bool(seed % 2), "partitions": [[2.1, 0, 2.1, 4.5], [0, 3.3, 4, 3.3]]}
    space = space_of(grid=grid, walls=walls, optimise={"free": True})
    frame = space.evaluate(space.design(np.array(random_designs(space, seed, 1)[0]))).frame
    frame.columns["sides"] *= rng.uniform(0.7, 1.3, frame.columns["sides"].shape)
    frame.columns["angle"] = rng.uniform(-0.7, 0.7, len(frame.columns)) * (seed % 2)
    step = rng.uniform(-0.1, 0.1, 2) * (seed > 3)  # each storey stands so far off the one below
    frame.nodes["at"] += np.outer((frame.nodes["level"] - 1).clip(0), step)
    frame.columns["foot_arm"][~frame.columns["is_base"]] = step
    frame.node_loads[:4, frame.nodes["level"] > 0] += rng.uniform(0, 20, (4, 1, 3))
    frame.segment_torques[:2] += rng.uniform(-3, 3, frame.segment_torques[:2].shape)
    assert max(differences(frame, analyse(frame, space.evaluate.code)).values()) < 0.005


def test_the_ground_columns_carry_the_whole_load():
    found = standard(space_of())
    at_base = found.detailing.analysis.reactions_kn
    area_m2 = 13.2 * 6.6
    assert at_base[1:] == pytest.approx(
        [(2.5 + 0.5) * area_m2, 0.65 * area_m2, 0, 0, 0, 0], abs=1e-6
    )
    concrete_kn = found.concrete_m3 * 25
    # Loads go by centre lines, so the joints are weighed twice.
    assert 1.0 < (at_base[0] - 2 * 1.5 * area_m2) / concrete_kn < 1.06


def test_the_envelope_is_the_worst_of_all_patterns_in_pynite():
    grid = {"spans_x": [6.0, 3.0, 7.2], "spans_y": [3.0], "storey_heights": [3.6]}
    space = space_of(grid=grid, loads={"roof_live_kn_m2": 5})
    genes = space.standard(0.4, (0.25, 0.5), (0.2, 0.4))
    space.part(genes, "directions")[:] = 0  # the planks span onto the beams along x
    found = space.evaluate(space.design(genes))
    frame, analysis = found.frame, found.detailing.analysis
    only_live = np.concatenate([combination(each, {Action.LIVE: 1.0}) for each in Situation])
    envelopes = find_envelopes(frame, analysis.forces, only_live, np.zeros(len(frame.beams)))
    model, bays = pynite_model(frame, analysis.lateral), np.flatnonzero(frame.cases["action"] == 1)
    for loaded in product((0, 1), repeat=3):
        model.add_load_combo(
            str(loaded), {f"case {k}": f for k, f in zip(bays, loaded, strict=False)}
        )
    model.analyze_linear(check_stability=False)
    ours = envelopes.beams[Situation.PERSISTENT]
    for k, beam in enumerate(frame.beams[:3]):
        member, places = (
            model.members[f"s{beam['first_segment']}"],
            np.linspace(0.2, beam["length"] - 0.2, 101),
        )
        assert beam["segments"] == 1
        moments = -np.array(
            [[member.moment("Mz", x, str(p)) for x in places] for p in product((0, 1), repeat=3)]
        )
        assert ours.sagging[k] == pytest.approx(moments.max(), rel=0.005, abs=0.01)
        assert ours.hogging[k] == pytest.approx(-moments[:, [0, -1]].min(axis=0), rel=0.005)


def test_wind_by_hand():
    """βz·μs·μz·w0 on 6.6 m of width. The floors at 3.9 and 7.5 m take 3.75 and 1.8 m of wall."""
    for loads, w0 in (({}, 0.30), ({"wind_kn_m2": 0.75}, 0.75)):
        found = standard(space_of(loads=loads))
        case = list(found.frame.cases["action"]).index(Action.WIND_X)
        expected_kn = 1.2 * 1.3 * 1.0 * w0 * 6.6 * np.array([3.75, 1.8])
        assert found.detailing.analysis.lateral.kn[case] == pytest.approx(expected_kn)
        shears_kn = found.detailing.analysis.forces.column_shears[case, :6, 0]
        assert shears_kn.sum() == pytest.approx(expected_kn.sum())
