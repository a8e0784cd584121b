"""The distribution of the upper end u(K), for a count or counts K of background alone."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial

from flint import arb, ctx, fmpq

from refbelts._certify import credible
from refbelts._certify.background import BackgroundCount
from refbelts._certify.balls import (
    HALF,
    ZERO,
    Comparator,
    Real,
    Undecided,
    cache_by_precision,
    divided,
    enclose_root,
    precision,
    sign,
    size_bits,
)
from refbelts._certify.binned import binned_posterior
from refbelts._certify.counting import NO_PRIOR, ORDERINGS, CountingExperiment, likelihood_interval
from refbelts._certify.likelihood import Bin
from refbelts._certify.normal import Level
from refbelts._certify.outcomes import LOW_PRECISION, Outcome, OutcomeSum
from refbelts._certify.unified import Unified

#: The mean is summed to an absolute error this many bits above the working precision.
_GUARD = 48


def binned_quantiles(
    bins: Sequence[Bin], efficiency_variance: fmpq, method: str, level: Level, raised: Level | None
) -> Callable[[Level], Comparator]:
    """The quantile function of the upper end of μ. The counts in `bins` are not used."""
    bins = _merged(bins)
    counts = [BackgroundCount(each.background, each.scale) for each in bins]
    if len(bins) == 1:
        (only,) = bins
        experiment = CountingExperiment(only.background, only.scale, counts[0], efficiency_variance)
        limit = ExpectedLimit(experiment, method, level, raised)
        return lambda probability: divided(limit.quantile(probability), only.signal)

    def upper_end(outcome: Outcome) -> Comparator:
        seen = [replace(each, count=fmpq(n)) for each, n in zip(bins, outcome, strict=True)]
        if method in NO_PRIOR:
            return likelihood_interval(method, seen, level)[1]
        posterior = binned_posterior(seen, efficiency_variance)
        return credible.interval(method, posterior, level, raised)[1]

    outcomes = OutcomeSum(counts, upper_end)
    return lambda probability: partial(outcomes.compare_quantile, probability)


def _merged(bins: Sequence[Bin]) -> list[Bin]:
    """The bins with a signal, where those with known backgrounds and one ratio b/s are added up.

    Their likelihood depends only on the sum of their counts, which is a Poisson count too.
    """
    signals: dict[fmpq, fmpq] = defaultdict(fmpq)
    for each in bins:
        if each.signal and not each.scale:
            signals[each.background / each.signal] += each.signal
    known = [Bin(ZERO, ratio * signal, signal=signal) for ratio, signal in signals.items()]
    return known + [each for each in bins if each.signal and each.scale]


class ExpectedLimit:
    """The mean and the quantiles of a method's upper end, for one count."""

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
        self._outcomes = OutcomeSum([self._counts], lambda outcome: self._upper(*outcome))
        self._mean = cache_by_precision(self._sum)

    def quantile(self, level: Level) -> Comparator:
        """The least u with Pr(u(K) ≤ u) ≥ cl."""
        if not self._experiment.upper_end_rises(self._method):
            return partial(self._outcomes.compare_quantile, level)
        n = cache(lambda: self._counts.quantile(level))
        return lambda t: self._upper(n())(t)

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
            with precision(max(size_bits(weight / tolerance) + 24, LOW_PRECISION)):
                ends.append(self._enclose_end(n, ends))
            total += weight * ends[-1]
        # Past the last count N the weights fall by a ratio r or faster, and the bound at N + j is
        # at most (1 + j) times that at N. Σ (1 + j)·r^j = 1/(1 − r)², of which j = 0 is summed.
        last = len(weights) - 1
        series = 1 / (1 - counts.largest_ratio(last)) ** 2 - 1
        return total + arb(0, 1) * weights[-1] * self._bound(last) * series

    def _bound(self, n: int) -> arb:
        """A bound on |u(n)| for every method.

        Let δ be the least of cl, ε/2 and 1 − upper_cl. For n at least the mean of K,
        u(n) ≤ 4y·[(n + 1) ln 2 + ln(2/δ)].

        For the credible methods u is at most the sum of two quantiles, and a background only lowers
        each. With none, θ = G/e for a gamma variable G of shape n + 1 and the efficiency e.
        Chernoff's bound gives Pr(G > x) ≤ 2^(n+1)·e^(−x/2). y is 1 for a known efficiency, and
        otherwise Pr(e < 1/y) ≤ δ/2.

        The other methods use W/2, q/2, a²/2 or −ln R_θ(n), in the symbols of docs/certification.md.
        Each is at least θ/2 − n ln 2.
        """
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
