"""The limit to be expected from background alone."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import mpmath
from gmpy2 import mpq

from refbelts._base.moved import set_module
from refbelts._data.counts import Counts
from refbelts._inputs.exact import Number, read_digits, read_exposure
from refbelts._methods import notes
from refbelts._methods.asymptotic_cls import ASYMPTOTIC_CLS, expected_limits
from refbelts._methods.expected_bins import ExpectedLimitOfBins, merged
from refbelts._methods.expected_limit import ExpectedLimit
from refbelts._methods.procedure import Procedure
from refbelts._numerics.ball import Value
from refbelts._numerics.precision import decide, round_one, round_to
from refbelts._numerics.rounding import Rounded
from refbelts._results.result import (
    EXPOSURE,
    UPPER_CL,
    MethodResult,
    optional_inputs,
    recorded,
    settings_of,
)

#: The headings of the median and the bands in a table, and the places of these in rising order.
BAND_COLUMNS = {
    "expected_median": 2,
    "expected_minus_2sigma": 0,
    "expected_minus_1sigma": 1,
    "expected_plus_1sigma": 3,
    "expected_plus_2sigma": 4,
}


@set_module("refbelts")
@dataclass(frozen=True, repr=False, kw_only=True)
class Sensitivity(MethodResult):
    """The expected limit: the distribution of an interval's upper end when there is no signal.

    `poisson_sensitivity`, `onoff_sensitivity` and `binned_sensitivity` make these. The constructor
    is not public.

    Attributes
    ----------
    median : mpf
        The median expected limit.
    one_sigma, two_sigma : tuple of mpf
        The 68% and 95% bands.
    mean : mpf or None
        The mean limit, where it is given.

    Examples
    --------
    >>> from refbelts import poisson_sensitivity
    >>> expected = poisson_sensitivity(3, method="upper", cl=0.95, digits=3)
    >>> print(expected.median, *expected.one_sigma)
    5.40 3.64 7.66
    """

    _ROUNDED = ("_mean", "_quantiles")
    _FIGURES = ("mean", "median", "one_sigma", "two_sigma")
    _mean: Rounded | None
    _quantiles: tuple[Rounded, ...]
    exposure, upper_cl = EXPOSURE, UPPER_CL

    @property
    def mean(self) -> mpmath.mpf | None:
        """The mean limit, Feldman and Cousins' sensitivity; None for bins, or past its limit."""
        return None if self._mean is None else self._mean.to_mpf()

    @property
    def median(self) -> mpmath.mpf:
        """The median expected limit."""
        return self._quantiles[2].to_mpf()

    @property
    def one_sigma(self) -> tuple[mpmath.mpf, mpmath.mpf]:
        """The Φ(−1) and Φ(1) quantiles of the limit."""
        return self._quantiles[1].to_mpf(), self._quantiles[3].to_mpf()

    @property
    def two_sigma(self) -> tuple[mpmath.mpf, mpmath.mpf]:
        """The Φ(−2) and Φ(2) quantiles of the limit."""
        return self._quantiles[0].to_mpf(), self._quantiles[4].to_mpf()

    def _summary(self, spec: str) -> str:
        mean = "" if self.mean is None else f"mean={self.mean:{spec}} "
        return f"{mean}median={self.median:{spec}} {self.method}"

    @classmethod
    def _column_names(cls) -> tuple[str, ...]:
        return tuple(BAND_COLUMNS)

    def _cells(self) -> tuple[Any, ...]:
        return tuple(self._quantiles[k].to_mpf() for k in BAND_COLUMNS.values())


def sensitivity(
    data: Counts, procedure: Procedure, digits: int, exposure: Number = 1, with_mean: bool = True
) -> Sensitivity:
    """The expected limit of one count. The mean costs far more than the quantiles do."""
    digits, divisor = read_digits(digits), read_exposure(exposure)
    expected = ExpectedLimit(data, procedure, digits)
    mean = None
    if with_mean and expected.has_mean:
        mean = round_one(expected.mean, digits, 1 / divisor)
    return _sensitivity(data, procedure, digits, expected.quantiles(), divisor, mean)


def sensitivity_of_bins(data: Counts, procedure: Procedure, digits: int) -> Sensitivity:
    """The Asimov bands of `asymptotic-cls`, or the exact quantiles of any other method."""
    digits = read_digits(digits)
    data.check_limits(digits, *procedure.given_levels)
    quantiles: Callable[[int], list[Value]]
    if procedure.method is ASYMPTOTIC_CLS:
        quantiles = partial(expected_limits, data.bins, procedure.level)
        return _sensitivity(data, procedure, digits, quantiles, mpq(1), None, notes.of_asimov_bands)
    if len((fewer := merged(data)).bins) == 1:
        quantiles = ExpectedLimit(fewer, procedure, digits).quantiles()
    else:
        quantiles = ExpectedLimitOfBins(fewer, procedure).quantiles
    return _sensitivity(data, procedure, digits, quantiles, mpq(1), None)


def _sensitivity(
    data: Counts,
    procedure: Procedure,
    digits: int,
    quantiles: Callable[[int], list[Value]],
    exposure: mpq,
    mean: Rounded | None,
    find_notes: Callable[[Counts, Procedure, Value], notes.Notes] = notes.of_limit,
) -> Sensitivity:
    factor = data.factor / exposure

    def attempt(bits: int) -> Sensitivity:
        values = quantiles(bits)
        return Sensitivity(
            **settings_of(procedure, digits),
            _inputs=(*recorded(data.inputs), *optional_inputs(procedure, exposure)),
            _mean=mean,
            _quantiles=tuple(round_to(value, digits, factor) for value in values),
            notes=find_notes(data, procedure, values[2]),
        )

    return decide(attempt, digits)
