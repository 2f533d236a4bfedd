"""Work, energy and factors that the user states outright."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from precarbon.model.factors import UNITS, Dataset, ValueKey
from precarbon.model.lifecycle import GWP, Activity, Process
from precarbon.settings.base import Amount, Positive, Share, Signed, Table, one_of
from precarbon.settings.rules import ElementCode, FamilyWord

Unit = Annotated[
    Literal["kg", "t", "m3", "m2", "m", "piece", "tkm", "kWh", "MJ", "l"],
    one_of((*UNITS, "l"), **{"m³": "m3", "m²": "m2", "t·km": "tkm", "litre": "l"}),
]
_CO2_PER_CARBON = 44 / 12
# As Li et al. 2024 print them in Equation 1.
_GWP_METHANE, _GWP_NITROUS_OXIDE = 28, 256


class StatedActivity(Table):
    """amount = quantity ÷ per_shift × hours × rate × km × load_factor, in `unit`."""

    name: str
    process: Annotated[Process, one_of(Process)]
    quantity: Amount
    per_shift: Positive | None = None
    hours: Amount | None = None
    rate: Amount | None = None
    km: Amount | None = None
    load_factor: Positive | None = None
    unit: Unit
    factor: str
    building_element: ElementCode | None = None

    def activity(self, place: str) -> Activity:
        amount, working = self.quantity, f"{self.quantity:g}"
        if self.per_shift:
            amount, working = amount / self.per_shift, f"{working} ÷ {self.per_shift:g} a shift"
        terms = ((self.hours, " h"), (self.rate, ""), (self.km, " km"), (self.load_factor, ""))
        for value, unit in terms:
            if value is not None:
                amount, working = amount * value, f"{working} × {value:g}{unit}"
        return Activity(
            place, self.name, self.process, amount, self.unit, self.factor, working,
            building_element=self.building_element or "",
        )  # fmt: skip


class EnergyUse(Table):
    use: str
    carrier: str = "electricity"
    unit: Unit = "kWh"
    per_year: Amount | None = None
    per_m2_year: Amount | None = None

    @model_validator(mode="after")
    def _has_one_figure(self) -> Self:
        if (self.per_year is None) == (self.per_m2_year is None):
            raise ValueError("needs either per_year or per_m2_year")
        return self


class Fuel(Table):
    """A fuel's factor from its make-up (Li et al. 2024, Equation 1)."""

    carbon_kg_tj: Amount
    oxidation: Share
    ch4_kg_tj: Amount = 0.0
    n2o_kg_tj: Amount = 0.0
    heating_value_mj_kg: Positive

    @property
    def gwp_per_kg(self) -> float:
        co2_kg_tj = self.carbon_kg_tj * self.oxidation * _CO2_PER_CARBON
        others_kg_tj = _GWP_METHANE * self.ch4_kg_tj + _GWP_NITROUS_OXIDE * self.n2o_kg_tj
        return (co2_kg_tj + others_kg_tj) * self.heating_value_mj_kg / 1e6


class ProjectFactor(Table):
    """A factor for this project alone. It is used where it is named, never matched to a name."""

    id: str
    source: str = Field(min_length=1)
    unit: Unit
    gwp: Signed | None = None
    fuel: Fuel | None = None
    family: FamilyWord | None = None
    density_kg_m3: Positive | None = None
    kg_per_m2: Positive | None = None

    @model_validator(mode="after")
    def _has_one_figure(self) -> Self:
        if (self.gwp is None) == (self.fuel is None):
            raise ValueError("needs either gwp or fuel")
        if self.fuel and self.unit != "kg":
            raise ValueError('is worked out from its fuel per kg: set unit = "kg"')
        return self

    def dataset(self) -> Dataset:
        gwp = self.fuel.gwp_per_kg if self.fuel else self.gwp or 0.0
        return Dataset(
            id=self.id,
            name=self.id,
            unit=self.unit,
            source=self.source,
            values={ValueKey(GWP, "A1-A3"): gwp},
            kind="project",
            family=self.family,
            density_kg_m3=self.density_kg_m3,
            kg_per_m2=self.kg_per_m2,
        )
