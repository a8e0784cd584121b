"""The posterior under an uncertain background and efficiency, as the finite sums that define it.

It costs n operations for each point, so it serves small counts and many digits.
"""

from functools import cached_property
from typing import NamedTuple

from gmpy2 import mpq

from refbelts._numerics import positive
from refbelts._numerics.ball import Ball
from refbelts._numerics.negative_binomial import NegativeBinomial, pmf_at_zero, sf_by_series
from refbelts._numerics.positive import Float

#: Down to 2 to minus this power, the mass below is taken as 1 minus the mass above.
SUBTRACTED_BITS = 72


class Sample(NamedTuple):
    """The posterior at an exact θ."""

    pdf: Ball
    cdf: Ball
    sf: Ball
    #: The slope of the log-density is (pull − 1)/(1 + vθ), where v is the efficiency's variance.
    pull: Ball


class Sums:
    """With K background and J signal counts, the tail is Σ Pr(J = j)·Pr(K ≤ n − j)/Pr(K ≤ n).

    Pr(J = j)/Pr(J = 0) is a constant times y^j, with y = θ/(1 + vθ). So the tails, the density and
    its slope are polynomials in y with no negative term. Each list has the highest power first.
    """

    def __init__(self, n: int, background: NegativeBinomial, variance: mpq, prec: int) -> None:
        self._n, self._variance, self._prec = n, variance, prec
        #: The efficiency, given that θ has a flat prior.
        self._signal = NegativeBinomial(1 - variance, variance)
        self._operations, self._width = 3 * n + 4, prec + n.bit_length() + 8
        # A background of 0 has no other count.
        self._weights = self._running(background.ratios(n if background.mean else 0))
        self._kernel = self._running(positive.rising_ratios(*self._signal, n))[::-1]
        under = positive.running_sums(self._weights)
        under += under[-1:] * (n + 1 - len(under))
        self._total = self._ball(under[-1])
        self.sf = positive.products(under, self._kernel, self._width)
        kernel = self._kernel
        if variance:
            kernel = self._running(positive.rising_ratios(mpq(1), variance, n))[::-1]
        self.pdf = positive.products(self._weights, kernel, self._width)
        self.rate = [(man * (n - k), exp) for k, (man, exp) in enumerate(self.pdf[:n])]

    def _running(self, ratios: list[tuple[int, int]]) -> list[Float]:
        return positive.running_products(ratios, self._width)

    def _ball(self, value: Float) -> Ball:
        return positive.as_ball(value, self._operations, self._width, self._prec)

    def _at(self, coefficients: list[Float], y: Ball, degree: int) -> Ball:
        """A polynomial of this degree, whose lowest coefficients may be left out as zeros."""
        if not coefficients:
            return Ball.of(0, self._prec)
        zeros = degree + 1 - len(coefficients)
        value = positive.horner(coefficients, y, self._operations, self._width)
        return value * y**zeros if zeros else value

    @cached_property
    def _below(self) -> list[Float]:
        """The coefficients Pr(n − j < K ≤ n), for j from n down to 1."""
        if len(self._weights) == 1:
            return []
        over = positive.running_sums(self._weights[:0:-1])[::-1]
        return positive.products(over, self._kernel, self._width)

    def sample(self, theta: Ball) -> Sample:
        """Everything at one θ."""
        n, variance = self._n, self._variance
        if theta.is_zero:
            edge = self._ball(self.pdf[n]) if len(self.pdf) > n else theta
            return Sample(edge / self._total * self._signal.mean, theta, theta + 1, theta)
        none, y = pmf_at_zero(self._signal, theta), theta
        unit = height = none / self._total
        if variance:
            stretch = 1 + theta * variance
            y, height = theta / stretch, unit * self._signal.mean / stretch
        density, above = self._at(self.pdf, y, n), self._at(self.sf, y, n) * unit
        pull = self._at(self.rate, y, n - 1) / density
        below = 1 - above
        if below.magnitude < -SUBTRACTED_BITS or not below.sign:
            last = none * self._ball(self._kernel[0]) * y**n
            beyond = sf_by_series(n, y * self._signal.mean, y * variance, last)
            if beyond is not None:
                below = self._at(self._below, y, n - 1) * y * unit + beyond
        return Sample(density * height, below, above, pull / stretch if variance else pull)
