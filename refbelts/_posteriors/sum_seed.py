"""Starting points for few counts, from the finite sums of `uncertain_sum` in doubles."""

import math
from collections.abc import Sequence
from itertools import accumulate

from gmpy2 import mpq

from refbelts._inputs.level import Level
from refbelts._numerics.ball import Ball
from refbelts._posteriors.seed import Logs, Seed, log_or_minus_infinity

#: Up to this many counts, no term of the sums leaves the range of doubles.
MOST_COUNTS = 150


class SumSeed(Seed):
    """The posterior that gives the weight w_j to j signal events, for an efficiency variance v."""

    @staticmethod
    def serves(n: int, level: Level) -> bool:
        """Whether doubles are accurate enough, given that the cdf is taken as 1 − sf."""
        return n <= MOST_COUNTS and level.tail_bits <= 32 and level.cl_bits <= 8

    def __init__(self, level: Level, weights: Sequence[float], variance: float) -> None:
        peak, count_variance = peak_and_variance(weights)
        super().__init__(level, mpq(peak), math.sqrt(count_variance + variance * peak * peak))
        at_least = list(accumulate(reversed(weights)))[::-1]
        self._variance, self._terms = variance, []
        for_pdf = for_sf = 1 / at_least[0]
        for j, (weight, tail) in enumerate(zip(weights, at_least, strict=True)):
            self._terms.append((weight * for_pdf, tail * for_sf))
            for_pdf *= (1 + j * variance) / (j + 1)
            for_sf *= (1 + (j - 1) * variance) / (j + 1)

    def _at(self, x: float) -> Logs:
        theta, v = x - self._zero, self._variance
        stretch = 1 + v * theta
        y, height, rate, above = theta / stretch, 0.0, 0.0, 0.0
        for pdf_term, sf_term in reversed(self._terms):
            rate = rate * y + height
            height = height * y + pdf_term
            above = above * y + sf_term
        log_unit = math.log1p(v * theta) * (1 - 1 / v) if v else -theta
        log_pdf, log_sf = (
            math.log(height * (1 - v) / stretch) + log_unit,
            math.log(above) + log_unit,
        )
        slope = (rate / height / stretch - 1) / stretch
        return Logs(log_pdf, slope, log_or_minus_infinity(-math.expm1(log_sf)), log_sf)

    def _at_zero(self) -> tuple[float, float]:
        return self._at(self._zero)[:2] if self._terms[0][0] else (-math.inf, 0.0)


def rough_weights(weights: Sequence[Ball]) -> list[float]:
    """The weights as doubles, scaled so that the largest is about 1."""
    top = max(w.magnitude for w in weights if not w.is_zero)
    return [float(w.scaled(-top)) for w in weights]


def peak_and_variance(weights: Sequence[float]) -> tuple[int, float]:
    """The heaviest j, and the mean square distance from it of a mixture of gamma densities."""
    peak = weights.index(max(weights))
    return peak, sum(w * (j + 1 + (j - peak) ** 2) for j, w in enumerate(weights)) / sum(weights)
