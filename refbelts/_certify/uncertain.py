"""The posterior of a count whose background and efficiency have gamma priors."""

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
    if abs(power) * base.height_bits() > 10**6 or power.q > base.height_bits():
        return None
    root = fmpq(base.p.root(int(power.q)), base.q.root(int(power.q)))
    return root ** int(power.p) if root ** int(power.q) == base else None


class Uncertain(Posterior):
    """The background has the variance scale·mean, and the efficiency has the variance `variance`.

    The tail beyond θ is Pr(K + J ≤ n)/Pr(K ≤ n), for counts K of background and J of signal.
    """

    def __init__(self, n: int, mean: fmpq, scale: fmpq, variance: fmpq) -> None:
        self.n, self.mean, self.scale, self.variance = n, mean, scale, variance
        self._polynomials = cache_by_precision(self._expand)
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

    def _coefficients(self, kind: type[N]) -> tuple[list[N], list[N]]:
        """Those of the density and of the tail, in y = θ/(1 + vθ) and but for Pr(J = 0)."""
        weights, v = self.weights(kind), kind(self.variance)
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
        v = self.variance
        return (arb(v * theta).log1p() * (1 - 1 / v) if v else -arb(theta)).exp()

    def _transform(self, theta: Real) -> Transform:
        v, factors = self.variance, list[Factor]()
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
        v = self.variance
        if self.n and not self.mean and is_zero(theta):
            return arb(0)
        if self.uses_quadrature:
            raw = self._transform(theta).integral(0, lambda s: 1 / (1 + s * acb(v * theta)))
            return raw * (1 - v) / self._at_zero()[1]
        stretch = 1 + v * theta
        return (
            self._polynomials()[0](arb(theta / stretch))
            * self._no_signal(theta)
            * (1 - v)
            / stretch
        )

    def sf(self, theta: Real) -> arb:
        if self.uses_quadrature:
            return self.raw_tails(theta)[1] / self._at_zero()[1]
        return self._polynomials()[1](arb(theta / (1 + self.variance * theta))) * self._no_signal(
            theta
        )

    def cdf(self, theta: Real) -> arb:
        if is_zero(theta):
            return arb(0)
        if self.uses_quadrature and self.mean < self.n:
            cut_off, total = self._at_zero()
            return (self.raw_tails(theta)[0] - cut_off) / total
        return 1 - self.sf(theta)

    def slope_sign(self, theta: Real) -> int:
        v = self.variance
        if is_zero(theta) or not self.mean:
            # Pr(K = n − 1)/Pr(K = n) − 1 has this sign; with no background the mode is n.
            return sign(self.n + self.scale - self.mean - theta) if self.n else -1
        if self.uses_quadrature:
            return -sign(
                self._transform(theta).integral(-1, lambda s: (1 + s * acb(v * theta)) ** -2)
            )
        density, y = self._polynomials()[0], theta / (1 + v * theta)
        try:
            return sign(density.derivative()(arb(y)) / density(arb(y)) - 1 - v * theta)
        except Undecided:
            if isinstance(y, arb) or self.n > EXACT_COUNT:
                raise
            return sign(
                sum(c * y**j * (j - theta) for j, c in enumerate(self._coefficients(fmpq)[0]))
                or ZERO
            )

    def exact(self, theta: Real) -> tuple[fmpq, fmpq] | None:
        v = self.variance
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

    def moment(self, power: int, exact: bool = False) -> Real:
        """θ = D/e, and given k background events D is a gamma variable of order n − k + 1."""
        inverse = fmpq(factorial(power))
        for k in range(2, power + 2):
            inverse /= 1 - k * self.variance
        if not self.mean:
            return inverse * comb(self.n + power, power)
        if self.uses_quadrature:
            transform = self._transform(ZERO)
            # A line to the left of 0 misses the residue there, which is a moment of G − b.
            centre = self.n + 1 - self.mean
            whole = centre if power == 1 else (centre**2 + self.n + 1 + self.mean * self.scale) / 2
            part = transform.integral(power + 1) + (whole if transform.side < 0 else 0)
            return inverse * part / self._at_zero()[1]
        weights: list[Any] = (
            self.weights(fmpq) if exact and self.n <= EXACT_COUNT else self.weights(arb)
        )
        total = sum(w * comb(self.n - k + power, power) for k, w in enumerate(weights))
        moment: Real = inverse * total / sum(weights)
        return moment
