"""Answers one request of the Revit add-in. Its files all lie beside the request."""

import json
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pydantic import Field

from precarbon._version import __version__
from precarbon.errors import InputError
from precarbon.jobs.progress_file import progress_file
from precarbon.model.property_names import READ_PROPERTIES
from precarbon.model.wording import number
from precarbon.model.zones import Level
from precarbon.revit import categories, exchange
from precarbon.revit.project import FIELDS, project_settings
from precarbon.settings import Settings

Row = dict[str, Any]


class Request(exchange.Record):
    action: str
    settings: dict[str, str] = Field(default_factory=dict)
    changes: list[Row] = Field(default_factory=list)  # the rows that stayed ticked
    echo: str = ""


class _Job:
    def __init__(self, request: Request, folder: Path) -> None:
        self.request, self.model, self.out = request, folder / "model.json", folder / request.action
        self.progress = progress_file(folder / "progress.txt")

    @property
    def settings(self) -> Settings:
        return project_settings(self.request.settings)

    def reply(self, result: Row, lines: list[str]) -> Row:
        values: Row = json.loads((self.out / exchange.REPLY_FILE).read_bytes())
        warnings = [
            f"{group['title']} ({group['count']:,}). {' '.join(group['examples'][:5])}"
            for group in result["warnings"]
        ]
        return values | {
            "lines": lines,
            "warnings": warnings,
            "report": str(self.out / "report.html"),
        }


def answer(path: Path) -> bool:
    """Bad input is a reply too. Gives whether the request was met."""
    try:
        request = exchange.read_document(path, exchange.REQUEST, Request)[0]
        if request.action not in _ACTIONS:
            raise InputError(
                f"This core cannot {request.action}. Run `precarbon revit install` again."
            )
        reply = _ACTIONS[request.action](_Job(request, path.parent.absolute()))
    except InputError as error:
        reply = {"error": str(error)}
    exchange.write_reply(path.with_name("reply.json"), reply | {"core_version": __version__})
    return "error" not in reply


def _hello(job: _Job) -> Row:
    return {
        "echo": job.request.echo,
        "fields": FIELDS,
        "levels": list(Level),
        "ignored": categories.IGNORED,
        "unmeasured": categories.UNMEASURED,
        "unmeshed": categories.UNMESHED,
        "properties": READ_PROPERTIES,
    }


def _check_settings(job: _Job) -> Row:
    from precarbon.jobs.inputs import Factors

    Factors(job.settings)
    return {}


def _assess(job: _Job) -> Row:
    from precarbon.jobs.assess import run_assess

    (result,) = run_assess([job.model], job.out, job.settings, progress=job.progress)
    lines = ["No total: nothing could be assessed."]
    if result["gwp_kg"] is not None:
        lines = [f"{number(result['gwp_kg'])} kg CO2e ({result['modules_in_total']})"]
    if spread := result["uncertainty"]:
        lines[0] += ", with a 95 % interval of {} to {}".format(*map(number, spread["interval_kg"]))
    reasons = Counter(row["exclusion"] for row in result["elements"] if row["exclusion"])
    left_out = "; ".join(f"{count:,} × {reason}" for reason, count in reasons.items())
    lines += [result["coverage"]["statement"], *[f"Left out: {left_out}."] * bool(reasons)]
    return job.reply(result, lines)


def _materials(job: _Job) -> Row:
    from precarbon.jobs.assess import material_uses
    from precarbon.jobs.inputs import Factors, read_model
    from precarbon.jobs.matches import choices, match_rows

    settings = job.settings
    factors, building = Factors(settings), read_model(job.model, settings, job.progress)[0]
    quantities = factors.quantities_of(building, settings)
    return {
        "matches": match_rows(material_uses(quantities), factors.library),
        "choices": choices(factors.library),
    }


def _transport(job: _Job) -> Row:
    from precarbon.jobs.transport import run_transport

    result = run_transport(job.model, job.out, job.settings, job.progress)
    return job.reply(result, [result["statement"]])


def _optimise(job: _Job) -> Row:
    from precarbon.jobs.optimise import run_optimise

    listed = None
    if job.request.action == "apply":
        listed = job.model.with_name("ticked.json")
        listed.write_text(json.dumps({"changes": job.request.changes}), "ascii")
    result = run_optimise(
        job.model, job.out, job.settings, {"relayout": False}, job.progress, listed
    )
    groups: dict[int, list[Row]] = {}
    for row in (row for row in result["changes"] if row["group"]):
        groups.setdefault(row["group"], []).append(row)
    preview = [
        {
            "label": f"{rows[0]['storey']}: {rows[0]['element']}{' and more' * (len(rows) > 1)}, "
            f"{rows[0]['old_section_mm']} to {rows[0]['new_section_mm']}, saves "
            f"{number(sum(row['saved_kg'] for row in rows))} kg CO2e",
            "changes": [
                {key: row[key] for key in ("id", "old_section_mm", "new_section_mm")}
                for row in rows
            ],
        }
        for rows in groups.values()
    ]
    caution = "The design is preliminary until an engineer checks it."
    lines = [
        *filter(None, (result["basis"], result["statement"], result["allowance_note"])),
        caution,
    ]
    return job.reply(result, lines) | {"preview": preview}


_ACTIONS: dict[str, Callable[[_Job], Row]] = {
    "hello": _hello,
    "settings": _check_settings,
    "assess": _assess,
    "materials": _materials,
    "transport": _transport,
    "optimise": _optimise,
    "apply": _optimise,
}
