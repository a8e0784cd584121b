"""The spelling of inputs, the ids that follow from it, and their rounding to doubles.

All three are part of the stored format, and can never change.
"""

import hashlib
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from refbelts._inputs.exact import input_error, read_real, to_text

#: Decimal strings by name. Each of `LISTS` holds a tuple of them.
Inputs: TypeAlias = Mapping[str, str | tuple[str, ...]]

#: The inputs that are whole numbers, or lists of them.
COUNTS = ("n", "m", "n_on", "counts")
#: The inputs that hold a list, with one entry for each event or bin.
LISTS = frozenset({"ratios", "counts", "backgrounds", "signals", "background_errors"})
#: Leading digits at these powers of ten need no exponent, so that every count reads as an integer.
_POSITIONAL = range(-6, 31)


def spell(value: object, name: str = "input") -> str:
    """The one spelling of a number that has a finite decimal.

    >>> spell("3.50"), spell("1e9"), spell("-0.00000025")
    ('3.5', '1000000000', '-2.5E-7')
    """
    text = to_text(read_real(name, value))
    if "/" in text:
        raise input_error(name, value, "has no finite decimal; give a decimal such as 0.9")
    whole, _, fraction = text.lstrip("-").partition(".")
    digits = (whole + fraction).lstrip("0")
    power = len(digits) - len(fraction) - 1
    if not digits or power in _POSITIONAL:
        return text
    mantissa = f"{digits[0]}.{digits[1:]}".rstrip("0").rstrip(".")
    minus = "-" if text.startswith("-") else ""
    return f"{minus}{mantissa}E{power:+d}"


def spell_all(names: tuple[str, ...], inputs: Mapping[str, Any]) -> Inputs:
    """The inputs in their suite's order, each in its one spelling."""
    return {
        name: tuple(spell(entry, name) for entry in inputs[name])
        if name in LISTS
        else spell(inputs[name], name)
        for name in names
    }


def flat(value: str | tuple[str, ...]) -> str:
    """One input as one string, with a space between the entries of a list."""
    return value if isinstance(value, str) else " ".join(value)


def numbers(inputs: Inputs) -> list[str]:
    """Every number among the inputs."""
    return [text for value in inputs.values() for text in flat(value).split()]


def case_id(suite: str, inputs: Inputs) -> str:
    """The id for inputs that are spelled and ordered as `spell_all` leaves them."""
    text = ";".join([suite, *(f"{name}={flat(value)}" for name, value in inputs.items())])
    return f"{suite}-{hashlib.sha256(text.encode(errors='replace')).hexdigest()[:12]}"


def map_numbers(inputs: Inputs, convert: Callable[[str, str], Any]) -> dict[str, Any]:
    """The inputs with `convert(name, text)` for each number, and a list for each tuple."""
    converted = {}
    for name, value in inputs.items():
        if isinstance(value, str):
            converted[name] = convert(name, value)
        else:
            converted[name] = [convert(name, text) for text in value]
    return converted


def as_doubles(inputs: Inputs) -> dict[str, Any]:
    """The nearest doubles. A count is an int with the value of its nearest double."""
    return map_numbers(
        inputs, lambda name, text: int(float(text)) if name in COUNTS else float(text)
    )
