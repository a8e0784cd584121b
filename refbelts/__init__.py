"""Reference intervals to any precision, after Roe & Woodroofe's "Setting Confidence Belts"."""

import importlib as _importlib
import typing as _typing

from refbelts._base import moved as _moved

if _typing.TYPE_CHECKING:
    from refbelts import coverage, special
    from refbelts._base.errors import InputError, PrecisionError, RefbeltsError
    from refbelts._base.extras import MissingExtraError
    from refbelts._base.version import __version__
    from refbelts._calls.batch import float_intervals, float_table, map_intervals
    from refbelts._calls.sets import (
        gaussian_acceptance_region,
        poisson_acceptance_region,
        poisson_accepted_set,
    )
    from refbelts._models.binned import (
        BinnedPosterior,
        binned_cls,
        binned_expected_significance,
        binned_interval,
        binned_sensitivity,
        binned_significance,
    )
    from refbelts._models.events import EventPosterior, event_interval
    from refbelts._models.gaussian import GaussianPosterior, gaussian_interval
    from refbelts._models.onoff import (
        OnOffPosterior,
        onoff_detection_limit,
        onoff_interval,
        onoff_sensitivity,
        onoff_significance,
    )
    from refbelts._models.poisson import (
        PoissonPosterior,
        poisson_detection_limit,
        poisson_interval,
        poisson_sensitivity,
        poisson_significance,
    )
    from refbelts._numerics.number import RoundedNumber
    from refbelts._results.cls import CLs
    from refbelts._results.detection import DetectionLimit
    from refbelts._results.interval import Interval
    from refbelts._results.sensitivity import Sensitivity
    from refbelts._results.significance import BinnedSignificance, Significance

__all__ = [
    "BinnedPosterior",
    "BinnedSignificance",
    "CLs",
    "DetectionLimit",
    "EventPosterior",
    "GaussianPosterior",
    "InputError",
    "Interval",
    "MissingExtraError",
    "OnOffPosterior",
    "PoissonPosterior",
    "PrecisionError",
    "RefbeltsError",
    "RoundedNumber",
    "Sensitivity",
    "Significance",
    "__version__",
    "binned_cls",
    "binned_expected_significance",
    "binned_interval",
    "binned_sensitivity",
    "binned_significance",
    "coverage",
    "event_interval",
    "float_intervals",
    "float_table",
    "gaussian_acceptance_region",
    "gaussian_interval",
    "map_intervals",
    "onoff_detection_limit",
    "onoff_interval",
    "onoff_sensitivity",
    "onoff_significance",
    "poisson_acceptance_region",
    "poisson_accepted_set",
    "poisson_detection_limit",
    "poisson_interval",
    "poisson_sensitivity",
    "poisson_significance",
    "special",
]

# Names load on first use, so that the command line starts before the numerical libraries do.
_SUBMODULES = ("coverage", "golden", "literal", "plot", "proofs", "special", "validate")
_HOMES = {
    "_calls.batch": ("float_intervals", "float_table", "map_intervals"),
    "_base.errors": ("InputError", "PrecisionError", "RefbeltsError"),
    "_base.extras": ("MissingExtraError",),
    "_models.events": ("EventPosterior", "event_interval"),
    "_models.gaussian": ("GaussianPosterior", "gaussian_interval"),
    "_models.poisson": (
        "PoissonPosterior",
        "poisson_detection_limit",
        "poisson_interval",
        "poisson_sensitivity",
        "poisson_significance",
    ),
    "_models.onoff": (
        "OnOffPosterior",
        "onoff_detection_limit",
        "onoff_interval",
        "onoff_sensitivity",
        "onoff_significance",
    ),
    "_models.binned": (
        "BinnedPosterior",
        "binned_cls",
        "binned_expected_significance",
        "binned_interval",
        "binned_sensitivity",
        "binned_significance",
    ),
    "_results.significance": ("BinnedSignificance", "Significance"),
    "_numerics.number": ("RoundedNumber",),
    "_results.interval": ("Interval",),
    "_results.sensitivity": ("Sensitivity",),
    "_results.cls": ("CLs",),
    "_results.detection": ("DetectionLimit",),
    "_calls.sets": (
        "gaussian_acceptance_region",
        "poisson_acceptance_region",
        "poisson_accepted_set",
    ),
    "_base.version": ("__version__",),
}

_moved.keep_old_homes()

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
