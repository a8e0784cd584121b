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
from refbelts._certify.peaks import has_no_local_minimum
from refbelts._certify.posteriors import Posterior, Rescaled
from refbelts._certify.uncertain import EfficiencyMixture, N, negative_binomial_terms

#: Past this total count, quadrature beats the polynomial if the backgrounds are known.
_LONG_POLYNOMIAL = 3000
#: With errors there is only the polynomial, whose cost is quadratic.
_MOST_UNCERTAIN_COUNTS = 10**6
#: The precision of the proof that there is one peak.
_UNIMODAL_BITS = 256
_NOT_UNIMODAL = "the posterior has more than one peak, or one that is too flat to tell"


def binned_posterior(bins: Sequence[Bin], efficiency_variance: fmpq = ZERO) -> Posterior:
    """The posterior of μ, from that of θ = μ·Σ signal."""
    total = sum((each.signal for each in bins), ZERO)
    with_signal = [each for each in bins if each.signal]
    if len(with_signal) == 1:
        (only,) = with_signal
        background = BackgroundCount(only.background, only.scale)
        return Rescaled(background.posterior(int(only.count.p), efficiency_variance), total)
    # A bin with no count or no signal gives a constant factor, apart from its share of e^−θ.
    counted = [each for each in bins if each.count and each.signal]
    degree = sum(int(each.count.p) for each in counted)
    has_background_errors = any(each.scale for each in counted)
    if (has_background_errors or efficiency_variance) and degree > _MOST_UNCERTAIN_COUNTS:
        raise InputError(f"the counts are past the limit of {_MOST_UNCERTAIN_COUNTS} in all")
    mixture = UncertainBins(counted, total) if has_background_errors else _as_events(counted, total)
    if efficiency_variance:
        return Rescaled(SharedEfficiency(mixture, efficiency_variance), total)
    return Rescaled(mixture, total)


def _as_events(bins: Sequence[Bin], total_signal: fmpq) -> Events:
    """b + μs = b·(1 + θr) with r = s/(b·Σs), and with no background it is a multiple of θ."""
    ratios = [
        (each.signal / (each.background * total_signal), int(each.count.p))
        for each in bins
        if each.background
    ]
    certain = sum(int(each.count.p) for each in bins if each.background == 0)
    kind = Events if sum(int(each.count.p) for each in bins) <= _LONG_POLYNOMIAL else LongEvents
    return kind(ratios, fmpq(1), certain)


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
        if not self.is_unimodal:
            raise NoProof(_NOT_UNIMODAL)

    @cached_property
    def is_unimodal(self) -> bool:
        """Whether the density is proved to have one peak."""
        # A factor is log-concave if σ ≤ b, by Prékopa's theorem, and if it is linear.
        if all(each.scale <= each.background or each.count == 1 for each in self._bins):
            return True
        with precision(_UNIMODAL_BITS):
            return self._weights_are_unimodal() or has_no_local_minimum(self.expansion().pdf, ZERO)

    def _weights_are_unimodal(self) -> bool:
        """The density's slope is e^−θ Σ (w_(m+1) − w_m)·θ^m/m!, so Descartes' rule applies."""
        try:
            signs = list(_difference_signs(self.expansion().weights))
        except Undecided:
            if self.degree > EXACT_DEGREE:
                return False
            signs = list(_difference_signs(self.exact_weights()))
        return (-1, 1) not in pairwise(filter(None, signs))


class SharedEfficiency(EfficiencyMixture):
    """Bins whose signals share one uncertain factor, from their posterior for a known factor."""

    def __init__(self, known: GammaMixture, efficiency_variance: fmpq) -> None:
        super().__init__(known.degree, efficiency_variance)
        self._known = known

    def weights(self, kind: type[N]) -> list[N]:
        # The mixture's weight w_m is that of m signal events, which leave n − m to the background.
        known = self._known
        weights: list[Any] = known.expansion().weights if kind is arb else known.exact_weights()
        return weights[::-1]

    def slope_sign(self, theta: Real) -> int:
        # At 0 the slope has the sign of w_1 − w_0, whatever the efficiency's variance.
        return self._known.slope_sign(theta) if is_zero(theta) else super().slope_sign(theta)

    def require_unimodal(self) -> None:
        if not self._is_unimodal:
            raise NoProof(_NOT_UNIMODAL)

    @cached_property
    def _is_unimodal(self) -> bool:
        """The efficiency adds no peak, and may merge two.

        Let p be the density for a known efficiency, with its one peak at x₀. The slope here has the
        sign of ∫ p′(x)·x^(1/v)·exp((x₀ − x)/(vθ)) dx, which falls with θ.
        """
        if not isinstance(self._known, UncertainBins) or self._known.is_unimodal:
            return True
        with precision(_UNIMODAL_BITS):
            return has_no_local_minimum(self._polynomials()[0], self.efficiency_variance)


def _difference_signs(weights: Sequence[Real]) -> Iterator[int]:
    """The sign of each w_(m+1) − w_m. The weight past the last is 0."""
    return (sign(after - before) for before, after in pairwise([*weights, ZERO]))
