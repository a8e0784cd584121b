"""Search the integers."""

from collections.abc import Callable


def first_true(
    holds: Callable[[int], bool], guess: int, least: int, stop: int | None = None
) -> int:
    """The first k ≥ least at which a condition that turns from false to true holds.

    It is taken to hold at `stop`. The steps double away from the guess, and then halve.
    """

    def test(k: int) -> bool:
        return k >= least and ((stop is not None and k >= stop) or holds(k))

    low = high = max(guess if stop is None else min(guess, stop), least)
    step = 1
    if test(high):
        while test(low := max(high - step, least - 1)):
            high, step = low, 2 * step
    else:
        while not test(high := low + step):
            low, step = high, 2 * step
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if test(middle) else (middle, high)
    return high
