"""The unified intervals of Feldman and Cousins for counts (Sec. 2).

Outcome m is ranked by p_λ(m)/p_max(m,b)(m), where λ = b + θ. docs/algorithms.md proves the two
facts that make the search short: a run's probability at its segment's outer end grows from one
segment to the next; and the upper end is a sawtooth in b, whose successive peaks fall.
"""

import math
from functools import partial
from statistics import NormalDist

from gmpy2 import mpq

from refbelts._data.counts import Counts
from refbelts._inputs.level import Level
from refbelts._methods.construction import LabelledEnd, Side, Tails, accepted_set, outer_end
from refbelts._methods.procedure import Method
from refbelts._numerics.ball import Ball, Value, maximum
from refbelts._numerics.elementary import exp, log
from refbelts._numerics.gamma import Point, gamma_guard_bits, poisson_point
from refbelts._numerics.roots import solve_with_derivative


def best_log_likelihood(m: int, background: mpq, prec: int) -> Ball:
    """g(m) = m ln max(m, b) − max(m, b): the log-rank of m is m ln λ − λ − g(m)."""
    mean = Ball.of(max(background, mpq(m)), prec)
    return m * log(mean) - mean if m else -mean


def log_rank(m: int, background: mpq, theta: Ball) -> Ball:
    """ln of p_λ(m)/p_max(m,b)(m), for λ > 0 or m = 0."""
    mean = theta + background
    return (m * log(mean) if m else 0) - mean - best_log_likelihood(m, background, theta.prec)


def guard_bits(data: Counts, level: Level) -> int:
    """The bits that the Poisson sums and their comparison with cl lose."""
    size = data.n + int(data.background) + level.tail_bits + 1
    return gamma_guard_bits(size) + level.cl_bits + 8


def guess_run(data: Counts, level: Level, direction: int) -> int:
    """The length of the run whose probability is cl, by the normal approximation."""
    n, b = data.n, data.background
    z = math.sqrt(2 * math.log(2) * level.tail_bits)
    if level.tail_bits < 900:
        z = -NormalDist().inv_cdf(float(level.tail(64)) / 2)
    width, gap = z * math.sqrt(max(n, float(b))), max(int(b) - n, 0)
    # Far below b only the upper tail is left out, so the run reaches half as far past b.
    both_tails = width / (gap + width) if gap else 1
    return gap + int(width * (0.7 + 1.3 * both_tails) + direction * z * z * both_tails)


class UnifiedSide(Side):
    """One side of the construction for a count n over a background b."""

    def __init__(self, data: Counts, level: Level, direction: int, bits: int) -> None:
        self.n, self.background, self.direction = data.n, data.background, direction
        self.prec = bits + guard_bits(data, level)
        self.tail = Ball.of(level.tail(self.prec), self.prec)
        # All outcomes up to b tie with n at θ = 0, and those above n outrank it just after.
        self.first = max(int(self.background) - self.n, 0) if direction > 0 else 0
        self.stop = None if direction > 0 else self.n + 1
        self.guess = guess_run(data, level, direction)
        self._mean = Ball.of(self.background, self.prec)
        self._own_log_likelihood = best_log_likelihood(self.n, self.background, self.prec)
        self._swaps: dict[int, Value] = {}
        self._points: dict[tuple[int, int, int, int], Point] = {}

    def swap_point(self, j: int) -> Value:
        if j not in self._swaps:
            self._swaps[j] = self._swap(self.n + self.direction * j)
        return self._swaps[j]

    def _swap(self, m: int) -> Value:
        n, b = self.n, self.background
        if m < 0 or max(m, n) <= b:
            return mpq(0)
        mean = exp((best_log_likelihood(m, b, self.prec) - self._own_log_likelihood) / (m - n))
        return LabelledEnd(mean - self._mean, (min(m, n), max(m, n)), is_swap=True)

    def run(self, j: int) -> tuple[int, int]:
        """The first and last of the j outcomes."""
        return (self.n + 1, self.n + j) if self.direction > 0 else (self.n - j, self.n - 1)

    def point(self, count: int, theta: Ball) -> Point:
        """The Poisson distribution of mean b + θ at a count."""
        key = (count, theta.man, theta.rad, theta.exp)
        if key not in self._points:
            self._points[key] = poisson_point(count, theta + self._mean)
        return self._points[key]

    def tails(self, j: int, theta: Ball) -> Tails:
        first, last = self.run(j)
        under, over = self.point(first - 1, theta), self.point(last, theta)
        if self.direction > 0:
            return Tails(under.cdf, over.sf, under.pdf, over.pdf)
        return Tails(over.sf, under.cdf, over.pdf, under.pdf)

    def rejects_all_later(self, j: int) -> bool:
        return True

    def label_root(self, j: int, root: Ball) -> Ball:
        return LabelledEnd(root, self.run(j), is_swap=False)


