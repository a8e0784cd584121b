"""Profile-likelihood intervals for counts: {θ: W(θ) ≤ z²}, where W is the deviance.

A count k whose mean is r·k adds 2k(r − 1 − ln r) to W, or twice its mean if k = 0. The code works
with W/2, the rise of −ln L above its least value.
"""

import math
from contextlib import suppress
from functools import partial

from gmpy2 import mpq

from refbelts._data.counts import Counts
from refbelts._inputs.level import Level
from refbelts._methods.likelihood import Likelihood, guard_bits
from refbelts._methods.procedure import Ends, Method
from refbelts._numerics.ball import Ball, Undecided, Value, integer_bits
from refbelts._numerics.elementary import exp, log, sqrt
from refbelts._numerics.precision import shared_precision
from refbelts._numerics.roots import locate, newton, solve_with_derivative

_ZERO = mpq(0)


class Known:
    """A count n over a known background."""

    def __init__(self, n: mpq, background: mpq) -> None:
        self.n, self._background = n, background
        self.best, self.guard_bits = n - background, integer_bits(n + background)

    def rise_at_zero(self, prec: int) -> Value | None:
        """W(0)/2; None is infinite."""
        n, b = self.n, self._background
        return b if not n else n * _unit_rise(Ball.of(b / n, prec)) if b else None

    def end(self, side: int, rise: Value, prec: int) -> Value:
        """The θ with this rise, above the best fit or below it."""
        return _mean(self.n, rise, side, prec) - self._background


class OnOff:
    """n counts with the mean θ + a·B, and m counts with the mean B."""

    def __init__(self, n: mpq, m: mpq, a: mpq) -> None:
        self.n, self._m, self._a = n, m, a
        self.best = n - a * m
        self.guard_bits = integer_bits((n + m) * (1 + a))

    def rise_at_zero(self, prec: int) -> Value | None:
        """W(0)/2: Eq. 17 of Li & Ma (1983)."""
        n, m, a = self.n, self._m, self._a
        share = (n + m) / (1 + a)
        pairs = (n, a * share), (m, share)
        return sum((k * log(Ball.of(k / mean, prec)) for k, mean in pairs if k), Ball.of(0, prec))

    def end(self, side: int, rise: Value, prec: int) -> Value:
        """The θ with this rise, above the best fit or below it."""
        n, m, a = self.n, self._m, self._a
        if side < 0:
            # Exchanging the regions turns θ into −θ/a.
            return -a * OnOff(m, n, 1 / a).end(1, rise, prec)
        if not m:
            return _mean(n, rise, 1, prec)
        if n == m and a > 1 and rise == n * (a + 1 / a - 2):
            # The means are a·n and n/a here, and their logs cancel.
            return n * (a - 1)
        if n:
            return self._upper(Ball.of(rise, prec))
        # With no count on, that mean stays 0 until B has fallen to m/(1 + a).
        if rise > m * _unit_rise(Ball.of(1 / (1 + a), prec)):
            return rise - m * log(Ball.of(1 + a, prec))
        return -a * _mean(m, rise, -1, prec)

    def _upper(self, rise: Ball) -> Ball:
        """Along the profile the means are n(1 + v) and m(1 + v)/(1 + v + a·v), for v > 0."""
        n, m, a = (Ball.of(x, rise.prec) for x in (self.n, self._m, self._a))

        slope = partial(_rise_derivative, n, m, a)

        def excess(v: Ball) -> Ball:
            return n * _unit_rise(on := 1 + v) + m * _unit_rise(on / (on + a * v)) - rise

        start = _refined_in_doubles(
            sqrt(2 * rise / (n + m * a * a)), float(n), float(m), float(a), rise
        )
        bits = max(rise.prec - self.guard_bits - 8, 16)
        try:
            v = newton(excess, slope, start.mid, bits)
        except Undecided:
            v = newton(excess, slope, locate(lambda x: (excess(x), slope(x)), start), bits)
        return (1 + v) * (n - a * m / (1 + v + a * v))


def _rise_derivative(n: Ball, m: Ball, a: Ball, v: Ball) -> Ball:
    """The derivative of the rise along the profile, all over the ball v."""
    on = 1 + v
    share = a / (on + a * v)
    return (n + m * share * share) * v / on


def _unit_rise(r: Ball) -> Ball:
    """W/2 for each count whose mean is r times itself."""
    return r - 1 - log(r)


def _mean(count: mpq, rise: Value, side: int, prec: int) -> Value:
    """The mean, on this side of one count, at which that count alone gives the rise."""
    if not count:
        return rise if side > 0 else _ZERO
    per_count = Ball.of(rise / count, prec)

    def excess(t: Ball) -> tuple[Ball, Ball]:
        growth = exp(t * side) - 1
        return growth - t * side - per_count, growth * side

    start = sqrt(2 * per_count)
    start = log(1 + per_count + start) if side > 0 else start + per_count
    return count * exp(solve_with_derivative(excess, start) * side)


def _refined_in_doubles(start: Ball, n: float, m: float, a: float, rise: Ball) -> Ball:
    """The start of `_upper`'s search, improved in doubles where they hold it."""
    v, target = float(start), float(rise)
    with suppress(ArithmeticError, ValueError):
        for _ in range(20):
            deficit = a * v / (1 + v + a * v)
            value = n * (v - math.log1p(v)) - m * (deficit + math.log1p(-deficit)) - target
            step = value * (1 + v) / (n * v + m * deficit * deficit / v)
            v = max(v - step, v / 4)
            if abs(step) < 1e-8 * v < math.inf:
                return Ball.of(v, start.prec)
    return start


def likelihood(data: Counts) -> Known | OnOff:
    """The likelihood of a single count."""
    [(n, _, background, scale)] = data.bins
    return OnOff(n, background / scale, scale) if scale else Known(n, background)


def _prepared(data: Counts, level: Level, bits: int) -> tuple[Known | OnOff, Value, int]:
    counts = likelihood(data)
    prec = bits + counts.guard_bits + 2 * level.cl_bits + 8
    z = level.z_two_sided(shared_precision(prec))
    return counts, z * z / 2, prec


def unbounded(data: Counts, level: Level, bits: int) -> Ends:
    """The ends can be negative."""
    counts, rise, prec = _prepared(data, level, bits)
    return counts.end(-1, rise, prec), counts.end(1, rise, prec)


def bounded(data: Counts, level: Level, bits: int) -> Ends:
    """θ ≥ 0, with W measured from its least value there."""
    if len(data.bins) > 1:
        prec = bits + guard_bits(data.bins) + 2 * level.cl_bits
        joint, z = Likelihood(data.bins, prec, bits), level.z_two_sided(shared_precision(prec))
        return joint.lower(z * z / 2), joint.upper(z * z / 2)
    counts, rise, prec = _prepared(data, level, bits)
    if not counts.n:
        # W(θ) − W(0) is 2θ.
        return _ZERO, rise
    at_zero = counts.rise_at_zero(prec) if counts.best else _ZERO
    if at_zero is not None and counts.best < 0:
        return _ZERO, counts.end(1, rise + at_zero, prec)
    excludes_zero = at_zero is None or at_zero > rise
    return counts.end(-1, rise, prec) if excludes_zero else _ZERO, counts.end(1, rise, prec)


UNBOUNDED = Method(
    "profile-likelihood",
    unbounded,
    "profile likelihood, with no bound at 0",
    errors=("background_error",),
    monotonic=True,
    upper_end_rises=True,
)
BOUNDED = UNBOUNDED._replace(
    name="profile-likelihood-bounded", ends=bounded, summary="profile likelihood over theta >= 0"
)
