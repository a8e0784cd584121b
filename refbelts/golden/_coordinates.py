"""The coordinates of each suite, in which the golden cases are spread and the hunt searches.

A code chooses its algorithm by the size of a problem, by the distance of the data from the
background in standard deviations, and by the depth of the tail. A box in the inputs themselves
misses those regimes: at n = 10^12, all that matters lies within a part in 10^5 of b = n.

Each input has one coordinate, which may depend on the inputs that come before it: first n from the
size, say, and then b from n and the distance. Each entry of a list has a coordinate of its own.
All arithmetic is in decimals, so that every machine makes the same inputs.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Context, Decimal, localcontext
from typing import TypeAlias

from refbelts.golden._axes import FARTHEST, Axis, Values, axes_of
from refbelts.golden._catalogue import spec_of
from refbelts.golden._inputs import LISTS, Inputs, flat, spell_all

#: One number among the inputs: an input's name, and the index in its list or else 0.
Key: TypeAlias = tuple[str, int]
#: The least and the greatest value of some inputs. An open end is infinite.
Bounds: TypeAlias = Mapping[str, tuple[Decimal, Decimal]]

_ARITHMETIC = Context(prec=50, traps=[])
_OPEN = Decimal("-Infinity"), Decimal("Infinity")


@dataclass(frozen=True)
class _Span:
    """The values that a coordinate may take, from the fraction 0 to the fraction 1.

    Equal steps are equal factors. A coordinate with a sign is linear near 0, as asinh is.
    """

    low: Decimal
    high: Decimal
    signed: bool

    def value_at(self, fraction: float) -> Decimal:
        low, high = self._scaled(self.low), self._scaled(self.high)
        power = (low + Decimal(min(max(fraction, 0), 1)) * (high - low)).exp()
        return (power - 1 / power) / 2 if self.signed else power

    def fraction_of(self, value: Decimal) -> float:
        low, high = self._scaled(self.low), self._scaled(self.high)
        if low == high:
            return 0.5
        return float((self._scaled(min(max(value, self.low), self.high)) - low) / (high - low))

    def _scaled(self, value: Decimal) -> Decimal:
        if self.signed:
            return (abs(value) + (value**2 + 1).sqrt()).ln().copy_sign(value)
        return value.ln()


class Coordinates:
    """The map between a suite's coordinates and its inputs.

    >>> gamma = Coordinates("gamma-tails")
    >>> [(axis.input, axis.name) for axis in gamma.axes]
    [('a', 'size'), ('x', 'distance')]
    >>> gamma.inputs_at({("a", 0): Decimal("1e12"), ("x", 0): Decimal(-5)})
    {'a': '1000000000000', 'x': '999995000000'}
    """

    def __init__(self, suite: str, bounds: Bounds | None = None) -> None:
        self._spec = spec_of(suite)
        self._bounds = bounds or {}
        #: One for each input, in the order in which the inputs are made.
        self.axes = axes_of(self._spec)

    def keys(self, length: int = 1) -> list[Key]:
        """The numbers of a case whose lists have this length."""
        return [
            (axis.input, index)
            for axis in self.axes
            for index in range(length if axis.input in LISTS else 1)
        ]

    def inputs_at(self, point: Mapping[Key, Decimal], digits: int = 5) -> Inputs:
        """The inputs at these coordinates, to so many digits of each coordinate.

        An input that would be outside its bounds, or negative, is moved to the nearer end.
        """
        return self._inputs(list(point), lambda axis, key, values: point[key], digits)

    def point_of(self, inputs: Inputs) -> dict[Key, Decimal]:
        """The coordinates of these inputs. One may be infinite, as the distance from b = 0 is."""
        values = _values_of(inputs)
        with localcontext(_ARITHMETIC):
            return {
                (axis.input, index): axis.coordinate(value, values, index)
                for axis in self.axes
                for index, value in enumerate(values[axis.input])
            }

    def inputs_within(self, fractions: Mapping[Key, float], digits: int = 5) -> Inputs:
        """Inputs inside the bounds, for a point of the unit cube with an axis for each key.

        They may still be outside the suite's domain or limits, as n = 0 is for `z_exact`.
        """

        def coordinate(axis: Axis, key: Key, values: Values) -> Decimal:
            return self._span(axis, key[1], values).value_at(fractions[key])

        return self._inputs(list(fractions), coordinate, digits)

    def fractions_of(self, inputs: Inputs) -> dict[Key, float]:
        """The inverse of `inputs_within`. Inputs beyond the cube give a point on its surface."""
        values, point = _values_of(inputs), self.point_of(inputs)
        with localcontext(_ARITHMETIC):
            return {
                (axis.input, index): self._span(axis, index, values).fraction_of(
                    point[axis.input, index]
                )
                for axis in self.axes
                for index in range(len(values[axis.input]))
            }

    def _inputs(
        self, keys: list[Key], coordinate: Callable[[Axis, Key, Values], Decimal], digits: int
    ) -> Inputs:
        values: dict[str, list[Decimal]] = {}
        with localcontext(_ARITHMETIC):
            for axis in self.axes:
                low, high = self._ends(axis)
                entries = []
                for key in sorted(key for key in keys if key[0] == axis.input):
                    value = _rounded(axis, coordinate(axis, key, values), values, key[1], digits)
                    entries.append(min(max(value, low), high))
                values[axis.input] = entries
        inputs = {name: held if name in LISTS else held[0] for name, held in values.items()}
        return spell_all(self._spec.inputs, inputs)

    def _ends(self, axis: Axis) -> tuple[Decimal, Decimal]:
        """The least and the greatest value of an axis's input."""
        low, high = self._bounds.get(axis.input, _OPEN)
        low, high = max(low, axis.least), max(high, axis.least)
        if axis.whole:
            return low.to_integral_value("ROUND_CEILING"), high.to_integral_value("ROUND_FLOOR")
        return low, high

    def _span(self, axis: Axis, index: int, values: Values) -> _Span:
        """The axis's usual span, fitted to the bounds of its input."""
        ends = [axis.coordinate(end, values, index) for end in self._ends(axis)]
        least, most = sorted(ends)
        # An end that is open, or is 0 on a logarithmic axis, leaves the usual end in place.
        has_least = least.is_finite() and (axis.signed or least > 0)
        has_most = most.is_finite() and (axis.signed or most > 0)
        low, high = self._usual_span(axis, least, most)
        if has_least and (axis.extends or least > low):
            low = least
        if has_most and (axis.extends or most < high):
            high = most
        if low > high:  # The bounds are wholly to one side of the usual span.
            low = least if has_least else most - 9 * abs(most) * Decimal(1 if axis.signed else ".1")
            high = most if has_most else least + 9 * abs(least)
        return _Span(low, high, axis.signed)

    def _usual_span(self, axis: Axis, least: Decimal, most: Decimal) -> tuple[Decimal, Decimal]:
        """A size stays within reach of a background that has bounds, if its own bounds allow."""
        if not any(name in self._bounds for name in axis.background):
            return axis.low, axis.high
        low = high = Decimal(1)
        for name in axis.background:
            ends = self._bounds.get(name, _OPEN)
            low, high = low * max(ends[0], Decimal(0)), high * max(ends[1], Decimal("1e-9"))
        low = max(low - FARTHEST * low.sqrt(), low / 2, axis.low)
        if high.is_finite():
            high += FARTHEST * (high + 1).sqrt()
        else:
            high = max(axis.high, 10 * low)
        return (low, high) if low <= most and least <= high else (axis.low, axis.high)


def _values_of(inputs: Inputs) -> Values:
    return {name: [Decimal(text) for text in flat(held).split()] for name, held in inputs.items()}


def _rounded(axis: Axis, coordinate: Decimal, values: Values, index: int, digits: int) -> Decimal:
    """The input at a coordinate, with just the decimals that fix `digits` of the coordinate."""
    value = axis.value(coordinate, values, index)
    if axis.whole:
        return value.to_integral_value()
    nearby = coordinate + (abs(coordinate) or Decimal(1)).scaleb(-digits)
    step = abs(axis.value(nearby, values, index) - value)
    rounded = value.quantize(Decimal(1).scaleb(step.adjusted()))
    return rounded if step and rounded.is_finite() else value
