"""The total count when at most n of its events are background (Sec. 3 and the appendix)."""

from itertools import accumulate

from gmpy2 import mpq

from refbelts._numerics.ball import Ball
from refbelts._numerics.gamma import gamma_density, poisson_point


class ConditionalCount:
    """M = J + S, where S is Poisson(θ) and J is Poisson(b) given J ≤ n."""

    def __init__(self, n: int, background: mpq, prec: int) -> None:
        self._n, self._background = n, Ball.of(background, prec)
        terms = list(accumulate(range(1, n + 1), self._next_term, initial=Ball.of(1, prec)))
        at_least = list(accumulate(reversed(terms)))[::-1]
        self._exactly = [term / at_least[0] for term in terms]
        self._over = [total / at_least[0] for total in at_least[1:]] + [Ball.of(0, prec)]
        self._marginal = poisson_point(n, self._background).above

    def _next_term(self, term: Ball, j: int) -> Ball:
        return term * self._background / j

    def mass(self, m: int, theta: Ball) -> Ball:
        """k_(θ,n)(m)."""
        if m <= self._n:
            return gamma_density(mpq(m + 1), theta + self._background) / self._marginal
        return self._convolve(self._exactly, m, theta)

    def at_most(self, m: int, theta: Ball) -> Ball:
        """K_(θ,n)(m)."""
        if m <= self._n:
            return poisson_point(m, theta + self._background).above / self._marginal
        under = list(accumulate(self._exactly))
        return poisson_point(m - self._n - 1, theta).above + self._convolve(under, m, theta)

    def more_than(self, m: int, theta: Ball) -> Ball:
        """1 − K_(θ,n)(m) for m ≥ n: the signal passes m alone, or the background makes it up."""
        return poisson_point(m, theta).below + self._convolve(self._over, m, theta)

    def _convolve(self, weights: list[Ball], m: int, theta: Ball) -> Ball:
        """Σ_j weights[j]·p_θ(m − j) over 0 ≤ j ≤ n ≤ m, by Horner's rule."""
        total = weights[0]
        for j in range(1, self._n + 1):
            total = total * theta / (m - j + 1) + weights[j]
        return total * gamma_density(mpq(m - self._n + 1), theta)
