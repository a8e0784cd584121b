"""Reference intervals to any precision, after Roe & Woodroofe's "Setting Confidence Belts"."""

from refbelts import coverage, special
from refbelts._batch import map_intervals
from refbelts._distributions import EventPosterior, GaussianPosterior, PoissonPosterior
from refbelts._errors import InputError, PrecisionError, RefbeltsError
from refbelts._intervals import event_interval, gaussian_interval, poisson_interval
from refbelts._result import Interval
from refbelts._sensitivity import Sensitivity, poisson_sensitivity
from refbelts._sets import (
    gaussian_acceptance_region,
    poisson_acceptance_region,
    poisson_accepted_set,
)
from refbelts._version import __version__

__all__ = [
    "EventPosterior",
    "GaussianPosterior",
    "InputError",
    "Interval",
    "PoissonPosterior",
    "PrecisionError",
    "RefbeltsError",
    "Sensitivity",
    "__version__",
    "coverage",
    "event_interval",
    "gaussian_acceptance_region",
    "gaussian_interval",
    "map_intervals",
    "poisson_acceptance_region",
    "poisson_accepted_set",
    "poisson_interval",
    "poisson_sensitivity",
    "special",
]
