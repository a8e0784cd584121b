"""Choose the least and the greatest among the places where coverage may be extreme."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from refbelts._numerics.ball import Ball, Undecided, Value, exact_sign

#: The side from which θ is approached, or None for the value at θ itself.
Approach = Literal["below", "above"] | None


class Candidate(NamedTuple):
    """A coverage, or a one-sided limit of it."""

    coverage: Value
    #: coverage − cl, which is what is compared; it may be more accurate than the coverage.
    excess: Value
    theta: Value
    approach: Approach = None
    #: A name for a coverage that is known exactly. No precision could show two of these equal.
    exactly: Literal["0", "1", "cl", "cl + ε/2"] | None = None


def extreme(candidates: Sequence[Candidate], sign: int) -> Candidate:
    """The greatest candidate if `sign` is 1, or the least if it is −1; of equals, the first."""
    for candidate in candidates:
        if candidate.exactly == ("1" if sign > 0 else "0"):
            return candidate
    best, undecided = candidates[0], []
    for candidate in candidates[1:]:
        comparison = _compare(candidate, best)
        if comparison == sign:
            best = candidate
        elif comparison is None:
            undecided.append(candidate)
    # Near ties matter only if they are with the winner.
    if any(_compare(best, candidate) != sign for candidate in undecided):
        raise Undecided
    return best


def _compare(first: Candidate, second: Candidate) -> int | None:
    """The sign of the difference in coverage, or None if it is not known."""
    if first.exactly is not None and first.exactly == second.exactly:
        return 0
    difference = first.excess - second.excess
    if isinstance(difference, Ball):
        return difference.sign or None
    return exact_sign(difference)
