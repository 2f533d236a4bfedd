import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import precarbon
from precarbon.errors import InputError
from precarbon.settings.frame import Formwork
from precarbon.structure.detailing.bars import bar_mm2
from precarbon.structure.from_grid.baseline import standardised
from precarbon.structure.from_grid.formwork import BEAM_SIDE, FACE, JOINT, group_moulds
from precarbon.structure.from_grid.solids import Parts
from precarbon.structure.model.load_cases import Action, whole_actions
from precarbon.structure.outputs.schedules import check_rows, member_rows
from precarbon.structure.search.genetic import random_designs
from structure.frames import SMALL, office, space_of, standard
from support import write

ONE_BAY = {"spans_x": [6.0], "spans_y": [6.0], "storey_heights": [3.6, 3.6]}


def failing(found):
    return {(row["kind"], row["check"]) for row in check_rows(found.detailing) if row["failing"]}


def test_a_simply_supported_beam_and_its_slab_by_hand():
    found = standard(space_of(grid=ONE_BAY), secondary=(0.25, 0.5))
    k = np.flatnonzero(~found.frame.beams["is_main"])[0]
    slab = 0.13 * 25 + 1.5
    load = 1.3 * (3 * slab + 0.25 * 0.37 * 25) + 1.5 * 3 * 2.5
    bars = found.detailing.bars["beam"][k]
    force = 360 * bars["bottom"] * bar_mm2(bars["bottom_diameter"])
    arm = 500 - 32 - bars["bottom_diameter"] / 2 - force / (16.7 * 250) / 2
    assert found.detailing.kinds["beam"].utilisation[k, 0] == pytest.approx(
        load * 4.5e6 / (force * arm), rel=1e-3
    )
    # 11.2 kN·m needs 289 mm²/m, and 8 at 150 (335) is the least of the listed bars that gives it.
    assert (1.3 * slab + 3.75) * 9 / 8 == pytest.approx(11.2, abs=0.05)
    assert found.detailing.bars["slab"][0][["diameter", "spacing"]].tolist() == (8, 150)


@pytest.mark.parametrize(
    ("tables", "sections", "expected"),
    [
        ({}, {"column": 0.4, "beam": (0.4, 0.7)}, ("column", "least side")),
        ({}, {"secondary": (0.2, 0.25)}, ("beam", "deflection")),
        ({}, {"beam": (0.3, 0.5), "secondary": (0.25, 0.6)}, ("beam", "seat on its support")),
        ({"loads": {"live_kn_m2": 40}}, {"beam": (0.2, 0.55)}, ("beam", "shear section")),
        ({"loads": {"live_kn_m2": 40}}, {}, ("slab", "interface shear")),
        (
            {"seismic": {"acceleration_g": 0.3}, "grid": SMALL | {"storey_heights": [6.0] * 4}},
            {"column": 0.45},
            ("column", "drift"),
        ),
        (
            {"grid": SMALL | {"storey_heights": [3.0] * 13}},
            {"column": 0.45},
            ("column", "axial ratio"),
        ),
    ],
)
def test_a_weak_member_fails_the_check_that_it_should(tables, sections, expected):
    assert not failing(standard(space_of()))
    assert expected in failing(standard(space_of(**tables), **sections))


def test_a_stronger_earthquake_needs_more():
    spaces = [
        space_of(seismic={"acceleration_g": g}, grid=SMALL | {"storey_heights": [3.6] * 7})
        for g in (0.05, 0.1, 0.2)
    ]
    found = [standardised(space, space.evaluate) for space in spaces]
    assert [each.detailing.analysis.facts["seismic_grade"] for each in found] == [3, 2, 1]
    assert found[0].rebar_kg < found[1].rebar_kg < found[2].rebar_kg


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"grid": SMALL | {"storey_heights": [4.2] * 10}}, "42 m high.*base-shear.*40 m"),
        ({"seismic": {"acceleration_g": 0.4}}, "JGJ 1 6.1.1"),
        ({"limits": {"max_column_side": 0.3}}, "governing check is the column's"),
    ],
)
def test_what_cannot_be_designed_names_the_rule(tables, words, tmp_path):
    lines = (
        f"{table}.{key} = {value}"
        for table, values in ({"grid": SMALL} | tables).items()
        for key, value in values.items()
    )
    path = write(tmp_path / "frame.toml", "\n".join(lines))
    with pytest.raises(InputError, match=words):
        precarbon.optimise(path, tmp_path / "out", evaluations=120)


@given(seed=st.integers(0, 10_000))
def test_any_design_keeps_the_totals_and_the_proportions(shared, seed):
    space = office(shared)
    design = space.design(np.array(random_designs(space, seed, 1)[0]))
    assert (design.spans[:3].sum(), design.spans[3:].sum(), design.heights.sum()) == pytest.approx(
        (24.6, 26.8, 20.4)
    )
    assert np.abs(design.spans - (8.1, 8.4, 8.1, 8.9, 9.0, 8.9)).max() < 0.301
    width, depth = np.moveaxis(design.main, -1, 0)
    assert (np.abs(design.spans / depth - 11) < 1.001).all()
    assert (np.abs(depth / width - 2.25) < 0.751).all()
    found = space.evaluate(design)
    assert found.frame.panels["span"].max() < 3.001
    assert found.plan.wall_shift_m < 0.601


