"""Read the inputs of each family of suites into the objects that the proofs work on."""

from flint import fmpq

from refbelts._base.errors import InputError
from refbelts._certify.balls import ZERO
from refbelts._certify.binned import binned_posterior
from refbelts._certify.counting import CountingExperiment, side_scale
from refbelts._certify.events import Events
from refbelts._certify.inputs import Inputs
from refbelts._certify.likelihood import Bin
from refbelts._certify.long_events import LongEvents
from refbelts._certify.posteriors import Gaussian, Posterior

#: The families of one count, each with the name of that count.
COUNTING = {
    "poisson": "n",
    "uncertain": "n",
    "background-error": "n",
    "onoff": "n_on",
    "onoff-efficiency": "n_on",
}
#: The families of bins that have a likelihood with no prior in it.
BINNED_LIKELIHOOD = ("binned", "binned-uncertain")
BINNED = (*BINNED_LIKELIHOOD, "binned-efficiency")
FAMILIES = (*COUNTING, *BINNED, "gaussian", "events")
#: Past this many events, quadrature beats the polynomial, whose cost is quadratic.
_LONG_LIST = 15_000


def read_efficiency_error(family: str, given: Inputs) -> fmpq:
    """The relative error of the efficiency, which is 0 in a family that has none."""
    if family not in ("uncertain", "onoff-efficiency", "binned-efficiency"):
        return ZERO
    if (error := given.mean_or_zero("efficiency_error")) >= 1:
        raise InputError("efficiency_error must be below 1")
    return error


def read_experiment(family: str, given: Inputs) -> CountingExperiment:
    """All the inputs of a family in `COUNTING`, but for its count."""
    if family == "poisson":
        return CountingExperiment.poisson(given.mean("background"))
    efficiency_error = read_efficiency_error(family, given)
    if family in ("uncertain", "background-error"):
        background, error = given.mean("background"), given.mean_or_zero("background_error")
        return CountingExperiment.poisson(background, error, efficiency_error)
    return CountingExperiment.onoff(given.mean("n_off"), given.positive("scale"), efficiency_error)


def read_bins(family: str, given: Inputs, with_counts: bool = True) -> list[Bin]:
    """The bins of a family in `BINNED`. Without `with_counts`, each count equals its background."""
    backgrounds, signals = given.per_bin("backgrounds"), given.per_bin("signals")
    counts, errors = backgrounds, [ZERO for _ in backgrounds]
    if with_counts:
        counts = given.per_bin("counts", whole=True)
    has_optional_errors = family == "binned-efficiency" and "background_errors" in given
    if family == "binned-uncertain" or has_optional_errors:
        errors = given.per_bin("background_errors")
    if not len(counts) == len(backgrounds) == len(signals) == len(errors):
        raise InputError("the lists have different lengths")
    if not any(signals):
        raise InputError("no bin has a signal")
    bins = [
        Bin(count, background, side_scale(background, error), signal)
        for count, background, error, signal in zip(
            counts, backgrounds, errors, signals, strict=True
        )
    ]
    if any(each.count and not (each.background or each.signal) for each in bins):
        raise InputError("a bin with no signal and no background has a count")
    return bins


def read_posterior(family: str, given: Inputs) -> Posterior:
    """The posterior of any of `FAMILIES`."""
    if family in COUNTING:
        return read_experiment(family, given).posterior(given.count(COUNTING[family]))
    if family in BINNED:
        return binned_posterior(read_bins(family, given), read_efficiency_error(family, given) ** 2)
    if family == "gaussian":
        return Gaussian(given.real("x"))
    certain, ratios = given.take_infinite_ratios(), given.ratios()
    background = given.mean("background")
    if not background and not all(ratios):
        raise InputError("a ratio of 0 is impossible with no background")
    kind = Events if len(ratios) + certain <= _LONG_LIST else LongEvents
    return kind([(ratio, 1) for ratio in ratios], background, certain)
