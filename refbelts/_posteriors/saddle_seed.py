"""Starting points for large counts, good to about a double. They decide no result.

This is the contour integral of `uncertain_contour`, by the trapezoidal rule in doubles. The tail is
Pr(X > 0) for X = G − eθ − b, whose cumulant generating function is

    ln M(s) = E[X]·s + Σ ρ·(cs − ln(1 + cs)),

summed over its gamma variables, of shape ρ and scale |c|. Only E[X] is a small difference of large
numbers, so θ is held as its distance x from the exact mode.
"""

import cmath
import math
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from gmpy2 import mpq

from refbelts._inputs.level import Level
from refbelts._numerics.ball import Ball, Value
from refbelts._numerics.elementary import exp, log
from refbelts._numerics.negative_binomial import NegativeBinomial
from refbelts._posteriors.gaussian import NormalSeed

T = TypeVar("T")

#: From this count on, the integrand vanishes along the path.
LEAST_COUNT = 151
#: After a Newton step of this share of the width, the next would be under the rounding error.
_CONVERGED = 1e-7
_MAX_STEPS = 40
#: The path is the hyperbola i·sinh(t/a + iφ), with this a in units of the integrand's width. It
#: leans to the left by the angle φ, where the integrand falls fast even if a shape is small.
_BEND, _ANGLE = 6.0, 0.35


class _Logs(NamedTuple):
    """The posterior at one point, in logs, which do not underflow."""

    pdf: float
    dlogpdf: float
    cdf: float
    sf: float


class SaddleSeed:
    """Guesses for the posterior of n counts. A guess is None wherever doubles do not suffice."""

    def __init__(self, n: int, background: NegativeBinomial, variance: mpq) -> None:
        self._n, self._background, self._exact_variance = n, background, variance
        mean, scale = background
        self._centre = max(n - max(mean - scale, mpq(0)), mpq(0))
        self._normal_variance = n + mean * scale + variance * self._centre**2
        self._normal = NormalSeed(n - mean, self._normal_variance)

    def quantile(self, level: Level) -> mpq | None:
        """A point near the quantile."""
        start = self._normal.quantile(level)
        return self._attempt(level, lambda: self._quantile(start)[0]) or start

    def shortest(self, level: Level) -> tuple[mpq, mpq] | None:
        """Points near the ends of the shortest interval."""
        start = self._normal.shortest(level)
        return self._attempt(level, lambda: self._shortest(start)) or start

    def _attempt(self, level: Level, solve: Callable[[], T]) -> T | None:
        try:
            self._prepare(level)
            return solve()
        except (ArithmeticError, ValueError):
            return None

    def _prepare(self, level: Level) -> None:
        (mean, scale), variance = self._background, self._exact_variance
        self._log_cl, self._log_tail = _log(level.cl(64)), _log(level.tail(64))
        self._zero, self._variance = -float(self._centre), float(variance)
        self._width = math.sqrt(float(self._normal_variance))
        self._mean_at_centre = float(self._n + 1 - mean - (1 - variance) * self._centre)
        self._terms = [(float(self._n + 1), -1.0)]
        if scale:
            self._terms.append((float(mean / scale), float(scale)))
        # Pr(X > 0) at θ = 0 normalises the posterior, and Pr(X < 0) there is cut off.
        self._origin = _Logs(-math.inf, 0.0, -math.inf, 0.0)
        if mean:
            self._origin = self._unnormalised(self._zero, float(self._n + 1 - mean))

    def _at(self, x: float) -> _Logs:
        mean = self._mean_at_centre - (1 - self._variance) * x
        pdf, dlogpdf, cdf, sf = self._unnormalised(x, mean)
        total, cut = self._origin.sf, self._origin.cdf
        cdf = _log_difference(cdf, cut) if cdf < sf else _log_difference(total, sf)
        return _Logs(pdf - total, dlogpdf, cdf - total, sf - total)

    def _unnormalised(self, x: float, mean: float) -> _Logs:
        """The logs for X, whose mean is `mean`, before the cut at θ = 0."""
        v = self._variance
        signal_scale = v * (x - self._zero)
        terms = [*self._terms, (1 / v - 1, signal_scale)] if signal_scale else self._terms
        saddle, width = _saddle_point(terms, mean)
        # The rule's error is about exp(−2π·distance/step), for the nearest singularity.
        distance = min(abs(saddle), *(abs(saddle + 1 / c) for _, c in terms)) / width
        step = min(0.45, distance / 10)
        log_unit = _log_mgf(terms, mean, saddle).real
        radius = _BEND * width / math.cos(_ANGLE)
        origin = saddle + radius * math.sin(_ANGLE)
        tail = pdf = derivative = 0.0
        for k in range(1000):
            t = complex(k * step / _BEND, _ANGLE)
            s = origin + 1j * radius * cmath.sinh(t)
            term = cmath.exp(_log_mgf(terms, mean, s) - log_unit) * cmath.cosh(t)
            if not k:
                term /= 2
            tail += (term / s).real
            density = term / (1 + signal_scale * s)
            pdf += density.real
            derivative -= (density * s / (1 + signal_scale * s)).real
            if abs(term) < 1e-14:
                log_unit += math.log(radius * step / _BEND / math.pi)
                small = math.log(abs(tail)) + log_unit
                tails = _log_difference(0, small), small
                log_pdf = math.log(pdf * (1 - v)) + log_unit
                return _Logs(log_pdf, derivative / pdf, *(tails if saddle > 0 else tails[::-1]))
        raise ArithmeticError

    def _moved(self, x: float, step: float) -> float:
        """x + step, but θ falls to no less than a quarter of itself."""
        return x + max(step, 0.75 * (self._zero - x))

    def _quantile(self, start: mpq | None) -> tuple[mpq, float]:
        """Newton's method on the log of the smaller tail. It also gives ln pdf there."""
        is_upper = self._log_tail <= self._log_cl
        log_pdf = self._origin.pdf - self._origin.sf
        # Near 0, cdf = θ·pdf(0) is sharper than a difference of two tails in doubles.
        log_theta = self._log_cl - log_pdf
        if not is_upper and log_theta + math.log(abs(self._origin.dlogpdf) + 1 / self._width) < -9:
            return exp(Ball.of(log_theta, 53)).exact_mid(), log_pdf
        z = math.sqrt(-2 * min(self._log_tail, self._log_cl))
        if start is not None:
            x = float(start - self._centre)
        elif is_upper:
            x = z * self._width
        else:
            x = self._moved(0, -z * self._width) if self._centre else math.exp(log_theta)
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

    def _shortest(self, start: tuple[mpq, mpq] | None) -> tuple[mpq, mpq]:
        """Newton's method on both ends, for equal densities and the right mass outside."""
        if not self._centre:
            return mpq(0), self._quantile(start[1] if start else None)[0]
        distance = math.sqrt(-2 * self._log_tail) * self._width
        lower, upper = (float(e - self._centre) for e in start) if start else (-distance, distance)
        lower = max(lower, 0.9 * self._zero)
        log_pdf_at_zero = self._origin.pdf - self._origin.sf
        if log_pdf_at_zero + math.log(upper - lower) > self._log_tail - 8:
            limit, log_pdf = self._quantile(self._centre + mpq(upper))
            if log_pdf < log_pdf_at_zero:
                return mpq(0), limit
        for _ in range(_MAX_STEPS):
            left, right = self._at(lower), self._at(upper)
            if left.dlogpdf <= 0 or right.dlogpdf >= 0:
                raise ArithmeticError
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


