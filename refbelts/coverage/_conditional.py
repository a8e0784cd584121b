"""Coverage given what the observation tells of the error or the background (the appendix)."""

from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate

from gmpy2 import mpq

from refbelts._data.counts import Counts
from refbelts._data.measurement import Measurement
from refbelts._methods.credible import SHORTEST
from refbelts._methods.procedure import Procedure
from refbelts._numerics.ball import Ball, Value, maximum
from refbelts._numerics.conditional import ConditionalCount
from refbelts._numerics.integers import first_true
from refbelts._numerics.negative_binomial import NegativeBinomial
from refbelts._numerics.normal import normal_point
from refbelts._numerics.rounding import BallWithTieBreaker


def gaussian_conditional(procedure: Procedure, data: Measurement, bits: int) -> Value:
    """Prob[x − u ≤ Δ′ ≤ x − ℓ | Δ′ ≤ x], for a fresh standard normal error Δ′."""
    level = procedure.level
    bits += data.posterior.guard_bits(level.tail_bits) + level.cl_bits
    lower, upper = procedure.ends(data, bits)
    if not upper > 0:
        return mpq(0)
    start, stop = Ball.of(maximum(lower, mpq(0)), bits), Ball.of(upper, bits)
    if ((stop - start) * (abs(data.x) + 1)).magnitude < -bits // 2:
        # The difference of two tails would cancel entirely, and the density is all but constant.
        coverage = data.posterior.pdf(start.hull(stop)) * (stop - start)
    else:
        low, high = normal_point(data.x - stop), normal_point(data.x - start)
        coverage = (high.cdf - low.cdf) / normal_point(Ball.of(data.x, bits)).cdf
    cl = level.cl(bits)
    return BallWithTieBreaker(
        coverage, lambda q: _compare_with_cl(procedure, data.x, start) if q == cl else None
    )


def _compare_with_cl(procedure: Procedure, x: mpq, lower: Ball) -> int | None:
    """The sign of the conditional coverage minus cl, where it is known. It settles a tie."""
    method = procedure.method
    # By the appendix's first theorem it is cl wherever the interval is a credible one.
    if (method.credible and not method.takes_upper_cl) or (x == 0 and not procedure.upper_cl):
        return 0
    if method.takes_upper_cl:
        return None if procedure.upper_cl else int(x > 0)
    symmetric = x > 0 and lower > x / 2
    if method.conditional:
        return 0 if x < 0 or symmetric else None
    # The classical x ∓ Φ⁻¹(1 − ε/2) has cl/Φ(x).
    return 1 if symmetric else None


def count_distribution(
    data: Counts, theta: mpq, bits: int
) -> tuple[Callable[[int], Value], Callable[[int], Value]]:
    """k_(θ,n) and K_(θ,n), as functions of m."""
    n, b = data.n, data.background
    if theta:
        count, at = ConditionalCount(n, b, bits), Ball.of(theta, bits)
        return lambda m: count.pmf(m, at), lambda m: count.cdf(m, at)
    # Without a signal they are rational, and can equal the ends' tails exactly.
    terms = NegativeBinomial(b, mpq(0)).exact_relative_pmf(n)
    sums = list(accumulate(terms))
    return (
        lambda m: terms[m] / sums[n] if m <= n else mpq(0),
        lambda m: sums[min(m, n)] / sums[n] if m >= 0 else mpq(0),
    )


def poisson_conditional(procedure: Procedure, data: Counts, theta: mpq, bits: int) -> Value:
    """Prob_θ[S(u) ≤ K_(θ,n)(M) ≤ S(ℓ) | at most n are background]; S is the posterior tail."""
    level = procedure.level
    bits += (
        data.posterior.guard_bits(level.tail_bits + int(theta)) + level.cl_bits + level.tail_bits
    )
    base = (
        procedure
        if procedure.upper_level is None
        else replace(procedure, method=SHORTEST, upper_level=None)
    )
    lower, upper = base.ends(data, bits)
    if upper < 0 or (upper == 0 and theta):
        return mpq(0)
    # An upper end that is 0 or a quantile has a tail that is known exactly.
    sf_at_upper: Value = mpq(1) if upper == 0 else data.posterior.evaluate(Ball.of(upper, bits)).sf
    if base.method.credible and not base.method.equal_tails and not lower > 0:
        sf_at_upper = level.tail(bits)
    if base.method.credible_equal_tails:
        sf_at_upper = level.tail(bits) / 2
    if procedure.upper_level is not None:
        sf_at_upper = -maximum(-sf_at_upper, -procedure.upper_level.tail(bits))
    _, cdf = count_distribution(data, theta, bits)
    guess = int(theta) + min(data.n, int(data.background))
    # K_(θ,n)(n) is the posterior's tail at θ, so it ties with an exact end that equals θ.
    first = data.n if upper == theta else first_true(lambda m: not cdf(m) < sf_at_upper, guess, 0)
    if not lower > 0:
        return 1 - cdf(first - 1) if first else mpq(1)
    equal_tails = base.method.credible_equal_tails
    sf_at_lower = (
        1 - sf_at_upper if equal_tails else data.posterior.evaluate(Ball.of(lower, bits)).sf
    )
    stop = first_true(lambda m: sf_at_lower < cdf(m), guess, first)
    return cdf(stop - 1) - cdf(first - 1) if stop > first else mpq(0)
