"""What the solvers need to know of a posterior."""

from abc import ABC, abstractmethod
from typing import Literal

from gmpy2 import mpq

from refbelts._inputs.level import Level
from refbelts._numerics.ball import Ball, Value
from refbelts._numerics.gamma import Point
from refbelts._numerics.normal import normal_guard_bits
from refbelts._posteriors.seed import Seed

Moment = Literal["mean", "std"]
#: A starting point for a search. It affects the speed, and never a result.
Guess = float | mpq


class Posterior(ABC):
    """A unimodal density on θ ≥ 0. Methods work at the precision of their argument."""

    #: Whether the mode is exactly 0.
    peaks_at_zero: bool
    #: A search runs at up to this many bits. Above it, a solution at half the precision is refined.
    search_bits: float = 500

    @abstractmethod
    def guard_bits(self, tail_bits: int = 0) -> int:
        """The bits that evaluation loses to cancellation, out to where the tail is 2^−tail_bits."""

    @abstractmethod
    def mode(self, prec: int) -> Value:
        """θ_max."""

    @abstractmethod
    def location_and_scale(self, prec: int) -> tuple[Ball, Ball]:
        """A rough centre and width, from which searches start."""

    @abstractmethod
    def pdf(self, theta: Ball) -> Ball:
        """The normalised density."""

    @abstractmethod
    def dlogpdf(self, theta: Ball) -> Ball:
        """d ln pdf/dθ, enclosed over the whole ball."""

    @abstractmethod
    def evaluate(self, theta: Ball) -> Point:
        """The pdf, the cdf and the survival function."""

    @abstractmethod
    def moment(self, which: Moment, prec: int) -> Value:
        """The mean or the standard deviation."""

    def rounding_bits(self, theta: mpq) -> int:
        """The bits lost to the rounding of θ. No log-density falls faster than θ²."""
        return normal_guard_bits(theta)

    def cdf_guard_bits(self, small_bits: int, bits: int) -> int:
        """The further bits that are lost in giving a cdf of 2^−small_bits to `bits` bits."""
        return small_bits

    def adjust_for_heavy_tail(self, start: Ball, level: Level) -> Ball:
        """Move a rough quantile out, if the tail is much heavier than a normal one."""
        return start

    def guess_pdf_at_zero(self, prec: int) -> Ball:
        """The density at 0, roughly. It only guides a search, so 0 will do if it is negligible."""
        return self.pdf(Ball.of(0, prec)).mid

    def seed(self, level: Level) -> Seed | None:
        """A cheap source of starting points, if there is one."""
        return None

    def guess_quantile(self, level: Level) -> Guess | None:
        """A point near the quantile, or None if there is no cheap guess."""
        seed = self.seed(level)
        return None if seed is None else seed.quantile()

    def guess_shortest(self, level: Level) -> tuple[Guess, Guess] | None:
        """Points near the ends of the shortest interval, or None if there is no cheap guess."""
        seed = self.seed(level)
        return None if seed is None else seed.shortest()

    def exact_pdf_and_sf(self, theta: mpq) -> tuple[mpq, mpq] | None:
        """The pdf and the survival function as rationals, or None if they are not cheap ones."""
        return None

    def quantile_with_tie_breaker(self, level: Level, theta: Ball) -> Value:
        """Add what is known exactly about a quantile, which may settle a tie in rounding."""
        return theta

    def shortest_with_tie_breakers(
        self, level: Level, lower: Ball, upper: Ball
    ) -> tuple[Value, Value]:
        """Add what is known exactly about the ends of a two-sided shortest interval."""
        return lower, upper
