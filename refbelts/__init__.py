"""Reference intervals to any precision, after Roe & Woodroofe's "Setting Confidence Belts"."""

import importlib as _importlib
import typing as _typing

if _typing.TYPE_CHECKING:
    from refbelts import coverage, special
    from refbelts._batch import map_intervals
    from refbelts._distributions import EventPosterior, GaussianPosterior, PoissonPosterior
    from refbelts._errors import InputError, PrecisionError, RefbeltsError
    from refbelts._extras import MissingExtraError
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
    "MissingExtraError",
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

# Names load on first use, so that the command line starts before the numerical libraries do.
_SUBMODULES = ("coverage", "golden", "plot", "proofs", "special", "validate")
_HOMES = {
    "_batch": ("map_intervals",),
    "_distributions": ("EventPosterior", "GaussianPosterior", "PoissonPosterior"),
    "_errors": ("InputError", "PrecisionError", "RefbeltsError"),
    "_extras": ("MissingExtraError",),
    "_intervals": ("event_interval", "gaussian_interval", "poisson_interval"),
    "_result": ("Interval",),
    "_sensitivity": ("Sensitivity", "poisson_sensitivity"),
    "_sets": ("gaussian_acceptance_region", "poisson_acceptance_region", "poisson_accepted_set"),
    "_version": ("__version__",),
}

if not _typing.TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _SUBMODULES:
            return _importlib.import_module(f"refbelts.{name}")
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(_importlib.import_module(f"refbelts.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module 'refbelts' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*__all__, *_SUBMODULES})
