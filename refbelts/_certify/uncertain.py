"""The posteriors of counts whose background and efficiency have gamma priors."""

from abc import abstractmethod
from itertools import accumulate
from math import comb, factorial
from typing import Any, TypeVar

from flint import acb, arb, arb_poly, ctx, fmpq

from refbelts._certify.balls import ZERO, Real, Undecided, cache_by_precision, is_zero, sign
from refbelts._certify.contour import Factor, Transform
from refbelts._certify.posteriors import Posterior

N = TypeVar("N", arb, fmpq)

#: Past this count, and 15 for each bit, quadrature beats the sums.
_LONG_SUM = 20_000
#: Up to this count a halfway case is worth deciding in rationals.
EXACT_COUNT = 1000


def negative_binomial_terms(first: N, step: N, last: int) -> list[N]:
    """first·(first + step)···(first + (k − 1)·step)/k! for k from 0 to last."""
    found = [type(first)(1)]
    for k in range(last):
        found.append(found[-1] * (first + k * step) / (k + 1))
    return found


def exact_power(base: fmpq, power: fmpq) -> fmpq | None:
    """base^power, if it is a rational of modest size."""
    if base == 1:
        return base
    if abs(power) * base.height_bits() > 10**6 or power.q > base.height_bits():
        return None
    root = fmpq(base.p.root(int(power.q)), base.q.root(int(power.q)))
    return root ** int(power.p) if root ** int(power.q) == base else None


class EfficiencyMixture(Posterior):
    """θ = D/e, for an efficiency e with a gamma prior of mean 1 and variance v ≥ 0.

    Given that k of the n events are background, D is a gamma variable of order n − k + 1. The flat
    prior on θ weights e by 1/e, so e has the shape 1/v − 1 and the scale v. The tail beyond θ is
    then the mean over k of Pr(J ≤ n − k), for a negative binomial count J.
    """

    def __init__(self, n: int, efficiency_variance: fmpq) -> None:
        self.n, self.efficiency_variance = n, efficiency_variance
        self._polynomials = cache_by_precision(self._expand)

    @abstractmethod
    def weights(self, kind: type[N]) -> list[N]:
        """Numbers in proportion to the probability of k background events, for k up to n."""

    def _coefficients(self, kind: type[N]) -> tuple[list[N], list[N]]:
        """Those of the density and of the tail, in y = θ/(1 + vθ) and but for Pr(J = 0)."""
        weights, v = self.weights(kind), kind(self.efficiency_variance)
        cumulative = list(accumulate(weights))

        def coefficients(first: N, column: list[N]) -> list[N]:
            terms = negative_binomial_terms(first, v, self.n)
            return [a * b / cumulative[-1] for a, b in zip(terms, column[::-1], strict=True)]

        return coefficients(kind(1), weights), coefficients(1 - v, cumulative)

    def _expand(self) -> tuple[arb_poly, arb_poly]:
        density, tail = self._coefficients(arb)
        return arb_poly(density), arb_poly(tail)

    def _no_signal(self, theta: Real) -> arb:
        """Pr(J = 0) = (1 + vθ)^(1 − 1/v), which is e^−θ for v = 0."""
        v = self.efficiency_variance
        return (arb(v * theta).log1p() * (1 - 1 / v) if v else -arb(theta)).exp()

    def pdf(self, theta: Real) -> arb:
        v = self.efficiency_variance
        stretch = 1 + v * theta
        polynomial = self._polynomials()[0](arb(theta / stretch))
        return polynomial * self._no_signal(theta) * (1 - v) / stretch

    def sf(self, theta: Real) -> arb:
        y = theta / (1 + self.efficiency_variance * theta)
        return self._polynomials()[1](arb(y)) * self._no_signal(theta)

    def cdf(self, theta: Real) -> arb:
        return arb(0) if is_zero(theta) else 1 - self.sf(theta)

    def slope_sign(self, theta: Real) -> int:
        """The sign of the slope, for θ > 0."""
        v = self.efficiency_variance
        density, y = self._polynomials()[0], theta / (1 + v * theta)
        try:
            return sign(density.derivative()(arb(y)) / density(arb(y)) - 1 - v * theta)
        except Undecided:
            if isinstance(y, arb) or self.n > EXACT_COUNT:
                raise
            terms = (c * y**j * (j - theta) for j, c in enumerate(self._coefficients(fmpq)[0]))
            return sign(sum(terms, ZERO))

    def exact(self, theta: Real) -> tuple[fmpq, fmpq] | None:
        v = self.efficiency_variance
        if isinstance(theta, arb) or self.n > EXACT_COUNT or (theta and not v):
            return None
        stretch = 1 + v * theta
        if (no_signal := exact_power(stretch, 1 - 1 / v) if theta else fmpq(1)) is None:
            return None
        density, tail = (
            no_signal * sum(c * (theta / stretch) ** j for j, c in enumerate(column))
            for column in self._coefficients(fmpq)
        )
        return density * (1 - v) / stretch, tail

    def _inverse_moment(self, power: int) -> fmpq:
        """power! times the mean of e^−power."""
        inverse = fmpq(factorial(power))
        for k in range(2, power + 2):
            inverse /= 1 - k * self.efficiency_variance
        return inverse

    def moment(self, power: int, exact: bool = False) -> Real:
        weights: list[Any] = (
            self.weights(fmpq) if exact and self.n <= EXACT_COUNT else self.weights(arb)
        )
        total = sum(w * comb(self.n - k + power, power) for k, w in enumerate(weights))
        moment: Real = self._inverse_moment(power) * total / sum(weights)
        return moment


