"""The profile likelihood of counts in one bin or several, from its definition."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from flint import arb, fmpq

from refbelts._certify.balls import (
    HALF,
    ZERO,
    Comparator,
    Real,
    Undecided,
    cache_by_precision,
    decided,
    enclose_root,
    is_zero,
    sign,
    zero,
)
from refbelts._certify.normal import Level
from refbelts._certify.uncertain import exact_power

METHODS = ("profile-likelihood", "profile-likelihood-bounded")


@dataclass(frozen=True)
class Bin:
    """A count of mean μ·signal + β.

    With a scale of 0, β is the known `background`. Otherwise β is free, and a side region of mean
    β/scale has the count background/scale. Counts need not be whole, since Asimov counts are not.
    """

    count: fmpq
    background: fmpq
    scale: fmpq = ZERO
    signal: fmpq = fmpq(1)  # noqa: RUF009

    def fitted_means(self, mu: Real) -> list[tuple[fmpq, Real]]:
        """The count and the side count, each with its mean at the β that fits best."""
        n, a, theta = self.count, self.scale, mu * self.signal
        if not a:
            return [(n, theta + self.background)]
        # With β = a·y, the likelihood equation is a(1 + a)y² − cy − mθ = 0.
        m = self.background / a
        c = a * (n + m) - (1 + a) * theta
        side = (c + sqrt(c * c + 4 * a * (1 + a) * m * theta)) / (2 * a * (1 + a))
        return [(n, theta + a * side), (m, side)]

    def deviance_change(self, mu: Real, origin: Real) -> Real | None:
        """D(μ) − D(origin), exactly where it is rational, or None if μ is impossible."""
        total: Real = ZERO
        pairs = zip(self.fitted_means(mu), self.fitted_means(origin), strict=True)
        for (k, mean), (_, other) in pairs:
            if not self.scale and (sign(mean) < 0 or (k and is_zero(mean))):
                return None
            total += mean - other
            if k and not is_zero(mean - other):
                total += k * arb(other / mean).log()
        return 2 * total

    def slope(self, mu: Real) -> Real:
        """D′(μ)/2. The fitted β is stationary, so only the explicit dependence on μ counts."""
        if not self.count:
            return self.signal
        return self.signal * (1 - self.count / self.fitted_means(mu)[0][1])

    def asimov(self) -> "Bin":
        """The bin whose counts equal their fitted means at μ = 0."""
        beta = self.background
        if self.scale:
            beta = (self.scale * self.count + self.background) / (1 + self.scale)
        return replace(self, count=beta, background=beta)


class Likelihood:
    """Independent bins with one signal strength μ. D(μ) = −2 ln L is convex."""

    def __init__(self, bins: Sequence[Bin]) -> None:
        # A bin with no signal adds a constant to D.
        self.bins = [each for each in bins if each.signal]
        #: Where D is least on μ ≥ 0.
        self.best_fit = cache_by_precision(self._fit)

    @property
    def unbounded_fit(self) -> fmpq:
        """Where D is least if μ may be negative, for a single bin."""
        (only,) = self.bins
        return (only.count - only.background) / only.signal

    def _fit(self) -> Real:
        if len(self.bins) == 1:
            return max(self.unbounded_fit, ZERO)
        if all(each.count == each.background for each in self.bins):
            return ZERO
        if all(each.background or not each.count for each in self.bins):
            try:
                slope = sign(self._slope(arb(0)))
            except Undecided:
                slope = sign(self._slope(ZERO))
            if slope >= 0:
                return ZERO
        # Each mean is at least μ·signal, so D′(μ)/2 ≥ Σ signal − Σ count/μ.
        count = sum((each.count for each in self.bins), ZERO)
        signal = sum((each.signal for each in self.bins), ZERO)
        return enclose_root(lambda mu: arb(self._slope(mu)), ZERO, count / signal)

    def _slope(self, mu: Real) -> Real:
        return sum((each.slope(mu) for each in self.bins), ZERO)

    def deviance_change(self, mu: Real, origin: Real) -> Real | None:
        """D(μ) − D(origin), or None if the counts are impossible at μ."""
        total: Real = ZERO
        for each in self.bins:
            if (change := each.deviance_change(mu, origin)) is None:
                return None
            total += change
        return total

    def interval(self, level: Level, bounded: bool) -> tuple[Comparator, Comparator]:
        """The μ at which D is within z² of its minimum, over all μ or over μ ≥ 0."""

        def best() -> Real:
            return self.best_fit() if bounded else self.unbounded_fit

        def excess(t: Real) -> Real | int:
            """Has the sign of D(t) − D(best) − z²."""
            if (change := self.deviance_change(t, best())) is None:
                return 1
            if level.sigmas is not None and level.factor == 1:
                return decided(change - level.sigmas**2)
            return decided(level.normal_excess(sqrt(change), sqrt(change)))

        def lower(t: Real) -> int:
            if not (bounded or self.bins[0].count or self.bins[0].scale):
                # With no count the best fit has a mean of 0, the edge of the domain.
                return sign(best() - t)
            if bounded and sign(t) < 0:
                return 1
            side = -1 if t >= best() else sign(excess(t))
            if side >= 0 and sign(best() - t) < 0:
                side = -1
            return max(side, zero(t)) if bounded else side

        def upper(t: Real) -> Real | int:
            if t <= best():
                return 1
            inside = -excess(t)
            return inside if inside > 0 or sign(best() - t) < 0 else 1

        return lower, upper

    def z_likelihood_ratio(self) -> Comparator | None:
        """sign(μ̂)·√(D(0) − D(μ̂)) for a single bin, or None if that is infinite."""
        (only,), best = self.bins, self.unbounded_fit
        if only.count and not (only.background or only.scale):
            return None
        side = sign(best)

        def compare(t: Real) -> int:
            if not side or sign(t) != side:
                return side or zero(t)
            return side * sign((self.deviance_change(ZERO, best) or ZERO) - t * t)

        return compare

    def discovery_z(self) -> Real:
        """√(D(0) − D(μ̂)) with μ̂ ≥ 0. Every bin that has a count must have a background."""
        change = self.deviance_change(ZERO, self.best_fit())
        assert change is not None
        return sqrt(change)


def sqrt(square: Real) -> Real:
    """The root of a number that is known to be at least 0. It is rational where it can be."""
    if isinstance(square, fmpq):
        exact = exact_power(square, HALF) if square else ZERO
        if exact is not None:
            return exact
    return arb(square).nonnegative_part().sqrt()
