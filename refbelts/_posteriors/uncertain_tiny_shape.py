"""The posterior for a background prior whose shape ρ = (b/σ)² is far below the rounding error.

Well below the count, the density is then of the order of ρ, and the contour integral would lose
log2(1/ρ) bits to cancellation. But for 1 ≤ k ≤ n,

    Pr(K = k) = (ρ/k)·(scale/(1 + scale))^k·exp(±ρL),  with L = 1 + ln n + ln(1 + scale).

So K is, to within a factor exp(±2ρ′L), a mixture: with the probability ρ/ρ′ it has a larger shape
ρ′, and otherwise it is 0.
"""

from gmpy2 import mpq

from refbelts._numerics.ball import Ball, integer_bits, require
from refbelts._numerics.negative_binomial import NegativeBinomial
from refbelts._posteriors.uncertain_contour import Contour
from refbelts._posteriors.uncertain_sum import Evaluation, Sums


def _shape_bits(n: int, scale: mpq, prec: int) -> int:
    """log2(1/ρ′), such that ρ′L is under 2^−(prec + 4)."""
    return prec + 4 + (1 + n.bit_length() + integer_bits(1 + scale)).bit_length()


class TinyShape:
    """The mixture of the posteriors for no background and for the shape ρ′."""

    @staticmethod
    def serves(n: int, background: NegativeBinomial, prec: int) -> bool:
        """Whether ρ is below ρ′."""
        mean, scale = background
        return mean * (1 << _shape_bits(n, scale, prec)) < scale

    def __init__(self, n: int, background: NegativeBinomial, variance: mpq, prec: int) -> None:
        mean, scale = background
        bits = _shape_bits(n, scale, prec)
        self._prec, self._inner_prec = prec, prec + bits + n.bit_length()
        self._weight = mean / scale * 2**bits
        require(self._weight <= 1)
        self._without = Contour(n, NegativeBinomial(mpq(0), mpq(0)), variance, prec)
        kind = Contour if Contour.serves(n, self._inner_prec) else Sums
        self._larger = kind(n, NegativeBinomial(scale / 2**bits, scale), variance, self._inner_prec)

    def evaluate_exact(self, theta: Ball) -> Evaluation:
        """The posterior at a θ of radius 0."""
        first = self._without.evaluate_exact(theta)
        second = self._larger.evaluate_exact(Ball.of(theta, max(theta.prec, self._inner_prec)))
        # The normalisations add as much again to the error of the probabilities.
        factor = 1 + Ball.of(1, self._prec).scaled(-self._prec).symmetric_hull

        def mixed(x: Ball, y: Ball) -> Ball:
            return Ball.of((x * (1 - self._weight) + y * self._weight) * factor, self._prec)

        pdf, cdf, sf = map(mixed, first[:3], second[:3])
        if theta.is_zero:
            return Evaluation(pdf, theta, theta + 1, theta)
        signal = mixed(*(each.pdf * each.mean_signal_over_theta for each in (first, second)))
        return Evaluation(pdf, cdf, sf, signal / pdf)
