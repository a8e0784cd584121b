"""The inputs that live cases may have: a box, with one axis for each input.

The box follows from a suite's random draws and the user's ranges, so no suite is named here.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from itertools import islice
from statistics import mode

from refbelts.golden._coordinates import Coordinates, Key
from refbelts.golden._inputs import COUNTS, Inputs, flat, spell
from refbelts.golden._random import random_inputs
from refbelts.golden._sampler import Sampler
from refbelts.validate._arithmetic import decimal_context
from refbelts.validate._ranges import Ranges

#: The inputs that lie strictly between 0 and 1.
PROBABILITIES = ("cl", "p", "power")
#: Where the user gives no range, an axis spans the values of this many random draws.
_SAMPLE_SIZE = 400
#: Enough digits to find a narrow peak, and few enough that the doubles stay distinct.
_DIGITS = 12
#: A count that is past 170, where n! overflows a double, and whose references are still quick.
_USUAL_MAX_COUNT = Decimal(200)
_LARGEST = Decimal("1e300")
#: exp(700) is still a double.
_MAX_LOG = 700
_EXACT, _ROUGH = decimal_context(), decimal_context(20)


@dataclass(frozen=True)
class Axis:
    """The values of one input, with a coordinate in which equal steps matter about equally.

    The coordinate is ln(v/(1 − v)) for a probability, and else sign(v)·ln(1 + |v|/unit).
    """

    low: Decimal
    high: Decimal
    integer: bool
    probability: bool
    unit: float
    #: The user's upper end, or else a value that nine in ten of the random draws stay below.
    usual_high: Decimal

    def coordinate(self, value: Decimal) -> float:
        """The coordinate of a value."""
        if self.probability:
            return float(_ROUGH.ln(_ROUGH.divide(value, _EXACT.subtract(1, value))))
        size = math.log(abs(float(value)) + self.unit) - math.log(self.unit)
        return -size if value < 0 else size

    def value_at(self, coordinate: float, digits: int = _DIGITS) -> Decimal:
        """The allowed value that is nearest to a coordinate."""
        if self.probability:
            tail = Decimal.from_float(1 / (1 + math.exp(min(abs(coordinate), _MAX_LOG))))
            return self.nearest(_EXACT.subtract(1, tail) if coordinate > 0 else tail, digits)
        if not coordinate:
            return self.nearest(Decimal(0), digits)
        size = math.exp(min(abs(coordinate) + math.log(self.unit), _MAX_LOG)) - self.unit
        return self.nearest(Decimal.from_float(math.copysign(size, coordinate)), digits)

    def interpolate(self, fraction: float, digits: int = _DIGITS) -> Decimal:
        """The allowed value that is nearest to low + fraction·(high − low)."""
        width = _EXACT.subtract(self.high, self.low)
        return self.nearest(_EXACT.fma(Decimal.from_float(fraction), width, self.low), digits)

    def draw(self, sampler: Sampler) -> Decimal:
        """A random value: half the time uniform in the value, and else in the coordinate."""
        fraction = uniform(sampler)
        if sampler.one_in(2):
            return self.interpolate(fraction, 6)
        low, high = self.coordinate(self.low), self.coordinate(self.high)
        return self.value_at(low + fraction * (high - low), 6)

    def nearest(self, value: Decimal, digits: int = _DIGITS) -> Decimal:
        """The nearest allowed value with so many digits. For a probability near 1, of 1 − value."""
        if self.probability and value > Decimal("0.5"):
            tail = _EXACT.subtract(1, value)
            tail = decimal_context(max(1, min(digits, 16 + tail.adjusted()))).plus(tail)
            value = _EXACT.subtract(1, tail)
        elif self.integer:
            value = decimal_context(digits).plus(_EXACT.to_integral_value(value))
        else:
            value = decimal_context(digits).plus(value)
        return min(max(value, self.low), self.high)


class Space:
    """A suite's inputs within the user's ranges."""

    def __init__(self, suite: str, ranges: Ranges) -> None:
        self.suite, self.ranges = suite, ranges
        self.coordinates = Coordinates(suite, ranges.bounds)

    @cached_property
    def axes(self) -> dict[str, Axis]:
        """An axis for each input. The entries of a list share one."""
        sample = list(islice(random_inputs(self.suite, 0), _SAMPLE_SIZE))
        axes = {}
        for name in sample[0]:
            drawn = [Decimal(text) for inputs in sample for text in flat(inputs[name]).split()]
            axes[name] = _axis(name, drawn, *self.ranges.of(name))
        return axes

    def draws(self, seed: int) -> Iterator[tuple[Inputs, bool]]:
        """Endless random inputs, and whether a number was outside its range and drawn again."""
        sampler = Sampler(f"{self.suite} {seed} ranges")
        for inputs in random_inputs(self.suite, seed):
            outside = [k for k in keys(inputs) if not self.ranges.hold({k[0]: text_at(inputs, k)})]
            for key in outside:
                inputs = changed(inputs, key, self.axes[key[0]].draw(sampler))
            yield inputs, bool(outside)


def _axis(name: str, drawn: Sequence[Decimal], low: Decimal, high: Decimal) -> Axis:
    probability = name in PROBABILITIES
    least, most = min(drawn), max(drawn)
    bounded_above = high < 1 if probability else high.is_finite()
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
    # Off counts need not be integers, but usually are, and many codes take no others.
    integer = name in COUNTS or mode([value == int(value) for value in drawn if value] or [False])
    sizes = [abs(float(value)) for value in (*drawn, low, _EXACT.scaleb(high, -3))]
    unit = 1 if integer or least < 0 else min(filter(None, sizes), default=1)
    axis = Axis(low, high, integer, probability, unit, high)
    usual_high = axis.nearest(sorted(drawn)[len(drawn) * 9 // 10], 1)
    if integer:
        usual_high = min(usual_high, _USUAL_MAX_COUNT)
    return axis if bounded_above or usual_high <= low else replace(axis, usual_high=usual_high)


def uniform(sampler: Sampler) -> float:
    """A uniform draw from [0, 1)."""
    return sampler.integer(0, 2**48 - 1) / 2**48


def keys(inputs: Inputs) -> list[Key]:
    """Every number of these inputs."""
    return [(name, k) for name, value in inputs.items() for k in range(len(flat(value).split()))]


def text_at(inputs: Inputs, key: Key) -> str:
    """One number, as it is spelled."""
    value = inputs[key[0]]
    return value if isinstance(value, str) else value[key[1]]


def changed(inputs: Inputs, key: Key, value: Decimal) -> Inputs:
    """A copy of the inputs with one number replaced."""
    (name, k), text = key, spell(value)
    old = inputs[name]
    return {**inputs, name: text if isinstance(old, str) else (*old[:k], text, *old[k + 1 :])}


def list_length(inputs: Inputs) -> int:
    """The number of events or bins. All the lists of a case have this length."""
    return max((len(value) for value in inputs.values() if not isinstance(value, str)), default=0)
