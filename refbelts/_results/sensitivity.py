"""The limit to be expected from background alone."""

from dataclasses import dataclass
from typing import Any

import mpmath

from refbelts._inputs.exact import Number, read_digits, read_exposure
from refbelts._methods.expected_limit import ExpectedLimit
from refbelts._methods.procedure import Procedure
from refbelts._numerics.precision import round_all, round_one
from refbelts._numerics.rounding import Rounded
from refbelts._results.observation import Setup
from refbelts._results.result import Result, optional_inputs, recorded


@dataclass(frozen=True, repr=False)
class Sensitivity(Result):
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

    __module__ = "refbelts"
    _ROUNDED = ("_mean", "_quantiles")
    _mean: Rounded | None
    _quantiles: tuple[Rounded, ...]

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

    def __repr__(self) -> str:
        mean = "" if self._mean is None else f"mean={self._mean} "
        return f"<Sensitivity {mean}median={self._quantiles[2]} {self.method}>"

    def to_dict(self) -> dict[str, Any]:
        """Give every figure as a decimal string, beside the method, the level and the inputs.

        Returns
        -------
        dict
            Ready for JSON. "mean" is None where there is none.

        Examples
        --------
        >>> from refbelts import poisson_sensitivity
        >>> poisson_sensitivity(3, digits=3).to_dict()["one_sigma"]
        ['2.84', '6.44']
        """
        texts = [str(value) for value in self._quantiles]
        mean = None if self._mean is None else str(self._mean)
        bands = {"one_sigma": texts[1:4:2], "two_sigma": texts[::4]}
        return {**super().to_dict(), "mean": mean, "median": texts[2], **bands}


def sensitivity(
    setup: Setup, procedure: Procedure, digits: int, exposure: Number = 1, with_mean: bool = True
) -> Sensitivity:
    """The expected limit of one count. The mean costs far more than the quantiles do."""
    digits, divisor = read_digits(digits), read_exposure(exposure)
    expected = ExpectedLimit(setup.experiment, procedure, digits)
    mean = None
    if with_mean and expected.has_mean:
        mean = round_one(expected.mean, digits, 1 / divisor)
    quantiles = round_all(expected.quantiles(), digits, 1 / divisor)
    inputs = (*recorded(setup.inputs), *optional_inputs(procedure, divisor))
    header = procedure.model, procedure.method, str(procedure.level), digits
    return Sensitivity(*header, inputs, mean, tuple(quantiles))
