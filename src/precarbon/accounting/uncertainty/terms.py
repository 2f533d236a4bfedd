"""The ledger, summed over the lines whose errors are the same."""

from dataclasses import astuple
from typing import Any, NamedTuple

import polars as pl

from precarbon.accounting.assessment import Assessment
from precarbon.accounting.lifecycle.stored_carbon import SUFFIX
from precarbon.accounting.prepare.patterns import fits
from precarbon.accounting.quantities.items import Item
from precarbon.accounting.sums import Numbers, group_sum, numbered, summed
from precarbon.accounting.uncertainty import pedigree
from precarbon.accounting.uncertainty.pedigree import Scored
from precarbon.model.building import Kind
from precarbon.model.factors import Dataset, Family
from precarbon.model.lifecycle import GWP, Process
from precarbon.model.notices import Concern, Notice
from precarbon.model.zones import Construction, Level
from precarbon.settings.studies import ScoreRule

# All that a draw needs. result.json keeps these, so that results can be compared later.
DRAWN = {
    "module": pl.String, "quantity": pl.String, "quantity_sd": pl.Float64, "factor": pl.String,
    "factor_sd": pl.Float64,
}  # fmt: skip
_LABELS = (
    "quantity_name", "quantity_scores", "quantity_reason", "factor_name", "factor_scores",
    "factor_reason", "material", "component",
)  # fmt: skip
# The parameter that a process's quantity mostly rests on.
_RATES = {
    Process.HAULAGE_TO_FACTORY: "haulage", Process.HAULAGE_TO_SITE: "haulage",
    Process.FACTORY: "factory_kwh_m3", Process.LOADING: "loading_diesel_kg_t",
    Process.DELIVERY: "delivery", Process.SITE_FORMWORK: "formwork_kg_m2",
    Process.SITE_PLANT: "site_plant_kwh_t", Process.SITE_HUTS: "site_huts_kwh_t",
    Process.LIFTING: "lifting_hours", Process.FIXING: "fixing_kwh",
    Process.SITE_WASTE: "waste_share", Process.REPLACEMENT: "service_life_years",
    Process.DEMOLITION: "demolition_share", Process.WASTE_HAULAGE: "waste_haulage",
    Process.RECYCLING: "recycled_share", Process.REUSE: "reuse_share",
}  # fmt: skip


class _Profile(NamedTuple):
    """What the scores of an item's lines depend on."""

    dataset_id: str
    quantity: Scored
    fit: int
    case: Any
    rules: tuple[int, ...]
    material: str | None
    component: str | None


def terms_of(assessment: Assessment) -> tuple[pl.DataFrame, list[Notice]]:
    scorer = _Scorer(assessment)
    profiles, of_items = scorer.profiles()
    lines = assessment.ledger.lines
    # Only the lines of the whole building are told apart by their detail.
    labels = lines.select(
        pl.Series("profile", of_items, pl.Int32).gather(lines["item"]),
        pl.when(pl.col("item").is_null()).then("detail"), "process", "factor", GWP,
    )  # fmt: skip
    sums = summed(labels.drop_nulls(GWP), labels.columns[:-1], [GWP])
    rows = [
        (*scorer.term(None if k is None else profiles[k], detail, Process(process), factor), kg)
        for k, detail, process, factor, kg in sums.iter_rows()
        if kg
    ]
    schema = DRAWN | dict.fromkeys(_LABELS, pl.String) | {"gwp_kg": pl.Float64}
    return pl.DataFrame(rows, schema, orient="row"), scorer.notices()


def merged(terms: pl.DataFrame, *kept: str) -> pl.DataFrame:
    """Without the labels, and sorted, so that no result depends on the order of the elements."""
    keys = [*kept, *list(DRAWN)[1:]]
    return terms.group_by(keys, maintain_order=True).agg(group_sum(pl.col("gwp_kg"))).sort(keys)


def _identity(dataset: Dataset, module: str) -> tuple[str, str]:
    """The name under which its error is drawn, and its name for people."""
    if dataset.kind == "work":  # the items of one trade rest on the same material factor
        trade = dataset.id.split("-")[1].replace("stirrups", "bars")
        name = f"Quota: {'haulage' if module == 'A4' else f'{trade}, {module}'}"
        return name, name
    if dataset.id.startswith("bill-row-"):  # rows that state one figure share it
        return f"{dataset.per_unit(GWP, 'A1-A3'):.9g} kg CO2e/{dataset.unit}", dataset.name
    return f"{dataset.id} ({dataset.source[:32]})", dataset.name


