"""Frames and models under the Eurocodes, against hand calculations."""

import json
from math import pi

import numpy as np
import pytest

import precarbon
from precarbon.errors import InputError
from precarbon.jobs.optimise.frame_file import read_spec, with_code
from precarbon.settings.frame import FrameSettings
from precarbon.structure.codes import get_code
from precarbon.structure.model.load_cases import Action, Situation
from structure.frames import SMALL_FILE, space_of, standard
from structure.models import checked, optimised, resized, two_storeys
from support import write

EUROCODE = {"code": {"name": "eurocode"}}


def code_of(**tables):
    return get_code(FrameSettings.model_validate(EUROCODE | tables))


def used(found, kind, name):
    designed = found.detailing.kinds[kind]
    return designed.utilisation[:, [check.name for check in designed.checks].index(name)]


@pytest.mark.parametrize(
    ("annex", "expected"),
    [
        ("recommended", {(1.35, 1.5), (1.35, 1.05), (1.0, 1.5), (1.0, 1.05)}),
        ("uk", {(1.35, 1.05), (1.25, 1.5), (1.25, 1.05), (1.0, 1.5), (1.0, 1.05)}),
        ("NL", {(1.35, 1.05), (1.2, 1.5), (1.2, 1.05), (0.9, 1.5), (0.9, 1.05)}),
    ],
)
def test_each_annex_has_its_combinations(annex, expected):
    rows = code_of(eurocode={"annex": annex}).combinations
    factors = rows["factors"][rows["situation"] == Situation.PERSISTENT]
    assert set(map(tuple, factors[:, :2].round(2).tolist())) == expected
    assert Situation.SEISMIC not in rows["situation"]


def test_a_frame_by_hand():
    found = standard(space_of(**EUROCODE, seismic={"acceleration_g": 0.05}))
    frame, analysis, bars = found.frame, found.detailing.analysis, found.detailing.bars
    assert not found.overrun

    panel, slab = frame.panels[0], bars["slab"][0]
    moment = (1.35 * (25 * panel["depth"] + 1.5) + 1.5 * 3.0) * panel["span"] ** 2 / 8
    force = pi * slab["diameter"] ** 2 / 4 * 1000 / slab["spacing"] * 500 / 1.15
    arm = 1000 * panel["depth"] - 26 - slab["diameter"] / 2 - force / (2 * 1000 * 20)
    assert used(found, "slab", "bending")[0] == pytest.approx(1e6 * moment / (force * arm), 1e-3)

    # qp is 2.17 qb at 7.5 m on terrain II, and h/d of 0.57 gives a net cpe of 1.127.
    dead, live, snow = analysis.reactions_kn[:3]
    lean = 2 / 7.5**0.5 * (0.5 + 0.5 / 6) ** 0.5 / 200
    wind = 0.42 * 2.17 * 1.127 * 6.6 * (3.9 / 2 + 3.6)
    pushed = analysis.lateral.kn[frame.cases["action"] == Action.WIND_X].sum()
    assert pushed == pytest.approx(wind + lean * (1.35 * dead + 1.5 * (live + snow)) / 0.9, 0.02)
    weight = dead + 0.3 * live - 6 * 0.6**2 * 25 * 3.9 / 2
    assert analysis.facts["base_shear_kn"] == pytest.approx(0.05 * 1.15 * 2.5 / 1.5 * weight, 1e-3)

    beam, own = frame.beams[0], bars["beam"][0]
    shear = max(each.shear[0] for each in analysis.envelopes.beams.values())
    links = own["legs"] * pi * own["hoop"] ** 2 / 4 / own["spacing"]
    resistance = links * 0.9 * (1000 * beam["depth"] - 42) * 500 / 1.15 * 2.5
    assert 1e3 * shear / resistance <= used(found, "beam", "links in shear and torsion")[0] <= 1