class Uncertain(EfficiencyMixture):
    """One count, whose background has the variance scale·mean. Long sums become quadratures.

    The tail beyond θ is Pr(K + J ≤ n)/Pr(K ≤ n), for counts K of background and J of signal.
    """

    def __init__(self, n: int, mean: fmpq, scale: fmpq, efficiency_variance: fmpq) -> None:
        super().__init__(n, efficiency_variance)
        self.mean, self.scale = mean, scale
        self._at_zero = cache_by_precision(lambda: self.raw_tails(ZERO))

    @property
    def uses_quadrature(self) -> bool:
        """Whether the sums are too long at this precision."""
        return self.n > max(_LONG_SUM, 15 * ctx.prec)

    def weights(self, kind: type[N]) -> list[N]:
        """Pr(K = k)/Pr(K = 0), for k up to n."""
        return negative_binomial_terms(
            kind(self.mean / (1 + self.scale)), kind(self.scale / (1 + self.scale)), self.n
        )

    def _transform(self, theta: Real) -> Transform:
        v, factors = self.efficiency_variance, list[Factor]()
        if self.scale:
            factors.append((self.mean / self.scale, self.scale))
        if v and not is_zero(theta):
            factors.append((1 / v - 1, v * theta))
        shift = (ZERO if self.scale else self.mean) + (ZERO if v else theta)
        return Transform(self.n + 1, shift, factors)

    def raw_tails(self, theta: Real) -> tuple[arb, arb]:
        """Pr(K + J > n) and Pr(K + J ≤ n), by quadrature."""
        if is_zero(theta) and not self.mean:
            return arb(0), arb(1)
        transform = self._transform(theta)
        value = transform.integral(1)
        return (1 - value, value) if transform.side > 0 else (-value, 1 + value)

    def pdf(self, theta: Real) -> arb:
        if self.n and not self.mean and is_zero(theta):
            return arb(0)
        if not self.uses_quadrature:
            return super().pdf(theta)
        v = self.efficiency_variance
        raw = self._transform(theta).integral(0, lambda s: 1 / (1 + s * acb(v * theta)))
        return raw * (1 - v) / self._at_zero()[1]

    def sf(self, theta: Real) -> arb:
        if self.uses_quadrature:
            return self.raw_tails(theta)[1] / self._at_zero()[1]
        return super().sf(theta)

    def cdf(self, theta: Real) -> arb:
        if self.uses_quadrature and self.mean < self.n and not is_zero(theta):
            cut_off, total = self._at_zero()
            return (self.raw_tails(theta)[0] - cut_off) / total
        return super().cdf(theta)

    def slope_sign(self, theta: Real) -> int:
        if is_zero(theta) or not self.mean:
            # Pr(K = n − 1)/Pr(K = n) − 1 has this sign; with no background the mode is n.
            return sign(self.n + self.scale - self.mean - theta) if self.n else -1
        if not self.uses_quadrature:
            return super().slope_sign(theta)
        v = self.efficiency_variance
        return -sign(self._transform(theta).integral(-1, lambda s: (1 + s * acb(v * theta)) ** -2))

    def moment(self, power: int, exact: bool = False) -> Real:
        if not self.mean:
            return self._inverse_moment(power) * comb(self.n + power, power)
        if not self.uses_quadrature:
            return super().moment(power, exact)
        transform = self._transform(ZERO)
        # A line to the left of 0 misses the residue there, which is a moment of G − b.
        centre = self.n + 1 - self.mean
        whole = centre if power == 1 else (centre**2 + self.n + 1 + self.mean * self.scale) / 2
        part = transform.integral(power + 1) + (whole if transform.side < 0 else 0)
        return self._inverse_moment(power) * part / self._at_zero()[1]