class _Scorer:
    def __init__(self, assessment: Assessment) -> None:
        self._quantities, self._rules = assessment.quantities, assessment.settings.scores
        self._datasets = assessment.quantities.catalogue.datasets | assessment.ledger.datasets
        self._used: set[int] = set()

    def profiles(self) -> tuple[list[_Profile | None], Numbers]:
        """The distinct profiles, and each item's place among them."""
        quantities, heaviest = self._quantities, dict[int, Item]()
        items = quantities.items
        piece_ids = [quantities.zones[item.element.key].piece_id for item in items]
        for piece_id, item in zip(piece_ids, items, strict=True):
            if (item.mass_kg or 0) > (heaviest.setdefault(piece_id, item).mass_kg or 0):
                heaviest[piece_id] = item
        components = {piece_id: self._component(item) for piece_id, item in heaviest.items()}
        # Scores are slow to hash, and there are only a few, so their identity stands for them.
        scores = list(map(pedigree.of_quantity, items))
        scores_by_id = {id(each): each for each in scores}
        keys, places = numbered(
            None if item.dataset is None else (
                item.dataset.id, id(scored), pedigree.fit_of_match(item), item.case,
                self._rules_of(item) if self._rules else (), _material(item), components[piece_id],
            )
            for piece_id, item, scored in zip(piece_ids, items, scores, strict=True)
        )  # fmt: skip
        return [key and _Profile(key[0], scores_by_id[key[1]], *key[2:]) for key in keys], places

    def term(
        self, profile: _Profile | None, detail: str | None, process: Process, factor: str
    ) -> tuple[Any, ...]:
        factor = factor.removesuffix(SUFFIX)  # stored carbon errs with its dataset
        dataset = self._datasets[factor]
        is_own = profile is None or profile.dataset_id == factor
        quantity = self._quantity(profile, process, dataset)
        scored = pedigree.of_factor(dataset.quality, profile.fit if profile and is_own else 5)
        for k in profile.rules if profile else self._of_activity(detail or ""):
            rule = self._rules[k]
            if (not rule.process or process in rule.process) and fits(rule.dataset, factor):
                reason = rule.source or f"your scores {k + 1}"
                if rule.quantity:
                    quantity = rule.quantity, reason
                    self._used.add(k)
                if rule.factor and (is_own or rule.dataset):
                    scored = rule.factor, reason
                    self._used.add(k)
        is_haulage = dataset.kind == "transport" or dataset.unit == "tkm"
        is_haulage |= dataset.kind == "work" and process.module == "A4"
        basic = pedigree.BASIC_OF_TRANSPORT if is_haulage else pedigree.BASIC
        key, name = _identity(dataset, process.module)
        whose = _identity(self._datasets[profile.dataset_id], "A1-A3") if profile else (key, name)
        return (
            process.module, f"{whose[0]}: {process}", pedigree.log_sd(quantity[0]), key,
            pedigree.log_sd(scored[0], basic), f"{whose[1]}: {process}", *_words(quantity), name,
            *_words(scored), profile and profile.material, profile and profile.component,
        )  # fmt: skip

    def notices(self) -> list[Notice]:
        return [
            Notice(Concern.UNUSED_SETTING, f"Scores {k + 1} pick nothing.")
            for k in range(len(self._rules))
            if k not in self._used
        ]

    def _quantity(self, profile: _Profile | None, process: Process, dataset: Dataset) -> Scored:
        if profile is None:
            return pedigree.DEFAULT_RATE if dataset.kind == "work" else pedigree.STATED
        if process not in _RATES or dataset.kind == "work" or dataset.id == "load-plan":
            return profile.quantity
        is_default = self._quantities.practices.is_default(profile.case, _RATES[process])
        rate = pedigree.DEFAULT_RATE if is_default else pedigree.STATED
        scores = pedigree.worse(profile.quantity[0], rate[0])
        return profile.quantity if scores == profile.quantity[0] else (scores, rate[1])

    def _rules_of(self, item: Item) -> tuple[int, ...]:
        return tuple(k for k, rule in enumerate(self._rules) if self._picks(rule, item))

    def _picks(self, rule: ScoreRule, item: Item) -> bool:
        element = item.element
        return (
            rule.construction in (None, item.construction)
            and (not rule.family or item.family in rule.family)
            and (not rule.kind or element.kind in rule.kind)
            and fits(rule.name, *element.names)
            and fits(rule.material, item.match.name)
            and fits(rule.storey, self._quantities.prepared.storey_name(element))
        )

    def _of_activity(self, detail: str) -> list[int]:
        """An activity has a name, and nothing else that a rule could pick."""
        return [
            k
            for k, rule in enumerate(self._rules)
            if not (rule.construction or rule.family or rule.kind or rule.material or rule.storey)
            and fits(rule.name, detail, detail.rpartition(": ")[0])
        ]

    def _component(self, main: Item) -> str | None:
        zone, kind = self._quantities.zones[main.element.key], main.element.kind
        if zone.level is not Level.COMPONENT:
            return zone.level
        if kind is Kind.OTHER and main.element.bill:
            return zone.piece_name if zone.is_prefabricated else None
        return f"{zone.construction} {kind}" if main.family is Family.CONCRETE else kind


def _material(item: Item) -> str | None:
    if (family := item.match.family) is Family.CONCRETE:
        return (
            "in-situ concrete" if item.construction is Construction.IN_SITU else "precast concrete"
        )
    return family


def _words(scored: Scored) -> tuple[str, str]:
    return " ".join(map(str, astuple(scored[0]))), scored[1]
