"""The significance of a count, and that of several bins."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import mpmath

from refbelts._base.moved import set_module
from refbelts._data.counts import Counts
from refbelts._inputs.exact import read_digits
from refbelts._methods import notes
from refbelts._methods.significance import asymptotic_test, exact_test, likelihood_ratio
from refbelts._numerics.ball import Value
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


@set_module("refbelts")
@dataclass(frozen=True, repr=False, kw_only=True)
class BinnedSignificance(Result):
    """The asymptotic significance of an excess in several bins.

    `binned_significance` and `binned_expected_significance` make these. The constructor is not
    public.

    Attributes
    ----------
    z_likelihood_ratio : mpf
        √q₀, in one-sided standard deviations. A deficit gives 0.
    asymptotic_p_value : mpf
        Φ(−z), which is near the true p-value only for large counts.

    Examples
    --------
    >>> from refbelts import binned_significance
    >>> binned_significance([20, 12], [5, 4], [3, 2], background_errors=[1, 1], digits=3)
    <BinnedSignificance z_likelihood_ratio=5.13 asymptotic_p_value=1.46E-7>
    """

    _ROUNDED = ("_z", "_p_value")
    _FIGURES = ("z_likelihood_ratio", "asymptotic_p_value")
    _z: Rounded | None
    _p_value: Rounded

    @property
    def z_likelihood_ratio(self) -> mpmath.mpf:
        """The root of q₀. It is infinite if a bin with no background has a count."""
        return infinity() if self._z is None else self._z.to_mpf()

    @property
    def asymptotic_p_value(self) -> mpmath.mpf:
        """Φ(−z)."""
        return self._p_value.to_mpf()


def _rounded(
    compute: Callable[[int], Sequence[Value | None]], digits: int
) -> tuple[Rounded | None, ...]:
    """Each figure, where None is infinite."""

    def attempt(bits: int) -> tuple[Rounded | None, ...]:
        return tuple(None if value is None else round_to(value, digits) for value in compute(bits))

    return decide(attempt, digits)


def significance(model: str, data: Counts, digits: int) -> Significance:
    """The significance of a count over a known or a counted background."""
    digits = read_digits(digits)
    data.check_posterior_limits(digits)
    figures = _rounded(lambda bits: (*exact_test(data, bits), likelihood_ratio(data, bits)), digits)
    return Significance(
        model=model,
        digits=digits,
        _inputs=recorded(data.inputs),
        _figures=figures,
        notes=notes.of_exact_test(data),
    )


def significance_of_bins(model: str, data: Counts, digits: int) -> BinnedSignificance:
    """The significance of observed counts, or of Asimov data."""
    digits = read_digits(digits)
    data.check_limits(digits)
    z, p_value = _rounded(lambda bits: asymptotic_test(data.bins, bits), digits)
    assert p_value is not None
    is_excess = z is not None and z.coefficient != 0
    return BinnedSignificance(
        model=model,
        digits=digits,
        _inputs=recorded(data.inputs),
        _z=z,
        _p_value=p_value,
        notes=notes.of_asymptotic_test(data) if is_excess else (),
    )
