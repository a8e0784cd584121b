"""The distribution of the upper end u(K), for a count K of background alone."""

from functools import cache, partial
from itertools import count

from flint import arb, ctx, fmpq

from refbelts._certify.balls import (
    HALF,
    ZERO,
    Comparator,
    Real,
    Undecided,
    cache_by_precision,
    enclose_root,
    precision,
    sign,
    size_bits,
)
from refbelts._certify.counting import ORDERINGS, CountingExperiment
from refbelts._certify.normal import Level
from refbelts._certify.unified import Unified

#: Most counts have an end far from the point of comparison, which this precision shows.
_LOW_PRECISION = 64
#: The mean is summed to an absolute error this many bits above the working precision.
_GUARD = 48


class ExpectedLimit:
    """The mean and the quantiles of a method's upper end."""

    def __init__(
        self, experiment: CountingExperiment, method: str, level: Level, raised: Level | None
    ) -> None:
        self._experiment, self._method, self._level, self._raised = (
            experiment,
            method,
            level,
            raised,
        )
        self._counts = experiment.prior
        self._upper = cache(lambda n: experiment.interval(method, n, level, raised)[1])
        self._mean = cache_by_precision(self._sum)

    def quantile(self, sigmas: int) -> Comparator:
        """The least u with Pr(u(K) ≤ u) ≥ Φ(sigmas)."""
        level = Level(HALF, fmpq(sigmas)) if sigmas else Level(HALF)
        if not self._experiment.upper_end_rises(self._method):
            return partial(self._compare_quantile, level)
        n = cache(lambda: self._counts.quantile(level))
        return lambda t: self._upper(n())(t)

    def _compare_quantile(self, level: Level, t: Real) -> int:
        """Place t against a quantile by adding up the counts whose ends lie on each side of it."""
        mass = {-1: arb(0), 0: arb(0), 1: arb(0)}
        weight, all_below = self._counts.first_probability(), True
        for n in count():
            side = self._side(n, t)
            mass[side] += weight
            all_below = all_below and side < 0
            if mass[-1] > level.cl():
                return -1
            # Pr(K ≤ n) can be exactly ½, which only rationals show.
            undecided = all_below and not mass[-1] < level.cl()
            if undecided and self._counts.tails(n + 1)[1] >= level.cl():
                return -1
            if mass[1] > level.tail():
                return 1
            if mass[-1] + mass[0] > level.cl() and mass[1] + mass[0] > level.tail():
                return 0
            if n >= self._counts.mean and not weight > arb(2) ** -ctx.prec:
                break
            weight *= self._counts.ratio(n)
        raise Undecided

    def _side(self, n: int, t: Real) -> int:
        """The sign of u(n) − t."""
        try:
            with precision(_LOW_PRECISION):
                return sign(self._upper(n)(t))
        except Undecided:
            return sign(self._upper(n)(t))

    def mean(self, t: Real) -> Real | int:
        """Σ Pr(K = n)·u(n), as a comparator."""
        return sign(self._mean() - t) if self._counts.mean else self._upper(0)(t)

    def _sum(self) -> arb:
        counts, tolerance = self._counts, arb(2) ** (_GUARD - ctx.prec)
        weights, _ = counts.probabilities(tolerance / self._bound(0))
        total, ends = arb(0), list[arb]()
        for n, weight in enumerate(weights):
            bound = weight * self._bound(n)
            if bound < tolerance:
                total += arb(0, 1) * bound
                continue
            with precision(max(size_bits(weight / tolerance) + 24, _LOW_PRECISION)):
                ends.append(self._enclose_end(n, ends))
            total += weight * ends[-1]
        # Past the last count N the weights fall by a ratio r or faster, and the bound at N + j is
        # at most (1 + j) times that at N. Σ (1 + j)·r^j = 1/(1 − r)², of which j = 0 is summed.
        last = len(weights) - 1
        series = 1 / (1 - counts.largest_ratio(last)) ** 2 - 1
        return total + arb(0, 1) * weights[-1] * self._bound(last) * series

    def _bound(self, n: int) -> arb:
        """A bound on |u(n)| for every method, which docs/certification.md derives."""
        mean, variance = self._counts.mean, self._experiment.efficiency_variance
        tail = arb(self._level.tail() / 2).min(self._level.cl())
        if self._raised:
            tail = tail.min(self._raised.tail())
        bound = 4 * ((max(fmpq(n), mean + 1) + 1) * arb.const_log2() + (2 / tail).log())
        if variance:
            shape = 1 / variance - 1
            bound *= (((2 / tail).log() - arb(shape + 1).lgamma()) / shape).exp() / variance
        return bound + mean

    def _enclose_end(self, n: int, previous: list[arb]) -> arb:
        """A ball around u(n), whose search starts from the ends of the previous counts."""
        # `enclose_root` works on positive numbers, and no end is below −mean.
        shift = self._counts.mean + 1

        def minus_difference(shifted: arb) -> arb:
            try:
                return -self._difference(n, shifted - shift)
            except Undecided:
                return arb(0, 1)

        low, high = arb(HALF), (2 * (self._bound(n) + shift)).upper()
        if len(previous) >= 2:
            guess, step = 2 * previous[-1] - previous[-2] + shift, arb(1) / 16
            while step < 100 and high - low > 2 * step:
                for probe in ((guess - step).mid(), (guess + step).mid()):
                    if low < probe < high:
                        value = minus_difference(probe)
                        low = probe if value < 0 else low
                        high = probe if value > 0 else high
                step *= 4
        root = enclose_root(minus_difference, low, high)
        if root.rel_accuracy_bits() < ctx.prec // 2:
            # The secants found a zero at which the sign does not change. Signs alone bisect.
            root = enclose_root(lambda x: minus_difference(x).sgn(), root.lower(), root.upper())
        return root - shift

    def _difference(self, n: int, t: arb) -> arb:
        """A number with the sign of u(n) − t, which is about linear in t near u(n)."""
        difference = arb(self._upper(n)(t))
        if self._method not in ORDERINGS or not t > max(n - self._counts.mean, ZERO):
            return difference
        ordering = self._experiment.ordering(self._method, n, self._level)
        try:
            if isinstance(ordering, Unified) and self._method == "feldman-cousins":
                distance = ordering.distance_to_supremum(t)
            else:
                distance = ordering.distance_to_upper(t)
        except Undecided:
            return difference
        return difference * distance if distance > 0 else difference
