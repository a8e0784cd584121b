"""Accepted sets with their gaps, and acceptance regions."""

from collections.abc import Iterable
from itertools import groupby

import mpmath
from gmpy2 import mpq

from refbelts import _limits, _progress
from refbelts._intervals import poisson_interval, read_poisson
from refbelts._methods.counts import possible_counts
from refbelts._methods.gaussian_belt import UNIFIED, Belt, belt, belt_precision
from refbelts._methods.table import PIECES, Procedure, read_procedure
from refbelts._numerics.ball import Ball, Value
from refbelts._numerics.exact import (
    Number,
    check_size,
    read_digits,
    read_mean,
    read_non_negative,
    read_positive,
    refuse,
)
from refbelts._numerics.integers import first_true
from refbelts._numerics.level import DEFAULT_CL, Level
from refbelts._numerics.precision import decide, round_all
from refbelts._numerics.rounding import beside, round_value
from refbelts._posteriors.poisson import Poisson
from refbelts._result import Interval

#: The first and the last of some consecutive counts; None is infinite.
Run = tuple[int, int | None]


def poisson_accepted_set(
    n: Number,
    background: Number = 0,
    *,
    cl: Number = DEFAULT_CL,
    method: str = "shortest",
    digits: int = 20,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
    exposure: Number = 1,
) -> tuple[Interval, ...]:
    """The pieces of the set of θ that a method accepts for the count n, each closed, in order.

    Only "feldman-cousins-raw" and "roe-woodroofe-1999" can leave gaps; `poisson_interval` gives
    their hull. Any other method has one piece, its interval.

    >>> print(*poisson_accepted_set(0, 8, cl=0.99, method="feldman-cousins-raw", digits=4))
    [0, 2.328] [2.342, 2.649]
    """
    whole = poisson_interval(
        n,
        background,
        cl=cl,
        method=method,
        digits=digits,
        alpha=alpha,
        upper_cl=upper_cl,
        exposure=exposure,
    )
    if method not in PIECES:
        return (whole,)
    observed, level = (
        read_poisson(n, background),
        read_procedure("poisson", method, cl, alpha).level,
    )
    scale = 1 / read_positive("exposure", exposure)
    ends = round_all(lambda bits: PIECES[method](observed, level, bits), whole.digits, scale)
    return whole._split(list(zip(ends[::2], ends[1::2], strict=True)))


def poisson_acceptance_region(
    theta: Number,
    background: Number = 0,
    *,
    cl: Number = DEFAULT_CL,
    method: str = "shortest",
    alpha: Number | None = None,
    upper_cl: Number | None = None,
) -> tuple[Run, ...]:
    """The counts for which θ is accepted, as runs (first, last); a `last` of None is infinite.

    Unlike coverage, this leaves out a count if θ falls in a gap of its accepted set.

    >>> poisson_acceptance_region(0.5, 3, method="feldman-cousins-raw")
    ((0, 6),)
    """
    at, mean = read_mean("theta", theta), read_mean("background", background)
    procedure = read_procedure("poisson", method, cl, alpha, upper_cl)
    check_belt_limit(procedure, mean, at, "background + theta")
    return covering_runs(procedure, mean, at, possible_counts(procedure, mean, at), gaps=True)


def check_belt_limit(
    procedure: Procedure, background: mpq, theta: mpq, name: str, digits: int = 1
) -> None:
    """Refuse work for which all the intervals in reach, each to `digits`, would take too long."""
    mean, conditional = background + theta, procedure.method == "roe-woodroofe-1999"
    most = _limits.CONDITIONAL_BELT_MEAN if conditional else _limits.BELT_MEAN
    if mean > most:
        complaint = f"is past the limit for a whole belt of {procedure.method}; keep it to {most}"
        raise refuse(name, mean, complaint)
    small, most = _limits.SMALL_BELT
    if conditional or mean > small:
        most = _limits.BELT_DIGITS
    if digits > most:
        raise refuse("digits", digits, f"is past the limit for this belt; ask for at most {most}")
    exponent = _limits.BELT_TAIL_EXPONENT
    if conditional and procedure.model == "gaussian":
        exponent = _limits.CONDITIONAL_RANGE_TAIL_EXPONENT
    for level in procedure.given_levels:
        level.check_tails(exponent, f"a whole belt of {procedure.method}")