@pytest.mark.parametrize("seed", range(3))
def test_the_parts_fill_the_frame_and_do_not_overlap(shared, seed):
    space = office(shared)
    genes = np.array(random_designs(space, seed, 1)[0])
    space.part(genes, "columns")[:] = 18  # a beam that is wider than its column fails a check
    found = space.evaluate(space.design(genes))
    members = member_rows(found.frame, found.detailing, space.evaluate.code)
    parts = Parts(space.evaluate.spec, found, members).parts
    volumes_m3 = np.array([part.prism.volume_m3 for part in parts])
    is_wall = np.array([part.kind == "wall" for part in parts])
    assert volumes_m3[~is_wall].sum() == pytest.approx(found.concrete_m3)
    assert volumes_m3[is_wall].sum() == pytest.approx(found.wall_m3)
    plans = np.array([part.prism.plan for part in parts])
    bottoms, tops = np.array([(part.prism.bottom_m, part.prism.top_m) for part in parts]).T
    a, b = shapely.STRtree(plans).query(plans)
    shared_m = (np.minimum(tops[a], tops[b]) - np.maximum(bottoms[a], bottoms[b])).clip(0)
    assert (shapely.area(shapely.intersection(plans[a], plans[b])) * shared_m)[a != b].max() < 1e-6


def faces(*rows):
    return np.array(
        [(face, 0, length, 0.5, 0, level, count) for face, length, level, count in rows], FACE
    )


def test_moulds_are_shared_by_hand():
    sides = faces((BEAM_SIDE, 6.0, 1, 2), (BEAM_SIDE, 6.2, 2, 2), (BEAM_SIDE, 7.0, 2, 2))
    assert group_moulds(sides, Formwork(), on_line=True)["length"].tolist() == [6.0, 6.2, 7.0]
    assert group_moulds(sides, Formwork(), on_line=False)[["length", "uses"]].tolist() == [
        (7.0, 2),
        (6.2, 4),
    ]
    worn = faces(*[(BEAM_SIDE, 6.0, 1, 2)] * 60)
    assert group_moulds(worn, Formwork(), False)["made"].tolist() == [3]
    stock = Formwork(stock=[{"face": "beam side", "length": 6.1, "width": 0.5, "count": 2}])
    assert group_moulds(worn, stock, False)["made"].tolist() == [1]
    on_site = faces(*[(JOINT, 0.7, level, 4) for level in (1, 1, 1, 2, 2)])
    assert group_moulds(on_site, Formwork(), False)["made"].tolist() == [12]


def test_timber_is_used_where_it_is_lighter():
    metal, mixed = (standard(space_of(formwork={"timber": choice})) for choice in (False, True))
    assert mixed.is_timber.any() and not metal.is_timber.any()
    assert (mixed.mould_kg <= metal.mould_kg).all()
    k = np.flatnonzero(mixed.is_timber & (mixed.moulds["face"] == BEAM_SIDE))[0]
    boards = -(-mixed.moulds["uses"][k] // 5)
    assert mixed.mould_kg[k] == pytest.approx(
        max(boards, 2) * mixed.moulds["length"][k] * mixed.moulds["width"][k] * 15 * 0.81
    )


def test_a_long_plank_gets_lattice_girders_and_enough_lifting_points():
    found = standard(space_of(grid={"spans_x": [8.4], "spans_y": [8.4], "storey_heights": [3.6]}))
    panel, bars = found.frame.panels[0], found.detailing.bars["slab"][0]
    assert panel["span"] < 3 < panel["length"] and bars["lattice_kg"] == pytest.approx(
        2.5 * panel["area"]
    )
    assert (
        bars["lifting_points"][0] >= 6
    )  # on four, 0.0428 × 3.3 × (2 × 8.1 ÷ 4)² = 2.3 kN·m/m cracks it
    given = {kind: each.copy() for kind, each in found.detailing.bars.items()}
    given["slab"]["lifting_points"] = 2
    assert ("slab", "lifting") in failing(
        space_of(grid={"spans_x": [8.4], "spans_y": [8.4], "storey_heights": [3.6]}).evaluate(
            found.design, given
        )
    )


def test_second_order_effects_grow_the_sway_of_a_slender_frame():
    grid = SMALL | {"storey_heights": [6.0] * 6}
    found = standard(space_of(grid=grid, loads={"live_kn_m2": 15}), 0.35, (0.2, 0.5), (0.2, 0.5))
    forces, columns = found.detailing.analysis.forces, found.frame.columns
    case = list(found.frame.cases["action"]).index(Action.QUAKE_X)
    weights_kn = whole_actions(found.frame.cases)[:, :3] @ (1, 0.5, 0.5) @ forces.axial
    storeys = [columns["level"] == level for level in range(1, 6)]
    theta = max(
        weights_kn[own].sum()
        * forces.drifts[case, own, 0].mean()
        / (forces.column_shears[case, own, 0].sum() * 6)
        for own in storeys
    )
    raised = space_of(grid=grid).evaluate.code.amplification(found.frame, forces)
    assert theta > 0.1
    assert raised.drifts[case] == pytest.approx(1 / (1 - theta), rel=0.002)


def test_a_soft_storey_is_named_and_takes_more():
    found = standard(space_of(grid=SMALL | {"storey_heights": [7.0, 3.0, 3.0]}))
    assert [
        "at 7.00 m is a soft storey" in each for each in found.detailing.analysis.irregularities
    ] == [True]
