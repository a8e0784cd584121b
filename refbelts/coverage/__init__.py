"""How often the intervals contain the true θ, computed with no grid or simulation.

See Sec. 5 and the appendix of Roe & Woodroofe. Intervals are closed, and a set with gaps counts as
its hull. Throughout, ε = 1 − cl.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import mpmath
from gmpy2 import mpq

from refbelts._base import limits as _limits
from refbelts._calls import sets as _sets
from refbelts._data.counts import Counts as _Counts
from refbelts._inputs import exact as _exact
from refbelts._inputs.exact import Number
from refbelts._inputs.level import DEFAULT_CL as _DEFAULT_CL
from refbelts._inputs.level import read_level as _read_level
from refbelts._methods.belt_limits import check_belt_limit as _check_belt_limit
from refbelts._methods.procedure import Procedure as _Procedure
from refbelts._models.gaussian import GAUSSIAN as _GAUSSIAN
from refbelts._models.gaussian import read_gaussian as _read_gaussian
from refbelts._models.onoff import ONOFF as _ONOFF
from refbelts._models.onoff import read_onoff as _read_onoff
from refbelts._models.poisson import POISSON as _POISSON
from refbelts._models.poisson import read_poisson as _read_poisson
from refbelts._numerics import precision as _precision
from refbelts._numerics import rounding as _rounding
from refbelts._numerics.ball import Value as _Value
from refbelts._results import result as _result
from refbelts.coverage import _conditional, _extremes, _gaussian, _onoff, _poisson
from refbelts.coverage._calibration import Calibration, calibrate

__all__ = [
    "Calibration",
    "CoverageRange",
    "Extreme",
    "calibrate",
    "conditional_cdf",
    "conditional_pmf",
    "conservative_coverage_bound",
    "gaussian_conditional_coverage",
    "gaussian_coverage",
    "gaussian_coverage_bound",
    "gaussian_coverage_range",
    "onoff_coverage",
    "poisson_conditional_coverage",
    "poisson_coverage",
    "poisson_coverage_range",
]


@dataclass(frozen=True, repr=False)
class Extreme(_result.Stored):
    """An infimum or a supremum of the coverage, at the least θ that gives it.

    Examples
    --------
    >>> least = gaussian_coverage_range(digits=5).infimum
    >>> print(least.coverage, least.theta, least.attained)
    0.85909 2.6704 True
    """

    _ROUNDED = ("_coverage", "_theta")
    _coverage: _rounding.Rounded
    _theta: _rounding.Rounded
    #: None if it is attained at θ. Otherwise it is the limit as θ is approached from this side.
    side: Literal["below", "above"] | None

    @property
    def coverage(self) -> mpmath.mpf:
        """The coverage probability there."""
        return self._coverage.to_mpf()

    @property
    def theta(self) -> mpmath.mpf:
        """The θ at which it is reached or approached."""
        return self._theta.to_mpf()

    @property
    def attained(self) -> bool:
        """Whether it is the coverage at θ itself, and not a one-sided limit."""
        return self.side is None

    def __format__(self, spec: str) -> str:
        place = "at" if self.attained else f"as a limit just {self.side}"
        return f"{self.coverage:{spec}} {place} theta = {self.theta:{spec}}"

    def __str__(self) -> str:
        return format(self)

    def __repr__(self) -> str:
        return f"<Extreme {self}>"

    def to_dict(self) -> dict[str, Any]:
        """This extreme in a form that JSON can hold.

        Returns
        -------
        dict
            The keys "coverage" and "theta" hold decimal strings. "attained" and "side" are the
            attributes of those names.
        """
        figures = {"coverage": str(self._coverage), "theta": str(self._theta)}
        return {**figures, "attained": self.attained, "side": self.side}


@dataclass(frozen=True, repr=False, kw_only=True)
class CoverageRange(_result.MethodResult):
    """The least and the greatest coverage over 0 ≤ θ ≤ max_theta.

    Examples
    --------
    >>> found = poisson_coverage_range(3, max_theta=10, digits=4)
    >>> print(found.infimum)
    0.8510 as a limit just above theta = 6.437
    """

    _FIGURES = ("max_theta", "infimum", "supremum")
    #: The end of the range, as exact text.
    max_theta: str
    #: The least coverage, as an `Extreme`.
    infimum: Extreme
    #: The greatest coverage, likewise.
    supremum: Extreme
    upper_cl = _result.UPPER_CL

    def _summary(self, spec: str) -> str:
        return f"from {self.infimum:{spec}} to {self.supremum:{spec}}"


def poisson_coverage(
    theta: Number,
    background: Number = 0,
    *,
    cl: Number = _DEFAULT_CL,
    method: str = "shortest",
    digits: int = 20,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
) -> mpmath.mpf:
    """The probability that the interval for n ~ Poisson(θ + background) contains θ.

    Parameters
    ----------
    theta : number
        The true mean number of signal events, θ ≥ 0.
    background : number, default 0
        The known mean number of background events.
    cl, method, digits, alpha, upper_cl : optional
        As in `refbelts.poisson_interval`.

    Returns
    -------
    RoundedNumber
        The coverage probability.

    Raises
    ------
    InputError
        If background + θ is above 10,000, or above 100 for "roe-woodroofe-1999". docs/accuracy.md
        lists every limit.

    References
    ----------
    Roe & Woodroofe, arXiv:hep-ex/0007048, Sec. 5.2.

    Examples
    --------
    >>> float(poisson_coverage(0, 3, digits=3))
    0.966
    """
    at, mean = _exact.read_mean("theta", theta), _exact.read_mean("background", background)
    procedure = _POISSON.procedure(method, cl, alpha, upper_cl)
    _check_belt_limit(procedure, mean, at, "background + theta")
    return _round(lambda bits: _poisson.coverage_at(procedure, mean, at, bits), digits)


def onoff_coverage(
    theta: Number,
    background: Number,
    scale: Number | None = None,
    *,
    cl: Number = _DEFAULT_CL,
    method: str = "shortest",
    digits: int = 20,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
) -> mpmath.mpf:
    """The probability that the interval for on/off counts contains θ.

    Both counts vary: n_on ~ Poisson(θ + background), and n_off ~ Poisson(background/scale).

    Parameters
    ----------
    theta : number
        The true mean number of signal events, θ ≥ 0.
    background : number
        The true mean number of background events in the on region.
    scale : number
        The on region's size over the off region's. It is required.
    cl, method, digits, alpha, upper_cl : optional
        As in `refbelts.onoff_interval`.

    Returns
    -------
    RoundedNumber
        The coverage probability.

    Raises
    ------
    InputError
        If background + θ is above 100, or background/scale is above 1,000.

    Examples
    --------
    >>> float(onoff_coverage(4, 1.5, 0.5, digits=4))
    0.9243
    """
    at, mean = _exact.read_mean("theta", theta), _exact.read_mean("background", background)
    ratio = _read_onoff(0, 0, scale).inputs["scale"]
    procedure = _ONOFF.procedure(method, cl, alpha, upper_cl)
    means = at + mean, mean / ratio
    _onoff.check_limits(procedure, *means, _exact.read_digits(digits))

    def experiment(n_off: int) -> _Counts:
        return _read_onoff(0, n_off, ratio)

    return _round(lambda bits: _onoff.coverage_at(procedure, experiment, at, means, bits), digits)


def gaussian_coverage(
    theta: Number,
    sigma: Number = 1,
    *,
    cl: Number = _DEFAULT_CL,
    method: str = "shortest",
    digits: int = 20,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
) -> mpmath.mpf:
    """The probability that the interval for x ~ Normal(θ, sigma²) contains θ.

    Parameters
    ----------
    theta : number
        The true mean θ ≥ 0, in the same unit as `sigma`.
    sigma : number, default 1
        The standard deviation of the measurement.
    cl, method, digits, alpha, upper_cl : optional
        As in `refbelts.gaussian_interval`.

    Returns
    -------
    RoundedNumber
        The coverage probability.

    References
    ----------
    Roe & Woodroofe, arXiv:hep-ex/0007048, Sec. 5.1.

    Examples
    --------
    >>> float(gaussian_coverage(0, digits=6))  # 1/(1 + ε)
    0.909091
    """
    at, _ = _sets.read_gaussian_mean(theta, sigma)
    procedure = _GAUSSIAN.procedure(method, cl, alpha, upper_cl)
    return _round(lambda bits: _gaussian.coverage_at(procedure, at, bits), digits)


def poisson_coverage_range(
    background: Number = 0,
    *,
    max_theta: Number = 50,
    cl: Number = _DEFAULT_CL,
    method: str = "shortest",
    digits: int = 20,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
) -> CoverageRange:
    """The exact infimum and supremum of `poisson_coverage` over 0 ≤ θ ≤ max_theta.

    The coverage jumps at each end of each interval, so an extreme may be a one-sided limit.

    Parameters
    ----------
    background : number, default 0
        The known mean number of background events.
    max_theta : number, default 50
        The upper end of the range of θ.
    cl, method, digits, alpha, upper_cl : optional
        As in `refbelts.poisson_interval`.

    Returns
    -------
    CoverageRange
        The least and the greatest coverage, each with the θ at which it occurs.

    Raises
    ------
    InputError
        If background + θ is above 10,000, or above 100 for "roe-woodroofe-1999". docs/accuracy.md
        lists every limit.

    Examples
    --------
    >>> poisson_coverage_range(3, digits=5).infimum
    <Extreme 0.85099 as a limit just above theta = 6.4371>
    """
    top, mean = _exact.read_mean("max_theta", max_theta), _exact.read_mean("background", background)
    procedure = _POISSON.procedure(method, cl, alpha, upper_cl)
    digits = _exact.read_digits(digits)
    _check_belt_limit(procedure, mean, top, "background + max_theta", digits)
    inputs = (("background", _exact.to_text(mean)),)

    def candidates(bits: int) -> list[_extremes.Candidate]:
        return _poisson.Belt(procedure, mean, top, bits).candidates()

    return _range(procedure, candidates, digits, inputs, top, mpq(1))


def gaussian_coverage_range(
    sigma: Number = 1,
    *,
    max_theta: Number = 50,
    cl: Number = _DEFAULT_CL,
    method: str = "shortest",
    digits: int = 20,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
) -> CoverageRange:
    """The exact infimum and supremum of `gaussian_coverage` over 0 ≤ θ ≤ max_theta.

    Parameters
    ----------
    sigma : number, default 1
        The standard deviation of the measurement.
    max_theta : number, default 50
        The upper end of the range of θ, in the same unit as `sigma`.
    cl, method, digits, alpha, upper_cl : optional
        As in `refbelts.gaussian_interval`.

    Returns
    -------
    CoverageRange
        The least and the greatest coverage, each with the θ at which it occurs.

    Examples
    --------
    >>> gaussian_coverage_range(digits=5).infimum
    <Extreme 0.85909 at theta = 2.6704>
    """
    top, scale = _sets.read_gaussian_mean(max_theta, sigma, "max_theta")
    procedure = _GAUSSIAN.procedure(method, cl, alpha, upper_cl)
    digits = _exact.read_digits(digits)
    _check_belt_limit(procedure, mpq(0), mpq(0), "", digits)

    def candidates(bits: int) -> list[_extremes.Candidate]:
        return _gaussian.extreme_candidates(procedure, top, bits)

    return _range(procedure, candidates, digits, (("sigma", _exact.to_text(scale)),), top, scale)


def gaussian_conditional_coverage(
    x: Number,
    sigma: Number = 1,
    *,
    cl: Number = _DEFAULT_CL,
    method: str = "shortest",
    digits: int = 20,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
) -> mpmath.mpf:
    """The coverage of the interval [ℓ, u] for x, given that the measurement error is at most x.

    Since θ ≥ 0, the error Δ = x − θ is known to be at most x. This is Pr(x − u ≤ Δ′ ≤ x − ℓ | Δ′ ≤
    x) for an independent error Δ′, which does not depend on θ. For "shortest" it equals cl.

    Parameters
    ----------
    x : number
        The measured value.
    sigma : number, default 1
        The standard deviation of the measurement.
    cl, method, digits, alpha, upper_cl : optional
        As in `refbelts.gaussian_interval`.

    Returns
    -------
    RoundedNumber
        The conditional coverage probability.

    References
    ----------
    Roe & Woodroofe, arXiv:hep-ex/0007048, the first theorem of the appendix.

    Examples
    --------
    >>> float(gaussian_conditional_coverage(-2, method="feldman-cousins", digits=3))
    0.641
    """
    observed = _read_gaussian(x, sigma)
    procedure = _GAUSSIAN.procedure(method, cl, alpha, upper_cl)
    return _round(lambda bits: _conditional.gaussian_conditional(procedure, observed, bits), digits)


def poisson_conditional_coverage(
    theta: Number,
    n: Number,
    background: Number = 0,
    *,
    cl: Number = _DEFAULT_CL,
    method: str = "shortest",
    digits: int = 20,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
) -> mpmath.mpf:
    """The paper's conditional coverage for a count, Pr(S(u) ≤ K(M) ≤ S(ℓ)).

    M is a new count given at most n background events, and K is its distribution function,
    `conditional_cdf`. The interval [ℓ, u] and the posterior's survival function S stay fixed at
    the observed n. If counts were continuous, the result would equal cl for "shortest" (Eq. 25).

    This is not the probability that the interval computed from M holds θ, which can be far lower:
    at n = 0, b = 10 and θ = 5 that is 0.133, where this function gives 0.96.

    Parameters
    ----------
    theta : number
        The true mean number of signal events, θ ≥ 0.
    n : int
        The observed count, at most 1,000. The number of background events is taken to be at most n.
    background : number, default 0
        The known mean number of background events.
    cl, method, digits, alpha, upper_cl : optional
        As in `refbelts.poisson_interval`.

    Returns
    -------
    RoundedNumber
        The conditional coverage probability.

    References
    ----------
    Roe & Woodroofe, arXiv:hep-ex/0007048, the appendix.

    Examples
    --------
    >>> float(poisson_conditional_coverage(5, 7, 3, digits=3))
    0.928
    """
    at, observed = _read_conditional(theta, n, background)
    procedure = _POISSON.procedure(method, cl, alpha, upper_cl)
    procedure.check_count(observed.n, _exact.read_digits(digits))
    return _round(
        lambda bits: _conditional.poisson_conditional(procedure, observed, at, bits), digits
    )


def conditional_pmf(
    m: Number, theta: Number, n: Number, background: Number = 0, *, digits: int = 20
) -> mpmath.mpf:
    """The probability of m events in all, given that at most n of them are background.

    Parameters
    ----------
    m : int
        The total number of events, signal and background.
    theta : number
        The true mean number of signal events, θ ≥ 0.
    n : int
        The observed count, at most 1,000. The number of background events is taken to be at most n.
    background : number, default 0
        The known mean number of background events.
    digits : int, default 20
        The number of significant digits, all of which are correct.

    Returns
    -------
    RoundedNumber
        The probability, which the paper writes k_(θ,n)(m).

    Examples
    --------
    >>> float(conditional_pmf(1, 0, 1, 3))
    0.75
    """
    return _count_probability("pmf", m, theta, n, background, digits)


def conditional_cdf(
    m: Number, theta: Number, n: Number, background: Number = 0, *, digits: int = 20
) -> mpmath.mpf:
    """The probability of at most m events in all, given that at most n of them are background.

    Parameters
    ----------
    m : int
        The total number of events, signal and background.
    theta : number
        The true mean number of signal events, θ ≥ 0.
    n : int
        The observed count, at most 1,000. The number of background events is taken to be at most n.
    background : number, default 0
        The known mean number of background events.
    digits : int, default 20
        The number of significant digits, all of which are correct.

    Returns
    -------
    RoundedNumber
        The probability, which the paper writes K_(θ,n)(m).

    Examples
    --------
    >>> float(conditional_cdf(0, 1, 0, 3, digits=4))  # e^−θ
    0.3679
    """
    return _count_probability("cdf", m, theta, n, background, digits)


def gaussian_coverage_bound(
    *, cl: Number = _DEFAULT_CL, digits: int = 20, alpha: Number | None = None
) -> mpmath.mpf:
    """The lower bound (1 − ε)/(1 + ε) on the Gaussian coverage of "shortest", where ε = 1 − cl.

    Parameters
    ----------
    cl, digits, alpha : optional
        As in `refbelts.poisson_interval`.

    Returns
    -------
    RoundedNumber
        The bound, which holds for every θ.

    References
    ----------
    Roe & Woodroofe, arXiv:hep-ex/0007048, Eq. 12.

    Examples
    --------
    >>> float(gaussian_coverage_bound(digits=4))
    0.8182
    """
    level = _read_level(cl, alpha)
    return _round(lambda bits: level.cl(bits) / (1 + level.tail(bits)), digits)


def conservative_coverage_bound(
    theta: Number,
    sigma: Number = 1,
    *,
    cl: Number = _DEFAULT_CL,
    digits: int = 20,
    alpha: Number | None = None,
) -> mpmath.mpf:
    """The paper's lower bound on the Gaussian coverage of "conservative" at θ.

    It is ½ + ½(1 − ε)Φ(x_u) − ε·min(½, Φ(x_ℓ)), where ε = 1 − cl, and x_ℓ and x_u are the edges of
    the acceptance region of "shortest" in units of `sigma`.

    Parameters
    ----------
    theta : number
        The true mean θ ≥ 0, in the same unit as `sigma`.
    sigma : number, default 1
        The standard deviation of the measurement.
    cl, digits, alpha : optional
        As in `refbelts.poisson_interval`.

    Returns
    -------
    RoundedNumber
        The bound, which is in fact equal to the coverage.

    References
    ----------
    Roe & Woodroofe, arXiv:hep-ex/0007048, the third theorem of the appendix.

    Examples
    --------
    >>> float(conservative_coverage_bound(1.645, digits=5))
    0.89977
    """
    at, _ = _sets.read_gaussian_mean(theta, sigma)
    procedure = _GAUSSIAN.procedure("conservative", cl, alpha)
    return _round(lambda bits: _gaussian.conservative_bound(procedure, at, bits), digits)


def _round(compute: Callable[[int], _Value], digits: int) -> mpmath.mpf:
    return _precision.round_one(compute, _exact.read_digits(digits)).to_mpf()


def _range(
    procedure: _Procedure,
    candidates: Callable[[int], list[_extremes.Candidate]],
    digits: int,
    inputs: _result.Inputs,
    top: mpq,
    scale: mpq,
) -> CoverageRange:
    def attempt(bits: int) -> list[Extreme]:
        found = candidates(bits)
        return [
            Extreme(
                _rounding.round_value(best.coverage, digits),
                _rounding.round_value(best.theta, digits, scale),
                best.approach,
            )
            for best in (_extremes.extreme(found, -1), _extremes.extreme(found, 1))
        ]

    least, most = _precision.decide(attempt, digits)
    return CoverageRange(
        **_result.settings_of(procedure, digits),
        _inputs=inputs + _result.optional_inputs(procedure),
        max_theta=_exact.to_text(top * scale),
        infimum=least,
        supremum=most,
    )


def _read_conditional(theta: object, n: object, background: object) -> tuple[mpq, _Counts]:
    observed = _read_poisson(n, background)
    if observed.n > _limits.CONDITIONAL_COUNT:
        complaint = f"is past the limit for conditioning; give at most {_limits.CONDITIONAL_COUNT}"
        raise _exact.input_error("n", n, complaint)
    return _exact.read_mean("theta", theta), observed


def _count_probability(
    which: Literal["pmf", "cdf"],
    m: object,
    theta: object,
    n: object,
    background: object,
    digits: int,
) -> mpmath.mpf:
    (at, observed), total = _read_conditional(theta, n, background), _exact.read_count("m", m)
    guard = observed.posterior.guard_bits(total + int(at)) + 12

    def compute(bits: int) -> _Value:
        pmf, cdf = _conditional.count_distribution(observed, at, bits + guard)
        return pmf(total) if which == "pmf" else cdf(total)

    return _round(compute, digits)
