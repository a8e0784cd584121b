"""Feldman and Cousins's ordering for counts, and their rule in b."""

from flint import arb, ctx, fmpq

from refbelts._certify.balls import Real, crossing, is_zero, precision, size_bits
from refbelts._certify.gamma import poisson_tails
from refbelts._certify.ordering import Ordering, log_rank, out_of_reach


class Unified(Ordering):
    """Counts are Poisson with mean b + θ."""

    def lead(self, m: int, theta: Real) -> arb:
        return log_rank(m, self.background, theta) - log_rank(self.n, self.background, theta)

    def swap(self, m: int) -> Real:
        # The lead is linear in ln(b + θ), with slope m − n.
        mean = max(fmpq(m), fmpq(self.n), self.background)
        lead = self.lead(m, mean - self.background)
        return mean * (lead / (self.n - m)).exp() - self.background

    def excess(self, first: int, last: int, theta: Real) -> Real:
        # The sum keeps the digits of θ even where the tails need few.
        with precision(ctx.prec + size_bits(self.background, theta)):
            mean = self.background + theta
        return self.level.tail() - poisson_tails(first - 1, mean)[0] - poisson_tails(last, mean)[1]

    def head_start(self) -> int:
        return max(int(self.background.floor()) - self.n, 0)

    def upper_over_backgrounds(self, t: Real) -> int:
        """The supremum of the upper end over all b′ ≥ b, as a quantity.

        Only the next tooth of the sawtooth can win; docs/certification.md proves it.
        """
        raw = self.upper(t)
        n, start = self.n, max(self.background, fmpq(self.n))
        if raw > 0 or out_of_reach(n, start, t, self.level):
            return raw
        later = Unified(n, start, self.level)
        length = later.run_length(t, 1)
        m = n + length + 1

        def lead(background: arb) -> arb:
            return log_rank(m, background, t) - log_rank(n, background, t)

        birth: Real = fmpq(m) if is_zero(t) else crossing(lead, start, m - t)
        return 1 if later.run_side(length, 1, birth - start + t) < 0 else raw