def test_bars_for_light_loads_fail_under_heavy_ones():
    light = standard(space_of(**EUROCODE), column=0.4)
    heavy = space_of(**EUROCODE, loads={"live_kn_m2": 15, "wind_kn_m2": 2})
    found = heavy.evaluate(light.design, light.detailing.bars)
    assert not light.overrun
    for kind, name in (
        ("beam", "sagging"), ("beam", "hogging"), ("beam", "links in shear and torsion"),
        ("column", "axial load and two moments"),
    ):  # fmt: skip
        assert used(found, kind, name).max() > 1


def test_thin_columns_sway_and_fail_in_fire():
    space = space_of(**EUROCODE, eurocode={"fire_minutes": 90}, loads={"live_kn_m2": 10})
    design = standard(space).design
    design.columns[:] = 0.25
    found = space.evaluate(design)
    # θ = P/(k·h) at a third of the stiffness, with rigid beams. The real ones add a little.
    weight = found.detailing.analysis.reactions_kn[:3] @ (1.35, 1.5, 1.5)
    ratio = 3 * weight / (6 * 32.8e6 * 0.25**4 / 3.9**3 * 3.9)
    assert ratio < used(found, "column", "sway stability").max() / 3 < 1.15 * ratio
    assert used(found, "column", "fire") == pytest.approx(np.full(12, 350 / 250))


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"seismic": {"acceleration_g": 0.15}}, "Only low ductility"),
        ({"materials": {"rebar": "HRB400"}}, "such as B500"),
        ({"materials": {"concrete": "C35"}}, "such as C30/37"),
        ({"materials": {"cover": 0.03}, "eurocode": {"exposure": "xc4"}}, "needs 0.04 m"),
        ({"code": {"name": "gb"}, "materials": {"concrete": "C30/37"}}, "such as C35"),
    ],
)
def test_what_is_not_covered_is_refused(tables, words):
    with pytest.raises(InputError, match=words):
        code_of(**tables)


def test_a_european_preset_picks_the_eurocodes_unless_a_code_is_named():
    plain, chinese = FrameSettings(), FrameSettings.model_validate({"code": {"name": "gb"}})
    assert with_code(plain, None, "rics").eurocode.annex == "uk"
    assert with_code(plain, None, "br18").is_eurocode and with_code(chinese, "eurocode").is_eurocode
    for frame, name, preset in (
        (plain, None, "gbt51366"),
        (plain, "GB", "rics"),
        (chinese, None, "rics"),
    ):
        assert not (found := with_code(frame, name, preset)).is_eurocode and not found.unused_keys()


def test_a_new_frame_is_verified_and_names_no_chinese_clause(tmp_path):
    path = write(tmp_path / "f.toml", SMALL_FILE + '[code]\nname = "gb"\ngust_factor = 1.5\n')
    result = precarbon.optimise(path, tmp_path / "out", code="eurocode", evaluations=120)
    assert result["is_verified"] and result["best"]["grades"] == ["C30/37"] * 3
    assert "were not used: code.gust_factor" in result["basis"]
    assert "earthquake" in result["not_checked"]
    clauses = json.dumps([result[key] for key in ("checks", "members", "basis", "warnings")])
    assert "GB 5" not in clauses and "JGJ" not in clauses
    again = read_spec(tmp_path / "out" / "parameters.xlsx", FrameSettings(), {})[0]
    assert again.is_eurocode and again.materials.cover == 0.03 and not again.unused_keys()


def test_a_model_is_checked_and_lightened(tmp_path):
    model = two_storeys().model()
    result = checked(model, tmp_path / "a", 'preset = "rics"')
    assert "British" in result["code"] and result["is_feasible"]
    assert result["loads_kn"]["live"] == pytest.approx((2.5 + 0.5) * 72, rel=0.002)
    lighter = optimised(model, tmp_path / "b", code="eurocode")
    assert resized(lighter) and lighter["saving_kg"] > 0 and lighter["is_verified"]
