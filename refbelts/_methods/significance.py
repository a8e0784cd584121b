"""How unlikely a count is under background alone."""

from gmpy2 import mpq

from refbelts._data.counts import Counts
from refbelts._methods.background_count import tails
from refbelts._methods.profile import likelihood
from refbelts._numerics.ball import Ball, Value, exact_sign, integer_bits
from refbelts._numerics.elementary import sqrt
from refbelts._numerics.normal import normal_ppf
from refbelts._numerics.rounding import BallWithTieBreaker, compare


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
