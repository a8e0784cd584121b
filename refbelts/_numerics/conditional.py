"""The total count when at most n of its events are background (Sec. 3 and the appendix)."""

from itertools import accumulate

from gmpy2 import mpq

from refbelts._numerics.ball import Ball, Undecided, require
from refbelts._numerics.gamma import gamma_pdf, poisson_point


class ConditionalCount:
    """M = J + S, where S is Poisson(θ) and J is Poisson(b) given J ≤ n."""

    def __init__(self, n: int, background: mpq, prec: int) -> None:
        self._n, self._background = n, Ball.of(background, prec)
        terms = list(accumulate(range(1, n + 1), self._next_term, initial=Ball.of(1, prec)))
        at_least = list(accumulate(reversed(terms)))[::-1]
        exactly = [term / at_least[0] for term in terms]
        self._exactly, self._under = _Weights(exactly), _Weights(list(accumulate(exactly)))
        self._over = _Weights([total / at_least[0] for total in at_least[1:]] + [Ball.of(0, prec)])
        self._marginal = poisson_point(n, self._background).cdf

    def _next_term(self, term: Ball, j: int) -> Ball:
        return term * self._background / j

    def pmf(self, m: int, theta: Ball) -> Ball:
        """k_(θ,n)(m)."""
        if m <= self._n:
            return gamma_pdf(mpq(m + 1), theta + self._background) / self._marginal
        return self._exactly.convolve(m, theta)

    def cdf(self, m: int, theta: Ball) -> Ball:
        """K_(θ,n)(m)."""
        if m <= self._n:
            return poisson_point(m, theta + self._background).cdf / self._marginal
        return poisson_point(m - self._n - 1, theta).cdf + self._under.convolve(m, theta)

    def sf(self, m: int, theta: Ball) -> Ball:
        """1 − K_(θ,n)(m) for m ≥ n: Pr(S > m) + Σ_j Pr(J > j)·Pr(S = m − j)."""
        return poisson_point(m, theta).sf + self._over.convolve(m, theta)


class _Weights:
    """Non-negative weights w_0 ... w_n, ready to be convolved with a Poisson distribution."""

    def __init__(self, weights: list[Ball]) -> None:
        self._width = weights[0].prec
        self._accuracy = min(weight.accuracy for weight in weights)
        self._floats = [self._as_float(weight) for weight in weights]

    def _as_float(self, x: Ball) -> tuple[int, int]:
        shift = self._width + 1 - x.man.bit_length()
        return (x.man << shift if shift >= 0 else x.man >> -shift), x.exp - shift

    def convolve(self, m: int, theta: Ball) -> Ball:
        """Σ_j w_j·p_θ(m − j) for m ≥ n and θ > 0, by Horner's rule.

        Nothing cancels, so plain floating point serves: each step adds one relative error.
        """
        width, n = self._width, len(self._floats) - 1
        require(m >= n and theta.man >= 0)
        factor, power = self._as_float(theta)
        man, exp = self._floats[0]
        for divisor, (weight, scale) in zip(range(m, m - n, -1), self._floats[1:], strict=True):
            man = (man * factor << 128) // divisor
            excess = max(man.bit_length() - width - 1, 0)
            man, exp = man >> excess, exp + power + excess - 128
            if weight and (scale > exp or not man):
                man, exp = weight + (man >> max(scale - exp, 0)), scale
            elif weight:
                man += weight >> exp - scale
        known = min(self._accuracy, theta.accuracy, width) - (n + 1).bit_length() - 5
        if known < 1:
            raise Undecided
        total = Ball(man, (man >> known) + 1 if man else man, exp, theta.prec)
        return total * gamma_pdf(mpq(m - n + 1), theta)
