import numpy as np
import pytest

from precarbon.structure.search.genetic import random_designs
from structure.frames import office, space_of, standard
from structure.oracle import differences


def test_the_office_agrees_with_pynite(shared):
    found = standard(office(shared), 0.6, (0.4, 0.85), (0.35, 0.75))
    assert max(differences(found.frame, found.detailing.forces).values()) < 0.005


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
    frame.node_loads[frame.nodes["level"] > 0] += rng.uniform(0, 20, 3)
    assert max(differences(frame, space.evaluate.code.design(frame).forces).values()) < 0.005


def test_the_ground_columns_carry_the_whole_load():
    found = standard(space_of())
    at_base = found.detailing.forces.axial[found.frame.columns["is_base"]].sum(axis=0)
    area_m2 = 13.2 * 6.6
    assert at_base[1:] == pytest.approx([(2.5 + 0.5) * area_m2, 0.65 * area_m2, 0, 0], abs=1e-6)
    concrete_kn = found.concrete_m3 * 2420 * 9.81e-3
    # Loads go by centre lines, so the joints are weighed twice.
    assert 1.0 < (at_base[0] - 2 * 1.5 * area_m2) / concrete_kn < 1.06
