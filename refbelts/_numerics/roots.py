"""Roots of increasing functions of a positive variable.

`locate` searches, and proves nothing. `enclose` turns its answer into a ball by a change of sign.
"""

from collections.abc import Callable

from refbelts._numerics.ball import Ball, Undecided, require
from refbelts._numerics.elementary import exp, sqrt

Function = Callable[[Ball], Ball]
#: A function that gives its value and its derivative.
FunctionWithDerivative = Callable[[Ball], tuple[Ball, Ball]]

#: A search takes at most this many steps, and two more for each bit, as bisection may need.
_MAX_STEPS = 400


def with_derivative(function: Function) -> FunctionWithDerivative:
    """Add a forward-difference derivative, good enough to keep Newton's method quadratic."""

    def both(x: Ball) -> tuple[Ball, Ball]:
        value, step = function(x), x.scaled(-(x.prec // 2))
        return value, (function((x + step).mid) - value) / step

    return both


def locate(
    function: FunctionWithDerivative, start: Ball, low: Ball | None = None, high: Ball | None = None
) -> Ball:
    """A point near the root in (low, high), by Newton's method kept inside a bracket.

    An absent `low` is 0 and an absent `high` is infinite. The root may be any number of decades
    from `start`.
    """
    x = start.mid
    low = None if low is None or low.is_zero else low.mid
    high = None if high is None else high.mid
    if not _between(x, low, high):
        x = _split(low, high, 1)
    stride, before_last, last = 1, None, None
    for _ in range(_MAX_STEPS + 2 * x.prec):
        value, slope = function(x)
        if not value.sign:
            return x
        if value.sign > 0:
            high = x
        else:
            low = x
        guess = None
        if slope.man > 0:
            step = (value.mid / slope.mid).mid
            size = step.magnitude - x.magnitude
            if size < -(x.prec // 2) - 2:
                return (x - step).mid
            # If the step has not halved in two rounds, convergence is slow: bisect instead.
            if before_last is None or size < before_last:
                guess = _newton(x, step, low, high)
            before_last, last = last, size
        if guess is None:
            guess = _split(low, high, stride)
            stride, before_last, last = 2 * stride, None, None
            if not _between(guess, low, high):
                return x
        x = guess
    raise Undecided


def _between(x: Ball, low: Ball | None, high: Ball | None) -> bool:
    return x.sign > 0 and (low is None or x > low) and (high is None or x < high)


def _newton(x: Ball, step: Ball, low: Ball | None, high: Ball | None) -> Ball | None:
    guess = (x - step).mid
    if guess.sign <= 0 and step.magnitude - x.magnitude < 16:
        # The same step, taken in ln x, cannot cross zero.
        guess = (x * exp((-step / x).mid)).mid
    return guess if _between(guess, low, high) else None


def _split(low: Ball | None, high: Ball | None, stride: int) -> Ball:
    if low is None:
        assert high is not None
        return high.scaled(-stride)
    if high is None:
        # A point far past the root can be costly, so the first steps up are at most 8 bits.
        splits = stride.bit_length()
        return low.scaled(min(stride, 8 * max(splits - 8, 1)))
    return sqrt(low * high).mid


def enclose(
    function: FunctionWithDerivative, near: Ball, value_only: Function | None = None
) -> Ball:
    """A ball about `near` over which the function changes sign; `value_only` saves time."""
    value, slope = function(near)
    value_only = value_only or (lambda x: function(x)[0])
    # The function may be exact at `near` and not at its neighbours. The first radius is then too
    # small, and the second try takes the neighbours' errors into account.
    for _ in range(2):
        radius = (value.symmetric_hull / slope.mid).high.scaled(2) + near.scaled(4 - near.prec)
        low, high = (near - radius).mid, (near + radius).mid
        if low.sign <= 0:
            break
        left, right = value_only(low), value_only(high)
        if left.sign < 0 < right.sign:
            return low.hull(high)
        value = left.symmetric_hull + right.symmetric_hull
    raise Undecided


def solve(
    function: Function, start: Ball, low: Ball | None = None, high: Ball | None = None
) -> Ball:
    """A ball that holds the root in (low, high) of an increasing function."""
    return solve_with_derivative(with_derivative(function), start, low, high, function)


def solve_with_derivative(
    function: FunctionWithDerivative,
    start: Ball,
    low: Ball | None = None,
    high: Ball | None = None,
    value_only: Function | None = None,
) -> Ball:
    """The same, for a function that gives its derivative too."""
    root = enclose(function, locate(function, start, low, high), value_only)
    # Outside the bracket the function need not increase, and may have other roots.
    require(_between(root, low, high))
    return root


def newton(function: Function, slope: Function, near: Ball, bits: int) -> Ball:
    """The root near a good guess, to about `bits` bits, by the interval Newton method.

    It needs the function only at points, but `slope` must enclose the derivative over a whole ball.
    For a box X about x, if x − f(x)/f′(X) lies inside X, then it contains the root.
    """
    for _ in range(bits.bit_length()):
        value = function(near)
        radius = (value / slope(near)).symmetric_hull.scaled(1)
        if (box := near + radius).sign <= 0 or not (step := value / slope(box)).within_radius_of(
            radius
        ):
            raise Undecided
        root = near - step
        if root.accuracy >= bits or not value.sign:
            break
        near = root.mid
    return root
