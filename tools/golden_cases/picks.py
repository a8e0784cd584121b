"""Helpers that list the inputs of cases. None uses a float, so every machine lists the same."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import product
from typing import Any

#: A case's inputs in order, and those of its tags that cannot be computed, separated by spaces.
Picks = Iterator[tuple[tuple[Any, ...], str]]

#: erf(k/√2) for k = 1, 3 and 5, cut to the digits that people type.
ONE_SIGMA, THREE_SIGMA, FIVE_SIGMA = "0.6827", "0.9973", "0.9999994267"
USUAL_LEVELS = (ONE_SIGMA, "0.95", "0.99", THREE_SIGMA)


def nines(count: int) -> str:
    """The level 1 − 10^−count."""
    return "0." + "9" * count


#: A double holds 1 − 1e-15 with about one digit of its tail, and rounds 1 − 1e-30 to 1.
DEEP_LEVELS = (FIVE_SIGMA, nines(12), nines(15), nines(30))
LOW_LEVELS = ("0.5", "0.01", "1e-8", "1e-20")


def grid(*axes: Any, tags: str = "") -> Picks:
    """Every combination. An axis is a sequence, or text with spaces between its values."""
    values = [axis.split() if isinstance(axis, str) else axis for axis in axes]
    return ((point, tags) for point in product(*values))


def rows(observations: str, *axes: Any, tags: str = "") -> Picks:
    """Each of the comma-separated observations, with every combination of the other axes."""
    for observation in observations.split(","):
        yield from grid(*observation.split(), *axes, tags=tags)


def either_side_of_switch(
    holds: Callable[[Fraction], bool], low: int, high: int, places: tuple[int, ...]
) -> list[Fraction]:
    """For each number of decimal places, the two neighbours between which `holds` changes."""
    unit = 10 ** max(places)
    below, above, at_low = low * unit, high * unit, holds(Fraction(low))
    assert holds(Fraction(high)) != at_low, "the range holds no switch"
    while above - below > 1:
        middle = (below + above) // 2
        if holds(Fraction(middle, unit)) == at_low:
            below = middle
        else:
            above = middle
    return around(Fraction(below, unit), places)


def around(value: Fraction, places: tuple[int, ...]) -> list[Fraction]:
    """For each number of decimal places, the neighbours below and above `value`."""
    return [Fraction(value * 10**k // 1 + step, 10**k) for k in places for step in (0, 1)]
