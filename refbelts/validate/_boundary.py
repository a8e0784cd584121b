"""The corners and edges of the box of inputs, where faults gather."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import product

from refbelts.golden._inputs import LISTS, Inputs, spell
from refbelts.golden._sampler import Sampler
from refbelts.validate._simplicity import complexity
from refbelts.validate._space import Axis, Space, list_length, uniform

#: A point of the boundary, or an edge: an end of each axis, or None for the axis that is free.
Ends = Mapping[str, Decimal | None]


def corners(space: Space) -> list[Inputs]:
    """Every input at one of its ends, simplest first. A list has one entry, or none."""
    found: list[Inputs] = []
    for ends in product(*(_ends(_axis(space, name)) for name in space.axes)):
        for length in (1, 0):
            inputs = {
                name: (spell(end),) * length if name in LISTS else spell(end)
                for name, end in zip(space.axes, ends, strict=True)
            }
            if inputs not in found:
                found.append(inputs)
    return sorted(found, key=complexity)


def edges(space: Space, sampler: Sampler) -> list[Ends]:
    """Every choice of one free input with the others at their ends, in a random order."""
    axes, found = {name: _axis(space, name) for name in space.axes}, []
    for free in (name for name, axis in axes.items() if axis.low < axis.high):
        choices = [[None] if name == free else _ends(axis) for name, axis in axes.items()]
        found += [dict(zip(axes, ends, strict=True)) for ends in product(*choices)]
    return sorted(found, key=lambda _: uniform(sampler))


def point_on(edge: Ends, space: Space, sampler: Sampler, draws: Iterator[Inputs]) -> Inputs:
    """A random point of an edge. Its lists are as long as those of the next of `draws`."""

    def number(name: str) -> str:
        end = edge[name]
        return spell(_axis(space, name).draw(sampler) if end is None else end)

    length = list_length(next(draws))
    return {
        name: tuple(number(name) for _ in range(length)) if name in LISTS else number(name)
        for name in edge
    }


def _axis(space: Space, name: str) -> Axis:
    """Where the user gave no upper end, stop early: the far corners' references take seconds."""
    return replace(space.axes[name], high=space.axes[name].usual_high)


def _ends(axis: Axis) -> list[Decimal]:
    return sorted({axis.low, axis.high})
