"""Roe & Woodroofe, "Setting Confidence Belts" (arXiv:hep-ex/0007048), equation by equation.

Read this file beside the paper, before you port the method. It is plain mpmath, and stands alone.
Each result has your `mp.dps` digits: a formula is run at ever higher precision until two runs
agree. If they never do, `ArithmeticError` is raised. The paper starts after the helpers.

>>> from mpmath import mp, nstr
>>> with mp.workdps(30):
...     print(nstr(poisson_interval(0, "2.88", "0.9"), 20))
(0.0, 2.302585092994045684)

The names are the paper's, with ε = 1 − cl. What the paper writes as q(θ|n, x) is here a function
of what is given, which returns a function of θ. In the examples, ``mp`` is mpmath's context.
"""

import inspect
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from contextvars import ContextVar
from fractions import Fraction
from functools import cache, wraps
from itertools import accumulate
from typing import Any, TypeAlias, TypeVar, cast

from mpmath import exp, factorial, fprod, fsum, inf, log, mp, mpf, pi, sqrt

__all__ = [
    "c_nm",
    "event_denominator",
    "event_interval",
    "event_likelihood",
    "event_marginal",
    "event_mode",
    "event_posterior",
    "event_posterior_cdf",
    "event_posterior_sf",
    "gamma_p",
    "gamma_q",
    "gaussian_conservative_interval",
    "gaussian_coverage_bound",
    "gaussian_d_one_sided",
    "gaussian_d_two_sided",
    "gaussian_interval",
    "gaussian_posterior",
    "gaussian_posterior_cdf",
    "gaussian_x0",
    "normal_cdf",
    "normal_pdf",
    "normal_ppf",
    "poisson_conservative_interval",
    "poisson_interval",
    "poisson_marginal",
    "poisson_pmf",
    "poisson_posterior",
    "poisson_posterior_cdf",
    "shortest_interval",
    "upper_limit",
]

#: An mpf, an int, a float, text, a Decimal or a Fraction. A formula gets an mpf, or a count's int.
Number: TypeAlias = Any
#: Any iterable of those. A formula gets a list.
Ratios: TypeAlias = Any
Function: TypeAlias = Callable[[mpf], mpf]
F = TypeVar("F", bound=Callable[..., Any])


# ---- Not in the paper: reading the inputs, and choosing the precision ----

_LEVELS, _COUNTS = ("cl", "upper_cl", "p"), ("n", "m")
#: While a formula runs, the bits that its inputs can cancel. Formulas within keep its precision.
_at_risk: ContextVar[int | None] = ContextVar("at_risk", default=None)


def _length(value: Number) -> int:
    """About how many bits it takes to write a number down."""
    if isinstance(value, mpf):
        return int(value.man.bit_length())
    if isinstance(value, int | Fraction):
        return max(value.numerator.bit_length(), value.denominator.bit_length())
    return len(str(value)) * 10 // 3


def _real(value: Number) -> mpf:
    """As in all of refbelts, the float 0.9 means the decimal 0.9. No written digit is lost."""
    with mp.extraprec(_length(value)):
        return value if isinstance(value, mpf) else mpf(value if type(value) is int else str(value))


def _read(name: str, value: Any) -> Any:
    """An argument, as its formula takes it."""
    if name == "ratios":
        return [_real(r) for r in value]
    if name in ("q", "Q", "find_mode"):
        return value
    if name in _LEVELS:
        # Its extra bits keep 1 − cl accurate.
        return _real(value)
    return int(_real(value)) if name in _COUNTS else +_real(value)


def _check(name: str, value: Number, signed: bool = False) -> None:
    number = _real(value)
    if not mp.isfinite(number):
        raise ValueError(f"{value} is not a finite number")
    if name in _LEVELS and not 0 < number < 1:
        raise ValueError(f"{name} = {value} is not between 0 and 1")
    if number < 0 and not signed:
        raise ValueError(f"{name} = {value} is negative")
    if name in _COUNTS and not mp.isint(number):
        raise ValueError(f"{name} = {value} is not a whole number")


def _checked(formula: Callable[..., Any], given: dict[str, Any]) -> dict[str, Any]:
    """The arguments by name, once they are known to lie in the formula's domain."""
    for name, value in given.items():
        if name == "ratios":
            if isinstance(value, str | bytes | dict):
                raise ValueError(f"ratios = {value!r} is not a list of numbers")
            given[name] = list(value)
            for r in given[name]:
                _check("a ratio", r)
        elif name not in ("q", "Q", "find_mode"):
            _check(name, value, signed=name == "x" or formula.__name__ == "normal_pdf")
    if _real(given.get("background", 1)) == 0 and 0 in map(_real, given.get("ratios", ())):
        raise ValueError("an event whose ratio is 0 cannot occur with no background")
    return given


