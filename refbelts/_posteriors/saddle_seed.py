"""Starting points for more than 150 counts, good to about a double.

This is the contour integral of `uncertain_contour`, by the trapezoidal rule in doubles. The tail is
Pr(X > 0) for X = G − eθ − b, whose cumulant generating function is

    ln M(s) = E[X]·s + Σ ρ·(cs − ln(1 + cs)),

summed over its gamma variables, of shape ρ and scale |c|. Only E[X] is a small difference of large
numbers.
"""

import cmath
import math
from functools import cached_property

from gmpy2 import mpq

from refbelts._inputs.level import Level
from refbelts._numerics.ball import Ball
from refbelts._numerics.elementary import sqrt
from refbelts._numerics.negative_binomial import NegativeBinomial
from refbelts._posteriors.gaussian import NormalSeed
from refbelts._posteriors.seed import Logs, Seed

#: The path is the hyperbola i·sinh(t/a + iφ), with this a in units of the integrand's width. It
#: leans to the left by the angle φ, where the integrand falls fast even if a shape is small.
_BEND, _ANGLE = 6.0, 0.35


class SaddleSeed(Seed):
    """Guesses for the posterior of n counts. Where doubles fail, they are those of a normal one."""

    def __init__(self, level: Level, n: int, background: NegativeBinomial, variance: mpq) -> None:
        mean, scale = background
        centre = rough_mode(n, background)
        normal_variance = n + mean * scale + variance * centre**2
        self._normal = NormalSeed(n - mean, normal_variance)
        super().__init__(level, centre, float(sqrt(Ball.of(normal_variance, 53))))
        self._level, self._n, self._background = level, n, background
        self._variance = float(variance)
        self._mean_at_centre = float(n + 1 - mean - (1 - variance) * centre)

    def quantile(self) -> mpq | None:
        return super().quantile() or self._normal.quantile(self._level)

    def shortest(self) -> tuple[mpq, mpq] | None:
        return super().shortest() or self._normal.shortest(self._level)

    def _start_quantile(self) -> float:
        start = self._normal.quantile(self._level)
        return super()._start_quantile() if start is None else float(start - self._centre)

    def _start_shortest(self) -> tuple[float, float]:
        if (ends := self._normal.shortest(self._level)) is None:
            return super()._start_shortest()
        return max(float(ends[0] - self._centre), 0.9 * self._zero), float(ends[1] - self._centre)

    @cached_property
    def _terms(self) -> list[tuple[float, float]]:
        """The shape and the scale c of the arrival time G and of the background."""
        mean, scale = self._background
        background = [(float(mean / scale), float(scale))] if scale else []
        return [(float(self._n + 1), -1.0), *background]

    @cached_property
    def _origin(self) -> Logs:
        """Pr(X > 0) at θ = 0 normalises the posterior, and Pr(X < 0) there is cut off."""
        if not self._background.mean:
            return Logs(-math.inf, 0.0, -math.inf, 0.0)
        return self._unnormalised(self._zero, float(self._n + 1 - self._background.mean))

    def _at_zero(self) -> tuple[float, float]:
        return self._origin.pdf - self._origin.sf, self._origin.dlogpdf

    def _at(self, x: float) -> Logs:
        mean = self._mean_at_centre - (1 - self._variance) * x
        pdf, dlogpdf, cdf, sf = self._unnormalised(x, mean)
        total, cut = self._origin.sf, self._origin.cdf
        cdf = _log_difference(cdf, cut) if cdf < sf else _log_difference(total, sf)
        return Logs(pdf - total, dlogpdf, cdf - total, sf - total)

    def _unnormalised(self, x: float, mean: float) -> Logs:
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
                return Logs(log_pdf, derivative / pdf, *(tails if saddle > 0 else tails[::-1]))
        raise ArithmeticError


def rough_mode(n: int, background: NegativeBinomial) -> mpq:
    """The count less the mode of the background's prior. It is 0 just where the true mode is."""
    return max(n - max(background.mean - background.scale, mpq(0)), mpq(0))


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
