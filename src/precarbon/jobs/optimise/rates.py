"""The carbon of one unit of each thing that a new frame is made of, and where that came from."""

from precarbon.accounting.quantities.catalogue import Catalogue
from precarbon.accounting.quantities.conversion import convert
from precarbon.errors import InputError
from precarbon.jobs.inputs import Factors
from precarbon.model.factors import Dataset
from precarbon.model.lifecycle import GWP, Assumption
from precarbon.model.notices import Concern, Notice
from precarbon.settings import Settings
from precarbon.settings.frame import FrameSpec
from precarbon.structure.from_grid.evaluation import Rates
from precarbon.structure.from_grid.solids import WALL_MATERIAL

_MATERIALS = ("concrete_per_m3", "rebar_per_kg", "coupler_per_kg", "wall_per_m3")


class RateBook:
    def __init__(self, spec: FrameSpec, settings: Settings) -> None:
        factors = Factors(settings)
        own = (each.dataset() for each in settings.factors)
        self._catalogue = Catalogue(factors.library, own, settings.roles, factors.lenders)
        self._spec, self._matcher, self.library = spec, factors.matcher(), factors.library
        self.assumptions: list[Assumption] = []
        self.notices: list[Notice] = []

    def rates(self, delivered_t: float) -> Rates:
        find, rebar = self._catalogue.find, self._catalogue.own("rebar") or self._named("rebar")
        grade = self._spec.materials.concrete
        own = self._named(f"Concrete {grade}")
        stated = self._rate("concrete_per_m3", own, f"concrete {grade}")
        by_grade = dict.fromkeys(self._spec.precast_grades, stated)
        for other in self._spec.precast_grades if self._spec.optimise.free else ():
            dataset = self._named(f"Concrete {other}")
            if not (one := _per(dataset, "m3")) or not (base := _per(own, "m3")) or not dataset:
                raise InputError(
                    f"--free needs a factor for concrete {other}, and {self.library.name} has "
                    "none. Import one."
                )
            by_grade[other] = stated * one / base
            if other != grade:
                source = f"{dataset.id}, in proportion to {grade}: {dataset.source}"
                self.assumptions.append(
                    Assumption(
                        "Factor", f"{by_grade[other]:.4g} kg CO2e/m3", f"concrete {other}", source
                    )
                )
        return Rates(
            tuple(by_grade.values()),
            self._rate("rebar_per_kg", rebar, "bars"),
            self._rate("coupler_per_kg", rebar, "couplers"),
            self._rate("wall_per_m3", self._named(WALL_MATERIAL), "walls")
            if self._has_walls()
            else 0.0,
            self._rate("precast_formwork_per_kg", find("formwork:precast"), "precast moulds"),
            self._rate("insitu_formwork_per_kg", find("formwork:in-situ"), "site formwork"),
            delivered_t,
        )

    def _has_walls(self) -> bool:
        return self._spec.walls.on_grid_lines or bool(self._spec.walls.partitions)

    def _named(self, name: str) -> Dataset | None:
        return self._catalogue.datasets.get(self._matcher.match(name).factor or "")

    def _rate(self, key: str, dataset: Dataset | None, what: str) -> float:
        unit, stated = key.rpartition("_")[2], getattr(self._spec.factors, key)
        listed = _per(dataset, unit)
        if stated is not None:
            rate, source = float(stated), "Your [factors]"
            if key in _MATERIALS and (listed is None or abs(listed - rate) > 0.005 * rate):
                message = f"Your {key} is not the library's, so `assess` on model.ifc will differ."
                self.notices.append(Notice(Concern.FRAME, message))
        elif dataset and listed is not None:
            rate, source = listed, f"{dataset.id}: {dataset.source}"
        else:
            raise InputError(
                f"The library {self.library.name} has no factor for {what}. Give {key} under "
                "[factors]."
            )
        self.assumptions.append(
            Assumption("Factor", f"{rate:.4g} kg CO2e/{unit}", what, source, stated is None)
        )
        return rate


def _per(dataset: Dataset | None, unit: str) -> float | None:
    if dataset is None:
        return None
    amount, factor = convert(1.0, unit, dataset.unit, dataset), dataset.per_unit(GWP, "A1-A3")
    return None if amount is None or factor is None else amount * factor
