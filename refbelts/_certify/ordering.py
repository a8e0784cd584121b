"""The hull of the θ that a likelihood-ratio ordering accepts for a count, islands included."""

from abc import ABC, abstractmethod

from flint import arb, fmpq

from refbelts._certify.balls import ZERO, Real, Undecided, is_zero, precision, sign, zero
from refbelts._certify.normal import Level

#: Most steps of a sweep are far from a tie, and integrals cost far less at this precision.
_LOW_PRECISION = 64


def log_rank(m: int, background: Real, theta: Real) -> arb:
    """ln(p_(b+θ)(m) / p_max(m,b)(m)), for b + θ > 0 or m = 0."""
    if m == 0:
        return -arb(theta)
    best = arb(background).max(m)
    gain = (background - best) + theta
    return m * ((background + theta) / best).log() - gain


def chernoff_rejects(m: int, background: fmpq, theta: Real, level: Level) -> bool:
    """Whether Chernoff's bound rejects, for the count m, θ and all that lie farther out."""
    if m and is_zero(background + theta):
        return True
    return 2 * log_rank(m, background, theta).exp() < level.tail()


class Ordering(ABC):
    """The counts that outrank n form a run beside it: above for side = 1, below for side = −1.

    The run grows as θ moves away from the best fit, and a fixed run's mass is unimodal in θ.
    """

    def __init__(self, n: int, background: fmpq, level: Level) -> None:
        self.n, self.background, self.level = n, background, level
        self.best = max(n - background, ZERO)

    @abstractmethod
    def log_rank_ratio(self, m: int, theta: Real) -> arb:
        """The log-rank of m minus that of n."""

    @abstractmethod
    def equal_rank_point(self, m: int) -> Real:
        """The θ at which m and n have the same rank."""

    @abstractmethod
    def excess(self, first: int, last: int, theta: Real) -> Real:
        """The probability of the counts from first to last, minus cl."""

    def run_length_near_zero(self) -> int:
        """How many counts above n outrank it at every θ > 0."""
        return 0

    def lower(self, t: Real) -> int:
        """The lower end, as a comparator."""
        if sign(t) < 0 or sign(self.best - t) <= 0:
            return zero(t)
        return zero(t) if self._accepts_beyond(t, -1) else 1

    def upper(self, t: Real) -> int:
        """The upper end, as a comparator."""
        if sign(t) < 0 or (self.best > 0 and sign(self.best - t) >= 0):
            return 1
        return 1 if self._accepts_beyond(t, 1) else zero(t)

    def distance_to_upper(self, theta: Real) -> arb:
        """A number that vanishes linearly at the upper end, only to guide secant steps.

        At that end either the run's mass passes cl, or another count joins the run.
        """
        last = self.n + self.run_length(theta, 1)
        candidates = [self.log_rank_ratio(last + 1, theta)]
        if last > self.n:
            candidates.append(self.log_rank_ratio(last, theta))
            candidates.append(arb(self.excess(self.n + 1, last, theta)))
        return min(abs(candidate).mid() for candidate in candidates)

    def run_length(self, theta: Real, side: int) -> int:
        """How many counts outrank n at θ; at θ = 0 and side = 1, just above it."""
        inside = self.run_length_near_zero() if side > 0 else 0
        if is_zero(theta):
            return inside if side > 0 else self.n

        def outranks(k: int) -> bool:
            m = self.n + side * k
            return m >= 0 and sign(self.log_rank_ratio(m, theta)) > 0

        step = 1
        while outranks(inside + step):
            inside, step = inside + step, 2 * step
        while step := step // 2:
            if outranks(inside + step):
                inside += step
        return inside

    def run_excess_sign(self, length: int, side: int, theta: Real) -> int:
        """The sign of (the mass of a run) − cl."""
        if length == 0:
            return -1
        first, last = sorted((self.n + side, self.n + side * length))
        try:
            with precision(_LOW_PRECISION):
                return sign(self.excess(first, last, theta))
        except Undecided:
            return sign(self.excess(first, last, theta))

    def _accepts_beyond(self, theta: Real, side: int) -> bool:
        """Whether the closure of the accepted set has a point on the far side of θ."""
        if chernoff_rejects(self.n, self.background, theta, self.level):
            return False
        length, stride = self.run_length(theta, side), 1
        if self.run_excess_sign(length, side, theta) <= 0:
            return True
        # Here the run holds more than cl at θ. If it also does where a later count overtakes n,
        # then it does all the way there, and so do the longer runs that take its place.
        while not chernoff_rejects(self.n, self.background, theta, self.level):
            m = self.n + side * (length + stride)
            edge = self.equal_rank_point(m) if m >= 0 else ZERO
            if self.run_excess_sign(length, side, edge) > 0:
                if m < 0:
                    break
                theta, length, stride = edge, length + stride, 4 * stride
            elif stride == 1:
                return True
            else:
                stride = max(stride // 8, 1)
        return False