def _log(value: Value) -> float:
    return float(log(Ball.of(value, 64)))


def _log_difference(first: float, second: float) -> float:
    """ln(e^first − e^second), or −∞ if rounding has left nothing."""
    return first + math.log(-math.expm1(second - first)) if second < first else -math.inf


def _log_mgf(terms: list[tuple[float, float]], mean: float, s: complex) -> complex:
    total = mean * s
    for shape, scale in terms:
        u = scale * s
        # u − ln(1 + u), with no cancellation at a small u.
        if abs(u) < 2e-3:
            total += shape * u * u * (1 / 2 - u * (1 / 3 - u * (1 / 4 - u * (1 / 5 - u / 6))))
        else:
            total += shape * (u - 2 * cmath.atanh(u / (2 + u)))
    return total


def _saddle_point(terms: list[tuple[float, float]], mean: float) -> tuple[float, float]:
    """Where to cross the real axis, on the smaller tail's side, and the integrand's width there.

    It is near the minimum of M(s)/(s⁸·Π (1 + cs)²), which keeps it away from every singularity.
    """
    variance = sum(shape * scale * scale for shape, scale in terms)
    root = math.sqrt(mean * mean + 32 * variance)
    if mean <= 0:
        low, high, s = 0.0, 1.0, (root - mean) / (2 * variance)
    else:
        largest = max(scale for _, scale in terms)
        low, high = -1 / largest if largest > 0 else -math.inf, 0.0
        s = -(root + mean) / (2 * variance)
    if not low < s < high:
        s = (low + high) / 2
    for _ in range(200):
        slope, curvature = mean - 8 / s, 8 / (s * s)
        for shape, scale in terms:
            rate = scale / (1 + scale * s)
            slope += rate * (shape * scale * s - 2)
            curvature += (shape + 2) * rate * rate
        if slope * slope < 0.05 * curvature:
            return s, 1 / math.sqrt(curvature)
        low, high = (low, s) if slope > 0 else (s, high)
        s -= slope / curvature
        if not low < s < high:
            s = (low + high) / 2
    raise ArithmeticError
