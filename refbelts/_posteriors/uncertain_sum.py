"""The posterior under an uncertain background and efficiency, as the finite sums that define it.

It costs n operations for each point, so it serves small counts and many digits.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from gmpy2 import mpq

from refbelts._numerics import positive
from refbelts._numerics.ball import Ball
from refbelts._numerics.negative_binomial import NegativeBinomial, pmf_at_zero, sf_by_series
from refbelts._numerics.positive import Float

#: A cdf above 2^−this is taken as 1 − sf. A smaller one is summed directly.
SUBTRACTED_BITS = 72

#: The distribution of K, or a function that gives Pr(K = k)/Pr(K = 0) to a number of bits with at
#: most 3n + 1 roundings.
BackgroundCount = NegativeBinomial | Callable[[int], list[Float]]


class Evaluation(NamedTuple):
    """The posterior at an exact θ."""

    pdf: Ball
    cdf: Ball
    sf: Ball
    #: r = E[J | θ, n]/θ, where J is the number of signal events. With v the efficiency's variance,
    #: d ln pdf/dθ = (r − 1)/(1 + vθ).
    mean_signal_over_theta: Ball


class Sums:
    """With K background and J signal counts, sf(θ) = Σ Pr(J = j)·Pr(K ≤ n − j)/Pr(K ≤ n).

    Pr(J = j)/Pr(J = 0) is a constant times y^j, with y = θ/(1 + vθ). So the tails, the density and
    its slope are polynomials in y with no negative term. Each list has the highest power first.
    """

    def __init__(self, n: int, background: BackgroundCount, variance: mpq, prec: int) -> None:
        self._n, self._variance, self._prec = n, variance, prec
        #: The law of J at θ = 1. Integrating over a flat prior on θ weights the efficiency's prior
        #: by 1/e, which lowers its mean to 1 − v.
        self._signal = NegativeBinomial(1 - variance, variance)
        self._operations, self._width = 5 * n + 5, prec + n.bit_length() + 9
        if isinstance(background, NegativeBinomial):
            # If the background is 0, then K = 0 is the only term.
            self._background_pmf = self._running(background.pmf_ratios(n if background.mean else 0))
        else:
            self._background_pmf = background(self._width)
        self._signal_pmf = self._running(positive.rising_ratios(*self._signal, n))[::-1]
        cumulative = positive.running_sums(self._background_pmf)
        cumulative += cumulative[-1:] * (n + 1 - len(cumulative))
        self._total = self._ball(cumulative[-1])
        self.sf_coefficients = positive.products(cumulative, self._signal_pmf, self._width)
        signal_pmf = self._signal_pmf
        if variance:
            signal_pmf = self._running(positive.rising_ratios(mpq(1), variance, n))[::-1]
        self.pdf_coefficients = positive.products(self._background_pmf, signal_pmf, self._width)
        self.derivative_coefficients = [
            (man * (n - k), exp) for k, (man, exp) in enumerate(self.pdf_coefficients[:n])
        ]

    def _running(self, ratios: list[tuple[int, int]]) -> list[Float]:
        return positive.running_products(ratios, self._width)

    def _ball(self, value: Float) -> Ball:
        return positive.as_ball(value, self._operations, self._width, self._prec)

    def _polyval(self, coefficients: list[Float], y: Ball, degree: int) -> Ball:
        """A polynomial of this degree, whose lowest coefficients may be left out as zeros."""
        if not coefficients:
            return Ball.of(0, self._prec)
        zeros = degree + 1 - len(coefficients)
        value = positive.horner(coefficients, y, self._operations, self._width)
        return value * y**zeros if zeros else value

    @cached_property
    def _cdf_coefficients(self) -> list[Float]:
        """The coefficients Pr(n − j < K ≤ n), for j from n down to 1."""
        if len(self._background_pmf) == 1:
            return []
        tail_sums = positive.running_sums(self._background_pmf[:0:-1])[::-1]
        return positive.products(tail_sums, self._signal_pmf, self._width)

    def evaluate_exact(self, theta: Ball) -> Evaluation:
        """The posterior at a θ of radius 0."""
        n, variance = self._n, self._variance
        if theta.is_zero:
            constant_term = (
                self._ball(self.pdf_coefficients[n]) if len(self.pdf_coefficients) > n else theta
            )
            return Evaluation(
                constant_term / self._total * self._signal.mean, theta, theta + 1, theta
            )
        pmf_0, y = pmf_at_zero(self._signal, theta), theta
        sf_factor = pdf_factor = pmf_0 / self._total
        if variance:
            denominator = 1 + theta * variance
            y, pdf_factor = theta / denominator, sf_factor * self._signal.mean / denominator
        pdf, sf = (
            self._polyval(self.pdf_coefficients, y, n),
            self._polyval(self.sf_coefficients, y, n) * sf_factor,
        )
        mean_signal_over_theta = self._polyval(self.derivative_coefficients, y, n - 1) / pdf
        cdf = 1 - sf
        if cdf.magnitude < -SUBTRACTED_BITS or not cdf.sign:
            last = pmf_0 * self._ball(self._signal_pmf[0]) * y**n
            signal_sf = sf_by_series(n, y * self._signal.mean, y * variance, last)
            if signal_sf is not None:
                cdf = self._polyval(self._cdf_coefficients, y, n - 1) * y * sf_factor + signal_sf
        return Evaluation(
            pdf * pdf_factor,
            cdf,
            sf,
            mean_signal_over_theta / denominator if variance else mean_signal_over_theta,
        )
