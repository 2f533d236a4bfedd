"""What is written back onto the objects of a model."""

from collections.abc import Mapping
from dataclasses import dataclass

from precarbon.model.building import PropertyValue

IMPACTS_SET = "Precarbon_Impacts"
ZONE_SET = "Precarbon_Zone"
TRANSPORT_SET = "Precarbon_Transport"
DESIGN_SET = "Precarbon_Design"  # unlike the others, it is read again: it states the bars
BARS_KG = "Reinforcement_kg"
COUNTED_BARS_KG = "CountedReinforcement_kg"  # wins over any other statement of the bars
DESIGNED_BARS_KG = "DesignedReinforcement_kg"
SCHEDULE = "Schedule"  # the bars of each of its spans, storeys or panels, as JSON
SPAN_DIRECTION = "SpanDirection_deg"  # of a plank, from the model's x
IS_CONTINUOUS = "IsContinuous"  # false on a beam that is not joined to the next in line
OWN_SETS = (IMPACTS_SET, ZONE_SET, TRANSPORT_SET)


@dataclass(frozen=True, slots=True)
class LifeCycleFigure:
    """One GWP figure, for the standard environmental sets, which know no modules."""

    gwp_kg: float  # over all the years
    years: float
    phase: str  # "PRODUCTION", "CRADLETOSITE" or "WHOLELIFECYCLE"
    reference: str  # the library and the modules


@dataclass(frozen=True, slots=True)
class Annotation:
    sets: Mapping[str, Mapping[str, PropertyValue]]  # by set name, then property name
    life_cycle: LifeCycleFigure | None = None
