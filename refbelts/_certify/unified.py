"""Feldman and Cousins's ordering for counts, and their rule in b."""

from flint import arb, ctx, fmpq

from refbelts._certify.balls import Real, enclose_root, is_zero, precision, size_bits
from refbelts._certify.gamma import poisson_tails
from refbelts._certify.ordering import Ordering, chernoff_rejects, log_rank


class Unified(Ordering):
    """Counts are Poisson with mean b + θ."""

    def log_rank_ratio(self, m: int, theta: Real) -> arb:
        return log_rank(m, self.background, theta) - log_rank(self.n, self.background, theta)

    def equal_rank_point(self, m: int) -> Real:
        # The log of the ratio of ranks is linear in ln(b + θ), with slope m − n.
        mean = max(fmpq(m), fmpq(self.n), self.background)
        ratio = self.log_rank_ratio(m, mean - self.background)
        return mean * (ratio / (self.n - m)).exp() - self.background

    def excess(self, first: int, last: int, theta: Real) -> Real:
        # The sum keeps the digits of θ even where the tails need few.
        with precision(ctx.prec + size_bits(self.background, theta)):
            mean = self.background + theta
        return self.level.tail() - poisson_tails(first - 1, mean)[0] - poisson_tails(last, mean)[1]

    def run_length_near_zero(self) -> int:
        return max(int(self.background.floor()) - self.n, 0)

    def upper_over_backgrounds(self, t: Real) -> int:
        """The supremum of the upper end over all b′ ≥ b, as a comparator.

        The raw end falls with b′, but for upward jumps. Only the first jump can exceed its value
        at b; docs/certification.md proves it.
        """
        raw = self.upper(t)
        n, start = self.n, max(self.background, fmpq(self.n))
        if raw > 0 or chernoff_rejects(n, start, t, self.level):
            return raw
        later, length, theta = self._next_jump(t)
        return 1 if later.run_excess_sign(length, 1, theta) < 0 else raw

    def distance_to_supremum(self, t: Real) -> arb:
        """As `distance_to_upper`, for `upper_over_backgrounds`."""
        distance = self.distance_to_upper(t)
        later, length, theta = self._next_jump(t)
        if not length:
            return distance
        return min(distance, abs(arb(later.excess(self.n + 1, self.n + length, theta))).mid())

    def _next_jump(self, t: Real) -> tuple["Unified", int, Real]:
        """Raise b′ until one more count outranks n at θ = t.

        Returns the ordering at max(b, n), its run's length at t, and the θ that gives that ordering
        the mean b′ + t.
        """
        n, start = self.n, max(self.background, fmpq(self.n))
        later = Unified(n, start, self.level)
        length = later.run_length(t, 1)
        m = n + length + 1

        def log_rank_ratio(background: arb) -> arb:
            return log_rank(m, background, t) - log_rank(n, background, t)

        background: Real = fmpq(m) if is_zero(t) else enclose_root(log_rank_ratio, start, m - t)
        return later, length, background - start + t
