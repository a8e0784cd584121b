"""Neyman's construction with a likelihood-ratio ordering, for counts, without a grid.

Move θ outward: away from the value at which the observed count n has the highest likelihood ratio.
One after another, the neighbours of n overtake it in the ordering. The terms used here are:

- swap point j: the θ at which the j-th neighbour overtakes n;
- segment j: the θ from swap point j to swap point j + 1;
- run j: the j consecutive counts that rank above n on segment j.

θ is accepted while the run's probability is less than cl. That probability is unimodal in θ and
grows with j, and nothing else is assumed here. docs/algorithms.md has the proofs.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from typing import NamedTuple

from gmpy2 import mpq

from refbelts._numerics.ball import Ball, Undecided, Value
from refbelts._numerics.elementary import log
from refbelts._numerics.integers import first_true
from refbelts._numerics.roots import solve, solve_with_derivative

#: At many digits, the last segment is first sought with this many bits.
_SEARCH_BITS = 120


class Tails(NamedTuple):
    """The probability on each side of a run, and the size of its derivative in θ.

    `near` is the tail that includes n, and shrinks as θ moves outward. `far` is the other tail, and
    grows.
    """

    near: Ball
    far: Ball
    near_rate: Ball
    far_rate: Ball


class LabelledEnd(Ball):
    """An end of an accepted set, with its definition, so that two equal ends are seen to be equal.

    It is the swap point of the two `counts`, or the θ at which the run from one to the other has
    probability cl.
    """

    __slots__ = ("counts", "is_swap")

    def __init__(self, ball: Ball, counts: tuple[int, int], is_swap: bool) -> None:
        super().__init__(ball.man, ball.rad, ball.exp, ball.prec)
        self.counts, self.is_swap = counts, is_swap


class Side(ABC):
    """The values of θ above, or below, the one at which n ranks first."""

    #: 1 if θ rises outward, else −1.
    direction: int
    #: The first segment, and the one past the last if the side ends at θ = 0.
    first: int
    stop: int | None
    #: A guess of the segment in which the accepted set ends.
    guess: int
    #: θ is accepted while the probability outside the run exceeds this.
    tail: Ball
    prec: int
    #: At many digits, the same side at half of them, whose roots are cheap starts.
    coarser: Callable[[], "Side"] | None = None

    @abstractmethod
    def swap_point(self, j: int) -> Value:
        """The θ at which segment j starts."""

    @abstractmethod
    def tails(self, j: int, theta: Ball) -> Tails:
        """The probability outside run j."""

    @abstractmethod
    def rejects_all_later(self, j: int) -> bool:
        """Whether all later segments are known to be rejected, given that j's outer end is."""

    def label_root(self, j: int, root: Ball) -> Ball:
        """The root in segment j, with what is known exactly about it."""
        return root

    def in_order(self, inner: Value, outer: Value) -> tuple[Ball, Ball]:
        """Two values of θ on this side as balls, the smaller first."""
        low, high = (inner, outer) if self.direction > 0 else (outer, inner)
        return Ball.of(low, self.prec), Ball.of(high, self.prec)

    def at_swap(self, j: int, k: int) -> Tails:
        """The tails of run j at swap point k."""
        return self.tails(j, Ball.of(self.swap_point(k), self.prec))

    def accepts(self, j: int, k: int) -> bool:
        """Whether the probability of run j is less than cl at swap point k."""
        if j == 0:
            return True
        tails = self.at_swap(j, k)
        return tails.near + tails.far > self.tail

    def crossing(self, j: int, inner: Value, outer: Value, into_set: bool = False) -> Ball:
        """The θ between two points at which run j reaches cl, or with `into_set` falls below it."""
        sign = self.direction if into_set else -self.direction

        def objective(theta: Ball) -> tuple[Ball, Ball]:
            near, far, near_rate, far_rate = self.tails(j, theta)
            outside = near + far
            rate = (far_rate - near_rate) / outside
            return log(outside / self.tail) * sign, rate if into_set else -rate

        low, high = self.in_order(inner, outer)
        start = (low + high).scaled(-1)
        if self.coarser is not None:
            with suppress(Undecided):
                start = Ball.of(self.coarser().crossing(j, inner, outer, into_set), self.prec)
        return self.label_root(j, solve_with_derivative(objective, start, low, high))


