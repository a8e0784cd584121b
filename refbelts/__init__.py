"""Reference intervals to any precision, after Roe & Woodroofe's "Setting Confidence Belts"."""

from refbelts import special
from refbelts._distributions import EventPosterior, GaussianPosterior, PoissonPosterior
from refbelts._errors import InputError, PrecisionError, RefbeltsError
from refbelts._intervals import event_interval, gaussian_interval, poisson_interval
from refbelts._result import Interval
from refbelts._version import __version__

__all__ = [
    "EventPosterior",
    "GaussianPosterior",
    "InputError",
    "Interval",
    "PoissonPosterior",
    "PrecisionError",
    "RefbeltsError",
    "__version__",
    "event_interval",
    "gaussian_interval",
    "poisson_interval",
    "special",
]
