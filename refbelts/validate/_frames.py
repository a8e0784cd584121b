"""The two systems of coordinates in which a hunt moves from one case to another."""

from decimal import Decimal
from typing import TypeAlias

from refbelts.golden._coordinates import Key
from refbelts.golden._inputs import Inputs
from refbelts.golden._sampler import Sampler
from refbelts.validate._space import Space, changed, text_at, uniform

#: The length of each axis of the problem, which makes its steps about as large as those of the box.
_LENGTH = 10
_DIGITS = 10


class BoxFrame:
    """Each input moves by itself."""

    def __init__(self, space: Space) -> None:
        self._axes = space.axes

    def coordinate(self, inputs: Inputs, key: Key) -> float:
        """Where the inputs lie along one axis."""
        return self._axes[key[0]].coordinate(Decimal(text_at(inputs, key)))

    def moved(self, inputs: Inputs, key: Key, coordinate: float) -> Inputs:
        """The inputs at another place on one axis."""
        return changed(inputs, key, self._axes[key[0]].value_at(coordinate))

    def far_points(self, inputs: Inputs, key: Key, sampler: Sampler) -> list[Inputs]:
        """The inputs at a random place on one axis, and at one of its ends."""
        axis = self._axes[key[0]]
        values = axis.draw(sampler), axis.low if sampler.one_in(2) else axis.high
        return [changed(inputs, key, value) for value in values]


class ProblemFrame:
    """The size, the distance from the peak and the tail each move while the others are held.

    So a larger count takes its background with it. The methods are those of `BoxFrame`.
    """

    def __init__(self, space: Space) -> None:
        self._coordinates = space.coordinates

    def coordinate(self, inputs: Inputs, key: Key) -> float:
        """Where the inputs lie along one axis."""
        return _LENGTH * self._coordinates.fractions_of(inputs)[key]

    def moved(self, inputs: Inputs, key: Key, coordinate: float) -> Inputs:
        """The inputs at another place on one axis."""
        fractions = self._coordinates.fractions_of(inputs) | {key: coordinate / _LENGTH}
        return self._coordinates.inputs_within(fractions, _DIGITS)

    def far_points(self, inputs: Inputs, key: Key, sampler: Sampler) -> list[Inputs]:
        """The inputs at a random place on one axis, and at one of its ends."""
        fractions = uniform(sampler), sampler.integer(0, 1)
        return [self.moved(inputs, key, _LENGTH * fraction) for fraction in fractions]


Frame: TypeAlias = BoxFrame | ProblemFrame
