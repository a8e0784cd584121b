"""The ends of the credible intervals."""

from functools import partial

from refbelts._certify.balls import (
    HALF,
    ZERO,
    Quantity,
    Real,
    Undecided,
    is_zero,
    per_precision,
    sign,
)
from refbelts._certify.normal import Level
from refbelts._certify.posteriors import Posterior


def zero(t: Real) -> int:
    """The quantity 0."""
    return -sign(t)


def quantile(posterior: Posterior, level: Level) -> Quantity:
    """The θ with mass cl below it."""
    return lambda t: 1 if sign(t) <= 0 else -sign(posterior.excess(ZERO, t, level))


def equal_tailed(posterior: Posterior, level: Level) -> tuple[Quantity, Quantity]:
    """The θ with mass ε/2 below it, and the one with as much above it."""
    half = level.times(HALF)
    return lambda t: 1 if sign(t) <= 0 else sign(posterior.excess_above(t, half)), quantile(
        posterior, half
    )


def moments(posterior: Posterior) -> tuple[Quantity, Quantity]:
    """The mean and the standard deviation."""
    first, second = (per_precision(partial(posterior.moment, power)) for power in (1, 2))

    def compare(power: int, t: Real) -> int:
        if sign(t) <= 0:
            return 1
        try:
            return sign(first() - t if power == 1 else second() - first() * first() - t * t)
        except Undecided:
            mean = posterior.moment(1, exact=True)
            return sign(mean - t if power == 1 else posterior.moment(2, True) - mean * mean - t * t)

    return partial(compare, 1), partial(compare, 2)


def shortest(posterior: Posterior, level: Level) -> tuple[Quantity, Quantity]:
    """The ends of {θ: density ≥ c} with mass cl.

    A point lies outside it exactly when the points of higher density hold more than cl.
    """

    def lower(t: Real) -> int:
        if sign(t) < 0:
            return 1
        if posterior.trend(t) <= 0:
            return zero(t)
        if is_zero(t) and is_zero(posterior.pdf(t)):
            return 1
        side = sign(posterior.excess(t, posterior.partner(t, 1), level))
        return max(side, zero(t))

    def upper(t: Real) -> int:
        if sign(t) <= 0 or posterior.trend(t) >= 0:
            return 1
        return -sign(posterior.excess(posterior.partner(t, -1), t, level))

    return lower, upper
