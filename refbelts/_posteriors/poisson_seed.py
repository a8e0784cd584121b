"""Double-precision starting points for ordinary Poisson intervals. They decide no result."""

from __future__ import annotations

import math
from statistics import NormalDist

from gmpy2 import mpq

from refbelts._inputs.level import Level

_NORMAL = NormalDist()
#: After a Newton step this small, the next would be under the rounding error.
_CONVERGED = 1e-8
_MAX_STEPS = 40


class PoissonSeed:
    """The posterior in λ = b + θ, scaled to 1 at its peak so that nothing underflows."""

    def __init__(self, n: int, background: float, tail: float) -> None:
        self.n, self.background, self.tail = n, background, tail
        self.peak = max(n, background)
        self.whole = self.cut = 0.0
        if n > background:
            self.whole = math.exp(math.lgamma(n + 1) - n * math.log(n) + n)
            self.cut = self._below(background) if background else 0.0
            self.mass = self.whole - self.cut
        else:
            self.mass = self._above(background)

    @staticmethod
    def where_reliable(n: int, background: mpq, level: Level) -> PoissonSeed | None:
        """A seed, if the inputs are such that doubles are quick and accurate."""
        if n > 3000 or background > 10**5 or level.tail_bits > 100 or level.cl_bits > 3:
            return None
        return PoissonSeed(n, float(background), float(level.tail(64)))

    def _log_height(self, mean: float) -> float:
        return (self.n * math.log(mean / self.peak) if self.n else 0) + self.peak - mean

    def _below(self, mean: float) -> float:
        k = self.n + 1.0
        total = term = mean / k
        while term > 1e-17 * total:
            k += 1
            term *= mean / k
            total += term
        return total * math.exp(self._log_height(mean)) if total else 0.0

    def _above(self, mean: float) -> float:
        if mean < self.n:
            return self.whole - self._below(mean)
        total = term = 1.0
        for k in range(self.n, 0, -1):
            term *= k / mean
            total += term
            if term < 1e-17:
                break
        return total * math.exp(self._log_height(mean))

    def _at_depth(self, z: float) -> float:
        """The λ, on the side of n that z's sign gives, where the density is e^(−z²/2) of p_n(n)."""
        eta = z / math.sqrt(self.n)
        half = eta * eta / 2
        if abs(eta) < 2:
            t = eta * (1 - eta / 6 + eta * eta / 36)
        else:
            t = -half - 1 if eta < 0 else math.log(1 + half + math.log1p(half))
        for _ in range(_MAX_STEPS):
            rise = math.expm1(t)
            step = (rise - t - half) / rise if rise else 0.0
            t -= step
            if abs(step) <= _CONVERGED * abs(t):
                break
        return self.n * math.exp(t)

    def quantile(self) -> float:
        """The θ with the tail's mass above it."""
        target = self.tail * self.mass
        mean = self.background - math.log(self.tail)
        if self.n:
            start = math.sqrt(-2 * self._depth_of_background()) if self.background > self.n else 0
            reach = -_NORMAL.inv_cdf(self.tail / 2 if start else self.tail)
            mean = max(mean, self._at_depth(math.hypot(start, reach)))
        for _ in range(_MAX_STEPS):
            above = self._above(mean)
            step = math.log(above / target) * above / math.exp(self._log_height(mean))
            mean += step
            if abs(step) < _CONVERGED * (mean - self.background):
                break
        return mean - self.background

    def _depth_of_background(self) -> float:
        return min(self.n * math.log(self.background / self.n) + self.n - self.background, 0)

    def shortest(self) -> tuple[float, float]:
        """Both ends; the lower is 0 if the interval looks one-sided."""
        n, target = self.n, self.tail * self.mass
        if n <= self.background:
            return 0, self.quantile()
        deepest = math.inf
        if self.background > 1e-300:
            deepest = math.sqrt(-2 * self._depth_of_background())
            if deepest < 9 and self._above(self._at_depth(deepest)) > target:
                return 0, self.quantile()
        z = min(-_NORMAL.inv_cdf((target + self.cut) / self.whole / 2), deepest)
        for _ in range(_MAX_STEPS):
            low, high = self._at_depth(-z), self._at_depth(z)
            outside = self._below(low) + self._above(high)
            rate = math.exp(-z * z / 2) * z * (low / (n - low) + high / (high - n))
            step = math.log(outside / (target + self.cut)) * outside / rate
            z += step
            if abs(step) < _CONVERGED * z:
                break
        if z >= deepest:
            return 0, self.quantile()
        return self._at_depth(-z) - self.background, self._at_depth(z) - self.background
