"""Roe and Woodroofe's ordering of 1999: counts given at most n background events."""

from itertools import accumulate
from typing import TypeVar

from flint import arb, arb_poly, ctx, fmpq

from refbelts._certify.balls import ZERO, Real, cache_by_precision, enclose_root, is_zero
from refbelts._certify.normal import Level
from refbelts._certify.ordering import Ordering, log_rank
from refbelts._certify.unified import Unified

N = TypeVar("N", arb, fmpq)


def _exponential_terms(x: N, last: int) -> list[N]:
    """x^j / j! for j from 0 to last."""
    terms = [type(x)(1)]
    for j in range(1, last + 1):
        terms.append(terms[-1] * x / j)
    return terms


class Conditional(Ordering):
    """A count is a Poisson signal plus a Poisson background that is cut off past n."""

    def __init__(self, n: int, background: fmpq, level: Level) -> None:
        super().__init__(n, background, level)
        self._weights = cache_by_precision(lambda: _exponential_terms(arb(background), n))
        self._shapes: dict[tuple[int, int], tuple[arb_poly, arb]] = {}

    def _shape(self, m: int) -> tuple[arb_poly, arb]:
        """For m > n: the A with q_θ(m) ∝ e^−θ θ^(m−n) A(θ), and the log of that at its peak."""
        key, gap = (m, ctx.prec), m - self.n
        if key not in self._shapes:
            inverses = _exponential_terms(arb(1), m)[gap:]
            weights = reversed(self._weights())
            shape = arb_poly([w * i for w, i in zip(weights, inverses, strict=True)])
            slope = shape.derivative()
            # Its terms peak at θ = m − n, ..., m.
            peak = enclose_root(
                lambda y: 1 - gap / y - slope(y) / shape(y), fmpq(gap, 2), fmpq(m + 1)
            )
            self._shapes[key] = shape, gap * peak.log() + shape(peak).log() - peak
        return self._shapes[key]

    def log_rank_ratio(self, m: int, theta: Real) -> arb:
        own = log_rank(self.n, self.background, theta)
        if m <= self.n:
            return log_rank(m, self.background, theta) - own
        (shape, top), at = self._shape(m), arb(theta)
        return (m - self.n) * at.log() + shape(at).log() - at - top - own

    def equal_rank_point(self, m: int) -> Real:
        if m < self.n:
            return Unified(self.n, self.background, self.level).equal_rank_point(m)
        return enclose_root(lambda theta: self.log_rank_ratio(m, theta), self.best, fmpq(m + 1))

    def excess(self, first: int, last: int, theta: Real) -> Real:
        if is_zero(theta):
            # Rational, so it can equal cl.
            exact = _exponential_terms(self.background, self.n)
            return sum(exact[first : last + 1], ZERO) / sum(exact, ZERO) - self.level.cl()
        at, weights = arb(theta), self._weights()
        fewer = list(accumulate(_exponential_terms(at, last), initial=arb(0)))
        mass = arb(0)
        for j, weight in enumerate(weights[: last + 1]):
            mass += weight * (fewer[last + 1 - j] - fewer[max(first - j, 0)])
        return mass * (-at).exp() / sum(weights, arb(0)) - self.level.cl()
