"""Asymptotic CLs, after Cowan, Cranmer, Gross & Vitells (arXiv:1007.1727).

CLs falls with both q and a, and both rise with μ. So CLs(t) − ε has the sign of (limit − t).
docs/certification.md has the argument.
"""

from collections.abc import Sequence

from flint import arb

from refbelts._certify.balls import HALF, ZERO, Comparator, Real, decided, is_zero, sign
from refbelts._certify.likelihood import Bin, Likelihood, sqrt
from refbelts._certify.normal import Level, normal_tail

METHOD = "asymptotic-cls"


class AsymptoticCLs:
    """CLs(μ) = Φ(−t − a)/Φ(−t), where a² is the q of the Asimov data.

    Each method takes `sigmas`. None asks for the observed data's t, and k for the expected band's
    t = −k.
    """

    def __init__(self, bins: Sequence[Bin]) -> None:
        self._observed = Likelihood(bins)
        self._asimov = Likelihood([each.asimov() for each in bins])

    def value(self, mu: Real, sigmas: int | None = None) -> arb:
        """CLs at μ ≥ 0."""
        return arb(1) if is_zero(mu) else _tail_ratio(*self._arguments(mu, sigmas))

    def limit(self, level: Level, sigmas: int | None = None) -> Comparator:
        """The μ at which CLs is ε."""

        def compare(mu: Real) -> Real | int:
            if sign(mu) <= 0:
                return 1
            if sigmas is None and mu <= self._observed.best_fit() and level.tail() <= HALF:
                # Here CLs = 1/(2Φ(a)), which exceeds ½ by less than any precision may show.
                return 1
            t, a = self._arguments(mu, sigmas)
            if is_zero(t):
                # CLs = 2Φ(−a), which can equal ε exactly at a level in sigmas.
                return -decided(level.normal_excess(a, a))
            return decided((_tail_ratio(t, a) / level.tail()).log())

        return compare

    def _arguments(self, mu: Real, sigmas: int | None) -> tuple[Real, Real]:
        """t and a, for μ > 0."""
        square = _test_statistic(self._asimov, mu)
        a = sqrt(square)
        if sigmas is not None:
            return arb(-sigmas), a
        q = _test_statistic(self._observed, mu)
        if is_zero(q - square):
            return ZERO, a
        first, second = sqrt(q) - a, (q - square) / (2 * a)
        if q < square:
            return first, a
        if q > square:
            return second, a
        return arb(first).union(second), a


def _test_statistic(likelihood: Likelihood, mu: Real) -> Real:
    """q(μ) = D(μ) − D(μ̂) for μ > μ̂, and 0 otherwise, with μ̂ ≥ 0 and μ > 0."""
    best = likelihood.best_fit()
    if mu <= best:
        return ZERO
    change = likelihood.deviance_change(mu, best)
    assert change is not None
    return change if mu > best else arb(change).union(0)


def _tail_ratio(t: Real, a: Real) -> arb:
    return normal_tail(t + a) / normal_tail(t)
