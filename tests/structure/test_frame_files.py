"""The office from each kind of file."""

import math

import ezdxf
import pytest

import precarbon
from ifc_samples.varied_frames import Recipe, VariedFrame
from precarbon.drawings import read_plan
from precarbon.jobs.optimise.frame_file import read_spec
from precarbon.report.frame import write_parameters
from precarbon.settings import load_settings
from precarbon.settings.frame import FrameSettings, Optimise
from structure.frames import SMALL_FILE
from support import write

XS, YS = (0, 8.1, 16.5, 24.6), (0, 8.9, 17.9, 26.8)


@pytest.fixture(scope="module")
def office(shared):
    return read_spec(shared / "reference" / "office-frame.toml", FrameSettings(), {})[0]


def wall_lines(office):
    grid = [(x, 0, x, YS[-1]) for x in XS] + [(0, y, XS[-1], y) for y in YS]
    return grid + list(office.walls.partitions)


def assert_same_building(parameters, office):
    expected = office.model_dump(mode="json")
    assert parameters["grid"] == expected["grid"]
    expected["walls"]["partitions"].sort()
    assert parameters["walls"] == expected["walls"]
    assert parameters["baseline"]["column_side"] == 0.6


def test_a_workbook(office, tmp_path):
    write_parameters(tmp_path / "p.xlsx", office)
    assert (
        read_spec(tmp_path / "p.xlsx", FrameSettings(), {})[0].model_dump() == office.model_dump()
    )


def test_a_sheet_as_people_type_it(tmp_path):
    text = (
        "My frame;;\n\nGrid;;\nSpans X;6,0;7,2\nSPANS_Y;6,6;\nStorey "
        "heights;3,9;3,6\nloads;live_kn_m2;3\n"
    )
    spec = read_spec(write(tmp_path / "f.csv", text), FrameSettings(), {})[0]
    assert (
        spec
        == read_spec(
            write(tmp_path / "f.toml", SMALL_FILE + "[loads]\nlive_kn_m2 = 3"), FrameSettings(), {}
        )[0]
    )
    with pytest.raises(
        precarbon.InputError,
        match=r"row 8: 'snow_kn' is not a parameter. Did you mean loads.snow_kn_m2",
    ):
        read_spec(write(tmp_path / "f.csv", text + "snow_kn;1;"), FrameSettings(), {})
    for damage, cause in (("", "an empty cell"), ("#DIV/0!", "#DIV/0!"), ("#N/A", "#N/A")):
        damaged = write(tmp_path / "f.csv", text.replace("3,9;3,6", f"3,9;{damage};3,6"))
        with pytest.raises(precarbon.InputError, match=cause):
            read_spec(damaged, FrameSettings(), {})


