"""The central intervals, and the likelihood-ratio orderings for a Gaussian."""

from flint import arb, fmpq

from refbelts._certify.balls import HALF, ZERO, Comparator, Real, decided, is_zero, sign, zero
from refbelts._certify.credible import shortest
from refbelts._certify.gamma import poisson_tails
from refbelts._certify.normal import Level, normal_quantile, normal_tail
from refbelts._certify.posteriors import Gaussian


def poisson_central(n: int, background: fmpq, level: Level) -> tuple[Comparator, Comparator]:
    """The means at which n or more, and n or fewer, have probability ε/2; each minus b."""
    half = level.times(HALF)

    def lower(t: Real) -> int:
        mean = background + t
        if n == 0:
            return zero(mean)
        return 1 if sign(mean) <= 0 else sign(half.tail() - poisson_tails(n - 1, mean)[1])

    def upper(t: Real) -> Real | int:
        mean = background + t
        return 1 if sign(mean) <= 0 else decided(poisson_tails(n, mean)[0] - half.tail())

    return lower, upper


def gaussian_central(x: fmpq, level: Level) -> tuple[Comparator, Comparator]:
    """x ∓ Φ⁻¹(1 − ε/2)."""
    half = level.times(HALF)
    mirrored = normal_quantile(half, -x)
    return lambda t: -mirrored(-t), normal_quantile(half, x)


def _outranking_excess(x: fmpq, theta: Real, level: Level) -> Real:
    """The probability of the measurements that outrank x, minus cl; at θ = 0, its limit."""
    if x < 0:
        above = ZERO if is_zero(theta) else arb(theta * (theta - 2 * x)).sqrt()
        return level.normal_excess(theta - x, above)
    if is_zero(theta):
        return level.normal_excess(None, x)
    above = sign(x - theta) * (x - theta)
    below = above if sign(2 * theta - x) >= 0 else theta - x + x * x / (2 * theta)
    return level.normal_excess(below, above)


def gaussian_unified(x: fmpq, level: Level) -> tuple[Comparator, Comparator]:
    """Feldman and Cousins's interval. The outranking mass grows on each side of max(x, 0)."""

    def lower(t: Real) -> int:
        if sign(t) < 0 or sign(x - t) <= 0:
            return zero(t)
        return max(sign(_outranking_excess(x, t, level)), zero(t))

    def upper(t: Real) -> int:
        if sign(t) < 0 or sign(x - t) >= 0:
            return 1
        return max(-sign(_outranking_excess(x, t, level)), zero(t))

    return lower, upper


def gaussian_conditional(x: fmpq, level: Level) -> tuple[Comparator, Comparator]:
    """Roe and Woodroofe's interval of 1999: the same ordering, given an error of at most x."""

    def lower(t: Real) -> int:
        if sign(t) < 0 or sign(x - t) <= 0:
            return zero(t)
        if is_zero(t):
            return 1
        return sign(_outranking_excess(x, t, level) + level.cl() * normal_tail(x))

    return lower, shortest(Gaussian(x), level)[1]
