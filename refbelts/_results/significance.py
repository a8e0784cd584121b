"""The significance of a count."""

from dataclasses import dataclass

import mpmath

from refbelts._base.moved import set_module
from refbelts._data.counts import Counts
from refbelts._inputs.exact import read_digits
from refbelts._methods.significance import exact_test, likelihood_ratio
from refbelts._numerics.number import infinity
from refbelts._numerics.precision import decide, round_to
from refbelts._numerics.rounding import Rounded
from refbelts._results.result import Result, recorded


@set_module("refbelts")
@dataclass(frozen=True, repr=False, kw_only=True)
class Significance(Result):
    """A p-value, and two significances in one-sided standard deviations.

    `poisson_significance` and `onoff_significance` make these. The constructor is not public.

    Attributes
    ----------
    p_value : mpf
        The probability that background alone gives this count or more.
    z_exact, z_likelihood_ratio : mpf
        The significance from that p-value, and from the likelihood ratio.

    Examples
    --------
    >>> from refbelts import poisson_significance
    >>> print(poisson_significance(10, 3, digits=4).z_exact)
    3.061
    """

    _ROUNDED = ("_figures",)
    _FIGURES = ("p_value", "z_exact", "z_likelihood_ratio")
    #: In that order; None is infinite.
    _figures: tuple[Rounded | None, ...]

    def _number(self, index: int) -> mpmath.mpf:
        if (figure := self._figures[index]) is not None:
            return figure.to_mpf()
        return infinity(-1) if self.p_value else infinity()

    @property
    def p_value(self) -> mpmath.mpf:
        """The probability that background alone gives this count or more."""
        return self._number(0)

    @property
    def z_exact(self) -> mpmath.mpf:
        """Φ⁻¹(1 − p_value), which for on/off counts is Z_Bi. It is −∞ for a count of 0."""
        return self._number(1)

    @property
    def z_likelihood_ratio(self) -> mpmath.mpf:
        """The signed root of the likelihood-ratio statistic at θ = 0, as Li & Ma (1983) use it."""
        return self._number(2)


def significance(model: str, data: Counts, digits: int) -> Significance:
    """The significance of a count over a known or a counted background."""
    digits = read_digits(digits)
    data.check_posterior_limits(digits)

    def attempt(bits: int) -> tuple[Rounded | None, ...]:
        values = *exact_test(data, bits), likelihood_ratio(data, bits)
        return tuple(None if value is None else round_to(value, digits) for value in values)

    figures = decide(attempt, digits)
    return Significance(model=model, digits=digits, _inputs=recorded(data.inputs), _figures=figures)