def _bits_at_risk(name: str, value: Any) -> int:
    """The bits that an input can cancel, as a large b does in θ + b.

    With fewer, two runs could lose all of a small term alike, and agree on a wrong result.
    """
    if name == "ratios":
        return max((_bits_at_risk("", r) for r in value), default=0)
    if name in ("q", "Q", "find_mode"):
        return int(getattr(value, "bits_at_risk", 0))
    number = _real(value)
    size = abs(mp.mag(number)) if number else 0
    if name in _LEVELS:
        # A small tail is taken directly, and costs nothing. A small cl enters as cl².
        return max(_length(value) + int(mp.mag(1 - number)), 0) + (0 if name == "p" else 2 * size)
    if name in ("background", "mean", "y") and abs(number) < 1:
        # These cancel nothing by being small.
        size = 0
    return max(_length(value), 2 * size if name == "x" else size)


def _all_bits_at_risk(given: dict[str, Any]) -> int:
    bits = {name: _bits_at_risk(name, value) for name, value in given.items()}
    return max(bits.pop("n", 0), bits.pop("background", 0)) + sum(bits.values())


def _until_two_runs_agree(run: Callable[[], Any], bits_at_risk: int) -> Any:
    """A number or a pair of them, rounded to the caller's precision."""
    if _at_risk.get() is not None:
        return run()
    least = max(mp.prec, 64) + bits_at_risk
    previous, token = None, _at_risk.set(bits_at_risk)
    try:
        for guard_bits in (32 << k for k in range(8) if bits_at_risk < 20_000):
            with mp.workprec(least - least % -32 + guard_bits):
                result = run()
            values = result if isinstance(result, tuple) else (result,)
            pairs = zip(values, previous or values, strict=True)
            if previous and all(abs(new - old) <= abs(new) * mp.eps / 16 for new, old in pairs):
                return tuple(+v for v in values) if isinstance(result, tuple) else +result
            previous = values
    finally:
        _at_risk.reset(token)
    raise ArithmeticError(f"no two runs agree to {mp.dps} digits")


def _accurate(formula: F) -> F:
    """Let a formula take any kind of number, and give `mp.dps` digits."""
    signature = inspect.signature(formula)

    @wraps(formula)
    def function(*arguments: Any, **keywords: Any) -> Any:
        given = signature.bind(*arguments, **keywords).arguments

        def run() -> Any:
            return formula(**{name: _read(name, value) for name, value in given.items()})

        if _at_risk.get() is not None:
            return run()
        given = _checked(formula, given)
        return _until_two_runs_agree(run, _all_bits_at_risk(given))

    return cast(F, function)


def _accurate_function(formula: F) -> F:
    """The same for a formula that gives a function of θ. It is set up once for each precision."""

    @wraps(formula)
    def build(*arguments: Any, **keywords: Any) -> Function:
        given = _checked(formula, inspect.signature(formula).bind(*arguments, **keywords).arguments)
        at = cache(lambda prec: formula(**{name: _read(name, v) for name, v in given.items()}))
        bits = _all_bits_at_risk(given)

        def function(theta: Number) -> mpf:
            _check("theta", theta)
            more = _bits_at_risk("theta", theta)
            return _until_two_runs_agree(lambda: at(mp.prec)(_real(theta)), bits + more)

        vars(function)["bits_at_risk"] = bits
        return function

    return cast(F, build)


# ---- Not in the paper: small tails, and the root of an equation ----


def _one_minus(tail: mpf) -> mpf:
    """1 − tail, with enough bits that a subtraction from 1 gives the tail back."""
    return mp.fsub(1, tail, prec=mp.prec + 20_000)


def _gamma_tails(a: mpf, y: mpf) -> tuple[mpf, mpf]:
    """P(a, y) and Q(a, y). Only the one on the far side of y from the peak is integrated."""
    side = -1 if y < max(a, 1) else 1
    if a < 1000 or y < a / 2:
        tail = mp.gammainc(a, *((0, y) if side < 0 else (y, inf)), regularized=True)
    else:
        # Near the peak of a large order, `gammainc` loses digits or does not converge.
        tail = exp(a * log(+y) - y - mp.loggamma(a)) * _outward_integral(a, y, side)
    return (tail, 1 - tail) if side < 0 else (1 - tail, tail)


