"""Element-by-element carbon accounting for prefabricated buildings."""

from precarbon._version import __version__
from precarbon.errors import InputError
from precarbon.jobs.api import (
    assess,
    check,
    compare,
    optimise,
    plan_transport,
    scenarios,
    uncertainty,
)

__all__ = [
    "InputError",
    "__version__",
    "assess",
    "check",
    "compare",
    "optimise",
    "plan_transport",
    "scenarios",
    "uncertainty",
]
