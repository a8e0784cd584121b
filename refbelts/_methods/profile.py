"""Profile-likelihood intervals for counts: {θ: W(θ) ≤ z²}, where W is the deviance.

A count k whose mean is r·k adds 2k(r − 1 − ln r) to W, or twice its mean if k = 0. The code works
with W/2, which it calls the depth.
"""

import math
from contextlib import suppress
from functools import partial

from gmpy2 import mpq

from refbelts._inputs.level import Level
from refbelts._methods.procedure import Ends, Method
from refbelts._numerics.ball import Ball, Undecided, Value, integer_bits
from refbelts._numerics.elementary import exp, log, sqrt
from refbelts._numerics.roots import enclose, locate, newton
from refbelts._posteriors.poisson import Poisson
from refbelts._posteriors.uncertain import Uncertain

_ZERO = mpq(0)


class Known:
    """A count n over a known background."""

    def __init__(self, n: int, background: mpq) -> None:
        self.n, self._background = mpq(n), background
        self.best, self.guard = n - background, integer_bits(n + background)

    def depth_of_zero(self, prec: int) -> Value | None:
        """W(0)/2; None is infinite."""
        n, b = self.n, self._background
        return b if not n else n * _gap(Ball.of(b / n, prec)) if b else None

    def end(self, side: int, depth: Value, prec: int) -> Value:
        """The θ of this depth, above the best fit or below it."""
        return _mean(self.n, depth, side, prec) - self._background


class OnOff:
    """n counts with the mean θ + a·B, and m counts with the mean B."""

    def __init__(self, n: mpq, m: mpq, a: mpq) -> None:
        self.n, self._m, self._a = n, m, a
        self.best = n - a * m
        self.guard = integer_bits((n + m) * (1 + a))

    def depth_of_zero(self, prec: int) -> Value | None:
        """W(0)/2: Eq. 17 of Li & Ma (1983)."""
        n, m, a = self.n, self._m, self._a
        share = (n + m) / (1 + a)
        pairs = (n, a * share), (m, share)
        return sum((k * log(Ball.of(k / mean, prec)) for k, mean in pairs if k), Ball.of(0, prec))

    def end(self, side: int, depth: Value, prec: int) -> Value:
        """The θ of this depth, above the best fit or below it."""
        n, m, a = self.n, self._m, self._a
        if side < 0:
            # Exchanging the regions turns θ into −θ/a.
            return -a * OnOff(m, n, 1 / a).end(1, depth, prec)
        if not m:
            return _mean(n, depth, 1, prec)
        if n == m and a > 1 and depth == n * (a + 1 / a - 2):
            # The means are a·n and n/a here, and their logs cancel.
            return n * (a - 1)
        if n:
            return self._upper(Ball.of(depth, prec))
        # With no count on, that mean stays 0 until B has fallen to m/(1 + a).
        if depth > m * _gap(Ball.of(1 / (1 + a), prec)):
            return depth - m * log(Ball.of(1 + a, prec))
        return -a * _mean(m, depth, -1, prec)

    def _upper(self, depth: Ball) -> Ball:
        """Along the profile the means are n(1 + v) and m(1 + v)/(1 + v + a·v), for v > 0."""
        n, m, a = (Ball.of(x, depth.prec) for x in (self.n, self._m, self._a))

        slope = partial(_rate, n, m, a)

        def excess(v: Ball) -> Ball:
            return n * _gap(on := 1 + v) + m * _gap(on / (on + a * v)) - depth

        start = _polished(sqrt(2 * depth / (n + m * a * a)), float(n), float(m), float(a), depth)
        bits = depth.prec - self.guard - 8
        try:
            v = newton(excess, slope, start.mid, bits)
        except Undecided:
            v = newton(excess, slope, locate(lambda x: (excess(x), slope(x)), start), bits)
        return (1 + v) * (n - a * m / (1 + v + a * v))


def _rate(n: Ball, m: Ball, a: Ball, v: Ball) -> Ball:
    """The derivative of the depth along the profile, all over the ball v."""
    on = 1 + v
    share = a / (on + a * v)
    return (n + m * share * share) * v / on


def _gap(r: Ball) -> Ball:
    return r - 1 - log(r)


def _mean(count: mpq, depth: Value, side: int, prec: int) -> Value:
    """The mean, on this side of one count, at which that count alone has the depth."""
    if not count:
        return depth if side > 0 else _ZERO
    gap = Ball.of(depth / count, prec)

    def excess(t: Ball) -> tuple[Ball, Ball]:
        rise = exp(t * side) - 1
        return rise - t * side - gap, rise * side

    start = sqrt(2 * gap)
    start = log(1 + gap + start) if side > 0 else start + gap
    return count * exp(enclose(excess, locate(excess, start)) * side)


def _polished(start: Ball, n: float, m: float, a: float, depth: Ball) -> Ball:
    """The start of `_upper`'s search, improved in doubles where they hold it."""
    v, target = float(start), float(depth)
    with suppress(ArithmeticError, ValueError):
        for _ in range(20):
            lack = a * v / (1 + v + a * v)
            value = n * (v - math.log1p(v)) - m * (lack + math.log1p(-lack)) - target
            step = value * (1 + v) / (n * v + m * lack * lack / v)
            v = max(v - step, v / 4)
            if abs(step) < 1e-8 * v < math.inf:
                return Ball.of(v, start.prec)
    return start


def likelihood(observed: Poisson | Uncertain) -> Known | OnOff:
    """The likelihood behind a posterior. A gamma prior is that of an off region's count."""
    if isinstance(observed, Poisson):
        return Known(observed.n, observed.background)
    mean, scale = observed.background
    return OnOff(mpq(observed.n), mean / scale - 1, scale)


def _prepared(
    observed: Poisson | Uncertain, level: Level, bits: int
) -> tuple[Known | OnOff, Value, int]:
    counts = likelihood(observed)
    prec = bits + counts.guard + 2 * level.cl_bits + 8
    z = level.z_two_sided(prec + -prec % 32)
    return counts, z * z / 2, prec


def unbounded(observed: Poisson | Uncertain, level: Level, bits: int) -> Ends:
    """The ends can be negative."""
    counts, depth, prec = _prepared(observed, level, bits)
    return counts.end(-1, depth, prec), counts.end(1, depth, prec)


def bounded(observed: Poisson | Uncertain, level: Level, bits: int) -> Ends:
    """θ ≥ 0, with W measured from its least value there."""
    counts, depth, prec = _prepared(observed, level, bits)
    if not counts.n:
        # W(θ) − W(0) is 2θ.
        return _ZERO, depth
    floor = counts.depth_of_zero(prec) if counts.best else _ZERO
    if floor is not None and counts.best < 0:
        return _ZERO, counts.end(1, depth + floor, prec)
    excludes_zero = floor is None or floor > depth
    return counts.end(-1, depth, prec) if excludes_zero else _ZERO, counts.end(1, depth, prec)


_W = (
    "W(theta) is twice the log of the greatest likelihood over the greatest likelihood at theta, "
    "where theta may be negative but no count's mean may. Phi(z) = (1 + cl)/2."
)
UNBOUNDED = Method(
    "profile-likelihood",
    unbounded,
    "profile likelihood, with no bound at 0",
    f"{_W} [lower, upper] is the set of theta with W(theta) <= z^2. Its ends can be negative.",
    monotonic=True,
)
BOUNDED = Method(
    "profile-likelihood-bounded",
    bounded,
    "profile likelihood over theta >= 0",
    f"{_W} [lower, upper] is the set of theta >= 0 at which W exceeds its least value on "
    "theta >= 0 by at most z^2.",
    monotonic=True,
)