def covering_runs(
    procedure: Procedure, background: mpq, theta: mpq, counts: range, gaps: bool = False
) -> tuple[Run, ...]:
    """Those of `counts` whose interval holds θ; for `upper`, all that do."""

    def covers(n: int) -> bool:
        def attempt(bits: int) -> bool:
            observed = Poisson(n, background)
            if gaps and procedure.method in PIECES:
                ends = PIECES[procedure.method](observed, procedure.level, bits)
            else:
                ends = list(procedure.ends(observed, bits))
            pieces = zip(ends[::2], ends[1::2], strict=True)
            return any(not (lower > theta or upper < theta) for lower, upper in pieces)

        _progress.report("Intervals", n - counts.start, len(counts))
        return decide(attempt, 8)

    if procedure.method == "upper":
        # The posteriors have a monotone likelihood ratio, so each quantile rises with n.
        return ((first_true(covers, counts.start, 0), None),)
    return runs_of(filter(covers, counts))


def runs_of(counts: Iterable[int]) -> tuple[Run, ...]:
    """Rising counts, gathered into runs."""
    groups = (list(group) for _, group in groupby(enumerate(counts), lambda x: x[1] - x[0]))
    return tuple((group[0][1], group[-1][1]) for group in groups)


def gaussian_acceptance_region(
    theta: Number,
    sigma: Number = 1,
    *,
    cl: Number = DEFAULT_CL,
    method: str = "shortest",
    digits: int = 20,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
) -> tuple[mpmath.mpf, mpmath.mpf]:
    """x_ℓ(θ) and x_u(θ) of Sec. 5.1: the interval holds θ when x lies between them.

    Either may be infinite.

    >>> [float(x) for x in gaussian_acceptance_region(1, digits=5)]
    [-1.4171, 2.6263]
    """
    at, scale = read_gaussian_mean(theta, sigma)
    procedure, digits = read_procedure("gaussian", method, cl, alpha, upper_cl), read_digits(digits)

    def attempt(bits: int) -> tuple[mpmath.mpf, mpmath.mpf]:
        lower, upper = _edges(procedure, at, belt_precision(procedure, at, bits))
        return (
            mpmath.ninf if lower is None else round_value(lower, digits, scale).to_mpf(),
            mpmath.inf if upper is None else round_value(upper, digits, scale).to_mpf(),
        )

    return decide(attempt, digits)


def read_gaussian_mean(theta: object, sigma: object, name: str = "theta") -> tuple[mpq, mpq]:
    """θ in units of sigma, and sigma."""
    at, scale = read_non_negative(name, theta), read_positive("sigma", sigma)
    return check_size(f"{name}/sigma", at / scale), scale


def _edges(procedure: Procedure, theta: mpq, prec: int) -> tuple[Value | None, Value | None]:
    """x_ℓ and x_u, with what is known exactly about them where the level is a number of sigmas."""
    method, level = procedure.method, procedure.level
    reach = level.reach(prec)
    exact = not isinstance(reach, Ball)
    if method in UNIFIED and exact and theta == reach:
        below, above = Belt(reach, reach)
    else:
        below, above = belt(procedure, Ball.of(theta, prec))
    lower = None if below is None else theta - below
    upper = None if above is None else beside(theta + above, theta + reach, -1)
    if method == "upper" and lower is not None and level == Level(mpq(1, 2)):
        return beside(lower, theta, -1), upper
    if not exact or lower is None or theta < reach:
        return lower, upper
    # From θ = reach on, x_ℓ is at or just above θ − reach, unless a raised upper end lowers it.
    if procedure.raised is not None and not procedure.raised.deviate(prec) < reach:
        return theta - procedure.raised.deviate(prec), upper
    return mpq(0) if theta == reach else beside(lower, theta - reach, 1), upper