def _lower_end(data: Counts, level: Level, bits: int) -> Value:
    if data.n <= data.background:
        return mpq(0)
    return outer_end(partial(UnifiedSide, data, level, -1), bits)[0]


def raw(data: Counts, level: Level, bits: int) -> tuple[Value, Value]:
    """The closed hull of the accepted set."""
    upper = outer_end(partial(UnifiedSide, data, level, 1), bits)[0]
    return _lower_end(data, level, bits), upper


def raw_pieces(data: Counts, level: Level, bits: int) -> list[Value]:
    """The ends of the pieces of the accepted set."""
    below = None if data.n <= data.background else partial(UnifiedSide, data, level, -1)
    return accepted_set(below, partial(UnifiedSide, data, level, 1), bits)


def published(data: Counts, level: Level, bits: int) -> tuple[Value, Value]:
    """The raw interval, its upper end raised to the highest raw upper end at any b′ ≥ b."""
    upper, side, j = outer_end(partial(UnifiedSide, data, level, 1), bits)
    return _lower_end(data, level, bits), _maximum_over_backgrounds(data, side, j, upper)


def _maximum_over_backgrounds(data: Counts, side: Side, j: int, upper: Value) -> Value:
    """The supremum of the raw upper end over b′ ≥ b, given `upper` in segment j at b itself.

    The raw upper end falls with b′, except for a jump up whenever the probability of a run falls to
    cl at the outer end of its segment. Only the next jump, that of run j, can exceed `upper`.
    """
    n, b, prec = data.n, data.background, side.prec
    outer = Ball.of(side.swap_point(j + 1), prec)
    # As a function of b′ ≥ b, the segment's outer end is highest at b′ = max(b, n).
    if (upper - (outer - max(n - b, mpq(0)))).sign > 0:
        return upper
    next_count = n + j + 1
    farthest = Ball.of(next_count - b, prec)
    tails = side.tails(j, farthest)
    if tails.near + tails.far < side.tail:
        return upper
    mean = side.crossing(j, outer, farthest, into_set=True) + b
    log_rank_deficit = next_count * log(next_count / mean) + mean - next_count

    def objective(theta: Ball) -> tuple[Ball, Ball]:
        """The log-rank of `next_count` minus that of n, at λ = mean and b′ = mean − θ."""
        background = mean - theta
        return theta + n * log(background / mean) - log_rank_deficit, 1 - n / background

    if not n:
        return maximum(upper, log_rank_deficit)
    return maximum(upper, solve_with_derivative(objective, outer, None, mean - n))


RAW = Method(
    "feldman-cousins-raw",
    raw,
    "likelihood-ratio ordering, with no rule in b",
    likelihood_ratio_ordering=True,
    pieces=raw_pieces,
)
PUBLISHED = Method(
    "feldman-cousins",
    published,
    "likelihood-ratio ordering, as in the published tables",
    likelihood_ratio_ordering=True,
)
