"""Counts in several bins or channels, which share one signal strength."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from gmpy2 import mpq

from refbelts._base import limits
from refbelts._base.errors import InputError
from refbelts._base.moved import set_module
from refbelts._data.counts import Bin, Counts
from refbelts._inputs import units
from refbelts._inputs.exact import Number, Numbers, input_error, read_digits, read_list, read_mean
from refbelts._inputs.level import DEFAULT_CL
from refbelts._methods import credible, notes, profile
from refbelts._methods.asymptotic_cls import ASYMPTOTIC_CLS, cls_values
from refbelts._models.model import NOT_SEEN, Input, Model
from refbelts._models.poisson import BACKGROUND, BACKGROUND_ERROR, COUNT, EFFICIENCY_ERROR
from refbelts._numerics.precision import round_all
from refbelts._results.cls import CLs
from refbelts._results.distribution import Distribution
from refbelts._results.interval import Interval, interval
from refbelts._results.result import recorded
from refbelts._results.sensitivity import Sensitivity, sensitivity_of_bins
from refbelts._results.significance import BinnedSignificance, significance_of_bins


def binned_interval(
    counts: Iterable[Number],
    backgrounds: Iterable[Number],
    signals: Iterable[Number],
    *,
    background_errors: Iterable[Number] | None = None,
    cl: Number = DEFAULT_CL,
    method: str = "shortest",
    digits: int = 20,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
    efficiency_error: Number = 0,
) -> Interval:
    """Compute an interval for the signal strength μ ≥ 0, from the counts of several bins.

    The counts are independent, with n_i ~ Poisson(μ·s_i + b_i). With known backgrounds this is the
    paper's Sec. 6. A bin may have no signal, no background or no count.

    Parameters
    ----------
    counts : sequence of int
        The observed count of each bin, for up to 10,000 bins.
    backgrounds : sequence of number
        The mean background count of each bin.
    signals : sequence of number
        The mean signal count of each bin at μ = 1.
    background_errors : sequence of number, optional
        The standard deviation σ of each background, in events. They are independent. A credible
        method gives the background a gamma prior. The others take b ± σ for a count of (b/σ)² in a
        side region, as pyhf's `shapesys` does.
    cl : number or str, default 0.9
        The level, as for `poisson_interval`.
    method : str, default "shortest"
        "shortest", "upper", "conservative" or "equal-tailed", which have a flat prior on μ;
        "profile-likelihood-bounded"; or "asymptotic-cls".
    digits, alpha, upper_cl : optional
        As for `poisson_interval`.
    efficiency_error : number or str, default 0
        The relative error of one factor that multiplies the signal of every bin, as a luminosity
        does. Only the credible methods take it, with a gamma prior.

    Returns
    -------
    Interval
        The ends, in μ.

    Raises
    ------
    InputError
        If the lists differ in length, no bin has a signal, or a bin has a count with neither signal
        nor background. Also if "shortest" meets a posterior that may have two peaks, which needs an
        error larger than its background.

    Examples
    --------
    >>> print(binned_interval([5, 0, 2], [1.5, 0.4, 2.1], [2, 1, 0.5], digits=6))
    [0, 2.20069]
    >>> bins = [51, 48], [50, 52], [12, 11]
    >>> settings = {"method": "asymptotic-cls", "cl": 0.95, "digits": 6}
    >>> print(binned_interval(*bins, background_errors=[3, 7], **settings))
    [0, 1.01157]
    """
    data = read_bins(counts, backgrounds, signals, background_errors, efficiency_error)
    return interval(data, BINNED.procedure_for(data.inputs, method, cl, alpha, upper_cl), digits)


def binned_significance(
    counts: Iterable[Number],
    backgrounds: Iterable[Number],
    signals: Iterable[Number],
    *,
    background_errors: Iterable[Number] | None = None,
    digits: int = 20,
) -> BinnedSignificance:
    """Compute the asymptotic significance of an excess that is shaped like the signal.

    It is z = √q₀, where q₀ is twice the log of the likelihood at the best μ ≥ 0 over that at μ = 0.
    This is pyhf's ``test_stat="q0"``.

    Parameters
    ----------
    counts, backgrounds, signals : sequence of number
        As for `binned_interval`.
    background_errors, digits : optional
        As for `binned_interval`.

    Returns
    -------
    BinnedSignificance
        `z_likelihood_ratio` and `asymptotic_p_value`.

    References
    ----------
    G. Cowan, K. Cranmer, E. Gross and O. Vitells, Eur. Phys. J. C 71, 1554 (2011), arXiv:1007.1727.

    Examples
    --------
    >>> print(binned_significance([20, 12], [5, 4], [3, 2], digits=6).z_likelihood_ratio)
    5.96917
    """
    data = read_bins(counts, backgrounds, signals, background_errors)
    return significance_of_bins(BINNED.name, data, digits)


def binned_expected_significance(
    backgrounds: Iterable[Number],
    signals: Iterable[Number],
    *,
    background_errors: Iterable[Number] | None = None,
    digits: int = 20,
) -> BinnedSignificance:
    """Compute the significance of the Asimov data for μ = 1, in which each count is s + b.

    It approximates the median significance if the signal is there. For one bin it is Z_A.

    Parameters
    ----------
    backgrounds, signals : sequence of number
        As for `binned_interval`.
    background_errors, digits : optional
        As for `binned_interval`.

    Returns
    -------
    BinnedSignificance
        `z_likelihood_ratio` and `asymptotic_p_value`.

    Examples
    --------
    >>> binned_expected_significance([50, 52], [12, 11], background_errors=[3, 7], digits=3)
    <BinnedSignificance z_likelihood_ratio=1.82 asymptotic_p_value=0.0341>
    """
    data = read_bins(NOT_SEEN, backgrounds, signals, background_errors)
    bins = (one._replace(n=one.background + one.signal / data.factor) for one in data.bins)
    return significance_of_bins(BINNED.name, replace(data, bins=tuple(bins)), digits)


def binned_cls(
    mu: Number,
    counts: Iterable[Number],
    backgrounds: Iterable[Number],
    signals: Iterable[Number],
    *,
    background_errors: Iterable[Number] | None = None,
    digits: int = 20,
) -> CLs:
    """Compute the observed and the expected asymptotic CLs at the signal strength `mu`.

    This is pyhf's `hypotest` with the statistic q̃. It is the exact value of an approximation that
    needs large counts.

    Parameters
    ----------
    mu : number
        The signal strength to test, 0 or more.
    counts, backgrounds, signals : sequence of number
        As for `binned_interval`.
    background_errors : optional
        As for `binned_interval`.
    digits : int, default 20
        How many significant digits to give.

    Returns
    -------
    CLs
        `observed`, and five rising `expected` values.

    References
    ----------
    G. Cowan, K. Cranmer, E. Gross and O. Vitells, Eur. Phys. J. C 71, 1554 (2011), arXiv:1007.1727.

    Examples
    --------
    >>> result = binned_cls(1, [51, 48], [50, 52], [12, 11], background_errors=[3, 7], digits=6)
    >>> print(result.observed, result.expected[2])
    0.0525155 0.0644552
    """
    strength, digits = read_mean("mu", mu), read_digits(digits)
    data = read_bins(counts, backgrounds, signals, background_errors)
    data.check_limits(digits)
    theta = strength / data.factor
    values = tuple(round_all(partial(cls_values, data.bins, theta), digits))
    found = notes.of_limit(data, BINNED.procedure(ASYMPTOTIC_CLS.name), theta) if theta else ()
    inputs = recorded({"mu": strength, **data.inputs})
    return CLs(model=BINNED.name, digits=digits, _inputs=inputs, _values=values, notes=found)


def binned_sensitivity(
    backgrounds: Iterable[Number],
    signals: Iterable[Number],
    *,
    background_errors: Iterable[Number] | None = None,
    counts: Iterable[Number] | None = None,
    cl: Number = DEFAULT_CL,
    digits: int = 20,
    alpha: Number | None = None,
    method: str = "asymptotic-cls",
    upper_cl: Number | None = None,
    efficiency_error: Number = 0,
) -> Sensitivity:
    """Compute the expected limit on μ and its bands, if there is no signal.

    "asymptotic-cls" takes them from the Asimov data, which needs large counts. Any other method
    gives the exact quantiles of its upper end over all sets of counts, which needs small ones.

    Parameters
    ----------
    backgrounds, signals : sequence of number
        As for `binned_interval`.
    background_errors : optional
        As for `binned_interval`.
    counts : sequence of int, optional
        Only for "asymptotic-cls". With the observed counts, each uncertain background is first
        fitted to them at μ = 0, as pyhf does. Without, the backgrounds keep their stated values.
    cl, digits, alpha : optional
        As for `poisson_interval`.
    method : str, default "asymptotic-cls"
        Any method of `binned_interval`.
    upper_cl, efficiency_error : optional
        As for `binned_interval`.

    Returns
    -------
    Sensitivity
        `median`, `one_sigma` and `two_sigma`. Its `mean` is None.

    Raises
    ------
    InputError
        If an exact sum would need too many sets of counts. docs/accuracy.md has the limit.

    Examples
    --------
    >>> binned_sensitivity([50, 52], [12, 11], background_errors=[3, 7], cl=0.95, digits=6)
    <Sensitivity median=1.06878 asymptotic-cls>
    >>> binned_sensitivity([1.5, 0.4, 2.1], [2, 1, 0.5], method="upper", cl=0.95, digits=6)
    <Sensitivity median=1.48241 upper>
    """
    lists = NOT_SEEN if counts is None else counts, backgrounds, signals, background_errors
    data = read_bins(*lists, efficiency_error)
    procedure = BINNED.procedure_for(data.inputs, method, cl, alpha, upper_cl)
    if counts is not None and procedure.method is not ASYMPTOTIC_CLS:
        raise InputError(
            f"counts do not apply to the expected limit of {method}, which sums over all counts; "
            "leave them out"
        )
    return sensitivity_of_bins(data, procedure, digits)


def read_bins(
    counts: object,
    backgrounds: object,
    signals: object,
    background_errors: object = None,
    efficiency_error: object = 0,
) -> Counts:
    """Read the inputs. The data keep the bins that have a signal, and their θ is μ·Σs."""
    given = {"counts": counts, "backgrounds": backgrounds, "signals": signals}
    if counts is NOT_SEEN:
        del given["counts"]
    if background_errors is not None:
        given["background_errors"] = background_errors
    inputs: dict[str, Any] = {
        entry.name: tuple(map(mpq, read_list(entry.name, given[entry.name], entry.read)))
        for entry in BINNED.inputs
        if entry.name in given
    }
    lengths = {name: len(values) for name, values in inputs.items()}
    if len(set(lengths.values())) > 1:
        found = ", ".join(f"{name} has {length}" for name, length in lengths.items())
        raise InputError(f"the lists differ in length: {found}; give one entry for each bin")
    if lengths["signals"] > limits.BINS:
        raise InputError(f"there are {lengths['signals']} bins; give at most {limits.BINS}")
    total_signal = sum(inputs["signals"], mpq(0))
    if not total_signal:
        complaint = "has no signal in any bin, so no strength can be excluded; give one above 0"
        raise input_error("signals", list(map(int, inputs["signals"])), complaint)
    errors = inputs.pop("background_errors", (mpq(0),) * lengths["signals"])
    means = inputs["backgrounds"]
    bins = []
    rows = zip(inputs.get("counts", means), means, inputs["signals"], errors, strict=True)
    for index, (n, b, s, error) in enumerate(rows):
        if error and not b:
            complaint = "is impossible for a background of 0, which cannot be negative"
            remedy = "give that bin a positive background, or an error of 0"
            raise input_error(f"background_errors[{index}]", error, f"{complaint}; {remedy}")
        if n and not (b or s):
            complaint = "is impossible in a bin with neither signal nor background"
            remedy = "give it one of them, or leave it out"
            raise input_error(f"counts[{index}]", n, f"{complaint}; {remedy}")
        # The likelihood of a bin with no signal does not depend on μ.
        if s:
            bins.append(Bin(n, s / total_signal, b, error * error / b if error else error))
    if any(errors):
        inputs["background_errors"] = errors
    if relative := EFFICIENCY_ERROR.read("efficiency_error", efficiency_error):
        inputs["efficiency_error"] = relative
    return Counts(
        tuple(bins), relative * relative, inputs=inputs, factor=1 / total_signal, unit=units.PLAIN
    )


@set_module("refbelts")
class BinnedPosterior(Distribution):
    """The posterior of the signal strength μ given the counts of several bins, for a flat prior.

    Parameters
    ----------
    counts, backgrounds, signals : sequence of number
        As for `binned_interval`. The last axis of each holds the bins.
    background_errors : optional
        As for `binned_interval`. The last axis of each holds the bins.
    efficiency_error : number or array_like, default 0
        As for `binned_interval`.

    Examples
    --------
    >>> posterior = BinnedPosterior([5, 0, 2], [1.5, 0.4, 2.1], [2, 1, 0.5])
    >>> print(posterior.ppf(0.95, digits=6))
    2.58069
    """

    _read_data = read_bins
    _listed = ("counts", "backgrounds", "signals", "background_errors")

    def __init__(
        self,
        counts: Iterable[Numbers],
        backgrounds: Iterable[Numbers],
        signals: Iterable[Numbers],
        *,
        background_errors: Iterable[Numbers] | None = None,
        efficiency_error: Numbers = 0,
    ) -> None:
        lists = {"counts": counts, "backgrounds": backgrounds, "signals": signals}
        super().__init__(
            **lists, background_errors=background_errors, efficiency_error=efficiency_error
        )


def _for_each_bin(entry: Input, name: str) -> Input:
    changes: dict[str, Any] = {"metavar": "", "help": "", "default": None}
    return entry._replace(name=name, entry_name=entry.name, listed=True, **changes)


_SIGNAL = Input("signal", read_mean, "the signal", "mean signals at a strength of 1", unit="events")
BINNED = Model(
    name="binned",
    inputs=(
        _for_each_bin(COUNT, "counts"),
        _for_each_bin(BACKGROUND, "backgrounds"),
        _for_each_bin(_SIGNAL, "signals"),
        _for_each_bin(BACKGROUND_ERROR, "background_errors"),
        EFFICIENCY_ERROR,
    ),
    read=read_bins,
    offered=(*credible.ANY_POSTERIOR, profile.BOUNDED, ASYMPTOTIC_CLS),
    posterior=BinnedPosterior,
    interval=binned_interval,
    significance=binned_significance,
    expected_significance=binned_expected_significance,
    sensitivity=binned_sensitivity,
    cls=binned_cls,
    row="bin",
    parameter="μ",
)
