"""Accepted sets with their gaps, and acceptance regions."""

from dataclasses import replace
from functools import partial

import mpmath
from gmpy2 import mpq

from refbelts._data.counts import Counts
from refbelts._inputs.exact import (
    Number,
    check_size,
    read_digits,
    read_exposure,
    read_mean,
    read_non_negative,
    read_positive,
)
from refbelts._inputs.level import DEFAULT_CL
from refbelts._methods.belt_limits import check_belt_limit
from refbelts._methods.counts import possible_counts
from refbelts._methods.covering_counts import CoveringCounts, Run
from refbelts._models.gaussian import GAUSSIAN
from refbelts._models.poisson import POISSON, read_poisson
from refbelts._numerics.number import infinity
from refbelts._numerics.precision import decide, round_all
from refbelts._numerics.rounding import round_value
from refbelts._results.interval import Interval, interval, with_inputs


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
    """The set of θ that a method accepts for the count n, as separate closed intervals.

    Only "feldman-cousins-raw" and "roe-woodroofe-1999" can leave gaps; `poisson_interval` gives
    their hull. Any other method has one piece, its interval.

    Parameters
    ----------
    n : int
        The observed count.
    background : number, default 0
        The known mean number of background events.
    cl, method, digits, alpha, upper_cl, exposure : optional
        As in `poisson_interval`.

    Returns
    -------
    tuple of Interval
        The pieces, in rising order.

    Examples
    --------
    >>> print(*poisson_accepted_set(0, 8, cl=0.99, method="feldman-cousins-raw", digits=4))
    [0, 2.328] [2.342, 2.649]
    """
    data, procedure = read_poisson(n, background), POISSON.procedure(method, cl, alpha, upper_cl)
    if (find := procedure.method.pieces) is None:
        return (interval(data, procedure, digits, exposure),)
    digits, divisor = read_digits(digits), read_exposure(exposure)
    procedure.check_limits(data, digits)
    ends = round_all(partial(find, data, procedure.level), digits, 1 / divisor)
    pieces = [
        with_inputs(data, procedure, digits, divisor, pair)
        for pair in zip(ends[::2], ends[1::2], strict=True)
    ]
    # Each of several pieces is labelled, so that it is not taken for the whole.
    return tuple(
        replace(piece, _inputs=(*piece._inputs, ("piece", f"{k} of {len(pieces)}")))
        if len(pieces) > 1
        else piece
        for k, piece in enumerate(pieces, 1)
    )


def poisson_acceptance_region(
    theta: Number,
    background: Number = 0,
    *,
    cl: Number = DEFAULT_CL,
    method: str = "shortest",
    alpha: Number | None = None,
    upper_cl: Number | None = None,
) -> tuple[Run, ...]:
    """The counts for which a method accepts θ: one row of its confidence belt.

    Unlike coverage, this leaves out a count if θ falls in a gap of its accepted set.

    Parameters
    ----------
    theta : number
        The true mean number of signal events, θ ≥ 0.
    background : number, default 0
        The known mean number of background events.
    cl, method, alpha, upper_cl : optional
        As in `poisson_interval`.

    Returns
    -------
    tuple of (int, int or None)
        Ranges (first, last) of consecutive counts, with both ends included. A `last` of None means
        that the range has no end.

    Raises
    ------
    InputError
        If background + θ is above 10,000, or above 100 for "roe-woodroofe-1999". docs/accuracy.md
        lists every limit.

    Examples
    --------
    >>> poisson_acceptance_region(0.5, 3, method="feldman-cousins-raw")
    ((0, 6),)
    """
    at, mean = read_mean("theta", theta), read_mean("background", background)
    procedure = POISSON.procedure(method, cl, alpha, upper_cl)
    check_belt_limit(procedure, mean, at, "background + theta")
    covering = CoveringCounts(procedure, Counts.known(0, mean), at, gaps=True)
    return covering.runs(possible_counts(procedure, mean, at))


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
    """The range of measurements x whose intervals contain θ: one row of the confidence belt.

    Parameters
    ----------
    theta : number
        The true mean θ ≥ 0, in the same unit as `sigma`.
    sigma : number, default 1
        The standard deviation of the measurement.
    cl, method, digits, alpha, upper_cl : optional
        As in `gaussian_interval`.

    Returns
    -------
    tuple of RoundedNumber
        The least and the greatest such x, which Sec. 5.1 of the paper calls x_ℓ(θ) and x_u(θ).
        Either may be infinite. Both are −∞ for "equal-tailed" at θ = 0, which no x accepts.

    Examples
    --------
    >>> [float(x) for x in gaussian_acceptance_region(1, digits=5)]
    [-1.4171, 2.6263]
    """
    at, scale = read_gaussian_mean(theta, sigma)
    procedure, digits = GAUSSIAN.procedure(method, cl, alpha, upper_cl), read_digits(digits)

    belt = procedure.belt
    if not (at or belt.accepts_zero):
        return infinity(-1), infinity(-1)

    def attempt(bits: int) -> tuple[mpmath.mpf, mpmath.mpf]:
        lower, upper = belt.edges(at, belt.precision(at, bits))
        return (
            infinity(-1) if lower is None else round_value(lower, digits, scale).to_mpf(),
            infinity() if upper is None else round_value(upper, digits, scale).to_mpf(),
        )

    return decide(attempt, digits)


def read_gaussian_mean(theta: object, sigma: object, name: str = "theta") -> tuple[mpq, mpq]:
    """θ in units of sigma, and sigma."""
    at, scale = read_non_negative(name, theta), read_positive("sigma", sigma)
    return check_size(f"{name}/sigma", at / scale), scale
