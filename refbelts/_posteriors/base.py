"""What the solvers need to know of a posterior."""

from abc import ABC, abstractmethod
from typing import Literal

from gmpy2 import mpq

from refbelts._inputs.level import Level
from refbelts._numerics.ball import Ball, Value
from refbelts._numerics.gamma import Point

Moment = Literal["mean", "std"]
#: A starting point, which decides no result.
Guess = float | mpq


class Posterior(ABC):
    """A unimodal density on θ ≥ 0. Methods work at the precision of their argument."""

    #: Whether the mode is exactly 0.
    peaks_at_zero: bool
    #: Above this many bits, a solution at half the precision is a cheaper start than a search.
    search_bits: float = 500

    @abstractmethod
    def guard_bits(self, tail_bits: int = 0) -> int:
        """The bits lost in evaluating it, out to where the tail is 2^−tail_bits."""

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
        """The derivative of the log of the density, over the whole ball."""

    @abstractmethod
    def evaluate(self, theta: Ball) -> Point:
        """The density and both tails."""

    @abstractmethod
    def moment(self, which: Moment, prec: int) -> Value:
        """The mean or the standard deviation."""

    def adjust_for_heavy_tail(self, start: Ball, level: Level) -> Ball:
        """Move a rough quantile out, if the tail is much heavier than the outline suggests."""
        return start

    def guess_pdf_at_zero(self, prec: int) -> Ball:
        """The density at 0 as a search needs it: 0 will do where it is negligible."""
        return self.pdf(Ball.of(0, prec)).mid

    def guess_quantile(self, level: Level) -> Guess | None:
        """A point near the quantile, where that is cheap."""
        return None

    def guess_shortest(self, level: Level) -> tuple[Guess, Guess] | None:
        """Points near the ends of the shortest interval, where that is cheap."""
        return None

    def exact_pdf_and_sf(self, theta: mpq) -> tuple[mpq, mpq] | None:
        """The density at θ and the mass above it, if they are rationals of modest size."""
        return None

    def quantile_with_tie_breaker(self, level: Level, theta: Ball) -> Value:
        """Add what is known exactly about a quantile, which may settle a tie in rounding."""
        return theta

    def shortest_with_tie_breakers(
        self, level: Level, lower: Ball, upper: Ball
    ) -> tuple[Value, Value]:
        """The same for a two-sided interval."""
        return lower, upper
