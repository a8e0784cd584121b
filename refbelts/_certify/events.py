"""Posteriors that are e^−θ times a polynomial, such as that of events, and C_(n,m)."""

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from itertools import accumulate
from math import factorial, perm
from typing import Any, NamedTuple, TypeVar

from flint import arb, arb_poly, fmpq, fmpq_poly, fmpz

from refbelts._certify.balls import Comparator, Real, Undecided, cache_by_precision, is_zero, sign
from refbelts._certify.gamma import poisson_tails
from refbelts._certify.posteriors import Posterior

P = TypeVar("P", arb_poly, fmpq_poly)

#: Up to this degree a halfway case is worth deciding in rationals.
EXACT_DEGREE = 200


def product(kind: type[P], factors: Sequence[P]) -> P:
    """The product of polynomials, by binary splitting."""
    if len(factors) <= 1:
        return factors[0] if factors else kind([1])
    half = len(factors) // 2
    return product(kind, factors[:half]) * product(kind, factors[half:])


class _Expansion(NamedTuple):
    """The weights of the mixture, and polynomials that give pdf, cdf and sf when times e^−θ.

    `cdf` lacks the Poisson tail past the degree.
    """

    weights: list[arb]
    pdf: arb_poly
    cdf: arb_poly
    sf: arb_poly


class GammaMixture(Posterior):
    """∝ e^−θ Σ w_m θ^m/m! with every w_m ≥ 0: a mixture of gamma densities."""

    def __init__(self, degree: int) -> None:
        self.degree = degree
        self.expansion = cache_by_precision(self._expand)

    @abstractmethod
    def polynomial(self, kind: type[P]) -> P:
        """Σ w_m θ^m/m!, in balls or in rationals."""

    def _expand(self) -> _Expansion:
        coefficients = self.polynomial(arb_poly).coeffs()
        factorials = list(accumulate(range(1, len(coefficients)), arb.__mul__, initial=arb(1)))
        weights = [c * f for c, f in zip(coefficients, factorials, strict=True)]
        below = list(accumulate(weights, initial=arb(0)))
        from_here = list(accumulate(reversed(weights)))[::-1]
        scales = [1 / (f * below[-1]) for f in factorials]
        polynomials = (
            arb_poly([s * w for s, w in zip(scales, column, strict=True)])
            for column in (weights, below[:-1], from_here)
        )
        return _Expansion(weights, *polynomials)

    def pdf(self, theta: Real) -> arb:
        return _times_exp(self.expansion().pdf, theta)

    def cdf(self, theta: Real) -> arb:
        if is_zero(theta):
            return arb(0)
        return _times_exp(self.expansion().cdf, theta) + poisson_tails(self.degree, theta)[1]

    def sf(self, theta: Real) -> arb:
        return _times_exp(self.expansion().sf, theta)

    def moment(self, power: int, exact: bool = False) -> Real:
        """The mean of θ^k is Σ w_m (m + 1)···(m + k) / Σ w_m."""
        weights: list[Any] = self.expansion().weights
        if exact and self.degree <= EXACT_DEGREE:
            weights = self.exact_weights()
        total: Any = sum(w * perm(m + power, power) for m, w in enumerate(weights))
        moment: Real = total / sum(weights)
        return moment

    def exact_weights(self) -> list[fmpq]:
        """The w_m as rationals."""
        return [c * factorial(m) for m, c in enumerate(self.polynomial(fmpq_poly).coeffs())]

    def slope(self, theta: Real) -> arb:
        """The slope of the log-density."""
        density, at = self.expansion().pdf, arb(theta)
        return density.derivative()(at) / density(at) - 1


class Events(GammaMixture):
    """∝ e^−θ Π (b + θ·r), Eq. 16, where each ratio r comes with the number of events that have it.

    Each of the `certain` events, which no background could give, adds a factor θ.
    """

    def __init__(
        self, ratios: Iterable[tuple[fmpq, int]], background: fmpq, certain: int = 0
    ) -> None:
        # An event with r = 0 gives a constant factor.
        self.ratios = [(r, count) for r, count in ratios if r and count]
        self.background, self.certain = background, certain
        super().__init__(sum(count for _, count in self.ratios) + certain)

    def polynomial(self, kind: type[P]) -> P:
        factors = [kind([self.background, r]) ** count for r, count in self.ratios]
        return product(kind, factors).left_shift(self.certain)

    def slope_sign(self, theta: Real) -> int:
        if is_zero(theta) and (self.certain or (self.ratios and not self.background)):
            return 1
        try:
            return sign(self.slope(theta))
        except Undecided:
            if isinstance(theta, arb):
                raise
            # θ may be the mode itself, as 0 is when the ratios sum to b.
            rest = self.certain / theta - 1 if self.certain else fmpq(-1)
            terms = (count * r / (self.background + theta * r) for r, count in self.ratios)
            return sign(sum(terms, rest))


def _times_exp(polynomial: arb_poly, theta: Real) -> arb:
    """polynomial(θ)·e^−θ."""
    at = arb(theta)
    return polynomial(at) * (-at).exp()


def mean_product(ratios: Sequence[fmpq], m: int) -> Comparator:
    """C_(n,m) of Eq. 15: the coefficient of z^m in Π (1 + r·z), over n choose m."""
    choices, positive = fmpz.bin_uiui(len(ratios), m), [r for r in ratios if r]

    def expand(kind: type[P]) -> P:
        return product(kind, [kind([1, r]) for r in positive])

    ball = cache_by_precision(lambda: expand(arb_poly)[m] / choices)

    def compare(t: Real) -> int:
        try:
            return sign(ball() - t)
        except Undecided:
            # The value is rational, so it can be a halfway case.
            return sign(expand(fmpq_poly)[m] / choices - t)

    return compare
