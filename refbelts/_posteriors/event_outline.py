"""The rough shape of an event posterior, in doubles. It picks ranges and decides no result."""

import math
from collections.abc import Sequence

from gmpy2 import mpq

#: Clamping b/r to this and its inverse keeps squares finite and changes no shape that matters.
_FAR = 1e100


class Outline:
    """ln q(θ) = Σ ln(θ + b/r_k) − θ, up to a constant."""

    def __init__(self, shifts: Sequence[mpq]) -> None:
        low, high = mpq(1 / _FAR), mpq(_FAR)
        self._shifts = [float(x if low < x < high else min(max(x, low), high)) for x in shifts]
        self.mode = 0.0
        for _ in range(60):
            # 1/Σ 1/(θ + b/r_k) is concave and nearly linear, so Newton's method climbs to it.
            pull, bend = self._derivatives(self.mode)
            step = pull * (pull - 1) / bend
            self.mode = max(self.mode + step, 0)
            if step <= 1e-9 * self.mode:
                break
        self._bend, self._decay = bend, max(1 - pull, 0)
        self.width = 1 / (math.sqrt(bend) + self._decay)

    def _derivatives(self, theta: float) -> tuple[float, float]:
        terms = [1 / (theta + shift) for shift in self._shifts]
        return sum(terms), math.hypot(*terms) ** 2

    def _log_height(self, theta: float) -> float:
        return sum(map(math.log, [theta + shift for shift in self._shifts])) - theta

    def span(self, drop: float) -> tuple[float, float]:
        """A range at whose ends ln q has fallen by a little more than `drop`, or θ is 0."""
        floor = self._log_height(self.mode) - drop
        reach = 2 * drop / (self._decay + math.sqrt(self._decay**2 + 2 * drop * self._bend))
        return self._edge(self.mode - reach, floor), self._edge(self.mode + reach, floor)

    def _edge(self, theta: float, floor: float) -> float:
        while theta > 0:
            excess = self._log_height(theta) - floor
            theta -= excess / (sum([1 / (theta + shift) for shift in self._shifts]) - 1)
            # By concavity a Newton step always lands outside the edge.
            if abs(excess) < 16:
                break
        return max(theta, 0)
