"""The 1999 procedure (Sec. 3): the unified ordering, given at most n background events."""

from collections.abc import Callable
from functools import partial

from gmpy2 import mpq

from refbelts._base import limits
from refbelts._data.counts import Counts
from refbelts._inputs.level import Level
from refbelts._methods import feldman_cousins
from refbelts._methods.construction import Side, Tails, accepted_set, outer_end
from refbelts._methods.feldman_cousins import UnifiedSide, log_rank
from refbelts._methods.procedure import BeltLimits, Method
from refbelts._numerics.ball import Ball, Undecided, Value
from refbelts._numerics.conditional import ConditionalCount
from refbelts._numerics.elementary import exp, log
from refbelts._numerics.gamma import poisson_point
from refbelts._numerics.roots import solve_with_derivative


class _LowerSide(UnifiedSide):
    """Outcomes up to n keep their unified ranks, and their probabilities are divided by P_b(n)."""

    def __init__(self, data: Counts, level: Level, bits: int) -> None:
        super().__init__(data, level, -1, bits)
        excluded = poisson_point(self.n, Ball.of(self.background, self.prec)).sf
        self.tail += level.cl(self.prec) * excluded
        self._data, self._level = data, level

    def accepts(self, j: int, k: int) -> bool:
        try:
            return super().accepts(j, k)
        except Undecided:
            # At θ = 0 the run leaves out p_b(n)/P_b(n), a rational that can equal ε. Every θ just
            # above 0 is then accepted, and the set is closed.
            exact = self._data.posterior.exact_pdf_and_sf(mpq(0)) if k == self.stop else None
            if exact and exact[0] == self._level.tail(64):
                return True
            raise

    def label_root(self, j: int, root: Ball) -> Ball:
        return root


class _UpperSide(Side):
    """Outcomes above n. The maximum-likelihood θ of each must be found numerically."""

    direction, first, stop = 1, 0, None

    def __init__(self, data: Counts, level: Level, bits: int) -> None:
        self._n, self._background = data.n, data.background
        self.prec = bits + feldman_cousins.guard_bits(data, level) + 8
        self.tail = Ball.of(level.tail(self.prec), self.prec)
        self.guess = feldman_cousins.guess_run(Counts.known(self._n, mpq(0)), level, 1)
        self._count = ConditionalCount(self._n, self._background, self.prec)
        self._mode = Ball.of(max(self._n - self._background, mpq(0)), self.prec)
        self._swaps: dict[int, Value] = {}

    def swap_point(self, j: int) -> Value:
        if j not in self._swaps:
            self._swaps[j] = self._swap(j)
        return self._swaps[j]

    def _swap(self, j: int) -> Ball:
        n, b, k, pmf = self._n, self._background, self._n + j, self._count.pmf

        def negative_score(theta: Ball) -> tuple[Ball, Ball]:
            # d pmf(k)/dθ = pmf(k − 1) − pmf(k), so the maximum is where the two are equal.
            here, before = pmf(k, theta), pmf(k - 1, theta)
            earlier = pmf(k - 2, theta) / before if k > 1 else 0
            return log(here / before), before / here - earlier

        best = solve_with_derivative(negative_score, self._mode + j)
        max_pmf = pmf(k, best)

        def log_rank_difference(theta: Ball) -> tuple[Ball, Ball]:
            here = pmf(k, theta)
            slope = pmf(k - 1, theta) / here - n / (theta + b)
            return log(here / max_pmf) - log_rank(n, b, theta), slope

        middle = (self._mode + best).scaled(-1)
        return solve_with_derivative(log_rank_difference, middle, self._mode, best)

    def tails(self, j: int, theta: Ball) -> Tails:
        count, n = self._count, self._n
        rates = count.pmf(n, theta), count.pmf(n + j, theta)
        return Tails(count.cdf(n, theta), count.sf(n + j, theta), *rates)

    def rejects_all_later(self, j: int) -> bool:
        # By Chernoff's bound, the probability beyond the run is at most n's likelihood ratio. That
        # and Pr(M ≤ n) both fall with θ.
        theta = Ball.of(self.swap_point(j + 1), self.prec)
        bound = self._count.cdf(self._n, theta) + exp(log_rank(self._n, self._background, theta))
        return (self.tail - bound).sign > 0


def _lower_side(data: Counts, level: Level) -> Callable[[int], Side] | None:
    return None if data.n <= data.background else partial(_LowerSide, data, level)


def conditional(data: Counts, level: Level, bits: int) -> tuple[Value, Value]:
    """The closed hull of the accepted set."""
    if not data.background:
        return feldman_cousins.raw(data, level, bits)
    below = _lower_side(data, level)
    lower = mpq(0) if below is None else outer_end(below, bits)[0]
    return lower, outer_end(partial(_UpperSide, data, level), bits)[0]


def conditional_pieces(data: Counts, level: Level, bits: int) -> list[Value]:
    """The ends of the pieces of the accepted set."""
    return accepted_set(_lower_side(data, level), partial(_UpperSide, data, level), bits)


CONDITIONAL = Method(
    "roe-woodroofe-1999",
    conditional,
    "likelihood-ratio ordering, given what is known of the background",
    likelihood_ratio_ordering=True,
    conditional=True,
    pieces=conditional_pieces,
    costly=True,
    max_n=limits.CONDITIONAL_COUNT,
    max_digits=limits.CONDITIONAL_DIGITS,
    belt_limits=BeltLimits(
        max_mean=limits.CONDITIONAL_BELT_MEAN,
        max_digits_at_small_mean=limits.BELT_DIGITS,
        max_sensitivity_background=limits.CONDITIONAL_SENSITIVITY_BACKGROUND,
    ),
)
