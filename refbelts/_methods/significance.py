"""How unlikely counts are under background alone."""

from collections.abc import Sequence

from gmpy2 import mpq

from refbelts._data.counts import Bin, Counts
from refbelts._methods.background_count import tails
from refbelts._methods.likelihood import Likelihood, fitted_background, guard_bits
from refbelts._methods.profile import likelihood
from refbelts._numerics.ball import Ball, Value, exact_sign, integer_bits
from refbelts._numerics.elementary import sqrt
from refbelts._numerics.normal import normal_point, normal_ppf
from refbelts._numerics.rounding import BallWithTieBreaker, compare
from refbelts._posteriors.events import compare_sum_with_one


def exact_test(data: Counts, bits: int) -> tuple[Value, Value | None]:
    """p = Pr(K ≥ n) for the background count K, and Φ⁻¹(1 − p) unless that is infinite."""
    n, null_count = data.n, data.under_null_test().background_count()
    if not n or not null_count.mean:
        return mpq(int(not n)), None
    rest, p = tails(n - 1, null_count, bits)
    if not compare(p, mpq(1, 2)):
        return mpq(1, 2), mpq(0)
    return p, normal_ppf(rest, p, p.prec if isinstance(p, Ball) else bits)


def likelihood_ratio(data: Counts, bits: int) -> Value | None:
    """sign(θ̂)·√W(0), unless that is infinite."""
    counts = likelihood(data)
    if not (sign := exact_sign(counts.best)):
        return mpq(0)
    prec = bits + 2 * (counts.guard_bits + integer_bits(1 / counts.best)) + 8
    rise = counts.rise_at_zero(prec)
    if rise is None:
        return None
    root = sqrt(Ball.of(2 * rise, prec)) * sign
    if isinstance(rise, Ball):
        return root
    return BallWithTieBreaker(
        root, lambda candidate: sign * exact_sign(2 * rise - candidate * candidate)
    )


def asymptotic_test(bins: Sequence[Bin], bits: int) -> tuple[Value | None, Value]:
    """z = √q₀ for a best fit θ̂ ≥ 0, or None if that is infinite; and Φ(−z)."""
    seen = [one for one in bins if one.n]
    if not all(one.background for one in seen):
        return None, mpq(0)
    # The slope of −ln L at 0 is 1 − Σ s·n/β.
    terms = [fitted_background(one) / (one.signal * one.n) for one in seen]
    if not seen or compare_sum_with_one([1] * len(seen), terms) <= 0:
        return mpq(0), mpq(1, 2)
    prec = bits + 2 * guard_bits(bins)
    z = -Likelihood(bins, prec).signed_root(Ball.of(0, prec))[0]
    return z, normal_point(z).sf