def _outward_integral(a: mpf, y: mpf, side: int) -> mpf:
    """The integral of x^a e^(−x) over ln x, from y away from the peak, in units of its start."""
    prec = mp.prec

    def integrand(s: mpf) -> mpf:
        with mp.workprec(prec):
            return exp(side * a * s - y * (exp(side * s) - 1))

    # The terms of that exponent cancel, and `quad` must not chase their rounding errors.
    with mp.workprec(prec - int(mp.mag(a)) // 32 * 32 - 32):
        # `quad` can miss a narrow peak, so its range is only that in which the integrand counts.
        length = 1 / (abs(y - a) + sqrt(a))
        while integrand(length) > mp.eps:
            length *= 1.25
        points = mp.linspace(0, 1, 2 + mp.prec // 120)
        return length * mp.quad(lambda u: integrand(u * length), points, method="gauss-legendre")


def _deviate(inside: mpf, outside: mpf) -> mpf:
    """A rising function of a probability, given with its complement, that is roughly Φ⁻¹.

    An equation in it is nearly linear, and holds a tail of any size to full relative accuracy.
    """
    if inside <= 0 or outside <= 0:
        return -inf if inside <= 0 else inf
    log_odds = log(inside / outside)
    return log_odds / sqrt(sqrt(1 + log_odds**2))


def _spare_bits() -> int:
    """The bits of the working precision that no input can cancel."""
    return int(mp.prec - (_at_risk.get() or 0))


def _solve(f: Function, low: mpf, high: mpf) -> mpf:
    """The root of a rising f between low ≥ 0 and high ≤ ∞, by secant steps inside a bracket."""
    low, high, tolerance = mpf(low), mpf(high), mp.ldexp(1, 12 - _spare_bits())
    trials = _rough_roots(f, low, high)
    stride, steps = mpf(2), [inf, inf]
    points: list[tuple[mpf, mpf]] = []
    while high == inf or high - low > tolerance * high:
        x = trials.pop() if trials else _secant(points)
        # A step that leaves the bracket or fails to shrink gives way to bisection of ln x.
        if x and low <= x <= high and (not points or abs(x - points[-1][0]) < steps[-2] / 2):
            x = min(max(x, low * (1 + tolerance / 2)), high * (1 - tolerance / 2))
        elif low and high < inf:
            x = sqrt(low * high)
        elif stride < mp.ldexp(1, 10**5):
            x, stride = high / stride if high < inf else low * stride or mpf(1), stride**2
        else:
            raise ArithmeticError("the equation has no root")
        steps.append(abs(x - points[-1][0]) if points else inf)
        if mp.isfinite(value := f(x)):
            points.append((x, value))
        low, high = (x, high) if value < 0 else (low, x)
    return min(max(_secant(points) or low, low), high)


def _secant(points: Sequence[tuple[mpf, mpf]]) -> mpf | None:
    """Where the line through the last two points crosses 0."""
    if len(points) < 2 or points[-1][1] == points[-2][1]:
        return None
    (x0, f0), (x1, f1) = points[-2:]
    return x1 - f1 * (x1 - x0) / (f1 - f0)


def _rough_roots(f: Function, low: mpf, high: mpf) -> list[mpf]:
    """Two points near the root, from a cheaper search with fewer bits."""
    if _spare_bits() >= 150:
        with mp.workprec(mp.prec - _spare_bits() * 3 // 5), suppress(ArithmeticError):
            root = _solve(f, low, high)
            return [root * (1 + side * mp.ldexp(1, 12 - _spare_bits())) for side in (-1, 1)]
    return []


# ---- Sec. 4.1: a measurement x = θ + Δ, with θ ≥ 0 and Δ normal (0, 1) ----


@_accurate
def normal_pdf(y: Number) -> mpf:
    """Eq. 1: φ(y). The density of x is φ(x − θ).

    Parameters
    ----------
    y : number
        The argument.

    Returns
    -------
    mpf
        The standard normal density at y.

    Examples
    --------
    >>> mp.nstr(normal_pdf(0), 6)
    '0.398942'
    """
    return exp(-(y**2) / 2) / sqrt(2 * pi)


@_accurate
def normal_cdf(x: Number) -> mpf:
    """After Eq. 1: Φ(x), which is also the marginal density of x under the flat prior.

    Parameters
    ----------
    x : number
        The argument.

    Returns
    -------
    mpf
        The standard normal distribution function at x.

    Examples
    --------
    >>> mp.nstr(normal_cdf(1), 6)
    '0.841345'
    """
    return mp.ncdf(x)


@_accurate
def normal_ppf(p: Number) -> mpf:
    """After Eq. 4: Φ⁻¹(p), found in the lower tail, where Φ keeps its digits.

    Parameters
    ----------
    p : number
        A probability strictly between 0 and 1.

    Returns
    -------
    mpf
        The x with Φ(x) = p.

    Examples
    --------
    >>> mp.nstr(normal_ppf(0.9), 6)
    '1.28155'
    """
    if p >= 0.5:
        return -normal_ppf(1 - p) if p > 0.5 else mpf(0)
    # The bracket comes from Φ(−t) ≤ ½ exp(−t²/2).
    return -_solve(lambda t: log(p / normal_cdf(-t)), 0, 1 + sqrt(-2 * log(2 * p)))


@_accurate_function
def gaussian_posterior(x: Number) -> Function:
    """Eq. 2: f(θ|x) = φ(x − θ)/Φ(x), for θ ≥ 0.

    Parameters
    ----------
    x : number
        The measurement, in units of its standard deviation.

    Returns
    -------
    callable
        The posterior density, as a function of θ.

    Examples
    --------
    >>> mp.nstr(gaussian_posterior(1)(2), 6)
    '0.2876'
    """
    return lambda theta: normal_pdf(x - theta) / normal_cdf(x)


@_accurate_function
def gaussian_posterior_cdf(x: Number) -> Function:
    """Eq. 3: Prob{θ ≤ u|x}. A credible interval has 1 − ε more of it at u than at ℓ.

    Parameters
    ----------
    x : number
        The measurement, in units of its standard deviation.

    Returns
    -------
    callable
        The posterior distribution function, as a function of u.

    Examples
    --------
    >>> mp.nstr(gaussian_posterior_cdf(1)(2), 6)
    '0.811427'
    """

    def Q(u: mpf) -> mpf:
        if u < x:
            return (normal_cdf(u - x) - normal_cdf(-x)) / normal_cdf(x)
        return _one_minus(normal_cdf(x - u) / normal_cdf(x))

    return Q


@_accurate
def gaussian_d_two_sided(x: Number, cl: Number) -> mpf:
    """Eq. 4: d = Φ⁻¹[½ + ½(1 − ε)Φ(x)], for which [x − d, x + d] holds 1 − ε if d ≤ x.

    Parameters
    ----------
    x : number
        The measurement, in units of its standard deviation.
    cl : number
        The level, 1 − ε.

    Returns
    -------
    mpf
        The half-width d.

    Examples
    --------
    >>> mp.nstr(gaussian_d_two_sided(3, 0.9), 6)
    '1.63899'
    """
    # Φ⁻¹(1 − p) = −Φ⁻¹(p), and here 1 − p = ½ + ½(1 − ε)Φ(x).
    return -normal_ppf(((1 - cl) + cl * normal_cdf(-x)) / 2)


@_accurate
def gaussian_d_one_sided(x: Number, cl: Number) -> mpf:
    """Eq. 5: d = Φ⁻¹[1 − εΦ(x)], for which [0, x + d] holds 1 − ε.

    Parameters
    ----------
    x : number
        The measurement, in units of its standard deviation.
    cl : number
        The level, 1 − ε.

    Returns
    -------
    mpf
        The distance d from x to the upper limit.

    Examples
    --------
    >>> mp.nstr(gaussian_d_one_sided(-1, 0.9), 6)
    '2.14778'
    """
    # Φ⁻¹(1 − p) = −Φ⁻¹(p), and 1 − εΦ(x) would round to 1 at a very negative x.
    return -normal_ppf((1 - cl) * normal_cdf(x))


@_accurate
def gaussian_x0(cl: Number) -> mpf:
    """Eq. 6: x₀ = Φ⁻¹[1/(1 + ε)], where Eqs. 4 and 5 meet.

    Parameters
    ----------
    cl : number
        The level, 1 − ε.

    Returns
    -------
    mpf
        The x above which the interval is two-sided.

    Examples
    --------
    >>> mp.nstr(gaussian_x0(0.9), 6)
    '1.33518'
    """
    epsilon = 1 - cl
    return -normal_ppf(epsilon / (1 + epsilon))


@_accurate
def gaussian_interval(x: Number, cl: Number) -> tuple[mpf, mpf]:
    """After Eq. 6: the shortest credible interval, [ℓ, u] = [max(x − d, 0), x + d].

    Parameters
    ----------
    x : number
        The measurement, in units of its standard deviation.
    cl : number
        The level, 1 − ε.

    Returns
    -------
    tuple of mpf
        The lower and the upper end.

    Examples
    --------
    >>> mp.nstr(gaussian_interval(2, 0.9), 6)
    '(0.447218, 3.55278)'
    """
    if x <= gaussian_x0(cl):
        return mpf(0), x + gaussian_d_one_sided(x, cl)
    d = gaussian_d_two_sided(x, cl)
    return x - d, x + d


# ---- Sec. 4.2: a Poisson count n of mean θ + b ----


@_accurate
def gamma_p(a: Number, y: Number) -> mpf:
    """Appendix: the integral of x^(a − 1) e^(−x)/Γ(a) from 0 to y. H_n(y) has a = n + 1.

    Parameters
    ----------
    a : number
        The shape parameter.
    y : number
        The limit of integration.

    Returns
    -------
    mpf
        The regularised lower incomplete gamma function P(a, y).

    Examples
    --------
    >>> mp.nstr(gamma_p(3, 2), 6)
    '0.323324'
    """
    return _gamma_tails(a, y)[0]


@_accurate
def gamma_q(a: Number, y: Number) -> mpf:
    """Eqs. 8 and 19: the same integral from y to ∞. A small one is lost in 1 − `gamma_p`.

    Parameters
    ----------
    a : number
        The shape parameter.
    y : number
        The limit of integration.

    Returns
    -------
    mpf
        The regularised upper incomplete gamma function Q(a, y).

    Examples
    --------
    >>> mp.nstr(gamma_q(3, 2), 6)
    '0.676676'
    """
    return _gamma_tails(a, y)[1]


@_accurate
def poisson_pmf(n: Number, mean: Number) -> mpf:
    """Eq. 7: p_λ(n) = e^(−λ) λ^n/n!.

    Parameters
    ----------
    n : int
        The observed count.
    mean : number
        The Poisson mean λ.

    Returns
    -------
    mpf
        The probability of exactly n events.

    Examples
    --------
    >>> mp.nstr(poisson_pmf(2, 3), 6)
    '0.224042'
    """
    return exp(-mean) * mean**n / factorial(n)


@_accurate
def poisson_marginal(n: Number, background: Number) -> mpf:
    """Eq. 8: p(n) = P_b(n) = p_b(0) + ⋯ + p_b(n), which is a gamma tail.

    Parameters
    ----------
    n : int
        The observed count.
    background : number
        The mean background count b.

    Returns
    -------
    mpf
        The probability of at most n background events.

    Examples
    --------
    >>> mp.nstr(poisson_marginal(2, 3), 6)
    '0.42319'
    """
    return gamma_q(n + 1, background)


@_accurate_function
def poisson_posterior(n: Number, background: Number) -> Function:
    """Eq. 9: p_b(θ|n) = p_(θ+b)(n)/P_b(n), for θ ≥ 0.

    Parameters
    ----------
    n : int
        The observed count.
    background : number
        The mean background count b.

    Returns
    -------
    callable
        The posterior density, as a function of θ.

    Examples
    --------
    >>> mp.nstr(poisson_posterior(7, 3)(4), 6)
    '0.150798'
    """
    marginal = poisson_marginal(n, background)
    return lambda theta: poisson_pmf(n, theta + background) / marginal


@_accurate_function
def poisson_posterior_cdf(n: Number, background: Number) -> Function:
    """Eq. 10 with ℓ = 0: Prob{θ ≤ u|n} = [P_b(n) − P_(b+u)(n)]/P_b(n).

    Parameters
    ----------
    n : int
        The observed count.
    background : number
        The mean background count b.

    Returns
    -------
    callable
        The posterior distribution function, as a function of u.

    Examples
    --------
    >>> mp.nstr(poisson_posterior_cdf(7, 3)(4), 6)
    '0.394073'
    """
    below_b, marginal = _gamma_tails(n + 1, background)

    def Q(u: mpf) -> mpf:
        # The same difference is taken between whichever tails are the smaller.
        below, above = _gamma_tails(n + 1, background + u)
        return (below - below_b) / marginal if below < above else _one_minus(above / marginal)

    return Q


@_accurate
def poisson_interval(n: Number, background: Number, cl: Number) -> tuple[mpf, mpf]:
    """Eq. 11: the [ℓ, u] = {θ: p_b(θ|n) ≥ c} that holds 1 − ε, by the iteration of Sec. 6.

    Parameters
    ----------
    n : int
        The observed count.
    background : number
        The mean background count b.
    cl : number
        The level, 1 − ε.

    Returns
    -------
    tuple of mpf
        The lower and the upper end.

    Examples
    --------
    >>> mp.nstr(poisson_interval(0, 3, 0.9), 6)
    '(0.0, 2.30259)'
    """
    q, Q = poisson_posterior(n, background), poisson_posterior_cdf(n, background)
    return shortest_interval(q, Q, lambda: max(n - background, 0), cl)


# ---- Sec. 5: frequentist coverage, and the ad hoc changes that raise it ----


@_accurate
def gaussian_coverage_bound(cl: Number) -> mpf:
    """Eq. 12: `gaussian_interval` covers any θ with probability at least (1 − ε)/(1 + ε).

    Parameters
    ----------
    cl : number
        The level, 1 − ε.

    Returns
    -------
    mpf
        The lower bound on the coverage.

    Examples
    --------
    >>> mp.nstr(gaussian_coverage_bound(0.9), 6)
    '0.818182'
    """
    epsilon = 1 - cl
    return cl / (1 + epsilon)


@_accurate
def gaussian_conservative_interval(x: Number, cl: Number) -> tuple[mpf, mpf]:
    """After Eq. 12: [ℓ, u′], with u′(x) = max[u(x), x + Φ⁻¹(1 − ε/2)].

    Parameters
    ----------
    x : number
        The measurement, in units of its standard deviation.
    cl : number
        The level, 1 − ε.

    Returns
    -------
    tuple of mpf
        The lower and the upper end.

    Examples
    --------
    >>> mp.nstr(gaussian_conservative_interval(2, 0.9), 6)
    '(0.447218, 3.64485)'
    """
    lower, upper = gaussian_interval(x, cl)
    return lower, max(upper, x - normal_ppf((1 - cl) / 2))


@_accurate
def poisson_conservative_interval(
    n: Number, background: Number, cl: Number, upper_cl: Number
) -> tuple[mpf, mpf]:
    """Sec. 5.2: u is raised to the one-sided limit at `upper_cl`, the paper's 1 − ε′ = 0.92.

    Parameters
    ----------
    n : int
        The observed count.
    background : number
        The mean background count b.
    cl : number
        The level, 1 − ε.
    upper_cl : number
        The level of the one-sided limit, 1 − ε′.

    Returns
    -------
    tuple of mpf
        The lower and the upper end.

    Examples
    --------
    >>> mp.nstr(poisson_conservative_interval(0, 3, 0.9, 0.92), 6)
    '(0.0, 2.52573)'
    """
    lower, upper = poisson_interval(n, background, cl)
    return lower, max(upper, upper_limit(poisson_posterior_cdf(n, background), upper_cl))


# ---- Sec. 6: n events, each with a ratio r = g(x)/h(x) of signal to background density ----


@_accurate_function
def event_likelihood(ratios: Ratios, background: Number) -> Function:
    """Eq. 13: f_θ(n, x) = e^(−b−θ) Π(b + θr)/n!, less the factor Πh(x), which always cancels.

    Parameters
    ----------
    ratios : iterable of numbers
        Each event's ratio r of signal density to background density.
    background : number
        The mean background count b.

    Returns
    -------
    callable
        The likelihood, as a function of θ.

    Examples
    --------
    >>> mp.nstr(event_likelihood([0.2, 5, 11], 1)(2), 6)
    '2.9391'
    """
    b, n = background, len(ratios)
    return lambda theta: exp(-(b + theta)) * fprod(b + theta * r for r in ratios) / factorial(n)


@_accurate
def event_marginal(ratios: Ratios, background: Number) -> mpf:
    """Eq. 14: its divisor f(n, x), the integral of Eq. 13 over θ ≥ 0, which is e^(−b) D/n!.

    Parameters
    ----------
    ratios : iterable of numbers
        Each event's ratio r of signal density to background density.
    background : number
        The mean background count b.

    Returns
    -------
    mpf
        The marginal density of the observation.

    Examples
    --------
    >>> mp.nstr(event_marginal([0.2, 5, 11], 1), 6)
    '12.2381'
    """
    # Erratum: the paper's integrand has e^(−b−θ) twice.
    return exp(-background) * event_denominator(ratios, background) / factorial(len(ratios))


@_accurate
def c_nm(ratios: Ratios, m: Number) -> mpf:
    """Eq. 15: C_(n,m), the mean over all choices of m of the n ratios of their product.

    Parameters
    ----------
    ratios : iterable of numbers
        Each event's ratio r of signal density to background density.
    m : int
        The number of ratios in each product.

    Returns
    -------
    mpf
        The mean product.

    Examples
    --------
    >>> mp.nstr(c_nm([0.2, 5, 11], 2), 6)
    '19.4'
    """
    if m > len(ratios):
        raise ValueError(f"m = {m} is more than the {len(ratios)} ratios")
    return _all_c_nm(ratios)[m]


def _all_c_nm(ratios: Sequence[mpf]) -> list[mpf]:
    """C_(n,m) for m = 0, …, n."""
    # The sum has binomial(n, m) terms, too many to list. So sums[m], the sum over all choices of
    # m ratios, takes in one event at a time: a choice either leaves that event out or has it.
    sums = [mpf(1)]
    for r in ratios:
        sums = [without + r * fewer for without, fewer in zip([*sums, 0], [0, *sums], strict=True)]
    return [total / math.comb(len(ratios), m) for m, total in enumerate(sums)]


@_accurate_function
def event_posterior(ratios: Ratios, background: Number) -> Function:
    """Eq. 16: q(θ|n, x) = e^(−θ) Π(b + θr)/D, for θ ≥ 0.

    Parameters
    ----------
    ratios : iterable of numbers
        Each event's ratio r of signal density to background density.
    background : number
        The mean background count b.

    Returns
    -------
    callable
        The posterior density, as a function of θ.

    Examples
    --------
    >>> mp.nstr(event_posterior([0.2, 5, 11], 1)(2), 6)
    '0.240159'
    """
    b, D = background, event_denominator(ratios, background)
    return lambda theta: exp(-theta) * fprod(b + theta * r for r in ratios) / D


@_accurate
def event_denominator(ratios: Ratios, background: Number) -> mpf:
    """Eq. 17: D = n! Σ_m C_(n,m) b^(n−m)/(n − m)!.

    Parameters
    ----------
    ratios : iterable of numbers
        Each event's ratio r of signal density to background density.
    background : number
        The mean background count b.

    Returns
    -------
    mpf
        The posterior's normalising constant D.

    Examples
    --------
    >>> mp.nstr(event_denominator([0.2, 5, 11], 1), 6)
    '199.6'
    """
    return factorial(len(ratios)) * fsum(_terms(ratios, background))


def _terms(ratios: Sequence[mpf], b: mpf) -> list[mpf]:
    """The terms of that sum, for m = 0, …, n. Eqs. 19 and 20 use them as weights."""
    n = len(ratios)
    return [c * b ** (n - m) / factorial(n - m) for m, c in enumerate(_all_c_nm(ratios))]


@_accurate
def event_mode(ratios: Ratios, background: Number) -> mpf:
    """Eq. 18: θ_max = Σ θ_max r/(b + θ_max r).

    Parameters
    ----------
    ratios : iterable of numbers
        Each event's ratio r of signal density to background density.
    background : number
        The mean background count b.

    Returns
    -------
    mpf
        The θ at which the posterior density is greatest.

    Examples
    --------
    >>> mp.nstr(event_mode([0.2, 5, 11], 1), 6)
    '2.17948'
    """
    b = background
    # Erratum: the paper tests the product of the ratios. The slope of ln q at 0 is Σ r/b − 1.
    if fsum(ratios) <= b * (1 + 16 * mp.eps):
        return mpf(0)
    # The paper iterates Eq. 18, which takes millions of steps when the ratios sum to nearly b.
    return _solve(lambda theta: 1 / fsum(r / (b + theta * r) for r in ratios) - 1, 0, inf)


@_accurate_function
def event_posterior_sf(ratios: Ratios, background: Number) -> Function:
    """Eq. 19: 1 − Q(a|n, x), a weighted mean of the integrals of θ^m e^(−θ)/m! from a to ∞.

    Parameters
    ----------
    ratios : iterable of numbers
        Each event's ratio r of signal density to background density.
    background : number
        The mean background count b.

    Returns
    -------
    callable
        The posterior probability of θ > a, as a function of a.

    Examples
    --------
    >>> mp.nstr(event_posterior_sf([0.2, 5, 11], 1)(2), 6)
    '0.711663'
    """
    terms = _terms(ratios, background)
    return lambda a: mp.fdot(terms, accumulate(_poisson_pmfs(len(ratios), a))) / fsum(terms)


@_accurate_function
def event_posterior_cdf(ratios: Ratios, background: Number) -> Function:
    """Eq. 20: Q(a|n, x), with each of those integrals written as e^(−a) Σ_(l≤m) a^l/l!.

    Parameters
    ----------
    ratios : iterable of numbers
        Each event's ratio r of signal density to background density.
    background : number
        The mean background count b.

    Returns
    -------
    callable
        The posterior probability of θ ≤ a, as a function of a.

    Examples
    --------
    >>> mp.nstr(event_posterior_cdf([0.2, 5, 11], 1)(2), 6)
    '0.288337'
    """
    n, terms = len(ratios), _terms(ratios, background)

    def Q(a: mpf) -> mpf:
        pmfs = _poisson_pmfs(n, a)
        above = mp.fdot(terms, accumulate(pmfs)) / fsum(terms)
        if above < 0.5:
            return _one_minus(above)
        # A small Q is summed directly, from the Poisson probabilities of more than n, n − 1, …, 0.
        more_than = accumulate(reversed(pmfs[1:]), initial=gamma_p(n + 1, a))
        return mp.fdot(reversed(terms), more_than) / fsum(terms)

    return Q


def _poisson_pmfs(n: int, a: mpf) -> list[mpf]:
    """e^(−a) a^l/l! for l = 0, …, n."""
    return list(accumulate(range(1, n + 1), lambda p, k: p * a / k, initial=exp(-a)))


@_accurate
def upper_limit(Q: Function, cl: Number) -> mpf:
    """After Eq. 20, step 1: the z with Q(z) = 1 − ε. For a count, this is CLs (Sec. 7).

    Parameters
    ----------
    Q : callable
        The posterior's distribution function.
    cl : number
        The level, 1 − ε.

    Returns
    -------
    mpf
        The upper limit z.

    Examples
    --------
    >>> mp.nstr(upper_limit(poisson_posterior_cdf(0, 3), 0.9), 6)
    '2.30259'
    """
    target = _deviate(cl, 1 - cl)
    return _solve(lambda z: _deviate(below := Q(z), 1 - below) - target, 0, inf)


@_accurate
def shortest_interval(
    q: Function, Q: Function, find_mode: Callable[[], mpf], cl: Number
) -> tuple[mpf, mpf]:
    """After Eq. 20, steps 1 to 3: the {θ: q(θ) ≥ c} that holds 1 − ε.

    q is a density on θ ≥ 0 with one peak, and Q its integral. Only step 3 calls `find_mode`.

    Parameters
    ----------
    q : callable
        The posterior's density.
    Q : callable
        The posterior's distribution function.
    find_mode : callable
        Takes no argument, and returns the θ at which q is greatest.
    cl : number
        The level, 1 − ε.

    Returns
    -------
    tuple of mpf
        The lower and the upper end.

    Examples
    --------
    >>> q, Q = poisson_posterior(0, 3), poisson_posterior_cdf(0, 3)
    >>> mp.nstr(shortest_interval(q, Q, lambda: 0, 0.9), 6)
    '(0.0, 2.30259)'
    """
    z = upper_limit(Q, cl)  # Step 1.
    if q(z) <= q(mpf(0)):  # Step 2.
        return mpf(0), z

    # Step 3. The paper bisects on c. We search on z, and take c = q(z).
    theta_max = _real(find_mode())
    c_min, c_max, target = q(mpf(0)), q(theta_max), _deviate(cl, 1 - cl)

    def depth(c: mpf) -> mpf:
        """About how far from θ_max the density is c, which is nearly linear for the searches."""
        return sqrt(max(log(c_max / c), 0)) if c else inf

    def lower_end(z: mpf) -> mpf:
        if (c := q(z)) <= c_min:
            return mpf(0)
        depth_of_z = depth(c)
        return _solve(lambda y: depth_of_z - depth(q(y)), 0, theta_max)

    def excess(distance: mpf) -> mpf:
        below, up_to_z = Q(lower_end(theta_max + distance)), Q(theta_max + distance)
        return _deviate(up_to_z - below, below + (1 - up_to_z)) - target

    # z is not below the upper limit of step 1.
    z = theta_max + _solve(excess, max(z - theta_max, 0) / 2, inf)
    return lower_end(z), z


@_accurate
def event_interval(ratios: Ratios, background: Number, cl: Number) -> tuple[mpf, mpf]:
    """Sec. 6: the shortest credible interval, from Eqs. 16, 20 and 18.

    Parameters
    ----------
    ratios : iterable of numbers
        Each event's ratio r of signal density to background density.
    background : number
        The mean background count b.
    cl : number
        The level, 1 − ε.

    Returns
    -------
    tuple of mpf
        The lower and the upper end.

    Examples
    --------
    >>> mp.nstr(event_interval([0.2, 0.5], 1, 0.9), 6)
    '(0.0, 3.49638)'
    """
    q, Q = event_posterior(ratios, background), event_posterior_cdf(ratios, background)
    return shortest_interval(q, Q, lambda: event_mode(ratios, background), cl)
