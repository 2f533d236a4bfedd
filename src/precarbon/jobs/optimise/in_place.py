"""Makes a model's own frame lighter: the result, the change list and the changed model."""

import json
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from precarbon.accounting.assessment import Assessment
from precarbon.accounting.rollups import Rollup, total
from precarbon.jobs.optimise.change_list import Wanted
from precarbon.jobs.optimise.model_job import OwnFrame
from precarbon.jobs.optimise.result import defaults_used, failure_notices, savings
from precarbon.jobs.optimise.search_runner import NO_SEARCH, Searcher
from precarbon.jobs.outputs import new_result
from precarbon.model.annotations import COUNTED_BARS_KG
from precarbon.model.building import Building, Element, Kind
from precarbon.model.changes import Change
from precarbon.model.factors import Family
from precarbon.model.lifecycle import BEYOND, GWP, Process, span
from precarbon.model.notices import Concern, Notice, group_warnings
from precarbon.model.shape import Floats
from precarbon.report.changes import write_change_sheet
from precarbon.report.frame import Drawing, write_frame_files
from precarbon.structure.codes import Detailing
from precarbon.structure.codes.gb import Gb50010
from precarbon.structure.from_model.bodies import FRAME_KINDS, Body
from precarbon.structure.from_model.changes import changed_building, find_changes
from precarbon.structure.from_model.members import touching
from precarbon.structure.model.frame import Frame
from precarbon.structure.outputs.drawing_lines import axis_lines, bar_lines
from precarbon.structure.outputs.schedules import check_rows, member_rows, millimetres, verdict

Row = dict[str, Any]
_CLASSES = ("IfcColumn", "IfcBeam", "IfcSlab")
_HAULS = (Process.HAULAGE_TO_FACTORY, Process.HAULAGE_TO_SITE, Process.LOADING, Process.DELIVERY)
_SOURCES = (
    "concrete",
    "reinforcement",
    "walls",
    "precast_formwork",
    "insitu_formwork",
    "transport",
)


