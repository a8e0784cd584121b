"""Bounds that hold for every method for counts, which keep sums over n finite.

If an interval for n holds θ, then n's rank p_λ(n)/p_max(n,b)(n) is at least ε/2; docs/algorithms.md
shows why. The one exception is `upper`, whose intervals reach down to 0 for every n. A new method
needs its own argument there.
"""

import math

from gmpy2 import isqrt, mpq

from refbelts._methods.feldman_cousins import log_rank
from refbelts._methods.procedure import Procedure
from refbelts._numerics.ball import Ball
from refbelts._numerics.gamma import gamma_guard_bits, poisson_point
from refbelts._numerics.integers import first_true


def deepest_rank(procedure: Procedure) -> int:
    """A whole number L such that no accepted count has a rank below e^−L."""
    return max(level.tail_bits + 1 for level in procedure.levels) * 694 // 1000 + 1


def possible_counts(procedure: Procedure, background: mpq, theta: mpq) -> range:
    """Counts among which are all whose interval holds θ."""
    mean, depth = background + theta, deepest_rank(procedure)
    at = Ball.of(theta, 40 + gamma_guard_bits(mean + depth))

    def excluded(n: int) -> bool:
        if n and not mean:
            return True
        return (log_rank(n, background, at) + depth).sign < 0

    middle = int(mean)
    least = first_true(lambda n: not excluded(n), middle, 0, middle)
    return range(least, first_true(excluded, middle + 1, middle + 1))


def likely_counts(mean: mpq, bits: int) -> tuple[range, Ball, Ball]:
    """The counts that hold all but about 2^−bits of a Poisson distribution, and both rests."""
    nats, middle = bits * math.log(2), int(mean)
    reach = int(math.sqrt(2 * nats) * (isqrt(middle) + 1)) + 1
    at = Ball.of(mean, 40 + gamma_guard_bits(mean + bits))

    def negligible(n: int) -> bool:
        rest = poisson_point(n, at).sf
        return rest.is_zero or rest.magnitude < -bits

    counts = range(max(middle - reach, 0), first_true(negligible, middle + reach, middle) + 1)
    return counts, poisson_point(counts[0] - 1, at).cdf, poisson_point(counts[-1], at).sf
