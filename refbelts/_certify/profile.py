"""The profile likelihood of counts, from its definition, and the significance of a count."""

from collections.abc import Callable

from flint import arb, ctx, fmpq

from refbelts._certify.balls import HALF, ZERO, Quantity, Real, is_zero, per_precision, sign
from refbelts._certify.credible import zero
from refbelts._certify.gamma import poisson_tails
from refbelts._certify.normal import Level, normal_tail
from refbelts._certify.uncertain import EXACT_COUNT, Uncertain, exact_power


class Likelihood:
    """Counts, and the means that fit them best at each θ. Its deviance is convex in θ."""

    def __init__(self, n: int, other: fmpq, scale: fmpq | None = None) -> None:
        """`other` is the known background, or with a scale the count of the off region."""
        self.n, self.other, self.scale = n, other, scale
        self.best = n - other * (scale or 1)

    def _means(self, theta: Real) -> list[tuple[fmpq, Real]]:
        n, m, a = fmpq(self.n), self.other, self.scale
        if a is None:
            return [(n, theta + m)]
        c = a * (n + m) - (1 + a) * theta
        off = (c + _root(c * c + 4 * a * (1 + a) * m * theta)) / (2 * a * (1 + a))
        return [(n, theta + a * off), (m, off)]

    def rise(self, theta: Real, origin: fmpq) -> Real | None:
        """W(θ) − W(origin), exactly where it is rational; None if θ is impossible."""
        total: Real = ZERO
        for (k, mean), (_, other) in zip(self._means(theta), self._means(origin), strict=True):
            if self.scale is None and sign(mean) < (1 if k else 0):
                return None
            total += mean - other
            if k and not is_zero(mean - other):
                total += k * arb(other / mean).log()
        return 2 * total

    def interval(self, level: Level, bounded: bool) -> tuple[Quantity, Quantity]:
        """The θ at which W is within z² of its least, over all θ or over θ ≥ 0."""
        best = max(self.best, ZERO) if bounded else self.best

        def outside(t: Real) -> int:
            if (rise := self.rise(t, best)) is None:
                return 1
            if level.sigmas is not None and level.factor == 1:
                return sign(rise - level.sigmas**2)
            return sign(level.normal_excess(_root(rise), _root(rise)))

        def lower(t: Real) -> int:
            if not (self.n or self.scale or bounded):
                return sign(best - t)
            if bounded and sign(t) < 0:
                return 1
            side = outside(t) if sign(best - t) > 0 else -1
            return max(side, zero(t)) if bounded else side

        return lower, lambda t: 1 if sign(best - t) >= 0 else -outside(t)

    def z_likelihood_ratio(self) -> Quantity | None:
        """sign(θ̂)·√W(0); None is infinite."""
        if self.n and not (self.other or self.scale):
            return None
        side = sign(self.best)

        def compare(t: Real) -> int:
            if not side or sign(t) != side:
                return side or zero(t)
            return side * sign((self.rise(ZERO, self.best) or ZERO) - t * t)

        return compare

    def tails(self) -> Callable[[], tuple[Real, Real]]:
        """Pr(K ≥ n) and Pr(K < n) for the background's count K."""
        return per_precision(self._tails)

    def _tails(self) -> tuple[Real, Real]:
        n, a = self.n, self.scale
        if not n or not (a or self.other):
            return fmpq(int(not n)), fmpq(int(n > 0))
        if a is None:
            fewer, rest = poisson_tails(n - 1, self.other)
            return rest, fewer
        shape = self.other + 1
        if a == 1 and n == shape:
            return HALF, HALF
        counts = Uncertain(n - 1, shape * a, a, ZERO)
        if counts.long:
            return counts.raw_tails(ZERO)
        if n <= EXACT_COUNT and (none := exact_power(1 + a, -shape)):
            exact = none * sum(counts.weights(fmpq))
            return 1 - exact, exact
        x, first, weights = arb(a / (1 + a)), (-shape * arb(a).log1p()).exp(), counts.weights(arb)
        fewer = first * sum(weights)
        if not x * (shape + n) < 0.99 * n:
            return 1 - fewer, fewer
        # The ratios of the terms fall, and are under 0.99.
        total, term = arb(0), first * weights[-1] * x * (shape + n - 1) / n
        while not term < total * arb(2) ** -ctx.prec and term > 0:
            total, term, n = total + term, term * x * (shape + n) / (n + 1), n + 1
        return total + (100 * term).union(0), fewer

    def z_exact(self) -> Quantity | None:
        """Φ⁻¹(1 − p); None is infinite."""
        if not self.n or not (self.scale or self.other):
            return None
        tails = self.tails()

        def compare(t: Real) -> int:
            p, rest = tails()
            if is_zero(t):
                return sign(rest - p)
            return sign(normal_tail(t) - p if sign(t) > 0 else rest - normal_tail(-t))

        return compare


def _root(square: Real) -> Real:
    exact = exact_power(square, HALF) if isinstance(square, fmpq) else None
    return square if is_zero(square) else arb(square).sqrt() if exact is None else exact
