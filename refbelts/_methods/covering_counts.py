"""The counts whose interval contains a given θ."""

from collections.abc import Callable, Iterable
from itertools import groupby

from gmpy2 import mpq

from refbelts._base import progress
from refbelts._data.counts import Counts
from refbelts._methods.procedure import Procedure
from refbelts._numerics.ball import Ball, Value
from refbelts._numerics.integers import first_true
from refbelts._numerics.precision import decide

#: Consecutive counts, as the first and the last. A last of None means that there is none.
Run = tuple[int, int | None]


class CoveringCounts:
    """For one method, experiment and θ. With `gaps`, an accepted set is not taken as its hull."""

    def __init__(self, procedure: Procedure, data: Counts, theta: mpq, gaps: bool = False) -> None:
        self._procedure, self._data, self._theta = procedure, data, theta
        self._pieces = procedure.method.pieces if gaps else None

    def _any_piece(self, holds: Callable[[Value, Value], bool], n: int) -> bool:
        outcome = self._data.with_counts(n)

        def attempt(bits: int) -> bool:
            if self._pieces:
                ends = self._pieces(outcome, self._procedure.level, bits)
            else:
                ends = list(self._procedure.ends(outcome, bits))
            return any(map(holds, ends[::2], ends[1::2]))

        return decide(attempt, 8)

    def _covers(self, n: int) -> bool:
        theta = self._theta
        return self._any_piece(lambda lower, upper: not (lower > theta or upper < theta), n)

    def _reaches(self, n: int) -> bool:
        return self._any_piece(lambda _, upper: not upper < self._theta, n)

    def none_from(self, n: int) -> bool:
        """Whether no count from n on is known to cover. False is always a safe answer."""
        if self._procedure.method.monotonic:
            return self._any_piece(lambda lower, _: lower > self._theta, n)
        if not self._procedure.method.highest_density:
            return False
        # A log-concave density has at most c/max of its mass where it is below c, so a θ with
        # pdf(θ) < ε·pdf(x) is outside the interval. For x > θ that ratio falls as n rises.
        posterior = self._data.with_counts(n).posterior
        prec = 32 + posterior.guard_bits()
        x = posterior.location_and_scale(prec)[0]
        if (x - self._theta).sign <= 0:
            return False
        density = posterior.pdf(Ball.of(self._theta, prec))
        return (posterior.pdf(x) * self._procedure.level.tail(prec) - density).sign > 0

    def _may_start_above(self, n: int) -> bool:
        """False if at least ε of the posterior lies below θ. That share falls as n rises."""
        posterior, level = self._data.with_counts(n).posterior, self._procedure.level
        prec = 32 + posterior.guard_bits() + level.cl_bits
        if not self._theta:
            return True
        return (posterior.evaluate(Ball.of(self._theta, prec)).cdf - level.tail(prec)).sign <= 0

    def runs(self, counts: range, guess: int | None = None) -> tuple[Run, ...]:
        """Those of `counts` that cover, or for an upper limit all that do.

        `guess` is near the first of them.
        """
        method = self._procedure.method
        if not method.upper_end_rises:
            return self._one_by_one(counts)
        near = counts.start if guess is None else guess
        if method.upper_limit_only:
            return ((first_true(self._reaches, near, 0), None),)
        first = first_true(self._reaches, near, counts.start, counts.stop)
        if method.monotonic:
            stop = first_true(self.none_from, counts.stop, first, counts.stop)
            return ((first, stop - 1),) if first < stop else ()
        certain = first
        if method.highest_density:
            certain = first_true(self._may_start_above, counts.stop, first, counts.stop)
        return self._one_by_one(range(certain, counts.stop), range(first, certain))

    def _one_by_one(self, counts: range, certain: range = range(0)) -> tuple[Run, ...]:
        covering = list(certain)
        for n in counts:
            progress.report("Intervals", n - counts.start, len(counts))
            if self._covers(n):
                covering.append(n)
        return runs_of(covering)


def runs_of(counts: Iterable[int]) -> tuple[Run, ...]:
    """Rising counts, gathered into runs."""
    groups = (list(group) for _, group in groupby(enumerate(counts), lambda x: x[1] - x[0]))
    return tuple((group[0][1], group[-1][1]) for group in groups)
