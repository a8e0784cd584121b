"""What a code claims to serve: closed ranges of its inputs and outputs."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, TypeAlias

from refbelts._inputs.exact import Number, input_error
from refbelts.golden import Case, Suite
from refbelts.golden._inputs import Inputs, flat, spell

Given: TypeAlias = str | Iterable[str] | Mapping[str, Number | tuple[Number | None, Number | None]]

_OPEN = Decimal("-Infinity"), Decimal("Infinity")


@dataclass(frozen=True)
class Ranges:
    """The least and the greatest value, by name. A list is inside if all its entries are."""

    bounds: Mapping[str, tuple[Decimal, Decimal]]

    def of(self, name: str) -> tuple[Decimal, Decimal]:
        """One range, with infinities for the ends that were not given."""
        return self.bounds.get(name, _OPEN)

    @property
    def fixed(self) -> list[str]:
        """The names that have a single value, which a code need not be told."""
        return [name for name, (low, high) in self.bounds.items() if low == high]

    def hold(self, values: Inputs) -> bool:
        """Whether these inputs, or outputs, are inside."""
        return all(
            low <= Decimal(text) <= high
            for name, (low, high) in self.bounds.items()
            for text in flat(values.get(name, ())).split()
        )

    def admit(self, case: Case) -> bool:
        """Whether a case's inputs and true outputs are inside."""
        return self.hold(case.inputs) and self.hold(case.expected)

    def texts(self) -> dict[str, str]:
        """Each range as it is typed."""
        return {
            name: ":".join(spell(end) if end.is_finite() else "" for end in ends[: len({*ends})])
            for name, ends in self.bounds.items()
        }


def read_ranges(given: Given, suite: Suite) -> Ranges:
    """From texts such as "n=0:100", or from pairs by name.

    >>> from refbelts import golden
    >>> read_ranges(["n=:1e2", "cl=0.90"], golden.load("poisson-upper")).texts()
    {'n': ':100', 'cl': '0.9'}
    """
    bounds: dict[str, tuple[Decimal, Decimal]] = {}
    names = (*suite.inputs, *suite.outputs)
    for name, value in given.items() if isinstance(given, Mapping) else _split(given):
        if name not in names:
            remedy = f"choose from {', '.join(names)}"
            raise input_error("range", name, f"is no input or output of {suite.name}; {remedy}")
        if name in bounds:
            raise input_error("range", name, "is given twice; give one range for it")
        bounds[name] = _read_ends(f"the range of {name}", value)
    return Ranges(bounds)


def _split(given: str | Iterable[str]) -> Iterator[tuple[str, str]]:
    for text in [given] if isinstance(given, str) else given:
        name, equals, ends = str(text).partition("=")
        if not equals:
            raise input_error("range", text, "is not NAME=LOW:HIGH; write it as n=0:100")
        yield name.strip(), ends


def _read_ends(label: str, value: Any) -> tuple[Decimal, Decimal]:
    ends = [end.strip() or None for end in value.split(":")] if isinstance(value, str) else value
    ends = list(ends) if isinstance(ends, tuple | list) else [ends]
    if len(ends) > 2 or all(end is None for end in ends):
        raise input_error(label, value, "is no range; give LOW:HIGH, LOW:, :HIGH or one value")
    low, high = (
        unbounded if end is None else Decimal(spell(end, label))
        for end, unbounded in zip((ends[0], ends[-1]), _OPEN, strict=True)
    )
    if low > high:
        raise input_error(label, value, "is empty; give the lower end first")
    return low, high