class InPlace:
    def __init__(
        self,
        building: Building,
        assess: Callable[[Building], Assessment],
        searcher: Searcher,
        wanted: list[Wanted] | None,
    ) -> None:
        self._before = self.after = assess(building)
        searcher.progress("Reading the frame (the first run compiles the designer)", 0.0)
        own = self._own = OwnFrame(self._before)
        own.check()
        self.changes: list[Change] = []
        self._story = NO_SEARCH
        self._designed: tuple[Frame, Detailing] | None = None
        sizes = None if wanted is None else own.listed(wanted)
        if own.reading and own.checker:
            if sizes is None:
                sizes, story = own.searched(searcher, _summary(self._before)["gwp_kg"]["total"])
                self._story = story or NO_SEARCH
            self._adopt(sizes, building, assess)
            is_heavier = (
                _summary(self.after)["gwp_kg"]["total"] > _summary(self._before)["gwp_kg"]["total"]
            )
            if wanted is None and is_heavier and self._mends_nothing():
                self._adopt(own.reading.sized.sizes, building, assess)

    def _adopt(
        self, sizes: Floats, building: Building, assess: Callable[[Building], Assessment]
    ) -> None:
        reading, checker = self._own.reading, self._own.checker
        assert reading and checker
        self._sizes, self._designed = sizes, checker.design(sizes)
        steel_kg = (checker.steel_kg(each) for each in (self._designed[1], checker.baseline))
        self.changes = find_changes(reading, self._own.axes, sizes, *steel_kg)
        self.after = (
            assess(changed_building(building, self.changes)) if self.changes else self._before
        )

    def _mends_nothing(self) -> bool:
        assert self._own.checker and self._designed
        before, after = (
            sum(row["failing"] for row in check_rows(d))
            for d in (self._own.checker.baseline, self._designed[1])
        )
        return bool(after >= before)

    @property
    def gwp_kg(self) -> float:
        """Of the whole changed model."""
        return total(Rollup(self.after.ledger).totals()) or 0.0

    def write(self, folder: Path, notices: list[Notice]) -> Row:
        own, before, after, members = (
            self._own,
            _summary(self._before),
            _summary(self.after),
            self._members(),
        )
        if own.reading and own.checker and self._designed:
            for summary, detailing, sizes in (
                (before, own.checker.baseline, own.reading.sized.sizes),
                (after, self._designed[1], self._sizes),
            ):
                types = {
                    (u.kind, u.main.material, *size)
                    for u, size in zip(own.reading.units, sizes.tolist(), strict=True)
                    if not u.kept
                }
                summary |= verdict(detailing) | {
                    "piece_types": len(types),
                    "designed_rebar_kg": float(own.checker.steel_kg(detailing).sum()),
                }
            notices += failure_notices("The model as it was", own.checker.baseline)
            notices += (
                failure_notices("The changed model still", self._designed[1])
                if self.changes
                else []
            )
            notices += [
                Notice(Concern.FRAME, note)
                for note in (*own.reading.assumptions(), *self._walls_left_short())
            ]
        kept, library = self._kept(), self._before.library
        content = {
            "name": self._before.building.name,
            "input": {
                "name": self._before.building.file_name,
                "sha256": self._before.building.file_sha256,
            },
            "mode": "layout kept",
            "library": {"name": library.name, "version": library.version},
            "boundary": (
                "the concrete columns, beams and slabs with their bars, over "
                f"{span(tuple(m for m in self._before.settings.boundary if m != BEYOND))}, as "
                "an assessment does"
            ),
            "code": Gb50010.name,
            "not_checked": list(Gb50010.not_checked),
            "statement": self._statement(before, after, kept),
            "is_feasible": after.get("passes", False),
            **savings(before, after),
            **self._story,
            "warnings": group_warnings(notices),
            "assumptions": [
                asdict(each)
                for each in defaults_used(own.settings, ("loads", "seismic", "materials", "code"))
            ],
            "checks": check_rows(self._designed[1]) if self._designed else [],
            "changes": self._rows(members),
            "kept": kept,
            "kept_by_reason": _by_reason(kept),
            "members": [row for rows in members.values() for row in rows],
            "moulds": [],
        }
        result = new_result("optimise", content)
        listed = {
            key: result[key] for key in ("schema", "input", "statement", "is_feasible", "changes")
        }
        (folder / "changes.json").write_text(json.dumps(listed, indent=1), "ascii")
        write_change_sheet(folder / "changes.xlsx", result)
        write_frame_files(folder, result, self._drawing(members), "own_frame.html")
        return result

    def _statement(self, before: Row, after: Row, kept: list[Row]) -> str:
        if self._own.obstacle:
            reasons = "".join(
                f" {row['count']:,} × “{row['reason']}”" for row in _by_reason(kept)[:3]
            )
            return f"Nothing was changed. {self._own.obstacle}{reasons}"
        saved = savings(before, after)
        was = (
            "" if before["passes"] else f" The model's own sections fail on {before['governing']}."
        )
        if not self.changes:
            return f"Nothing was changed: no lighter sections were found or chosen.{was}"
        amount = (
            f"{abs(saved['saving_kg']):,.0f} kg CO2e ({abs(saved['saving_share']):.1%} of the "
            "frame)"
        )
        effect = (
            f"The changes save {amount}."
            if saved["saving_kg"] > 0
            else f"There is no saving: the changes add {amount}."
        )
        if after["passes"]:
            return f"{effect} Every member that was checked passes.{was}"
        return (
            f"{effect} The changed members pass, but the frame is not feasible: members that stay "
            f"fail, as they did, on {after['governing']}."
        )

    def _members(self) -> dict[int, list[Row]]:
        """The rows of the checked members, by unit."""
        found: dict[int, list[Row]] = {}
        reading = self._own.reading
        for kind, rows in (
            member_rows(*self._designed).items() if self._designed and reading else ()
        ):
            assert reading
            for row, number in zip(rows, reading.sized.units[kind].tolist(), strict=True):
                if (unit := reading.units[number]).is_checked:
                    found.setdefault(number, []).append(
                        row | {"ids": list(map(self._own.id_of, unit.bodies))}
                    )
        return found

    def _rows(self, members: dict[int, list[Row]]) -> list[Row]:
        own, rows = self._own, []
        before, after = (
            Rollup(a.ledger).by([i.element.step_id for i in a.stock.items])
            for a in (self._before, self.after)
        )
        bodies = {body.element.step_id: body for body in own.bodies}
        for change in self.changes:
            assert own.reading
            element, body = change.element, bodies[change.element.step_id]
            number = own.reading.numbers.get(body, -1)
            old, new = (
                sizes[number][: 1 if change.kind is Kind.SLAB else 2]
                for sizes in (own.reading.sized.sizes, self._sizes)
            )
            is_resized = number >= 0 and (old != new).any() and change.new is not None
            worst = max(members.get(number, [{}]), key=lambda row: row.get("utilisation", 0))
            rows.append(
                {
                    "apply": True,
                    "id": own.id_of(body),
                    "global_id": element.global_id,
                    "step_id": element.step_id,
                    "element": element.name,
                    "kind": change.kind,
                    "storey": self._before.stock.survey.storey_name(element),
                    "action": "resize" if is_resized else "follow" if change.new else "bars",
                    "group": number + 1 if is_resized else None,
                    "old_type": element.type_name,
                    "new_type": change.new_type or None,
                    "old_section_mm": millimetres(*old).replace("×", "x") if is_resized else None,
                    "new_section_mm": millimetres(*new).replace("×", "x") if is_resized else None,
                    "old_size_m": list(change.old_section),
                    "new_size_m": list(change.new_section),
                    "volume_m3": change.volume_m3,
                    "counted_rebar_kg": change.properties[COUNTED_BARS_KG],
                    "saved_kg": (total(before[element.step_id]) or 0.0)
                    - (total(after[element.step_id]) or 0.0),
                    "utilisation": worst.get("utilisation"),
                    "check": f"{worst['check']} ({worst['clause']})" if worst else None,
                }
            )
        return sorted(rows, key=lambda row: (row["action"] != "resize", -row["saved_kg"]))

    def _kept(self) -> list[Row]:
        own = self._own
        listed = [
            b
            for b in own.bodies
            if b.kind in FRAME_KINDS or (own.reading and b in own.reading.numbers)
        ]
        reasons = [(own.id_of(b), b.element, own.why_kept(b)) for b in listed]
        bodiless = (
            e
            for e in self._before.stock.survey.counted
            if e.kind in FRAME_KINDS and e.shape is None
        )
        reasons += [
            (element.global_id, element, "It has no body to measure.") for element in bodiless
        ]
        return [
            {
                "id": name,
                "step_id": e.step_id,
                "element": e.name,
                "kind": e.kind,
                "volume_m3": e.volume_m3,
                "reason": reason,
            }
            for name, e, reason in reasons
            if reason
        ]

    def _walls_left_short(self) -> Iterator[str]:
        assert self._own.reading
        raised = {
            b: p.bottom_m - b.prism.bottom_m
            for b, p in self._own.reading.reshaper.prisms(self._sizes).items()
            if b.kind is not Kind.COLUMN
        }
        over, walls = list(raised), [body for body in self._own.bodies if body.kind is Kind.WALL]
        met = [
            (walls[a], over[b])
            for a, b in touching(walls, over, 0)
            if abs(walls[a].prism.top_m - over[b].prism.bottom_m) < 0.03
        ]
        gaps_m3 = [
            (wall, wall.prism.plan.intersection(body.prism.plan).area * raised[body])
            for wall, body in met
        ]
        if (gap_m3 := sum(m3 for _, m3 in gaps_m3)) > 0.01:
            impacts = Rollup(self._before.ledger).by(
                [i.element.step_id for i in self._before.stock.items]
            )
            gwp_kg = sum(
                m3 / w.prism.volume_m3 * (total(impacts.get(w.element.step_id, {})) or 0.0)
                for w, m3 in gaps_m3
            )
            yield (
                "Walls under shallower members are not changed. Closing the gaps takes "
                f"{gap_m3:.3g} m³, or {gwp_kg:,.0f} kg CO2e of the saving."
            )

    def _drawing(self, members: dict[int, list[Row]]) -> Drawing:
        own, changed = self._own, {c.element.step_id: c for c in self.changes if c.new_type}
        numbers, after = own.reading.numbers if own.reading else {}, self.after.stock.survey.by_id

        def solid(body: Body) -> tuple[Any, list[str], str, bool]:
            marks = [row["mark"] for row in members.get(numbers.get(body, -1), ())] or [
                body.kind[0].upper()
            ]
            change = changed.get(body.element.step_id)
            fate = f"Becomes {change.new_type}" if change else own.why_kept(body)
            words = f"{body.element.name}\n{fate}"
            return after[body.element.step_id].shape, marks, words, change is not None

        shown = [b for b in own.bodies if b.kind in FRAME_KINDS or b in numbers]
        lines = [np.zeros((0, 2, 3))] * 2
        if own.reading:
            frame = self._designed[0] if self._designed else own.reading.sized.frame
            drawn = (axis_lines(frame), bar_lines(*self._designed) if self._designed else lines[0])
            lines = [
                own.axes.world(np.add(each, (0, 0, own.reading.skeleton.levels[0])))
                for each in drawn
            ]
        return Drawing(list(map(solid, shown)), *lines)


