"""The event posterior as the paper writes it: a mixture of gamma densities (Eqs. 15-20).

It costs n² operations to set up and n for each point, so it serves short lists and many digits.
"""

from collections.abc import Sequence
from itertools import accumulate
from typing import TypeVar

from gmpy2 import fac, mpq

from refbelts._numerics.ball import Ball
from refbelts._numerics.elementary import exp
from refbelts._numerics.gamma import Point, poisson_point
from refbelts._numerics.symmetric import symmetric_recurrence

T = TypeVar("T", Ball, mpq)


class Mixture:
    """q(θ) = Σ w_m p_θ(m), where w_m ∝ C_(n,m) b^(n−m)/(n−m)! ∝ m!·e_(n−m)(b/r)."""

    def __init__(self, shifts: Sequence[mpq], prec: int) -> None:
        sums = symmetric_recurrence([Ball.of(x, prec) for x in shifts], Ball.of(1, prec))[::-1]
        factorials = [Ball.of(fac(m), prec) for m in range(len(sums))]
        weights = [e * factorial for e, factorial in zip(sums, factorials, strict=True)]
        at_least = list(accumulate(reversed(weights)))[::-1]
        under = [Ball.of(0, prec), *accumulate(weights[:-1])]
        self._weights, self._total = weights, at_least[0]
        self._density = sums
        self._derivative = [e * m for m, e in enumerate(sums)][1:]
        self._above = [w / factorial for w, factorial in zip(at_least, factorials, strict=True)]
        self._below = [w / factorial for w, factorial in zip(under, factorials, strict=True)]

    def pdf(self, theta: Ball) -> Ball:
        """Eq. 16."""
        return _horner(self._density, theta) * exp(-theta) / self._total

    def dlogpdf(self, theta: Ball) -> Ball:
        """The derivative of ln q."""
        return _horner(self._derivative, theta) / _horner(self._density, theta) - 1

    def evaluate(self, theta: Ball) -> Point:
        """Eqs. 16 and 20."""
        unit = exp(-theta) / self._total
        above = _horner(self._above, theta) * unit
        below = 1 - above
        if below.magnitude < -8:
            beyond = poisson_point(len(self._below) - 1, theta).sf
            below = _horner(self._below, theta) * unit + beyond
        return Point(_horner(self._density, theta) * unit, below, above)

    def moments(self) -> tuple[Ball, Ball]:
        """The mean and the variance."""
        return mixture_moments(self._weights)


def mixture_moments(weights: Sequence[T]) -> tuple[T, T]:
    """The mean and the variance of a mixture of gamma densities of the orders 1, 2, ..."""
    total = sum(weights[1:], weights[0])
    mean = sum(w * k for k, w in enumerate(weights, 1)) / total
    return mean, sum(w * (k + (k - mean) * (k - mean)) for k, w in enumerate(weights, 1)) / total


def _horner(coefficients: list[Ball], theta: Ball) -> Ball:
    total = coefficients[-1]
    for coefficient in reversed(coefficients[:-1]):
        total = total * theta + coefficient
    return total