@pytest.mark.parametrize(
    ("scale", "units", "angle", "faces"),
    [(1000, 4, 0, True), (1, 0, 0.4, False), (1000, 6, -0.2, True)],
)
def test_a_drawing(office, tmp_path, scale, units, angle, faces):
    def at(x, y):
        cos, sin = math.cos(angle), math.sin(angle)
        return scale * (100 + x * cos - y * sin), scale * (-40 + x * sin + y * cos)

    def outline(x0, y0, x1, y1):
        return [at(x0, y0), at(x1, y0), at(x1, y1), at(x0, y1)]

    document = ezdxf.new(units=units)
    plan, side = document.modelspace(), 0.3 * scale
    document.blocks.new("C").add_lwpolyline(
        [(-side, -side), (side, -side), (side, side), (-side, side)], close=True
    )
    for x0, y0, x1, y1 in wall_lines(office)[:8]:
        plan.add_line(at(x0 - 2 * (y0 == y1), y0 - 2 * (x0 == x1)), at(x1, y1), {"layer": "S-GRID"})
    for x, y in ((x, y) for x in XS for y in YS):
        plan.add_blockref("C", at(x, y), {"layer": "S-Cols", "rotation": math.degrees(angle)})
    for x0, y0, x1, y1 in wall_lines(office):
        if faces:
            plan.add_lwpolyline(
                outline(x0 - 0.1, y0 - 0.1, x1 + 0.1, y1 + 0.1),
                close=True,
                dxfattribs={"layer": "A-WALL"},
            )
        else:
            plan.add_line(at(x0, y0), at(x1, y1), {"layer": "墙"})
    document.saveas(tmp_path / "plan.dxf")
    with pytest.raises(precarbon.InputError, match="gives no heights"):
        read_spec(tmp_path / "plan.dxf", FrameSettings(), {})
    config = write(tmp_path / "c.toml", "[grid]\nstorey_heights = [4.8, 4.8, 4.8, 6]")
    spec = read_spec(tmp_path / "plan.dxf", load_settings(config).frame, {})[0]
    assert_same_building(spec.model_dump(mode="json"), office)
    plan.add_text("Storey heights: 4.8, 4.8, 4.8, 6.0")
    document.saveas(tmp_path / "plan.dxf")
    assert read_spec(tmp_path / "plan.dxf", FrameSettings(), {})[0] == spec


def test_a_model(office, tmp_path):
    grid = office.grid
    truth = VariedFrame(
        Recipe(
            grid.spans_x,
            grid.spans_y,
            grid.storey_heights,
            (0.6, 0.6),
            (0.4, 0.85),
            (0.35, 0.75),
            0.13,
            angle_deg=25,
        )
    )
    model = truth.model()
    for level, height in zip(truth.levels, grid.storey_heights, strict=False):
        for x0, y0, x1, y1 in wall_lines(office):
            size = (
                x1 - x0 + (0.2 if x0 == x1 else -0.2),
                y1 - y0 + (0.2 if y0 == y1 else -0.2),
                height - 0.85,
            )
            at = (x0 + (-0.1 if x0 == x1 else 0.1), y0 + (-0.1 if y0 == y1 else 0.1), level)
            model.add_box("IfcWall", size, at, material="Autoclaved aerated concrete")
    result = precarbon.optimise(
        model.write(tmp_path / "m.ifc"), tmp_path / "out", relayout=True, evaluations=60
    )
    assert_same_building(result["parameters"], office)
    assert (
        result["parameters"]["baseline"]["beam"],
        result["parameters"]["baseline"]["secondary_beam"],
    ) == ([0.4, 0.85], [0.35, 0.75])
    # Its own output, with pieces and pours as separate elements, reads as one frame too.
    again = precarbon.optimise(tmp_path / "out" / "model.ifc", tmp_path / "again", evaluations=120)
    assert len(again["members"]) == len(result["members"])
    assert again["baseline"]["concrete_m3"] == pytest.approx(
        result["best"]["concrete_m3"], rel=1e-4
    )


@pytest.mark.parametrize(
    ("content", "words"),
    [(b"AC1032\0\0", "not a readable DXF|no lines on a grid"), (b"", "DXF|empty|no lines")],
)
def test_a_bad_drawing(tmp_path, content, words):
    (tmp_path / "plan.dxf").write_bytes(content)
    with pytest.raises(precarbon.InputError, match=words):
        precarbon.optimise(tmp_path / "plan.dxf", tmp_path / "out")


@pytest.mark.parametrize("name", ["frozen", "invisible", "usfeet", "dm"])
def test_hidden_lines_and_other_units_give_the_plain_plan(shared, name):
    folder = shared / "cases" / "formats"
    plain, found = (read_plan(folder / f"{n}.dxf", Optimise())[0] for n in ("plain", name))
    assert sorted(plain["grid"]["spans_x"]) == pytest.approx([6, 7])
    for spans in ("spans_x", "spans_y"):
        assert found["grid"][spans] == pytest.approx(plain["grid"][spans], abs=0.001)
