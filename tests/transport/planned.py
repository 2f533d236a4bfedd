"""Plans pieces without a file."""

from precarbon.settings.transport import TransportSettings
from precarbon.transport.emissions import Trip, journey_over
from precarbon.transport.fleet import Fleet
from precarbon.transport.planning import Planner
from precarbon.transport.result import summarise


def planned(pieces, storeys=(), **options):
    """As a piece list or, with `storeys`, as a model."""
    settings = TransportSettings.model_validate(options)
    planner = Planner(settings, Trip(journey_over(Fleet(settings).route)), bool(storeys))
    return summarise(planner.plan(pieces, storeys=storeys), planner)
