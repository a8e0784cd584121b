"""Coverage given what the observation tells of the error or the background (the appendix)."""

from collections.abc import Callable
from itertools import accumulate

from gmpy2 import mpq

from refbelts._methods.table import Procedure
from refbelts._numerics.ball import Ball, Value, larger
from refbelts._numerics.conditional import ConditionalCount
from refbelts._numerics.integers import first_true
from refbelts._numerics.normal import normal_point
from refbelts._numerics.rounding import Marked
from refbelts._posteriors.gaussian import Gaussian
from refbelts._posteriors.poisson import Poisson


def gaussian_conditional(procedure: Procedure, observed: Gaussian, bits: int) -> Value:
    """Prob[x − u ≤ Δ′ ≤ x − ℓ | Δ′ ≤ x], for a fresh standard normal error Δ′."""
    level = procedure.level
    bits += observed.guard(level.tail_bits) + level.cl_bits
    lower, upper = procedure.ends(observed, bits)
    if not upper > 0:
        return mpq(0)
    least, most = (Ball.of(observed.x - end, bits) for end in (upper, larger(lower, mpq(0))))
    coverage = (normal_point(most).below - normal_point(least).below) / observed.marginal(
        bits
    ).below
    # By the appendix's first theorem it is cl for these two, which settles a tie in rounding.
    known = level.cl(bits) if procedure.method in ("shortest", "upper") else None
    return Marked(coverage, lambda value: 0 if value == known else None)


def count_distribution(
    observed: Poisson, theta: mpq, bits: int
) -> tuple[Callable[[int], Value], Callable[[int], Value]]:
    """k_(θ,n) and K_(θ,n), as functions of m."""
    n, b = observed.n, observed.background
    if theta:
        count, at = ConditionalCount(n, b, bits), Ball.of(theta, bits)
        return lambda m: count.mass(m, at), lambda m: count.at_most(m, at)
    # Without a signal they are rational, and can equal the ends' tails exactly.
    terms = list(accumulate(range(1, n + 1), lambda term, j: term * b / j, initial=mpq(1)))
    sums = list(accumulate(terms))
    return (
        lambda m: terms[m] / sums[n] if m <= n else mpq(0),
        lambda m: sums[min(m, n)] / sums[n] if m >= 0 else mpq(0),
    )


def poisson_conditional(procedure: Procedure, observed: Poisson, theta: mpq, bits: int) -> Value:
    """Prob_θ[S(u) ≤ K_(θ,n)(M) ≤ S(ℓ) | at most n are background]; S is the posterior tail."""
    level = procedure.level
    bits += observed.guard(level.tail_bits + int(theta)) + level.cl_bits + level.tail_bits
    lower, upper = procedure.ends(observed, bits)
    if not upper > 0:
        return mpq(0)
    least: Value = observed.point(Ball.of(upper, bits)).above
    if procedure.method in ("shortest", "upper", "conservative") and not lower > 0:
        # The upper end is a quantile, so its tail is known exactly.
        least = -larger(*[-x.tail(bits) for x in (level, procedure.levels[-1])])
    _, at_most = count_distribution(observed, theta, bits)
    guess = int(theta) + min(observed.n, int(observed.background))
    first = first_true(lambda m: not at_most(m) < least, guess, 0)
    if not lower > 0:
        return 1 - at_most(first - 1) if first else mpq(1)
    most = observed.point(Ball.of(lower, bits)).above
    stop = first_true(lambda m: most < at_most(m), guess, first)
    return at_most(stop - 1) - at_most(first - 1) if stop > first else mpq(0)
