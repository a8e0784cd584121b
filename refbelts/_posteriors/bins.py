"""The posterior of independent bins that share one signal, whose total is θ."""

import math
from collections.abc import Sequence
from functools import cached_property, partial

from gmpy2 import fac, mpq

from refbelts._base.errors import InputError
from refbelts._numerics import positive
from refbelts._numerics.ball import Ball
from refbelts._numerics.convolution import convolve
from refbelts._numerics.negative_binomial import NegativeBinomial
from refbelts._numerics.polynomial import fold
from refbelts._numerics.positive import Float
from refbelts._posteriors.event_mixture import Mixture
from refbelts._posteriors.events import compare_sum_with_one
from refbelts._posteriors.polynomial import PolynomialPosterior
from refbelts._posteriors.sum_seed import peak_and_variance, rough_weights

#: Past this many counts, setting up once is faster than starting from half the precision.
_MANY = 100

#: A bin's count n ≥ 1, its share s of the signal, and the distribution of its background count K.
SeenBin = tuple[int, mpq, NegativeBinomial]


class UncertainBins(PolynomialPosterior):
    """Each bin gives the factor Σ_j Pr(K = n − j)·(sθ)^j/j!, where K is its background count.

    A factor is log-concave if the prior's shape is at least 1, which is σ ≤ b.
    """

    def __init__(self, bins: Sequence[SeenBin]) -> None:
        super().__init__(sum(n for n, _, _ in bins))
        self._with_background = [(n, s, count) for n, s, count in bins if count.mean]
        #: A bin with no background gives the factor θ^n.
        self._lowest_power = sum(n for n, _, count in bins if not count.mean)
        self.is_log_concave = all(b >= scale for _, _, (b, scale) in self._with_background)
        if self.degree > _MANY:
            self.search_bits = math.inf

    @cached_property
    def peaks_at_zero(self) -> bool:  # type: ignore[override]
        """Only the mode and the shortest interval ask, and both need a single peak."""
        bins = self._with_background
        if not self.is_log_concave and not self.mixture().has_one_peak():
            raise InputError(
                "the posterior may have two peaks, as it can where a background's error exceeds "
                "the background, so it has no one mode or shortest interval; use the method "
                "upper or equal-tailed"
            )
        if self._lowest_power:
            return False
        # The slope of ln q at 0 is Σ s·Pr(K = n − 1)/Pr(K = n) − 1.
        shifts = [(b + scale * (n - 1)) / (1 + scale) / s for n, s, (b, scale) in bins]
        return compare_sum_with_one([n for n, _, _ in bins], shifts) <= 0

    def _product(self, width: int) -> list[Float]:
        """The coefficients from the lowest power up, each after at most 2·degree roundings."""
        factors = [positive.running_products(_ratios(*b), width) for b in self._with_background]
        return fold(factors, partial(convolve, width=width))

    def background_pmf(self, width: int) -> list[Float]:
        """The relative probabilities of 0, 1, ... background events in all, given the counts.

        Each has had at most 3·degree + 1 roundings. Those that are 0 are left out.
        """
        steps = ((j, 1) for j in range(self._lowest_power + 1, self.degree + 1))
        factorials = positive.running_products(steps, width)
        return positive.products(self._product(width), factorials, width)[::-1]

    def _new_evaluator(self, prec: int) -> Mixture:
        operations = 2 * self.degree
        width = prec + operations.bit_length() + 4
        product = self._product(width)
        coefficients = [positive.as_ball(value, operations, width, prec) for value in product]
        return Mixture([Ball.of(0, prec)] * self._lowest_power + coefficients, prec)

    def _exact_coefficients(self) -> list[mpq]:
        product = [mpq(0)] * self._lowest_power + [mpq(1)]
        for n, signal, count in self._with_background:
            pmf = count.exact_relative_pmf(n)
            previous, product = product, [mpq(0)] * (len(product) + n)
            for j, probability in enumerate(reversed(pmf)):
                for m, a in enumerate(previous, j):
                    product[m] += a * probability * signal**j / fac(j)
        return product

    def guard_bits(self, tail_bits: int = 0) -> int:
        return 2 * (self.degree + tail_bits).bit_length() + 8

    def location_and_scale(self, prec: int) -> tuple[Ball, Ball]:
        self._evaluator(prec)
        return Ball.of(self._rough_shape[0], prec), Ball.of(self._rough_shape[1], prec)

    @cached_property
    def _rough_shape(self) -> tuple[float, float]:
        """The order of the heaviest gamma density, and the standard deviation."""
        peak, variance = peak_and_variance(rough_weights(self.mixture().weights))
        return peak, math.sqrt(variance)


def _ratios(n: int, signal: mpq, count: NegativeBinomial) -> list[tuple[int, int]]:
    """Each coefficient of a bin's factor over the one before, as a numerator and a denominator."""
    top, bottom = int(signal.numerator), int(signal.denominator)
    steps = count.pmf_ratios(n)
    return [(top * down, bottom * up * j) for j, (up, down) in enumerate(reversed(steps), 1)]
