"""The posterior of events with signal/background ratios, and C_(n,m), from one polynomial."""

from collections.abc import Sequence
from itertools import accumulate
from math import factorial
from typing import Any, NamedTuple, TypeVar

from flint import arb, arb_poly, fmpq, fmpq_poly, fmpz

from refbelts._certify.balls import Quantity, Real, Undecided, is_zero, per_precision, sign
from refbelts._certify.gamma import poisson_tails
from refbelts._certify.posteriors import Posterior

P = TypeVar("P", arb_poly, fmpq_poly)


def _product(kind: type[P], constant: fmpq, ratios: Sequence[fmpq]) -> P:
    """Π (constant + r·z), by halves."""
    if len(ratios) <= 1:
        return kind([constant, ratios[0]] if ratios else [1])
    half = len(ratios) // 2
    return _product(kind, constant, ratios[:half]) * _product(kind, constant, ratios[half:])


class _Polynomials(NamedTuple):
    """Each, times e^−θ, is what it names; `below` lacks the Poisson tail past the degree."""

    density: arb_poly
    below: arb_poly
    above: arb_poly


class Events(Posterior):
    """∝ e^−θ Π (b + θ·r), Eq. 16: a mixture of gamma densities, with no negative term.

    Each of the `certain` events, which no background could give, adds a factor θ.
    """

    def __init__(self, ratios: Sequence[fmpq], background: fmpq, certain: int = 0) -> None:
        # An event with r = 0 gives a constant factor.
        self.ratios, self.background = [r for r in ratios if r], background
        self.certain, self.degree = certain, len(self.ratios) + certain
        self._polynomials = per_precision(self._expand)

    def _expand(self) -> _Polynomials:
        product = _product(arb_poly, self.background, self.ratios).left_shift(self.certain)
        factorials = list(accumulate(range(1, len(product)), arb.__mul__, initial=arb(1)))
        weights = [c * f for c, f in zip(product.coeffs(), factorials, strict=True)]
        before = list(accumulate(weights, initial=arb(0)))
        onward = list(accumulate(reversed(weights)))[::-1]
        scales = [1 / (f * before[-1]) for f in factorials]
        return _Polynomials(
            *(
                arb_poly([s * w for s, w in zip(scales, column, strict=True)])
                for column in (weights, before[:-1], onward)
            )
        )

    def pdf(self, theta: Real) -> arb:
        return _damped(self._polynomials().density, theta)

    def cdf(self, theta: Real) -> arb:
        if is_zero(theta):
            return arb(0)
        return _damped(self._polynomials().below, theta) + poisson_tails(self.degree, theta)[1]

    def sf(self, theta: Real) -> arb:
        return _damped(self._polynomials().above, theta)

    def moment(self, power: int, exact: bool = False) -> Real:
        kind: Any = fmpq_poly if exact and self.degree <= 200 else arb_poly
        coefficients = list(
            enumerate(_product(kind, self.background, self.ratios).coeffs(), self.certain)
        )
        sums: list[Any] = [sum(c * factorial(m + k) for m, c in coefficients) for k in (power, 0)]
        moment: Real = sums[0] / sums[1]
        return moment

    def slope(self, theta: Real) -> arb:
        """The slope of the log-density."""
        density, at = self._polynomials().density, arb(theta)
        return density.derivative()(at) / density(at) - 1

    def trend(self, theta: Real) -> int:
        if is_zero(theta) and (self.certain or (self.ratios and not self.background)):
            return 1
        try:
            return sign(self.slope(theta))
        except Undecided:
            if isinstance(theta, arb):
                raise
            # θ may be the mode itself, as 0 is when the ratios sum to b.
            rest = self.certain / theta - 1 if self.certain else fmpq(-1)
            return sign(sum((r / (self.background + theta * r) for r in self.ratios), rest))


def _damped(polynomial: arb_poly, theta: Real) -> arb:
    at = arb(theta)
    return polynomial(at) * (-at).exp()


def mean_product(ratios: Sequence[fmpq], m: int) -> Quantity:
    """C_(n,m) of Eq. 15: the coefficient of z^m in Π (1 + r·z), over n choose m."""
    choices, positive = fmpz.bin_uiui(len(ratios), m), [r for r in ratios if r]
    ball = per_precision(lambda: _product(arb_poly, fmpq(1), positive)[m] / choices)

    def compare(t: Real) -> int:
        try:
            return sign(ball() - t)
        except Undecided:
            # The value is rational, so it can be a tie.
            return sign(_product(fmpq_poly, fmpq(1), positive)[m] / choices - t)

    return compare
