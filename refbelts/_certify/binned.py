"""The posterior of one signal strength μ in several bins."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

from flint import arb, arb_poly, fmpq, fmpq_poly

from refbelts._base.errors import InputError
from refbelts._certify.background import BackgroundCount
from refbelts._certify.balls import ZERO, NoProof, Real, Undecided, is_zero, precision, sign
from refbelts._certify.events import EXACT_DEGREE, Events, GammaMixture, P, product
from refbelts._certify.likelihood import Bin
from refbelts._certify.long_events import LongEvents
from refbelts._certify.posteriors import Posterior, Rescaled
from refbelts._certify.uncertain import negative_binomial_terms

#: Past this total count, quadrature beats the polynomial if the backgrounds are known.
_LONG_POLYNOMIAL = 3000
#: With errors there is only the polynomial, whose cost is quadratic.
_MOST_UNCERTAIN_COUNTS = 10**6
#: The precision of the proof that there is one peak, and the most subintervals that it may try.
_UNIMODAL_BITS, _MOST_SUBINTERVALS = 256, 50_000


def binned_posterior(bins: Sequence[Bin]) -> Posterior:
    """The posterior of μ, from that of θ = μ·Σ signal."""
    total = sum((each.signal for each in bins), ZERO)
    with_signal = [each for each in bins if each.signal]
    if len(with_signal) == 1:
        (only,) = with_signal
        background = BackgroundCount(only.background, only.scale)
        return Rescaled(background.posterior(int(only.count.p)), total)
    # A bin with no count or no signal gives a constant factor, apart from its share of e^−θ.
    counted = [each for each in bins if each.count and each.signal]
    degree = sum(int(each.count.p) for each in counted)
    if any(each.scale for each in counted):
        if degree > _MOST_UNCERTAIN_COUNTS:
            raise InputError(f"the counts are past the limit of {_MOST_UNCERTAIN_COUNTS} in all")
        return Rescaled(UncertainBins(counted, total), total)
    # b + μs = b·(1 + θr) with r = s/(b·Σs), and with no background it is a multiple of θ.
    ratios = [(b.signal / (b.background * total), int(b.count.p)) for b in counted if b.background]
    certain = sum(int(each.count.p) for each in counted if each.background == 0)
    kind = Events if degree <= _LONG_POLYNOMIAL else LongEvents
    return Rescaled(kind(ratios, fmpq(1), certain), total)


class UncertainBins(GammaMixture):
    """∝ e^−θ Π_i Σ_j Pr(K_i = n_i − j)·(θ·s_i/Σs)^j/j!, where K_i is a bin's background count."""

    def __init__(self, bins: Sequence[Bin], total_signal: fmpq) -> None:
        super().__init__(sum(int(each.count.p) for each in bins))
        self._bins, self._total_signal = bins, total_signal
        #: The order of the density's zero at θ = 0.
        self._certain = sum(int(each.count.p) for each in bins if each.background == 0)

    def polynomial(self, kind: type[P]) -> P:
        number: Any = arb if kind is arb_poly else fmpq
        factors = []
        for each in self._bins:
            n, share = int(each.count.p), number(each.signal / self._total_signal)
            first, step = each.background / (1 + each.scale), each.scale / (1 + each.scale)
            background = negative_binomial_terms(number(first), number(step), n)
            signal = negative_binomial_terms(share, number(0), n)
            factors.append(kind([b * s for b, s in zip(reversed(background), signal, strict=True)]))
        return product(kind, factors)

    def slope_sign(self, theta: Real) -> int:
        if is_zero(theta) and self._certain:
            return 1
        try:
            return sign(self.slope(theta))
        except Undecided:
            if isinstance(theta, arb) or self.degree > EXACT_DEGREE:
                raise
            if not theta:
                return next(filter(None, _difference_signs(self.exact_weights())))
            polynomial = self.polynomial(fmpq_poly)
            return sign(polynomial.derivative()(theta) - polynomial(theta))

    def require_unimodal(self) -> None:
        if not self._is_unimodal:
            raise NoProof("the posterior has more than one peak, or one that is too flat to tell")

    @cached_property
    def _is_unimodal(self) -> bool:
        # A factor is log-concave if σ ≤ b, by Prékopa's theorem, and if it is linear.
        if all(each.scale <= each.background or each.count == 1 for each in self._bins):
            return True
        with precision(_UNIMODAL_BITS):
            return self._weights_are_unimodal() or self._has_no_local_minimum()

    def _weights_are_unimodal(self) -> bool:
        """The density's slope is e^−θ Σ (w_(m+1) − w_m)·θ^m/m!, so Descartes' rule applies."""
        try:
            signs = list(_difference_signs(self.expansion().weights))
        except Undecided:
            if self.degree > EXACT_DEGREE:
                return False
            signs = list(_difference_signs(self.exact_weights()))
        return (-1, 1) not in pairwise(filter(None, signs))

    def _has_no_local_minimum(self) -> bool:
        """Cover [0, degree] with subintervals on which the density is monotone or log-concave.

        With P the polynomial, P, P′ and P″ rise with θ. So do g = θP′/P and h = θP″/P′, which are
        means of the exponent. The log-density has the slope (g − θ)/θ, which is negative past the
        degree, and the second derivative g·(h − g)/θ².
        """
        density = self.expansion().pdf
        derivatives = density, density.derivative(), density.derivative().derivative()

        def values(theta: arb) -> list[arb]:
            return [polynomial(theta) for polynomial in derivatives]

        pending = [(arb(0), values(arb(0)), arb(self.degree), values(arb(self.degree)))]
        for _ in range(_MOST_SUBINTERVALS):
            if not pending:
                return True
            x, at_x, y, at_y = pending.pop()
            if self._is_monotone_or_log_concave(x, at_x, y, at_y):
                continue
            if at_x[1] < at_x[0] and at_y[1] > at_y[0]:
                return False
            middle = ((x + y) / 2).mid()
            at_middle = values(middle)
            pending += [(middle, at_middle, y, at_y), (x, at_x, middle, at_middle)]
        return False

    def _is_monotone_or_log_concave(self, x: arb, at_x: list[arb], y: arb, at_y: list[arb]) -> bool:
        """Whether that is proved on [x, y], from P, P′ and P″ at its ends."""
        if x.is_zero():
            if self._certain:
                return y < self._certain
            p, first, second = (low.union(high) for low, high in zip(at_x, at_y, strict=True))
            curvature = second / p - (first / p) * (first / p)
        else:
            g = (x * at_x[1] / at_x[0]).union(y * at_y[1] / at_y[0])
            h = (x * at_x[2] / at_x[1]).union(y * at_y[2] / at_y[1])
            if g > y or g < x:
                return True
            curvature = g * (h - g) / (x * x).union(y * y)
        # By the mean value theorem.
        slope = at_x[1] / at_x[0] - 1 + (y - x).union(0) * curvature
        return curvature < 0 or slope > 0 or slope < 0


def _difference_signs(weights: Sequence[Real]) -> Iterator[int]:
    """The sign of each w_(m+1) − w_m. The weight past the last is 0."""
    return (sign(after - before) for before, after in pairwise([*weights, ZERO]))
