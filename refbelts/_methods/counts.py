"""Bounds that hold for every method for counts, which keep sums over n finite.

If the interval for n contains θ, then n's rank, the likelihood ratio p_λ(n)/p_max(n,b)(n), is at
least ε/2; docs/algorithms.md shows why. The exception is an upper limit, whose interval reaches
down to 0 for every n. A new method needs its own argument there.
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
    # ln(2/ε) ≤ (tail_bits + 1)·ln 2, and ln 2 < 0.694.
    return max(level.tail_bits + 1 for level in procedure.levels) * 694 // 1000 + 1


def possible_counts(procedure: Procedure, background: mpq, theta: mpq) -> range:
    """A range that includes every count whose interval contains θ."""
    mean, max_log_rank_deficit = background + theta, deepest_rank(procedure)
    at = Ball.of(theta, 40 + gamma_guard_bits(mean + max_log_rank_deficit))

    def excluded(n: int) -> bool:
        if n and not mean:
            return True
        return (log_rank(n, background, at) + max_log_rank_deficit).sign < 0

    middle = int(mean)
    least = first_true(lambda n: not excluded(n), middle, 0, middle)
    return range(least, first_true(excluded, middle + 1, middle + 1))


def likely_counts(mean: mpq, bits: int) -> tuple[range, Ball, Ball]:
    """A range of counts with Poisson probability about 1 − 2^−bits, and the tails on each side."""
    nats, middle = bits * math.log(2), int(mean)
    half_width = int(math.sqrt(2 * nats) * (isqrt(middle) + 1)) + 1
    at = Ball.of(mean, 40 + gamma_guard_bits(mean + bits))

    def negligible(n: int) -> bool:
        upper_tail = poisson_point(n, at).sf
        return upper_tail.is_zero or upper_tail.magnitude < -bits

    counts = range(
        max(middle - half_width, 0), first_true(negligible, middle + half_width, middle) + 1
    )
    return counts, poisson_point(counts[0] - 1, at).cdf, poisson_point(counts[-1], at).sf
