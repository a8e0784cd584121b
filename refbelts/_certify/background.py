"""The distribution of the count that background alone gives, and the tests that are built on it."""

from dataclasses import dataclass
from functools import cache

from flint import arb, ctx, fmpq

from refbelts._certify.balls import (
    HALF,
    ZERO,
    Comparator,
    Real,
    cache_by_precision,
    enclose_root,
    is_zero,
    precision,
    retry_with_precision,
    sign,
    size_bits,
    zero,
)
from refbelts._certify.gamma import poisson_tails
from refbelts._certify.normal import Level, normal_tail
from refbelts._certify.posteriors import Poisson, Posterior
from refbelts._certify.uncertain import EXACT_COUNT, Uncertain, exact_power


@dataclass(frozen=True)
class BackgroundCount:
    """A count K of variance mean·(1 + scale): Poisson if the scale is 0, else negative binomial."""

    mean: fmpq
    scale: fmpq = ZERO

    def posterior(self, n: int, efficiency_variance: fmpq = ZERO) -> Posterior:
        """The posterior of θ for a count n, which is K plus the signal's count."""
        if self.scale or efficiency_variance:
            return Uncertain(n, self.mean, self.scale, efficiency_variance)
        return Poisson(n, self.mean)

    def first_probability(self) -> arb:
        """Pr(K = 0)."""
        if self.scale:
            return (-self.mean / self.scale * arb(self.scale).log1p()).exp()
        return arb(-self.mean).exp()

    def probability(self, n: int) -> arb:
        """Pr(K = n)."""
        growth = arb(self.mean / (1 + self.scale)) ** n
        if self.scale:
            odds = arb(self.scale / (1 + self.scale))
            growth = arb(self.mean / self.scale).rising(n) * odds**n
        return self.first_probability() * growth / arb(n + 1).gamma()

    @property
    def mode(self) -> int:
        """The likeliest count. The probabilities fall on each side of it."""
        return max(int((self.mean - self.scale).floor()), 0)

    def ratio(self, n: int) -> fmpq:
        """Pr(K = n + 1)/Pr(K = n). It is monotone in n, and tends to scale/(1 + scale)."""
        return (self.mean + n * self.scale) / ((1 + self.scale) * (n + 1))

    def largest_ratio(self, n: int) -> fmpq:
        """The supremum of `ratio` from n on. It is below 1 for n ≥ mean."""
        return max(self.ratio(n), self.scale / (1 + self.scale))

    def probabilities(self, negligible: arb) -> tuple[list[arb], arb]:
        """Pr(K = n) from 0 to an N ≥ mean with a negligible tail, and a bound on Pr(K > N)."""
        found = [self.first_probability()]
        while True:
            n = len(found) - 1
            if n >= self.mean:
                ratio = self.largest_ratio(n)
                rest = found[-1] * ratio / (1 - ratio)
                if rest < negligible:
                    return found, rest
            found.append(found[-1] * self.ratio(n))

    def tails(self, n: int) -> tuple[Real, Real]:
        """Pr(K ≥ n) and Pr(K < n), as rationals where that is cheap."""
        if not n:
            return fmpq(1), ZERO
        if not self.mean:
            return ZERO, fmpq(1)
        if not self.scale:
            fewer, rest = poisson_tails(n - 1, self.mean)
            return rest, fewer
        scale, shape = self.scale, self.mean / self.scale
        if scale == 1 and n == shape:
            return HALF, HALF
        counts = Uncertain(n - 1, self.mean, scale, ZERO)
        if counts.uses_quadrature:
            return counts.raw_tails(ZERO)
        if n <= EXACT_COUNT and (first := exact_power(1 + scale, -shape)):
            exact = first * sum(counts.weights(fmpq))
            return 1 - exact, exact
        weights = counts.weights(arb)
        fewer = self.first_probability() * sum(weights)
        if self.largest_ratio(n) >= fmpq(99, 100):
            return 1 - fewer, fewer
        # A geometric series of ratio 0.99 bounds the remainder by 100 times its first term.
        total, term = arb(0), self.first_probability() * weights[-1] * self.ratio(n - 1)
        while not term < total * arb(2) ** -ctx.prec and term > 0:
            total, term, n = total + term, term * self.ratio(n), n + 1
        return total + (100 * term).union(0), fewer

    def quantile(self, level: Level) -> int:
        """The least n with Pr(K ≤ n) ≥ cl."""
        bits = 64 + size_bits(self.mean)

        @cache
        def reaches(n: int) -> bool:
            if n < 0:
                return False
            return (
                retry_with_precision(lambda: sign(self.tails(n + 1)[0] - level.tail()), bits) <= 0
            )

        with precision(bits):
            low = high = self._approximate_quantile(level)
        step = 1
        while not reaches(high):
            low, high, step = high, high + step, 2 * step
        while reaches(low):
            low, high, step = low - step, low, 2 * step
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if reaches(middle) else (middle, high)
        return high

    def _approximate_quantile(self, level: Level) -> int:
        """The Cornish-Fisher expansion to the skewness term, which only starts the search."""
        tail = arb(level.tail())
        smaller = tail.min(level.cl())
        if not smaller > 0:
            return 0
        z = enclose_root(lambda x: (smaller / normal_tail(x - 1)).log(), ZERO, fmpq(100)).mid() - 1
        if tail > HALF:
            z = -z
        quantile = self.mean + z * arb(self.mean * (1 + self.scale)).sqrt()
        if self.mean > self.scale:
            quantile += (z * z - 1) * (1 + 2 * self.scale) / 6
        mantissa, exponent = quantile.mid().man_exp()
        return max(int((mantissa * fmpq(2) ** int(exponent)).floor()), 0)


def z_exact(background: BackgroundCount, n: int) -> Comparator | None:
    """Φ⁻¹(1 − p) for p = Pr(K ≥ n), or None if that is infinite."""
    if not n or not background.mean:
        return None
    tails = cache_by_precision(lambda: background.tails(n))

    def compare(t: Real) -> int:
        p, rest = tails()
        if is_zero(t):
            return sign(rest - p)
        return sign(normal_tail(t) - p if sign(t) > 0 else rest - normal_tail(-t))

    return compare


def detection_limit(
    background: BackgroundCount, level: Level, power: Level
) -> tuple[Comparator, Comparator]:
    """The least T with Pr(K ≥ T) ≤ ε, and the least θ ≥ 0 with Pr(K + J ≥ T) ≥ power.

    J is Poisson with mean θ, so that probability rises strictly with θ.
    """
    threshold = cache(lambda: background.quantile(level) + 1)
    posterior = cache(lambda: background.posterior(threshold() - 1))
    below_threshold = cache_by_precision(lambda: background.tails(threshold())[1])

    def limit(t: Real) -> int:
        if sign(t) < 0:
            return 1
        # Pr(K + J < T) is Pr(K < T) times the posterior's tail for the count T − 1.
        missed = below_threshold() if is_zero(t) else below_threshold() * posterior().sf(t)
        return max(sign(missed - power.tail()), zero(t))

    return lambda t: sign(threshold() - t), limit
