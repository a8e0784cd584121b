"""Newton's method in doubles, which gives the solvers their start. It decides no result."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from gmpy2 import mpq

from refbelts._inputs.level import Level
from refbelts._numerics.ball import Ball, Value
from refbelts._numerics.elementary import exp, log

T = TypeVar("T")

#: After a Newton step of this share of the width, the next would be under the rounding error.
_CONVERGED = 1e-7
_MAX_STEPS = 40


class Logs(NamedTuple):
    """The posterior at one point, in logs, which do not underflow."""

    pdf: float
    dlogpdf: float
    cdf: float
    sf: float


class Seed(ABC):
    """Guesses for one posterior and level. A guess is None wherever doubles do not suffice.

    A large θ would leave a double few digits, so θ is held as its distance x from `centre`.
    """

    def __init__(self, level: Level, centre: mpq, width: float) -> None:
        """`centre` is near the mode, and is 0 if that is. `width` is about a standard deviation."""
        self._centre, self._zero, self._width = centre, -float(centre), width
        self._log_cl, self._log_tail = _log(level.cl(64)), _log(level.tail(64))

    @abstractmethod
    def _at(self, x: float) -> Logs:
        """The posterior at θ = centre + x."""

    @abstractmethod
    def _at_zero(self) -> tuple[float, float]:
        """ln pdf and its derivative at θ = 0."""

    def _start_quantile(self) -> float:
        """The x from which the search for the quantile starts."""
        z = math.sqrt(-2 * min(self._log_tail, self._log_cl))
        if self._log_tail <= self._log_cl:
            return z * self._width
        if self._centre:
            return self._moved(0, -z * self._width)
        return math.exp(self._log_cl - self._at_zero()[0])

    def _start_shortest(self) -> tuple[float, float]:
        """The same for both ends of the shortest interval."""
        distance = math.sqrt(-2 * self._log_tail) * self._width
        return max(-distance, 0.9 * self._zero), distance

    def quantile(self) -> mpq | None:
        """A point near the quantile."""
        return _attempt(lambda: self._quantile(self._start_quantile())[0])

    def shortest(self) -> tuple[mpq, mpq] | None:
        """Points near the ends of the shortest interval; the lower is 0 if it looks one-sided."""
        return _attempt(self._shortest)

    def _moved(self, x: float, step: float) -> float:
        """x + step, but θ falls to no less than a quarter of itself."""
        return x + max(step, 0.75 * (self._zero - x))

    def _quantile(self, x: float) -> tuple[mpq, float]:
        """Newton's method on the log of the smaller tail. It also gives ln pdf there."""
        is_upper = self._log_tail <= self._log_cl
        if not is_upper:
            # Near 0, cdf = θ·pdf(0) is sharper than a difference of two tails in doubles.
            log_pdf, slope = self._at_zero()
            log_theta = self._log_cl - log_pdf
            if log_theta + math.log(abs(slope) + 1 / self._width) < -9:
                return exp(Ball.of(log_theta, 53)).exact_mid(), log_pdf
        for _ in range(_MAX_STEPS):
            pdf, _, cdf, sf = self._at(x)
            scale = math.exp((sf if is_upper else cdf) - pdf)
            step = scale * (sf - self._log_tail if is_upper else self._log_cl - cdf)
            x = self._moved(x, step)
            if not math.isfinite(x):
                break
            if abs(step) < _CONVERGED * scale:
                return self._centre + mpq(x), pdf
        raise ArithmeticError

    def _shortest(self) -> tuple[mpq, mpq]:
        """Newton's method on both ends, for equal densities and the right mass outside."""
        if not self._centre:
            return mpq(0), self._quantile(self._start_quantile())[0]
        lower, upper = self._start_shortest()
        log_pdf_at_zero = self._at_zero()[0]
        if log_pdf_at_zero + math.log(upper - lower) > self._log_tail - 8:
            limit, log_pdf = self._quantile(upper)
            if log_pdf < log_pdf_at_zero:
                return mpq(0), limit
        for _ in range(_MAX_STEPS):
            left, right = self._at(lower), self._at(upper)
            if left.dlogpdf <= 0:
                lower = self._moved(lower, -math.inf)
                continue
            # The mass outside and its excess over ε, both over the density at the upper end.
            outside = math.exp(left.cdf - right.pdf) + math.exp(right.sf - right.pdf)
            excess = (math.log(outside) + right.pdf - self._log_tail) * outside
            ratio = math.exp(left.pdf - right.pdf)
            imbalance = right.pdf - left.pdf + right.dlogpdf * excess
            lower_step = imbalance / (left.dlogpdf - right.dlogpdf * ratio)
            upper_step = excess + ratio * lower_step
            # Neither end may go more than half way to the mode.
            lower = self._moved(lower, min(lower_step, -lower / 2))
            upper += max(upper_step, -upper / 2)
            if abs(lower_step * left.dlogpdf) + abs(upper_step * right.dlogpdf) < _CONVERGED:
                return self._centre + mpq(lower), self._centre + mpq(upper)
        raise ArithmeticError


def _attempt(solve: Callable[[], T]) -> T | None:
    try:
        return solve()
    except (ArithmeticError, ValueError):
        return None


def _log(value: Value) -> float:
    rough = float(value)
    return math.log(rough) if rough > 1e-300 else float(log(Ball.of(value, 64)))


def log_or_minus_infinity(x: float) -> float:
    """ln x, or −∞ if rounding has left nothing."""
    return math.log(x) if x > 0 else -math.inf
