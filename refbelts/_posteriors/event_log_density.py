"""The log of an event posterior in doubles. It picks ranges and starts, and decides no result."""

import math
from operator import mul

from gmpy2 import mpq

from refbelts._posteriors.event_series import Factors

#: Clamping the shifts to this and its inverse keeps squares finite.
_LARGEST_SHIFT = 1e100
#: With more events than this, doubles do not resolve the slope near the mode.
_MANY_EVENTS = 2**24


class LogDensity:
    """ln q(θ) = Σ n_k ln(θ + c_k) − θ, up to a constant, with its `mode` and a rough `width`."""

    def __init__(self, factors: Factors) -> None:
        low, high = mpq(1 / _LARGEST_SHIFT), mpq(_LARGEST_SHIFT)
        shifts = [float(c if low < c < high else min(max(c, low), high)) for c in factors.shifts]
        self._counts = counts = list(map(float, factors.counts))
        mode = 0.0
        for _ in range(60):
            # With T = Σ n_k/(θ + c_k), the mode has T = 1. As 1/T is concave and nearly linear,
            # Newton's method on it converges from below.
            self._inverses = inverses = [1 / (mode + c) for c in shifts]
            terms = list(map(mul, counts, inverses))
            total, self._curvature = sum(terms), sum(map(mul, terms, inverses))
            step = total * (total - 1) / self._curvature
            if abs(step) <= 1e-12 * mode or (not mode and step <= 0):
                break
            mode = max(mode + step, 0)
        self.mode, self._slope = mpq(mode), total - 1
        if factors.total > _MANY_EVENTS:
            self._refine_mode(factors, low)
        self.width = 1 / (math.sqrt(self._curvature) + max(-self._slope, 0))

    def _refine_mode(self, factors: Factors, least_shift: mpq) -> None:
        """Take Newton steps, with the slope summed in fixed point."""
        point = factors.total.bit_length() + 64

        def slope() -> float:
            terms = (n * 2**point // (self.mode + c + least_shift) for c, n in factors.pairs())
            return float(mpq(sum(terms), 2**point) - 1)

        self._slope = slope()
        for _ in range(2):
            self.mode = max(self.mode + mpq(self._slope / self._curvature), mpq(0))
            self._slope = slope()

    def span(self, drop: float) -> tuple[mpq, mpq]:
        """A range at whose ends ln q has fallen by a little more than `drop`, or θ is 0."""
        decay = max(-self._slope, 0)
        distance = 2 * drop / (decay + math.sqrt(decay**2 + 2 * drop * self._curvature))
        return self._end(-distance, drop), self._end(distance, drop)

    def _end(self, offset: float, drop: float) -> mpq:
        """Solve ln q(mode + offset) − ln q(mode) = −drop by Newton's method."""
        while offset > -(1 - 1e-9) * float(self.mode):
            steps = [offset * inverse for inverse in self._inverses]
            # ln(1 + x) − x, which is about −x²/2 where the difference would cancel.
            logs = [math.log1p(x) - x if abs(x) > 1e-6 else -x * x / 2 for x in steps]
            rates = [a * x / (1 + x) for a, x in zip(self._inverses, steps, strict=True)]
            excess = self._slope * offset + sum(map(mul, self._counts, logs)) + drop
            offset -= excess / (self._slope - sum(map(mul, self._counts, rates)))
            # ln q is concave, so a Newton step always lands outside the range.
            if abs(excess) < 16:
                return max(self.mode + mpq(offset), mpq(0))
        return mpq(0)
