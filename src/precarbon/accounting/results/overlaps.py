"""What was taken off because another element counts it, and what each model adds."""

from collections import defaultdict
from math import degrees

from precarbon.accounting.assessment import Assessment
from precarbon.accounting.prepare.overlaps.takings import Reason
from precarbon.accounting.results.breakdowns import Row
from precarbon.accounting.results.item_table import ItemTable
from precarbon.accounting.results.rollups import Rollup, total
from precarbon.model.wording import number, percent


def overlap_summary(assessment: Assessment) -> Row:
    prepared, settings = assessment.quantities.prepared, assessment.settings.overlaps
    groups: dict[tuple[str, ...], dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for key, overlap in prepared.overlaps.items():
        loser = prepared.by_id[key]
        for taker, volume_m3, reason in overlap.takings:
            groups[reason, loser.model, loser.kind, taker.model, taker.kind][key] += volume_m3
    names = ("reason", "model", "kind", "counted_in_model", "counted_in_kind")
    rows: list[Row] = [
        {name: text or None for name, text in zip(names, group, strict=True)}
        | {"elements": len(losses), "volume_m3": sum(losses.values())}
        for group, losses in groups.items()
    ]
    rows.sort(key=lambda row: (-round(row["volume_m3"], 6), str(row)))
    volume_m3 = sum(row["volume_m3"] for row in rows)
    whole_m3 = sum(element.volume_m3 or 0.0 for element in prepared.counted)
    statement = "" if settings.deduct else "Space that elements share is counted in each of them."
    if volume_m3 >= 0.0005:
        statement = (
            f"{number(volume_m3)} m³, or {percent(volume_m3 / whole_m3)} of the modelled volume, "
            f"was taken off because another element counts it. {statement}"
        )
    is_between_models = [
        row["reason"] is not Reason.OVERLAP and row["model"] != row["counted_in_model"]
        for row in rows
    ]
    return {
        "is_deducted": settings.deduct,
        "volume_m3": volume_m3,
        "statement": statement.strip(),
        "order": list(settings.kind_order),
        "materials": list(settings.family_order),
        "shared": [r for r, between in zip(rows, is_between_models, strict=True) if not between],
        "set_aside": [r for r, between in zip(rows, is_between_models, strict=True) if between],
    }


def model_rows(assessment: Assessment, table: ItemTable, rollup: Rollup) -> list[Row]:
    """Empty for a single model."""
    if not assessment.building.models:
        return []
    groups, rows = table.by_element(lambda element: element.model), []
    columns = (table.sizes(groups), groups.sums(table.counted_m3), rollup.of_groups(groups))
    found = dict(zip(groups.keys, zip(*columns, strict=True), strict=True))
    for model in assessment.building.models:
        nothing: Row = {"elements": 0, "volume_m3": 0.0}
        size, counted_m3, impacts = found.get(model.file_name, (nothing, 0.0, {}))
        rows.append(
            {
                "name": model.file_name,
                "format": model.file_format,
                "sha256": model.file_sha256,
                "offset_m": list(model.placing.shift_m),
                "rotation_deg": degrees(model.placing.angle),
                "likely_offset_m": model.likely_offset_m and list(model.likely_offset_m),
                "likely_rotation_deg": model.likely_rotation_deg,
                "elements": size["elements"],
                "volume_m3": size["volume_m3"],
                "counted_m3": counted_m3,
                "gwp_kg": total(impacts),
                "impacts": impacts,
            }
        )
    return rows
