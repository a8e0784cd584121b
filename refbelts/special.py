"""The special functions behind the intervals, to any number of correct digits.

Each returns an mpf that is correctly rounded to `digits` significant digits. Given sequences
or arrays, each broadcasts them and returns its results in their shape.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

import mpmath
from gmpy2 import comb, mpq

from refbelts._base import limits as _limits
from refbelts._data.events import check_event_limits as _check_event_limits
from refbelts._inputs import exact as _exact
from refbelts._inputs.broadcast import elementwise as _elementwise
from refbelts._inputs.level import Level as _Level
from refbelts._inputs.level import read_probability as _read_probability
from refbelts._numerics import gamma as _gamma
from refbelts._numerics import normal as _normal
from refbelts._numerics import symmetric as _symmetric
from refbelts._numerics.ball import Ball as _Ball
from refbelts._numerics.ball import Value as _Value
from refbelts._numerics.number import infinity as _infinity
from refbelts._numerics.precision import round_one as _round_one
from refbelts._numerics.rounding import with_exact_value as _with_exact_value

__all__ = ["c_nm", "elementary_symmetric", "gamma_p", "gamma_q", "normal_cdf", "normal_ppf"]


@_elementwise()
def gamma_p(a: _exact.Numbers, x: _exact.Numbers, *, digits: int = 20) -> Any:
    """The regularised lower incomplete gamma function P(a, x), SciPy's `gammainc`.

    P(n + 1, x) is the Poisson probability of more than n at the mean x, which the paper's appendix
    calls H_n(x).

    Parameters
    ----------
    a : number or array_like
        The shape parameter, a > 0.
    x : number or array_like
        The limit of integration, x ≥ 0.
    digits : int, default 20
        The number of significant digits, all of which are correct.

    Returns
    -------
    RoundedNumber or array
        The integral of t^(a − 1) e^(−t)/Γ(a) from 0 to x.

    Examples
    --------
    >>> float(gamma_p(100, 1, digits=5))
    3.9813e-159
    """
    point = _gamma_point(a, x)
    return _round(lambda bits: point(bits).cdf, digits)


@_elementwise()
def gamma_q(a: _exact.Numbers, x: _exact.Numbers, *, digits: int = 20) -> Any:
    """The regularised upper incomplete gamma function Q(a, x), SciPy's `gammaincc`.

    Q(n + 1, x) is the Poisson probability of at most n at the mean x, which is P_x(n) of the
    paper's Eq. 8.

    Parameters
    ----------
    a : number or array_like
        The shape parameter, a > 0.
    x : number or array_like
        The limit of integration, x ≥ 0.
    digits : int, default 20
        The number of significant digits, all of which are correct.

    Returns
    -------
    RoundedNumber or array
        The integral of t^(a − 1) e^(−t)/Γ(a) from x to ∞.

    Examples
    --------
    >>> float(gamma_q("1e18", "1e18", digits=12))
    0.499999999867
    """
    point = _gamma_point(a, x)
    return _round(lambda bits: point(bits).sf, digits)


@_elementwise()
def normal_cdf(x: _exact.Numbers, *, digits: int = 20) -> Any:
    """The standard normal distribution function Φ(x).

    Parameters
    ----------
    x : number or array_like
        The argument, from −1e30 to 1e30. For the upper tail beyond x, give −x.
    digits : int, default 20
        The number of significant digits, all of which are correct.

    Returns
    -------
    RoundedNumber or array
        The probability that a standard normal variable is at most x.

    Examples
    --------
    >>> float(normal_cdf(-30, digits=5))
    4.9067e-198
    """
    z = _exact.check_size("x", _exact.read_real("x", x))
    guard = _normal.normal_guard_bits(z)
    return _round(lambda bits: _normal.normal_point(_Ball.of(z, bits + guard)).cdf, digits)


@_elementwise()
def normal_ppf(p: _exact.Numbers, *, digits: int = 20) -> Any:
    """The standard normal quantile function Φ⁻¹(p).

    Parameters
    ----------
    p : number or array_like
        A probability from 0 to 1. For an upper tail q, take −Φ⁻¹(q).
    digits : int, default 20
        The number of significant digits, all of which are correct.

    Returns
    -------
    RoundedNumber or array
        The x with Φ(x) = p. It is infinite if p is 0 or 1.

    Examples
    --------
    >>> float(normal_ppf("1e-100", digits=6))
    -21.2735
    """
    probability = _read_probability("p", p)
    if probability in (0, 1):
        _exact.read_digits(digits)
        return _infinity() if probability else _infinity(-1)
    return _round(_Level(1 - probability).z_one_sided, digits)


@_elementwise("values")
def elementary_symmetric(
    values: Iterable[_exact.Numbers], m: _exact.Numbers, *, digits: int = 20, exact: bool = False
) -> Any:
    """The elementary symmetric polynomial e_m: the sum of the products of every m of the values.

    Parameters
    ----------
    values : array_like
        Non-negative numbers, along the last axis.
    m : int or array_like
        The degree. If it exceeds the number of values, the result is 0.
    digits : int, default 20
        The number of significant digits, all of which are correct.
    exact : bool, default False
        Whether to return the exact value, for at most 2,000 numbers. `digits` is then not used.

    Returns
    -------
    RoundedNumber, Fraction or array
        The value of e_m, as a Fraction if `exact` is true.

    Examples
    --------
    >>> elementary_symmetric([1, 2, "1/3"], 2, exact=True)
    Fraction(3, 1)
    """
    numbers = _exact.read_list("values", values, _exact.read_non_negative)
    return _symmetric_sum(numbers, _exact.read_count("m", m), mpq(1), digits, exact)


@_elementwise("ratios")
def c_nm(
    ratios: Iterable[_exact.Numbers], m: _exact.Numbers, *, digits: int = 20, exact: bool = False
) -> Any:
    """The mean of the products of every m of n ratios: C_(n,m) of the paper's Eq. 15.

    Parameters
    ----------
    ratios : array_like
        Each event's ratio of signal density to background density, along the last axis.
    m : int or array_like
        How many ratios are in each product, from 0 to n.
    digits : int, default 20
        The number of significant digits, all of which are correct.
    exact : bool, default False
        Whether to return the exact value, for at most 2,000 numbers. `digits` is then not used.

    Returns
    -------
    RoundedNumber, Fraction or array
        The value of e_m/binomial(n, m), as a Fraction if `exact` is true.

    Examples
    --------
    >>> c_nm([0.2, 5, 11, 0.7], 2, exact=True)
    Fraction(1159, 100)
    """
    numbers = _exact.read_list("ratios", ratios, _exact.read_non_negative)
    order = _exact.read_count("m", m)
    if order > len(numbers):
        raise _exact.input_error("m", m, f"exceeds the number of ratios; give 0 to {len(numbers)}")
    return _symmetric_sum(numbers, order, mpq(1, comb(len(numbers), order)), digits, exact)


def _round(compute: Callable[[int], _Value], digits: int, scale: mpq | int = 1) -> mpmath.mpf:
    return _round_one(compute, _exact.read_digits(digits), scale).to_mpf()


def _gamma_point(a: object, x: object) -> Callable[[int], _gamma.Point]:
    # The order may pass the limit on counts by one, and x by the width of any posterior.
    order, at = _exact.read_positive("a", a), _exact.read_non_negative("x", x)
    _exact.check_size("a − 1", order - 1)
    guard = _gamma.gamma_guard_bits(order, at) + 8
    return lambda bits: _gamma.gamma_point(order, _Ball.of(at, bits + guard))


def _symmetric_sum(
    values: list[mpq], m: int, scale: mpq, digits: int, exact: bool
) -> mpmath.mpf | Fraction:
    positive = [value for value in values if value]
    if exact:
        if len(values) > _limits.EXACT_SYMMETRIC:
            complaint = f"is past the limit of {_limits.EXACT_SYMMETRIC} values; ask for digits"
            raise _exact.input_error("exact", exact, complaint)
        result = _symmetric.symmetric_exact(positive, m) * scale
        return Fraction(int(result.numerator), int(result.denominator))
    _check_event_limits(len(values), _exact.read_digits(digits))

    def compute(bits: int) -> _Value:
        if not 0 < m <= len(positive):
            return mpq(int(m == 0))
        ball = _symmetric.symmetric_tilted(positive, m, bits)
        return _with_exact_value(ball, lambda: _symmetric.symmetric_exact(positive, m))

    return _round(compute, digits, scale)
