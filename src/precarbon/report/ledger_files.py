"""ledger.parquet, which has every digit, and ledger.csv, which has those that mean something."""

from collections.abc import Callable, Iterable, Iterator
from io import BytesIO
from operator import attrgetter
from pathlib import Path

import polars as pl
import polars.selectors as cs

from precarbon.accounting.assessment import Assessment
from precarbon.accounting.prepare.readings import label
from precarbon.accounting.results.building_elements import line_codes
from precarbon.accounting.results.item_table import Groups
from precarbon.accounting.sums import numbered, summed
from precarbon.model.building import KEYS_PER_MODEL, Element
from precarbon.tables.writing import text_cell

MAX_FULL_LEDGER_LINES = 10_000
STEP_COLUMNS = ("process", "module", "detail", "unit", "factor", "GWP_per_unit", "quality")
_OF_ITEMS = {"material": "match.name", "family": "match.family", "basis": "basis"}
_LINES_AT_ONCE, _MOST_REPEATED_TEXTS = 20_000, 500
_DIGITS, _FACTOR_DIGITS = 7, 12  # a mesh has seven, and a factor keeps all that it was given
_DECIMALS_FROM, _DECIMALS = 1e4, 3


def named_lines(assessment: Assessment) -> pl.DataFrame:
    """The ledger, with each line's element and material by name."""
    items, lines = assessment.quantities.items, assessment.ledger.lines
    groups = Groups.of(item.element.key for item in items)
    elements = [items[k].element for k in groups.firsts()]
    texts: dict[str, Callable[[Element], str]] = {
        "global_id": attrgetter("global_id"), "element": attrgetter("name"), "type": label,
        "storey": assessment.quantities.prepared.storey_name,
    }  # fmt: skip
    columns = [
        _labels(name, map(of, elements)).gather(groups.of_items) for name, of in texts.items()
    ]
    columns += [_labels(name, map(attrgetter(at), items)) for name, at in _OF_ITEMS.items()]
    columns = [column.gather(lines["item"]) for column in columns]
    rest, codes = pl.exclude("item", "step_id"), line_codes(assessment)
    if not assessment.building.models:
        return lines.select("step_id", *columns, rest, codes)
    names = _labels("model", (model.file_name for model in assessment.building.models))
    models = names.gather(lines["step_id"] // KEYS_PER_MODEL)
    return lines.select(pl.col("step_id") % KEYS_PER_MODEL, *columns, rest, models, codes)


def shortened(lines: pl.DataFrame, indicators: Iterable[str]) -> pl.DataFrame:
    """A long ledger is summed by type, so that a workbook stays quick to write and to open."""
    if len(lines) <= MAX_FULL_LEDGER_LINES:
        return lines
    return summed(lines, ["type", "family", "material", *STEP_COLUMNS], ["quantity", *indicators])


def _labels(name: str, texts: Iterable[str | None]) -> pl.Series:
    distinct, places = numbered(texts)
    values = [str(text) if text else None for text in distinct]
    return pl.Series(name, values, pl.Enum([value for value in values if value])).gather(places)


def write_ledger_parquet(path: Path, lines: pl.DataFrame) -> None:
    """Texts are plain strings, which every reader knows. In parts, they take little memory."""
    # Parquet stores an enumeration as it stores repeated strings, and writes it much faster. Only
    # the schema in the metadata tells them apart. Each part repeats all of its values, though.
    lines.clear().with_columns(cs.enum().cast(pl.String)).write_parquet(empty := BytesIO())
    metadata = pl.read_parquet_metadata(empty.getvalue())
    varied = [
        name
        for name, kind in lines.schema.items()
        if isinstance(kind, pl.Enum) and len(kind.categories) > _MOST_REPEATED_TEXTS
    ]
    parts = [part.lazy() for part in lines.iter_slices(_LINES_AT_ONCE)] or [lines.lazy()]
    plain = pl.concat(parts).with_columns(cs.by_name(varied).cast(pl.String))
    with path.open("wb") as stream:
        # No statistics, lest the least and the greatest be those of an enumeration's order.
        plain.sink_parquet(
            stream, statistics=False, row_group_size=_LINES_AT_ONCE, metadata=metadata
        )


def write_ledger_csv(path: Path, lines: pl.DataFrame) -> None:
    with path.open("wb") as stream:
        _as_cells(lines).sink_csv(stream, include_bom=True)


def ledger_csv_from(parquet: bytes) -> Iterator[bytes]:
    """The bytes of ledger.csv, a part at a time."""
    lines = pl.scan_parquet(parquet)
    for start in range(0, lines.select(pl.len()).collect().item() or 1, _LINES_AT_ONCE):
        part, text = lines.slice(start, _LINES_AT_ONCE).collect(), BytesIO()
        _as_cells(part).sink_csv(text, include_bom=not start, include_header=not start)
        yield text.getvalue()


def _as_cells(lines: pl.DataFrame) -> pl.LazyFrame:
    cells = []
    for column in lines.select(cs.enum() | cs.string()):
        texts = column.unique().drop_nulls().to_list()
        if guarded := {text: cell for text in texts if (cell := text_cell(text)) != text}:
            cells.append(pl.col(column.name).cast(pl.String).replace(guarded))
    for name in lines.select(cs.float()).columns:
        figure = pl.nth(lines.get_column_index(name))
        if name == "GWP_per_unit":
            cells.append(figure.round_sig_figs(_FACTOR_DIGITS))
        else:
            large = pl.when(figure.abs() >= _DECIMALS_FROM).then(figure.round(_DECIMALS))
            cells.append(large.otherwise(figure.round_sig_figs(_DIGITS)))
    return lines.lazy().with_columns(cells).rename(text_cell)
