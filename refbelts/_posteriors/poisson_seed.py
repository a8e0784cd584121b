"""Starting points for ordinary Poisson intervals, from the incomplete gamma sums in doubles."""

import math
from statistics import NormalDist

from gmpy2 import mpq

from refbelts._inputs.level import Level
from refbelts._posteriors.seed import Logs, Seed, log_or_minus_infinity

_NORMAL = NormalDist()


class PoissonSeed(Seed):
    """The posterior in λ = b + θ, scaled to 1 at its peak so that nothing underflows."""

    @staticmethod
    def serves(n: int, background: mpq, level: Level) -> bool:
        """Whether the inputs are such that doubles are quick and accurate."""
        return n <= 3000 and background <= 10**5 and level.tail_bits <= 100 and level.cl_bits <= 8

    def __init__(self, level: Level, n: int, background: mpq) -> None:
        super().__init__(level, max(n - background, mpq(0)), math.sqrt(n + 1))
        self._n, self._background = n, float(background)
        self._peak = max(n, self._background)
        #: The areas under the scaled density: in all, below λ = b, and above it.
        self._whole = self._cut = 0.0
        if n > background:
            self._whole = math.exp(math.lgamma(n + 1) - n * math.log(n) + n)
            b = self._background
            self._cut = self._lower_sum(b) * math.exp(self._log_height(b)) if b else 0.0
            self._mass = self._whole - self._cut
        else:
            self._mass = self._upper_sum(self._background)
        self._log_mass = math.log(self._mass)

    def _log_height(self, mean: float) -> float:
        power = self._n * log_or_minus_infinity(mean / self._peak) if self._n else 0
        return power + self._peak - mean

    def _lower_sum(self, mean: float) -> float:
        """The area below λ, over the height there."""
        k = self._n + 1.0
        total = term = mean / k
        while term > 1e-17 * total:
            k += 1
            term *= mean / k
            total += term
        return total

    def _upper_sum(self, mean: float) -> float:
        """The area above λ, over the height there."""
        total = term = 1.0
        for k in range(self._n, 0, -1):
            term *= k / mean
            total += term
            if term < 1e-17:
                break
        return total

    def _at(self, x: float) -> Logs:
        mean = self._peak + x
        log_pdf = self._log_height(mean) - self._log_mass
        if x < 0:
            cdf = self._lower_sum(mean) * math.exp(log_pdf) - self._cut / self._mass
            return Logs(log_pdf, self._n / mean - 1, log_or_minus_infinity(cdf), math.log1p(-cdf))
        log_sf = math.log(self._upper_sum(mean)) + log_pdf
        return Logs(log_pdf, self._n / mean - 1, log_or_minus_infinity(-math.expm1(log_sf)), log_sf)

    def _at_zero(self) -> tuple[float, float]:
        b = self._background
        return self._log_height(b) - self._log_mass, self._n / b - 1 if b else 0.0

    def _at_depth(self, z: float) -> float:
        """About the x, on z's side of n, where p_λ(n) is e^(−z²/2) of p_n(n)."""
        eta = z / math.sqrt(self._n)
        half = eta * eta / 2
        if abs(eta) < 2:
            log_ratio = eta * (1 - eta / 6 + eta * eta / 36)
        else:
            log_ratio = -half - 1 if eta < 0 else math.log(1 + half + math.log1p(half))
        return self._n * math.exp(log_ratio) - self._peak

    def _start_quantile(self) -> float:
        if self._log_tail > self._log_cl:
            return super()._start_quantile()
        n, b, tail = self._n, self._background, math.exp(self._log_tail)
        least = self._zero - self._log_tail
        if not n:
            return least
        depth_of_b = math.sqrt(max(2 * (b - n - n * math.log(b / n)), 0)) if b > n else 0
        reach = -_NORMAL.inv_cdf(tail / 2 if depth_of_b else tail)
        return max(least, self._at_depth(math.hypot(depth_of_b, reach)))

    def _start_shortest(self) -> tuple[float, float]:
        z = -_NORMAL.inv_cdf((math.exp(self._log_tail) * self._mass + self._cut) / self._whole / 2)
        return max(self._at_depth(-z), self._zero), self._at_depth(z)
