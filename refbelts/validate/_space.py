"""The inputs that live cases may have, and how to move among them.

All of it follows from a suite's random draws and the user's ranges, so no suite is named here.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import islice
from statistics import mode
from typing import TypeAlias

from refbelts._models.sampler import Sampler
from refbelts.golden._inputs import COUNTS, Inputs, flat, numbers, spell
from refbelts.golden._random import random_inputs
from refbelts.validate._judge import decimal_context
from refbelts.validate._ranges import Ranges

#: One number among the inputs: a name, and a position if that names a list.
Key: TypeAlias = tuple[str, int]

_PROBABILITIES = ("cl", "p")
_USUAL_LEVEL = Decimal("0.9")
#: This many draws show how far an input goes where the user has not said.
_SURVEYED = 400
#: Enough digits to find a narrow peak, and few enough that the doubles stay distinct.
_DIGITS = 12
_LARGEST = Decimal("1e300")
_EXACT = decimal_context()


@dataclass(frozen=True)
class Axis:
    """The values of one input. Its places are a scale on which equal steps matter about equally."""

    low: Decimal
    high: Decimal
    whole: bool
    probability: bool
    #: The scale is linear below this size, and logarithmic above.
    unit: float

    def place(self, value: Decimal) -> float:
        """Where a value stands."""
        if self.probability:
            return float(
                decimal_context(20).ln(decimal_context(20).divide(value, _EXACT.subtract(1, value)))
            )
        size = math.log(abs(float(value)) + self.unit) - math.log(self.unit)
        return -size if value < 0 else size

    def at(self, place: float, digits: int = _DIGITS) -> Decimal:
        """The value that stands at a place, or the nearest that is allowed."""
        if self.probability:
            tail = Decimal.from_float(1 / (1 + math.exp(min(abs(place), 700))))
            return self.nearest(_EXACT.subtract(1, tail) if place > 0 else tail, digits)
        size = math.exp(min(abs(place) + math.log(self.unit), 700)) - self.unit if place else 0
        return self.nearest(Decimal.from_float(math.copysign(size, place)), digits)

    def along(self, share: float, digits: int = _DIGITS) -> Decimal:
        """The value at a share of the plain distance from the low end to the high one."""
        width = _EXACT.subtract(self.high, self.low)
        return self.nearest(_EXACT.fma(Decimal.from_float(share), width, self.low), digits)

    def anywhere(self, sampler: Sampler) -> Decimal:
        """A draw that is even in the values, or as often in the places."""
        share, low, high = uniform(sampler), self.place(self.low), self.place(self.high)
        return self.along(share, 6) if sampler.one_in(2) else self.at(low + share * (high - low), 6)

    def nearest(self, value: Decimal, digits: int = _DIGITS) -> Decimal:
        """An allowed value with so many digits. Those of a probability near 1 are its tail's."""
        if self.probability and value > Decimal("0.5"):
            tail = _EXACT.subtract(1, value)
            tail = decimal_context(max(1, min(digits, 16 + tail.adjusted()))).plus(tail)
            value = _EXACT.subtract(1, tail)
        else:
            value = decimal_context(digits).plus(
                _EXACT.to_integral_value(value) if self.whole else value
            )
        return min(max(value, self.low), self.high)


class Space:
    """A suite's inputs within the user's ranges."""

    def __init__(self, suite: str, ranges: Ranges) -> None:
        self.suite, self.ranges = suite, ranges

    @cached_property
    def axes(self) -> dict[str, Axis]:
        """An axis for each input. The entries of a list share one."""
        survey = list(islice(random_inputs(self.suite, 0), _SURVEYED))
        return {
            name: _axis(
                name,
                [Decimal(text) for inputs in survey for text in flat(inputs[name]).split()],
                *self.ranges.of(name),
            )
            for name in survey[0]
        }

    def draws(self, seed: int) -> Iterator[tuple[Inputs, bool]]:
        """Endless random inputs, and whether a number had to be drawn again to be inside."""
        sampler = Sampler(f"{self.suite} {seed} ranges")
        for inputs in random_inputs(self.suite, seed):
            strays = [k for k in keys(inputs) if not self.ranges.hold({k[0]: text_at(inputs, k)})]
            for key in strays:
                inputs = changed(inputs, key, self.axes[key[0]].anywhere(sampler))
            yield inputs, bool(strays)


def _axis(name: str, drawn: Sequence[Decimal], low: Decimal, high: Decimal) -> Axis:
    probability = name in _PROBABILITIES
    least, most = min(drawn), max(drawn)
    floor, ceiling = (0, 1) if probability else (-_LARGEST if least < 0 else 0, _LARGEST)
    # Past an end that the user left open, go as far as the draws do, or a decade past the other.
    if not low > floor and (probability or low.is_infinite()):
        low = min(least, _EXACT.scaleb(high, 1 if high < 0 else -1))
    if not high < ceiling and (probability or high.is_infinite()):
        past = _EXACT.fma(low, Decimal("0.1"), Decimal("0.9")) if probability else None
        high = max(most, past or _EXACT.scaleb(low, 1 if low > 0 else -1))
    low, high = (Decimal(min(max(end, floor), ceiling)) for end in (low, high))
    if probability and not 0 < low <= high < 1:
        low, high = least, most  # No probability is in the range, so no case will be admitted.
    if name in COUNTS:
        low, high = Decimal(math.ceil(low)), Decimal(math.floor(high))
    # Off counts need not be whole, but usually are, and many codes take no others.
    whole = name in COUNTS or mode(value == int(value) for value in drawn if value)
    sizes = [abs(float(value)) for value in (*drawn, low, _EXACT.scaleb(high, -3))]
    unit = 1 if whole or least < 0 else min(filter(None, sizes), default=1)
    return Axis(low, high, whole, probability, unit)


def uniform(sampler: Sampler) -> float:
    """A draw from 0 up to 1."""
    return sampler.integer(0, 2**48 - 1) / 2**48


def keys(inputs: Inputs) -> list[Key]:
    """Every number of these inputs."""
    return [(name, k) for name, value in inputs.items() for k in range(len(flat(value).split()))]


def text_at(inputs: Inputs, key: Key) -> str:
    """One number, as it is spelled."""
    value = inputs[key[0]]
    return value if isinstance(value, str) else value[key[1]]


def changed(inputs: Inputs, key: Key, value: Decimal) -> Inputs:
    """The same inputs, but for one number."""
    (name, k), text = key, spell(value)
    old = inputs[name]
    return {**inputs, name: text if isinstance(old, str) else (*old[:k], text, *old[k + 1 :])}


def complexity(inputs: Inputs) -> tuple[int, list[Decimal]]:
    """Short inputs come before long ones, then small before large, and the usual level first."""
    origins = {"cl": _USUAL_LEVEL}
    sizes = [
        _EXACT.subtract(Decimal(text), origins.get(name, 0)).copy_abs()
        for name, value in inputs.items()
        for text in flat(value).split()
    ]
    return sum(map(len, numbers(inputs))), sizes