def _with_coarser_sides(make_side: Callable[[int], Side], bits: int) -> Side:
    side = make_side(bits)
    if bits > 4 * _SEARCH_BITS:
        side.coarser = cache(partial(_with_coarser_sides, make_side, bits // 2 + 16))
    return side


def last_segment(side: Side) -> int:
    """The segment in which the accepted set ends: `side.stop` if it reaches θ = 0."""
    last = first_true(lambda j: not side.accepts(j, j + 1), side.guess, side.first, side.stop)
    # All θ out to the end of segment `checked` are decided. By unimodality, a run with probability
    # cl or more at both ends of a block of segments has it throughout. The later runs in the block
    # are longer still, so the whole block is rejected.
    checked, stride = last, 1
    while not side.rejects_all_later(checked):
        if not side.accepts(checked + 1, checked + 1 + stride):
            checked, stride = checked + stride, 2 * stride
        elif stride > 1:
            stride //= 2
        else:
            last = checked = first_true(
                lambda j: not side.accepts(j, j + 1), checked + 2, checked + 2
            )
    return last


def outer_end(make_side: Callable[[int], Side], bits: int) -> tuple[Value, Side, int]:
    """The farthest accepted θ on a side, with that side and the segment."""
    side, last = _with_coarser_sides(make_side, bits), None
    if bits > 2 * _SEARCH_BITS:
        with suppress(Undecided):
            last = last_segment(make_side(_SEARCH_BITS))
    if last is None:
        last = last_segment(side)
    if last == side.stop:
        return mpq(0), side, last
    if side.accepts(last, last):
        return side.crossing(last, side.swap_point(last), side.swap_point(last + 1)), side, last
    return side.swap_point(last), side, last


def accepted_set(
    below: Callable[[int], Side] | None, above: Callable[[int], Side], bits: int
) -> list[Value]:
    """The ends of all pieces of the accepted set, closed, in rising order."""
    lower_edges: list[Value] = [mpq(0)] if below is None else _edges(below, bits)[::-1]
    return lower_edges + _edges(above, bits)


def _edges(make_side: Callable[[int], Side], bits: int) -> list[Value]:
    """The points at which acceptance changes on one side, from the inside out."""
    end, side, last = outer_end(make_side, bits)
    edges: list[Value] = []
    for start, stop in _gaps(side, max(side.first, 1), last - 1):
        if edges and edges[-1] is start:
            edges[-1] = stop
        else:
            edges += [start, stop]
    return [*edges, end]


def _gaps(side: Side, first: int, last: int) -> Iterator[tuple[Value, Value]]:
    """The rejected ranges of θ within the segments `first` to `last`."""
    if first > last:
        return
    # A lower bound on the probability outside any run of the block, as both tails are monotone.
    least = side.at_swap(last, last + 1).near + side.at_swap(last, first).far
    if (least - side.tail).sign > 0:
        return
    if first < last:
        middle = (first + last) // 2
        yield from _gaps(side, first, middle)
        yield from _gaps(side, middle + 1, last)
        return
    j, inner, outer = first, side.swap_point(first), side.swap_point(first + 1)
    starts_inside, ends_inside = side.accepts(j, j), side.accepts(j, j + 1)
    rise_to, fall_from = outer, inner
    if starts_inside and ends_inside:
        peak = _rejected_peak(side, j)
        if peak is None:
            return
        rise_to = fall_from = peak
    yield (
        side.crossing(j, inner, rise_to) if starts_inside else inner,
        side.crossing(j, fall_from, outer, into_set=True) if ends_inside else outer,
    )


def _rejected_peak(side: Side, j: int) -> Ball | None:
    """The θ at which run j is most probable, if that is inside segment j and is rejected."""
    # A run that starts at θ = 0 lies at or below b, so its peak does too, perhaps exactly at b.
    if side.swap_point(j) == 0:
        return None
    inner, outer = side.at_swap(j, j), side.at_swap(j, j + 1)
    if not (inner.near_rate > inner.far_rate and outer.near_rate < outer.far_rate):
        return None

    def log_rate_ratio(theta: Ball) -> Ball:
        tails = side.tails(j, theta)
        return log(tails.far_rate / tails.near_rate) * side.direction

    low, high = side.in_order(side.swap_point(j), side.swap_point(j + 1))
    peak = solve(log_rate_ratio, (low + high).scaled(-1), low, high)
    tails = side.tails(j, peak)
    return None if tails.near + tails.far > side.tail else peak