def _by_reason(kept: list[Row]) -> list[Row]:
    counts = Counter(row["reason"].partition(": it fills")[0].rstrip(".") + "." for row in kept)
    return [{"reason": reason, "count": count} for reason, count in counts.most_common()]


def _is_frame(element: Element) -> bool:
    return element.kind in (*FRAME_KINDS, Kind.ROOF) or element.ifc_class.startswith(_CLASSES)


def _summary(assessment: Assessment) -> Row:
    """Of the concrete columns, beams and slabs."""
    items = assessment.stock.items
    concrete = [
        item for item in items if item.family is Family.CONCRETE and _is_frame(item.element)
    ]
    ids, hosts = (
        {item.element.step_id for item in concrete},
        assessment.stock.survey.reinforcement.host_of,
    )
    is_bar = [
        i.family is Family.REBAR and hosts.get(i.element.step_id, i.element.step_id) in ids
        for i in items
    ]
    bars = [k for k, flag in enumerate(is_bar) if flag]
    source = (
        pl.when(pl.col("process").is_in(_HAULS)).then(pl.lit("transport"))
        .when(pl.col("process") == Process.SITE_FORMWORK).then(pl.lit("insitu_formwork"))
        .when(pl.col("detail").cast(str) == "moulds").then(pl.lit("precast_formwork"))
        .when(pl.col("item").is_in(bars)).then(pl.lit("reinforcement"))
        .otherwise(pl.lit("concrete"))
    )  # fmt: skip
    lines = assessment.ledger.lines.filter(
        pl.col("step_id").is_in(ids) | pl.col("item").is_in(bars), pl.col("module") != BEYOND
    )
    gwp_kg = dict.fromkeys(_SOURCES, 0.0) | dict(
        lines.group_by(source).agg(pl.col(GWP).sum()).iter_rows()
    )
    return {
        "concrete_m3": float(sum(item.modelled_m3 or 0.0 for item in concrete)),
        "rebar_kg": float(sum(items[k].mass_kg or 0.0 for k in bars)),
        "gwp_kg": gwp_kg | {"total": sum(gwp_kg.values())},
        "max_utilisation": None,
    }
