"""A grid's design as solids that do not overlap, and as pieces to deliver."""

from collections.abc import Iterator

import numpy as np
import shapely

from precarbon.model.annotations import BARS_KG, IS_CONTINUOUS, SPAN_DIRECTION
from precarbon.model.building import Kind, PropertyValue
from precarbon.model.pieces import Piece
from precarbon.model.shape import Floats, Vector
from precarbon.model.solids import Part, Prism, strip
from precarbon.settings.frame import FrameSpec
from precarbon.structure.from_grid.evaluation import Evaluation
from precarbon.structure.from_model.bar_schedule import schedule_properties
from precarbon.structure.model.frame import NONE, PLANK_M, clear_length
from precarbon.structure.outputs.drawing_lines import beam_axes, column_axes
from precarbon.structure.outputs.schedules import Row, millimetres

WALL_MATERIAL = "Autoclaved aerated concrete"
_POURS = {"column": "joint", "beam": "beam topping", "slab": "slab topping"}


class Parts:
    def __init__(self, spec: FrameSpec, found: Evaluation, members: dict[str, list[Row]]) -> None:
        self._spec, self._found, self._frame = spec, found, found.frame
        self._types: dict[object, str] = {}
        self.parts: list[Part] = []
        self._precast: list[tuple[Row, Part, Vector]] = []  # with its protruding bars
        self._schedules = {
            kind: zip(places, found.detailing.bars[kind], strict=True)
            for kind, places in member_places(found).items()
        }
        squares = list(self._columns(members["column"]))
        self._beams(members["beam"])
        self._slabs(members["slab"], squares)

    def pieces(self, clearances_m: dict[str, Vector]) -> Iterator[Piece]:
        """The clearance lies within the reach of protruding bars, and is not added to it."""
        for row, part, with_bars_m in self._precast:
            body_m = np.sort([*_sides(part.prism), part.prism.top_m - part.prism.bottom_m])[::-1]
            body_m = (
                body_m[[0, 2, 1]]
                if row["kind"] == "beam" and body_m[1] > row["section_m"][0] + 1e-6
                else body_m
            )
            length, width, height = (
                np.maximum(body_m + clearances_m[row["kind"]], with_bars_m).round(3).tolist()
            )
            mass_kg = part.prism.volume_m3 * self._spec.materials.concrete_density_kg_m3
            mass_t = round((mass_kg + row["rebar_kg"] - row["site_kg"]) / 1000, 4)
            yield Piece(
                part.mark,
                row["kind"],
                str(row["storey"]),
                (length, width, height),
                mass_t,
                part.mark,
            )

    def _add(
        self, row: Row, plan: shapely.Geometry, levels_m: Vector, with_bars_m: Vector,
        facts: dict[str, PropertyValue] | None = None,
    ) -> None:  # fmt: skip
        """The piece lies between the first two levels, and the pour between the last two."""
        kind, material = Kind(row["kind"]), f"Concrete {row['concrete']}"
        piece, pour = Prism(plan, *levels_m[:2]), Prism(plan, *levels_m[1:])
        size = millimetres(*sorted((*_sides(piece), piece.top_m - piece.bottom_m)))
        likeness = (kind, size, row["bars"][0]["bars"], _outline(plan) if kind is Kind.SLAB else ())
        noun = "plank" if kind is Kind.SLAB else kind
        name = self._types.setdefault(likeness, f"Precast {noun} P{len(self._types) + 1}, {size}")
        design: dict[str, PropertyValue] = {
            f"Bars: {each['role']}": each["bars"] for each in row["bars"]
        }
        design |= {
            "Section": row["section"],
            "Utilisation": row["utilisation"],
            "GoverningCheck": f"{row['check']} ({row['clause']})",
        }
        design[BARS_KG] = row["rebar_kg"] - row["site_kg"]
        design |= (facts or {}) | schedule_properties([next(self._schedules[kind])])
        mark, storey = row["mark"], row["storey"] - 1
        self.parts += [
            Part(kind, mark, storey, piece, material, name, True, design),
            Part(
                kind,
                mark,
                storey,
                pour,
                material,
                f"In-situ {_POURS[kind]}",
                False,
                {BARS_KG: row["site_kg"], **(facts or {})},
            ),
        ]
        self._precast.append((row, self.parts[-2], with_bars_m))

    def _columns(self, rows: list[Row]) -> Iterator[shapely.Geometry]:
        frame = self._frame
        for row, column, bars in zip(
            rows, frame.columns, self._found.detailing.bars["column"], strict=True
        ):
            node, side, top_m = (
                frame.nodes[column["top"]],
                column["sides"][0],
                self._found.elevations_m[column["level"]],
            )
            centre, half = node["at"], np.array([side / 2, 0.0])
            plan = strip(centre - half, centre + half, side)
            levels_m = (top_m - column["height"], top_m - column["joint_depth"], top_m)
            reach_m = column["height"] + 8e-3 * bars["diameter"] * (column["above"] != NONE)
            self._add(row, plan, levels_m, (reach_m, 0, 0))
            yield plan

    def _beams(self, rows: list[Row]) -> None:
        frame, drawn, thickness_m = self._frame, self._found.plan.beams, self._spec.walls.thickness
        is_alone = (np.bincount(frame.beams["line"])[frame.beams["line"]] == 1) & ~frame.beams[
            "is_main"
        ]
        members = zip(
            rows, frame.beams, self._found.detailing.bars["beam"], beam_axes(frame), strict=True
        )
        for k, (row, beam, bars, axis) in enumerate(members):
            along, top_m = (axis[1, :2] - axis[0, :2]) / beam["length"], axis[0, 2]
            start, clear_m = axis[0, :2] + along * beam["start_cut"], clear_length(beam)
            levels_m = (top_m - beam["depth"], top_m - beam["pour_depth"], top_m)
            reach_m = clear_m + 2 * min(
                bars["anchorage"] / 1000, beam["column_side"]
            )  # then they hook
            self._add(
                row,
                strip(start, start + along * clear_m, beam["width"]),
                levels_m,
                (reach_m, 0, beam["depth"]),
                {IS_CONTINUOUS: False} if is_alone[k] else None,
            )
            wall = drawn[k % len(drawn)]
            if length_m := wall["wall_share"] * clear_m:
                start = start + along * np.clip(
                    wall["wall_start"] - start @ along, 0, clear_m - length_m
                )
                prism = Prism(
                    strip(start, start + along * length_m, thickness_m),
                    self._found.elevations_m[beam["level"] - 1],
                    levels_m[0],
                )
                name = f"Wall {millimetres(thickness_m)}"
                self.parts.append(
                    Part(
                        Kind.WALL,
                        f"W{row['mark'][1:]}",
                        row["storey"] - 1,
                        prism,
                        WALL_MATERIAL,
                        name,
                        False,
                    )
                )

    def _slabs(self, rows: list[Row], squares: list[shapely.Geometry]) -> None:
        frame, plan = self._frame, self._found.plan
        for k, (row, panel) in enumerate(zip(rows, frame.panels, strict=True)):
            drawn, storey = plan.panels[k % len(plan.panels)], panel["level"] - 1
            beams = frame.beams[storey * len(plan.beams) :]
            along, across = (
                plan.beams["at"][drawn[n]] + beams["width"][drawn[n]] * (0.5, -0.5)
                for n in ("ends", "sides")
            )
            x, y = (across, along) if drawn["axis"] else (along, across)
            outline = shapely.box(x[0], y[0], x[1], y[1])
            for corner in drawn["corners"][drawn["corners"] != NONE]:
                outline = outline.difference(squares[storey * plan.columns + corner])
            top_m = self._found.elevations_m[panel["level"]]
            levels_m = (top_m - panel["depth"], top_m - panel["depth"] + PLANK_M, top_m)
            is_long = panel["length"] >= panel["clear_span"]
            reach_m = (0, panel["span"], 0) if is_long else (panel["span"], 0, 0)
            self._add(
                row,
                outline.simplify(1e-7),
                levels_m,
                reach_m,
                {SPAN_DIRECTION: 0.0 if drawn["axis"] else 90.0},
            )


def member_places(found: Evaluation) -> dict[str, Floats]:
    """The middle of each member, by kind, as [member, x y z]."""
    frame, plan = found.frame, found.plan
    ends, sides = (plan.beams["at"][plan.panels[name]].mean(axis=1) for name in ("ends", "sides"))
    middles = np.where(
        plan.panels["axis"][:, None], np.column_stack([sides, ends]), np.column_stack([ends, sides])
    )
    heights_m = np.repeat(frame.storeys["z"], len(middles))
    return {
        "column": column_axes(frame).mean(axis=1),
        "beam": beam_axes(frame).mean(axis=1),
        "slab": np.column_stack([np.tile(middles, (frame.levels, 1)), heights_m]),
    }


def _sides(prism: Prism) -> Floats:
    return np.asarray(np.ptp(shapely.get_coordinates(prism.plan), axis=0))


def _outline(plan: shapely.Geometry) -> tuple[float, ...]:
    """Tells planks with different notches apart."""
    return (round(plan.area, 4), len(plan.exterior.coords))
