"""Choose the least and the greatest among the places where coverage may be extreme."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from refbelts._numerics.ball import Ball, Value

#: The side from which θ is approached, or None for the value at θ itself.
Approach = Literal["below", "above"] | None


class Candidate(NamedTuple):
    """A coverage, or a one-sided limit of it."""

    coverage: Value
    #: coverage − cl, which is what is compared; it may be known more sharply than the coverage.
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
    best = candidates[0]
    for candidate in candidates[1:]:
        if not _tied(candidate, best) and _mid(candidate.excess - best.excess) * sign > 0:
            best = candidate
    for candidate in candidates:
        if candidate is not best and not _tied(candidate, best):
            # This raises Undecided unless the lead is certain.
            lead = (best.excess - candidate.excess) * sign > 0
            assert lead, "the centres were in this order"
    return best


def _tied(first: Candidate, second: Candidate) -> bool:
    return first.exactly is not None and first.exactly == second.exactly


def _mid(value: Value) -> Value:
    return value.mid if isinstance(value, Ball) else value
