"""The ledger as an LCAx 3 project: an assembly for each element type, a product for each factor.

Quantities are in each dataset's declared unit, and haulage and replacements are products of
their own, so that any reader gets our figures by multiplying.
"""

import hashlib
import json
import re
import uuid
from collections import defaultdict
from pathlib import Path
from typing import Any

import polars as pl

from precarbon.accounting.assessment import Assessment
from precarbon.accounting.sums import summed
from precarbon.model.lifecycle import GWP, MODULES

_UNITS = {unit: unit for unit in ("kg", "m3", "m2", "m", "l")} | {
    "t": "tones", "piece": "pcs", "tkm": "tones_km", "kWh": "kwh",
}  # fmt: skip
_SAME_NAME = (
    "ADPE", "ADPF", "AP", "CRU", "EEE", "EET", "EP", "FW", "GWP", "HWD", "IRP", "MER", "NHWD",
    "NRSF", "ODP", "PENRE", "PENRM", "PENRT", "PERE", "PERM", "PERT", "PM", "POCP", "RSF", "RWD",
    "SM", "SQP", "WDP",
)  # fmt: skip
_CATEGORIES = {name: name.lower() for name in _SAME_NAME} | {
    "GWP-biogenic": "gwp_bio", "GWP-fossil": "gwp_fos", "GWP-luluc": "gwp_lul", "MFR": "mrf",
    "EP-freshwater": "ep_fw", "EP-marine": "ep_mar", "EP-terrestrial": "ep_ter",
    "ETP-fw": "etp_fw", "HTP-c": "htp_c", "HTP-nc": "htp_nc",
}  # fmt: skip
_MAX_YEARS = 255


def write_lcax(
    path: Path, assessment: Assessment, result: dict[str, Any], lines: pl.DataFrame
) -> None:
    """`lines` is the ledger with its names, which may be summed by type."""
    categories = _categories(assessment.ledger.indicators)
    keys = ("type", "material", "process", "module", "factor", "unit", "GWP_per_unit")
    figures = ("quantity", *categories)
    is_counted = (pl.col("quantity") != 0) & pl.col(GWP).is_not_null()
    sums = summed(lines.select(*keys, *figures).filter(is_counted), keys, figures)
    project_id, years = (
        uuid.UUID(result["input"]["sha256"][:32]),
        round(result["study_period_years"]),
    )
    products: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for number, row in enumerate(sums.filter(pl.col("quantity") != 0).iter_rows(named=True)):
        dataset, unit = (
            assessment.ledger.datasets[row["factor"]],
            _UNITS.get(row["unit"], "unknown"),
        )
        impacts = {
            category: {_module(row["module"]): _per_unit(row[name], row["quantity"])}
            for name, category in categories.items()
            if row[name] is not None
        }
        # Site waste and replacements put several of a dataset's modules under one of ours.
        digest = hashlib.sha256(repr((dataset.source, unit, impacts)).encode()).hexdigest()[:12]
        data = {
            "type": "EPD",
            "id": f"{dataset.id} {row['module']} {digest}",
            "name": dataset.name,
            "declaredUnit": unit,
        }
        products[row["type"] or "Whole building"].append(
            {
                "type": "product",
                "id": str(uuid.uuid5(project_id, str(number))),
                "name": ": ".join(filter(None, (row["material"], row["process"]))),
                "referenceServiceLife": years,
                "quantity": row["quantity"],
                "unit": unit,
                "impactData": [{**data, "source": {"name": dataset.source}, "impacts": impacts}],
            }
        )
    project = {
        "id": str(project_id),
        "name": result["name"],
        "comment": result["coverage"]["statement"],
        "location": {"country": "unknown"},
        "formatVersion": "3.8.0",
        "referenceStudyPeriod": years if years <= _MAX_YEARS else None,
        "lifeCycleModules": [_module(m) for m in MODULES if m in result["totals"][GWP]],
        "impactCategories": list(categories.values()),
        "projectPhase": "other",
        "softwareInfo": {"lcaSoftware": "precarbon", "lcaSoftwareVersion": result["version"]},
        "results": {
            category: {_module(m): value for m, value in result["totals"].get(name, {}).items()}
            for name, category in categories.items()
        },
        "assemblies": [
            {
                "type": "assembly",
                "id": str(uuid.uuid5(project_id, f"type {name}")),
                "name": name,
                "quantity": 1.0,
                "unit": "pcs",
                "products": parts,
            }
            for name, parts in products.items()
        ],
    }
    path.write_text(json.dumps(project, allow_nan=False), encoding="utf-8")


def _per_unit(impact: float, quantity: float) -> float:
    """Without the noise of the division, so that one factor gives one record."""
    return float(f"{impact / quantity:.12g}") + 0.0


def _categories(indicators: tuple[str, ...]) -> dict[str, str]:
    """LCAx has one key for a +A1 and a +A2 indicator of one name, so only the first goes in."""
    found: dict[str, str] = {}
    for name in indicators:
        category = _CATEGORIES.get(re.sub(r"-A2$", "", name))
        if category and category not in found.values():
            found[name] = category
    return found


def _module(module: str) -> str:
    return module.lower().replace("-", "")
