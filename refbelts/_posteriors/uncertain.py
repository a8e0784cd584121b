"""A count whose background and efficiency have gamma priors, which are integrated out.

These priors are not the paper's. The density is unimodal: its slope is a polynomial whose
coefficients Pr(K = n − 1 − j) − Pr(K = n − j) change sign at most once.
"""

import math
from itertools import accumulate

from gmpy2 import isqrt, mpq

from refbelts._base import limits
from refbelts._inputs.level import Level
from refbelts._numerics.ball import Ball, Value, integer_bits
from refbelts._numerics.negative_binomial import NegativeBinomial
from refbelts._posteriors.base import Moment
from refbelts._posteriors.moments import count_moment
from refbelts._posteriors.saddle_seed import SaddleSeed, rough_mode
from refbelts._posteriors.seed import Seed
from refbelts._posteriors.signal_count import SignalCountMixture
from refbelts._posteriors.sum_seed import MOST_COUNTS, SumSeed
from refbelts._posteriors.uncertain_contour import Contour
from refbelts._posteriors.uncertain_sum import Sums
from refbelts._posteriors.uncertain_tiny_shape import TinyShape


class Uncertain(SignalCountMixture):
    """n ~ Poisson(eθ + b), where the efficiency e has mean 1 and variance v < 1."""

    def __init__(self, n: int, background: NegativeBinomial, variance: mpq) -> None:
        mean, scale = self.background = background
        super().__init__(n, variance, log_concave=mean >= scale)
        self._centre = rough_mode(n, background)
        self.peaks_at_zero = not self._centre
        # A background prior of shape near 1 and of large scale is almost flat, and so is the
        # posterior below n. There |d ln pdf/dθ| is only about 2^−flat_bits.
        self._flat_bits = integer_bits(scale / (abs(mean - scale) + 1))

    def _new_algorithm(self, prec: int) -> Sums | Contour | TinyShape:
        kind: type[Sums | Contour | TinyShape] = Sums
        if Contour.serves(self.n, prec):
            kind = TinyShape if TinyShape.serves(self.n, self.background, prec) else Contour
        return kind(self.n, self.background, self._variance, prec)

    def guard_bits(self, tail_bits: int = 0) -> int:
        return super().guard_bits(tail_bits) + self._flat_bits

    def mode(self, prec: int) -> Value:
        if self.peaks_at_zero or not self.background.mean:
            return self._centre
        # If the density is almost flat below n, it lies about d below
        # the edge, where exp(−d²/2n) = 2^−flat_bits. So the search starts at d = √(n·flat_bits).
        offset = min(mpq(isqrt(self.n * self._flat_bits)), self._centre / 2)
        return self._solve_for_mode(Ball.of(self._centre - offset, prec))

    def location_and_scale(self, prec: int) -> tuple[Ball, Ball]:
        n, (mean, scale) = self.n, self.background
        count_variance = n + min(mean * scale, mpq(n * n)) + self._variance * self._centre**2
        decay = mpq(0)
        if self.peaks_at_zero:
            decay = 1 - n * (1 + scale) / (mean + scale * (n - 1)) if n else mpq(1)
        width = 1 / (decay + mpq(1, isqrt(int(count_variance)) + 1))
        return Ball.of(self._centre, prec), Ball.of(width, prec)

    def seed(self, level: Level) -> Seed | None:
        if self.n > MOST_COUNTS:
            return SaddleSeed(level, self.n, self.background, self._variance)
        if not SumSeed.serves(self.n, level):
            return None
        ratios = self.background.pmf_ratios(self.n if self.background.mean else 0)
        logs = list(accumulate((math.log(a) - math.log(b) for a, b in ratios), initial=0.0))
        top = max(logs)
        weights = [0.0] * (self.n + 1 - len(logs)) + [math.exp(x - top) for x in reversed(logs)]
        return SumSeed(level, weights, float(self._variance))

    def _exact_background_pmf(self) -> list[mpq] | None:
        if self.n > limits.CONDITIONAL_COUNT:
            return None
        return self.background.exact_relative_pmf(self.n)

    def moment(self, which: Moment, prec: int) -> Value:
        return count_moment(self, which, prec, self.n, self.background, self._variance)
