"""report.html of an assessment."""

import json
from collections import Counter, defaultdict
from functools import cache
from itertools import count, groupby
from pathlib import Path
from typing import Any

from precarbon.accounting.assessment import Assessment
from precarbon.accounting.results.rollups import total
from precarbon.accounting.results.scors import BANDS
from precarbon.model.lifecycle import BEYOND, GWP
from precarbon.model.zones import Level
from precarbon.report import scene, title_block
from precarbon.report.pages import write_page

Result = dict[str, Any]


def write_report(path: Path, result: Result, model: Result | None) -> None:
    pieces = result["pieces"]
    charts = {
        "modules": result["totals"][GWP],
        "processes": [p for p in result["processes"] if p["module"] != BEYOND and p["gwp_kg"]],
        "storeys": [[row["name"] or "No storey", row["gwp_kg"]] for row in result["storeys"]],
        "flows": [
            [row["family"] or "unknown", row["kind"], row["impacts"].get(GWP, {})]
            for row in result["flows"]
        ],
        "unallocated": result["unallocated"].get(GWP, {}),
    }
    write_page(
        path,
        "assessment.html",
        r=result,
        title=title_block.title(result),
        details=title_block.project_facts(result),
        basis=list(title_block.basis_facts(result)),
        not_given=title_block.NOT_GIVEN,
        total=total,
        bands=BANDS,
        model=model,
        charts=charts,
        plans=_plans(result["floors"]),
        components=[row for row in pieces if row["level"] is Level.COMPONENT],
        assemblies=[row for row in pieces if row["level"] is not Level.COMPONENT],
        exclusions=Counter(row["exclusion"] for row in result["elements"] if row["exclusion"]),
    )


def _plans(floors: list[Result]) -> Result:
    """Storeys that follow each other with one outline are drawn once."""
    points = [point for floor in floors for ring in floor["outline"] for point in ring]
    if not points:
        return {"drawn": []}
    xs, ys = zip(*points, strict=True)
    left, top, width, height = min(xs), max(ys), max(xs) - min(xs), max(ys) - min(ys)
    drawn = []
    for outline, run in groupby(floors, lambda floor: floor["outline"]):
        alike = list(run)
        rings = (" ".join(f"{x - left:.2f},{top - y:.2f}" for x, y in ring) for ring in outline)
        name = " to ".join(dict.fromkeys((alike[0]["name"], alike[-1]["name"])))
        plan = {"name": name, "count": len(alike), "area_m2": alike[0]["area_m2"]}
        drawn += [plan | {"path": "".join(f"M{ring}Z" for ring in rings)}] * bool(outline)
    return {"drawn": drawn, "view_box": f"-0.5 -0.5 {width + 1:.2f} {height + 1:.2f}"}


def write_view(path: Path, result: Result, model: Result | None, matches: list[Result]) -> None:
    """What the service's page shows of an assessment."""
    hotspots = [
        {key: row[key] for key in ("name", "kind", "elements", "gwp_kg")}
        for row in result["types"]
        if row["gwp_kg"]
    ]
    view = {
        "model": model,
        "matches": matches,
        "hotspots": hotspots[:10],
        "modules": result["totals"][GWP],
        "warnings": result["warnings"],
        "allowance_share": result["coverage"]["allowance_share"],
        **{key: result[key] for key in ("upfront_kg", "upfront_kg_per_m2", "stored_carbon")},
        **{key: result[key] for key in ("overlaps", "source_models", "external_works")},
        **{key: result[key] for key in ("building_elements", "element_scope", "lower_options")},
        **{key: result[key] for key in ("preset", "preset_suggestion", "benchmarks")},
    }
    path.write_text(json.dumps(view, separators=(",", ":"), allow_nan=False), "ascii")


def drawn_model(assessment: Assessment, result: Result) -> dict[str, Any] | None:
    drawn = [
        (element.shape, row)
        for element, row in zip(assessment.building.elements, result["elements"], strict=True)
        if element.shape and not element.exclusion
    ]
    if not drawn:
        return None
    packed, shown = scene.pack([shape for shape, _ in drawn])
    modules = [module for module in result["totals"][GWP] if module != BEYOND]
    texts: dict[str, int] = defaultdict(count().__next__)
    short = cache(_short)

    def record(row: Result) -> list[Any]:
        by_module = row["impacts"].get(GWP, {})
        made_of = "\n".join({material["name"]: None for material in row["materials"]})
        built = f"{row['construction']}, {row['level']}"
        words = (row["name"], row["ifc_class"], row["storey"] or "", row["status"], built, made_of)
        return [
            row["step_id"],
            row["global_id"],
            *map(texts.__getitem__, words),
            texts["\n".join(row["warnings"])],
            short(row["volume_m3"]),
            list(map(short, map(by_module.get, modules))),
        ]

    elements = [record(drawn[k][1]) for k in shown]
    storeys = list(dict.fromkeys(storey.name for storey in assessment.building.storeys))
    return {
        **packed,
        "elements": elements,
        "texts": list(texts),
        "modules": modules,
        "storeys": storeys,
    }


def _short(value: float | None) -> float | None:
    return None if value is None else float(f"{value:.5g}")
