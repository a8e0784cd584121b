"""The ends of the credible intervals."""

from refbelts._certify.balls import ZERO, Quantity, Real, is_zero, sign
from refbelts._certify.normal import Level
from refbelts._certify.posteriors import Posterior


def zero(t: Real) -> int:
    """The quantity 0."""
    return -sign(t)


def quantile(posterior: Posterior, level: Level) -> Quantity:
    """The θ with mass cl below it."""
    return lambda t: 1 if sign(t) <= 0 else -sign(posterior.excess(ZERO, t, level))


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
