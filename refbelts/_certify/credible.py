"""The ends of the credible intervals."""

from contextlib import suppress
from functools import partial

from flint import ctx, fmpq

from refbelts._certify.balls import (
    HALF,
    ZERO,
    Comparator,
    Real,
    Undecided,
    cache_by_precision,
    decided,
    is_zero,
    larger,
    precision,
    sign,
    zero,
)
from refbelts._certify.normal import Level, normal_quantile
from refbelts._certify.posteriors import Gaussian, Posterior

METHODS = ("shortest", "upper", "conservative", "equal-tailed")


def interval(
    method: str, posterior: Posterior, level: Level, raised: Level | None = None
) -> tuple[Comparator, Comparator]:
    """The ends for one of `METHODS`. `raised` is the `upper_cl` of conservative, if it is given."""
    if method == "upper":
        return zero, quantile(posterior, level)
    if method == "equal-tailed":
        return equal_tailed(posterior, level)
    lower, upper = shortest(posterior, level)
    if method == "shortest":
        return lower, upper
    if isinstance(posterior, Gaussian):
        return lower, larger(upper, normal_quantile(raised or level.times(HALF), posterior.x))
    return lower, larger(upper, quantile(posterior, raised or level.times(fmpq(4, 5))))


def quantile(posterior: Posterior, level: Level) -> Comparator:
    """The θ with mass cl below it."""
    return lambda t: 1 if sign(t) <= 0 else -decided(posterior.excess(ZERO, t, level))


def equal_tailed(posterior: Posterior, level: Level) -> tuple[Comparator, Comparator]:
    """The θ with mass ε/2 below it, and the one with as much above it."""
    half = level.times(HALF)

    def lower(t: Real) -> int:
        return 1 if sign(t) <= 0 else sign(posterior.excess_above(t, half))

    return lower, quantile(posterior, half)


def moments(posterior: Posterior) -> tuple[Comparator, Comparator]:
    """The mean and the standard deviation."""
    first, second = (cache_by_precision(partial(posterior.moment, power)) for power in (1, 2))

    def compare(power: int, t: Real) -> int:
        if sign(t) <= 0:
            return 1
        try:
            return sign(first() - t if power == 1 else second() - first() * first() - t * t)
        except Undecided:
            mean = posterior.moment(1, exact=True)
            return sign(mean - t if power == 1 else posterior.moment(2, True) - mean * mean - t * t)

    return partial(compare, 1), partial(compare, 2)


def shortest(posterior: Posterior, level: Level) -> tuple[Comparator, Comparator]:
    """The ends of {θ: density ≥ c} with mass cl.

    A point lies outside it exactly when the points of higher density hold more than cl.
    """

    def excess_from(t: Real) -> int:
        """The sign of (the mass of the points with at least the density at t) − cl."""
        return sign(posterior.excess(t, posterior.equal_density_point(t, 1), level))

    def lower(t: Real) -> int:
        posterior.require_unimodal()
        if sign(t) < 0:
            return 1
        if posterior.slope_sign(t) <= 0:
            return zero(t)
        if is_zero(t) and is_zero(posterior.pdf(t)):
            return 1
        if is_zero(t):
            # Unlike a point that borders the end's last digit, 0 is seldom close to a tie.
            with suppress(Undecided), precision(max(ctx.prec // 3, 64)):
                return max(excess_from(t), 0)
        return max(excess_from(t), zero(t))

    def upper(t: Real) -> Real | int:
        posterior.require_unimodal()
        if sign(t) <= 0 or posterior.slope_sign(t) >= 0:
            return 1
        return -decided(posterior.excess(posterior.equal_density_point(t, -1), t, level))

    return lower, upper
